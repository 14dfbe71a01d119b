/* One sweep of a slab, which updates the state in place. Each layer is visited twice while it is in
 * cache: its cells collide and set their links moving, and then, once the next layer has done the
 * same, it takes in what those links carry. Between the two, lists correct the links at walls.
 * A plane is too large for the cache, so in three dimensions this is done for one tile of its rows
 * at a time, through all the layers.
 *
 * The build compiles this file once for each instruction set and number of dimensions. Loops run
 * over whole vectors, into a row's padding, and nothing there is ever read back into the domain. */
#include "fused/boundary_links.h"
#include "fused/extent.h"
#include "fused/fluxes.h"
#include "fused/heat.h"
#include "fused/momentum.h"

enum { AHEAD = 4 }; /* vectors, for a prefetch */

KERNEL classify_cells(const Sweep *restrict sweep, const Row *row, const Layer *layer) {
    const double *phi = sweep->flow.midstep_phase + row->start;
    FOR_COLUMNS (columns, sweep, row, CLASSIFIED) {
        unsigned *kinds = layer->cell_kinds + (row->place + columns.first) / LANES;
        for (int i = columns.first; i < columns.end; i += LANES)
            *kinds++ = kind_of(&sweep->fluids, load(phi + i));
    }
}

/* Collides one vector of cells. With a `bulk` they are all in it, and the terms that are then zero
 * are left out. */
INLINE void collide_vector(const Sweep *sweep, const Source *source, const Row *row,
                           const Layer *layer, int i, Index vector, bool axisymmetric,
                           const Bulk *bulk) {
    const double *per_r = axisymmetric ? sweep->grid.inverse_radius + i : NULL;
    const double *phi = sweep->flow.midstep_phase + row->start + i;
    Index e = (sweep->flow.has_field ? row->start : 0) + i, up = sweep->grid.stride[1];
    /* Starts fetching what the next row will read from memory, while this one computes. */
    UNROLLED (m, MOMENTS)
        __builtin_prefetch(source->moments[m] + row->place + i + up);
    __builtin_prefetch(phi + up + sweep->grid.stride[LAST]);
    UNROLLED (axis, DIMENSIONS)
        __builtin_prefetch(sweep->flow.coulomb_force[axis] + e + up);

    prefetch_vectors(((FlowVector *)layer->flow)[vector + AHEAD].speed, 2 * LINKS + 1);
    const double *tension =
        !bulk && sweep->flow.tension ? sweep->flow.tension + row->start + i : NULL;
    Viscosity viscosity = {.stretch = spread(bulk ? bulk->viscosity : 0)};
    Medium medium =
        bulk ? (Medium){.density = spread(bulk->density), .weight = spread(bulk->weight)}
             : find_medium(&sweep->fluids, phi, sweep->grid.stride,
                           sweep->flow.electric_potential_term + e, tension, per_r, &viscosity);
    if (!bulk && sweep->flow.weakening)
        medium.profile_error *= 1 - load(sweep->flow.weakening + row->start + i);
    bool empty = bulk && !(layer->cell_kinds[vector] & NOT_EMPTY);
    if (bulk && !empty)
        medium.carried_phase = advected_phase(&sweep->fluids, load(phi), load(phi));
    if (!empty || !layer->cleared[vector])
        keep_medium(layer, vector, &medium, empty);
    Wide force[DIMENSIONS], t[STRESSES];
    find_body_force(sweep, row, i, medium.weight, force);
    if (tension)
        UNROLLED (axis, DIMENSIONS)
            force[axis] += mirror_sign(sweep, row, i, axis) *
                           load(sweep->flow.marangoni_force[axis] + row->start + i);
    UNROLLED (axis, DIMENSIONS)
        if (!bulk && axis > 0)
            viscosity.slope[axis] *= row->handedness[axis];
    Moments m = load_moments(source, row->place + i);
    if (!bulk)
        viscosity.shear += upwind_viscosity(&sweep->fluids, &viscosity, DIMENSIONS, m.u);
    if (DIMENSIONS == 2 && sweep->grid.gap > 0)
        UNROLLED (axis, DIMENSIONS)
            force[axis] -= plate_drag(&sweep->fluids, load(phi)) * m.u[axis];
    collide(&m, medium.density, &viscosity, !bulk, per_r, t);
    if (sweep->fluids.has_gas)
        brake_jets(&m, medium.density);
    send(&m, medium.density, t, force, (FlowVector *)layer->flow + vector);
    store_all_but_pressure(source, row->place + i, &m);
}

