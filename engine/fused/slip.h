/* Navier's condition: the fluid slips along a wall at the speed u_s for which
 *
 *     eta (u_s - u_wall) / slip length = the shear stress on the wall.
 *
 * The sweep holds every cut link at rest. Wherever the wall passes a corner of the grid, a slip
 * link then carries the fluid round that corner, and moves the cut links beside it along the wall.
 * On a flat wall with no friction this is a mirror. On a staircase it lets a uniform flow along the
 * true surface pass undisturbed. The construction is new here. */
#pragma once

#include "wetting/wetting.h"

/* The cells around a corner of the grid, clockwise. Face k lies between cell k and the next. */
enum { UPPER_LEFT, UPPER_RIGHT, LOWER_RIGHT, LOWER_LEFT, AROUND };

/* What a slip speed of 1 does to one of those cells, through its cut links. */
typedef struct SlipCell {
    Index cell;
    bool in_fluid;
    double velocity[2], normal_moment, shear_moment;
    double inertia; /* the sum of weight * speed^2 over those links */
} SlipCell;

typedef struct SlipLink {
    int column; /* of the corner, which is at the lower left of that cell */
    SlipCell cells[AROUND];
    double flux[AROUND]; /* the volume through each face, clockwise, for a speed of 1 */
    double length;       /* of the wall that it stands for */
    double wall_speed, slip_length;
    double speed; /* in this step */
} SlipLink;

/* The rows below and above some corners, after collision. */
typedef struct CollidedRows {
    double *const *moments[2];
    const struct LinkRow *links[2];
} CollidedRows;

typedef struct Slip {
    const Grid *grid;
    const Geometry *geometry;
    const Fluids *fluids;
    const Flow *flow;
    SlipLink *links;
    int *first_link; /* by the row above its corner */
    int count;
} Slip;

lp_status lpi_create_slip(Slip *slip, Pool *pool, const Wetting *wetting, lp_error *error);
/* For the corners along the bottom of row j. */
void lpi_find_slip_speeds(const Slip *slip, int j, const CollidedRows *rows);
/* After the sweep, while the phase that it started from is still the midstep one. */
void lpi_apply_slip(const Slip *slip);
/* The rate at which the walls' friction makes heat. */
double lpi_slip_dissipation(const Slip *slip);

static inline int column_around(int i, int k) { return i - (k == UPPER_LEFT || k == LOWER_LEFT); }
static inline int row_around(int j, int k) { return j - (k >= LOWER_RIGHT); }
/* Face k is crossed along x if k is even, and forwards if this is 1. */
static inline int sense_of_face(int k) { return k == UPPER_LEFT || k == LOWER_LEFT ? 1 : -1; }
