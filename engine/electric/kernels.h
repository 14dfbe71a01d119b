/* The field solver's inner loops, a row at a time. The build compiles kernels.c once for each
 * instruction set. */
#pragma once

#include "electric/multigrid.h"

typedef struct Search {
    const Multigrid *solver;
    double *x;
    double factor;
} Search;

/* One of the steps by which charge is moved along an axis. */
typedef struct Carriage {
    const Grid *grid;
    double *charge, *slope, *flux;
    const double *velocity;
    const double *inverse_radius; /* by column */
    Index next;
    double time, diffusivity;
} Carriage;

typedef struct FieldKernels {
    /* For a Level, which lies between the finer and the coarser one in memory. */
    RowWork *coarsen, *invert_diagonal, *start_red, *relax_red, *relax_black, *restrict_residual,
        *prolong;
    /* For a Multigrid, and then for a Search. Sums and maxima go to `by_row`. */
    RowWork *weigh_correction, *respond;
    RowWork *start_residual, *turn, *descend;
    /* For a Carriage. */
    RowWork *find_slopes, *find_fluxes, *take_fluxes;
} FieldKernels;
