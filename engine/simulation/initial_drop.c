/* Turns the shape of the initial drop into a phase, and finds its size. */
#include "simulation/simulation.h"

/* In widths. Beyond this the profile is within rounding of a pure fluid. */
#define PROFILE_REACH 10

/* In SI, to the nearest solid or side that is not periodic. */
static double distance_to_boundary(const lp_simulation *sim, int i, int j) {
    const Grid *grid = &sim->grid;
    double cells = sim->geometry.distance ? sim->geometry.distance[cell_at(grid, i, j)] : INFINITY;
    if (!grid->periodic[0])
        cells = lesser(cells, lesser(i + 0.5, grid->n[0] - i - 0.5));
    if (!grid->periodic[1])
        cells = lesser(cells, lesser(j + 0.5, grid->n[1] - j - 0.5));
    return cells * sim->grid.spacing;
}

/* The distance that a cell's neighbours imply, by the upwind rule of fast sweeping (Zhao 2005). */
static double implied_distance(const lp_simulation *sim, const double *distance, Index cell) {
    double nearest[2] = {INFINITY, INFINITY}, h = sim->grid.spacing;
    for (int side = 0; side < SIDES; side++) {
        Index next = neighbour_of(&sim->grid, cell, side);
        double beyond = distance[cell] < 0 ? -distance[next] : distance[next];
        if (next != cell && !is_solid(&sim->geometry, next))
            nearest[normal_axis(side)] = lesser(nearest[normal_axis(side)], beyond);
    }
    double gap = fabs(nearest[0] - nearest[1]);
    return gap < h ? 0.5 * (nearest[0] + nearest[1] + sqrt(2 * h * h - gap * gap))
                   : lesser(nearest[0], nearest[1]) + h;
}

/* Where a shape was cut to fit a solid or a side, its surface is no interface. Cells that measure
 * their distance from there take that from the rest of the surface instead. */
static lp_status ignore_fitted_surfaces(const lp_simulation *sim, double *distance,
                                        lp_error *error) {
    const Grid *grid = &sim->grid;
    Pool pool = {0};
    Index *fitted = lpi_allocate(&pool, (size_t)grid->n[0] * (size_t)grid->n[1], sizeof(Index));
    double reach = PROFILE_REACH * sim->definition.interface_width * sim->grid.spacing;
    int count = 0;
    for (int j = 0; fitted && j < grid->n[1]; j++) {
        for (int i = 0; i < grid->n[0]; i++) {
            Index c = cell_at(grid, i, j);
            double gap = distance_to_boundary(sim, i, j);
            if (gap < reach && fabs(fabs(distance[c]) - gap) < 1e-6 * sim->grid.spacing) {
                distance[c] = copysign(reach, distance[c]);
                fitted[count++] = c;
            }
        }
    }
    for (bool changed = count > 0; changed;) {
        changed = false;
        for (int k = 0; k < 2 * count; k++) {
            Index c = fitted[k < count ? k : 2 * count - 1 - k];
            double implied =
                greater(implied_distance(sim, distance, c),
                        distance_to_boundary(sim, column_of(grid, c), row_of(grid, c)));
            if (implied < fabs(distance[c]) - 1e-6 * sim->grid.spacing) {
                distance[c] = copysign(implied, distance[c]);
                changed = true;
            }
        }
    }
    lp_status status = lpi_pool_status(&pool, error);
    lpi_release(&pool);
    return status;
}

/* phi = (1 - tanh(2 d / W)) / 2 at signed distance d. The radius is that of a ball with the same
 * ratio of volume to surface, wetted walls counting half, which also suits several drops or a
 * layer. */
lp_status lpi_sample_drop(lp_simulation *sim, lp_error *error) {
    const Grid *grid = &sim->grid;
    double *phi = sim->flow.phase, width = sim->definition.interface_width;
    double volume = 0, surface = 0, peak = 0, trough = 1;
    TRY(lpi_sample_cells(grid, &sim->definition.initial_drop, "initial.drop", phi, error));
    TRY(ignore_fitted_surfaces(sim, phi, error));
    FOR_CELLS (c, grid) {
        phi[c] = 0.5 - 0.5 * tanh(2 * phi[c] / (width * grid->spacing));
        peak = is_solid(&sim->geometry, c) ? peak : greater(peak, phi[c]);
        trough = is_solid(&sim->geometry, c) ? trough : lesser(trough, phi[c]);
    }
    sim->scales.has_interface = peak > 0.5 && trough < 0.5;
    if (!sim->scales.has_interface)
        return LP_OK;
    lpi_exchange_halo(grid, phi);
    Index up = grid->stride[1];
    SUM_CELLS(volume, grid, is_solid(&sim->geometry, c) ? 0 : grid->cell_metric[i] * phi[c]);
    SUM_CELLS(surface, grid,
              is_solid(&sim->geometry, c)
                  ? 0
                  : grid->cell_metric[i] * 0.5 *
                        hypot(phi[c + 1] - phi[c - 1], phi[c + up] - phi[c - up]));
    FOR_SURFACES (wall, &sim->geometry) {
        for (int k = 0; wall->law.type == LP_WALL && k < wall->count; k++) {
            Index c = sim->geometry.faces[wall->first_face + k].source[0];
            surface += is_solid(&sim->geometry, c)
                           ? 0
                           : 0.5 * sim->grid.cell_metric[column_of(grid, c)] * phi[c];
        }
    }
    double radius = (grid->axisymmetric ? 3 : 2) * volume / greater(surface, TINY);
    sim->scales.radius = lesser(radius, greater(grid->n[0], grid->n[1])) * sim->grid.spacing;
    return LP_OK;
}
