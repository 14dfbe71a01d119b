/* Passes values between nested grids. A cell holds the mean of those in it, and both ways keep
 * that. */
#include "grid/nest.h"

void lpi_restrict(const Grid *grid, const double *cells) {
    const Grid hidden = with_cover(grid->coarser, grid->coarser->hidden);
    double *coarse = lpi_coarser_cells(grid, cells);
    FOR_ROWS (j, &hidden) {
        int at[3];
        Index c = locate_row(&hidden, j, at);
        const double *child = cells + cell_in(grid, (int[]){2 * at[0], 2 * at[1], 2 * at[2]});
        for (Index end = row_end(&hidden, j); c < end; c++, child += 2)
            coarse[c] = mean_of_children(grid, grid->dimensions, child);
    }
    lpi_mark_written(grid->coarser, coarse, 0);
}

/* The means of a parabola over the two halves of a cell, along each axis in turn. At a side of the
 * domain it is a line. */
static void split_cell(const Grid *grid, const double *cells, const int at[3],
                       double children[MOST_CHILDREN]) {
    const Index cell = cell_in(grid, at);
    Index offsets[3][3] = {{0}};
    double values[27] = {0};
    int count = grid->dimensions > 2 ? 27 : 9;
    FOR_SIDES (side, grid)
        offsets[normal_axis(side)][side % 2 * 2] = neighbour_at(grid, cell, at, side) - cell;
    for (int k = 0; k < count; k++)
        values[k] = cells[cell + offsets[0][k % 3] + offsets[1][k / 3 % 3] + offsets[2][k / 9]];
    /* Each pass takes the first axis of `values`, and leaves its halves as the last. */
    FOR_AXES (axis, grid) {
        double weight = offsets[axis][0] && offsets[axis][2] ? 0.125 : 0.25, halves[18] = {0};
        int lines = count / 3;
        for (int k = 0; k < lines; k++) {
            double rise = weight * (values[3 * k + 2] - values[3 * k]);
            halves[k] = values[3 * k + 1] - rise;
            halves[lines + k] = values[3 * k + 1] + rise;
        }
        count = 2 * lines;
        memcpy(values, halves, sizeof halves);
    }
    memcpy(children, values, MOST_CHILDREN * sizeof *children);
}

static Box parents_of(Box box) {
    for (int axis = 0; axis < 3; axis++) {
        box.low[axis] /= 2;
        box.high[axis] = (box.high[axis] + 1) / 2;
    }
    return box;
}

void lpi_prolong(const Grid *grid, double *cells, Box box) {
    FOR_NEAR (at, grid->coarser, parents_of(box), 0) {
        double children[MOST_CHILDREN],
            *first = cells + cell_in(grid, (int[]){2 * at[0], 2 * at[1], 2 * at[2]});
        split_cell(grid->coarser, lpi_coarser_cells(grid, cells), at, children);
        for (int k = 0; k < children_in(grid); k++)
            first[child_offset(grid, k)] = children[k];
    }
}

void lpi_fill_rims(const Grid *grid, double *cells) {
    if (!grid->coarser)
        return;
    double *coarse = lpi_coarser_cells(grid, cells);
    FOR_ITEMS (own, grid->border->collar, grid->border->collar_count)
        coarse[own->cell] = mean_of_children(grid, grid->dimensions, cells + own->first_child);
    lpi_exchange_halo(grid->coarser, coarse, 1);
    FOR_ITEMS (rim, grid->border->rim, grid->border->rim_count)
        cells[rim->cell] = value_on_rim(rim, coarse, grid->dimensions);
    lpi_mark_written(grid, cells, 0);
    lpi_fill_rims(grid->coarser, coarse);
}

static bool lies_on(const Grid *grid, const int at[3], unsigned sides) {
    bool found = false;
    FOR_SIDES (side, grid)
        found |= sides >> side & 1 &&
                 at[normal_axis(side)] == side % 2 * (grid->n[normal_axis(side)] - 1);
    return found;
}

static bool is_covered(const Grid *grid, Box box) {
    for (int axis = 0; axis < 3; axis++) {
        box.low[axis] >>= TILE_SHIFT;
        box.high[axis] = (box.high[axis] + TILE - 1) >> TILE_SHIFT;
    }
    FOR_BOX (tile, box)
        if (!grid->cover->has[tile_number(grid->cover, tile)])
            return false;
    return true;
}

void lpi_unfold(const Grid *grid, double *cells, Box box, unsigned kept_sides) {
    if (!grid->coarser || is_covered(grid, box))
        return;
    const Grid *coarse = grid->coarser;
    double *parents = lpi_coarser_cells(grid, cells);
    lpi_unfold(coarse, parents, grown_box(coarse, parents_of(box), 1, 1), 0);
    lpi_need_halo(coarse, parents, 1);
    FOR_NEAR (at, coarse, parents_of(box), 0) {
        if (covers(coarse, coarse->hidden, at))
            continue;
        bool has_rim = lpi_finds_near(coarse, coarse->hidden, at, 1, true);
        double children[MOST_CHILDREN];
        split_cell(coarse, parents, at, children);
        for (int k = 0; k < children_in(grid); k++) {
            const int child[3] = {2 * at[0] + k % 2, 2 * at[1] + k / 2 % 2, 2 * at[2] + k / 4};
            if (!(has_rim && lpi_finds_near(grid, grid->cover, child, 1, true)) &&
                !(kept_sides && lies_on(grid, child, kept_sides)))
                cells[cell_in(grid, child)] = children[k];
        }
    }
    lpi_refresh_halo(grid, cells);
}

void lpi_combine_coarser(const Grid *grid, double *to, double kept, double factor,
                         const double *from) {
    for (; grid->coarser; grid = grid->coarser) {
        const Grid leaves = with_cover(grid->coarser, grid->coarser->leaves);
        to = lpi_coarser_cells(grid, to);
        from = lpi_coarser_cells(grid, from);
        FOR_ROWS_NEAR (at, &leaves, part_in_use(&leaves, whole_box(&leaves, 0, 0)), 0)
            FOR_SPANS (span, &leaves, at, 1)
                for (Index c = origin_of(&leaves, at) + span->first,
                           end = c + span->end - span->first;
                     c < end; c++)
                    to[c] = kept * to[c] + factor * from[c];
        lpi_mark_written(&leaves, to, 0);
    }
}
