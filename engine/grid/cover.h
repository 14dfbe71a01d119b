/* The cells of a grid that are in use, where grids are nested. They come in whole tiles. A grid
 * with no cover uses all its cells.
 *
 * Arrays have room for every cell, so a position keeps its Index while the cover moves. The system
 * gives memory only to the pages that are written. */
#pragma once

#include "grid/grid.h"

enum { TILE_SHIFT = 3, TILE = 1 << TILE_SHIFT }; /* in cells; it holds whole vectors */

/* Cells of the block's own that follow each other along x. */
typedef struct Strip {
    Index first;
    int at[3], length;
} Strip;

typedef struct Cover {
    int shift; /* a tile is 1 << shift cells a side */
    int tiles[3], tile_count;
    bool *has; /* by tile, in the whole grid */

    /* lpi_renew_cover finds the rest. */
    Box bounds; /* with the furthest reach; it takes a periodic axis whole if it meets the seam */
    int64_t cell_count, own_count;
    Strip *strips;
    int strip_count;
    /* Rows that meet the same tiles share a line of spans. Its number is a sum over y and z. */
    int *line[REACHES][3], *first_span[REACHES];
    Span *spans;
} Cover;

/* It has every tile, and must be renewed. NULL if the pool fails. */
Cover *lpi_new_cover(const Grid *grid, int shift, Pool *pool);
/* Follows a change in its tiles. */
void lpi_renew_cover(const Grid *grid, Cover *cover, Pool *pool);
/* Whether some cell within reach of a position is in the cover; or else, whether some is not. */
bool lpi_finds_near(const Grid *grid, const Cover *cover, const int at[3], int reach, bool covered);

static inline Box box_of_tiles(const Cover *cover) {
    return (Box){{0}, {cover->tiles[0], cover->tiles[1], cover->tiles[2]}};
}

static inline int tile_number(const Cover *cover, const int tile[3]) {
    return tile[0] + cover->tiles[0] * (tile[1] + cover->tiles[1] * tile[2]);
}

static inline Box cells_of_tile(const Grid *grid, const Cover *cover, const int tile[3]) {
    Box box;
    for (int axis = 0; axis < 3; axis++) {
        box.low[axis] = tile[axis] << cover->shift;
        box.high[axis] = smaller((tile[axis] + 1) << cover->shift, grid->n[axis]);
    }
    return box;
}

/* A ghost counts as its image. */
static inline bool covers(const Grid *grid, const Cover *cover, const int at[3]) {
    int tile[3];
    for (int axis = 0; cover && axis < 3; axis++)
        tile[axis] = image_of(grid, axis, at[axis]) >> cover->shift;
    return !cover || cover->has[tile_number(cover, tile)];
}

static inline bool is_in_use(const Grid *grid, Index cell) {
    int at[3] = {0};
    if (grid->cover)
        locate(grid, cell, at);
    return covers(grid, grid->cover, at);
}

/* The same grid, for loops over other cells of it. */
static inline Grid with_cover(const Grid *grid, Cover *cover) {
    Grid copy = *grid;
    copy.cover = cover;
    return copy;
}

static inline Grid leaves_of(const Grid *grid) { return with_cover(grid, grid->leaves); }

/* The part of a box that the cells in use can reach. */
static inline Box part_in_use(const Grid *grid, Box box) {
    return grid->cover ? common_part(box, grid->cover->bounds) : box;
}

typedef struct Spans {
    const Span *first, *end;
} Spans;

/* The columns of a row that are within reach of a cell in use, ghosts included. */
static inline Spans spans_in(const Grid *grid, const int at[3], int reach) {
    const Cover *cover = grid->cover;
    if (!cover)
        return (Spans){&grid->whole_row[reach], &grid->whole_row[reach] + 1};
    const int *first =
        cover->first_span[reach] + cover->line[reach][1][at[1]] + cover->line[reach][2][at[2]];
    return (Spans){cover->spans + first[0], cover->spans + first[1]};
}

#define FOR_SPANS(span, grid, at, reach)                                                           \
    for (Spans span##_ = spans_in(grid, at, reach); span##_.first; span##_.first = NULL)           \
        for (const Span *span = span##_.first; span < span##_.end; span++)

/* The loops take each strip for a row of its own. They count from 0, along x, y and then z. */
static inline int count_rows(const Grid *grid) {
    return grid->cover ? grid->cover->strip_count : grid->block.rows;
}

/* Returns its first cell. */
static inline Index locate_row(const Grid *grid, int row, int at[3]) {
    if (grid->cover) {
        memcpy(at, grid->cover->strips[row].at, 3 * sizeof *at);
        return grid->cover->strips[row].first;
    }
    const Box *own = &grid->block.own;
    int height = own->high[1] - own->low[1], layer = grid->dimensions > 2 ? row / height : 0;
    at[0] = 0;
    at[1] = own->low[1] + row - layer * height;
    at[2] = own->low[2] + layer;
    return grid->block.start + (row - layer * height) * grid->stride[1] + layer * grid->stride[2];
}

static inline Span columns_of(const Grid *grid, int row) {
    if (!grid->cover)
        return (Span){0, grid->n[0]};
    const Strip strip = grid->cover->strips[row];
    return (Span){strip.at[0], strip.at[0] + strip.length};
}

static inline Index row_start(const Grid *grid, int row) {
    return locate_row(grid, row, (int[3]){0});
}

/* Its cell in column 0, which need not be in use. */
static inline Index row_origin(const Grid *grid, int row) {
    return row_start(grid, row) - columns_of(grid, row).first;
}

static inline Index row_end(const Grid *grid, int row) {
    return row_origin(grid, row) + columns_of(grid, row).end;
}
