/* The loop over rows, and the reduction of what it finds.
 *
 * Rows are shared among threads, and must be independent. A sum is taken along each row into
 * grid->by_row, and then exactly over the rows, so the number of threads or ranks cannot change a
 * bit. The loops are over the block's own rows, and the reductions over the whole grid. */
#pragma once

#include "grid/reduce.h"

/* The rows of a box, but for those in the gaps of an Interval along y or z. */
typedef struct RowRange {
    Box bounds;
    Interval along[3];
} RowRange;

/* Those of a box that lie within `depth` of another. */
static inline RowRange rows_round(const Grid *grid, Box own, Box box, int depth) {
    RowRange range = {.bounds = box};
    for (int axis = 1; axis < 3; axis++) {
        Interval *part = &range.along[axis];
        *part = interval_round(grid, axis, (Span){own.low[axis], own.high[axis]}, depth);
        int first = larger(part->first, box.low[axis]);
        range.bounds.low[axis] = part->first =
            first >= part->gap.first ? larger(first, part->gap.end) : first;
        range.bounds.high[axis] = part->end =
            larger(smaller(part->end, box.high[axis]), part->first);
    }
    return range;
}
static inline bool is_in_range(const RowRange *range, const int at[3]) {
    return is_in_interval(range->along[1], at[1]) && is_in_interval(range->along[2], at[2]);
}

/* With fewer cells, a thread's share takes no longer than waking it does. */
enum { FEWEST_CELLS_A_THREAD = 4000 };

static inline bool is_worth_sharing(const Grid *grid) {
    return !grid->cover || grid->cover->own_count >= 2 * FEWEST_CELLS_A_THREAD;
}

static inline bool shares_work(const Grid *grid) {
    return grid->threads > 1 && !*grid->serial && is_worth_sharing(grid);
}

#define PRAGMA(text) _Pragma(#text)
#define FOR_ROWS(j, grid)                                                                          \
    PRAGMA(omp parallel for schedule(static) num_threads((grid)->threads) if (shares_work(grid)))  \
    for (int j = 0; j < count_rows(grid); j++)

/* The threads that share a list. In two dimensions no list is worth sharing. */
static inline int count_shares(const Grid *grid) {
    return grid->dimensions > 2 && shares_work(grid) ? grid->threads : 1;
}

/* One of so many equal parts. */
static inline Span part_of_span(Span whole, int part, int parts) {
    const Index length = whole.end - whole.first;
    return (Span){whole.first + (int)(length * part / parts),
                  whole.first + (int)(length * (part + 1) / parts)};
}

/* The items of a list, which must be independent. */
#define FOR_EACH(k, count, grid)                                                                   \
    PRAGMA(omp parallel for schedule(static) num_threads(count_shares(grid)))                      \
    for (int k = 0; k < (count); k++)

/* Cells must be independent too: this loop is vectorised. */
#define FOR_CELLS_OF_ROW(c, grid, j)                                                               \
    PRAGMA(omp simd)                                                                               \
    for (Index c = row_start(grid, j); c < row_end(grid, j); c++)
