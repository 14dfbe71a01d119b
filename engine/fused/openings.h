/* Flow through open sides and ports. The sweep takes such a side for a mirror or a wall, and this
 * then sets the speed of each link that crosses it.
 *
 * In a port, ports.c sets it before the sweep.
 *
 * On an open side with the pressure p_b, a link scatters as in flow.h, against a ghost that copies
 * the cell next to it but has the pressure 2 p_b - p (the extrapolation of Guo, Zheng and Shi
 * 2002). Flow that has fully developed passes unchanged. */
#pragma once

#include "fused/slip.h"
#include "poisson/multigrid.h"

typedef struct OpenLink {
    int opening, direction; /* outwards */
    CutLink stored;
    Index cell, donor; /* inside, and what the ghost copies, which may be a ghost of another side */
    int face;          /* the donor's */
    double weight;     /* the volume that it carries at a speed of 1, times the metric */
    double share;      /* in a port, its speed for a flow rate of 1; otherwise 1 */
    double aperture;   /* from 0 beyond a port's rim to 1 within it */
    /* Where a wall ends at the opening, the link runs along it. It moves at the wall's speed plus
     * this part of the difference to its cell's; it is negative elsewhere. */
    double slip, wall_speed;

    double pressure; /* p_b, where that is given */
    double inertia;  /* of the fluid behind it that a port's pressure moves */
    double barrier;  /* the part of that which the fed fluid lacks, as it is not what is there */
    double push;     /* for this step: all forces on it less 2 p_b; or in a port, its speed */
    double phase[2]; /* that it would carry in, and out, less that of the lighter fluid */
    double speed, carried; /* inwards, in the last step */
    double gas;            /* the volume of the lighter fluid, since the pockets last took note */
    bool is_idle;          /* its cell is not in use */
} OpenLink;

/* See side_pressure.c. */
typedef struct SidePressure {
    Grid grid; /* of the side's faces; every rank has all of it */
    Scratch scratch;
    Multigrid solver;
    double *pressure, *of_band;             /* the first q, and the second */
    double *other;                          /* the share of the fluid that is not the side's own */
    double *across, *along[2], *unborne[2]; /* forces */
} SidePressure;

typedef struct OpeningState {
    Signal value;         /* by face of its side, in SI */
    int own_fluid;        /* in which an open side's pressure is the given one */
    bool is_obstructed;   /* a port, by solids */
    double peak;          /* of a pump's rate in SI, as far as it is known */
    double jump;          /* in a pump's rate, that the flow has yet to follow */
    SidePressure *beyond; /* of an open side, if there is a drop */
    double volume, phase; /* that have come in; the second less the lighter fluid's */
    double outer_rate;    /* the ambient that comes into coarser cells, in a step */
} OpeningState;

typedef struct Openings {
    const Geometry *geometry;
    const Flow *flow;
    const Units *units;
    OpeningState *states; /* as in the geometry */
    OpenLink *links;
    int *first_link;           /* by the layer that a link ends in */
    CellList list;             /* of the links, which are all the block's own */
    int *in_use, in_use_count; /* the links that are not idle */
    double datum;              /* the SI pressure that is zero on the lattice */
} Openings;

/* open_links.c. Takes the values at time zero. */
lp_status lpi_create_openings(Openings *openings, Pool *pool, const Wetting *wetting,
                              lp_error *error);

/* Sets those idle whose cells are not in a cover. */
void lpi_cover_openings(Openings *openings, const Cover *cover, Pool *pool);

/* side_pressure.c. The first returns NULL if the pool fails. */
SidePressure *lpi_new_side_pressure(Pool *pool, const Grid *grid, int side);
/* On the face in line with a cell. */
double lpi_side_pressure_at(const SidePressure *own, const Grid *grid, int side, Index cell);
void lpi_continue_pressure(const Openings *openings, int number);
/* From a cell to the ghost behind a face, which has the chemical potential of that face's cell. */
double lpi_force_to_ghost(const Openings *openings, Index cell, int face, const int c[3]);

/* ports.c: sets the speeds of a port's links, and its `jump`. */
void lpi_drive_port(const Openings *openings, int number);

/* Before a sweep: reads the given values at a time, and finds each link's push and phases. */
lp_status lpi_drive_openings(Openings *openings, double time, lp_error *error);
/* Within it: the outward speed of a link. */
double lpi_open_link_speed(const Openings *openings, const OpenLink *link,
                           const Collided *collided);
/* Where a link meets its side, from the cells inside. */
double lpi_pressure_on_link(const Openings *openings, const OpenLink *link);
/* After it. The first adds to the totals what has passed, in the steps that it stands for. */
void lpi_tally_openings(Openings *openings, double steps);
void lpi_note_open_fluxes(const Openings *openings);

static inline const Opening *opening_of(const Openings *openings, const OpenLink *link) {
    return &openings->geometry->openings[link->opening];
}
/* In SI. */
static inline double given_on_link(const Openings *openings, const OpenLink *link) {
    return openings->states[link->opening]
        .value
        .values[link->face - side_face(openings->geometry, opening_of(openings, link)->side, 0)];
}
static inline bool crosses_squarely(const OpenLink *link) {
    return !is_diagonal(link_step[link->direction]);
}

#define FOR_ALL_OPEN_LINKS(link, openings)                                                         \
    FOR_ITEMS (link, (openings)->links, (openings)->list.count)
#define FOR_OPEN_LINKS(link, openings)                                                             \
    FOR_ITEMS (link##_, (openings)->in_use, (openings)->in_use_count)                              \
        for (OpenLink *link = &(openings)->links[*link##_]; link; link = NULL)
