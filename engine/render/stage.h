/* A scene made ready for rays. Places are in cells, from the domain's origin. */
#pragma once

#include "render/render.h"

typedef struct Vec {
    double at[3];
} Vec;

static inline double dot(Vec a, Vec b) {
    return a.at[0] * b.at[0] + a.at[1] * b.at[1] + a.at[2] * b.at[2];
}

static inline Vec along(Vec from, double length, Vec direction) {
    return (Vec){{from.at[0] + length * direction.at[0], from.at[1] + length * direction.at[1],
                  from.at[2] + length * direction.at[2]}};
}

static inline Vec scaled(double factor, Vec v) { return along((Vec){{0}}, factor, v); }
static inline Vec unit(Vec v) { return scaled(1 / sqrt(dot(v, v) + TINY), v); }
static inline double ramp(double x, double from, double to) {
    return hermite(clamp((x - from) / (to - from), 0, 1));
}

/* Distances are trusted up to this many cells. */
#define REACH 4.0
enum { TILES = 96, BRICK = 8, BRICK_ROW = BRICK + 1, BRICK_LAYER = BRICK_ROW * BRICK_ROW };

typedef enum Medium { DROP, BODY, AMBIENT } Medium;

/* In cells, to the drop and to the bodies. */
typedef float Distances __attribute__((vector_size(8)));

/* One of a scene's arrays. */
typedef struct Cells {
    const double *values;
    const unsigned char *pieces; /* if it is thin */
    ptrdiff_t *before;           /* and then by row: how many values are held before it */
} Cells;

typedef struct Stage {
    const lp_scene *scene;
    Pool pool;
    Vec low, high;             /* of the box that is shown */
    Vec right, up, toward;     /* the camera's axes; the last points at it */
    double corner[2], size[2]; /* of the box, as the camera sees it */

    Cells media[2], owners, field;
    /* The scene's distances, side by side and with a ghost layer, to be read at one stroke. They
     * are kept in bricks that overlap by a layer. Those far from every surface share their room. */
    const Distances **bricks;
    ptrdiff_t strides[3]; /* among the bricks */
    double folds[3][2];   /* the mirrors, or else far away */

    /* The light that reaches the nodes of a coarse lattice, which fills the box. */
    int nodes[3];
    double pitch[3];
    float *light;
    double drop_size; /* the cube root of its volume */
    /* For each part of the picture, the depths between which a ray can meet anything. */
    float (*depths)[2];
} Stage;

/* What a ray brings back: its own light, and a share of the backdrop's, from a little aside. */
typedef struct Sample {
    float own[3], through[3], shift[2];
    unsigned path; /* differs between rays that met different things */
} Sample;

static inline Distances distances_at(const Stage *stage, Vec point) {
    typedef float Pair __attribute__((vector_size(16), aligned(8), may_alias));
    ptrdiff_t brick = 0, within = 0;
    float share[3];
    for (int axis = 0; axis < 3; axis++) {
        const double *folds = stage->folds[axis];
        double x = greater(point.at[axis], 2 * folds[0] - point.at[axis]);
        x = clamp(lesser(x, 2 * folds[1] - x) + 0.5, 0, stage->scene->cells[axis] + 0.9999);
        share[axis] = (float)(x - (int)x);
        unsigned node = (unsigned)(int)x;
        brick += node / BRICK * stage->strides[axis];
        within += node % BRICK * (axis == 0 ? 1 : axis == 1 ? BRICK_ROW : BRICK_LAYER);
    }
    const Distances *first = stage->bricks[brick] + within, *far = first + BRICK_LAYER;
    Pair a = *(const Pair *)first, b = *(const Pair *)far;
    a += share[1] * (*(const Pair *)(first + BRICK_ROW) - a);
    b += share[1] * (*(const Pair *)(far + BRICK_ROW) - b);
    a += share[2] * (b - a);
    return (Distances){a[0], a[1]} + share[0] * (Distances){a[2] - a[0], a[3] - a[1]};
}

/* volume.c */
lp_status lpi_check_scene(const lp_scene *scene, lp_error *error);
/* Gives the stage its distances. Their slope is continued past the sides, and is level in mirrors.
 */
lp_status lpi_copy_distances(Stage *stage, lp_error *error);
Vec lpi_normal_at(const Stage *stage, Medium medium, Vec point);
double lpi_field_at(const Stage *stage, Vec point);
unsigned lpi_body_color_at(const Stage *stage, Vec point);

/* stage.c. The stage's pool is to be released even if this fails. */
lp_status lpi_set_stage(Stage *stage, const lp_scene *scene, lp_error *error);
double lpi_light_at(const Stage *stage, Vec point);
const float *lpi_depths_at(const Stage *stage, Vec point);

/* rays.c. A ray is given by where the camera sees it. Lines are `pen` cells wide. */
Sample lpi_cast_ray(const Stage *stage, double right, double up, double pen);
/* The field where the ray first meets a drop; or NaN. */
double lpi_probe_ray(const Stage *stage, double right, double up);
