/* The sweep goes through the domain a layer at a time. A layer is a row in two dimensions, and a
 * plane in three. A place is a cell's offset from the start of its layer. */
#pragma once

#include "fluids/flow.h"
#include "geometry/geometry.h"

/* The pressure, then the velocity, then the second moments. */
enum { PRESSURE, VELOCITY, MOST_MOMENTS = 4 + MOST_STRESSES };
#define MOMENTS_IN(dimensions) (1 + (dimensions) + STRESSES_IN(dimensions))

/* What a layer's cells and the links that end in them keep from one stage of the sweep to the next.
 * It is laid out vector by vector (see blocks.h), and every pointer is to place 0. */
typedef struct Layer {
    double *flow, *phase;
    unsigned *cell_kinds, *link_kinds; /* by vector */
    bool *cleared;                     /* by vector: its cells' entries in `phase` are all zero */
    bool *has_interface;               /* by row: at an end of one of its links */
    double *velocity[3];               /* by place: after collision, where there is interface */
} Layer;

/* A layer and the one below it, after collision, for the code that mends the links at walls. */
typedef struct Collided {
    const Grid *grid;
    Index start; /* of the upper layer */
    Span tile;   /* the rows that are being updated; one more to either side has collided */
    int lanes;
    double *const *moments[2];
    const Layer *layers[2];
} Collided;

/* For a cell of either layer. */
INLINE bool is_in_tile(const Collided *layers, Index cell) {
    const Grid *grid = layers->grid;
    Index place =
        cell - layers->start + (cell < layers->start ? grid->stride[layer_axis(grid)] : 0);
    return place >= layers->tile.first * grid->stride[1] &&
           place < layers->tile.end * grid->stride[1];
}

/* Narrows a layer's links to those in some of its rows. They are in the order of their `cells`,
 * which count from `start`. */
INLINE Span links_in_rows(const Grid *grid, Members cells, Index start, Span links, Span rows) {
    int bounds[2] = {links.first, links.end};
    for (int k = 0; k < 2 && grid->dimensions > 2; k++) {
        Index place = start + (k ? rows.end : rows.first) * grid->stride[1] - ROW_MARGIN;
        bounds[k] = links.first;
        for (int high = links.end; bounds[k] < high;) {
            int middle = (bounds[k] + high) / 2;
            if (*(Index *)member_of(cells, middle) < place)
                bounds[k] = middle + 1;
            else
                high = middle;
        }
    }
    return (Span){bounds[0], bounds[1]};
}

typedef struct CollidedCell {
    double pressure, density, u[3];
    double stress[MOST_STRESSES]; /* less its equilibrium */
    const double *speeds;         /* of its links, `lanes` apart */
} CollidedCell;

#ifndef LANES
INLINE CollidedCell collided_cell(const Collided *layers, Index cell, int dimensions) {
    bool upper = cell - layers->start >= -layer_lead(layers->grid);
    Index place = cell - layers->start + (upper ? 0 : layers->grid->stride[dimensions - 1]),
          lane = place & (layers->lanes - 1);
    double *const *m = layers->moments[upper];
    CollidedCell own = {m[PRESSURE][place],
                        .speeds = layers->layers[upper]->flow +
                                  (place - lane) * (2 * LINKS_IN(dimensions) + 1) + lane};
    own.density = own.speeds[LINKS_IN(dimensions) * layers->lanes];
    UNROLLED (axis, dimensions)
        own.u[axis] = m[VELOCITY + axis][place];
    UNROLLED (s, STRESSES_IN(dimensions))
        own.stress[s] = m[VELOCITY + dimensions + s][place] - dyad_of(dimensions, own.u, s);
    return own;
}
#endif
