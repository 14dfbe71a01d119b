/* Where the sweep finds a layer's moments. It works in place, so what lies beside a slab or a tile
 * must be copied before another overwrites it. */
#pragma once

#include "fused/flow.h"
#include "fused/sweep.h"

/* Where a layer's state lies. One beyond the domain is the image of one inside. */
typedef struct Source {
    double *moments[MOMENTS];
    int number;
    Index start;
    double handedness; /* -1 in a mirror */
} Source;

/* A row of a layer; likewise. */
typedef struct Row {
    int number, at[3];
    Index place, start;
    double handedness[3];
} Row;

INLINE double handedness_of(const Grid *grid, int axis, int k) {
    return grid->periodic[axis] || (k >= 0 && k < grid->n[axis]) ? 1 : -1;
}

/* With a slab, a layer beside it is the slab's own copy. */
static inline void find_layer(const Sweep *sweep, Slab *slab, int k, Source *source) {
    const Flow *flow = &sweep->flow;
    bool beside = slab && (k < slab->first || k >= slab->end);
    source->number = k;
    source->start = image_offset(&sweep->grid, LAST, k);
    source->handedness = handedness_of(&sweep->grid, LAST, k);
    UNROLLED (m, MOMENTS) {
        double *cells = m == PRESSURE     ? flow->pressure
                        : m <= DIMENSIONS ? flow->velocity[m - VELOCITY]
                                          : flow->stress[m - VELOCITY - DIMENSIONS];
        source->moments[m] = beside ? slab->neighbours[k >= slab->end][m] : cells + source->start;
    }
}

INLINE Row row_in(const Grid *grid, const Source *layer, int j) {
    if (DIMENSIONS == 2)
        return (Row){0, {0, layer->number, 0}, 0, layer->start, {1, layer->handedness, 1}};
    return (Row){j,
                 {0, j, layer->number},
                 own_offset(grid, 1, j),
                 layer->start + image_offset(grid, 1, j),
                 {1, handedness_of(grid, 1, j), layer->handedness}};
}

/* Whether a mirror across an axis changes a moment's sign. */
INLINE bool is_odd(int m, int axis) {
    const int *axes = stress_axes[m > DIMENSIONS ? m - VELOCITY - DIMENSIONS : 0];
    return m > DIMENSIONS ? (axes[0] == axis) != (axes[1] == axis) : m == VELOCITY + axis;
}

static inline void copy_row(const Sweep *sweep, const Source *from, Index from_place,
                            const Source *to, Index to_place, int axis, double handedness) {
    const Span columns = overlap_of(span_of(sweep->swept, 0), (Span){0, sweep->grid.n[0]});
    for (int m = 0; m < MOMENTS; m++)
        for (int i = columns.first & -LANES; i < columns.end; i += LANES)
            store(to->moments[m] + to_place + i,
                  (is_odd(m, axis) ? handedness : 1) * load(from->moments[m] + from_place + i));
}

static inline void read_neighbours(const Sweep *sweep, Slab *slab) {
    const Span rows = sweep->rows;
    for (int k = slab->first - 1; k <= slab->end && slab->first < slab->end;
         k += slab->end - slab->first + 1) {
        Source from, to;
        find_layer(sweep, NULL, k, &from);
        find_layer(sweep, slab, k, &to);
        for (int j = rows.first - (DIMENSIONS > 2); j < rows.end + (DIMENSIONS > 2); j++) {
            Index place = DIMENSIONS > 2 ? image_offset(&sweep->grid, 1, j) : 0;
            copy_row(sweep, &from, place, &to, place, LAST, from.handedness);
        }
    }
}

INLINE Moments load_moments(const Source *layer, Index place) {
    Moments m = {.pressure = load(layer->moments[PRESSURE] + place)};
    UNROLLED (axis, DIMENSIONS)
        m.u[axis] = load(layer->moments[VELOCITY + axis] + place);
    UNROLLED (s, STRESSES)
        m.stress[s] = load(layer->moments[VELOCITY + DIMENSIONS + s] + place);
    return m;
}

