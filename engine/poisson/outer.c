#include "poisson/outer.h"

/* In the finer cells, from their centres to that of the leaf beside them. */
#define WAY_TO_LEAF 1.5

/* What a face of level k couples, over its metric, for a coefficient of 1 on the finest. */
static double scale_of(const Grid *finest, int k) {
    return finest->dimensions > 2 || finest->axisymmetric ? 1 << k : 1;
}

static double coefficient_on(const Multigrid *solver, int k) {
    return solver->outer_coefficient * scale_of(&solver->levels->grid, k);
}

/* The skin's cell, with its own coupling to the side, lies in series with the way to its leaf. */
static double coupling_of(const Multigrid *solver, const SkinCell *skin) {
    return solver->outer_coefficient * skin->conductance;
}

void lpi_set_up_leaves(const Multigrid *solver) {
    const Level *top = solver->levels;
    for (int k = 1; k < solver->nested_count; k++) {
        const Level *leaves = &solver->leaves[k];
        const Grid *grid = &leaves->grid;
        double coefficient = coefficient_on(solver, k);
        FOR_ROWS (j, grid) {
            const Index origin = row_origin(grid, j);
            FOR_AXES (axis, grid)
                FOR_CELLS_OF_ROW (c, grid, j)
                    leaves->coefficient[axis][c] = top[k].coefficient[axis][c] =
                        coefficient * metric(grid, (int)(c - origin) + 0.5 * (axis > 0));
            FOR_CELLS_OF_ROW (c, grid, j)
                leaves->dirichlet[c] = leaves->residual[c] = 0;
        }
    }
    FOR_SKIN (skin, &top->grid, solver->outer_sides) {
        double share = 1 / (1 + top->dirichlet[skin->cell] / coupling_of(solver, skin));
        solver->leaves[skin->level].dirichlet[skin->leaf] += share * top->dirichlet[skin->cell];
        solver->leaves[skin->level].residual[skin->leaf] += share * solver->source[skin->cell];
    }
}

void lpi_join_faces(const Multigrid *solver, int k) {
    const Level *level = &solver->levels[k], *leaves = &solver->leaves[k];
    const Grid *grid = &level->grid;
    FOR_BORDER (face, &level[-1].grid) {
        int axis = normal_axis(face->side);
        Index between = face->side % 2 ? face->leaf : face->hidden;
        level->coefficient[axis][between] =
            coefficient_on(solver, k) * face_metric(grid, face->hidden, face->side);
        leaves->coefficient[axis][between] = 0;
    }
    lpi_close_border(grid, level->coefficient);
    lpi_close_border(grid, leaves->coefficient);
    FOR_AXES (axis, grid)
        lpi_close_faces(&leaves->grid, leaves->coefficient[axis], axis, 1);
}

#define FOR_INNER(n, grid) for (int n = 0; n < children_in(grid) / 2; n++)

void lpi_join_diagonal(const Multigrid *solver, int k) {
    const Level *level = &solver->levels[k];
    FOR_BORDER (face, &level->grid) {
        FOR_INNER (n, &level->grid) {
            double *inverse = &level->inverse_diagonal[face->inner[n]];
            if (face->owns_inner)
                *inverse /= 1 + *inverse * coefficient_on(solver, k) * face->area[n];
        }
    }
}

void lpi_pull_on_leaves(const Multigrid *solver, int k) {
    const Level *level = &solver->levels[k];
    const double coefficient = coefficient_on(solver, k);
    FOR_BORDER (face, &level->grid)
        FOR_INNER (n, &level->grid)
            if (face->owns_leaf)
                level[1].residual[face->leaf] +=
                    coefficient * face->area[n] * level->correction[face->inner[n]];
}

void lpi_pull_from_leaves(const Multigrid *solver, int k, double factor) {
    const Level *level = &solver->levels[k];
    const double coefficient = factor * coefficient_on(solver, k);
    FOR_BORDER (face, &level->grid)
        FOR_INNER (n, &level->grid)
            if (face->owns_inner)
                level->residual[face->inner[n]] +=
                    coefficient * face->area[n] * level[1].correction[face->leaf];
}

static double area_of(const Grid *grid, const BorderFace *face) {
    return (face->area[0] + face->area[1]) +
           (grid->dimensions > 2 ? face->area[2] + face->area[3] : 0);
}

double lpi_fall_to_leaf(const Grid *grid, const BorderFace *face, const double *x,
                        const double *coarse) {
    double sum = 0;
    FOR_INNER (n, grid)
        sum += face->area[n] * (x[face->inner[n]] - coarse[face->leaf]);
    return sum / (WAY_TO_LEAF * area_of(grid, face));
}

