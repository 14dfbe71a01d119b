/* Navier's condition: the fluid slips along a wall at the speed u_s for which
 *
 *     eta (u_s - u_wall) / slip length = the shear stress on the wall.
 *
 * The sweep holds every cut link at rest. Wherever the wall passes a corner of the grid, a slip
 * link then carries the fluid round that corner, and moves the cut links beside it along the wall.
 * In three dimensions a corner is an edge, and each of the three planes has links of its own. On a
 * solid, those of two planes may move the same cut links; each then takes the other's speed from
 * the last step. On a flat wall with no friction this is a mirror. On a staircase it lets a uniform
 * flow along the true surface pass undisturbed. The construction is new here. */
#pragma once

#include "fused/layers.h"
#include "wetting/wetting.h"

/* The cells around a corner of the grid, clockwise. Face k lies between cell k and the next. */
enum { UPPER_LEFT, UPPER_RIGHT, LOWER_RIGHT, LOWER_LEFT, AROUND };

/* What a slip speed of 1 does to one of those cells, through its cut links. */
typedef struct SlipCell {
    bool in_fluid;
    double ahead; /* of the corner, along the wall */
    double velocity[3], stress[MOST_STRESSES];
    double pull[MOST_STRESSES]; /* on the slip link, of each entry of the cell's stress */
    double inertia;             /* the sum of weight * speed^2 over those links */
    double shared[3][AROUND]; /* the like, with the speed that each of its corners in another plane
                                 gives them */
} SlipCell;

/* All along a flat wall, the links share one of these. */
typedef struct SlipPattern {
    int axes[2]; /* to the right and upwards, in its plane */
    SlipCell cells[AROUND];
    double flux[AROUND]; /* the volume through each face, clockwise, for a speed of 1 */
    double length;       /* of the wall that it stands for */
    /* Of the fluid between the corner and the wall, over its density. In three dimensions, links of
     * two planes press on the same cells, and would ring without it. */
    double mass;
    double wall_speed, slip_length;
    bool shares;
} SlipPattern;

typedef struct SlipLink {
    Index corner;        /* the upper right cell, which may be a ghost */
    Index cells[AROUND]; /* inside the domain */
    const SlipPattern *pattern;
    const struct SlipLink *(*sharing)[3][AROUND]; /* by cell, as `shared` is; or NULL */
    double speed, last_speed;
    bool is_idle; /* it moves no cell that is in use */
} SlipLink;

/* Links that are not idle, and that follow each other along x with one pattern. */
typedef struct SlipRun {
    Index corner;          /* of the first */
    int link, step, count; /* the first's number, and that from each to the next */
} SlipRun;

typedef struct Slip {
    const Grid *grid;
    const Geometry *geometry;
    const Fluids *fluids;
    const Flow *flow;
    SlipLink *links;
    CellList list; /* by the cell below the corner in three dimensions; see find_slip_speeds */
    SlipRun *runs;
    int *first_run, run_count; /* the first is by the layer of the upper right cells */
} Slip;

lp_status lpi_create_slip(Slip *slip, Pool *pool, const Wetting *wetting, lp_error *error);
/* Follows a change in which links are idle. */
void lpi_find_slip_runs(Slip *slip, Pool *pool);
/* After the sweep, while the phase that it started from is still the midstep one. */
void lpi_apply_slip(const Slip *slip);
/* The rate at which the walls' friction makes heat. */
double lpi_slip_dissipation(const Slip *slip);

/* From the upper right cell to cell k, along the plane's first or second axis. */
static inline int step_around(int k, int which) {
    return which == 0 ? -(k == UPPER_LEFT || k == LOWER_LEFT) : -(k >= LOWER_RIGHT);
}
/* Face k is crossed along the plane's first axis if k is even, and forwards if this is 1. */
static inline int sense_of_face(int k) { return k == UPPER_LEFT || k == LOWER_LEFT ? 1 : -1; }
