/* The drop as a shape: the region where the phase is above one half. */
#pragma once

#include "core/simulation.h"

/* In cells. Integrals are weighted by the metric. Along a periodic axis, positions may run past the
 * end, so that a drop across the seam stays in one piece. */
typedef struct Contour {
    double volume, moment[2], momentum[2];
    double low[2], high[2];
    bool touches[SIDES];
    double wetted_low, wetted_high; /* along the base wall */
} Contour;

void lpi_trace_contour(const lp_simulation *sim, Contour *contour);
lp_status lpi_count_drops(const lp_simulation *sim, int *count, lp_error *error);

/* Nodes are the cells' centres, 0 to n - 1, and the sides, -1 and n. */
double lpi_node_level(const lp_simulation *sim, int i, int j);
