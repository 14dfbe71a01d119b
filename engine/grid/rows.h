/* The loop over rows, and the reduction of what it finds.
 *
 * Rows are shared among threads, and must be independent. A sum is taken along each row into
 * grid->by_row, and then exactly over the rows, so the number of threads or ranks cannot change a
 * bit. The loops are over this rank's own layers, and the reductions over all ranks. */
#pragma once

#include "base/sum.h"
#include "grid/halo.h"

static inline bool shares_work(const Grid *grid) { return grid->threads > 1 && !*grid->serial; }

/* NOLINTBEGIN(bugprone-macro-parentheses): the first argument is declared */
#define PRAGMA(text) _Pragma(#text)
#define FOR_ROWS(j, grid)                                                                          \
    PRAGMA(omp parallel for schedule(static) num_threads((grid)->threads) if (shares_work(grid)))  \
    for (int j = (grid)->own_rows.first; j < (grid)->own_rows.end; j++)

/* The items of a list, which must be independent. In two dimensions no list is worth sharing. */
#define FOR_EACH(k, count, grid)                                                                                                              \
    PRAGMA(omp parallel for schedule(static, (count) / 64 + 1) num_threads((grid)->threads) if ((grid)->dimensions > 2 && shares_work(grid))) \
    for (int k = 0; k < (count); k++)

/* Cells must be independent too: this loop is vectorised. */
#define FOR_CELLS_OF_ROW(c, grid, j)                                                               \
    PRAGMA(omp simd)                                                                               \
    for (Index c = row_start(grid, j); c < row_start(grid, j) + (grid)->n[0]; c++)

/* Every cell in order, on this thread; the others go on to a depth in the halo. */
#define FOR_CELLS(c, grid)                                                                         \
    for (int row_ = (grid)->own_rows.first; row_ < (grid)->own_rows.end; row_++)                   \
        for (Index c = row_start(grid, row_), end_ = c + (grid)->n[0]; c < end_; c++)
#define FOR_CELLS_NEAR(c, grid, depth)                                                             \
    for (int row_ = 0; row_ < window_round(grid, (grid)->own, depth).count * rows_a_layer(grid);   \
         row_++)                                                                                   \
        for (Index c = row_start(grid, row_near(grid, depth, row_)), end_ = c + (grid)->n[0];      \
             c < end_; c++)
#define FOR_HELD_CELLS(c, grid) FOR_CELLS_NEAR (c, grid, (grid)->halo)

/* Adds to `total` a term for every cell, which may use the cell c and its position `at`. */
#define SUM_CELLS(total, grid, term)                                                               \
    do {                                                                                           \
        FOR_ROWS (j, grid) {                                                                       \
            double sum_ = 0;                                                                       \
            Index c = row_start(grid, j);                                                          \
            for (int at[3] = {0, j % (grid)->n[1], j / (grid)->n[1]}; at[0] < (grid)->n[0];        \
                 at[0]++, c++)                                                                     \
                sum_ += (term);                                                                    \
            (grid)->by_row[0][j] = sum_;                                                           \
        }                                                                                          \
        (total) += lpi_sum_rows(grid, 0);                                                          \
    } while (0)
/* NOLINTEND(bugprone-macro-parentheses) */

/* Row k of those within a depth. */
static inline int row_near(const Grid *grid, int depth, int k) {
    int rows = rows_a_layer(grid);
    return layer_in(window_round(grid, grid->own, depth), k / rows) * rows + k % rows;
}

static inline bool is_block_within(const double *cells, double level) {
    double sum = 0;
#pragma omp simd reduction(+ : sum)
    for (int i = 0; i < ROW_MARGIN; i++)
        sum += fabs(cells[i]);
    return sum <= level;
}
/* From the first cell of a row whose value is larger in size than `level`, to the last. It runs
 * from the row's end to 0 if there are none. */
static inline Span columns_above(const Grid *grid, const double *row, double level) {
    Span span = {0, grid->n[0]};
    while (span.first + ROW_MARGIN <= span.end && is_block_within(row + span.first, level))
        span.first += ROW_MARGIN;
    while (span.first + ROW_MARGIN <= span.end &&
           is_block_within(row + span.end - ROW_MARGIN, level))
        span.end -= ROW_MARGIN;
    while (span.first < span.end && fabs(row[span.first]) <= level)
        span.first++;
    while (span.first < span.end && fabs(row[span.end - 1]) <= level)
        span.end--;
    return span.first < span.end ? span : (Span){grid->n[0], 0};
}
static inline Span hull_of(Span a, Span b) {
    return (Span){a.first < b.first ? a.first : b.first, a.end > b.end ? a.end : b.end};
}

/* FOR_ROWS, for a kernel from a table. It starts no team of one thread, whose cost would show. */
typedef void RowWork(const void *context, int j);
void lpi_for_rows(const Grid *grid, RowWork *work, const void *context);

/* Of grid->by_row[k]. */
double lpi_sum_rows(const Grid *grid, int k);
double lpi_max_of_rows(const Grid *grid, int k);

/* Of the cells' values, or of 1 if there are none, times the metric. */
double lpi_total(const Grid *grid, const double *cells);
/* Of |a - b|, or of |a| if there is no b. */
double lpi_largest(const Grid *grid, const double *a, const double *b);

static inline double value_in_cell(const Grid *grid, const double *cells, Index cell) {
    return lpi_value_from(grid->team, is_own(grid, cell), is_own(grid, cell) ? cells[cell] : 0);
}

/* Evaluates a function of the host at every cell's centre, at time zero, and shares the halo. */
lp_status lpi_sample_cells(const Grid *grid, const lp_value *source, const char *key, double *cells,
                           lp_error *error);
