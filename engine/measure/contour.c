/* Finds the drops, on the log-odds of the phase. */
#include "measure/contour.h"

/* The drops so far. A row's integrals are taken in a Contour, and then move to its exact sums. */
typedef struct Tracing {
    const lp_simulation *sim;
    const Regions *drops;
    Contour *contours;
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
static bool find_corners(Element *element, const int node[3]) {
    const Grid *grid = &element->sim->grid;
    bool wet = false;
    for (int k = 0; k < 1 << grid->dimensions; k++) {
        const int corner[3] = {node[0] + k % 2, node[1] + k / 2 % 2, node[2] + k / 4};
        element->corners[k] = (Vertex){.value = {lpi_node_level(element->sim, corner),
                                                 lpi_node_distance(element->sim, corner)}};
        FOR_AXES (axis, grid)
            element->corners[k].at[axis] = node_position(grid, axis, corner[axis]);
        wet |= element->corners[k].value[LEVEL_OF_PHASE] > 0;
    }
    return wet;
}

static void bank_integrals(const Tracing *tracing, int drop) {
    for (int k = 0; k < INTEGRALS; k++) {
        add_to(&sums_in(tracing->drops, drop)[k], tracing->contours[drop].integrals[k]);
        tracing->contours[drop].integrals[k] = 0;
    }
}

/* That which starts at a node. `rows` are the starts of its rows of cells. */
static void trace_element(Tracing *tracing, const int node[3], const Index rows[4]) {
    const lp_simulation *sim = tracing->sim;
    const int *seam = tracing->seam;
    const Grid *grid = &sim->grid;
    int corners = 1 << grid->dimensions, solid = 0, inside = 0;
    Index cells[8];
    double most = 0;
    for (int k = 0; k < corners; k++) {
        cells[k] = rows[k / 2] + nearest_cell(grid, 0, node[0] + k % 2);
        most = greater(most, phase_or_ghost(sim, cells[k]));
    }
    if (most < CORE_EDGE * CORE_EDGE)
        return;
    Element element = {sim, .row = (node[2] + 1) * (grid->n[1] + 1) + node[1] + 1};
    bool at_edge = false;
    for (int k = 0; k < corners; k++) {
        inside += sim->flow.phase[cells[k]] > 0.5;
        solid += is_solid(&sim->geometry, cells[k]);
        FOR_AXES (axis, grid)
            element.velocity[axis] += sim->flow.velocity[axis][cells[k]] / corners;
    }
    FOR_AXES (axis, grid) {
        at_edge |= solid > 0 || node[axis] < 0 || node[axis] + 1 == grid->n[axis];
        element.shift[axis] = node[axis] < seam[axis] && seam[axis] > 0 ? grid->n[axis] : 0;
    }
    bool whole = inside == corners && !at_edge;
    if (solid == corners || (inside == 0 && !at_edge) || (!whole && !find_corners(&element, node)))
        return;
    int own =
        whole ? lpi_region_at(tracing->drops, cells[0]) : label_near(grid, tracing->drops, node);
    if (own && own != tracing->last_drop) {
        if (tracing->last_drop)
            bank_integrals(tracing, tracing->last_drop);
        tracing->last_drop = own;
    }
    for (int k = 0; k < (own ? 2 : 1); k++) {
        element.contour = &tracing->contours[k ? own : 0];
        if (whole)
            lpi_add_whole_element(&element, (double[]){node[0] + 1, node[1] + 1, node[2] + 1});
        else
            lpi_add_cut_element(&element);
    }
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

static void trace_own_rows(Tracing *tracing) {
    const Grid *grid = &tracing->sim->grid;
    FOR_ROWS_NEAR (first, grid, part_in_use(grid, whole_box(grid, 1, 0)), 0) {
        first[0] = -1;
        Index rows[4] = {0};
        Span wet = {grid->n[0], 0};
        for (int k = 0; k < 1 << (grid->dimensions - 1); k++) {
            rows[k] = cell_of_node(grid, first, (int[]){0, k % 2, k / 2});
            wet = hull_of(
                wet, columns_above(grid, tracing->sim->flow.midstep_phase + rows[k], BAND_EDGE));
        }
        for (int i = wet.first - 1; i < wet.end; i++)
            trace_element(tracing, (int[]){i, first[1], first[2]}, rows);
        bank_integrals(tracing, 0);
        bank_integrals(tracing, tracing->last_drop);
    }
}

Contour *lpi_trace_contours(const lp_simulation *sim, const Regions *drops, Pool *pool) {
    const Grid *grid = &sim->grid;
    int count = drops->count + 1, gathered = count;
    Tracing tracing = {sim, drops, .contours = NEW(pool, count, Contour)};
    if (has_failed(grid, pool))
        return NULL;
    FOR_ITEMS (contour, tracing.contours, count) {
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
    trace_own_rows(&tracing);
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
