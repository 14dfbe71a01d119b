/* Places the open sides and the ports, and finds which fluid each leads to. */
#include "geometry/geometry.h"
#include "grid/regions.h"

/* In cells: what rounding may add to an end that was meant to meet another. */
#define SLACK 1e-6

/* Of a port that is given by its ends, or of a whole side. */
static lp_status place_rectangle(const Geometry *geometry, Opening *own, lp_error *error) {
    const Grid *grid = geometry->grid;
    const lp_port *port = &own->given;
    for (int k = 0; k + 1 < grid->dimensions && own->is_port; k++) {
        int along = other_axis(normal_axis(own->side), k), n = grid->n[along];
        double from = (lesser(port->from[k], port->to[k]) - grid->origin[along]) / grid->spacing;
        double to = (greater(port->from[k], port->to[k]) - grid->origin[along]) / grid->spacing;
        if (from < -SLACK || to > n + SLACK)
            return lpi_fail(error, LP_INVALID, own->key,
                            "reaches past its side, which runs from %g to %g",
                            coordinate(grid, along, 0), coordinate(grid, along, n));
        if (to - from < 1 - SLACK)
            return lpi_fail(error, LP_INVALID, own->key,
                            "is %.2g cells wide, and needs one at least; use more domain.cells",
                            to - from);
        own->from[k] = from < SLACK ? 0 : from;
        own->to[k] = to > n - SLACK ? n : to;
    }
    for (int face = 0; face < side_size(grid, own->side); face++) {
        own->beyond_rim[face] = -MAX_CELLS_A_SIDE;
        for (int k = 0; k + 1 < grid->dimensions; k++) {
            int along = other_axis(normal_axis(own->side), k);
            double x = lpi_face_position(geometry, side_face(geometry, own->side, face), along);
            int n = grid->n[along];
            bool wraps = grid->periodic[along] && own->to[k] - own->from[k] < n;
            if (wraps) /* to the nearest image */
                x -= n * round((x - 0.5 * (own->from[k] + own->to[k])) / n);
            if (own->from[k] > 0 || wraps)
                own->beyond_rim[face] = greater(own->beyond_rim[face], own->from[k] - x);
            if (own->to[k] < n || wraps)
                own->beyond_rim[face] = greater(own->beyond_rim[face], x - own->to[k]);
        }
    }
    return LP_OK;
}

static lp_status place_outline(const Geometry *geometry, Opening *own, Pool *pool,
                               lp_error *error) {
    int side = own->side, count = side_size(geometry->grid, side),
        first = side_face(geometry, side, 0);
    Signal outline;
    lpi_new_signal(&outline, pool, geometry->grid, count, "%.80s.outline", own->key);
    TRY(lpi_pool_status(pool, error));
    outline.source = own->given.outline;
    lpi_place_on_surface(geometry, &geometry->surfaces[side], &outline);
    TRY(lpi_evaluate_signal(&outline, 0, error));
    for (int k = 0; k < 2; k++) {
        own->from[k] = own->to[k];
        own->to[k] = 0;
    }
    for (int face = 0; face < count; face++) {
        own->beyond_rim[face] = outline.values[face] / geometry->grid->spacing;
        for (int k = 0; k < 2 && own->beyond_rim[face] < 0; k++) {
            double x = lpi_face_position(geometry, first + face, other_axis(normal_axis(side), k));
            own->from[k] = lesser(own->from[k], x - 0.5);
            own->to[k] = greater(own->to[k], x + 0.5);
        }
    }
    for (int k = 0; k < 2; k++) {
        own->from[k] = lpi_least(geometry->grid, own->from[k]);
        own->to[k] = lpi_greatest(geometry->grid, own->to[k]);
    }
    return own->to[0] > 0
               ? LP_OK
               : lpi_fail(error, LP_INVALID, outline.key,
                          "covers no cell: it lies outside its side, or is thinner than a cell");
}

static bool overlap(const Geometry *geometry, const Opening *a, const Opening *b) {
    bool outlined = a->given.outline.function || b->given.outline.function, shared = false;
    if (a->side != b->side)
        return false;
    for (int k = 0; k < 2; k++)
        if (a->from[k] >= b->to[k] - SLACK || b->from[k] >= a->to[k] - SLACK)
            return false;
    for (int face = 0; outlined && face < side_size(geometry->grid, a->side); face++)
        shared |= a->beyond_rim[face] < -SLACK && b->beyond_rim[face] < -SLACK;
    return !outlined || lpi_any(geometry->grid, shared);
}

