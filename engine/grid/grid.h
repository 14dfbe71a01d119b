/* The layout of every array of cells, in two dimensions or three. A row is a line of cells along x.
 * Arrays are addressed from cell (0, 0, 0), and have one layer of ghost cells around them, at -1
 * and n. A face shares the index of the cell after it. A row has room for a second ghost at each
 * end.
 *
 * The ranks of a team split the layers: the rows in two dimensions, and the planes in three. Every
 * rank addresses the whole grid, but touches only its own layers and a halo round them, so the rest
 * takes no memory. A list of faces or cells covers those held layers, in the order of the whole. */
#pragma once

#include "base/simd.h"
#include "base/team.h"

enum {
    MOST_SIDES = 6, /* numbered as lp_side is */
    MAX_CELLS_A_SIDE = 16384,
    ROW_MARGIN = 8, /* the widest vector, which must fit before a row and over its last ghost */
};

typedef ptrdiff_t Index;

typedef struct Span {
    int first, end;
} Span;

/* Layers in rising order. Those that go round a periodic seam skip `gap` layers from `hole`. */
typedef struct Window {
    int first, count, hole, gap;
} Window;

typedef struct Grid {
    int dimensions, sides;
    int n[3]; /* cells along each axis; n[2] is 1 in two dimensions */

    Index stride[3];
    bool periodic[3], axisymmetric;
    double origin[3], size[3], spacing; /* in SI */

    /* By column, ghosts included. */
    double *cell_metric;
    double *inverse_radius; /* zero when planar */
    double *handedness;     /* -1 in a ghost that is a mirror image, else 1 */

    Team *team;                  /* NULL if this rank has the whole grid */
    int finest_layers, halvings; /* from which the ranks' layers follow, on a coarser grid too */
    int halo;                    /* in layers: the furthest that any cell's work reaches */
    Span own, own_rows;
    Index own_cells[2]; /* the first, and the end; ghosts included */
    Window held;

    Simd simd;
    int threads;
    const bool *serial; /* true while one thread is the faster; see pace.h */
    double *by_row[2];  /* see rows.h */
} Grid;

/* Completes a grid whose dimensions, counts, sides, team, halo and threads are set. */
lp_status lpi_lay_out_grid(Grid *grid, Pool *pool, lp_error *error);
/* With cells twice as wide. It shares `by_row` with the first, and has no metric. */
Grid lpi_coarser_grid(const Grid *grid);
double *lpi_new_cells(Pool *pool, const Grid *grid);
/* Of something smaller than a double, for the cells alone and not their ghosts. */
void *lpi_new_marks(Pool *pool, const Grid *grid, size_t size);
double *lpi_new_row(Pool *pool, const Grid *grid);
/* The layers of a rank. */
Span lpi_layers_of(const Grid *grid, int rank);
/* Of this rank's layers and the next two, with their ghosts. */
void lpi_copy_cells(const Grid *grid, double *to, const double *from);
void lpi_clear_cells(const Grid *grid, double *cells);

/* NOLINTBEGIN(bugprone-macro-parentheses): the first argument is declared */
#define FOR_AXES(axis, grid) for (int axis = 0; axis < ((grid)->dimensions > 2 ? 3 : 2); axis++)
#define FOR_SIDES(side, grid) for (int side = 0; side < MOST_SIDES && side < (grid)->sides; side++)
/* Every position from `low` up to but not including `high`, as they lie in memory. */
#define FOR_BOX(at, box)                                                                           \
    for (int at[3] = {(box).low[0], (box).low[1], (box).low[2]}; at[2] < (box).high[2];            \
         step_in_box(at, &(box)))
/* NOLINTEND(bugprone-macro-parentheses) */

typedef struct Box {
    int low[3], high[3];
} Box;

static inline void step_in_box(int at[3], const Box *box) {
    for (int axis = 0; ++at[axis] >= box->high[axis] && axis < 2; axis++)
        at[axis] = box->low[axis];
}
static inline bool is_in_box(const Box *box, const int at[3]) {
    bool inside = true;
    for (int axis = 0; axis < 3; axis++)
        inside &= at[axis] >= box->low[axis] && at[axis] < box->high[axis];
    return inside;
}
static inline Box common_part(Box box, const Box *other) {
    bool empty = false;
    for (int axis = 0; axis < 3; axis++) {
        box.low[axis] = (int)greater(box.low[axis], other->low[axis]);
        box.high[axis] = (int)lesser(box.high[axis], other->high[axis]);
        empty |= box.low[axis] >= box.high[axis];
    }
    box.high[2] = empty ? box.low[2] : box.high[2];
    return box;
}
/* The cells, with so many more before and after them along each axis. */
static inline Box whole_box(const Grid *grid, int before, int after) {
    Box box = {{0, 0, 0}, {1, 1, 1}};
    FOR_AXES (axis, grid) {
        box.low[axis] = -before;
        box.high[axis] = grid->n[axis] + after;
    }
    return box;
}
/* The offsets from `first` to `last` along each axis. */
static inline Box offsets_box(const Grid *grid, int first, int last) {
    int deep = grid->dimensions > 2;
    return (Box){{first, first, deep * first}, {last + 1, last + 1, deep * last + 1}};
}