INLINE void store_all_but_pressure(const Source *layer, Index place, const Moments *m) {
    UNROLLED (axis, DIMENSIONS)
        store(layer->moments[VELOCITY + axis] + place, m->u[axis]);
    UNROLLED (s, STRESSES)
        store(layer->moments[VELOCITY + DIMENSIONS + s] + place, m->stress[s]);
}

/* Of the vector from column i: those that are not a row's padding. */
INLINE Bits lanes_inside(const Grid *grid, int i) {
    return i + LANES > grid->n[0] ? first_lanes(grid->n[0] - i) : ~(Bits){0};
}

/* NULL unless axisymmetric. */
INLINE const double *per_radius(const Sweep *sweep, int i) {
    return DIMENSIONS == 2 && sweep->grid.axisymmetric ? sweep->grid.inverse_radius + i : NULL;
}

/* Of a vector's component, in the cells from column i: -1 in a mirror across that axis. */
INLINE Wide mirror_sign(const Sweep *sweep, const Row *row, int i, int axis) {
    return axis > 0 ? spread(row->handedness[axis]) : load(sweep->grid.handedness + i);
}

/* On the vector of cells from column i, with the signs of any mirror. */
INLINE void find_body_force(const Sweep *sweep, const Row *row, int i, Wide weight,
                            Wide force[DIMENSIONS]) {
    const Flow *flow = &sweep->flow;
    UNROLLED (axis, DIMENSIONS)
        force[axis] = mirror_sign(sweep, row, i, axis) *
                      (load(flow->coulomb_force[axis] + (flow->has_field ? row->start : 0) + i) +
                       (weight * flow->gravity[axis] - flow->buoyancy[axis]));
}

/* The rows beside a tile collide too, in place. The one before has had its step already, and the
 * one after is still to have it, so each is put aside meanwhile. */
static inline void borrow_rows(const Sweep *sweep, Slab *slab, Span tile, int k,
                               const Source *source) {
    const Grid *grid = &sweep->grid;
    Source spare;
    memcpy(spare.moments, slab->spare_rows, sizeof spare.moments);
    const Span own = sweep->rows;
    Index row = grid->stride[1], aside = 2 * (k & 1) * row,
          seam = (ROWS_ASIDE + k + 1 - slab->first) * row;
    Index before = own_offset(grid, 1, tile.first - 1), after = own_offset(grid, 1, tile.end);
    if (tile.first > own.first) {
        copy_row(sweep, source, before, &spare, aside, 1, 1);
        copy_row(sweep, &spare, seam, source, before, 1, 1);
    }
    for (int side = 0; tile.first == own.first && side < 2; side++) {
        int ghost = side ? own.end : own.first - 1;
        if (ghost < 0 || ghost == grid->n[1])
            copy_row(sweep, source, image_offset(grid, 1, ghost), source,
                     own_offset(grid, 1, ghost), 1, handedness_of(grid, 1, ghost));
    }
    if (tile.end < own.end) {
        copy_row(sweep, source, after - row, &spare, seam, 1, 1);
        copy_row(sweep, source, after, &spare, aside + row, 1, 1);
    }
}

static inline void return_rows(const Sweep *sweep, Slab *slab, Span tile, int k,
                               const Source *source) {
    const Grid *grid = &sweep->grid;
    Source spare;
    memcpy(spare.moments, slab->spare_rows, sizeof spare.moments);
    Index row = grid->stride[1], aside = 2 * (k & 1) * row;
    if (tile.first > sweep->rows.first)
        copy_row(sweep, &spare, aside, source, own_offset(grid, 1, tile.first - 1), 1, 1);
    if (tile.end < sweep->rows.end)
        copy_row(sweep, &spare, aside + row, source, own_offset(grid, 1, tile.end), 1, 1);
}
