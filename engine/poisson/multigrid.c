/* Conjugate gradients (Hestenes and Stiefel 1952), preconditioned by one V-cycle (Tatebe 1993). The
 * cycle merges cells two by two, and smooths by red-black Gauss-Seidel. Every level is split among
 * the ranks, which drop out as it runs short of cells. */
#include "poisson/outer.h"

enum { MAX_CYCLES = 500 };

const Field lpi_level_fields[] = {{"", offsetof(Level, coefficient), .count = {2, 3}},
                                  {"", .member = offsetof(Level, dirichlet)},
                                  {"", .member = offsetof(Level, inverse_diagonal)},
                                  {"", .member = offsetof(Level, residual)},
                                  {0}};

static void add_leaves(Multigrid *solver, Pool *pool, Level *level) {
    int k = solver->nested_count++;
    Level *leaves = &solver->leaves[k];
    level->merged.cover = level->grid.hidden;
    *leaves = (Level){with_cover(&level->grid, level->grid.leaves), .dirichlet = level->dirichlet,
                      .residual = lpi_new_cells(pool, &level->grid), level->correction};
    FOR_AXES (axis, &level->grid)
        leaves->coefficient[axis] = lpi_new_cells(pool, &level->grid);
    solver->directions[k] = lpi_new_cells(pool, &level->grid);
}

lp_status lpi_new_multigrid(Multigrid *solver, Pool *pool, const Grid *grid, Scratch *scratch,
                            lp_error *error) {
    *solver =
        (Multigrid){.kernels = KERNELS_FOR_GRID(grid, lpi_poisson_kernels_), .scratch = scratch, 1};
    for (Level *level = solver->levels;; level++) {
        bool finest = solver->level_count++ == 0;
        const Grid *nested = finest ? grid : level[-1].grid.coarser;
        level->merged = level->grid = nested ? *nested : lpi_coarser_grid(&level[-1].grid);
        lpi_create_fields(pool, &level->grid, lpi_level_fields, level);
        level->reach =
            lpi_any(grid, level->grid.block.own.low[1] % 2 || level->grid.block.own.low[2] % 2);
        level->correction = finest ? NULL : lpi_new_cells(pool, &level->grid);
        if (nested && !finest)
            add_leaves(solver, pool, level);
        if (level->grid.n[0] + level->grid.n[1] + level->grid.n[2] == 3)
            break;
    }
    solver->source = solver->levels[0].residual;
    return lpi_pool_status(pool, error);
}

/* Other ghosts are never felt, as their faces have no coefficient. */
static void wrap(const Grid *grid, double *x, int depth) {
    lpi_mark_written(grid, x, 0);
    lpi_need_ghosts(grid, x, depth);
}

static double apply_extra(const Multigrid *solver, const double *x, double factor, double *sums) {
    return solver->extra ? solver->extra(solver->context, x, factor, sums) : 0;
}

/* But across a periodic seam after an odd number of cells, black meets black. */
static void restrict_seams(const Level *fine, const Level *coarse) {
    const Grid *grid = &fine->grid;
    FOR_SIDES (side, grid) {
        int axis = normal_axis(side);
        if (!grid->periodic[axis] || grid->n[axis] % 2 == 0)
            continue;
        Box merged = coarse->grid.block.own;
        for (int k = 0; k < 3; k++)
            merged.low[k] *= 2, merged.high[k] *= 2;
        const Box all = whole_box(grid, 0, 0),
                  seam = common_part(section_of(all, axis, side % 2 * (grid->n[axis] - 1)), merged);
        FOR_BOX (at, seam) {
            Index cell = cell_in(grid, at);
            if ((at[0] + at[1] + at[2]) % 2)
                coarse
                    ->residual[cell_in(&coarse->grid, (int[]){at[0] / 2, at[1] / 2, at[2] / 2})] +=
                    fine->coefficient[axis][face_of(grid, cell, side)] *
                    fine->correction[cell + outward_step(grid, side)];
        }
    }
}

static void on_level(const Multigrid *solver, RowWork *work, int k) {
    lpi_for_rows(&solver->levels[k].grid, work, &solver->levels[k]);
}

static void from_finer(const Multigrid *solver, RowWork *work, int k) {
    lpi_for_rows(&solver->levels[k].merged, work, &solver->levels[k]);
}

static void relax(const Multigrid *solver, RowWork *work, int k, int depth) {
    on_level(solver, work, k);
    wrap(&solver->levels[k].grid, solver->levels[k].correction, depth);
}

static void v_cycle(const Multigrid *solver) {
    const PoissonKernels *kernels = solver->kernels;
    int last = solver->level_count - 1;
    for (int k = 1; k < solver->nested_count; k++)
        FOR_ALL_CELLS (c, &solver->leaves[k].grid)
            solver->levels[k].residual[c] = solver->leaves[k].residual[c];
    for (int k = 0; k < last; k++) {
        relax(solver, kernels->start_red, k, 1);
        relax(solver, kernels->relax_black, k, 1 + solver->levels[k].reach);
        from_finer(solver, kernels->restrict_residual, k + 1);
        restrict_seams(&solver->levels[k], &solver->levels[k + 1]);
        lpi_pull_on_leaves(solver, k);
    }
    relax(solver, kernels->start_red, last, 1);
    for (int k = last - 1; k >= 0; k--) {
        relax(solver, kernels->prolong, k, 1);
        lpi_pull_from_leaves(solver, k, 1);
        relax(solver, kernels->relax_black, k, 1);
        relax(solver, kernels->relax_red, k, 1);
    }
    lpi_pull_from_leaves(solver, 0, -1);
}