INLINE void collide_runs(const Sweep *sweep, const Source *source, const Row *row,
                         const Layer *layer, Span columns, bool axisymmetric) {
    int i = columns.first;
    for (Index vector = (row->place + i) / LANES; i < columns.end;) {
        int fluid = layer->cell_kinds[vector] & NOT_AMBIENT ? DROP : AMBIENT;
        unsigned outside = fluid == DROP ? NOT_DROP : NOT_AMBIENT;
        const Bulk bulk = sweep->fluids.bulk[fluid];
        if (layer->cell_kinds[vector] & outside) {
            collide_vector(sweep, source, row, layer, i, vector++, axisymmetric, NULL);
            i += LANES;
            continue;
        }
        do {
            collide_vector(sweep, source, row, layer, i, vector++, axisymmetric, &bulk);
            i += LANES;
        } while (i < columns.end && !(layer->cell_kinds[vector] & outside));
    }
}

KERNEL collide_row(const Sweep *restrict sweep, const Source *restrict source,
                   const Row *restrict row, const Layer *restrict layer, Span columns) {
    if (DIMENSIONS == 2 && sweep->grid.axisymmetric)
        collide_runs(sweep, source, row, layer, columns, true);
    else
        collide_runs(sweep, source, row, layer, columns, false);
}

INLINE Medium medium_at(const Cursor *at, const int c[3]) {
    return (Medium){FLOW(at, density, c), PHASE(at, chemical_potential, c),
                    PHASE(at, carried_phase, c), .profile_error = PHASE(at, profile_error, c)};
}

/* The links of a vector of cells, with interface at some of their ends. `phi` is its phase, and
 * `behind` that along each axis. */
INLINE void move_mixed_links(const Sweep *sweep, const Cursor *at, const Source *const sources[2],
                             const double *phi, const double *const behind[DIMENSIONS]) {
    const Fluids *fluids = &sweep->fluids;
    const Medium b = medium_at(at, no_step);
    Index place = at->vector * LANES;
    Wide u[DIMENSIONS], per_density[LINKS];
    UNROLLED (axis, DIMENSIONS)
        u[axis] = load(sources[0]->moments[VELOCITY + axis] + place);
    UNROLLED (link, LINKS)
        per_density[link] = FLOW(at, density, link_step[link + MOST_LINKS]) + b.density;
    /* The links within the layer come first, and are paired only with each other. In a slab's first
     * layer the rest are stale, and must not change even their rounding. */
    UNROLLED (link, LINKS) {
        bool leads = link + 1 < LINKS && link % 2 != DIMENSIONS % 2;
        if (leads)
            invert_both(&per_density[link], &per_density[link + 1]);
        else if (link == 0 || link + 1 == LINKS)
            per_density[link] = 1 / per_density[link];
    }
    UNROLLED (link, LINKS) {
        const int *c = link_step[link + MOST_LINKS];
        const Medium a = medium_at(at, c);
        Wide from[DIMENSIONS], *speed = &flow_at(at, no_step)->speed[link];
        UNROLLED (axis, DIMENSIONS)
            from[axis] = load(sources[c[LAST] != 0]->moments[VELOCITY + axis] +
                              vector_at(at, c) * LANES + c[0]);
        *speed = per_density[link] *
                 ((FLOW(at, onward[link], c) - *speed) + capillary_force(fluids, &a, &b) +
                  (b.density - a.density) * (advection(from, c) + advection(u, c)));
        Wide flux = *speed * (a.carried_phase + b.carried_phase);
        if (!is_diagonal(c))
            flux += 2 / axis_weight(DIMENSIONS) *
                    diffused(&fluids->interface, (Diffusing){a.chemical_potential, a.profile_error},
                             (Diffusing){b.chemical_potential, b.profile_error},
                             load(behind[-c[1] - 2 * c[2]]) - load(phi));
        phase_at(at, no_step)->flux[link] = flux;
    }
}

