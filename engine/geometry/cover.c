/* The share of a side's face that a shape covers. The face is halved until the distance across each
 * piece is of one sign or linear, so a straight edge is exact and costs few calls. */
#include "geometry/geometry.h"

/* How often a square is quartered at most, and a line halved. */
enum { QUARTERINGS = 5, HALVINGS = 16 };
/* Of a piece's size. Its corners are asked this far inside it, so that an edge on its border takes
 * nothing from it. */
#define INSET 1e-6
/* In cells: how far from linear a distance may be. */
#define BEND 1e-3

/* Of a line over which the distance is linear: the part that is inside, weighted by the metric. */
static double inside_line(const double d[2], const double weight[2]) {
    if ((d[0] <= 0) == (d[1] <= 0))
        return d[0] <= 0 ? 0.5 * (weight[0] + weight[1]) : 0;
    int in = d[1] <= 0;
    double part = d[in] / (d[in] - d[!in]);
    return part * (weight[in] + 0.5 * part * (weight[!in] - weight[in]));
}

static double inside_triangle(const double d[3]) {
    int count = (d[0] <= 0) + (d[1] <= 0) + (d[2] <= 0);
    for (int k = 0; k < 3 && count % 3 != 0; k++) {
        if ((d[k] <= 0) != (count == 1))
            continue;
        double tip = square(d[k]) / ((d[k] - d[(k + 1) % 3]) * (d[k] - d[(k + 2) % 3]));
        return count == 1 ? tip : 1 - tip;
    }
    return count == 3;
}

/* The mean of the metric over a piece, with zero outside the shape. */
/* NOLINTNEXTLINE(misc-no-recursion): as deep as `levels` */
static double covered(Shapes *shape, int side, const double centre[3], double size, int levels) {
    const Grid *grid = shape->grid;
    int count = grid->dimensions > 2 ? 4 : 2, inside = 0;
    double middle = lpi_distance_at(shape, centre, NULL), d[4] = {0}, way[4][3] = {{0}}, weight[4];
    for (int k = 0; k < count; k++) {
        double corner[3];
        way[k][other_axis(normal_axis(side), 0)] = k % 3 ? 0.5 : -0.5;
        way[k][other_axis(normal_axis(side), 1)] = count == 2 ? 0 : k > 1 ? 0.5 : -0.5;
        for (int axis = 0; axis < 3; axis++)
            corner[axis] = centre[axis] + (1 - INSET) * size * way[k][axis];
        d[k] = lpi_distance_at(shape, corner, NULL);
        weight[k] = metric(grid, centre[0] + size * way[k][0]);
        inside += d[k] <= 0;
    }
    if (inside == (middle <= 0 ? count : 0) && fabs(middle) > (0.5 - INSET) * size)
        return middle <= 0 ? metric(grid, centre[0]) : 0;
    double bend = 0, sum = 0;
    for (int k = 0; k < count / 2; k++)
        bend += fabs(d[k] + d[k + count / 2] - 2 * middle);
    for (int k = 0; k < count; k++) {
        double part[3];
        for (int axis = 0; axis < 3; axis++)
            part[axis] = centre[axis] + 0.5 * size * way[k][axis];
        sum += bend > BEND && levels > 0 ? covered(shape, side, part, 0.5 * size, levels - 1)
               : count == 2              ? inside_line((double[]){middle, d[k]},
                                                       (double[]){metric(grid, centre[0]), weight[k]})
                            : inside_triangle((double[]){middle, d[k], d[(k + 1) % 4]});
    }
    return sum / count;
}

double lpi_cover_square(Shapes *shape, int side, const double centre[3], bool *holds_centre) {
    const Grid *grid = shape->grid;
    double distance = lpi_distance_at(shape, centre, NULL);
    *holds_centre = distance <= 0;
    /* A shape without bounds may give no true distance, so the face's corners are always asked. */
    if (fabs(distance) > sqrt(0.5) && isfinite(shape->list->from[other_axis(normal_axis(side), 0)]))
        return distance <= 0;
    double share = covered(shape, side, centre, 1, grid->dimensions > 2 ? QUARTERINGS : HALVINGS) /
                   metric(grid, centre[0]);
    return share < LEAST_SHARE ? 0 : share > 1 - LEAST_SHARE ? 1 : share;
}

double lpi_cover_face(Shapes *shape, int side, Index cell, bool *holds_centre) {
    double centre[3];
    find_centre(shape->grid, cell, centre);
    centre[normal_axis(side)] += 0.5 * outward_sign(side);
    return lpi_cover_square(shape, side, centre, holds_centre);
}
