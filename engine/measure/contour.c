/* Finds the drops by marching squares, on the log-odds of the phase. */
#include "measure/contour.h"

enum { LEVEL, DISTANCE, LABEL_REACH = 3 };

static int nearest_cell(const Grid *grid, int axis, int node) {
    return (int)clamp(node, 0, grid->n[axis] - 1);
}

static double node_position(const Grid *grid, int axis, int node) {
    return clamp(node + 0.5, 0, grid->n[axis]);
}

static double phase_or_ghost(const lp_simulation *sim, Index cell) {
    return is_solid(&sim->geometry, cell) ? sim->flow.midstep_phase[cell] : sim->flow.phase[cell];
}

static double level_behind(const lp_simulation *sim, int side, int k) {
    const Grid *grid = &sim->grid;
    Index cell = side_cell(grid, grid->periodic[normal_axis(side)] ? side ^ 1 : side, k);
    bool wets = is_wall(&sim->geometry, side) && !is_solid(&sim->geometry, cell);
    return log_odds(wets ? lpi_phase_behind(&sim->wetting, side_face(&sim->geometry, side, k))
                         : phase_or_ghost(sim, cell));
}

double lpi_node_level(const lp_simulation *sim, int i, int j) {
    int column = nearest_cell(&sim->grid, 0, i), row = nearest_cell(&sim->grid, 1, j);
    double centre = log_odds(phase_or_ghost(sim, cell_at(&sim->grid, column, row))), level = centre;
    if (i != column)
        level += 0.5 * (level_behind(sim, i < 0 ? LP_LEFT : LP_RIGHT, row) - centre);
    if (j != row)
        level += 0.5 * (level_behind(sim, j < 0 ? LP_BOTTOM : LP_TOP, column) - centre);
    return level;
}

double lpi_node_distance(const lp_simulation *sim, int i, int j) {
    const Grid *grid = &sim->grid;
    const double *d = sim->geometry.distance;
    if (!d)
        return MAX_CELLS_A_SIDE;
    int column = nearest_cell(grid, 0, i), row = nearest_cell(grid, 1, j);
    return 0.5 * (d[cell_at(grid, i, row)] + d[cell_at(grid, column, j)]);
}

double lpi_between_nodes(const lp_simulation *sim, double (*value)(const lp_simulation *, int, int),
                         Point point) {
    const Grid *grid = &sim->grid;
    int node[2];
    double share[2], sum = 0;
    for (int axis = 0; axis < 2; axis++) {
        double size = grid->n[axis], x = point.at[axis];
        x = grid->periodic[axis] ? x - size * floor(x / size) : clamp(x, 0, size);
        node[axis] = (int)(x + 0.5) - 1;
        double low = node_position(grid, axis, node[axis]);
        share[axis] = (x - low) / (node_position(grid, axis, node[axis] + 1) - low);
    }
    for (int k = 0; k < 4; k++)
        sum += (k % 2 ? share[0] : 1 - share[0]) * (k / 2 ? share[1] : 1 - share[1]) *
               value(sim, node[0] + k % 2, node[1] + k / 2);
    return sum;
}

static bool is_mirror(const lp_simulation *sim, int side) {
    return sim->definition.boundaries[side].type == LP_SLIP;
}

int lpi_mirrored_end(const lp_simulation *sim, int axis, double low, double high) {
    bool cut_low = (low == 0 && is_mirror(sim, 2 * axis)) || (axis == 0 && sim->grid.axisymmetric);
    bool cut_high = high == sim->grid.n[axis] && is_mirror(sim, 2 * axis + 1);
    return cut_low && (!cut_high || sim->grid.axisymmetric) ? 0 : cut_high && !cut_low ? 1 : -1;
}

/* The first column or row free of drop, where a periodic axis is cut open; else 0. */
static int find_seam(const lp_simulation *sim, int axis) {
    const Grid *grid = &sim->grid;
    for (int k = 0; grid->periodic[axis] && k < grid->n[axis]; k++) {
        const double *line = sim->flow.phase + k * grid->stride[axis];
        int n = 0;
        while (n < grid->n[1 - axis] && line[n * grid->stride[1 - axis]] < 0.5)
            n++;
        if (n == grid->n[1 - axis])
            return k;
    }
    return 0;
}

/* The part of the square above and right of node (i, j) that is drop. */
static int clip_square(const lp_simulation *sim, int i, int j, Corner polygon[MOST_VERTICES]) {
    Corner fluid[MOST_VERTICES];
    for (int k = 0; k < 4; k++) {
        int ci = i + (k == 1 || k == 2), cj = j + k / 2;
        polygon[k] =
            (Corner){{{node_position(&sim->grid, 0, ci), node_position(&sim->grid, 1, cj)}},
                     {lpi_node_level(sim, ci, cj), lpi_node_distance(sim, ci, cj)},
                     0};
    }
    return clip_polygon(fluid, clip_polygon(polygon, 4, DISTANCE, fluid), LEVEL, polygon);
}

