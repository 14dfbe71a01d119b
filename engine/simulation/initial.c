/* The state at time zero. */
#include "simulation/simulation.h"

static lp_status sample_in_fluid(const lp_simulation *sim, const lp_value *source, const char *key,
                                 Initial *initial, double **cells, lp_error *error) {
    *cells = lpi_new_cells(initial->pool, &sim->grid);
    TRY(lpi_pool_status(initial->pool, error));
    TRY(lpi_sample_cells(&sim->grid, source, key, *cells, error));
    lpi_clear_solids(&sim->geometry, *cells);
    return LP_OK;
}

lp_status lpi_sample_initial_state(lp_simulation *sim, Initial *initial, lp_error *error) {
    const lp_definition *d = &sim->definition;
    Scales *scales = &sim->scales;
    scales->radius = 0.5 * lpi_shortest_side(d);
    if (d->initial_drop.function)
        TRY(lpi_sample_drop(sim, error));
    lpi_clear_solids(&sim->geometry, sim->flow.phase);
    TRY(lpi_narrow_cover(sim, error));
    sim->first_base = lpi_find_base(&sim->geometry, sim->flow.phase, true);
    FOR_AXES (axis, &sim->grid) {
        TRY(sample_in_fluid(sim, &d->initial_velocity[axis], "initial.velocity", initial,
                            &initial->velocity[axis], error));
        scales->imposed_speed =
            hypot(scales->imposed_speed, lpi_largest(&sim->grid, initial->velocity[axis], NULL));
    }
    FOR_SIDES (side, &sim->grid) {
        const double *u = d->boundaries[side].velocity;
        scales->imposed_speed = greater(scales->imposed_speed, norm3(u));
    }
    if (!lpi_needs_field(d))
        return LP_OK;
    double *applied = NEW(initial->pool, sim->circuit.point_count, double);
    TRY(sample_in_fluid(sim, &d->initial_charge, "initial.charge", initial, &initial->charge,
                        error));
    scales->initial_charge = lpi_largest(&sim->grid, initial->charge, NULL);
    TRY(lpi_read_terminals(&sim->circuit, 0, applied, error));
    lpi_note_voltage(&sim->circuit, applied, scales);
    return LP_OK;
}

void lpi_start_flow(Flow *flow, const Initial *initial, const Units *units) {
    lpi_copy_cells(flow->grid, flow->midstep_phase, flow->phase);
    lpi_copy_cells(flow->grid, flow->next_midstep_phase, flow->phase);
    FOR_CELLS (c, flow->grid) {
        FOR_AXES (axis, flow->grid)
            flow->velocity[axis][c] = initial->velocity[axis][c] / units->speed;
        lpi_set_equilibrium(flow, c);
    }
    lpi_mark_flow_written(flow);
}
