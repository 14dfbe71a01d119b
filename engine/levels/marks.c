#include "levels/marks.h"

/* In cells: how much further a tile must be from what is marked, to leave. */
enum { SLACK = 4 };

/* Whole words, for the ranks to add up. */
static size_t size_of_votes(const Grid *grid) {
    return ((size_t)grid->cover->tile_count * sizeof(uint16_t) + 7) / 8 * 8;
}

void lpi_create_marks(Marks *marks, Pool *pool, const Grid *grid) {
    marks->fixed = NEW(pool, grid->cover->tile_count, bool);
    for (int k = 0; grid; grid = grid->coarser, k++) {
        marks->grids[k] = grid;
        marks->other[k] = NEW(pool, grid->cover->tile_count, bool);
        for (Vote vote = 0; vote < VOTES; vote++)
            marks->votes[k][vote] = lpi_allocate(pool, size_of_votes(grid), 1);
    }
}

/* A margin goes on round a periodic seam. */
static void vote_for(const Marks *marks, int level, Vote vote, Box cells, int margin) {
    const Grid *grid = marks->grids[level];
    Box images = {{0}, {1, 1, 1}};
    FOR_AXES (axis, grid) {
        cells.low[axis] -= margin;
        cells.high[axis] += margin;
        images.low[axis] -= grid->periodic[axis] && cells.high[axis] > grid->n[axis];
        images.high[axis] += grid->periodic[axis] && cells.low[axis] < 0;
    }
    FOR_BOX (image, images) {
        Box tiles;
        for (int axis = 0; axis < 3; axis++) {
            int n = grid->n[axis], shift = image[axis] * n;
            tiles.low[axis] = larger(cells.low[axis] + shift, 0) >> TILE_SHIFT;
            tiles.high[axis] = ((smaller(cells.high[axis] + shift, n) - 1) >> TILE_SHIFT) + 1;
        }
        FOR_BOX (tile, tiles)
            marks->votes[level][vote][tile_number(grid->cover, tile)] = 1;
    }
}

void lpi_mark_box(const Marks *marks, Box cells, int margin) {
    vote_for(marks, 0, NEEDED, cells, margin);
    vote_for(marks, 0, KEPT, cells, margin + SLACK);
}

void lpi_mark_values(const Marks *marks, const double *cells, double low, double high, int margin) {
    const Grid *grid = marks->grids[0];
    for (int j = 0, at[3]; j < count_rows(grid); j++) {
        locate_row(grid, j, at);
        const double *row = cells + row_origin(grid, j);
        for (int end = columns_of(grid, j).end; at[0] < end; at[0]++) {
            Box run = box_at(at);
            while (at[0] < end && !(row[at[0]] >= low && row[at[0]] <= high))
                at[0]++;
            run.high[0] = at[0];
            if (run.low[0] < run.high[0])
                lpi_mark_box(marks, run, margin);
        }
    }
}

static void count_votes(const Marks *marks, int level) {
    const Grid *grid = marks->grids[level];
    for (Vote vote = 0; vote < VOTES; vote++)
        lpi_merge_bytes(grid, marks->votes[level][vote], size_of_votes(grid));
}

static void clear_votes(const Marks *marks, int level) {
    for (Vote vote = 0; vote < VOTES; vote++)
        memset(marks->votes[level][vote], 0, size_of_votes(marks->grids[level]));
}

bool lpi_fix_marks(const Marks *marks) {
    bool adds = false;
    count_votes(marks, 0);
    for (int k = 0; k < marks->grids[0]->cover->tile_count; k++) {
        adds |= marks->votes[0][NEEDED][k] && !marks->fixed[k];
        marks->fixed[k] |= marks->votes[0][NEEDED][k] != 0;
    }
    clear_votes(marks, 0);
    return adds;
}

/* The largest second difference of the velocity, along any axis that has room for one. */
static double ripple_at(const Grid *grid, double *const u[3], Index c, const int at[3]) {
    double most = 0;
    FOR_AXES (axis, grid) {
        Index behind = neighbour_at(grid, c, at, 2 * axis),
              ahead = neighbour_at(grid, c, at, 2 * axis + 1);
        double squared = 0;
        FOR_AXES (k, grid)
            squared += square(u[k][behind] + u[k][ahead] - 2 * u[k][c]);
        most = behind != c && ahead != c ? greater(most, squared) : most;
    }
    return sqrt(most);
}

/* Half the widest range of a component, on the levels below the finest. A uniform wind adds
 * nothing. */