/* Finds the speed and the phase flux of the links that end in a row. The second of each pair is the
 * layer below. */
KERNEL move_links(const Sweep *restrict sweep, const Source *const sources[2],
                  const Row *restrict row, const Layer *restrict layer, const Layer *restrict below,
                  Span columns) {
    const Grid *grid = &sweep->grid;
    const double *phi = sweep->flow.midstep_phase;
    const Index starts[3] = {row->start - 1,
                             DIMENSIONS > 2 ? row_in(grid, sources[0], row->number - 1).start
                                            : sources[1]->start,
                             row_in(grid, sources[1], row->number).start};
    const double per_density[FLUIDS] = {0.5 / sweep->fluids.bulk[AMBIENT].density,
                                        0.5 / sweep->fluids.bulk[DROP].density};
    Cursor at = {{layer, below}, (row->place + columns.first) / LANES, grid->stride[1] / LANES};
    bool has_interface = false;
    for (int i = columns.first; i < columns.end; i += LANES, at.vector++) {
        unsigned kind = 0, before = layer->link_kinds[at.vector];
        UNROLLED (link, LINKS) {
            const int *c = link_step[link + MOST_LINKS];
            kind |= kind_beside(layer_at(&at, c)->cell_kinds + vector_at(&at, c), c);
        }
        layer->link_kinds[at.vector] = kind;
        prefetch_vectors(flow_at(&at, link_step[2 * MOST_LINKS - 1])[AHEAD].onward + 4, 5);
        if (kind & NOT_AMBIENT && kind & NOT_DROP) {
            const double *const behind[3] = {phi + starts[0] + i, phi + starts[1] + i,
                                             phi + starts[2] + i};
            move_mixed_links(sweep, &at, sources, phi + row->start + i, behind);
            has_interface = true;
            continue;
        }
        move_pure_links(&at, spread(per_density[kind & NOT_AMBIENT ? DROP : AMBIENT]));
        if (!((kind | before) & (NOT_EMPTY | FED)))
            continue;
        PhaseVector *own = phase_at(&at, no_step);
        UNROLLED (link, LINKS)
            own->flux[link] = kind & NOT_EMPTY
                                  ? flow_at(&at, no_step)->speed[link] *
                                        (PHASE(&at, carried_phase, link_step[link + MOST_LINKS]) +
                                         own->carried_phase)
                                  : spread(0);
    }
    layer->has_interface[row->number] |= has_interface;
}

/* Copies the velocities near any interface, since they are about to be updated in place. */
static void keep_velocities(const Sweep *sweep, Span tile, const Source *source, const Layer *layer,
                            const Layer *above) {
    const Grid *grid = &sweep->grid;
    const int deep = DIMENSIONS > 2;
    const Span columns = overlap_of((Span){-1, grid->n[0] + 1}, span_of(sweep->swept, 0));
    for (int j = tile.first - deep; j < tile.end + deep; j++)
        if (above->has_interface[j - deep] || above->has_interface[j] ||
            above->has_interface[j + deep])
            UNROLLED (axis, DIMENSIONS)
                memcpy(layer->velocity[axis] + place_of_row(grid, j) + columns.first,
                       source->moments[VELOCITY + axis] + place_of_row(grid, j) + columns.first,
                       (size_t)(columns.end - columns.first) * sizeof(double));
}

