/* What the row kernels share. */
#pragma once

#include "sweep/sweep.h"

/* One compiled copy serves every caller, so a row gets the same bits whichever thread takes it. */
#define KERNEL static __attribute__((noinline)) void

/* A kernel's body, compiled once for each geometry so that planar loops skip the radial terms. */
#define GENERIC static inline __attribute__((always_inline)) void
#define FOR_GEOMETRY(body, sim, ...)                                                               \
    ((sim)->grid.axisymmetric ? body(true, sim, __VA_ARGS__) : body(false, sim, __VA_ARGS__))

static inline Index electric_row(const lp_simulation *sim, int j) {
    return sim->electric ? cell_at(&sim->grid, 0, j) : 0;
}
