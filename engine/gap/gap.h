/* Two plates so close that the flow is averaged over the gap h between them (after Walker and
 * Shapiro 2006). The grid is then planar, and lies along the plates:
 *
 *     rho du/dt = -grad p - 12 eta u / (effective gap)^2 + the stresses in the plane
 *     jump in p = f gamma K - gamma (cos theta_bottom + cos theta_top) / h
 *
 * The sweep applies the drag and the curvature K. This module gives it the last term, the pull. */
#pragma once

#include "base/units.h"
#include "fluids/flow.h"
#include "geometry/geometry.h"
#include "grid/regions.h"
#include "wetting/wedge.h"

#include <complex.h>

/* The pads lie on the first. Each has the terminal of its number, and the pads' follow. */
enum { FLOOR, COVER, PLATES };
enum { ADVANCING, RECEDING, IMPOSED_GAIN, PLATE_LAWS };
enum { LINE_DRAG_INTERVALS = 200, CORNERS = 4 };

/* In SI, unless it says otherwise. */
typedef struct Plate {
    lp_side side;
    lp_boundary law;
    double elastance; /* of its coating, times the area */
    double slip_length;
    double cosines[2],
        saturation; /* the first are ADVANCING and RECEDING, where they are constant */
    Signal laws[PLATE_LAWS];
    double *by_cell[PLATE_LAWS];               /* as cosines; NULL for a constant */
    double line_drag[LINE_DRAG_INTERVALS + 1]; /* by cosine: a pull over a speed, on the lattice */
} Plate;

/* A pad, or all of a plate that has none. Likewise in SI. */
typedef struct Pad {
    char name[NAME_SIZE];
    Signal given; /* at a few points, which must agree */
    bool is_connected, floats, was_set;
    double area;
    double complex potential; /* with the shift that trapped charge makes */
    double complex charge;
    double held_charge;          /* while it floats */
    double last_charge, current; /* at the last step */
} Pad;

/* The part of a cell that lies over a pad. */
typedef struct Piece {
    int pad, next; /* the second is 0 at the end */
    double share;
} Piece;

/* What a voltage does to a drop's edge over a pad. */
typedef struct Gain {
    double cosine[PLATES];
    double squared_voltage[PLATES]; /* across each coating */
    double pull;                    /* from the field in the fluids, in the lattice's unit */
} Gain;

typedef struct GapDrop {
    double complex potential; /* if drops float */
    double charge, id;
    double length, swelling, level; /* see meniscus.c */
    bool is_open;                   /* it touches an opening */
} GapDrop;

/* A cell of the interface. */
typedef struct Edge {
    double slope;           /* of the equilibrium profile, at its phase */
    double weight;          /* its share of the interface's length */
    double advance;         /* in a step */
    double slide;           /* how much further its foot moved in the last than its fluid did */
    double foot[2];         /* the nearest point of the surface, in cells */
    Index corners[CORNERS]; /* the cells round that, with their weights */
    double shares[CORNERS];
} Edge;

/* A cell in or near a drop. Drops are numbered from 1; 0 holds what belongs to none. */
typedef struct NearCell {
    Index cell;
    int at[3], drop;
    bool is_edge;
    Edge edge;
} NearCell;

typedef struct Gap {
    const Grid *grid;
    const Geometry *geometry;
    Flow *flow;
    const Units *units;
    Pool *pool;

    Plate plates[PLATES];
    double tension;   /* the true one, in SI */
    double frequency; /* of an averaged AC drive */
    double complex elastance[FLUIDS];
    bool drops_float; /* each is one conductor, which touches no terminal */

    Pad *pads;
    Piece *pieces; /* from 1 */
    int pad_count, piece_count;
    int *first_piece; /* by cell */

    double *owner; /* by cell: 1 more than its drop, or 0 if it is near none */
    double *pull;  /* by cell, less `rest_pull` */
    double *slide; /* by cell: the running mean of its Edge's */
    double rest_pull;
    NearCell *near;
    GapDrop *drops;
    int near_count, drop_count;
    /* By drop and then by pad. The first has a column for the cover, and is in fixed point. */
    int64_t *wet;
    Gain *gains;
    lp_descent *descents;
    int descent_count, last_id;
} Gap;

