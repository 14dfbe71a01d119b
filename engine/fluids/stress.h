/* The flow's second moments: a symmetric tensor with no trace, of which two entries are kept in two
 * dimensions, and five in three. */
#pragma once

#include "base/wide.h"

enum { MOST_STRESSES = 5 };
#define STRESSES_IN(dimensions) ((dimensions) > 2 ? 5 : 2)
static const int stress_axes[MOST_STRESSES][2] = {{0, 0}, {0, 1}, {2, 2}, {0, 2}, {1, 2}};

INLINE Wide entry_of(int dimensions, const Wide *stress, int a, int b) {
    if (a != b)
        return stress[a + b == 1 ? 1 : a + b + 1];
    return a != 1 ? stress[a] : dimensions > 2 ? -(stress[0] + stress[2]) : -stress[0];
}

INLINE Wide dot_of(int dimensions, const Wide *a, const Wide *b) {
    Wide sum = a[0] * b[0];
    if (dimensions > 2)
        sum += a[2] * b[2];
    return sum + a[1] * b[1];
}

/* Entry s of u u, less its trace. That is the moment's equilibrium. */
INLINE Wide dyad_of(int dimensions, const Wide *u, int s) {
    int a = stress_axes[s][0], b = stress_axes[s][1];
    return a != b ? u[a] * u[b] : u[a] * u[a] - dot_of(dimensions, u, u) * (1.0 / dimensions);
}

/* c . u, and c . stress . c, for a link. */
INLINE Wide along_link(int dimensions, const Wide *u, const int c[3]) {
    Wide sum = -(Wide){0};
    UNROLLED (a, dimensions)
        if (c[a])
            sum += c[a] > 0 ? u[a] : -u[a];
    return sum;
}

INLINE Wide stress_along(int dimensions, const Wide *stress, const int c[3]) {
    Wide sum = -(Wide){0};
    UNROLLED (a, dimensions) {
        UNROLLED (b, a + 1)
            if (c[a] && c[b])
                sum += (a == b ? 1.0 : 2.0 * c[a] * c[b]) * entry_of(dimensions, stress, a, b);
    }
    return sum;
}