#define FOR_UNKNOWNS(it, solver, parts) FOR_ITEMS (it, parts, (solver)->nested_count)

/* On the finest level, and the leaves of the others. */
static void on_parts(const Multigrid *solver, RowWork *work, Iteration *parts, double factor) {
    FOR_UNKNOWNS (it, solver, parts) {
        it->factor = factor;
        lpi_for_rows(&it->level->grid, work, it);
    }
}

/* These two are of what that left by row. The first adds to a sum. */
static double total_of_parts(const Multigrid *solver, const Iteration *parts, Sum *sum) {
    FOR_UNKNOWNS (it, solver, parts)
        lpi_add_rows(&it->level->grid, 0, sum);
    return total_of(&parts->level->grid, sum);
}

static double most_of_parts(const Multigrid *solver, const Iteration *parts, int k) {
    double most = 0;
    FOR_UNKNOWNS (it, solver, parts)
        for (int j = 0; j < count_rows(&it->level->grid); j++)
            most = greater(it->level->grid.by_row[k][j], most);
    return lpi_greatest(&parts->level->grid, most);
}

/* Returns the direction's product with that. */
static double multiply_direction(const Multigrid *solver, Iteration *parts) {
    Sum sum = {0};
    FOR_UNKNOWNS (it, solver, parts)
        wrap(&it->level->grid, it->direction, 1);
    on_parts(solver, solver->kernels->apply_operator, parts, 0);
    lpi_apply_borders(solver, parts, &sum);
    return total_of_parts(solver, parts, &sum) +
           apply_extra(solver, parts->direction, 1, parts->product);
}

static void level_islands(const Multigrid *solver, Iteration *parts) {
    FOR_UNKNOWNS (it, solver, parts)
        lpi_clear_cells(&it->level->grid, it->direction);
    lpi_shift_islands(solver->islands, parts->level, parts->direction);
    multiply_direction(solver, parts);
    on_parts(solver, solver->kernels->update_solution, parts, 1);
}

/* One array holds the cycle's correction until the direction is updated, and then the product. */
static int iterate(Multigrid *solver, Iteration *parts, double tolerance, double scale) {
    const PoissonKernels *kernels = solver->kernels;
    double last_error = INFINITY;
    for (int cycle = 1; cycle <= MAX_CYCLES; cycle++) {
        v_cycle(solver);
        if (solver->islands)
            lpi_shift_islands(solver->islands, parts->level, parts->level->correction);
        on_parts(solver, kernels->weigh_correction, parts, 0);
        double error = total_of_parts(solver, parts, &(Sum){0}),
               estimate = most_of_parts(solver, parts, 1);
        if (!isfinite(error))
            return -1;

        on_parts(solver, kernels->update_direction, parts, error / last_error);
        double stiffness = multiply_direction(solver, parts);
        if (stiffness < 0 && solver->extra && estimate > tolerance * scale)
            return -1;
        if (!(error > 0 && stiffness > 0))
            return cycle;
        on_parts(solver, kernels->update_solution, parts, error / stiffness);
        /* The cycle's own estimate counts too, so that a short step is not taken for the end. */
        if (greater(most_of_parts(solver, parts, 0), estimate) <
            tolerance * greater(most_of_parts(solver, parts, 1), scale))
            return cycle;
        last_error = error;
    }
    return -1;
}

static void set_up_levels(const Multigrid *solver) {
    const Level *top = solver->levels;
    lpi_set_up_leaves(solver);
    for (int k = 0; k < solver->level_count; k++) {
        if (k > 0)
            from_finer(solver, solver->kernels->coarsen, k);
        if (k > 0 && k < solver->nested_count)
            lpi_join_faces(solver, k);
        for (int axis = 0; k > 0 && axis < top->grid.dimensions; axis++)
            lpi_close_faces(&top[k].grid, top[k].coefficient[axis], axis, 1 + top[k].reach);
        lpi_exchange_halo(&top[k].grid, top[k].dirichlet, top[k].reach);
        on_level(solver, solver->kernels->invert_diagonal, k);
        lpi_join_diagonal(solver, k);
    }
}

int lpi_solve(Multigrid *solver, double *x, double tolerance, double scale) {
    Level *top = solver->levels;
    set_up_levels(solver);
    if (solver->islands)
        lpi_couple_islands(solver->islands, top);

    top->correction = take_scratch(solver->scratch, __func__);
    Iteration parts[MOST_LEVELS] = {
        {top, x, take_scratch(solver->scratch, __func__), top->correction, 0}};
    for (int k = 1; k < solver->nested_count; k++)
        parts[k] =
            (Iteration){&solver->leaves[k], lpi_coarser_cells(&top[k - 1].grid, parts[k - 1].x),
                        solver->directions[k], top[k].correction, 0};
    FOR_UNKNOWNS (it, solver, parts + 0)
        wrap(&it->level->grid, it->x, 1);
    on_parts(solver, solver->kernels->start_residual, parts, 0);
    lpi_apply_borders(solver, parts, NULL);
    apply_extra(solver, x, -1, solver->source);
    int cycles = iterate(solver, parts, tolerance, scale);
    if (solver->islands && cycles > 0)
        level_islands(solver, parts);
    lpi_finish_outer(solver, x);
    lpi_mark_written(&top->grid, x, 0);
    return_scratch(solver->scratch, __func__);
    return cycles;
}
