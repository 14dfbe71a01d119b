/* Follows the phase from the tail of the profile into a fluid. */
#include "front/front.h"

/* The step to the neighbour that holds the most of a fluid; NULL if none holds more. Diagonals are
 * for going down the steps of a solid. */
INLINE const int *step_up(const Front *front, const int at[3], int fluid, bool diagonal) {
    const Grid *grid = front->grid;
    const double *phi = front->flow->midstep_phase;
    const int *best = NULL;
    const Index cell = cell_in(grid, at);
    double most = share_of(fluid, phi[cell]);
    UNROLLED (direction, 2 * MOST_LINKS) {
        const int *c = link_step[direction];
        if (is_diagonal(c) != diagonal || direction % MOST_LINKS >= LINKS_IN(grid->dimensions))
            continue;
        const int axis = abs(c[1]) + 2 * abs(c[2]);
        Index next = diagonal ? image_near(grid, at, c)
                              : neighbour_at(grid, cell, at, 2 * axis + (c[axis] > 0));
        if (share_of(fluid, phi[next]) > most && is_fluid(front, next) &&
            !(diagonal && lpi_is_cut(front->geometry, at, c))) {
            most = share_of(fluid, phi[next]);
            best = c;
        }
    }
    return best;
}

/* It gives up once it spans more than `limit` cells along an axis. `span` rises to what it did. */
static Index climb(const Front *front, Index cell, int fluid, double level, int limit, int *span) {
    const Grid *grid = front->grid;
    const double *phi = front->flow->midstep_phase;
    if (share_of(fluid, phi[cell]) < TAIL_EDGE || share_of(fluid, phi[cell]) > level)
        return cell;
    int at[3], gone[3] = {0}, low[3] = {0}, high[3] = {0};
    locate(grid, cell, at);
    while (!(share_of(fluid, phi[cell_in(grid, at)]) > level)) {
        const int *step = step_up(front, at, fluid, false);
        step = step ? step : step_up(front, at, fluid, true);
        if (!step)
            return cell;
        FOR_AXES (axis, grid) {
            at[axis] = image_of(grid, axis, at[axis] + step[axis]);
            gone[axis] += step[axis];
            low[axis] = smaller(low[axis], gone[axis]);
            high[axis] = larger(high[axis], gone[axis]);
            *span = larger(*span, high[axis] - low[axis]);
            if (high[axis] - low[axis] > limit)
                return cell;
        }
    }
    return cell_in(grid, at);
}

Index lpi_cell_within(const Front *front, Index cell, int fluid, double level) {
    return climb(front, cell, fluid, level, front->grid->block.halo - 2, &(int){0});
}

int lpi_drop_near(const Front *front, const Regions *drops, Index cell) {
    return lpi_region_at(drops, lpi_cell_within(front, cell, DROP, INSIDE));
}

/* Climbs from the halo may end in the block. It needs the halo as deep as the longest of all. */
static int longest_climb(const Front *front, int fluid, double level) {
    const Grid *grid = front->grid;
    int longest = 0, limit = grid->block.halo - 2;
    if (depth_along(grid, 1) + depth_along(grid, 2) == 0)
        return limit;
    for (int depth = 0; longest >= depth; longest = (int)lpi_greatest(grid, longest)) {
        depth = larger(longest, (int)ceil(front->flow->fluids->interface.width)) + 1;
        lpi_need_halo(grid, front->flow->midstep_phase, depth);
        longest = 0;
        FOR_BAND (b, front)
            climb(front, b->cell, fluid, level, limit, &longest);
    }
    return smaller(longest, limit);
}

void lpi_draw_into_fluid(const Front *front, double *density, double share, int fluid,
                         double level) {
    const Grid *grid = front->grid;
    const double *phi = front->flow->midstep_phase;
    int depth = longest_climb(front, fluid, level);
    lpi_exchange_halo(grid, density, depth);
    FOR_ROWS_NEAR (at, grid, part_in_use(grid, whole_box(grid, 0, 0)), depth) {
        Index start = origin_of(grid, at);
        const Span wet = columns_above(grid, phi + start, BAND_EDGE / 2);
        for (Index c = start + wet.first; c < start + wet.end; c++) {
            Index to = density[c] != 0 && is_in_band(phi[c]) && is_fluid(front, c)
                           ? climb(front, c, fluid, level, depth, &(int){0})
                           : c;
            if (to == c)
                continue;
            density[to] += share * density[c] * metric_of(grid, c) / metric_of(grid, to);
            density[c] -= share * density[c];
        }
    }
    lpi_mark_written(grid, density, 0);
}
