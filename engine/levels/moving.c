/* Takes the state from one set of covers to the next. */
#include "levels/levels.h"

/* The leaves, and the hidden cells beside them, which the finer level's rim needs. */
static void fit_swept_tiles(const Grid *grid, Cover *swept, Pool *pool) {
    const Box tiles = box_of_tiles(swept), around = offsets_box(grid, 0, 1);
    FOR_BOX (tile, tiles) {
        const Box cells = cells_of_tile(grid, swept, tile);
        int k = tile_number(swept, tile);
        swept->has[k] = grid->leaves->has[k];
        FOR_BOX (corner, around) {
            int at[3];
            for (int axis = 0; axis < 3; axis++)
                at[axis] = corner[axis] ? cells.high[axis] - 1 : cells.low[axis];
            swept->has[k] = swept->has[k] || (grid->hidden->has[k] &&
                                              lpi_finds_near(grid, grid->leaves, at, 1, true));
        }
    }
    lpi_renew_cover(grid, swept, pool);
}

/* Any other cell may hold what the sweep has made of nothing. */
static bool is_advanced(const Grid *grid, Index cell) {
    int at[3];
    locate(grid, cell, at);
    return covers(grid, grid->cover, at) && lpi_finds_near(grid, grid->leaves, at, 1, true);
}

static void fit_slip(Slip *slip, Pool *pool) {
    const Grid *grid = slip->grid;
    FOR_ITEMS (link, slip->links, slip->list.count) {
        int at[3];
        locate(grid, link->corner, at);
        link->is_idle = true;
        for (int k = 0; k < AROUND && is_in_box(&grid->leaves->bounds, at); k++)
            link->is_idle &= !is_advanced(grid, link->cells[k]);
        if (link->is_idle)
            link->speed = link->last_speed = 0;
    }
    lpi_find_slip_runs(slip, pool);
}

lp_status lpi_fit_tiers(Levels *levels, lp_error *error) {
    Pool *pool = levels->pool;
    FOR_TIERS (tier, levels) {
        const Grid *grid = tier->flow->grid;
        lpi_follow_cover(tier->geometry, pool);
        if (grid->hidden)
            fit_swept_tiles(grid, tier->sweep->grid.cover, pool);
        lpi_fit_sweep(tier->sweep);
        fit_slip(tier->slip, pool);
        lpi_cover_openings(tier->openings, tier->sweep->grid.cover, pool);
        lpi_list_border_links(tier, pool);
        if (grid->border)
            MAKE_ROOM(pool, tier->earlier_rim,
                      grid->border->rim_count * MOMENTS_IN(grid->dimensions));
    }
    has_failed(levels->grid, pool);
    return lpi_pool_status(pool, error);
}

#define FOR_NEW_TILES(box, marks, level)                                                           \
    for (Box box, tiles_ = box_of_tiles((marks)->grids[level]->cover); tiles_.high[2] > 0;         \
         tiles_.high[2] = 0)                                                                       \
        FOR_BOX (tile_, tiles_)                                                                    \
            if (is_new(marks, level, tile_, &box))

static bool is_new(const Marks *marks, int level, const int tile[3], Box *cells) {
    const Grid *grid = marks->grids[level];
    int k = tile_number(grid->cover, tile);
    *cells = cells_of_tile(grid, grid->cover, tile);
    return grid->cover->has[k] && !marks->other[level][k];
}

static void fill_new_tiles(const Marks *marks, int level, double *cells) {
    const Grid *grid = marks->grids[level];
    lpi_need_halo(grid->coarser, lpi_coarser_cells(grid, cells), 1);
    FOR_NEW_TILES (box, marks, level)
        lpi_prolong(grid, cells, box);
    lpi_mark_written(grid, cells, 0);
}

/* These two go through all the levels: upwards before the move, and downwards after it. */
static void fill_hidden(const Grid *grid, double *cells) {
    for (; grid->coarser; cells = lpi_coarser_cells(grid, cells), grid = grid->coarser)
        lpi_restrict(grid, cells);
}

static void fill_new(const Marks *marks, int level, double *cells) {
    if (!marks->grids[level]->coarser)
        return;
    fill_new(marks, level + 1, lpi_coarser_cells(marks->grids[level], cells));
    fill_new_tiles(marks, level, cells);
}

static void carry_flow(const Levels *levels) {
    const Marks *marks = &levels->marks;
    for (int level = levels->grid->levels - 2; level >= 0; level--) {
        const Tier *tier = &levels->tiers[level];
        double *moments[MOST_MOMENTS];
        for (int m = lpi_list_moments(tier->flow, moments) - 1; m >= 0; m--)
            fill_new_tiles(marks, level, moments[m]);
        FOR_NEW_TILES (box, marks, level)
            FOR_CELLS_IN (c, tier->flow->grid, box, 0)
                lpi_rescale_stress(tier, c, stress_ratio(tier));
        lpi_mark_flow_written(tier->flow);
    }
    const Flow *flow = levels->tiers->flow;
    *levels->left_phase += lpi_clear_changed(marks, flow->phase);
    lpi_clear_changed(marks, flow->midstep_phase);
    lpi_clear_changed(marks, flow->next_midstep_phase);
}

lp_status lpi_move_covers(Levels *levels, const Carried *carried, int count, lp_error *error) {
    FOR_ITEMS (own, carried, count)
        if (own->extent == ON_ALL_LEVELS)
            fill_hidden(levels->grid, own->cells);
    TRY(lpi_take_tiles(&levels->marks, levels->pool, error));
    carry_flow(levels);
    FOR_ITEMS (own, carried, count) {
        if (own->extent == ON_ALL_LEVELS) {
            fill_new(&levels->marks, 0, own->cells);
            lpi_fill_rims(levels->grid, own->cells);
        } else {
            double left = lpi_clear_changed(&levels->marks, own->cells);
            if (own->left)
                *own->left += left;
        }
    }
    TRY(lpi_fit_tiers(levels, error));
    lpi_join_levels(levels);
    return LP_OK;
}
