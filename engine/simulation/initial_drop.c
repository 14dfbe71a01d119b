/* Turns the shape of the initial drop into a phase, and finds its size. */
#include "simulation/simulation.h"

/* In SI, to the nearest solid or side that is not periodic. */
static double distance_to_boundary(const lp_simulation *sim, Index cell) {
    const Grid *grid = &sim->grid;
    double cells = sim->geometry.distance ? sim->geometry.distance[cell] : INFINITY;
    FOR_AXES (axis, grid) {
        double x = position_of(grid, cell, axis) + 0.5;
        cells = grid->periodic[axis] ? cells : lesser(cells, lesser(x, grid->n[axis] - x));
    }
    return cells * sim->grid.spacing;
}

typedef struct Fitted {
    Index cell;
    double distance, least;
} Fitted;

/* Each round reads only the one before, so that the order of the cells does not matter. */
static void march_distances(const lp_simulation *sim, double *distance, Fitted *fitted, int count) {
    for (bool changed = true; lpi_any(&sim->grid, changed);) {
        changed = false;
        lpi_exchange_halo(&sim->grid, distance, 1);
        FOR_ITEMS (at, fitted, count) {
            double implied = greater(lpi_implied_distance(&sim->grid, distance, sim->geometry.solid,
                                                          at->cell, sim->grid.spacing),
                                     at->least);
            if (implied < fabs(at->distance) - 1e-6 * sim->grid.spacing) {
                at->distance = copysign(implied, at->distance);
                changed = true;
            }
        }
        FOR_ITEMS (at, fitted, count)
            distance[at->cell] = at->distance;
    }
}

/* Where a shape was cut to fit a solid or a side, its surface is no interface. Cells that measure
 * their distance from there take that from the rest of the surface instead. */
static lp_status ignore_fitted_surfaces(const lp_simulation *sim, double *distance,
                                        lp_error *error) {
    const Grid *grid = &sim->grid;
    LOCAL_POOL(pool);
    Fitted *fitted = NULL;
    double reach = PROFILE_REACH * sim->definition.interface_width * sim->grid.spacing;
    int count = 0;
    FOR_CELLS (c, grid) {
        double gap = distance_to_boundary(sim, c);
        if (grid->gap > 0 && fabs(distance[c] + 0.5 * grid->gap) < 1e-6 * grid->spacing)
            gap = 0.5 * grid->gap; /* it ends on the plates */
        if (gap < reach && fabs(fabs(distance[c]) - gap) < 1e-6 * sim->grid.spacing)
            APPEND(&pool, fitted, count,
                   (Fitted){c, distance[c] = copysign(reach, distance[c]), gap});
    }
    march_distances(sim, distance, fitted, count);
    return lpi_pool_status(&pool, error);
}

static double slope_at(const Grid *grid, const double *phi, int first_axis, int end_axis) {
    double sum = 0;
    for (int axis = first_axis; axis < end_axis; axis++)
        sum += square(phi[grid->stride[axis]] - phi[-grid->stride[axis]]);
    return 0.5 * sqrt(sum);
}

/* 3 for a ball, and 2 for a drop that is the same all along some axis, which no wall ends. */
static int roundness(const Geometry *geometry, const double *phi) {
    const Grid *grid = geometry->grid;
    int count = grid->axisymmetric ? 3 : 0;
    for (int axis = 0; axis < 3 && grid->dimensions > 2; axis++) {
        double change = 0;
        SUM_CELLS(change, grid, slope_at(grid, phi + c, axis, axis + 1));
        count += change > 1e-6 || is_wall(geometry, 2 * axis) || is_wall(geometry, 2 * axis + 1);
    }
    return count > 2 ? 3 : 2;
}

/* Any would serve, but the choice moves the time step, which released checkpoints must keep. */
static Index uppermost_source(const Grid *grid, const Face *face) {
    int best = 0, at[3][3];
    for (int k = 0; k < 3; k++) {
        locate(grid, face->source[k], at[k]);
        int rise = at[k][1] - at[best][1];
        best = (rise ? rise : at[k][0] + at[k][2] - at[best][0] - at[best][2]) > 0 ? k : best;
    }
    return face->source[best];
}

/* phi = (1 - tanh(2 d / W)) / 2 at signed distance d. The radius is that of a ball with the same
 * ratio of volume to surface, wetted walls counting half, which also suits several drops or a
 * layer. */
lp_status lpi_sample_drop(lp_simulation *sim, lp_error *error) {
    const Grid *grid = &sim->grid;
    double *phi = sim->flow.phase, width = sim->definition.interface_width;
    double volume = 0, surface = 0, peak = 0, trough = 1;
    TRY(lpi_sample_cells(grid, &sim->definition.initial_drop, "initial.drop", phi, error));
    Shape drop = lpi_shape(grid, &sim->definition.initial_drop, NULL, "initial", "drop");
    TRY(lpi_heal_seams(&(Shapes){grid, &drop, 1, .error = error}, phi, grid->spacing));
    TRY(ignore_fitted_surfaces(sim, phi, error));
    FOR_CELLS (c, grid) {
        phi[c] = 0.5 - 0.5 * tanh(2 * phi[c] / (width * grid->spacing));
        peak = is_solid(&sim->geometry, c) ? peak : greater(peak, phi[c]);
        trough = is_solid(&sim->geometry, c) ? trough : lesser(trough, phi[c]);
    }
    sim->scales.has_interface = lpi_any(grid, peak > 0.5) && lpi_any(grid, trough < 0.5);
    if (!sim->scales.has_interface)
        return LP_OK;
    lpi_exchange_images(grid, phi, 2);
    SUM_CELLS(volume, grid, is_solid(&sim->geometry, c) ? 0 : grid->cell_metric[at[0]] * phi[c]);
    SUM_CELLS(surface, grid,
              is_solid(&sim->geometry, c)
                  ? 0
                  : grid->cell_metric[at[0]] * slope_at(grid, phi + c, 0, grid->dimensions));
    Sum wetted = {0};
    FOR_SURFACES (wall, &sim->geometry) {
        FOR_OWN (k, wall->list) {
            Index c = uppermost_source(grid, &sim->geometry.faces[wall->first_face + k]);
            if (wall->law.type == LP_WALL && !is_solid(&sim->geometry, c))
                add_to(&wetted, metric_of(grid, c) * phi[c]);
        }
    }
    surface += 0.5 * total_of(grid, &wetted);
    double radius = roundness(&sim->geometry, phi) * volume / greater(surface, TINY);
    sim->scales.radius =
        lesser(radius, greater(greater(grid->n[0], grid->n[1]), grid->n[2])) * sim->grid.spacing;
    return LP_OK;
}
