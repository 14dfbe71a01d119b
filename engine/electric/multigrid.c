/* Conjugate gradients, preconditioned by a V-cycle that merges cells two by two. */
#include "electric/multigrid.h"

#include <string.h>

enum { MAX_CYCLES = 500, RED = 0, BLACK = 1 };

void lpi_new_multigrid(Multigrid *solver, Pool *pool, const Grid *grid) {
    Grid shrinking = *grid;
    for (solver->level_count = 1;; solver->level_count++) {
        Level *level = &solver->levels[solver->level_count - 1];
        level->grid = shrinking;
        double **arrays[] = {&level->coefficient[0],   &level->coefficient[1], &level->anchor,
                             &level->inverse_diagonal, &level->residual,       &level->correction};
        for (int k = 0; k < COUNT(arrays); k++)
            *arrays[k] = lpi_new_cells(pool, &shrinking);
        if (shrinking.nx * shrinking.ny == 1)
            break;
        lpi_resize_grid(&shrinking, (shrinking.nx + 1) / 2, (shrinking.ny + 1) / 2);
    }
    solver->source = solver->levels[0].residual;
    solver->direction = lpi_new_cells(pool, grid);
    solver->response = lpi_new_cells(pool, grid);
    for (int k = 0; k < COUNT(solver->by_row); k++)
        solver->by_row[k] = lpi_allocate(pool, (size_t)grid->ny, sizeof(double));
}

/* Other ghosts are never felt, as their faces have no coefficient. */
static void wrap(const Grid *grid, double *x) {
    if (grid->periodic[0] || grid->periodic[1])
        lpi_fill_ghosts(grid, x);
}

static inline double pull_of_neighbours(const Level *level, const double *x, Index c) {
    const double *kx = level->coefficient[0], *ky = level->coefficient[1];
    Index up = level->grid.stride;
    return (kx[c] * x[c - 1] + kx[c + 1] * x[c + 1]) + (ky[c] * x[c - up] + ky[c + up] * x[c + up]);
}

/* In differences, which keep their digits inside a good conductor. */
static inline double apply(const Level *level, const double *x, Index c) {
    return level->anchor[c] * x[c] - divergence_of_gradient(&level->grid, level->coefficient, x, c);
}

static void invert_diagonal(const Level *level) {
    const Grid *grid = &level->grid;
    const double *kx = level->coefficient[0], *ky = level->coefficient[1];
    FOR_ROWS (j, grid) {
        FOR_CELLS_OF_ROW (c, grid, j) {
            double sum = level->anchor[c] + (kx[c] + kx[c + 1]) + (ky[c] + ky[c + grid->stride]);
            level->inverse_diagonal[c] = (sum > 0 ? 1.0 : 0.0) / greater(sum, 1e-300);
        }
    }
}

/* A merged cell's centre lies half a fine cell further from whatever anchors it. */
static double merged_anchor(const Level *fine, Index c) {
    const double *kx = fine->coefficient[0], *ky = fine->coefficient[1];
    double anchor = fine->anchor[c];
    if (anchor == 0)
        return 0;
    double half_cell =
        2 * greater(greater(kx[c], kx[c + 1]), greater(ky[c], ky[c + fine->grid.stride]));
    return anchor * half_cell / (anchor + half_cell);
}

static void coarsen(const Level *fine, const Level *coarse) {
    const Grid *from = &fine->grid, *grid = &coarse->grid;
    const double *kx = fine->coefficient[0], *ky = fine->coefficient[1];
    FOR_ROWS (j, grid) {
        for (int i = 0; i < grid->nx; i++) {
            Index c = cell_at(grid, i, j), f = cell_at(from, 2 * i, 2 * j), up = from->stride;
            /* Two faces side by side, across twice the distance. A lone cell has no neighbour. */
            coarse->coefficient[0][c] = grid->nx > 1 ? 0.5 * (kx[f] + kx[f + up]) : 0;
            coarse->coefficient[1][c] = grid->ny > 1 ? 0.5 * (ky[f] + ky[f + 1]) : 0;
            coarse->anchor[c] = merged_anchor(fine, f) + merged_anchor(fine, f + 1) +
                                merged_anchor(fine, f + up) + merged_anchor(fine, f + up + 1);
            /* Once the grid is a single line, anchors along it lie side by side and just add. */
            Index next = from->ny == 1 ? f + 1 : from->nx == 1 ? f + up : f;
            if (next != f && fine->anchor[f] > 0 && fine->anchor[next] > 0)
                coarse->anchor[c] = fine->anchor[f] + fine->anchor[next];
        }
    }
    lpi_close_faces(grid, coarse->coefficient);
}

static void relax(const Level *level, int colour, bool from_zero) {
    const Grid *grid = &level->grid;
    double *x = level->correction;
    FOR_ROWS (j, grid) {
        Index first = cell_at(grid, (j + colour) % 2, j), end = cell_at(grid, grid->nx, j);
        if (from_zero)
            memset(x + cell_at(grid, 0, j), 0, (size_t)grid->nx * sizeof *x);
        for (Index c = first; c < end; c += 2)
            x[c] = level->inverse_diagonal[c] *
                   (level->residual[c] + (from_zero ? 0 : pull_of_neighbours(level, x, c)));
    }
    wrap(grid, x);
}

