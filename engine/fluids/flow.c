#include "fluids/free_energy.h"

lp_status lpi_create_flow(Flow *flow, Pool *pool, const Grid *grid, const Fluids *fluids,
                          lp_error *error) {
    *flow = (Flow){.grid = grid, .fluids = fluids};
    double **arrays[] = {&flow->pressure, &flow->phase, &flow->midstep_phase,
                         &flow->next_midstep_phase};
    for (int k = 0; k < COUNT(arrays); k++)
        *arrays[k] = lpi_new_cells(pool, grid);
    for (int s = 0; s < STRESSES_IN(grid->dimensions); s++)
        flow->stress[s] = lpi_new_cells(pool, grid);
    flow->electric_potential_term = lpi_new_row(pool, grid);
    FOR_AXES (axis, grid) {
        flow->velocity[axis] = lpi_new_cells(pool, grid);
        flow->coulomb_force[axis] = flow->electric_potential_term;
    }
    return lpi_pool_status(pool, error);
}

void lpi_set_equilibrium(const Flow *flow, Index cell) {
    double u[3];
    velocity_at(flow, cell, u);
    for (int s = 0; s < STRESSES_IN(flow->grid->dimensions); s++)
        flow->stress[s][cell] = dyad_of(flow->grid->dimensions, u, s);
}

double lpi_max_speed(const Flow *flow, Index *where) {
    const Grid *grid = flow->grid;
    double own = 0;
    Index place = row_start(grid, grid->own_rows.first);
    FOR_CELLS (c, grid) {
        double squared = squared_speed(flow, c);
        if (squared <= own || isinf(own))
            continue;
        own = isnan(squared) ? INFINITY : squared;
        place = c;
    }
    double fastest = lpi_greatest(grid->team, own);
    if (where)
        *where = (Index)lpi_least(grid->team, own == fastest ? (double)place : INFINITY);
    return sqrt(fastest);
}

void lpi_share_moments(const Flow *flow) {
    double *moments[4 + MOST_STRESSES] = {flow->pressure};
    int count = 1;
    FOR_AXES (axis, flow->grid)
        moments[count++] = flow->velocity[axis];
    for (int s = 0; s < STRESSES_IN(flow->grid->dimensions); s++)
        moments[count++] = flow->stress[s];
    lpi_share_arrays(flow->grid, moments, count, 1);
}

double lpi_link_force(const Flow *flow, int axis, Index a, Index b) {
    const Fluids *fluids = flow->fluids;
    double force = 0.5 * (body_force(flow, a, axis, mix(&fluids->density, flow->midstep_phase[a])) +
                          body_force(flow, b, axis, mix(&fluids->density, flow->midstep_phase[b])));
    double mu = 0.5 * (acting_potential_at(flow, a) + acting_potential_at(flow, b));
    return mu == 0 ? force
                   : force + mu * phase_difference(&fluids->interface, carried_phase_at(flow, a),
                                                   carried_phase_at(flow, b));
}
