/* A grid of cells in two dimensions or three, and the block of it that this rank stores.
 *
 * A position counts cells from the grid's first corner, and is the same on all ranks. An Index
 * counts from the first cell of the block's storage. A row is a line of cells along x, and is never
 * cut. A layer is a row in two dimensions, and a plane of one z in three.
 *
 * A block stores its own cells, a halo of other blocks' cells round those, and one ghost beyond
 * each side of the grid that it reaches, at -1 and n. A row has room for a second ghost at each
 * end. Cells lie in memory in the order of their positions. A face has the index of the cell after
 * it. */
#pragma once

#include "base/simd.h"
#include "base/team.h"
#include "grid/box.h"

enum {
    MOST_SIDES = 6, /* numbered as lp_side is */
    MAX_CELLS_A_SIDE = 16384,
    REACHES = 3,    /* from 0 to 2 cells beyond those in use; see cover.h */
    ROW_MARGIN = 8, /* the widest vector, which must fit before a row and over its last ghost */
};

typedef ptrdiff_t Index;

typedef struct Block {
    int parts[3], part[3]; /* how many blocks lie along each axis, and which this is */
    const int *cuts[3];    /* between those, on the finest grid */
    int halvings;          /* since that */
    int halo;              /* in cells: the furthest that any cell's work reaches */

    Box own;
    Interval stored[3]; /* with the ghosts */
    int count[3];       /* of those, without the ghosts */
    int shift[3];       /* from a position at or near its own cells, to its place in storage */
    int rows;           /* of its own */
    Index start;        /* its first own cell */
    char *messages;     /* room for those of one exchange */
} Block;

typedef struct Grid {
    int dimensions, sides;
    int n[3]; /* cells along each axis; n[2] is 1 in two dimensions */
    bool periodic[3], axisymmetric;
    double origin[3], size[3], spacing; /* in SI */
    /* Between two plates, the second axis is the host's z. These are then their distance, and the
     * host's y of the lower one; otherwise 0. */
    double gap, floor;

    Team *team; /* NULL if the block is the whole grid */
    Block block;
    Index stride[3];
    Span whole_row[REACHES];

    /* See nest.h. The pointers are NULL on a grid that is not nested. */
    int levels; /* from this one to the coarsest */
    struct Cover *cover, *leaves, *hidden;
    struct Grid *coarser;
    struct Border *border;
    struct Skin *skin;

    /* By column, ghosts included. */
    double *cell_metric;
    double *inverse_radius; /* zero when planar */
    double *handedness;     /* -1 in a ghost that is a mirror image, else 1 */

    Simd simd;
    int threads;
    const bool *serial; /* true while one thread is the faster; see thread_trial.h */
    double *by_row[2];  /* see rows.h */
    bool checks_ghosts; /* see field.h */
} Grid;

/* block.c. Sets the block's `parts`, with so many along y in three dimensions, or as suits it if
 * that is negative. Drops the team if it has too many ranks for the grid. */
lp_status lpi_cut_grid(Grid *grid, int ranks_per_layer, lp_error *error);
/* Completes a grid whose dimensions, counts, sides and threads are set, and with a team its cuts
 * and halo. */
lp_status lpi_lay_out_grid(Grid *grid, Pool *pool, lp_error *error);
/* With cells twice as wide. It shares `by_row` with the first, and has no metric. */
Grid lpi_coarser_grid(const Grid *grid);
/* The cells of the blocks that are `part` along an axis. */
Span lpi_span_of(const Grid *grid, int axis, int part);
double *lpi_new_row(Pool *pool, const Grid *grid);

#define FOR_AXES(axis, grid) for (int axis = 0; axis < ((grid)->dimensions > 2 ? 3 : 2); axis++)
#define FOR_SIDES(side, grid) for (int side = 0; side < MOST_SIDES && side < (grid)->sides; side++)

/* The cells, with so many more before and after them along each axis. */
static inline Box whole_box(const Grid *grid, int before, int after) {
    int deep = grid->dimensions > 2;
    return (Box){{-before, -before, -before * deep},
                 {grid->n[0] + after, grid->n[1] + after, grid->n[2] + after * deep}};
}
/* Within the grid. A box cannot go round a periodic seam, so one that reaches it takes the whole
 * axis. */
static inline Box grown_box(const Grid *grid, Box box, int before, int after) {
    FOR_AXES (axis, grid) {
        int low = box.low[axis] - before, high = box.high[axis] + after, n = grid->n[axis];
        bool wraps = grid->periodic[axis] && (low <= 0 || high >= n);
        box.low[axis] = wraps ? 0 : larger(low, 0);
        box.high[axis] = wraps ? n : smaller(high, n);
    }
    return box;
}

/* The offsets from `first` to `last` along each axis. */
static inline Box offsets_box(const Grid *grid, int first, int last) {
    int deep = grid->dimensions > 2;
    return (Box){{first, first, deep * first}, {last + 1, last + 1, deep * last + 1}};
}
static inline int layer_axis(const Grid *grid) { return grid->dimensions > 2 ? 2 : 1; }

