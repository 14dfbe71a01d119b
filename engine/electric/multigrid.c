/* Conjugate gradients, preconditioned by a V-cycle that merges cells two by two. */
#include "electric/kernels.h"
#include "sweep/sweep.h"

enum { MAX_CYCLES = 500 };

lp_status lpi_new_multigrid(Multigrid *solver, Pool *pool, const Grid *grid, lp_error *error) {
    const Kernels *kernels;
    TRY(lpi_choose_kernels(&kernels, error));
    *solver = (Multigrid){.kernels = kernels->field};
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
    solver->response = solver->levels[0].correction;
    for (int k = 0; k < COUNT(solver->by_row); k++)
        solver->by_row[k] = lpi_allocate(pool, (size_t)grid->ny, sizeof(double));
    return lpi_pool_status(pool, error);
}

/* Other ghosts are never felt, as their faces have no coefficient. */
static void wrap(const Grid *grid, double *x) {
    if (grid->periodic[0] || grid->periodic[1])
        lpi_fill_ghosts(grid, x);
}

static double apply_extra(const Multigrid *solver, const double *x, double factor, double *sums) {
    return solver->extra ? solver->extra(solver->context, x, factor, sums) : 0;
}

/* But across a periodic seam after an odd number of cells, black meets black. */
static void restrict_seams(const Level *fine, const Level *coarse) {
    const Grid *grid = &fine->grid;
    for (int side = 0; side < SIDES; side++) {
        int axis = normal_axis(side);
        if (!grid->periodic[axis] || cells_along(grid, axis) % 2 == 0)
            continue;
        for (int k = 1; k < side_length(grid, side); k += 2) {
            Index cell = side_cell(grid, side, k);
            coarse->residual[side_cell(&coarse->grid, side, k / 2)] +=
                fine->coefficient[axis][face_of(grid, cell, side)] *
                fine->correction[cell + outward_step(grid, side)];
        }
    }
}

static void on_level(const Multigrid *solver, RowWork *work, int k) {
    lpi_for_rows(&solver->levels[k].grid, work, &solver->levels[k]);
}

static void relax(const Multigrid *solver, RowWork *work, int k) {
    on_level(solver, work, k);
    wrap(&solver->levels[k].grid, solver->levels[k].correction);
}

static void v_cycle(const Multigrid *solver) {
    const FieldKernels *kernels = solver->kernels;
    int last = solver->level_count - 1;
    for (int k = 0; k < last; k++) {
        relax(solver, kernels->start_red, k);
        relax(solver, kernels->relax_black, k);
        on_level(solver, kernels->restrict_residual, k + 1);
        restrict_seams(&solver->levels[k], &solver->levels[k + 1]);
    }
    relax(solver, kernels->start_red, last);
    for (int k = last - 1; k >= 0; k--) {
        relax(solver, kernels->prolong, k);
        relax(solver, kernels->relax_black, k);
        relax(solver, kernels->relax_red, k);
    }
}

int lpi_solve(Multigrid *solver, double *x, double tolerance, double scale) {
    const FieldKernels *kernels = solver->kernels;
    const Grid *grid = &solver->levels[0].grid;
    for (int k = 0; k < solver->level_count; k++) {
        if (k > 0) {
            on_level(solver, kernels->coarsen, k);
            lpi_close_faces(&solver->levels[k].grid, solver->levels[k].coefficient);
        }
        on_level(solver, kernels->invert_diagonal, k);
    }
    wrap(grid, x);
    lpi_for_rows(grid, kernels->start_residual, &(Search){solver, x, 0});
    apply_extra(solver, x, -1, solver->source);

    double last_error = INFINITY;
    for (int cycle = 1; cycle <= MAX_CYCLES; cycle++) {
        v_cycle(solver);
        lpi_for_rows(grid, kernels->weigh_correction, solver);
        double error = lpi_sum_rows(grid, solver->by_row[0]);
        double estimate = lpi_max_of_rows(grid, solver->by_row[1]);
        if (!isfinite(error))
            return -1;
        lpi_for_rows(grid, kernels->turn, &(Search){solver, x, error / last_error});
        wrap(grid, solver->direction);
        lpi_for_rows(grid, kernels->respond, solver);
        double stiffness = lpi_sum_rows(grid, solver->by_row[0]) +
                           apply_extra(solver, solver->direction, 1, solver->response);
        if (stiffness < 0 && solver->extra && estimate > tolerance * scale)
            return -1;
        bool moves = error > 0 && stiffness > 0;
        if (moves)
            lpi_for_rows(grid, kernels->descend, &(Search){solver, x, error / stiffness});
        /* The cycle's own estimate counts too, so that a short step is not taken for the end. */
        if (!moves || greater(lpi_max_of_rows(grid, solver->by_row[0]), estimate) <
                          tolerance * greater(lpi_max_of_rows(grid, solver->by_row[1]), scale)) {
            wrap(grid, x);
            return cycle;
        }
        last_error = error;
    }
    return -1;
}