static inline int layer_axis(const Grid *grid) { return grid->dimensions > 2 ? 2 : 1; }
/* The number of places before a layer's first cell, ghosts included. */
static inline Index layer_lead(const Grid *grid) {
    return ROW_MARGIN + (grid->dimensions > 2 ? grid->stride[1] : 0);
}
/* Where a layer begins in an array. The ghost layers go with the first and the last. */
static inline Index layer_bound(const Grid *grid, int k) {
    int last = layer_axis(grid);
    return (k <= 0               ? -1
            : k >= grid->n[last] ? grid->n[last] + 1
                                 : k) *
               grid->stride[last] -
           layer_lead(grid);
}
static inline int rows_a_layer(const Grid *grid) { return grid->dimensions > 2 ? grid->n[1] : 1; }

/* The layers within `depth` of some. */
static inline Window window_round(const Grid *grid, Span span, int depth) {
    int n = grid->n[layer_axis(grid)], first = span.first - depth, end = span.end + depth;
    if (grid->periodic[layer_axis(grid)] && end - first < n && (first < 0 || end > n))
        return (Window){0, end - first, first < 0 ? end : end - n, n - (end - first)};
    if (grid->periodic[layer_axis(grid)] && end - first >= n)
        return (Window){0, n, n, 0};
    first = first < 0 ? 0 : first;
    end = end > n ? n : end;
    return (Window){first, end - first, end, 0};
}
static inline int layer_in(Window window, int k) {
    return window.first + k + (window.first + k >= window.hole ? window.gap : 0);
}
/* The other way round; for a layer that it lacks, that of one that it has. */
static inline int place_in(Window window, int layer) {
    return (int)clamp(layer - window.first - (layer >= window.hole ? window.gap : 0), 0,
                      window.count - 1);
}
static inline bool holds(Window window, int layer) {
    return window.count > 0 && layer_in(window, place_in(window, layer)) == layer;
}
/* Whether a layer is within `depth` of this rank's. A ghost layer counts as the one beside it. */
static inline bool is_near(const Grid *grid, int layer, int depth) {
    return !grid->team || holds(window_round(grid, grid->own, depth),
                                (int)clamp(layer, 0, grid->n[layer_axis(grid)] - 1));
}
static inline bool is_own(const Grid *grid, Index cell) {
    return cell >= grid->own_cells[0] && cell < grid->own_cells[1];
}
/* The part of a box that lies in some layers. */
static inline Box box_within(const Grid *grid, Box box, Span layers) {
    Box slab = box;
    slab.low[layer_axis(grid)] = layers.first;
    slab.high[layer_axis(grid)] = layers.end;
    return common_part(box, &slab);
}
static inline Box own_box(const Grid *grid) {
    return box_within(grid, whole_box(grid, 0, 0), grid->own);
}
/* The part in one layer, if this rank holds that. */
static inline Box held_layer(const Grid *grid, Box box, int k) {
    return box_within(grid, box, (Span){k, k + is_near(grid, k, grid->halo)});
}

/* Rows are counted along y, and then along z. */
static inline int row_count(const Grid *grid) { return grid->n[1] * grid->n[2]; }
static inline Index row_start(const Grid *grid, int row) {
    return (grid->dimensions > 2 ? row + 2 * (row / grid->n[1]) : row) * grid->stride[1];
}
static inline Index cell_at(const Grid *grid, int i, int row) { return row_start(grid, row) + i; }
static inline Index cell_in(const Grid *grid, const int at[3]) {
    return at[0] + at[1] * grid->stride[1] + at[2] * grid->stride[2];
}

