/* Every surface that the fluid meets: the domain's sides, and the solids. */
#pragma once

#include "grid/links.h"
#include "grid/shapes.h"

enum { NAME_SIZE = 64, ON_SOLIDS = MOST_SIDES };
/* Of a link. Keeps a surface that grazes a cell's centre from swamping that cell's equation. */
#define SHORTEST_CUT 0.02
/* Of a face: what two pads may seem to share, where their edges are curved. */
#define PAD_OVERLAP 0.02
/* Of a face. Less than this is rounding. */
#define LEAST_SHARE 1e-4

/* An open side, or a port in a wall. */
typedef struct Opening {
    char name[NAME_SIZE], key[96];
    lp_port given; /* for an open side, as if it were a port; its name is not kept */
    int side;
    bool is_port;
    double from[2], to[2]; /* in cells along its side's two axes; of an outline, its bounds */
    double *beyond_rim;    /* by face of its side, in cells; negative inside. It has no rim where it
                              ends with its side. */
    double depth;          /* the most that any face lies inside the rim */
    int region;            /* of the fluid that it leads to, which solids may divide */
} Opening;

/* A piece of a surface, with the ghost cell behind it. The ghost takes its phase from a point in
 * the fluid on its normal, `reach` cells away, which lies among as many cells as there are
 * dimensions. */
typedef struct Face {
    Index ghost, source[3];
    double share[2], reach; /* the parts of the second and the third source */
    double normal[3];       /* into the fluid */
    double height;          /* over the true surface, of the middle between ghost and point */
    const Opening *opening; /* that holds its centre, or NULL */
} Face;

typedef struct Surface {
    char name[NAME_SIZE];
    char key[96]; /* names it in errors */
    lp_boundary law;
    double relative_permittivity; /* of a solid */
    int first_face;
    CellList list;             /* of its faces, by their ghosts */
    int *in_use, in_use_count; /* those of the block's own whose cells are */
} Surface;

/* A ghost beyond the sides takes its phase from `source`, through a wall's face. */
typedef struct Ghost {
    Index cell, source;
    int face; /* -1 for a plain copy */
} Ghost;

/* A lattice link that a wall cuts. */
typedef struct CutLink {
    int link;
    Index end; /* the cell or ghost that it ends in */
} CutLink;

/* Those that end in ROW_MARGIN cells of a row, from a column that is a multiple of that. */
typedef struct CutLinks {
    Index first;
    int link;
    unsigned cells; /* a bit for each */
} CutLinks;

typedef struct Geometry {
    const Grid *grid;
    Surface *surfaces; /* the sides, then the solids */
    Face *faces;       /* in the same order */
    Ghost *ghosts;
    int first_ghost[4]; /* of three groups; each may take its phase from those before */
    Opening *openings;  /* the open sides, then the ports */
    int surface_count, face_count, ghost_count, opening_count;
    CutLinks *cut_links;
    int *first_cut_link; /* by the layer that the link ends in */

    /* By cell, ghosts included; NULL without solids. */
    double *solid;    /* the number of its surface, or 0 in the fluid */
    double *distance; /* in cells, to the nearest solid; negative inside */
    bool *is_ghost;   /* a solid cell that borders the fluid; only for cells inside the domain */
    Finding lost_part, closed_gap; /* too thin for the grid; each is labelled with its surface */
} Geometry;

extern const Field lpi_solid_fields[];
extern const char *const lpi_side_names[MOST_SIDES];

/* faces.c */
lp_status lpi_create_geometry(Geometry *geometry, Pool *pool, const Grid *grid,
                              const lp_definition *d, lp_error *error);