static double find_swing(const Marks *marks, const Flow *flow) {
    double bounds[3][2], swing = 0; /* the greatest, and minus the least */
    for (int axis = 0; axis < 3; axis++) {
        const double *u = flow->velocity[axis];
        bounds[axis][0] = bounds[axis][1] = -DIVERGED_SPEED;
        for (const Grid *grid = flow->grid; u && grid->coarser; grid = grid->coarser) {
            u = lpi_coarser_cells(grid, u);
            FOR_CELLS (c, grid->coarser) {
                bounds[axis][0] = greater(u[c], bounds[axis][0]);
                bounds[axis][1] = greater(-u[c], bounds[axis][1]);
            }
        }
    }
    lpi_take_greatest(marks->grids[0], bounds[0], 6);
    FOR_AXES (axis, flow->grid)
        swing = greater(swing, 0.5 * (bounds[axis][0] + bounds[axis][1]));
    return lesser(swing, FLOW_SPEED);
}

void lpi_mark_ripples(const Marks *marks, const Flow *flow, double least_speed) {
    const double speed = greater(find_swing(marks, flow), least_speed);
    double *u[3] = {flow->velocity[0], flow->velocity[1], flow->velocity[2]};
    for (int level = 0; marks->grids[level]->coarser; level++) {
        const Grid *finer = marks->grids[level], *grid = finer->coarser;
        FOR_AXES (axis, grid)
            u[axis] = lpi_coarser_cells(finer, u[axis]);
        lpi_need_halos(grid, u, grid->dimensions, 1);
        for (int j = 0, at[3]; j < count_rows(grid); j++) {
            for (Index c = locate_row(grid, j, at), end = row_end(grid, j); c < end; c++, at[0]++) {
                const int tile = tile_number(
                    finer->cover, (int[]){2 * at[0] / TILE, 2 * at[1] / TILE, 2 * at[2] / TILE});
                double share = marks->votes[level][NEEDED][tile]
                                   ? 0
                                   : ripple_at(grid, u, c, at) / (FLOW_RIPPLE * speed);
                marks->votes[level][NEEDED][tile] |= share > 1;
                marks->votes[level][KEPT][tile] |= share > 0.5;
            }
        }
    }
}

bool lpi_choose_tiles(const Marks *marks, bool keeps) {
    bool changes = false;
    for (int level = 0; marks->grids[level]->coarser; level++) {
        const Grid *grid = marks->grids[level];
        const Box tiles = box_of_tiles(grid->cover);
        count_votes(marks, level);
        FOR_BOX (tile, tiles) {
            int k = tile_number(grid->cover, tile);
            bool had = grid->cover->has[k];
            marks->other[level][k] = marks->votes[level][NEEDED][k] ||
                                     (keeps && had && marks->votes[level][KEPT][k]) ||
                                     (level == 0 && marks->fixed[k]);
            changes |= marks->other[level][k] != had;
            if (marks->other[level][k] && grid->coarser->coarser)
                vote_for(marks, level + 1, NEEDED,
                         cells_of_tile(grid->coarser, grid->coarser->hidden, tile), LEVEL_MARGIN);
        }
        clear_votes(marks, level);
    }
    return changes;
}

lp_status lpi_take_tiles(const Marks *marks, Pool *pool, lp_error *error) {
    for (int level = 0; marks->grids[level]->coarser; level++) {
        const Cover *cover = marks->grids[level]->cover;
        for (int k = 0; k < cover->tile_count; k++) {
            bool had = cover->has[k];
            cover->has[k] = marks->other[level][k];
            marks->other[level][k] = had;
        }
    }
    return lpi_renew_nest(marks->grids[0], pool, error);
}

double lpi_clear_changed(const Marks *marks, double *cells) {
    const Grid *grid = marks->grids[0];
    const Box tiles = box_of_tiles(grid->cover), domain = whole_box(grid, 0, 0);
    Sum held = {0};
    FOR_BOX (tile, tiles) {
        int k = tile_number(grid->cover, tile);
        if (grid->cover->has[k] == marks->other[0][k])
            continue;
        Box box = cells_of_tile(grid, grid->cover, tile);
        FOR_AXES (axis, grid) {
            int ghosts = axis == 0 ? 2 : 1;
            box.low[axis] -= box.low[axis] == 0 ? ghosts : 0;
            box.high[axis] += box.high[axis] == grid->n[axis] ? ghosts : 0;
        }
        FOR_ROWS_NEAR (at, grid, box, 0) {
            double *row = cells + origin_of(grid, at);
            for (at[0] = box.low[0]; at[0] < box.high[0]; at[0]++) {
                if (row[at[0]] == 0) /* so that its page may go without memory */
                    continue;
                add_to(&held, is_in_box(&domain, at) ? grid->cell_metric[at[0]] * row[at[0]] : 0);
                row[at[0]] = 0;
            }
        }
    }
    lpi_mark_written(grid, cells, 0);
    return total_of(grid, &held);
}
