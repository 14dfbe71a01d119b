/* What is worked out once for a picture: the camera, the shadows, and where rays need to look.
 * Light is carried down through the layers of a coarse lattice, and blurred at each, so that a
 * shadow softens with the distance from what casts it. */
#include "render/stage.h"

enum { MOST_NODES = 100000, MOST_NODES_A_SIDE = 512 };
/* The light's slope, towards the camera's right and towards the camera. */
#define SLANT_RIGHT 0.5
#define SLANT_NEAR 0.1
#define DROP_SHADOW 0.75

static void aim(Stage *stage, const lp_scene *scene) {
    double a = scene->azimuth * PI / 180, e = scene->elevation * PI / 180;
    stage->right = (Vec){{cos(a), 0, -sin(a)}};
    stage->up = (Vec){{-sin(a) * sin(e), cos(e), -cos(a) * sin(e)}};
    stage->toward = (Vec){{sin(a) * cos(e), sin(e), cos(a) * cos(e)}};
}

void lp_project(const lp_scene *scene, const double point[3], double seen[2]) {
    Stage stage;
    aim(&stage, scene);
    Vec p = {{point[0], point[1], point[2]}};
    seen[0] = dot(p, stage.right);
    seen[1] = dot(p, stage.up);
}

static lp_status find_box(Stage *stage, lp_error *error) {
    const lp_scene *scene = stage->scene;
    for (int axis = 0; axis < 3; axis++) {
        double count = scene->cells[axis], from = scene->from[axis], to = scene->to[axis];
        double low = scene->mirror[axis] < 0 ? -count : 0;
        double high = scene->mirror[axis] > 0 ? 2 * count : count;
        if (from != to) {
            low = greater(low, (lesser(from, to) - scene->origin[axis]) / scene->spacing);
            high = lesser(high, (greater(from, to) - scene->origin[axis]) / scene->spacing);
        }
        if (high - low < 0.5)
            return lpi_fail(error, LP_INVALID, "crop", "holds no cell along %c", "xyz"[axis]);
        stage->low.at[axis] = low;
        stage->high.at[axis] = high;
        for (int k = 0; k < 2; k++) {
            double part = (k ? stage->up : stage->right).at[axis];
            stage->corner[k] += lesser(part * low, part * high);
            stage->size[k] += fabs(part) * (high - low);
        }
    }
    return LP_OK;
}

static int tile_of(const Stage *stage, int axis, double seen) {
    return (int)clamp((seen - stage->corner[axis]) / stage->size[axis] * TILES, 0, TILES - 1);
}

const float *lpi_depths_at(const Stage *stage, Vec point) {
    return stage->depths[tile_of(stage, 1, dot(point, stage->up)) * TILES +
                         tile_of(stage, 0, dot(point, stage->right))];
}

/* Makes the rays that pass through a ball look there. */
static void mark(Stage *stage, Vec centre, double radius) {
    double x = dot(centre, stage->right), y = dot(centre, stage->up);
    double depth = -dot(centre, stage->toward);
    int first = tile_of(stage, 0, x - radius), last = tile_of(stage, 0, x + radius);
    int top = tile_of(stage, 1, y + radius);
    for (int row = tile_of(stage, 1, y - radius); row <= top; row++) {
        for (int column = first; column <= last; column++) {
            float *depths = stage->depths[row * TILES + column];
            depths[0] = (float)lesser(depths[0], depth - radius);
            depths[1] = (float)greater(depths[1], depth + radius);
        }
    }
}

static float *layer_of(const Stage *stage, int j) {
    return stage->light + (ptrdiff_t)j * stage->nodes[0] * stage->nodes[2];
}

/* x and z count nodes. */
static double light_in_layer(const Stage *stage, const float *layer, double x, double z) {
    int nx = stage->nodes[0], nz = stage->nodes[2];
    x = clamp(x, 0, nx - 1.001);
    z = clamp(z, 0, nz - 1.001);
    const float *a = layer + (int)z * nx + (int)x, *b = a + nx;
    double s = x - (int)x, t = z - (int)z;
    return (1 - t) * (a[0] + s * (a[1] - a[0])) + t * (b[0] + s * (b[1] - b[0]));
}

