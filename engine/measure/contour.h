/* The drops as shapes: the regions where the phase is above one half. Lengths are in cells. */
#pragma once

#include "grid/squares.h"
#include "simulation/simulation.h"

/* Integrals are weighted by the metric. Along a periodic axis, positions may run past the end, so
 * that a drop across the seam stays in one piece. */
typedef struct Contour {
    double volume, moment[2], momentum[2];
    double low[2], high[2];
    double gap; /* to the nearest solid */
    bool attached;
    Point contact[2]; /* the first and last on the base, along it or along x */
} Contour;

/* Traces all the drops as one into contours[0], and each alone into the place of its label. */
void lpi_trace_contours(const lp_simulation *sim, const int *labels, int count, Contour *contours);

/* Nodes are the cells' centres, 0 to n - 1, and the sides, -1 and n. The level is the log-odds of
 * the phase, continued into the first cell of a solid. */
double lpi_node_level(const lp_simulation *sim, int i, int j);
double lpi_node_distance(const lp_simulation *sim, int i, int j);
/* Interpolates one of those two. */
double lpi_between_nodes(const lp_simulation *sim, double (*value)(const lp_simulation *, int, int),
                         Point point);

/* Which end of a span is cut off by a mirror: 0, 1, or -1 for neither. A ring about the axis
 * counts. */
int lpi_mirrored_end(const lp_simulation *sim, int axis, double low, double high);

/* footprint.c: needs the drop's height. */
void lpi_measure_footprint(const lp_simulation *sim, const Contour *contour, lp_measurements *m);

/* drops.c */
lp_status lpi_measure_all_drops(lp_simulation *sim, lp_measurements *m, lp_error *error);
