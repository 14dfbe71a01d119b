/* The sweep goes through the domain a layer at a time. A layer is a row in two dimensions, and a
 * plane in three. A place is a cell's offset from the start of its layer. */
#pragma once

#include "fluids/flow.h"
#include "geometry/geometry.h"

/* What a layer's cells and the links that end in them keep from one stage of the sweep to the next.
 * It is laid out vector by vector (see vectors.h), and every pointer is to place 0. */
typedef struct Layer {
    double *flow, *phase;
    unsigned *cell_kinds, *link_kinds; /* by vector */
    bool *cleared;                     /* by vector: its cells' entries in `phase` are all zero */
    bool *has_interface;               /* by row: at an end of one of its links */
    double *velocity[3];               /* by place: after collision, where there is interface */
} Layer;

/* A layer and the one below it, after collision, for the code that corrects the links at walls. */
typedef struct Collided {
    const Grid *grid;
    Index start; /* of the upper layer */
    Span tile;   /* the rows that are being updated; one more to either side has collided */
    int lanes;
    double *const *moments[2];
    const Layer *layers[2];
} Collided;

/* The block's own. */
INLINE Span rows_of_layer(const Grid *grid) {
    return grid->dimensions > 2 ? own_span(grid, 1) : (Span){0, 1};
}

/* Of a row's first cell. */
INLINE Index place_of_row(const Grid *grid, int j) {
    return grid->dimensions > 2 ? own_offset(grid, 1, j) : 0;
}

/* For a cell of either layer. */
INLINE bool is_in_tile(const Collided *layers, Index cell) {
    const Grid *grid = layers->grid;
    Index place =
        cell - layers->start + (cell < layers->start ? grid->stride[layer_axis(grid)] : 0);
    return grid->dimensions == 2 || (place >= place_of_row(grid, layers->tile.first) &&
                                     place < place_of_row(grid, layers->tile.end));
}

/* Of links in the order of their `cells`, those in some rows of layer k. */
INLINE Span links_in_rows(const Grid *grid, Members cells, const int *first, int k, Span rows) {
    int bounds[2] = {first[k], first[k + 1]};
    for (int n = 0; n < 2 && grid->dimensions > 2; n++) {
        Index limit =
            own_offset(grid, 2, k) + place_of_row(grid, n ? rows.end : rows.first) - ROW_MARGIN;
        bounds[n] = first[k];
        for (int high = first[k + 1]; bounds[n] < high;) {
            int middle = (bounds[n] + high) / 2;
            if (*(Index *)member_of(cells, middle) < limit)
                bounds[n] = middle + 1;
            else
                high = middle;
        }
    }
    return (Span){bounds[0], bounds[1]};
}

typedef struct CollidedCell {
    double pressure, density, u[3];
    double stress[MOST_STRESSES]; /* less its equilibrium */
} CollidedCell;

#ifndef LANES
INLINE CollidedCell collided_cell(const Collided *layers, Index cell, int dimensions) {
    bool upper = cell - layers->start >= -ROW_MARGIN - (dimensions > 2) * layers->grid->stride[1];
    Index place = cell - layers->start + (upper ? 0 : layers->grid->stride[dimensions - 1]),
          lane = place & (layers->lanes - 1);
    double *const *m = layers->moments[upper];
    const double *speeds =
        layers->layers[upper]->flow + (place - lane) * (2 * LINKS_IN(dimensions) + 1) + lane;
    CollidedCell own = {m[PRESSURE][place],
                        .density = speeds[LINKS_IN(dimensions) * layers->lanes]};
    UNROLLED (axis, dimensions)
        own.u[axis] = m[VELOCITY + axis][place];
    UNROLLED (s, STRESSES_IN(dimensions))
        own.stress[s] = m[VELOCITY + dimensions + s][place] - dyad_of(dimensions, own.u, s);
    return own;
}
#endif
