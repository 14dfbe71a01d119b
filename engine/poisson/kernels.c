#include "poisson/kernels.h"
#include "base/wide.h"

static inline double pull_of_neighbours(const Level *level, const double *x, Index c) {
    const double *kx = level->coefficient[0], *ky = level->coefficient[1];
    Index up = level->grid.stride[1];
    return (kx[c] * x[c - 1] + kx[c + 1] * x[c + 1]) + (ky[c] * x[c - up] + ky[c + up] * x[c + up]);
}

/* In differences, which keep their digits inside a good conductor. */
static inline double apply(const Level *level, const double *x, Index c) {
    return level->dirichlet[c] * x[c] -
           divergence_of_gradient(&level->grid, level->coefficient, x, c);
}

/* A merged cell's centre lies half a fine cell further from a Dirichlet boundary. */
static double merged_dirichlet(const Level *fine, Index c) {
    const double *kx = fine->coefficient[0], *ky = fine->coefficient[1];
    double dirichlet = fine->dirichlet[c];
    if (dirichlet == 0)
        return 0;
    double half_cell =
        2 * greater(greater(kx[c], kx[c + 1]), greater(ky[c], ky[c + fine->grid.stride[1]]));
    return dirichlet * half_cell / (dirichlet + half_cell);
}

static void coarsen(const void *context, int j) {
    const Level *coarse = context, *fine = coarse - 1;
    const Grid *from = &fine->grid, *grid = &coarse->grid;
    Index row = cell_at(grid, 0, j), first = cell_at(from, 0, 2 * j), up = from->stride[1];
    const double *kx = fine->coefficient[0] + first, *ky = fine->coefficient[1] + first;
    const double *dirichlet = fine->dirichlet + first;
    /* Two faces side by side, across twice the distance. A lone cell has no neighbour. */
    double x_share = grid->n[0] > 1 ? 0.5 : 0, y_share = grid->n[1] > 1 ? 0.5 : 0;
#pragma omp simd
    for (Index i = 0; i < grid->n[0]; i++) {
        coarse->coefficient[0][row + i] = x_share * (kx[2 * i] + kx[2 * i + up]);
        coarse->coefficient[1][row + i] = y_share * (ky[2 * i] + ky[2 * i + 1]);
        coarse->dirichlet[row + i] = (dirichlet[2 * i] + dirichlet[2 * i + 1]) +
                                     (dirichlet[2 * i + up] + dirichlet[2 * i + up + 1]);
    }
    for (Index i = 0, f = first; i < grid->n[0]; i++, f += 2) {
        /* Once the grid is a single line, boundaries along it lie side by side and just add. */
        Index next = from->n[1] == 1 ? f + 1 : from->n[0] == 1 ? f + up : f;
        if (coarse->dirichlet[row + i] > 0 &&
            !(next != f && fine->dirichlet[f] > 0 && fine->dirichlet[next] > 0))
            coarse->dirichlet[row + i] = merged_dirichlet(fine, f) + merged_dirichlet(fine, f + 1) +
                                         merged_dirichlet(fine, f + up) +
                                         merged_dirichlet(fine, f + up + 1);
    }
}

static void invert_diagonal(const void *context, int j) {
    const Level *level = context;
    const Grid *grid = &level->grid;
    const double *kx = level->coefficient[0], *ky = level->coefficient[1];
    FOR_CELLS_OF_ROW (c, grid, j) {
        double sum = level->dirichlet[c] + (kx[c] + kx[c + 1]) + (ky[c] + ky[c + grid->stride[1]]);
        level->inverse_diagonal[c] = (sum > 0 ? 1.0 : 0.0) / greater(sum, TINY);
    }
}

/* The cells of a chequerboard's colour; red is 0. */
INLINE Bits lanes_of(int colour, int j) {
    Bits chosen;
    for (int k = 0; k < LANES; k++)
        chosen[k] = (k + j + colour) % 2 - 1;
    return chosen;
}

/* Past a row's end, the inverse diagonal is zero. */
static void start_red(const void *context, int j) {
    const Level *level = context;
    Bits red = lanes_of(0, j);
    for (Index c = cell_at(&level->grid, 0, j); c < cell_at(&level->grid, level->grid.n[0], j);
         c += LANES)
        store(level->correction + c,
              only_where(red, load(level->inverse_diagonal + c) * load(level->residual + c)));
}

