#include "grid/rows.h"

void lpi_for_rows(const Grid *grid, RowWork *work, const void *context) {
    if (shares_work(grid)) {
        FOR_ROWS (j, grid) {
            work(context, j);
        }
        return;
    }
    for (int j = 0; j < count_rows(grid); j++)
        work(context, j);
}

void lpi_for_items(const Grid *grid, int count, ItemWork *work, const void *context) {
    const int parts = smaller(count, count_shares(grid));
    if (parts < 2) {
        work(context, (Span){0, count});
        return;
    }
    FOR_EACH (k, parts, grid) {
        work(context, part_of_span((Span){0, count}, k, parts));
    }
}

void lpi_add_rows(const Grid *grid, int k, Sum *sum) {
    for (int j = 0; j < count_rows(grid); j++)
        add_to(sum, grid->by_row[k][j]);
}

double lpi_sum_rows(const Grid *grid, int k) {
    Sum sum = {0};
    lpi_add_rows(grid, k, &sum);
    return total_of(grid, &sum);
}

double lpi_max_of_rows(const Grid *grid, int k) {
    double most = 0;
    for (int j = 0; j < count_rows(grid); j++)
        most = greater(grid->by_row[k][j], most);
    return lpi_greatest(grid, most);
}

double lpi_total(const Grid *grid, const double *cells) {
    if (!cells)
        return metric(grid, 0.5 * grid->n[0]) * grid->n[0] * grid->n[1] * grid->n[2];
    FOR_ROWS (j, grid) {
        const double *row = cells + row_origin(grid, j);
        const Span columns = columns_of(grid, j);
        double sum = 0;
#pragma omp simd reduction(+ : sum)
        for (int i = columns.first; i < columns.end; i++)
            sum += grid->cell_metric[i] * row[i];
        grid->by_row[0][j] = sum;
    }
    return lpi_sum_rows(grid, 0);
}

double lpi_largest(const Grid *grid, const double *a, const double *b) {
    FOR_ROWS (j, grid) {
        double most = 0;
#pragma omp simd reduction(max : most)
        for (Index c = row_start(grid, j); c < row_end(grid, j); c++)
            most = greater(most, fabs(b ? a[c] - b[c] : a[c]));
        grid->by_row[0][j] = most;
    }
    return lpi_max_of_rows(grid, 0);
}

Box lpi_bound_cells(const Grid *grid, RowColumns *columns, const void *context) {
    double bounds[2][3]; /* minus the low corner, and the high one */
    for (int k = 0; k < 6; k++)
        bounds[k / 3][k % 3] = -MAX_CELLS_A_SIDE;
    for (int j = 0, at[3]; j < count_rows(grid); j++) {
        locate_row(grid, j, at);
        const Span span = columns(context, row_origin(grid, j));
        const Box row = {{span.first, at[1], at[2]}, {span.end, at[1] + 1, at[2] + 1}};
        for (int axis = 0; span.first < span.end && axis < 3; axis++) {
            bounds[0][axis] = greater(bounds[0][axis], -row.low[axis]);
            bounds[1][axis] = greater(bounds[1][axis], row.high[axis]);
        }
    }
    lpi_take_greatest(grid, bounds[0], 6);
    Box box;
    for (int axis = 0; axis < 3; axis++) {
        box.low[axis] = (int)-bounds[0][axis];
        box.high[axis] = (int)bounds[1][axis];
    }
    return box;
}
