/* Asks each of the host's shapes only where its bounds let it be the nearest, so that sampling
 * costs as much as the shapes plus the cells. */
#include "grid/shapes.h"

#include <float.h>

enum { SMALLEST_BOX = 8 };
/* The step of the differences that give a normal, and how far their slope may be from 1. */
#define NORMAL_STEP 1e-6
#define SLOPE_TOLERANCE 1e-3

Shape lpi_shape(const Grid *grid, const lp_value *distance, const lp_bounds *bounds,
                const char *table, const char *name) {
    Shape shape = {.distance = *distance};
    snprintf(shape.key, sizeof shape.key, "%.80s.%s", table, name);
    bool bounded = bounds && (norm3(bounds->from) != 0 || norm3(bounds->to) != 0);
    FOR_AXES (axis, grid) {
        double from = bounded ? (bounds->from[axis] - grid->origin[axis]) / grid->spacing : NAN,
               to = bounded ? (bounds->to[axis] - grid->origin[axis]) / grid->spacing : NAN;
        bool ends = from <= to && !(grid->periodic[axis] && to - from >= grid->n[axis]);
        shape.from[axis] = ends ? from - TOUCHING : -INFINITY;
        shape.to[axis] = ends ? to + TOUCHING : INFINITY;
    }
    return shape;
}

Box lpi_cells_round(const Grid *grid, const Shape *shape, int margin) {
    Box whole = whole_box(grid, 0, 0), box = whole;
    FOR_AXES (axis, grid) {
        double low = floor(shape->from[axis]) - margin, high = ceil(shape->to[axis]) + margin;
        if (grid->periodic[axis] && (low < 0 || high > grid->n[axis]))
            continue;
        box.low[axis] = (int)clamp(low, 0, grid->n[axis]);
        box.high[axis] = (int)clamp(high, 0, grid->n[axis]);
    }
    return common_part(box, whole);
}

/* The square of the distance to its bounds. */
static double squared_gap(const Grid *grid, const Shape *shape, const double at[3]) {
    double sum = 0;
    FOR_AXES (axis, grid) {
        double gap = greater(shape->from[axis] - at[axis], at[axis] - shape->to[axis]);
        if (gap > 0 && grid->periodic[axis]) {
            gap = fmod(gap, grid->n[axis]);
            gap = lesser(gap, grid->n[axis] - (shape->to[axis] - shape->from[axis]) - gap);
        }
        sum += square(greater(gap, 0));
    }
    return sum;
}

static double ask(Shapes *shapes, const Shape *shape, const double at[3]) {
    const Grid *grid = shapes->grid;
    double place[3], value = 0;
    for (int axis = 0; axis < 3; axis++)
        place[axis] = coordinate(grid, axis, at[axis]);
    Signal point = {.low = -DBL_MAX,
                    .high = DBL_MAX,
                    .source = shape->distance,
                    .count = 1,
                    .at = {place, place + 1, grid->dimensions > 2 ? place + 2 : NULL},
                    .across = grid->gap > 0 ? &(double){mid_height(grid)} : NULL,
                    .values = &value};
    memcpy(point.key, shape->key, sizeof point.key);
    if (shapes->status == LP_OK)
        shapes->status = lpi_evaluate_signal(&point, 0, shapes->error);
    return value / grid->spacing;
}

static int chosen(Choice choice, int k) { return choice.numbers ? choice.numbers[k] : k; }

/* Of those that hold the point, the last that prevails owns it, and otherwise the deepest. */
static double nearest_of(Shapes *shapes, Choice choice, const double at[3], bool is_cell,
                         int *owner) {
    int first = chosen(choice, 0), prevailing = -1;
    double least = INFINITY;
    for (int k = 0; k < choice.count && choice.count > 1; k++) {
        double gap = squared_gap(shapes->grid, &shapes->list[chosen(choice, k)], at);
        first = gap < least ? chosen(choice, k) : first;
        least = lesser(gap, least);
    }
    least = INFINITY;
    *owner = first;
    for (int k = -1; k < choice.count; k++) {
        int number = k < 0 ? first : chosen(choice, k);
        Shape *shape = &shapes->list[number];
        if (k >= 0 &&
            (number == first || squared_gap(shapes->grid, shape, at) > square(greater(least, 0))))
            continue;
        double distance = ask(shapes, shape, at);
        shape->covers |= is_cell && distance <= 0;
        prevailing = distance <= 0 && shape->prevails && number > prevailing ? number : prevailing;
        *owner = distance < least ? number : *owner;
        least = lesser(least, distance);
    }
    *owner = prevailing >= 0 ? prevailing : *owner;
    return least;
}

