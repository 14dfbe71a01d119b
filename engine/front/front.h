/* The interface as a sharp surface, at the phase 1/2.
 *
 * The surface is sampled where it crosses a link between two cells. What lies on it, such as charge
 * or a force, is held by the band of cells around it. Each of those is interpolated from the
 * crossings nearest its foot on the surface, so that values can be gathered from the band to the
 * surface, and spread back, as in front tracking (Unverdi and Tryggvason 1992).
 *
 * A block finds its own crossings, and gets from its neighbours those that its cells are near.
 */
#pragma once

#include "fluids/flow.h"
#include "geometry/geometry.h"
#include "grid/regions.h"

/* One edge of the face that a crossing's link passes through. */
typedef struct FaceEnd {
    int around[4]; /* cells of the band */
    double weight; /* its height over the surface, times the metric, with the sign of its way round
                      the face; 0 at a wall */
    int axis;      /* that it runs along */
    int body;      /* that it touches, or -1 */
} FaceEnd;

typedef struct Crossing {
    Index cell[FLUIDS], face;
    int axis;
    bool borders_block; /* one of those cells is the block's own */
    /* Its owner finds these, and shares them. */
    int direction;         /* from the drop to the ambient */
    double length[FLUIDS]; /* of the link, in each fluid */
    double normal[3];      /* out of the drop */
    double metric;         /* of the face */
    double area;           /* of the surface beneath the face, times the metric */
    double resolved;       /* falls from 1 to 0 at a tip or a speck that the grid cannot hold */

    double back[3];       /* the way to it from the cell after its face, negated */
    double gathered_area; /* that of the band's cells, by their weights */
    double value;         /* that has been gathered, or is to be spread */
    FaceEnd ends[4];      /* two in two dimensions; only its owner has them */
} Crossing;

typedef struct NearCrossing {
    int crossing;
    signed char offset[3]; /* to the cell after that one's face */
    double weight;         /* a cell's add up to 1 */
} NearCrossing;

typedef struct BandCell {
    Index cell;
    int at[3];
    int near_count;
    NearCrossing *near;
    double height; /* over the surface, outwards, in cells */
    double normal[3], steepness, metric;
    double surface_share; /* the part of what it holds that counts as the surface's */
    double area;          /* its share of the surface, times the metric */
    double support;       /* below 1 where it finds hardly any surface */
    double amount;        /* that is to be gathered */
    int body[MOST_SIDES]; /* that it touches and that the surface may end on, or -1 */
    bool by_face_end;     /* it lies round an edge of an own crossing's face */
} BandCell;

enum { IN_BODY = -1 };
/* Above one half by more than the phase changes in half a step. */
#define INSIDE 0.6

typedef struct Front {
    const Grid *grid;
    const Geometry *geometry;
    const Flow *flow;
    Pool *pool;
    /* By cell: its place in the band plus one. Its user may set IN_BODY, to keep a cell out for
     * good. NULL if there is no front. */
    int *place;
    int *crossed; /* by cell: a bit for each face behind it that has a crossing, then the first's
                     number */
    /* The block's own cells, then those next to them, and then one more ring, which has no near
     * crossings. */
    BandCell *band;
    int own_count, inner_count, band_count;
    Crossing *crossings; /* in the order of their faces */
    CellList list;       /* of those */
    NearCrossing *near;
    int64_t *sums; /* by thread, and then by crossing */
} Front;

#define FOR_BAND(b, front) FOR_ITEMS (b, (front)->band, (front)->own_count)
#define FOR_CROSSINGS(c, front) FOR_ITEMS (c, (front)->crossings, (front)->list.count)
#define FOR_NEAR_CROSSINGS(t, b) FOR_ITEMS (t, (b)->near, (b)->near_count)

/* front.c. The first completes a Front whose first four members are set. */
void lpi_create_front(Front *front);
/* From the midstep phase. Between the two, the caller tells the band's cells of the bodies that
 * they touch. If memory runs out the front is empty, and the pool has failed. */
void lpi_find_band(Front *front);
void lpi_find_surface(Front *front);
/* The sum of the principal curvatures. Unless `squares` is NULL, it gains that of their squares,
 * but for the hoop's. */
double lpi_front_curvature(const Front *front, const BandCell *b, double *squares);
/* That at right angles to a direction along the surface. */
double lpi_curvature_across(const Front *front, const BandCell *b, const double along[3]);

/* interpolation.c */
void lpi_weigh_crossings(Front *front);
/* How far a cell's near crossings may be. */
int lpi_reach_of_kernel(const Front *front);
/* Sets each crossing's `value` to its part of the band's amounts. */
void lpi_gather_amounts(const Front *front);
/* Sets it to a quantity of the cells, by interpolation along the crossing's link. */
void lpi_sample_crossings(const Front *front, const double *cells);
/* Divides each `value` by the crossing's area. */
void lpi_take_densities(const Front *front);

/* shear.c: the force on a cell, for a shear of 1 on the surface. */
double lpi_shear_density(const Front *front, const BandCell *b);

/* climbing.c */
/* Climbs the profile from a cell in its tail, until one holds more than `level` of that fluid.
 * Returns the first cell if there is no such slope within the halo's reach. */
Index lpi_cell_within(const Front *front, Index cell, int fluid, double level);
/* The drop that a cell lies in, or in the tail of; 0 for none. */
int lpi_drop_near(const Front *front, const Regions *drops, Index cell);
/* Moves that share of a density in each cell of the band to where it would climb. */
void lpi_draw_into_fluid(const Front *front, double *density, double share, int fluid,
                         double level);

static inline bool is_in_band(double phase) { return fabs(phase - 0.5) < 0.5 - BAND_EDGE; }
/* In cells, from the surface to the band's edge. */
static inline double band_reach(const Front *front) {
    return 0.25 * front->flow->fluids->interface.width * log((1 - BAND_EDGE) / BAND_EDGE);
}

static inline bool is_fluid(const Front *front, Index cell) {
    return !is_solid(front->geometry, cell) && !(front->place && front->place[cell] == IN_BODY);
}

static inline BandCell *band_cell(const Front *front, Index cell) {
    return front->place && front->place[cell] > 0 ? &front->band[front->place[cell] - 1] : NULL;
}

/* The crossings' `value`, at a cell's foot. Times the cells' areas, densities add up to the
 * amounts. */
static inline double value_at(const Front *front, const BandCell *b) {
    double value = 0;
    FOR_NEAR_CROSSINGS (near, b)
        value += near->weight * front->crossings[near->crossing].value;
    return value;
}
