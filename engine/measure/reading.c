/* Gives the host a field: in a box, where it is kept, or at a point. */
#include "measure/fields.h"

static lp_status take_snapshot(lp_simulation *sim, const char *name, Snapshot *snapshot,
                               lp_error *error) {
    *snapshot = (Snapshot){.sim = sim};
    TRY(lpi_find_quantity(sim, name, &snapshot->quantity, error));
    lpi_need_flow(&sim->flow);
    return snapshot->quantity.electric || (sim->electric && sim->electric->local_conductivity)
               ? lpi_present_field(sim, &snapshot->charges, error)
               : LP_OK;
}

static Box hull_over_ranks(const Grid *grid, Box box) {
    double bounds[2][3]; /* minus the low corner, and the high one */
    for (int axis = 0; axis < 3; axis++) {
        bounds[0][axis] = volume_of(box) > 0 ? -box.low[axis] : -MAX_CELLS_A_SIDE;
        bounds[1][axis] = volume_of(box) > 0 ? box.high[axis] : 0;
    }
    lpi_take_greatest(grid, bounds[0], 6);
    for (int axis = 0; axis < 3; axis++) {
        box.low[axis] = (int)-bounds[0][axis];
        box.high[axis] = (int)bounds[1][axis];
    }
    return common_part(box, box);
}

static double value_of(const void *context, Index cell) {
    const Snapshot *snapshot = context;
    return snapshot->quantity.at(snapshot, cell);
}

lp_status lp_read_box(lp_simulation *sim, const char *name, const int low[3], const int high[3],
                      double *values, lp_error *error) {
    const Grid *grid = &sim->grid;
    Snapshot snapshot;
    TRY(take_snapshot(sim, name, &snapshot, error));
    Box box = whole_box(grid, 0, 0);
    lp_status status = LP_OK;
    FOR_AXES (axis, grid) {
        int own = host_axis(grid, axis);
        if (low[own] < 0 || high[own] > grid->n[axis] || high[own] < low[own])
            status = lpi_fail(error, LP_INVALID, "",
                              "a box from %d to %d along %c does not lie within the %d cells",
                              low[own], high[own], 'x' + own, grid->n[axis]);
        box.low[axis] = low[own];
        box.high[axis] = high[own];
    }
    if (sim->gap && (low[1] != 0 || high[1] != 1))
        status = lpi_fail(error, LP_INVALID, "", "a box in a gap must run from 0 to 1 along y");
    TRY(lpi_agree(grid, status, error));
    if (sim->levels)
        lpi_unfold_quantity(&snapshot, hull_over_ranks(grid, box));
    return lpi_gather_box(grid, box, value_of, &snapshot, values, error);
}

lp_status lp_read_field(lp_simulation *sim, const char *name, double *values, lp_error *error) {
    const int *n = sim->grid.n;
    return lp_read_box(sim, name, (const int[3]){0}, sim->gap ? (const int[]){n[0], 1, n[1]} : n,
                       values, error);
}

lp_status lp_view_field(lp_simulation *sim, const char *name, lp_field_view *view,
                        lp_error *error) {
    Snapshot snapshot;
    TRY(take_snapshot(sim, name, &snapshot, error));
    *view = (lp_field_view){
        .stride = {1, sim->grid.stride[1], sim->grid.dimensions > 2 ? sim->grid.stride[2] : 0},
        .scale = 1};
    if (!lpi_find_stored(&snapshot.quantity, &snapshot, view))
        return lpi_fail(error, LP_INVALID, "", "the field \"%s\" is not stored; use lp_read_field",
                        name);
    lpi_unfold_quantity(&snapshot, whole_box(&sim->grid, 0, 0));
    /* The host counts from the grid's first cell, which the block need not store. */
    view->values -=
        sim->grid.block.shift[1] * view->stride[1] + sim->grid.block.shift[2] * view->stride[2];
    view->stride[2] = sim->gap ? view->stride[1] : view->stride[2];
    return LP_OK;
}

/* Linear along each axis. In the last half cell before a side it continues the slope, and so meets
 * the side's own value, be that a wall's speed or an electrode's potential. */
lp_status lp_sample(lp_simulation *sim, const char *name, const double point[3], double *value,
                    lp_error *error) {
    const lp_definition *d = &sim->definition;
    const Grid *grid = &sim->grid;
    Snapshot snapshot;
    TRY(take_snapshot(sim, name, &snapshot, error));
    char place[PLACE_SIZE];
    int first[3] = {0};
    double share[3] = {0};
    if (sim->gap && !(fabs(point[1] - mid_height(grid)) < 0.501 * grid->gap))
        return lpi_fail(error, LP_INVALID, "",
                        "the point %s is outside the domain, where y runs from %g to %g",
                        lpi_name_place(3, point, place), grid->floor, grid->floor + grid->gap);
    FOR_AXES (axis, grid) {
        double cells = (point[host_axis(grid, axis)] - d->origin[axis]) / sim->units.length;
        int count = grid->n[axis];
        if (!(cells > -1e-3 && cells < count + 1e-3))
            return lpi_fail(error, LP_INVALID, "",
                            "the point %s is outside the domain, where %c runs from %g to %g",
                            lpi_name_place(sim->gap ? 3 : grid->dimensions, point, place),
                            'x' + host_axis(grid, axis), d->origin[axis],
                            d->origin[axis] + d->size[axis]);
        first[axis] =
            (int)(grid->periodic[axis] ? floor(cells - 0.5) : clamp(cells - 0.5, 0, count - 2));
        share[axis] = cells - 0.5 - first[axis];
    }
    lpi_unfold_quantity(&snapshot, grown_box(grid, box_at(first), 0, 1));
    *value = 0;
    const Box corners = offsets_box(grid, 0, 1);
    FOR_BOX (offset, corners) {
        double weight = 1;
        FOR_AXES (axis, grid)
            weight *= offset[axis] ? share[axis] : 1 - share[axis];
        Index cell = image_near(grid, first, offset);
        *value += weight * lpi_value_from(grid, is_own(grid, cell),
                                          is_own(grid, cell) ? value_of(&snapshot, cell) : 0);
    }
    if (snapshot.quantity.kind == MAGNITUDE && *value < 0)
        *value = 0;
    return LP_OK;
}
