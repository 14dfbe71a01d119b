/* Cuts a grid into one block for each rank, and lays out this rank's. */
#include "grid/exchange.h"

/* In cells: about what a block's work grows by at each of its cuts. */
#define COST_OF_CUT 1.5

static double cost_along(const Grid *grid, int axis, int parts) {
    int cuts = parts == 1 ? 0 : parts > 2 || grid->periodic[axis] ? 2 : 1;
    return parts > grid->n[axis] ? INFINITY : (double)grid->n[axis] / parts + COST_OF_CUT * cuts;
}

lp_status lpi_cut_grid(Grid *grid, int ranks_per_layer, lp_error *error) {
    const char *setting = getenv("LIPPMANN_RANKS_PER_LAYER");
    int ranks = size_of(grid->team), *parts = grid->block.parts;
    bool is_set = ranks_per_layer < 0 && setting && *setting;
    long wanted = grid->dimensions == 2 || ranks == 1 ? ranks
                  : is_set                            ? strtol(setting, NULL, 10)
                  : ranks_per_layer == 0              ? 1
                                                      : ranks_per_layer;
    double least = INFINITY;
    parts[0] = parts[1] = parts[2] = 1;
    for (int along_y = 1; along_y <= ranks; along_y++) {
        double cost = cost_along(grid, 1, along_y) * cost_along(grid, 2, ranks / along_y);
        if (ranks % along_y == 0 && (along_y == wanted || (wanted < 0 && !is_set)) &&
            cost < least) {
            least = cost;
            parts[1] = along_y;
            parts[2] = ranks / along_y;
        }
    }
    grid->team = parts[1] * parts[2] > 1 ? grid->team : NULL;
    if (isfinite(least) || grid->dimensions == 2 || (!is_set && ranks_per_layer <= 0))
        return LP_OK;
    return lpi_fail(error, LP_INVALID, is_set ? "LIPPMANN_RANKS_PER_LAYER" : "ranks_per_layer",
                    "must divide the %d ranks, and leave each a cell along y and z", ranks);
}

/* A coarse cell goes with the first of the fine ones in it. */
Span lpi_span_of(const Grid *grid, int axis, int part) {
    const int *cuts = grid->block.cuts[axis] + part, halvings = grid->block.halvings,
              up = (1 << halvings) - 1;
    return (Span){(cuts[0] + up) >> halvings, (cuts[1] + up) >> halvings};
}

static void lay_out_block(Grid *grid) {
    Block *block = &grid->block;
    for (int axis = 0; axis < 3; axis++) {
        const Span own = lpi_span_of(grid, axis, block->part[axis]);
        const Interval stored = block->stored[axis] = interval_round(grid, axis, own, block->halo);
        block->own.low[axis] = own.first;
        block->own.high[axis] = own.end;
        block->count[axis] = smaller(stored.end, grid->n[axis]) - larger(stored.first, 0) -
                             (stored.gap.end - stored.gap.first);
        block->shift[axis] = own.first - stored_place(grid, axis, own.first);
    }
    for (int reach = 0; reach < REACHES; reach++)
        grid->whole_row[reach] = (Span){-reach, grid->n[0] + reach};
    grid->stride[0] = 1;
    grid->stride[1] = (Index)((grid->n[0] + 1) / ROW_MARGIN + 2) * ROW_MARGIN;
    grid->stride[2] = grid->stride[1] * (block->count[1] + 2);
    block->start = cell_in(grid, block->own.low);
    block->rows =
        (block->own.high[1] - block->own.low[1]) * (block->own.high[2] - block->own.low[2]);
    grid->threads =
        (int)clamp((double)grid->n[0] * block->rows / FEWEST_CELLS_A_THREAD, 1, grid->threads);
}

lp_status lpi_lay_out_grid(Grid *grid, Pool *pool, lp_error *error) {
    Block *block = &grid->block;
    for (int axis = 0, rank = rank_in(grid->team); axis < 3; rank /= block->parts[axis++]) {
        int parts = block->parts[axis] = larger(block->parts[axis], 1),
            *cuts = NEW(pool, parts + 1, int);
        TRY(lpi_pool_status(pool, error));
        int coarsest = parts > 1 ? larger(grid->levels - 1, 0) : 0; /* no cut may split its cells */
        for (int k = 0; k <= parts; k++)
            cuts[k] = (int)((int64_t)(grid->n[axis] >> coarsest) * k / parts) << coarsest;
        block->cuts[axis] = cuts;
        block->part[axis] = rank % parts;
    }
    lay_out_block(grid);
    const char *checks = getenv("LIPPMANN_CHECK_GHOSTS");
    grid->checks_ghosts = checks ? *checks == '1' : LIPPMANN_DEBUG;
    grid->sides = 2 * grid->dimensions;
    grid->spacing = grid->size[0] / grid->n[0];
    grid->cell_metric = lpi_new_row(pool, grid);
    grid->inverse_radius = lpi_new_row(pool, grid);
    grid->handedness = lpi_new_row(pool, grid);
    for (int k = 0; k < COUNT(grid->by_row); k++)
        grid->by_row[k] = NEW(pool, (Index)block->rows * (grid->n[0] / TILE + 1), double);
    block->messages = NEW(pool, lpi_room_for_messages(grid), char);
    TRY(lpi_pool_status(pool, error));
    for (int i = -1; i <= grid->n[0]; i++) {
        int image = image_of(grid, 0, i);
        grid->cell_metric[i] = metric(grid, image + 0.5);
        grid->handedness[i] = image == i || grid->periodic[0] ? 1 : -1;
        grid->inverse_radius[i] = grid->axisymmetric ? grid->handedness[i] / (image + 0.5) : 0;
    }
    return lpi_choose_simd(&grid->simd, error);
}

Grid lpi_coarser_grid(const Grid *grid) {
    Grid coarse = *grid;
    FOR_AXES (axis, grid)
        coarse.n[axis] = (grid->n[axis] + 1) / 2;
    coarse.cell_metric = coarse.inverse_radius = coarse.handedness = NULL;
    coarse.cover = coarse.leaves = coarse.hidden = NULL;
    coarse.block.halvings++;
    coarse.block.halo = 3;
    lay_out_block(&coarse);
    return coarse;
}

double *lpi_new_row(Pool *pool, const Grid *grid) {
    double *row = NEW(pool, grid->stride[1], double);
    return row ? row + ROW_MARGIN : NULL;
}
