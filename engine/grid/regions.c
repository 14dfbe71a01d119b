/* Each block joins its own runs into regions, by union and find (Tarjan 1975). Then all of them
 * join the regions that meet at their cuts. */
#include "grid/regions.h"
#include "grid/field.h"

/* Of runs that touch. */
typedef struct Pair {
    int of[2];
} Pair;

static int root_of(int *parent, int k) {
    while (parent[k] != k)
        k = parent[k] = parent[parent[k]];
    return k;
}

static void join(int *parent, int a, int b) {
    a = root_of(parent, a);
    b = root_of(parent, b);
    parent[larger(a, b)] = smaller(a, b);
}

static int *new_forest(Pool *pool, int count) {
    int *parent = NEW(pool, count, int);
    for (int k = 0; parent && k < count; k++)
        parent[k] = k;
    return parent;
}

/* Returns the first cell from c on that is selected, or that is not. Those that are not in use are
 * all alike. */
static Index find_next(const Regions *regions, const int at[3], Index c, bool selected) {
    const Grid *grid = regions->grid;
    const Index start = origin_of(grid, at), end = start + grid->n[0];
    FOR_SPANS (span, grid, at, 0) {
        if (c < start + span->first && is_selected(&regions->selection, c) == selected)
            return c;
        for (c = c < start + span->first ? start + span->first : c; c < start + span->end; c++)
            if (is_selected(&regions->selection, c) == selected)
                return c;
    }
    return c < end && is_selected(&regions->selection, c) == selected ? c : end;
}

/* A cell that is not in use has the value 0. */
static Box rows_to_search(const Regions *regions) {
    const Selection *s = &regions->selection;
    const Box all = whole_box(regions->grid, 0, 0);
    return s->values && !(s->low < 0 && s->high > 0) ? part_in_use(regions->grid, all) : all;
}

static void list_runs(Regions *regions, int depth, Pool *pool) {
    const Grid *grid = regions->grid;

    int count = 0;
    FOR_ROWS_NEAR (at, grid, rows_to_search(regions), depth) {
        Index start = origin_of(grid, at), end = start + grid->n[0];
        int before = count;
        for (Index c = start; c < end && !pool->failed;) {
            Index first = find_next(regions, at, c, true);
            c = find_next(regions, at, first, false);
            if (c == first)
                continue;
            APPEND(pool, regions->runs, count, (Run){first, (int)(c - first), 0});
            APPEND(pool, regions->list.items, regions->list.count, (Item){.cell = first});
        }
        if (!pool->failed)
            regions->in_row[start / grid->stride[1]] = (Span){before, count};
    }
}

/* Joins the block's own runs, and returns the pairs whose first run is another block's. */
static Pair *join_runs(const Regions *regions, int *parent, int *count, Pool *pool) {
    const Grid *grid = regions->grid;
    const Run *runs = regions->runs;
    Pair *pairs = NULL;
    FOR_ROWS_NEAR (at, grid, rows_to_search(regions), 0) {
        Index start = origin_of(grid, at);
        const Span row = regions->in_row[start / grid->stride[1]];
        if (grid->periodic[0] && row.end > row.first && runs[row.first].cell == start &&
            runs[row.end - 1].cell + runs[row.end - 1].length == start + grid->n[0])
            join(parent, row.first, row.end - 1);
        for (int axis = 1; axis < grid->dimensions && row.first < row.end; axis++) {
            Index behind = neighbour_at(grid, start, at, 2 * axis);
            const Span other = regions->in_row[behind / grid->stride[1]];
            for (int a = other.first, b = row.first; a < other.end && b < row.end;) {
                Index first = runs[a].cell + start - behind, end = first + runs[a].length,
                      own_end = runs[b].cell + runs[b].length;
                if (first < own_end && runs[b].cell < end && is_own(grid, behind))
                    join(parent, a, b);
                else if (first < own_end && runs[b].cell < end)
                    APPEND(pool, pairs, *count, (Pair){{a, b}});
                ++*(end < own_end ? &a : &b);
            }
        }
    }
    return pairs;
}

static int in_order(const void *a, const void *b) {
    return (*(const int64_t *)a > *(const int64_t *)b) -
           (*(const int64_t *)a < *(const int64_t *)b);
}

/* Numbers the parts of regions that lie in one block, from 0. Returns how many there are in all. */
static int number_parts(const Regions *regions, const int *parent, Pool *pool) {
    Run *runs = regions->runs;
    int64_t *firsts = NEW(pool, 0, int64_t);
    int count = 0;
    FOR_OWN (k, regions->list)
        if (parent[k] == k)
            APPEND(pool, firsts, count, number_of(regions->grid, runs[k].cell));
    firsts = lpi_gather(regions->grid, pool, firsts, &count, sizeof *firsts);
    if (pool->failed)
        return 0;
    qsort(firsts, (size_t)count, sizeof *firsts, in_order);
    int next = 0;
    FOR_OWN (k, regions->list) {
        while (parent[k] == k && firsts[next] < number_of(regions->grid, runs[k].cell))
            next++;
        runs[k].region = parent[k] == k ? next : runs[parent[k]].region;
    }
    lpi_exchange_items(&regions->list, MEMBERS(runs, region));
    return count;
}

Regions lpi_find_regions(const Grid *grid, Selection selection, int depth, int width, Pool *pool) {
    lpi_need_halo(grid, selection.values, depth);
    lpi_need_halo(grid, selection.unless, depth);
    Regions regions = {grid, selection, .width = width,
                       .in_row =
                           NEW(pool, (grid->block.count[1] + 2) * grid->block.count[2], Span)};
    list_runs(&regions, depth, pool);
    int *parent = new_forest(pool, regions.list.count), count = 0;
    lpi_find_owners(&regions.list, pool, grid, depth);
    if (pool->failed)
        return regions;
    Pair *pairs = join_runs(&regions, parent, &count, pool);
    int parts = number_parts(&regions, parent, pool);
    for (int k = 0; k < 2 * count; k++)
        pairs[k / 2].of[k % 2] = regions.runs[pairs[k / 2].of[k % 2]].region;
    parent = new_forest(pool, parts);
    pairs = lpi_gather(grid, pool, pairs, &count, sizeof *pairs);
    for (int k = 0; k < count; k++)
        join(parent, pairs[k].of[0], pairs[k].of[1]);
    for (int k = 0; k < parts && !pool->failed; k++) /* a parent comes before its children */
        parent[k] = parent[k] == k ? ++regions.count : parent[parent[k]];
    for (int k = 0; k < regions.list.count && !pool->failed; k++)
        regions.runs[k].region = parent[regions.runs[k].region];
    regions.sums = NEW(pool, (regions.count + 1) * width, Sum);
    regions.totals = NEW(pool, (regions.count + 1) * width, double);
    has_failed(grid, pool);
    return regions;
}

int lpi_region_at(const Regions *regions, Index cell) {
    const Span row = regions->in_row[cell / regions->grid->stride[1]];
    for (int k = row.first; k < row.end; k++)
        if (cell >= regions->runs[k].cell && cell < regions->runs[k].cell + regions->runs[k].length)
            return regions->runs[k].region;
    return 0;
}

void lpi_total_regions(const Regions *regions) {
    int count = (regions->count + 1) * regions->width;
    lpi_take_totals(regions->grid, regions->sums, count, regions->totals);
    memset(regions->sums, 0, (size_t)count * sizeof(Sum));
}
