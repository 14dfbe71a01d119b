#include "grid/rows.h"

#include <stdint.h>
#include <string.h>
#include <sys/mman.h>

/* With fewer cells, a thread's share takes no longer than waking it does. */
enum { FEWEST_CELLS_A_THREAD = 4000, HUGE_PAGE = 1 << 21 };

static void set_strides(Grid *grid) {
    grid->sides = 2 * grid->dimensions;
    grid->stride[0] = 1;
    grid->stride[1] = (Index)((grid->n[0] + 1) / ROW_MARGIN + 2) * ROW_MARGIN;
    grid->stride[2] = grid->stride[1] * (grid->n[1] + 2);
    grid->threads =
        (int)clamp((double)grid->n[0] * row_count(grid) / FEWEST_CELLS_A_THREAD, 1, grid->threads);
}

lp_status lpi_lay_out_grid(Grid *grid, Pool *pool, lp_error *error) {
    set_strides(grid);
    grid->spacing = grid->size[0] / grid->n[0];
    grid->cell_metric = lpi_new_row(pool, grid);
    grid->inverse_radius = lpi_new_row(pool, grid);
    grid->handedness = lpi_new_row(pool, grid);
    for (int k = 0; k < COUNT(grid->by_row); k++)
        grid->by_row[k] = NEW(pool, row_count(grid), double);
    TRY(lpi_pool_status(pool, error));
    for (int i = -1; i <= grid->n[0]; i++) {
        int image = image_of(grid, 0, i);
        grid->cell_metric[i] = metric(grid, image + 0.5);
        grid->handedness[i] = image == i || grid->periodic[0] ? 1 : -1;
        grid->inverse_radius[i] = grid->axisymmetric ? grid->handedness[i] / (image + 0.5) : 0;
    }
    return lpi_choose_simd(&grid->simd, error);
}

Grid lpi_coarser_grid(const Grid *grid) {
    Grid coarse = *grid;
    for (int axis = 0; axis < grid->dimensions; axis++)
        coarse.n[axis] = (grid->n[axis] + 1) / 2;
    coarse.cell_metric = coarse.inverse_radius = coarse.handedness = NULL;
    set_strides(&coarse);
    return coarse;
}

/* The number of places in an array, and of those before its first cell. */
static size_t length_of(const Grid *grid) {
    return (size_t)(grid->stride[2] * (grid->dimensions > 2 ? grid->n[2] + 2 : 1) + ROW_MARGIN);
}
static Index lead_of(const Grid *grid) {
    return (grid->dimensions > 2 ? grid->stride[2] : 0) + grid->stride[1] + ROW_MARGIN;
}

double *lpi_new_cells(Pool *pool, const Grid *grid) {
    double *cells = NEW(pool, length_of(grid), double);
#ifdef MADV_HUGEPAGE
    /* Large pages spare the sweep a miss in the address cache at every few rows. */
    size_t before = -(uintptr_t)cells % HUGE_PAGE, bytes = length_of(grid) * sizeof *cells;
    if (cells && bytes >= before + HUGE_PAGE)
        madvise((char *)cells + before, (bytes - before) / HUGE_PAGE * HUGE_PAGE, MADV_HUGEPAGE);
#endif
    return cells ? cells + lead_of(grid) : NULL;
}

double *lpi_new_row(Pool *pool, const Grid *grid) {
    double *row = NEW(pool, grid->stride[1], double);
    return row ? row + ROW_MARGIN : NULL;
}

void lpi_copy_cells(const Grid *grid, double *to, const double *from) {
    memcpy(to - lead_of(grid), from - lead_of(grid), length_of(grid) * sizeof *to);
}

void lpi_clear_cells(const Grid *grid, double *cells) {
    memset(cells - lead_of(grid), 0, length_of(grid) * sizeof *cells);
}

/* One axis after another, each with the ghosts of those before, which fills edges and corners. */
void lpi_exchange_halo(const Grid *grid, double *cells) {
    for (int row = 0; row < row_count(grid); row++)
        exchange_row_ends(grid, cells + row_start(grid, row), 1);
    for (int axis = 1; axis < grid->dimensions; axis++) {
        Index step = grid->stride[axis], length = axis == 1 ? grid->n[0] + 2 : step;
        for (int plane = 0; plane < (axis == 1 ? grid->n[2] : 1); plane++) {
            double *first = cells + plane * grid->stride[2] - 1 - (axis - 1) * grid->stride[1];
            for (int k = -1; k <= grid->n[axis]; k += grid->n[axis] + 1)
                memcpy(first + k * step, first + image_of(grid, axis, k) * step,
                       (size_t)length * sizeof *cells);
        }
    }
}

void lpi_close_faces(const Grid *grid, double *faces, int axis) {
    Box side = whole_box(grid, 0, 0);
    side.high[axis] = 1;
    FOR_BOX (at, side) {
        double *first = faces + cell_in(grid, at);
        first[grid->n[axis] * grid->stride[axis]] = first[0] = grid->periodic[axis] ? first[0] : 0;
    }
}
