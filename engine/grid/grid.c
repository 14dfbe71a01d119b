#include "grid/halo.h"

#include <stdint.h>
#include <string.h>
#include <sys/mman.h>

/* With fewer cells, a thread's share takes no longer than waking it does. */
enum { FEWEST_CELLS_A_THREAD = 4000, HUGE_PAGE = 1 << 21 };

static void set_layout(Grid *grid) {
    grid->sides = 2 * grid->dimensions;
    grid->stride[0] = 1;
    grid->stride[1] = (Index)((grid->n[0] + 1) / ROW_MARGIN + 2) * ROW_MARGIN;
    grid->stride[2] = grid->stride[1] * (grid->n[1] + 2);
    grid->own = lpi_layers_of(grid, rank_in(grid->team));
    grid->own_rows =
        (Span){grid->own.first * rows_a_layer(grid), grid->own.end * rows_a_layer(grid)};
    grid->own_cells[0] = layer_bound(grid, grid->own.first);
    grid->own_cells[1] = layer_bound(grid, grid->own.end);
    grid->held = window_round(grid, grid->own, grid->halo);
    double cells = (double)grid->n[0] * (grid->own_rows.end - grid->own_rows.first);
    grid->threads = (int)clamp(cells / FEWEST_CELLS_A_THREAD, 1, grid->threads);
}

/* A coarse layer goes with the first of the fine ones in it. */
Span lpi_layers_of(const Grid *grid, int rank) {
    int64_t n = grid->finest_layers, size = size_of(grid->team), merged = 1 << grid->halvings;
    return (Span){(int)((n * rank / size + merged - 1) / merged),
                  (int)((n * (rank + 1) / size + merged - 1) / merged)};
}

lp_status lpi_lay_out_grid(Grid *grid, Pool *pool, lp_error *error) {
    grid->finest_layers = grid->n[layer_axis(grid)];
    set_layout(grid);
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
    coarse.halvings++;
    set_layout(&coarse);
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
    double *cells = grid->team ? lpi_reserve(pool, length_of(grid) * sizeof *cells)
                               : NEW(pool, length_of(grid), double);
    if (!cells)
        return NULL;
    cells += lead_of(grid);
#ifdef MADV_HUGEPAGE
    /* Large pages spare the sweep a miss in the address cache at every few rows. */
    char *own = (char *)(cells + grid->own_cells[0]);
    size_t before = -(uintptr_t)own % HUGE_PAGE,
           bytes = (size_t)(grid->own_cells[1] - grid->own_cells[0]) * sizeof *cells;

    if (bytes >= before + HUGE_PAGE)
        madvise(own + before, (bytes - before) / HUGE_PAGE * HUGE_PAGE, MADV_HUGEPAGE);
#endif
    return cells;
}

void *lpi_new_marks(Pool *pool, const Grid *grid, size_t size) {
    size_t count = (size_t)row_start(grid, row_count(grid));
    return grid->team ? lpi_reserve(pool, count * size) : lpi_allocate(pool, count, size);
}

double *lpi_new_row(Pool *pool, const Grid *grid) {
    double *row = NEW(pool, grid->stride[1], double);
    return row ? row + ROW_MARGIN : NULL;
}

void lpi_copy_cells(const Grid *grid, double *to, const double *from) {
    for (int k = 0; k < 2; k++) {
        Places part = places_of(grid, piece_of(window_round(grid, grid->own, 2), k));
        memcpy(to + part.first, from + part.first, (size_t)(part.end - part.first) * sizeof *to);
    }
}

void lpi_clear_cells(const Grid *grid, double *cells) {
    for (int k = 0; k < 2; k++) {
        Places part = places_of(grid, piece_of(window_round(grid, grid->own, 2), k));
        memset(cells + part.first, 0, (size_t)(part.end - part.first) * sizeof *cells);
    }
}
