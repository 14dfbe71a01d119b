/* Pockets of gas that the liquid seals in. */
#pragma once

#include "core/simulation.h"

enum { MOST_POCKETS = 1024 };

typedef struct Pocket {
    double column, row;    /* of its purest cell, by which it is known again */
    double volume, growth; /* at the last check, and since the one before */
} Pocket;

typedef struct Pockets {
    int found; /* at the last check */
    int count; /* of those that are held */
    Pocket list[MOST_POCKETS];
    struct Run *runs;
} Pockets;

/* Leaves sim->pockets NULL where there is no gas. */
lp_status lpi_create_pockets(lp_simulation *sim, lp_error *error);
void lpi_hold_pockets(lp_simulation *sim);