/* `u` is NULL if both fluids have one density. */
KERNEL update_cells(const Sweep *restrict sweep, Slab *restrict slab, const Source *restrict source,
                    const Row *restrict row, const Layer *restrict layer,
                    const Layer *restrict above, const Velocities *restrict u, Span columns) {
    const double *midstep = sweep->flow.midstep_phase + row->start;
    double *phase = sweep->flow.phase + row->start,
           *predicted = sweep->flow.next_midstep_phase + row->start;
    Cursor at = {
        {layer, above}, (row->place + columns.first) / LANES, sweep->grid.stride[1] / LANES};
    Bits runaway = {0};
    for (int i = columns.first; i < columns.end; i += LANES, at.vector++) {
        const double *per_r = per_radius(sweep, i);
        Moments m = load_moments(source, row->place + i);
        prefetch_vectors(flow_at(&at, link_step[1])[AHEAD].speed, LINKS + 1);
        prefetch_vectors(flow_at(&at, link_step[7])[AHEAD].speed + 4, 5);
        UNROLLED (k, DIMENSIONS > 2 ? MOMENTS : 0)
            __builtin_prefetch(source->moments[k] + row->place + i + sweep->grid.stride[1]);
        stream(&m, per_r, &at);
        if (DIMENSIONS == 2 && sweep->grid.gap > 0) {
            Wide half = 0.5 * plate_drag(&sweep->fluids, load(midstep + i)),
                 held = half / (half + flow_at(&at, no_step)->density);
            UNROLLED (axis, DIMENSIONS)
                m.u[axis] += held * (load_moments(source, row->place + i).u[axis] - m.u[axis]);
        }
        unsigned kind = layer->cell_kinds[at.vector];
        if (u && kind & kind >> 8 & NOT_AMBIENT)
            carry_momentum(&sweep->fluids, &m, load(midstep + i), per_r, &at, u, row->place + i);
        store(source->moments[PRESSURE] + row->place + i, m.pressure);
        store_all_but_pressure(source, row->place + i, &m);
        Bits inside = lanes_inside(&sweep->grid, i);
        runaway |= inside & has_run_away(&m);
        UNROLLED (link, LINKS) {
            const unsigned *kinds =
                layer_at(&at, link_step[link])->link_kinds + vector_at(&at, link_step[link]);
            kind |= (kinds[0] | kinds[link_step[link][0]]) & NOT_EMPTY;
        }
        if (!(kind & (NOT_EMPTY | FED)))
            continue;
        __builtin_prefetch(phase + i + sweep->grid.stride[1]);
        __builtin_prefetch(predicted + i + sweep->grid.stride[1]);
        Wide outflow = phase_outflow(per_r, &at), phi = load(phase + i) - outflow;
        store(phase + i, phi);
        store(source->moments[PRESSURE] + row->place + i, carry_pressure(&m, outflow, &at));
        store(predicted + i,
              only_where(inside, predict_phase(phi, &m, midstep + i, sweep->grid.stride)));
    }
    slab->diverged |= any(runaway);
}

/* A link must take the same path in every tile and slab that moves it. That depends on the phase at
 * all the links of its vector, which reach a row further than those that are needed. */
static void classify_layer(const Sweep *sweep, Span tile, const Source *source,
                           const Layer *layer) {
    const Span rows = rows_of_tile(sweep, tile, 2);
    for (int j = rows.first; j < rows.end; j++) {
        const Row row = row_in(&sweep->grid, source, j);
        classify_cells(sweep, &row, layer);
    }
}