/* After one sweep from zero, all that is left over is the black cells' pull on the red. */
static void restrict_residual(const Level *fine, const Level *coarse) {
    const Grid *from = &fine->grid, *grid = &coarse->grid;
    FOR_ROWS (j, grid) {
        double *residual = coarse->residual + cell_at(grid, 0, j);
        Index f = cell_at(from, 0, 2 * j);
        for (Index i = 0; i < grid->nx; i++)
            residual[i] = pull_of_neighbours(fine, fine->correction, f + 2 * i);
        for (Index i = 0; 2 * j + 1 < from->ny && i < from->nx / 2; i++)
            residual[i] += pull_of_neighbours(fine, fine->correction, f + from->stride + 2 * i + 1);
    }
}

/* But across a periodic seam after an odd number of cells, black meets black. */
static void restrict_seams(const Level *fine, const Level *coarse) {
    const Grid *grid = &fine->grid;
    for (int side = 0; side < SIDES; side++) {
        int axis = normal_axis(side);
        if (!grid->periodic[axis] || cells_along(grid, axis) % 2 == 0)
            continue;
        for (int k = BLACK; k < side_length(grid, side); k += 2) {
            Index cell = side_cell(grid, side, k);
            coarse->residual[side_cell(&coarse->grid, side, k / 2)] +=
                fine->coefficient[axis][face_of(grid, cell, side)] *
                fine->correction[cell + outward_step(grid, side)];
        }
    }
}

static void prolong(const Level *coarse, const Level *fine) {
    const Grid *grid = &fine->grid;
    FOR_ROWS (j, grid) {
        const double *from = coarse->correction + cell_at(&coarse->grid, 0, j / 2);
        double *to = fine->correction + cell_at(grid, 0, j);
        for (Index i = 0; i < coarse->grid.nx; i++) {
            to[2 * i] += from[i];
            to[2 * i + 1] += from[i];
        }
        to[grid->nx] = 0; /* the ghost, which an odd row runs into */
    }
    wrap(grid, fine->correction);
}

static void v_cycle(const Multigrid *solver) {
    const Level *levels = solver->levels;
    int last = solver->level_count - 1;
    for (int k = 0; k < last; k++) {
        relax(&levels[k], RED, true);
        relax(&levels[k], BLACK, false);
        restrict_residual(&levels[k], &levels[k + 1]);
        restrict_seams(&levels[k], &levels[k + 1]);
    }
    relax(&levels[last], RED, true);
    for (int k = last - 1; k >= 0; k--) {
        prolong(&levels[k + 1], &levels[k]);
        relax(&levels[k], BLACK, false);
        relax(&levels[k], RED, false);
    }
}

static double dot(const Multigrid *solver, const double *a, const double *b) {
    const Grid *grid = &solver->levels[0].grid;
    FOR_ROWS (j, grid) {
        double sum = 0;
#pragma omp simd reduction(+ : sum)
        for (Index c = cell_at(grid, 0, j); c < cell_at(grid, grid->nx, j); c++)
            sum += a[c] * b[c];
        solver->by_row[0][j] = sum;
    }
    return lpi_sum_rows(grid, solver->by_row[0]);
}

/* Moves `x` along the search direction, and returns the change relative to its largest value. The
 * cycle's own estimate of the error counts too, so that a short step is not taken for the end. */
static double descend(const Multigrid *solver, double *x, double length, double scale) {
    const Level *top = solver->levels;
    const Grid *grid = &top->grid;
    FOR_ROWS (j, grid) {
        double change = 0, peak = 0;
#pragma omp simd reduction(max : change, peak)
        for (Index c = cell_at(grid, 0, j); c < cell_at(grid, grid->nx, j); c++) {
            double move = length * solver->direction[c];
            x[c] += move;
            top->residual[c] -= length * solver->response[c];
            change = greater(change, greater(fabs(move), fabs(top->correction[c])));
            peak = greater(peak, fabs(x[c]));
        }
        solver->by_row[0][j] = change;
        solver->by_row[1][j] = peak;
    }
    return lpi_max_of_rows(grid, solver->by_row[0]) /
           greater(lpi_max_of_rows(grid, solver->by_row[1]), scale);
}

int lpi_solve(Multigrid *solver, double *x, double tolerance, double scale) {
    const Level *top = solver->levels;
    const Grid *grid = &top->grid;
    for (int k = 0; k < solver->level_count; k++) {
        if (k > 0)
            coarsen(&solver->levels[k - 1], &solver->levels[k]);
        invert_diagonal(&solver->levels[k]);
    }
    wrap(grid, x);
    FOR_ROWS (j, grid) {
        FOR_CELLS_OF_ROW (c, grid, j) {
            top->residual[c] -= apply(top, x, c);
        }
    }

    double *direction = solver->direction, last_error = INFINITY;
    for (int cycle = 1; cycle <= MAX_CYCLES; cycle++) {
        v_cycle(solver);
        double error = dot(solver, top->residual, top->correction), kept = error / last_error;
        if (!isfinite(error))
            return -1;
        FOR_ROWS (j, grid) {
            FOR_CELLS_OF_ROW (c, grid, j) {
                direction[c] = top->correction[c] + kept * direction[c];
            }
        }
        wrap(grid, direction);
        FOR_ROWS (j, grid) {
            FOR_CELLS_OF_ROW (c, grid, j) {
                solver->response[c] = apply(top, direction, c);
            }
        }
        double stiffness = dot(solver, direction, solver->response);
        if (!(error > 0 && stiffness > 0) ||
            descend(solver, x, error / stiffness, scale) < tolerance) {
            wrap(grid, x);
            return cycle;
        }
        last_error = error;
    }
    return -1;
}
