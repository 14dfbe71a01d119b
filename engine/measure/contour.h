/* The drops as shapes: the regions where the phase is above one half. Lengths are in cells. */
#pragma once

#include "grid/regions.h"
#include "simulation/simulation.h"

/* The point that lies furthest some way; of several, that in the first row. */
typedef struct Extreme {
    double at[3];
    int row;
} Extreme;

/* Keeps the one of the two that is further towards a side. */
static inline void keep_extreme(Extreme *kept, Extreme other, int side) {
    double further =
        outward_sign(side) * (other.at[normal_axis(side)] - kept->at[normal_axis(side)]);
    *kept = further > 0 || (further == 0 && other.row < kept->row) ? other : *kept;
}

/* Integrals are weighted by the metric. Along a periodic axis, positions may run past the end, so
 * that a drop across the seam stays in one piece. */
enum { INTEGRALS = 9, LABEL_REACH = 3 };
typedef struct Contour {
    union {
        struct {
            double volume, moment[3], momentum[3];
            double area, wetted; /* in three dimensions: of the interface, and on the base */
        };
        double integrals[INTEGRALS];
    };
    double low[3], high[3];
    double gap; /* to the nearest solid */
    bool attached;
    double foot_low[3], foot_high[3];
    Extreme contact[2];       /* the first and last point on the base, along its first axis */
    Extreme line[2][2];       /* those of the contact line alone, along x and along y */
    double charge, potential; /* in SI */
    int id;
    int number; /* of its region */
} Contour;

enum { LEVEL_OF_PHASE, DISTANCE_TO_SOLID };

/* A node, or a point between nodes. It is drop where both values are positive. */
typedef struct Vertex {
    double at[3], value[2];
} Vertex;

/* The square or cube between some nodes, for the shape in hand. */
typedef struct Element {
    const lp_simulation *sim;
    const Vertex *corners; /* each axis has a bit in the number */
    double shift[3];       /* past a periodic seam */
    double velocity[3];
    int row; /* of nodes, in their order */
    Contour *contour;
} Element;

/* contour.c. Traces all the drops as one into the first contour, and each alone into the place of
 * its number. Returns NULL if the pool fails. */
Contour *lpi_trace_contours(const lp_simulation *sim, const Regions *drops, Pool *pool);

/* Nodes are the cells' centres, 0 to n - 1, and the sides, -1 and n. The level is the log-odds of
 * the phase, continued into the first cell of a solid. */
double lpi_node_level(const lp_simulation *sim, const int node[3]);
double lpi_node_distance(const lp_simulation *sim, const int node[3]);
/* Interpolates one of those two. */
typedef double NodeValue(const lp_simulation *sim, const int node[3]);
double lpi_between_nodes(const lp_simulation *sim, NodeValue *value, const double point[3]);

/* Which end of a span is cut off by a mirror: 0, 1, or -1 for neither. A ring about the axis
 * counts. */
int lpi_mirrored_end(const lp_simulation *sim, int axis, double low, double high);

/* elements.c: adds an element's part of a drop. */
void lpi_add_cut_element(const Element *element);

/* footprint.c: needs the drop's height. */
void lpi_measure_footprint(const lp_simulation *sim, const Contour *contour, lp_measurements *m);

/* charges.c: of each drop, in the place of its number. */
void lpi_measure_gap_charges(const lp_simulation *sim, Contour *contours, Pool *pool);
void lpi_measure_charges(const lp_simulation *sim, const Solution *field, Contour *contours,
                         Pool *pool);

/* species.c. The second gives that of each drop, in the place of its number. */
lp_status lpi_name_scalar(const lp_simulation *sim, const char *name, const Scalar **scalar,
                          lp_error *error);
void lpi_measure_drops_species(const lp_simulation *sim, const Scalar *scalar,
                               lp_species_reading *readings, Pool *pool);

/* drops.c */
lp_status lpi_measure_all_drops(lp_simulation *sim, lp_measurements *m, lp_error *error);

/* Away from the base, and along it. */
static inline int upward_axis(const lp_simulation *sim) {
    return sim->base == ON_SOLIDS ? 1 : normal_axis(sim->base);
}
static inline int base_axis(const lp_simulation *sim) { return other_axis(upward_axis(sim), 0); }
