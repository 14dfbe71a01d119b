#include "grid/halo.h"

#include <string.h>

enum { PARCEL_SIZE = 1 << 15 }; /* in bytes; lists travel in parcels, and so need no memory */

/* One piece of the owner's layers that are within `depth` of the reader's. A rank with no layers
 * here reads some only if it has any on the next finer grid. */
static Places overlap(const Grid *grid, int owner, int reader, int depth, int piece) {
    Span own = lpi_layers_of(grid, owner), near = lpi_layers_of(grid, reader);
    if (near.first == near.end && grid->halvings > 0) {
        Grid finer = {.team = grid->team,
                      .finest_layers = grid->finest_layers,
                      .halvings = grid->halvings - 1};
        Span fine = lpi_layers_of(&finer, reader);
        depth = fine.first == fine.end ? 0 : depth;
    }
    near = piece_of(window_round(grid, near, depth), piece);
    return places_of(grid,
                     (Span){(int)greater(own.first, near.first), (int)lesser(own.end, near.end)});
}

/* Returns their number; with no list, only counts. */
static int list_messages(const Grid *grid, double *const *arrays, int count, int depth,
                         Message *list) {
    int listed = 0, self = grid->team->rank;
    for (int rank = 0; rank < grid->team->size; rank++) {
        for (int k = 0; k < 4 && rank != self; k++) {
            bool incoming = k < 2;
            Places part =
                overlap(grid, incoming ? rank : self, incoming ? self : rank, depth, k % 2);
            for (int n = 0; n < count && part.first < part.end; n++, listed++)
                if (list)
                    list[listed] = (Message){rank, incoming, arrays[n] + part.first,
                                             (size_t)(part.end - part.first) * sizeof(double)};
        }
    }
    return listed;
}

void lpi_share_arrays(const Grid *grid, double *const *arrays, int count, int depth) {
    if (!grid->team)
        return;
    Message messages[list_messages(grid, arrays, count, depth, NULL) + 1];
    grid->team->exchange(grid->team, messages, list_messages(grid, arrays, count, depth, messages));
}

/* Along x, and then along y with the ghosts of x, which fills the edges. */
static void fill_within_layers(const Grid *grid, double *cells, Window layers) {
    for (int k = 0; k < layers.count; k++) {
        double *layer = cells + layer_in(layers, k) * grid->stride[layer_axis(grid)];
        for (int j = 0; j < rows_a_layer(grid); j++)
            exchange_row_ends(grid, layer + j * grid->stride[1], 1);
        for (int j = -1; grid->dimensions > 2 && j <= grid->n[1]; j += grid->n[1] + 1)
            memcpy(layer + j * grid->stride[1] - 1,
                   layer + image_of(grid, 1, j) * grid->stride[1] - 1,
                   (size_t)(grid->n[0] + 2) * sizeof *cells);
    }
}

static void fill_ghost_layers(const Grid *grid, double *cells, int depth) {
    int last = layer_axis(grid);
    cells -= layer_lead(grid);
    for (int k = -1; k <= grid->n[last]; k += grid->n[last] + 1)
        if (is_near(grid, image_of(grid, last, k), depth))
            memcpy(cells + k * grid->stride[last],
                   cells + image_of(grid, last, k) * grid->stride[last],
                   (size_t)grid->stride[last] * sizeof *cells);
}

void lpi_exchange_layers(const Grid *grid, double *cells, int depth) {
    fill_within_layers(grid, cells, window_round(grid, grid->own, 0));
    share_cells(grid, cells, depth);
    fill_ghost_layers(grid, cells, depth);
}

void lpi_fill_ghosts(const Grid *grid, double *cells) {
    fill_within_layers(grid, cells, grid->held);
    fill_ghost_layers(grid, cells, grid->halo);
}

void lpi_share_with_ghosts(const Grid *grid, double *cells, int depth) {
    share_cells(grid, cells, depth);
    if (grid->team && grid->periodic[layer_axis(grid)])
        fill_ghost_layers(grid, cells, depth);
}

void lpi_close_faces(const Grid *grid, double *faces, int axis) {
    bool across = axis == layer_axis(grid);
    Box side = across ? whole_box(grid, 0, 0) : own_box(grid);
    if (side.low[axis] < side.high[axis])
        side.high[axis] = 1;
    if (across)
        share_cells(grid, faces, 2);
    if (!across || is_near(grid, 0, 2) || is_near(grid, grid->n[axis], 2)) {
        FOR_BOX (at, side) {
            double *first = faces + cell_in(grid, at);
            first[grid->n[axis] * grid->stride[axis]] = first[0] =
                grid->periodic[axis] ? first[0] : 0;
        }
    }
    if (!across)
        share_cells(grid, faces, 2);
}

/* The items that go one way between two ranks. */
typedef struct Route {
    Places parts[2];
    int next; /* in the list */
} Route;

/* Goes on for one parcel, and returns its size. It packs or unpacks if it is given one. */
static size_t follow(Route *route, int count, Members cells, Members values, char *parcel,
                     bool packs) {
    size_t size = 0;
    if (route->parts[0].first == route->parts[0].end &&
        route->parts[1].first == route->parts[1].end)
        return size;
    for (; route->next < count && size + values.size <= PARCEL_SIZE; route->next++) {
        Index cell = *(Index *)member_of(cells, route->next);
        const Places *part =
            &route->parts[cell >= route->parts[1].first && cell < route->parts[1].end];
        if (cell < part->first || cell >= part->end)
            continue;
        void *value = member_of(values, route->next);
        if (parcel)
            memcpy(packs ? parcel + size : value, packs ? value : parcel + size, values.size);
        size += values.size;
    }
    return size;
}

/* All ranks send the same way round at once, so none waits on one that waits on it. */
void lpi_share_items(const Grid *grid, int count, Members cells, Members values, int depth) {
    Team *team = grid->team;
    for (int shift = 1; shift < size_of(team); shift++) {
        int to = (team->rank + shift) % team->size,
            from = (team->rank + team->size - shift) % team->size;
        Route out = {0}, in = {0};
        for (int k = 0; k < 2; k++) {
            out.parts[k] = overlap(grid, team->rank, to, depth, k);
            in.parts[k] = overlap(grid, from, team->rank, depth, k);
        }
        for (bool more = true; more;) {
            char sent[PARCEL_SIZE], received[PARCEL_SIZE];
            Route ahead = in;
            const Message pair[2] = {
                {from, true, received, follow(&ahead, count, cells, values, NULL, false)},
                {to, false, sent, follow(&out, count, cells, values, sent, true)}};
            more = pair[0].size + pair[1].size > 0;
            if (more)
                team->exchange(team, pair, 2);
            if (pair[0].size > 0)
                follow(&in, count, cells, values, received, false);
            in = ahead;
        }
    }
}

void lpi_add_to_share(const Grid *grid, Share *share, Index cell) {
    const Window held = grid->held;
    bool before_hole = cell < layer_bound(grid, held.hole);
    share->count++;
    share->first += cell < grid->own_cells[0];
    share->end += cell < grid->own_cells[1];
    share->leading += held.gap > 0 && before_hole && held.hole <= grid->own.first;
    share->trailing += held.gap > 0 && !before_hole && held.hole >= grid->own.end;
}

Share lpi_share_of(const Grid *grid, int count, Members cells) {
    Share share = {0};
    for (int k = 0; k < count; k++)
        lpi_add_to_share(grid, &share, *(Index *)member_of(cells, k));
    place_share(grid->team, &share);
    return share;
}
