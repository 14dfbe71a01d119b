/* Reading a scene's arrays between the cells' centres, and in its mirror images. */
#include "render/stage.h"

enum { BODY_GREY = 0xBDBDBD };

lp_status lpi_check_scene(const lp_scene *scene, lp_error *error) {
    for (int axis = 0; axis < 3; axis++) {
        if (scene->cells[axis] < 2 || scene->cells[axis] > 1 << 20)
            return lpi_fail(error, LP_INVALID, "cells", "must be from 2 to %d along %c, but is %d",
                            1 << 20, "xyz"[axis], scene -> cells[axis]);
        if (!isfinite(scene->origin[axis] + scene->from[axis] + scene->to[axis]))
            return lpi_fail(error, LP_INVALID, "origin", "and the corners must be finite");
    }
    if (!(scene->spacing > 0 && isfinite(scene->spacing)))
        return lpi_fail(error, LP_INVALID, "spacing", "must be positive, but is %g",
                        scene->spacing);
    if (!isfinite(scene->azimuth + scene->elevation))
        return lpi_fail(error, LP_INVALID, "camera", "must have finite angles");
    return LP_OK;
}

static void fill_ghosts(const Stage *stage, int axis, int far) {
    const int *cells = stage->scene->cells;
    int u = (axis + 1) % 3, v = (axis + 2) % 3;
    ptrdiff_t inward = far ? -stage->strides[axis] : stage->strides[axis];
    float slope = stage->scene->mirror[axis] * (2 * far - 1) > 0 ? 0 : 1;
    for (int j = 0; j < cells[v] + 2; j++) {
        for (int i = 0; i < cells[u] + 2; i++) {
            Distances *ghost = stage->distances + far * (cells[axis] + 1) * stage->strides[axis] +
                               i * stage->strides[u] + j * stage->strides[v];
            *ghost = ghost[inward] + slope * (ghost[inward] - ghost[2 * inward]);
        }
    }
}

lp_status lpi_copy_distances(Stage *stage, lp_error *error) {
    const lp_scene *scene = stage->scene;
    const int *cells = scene->cells;
    ptrdiff_t count = 1, cell = 0;
    for (int axis = 0; axis < 3; count *= cells[axis++] + 2) {
        stage->strides[axis] = count;
        stage->folds[axis][0] = scene->mirror[axis] < 0 ? 0 : -INFINITY;
        stage->folds[axis][1] = scene->mirror[axis] > 0 ? (double)cells[axis] : INFINITY;
    }
    stage->distances = NEW(&stage->pool, count, Distances);
    if (!stage->distances)
        return lack_of_memory(error);
    const double *arrays[] = {[DROP] = scene->drop, [BODY] = scene->bodies};
    double per_length = 1 / scene->spacing;
    for (int k = 1; k <= cells[2]; k++) {
        for (int j = 1; j <= cells[1]; j++, cell += cells[0]) {
            Distances *row = stage->distances + k * stage->strides[2] + j * stage->strides[1] + 1;
            for (int i = 0; i < cells[0]; i++) {
                double pair[2]; /* in the order of these bounds, NaN is far outside */
                for (int m = 0; m < 2; m++)
                    pair[m] = arrays[m]
                                  ? greater(lesser(arrays[m][cell + i] * per_length, REACH), -REACH)
                                  : REACH;
                row[i] = (Distances){(float)pair[0], (float)pair[1]};
            }
        }
    }
    for (int side = 0; side < 6; side++)
        fill_ghosts(stage, side / 2, side % 2);
    return LP_OK;
}

/* A difference over a whole cell is continuous, which the interpolant's own gradient is not. */
Vec lpi_normal_at(const Stage *stage, Medium medium, Vec point) {
    Vec slope;
    for (int axis = 0; axis < 3; axis++) {
        Vec ahead = point, behind = point;
        ahead.at[axis] += 0.5;
        behind.at[axis] -= 0.5;
        slope.at[axis] = (distances_at(stage, ahead) - distances_at(stage, behind))[medium];
    }
    return unit(slope);
}

static double folded(const lp_scene *scene, int axis, double x) {
    int mirror = scene->mirror[axis], count = scene->cells[axis];
    return !mirror ? x : mirror < 0 ? fabs(x) : count - fabs(count - x);
}

static double between(double a, double b, double share) { return a + share * (b - a); }

double lpi_field_at(const lp_scene *scene, Vec point) {
    double s[3];
    ptrdiff_t cell = 0, row = scene->cells[0];
    for (int axis = 2; axis >= 0; axis--) {
        /* Past the last centres it stays level, so that no value shows that the field lacks. */
        int count = scene->cells[axis];
        double beyond = scene->odd[axis] ? 0.5 : 0;
        double x = clamp(folded(scene, axis, point.at[axis]) - 0.5, -beyond, count - 1 + beyond);
        int first = (int)clamp(x, 0, count - 2);
        s[axis] = x - first;
        cell = cell * count + first;
    }
    const double *a = scene->field + cell, *b = a + row * scene->cells[1];
    double value =
        between(between(between(a[0], a[1], s[0]), between(a[row], a[row + 1], s[0]), s[1]),
                between(between(b[0], b[1], s[0]), between(b[row], b[row + 1], s[0]), s[1]), s[2]);
    for (int axis = 0; axis < 3; axis++) {
        double x = point.at[axis];
        if (scene->odd[axis] && scene->mirror[axis] &&
            (scene->mirror[axis] < 0 ? x < 0 : x > scene->cells[axis]))
            value = scene->offset[axis] - value;
    }
    return value;
}

unsigned lpi_body_color_at(const lp_scene *scene, Vec point) {
    if (!scene->colors || scene->color_count < 1)
        return BODY_GREY;
    ptrdiff_t cell = 0;
    for (int axis = 2; axis >= 0; axis--)
        cell = cell * scene->cells[axis] +
               (int)clamp(folded(scene, axis, point.at[axis]), 0, scene->cells[axis] - 1);
    return scene
        ->colors[scene->owners ? (int)clamp(scene->owners[cell], 0, scene->color_count - 1) : 0];
}
