/* Every surface that the fluid wets: the domain's four sides, and the solids. */
#pragma once

#include "core/grid.h"
#include "core/signal.h"

enum { NAME_SIZE = 64, ON_SOLIDS = SIDES };

/* A piece of a surface, with the ghost cell behind it. The ghost takes its phase from a point in
 * the fluid on its normal, `reach` cells away, which lies between two cells. */
typedef struct Face {
    Index ghost, source[2];
    double share, reach; /* the second source's part */
    double normal[2];    /* into the fluid */

    double solved_gain;     /* what the field adds to the cosine */
    double lowest, highest; /* the cosines at which the contact line can rest */
    double cosine;
    double odds_factor; /* phase / (1 - phase) in the ghost over that at the point */
    /* Log-odds: the ghost's a step ago, and the point's when the laws were last evaluated. Both are
     * NaN far from a contact line. */
    double held, noted;
} Face;

typedef struct Surface {
    char name[NAME_SIZE];
    char key[96]; /* names it in errors */
    lp_boundary law;
    double relative_permittivity; /* of a solid */
    int first_face, count;
    Signal angle, receding_angle, imposed_gain;
    Subset near_line; /* the faces at which those matter */
} Surface;

typedef struct Walls {
    Surface *surfaces; /* the sides, then the solids */
    int surface_count;
    Face *faces;
    int face_count;
    double *voltage, *speed; /* by face, in SI, for the laws */
    double curvature;        /* 1 / R, from the mean over the interface; noted now and then */
    /* What a sessile drop is measured from: a side, or ON_SOLIDS. It is the first thing that the
     * drop touched at the start; with -1 for that, it is found anew for each measurement. */
    int first_base, base;

    /* By cell, ghosts included; NULL without solids. */
    double *solid;    /* the number of its surface, or 0 in the fluid */
    double *distance; /* in cells, to the nearest solid; negative inside */
} Walls;

/* Where the sweep's ghosts beyond the sides get their phase: from `source`, through a wall's face.
 */
typedef struct Ghost {
    Index cell, source;
    int face; /* -1 for a plain copy */
} Ghost;

/* A lattice link that a wall cuts: it moves with the wall and carries no phase. */
typedef struct CutLink {
    int direction, column;
    double speed;
} CutLink;

/* All that the sweep knows of the geometry. */
typedef struct Outline {
    Ghost *ghosts;
    int ghost_count;
    CutLink *cut_links;
    int *first_cut_link; /* by the row that the link ends in */
} Outline;

static inline bool is_solid(const Walls *walls, Index cell) {
    return walls->solid && walls->solid[cell] != 0;
}

/* ln(phi / (1 - phi)), which is proportional to the distance from the interface and so interpolates
 * well. */
static inline double log_odds(double phase) {
    double bounded = clamp(phase, 1e-6, 1 - 1e-6);
    return log(bounded / (1 - bounded));
}
