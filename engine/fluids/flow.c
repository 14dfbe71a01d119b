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
    double *const *u = flow->velocity, *w = grid->dimensions > 2 ? u[2] : NULL;
    FOR_ROWS (j, grid) {
        double most = 0, sum = 0; /* which a NaN cannot hide from */
#pragma omp simd reduction(max : most) reduction(+ : sum)
        for (Index c = row_start(grid, j); c < row_start(grid, j) + grid->n[0]; c++) {
            double squared = (square(u[0][c]) + square(u[1][c])) + (w ? square(w[c]) : 0);
            most = greater(most, squared);
            sum += squared;
        }
        grid->by_row[0][j] = isnan(sum) ? INFINITY : most;
    }
    double fastest = lpi_max_of_rows(grid, 0), first = INFINITY;
    if (!where)
        return sqrt(fastest);
    FOR_CELLS (c, grid)
        first =
            isinf(first) && !(squared_speed(flow, c) < (1 - 1e-12) * fastest) ? (double)c : first;
    *where = (Index)lpi_least(grid->team, first);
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
    double force = 0.5 * (body_force(flow, a, axis) + body_force(flow, b, axis));
    double mu = 0.5 * (acting_potential_at(flow, a) + acting_potential_at(flow, b));
    return mu == 0 ? force
                   : force + mu * phase_difference(&fluids->interface, carried_phase_at(flow, a),
                                                   carried_phase_at(flow, b));
}
