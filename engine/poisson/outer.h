/* The solver's part beyond the finest cells, where grids are nested. There the coefficient is
 * uniform, and the only sources are those of the skin.
 *
 * The unknowns are the leaves of all the levels. The finer cells on a leaf's face share one slope,
 * from their mean to the leaf. That is conservative, symmetric and of second order (Losasso, Fedkiw
 * and Osher 2006). The cycle is that of the uniform grid, but smooths only the cells in use. */
#pragma once

#include "poisson/kernels.h"

/* Before a solve: sets the leaves' coefficients, and their sources from the skin's. */
void lpi_set_up_leaves(const Multigrid *solver);
/* Once level k has its hidden cells' coefficients; and once it has its diagonal. */
void lpi_join_faces(const Multigrid *solver, int k);
void lpi_join_diagonal(const Multigrid *solver, int k);

/* In a cycle. The first gives the leaves of the next level the pull of level k's correction, and
 * the second adds a multiple of the reverse to the residual. */
void lpi_pull_on_leaves(const Multigrid *solver, int k);
void lpi_pull_from_leaves(const Multigrid *solver, int k, double factor);

/* Adds the borders' part of the operator: of x to the residuals, or else of the directions to their
 * products, and then its own product with them to `stiffness`. */
void lpi_apply_borders(const Multigrid *solver, const Iteration *parts, Sum *stiffness);

/* After a solve: the rims and the skin. */
void lpi_finish_outer(const Multigrid *solver, double *x);
