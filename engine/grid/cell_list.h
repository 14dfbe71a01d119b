/* Where the items of a list lie, such as a surface's faces, and which block owns each. A block
 * lists its own, and all those within some depth of it, in the order of their cells. */
#pragma once

#include "grid/rows.h"

enum { LARGEST_MEMBER = 96 }; /* in bytes, that can be shared */

typedef struct Item {
    Index cell;    /* or ghost */
    bool late;     /* it follows all of its layer's items that are not */
    int64_t place; /* in the whole list, once that is numbered */
} Item;

/* The caller appends the items, and calls one of the next two functions. It may do so again. */
typedef struct CellList {
    const Grid *grid;
    Item *items;
    int *own; /* their numbers */
    int count, own_count;
    int64_t total;
    struct Route *routes;
    int *routed, route_count;
    char *messages;
} CellList;

/* If the pool fails, it does so on all ranks, and the list is empty. */
void lpi_find_owners(CellList *list, Pool *pool, const Grid *grid, int depth);
/* That, and the items' places. */
void lpi_number_items(CellList *list, Pool *pool, const Grid *grid, int depth);
/* The number of the block's own item that has a place; -1 if there is none. */
int lpi_own_item(const CellList *list, int64_t place);

#define FOR_OWN(k, list)                                                                           \
    for (int k##_ = 0, k; k##_ < (list).own_count && (k = (list).own[k##_], true); k##_++)

/* One member of each struct in an array. */
typedef struct Members {
    void *first;
    size_t stride, size;
} Members;
#define MEMBERS(array, member)                                                                     \
    ((array) ? (Members){&(array)->member, sizeof *(array), sizeof(array)->member} : (Members){0})
#define ELEMENTS(array) ((Members){array, sizeof *(array), sizeof *(array)})
static inline void *member_of(Members members, int k) {
    return (char *)members.first + (size_t)k * members.stride;
}

/* Copies each item's value from its owner. */
void lpi_exchange_items(const CellList *list, Members values);
/* Gives each item the sum of what all the blocks have for it. */
void lpi_sum_items(const CellList *list, int64_t *values);

static inline double value_in_list(const CellList *list, const double *values, int64_t place) {
    int k = lpi_own_item(list, place);
    return lpi_value_from(list->grid, k >= 0, k >= 0 ? values[k] : 0);
}

/* For items in the order of their cells: the first in each layer, from that at -1 to n + 1. It
 * is allocated if `*index` is NULL, and stays so if the pool fails. */
void lpi_index_layers(const Grid *grid, Pool *pool, Members cells, int count, int **index);