#define FOR_ALL_CELLS(c, grid)                                                                     \
    FOR_ROWS (c##_row, grid)                                                                       \
        FOR_CELLS_OF_ROW (c, grid, c##_row)

/* These go in order, on this thread. The first two give the position of each row's first cell. */
#define FOR_ROWS_IN(at, range)                                                                     \
    for (RowRange at##_ = range; at##_.along[2].first < at##_.along[2].end;                        \
         at##_.along[2].first = next_in(at##_.along[2], at##_.along[2].first))                     \
        for (int at[3] = {at##_.bounds.low[0], at##_.along[1].first, at##_.along[2].first};        \
             at[1] < at##_.along[1].end; at[1] = next_in(at##_.along[1], at[1]))
/* The part of a box that is within `depth` of the block's own cells. */
#define FOR_ROWS_NEAR(at, grid, box, depth)                                                        \
    FOR_ROWS_IN (at, rows_round(grid, (grid)->block.own, box, depth))
#define FOR_NEAR(at, grid, box, depth)                                                             \
    FOR_ROWS_NEAR (at, grid, box, depth)                                                           \
        for (at[0] = at##_.bounds.low[0]; at[0] < at##_.bounds.high[0]; at[0]++)
#define FOR_CELLS_IN(c, grid, box, depth)                                                          \
    FOR_ROWS_NEAR (row_, grid, box, depth)                                                         \
        for (Index c = cell_in(grid, row_), end_ = c + row__.bounds.high[0] - row_[0]; c < end_;   \
             c++)
/* The last three take in cells that are not in use. The next three leave those out, but for the
 * ones within `reach`. */
#define FOR_REACHED(at, grid, box, reach, depth)                                                   \
    FOR_ROWS_NEAR (at, grid, part_in_use(grid, box), depth)                                        \
        FOR_SPANS (at##_span, grid, at, reach)                                                     \
            for (at[0] = larger(at##_span->first, at##_.bounds.low[0]);                            \
                 at[0] < smaller(at##_span->end, at##_.bounds.high[0]); at[0]++)

#define FOR_CELLS_NEAR(c, grid, depth)                                                             \
    FOR_ROWS_NEAR (row_, grid, part_in_use(grid, whole_box(grid, 0, 0)), depth)                    \
        FOR_SPANS (span_, grid, row_, 0)                                                           \
            for (Index c = origin_of(grid, row_) + span_->first,                                   \
                       end_ = c + span_->end - span_->first;                                       \
                 c < end_; c++)
#define FOR_CELLS(c, grid) FOR_CELLS_NEAR (c, grid, 0)

/* Adds to `total` a term for every cell, which may use the cell c and its position `at`. */
#define SUM_CELLS(total, grid, term)                                                               \
    do {                                                                                           \
        FOR_ROWS (j, grid) {                                                                       \
            double sum_ = 0;                                                                       \
            int at[3];                                                                             \
            for (Index c = locate_row(grid, j, at), end_ = row_end(grid, j); c < end_;             \
                 at[0]++, c++)                                                                     \
                sum_ += (term);                                                                    \
            (grid)->by_row[0][j] = sum_;                                                           \
        }                                                                                          \
        (total) += lpi_sum_rows(grid, 0);                                                          \
    } while (0)

static inline bool is_vector_within(const double *cells, double level) {
    double sum = 0;
#pragma omp simd reduction(+ : sum)
    for (int i = 0; i < ROW_MARGIN; i++)
        sum += fabs(cells[i]);
    return sum <= level;
}
/* From the first cell of a row whose value is larger in size than `level`, to the last. It runs
 * from the row's end to 0 if there are none. */
static inline Span columns_above(const Grid *grid, const double *row, double level) {
    Span span = span_of(part_in_use(grid, whole_box(grid, 0, 0)), 0);
    while (span.first + ROW_MARGIN <= span.end && is_vector_within(row + span.first, level))
        span.first += ROW_MARGIN;
    while (span.first + ROW_MARGIN <= span.end &&
           is_vector_within(row + span.end - ROW_MARGIN, level))
        span.end -= ROW_MARGIN;
    while (span.first < span.end && fabs(row[span.first]) <= level)
        span.first++;
    while (span.first < span.end && fabs(row[span.end - 1]) <= level)
        span.end--;
    return span.first < span.end ? span : (Span){grid->n[0], 0};
}

/* The least box that holds some columns of each row, which is given by its first cell. It is inside
 * out if there are none. */
typedef Span RowColumns(const void *context, Index start);
Box lpi_bound_cells(const Grid *grid, RowColumns *columns, const void *context);

/* FOR_ROWS, for a kernel from a table. It starts no team of one thread, whose cost would show. */
typedef void RowWork(const void *context, int j);
void lpi_for_rows(const Grid *grid, RowWork *work, const void *context);
/* Likewise FOR_EACH, for the loops of every step. */
typedef void ItemWork(const void *context, Span items);
void lpi_for_items(const Grid *grid, int count, ItemWork *work, const void *context);

/* Of grid->by_row[k]. */
void lpi_add_rows(const Grid *grid, int k, Sum *sum);
double lpi_sum_rows(const Grid *grid, int k);
double lpi_max_of_rows(const Grid *grid, int k);

/* Of the cells' values, or of 1 if there are none, times the metric. */
double lpi_total(const Grid *grid, const double *cells);
/* Of |a - b|, or of |a| if there is no b. */
double lpi_largest(const Grid *grid, const double *a, const double *b);

static inline double value_in_cell(const Grid *grid, const double *cells, const int at[3]) {
    return lpi_value_from(grid, is_near(grid, at, 0), cells[cell_in(grid, at)]);
}