/* These four are for cells inside the domain. */
static inline int position_of(const Grid *grid, Index cell, int axis) {
    Index within = axis < 2 && axis + 1 < grid->dimensions ? cell % grid->stride[axis + 1] : cell;
    return (int)(axis > 0 ? within / grid->stride[axis] : within);
}
static inline void locate(const Grid *grid, Index cell, int at[3]) {
    at[2] = 0;
    FOR_AXES (axis, grid)
        at[axis] = position_of(grid, cell, axis);
}
static inline int column_of(const Grid *grid, Index cell) { return (int)(cell % grid->stride[1]); }
static inline int row_of(const Grid *grid, Index cell) {
    return position_of(grid, cell, 1) +
           (grid->dimensions > 2 ? grid->n[1] * position_of(grid, cell, 2) : 0);
}

/* The SI coordinate of a position that is given in cells from the first corner. */
static inline double coordinate(const Grid *grid, int axis, double cells) {
    return grid->origin[axis] + cells * grid->spacing;
}
/* The weight of a cell or face whose centre is `x` cells from the left: its radius, or 1. */
static inline double metric(const Grid *grid, double x) { return grid->axisymmetric ? x : 1; }
/* The SI volume of a cell whose metric is 1. */
static inline double unit_volume(const Grid *grid) {
    double depth = grid->axisymmetric     ? 2 * PI * grid->spacing
                   : grid->dimensions > 2 ? grid->spacing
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
/* That which lies an offset away from a position. */
static inline Index image_near(const Grid *grid, const int at[3], const int offset[3]) {
    Index cell = 0;
    FOR_AXES (axis, grid)
        cell += image_of(grid, axis, at[axis] + offset[axis]) * grid->stride[axis];
    return cell;
}
static inline Index cell_or_image(const Grid *grid, const int at[3]) {
    return image_near(grid, at, (const int[3]){0});
}
/* The halo exchange at a row's two ends. What changes sign in a mirror has the `sign` -1 there. */
static inline void exchange_row_ends(const Grid *grid, double *row, double sign) {
    row[-1] = sign * row[image_of(grid, 0, -1)];
    row[grid->n[0]] = sign * row[image_of(grid, 0, grid->n[0])];
}

static inline int normal_axis(int side) { return side / 2; }
static inline int outward_sign(int side) { return side % 2 ? 1 : -1; }
static inline Index outward_step(const Grid *grid, int side) {
    return outward_sign(side) * grid->stride[normal_axis(side)];
}
/* The two axes that are not this one, in their order. */
static inline int other_axis(int axis, int k) { return k == 0 ? axis == 0 : axis == 2 ? 1 : 2; }
/* The held cells along a side are counted as they lie in memory. */
static inline int held_along(const Grid *grid, int axis) {
    return axis == layer_axis(grid) ? grid->held.count : grid->n[axis];
}
static inline int side_size(const Grid *grid, int side) {
    int axis = normal_axis(side);
    if (axis == layer_axis(grid) && !holds(grid->held, side % 2 * (grid->n[axis] - 1)))
        return 0;
    return held_along(grid, other_axis(axis, 0)) * held_along(grid, other_axis(axis, 1));
}
static inline Index side_cell(const Grid *grid, int side, int k) {
    int axis = normal_axis(side), first = other_axis(axis, 0), last = layer_axis(grid), at[3];
    at[first] = grid->dimensions < 3 ? k : k % grid->n[first];
    at[other_axis(axis, 1)] = grid->dimensions < 3 ? 0 : k / grid->n[first];
    at[axis] = side % 2 * (grid->n[axis] - 1);
    at[last] = axis == last ? at[last] : layer_in(grid->held, at[last]);
    return cell_in(grid, at);
}
/* Of the cell on a side that is in line with a position. */
static inline int number_on_side(const Grid *grid, int side, const int at[3]) {
    int number = 0;
    for (int k = 1; k >= 0; k--) {
        int axis = other_axis(normal_axis(side), k), image = image_of(grid, axis, at[axis]);
        number = number * grid->n[axis] +
                 (axis == layer_axis(grid) ? place_in(grid->held, image) : image);
    }
    return number;
}
/* The next cell towards `side`, inside the domain. */
static inline Index neighbour_at(const Grid *grid, Index cell, const int at[3], int side) {
    int axis = normal_axis(side);
    return cell +
           (image_of(grid, axis, at[axis] + outward_sign(side)) - at[axis]) * grid->stride[axis];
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
    return !grid->axisymmetric ? 1
                               : column_of(grid, cell) + (side == LP_LEFT    ? 0
                                                          : side == LP_RIGHT ? 1
                                                                             : 0.5);
}
