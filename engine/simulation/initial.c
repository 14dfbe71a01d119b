/* The state at time zero. */
#include "fluids/free_energy.h"
#include "simulation/simulation.h"

static lp_status sample_in_fluid(const lp_simulation *sim, const lp_value *source, const char *key,
                                 Initial *initial, double **cells, lp_error *error) {
    *cells = lpi_new_cells(&initial->pool, &sim->grid);
    TRY(lpi_pool_status(&initial->pool, error));
    TRY(lpi_sample_cells(&sim->grid, source, key, *cells, error));
    lpi_clear_solids(&sim->geometry, *cells);
    return LP_OK;
}

lp_status lpi_sample_initial_state(lp_simulation *sim, Initial *initial, lp_error *error) {
    const lp_definition *d = &sim->definition;
    Scales *scales = &sim->scales;
    scales->radius = 0.5 * lesser(d->size[0], d->size[1]);
    if (sim->fluids.has_drop)
        TRY(lpi_sample_drop(sim, error));
    lpi_clear_solids(&sim->geometry, sim->flow.phase);
    sim->first_base = lpi_find_base(&sim->geometry, sim->flow.phase, true);
    for (int axis = 0; axis < 2; axis++) {
        TRY(sample_in_fluid(sim, &d->initial_velocity[axis], "initial.velocity", initial,
                            &initial->velocity[axis], error));
        scales->imposed_speed =
            hypot(scales->imposed_speed, lpi_largest(&sim->grid, initial->velocity[axis], NULL));
    }
    for (int side = 0; side < SIDES; side++) {
        const double *u = d->boundaries[side].velocity;
        scales->imposed_speed = greater(scales->imposed_speed, hypot(u[0], u[1]));
    }
    if (!lpi_needs_field(d))
        return LP_OK;
    double *applied = NEW(&initial->pool, sim->circuit.point_count, double);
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
        double ux = flow->velocity[0][c] = initial->velocity[0][c] / units->speed;
        double uy = flow->velocity[1][c] = initial->velocity[1][c] / units->speed;
        flow->normal_moment[c] = 0.5 * (ux * ux - uy * uy);
        flow->shear_moment[c] = ux * uy;
    }
}

/* The force along the link from cell a to cell b, as the sweep will find it. */
static double link_force(const lp_simulation *sim, int axis, Index a, Index b, double density) {
    const double *coulomb = sim->flow.coulomb_force[axis];
    double rise = phase_difference(&sim->fluids.interface, carried_phase_at(&sim->flow, a),
                                   carried_phase_at(&sim->flow, b));
    return 0.5 * (chemical_potential_at(&sim->flow, a) + chemical_potential_at(&sim->flow, b)) *
               rise +
           density * sim->fluids.gravity[axis] - sim->fluids.buoyancy[axis] +
           (sim->electric ? 0.5 * (coulomb[a] + coulomb[b]) : 0);
}

static bool is_ambient(const lp_simulation *sim, Index cell) {
    return sim->flow.phase[cell] < BAND_EDGE && !is_solid(&sim->geometry, cell);
}

/* Solves div(grad p / rho) = div(force / rho). From any other pressure the run would begin with a
 * bang, whose echoes outlast many experiments. */
static lp_status solve_pressure(lp_simulation *sim, Multigrid *solver, lp_error *error) {
    const Grid *grid = &sim->grid;
    const Level *top = solver->levels;
    FOR_CELLS (c, grid)
        solver->source[c] = top->dirichlet[c] = 0;
    /* Where the forces need no pressure, this keeps the solver from chasing their rounding. */
    double scale = 0;
    FOR_CELLS (b, grid) {
        for (int axis = 0; axis < 2; axis++) {
            Index a = neighbour_of(grid, b, 2 * axis);
            double density = 0.5 * (mix(&sim->fluids.density, sim->flow.phase[a]) +
                                    mix(&sim->fluids.density, sim->flow.phase[b]));
            bool open = !is_solid(&sim->geometry, a) && !is_solid(&sim->geometry, b);
            double k = top->coefficient[axis][b] =
                open ? face_metric(grid, b, 2 * axis) / density : 0;
            double push = a == b ? 0 : k * link_force(sim, axis, a, b, density);
            scale = greater(scale, fabs(push) / greater(k, TINY));
            solver->source[a] -= push;
            solver->source[b] += push;
        }
    }
    for (int axis = 0; axis < 2; axis++)
        lpi_close_faces(grid, top->coefficient[axis], axis);
    if (lpi_solve(solver, sim->flow.pressure, 1e-6, scale) < 0)
        return lpi_fail(error, LP_DIVERGED, "",
                        "no finite pressure balances the initial forces. Check the sizes of "
                        "gravity, the potentials and the initial charge.");

    /* Only differences matter. The ambient fluid starts at zero on average. */
    double sum = 0, weight = TINY;
    SUM_CELLS(weight, grid, is_ambient(sim, c));
    SUM_CELLS(sum, grid, is_ambient(sim, c) ? sim->flow.pressure[c] : 0);
    FOR_ROWS (j, grid) {
        FOR_CELLS_OF_ROW (c, grid, j) {
            sim->flow.pressure[c] -= sum / weight;
        }
    }
    lpi_clear_solids(&sim->geometry, sim->flow.pressure);
    return LP_OK;
}

lp_status lpi_balance_pressure(lp_simulation *sim, lp_error *error) {
    Pool pool = {0};
    Scratch scratch = sim->electric ? (Scratch){0} : new_scratch(&pool, &sim->grid);
    Multigrid solver = sim->electric ? sim->electric->solver : (Multigrid){0};
    solver.extra = NULL;
    lp_status status =
        sim->electric ? LP_OK : lpi_new_multigrid(&solver, &pool, &sim->grid, &scratch, error);
    if (status == LP_OK)
        status = solve_pressure(sim, &solver, error);
    lpi_release(&pool);
    return status;
}
