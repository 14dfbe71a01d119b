/* Finds the drops, on the log-odds of the phase. */
#include "measure/contour.h"

#include <omp.h>

/* The drops so far. A row's integrals are taken in a Contour, and then move to its exact sums. */
typedef struct Tracing {
    const lp_simulation *sim;
    const Regions *drops;
    Contour *contours; /* each thread has its own */
    omp_lock_t *banking;
    int seam[3];
    int last_drop; /* that this row has met */
} Tracing;

static int nearest_cell(const Grid *grid, int axis, int node) {
    return larger(smaller(node, grid->n[axis] - 1), 0);
}

static Index cell_of_node(const Grid *grid, const int node[3], const int offset[3]) {
    int at[3] = {0};
    FOR_AXES (axis, grid)
        at[axis] = nearest_cell(grid, axis, node[axis] + offset[axis]);
    return cell_in(grid, at);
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

double lpi_node_level(const lp_simulation *sim, const int node[3]) {
    const Grid *grid = &sim->grid;
    int at[3] = {0};
    FOR_AXES (axis, grid)
        at[axis] = nearest_cell(grid, axis, node[axis]);
    double centre = log_odds(phase_or_ghost(sim, cell_in(grid, at))), level = centre;
    FOR_AXES (axis, grid) {
        int side = 2 * axis + (node[axis] >= 0);
        if (node[axis] != at[axis])
            level += 0.5 * (level_behind(sim, side, number_on_side(grid, side, at)) - centre);
    }
    return level;
}

double lpi_node_distance(const lp_simulation *sim, const int node[3]) {
    const Grid *grid = &sim->grid;
    if (!sim->geometry.distance)
        return MAX_CELLS_A_SIDE;
    const double *d = sim->geometry.distance + cell_of_node(grid, node, (const int[3]){0});
    double distance = d[0];
    FOR_AXES (axis, grid)
        distance +=
            0.5 *
            (d[(node[axis] - nearest_cell(grid, axis, node[axis])) * grid->stride[axis]] - d[0]);
    return distance;
}

double lpi_between_nodes(const lp_simulation *sim, NodeValue *value, const double point[3]) {
    const Grid *grid = &sim->grid;
    const Box corners = offsets_box(grid, 0, 1);
    int node[3] = {0};
    double share[3] = {0}, sum = 0;
    FOR_AXES (axis, grid) {
        double size = grid->n[axis], x = point[axis];
        x = grid->periodic[axis] ? x - size * floor(x / size) : clamp(x, 0, size);
        node[axis] = (int)(x + 0.5) - 1;
        double low = node_position(grid, axis, node[axis]);
        share[axis] = (x - low) / (node_position(grid, axis, node[axis] + 1) - low);
    }
    if (!is_near(grid, node, 0))
        return lpi_value_from(grid, false, 0);
    FOR_BOX (offset, corners) {
        double weight = 1;
        FOR_AXES (axis, grid)
            weight *= offset[axis] ? share[axis] : 1 - share[axis];
        sum += weight *
               value(sim, (int[]){node[0] + offset[0], node[1] + offset[1], node[2] + offset[2]});
    }
    return lpi_value_from(grid, true, sum);
}

static bool is_mirror(const lp_simulation *sim, int side) {
    return sim->definition.boundaries[side].type == LP_SLIP;
}

int lpi_mirrored_end(const lp_simulation *sim, int axis, double low, double high) {
    bool cut_low = (low == 0 && is_mirror(sim, 2 * axis)) || (axis == 0 && sim->grid.axisymmetric);
    bool cut_high = high == sim->grid.n[axis] && is_mirror(sim, 2 * axis + 1);
    return cut_low && (!cut_high || sim->grid.axisymmetric) ? 0 : cut_high && !cut_low ? 1 : -1;
}

/* The first section free of drop, where a periodic axis is cut open; else 0. */
static int find_seam(const Regions *drops, int axis) {
    const Grid *grid = drops->grid;
    if (!grid->periodic[axis])
        return 0;
    int64_t wet[grid->n[axis]];
    memset(wet, 0, sizeof wet);
    FOR_OWN_RUNS (run, drops)
        for (int k = 0; k < (axis == 0 ? run->length : 1); k++)
            wet[position_of(grid, run->cell, axis) + k] = 1;
    lpi_add_counts(grid, wet, (size_t)grid->n[axis]);
    for (int k = 0; k < grid->n[axis]; k++)
        if (wet[k] == 0)
            return k;
    return 0;
}

/* A thin wedge along a wall may hold no cell's centre, and belongs to the nearest drop. */
static int label_near(const Grid *grid, const Regions *drops, const int node[3]) {
    for (int reach = 0; reach <= LABEL_REACH; reach++) {
        const Box around = offsets_box(grid, -reach, 1 + reach);
        FOR_BOX (offset, around) {
            int label = lpi_region_at(drops, cell_of_node(grid, node, offset));
            if (label)
                return label;
        }
    }
    return 0;
}

/* Returns whether any of it is drop. */
static bool find_corners(const lp_simulation *sim, const int node[3], Vertex corners[8]) {
    const Grid *grid = &sim->grid;
    bool wet = false;
    for (int k = 0; k < 1 << grid->dimensions; k++) {
        const int corner[3] = {node[0] + k % 2, node[1] + k / 2 % 2, node[2] + k / 4};
        corners[k] =
            (Vertex){.value = {lpi_node_level(sim, corner), lpi_node_distance(sim, corner)}};
        FOR_AXES (axis, grid)
            corners[k].at[axis] = node_position(grid, axis, corner[axis]);
        wet |= corners[k].value[LEVEL_OF_PHASE] > 0;
    }
    return wet;
}

/* The first contour also takes all the drops' integrals. */
static void bank_integrals(const Tracing *tracing) {
    double *integrals = tracing->contours[tracing->last_drop].integrals;
    omp_set_lock(tracing->banking);
    for (int k = 0; k < INTEGRALS; k++) {
        if (integrals[k] == 0)
            continue;
        add_to(&sums_in(tracing->drops, 0)[k], integrals[k]);
        if (tracing->last_drop)
            add_to(&sums_in(tracing->drops, tracing->last_drop)[k], integrals[k]);
        integrals[k] = 0;
    }
    omp_unset_lock(tracing->banking);
}

static Element element_at(Tracing *tracing, const int node[3], int drop) {
    const Grid *grid = &tracing->sim->grid;
    if (drop != tracing->last_drop)
        bank_integrals(tracing);
    tracing->last_drop = drop;
    Element element = {tracing->sim, .contour = &tracing->contours[drop],
                       .row = (node[2] + 1) * (grid->n[1] + 1) + node[1] + 1};
    FOR_AXES (axis, grid)
        element.shift[axis] =
            node[axis] < tracing->seam[axis] && tracing->seam[axis] > 0 ? grid->n[axis] : 0;
    return element;
}

/* The mean over a column of an element's cells. `rows` are the starts of their rows. */
static double mean_in_column(const Grid *grid, const double *cells, const Index rows[4], int i) {
    double sum = cells[rows[0] + i] + cells[rows[1] + i];
    return grid->dimensions > 2 ? 0.25 * (sum + (cells[rows[2] + i] + cells[rows[3] + i]))
                                : 0.5 * sum;
}

/* Elements that are all drop, from a node to the column `last`. */
static void trace_run(Tracing *tracing, const int node[3], const Index rows[4], int last) {
    const Grid *grid = &tracing->sim->grid;
    const Element element =
        element_at(tracing, node, lpi_region_at(tracing->drops, rows[0] + node[0]));
    double volume = 0, moment = 0;
    for (int i = node[0] + 1; i <= last; i++) {
        volume += metric(grid, i);
        moment += metric(grid, i) * (i + element.shift[0]);
    }
    element.contour->volume += volume;
    FOR_AXES (axis, grid) {
        const double *u = tracing->sim->flow.velocity[axis];
        double behind = mean_in_column(grid, u, rows, node[0]), momentum = 0;
        for (int i = node[0] + 1; i <= last; i++) {
            double ahead = mean_in_column(grid, u, rows, i);
            momentum += metric(grid, i) * (behind + ahead);
            behind = ahead;
        }
        element.contour->moment[axis] +=
            axis > 0 ? volume * (node[axis] + 1 + element.shift[axis]) : moment;
        element.contour->momentum[axis] += 0.5 * momentum;
    }
}

/* One that starts at a node, and that the interface or a wall may cut. */
static void trace_element(Tracing *tracing, const int node[3], const Index rows[4]) {
    const lp_simulation *sim = tracing->sim;
    const Grid *grid = &sim->grid;
    const int columns[2] = {nearest_cell(grid, 0, node[0]), nearest_cell(grid, 0, node[0] + 1)};
    int count = 1 << grid->dimensions, solid = 0;
    double most = 0;
    for (int k = 0; k < count; k++) {
        most = greater(most, phase_or_ghost(sim, rows[k / 2] + columns[k % 2]));
        solid += is_solid(&sim->geometry, rows[k / 2] + columns[k % 2]);
    }
    Vertex corners[8];
    if (most < CORE_EDGE * CORE_EDGE || solid == count || !find_corners(sim, node, corners))
        return;
    Element element = element_at(tracing, node, label_near(grid, tracing->drops, node));
    element.corners = corners;
    FOR_AXES (axis, grid)
        element.velocity[axis] =
            0.5 * (mean_in_column(grid, sim->flow.velocity[axis], rows, columns[0]) +
                   mean_in_column(grid, sim->flow.velocity[axis], rows, columns[1]));
    lpi_add_cut_element(&element);
}

/* DROP or AMBIENT if a column of an element's cells is all on that side of the surface; else -1. */
static int fluid_in_column(const lp_simulation *sim, const Index rows[4], int i) {
    int count = 1 << (sim->grid.dimensions - 1), inside = 0;
    if (i < 0 || i >= sim->grid.n[0])
        return -1;
    for (int k = 0; k < count; k++) {
        if (is_solid(&sim->geometry, rows[k] + i))
            return -1;
        inside += sim->flow.phase[rows[k] + i] > 0.5;
    }
    return inside == count ? DROP : inside == 0 ? AMBIENT : -1;
}

/* Takes in the extent of another part of the same drop. */
static void widen(Contour *whole, const Contour *part, int along) {
    for (int k = 0; k < 2; k++)
        keep_extreme(&whole->contact[k], part->contact[k], 2 * along + k);
    for (int axis = 0; axis < 3; axis++) {
        whole->low[axis] = lesser(whole->low[axis], part->low[axis]);
        whole->high[axis] = greater(whole->high[axis], part->high[axis]);
        whole->foot_low[axis] = lesser(whole->foot_low[axis], part->foot_low[axis]);
        whole->foot_high[axis] = greater(whole->foot_high[axis], part->foot_high[axis]);
    }
    for (int k = 0; k < 4; k++)
        keep_extreme(&whole->line[k / 2][k % 2], part->line[k / 2][k % 2], k);
    whole->gap = lesser(whole->gap, part->gap);
    whole->attached |= part->attached;
}

/* Threads take the layers in turn. */
static void trace_own_rows(Tracing *tracing, int part, int parts) {
    const Grid *grid = &tracing->sim->grid;
    FOR_ROWS_NEAR (first, grid, part_in_use(grid, whole_box(grid, 1, 0)), 0) {
        if ((first[2] + 1) % parts != part)
            continue;
        first[0] = -1;
        Index rows[4] = {0};
        Span wet = {grid->n[0], 0};
        for (int k = 0; k < 1 << (grid->dimensions - 1); k++) {
            rows[k] = cell_of_node(grid, first, (int[]){0, k % 2, k / 2});
            wet = hull_of(
                wet, columns_above(grid, tracing->sim->flow.midstep_phase + rows[k], BAND_EDGE));
        }
        const bool at_side = rows[0] == rows[1] || (grid->dimensions > 2 && rows[0] == rows[2]);
        for (int node[3] = {wet.first - 1, first[1], first[2]}; node[0] < wet.end;) {
            int fluid = at_side ? -1 : fluid_in_column(tracing->sim, rows, node[0]), last = node[0];
            while (fluid >= 0 && last < wet.end &&
                   fluid_in_column(tracing->sim, rows, last + 1) == fluid)
                last++;
            if (last == node[0])
                trace_element(tracing, node, rows);
            else if (fluid == DROP)
                trace_run(tracing, node, rows, last);
            node[0] = larger(last, node[0] + 1);
        }
        bank_integrals(tracing);
    }
}

Contour *lpi_trace_contours(const lp_simulation *sim, const Regions *drops, Pool *pool) {
    const Grid *grid = &sim->grid;
    int count = drops->count + 1, parts = count_shares(grid), gathered = count;
    omp_lock_t banking;
    Tracing tracing = {sim, drops, NEW(pool, parts * count, Contour), .banking = &banking};
    if (has_failed(grid, pool))
        return NULL;
    FOR_ITEMS (contour, tracing.contours, parts * count) {
        contour->number = (int)(contour - tracing.contours);
        contour->gap = INFINITY;
        for (int k = 0; k < 4; k++)
            contour->contact[k % 2].at[base_axis(sim)] = contour->line[k / 2][k % 2].at[k / 2] =
                -outward_sign(k) * (double)INFINITY;
        FOR_AXES (axis, grid) {
            contour->low[axis] = contour->foot_low[axis] = INFINITY;
            contour->high[axis] = contour->foot_high[axis] = -INFINITY;
        }
    }
    FOR_AXES (axis, grid)
        tracing.seam[axis] = find_seam(drops, axis);
    omp_init_lock(&banking);
    FOR_EACH (part, parts, grid) {
        Tracing own = tracing;
        own.contours += part * count;
        trace_own_rows(&own, part, parts);
    }
    omp_destroy_lock(&banking);
    for (int k = count; k < parts * count; k++)
        widen(&tracing.contours[k % count], &tracing.contours[k], base_axis(sim));
    for (int k = 1; k < count; k++)
        widen(tracing.contours, &tracing.contours[k], base_axis(sim));
    Contour *all = lpi_gather(grid, pool, tracing.contours, &gathered, sizeof *all);
    lpi_total_regions(drops);
    for (int k = 0; k < gathered; k++) {
        if (k < count)
            memcpy(all[k].integrals, totals_in(drops, k), sizeof all[k].integrals);
        else
            widen(&all[k % count], &all[k], base_axis(sim));
    }
    return gathered > 0 ? all : NULL;
}