/* In cells; the area is times the metric. */
double lpi_face_position(const Geometry *geometry, int index, int axis);
double lpi_face_area(const Geometry *geometry, int index);
/* A signal with a point on each face of a surface. */
void lpi_place_on_surface(const Geometry *geometry, const Surface *surface, Signal *signal);
/* Puts point k of a signal on a face. */
void lpi_place_on_face(const Geometry *geometry, int index, Signal *signal, int k);
/* Whether the drop touches a surface that is a wall. */
bool lpi_wets(const Geometry *geometry, const double *phase, int number);
/* What a drop touches: a side, or ON_SOLIDS. If nothing, -1 at the start, and later the wall that
 * feeds it, or what it will land on. */
int lpi_find_base(const Geometry *geometry, const double *phase, bool at_start);
void lpi_clear_solids(const Geometry *geometry, double *cells);

/* sources.c: needs the face's ghost and normal. */
void lpi_find_sources(const Geometry *geometry, Face *face);

/* thin_parts.c: `owner` has each cell's nearest shape. */
lp_status lpi_find_thin_parts(Geometry *geometry, Shapes *shapes, const double *owner);

/* cover.c: of the face between a cell and a side, or of such a face round a point. */
double lpi_cover_square(Shapes *shape, int side, const double centre[3], bool *holds_centre);
double lpi_cover_face(Shapes *shape, int side, Index cell, bool *holds_centre);

/* openings.c */
lp_status lpi_place_openings(Geometry *geometry, Pool *pool, const lp_definition *d,
                             lp_error *error);
/* Whether some opening to that region has a given pressure, and so takes up any flow. */
bool lpi_is_vented(const Geometry *geometry, int region);

/* cut_links.c. The first lists the ghosts, the cut links and the faces of the cells in use. */
void lpi_follow_cover(Geometry *geometry, Pool *pool);
/* The number of the surface that a position lies behind, or -1 in the fluid. */
int lpi_surface_at(const Geometry *geometry, const int at[3]);
/* Of the link from there that takes the step c. */
bool lpi_is_cut(const Geometry *geometry, const int at[3], const int c[3]);
/* Whether no wall or solid is within a cell of it. */
bool lpi_is_clear(const Geometry *geometry, const int at[3]);

#define FOR_SURFACES(s, geometry) FOR_ITEMS (s, (geometry)->surfaces, (geometry)->surface_count)

/* The block's own faces of all the surfaces, by their numbers in the geometry. */
#define FOR_OWN_FACES(k, s, geometry)                                                              \
    FOR_SURFACES (s, geometry)                                                                     \
        FOR_OWN (k##_own, s->list)                                                                 \
            for (int k = s->first_face + k##_own; k >= 0; k = -1)

#define FOR_FACES_IN_USE(k, s)                                                                     \
    for (int k##_ = 0, k; k##_ < (s)->in_use_count && (k = (s)->in_use[k##_], true); k##_++)
#define FOR_OPENINGS(o, geometry) FOR_ITEMS (o, (geometry)->openings, (geometry)->opening_count)

static inline bool is_side(const Geometry *geometry, int surface) {
    return surface >= 0 && surface < geometry->grid->sides;
}
static inline bool is_solid(const Geometry *geometry, Index cell) {
    return geometry->solid && geometry->solid[cell] != 0;
}
static inline bool is_wall(const Geometry *geometry, int side) {
    return geometry->surfaces[side].law.type == LP_WALL;
}
static inline bool is_open_side(const Geometry *geometry, int side) {
    return geometry->surfaces[side].law.type == LP_OPEN;
}
static inline int side_face_count(const Geometry *geometry) {
    const Surface *last = &geometry->surfaces[geometry->grid->sides - 1];
    return last->first_face + last->list.count;
}
static inline int side_face(const Geometry *geometry, int side, int k) {
    return geometry->surfaces[side].first_face + k;
}
static inline double beyond_rim(const Geometry *geometry, const Opening *port, int face) {
    return port->beyond_rim[face - side_face(geometry, port->side, 0)];
}
/* A periodic side and the axis are no boundaries in space, and can hold nothing. */
static inline bool is_seam(const Grid *grid, int side) {
    return side < grid->sides &&
           (grid->periodic[normal_axis(side)] || (side == LP_LEFT && grid->axisymmetric));
}
