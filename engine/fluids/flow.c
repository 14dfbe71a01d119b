#include "fluids/free_energy.h"

const Field lpi_flow_fields[] = {
    {"pressure", offsetof(Flow, pressure), .power = 2, .extent = ON_ALL_LEVELS},
    {"phase", offsetof(Flow, phase), .extent = ON_FINEST},
    {"midstep_phase", offsetof(Flow, midstep_phase), .margin = 2, .extent = ON_FINEST},
    {"older_midstep_phase", offsetof(Flow, next_midstep_phase), .extent = ON_FINEST},
    {"normal_moment", offsetof(Flow, stress[0]), .power = 2, .extent = ON_ALL_LEVELS},
    {"shear_moment", offsetof(Flow, stress[1]), .power = 2, .extent = ON_ALL_LEVELS},
    {"stress.%d",
     offsetof(Flow, stress[2]),
     {0, 3},
     .first_number = 2,
     .power = 2,
     .extent = ON_ALL_LEVELS},
    {"velocity.%d",
     offsetof(Flow, velocity),
     {2, 3},
     .power = 1,
     .largest = 2 * DIVERGED_SPEED,
     ON_ALL_LEVELS},
    {0}};

const Field lpi_force_fields[] = {{"electric_potential_term",
                                   offsetof(Flow, electric_potential_term), .mirrored = true,
                                   .margin = 1, .power = 2, .extent = ON_FINEST},
                                  {"coulomb_force.%d",
                                   offsetof(Flow, coulomb_force),
                                   {2, 3},
                                   .mirrored = true,
                                   .margin = 1,
                                   .power = 2,
                                   .extent = ON_FINEST},
                                  {0}};

const Field lpi_tension_fields[] = {
    {"tension", offsetof(Flow, tension), .mirrored = true},
    {"marangoni_force.%d", offsetof(Flow, marangoni_force), {2, 3}, .mirrored = true, .power = 2},
    {0}};

lp_status lpi_create_flow(Flow *flow, Pool *pool, const Grid *grid, const Fluids *fluids,
                          lp_error *error) {
    *flow = (Flow){.grid = grid, .fluids = fluids};
    lpi_create_fields(pool, grid, lpi_flow_fields, flow);
    flow->electric_potential_term = lpi_new_row(pool, grid);
    FOR_AXES (axis, grid)
        flow->coulomb_force[axis] = flow->electric_potential_term;
    return lpi_pool_status(pool, error);
}

void lpi_set_equilibrium(const Flow *flow, Index cell) {
    double u[3];
    velocity_at(flow, cell, u);
    for (int s = 0; s < STRESSES_IN(flow->grid->dimensions); s++)
        flow->stress[s][cell] = dyad_of(flow->grid->dimensions, u, s);
}

double lpi_max_speed(const Flow *flow, Finding *where) {
    const Grid *grid = flow->grid;
    double *const *u = flow->velocity, *w = grid->dimensions > 2 ? u[2] : NULL;
    FOR_ROWS (j, grid) {
        double most = 0, sum = 0; /* which a NaN cannot hide from */
#pragma omp simd reduction(max : most) reduction(+ : sum)
        for (Index c = row_start(grid, j); c < row_end(grid, j); c++) {
            double squared = (square(u[0][c]) + square(u[1][c])) + (w ? square(w[c]) : 0);
            most = greater(most, squared);
            sum += squared;
        }
        grid->by_row[0][j] = isnan(sum) ? INFINITY : most;
    }
    double fastest = lpi_max_of_rows(grid, 0);
    if (!where)
        return sqrt(fastest);
    FOR_CELLS (c, grid)
        if (!(squared_speed(flow, c) < (1 - 1e-12) * fastest))
            lpi_note_finding(grid, where, c, 0, 0);
    *where = lpi_first_finding(grid, *where);
    return sqrt(fastest);
}

int lpi_list_moments(const Flow *flow, double *moments[MOST_MOMENTS]) {
    int count = 0;
    moments[count++] = flow->pressure;
    FOR_AXES (axis, flow->grid)
        moments[count++] = flow->velocity[axis];
    for (int s = 0; s < STRESSES_IN(flow->grid->dimensions); s++)
        moments[count++] = flow->stress[s];
    return count;
}

void lpi_mark_flow_written(const Flow *flow) {
    double *moments[MOST_MOMENTS];
    for (int k = lpi_list_moments(flow, moments) - 1; k >= 0; k--)
        lpi_mark_written(flow->grid, moments[k], 0);
    lpi_mark_written(flow->grid, flow->phase, 0);
}

void lpi_need_flow(const Flow *flow) {
    double *moments[MOST_MOMENTS];
    lpi_need_halos(flow->grid, moments, lpi_list_moments(flow, moments), 1);
    lpi_need_ghosts(flow->grid, flow->midstep_phase, 2);
    for (int k = 0; flow->has_field && k <= flow->grid->dimensions; k++)
        lpi_need_ghosts(flow->grid,
                        k > 0 ? flow->coulomb_force[k - 1] : flow->electric_potential_term, 1);
    for (int k = 0; flow->tension && k <= flow->grid->dimensions; k++)
        lpi_need_ghosts(flow->grid, k > 0 ? flow->marangoni_force[k - 1] : flow->tension,
                        k > 0 ? 1 : 2);
}

double lpi_link_force(const Flow *flow, int axis, Index a, Index b) {
    const Fluids *fluids = flow->fluids;
    double force = 0.5 * (body_force(flow, a, axis) + body_force(flow, b, axis));
    double mu = 0.5 * (acting_potential_at(flow, a) + acting_potential_at(flow, b));
    return mu == 0 ? force
                   : force + mu * phase_difference(&fluids->interface, carried_phase_at(flow, a),
                                                   carried_phase_at(flow, b));
}
