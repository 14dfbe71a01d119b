#include "fluids/free_energy.h"

lp_status lpi_create_flow(Flow *flow, Pool *pool, const Grid *grid, const Fluids *fluids,
                          lp_error *error) {
    *flow = (Flow){.grid = grid, .fluids = fluids};
    double **arrays[] = {&flow->pressure,      &flow->velocity[0],       &flow->velocity[1],
                         &flow->normal_moment, &flow->shear_moment,      &flow->phase,
                         &flow->midstep_phase, &flow->next_midstep_phase};
    for (int k = 0; k < COUNT(arrays); k++)
        *arrays[k] = lpi_new_cells(pool, grid);
    flow->electric_potential_term = flow->coulomb_force[0] = flow->coulomb_force[1] =
        lpi_new_row(pool, grid);
    return lpi_pool_status(pool, error);
}

double lpi_max_speed(const Flow *flow, Index *where) {
    const Grid *grid = flow->grid;
    const double *ux = flow->velocity[0], *uy = flow->velocity[1];
    double fastest = 0;
    FOR_CELLS (c, grid) {
        double squared = square(ux[c]) + square(uy[c]);
        if (squared <= fastest)
            continue;
        fastest = isnan(squared) ? INFINITY : squared;
        if (where)
            *where = c;
    }
    return sqrt(fastest);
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
