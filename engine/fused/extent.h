/* Which cells a step visits. Those in use are updated. Their rim collides too, and the kinds are
 * needed one cell further. */
#pragma once

#include "fused/sources.h"

enum { UPDATED, COLLIDED, CLASSIFIED }; /* as reaches */

/* Ghosts behind a wall are left out, since their links are all cut. */
INLINE Span collided_columns(const Sweep *sweep) {
    return (Span){sweep->walled[LP_LEFT] ? 0 : -LANES, sweep->grid.n[0] + !sweep->walled[LP_RIGHT]};
}

/* From the start of its first vector, or of the first that the span before it has left. */
INLINE Span whole_vectors(const Sweep *sweep, const Span *span, Spans all, int reach) {
    const Span limits = reach == UPDATED ? (Span){0, sweep->grid.n[0]} : collided_columns(sweep);
    int first = span->first & -LANES;
    if (reach == CLASSIFIED)
        return overlap_of((Span){first - LANES, span->end + LANES}, limits);
    first = span > all.first ? larger(first, (span[-1].end + LANES - 1) & -LANES) : first;
    return overlap_of((Span){first, span->end}, limits);
}

#define FOR_COLUMNS(columns, sweep, row, reach)                                                    \
    FOR_SPANS (span_, &(sweep)->grid, (row)->at, reach)                                            \
        for (Span columns = whole_vectors(sweep, span_, span__, reach);                            \
             columns.first < columns.end; columns.end = columns.first)

/* A tile's rows, and so many more to either side. */
INLINE Span rows_of_tile(const Sweep *sweep, Span tile, int depth) {
    if (DIMENSIONS == 2)
        return tile;
    return overlap_of(
        (Span){tile.first - depth, tile.end + depth},
        (Span){sweep->walled[LP_BOTTOM] - 1, sweep->grid.n[1] + !sweep->walled[LP_TOP]});
}
