/* Pockets of gas that the liquid seals in. */
#pragma once

#include "fused/openings.h"

enum { MOST_POCKETS = 1024 };

typedef struct Pocket {
    double column, row;    /* of its purest cell, by which it is known again */
    double volume, growth; /* at the last check, and since the one before */
} Pocket;

typedef struct Pockets {
    const Grid *grid;
    const Geometry *geometry;
    const Flow *flow;
    const Openings *openings;
    int found;             /* at the last check */
    int count;             /* of those that are held */
    bool needs_whole_grid; /* one of those has reached beyond the finest cells */
    Pocket list[MOST_POCKETS];

} Pockets;

/* NULL if the pool fails. */
Pockets *lpi_new_pockets(Pool *pool, const Openings *openings);
lp_status lpi_hold_pockets(Pockets *pockets, lp_error *error);