/* The second of each pair is the layer below. */
static void collide_layer(const Sweep *sweep, Span tile, const Source *const sources[2],
                          const Layer *layer, const Layer *below) {
    const Grid *grid = &sweep->grid;
    const Span rows = rows_of_tile(sweep, tile, 1);
    for (int j = tile.first - (DIMENSIONS > 2); j < tile.end + (DIMENSIONS > 2); j++) {
        const Row row = row_in(grid, sources[0], j);
        layer->has_interface[j] = false;
        UNROLLED (m, MOMENTS)
            fill_row_ends(grid, sources[0]->moments[m] + row.place, span_of(sweep->swept, 0),
                          is_odd(m, 0) ? grid->handedness[-1] : 1);
        if (j < rows.first || j >= rows.end)
            continue;
        FOR_COLUMNS (columns, sweep, &row, COLLIDED) {
            collide_row(sweep, sources[0], &row, layer, columns);
            move_links(sweep, sources, &row, layer, below, columns);
        }
    }
}

static void update_layer(const Sweep *sweep, Slab *slab, Span tile, int k, const Source *source,
                         const Source *next) {
    const Layer *layer = &slab->layers[k & 1], *other = &slab->layers[(k + 1) & 1];
    bool carries = in_drop(&sweep->fluids.density) != in_ambient(&sweep->fluids.density);
    Velocities u;
    UNROLLED (axis, DIMENSIONS) {
        u.of[0][axis] = other->velocity[axis];
        u.of[1][axis] = layer->velocity[axis];
        u.of[2][axis] = next->moments[VELOCITY + axis];
    }
    if (carries)
        keep_velocities(sweep, tile, source, layer, other);
    for (int j = tile.first; j < tile.end && k >= slab->first; j++) {
        const Row row = row_in(&sweep->grid, source, j);
        FOR_COLUMNS (columns, sweep, &row, UPDATED) {
            update_cells(sweep, slab, source, &row, layer, other, carries ? &u : NULL, columns);
            if (sweep->flow.fluxes)
                note_fluxes(sweep, &row, layer, other, columns);
        }
    }
}

/* The layers beside the slab are only there for their part of its links. */
static void advance_tile(const Sweep *sweep, Slab *slab, Span tile) {
    const Grid *grid = &sweep->grid;
    Source sources[2];
    find_layer(sweep, slab, slab->first - 2, &sources[slab->first & 1]);
    classify_layer(sweep, tile, &sources[slab->first & 1], &slab->layers[slab->first & 1]);
    for (int k = slab->first - 1; k <= slab->end; k++) {
        const Layer *layer = &slab->layers[k & 1], *below = &slab->layers[(k + 1) & 1];
        Source *source = &sources[k & 1], *lower = &sources[(k + 1) & 1];
        find_layer(sweep, slab, k, source);
        if (DIMENSIONS > 2)
            borrow_rows(sweep, slab, tile, k, source);
        classify_layer(sweep, tile, source, layer);
        collide_layer(sweep, tile, (const Source *[]){source, lower}, layer, below);
        if (k < slab->first)
            continue;
        bool owns = k < slab->end || k == grid->block.own.high[LAST];
        const Collided collided = {grid,  own_offset(grid, LAST, k),         tile,
                                   LANES, {lower->moments, source->moments}, {below, layer}};
        if (owns && sweep->first_border_link)
            note_border_links(sweep, k, &collided);
        set_boundary_links(sweep, k, &collided, owns);
        update_layer(sweep, slab, tile, k - 1, lower, source);
        if (DIMENSIONS > 2)
            return_rows(sweep, slab, tile, k - 1, lower);
    }
    if (DIMENSIONS > 2)
        return_rows(sweep, slab, tile, slab->end, &sources[slab->end & 1]);
}

static void advance(const Sweep *sweep, Slab *slab) {
    slab->diverged = false;
    for (int k = 0; k < sweep->tile_count && slab->first < slab->end; k++)
        advance_tile(sweep, slab, part_of_span(sweep->rows, k, sweep->tile_count));
}

const SweepKernels FOR_THIS_BUILD(lpi_sweep_kernels_) = {
    read_neighbours, advance, apply_slip, slip_heat, viscous_heat, diffusive_heat};
