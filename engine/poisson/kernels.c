#include "poisson/kernels.h"
#include "base/wide.h"

/* The cells that merge into one, and the rows that they lie in. */
enum { MERGED = 1 << DIMENSIONS, MERGED_ROWS = MERGED / 2 };

INLINE Index step_along(const Grid *grid, int axis) { return axis > 0 ? grid->stride[axis] : 1; }

/* Of a position at or next to the block's own. */
INLINE Index near_cell(const Grid *grid, int x, int y, int z) {
    return x + own_offset(grid, 1, y) + (DIMENSIONS > 2 ? own_offset(grid, 2, z) : 0);
}

INLINE double pull_of_neighbours(const Level *level, const double *x, Index c) {
    double pull = 0;
    UNROLLED (axis, DIMENSIONS) {
        Index next = step_along(&level->grid, axis);
        pull += level->coefficient[axis][c] * x[c - next] +
                level->coefficient[axis][c + next] * x[c + next];
    }
    return pull;
}

/* In differences, which keep their digits inside a good conductor. */
INLINE double apply(const Level *level, const double *x, Index c) {
    return level->dirichlet[c] * x[c] -
           divergence_of_gradient(&level->grid, DIMENSIONS, level->coefficient, x, c);
}

/* A merged cell's centre lies half a fine cell further from a Dirichlet boundary. */
static double merged_dirichlet(const Level *fine, Index c) {
    double dirichlet = fine->dirichlet[c], half_cell = 0;
    if (dirichlet == 0)
        return 0;
    UNROLLED (axis, DIMENSIONS)
        half_cell =
            greater(half_cell, 2 * greater(fine->coefficient[axis][c],
                                           fine->coefficient[axis][c + fine->grid.stride[axis]]));
    return dirichlet * half_cell / (dirichlet + half_cell);
}

/* Adds up the merged cells, but for those that have a bit of `without` in their number. */
INLINE void merge_row(const Grid *from, const double *fine, int without, double share,
                      double *coarse, int count) {
#pragma omp simd
    for (Index i = 0; i < count; i++) {
        double sum = 0;
        UNROLLED (k, MERGED)
            if (!(k & without))
                sum += fine[2 * i + child_offset(from, k)];
        coarse[i] = share * sum;
    }
}

static void coarsen(const void *context, int j) {
    const Level *coarse = context, *fine = coarse - 1;
    const Grid *from = &fine->grid, *grid = &coarse->merged;
    int at[3], last = 0;
    Index row = locate_row(grid, j, at), first = near_cell(from, 2 * at[0], 2 * at[1], 2 * at[2]);
    const int count = columns_of(grid, j).end - at[0];
    /* Faces side by side, across twice the distance. A lone cell has no neighbour. */
    UNROLLED (axis, DIMENSIONS) {
        merge_row(from, fine->coefficient[axis] + first, 1 << axis, grid->n[axis] > 1 ? 0.5 : 0,
                  coarse->coefficient[axis] + row, count);
        last |= (from->n[axis] > 1) << axis;
    }
    merge_row(from, fine->dirichlet + first, 0, 1, coarse->dirichlet + row, count);
    for (Index i = 0, f = first; i < count; i++, f += 2) {
        /* Once the grid is one cell thick, boundaries along it lie side by side and just add. */
        if (coarse->dirichlet[row + i] == 0 || (last != MERGED - 1 && fine->dirichlet[f] > 0 &&
                                                fine->dirichlet[f + child_offset(from, last)] > 0))
            continue;
        coarse->dirichlet[row + i] = 0;
        for (int k = 0; k < MERGED; k++)
            coarse->dirichlet[row + i] += merged_dirichlet(fine, f + child_offset(from, k));
    }
}

static void invert_diagonal(const void *context, int j) {
    const Level level = *(const Level *)context;
    FOR_CELLS_OF_ROW (c, &level.grid, j) {
        double sum =
            level.dirichlet[c] + sum_over_faces(&level.grid, DIMENSIONS, level.coefficient, c);
        level.inverse_diagonal[c] = (sum > 0 ? 1.0 : 0.0) / greater(sum, TINY);
    }
}

/* The cells of a chequerboard's colour in a row; red is 0. */
INLINE Bits lanes_of(int colour, const int at[3]) {
    Bits even;
    for (int k = 0; k < LANES; k++)
        even[k] = k % 2 - 1;
    return (colour + at[1] + at[2]) % 2 ? ~even : even;
}

/* Past a row's end, the inverse diagonal is zero. */
static void start_red(const void *context, int j) {
    const Level *level = context;
    int at[3];
    Index first = locate_row(&level->grid, j, at);
    Bits red = lanes_of(0, at);
    for (Index c = first, end = row_end(&level->grid, j); c < end; c += LANES)
        store(level->correction + c,
              only_where(red, load(level->inverse_diagonal + c) * load(level->residual + c)));
}