/* Drops the shapes that cannot be the nearest anywhere in a box. */
static Choice narrowed(Shapes *shapes, Choice choice, Box box) {
    double middle[3] = {0}, half[3] = {0};
    FOR_AXES (axis, shapes->grid) {
        half[axis] = 0.5 * (box.high[axis] - box.low[axis]);
        middle[axis] = box.low[axis] + half[axis];
    }
    int nearest, count = 0;
    double reach =
        greater(nearest_of(shapes, choice, middle, false, &nearest), 0) + 2 * norm3(half);
    int *numbers = NEW(shapes->pool, choice.count, int);
    for (int k = 0; numbers && k < choice.count; k++) {
        int number = chosen(choice, k);
        if (number == nearest ||
            squared_gap(shapes->grid, &shapes->list[number], middle) <= square(reach))
            numbers[count++] = number;
    }
    return numbers ? (Choice){numbers, count, NULL} : choice;
}

/* Halves the domain again and again towards a point. Each half is narrowed on its first visit. */
static Choice choice_at(Shapes *shapes, const double at[3]) {
    Choice choice = {.count = shapes->count}, **halves = &shapes->halves;
    Box box = whole_box(shapes->grid, 0, 0);
    while (choice.count > 1) {
        int axis = 0;
        FOR_AXES (other, shapes->grid)
            axis = box.high[other] - box.low[other] > box.high[axis] - box.low[axis] ? other : axis;
        if (box.high[axis] - box.low[axis] <= SMALLEST_BOX ||
            !(*halves = *halves ? *halves : NEW(shapes->pool, 2, Choice)))
            break;
        int middle = (box.low[axis] + box.high[axis]) / 2;
        Choice *half = *halves + (at[axis] >= middle);
        (at[axis] >= middle ? box.low : box.high)[axis] = middle;
        choice = *half = half->count > 0 ? *half : narrowed(shapes, choice, box);
        halves = &half->halves;
    }
    return choice;
}

double lpi_distance_at(Shapes *shapes, const double at[3], int *owner) {
    const Grid *grid = shapes->grid;
    double image[3] = {0};
    FOR_AXES (axis, grid) {
        double periods = at[axis] == grid->n[axis] ? 0 : floor(at[axis] / grid->n[axis]);
        if (periods != 0 && !grid->periodic[axis])
            return NAN;
        image[axis] = at[axis] - periods * grid->n[axis];
    }
    return nearest_of(shapes, choice_at(shapes, image), image, false, owner ? owner : &(int){0});
}

void lpi_sample_shapes(Shapes *shapes, double *distance, double *owner) {
    FOR_CELLS (c, shapes->grid) {
        double centre[3];
        int number;
        find_centre(shapes->grid, c, centre);
        distance[c] = nearest_of(shapes, choice_at(shapes, centre), centre, true, &number);
        owner[c] = number;
    }
}

double lpi_depth_past_surface(Shapes *shapes, Index cell, double past, bool *inside) {
    /* Off the centre, which is often as near to one face as to another. */
    static const double aside[3] = {1.3e-4, 0.7e-4, 0.2e-4};
    double at[3], normal[3] = {0};
    find_centre(shapes->grid, cell, at);
    FOR_AXES (axis, shapes->grid)
        at[axis] += aside[axis];
    double distance = lpi_distance_at(shapes, at, NULL), sign = distance > 0 ? 1 : -1;
    *inside = distance <= 0;
    FOR_AXES (axis, shapes->grid) {
        double next[3] = {at[0], at[1], at[2]};
        next[axis] += NORMAL_STEP;
        normal[axis] = (lpi_distance_at(shapes, next, NULL) - distance) / NORMAL_STEP;
    }
    if (!(fabs(normalise3(normal) - 1) < SLOPE_TOLERANCE))
        return NAN;
    FOR_AXES (axis, shapes->grid)
        at[axis] -= (distance + sign * past) * normal[axis];
    return -sign * lpi_distance_at(shapes, at, NULL);
}
