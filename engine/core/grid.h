/* The layout of every array of cells: row by row, inside one layer of ghost cells. Arrays are
 * addressed from cell (0, 0), so ghosts have index -1, nx or ny. A face shares the index of the
 * cell east or north of it. The phase has a second ghost at each end of a row. */
#pragma once

#include "core/base.h"
#include "core/pace.h"

enum {
    SIDES = 4,
    MAX_CELLS_A_SIDE = 16384,
    ROW_MARGIN = 8, /* the widest vector, which must fit before a row and over its last ghost */
};

typedef ptrdiff_t Index;

typedef struct Grid {
    int nx, ny;
    Index stride;
    bool periodic[2];
    bool axisymmetric;
    int threads;
    const Pace *pace;
} Grid;

static inline bool shares_work(const Grid *grid) {
    return grid->threads > 1 && !grid->pace->crowded;
}

/* Rows must be independent, so that the result does not depend on the number of threads. */
#define PRAGMA(text) _Pragma(#text)
#define FOR_ROWS(j, grid)                                                                          \
    PRAGMA(omp parallel for schedule(static) num_threads((grid)->threads) if (shares_work(grid)))  \
    for (int j = 0; j < (grid)->ny; j++) /* NOLINT(bugprone-macro-parentheses) */

/* Cells must be independent too: the loop is vectorised. */
#define FOR_CELLS_OF_ROW(c, grid, j)                                                               \
    PRAGMA(omp simd)                                                                               \
    for (Index c = cell_at(grid, 0, j); c < cell_at(grid, (grid)->nx, j); c++) /* NOLINT */

static inline Index cell_at(const Grid *grid, int i, int j) { return j * grid->stride + i; }
static inline int column_of(const Grid *grid, Index cell) { return (int)(cell % grid->stride); }
static inline int row_of(const Grid *grid, Index cell) { return (int)(cell / grid->stride); }
static inline int cells_along(const Grid *grid, int axis) { return axis ? grid->ny : grid->nx; }
static inline Index step_along(const Grid *grid, int axis) { return axis ? grid->stride : 1; }

/* The weight of a cell or face whose centre is `x` cells from the left: its radius, or 1. */
static inline double metric(const Grid *grid, double x) { return grid->axisymmetric ? x : 1; }

/* The cell inside the domain that a ghost is the periodic or mirror image of. */
static inline int image_of(const Grid *grid, int axis, int k) {
    int n = cells_along(grid, axis);
    if (k >= 0 && k < n)
        return k;
    if (grid->periodic[axis])
        return k < 0 ? k + n : k - n;
    return k < 0 ? -1 - k : 2 * n - 1 - k;
}

static inline Index cell_or_image(const Grid *grid, int i, int j) {
    return cell_at(grid, image_of(grid, 0, i), image_of(grid, 1, j));
}

/* Sides are numbered as lp_side is. */
static inline int normal_axis(int side) { return side / 2; }
static inline int side_length(const Grid *grid, int side) {
    return cells_along(grid, 1 - normal_axis(side));
}
static inline Index outward_step(const Grid *grid, int side) {
    return (side % 2 ? 1 : -1) * step_along(grid, normal_axis(side));
}
static inline Index side_cell(const Grid *grid, int side, int k) {
    int edge = side % 2 ? cells_along(grid, normal_axis(side)) - 1 : 0;
    return normal_axis(side) ? cell_at(grid, k, edge) : cell_at(grid, edge, k);
}
/* The next cell towards `side`, inside the domain. */
static inline Index neighbour_of(const Grid *grid, Index cell, int side) {
    int at[2] = {column_of(grid, cell), row_of(grid, cell)}, axis = normal_axis(side);
    at[axis] = image_of(grid, axis, at[axis] + (side % 2 ? 1 : -1));
    return cell_at(grid, at[0], at[1]);
}
/* The index and the weight of a cell's face towards `side`. */
static inline Index face_of(const Grid *grid, Index cell, int side) {
    return side % 2 ? cell + outward_step(grid, side) : cell;
}
static inline double face_metric(const Grid *grid, Index cell, int side) {
    return metric(grid, column_of(grid, cell) + (side == LP_LEFT ? 0 : side == LP_RIGHT ? 1 : 0.5));
}

/* div(k grad x), summed over a cell's faces. */
static inline double divergence_of_gradient(const Grid *grid, double *const k[2], const double *x,
                                            Index c) {
    Index up = grid->stride;
    return (k[0][c] * (x[c - 1] - x[c]) + k[0][c + 1] * (x[c + 1] - x[c])) +
           (k[1][c] * (x[c - up] - x[c]) + k[1][c + up] * (x[c + up] - x[c]));
}

/* As FOR_ROWS, for loops so short that starting a team of one thread would show. */
typedef void RowWork(const void *context, int j);
void lpi_for_rows(const Grid *grid, RowWork *work, const void *context);

/* Sets the size, and drops threads that it could not keep busy. */
void lpi_resize_grid(Grid *grid, int nx, int ny);
double *lpi_new_cells(Pool *pool, const Grid *grid);
double *lpi_new_row(Pool *pool, const Grid *grid);
void lpi_copy_cells(const Grid *grid, double *to, const double *from);
/* Sets each ghost to its image. */
void lpi_fill_ghosts(const Grid *grid, double *cells);
/* Zeroes values on the faces of the sides; a periodic side's last face copies its first. */
void lpi_close_faces(const Grid *grid, double *const faces[2]);
/* Of |a - b|, or of |a| if there is no b. */
double lpi_largest(const Grid *grid, const double *a, const double *b);
double lpi_sum_rows(const Grid *grid, const double *by_row);
double lpi_max_of_rows(const Grid *grid, const double *by_row);
