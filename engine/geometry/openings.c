/* Places the open sides and the ports, and finds which fluid each leads to. */
#include "geometry/geometry.h"

#include <stdio.h>

/* In cells: what rounding may add to an end that was meant to meet another. */
#define SLACK 1e-6

static lp_status add_opening(Geometry *geometry, const lp_port *port, bool is_port,
                             lp_error *error) {
    const Grid *grid = geometry->grid;
    int side = port->side, along = 1 - normal_axis(side), n = grid->n[along];
    Opening *own = &geometry->openings[geometry->opening_count++];
    *own = (Opening){.given = *port, .is_port = is_port, .to = n};
    snprintf(own->name, sizeof own->name, "%s", port->name);
    snprintf(own->key, sizeof own->key, "%s.%s", is_port ? "ports" : "boundaries", port->name);
    if (is_port) {
        own->from = (lesser(port->from[0], port->to[0]) - grid->origin[along]) / grid->spacing;
        own->to = (greater(port->from[0], port->to[0]) - grid->origin[along]) / grid->spacing;
        own->given.feed = port->feed == LP_USUAL_FEED ? LP_FEED_DROP : port->feed;
    }
    if (own->from < -SLACK || own->to > n + SLACK)
        return lpi_fail(error, LP_INVALID, own->key,
                        "reaches past its side, which runs from %g to %g",
                        coordinate(grid, along, 0), coordinate(grid, along, n));
    if (own->to - own->from < 1 - SLACK)
        return lpi_fail(error, LP_INVALID, own->key,
                        "is %.2g cells wide, and needs one at least; use more domain.cells",
                        own->to - own->from);
    own->from = own->from < SLACK ? 0 : own->from;
    own->to = own->to > n - SLACK ? n : own->to;
    for (const Opening *other = geometry->openings; other < own; other++)
        if (other->given.side == port->side && other->from < own->to - SLACK &&
            own->from < other->to - SLACK)
            return lpi_fail(error, LP_INVALID, own->key, "overlaps %s", other->key);
    for (int k = 0; k < n; k++)
        if (k + 0.5 >= own->from - SLACK && k + 0.5 <= own->to + SLACK)
            geometry->faces[side_face(geometry, side, k)].opening = own;
    return LP_OK;
}

/* Regions that one opening leads to count as one. */
static lp_status find_regions(Geometry *geometry, Pool *pool, lp_error *error) {
    int count;
    const int *labels = lpi_label_regions(geometry->grid, geometry->distance, 0, pool, &count);
    int *merged = NEW(pool, count + 1, int);
    TRY(lpi_pool_status(pool, error));
    for (int k = 0; k < side_face_count(geometry); k++) {
        const Face *face = &geometry->faces[k];
        int label = face->opening ? labels[face->source[0]] : 0;
        if (label == 0)
            continue;
        int *own = &geometry->openings[face->opening - geometry->openings].region;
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
    geometry->openings = NEW(pool, SIDES + d->port_count, Opening);
    TRY(lpi_pool_status(pool, error));
    for (int side = 0; side < SIDES; side++) {
        const lp_boundary *b = &d->boundaries[side];
        const lp_port whole = {
            lpi_side_names[side], (lp_side)side,        b->feed,
            .has_pressure = 1,    .value = b->pressure, .swing = b->pressure_swing};
        if (b->type == LP_OPEN)
            TRY(add_opening(geometry, &whole, false, error));
    }
    for (int k = 0; k < d->port_count; k++)
        TRY(add_opening(geometry, &d->ports[k], true, error));
    Pool own = {0};
    lp_status status = geometry->opening_count > 0 ? find_regions(geometry, &own, error) : LP_OK;
    lpi_release(&own);
    return status;
}

double lpi_beyond_rim(const Geometry *geometry, const Opening *port, int face) {
    int along = 1 - normal_axis(port->given.side);
    double x = lpi_face_position(geometry, face, along);
    return greater(port->from > 0 ? port->from - x : -INFINITY,
                   port->to < geometry->grid->n[along] ? x - port->to : -INFINITY);
}

bool lpi_is_vented(const Geometry *geometry, int region) {
    for (int k = 0; k < geometry->opening_count; k++)
        if (geometry->openings[k].region == region && geometry->openings[k].given.has_pressure)
            return true;
    return false;
}
