#include "core/grid.h"

#include <stdint.h>
#include <string.h>
#include <sys/mman.h>

enum { FEWEST_CELLS_A_THREAD = 4000, HUGE_PAGE = 1 << 21 };

void lpi_for_rows(const Grid *grid, RowWork *work, const void *context) {
    if (shares_work(grid)) {
        FOR_ROWS (j, grid) {
            work(context, j);
        }
        return;
    }
    for (int j = 0; j < grid->ny; j++)
        work(context, j);
}

void lpi_resize_grid(Grid *grid, int nx, int ny) {
    grid->nx = nx;
    grid->ny = ny;
    grid->stride = (Index)((nx + 1) / ROW_MARGIN + 2) * ROW_MARGIN;
    grid->threads = (int)clamp((double)nx * ny / FEWEST_CELLS_A_THREAD, 1, grid->threads);
}

double *lpi_new_cells(Pool *pool, const Grid *grid) {
    size_t count = (size_t)grid->stride * (size_t)(grid->ny + 2) + ROW_MARGIN;
    double *cells = lpi_allocate(pool, count, sizeof *cells);
#ifdef MADV_HUGEPAGE
    /* Large pages spare the sweep a miss in the address cache at every few rows. */
    size_t before = -(uintptr_t)cells % HUGE_PAGE;
    if (cells && count * sizeof *cells >= before + HUGE_PAGE)
        madvise((char *)cells + before, (count * sizeof *cells - before) / HUGE_PAGE * HUGE_PAGE,
                MADV_HUGEPAGE);
#endif
    return cells ? cells + grid->stride + ROW_MARGIN : NULL;
}

double *lpi_new_row(Pool *pool, const Grid *grid) {
    double *row = lpi_allocate(pool, (size_t)grid->stride, sizeof *row);
    return row ? row + ROW_MARGIN : NULL;
}

void lpi_copy_cells(const Grid *grid, double *to, const double *from) {
    Index first = cell_at(grid, -1, -1), last = cell_at(grid, grid->nx, grid->ny);
    memcpy(to + first, from + first, (size_t)(last - first + 1) * sizeof *to);
}

void lpi_fill_ghosts(const Grid *grid, double *cells) {
    int nx = grid->nx, left = image_of(grid, 0, -1), right = image_of(grid, 0, nx);
    for (int j = 0; j < grid->ny; j++) {
        double *row = cells + cell_at(grid, 0, j);
        row[-1] = row[left];
        row[nx] = row[right];
    }
    for (int j = -1; j <= grid->ny; j += grid->ny + 1)
        memcpy(cells + cell_at(grid, -1, j), cells + cell_at(grid, -1, image_of(grid, 1, j)),
               (size_t)(nx + 2) * sizeof *cells);
}

void lpi_close_faces(const Grid *grid, double *const faces[2]) {
    for (int axis = 0; axis < 2; axis++) {
        Index across = cells_along(grid, axis) * step_along(grid, axis);
        for (int k = 0; k < cells_along(grid, 1 - axis); k++) {
            double *first = faces[axis] + k * step_along(grid, 1 - axis);
            first[across] = first[0] = grid->periodic[axis] ? first[0] : 0;
        }
    }
}

double lpi_largest(const Grid *grid, const double *a, const double *b) {
    double most = 0;
#pragma omp parallel for reduction(max : most) num_threads(grid->threads) if (shares_work(grid))
    for (int j = 0; j < grid->ny; j++) {
#pragma omp simd reduction(max : most)
        for (Index c = cell_at(grid, 0, j); c < cell_at(grid, grid->nx, j); c++)
            most = greater(most, fabs(b ? a[c] - b[c] : a[c]));
    }
    return most;
}

double lpi_sum_rows(const Grid *grid, const double *by_row) {
    double sum = 0;
    for (int j = 0; j < grid->ny; j++)
        sum += by_row[j];
    return sum;
}

double lpi_max_of_rows(const Grid *grid, const double *by_row) {
    double most = by_row[0];
    for (int j = 1; j < grid->ny; j++)
        most = greater(most, by_row[j]);
    return most;
}