/* The positions within `depth` of a span. The ghosts go with the cells beside them. */
static inline Interval interval_round(const Grid *grid, int axis, Span span, int depth) {
    int n = grid->n[axis], first = span.first - depth, end = span.end + depth;
    Interval all = {-ROW_MARGIN, n + ROW_MARGIN, {n + ROW_MARGIN, n + ROW_MARGIN}};
    if (!grid->periodic[axis] || (first >= 0 && end <= n))
        return (Interval){first > 0 || first == end ? first : all.first,
                          end < n || first == end ? end : all.end, all.gap};
    if (end - first < n)
        all.gap = first < 0 ? (Span){end, first + n} : (Span){end - n, first};
    return all;
}
static inline Span own_span(const Grid *grid, int axis) {
    return (Span){grid->block.own.low[axis], grid->block.own.high[axis]};
}
/* Whether a position is within `depth` of the block's own. */
static inline bool is_near(const Grid *grid, const int at[3], int depth) {
    return is_in_interval(interval_round(grid, 1, own_span(grid, 1), depth), at[1]) &&
           is_in_interval(interval_round(grid, 2, own_span(grid, 2), depth), at[2]);
}

/* A position's place in storage. One that is not stored gets a place at the edge of the halo. */
static inline int stored_place(const Grid *grid, int axis, int k) {
    const Interval *s = &grid->block.stored[axis];
    k = larger(smaller(k, s->end - 1), s->first);
    k = k < s->gap.first ? k : larger(k - (s->gap.end - s->gap.first), s->gap.first);
    return k - larger(s->first, 0);
}
static inline Index cell_in(const Grid *grid, const int at[3]) {
    return at[0] + stored_place(grid, 1, at[1]) * grid->stride[1] +
           stored_place(grid, 2, at[2]) * grid->stride[2];
}
/* An axis's part of that, for a position at or next to the block's own. */
static inline Index own_offset(const Grid *grid, int axis, int k) {
    return (k - grid->block.shift[axis]) * grid->stride[axis];
}
/* The cell of a position's row that lies in column 0. */
static inline Index origin_of(const Grid *grid, const int at[3]) {
    return cell_in(grid, at) - at[0];
}

/* From a cell to the one that lies a step away. */
static inline Index offset_by(const Grid *grid, const int step[3]) {
    return step[0] + step[1] * grid->stride[1] + step[2] * grid->stride[2];
}

/* Of a cell or a ghost. */
static inline int position_of(const Grid *grid, Index cell, int axis) {
    Index from_ghosts = cell + ROW_MARGIN + grid->stride[1] + grid->stride[2];
    if (axis == 0)
        return (int)(from_ghosts % grid->stride[1]) - ROW_MARGIN;
    const Interval *s = &grid->block.stored[axis];
    int k = (int)((axis == 1 ? from_ghosts % grid->stride[2] : from_ghosts) / grid->stride[axis]) -
            1 + larger(s->first, 0);
    return k < s->gap.first ? k : k + s->gap.end - s->gap.first;
}
static inline void locate(const Grid *grid, Index cell, int at[3]) {
    at[2] = 0;
    FOR_AXES (axis, grid)
        at[axis] = position_of(grid, cell, axis);
}
static inline bool is_own(const Grid *grid, Index cell) {
    if (!grid->team)
        return true;
    return is_near(grid, (int[]){0, position_of(grid, cell, 1), position_of(grid, cell, 2)}, 0);
}
/* These two are for cells inside the grid. The number counts all its cells in their order. */
static inline int column_of(const Grid *grid, Index cell) { return (int)(cell % grid->stride[1]); }
static inline int64_t number_of(const Grid *grid, Index cell) {
    int at[3];
    locate(grid, cell, at);
    return ((int64_t)at[2] * grid->n[1] + at[1]) * grid->n[0] + at[0];
}

/* The SI coordinate of a position that is given in cells from the first corner. */
static inline double coordinate(const Grid *grid, int axis, double cells) {
    return grid->origin[axis] + cells * grid->spacing;
}
/* Takes an axis or a side of the grid to the host's. */
static inline int host_axis(const Grid *grid, int axis) {
    return grid->gap > 0 && axis > 0 ? 3 - axis : axis;
}
static inline int host_side(const Grid *grid, int side) {
    return 2 * host_axis(grid, side / 2) + side % 2;
}
/* The same for a point; or, with no `height` in the gap, for a vector. */
static inline void to_host(const Grid *grid, double point[3], double height) {
    if (grid->gap > 0) {
        point[2] = point[1];
        point[1] = height;
    }
}
static inline double mid_height(const Grid *grid) { return grid->floor + 0.5 * grid->gap; }
/* The weight of a cell or face whose centre is `x` cells from the left: its radius, or 1. */
static inline double metric(const Grid *grid, double x) { return grid->axisymmetric ? x : 1; }
static inline double metric_of(const Grid *grid, Index cell) {
    return grid->axisymmetric ? column_of(grid, cell) + 0.5 : 1;
}
/* The SI volume of a cell whose metric is 1. */
static inline double unit_volume(const Grid *grid) {
    double depth = grid->axisymmetric     ? 2 * PI * grid->spacing
                   : grid->dimensions > 2 ? grid->spacing
                   : grid->gap > 0        ? grid->gap
                                          : 1;
    return square(grid->spacing) * depth;
}

