/* The phase at walls: contact angles, their laws, and what holds a contact line back. */
#pragma once

#include "base/elementary.h"
#include "base/units.h"
#include "fluids/flow.h"
#include "geometry/geometry.h"
#include "wetting/wedge.h"

typedef struct WettedFace {
    const Face *at;
    double lowest, highest; /* the cosines at which the contact line can rest */
    double cosine;
    double odds_factor; /* phase / (1 - phase) in the ghost over that at the point */
    /* Log-odds: the ghost's a step ago, and the point's when the laws were last evaluated. Both are
     * NaN far from a contact line. */
    double ghost_level, noted_level;
    double advance;   /* the rise in the first of those, in the last step */
    double lagging;   /* follows the middle of the range of rest, but not its fast swings */
    double curvature; /* of the interface nearby; noted now and then */
    double fed; /* up to 1 where a port draws the drop over it, and down to -1 for the ambient */
    double wetted_for; /* on a port's rim: how far along the wall the contact line is, in cells */
} WettedFace;

typedef struct WettingLaw {
    const Surface *surface;
    WettedFace *faces;
    double slip_length; /* in cells */
    bool has_wedges;    /* a contact line meets viscous drag below the scale of the grid */
    bool has_port;
    Signal angle, receding_angle, imposed_gain;
    Subset near_line; /* the faces at which those matter */
} WettingLaw;

/* A face in a port, or near its rim. */
typedef struct PortFace {
    int face, rim; /* the second is the nearest face on the port's rim, or -1 if that is far */
    double gap;    /* from the centre of that to the true rim, in cells */
    double feed;   /* 1 for the drop, -1 for the ambient */
} PortFace;

typedef struct Wetting {
    const Geometry *geometry;
    const Flow *flow;
    const Fluids *fluids;
    const Units *units;
    const Scales *scales;
    Pool *pool;
    double default_slip_length; /* in SI; 0 if walls do not slip */
    double young_factor; /* the tension that the laws are given for, over the interface's own */
    bool differenced;    /* the condition has its published form; see wetting.c */

    WettingLaw *laws;        /* by surface */
    WettedFace *faces;       /* as in the geometry, like the next three */
    double *voltage, *speed; /* in SI, for the laws */
    double *solved_gain;     /* what the field adds to the cosine */
    PortFace *port_faces;
    int port_face_count;
    Wedges wedges;
    bool is_frictionless; /* for now, nothing but hysteresis holds a line back */
} Wetting;

/* For a loop over its faces. */
typedef struct WettedWall {
    const Wetting *wetting;
    const WettingLaw *law;
} WettedWall;

typedef struct SideGhosts {
    const Wetting *wetting;
    const Ghost *ghosts;
} SideGhosts;

typedef struct WettingKernels {
    ItemWork *drag_lines, *fill_ghosts_of_solid; /* for a WettedWall */
    ItemWork *fill_ghosts_of_sides;
} WettingKernels;

DECLARE_KERNELS(WettingKernels, lpi_wetting_kernels_2_);

static inline const WettingKernels *wetting_kernels(const Wetting *wetting) {
    return KERNELS_FOR(wetting->flow->grid->simd, lpi_wetting_kernels_2_);
}

static inline bool resists_motion(const WettingLaw *law) {
    return law->surface->law.has_hysteresis || law->surface->law.friction > 0 || law->has_wedges ||
           law->has_port;
}

/* laws.c. The first completes a Wetting whose first group of members is set, and gives the flow's
 * phase its ghosts. */
lp_status lpi_create_wetting(Wetting *wetting, lp_error *error);
lp_status lpi_follow_wetting_laws(Wetting *wetting, lp_error *error);
void lpi_apply_wetting(Wetting *wetting);

/* wetting.c. Only a face's owner keeps it up to date. */
#define EXCHANGE_FACES(law, member)                                                                \
    lpi_exchange_items(&(law)->surface->list, MEMBERS((law)->faces, member))
/* What lpi_phase_behind needs, for the sides' faces in the halo. */
void lpi_exchange_faces(const Wetting *wetting);
void lpi_find_curvature(Wetting *wetting);
void lpi_set_cosine(const Wetting *wetting, WettedFace *face, double cosine);
/* The log-odds of a phase at the point in front of a face; NaN far from a contact line. */
double lpi_level_in_front(const WettedFace *face, const double *phase);
/* The rise in the log-odds from there to the ghost, over the cosine. */
double lpi_rise_to_ghost(const Wetting *wetting, const WettedFace *face, double level);
void lpi_fill_phase_ghosts(const Wetting *wetting);
/* The phase in a face's ghost, for the present phase. */
double lpi_phase_behind(const Wetting *wetting, int index);

/* That behind some phase in front. */
double lpi_ghost_phase(const Wetting *wetting, const WettedFace *face, double phase);
/* At a point that lies among several cells. */
double lpi_phase_between(const Face *at, const double *phase);

/* The parts of the wetting condition, which wetting.c explains. */
static inline bool is_near_line(double phase) {
    return phase > PURE_PHASE && phase < 1 - PURE_PHASE;
}

static inline double phase_in_front(const WettedFace *face, const double *phase) {
    const Face *at = face->at;
    return at->share[0] + at->share[1] == 0 ? phase[at->source[0]] : lpi_phase_between(at, phase);
}

static inline double bent_cosine(const WettedFace *face) {
    return face->cosine + face->at->height * face->curvature;
}

/* Otherwise the face's `odds_factor` serves, which is that of a flat interface. */
static inline bool needs_own_odds(const Wetting *wetting, const WettedFace *face, double phase) {
    return phase * (1 - phase) > PURE_PHASE && bent_cosine(face) != 0 && !wetting->differenced;
}

INLINE Wide odds_factor(const Interface *interface, Wide reach, Wide cosine) {
    return exponential(4 * cosine * reach / interface->width);
}

INLINE Wide rise_to_ghost(const Interface *interface, Wide reach, Wide cosine, Wide curvature,
                          Wide level) {
    Wide flat = 4 * reach / interface->width,
         z = -0.25 * interface->width * (level + 0.5 * flat * cosine);
    return flat / (1 + between(z * curvature, -LARGEST_BEND, LARGEST_BEND));
}

/* The phase whose odds are greater by a factor. */
INLINE Wide with_odds(Wide phase, Wide factor) {
    Wide bounded = between(phase, 0, 1), gain = factor - 1;
    return phase + gain * bounded * (1 - bounded) / (1 + gain * bounded);
}

/* open_sides.c: one step, if the side is open. */
void lpi_pass_interface(const Wetting *wetting, int side);

/* edges.c: sets the flow's `weakening`. */
lp_status lpi_find_edges(const Wetting *wetting, Flow *flow, Pool *pool, lp_error *error);

/* rims.c. The second sets each face's `fed`. */
lp_status lpi_find_rims(Wetting *wetting, Pool *pool, lp_error *error);
void lpi_pin_on_rims(const Wetting *wetting);

/* contact_line.c. A line that is held back starts at the angle that the drop was drawn with. */
void lpi_start_contact_lines(const Wetting *wetting, const WettingLaw *law);
void lpi_drag_contact_lines(Wetting *wetting);
/* The rate at which their friction, hysteresis and unresolved flow make heat. */
double lpi_line_dissipation(const Wetting *wetting);
/* Lists the faces near one, with its speed over the steps since the last call. */
void lpi_find_contact_lines(Wetting *wetting, WettingLaw *law, int steps);