/* The other colour is stored again unchanged, so the rows beside this one may be read meanwhile. */
INLINE void relax(const Level *restrict level, int colour, int j) {
    int at[3];
    Index first = locate_row(&level->grid, j, at);
    double *x = level->correction;
    Bits chosen = lanes_of(colour, at);
    Wide before = spread(x[first - 1]);
    for (Index c = first, end = row_end(&level->grid, j); c < end; c += LANES) {
        Wide old = load(x + c), pull = load(level->residual + c);
        UNROLLED (axis, DIMENSIONS) {
            const double *k = level->coefficient[axis] + c;
            Index next = step_along(&level->grid, axis);
            pull += load(k) * (axis > 0 ? load(x + c - next) : from_left(before, old)) +
                    load(k + next) * load(x + c + next);
        }
        store(x + c, only_where(chosen, load(level->inverse_diagonal + c) * pull) +
                         only_where(~chosen, old));
        before = old;
    }
}

static void relax_red(const void *restrict level, int j) { relax(level, 0, j); }
static void relax_black(const void *restrict level, int j) { relax(level, 1, j); }

/* After one sweep from zero, all that is left over is the black cells' pull on the red. */
static void restrict_residual(const void *context, int j) {
    const Level *coarse = context, fine = coarse[-1];
    int at[3];
    double *residual = coarse->residual + locate_row(&coarse->merged, j, at);
    const int end = smaller(2 * columns_of(&coarse->merged, j).end, fine.grid.n[0]);
    UNROLLED (row, MERGED_ROWS) {
        int first[3] = {2 * at[0] + (row + row / 2) % 2, 2 * at[1] + row % 2, 2 * at[2] + row / 2};
        Index f = near_cell(&fine.grid, first[0], first[1], first[2]),
              count = first[1] < fine.grid.n[1] && first[2] < fine.grid.n[2]
                          ? (end + 1 - first[0]) / 2
                          : 0;
#pragma omp simd
        for (Index i = 0; i < count; i++)
            residual[i] =
                (row > 0 ? residual[i] : 0) + pull_of_neighbours(&fine, fine.correction, f + 2 * i);
    }
}

static void prolong(const void *context, int j) {
    const Level *fine = context, *coarse = fine + 1;
    int at[3];
    double *to = fine->correction + locate_row(&fine->grid, j, at);
    const double *from =
        coarse->correction + near_cell(&coarse->grid, at[0] / 2, at[1] / 2, at[2] / 2);
    const int count = columns_of(&fine->grid, j).end - at[0];
#pragma omp simd
    for (Index i = 0; i < (count + 1) / 2; i++) {
        to[2 * i] += from[i];
        to[2 * i + 1] += from[i];
    }
    if (count % 2)
        to[count] = 0; /* the ghost, which an odd row runs into */
}

static void start_residual(const void *context, int j) {
    const Iteration *iteration = context;
    const Level top = *iteration->level;
    FOR_CELLS_OF_ROW (c, &top.grid, j)
        top.residual[c] -= apply(&top, iteration->x, c);
}

static void weigh_correction(const void *context, int j) {
    const Iteration *iteration = context;
    const Level top = *iteration->level;
    double sum = 0, most = 0;
#pragma omp simd reduction(+ : sum) reduction(max : most)
    for (Index c = row_start(&top.grid, j); c < row_end(&top.grid, j); c++) {
        sum += top.residual[c] * top.correction[c];
        most = greater(most, fabs(top.correction[c]));
    }
    top.grid.by_row[0][j] = sum;
    top.grid.by_row[1][j] = most;
}

static void update_direction(const void *context, int j) {
    const Iteration iteration = *(const Iteration *)context;
    const Level top = *iteration.level;
    double *direction = iteration.direction;
    FOR_CELLS_OF_ROW (c, &top.grid, j)
        direction[c] =
            top.correction[c] + (iteration.factor > 0 ? iteration.factor * direction[c] : 0);
}

static void apply_operator(const void *context, int j) {
    const Iteration *iteration = context;
    const Level top = *iteration->level;
    double sum = 0, *direction = iteration->direction, *product = iteration->product;
#pragma omp simd reduction(+ : sum)
    for (Index c = row_start(&top.grid, j); c < row_end(&top.grid, j); c++) {
        product[c] = apply(&top, direction, c);
        sum += direction[c] * product[c];
    }
    top.grid.by_row[0][j] = sum;
}

/* Leaves the largest move, and the largest value. */
static void update_solution(const void *context, int j) {
    const Iteration iteration = *(const Iteration *)context;
    const Level top = *iteration.level;
    const double *direction = iteration.direction, *product = iteration.product;
    double change = 0, peak = 0;
#pragma omp simd reduction(max : change, peak)
    for (Index c = row_start(&top.grid, j); c < row_end(&top.grid, j); c++) {
        double move = iteration.factor * direction[c];
        iteration.x[c] += move;
        top.residual[c] -= iteration.factor * product[c];
        change = greater(change, fabs(move));
        peak = greater(peak, fabs(iteration.x[c]));
    }
    top.grid.by_row[0][j] = change;
    top.grid.by_row[1][j] = peak;
}

const PoissonKernels FOR_THIS_BUILD(lpi_poisson_kernels_) = {
    coarsen, invert_diagonal, start_red,        relax_red,        relax_black,    restrict_residual,
    prolong, start_residual,  weigh_correction, update_direction, apply_operator, update_solution};
