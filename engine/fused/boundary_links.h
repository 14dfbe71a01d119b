/* Corrects the links that the sweep has moved as if there were no walls and no openings, and notes
 * those at the border between two levels. */
#pragma once

#include "fused/slip_motion.h"
#include "fused/sweep.h"

/* Gives a link's speed, and its flux. */
INLINE double *link_in(const Layer *layer, int link, Index place, double **flux) {
    Index lane = place & (LANES - 1), vector = (place - lane) / LANES;
    *flux = (double *)&((PhaseVector *)layer->phase)[vector].flux[link] + lane;
    return (double *)&((FlowVector *)layer->flow)[vector].speed[link] + lane;
}

INLINE void stop_link(const Collided *collided, CutLink cut) {
    double *flux, *speed = link_in(collided->layers[1], cut.link, cut.end - collided->start, &flux);
    *speed = *flux = 0;
}

INLINE void stop_links(const Collided *collided, CutLinks cut) {
    const Layer *layer = collided->layers[1];
    UNROLLED (n, ROW_MARGIN / LANES) {
        const Index vector = (cut.first - collided->start) / LANES + n;
        const Bits open = ~lanes_from_bits(cut.cells >> n * LANES);
        Wide *speed = &((FlowVector *)layer->flow)[vector].speed[cut.link],
             *flux = &((PhaseVector *)layer->phase)[vector].flux[cut.link];
        *speed = only_where(open, *speed);
        *flux = only_where(open, *flux);
    }
}

/* Only the tile that holds a link's end is sure to have all that it depends on. The pressure on a
 * link is the mean of the g that its ends send, as in flow.h. */
static inline void note_border_links(const Sweep *sweep, int k, const Collided *collided) {
    const Grid *grid = &sweep->grid;
    const Span tile = collided->tile,
               own = links_in_rows(grid, MEMBERS(sweep->border_links, stored.end),
                                   sweep->first_border_link, k,
                                   (Span){tile.first - (tile.first == sweep->rows.first),
                                          tile.end + (tile.end == sweep->rows.end)});
    const double per_density = 1 / sweep->fluids.bulk[AMBIENT].density;
    for (BorderLink *link = sweep->border_links + own.first; link < sweep->border_links + own.end;
         link++) {
        const int number = link->stored.link, *c = link_step[number];
        Index end = link->stored.end - collided->start,
              start = end - c[0] - (DIMENSIONS > 2) * c[1] * grid->stride[1],
              lane = start & (LANES - 1);
        const FlowVector *sender =
            (FlowVector *)collided->layers[c[LAST] == 0]->flow + (start - lane) / LANES;
        double *flux;
        link->speed = *link_in(collided->layers[1], number, end, &flux);
        link->pressure =
            per_density * ((const double *)&sender->onward[number])[lane] - link->speed;
        link->flux = *flux;
    }
}

/* Two slabs both move the links where they meet, and only the upper one `owns` them. Two ports may
 * share the link between them, so its speeds add up. */
static inline void set_boundary_links(const Sweep *sweep, int k, const Collided *collided,
                                      bool owns) {
    const Geometry *geometry = sweep->geometry;
    const Openings *openings = sweep->openings;
    const Layer *layer = collided->layers[1];
    const Span cut =
        links_in_rows(&sweep->grid, MEMBERS(geometry->cut_links, first), geometry->first_cut_link,
                      k, (Span){collided->tile.first - 1, collided->tile.end + 1});
    for (int n = cut.first; n < cut.end; n++)
        stop_links(collided, geometry->cut_links[n]);
    OpenLink *first = openings->links + openings->first_link[k],
             *end = openings->links + openings->first_link[k + 1];
    for (const OpenLink *link = first; link < end; link++)
        if (!link->is_idle && is_in_tile(collided, link->cell))
            stop_link(collided, link->stored);
    for (OpenLink *link = first; link < end; link++) {
        if (link->is_idle || !is_in_tile(collided, link->cell))
            continue;
        double speed = lpi_open_link_speed(openings, link, collided),
               carried = link->phase[speed > 0];
        double forwards = link->direction < MOST_LINKS ? speed : -speed, *flux;
        *link_in(layer, link->stored.link, link->stored.end - collided->start, &flux) += forwards;
        *flux += 2 * forwards * carried;
        if (carried != 0) {
            Index place = link->cell % sweep->grid.stride[LAST];
            collided->layers[link->cell >= collided->start]->cell_kinds[place / LANES] |= FED;
            layer->link_kinds[((link->stored.end - collided->start) & -LANES) / LANES] |= FED;
        }
        if (owns) {
            link->speed = -speed;
            link->carried = carried;
        }
    }
    if (owns && sweep->slip->first_run[k] < sweep->slip->first_run[k + 1])
        find_slip_speeds(sweep->slip, k, collided);
}