static void note_extent(const lp_simulation *sim, const Corner *vertex, const double shift[2],
                        Contour *contour) {
    int base = sim->base, up = base == ON_SOLIDS ? 1 : normal_axis(base);
    Point point = {{vertex->point.at[0] + shift[0], vertex->point.at[1] + shift[1]}};
    for (int axis = 0; axis < 2; axis++) {
        contour->low[axis] = lesser(contour->low[axis], point.at[axis]);
        contour->high[axis] = greater(contour->high[axis], point.at[axis]);
    }
    contour->gap = lesser(contour->gap, vertex->value[DISTANCE]);
    bool on_base = base == ON_SOLIDS ? vertex->value[DISTANCE] == 0
                                     : is_wall(&sim->geometry, base) &&
                                           vertex->point.at[up] == (base % 2 ? sim->grid.n[up] : 0);
    if (!on_base)
        return;
    if (!contour->attached || point.at[1 - up] < contour->contact[0].at[1 - up])
        contour->contact[0] = point;
    if (!contour->attached || point.at[1 - up] > contour->contact[1].at[1 - up])
        contour->contact[1] = point;
    contour->attached = true;
}

static void add_piece(Contour *contour, double volume, const double centre[2], const double u[2]) {
    contour->volume += volume;
    for (int axis = 0; axis < 2; axis++) {
        contour->moment[axis] += volume * centre[axis];
        contour->momentum[axis] += volume * u[axis];
    }
}

static void add_polygon(const lp_simulation *sim, const Corner *polygon, int count,
                        const double shift[2], const double u[2], Contour *contour) {
    for (int k = 0; k < count; k++)
        note_extent(sim, &polygon[k], shift, contour);
    for (int k = 2; k < count; k++) {
        const double *a = polygon[0].point.at, *b = polygon[k - 1].point.at,
                     *c = polygon[k].point.at;
        double area = 0.5 * ((b[0] - a[0]) * (c[1] - a[1]) - (c[0] - a[0]) * (b[1] - a[1]));
        double centre[2] = {(a[0] + b[0] + c[0]) / 3 + shift[0],
                            (a[1] + b[1] + c[1]) / 3 + shift[1]};
        add_piece(contour, area * metric(&sim->grid, centre[0]), centre, u);
    }
}

/* A thin wedge along a wall may hold no cell's centre, and belongs to the nearest drop. */
static int label_near(const Grid *grid, const int *labels, int i, int j) {
    for (int reach = 0; reach <= LABEL_REACH; reach++) {
        for (int row = j - reach; row <= j + 1 + reach; row++) {
            for (int column = i - reach; column <= i + 1 + reach; column++) {
                int label = labels[cell_at(grid, nearest_cell(grid, 0, column),
                                           nearest_cell(grid, 1, row))];
                if (label)
                    return label;
            }
        }
    }
    return 0;
}

static void trace_square(const lp_simulation *sim, const int *labels, const int seam[2], int i,
                         int j, Contour *contours) {
    const Grid *grid = &sim->grid;
    Index below = cell_at(grid, 0, j < 0 ? 0 : j),
          above = cell_at(grid, 0, j + 1 < grid->n[1] ? j + 1 : j);
    int left = i < 0 ? 0 : i, right = i + 1 < grid->n[0] ? i + 1 : i, inside = 0, solid = 0;
    const Index cells[4] = {below + left, below + right, above + left, above + right};
    for (int k = 0; k < 4; k++) {
        inside += sim->flow.phase[cells[k]] > 0.5;
        solid += is_solid(&sim->geometry, cells[k]);
    }
    bool at_edge = left == right || below == above || solid > 0, whole = inside == 4 && !at_edge;
    if (solid == 4 || (inside == 0 && !at_edge))
        return;
    double shift[2] = {i < seam[0] && seam[0] > 0 ? grid->n[0] : 0,
                       j < seam[1] && seam[1] > 0 ? grid->n[1] : 0};
    double u[2] = {0, 0};
    for (int k = 0; k < 8; k++)
        u[k / 4] += 0.25 * sim->flow.velocity[k / 4][cells[k % 4]];
    Corner polygon[MOST_VERTICES];
    int count = whole ? 0 : clip_square(sim, i, j, polygon);
    int own = whole ? labels[cells[0]] : count > 0 ? label_near(grid, labels, i, j) : 0;
    for (int k = 0; k < (own ? 2 : 1); k++) {
        Contour *contour = &contours[k ? own : 0];
        if (whole)
            add_piece(contour, metric(grid, i + 1), (double[]){i + 1 + shift[0], j + 1 + shift[1]},
                      u);
        else
            add_polygon(sim, polygon, count, shift, u, contour);
    }
}

void lpi_trace_contours(const lp_simulation *sim, const int *labels, int count, Contour *contours) {
    const int seam[2] = {find_seam(sim, 0), find_seam(sim, 1)};
    for (int k = 0; k <= count; k++)
        contours[k] =
            (Contour){.low = {INFINITY, INFINITY}, .high = {-INFINITY, -INFINITY}, .gap = INFINITY};
    for (int j = -1; j < sim->grid.n[1]; j++)
        for (int i = -1; i < sim->grid.n[0]; i++)
            trace_square(sim, labels, seam, i, j, contours);
}
