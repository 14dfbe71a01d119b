/* A Layer as the kernels see it. All that belongs to one vector of cells lies together, at constant
 * offsets, so a layer is read and written as one stream. */
#pragma once

#include "fused/layers.h"

enum {
    LINKS = LINKS_IN(DIMENSIONS),
    STRESSES = STRESSES_IN(DIMENSIONS),
    MOMENTS = MOMENTS_IN(DIMENSIONS),
    LAST = DIMENSIONS - 1
};

typedef struct FlowVector {
    Wide speed[LINKS]; /* until the links have moved: what the cells send back along them */
    Wide density;
    Wide onward[LINKS]; /* what they send the other way */
} FlowVector;

/* A pure fluid has only the carried phase, and an empty one nothing. */
typedef struct PhaseVector {
    Wide flux[LINKS];
    Wide chemical_potential, carried_phase, profile_error;
} PhaseVector;

/* A vector's kind has a byte for each bulk, with a bit for each lane that is not in it. */
enum { NOT_AMBIENT = 0xFF, NOT_DROP = 0xFF00, NOT_EMPTY = 0xFF0000, FIRST_LANE = 0x010101 };
/* An opening brings phase to one of its cells, or along one of its links. */
enum { FED = 0x1000000 };

/* A vector in one of two layers; the other lies above it or below. */
typedef struct Cursor {
    const Layer *layers[2];
    Index vector, row_step;
} Cursor;

/* That which holds the first cell's neighbour at a step, but for the step along x. */
INLINE Index vector_at(const Cursor *at, const int c[3]) {
    return at->vector + (DIMENSIONS > 2 ? c[1] * at->row_step : 0);
}
INLINE const Layer *layer_at(const Cursor *at, const int c[3]) { return at->layers[c[LAST] != 0]; }
INLINE FlowVector *flow_at(const Cursor *at, const int c[3]) {
    return (FlowVector *)layer_at(at, c)->flow + vector_at(at, c);
}
INLINE PhaseVector *phase_at(const Cursor *at, const int c[3]) {
    return (PhaseVector *)layer_at(at, c)->phase + vector_at(at, c);
}

static const int no_step[3] = {0};

/* A member, for the neighbours at the step c. */
#define BESIDE(vectors, member, c)                                                                 \
    ((c)[0] < 0   ? from_left((vectors)[-1].member, (vectors)->member)                             \
     : (c)[0] > 0 ? from_right((vectors)->member, (vectors)[1].member)                             \
                  : (vectors)->member)
#define FLOW(at, member, c) BESIDE(flow_at(at, c), member, c)
#define PHASE(at, member, c) BESIDE(phase_at(at, c), member, c)

/* Starts fetching some members. A plane's vectors do not fit in the nearest caches. */
INLINE void prefetch_vectors(const Wide *first, int count) {
    UNROLLED (line, DIMENSIONS > 2 ? (count * LANES + 7) / 8 : 0)
        __builtin_prefetch((const double *)first + 8 * line);
}

/* Of the lanes that those neighbours lie in. */
INLINE unsigned kind_beside(const unsigned *kinds, const int c[3]) {
    return kinds[0] | (c[0] ? kinds[c[0]] & (unsigned)FIRST_LANE << (c[0] < 0 ? LANES - 1 : 0) : 0);
}