/* The cell inside the domain that a ghost is the image of. */
static inline int image_of(const Grid *grid, int axis, int k) {
    int n = grid->n[axis];
    if (k >= 0 && k < n)
        return k;
    /* NOLINTNEXTLINE(clang-analyzer-core.DivideZero): every axis has cells */
    int period = grid->periodic[axis] ? n : 2 * n, within = (k % period + period) % period;
    return within < n ? within : period - 1 - within;
}
/* An axis's part of that cell's index. */
static inline Index image_offset(const Grid *grid, int axis, int k) {
    return stored_place(grid, axis, image_of(grid, axis, k)) * grid->stride[axis];
}
/* That which lies an offset away from a position. */
static inline Index image_near(const Grid *grid, const int at[3], const int offset[3]) {
    Index cell = image_of(grid, 0, at[0] + offset[0]) + image_offset(grid, 1, at[1] + offset[1]);
    return grid->dimensions > 2 ? cell + image_offset(grid, 2, at[2] + offset[2]) : cell;
}
static inline Index cell_or_image(const Grid *grid, const int at[3]) {
    return image_near(grid, at, (const int[3]){0});
}
/* Sets the ghosts at a row's two ends, as far as they are among some columns. What changes sign in
 * a mirror has the `sign` -1 there. */
static inline void fill_row_ends(const Grid *grid, double *row, Span columns, double sign) {
    int last = grid->n[0] - 1;
    if (columns.first < 0)
        row[-1] = sign * row[grid->periodic[0] ? last : 0];
    if (columns.end > last + 1)
        row[last + 1] = sign * row[grid->periodic[0] ? 0 : last];
}

static inline int normal_axis(int side) { return side / 2; }
static inline int outward_sign(int side) { return side % 2 ? 1 : -1; }
static inline Index outward_step(const Grid *grid, int side) {
    return outward_sign(side) * grid->stride[normal_axis(side)];
}
/* The two axes that are not this one, in their order. */
static inline int other_axis(int axis, int k) { return k == 0 ? axis == 0 : axis == 2 ? 1 : 2; }
/* The stored cells along a side are counted as they lie in memory. */
static inline int side_size(const Grid *grid, int side) {
    int axis = normal_axis(side);
    const int *count = grid->block.count;
    return is_in_interval(grid->block.stored[axis], side % 2 * (grid->n[axis] - 1))
               ? count[other_axis(axis, 0)] * count[other_axis(axis, 1)]
               : 0;
}
static inline Index side_cell(const Grid *grid, int side, int k) {
    int axis = normal_axis(side), first = other_axis(axis, 0), place[3];
    place[first] = k % grid->block.count[first];
    place[other_axis(axis, 1)] = k / grid->block.count[first];
    place[axis] = side % 2 * (grid->block.count[axis] - 1);
    return offset_by(grid, place);
}
/* Of the cell on a side that is in line with a position. */
static inline int number_on_side(const Grid *grid, int side, const int at[3]) {
    int first = other_axis(normal_axis(side), 0), second = other_axis(normal_axis(side), 1);
    return stored_place(grid, first, image_of(grid, first, at[first])) +
           stored_place(grid, second, image_of(grid, second, at[second])) *
               grid->block.count[first];
}
/* The next cell towards `side`, inside the domain. */
static inline Index neighbour_at(const Grid *grid, Index cell, const int at[3], int side) {
    int axis = normal_axis(side), next = at[axis] + outward_sign(side);
    return next >= 0 && next < grid->n[axis]
               ? cell + outward_step(grid, side)
               : cell + image_offset(grid, axis, next) - image_offset(grid, axis, at[axis]);
}
static inline Index neighbour_of(const Grid *grid, Index cell, int side) {
    int at = position_of(grid, cell, normal_axis(side));
    return neighbour_at(grid, cell, (const int[3]){at, at, at}, side);
}
/* The index and the weight of a cell's face towards `side`. */
static inline Index face_of(const Grid *grid, Index cell, int side) {
    return side % 2 ? cell + outward_step(grid, side) : cell;
}
static inline double face_metric(const Grid *grid, Index cell, int side) {
    return metric_of(grid, cell) +
           (grid->axisymmetric && side <= LP_RIGHT) * 0.5 * outward_sign(side);
}