static lp_status add_opening(Geometry *geometry, Pool *pool, const lp_port *port, bool is_port,
                             lp_error *error) {
    const Grid *grid = geometry->grid;
    int side = (int)port->side, axis = normal_axis(side);
    Opening *own = &geometry->openings[geometry->opening_count++];
    *own = (Opening){.given = *port,
                     .side = side,
                     .is_port = is_port,
                     .to = {grid->n[other_axis(axis, 0)], grid->n[other_axis(axis, 1)]},
                     .beyond_rim = NEW(pool, side_size(grid, side), double)};
    TRY(lpi_pool_status(pool, error));
    snprintf(own->name, sizeof own->name, "%s", port->name);
    snprintf(own->key, sizeof own->key, "%s.%s", is_port ? "ports" : "boundaries", port->name);
    own->given.feed = is_port && port->feed == LP_USUAL_FEED ? LP_FEED_DROP : port->feed;
    TRY(port->outline.function ? place_outline(geometry, own, pool, error)
                               : place_rectangle(geometry, own, error));
    for (const Opening *other = geometry->openings; other < own; other++)
        if (overlap(geometry, own, other))
            return lpi_fail(error, LP_INVALID, own->key, "overlaps %s", other->key);
    for (int k = 0; k < side_size(grid, side); k++) {
        own->depth = greater(own->depth, -own->beyond_rim[k]);
        if (own->beyond_rim[k] <= SLACK)
            geometry->faces[side_face(geometry, side, k)].opening = own;
    }
    own->depth = lpi_greatest(grid, own->depth);
    return LP_OK;
}

/* Regions that one opening leads to count as one. */
static lp_status find_regions(Geometry *geometry, lp_error *error) {
    LOCAL_POOL(pool);
    const Regions fluid = lpi_find_regions(
        geometry->grid, (Selection){geometry->distance, 0, INFINITY, NULL}, 1, 0, &pool);
    int count = fluid.count, *merged = NEW(&pool, count + 1, int);
    int64_t *faces =
        NEW(&pool, geometry->opening_count * (count + 1), int64_t); /* by opening and region */
    TRY(lpi_pool_status(&pool, error));
    FOR_OWN_FACES (k, surface, geometry) {
        const Face *face = &geometry->faces[k];
        if (face->opening)
            faces[(face->opening - geometry->openings) * (count + 1) +
                  lpi_region_at(&fluid, face->source[0])]++;
    }
    lpi_add_counts(geometry->grid, faces, (size_t)geometry->opening_count * (size_t)(count + 1));
    for (int k = 0; k < geometry->opening_count * (count + 1); k++) {
        int label = k % (count + 1), *own = &geometry->openings[k / (count + 1)].region;
        if (label == 0 || faces[k] == 0)
            continue;
        int joined = merged[label] ? merged[label] : label, old = *own ? *own : joined;
        for (int n = 0; n < geometry->opening_count; n++)
            geometry->openings[n].region += geometry->openings[n].region == old ? joined - old : 0;
        for (int n = 1; n <= count && old != joined; n++)
            merged[n] = merged[n] == old ? joined : merged[n];
        *own = merged[label] = joined;
    }
    for (int k = 0; k < geometry->opening_count; k++)
        if (geometry->openings[k].region == 0)
            return lpi_fail(error, LP_INVALID, geometry->openings[k].key,
                            "is wholly covered by solids");
    return LP_OK;
}

lp_status lpi_place_openings(Geometry *geometry, Pool *pool, const lp_definition *d,
                             lp_error *error) {
    geometry->openings = NEW(pool, MOST_SIDES + d->port_count, Opening);
    TRY(lpi_pool_status(pool, error));
    FOR_SIDES (side, geometry->grid) {
        const lp_boundary *b = &d->boundaries[side];
        const lp_port whole = {geometry->surfaces[side].name,
                               (lp_side)side,
                               b->feed,
                               .has_pressure = 1,
                               .value = b->pressure,
                               .swing = b->pressure_swing,
                               .frequency = b->pressure_frequency};
        if (b->type == LP_OPEN)
            TRY(add_opening(geometry, pool, &whole, false, error));
    }
    for (int k = 0; k < d->port_count; k++)
        TRY(add_opening(geometry, pool, &d->ports[k], true, error));
    return geometry->opening_count > 0 ? find_regions(geometry, error) : LP_OK;
}

bool lpi_is_vented(const Geometry *geometry, int region) {
    for (int k = 0; k < geometry->opening_count; k++)
        if (geometry->openings[k].region == region && geometry->openings[k].given.has_pressure)
            return true;
    return false;
}
