/* The solver's inner loops, a row at a time. */
#pragma once

#include "poisson/multigrid.h"

/* Of the conjugate gradients, on the finest level or on the leaves of a coarser one. */
typedef struct Iteration {
    const Level *level;
    double *x, *direction;
    double *product; /* of the operator and the direction */
    double factor;
} Iteration;

typedef struct PoissonKernels {
    /* For a Level, which lies between the finer and the coarser one in memory. */
    RowWork *coarsen, *invert_diagonal, *start_red, *relax_red, *relax_black, *restrict_residual,
        *prolong;
    /* For an Iteration. Sums and maxima go to the grid's `by_row`. */
    RowWork *start_residual, *weigh_correction, *update_direction, *apply_operator,
        *update_solution;
} PoissonKernels;

DECLARE_KERNELS(PoissonKernels, lpi_poisson_kernels_2_);
DECLARE_KERNELS(PoissonKernels, lpi_poisson_kernels_3_);
