#include "grid/cover.h"

enum { FURTHEST = REACHES - 1, MOST_NEAR = 2 * FURTHEST + 1 };

/* The tiles along an axis that are within reach of a position. */
typedef struct NearTiles {
    int count, tiles[MOST_NEAR];
} NearTiles;

static NearTiles tiles_near(const Grid *grid, const Cover *cover, int axis, int k, int reach) {
    NearTiles near = {0};
    for (int n = k - reach; n <= k + reach; n++) {
        int tile = image_of(grid, axis, n) >> cover->shift;
        if (near.count == 0 || near.tiles[near.count - 1] != tile)
            near.tiles[near.count++] = tile;
    }
    return near;
}

bool lpi_finds_near(const Grid *grid, const Cover *cover, const int at[3], int reach,
                    bool covered) {
    bool is_within_tile = true;
    FOR_AXES (axis, grid)
        is_within_tile &=
            (at[axis] - reach) >> cover->shift == (at[axis] + reach) >> cover->shift &&
            at[axis] >= reach && at[axis] + reach < grid->n[axis];
    if (is_within_tile)
        return covers(grid, cover, at) == covered;
    NearTiles near[3];
    for (int axis = 0; axis < 3; axis++)
        near[axis] = tiles_near(grid, cover, axis, at[axis], reach * (axis < grid->dimensions));
    const Box choices = {{0}, {near[0].count, near[1].count, near[2].count}};
    FOR_BOX (n, choices) {
        const int tile[3] = {near[0].tiles[n[0]], near[1].tiles[n[1]], near[2].tiles[n[2]]};
        if (cover->has[tile_number(cover, tile)] == covered)
            return true;
    }
    return false;
}

/* Along y or z, in steps of `step`. Returns the number after the last. */
static int number_lines(const Grid *grid, Cover *cover, int reach, int axis, int step, Pool *pool) {
    int *line = NEW(pool, grid->n[axis] + 2 * FURTHEST, int), number = -step;
    NearTiles last = {0};
    for (int k = 0; line && k < grid->n[axis] + 2 * FURTHEST; k++) {
        const NearTiles near = tiles_near(grid, cover, axis, k - FURTHEST, reach);
        line[k] = number += memcmp(&near, &last, sizeof near) != 0 ? step : 0;
        last = near;
    }
    cover->line[reach][axis] = line ? line + FURTHEST : NULL;
    return number + step;
}

Cover *lpi_new_cover(const Grid *grid, int shift, Pool *pool) {
    Cover *cover = NEW(pool, 1, Cover);
    if (!cover)
        return NULL;
    *cover = (Cover){shift, .tile_count = 1, .spans = NEW(pool, 0, Span)};
    for (int axis = 0; axis < 3; axis++)
        cover->tile_count *= cover->tiles[axis] = ((grid->n[axis] - 1) >> shift) + 1;
    cover->has = NEW(pool, cover->tile_count, bool);
    for (int reach = 0; reach < REACHES; reach++) {
        int along_y = number_lines(grid, cover, reach, 1, 1, pool);
        cover->first_span[reach] =
            NEW(pool, number_lines(grid, cover, reach, 2, along_y, pool) + 1, int);
    }
    if (pool->failed)
        return NULL;
    memset(cover->has, true, (size_t)cover->tile_count);
    return cover;
}

/* Appends those of one row, and returns the new count. */
static int list_spans(const Grid *grid, Cover *cover, int y, int z, int reach, int count,
                      Pool *pool) {
    const NearTiles rows = tiles_near(grid, cover, 1, y, reach),
                    layers = tiles_near(grid, cover, 2, z, reach);
    bool met[cover->tiles[0]], meets_any = false;
    memset(met, 0, sizeof met);
    for (int k = 0; k < rows.count * layers.count; k++) {
        const int tile[3] = {0, rows.tiles[k % rows.count], layers.tiles[k / rows.count]};
        for (int i = 0; i < cover->tiles[0]; i++)
            meets_any |= met[i] |= cover->has[tile_number(cover, tile) + i];
    }
    for (int x = -2 * reach, first = count; meets_any && x < grid->n[0] + 2 * reach; x++) {
        if (!met[image_of(grid, 0, x) >> cover->shift])
            continue;
        const Span own = {larger(x - reach, -reach), smaller(x + 1, grid->n[0]) + reach};
        if (count > first && cover->spans[count - 1].end >= own.first)
            cover->spans[count - 1].end = own.end;
        else
            APPEND(pool, cover->spans, count, own);
    }
    return count;
}

static void find_bounds(const Grid *grid, Cover *cover) {
    const Box tiles = box_of_tiles(cover), all = whole_box(grid, FURTHEST, FURTHEST);
    Box bounds = {{MAX_CELLS_A_SIDE, MAX_CELLS_A_SIDE, MAX_CELLS_A_SIDE}, {0}};
    cover->cell_count = 0;
    FOR_BOX (tile, tiles) {
        const Box cells = cells_of_tile(grid, cover, tile);
        if (!cover->has[tile_number(cover, tile)])
            continue;
        cover->cell_count += volume_of(cells);
        for (int axis = 0; axis < 3; axis++) {
            bounds.low[axis] = smaller(bounds.low[axis], cells.low[axis] - FURTHEST);
            bounds.high[axis] = larger(bounds.high[axis], cells.high[axis] + FURTHEST);
        }
    }
    FOR_AXES (axis, grid) {
        if (grid->periodic[axis] && (bounds.low[axis] < 0 || bounds.high[axis] > grid->n[axis])) {
            bounds.low[axis] = all.low[axis];
            bounds.high[axis] = all.high[axis];
        }
    }
    cover->bounds = common_part(bounds, all);
}

void lpi_renew_cover(const Grid *grid, Cover *cover, Pool *pool) {
    find_bounds(grid, cover);
    for (int reach = 0, count = 0; reach < REACHES; reach++) {
        int *const *line = cover->line[reach], *first = cover->first_span[reach];
        first[0] = count;
        for (int z = -FURTHEST; z < grid->n[2] + FURTHEST; z++) {
            bool is_new = z == -FURTHEST || line[2][z] != line[2][z - 1];
            for (int y = -FURTHEST; is_new && y < grid->n[1] + FURTHEST; y++)
                if (y == -FURTHEST || line[1][y] != line[1][y - 1])
                    count = *++first = list_spans(grid, cover, y, z, reach, count, pool);
        }
    }
    const Grid covered = with_cover(grid, cover);
    const Box rows = section_of(common_part(grid->block.own, cover->bounds), 0, 0);
    cover->own_count = cover->strip_count = 0;
    FOR_BOX (at, rows) {
        FOR_SPANS (span, &covered, at, 0) {
            APPEND(pool, cover->strips, cover->strip_count,
                   (Strip){cell_in(grid, at) + span->first,
                           {span->first, at[1], at[2]},
                           span->end - span->first});
            cover->own_count += span->end - span->first;
        }
    }
}