extern const Field lpi_gap_fields[];

/* plates.c. The first needs only the grid, and a definition that is still in three dimensions. */
lp_status lpi_lay_plates(Gap *gap, const lp_definition *d, double slip_length, lp_error *error);
lp_status lpi_start_gap(Gap *gap, lp_error *error);
/* After a sweep. */
lp_status lpi_step_gap(Gap *gap, lp_error *error);
/* Works out again what follows from the state, after that or a potential has been changed. */
lp_status lpi_renew_gap(Gap *gap, lp_error *error);
/* Of a pad, at a time, with no change to it. */
lp_status lpi_read_pad(const Pad *pad, const lp_value *source, double time, double *value,
                       lp_error *error);

/* drops.c. The first numbers the drops anew, and passes on their charges and their ids. */
lp_status lpi_find_gap_drops(Gap *gap, lp_error *error);
/* From the field `owner`, for so many drops. */
void lpi_list_near_cells(Gap *gap, int drop_count);
/* The cells that each region shares with each drop, in rows of drop_count + 1. NULL if the pool
 * fails. */
int64_t *lpi_find_overlaps(const Gap *gap, const Regions *regions, Pool *pool);

/* stack.c. The first finds the potentials, the charges and the gains. */
lp_status lpi_solve_stacks(Gap *gap, lp_error *error);
/* Passes the drops' charges on to the regions that they have become. */
void lpi_share_charges(const Gap *gap, const Regions *regions, const int *successors);
lp_status lpi_sense_pad(const Gap *gap, int pad, double *capacitance, lp_error *error);
/* In the middle of the gap. */
double complex lpi_gap_potential(const Gap *gap, Index cell);

/* meniscus.c */
void lpi_tabulate_line_drag(Gap *gap);
/* The others need this, whenever the phase or the list of cells has changed. */
lp_status lpi_find_edges_of_drops(Gap *gap, lp_error *error);
lp_status lpi_follow_plate_laws(Gap *gap, lp_error *error);
void lpi_move_menisci(Gap *gap);
/* Hands the pull to the sweep. */
lp_status lpi_spread_pull(Gap *gap, lp_error *error);
/* The rate at which the plates and their lines make heat. */
double lpi_gap_dissipation(const Gap *gap);

/* Integers add up alike in any order, and cost less than exact sums. Only a run that is about to
 * diverge reaches the bound. */
#define FIXED_POINT 0x1p32
static inline int64_t fixed(double value) {
    return (int64_t)(clamp(value, -0x1p12, 0x1p12) * FIXED_POINT);
}

#define FOR_NEAR_CELLS(n, gap) FOR_ITEMS (n, (gap)->near, (gap)->near_count)
#define FOR_PIECES_OF(piece, gap, cell)                                                            \
    for (const Piece *piece = (gap)->pieces + (gap)->first_piece[cell]; piece > (gap)->pieces;     \
         piece = (gap)->pieces + piece->next)

static inline int owner_of(const Gap *gap, Index cell) {
    return larger((int)gap->owner[cell] - 1, 0);
}
static inline double wet_area(const Gap *gap, int drop, int pad) {
    return (double)gap->wet[drop * gap->pad_count + pad] * square(gap->grid->spacing) / FIXED_POINT;
}
static inline double shift_of(const Gap *gap, int pad) {
    const Plate *plate = &gap->plates[pad == COVER ? COVER : FLOOR];
    return plate->law.surface_charge * plate->elastance;
}
/* The pull of one unit of a cosine, on the lattice. */
static inline double unit_pull(const Gap *gap) {
    return gap->tension / (gap->grid->gap * gap->units->pressure);
}
