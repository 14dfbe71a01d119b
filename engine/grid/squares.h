/* Marching squares (after Lorensen and Cline 1987), as the clipping of a square (Sutherland and
 * Hodgman 1974). At a saddle, the two corners that are kept stay joined. */
#pragma once

#include "base/base.h"

enum { MOST_VERTICES = 12 }; /* of a square that is clipped twice */

typedef struct Point {
    double at[2];
} Point;

typedef struct Corner {
    Point point;
    double value[2];
    int edge; /* of the last polygon, if this corner was cut from one */
} Corner;

/* Keeps the part of a polygon where one of the two values is positive. Returns the count of `to`.
 */
static inline int clip_polygon(const Corner *from, int count, int which, Corner *to) {
    int kept = 0;
    for (int k = 0; k < count; k++) {
        const Corner *a = &from[k], *b = &from[(k + 1) % count];
        if (a->value[which] > 0)
            to[kept++] = *a;
        if ((a->value[which] > 0) == (b->value[which] > 0))
            continue;
        double t = a->value[which] / (a->value[which] - b->value[which]);
        Corner *cut = &to[kept++];
        for (int n = 0; n < 2; n++) {
            cut->point.at[n] = a->point.at[n] + t * (b->point.at[n] - a->point.at[n]);
            cut->value[n] = n == which ? 0 : a->value[n] + t * (b->value[n] - a->value[n]);
        }
        cut->edge = k;
    }
    return kept;
}
