/* Every surface that the fluid wets: the domain's four sides, and the solids. */
#pragma once

#include "core/grid.h"
#include "core/signal.h"

enum { NAME_SIZE = 64, ON_SOLIDS = SIDES, COX_INTERVALS = 600 };
/* Past -1 a wall repels the drop, which reversed electrowetting relies on. */
#define LARGEST_COSINE 1.5
/* In cells. A contact line slips at least this much on the grid; with less it would move partly by
 * diffusion, and so depend on the mobility. */
#define LINE_SLIP 0.5
/* The part of that which counts. The wall's stress falls as 1 / (x + c slip), and the extra slip
 * ends at x = 5 cells. In a wedge, c runs from 0.6 at 120 degrees to 5.5 at 30; this takes the
 * middle. */
#define LINE_SLIP_SHARE (5 / (5 + 3 * LINE_SLIP))

/* A piece of a surface, with the ghost cell behind it. The ghost takes its phase from a point in
 * the fluid on its normal, `reach` cells away, which lies between two cells. */
typedef struct Face {
    Index ghost, source[2];
    double share, reach; /* the second source's part */
    double normal[2];    /* into the fluid */
    double height;       /* over the true surface, of the middle between ghost and point */

    double solved_gain;     /* what the field adds to the cosine */
    double lowest, highest; /* the cosines at which the contact line can rest */
    double cosine;
    double odds_factor; /* phase / (1 - phase) in the ghost over that at the point */
    /* Log-odds: the ghost's a step ago, and the point's when the laws were last evaluated. Both are
     * NaN far from a contact line. */
    double held, noted;
    double advance;   /* the rise in the first of those, in the last step */
    double lagging;   /* follows the middle of the range of rest, but not its fast swings */
    double curvature; /* of the interface nearby; noted now and then */
} Face;

typedef struct Surface {
    char name[NAME_SIZE];
    char key[96]; /* names it in errors */
    lp_boundary law;
    double relative_permittivity; /* of a solid */
    double unresolved_scales;     /* ln(the grid's slip length / the real one), or 0 */
    int first_face, count;
    Signal angle, receding_angle, imposed_gain;
    Subset near_line; /* the faces at which those matter */
} Surface;

typedef struct Walls {
    Surface *surfaces; /* the sides, then the solids */
    int surface_count;
    Face *faces;
    int face_count;
    double *voltage, *speed;       /* by face, in SI, for the laws */
    double cox[COX_INTERVALS + 1]; /* minus Cox's g(theta), by the cosine */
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

/* A lattice link that a wall cuts. The sweep holds it at rest. */
typedef struct CutLink {
    int direction, column;
} CutLink;

/* All that the sweep knows of the geometry. */
typedef struct Outline {
    Ghost *ghosts;
    int ghost_count;
    CutLink *cut_links;
    int *first_cut_link; /* by the row that the link ends in */
    struct SlipLink *slip_links;
    int *first_slip_link; /* by the row above its corner */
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