/* The other colour is stored again unchanged, so the rows beside this one may be read meanwhile. */
INLINE void relax(const Level *level, int colour, int j) {
    Index first = cell_at(&level->grid, 0, j), up = level->grid.stride[1];
    const double *kx = level->coefficient[0] + first, *ky = level->coefficient[1] + first;
    const double *residual = level->residual + first, *inverse = level->inverse_diagonal + first;
    double *x = level->correction + first;
    Bits chosen = lanes_of(colour, j);
    Wide before = spread(x[-1]);
    for (int i = 0, nx = level->grid.n[0]; i < nx; i += LANES) {
        Wide old = load(x + i);
        Wide pull = (load(kx + i) * shifted(before, old) + load(kx + i + 1) * load(x + i + 1)) +
                    (load(ky + i) * load(x + i - up) + load(ky + i + up) * load(x + i + up));
        store(x + i, only_where(chosen, load(inverse + i) * (load(residual + i) + pull)) +
                         only_where(~chosen, old));
        before = old;
    }
}

static void relax_red(const void *level, int j) { relax(level, 0, j); }
static void relax_black(const void *level, int j) { relax(level, 1, j); }

/* After one sweep from zero, all that is left over is the black cells' pull on the red. */
static void restrict_residual(const void *context, int j) {
    const Level *coarse = context, fine = coarse[-1];
    double *residual = coarse->residual + cell_at(&coarse->grid, 0, j);
    Index f = cell_at(&fine.grid, 0, 2 * j),
          pairs = 2 * j + 1 < fine.grid.n[1] ? fine.grid.n[0] / 2 : 0;
#pragma omp simd
    for (Index i = 0; i < coarse->grid.n[0]; i++)
        residual[i] = pull_of_neighbours(&fine, fine.correction, f + 2 * i);
#pragma omp simd
    for (Index i = 0; i < pairs; i++)
        residual[i] +=
            pull_of_neighbours(&fine, fine.correction, f + fine.grid.stride[1] + 2 * i + 1);
}

static void prolong(const void *context, int j) {
    const Level *fine = context, *coarse = fine + 1;
    const double *from = coarse->correction + cell_at(&coarse->grid, 0, j / 2);
    double *to = fine->correction + cell_at(&fine->grid, 0, j);
#pragma omp simd
    for (Index i = 0; i < coarse->grid.n[0]; i++) {
        to[2 * i] += from[i];
        to[2 * i + 1] += from[i];
    }
    to[fine->grid.n[0]] = 0; /* the ghost, which an odd row runs into */
}

static void start_residual(const void *context, int j) {
    const Iteration *iteration = context;
    const Level top = *iteration->level;
    FOR_CELLS_OF_ROW (c, &top.grid, j) {
        top.residual[c] -= apply(&top, iteration->x, c);
    }
}

static void weigh_correction(const void *context, int j) {
    const Iteration *iteration = context;
    const Level top = *iteration->level;
    double sum = 0, most = 0;
#pragma omp simd reduction(+ : sum) reduction(max : most)
    for (Index c = cell_at(&top.grid, 0, j); c < cell_at(&top.grid, top.grid.n[0], j); c++) {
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
    FOR_CELLS_OF_ROW (c, &top.grid, j) {
        direction[c] =
            top.correction[c] + (iteration.factor > 0 ? iteration.factor * direction[c] : 0);
    }
}

static void apply_operator(const void *context, int j) {
    const Iteration *iteration = context;
    const Level top = *iteration->level;
    double sum = 0, *direction = iteration->direction, *product = iteration->product;
#pragma omp simd reduction(+ : sum)
    for (Index c = cell_at(&top.grid, 0, j); c < cell_at(&top.grid, top.grid.n[0], j); c++) {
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
    for (Index c = cell_at(&top.grid, 0, j); c < cell_at(&top.grid, top.grid.n[0], j); c++) {
        double move = iteration.factor * direction[c];
        iteration.x[c] += move;
        top.residual[c] -= iteration.factor * product[c];
        change = greater(change, fabs(move));
        peak = greater(peak, fabs(iteration.x[c]));
    }
    top.grid.by_row[0][j] = change;
    top.grid.by_row[1][j] = peak;
}

const PoissonKernels FOR_THIS_SIMD(lpi_poisson_kernels_) = {
    coarsen, invert_diagonal, start_red,        relax_red,        relax_black,    restrict_residual,
    prolong, start_residual,  weigh_correction, update_direction, apply_operator, update_solution};
