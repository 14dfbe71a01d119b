/* Fills ghosts, and brings a rank what its neighbours have found. */
#pragma once

#include "grid/grid.h"

/* Copies the layers within `depth` of this rank's from their owners, ghosts and all. */
void lpi_share_arrays(const Grid *grid, double *const *arrays, int count, int depth);
static inline void share_cells(const Grid *grid, double *cells, int depth) {
    lpi_share_arrays(grid, &cells, 1, depth);
}

/* Also sets each ghost to the cell that it is the periodic or mirror image of. */
void lpi_exchange_layers(const Grid *grid, double *cells, int depth);
static inline void lpi_exchange_halo(const Grid *grid, double *cells) {
    lpi_exchange_layers(grid, cells, 1);
}
/* Only that, for an array that this rank has filled in all its held layers. */
void lpi_fill_ghosts(const Grid *grid, double *cells);
/* For an array whose ghosts their owners have set, but for those across a periodic seam. */
void lpi_share_with_ghosts(const Grid *grid, double *cells, int depth);
/* Zeroes values on the faces of an axis's two sides. If it is periodic, the last face copies the
 * first. Then it shares two layers. */
void lpi_close_faces(const Grid *grid, double *faces, int axis);

/* One member of each struct in a list. */
typedef struct Members {
    void *first;
    size_t stride, size;
} Members;
#define MEMBERS(list, member)                                                                      \
    ((list) ? (Members){&(list)->member, sizeof *(list), sizeof(list)->member} : (Members){0})
static inline void *member_of(Members members, int k) {
    return (char *)members.first + (size_t)k * members.stride;
}

/* Copies a member of the items whose `cells` are within `depth`. There, every rank must list the
 * same items in the same order. */
void lpi_share_items(const Grid *grid, int count, Members cells, Members values, int depth);

/* Counts an item into a share. They must come in the order of their layers. */
void lpi_add_to_share(const Grid *grid, Share *share, Index cell);
/* That of a whole list, with its place among the ranks. */
Share lpi_share_of(const Grid *grid, int count, Members cells);

/* A window's layers before its hole, or after it. */
static inline Span piece_of(Window window, int k) {
    return k == 0 ? (Span){window.first, window.hole}
                  : (Span){window.hole + window.gap, window.first + window.count + window.gap};
}

/* A part of an array. */
typedef struct Places {
    Index first, end;
} Places;

static inline Places places_of(const Grid *grid, Span layers) {
    return layers.first < layers.end
               ? (Places){layer_bound(grid, layers.first), layer_bound(grid, layers.end)}
               : (Places){0, 0};
}
