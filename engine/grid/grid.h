/* The layout of every array of cells, in two dimensions or three. A row is a line of cells along x.
 * Arrays are addressed from cell (0, 0, 0), and have one layer of ghost cells around them, at -1
 * and n. A face shares the index of the cell after it. A row has room for a second ghost at each
 * end. */
#pragma once

#include "base/simd.h"

enum {
    SIDES = 4, /* of a domain in two dimensions, numbered as lp_side is */
    MAX_CELLS_A_SIDE = 16384,
    ROW_MARGIN = 8, /* the widest vector, which must fit before a row and over its last ghost */
};

typedef ptrdiff_t Index;

typedef struct Grid {
    int dimensions;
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

static inline Index cell_at(const Grid *grid, int i, int j) { return j * grid->stride[1] + i; }
static inline int position_of(const Grid *grid, Index cell, int axis) {
    Index within = axis < 2 && axis + 1 < grid->dimensions ? cell % grid->stride[axis + 1] : cell;
    return (int)(axis > 0 ? within / grid->stride[axis] : within);
}
static inline int column_of(const Grid *grid, Index cell) { return (int)(cell % grid->stride[1]); }
static inline int row_of(const Grid *grid, Index cell) { return position_of(grid, cell, 1); }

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
    if (grid->periodic[axis])
        return k < 0 ? k + n : k - n;
    return k < 0 ? -1 - k : 2 * n - 1 - k;
}
static inline Index cell_or_image(const Grid *grid, int i, int j) {
    return cell_at(grid, image_of(grid, 0, i), image_of(grid, 1, j));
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
/* The cells along a side are counted as they lie in memory. */
static inline int side_size(const Grid *grid, int side) {
    return grid->n[normal_axis(side) == 0] * grid->n[normal_axis(side) == 2 ? 1 : 2];
}
static inline Index side_cell(const Grid *grid, int side, int k) {
    int axis = normal_axis(side), first = axis == 0, second = axis == 2 ? 1 : 2;
    Index along = grid->dimensions < 3 ? k * grid->stride[first]
                                       : k % grid->n[first] * grid->stride[first] +
                                             k / grid->n[first] * grid->stride[second];
    return along + side % 2 * (grid->n[axis] - 1) * grid->stride[axis];
}
/* The next cell towards `side`, inside the domain. */
static inline Index neighbour_of(const Grid *grid, Index cell, int side) {
    int axis = normal_axis(side), at = position_of(grid, cell, axis);
    return cell + (image_of(grid, axis, at + outward_sign(side)) - at) * grid->stride[axis];
}
/* The index and the weight of a cell's face towards `side`. */
static inline Index face_of(const Grid *grid, Index cell, int side) {
    return side % 2 ? cell + outward_step(grid, side) : cell;
}
static inline double face_metric(const Grid *grid, Index cell, int side) {
    return metric(grid, column_of(grid, cell) + (side == LP_LEFT ? 0 : side == LP_RIGHT ? 1 : 0.5));
}
