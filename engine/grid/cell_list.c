#include "grid/cell_list.h"
#include "grid/exchange.h"

/* The items of one Transfer, in the list's `routed`. */
typedef struct Route {
    int axis, rank;
    bool incoming;
    Span items;
} Route;

void lpi_find_owners(CellList *list, Pool *pool, const Grid *grid, int depth) {
    int routed = list->own_count = list->route_count = 0;
    list->grid = grid;
    for (int k = 0; k < list->count; k++)
        if (is_own(grid, list->items[k].cell))
            APPEND(pool, list->own, list->own_count, k);
    for (int axis = 1; axis < 3 && grid->team; axis++) {
        Transfer transfers[2 * grid->block.parts[axis]];
        for (int n = 0, count = lpi_list_transfers(grid, axis, depth, transfers); n < count; n++) {
            Route route = {axis, transfers[n].rank, transfers[n].incoming, {routed, 0}};
            for (int k = 0, at[3]; k < list->count; k++) {
                locate(grid, list->items[k].cell, at);
                if (is_in_range(&transfers[n].rows, at))
                    APPEND(pool, list->routed, routed, k);
            }
            route.items.end = routed;
            APPEND(pool, list->routes, list->route_count, route);
        }
    }
    if (grid->team)
        MAKE_ROOM(pool, list->messages, (size_t)routed * LARGEST_MEMBER);
    if (has_failed(grid, pool))
        list->count = list->own_count = list->route_count = 0;
}

/* Along one axis. Going back, the values are added to their owners'. */
static void trade(const CellList *list, Members values, int axis, bool back) {
    Message messages[list->route_count + 1];
    for (int arrived = 0; arrived < 2 && list->route_count > 0; arrived++) {
        int count = 0;
        FOR_ITEMS (r, list->routes, list->route_count) {
            bool incoming = r->incoming != back;
            char *next = list->messages + (size_t)r->items.first * values.size;
            if (r->axis != axis)
                continue;
            messages[count++] = (Message){r->rank, incoming, next,
                                          (size_t)(r->items.end - r->items.first) * values.size};
            for (int k = r->items.first; k < r->items.end && incoming == arrived; k++) {
                void *value = member_of(values, list->routed[k]);
                if (arrived && back)
                    *(int64_t *)value += *(int64_t *)next;
                else
                    memcpy(arrived ? value : next, arrived ? next : value, values.size);
                next += values.size;
            }
        }
        if (!arrived)
            list->grid->team->exchange(list->grid->team, messages, count);
    }
}

void lpi_exchange_items(const CellList *list, Members values) {
    trade(list, values, 1, false);
    trade(list, values, 2, false);
}

void lpi_sum_items(const CellList *list, int64_t *values) {
    trade(list, ELEMENTS(values), 2, true);
    trade(list, ELEMENTS(values), 1, true);
    lpi_exchange_items(list, ELEMENTS(values));
}

/* The whole list is a series of these. Each has one block's items in a layer, early or late. */
static int segment_of(const Grid *grid, const Item *item) {
    int half = 2 * (position_of(grid, item->cell, layer_axis(grid)) + 1) + item->late;
    return grid->dimensions > 2 ? half * grid->block.parts[1] + grid->block.part[1] : half;
}

void lpi_number_items(CellList *list, Pool *pool, const Grid *grid, int depth) {
    LOCAL_POOL(own);
    int count =
        2 * (grid->n[layer_axis(grid)] + 2) * (grid->dimensions > 2 ? grid->block.parts[1] : 1);
    int64_t *next = NEW(&own, count + 1, int64_t);
    pool->failed |= !next;
    lpi_find_owners(list, pool, grid, depth);
    if (pool->failed || !next)
        return;
    FOR_OWN (k, *list)
        next[segment_of(grid, &list->items[k]) + 1]++;
    lpi_add_counts(grid, next, (size_t)count + 1);
    for (int k = 0; k < count; k++)
        next[k + 1] += next[k];
    list->total = next[count];
    FOR_OWN (k, *list)
        list->items[k].place = next[segment_of(grid, &list->items[k])]++;
    lpi_exchange_items(list, MEMBERS(list->items, place));
}

int lpi_own_item(const CellList *list, int64_t place) {
    for (int low = 0, high = list->own_count; low < high;) {
        int middle = (low + high) / 2, k = list->own[middle];
        if (list->items[k].place == place)
            return k;
        *(list->items[k].place < place ? &low : &high) = middle + (list->items[k].place < place);
    }
    return -1;
}

void lpi_index_layers(const Grid *grid, Pool *pool, Members cells, int count, int **index) {
    int last = layer_axis(grid), *first = *index ? *index - 1 : NEW(pool, grid->n[last] + 3, int);
    for (int layer = -1, k = 0; first && layer <= grid->n[last]; first[++layer + 1] = k)
        while (k < count && position_of(grid, *(Index *)member_of(cells, k), last) <= layer)
            k++;
    *index = first ? first + 1 : NULL;
}
