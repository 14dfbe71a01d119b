/* The layout of every array of cells, in two dimensions or three. A row is a line of cells along x.
 * Arrays are addressed from cell (0, 0, 0), and have one layer of ghost cells around them, at -1
 * and n. A face shares the index of the cell after it. A row has room for a second ghost at each
 * end. */
#pragma once

#include "base/simd.h"

enum {
    MOST_SIDES = 6, /* numbered as lp_side is */
    MAX_CELLS_A_SIDE = 16384,
    ROW_MARGIN = 8, /* the widest vector, which must fit before a row and over its last ghost */
};

typedef ptrdiff_t Index;

typedef struct Grid {
    int dimensions, sides;
    int n[3];      /* cells along each axis; n[2] is 1 in two dimensions */
    int offset[3]; /* of the first cell in the whole domain */
    Index stride[3];
    bool periodic[3], axisymmetric;
    double origin[3], size[3], spacing; /* in SI */

    /* By column, ghosts included. */
    double *cell_metric;
    double *inverse_radius; /* zero when planar */
    double *handedness;     /* -1 in a ghost that is a mirror image, else 1 */

    Simd simd;
    int threads;
    const bool *serial; /* true while one thread is the faster; see pace.h */
    double *by_row[2];  /* see rows.h */
} Grid;

/* Completes a grid whose dimensions, counts, sides and threads are set. */
lp_status lpi_lay_out_grid(Grid *grid, Pool *pool, lp_error *error);
/* With cells twice as wide. It shares `by_row` with the first, and has no metric. */
Grid lpi_coarser_grid(const Grid *grid);
double *lpi_new_cells(Pool *pool, const Grid *grid);
double *lpi_new_row(Pool *pool, const Grid *grid);
/* With their ghosts. */
void lpi_copy_cells(const Grid *grid, double *to, const double *from);
void lpi_clear_cells(const Grid *grid, double *cells);

/* Sets each ghost to the cell that it is the periodic or mirror image of. */
void lpi_exchange_halo(const Grid *grid, double *cells);
/* Zeroes values on the faces of an axis's two sides. If it is periodic, the last face copies the
 * first. */
void lpi_close_faces(const Grid *grid, double *faces, int axis);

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
    return grid->origin[axis] + (grid->offset[axis] + cells) * grid->spacing;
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
/* The cells along a side are counted as they lie in memory. */
static inline int side_size(const Grid *grid, int side) {
    return grid->n[other_axis(normal_axis(side), 0)] * grid->n[other_axis(normal_axis(side), 1)];
}
static inline Index side_cell(const Grid *grid, int side, int k) {
    int axis = normal_axis(side), first = other_axis(axis, 0), second = other_axis(axis, 1);
    Index along = grid->dimensions < 3 ? k * grid->stride[first]
                                       : k % grid->n[first] * grid->stride[first] +
                                             k / grid->n[first] * grid->stride[second];
    return along + side % 2 * (grid->n[axis] - 1) * grid->stride[axis];
}
/* Of the cell on a side that is in line with a position. */
static inline int number_on_side(const Grid *grid, int side, const int at[3]) {
    int first = other_axis(normal_axis(side), 0), second = other_axis(normal_axis(side), 1);
    return image_of(grid, first, at[first]) + grid->n[first] * image_of(grid, second, at[second]);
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