double lpi_light_at(const Stage *stage, Vec point) {
    double at[3];
    for (int axis = 0; axis < 3; axis++)
        at[axis] = (point.at[axis] - stage->low.at[axis]) / stage->pitch[axis];
    double y = clamp(at[1], 0, stage->nodes[1] - 1.001), share = y - (int)y;
    double light = light_in_layer(stage, layer_of(stage, (int)y), at[0], at[2]);
    if (share > 1e-6)
        light += share * (light_in_layer(stage, layer_of(stage, (int)y + 1), at[0], at[2]) - light);
    return light;
}

/* Leaves in `passed` the light that gets through a layer. Returns how many nodes the drop fills. */
static double pass_layer(Stage *stage, int j, float *passed) {
    const lp_scene *scene = stage->scene;
    const double *pitch = stage->pitch;
    const float *light = layer_of(stage, j);
    double radius = 0.5 * sqrt(square(pitch[0]) + square(pitch[1]) + square(pitch[2])), filled = 0;
    double edge = lesser(radius, REACH - 1);
    for (int k = 0, node = 0; k < stage->nodes[2]; k++) {
        for (int i = 0; i < stage->nodes[0]; i++, node++) {
            Vec point = along(stage->low, 1, (Vec){{i * pitch[0], j * pitch[1], k * pitch[2]}});
            Distances to = distances_at(stage, point);
            double drop = to[DROP], body = to[BODY];
            /* With a margin, for distances that are too steep. */
            if (lesser(drop, body) < radius + 0.5)
                mark(stage, point, radius + 0.5);
            double wet = ramp(drop, edge, -edge);
            double blocked = ramp(body, edge, -edge) * (1 - clamp(scene->transparency, 0, 1));
            passed[node] = (float)lesser(light[node], 1 - greater(DROP_SHADOW * wet, blocked));
            filled += wet;
        }
    }
    return filled;
}

static void light_layer(const Stage *stage, int j, const float *above) {
    Vec near = {{-stage->right.at[2], 0, stage->right.at[0]}};
    Vec slant = along(scaled(SLANT_RIGHT, stage->right), SLANT_NEAR, near);
    double dx = slant.at[0] * stage->pitch[1] / stage->pitch[0];
    double dz = slant.at[2] * stage->pitch[1] / stage->pitch[2];
    float *light = layer_of(stage, j);
    for (int k = 0; k < stage->nodes[2]; k++) {
        for (int i = 0; i < stage->nodes[0]; i++) {
            double x = i - dx, z = k - dz, sum = 0;
            for (int tap = 0; tap < 4; tap++)
                sum += light_in_layer(stage, above, x + (tap & 1 ? 0.5 : -0.5),
                                      z + (tap & 2 ? 0.5 : -0.5));
            *light++ = (float)(sum / 4);
        }
    }
}

lp_status lpi_set_stage(Stage *stage, const lp_scene *scene, lp_error *error) {
    *stage = (Stage){.scene = scene};
    TRY(lpi_check_scene(scene, error));
    aim(stage, scene);
    TRY(find_box(stage, error));
    TRY(lpi_copy_distances(stage, error));
    Vec size = along(stage->high, -1, stage->low);
    double pitch = greater(1, cbrt(size.at[0] * size.at[1] * size.at[2] / MOST_NODES));
    for (int axis = 0; axis < 3; axis++) {
        stage->nodes[axis] = (int)lesser(ceil(size.at[axis] / pitch) + 1, MOST_NODES_A_SIDE);
        stage->pitch[axis] = size.at[axis] / (stage->nodes[axis] - 1);
    }
    int layer = stage->nodes[0] * stage->nodes[2];
    float *passed = NEW(&stage->pool, layer, float);
    stage->light = NEW(&stage->pool, layer * stage->nodes[1], float);
    stage->depths = lpi_allocate(&stage->pool, (size_t)TILES * TILES, sizeof *stage->depths);
    if (stage->pool.failed)
        return lack_of_memory(error);
    for (int tile = 0; tile < TILES * TILES; tile++)
        stage->depths[tile][1] = -(stage->depths[tile][0] = INFINITY);
    for (int node = 0; node < layer; node++)
        passed[node] = 1;
    double filled = 0;
    for (int j = stage->nodes[1] - 1; j >= 0; j--) {
        light_layer(stage, j, passed);
        filled += pass_layer(stage, j, passed);
    }
    stage->drop_size = cbrt(filled * stage->pitch[0] * stage->pitch[1] * stage->pitch[2]) + 1;
    return LP_OK;
}