void lpi_apply_borders(const Multigrid *solver, const Iteration *parts, Sum *stiffness) {
    for (int k = 0; k + 1 < solver->nested_count; k++) {
        const Iteration *fine = &parts[k], *coarse = &parts[k + 1];
        const Grid *grid = &fine->level->grid;
        const double coefficient = (stiffness ? 1 : -1) * coefficient_on(solver, k);
        double *inner = stiffness ? fine->product : fine->level->residual,
               *outer = stiffness ? coarse->product : coarse->level->residual;
        FOR_BORDER (face, grid) {
            double fall = stiffness
                              ? lpi_fall_to_leaf(grid, face, fine->direction, coarse->direction)
                              : lpi_fall_to_leaf(grid, face, fine->x, coarse->x),
                   flux = coefficient * fall * area_of(grid, face);
            FOR_INNER (n, grid)
                if (face->owns_inner)
                    inner[face->inner[n]] += coefficient * fall * face->area[n];
            if (face->owns_leaf)
                outer[face->leaf] -= flux;
            if (face->owns_leaf && stiffness)
                add_to(stiffness, flux * fall * WAY_TO_LEAF);
        }
    }
}

static void list_levels_of(const Multigrid *solver, const double *x,
                           const double *levels[MOST_LEVELS]) {
    levels[0] = x;
    for (int k = 1; k < solver->nested_count; k++)
        levels[k] = lpi_coarser_cells(&solver->levels[k - 1].grid, levels[k - 1]);
}

void lpi_finish_outer(const Multigrid *solver, double *x) {
    const Level *top = solver->levels;
    const double *levels[MOST_LEVELS];
    list_levels_of(solver, x, levels);
    lpi_fill_rims(&top->grid, x);
    FOR_SKIN (skin, &top->grid, solver->outer_sides) {
        double coupling = coupling_of(solver, skin);
        x[skin->cell] = (solver->source[skin->cell] + coupling * levels[skin->level][skin->leaf]) /
                        (coupling + top->dirichlet[skin->cell]);
    }
}

void lpi_clear_skin(const Multigrid *solver, double *cells) {
    FOR_SKIN (skin, &solver->levels->grid, solver->outer_sides)
        cells[skin->cell] = 0;
}

void lpi_add_solution(const Multigrid *solver, double *x, double factor, const double *other) {
    const Grid *grid = &solver->levels->grid;
    FOR_ALL_CELLS (c, grid)
        x[c] += factor * other[c];
    FOR_SKIN (skin, grid, solver->outer_sides)
        x[skin->cell] += skin->is_in_rim ? 0 : factor * other[skin->cell];
    for (int k = 0; grid->border && k < grid->border->rim_count; k++)
        x[grid->border->rim[k].cell] += factor * other[grid->border->rim[k].cell];
    lpi_combine_coarser(grid, x, 1, factor, other);
    lpi_mark_written(grid, x, 0);
}

/* On the faces behind a leaf that it shares with others. */
static double squares_behind(const Grid *leaves, const double *x, Index c, const int at[3]) {
    double sum = 0;
    FOR_AXES (axis, leaves) {
        int behind[3] = {at[0], at[1], at[2]};
        behind[axis]--;
        if (covers(leaves, leaves->cover, behind))
            sum += metric(leaves, at[0] + 0.5 * (axis > 0)) *
                   square(x[c] - x[neighbour_at(leaves, c, at, 2 * axis)]);
    }
    return sum;
}

double lpi_outer_squares(const Multigrid *solver, const double *x) {
    const Grid *finest = &solver->levels->grid;
    const double *levels[MOST_LEVELS] = {0};
    double total = 0;
    Sum sum = {0};
    list_levels_of(solver, x, levels);
    for (int k = 1; k < solver->nested_count; k++) {
        const Grid *finer = &solver->levels[k - 1].grid, *leaves = &solver->leaves[k].grid;
        lpi_need_halo(finer, levels[k - 1], 1);
        lpi_need_halo(leaves, levels[k], 1);
        SUM_CELLS(total, leaves, scale_of(finest, k) * squares_behind(leaves, levels[k], c, at));
        FOR_BORDER (face, finer)
            if (face->owns_leaf)
                add_to(&sum, scale_of(finest, k - 1) * area_of(finer, face) * WAY_TO_LEAF *
                                 square(lpi_fall_to_leaf(finer, face, levels[k - 1], levels[k])));
    }
    FOR_SKIN (skin, finest, solver->outer_sides)
        add_to(&sum, skin->conductance * square(x[skin->cell] - levels[skin->level][skin->leaf]));
    return finest->coarser ? total + total_of(finest, &sum) : 0;
}
