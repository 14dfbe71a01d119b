/* Solves a Poisson equation with variable coefficients, on a grid of any size:
 *
 *     dirichlet x + sum over faces of coefficient (x - x_neighbour) = source
 *
 * `dirichlet` is a cell's coupling to boundaries where x is given. A cell with no coupling at all
 * is left out. With no such boundary anywhere, the sources must add up to zero. */
#pragma once

#include "grid/nest.h"
#include "grid/scratch.h"
#include "poisson/islands.h"

enum { MAX_LEVELS = 16 };

typedef struct Level {
    Grid grid;
    Grid merged;            /* the same, for the cells that come from finer ones */
    double *coefficient[3]; /* on faces, by axis; zero on the domain's sides unless periodic */
    double *dirichlet;
    double *inverse_diagonal;
    double *residual, *correction;
    int reach; /* of the next coarser level's cells, beyond the block's own on this one */
} Level;

extern const Field lpi_level_fields[]; /* but for the correction, which the finest level borrows */

/* A small, linear addition to the left-hand side, which need not be symmetric. It adds `factor`
 * times its value to `sums`, and returns the product of that with x. */
typedef double ExtraTerm(const void *context, const double *x, double factor, double *sums);

typedef struct Multigrid {
    Level
        levels[MAX_LEVELS]; /* the caller fills in the first one's `coefficient` and `dirichlet` */
    int level_count;
    ExtraTerm *extra; /* or NULL; the cycle leaves it to the conjugate gradients */
    const void *context;
    Islands *islands; /* or NULL. After a solve, the residuals in each add up to zero. */
    double *source;   /* consumed by a solve */
    const struct PoissonKernels *kernels;
    Scratch *scratch; /* a solve takes two arrays */

    /* Where grids are nested, they are the first levels; see outer.h. The caller closes the finest
     * one's border, and sets the last two. It may give sources and couplings to the skin. */
    int nested_count;
    Level leaves[MOST_LEVELS]; /* from 1 */
    double *directions[MOST_LEVELS];
    double outer_coefficient;
    unsigned outer_sides; /* a bit for each whose skin counts */
} Multigrid;

lp_status lpi_new_multigrid(Multigrid *solver, Pool *pool, const Grid *grid, Scratch *scratch,
                            lp_error *error);

/* Improves `x` until a cycle changes it by less than `tolerance` times its largest value, or times
 * `scale` if that is more. Returns the number of cycles, or -1 if it does not converge. Where grids
 * are nested, `x` lies on all of them. */
int lpi_solve(Multigrid *solver, double *x, double tolerance, double scale);

/* outer.c. The second adds a multiple of one solution to another. */
void lpi_clear_skin(const Multigrid *solver, double *cells);
void lpi_add_solution(const Multigrid *solver, double *x, double factor, const double *other);
/* Over a cell's width, from the finer cells on a face to their leaf. */
double lpi_fall_to_leaf(const Grid *grid, const BorderFace *face, const double *x,
                        const double *coarse);
/* The integral of |grad x|^2, from the finest grid's border outwards. */
double lpi_outer_squares(const Multigrid *solver, const double *x);

/* div(k grad x), summed over a cell's faces. */
static inline double divergence_of_gradient(const Grid *grid, int dimensions, double *const k[3],
                                            const double *x, Index c) {
    Index up = grid->stride[1], on = grid->stride[2];
    double sum = k[0][c] * (x[c - 1] - x[c]) + k[0][c + 1] * (x[c + 1] - x[c]);
    if (dimensions > 2)
        sum += k[2][c] * (x[c - on] - x[c]) + k[2][c + on] * (x[c + on] - x[c]);
    return sum + (k[1][c] * (x[c - up] - x[c]) + k[1][c + up] * (x[c + up] - x[c]));
}

static inline double sum_over_faces(const Grid *grid, int dimensions, double *const k[3], Index c) {
    double sum = k[0][c] + k[0][c + 1];
    if (dimensions > 2)
        sum += k[2][c] + k[2][c + grid->stride[2]];
    return sum + (k[1][c] + k[1][c + grid->stride[1]]);
}
