#include "electric/kernels.h"
#include "sweep/wide.h"

static inline double pull_of_neighbours(const Level *level, const double *x, Index c) {
    const double *kx = level->coefficient[0], *ky = level->coefficient[1];
    Index up = level->grid.stride;
    return (kx[c] * x[c - 1] + kx[c + 1] * x[c + 1]) + (ky[c] * x[c - up] + ky[c + up] * x[c + up]);
}

/* In differences, which keep their digits inside a good conductor. */
static inline double apply(const Level *level, const double *x, Index c) {
    return level->anchor[c] * x[c] - divergence_of_gradient(&level->grid, level->coefficient, x, c);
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

static void coarsen(const void *context, int j) {
    const Level *coarse = context, *fine = coarse - 1;
    const Grid *from = &fine->grid, *grid = &coarse->grid;
    Index row = cell_at(grid, 0, j), first = cell_at(from, 0, 2 * j), up = from->stride;
    const double *kx = fine->coefficient[0] + first, *ky = fine->coefficient[1] + first;
    const double *anchor = fine->anchor + first;
    /* Two faces side by side, across twice the distance. A lone cell has no neighbour. */
    double x_share = grid->nx > 1 ? 0.5 : 0, y_share = grid->ny > 1 ? 0.5 : 0;
#pragma omp simd
    for (Index i = 0; i < grid->nx; i++) {
        coarse->coefficient[0][row + i] = x_share * (kx[2 * i] + kx[2 * i + up]);
        coarse->coefficient[1][row + i] = y_share * (ky[2 * i] + ky[2 * i + 1]);
        coarse->anchor[row + i] =
            (anchor[2 * i] + anchor[2 * i + 1]) + (anchor[2 * i + up] + anchor[2 * i + up + 1]);
    }
    for (Index i = 0, f = first; i < grid->nx; i++, f += 2) {
        /* Once the grid is a single line, anchors along it lie side by side and just add. */
        Index next = from->ny == 1 ? f + 1 : from->nx == 1 ? f + up : f;
        if (coarse->anchor[row + i] > 0 &&
            !(next != f && fine->anchor[f] > 0 && fine->anchor[next] > 0))
            coarse->anchor[row + i] = merged_anchor(fine, f) + merged_anchor(fine, f + 1) +
                                      merged_anchor(fine, f + up) + merged_anchor(fine, f + up + 1);
    }
}

static void invert_diagonal(const void *context, int j) {
    const Level *level = context;
    const Grid *grid = &level->grid;
    const double *kx = level->coefficient[0], *ky = level->coefficient[1];
    FOR_CELLS_OF_ROW (c, grid, j) {
        double sum = level->anchor[c] + (kx[c] + kx[c + 1]) + (ky[c] + ky[c + grid->stride]);
        level->inverse_diagonal[c] = (sum > 0 ? 1.0 : 0.0) / greater(sum, 1e-300);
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
    for (Index c = cell_at(&level->grid, 0, j); c < cell_at(&level->grid, level->grid.nx, j);
         c += LANES)
        store(level->correction + c,
              only_where(red, load(level->inverse_diagonal + c) * load(level->residual + c)));
}

/* The other colour is stored again unchanged, so the rows beside this one may be read meanwhile. */
INLINE void relax(const Level *level, int colour, int j) {
    Index first = cell_at(&level->grid, 0, j), up = level->grid.stride;
    const double *kx = level->coefficient[0] + first, *ky = level->coefficient[1] + first;
    const double *residual = level->residual + first, *inverse = level->inverse_diagonal + first;
    double *x = level->correction + first;
    Bits chosen = lanes_of(colour, j);
    Wide before = spread(x[-1]);
    for (int i = 0, nx = level->grid.nx; i < nx; i += LANES) {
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
          pairs = 2 * j + 1 < fine.grid.ny ? fine.grid.nx / 2 : 0;
#pragma omp simd
    for (Index i = 0; i < coarse->grid.nx; i++)
        residual[i] = pull_of_neighbours(&fine, fine.correction, f + 2 * i);
#pragma omp simd
    for (Index i = 0; i < pairs; i++)
        residual[i] += pull_of_neighbours(&fine, fine.correction, f + fine.grid.stride + 2 * i + 1);
}

static void prolong(const void *context, int j) {
    const Level *fine = context, *coarse = fine + 1;
    const double *from = coarse->correction + cell_at(&coarse->grid, 0, j / 2);
    double *to = fine->correction + cell_at(&fine->grid, 0, j);
#pragma omp simd
    for (Index i = 0; i < coarse->grid.nx; i++) {
        to[2 * i] += from[i];
        to[2 * i + 1] += from[i];
    }
    to[fine->grid.nx] = 0; /* the ghost, which an odd row runs into */
}

static void start_residual(const void *context, int j) {
    const Search *search = context;
    const Level top = search->solver->levels[0];
    FOR_CELLS_OF_ROW (c, &top.grid, j) {
        top.residual[c] -= apply(&top, search->x, c);
    }
}

static void weigh_correction(const void *context, int j) {
    const Multigrid *solver = context;
    const Level top = solver->levels[0];
    double sum = 0, most = 0;
#pragma omp simd reduction(+ : sum) reduction(max : most)
    for (Index c = cell_at(&top.grid, 0, j); c < cell_at(&top.grid, top.grid.nx, j); c++) {
        sum += top.residual[c] * top.correction[c];
        most = greater(most, fabs(top.correction[c]));
    }
    solver->by_row[0][j] = sum;
    solver->by_row[1][j] = most;
}

static void turn(const void *context, int j) {
    const Search search = *(const Search *)context;
    const Level top = search.solver->levels[0];
    double *direction = search.solver->direction;
    FOR_CELLS_OF_ROW (c, &top.grid, j) {
        direction[c] = top.correction[c] + (search.factor > 0 ? search.factor * direction[c] : 0);
    }
}

static void respond(const void *context, int j) {
    const Multigrid *solver = context;
    const Level top = solver->levels[0];
    double sum = 0, *direction = solver->direction, *response = solver->response;
#pragma omp simd reduction(+ : sum)
    for (Index c = cell_at(&top.grid, 0, j); c < cell_at(&top.grid, top.grid.nx, j); c++) {
        response[c] = apply(&top, direction, c);
        sum += direction[c] * response[c];
    }
    solver->by_row[0][j] = sum;
}

/* Leaves the largest move, and the largest value. */
static void descend(const void *context, int j) {
    const Search search = *(const Search *)context;
    const Level top = search.solver->levels[0];
    const double *direction = search.solver->direction, *response = search.solver->response;
    double change = 0, peak = 0;
#pragma omp simd reduction(max : change, peak)
    for (Index c = cell_at(&top.grid, 0, j); c < cell_at(&top.grid, top.grid.nx, j); c++) {
        double move = search.factor * direction[c];
        search.x[c] += move;
        top.residual[c] -= search.factor * response[c];
        change = greater(change, fabs(move));
        peak = greater(peak, fabs(search.x[c]));
    }
    search.solver->by_row[0][j] = change;
    search.solver->by_row[1][j] = peak;
}

/* By van Leer's limiter. */
static void find_slopes(const void *context, int j) {
    const Carriage k = *(const Carriage *)context;
    FOR_CELLS_OF_ROW (c, k.grid, j) {
        double behind = k.charge[c] - k.charge[c - k.next],
               ahead = k.charge[c + k.next] - k.charge[c];
        k.slope[c] =
            (behind * fabs(ahead) + ahead * fabs(behind)) / (fabs(behind) + fabs(ahead) + 1e-300);
    }
}

static void find_fluxes(const void *context, int j) {
    const Carriage k = *(const Carriage *)context;
    const double *q = k.charge;
    FOR_CELLS_OF_ROW (c, k.grid, j) {
        double courant = 0.5 * k.time * (k.velocity[c - k.next] + k.velocity[c]);
        double forward = greater(courant, 0), backward = lesser(courant, 0);
        k.flux[c] = forward * (q[c - k.next] + 0.5 * (1 - forward) * k.slope[c - k.next]) +
                    backward * (q[c] - 0.5 * (1 + backward) * k.slope[c]) +
                    k.time * k.diffusivity * (q[c - k.next] - q[c]);
    }
}

static void take_fluxes(const void *context, int j) {
    const Carriage k = *(const Carriage *)context;
    const double *inverse_radius = k.inverse_radius - cell_at(k.grid, 0, j);
    double spreading = k.next == 1 ? 0.5 : 0;
    FOR_CELLS_OF_ROW (c, k.grid, j) {
        k.charge[c] -= (k.flux[c + k.next] - k.flux[c]) +
                       spreading * inverse_radius[c] * (k.flux[c + k.next] + k.flux[c]);
    }
}

const FieldKernels FOR_THIS_SIMD(lpi_field_kernels_) = {
    coarsen,     invert_diagonal,  start_red,  relax_red,      relax_black, restrict_residual,
    prolong,     weigh_correction, respond,    start_residual, turn,        descend,
    find_slopes, find_fluxes,      take_fluxes};
