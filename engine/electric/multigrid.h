/* Solves a Poisson equation with variable coefficients, on a grid of any size:
 *
 *     anchor x + sum over faces of coefficient (x - x_neighbour) = source
 *
 * A cell with no anchor and no coefficient is left out. With no anchor anywhere, the sources must
 * add up to zero. */
#pragma once

#include "core/grid.h"

enum { MAX_LEVELS = 16 };

typedef struct Level {
    Grid grid;
    double *coefficient[2]; /* on faces, by axis; zero on the domain's sides unless periodic */
    double *anchor;
    double *inverse_diagonal;
    double *residual, *correction;
} Level;

/* A small, linear addition to the left-hand side, which need not be symmetric. It adds `factor`
 * times its value to `sums`, and returns the product of that with x. */
typedef double ExtraTerm(const void *context, const double *x, double factor, double *sums);

typedef struct Multigrid {
    Level levels[MAX_LEVELS]; /* the caller fills in the first one's coefficients and anchors */
    int level_count;
    ExtraTerm *extra; /* or NULL; the cycle leaves it to the conjugate gradients */
    const void *context;
    double *source; /* consumed by a solve */
    const struct FieldKernels *kernels;
    double *direction, *response; /* the second takes the place of the first level's correction */
    double *by_row[2]; /* sums are taken row by row, to be the same for any number of threads */
} Multigrid;

lp_status lpi_new_multigrid(Multigrid *solver, Pool *pool, const Grid *grid, lp_error *error);

/* Improves `x` until a cycle changes it by less than `tolerance` times its largest value, or times
 * `scale` if that is more. Returns the number of cycles, or -1 if it does not converge. */
int lpi_solve(Multigrid *solver, double *x, double tolerance, double scale);
