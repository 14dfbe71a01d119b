/* Marching squares, on the log-odds of the phase. */
#include "measure/contour.h"
#include "measure/fields.h"

typedef struct Point {
    double at[2];
} Point;

static int nearest_cell(const Grid *grid, int axis, int node) {
    return (int)clamp(node, 0, cells_along(grid, axis) - 1);
}

static double node_position(const Grid *grid, int axis, int node) {
    return clamp(node + 0.5, 0, cells_along(grid, axis));
}

double lpi_node_level(const lp_simulation *sim, int i, int j) {
    int column = nearest_cell(&sim->grid, 0, i), row = nearest_cell(&sim->grid, 1, j);
    double centre = log_odds(sim->phase[cell_at(&sim->grid, column, row)]), level = centre;
    if (i != column)
        level += 0.5 * (log_odds(lpi_phase_behind(sim, i < 0 ? LP_LEFT : LP_RIGHT, row)) - centre);
    if (j != row)
        level +=
            0.5 * (log_odds(lpi_phase_behind(sim, j < 0 ? LP_BOTTOM : LP_TOP, column)) - centre);
    return level;
}

/* The first column or row free of drop, where a periodic axis is cut open; else 0. */
static int find_seam(const lp_simulation *sim, int axis) {
    const Grid *grid = &sim->grid;
    for (int k = 0; grid->periodic[axis] && k < cells_along(grid, axis); k++) {
        const double *line = sim->phase + k * step_along(grid, axis);
        int n = 0;
        while (n < cells_along(grid, 1 - axis) && line[n * step_along(grid, 1 - axis)] < 0.5)
            n++;
        if (n == cells_along(grid, 1 - axis))
            return k;
    }
    return 0;
}

/* The part of the square above and right of node (i, j) that is inside the drop. */
static int clip_square(const lp_simulation *sim, int i, int j, Point polygon[8]) {
    Point corner[4];
    double level[4];
    for (int k = 0; k < 4; k++) {
        int ci = i + (k == 1 || k == 2), cj = j + k / 2;
        corner[k] = (Point){{node_position(&sim->grid, 0, ci), node_position(&sim->grid, 1, cj)}};
        level[k] = lpi_node_level(sim, ci, cj);
    }
    int count = 0;
    for (int a = 0; a < 4; a++) {
        int b = (a + 1) % 4;
        if (level[a] > 0)
            polygon[count++] = corner[a];
        if ((level[a] > 0) == (level[b] > 0))
            continue;
        double t = level[a] / (level[a] - level[b]);
        for (int axis = 0; axis < 2; axis++)
            polygon[count].at[axis] =
                corner[a].at[axis] + t * (corner[b].at[axis] - corner[a].at[axis]);
        count++;
    }
    return count;
}

static void note_extent(const lp_simulation *sim, Point point, const double shift[2],
                        Contour *contour) {
    for (int side = 0; side < SIDES; side++) {
        int axis = normal_axis(side);
        contour->low[axis] = lesser(contour->low[axis], point.at[axis] + shift[axis]);
        contour->high[axis] = greater(contour->high[axis], point.at[axis] + shift[axis]);
        if (point.at[axis] != (side % 2 ? cells_along(&sim->grid, axis) : 0))
            continue;
        contour->touches[side] = true;
        if (side == sim->walls.base) {
            double along = point.at[1 - axis] + shift[1 - axis];
            contour->wetted_low = lesser(contour->wetted_low, along);
            contour->wetted_high = greater(contour->wetted_high, along);
        }
    }
}

static void add_piece(Contour *contour, double volume, const double centre[2], const double u[2]) {
    contour->volume += volume;
    for (int axis = 0; axis < 2; axis++) {
        contour->moment[axis] += volume * centre[axis];
        contour->momentum[axis] += volume * u[axis];
    }
}

static void add_polygon(const lp_simulation *sim, int i, int j, const double shift[2],
                        const double u[2], Contour *contour) {
    Point polygon[8];
    int count = clip_square(sim, i, j, polygon);
    for (int k = 0; k < count; k++)
        note_extent(sim, polygon[k], shift, contour);
    for (int k = 2; k < count; k++) {
        const double *a = polygon[0].at, *b = polygon[k - 1].at, *c = polygon[k].at;
        double area = 0.5 * ((b[0] - a[0]) * (c[1] - a[1]) - (c[0] - a[0]) * (b[1] - a[1]));
        double centre[2] = {(a[0] + b[0] + c[0]) / 3 + shift[0],
                            (a[1] + b[1] + c[1]) / 3 + shift[1]};
        add_piece(contour, area * metric(&sim->grid, centre[0]), centre, u);
    }
}

void lpi_trace_contour(const lp_simulation *sim, Contour *contour) {
    const Grid *grid = &sim->grid;
    int seam[2] = {find_seam(sim, 0), find_seam(sim, 1)};
    *contour = (Contour){.low = {INFINITY, INFINITY},
                         .high = {-INFINITY, -INFINITY},
                         .wetted_low = INFINITY,
                         .wetted_high = -INFINITY};
    for (int j = -1; j < grid->ny; j++) {
        Index below = cell_at(grid, 0, nearest_cell(grid, 1, j));
        Index above = cell_at(grid, 0, nearest_cell(grid, 1, j + 1));
        for (int i = -1; i < grid->nx; i++) {
            int left = i < 0 ? 0 : i, right = i + 1 < grid->nx ? i + 1 : i;
            const Index cells[4] = {below + left, below + right, above + left, above + right};
            int inside = 0;
            for (int k = 0; k < 4; k++)
                inside += sim->phase[cells[k]] > 0.5;
            bool on_side = left == right || below == above;
            if (inside == 0 && !on_side)
                continue;
            double shift[2] = {i < seam[0] && seam[0] > 0 ? grid->nx : 0,
                               j < seam[1] && seam[1] > 0 ? grid->ny : 0};
            double u[2] = {0, 0};
            for (int k = 0; k < 8; k++)
                u[k / 4] += 0.25 * sim->velocity[k / 4][cells[k % 4]];
            if (inside == 4 && !on_side)
                add_piece(contour, metric(grid, i + 1),
                          (double[]){i + 1 + shift[0], j + 1 + shift[1]}, u);
            else
                add_polygon(sim, i, j, shift, u, contour);
        }
    }
}

lp_status lpi_count_drops(const lp_simulation *sim, int *count, lp_error *error) {
    const Grid *grid = &sim->grid;
    Pool pool = {0};
    bool *seen = lpi_allocate(&pool, (size_t)cell_at(grid, 0, grid->ny), sizeof *seen);
    int *pending = lpi_allocate(&pool, (size_t)grid->nx * (size_t)grid->ny, sizeof *pending);
    lp_status status = lpi_pool_status(&pool, error);
    *count = 0;
    for (int j = 0; j < grid->ny && status == LP_OK; j++) {
        for (Index start = cell_at(grid, 0, j); start < cell_at(grid, grid->nx, j); start++) {
            if (!(sim->phase[start] > 0.5) || seen[start])
                continue;
            ++*count;
            seen[start] = true;
            pending[0] = (int)start;
            for (int waiting = 1; waiting > 0;) {
                Index cell = pending[--waiting];
                for (int side = 0; side < SIDES; side++) {
                    Index next = neighbour_of(grid, cell, side);
                    if (sim->phase[next] > 0.5 && !seen[next]) {
                        seen[next] = true;
                        pending[waiting++] = (int)next;
                    }
                }
            }
        }
    }
    lpi_release(&pool);
    return status;
}
