/* Connected regions, by flood fill. */
#include "grid/rows.h"

int *lpi_label_regions(const Grid *grid, const double *cells, double level, Pool *pool,
                       int *count) {
    Index size = row_start(grid, row_count(grid));
    int *labels = NEW(pool, size, int);
    Index *pending = NEW(pool, size, Index);
    *count = 0;
    if (pool->failed)
        return NULL;
    FOR_CELLS (start, grid) {
        if (labels[start] || (cells && !(cells[start] > level)))
            continue;
        labels[start] = ++*count;
        pending[0] = start;
        for (Index waiting = 1; waiting > 0;) {
            Index cell = pending[--waiting];
            int at[3];
            locate(grid, cell, at);
            FOR_SIDES (side, grid) {
                Index next = neighbour_at(grid, cell, at, side);
                if (!labels[next] && (!cells || cells[next] > level)) {
                    labels[next] = *count;
                    pending[waiting++] = next;
                }
            }
        }
    }
    return labels;
}
