/* The size and motion of the drops, in SI. */
#include "measure/contour.h"

static double whole_length(const lp_simulation *sim, int axis, double low, double high) {
    int end = lpi_mirrored_end(sim, axis, low, high);
    return end == 0 ? 2 * high : end == 1 ? 2 * (high - low) : high - low;
}

/* In cells, of a point whose place is counted from the domain's corner. */
static double height_over_base(const lp_simulation *sim, const double point[3]) {
    int up = upward_axis(sim);
    return sim->base == ON_SOLIDS ? lpi_between_nodes(sim, lpi_node_distance, point)
           : sim->base % 2        ? sim->grid.n[up] - point[up]
                                  : point[up];
}

static void measure_rise(const lp_simulation *sim, const double centre[3], lp_measurements *m) {
    double speed = norm3(m->velocity) + TINY, heights[2];
    for (int k = 0; k < 2; k++) {
        double point[3];
        for (int axis = 0; axis < 3; axis++)
            point[axis] = centre[axis] + (k - 0.5) * m->velocity[axis] / speed;
        heights[k] = height_over_base(sim, point);
    }
    m->elevation = 0.5 * (heights[0] + heights[1]) * sim->units.length;
    m->rise_speed = (heights[1] - heights[0]) * speed;
}

/* It stands on the bottom plate, and reaches the top one. */
static void measure_in_gap(const lp_simulation *sim, const Contour *contour, lp_measurements *m) {
    const Grid *grid = &sim->grid;
    to_host(grid, m->centroid, mid_height(grid));
    to_host(grid, m->velocity, 0);
    m->attached = true;
    m->height = grid->gap;
    m->elevation = 0.5 * grid->gap;
    m->rise_speed = 0;
    m->wetted_area = m->volume / grid->gap;
    m->contact_radius = sqrt(m->wetted_area / PI);
    m->interface_area = m->apparent_angle = m->angle_left = m->angle_right = NAN;
    for (int k = 0; k < 2; k++) {
        double *end = k ? m->contact_right : m->contact_left;
        end[0] = coordinate(grid, 0, k ? contour->high[0] : contour->low[0]);
        end[1] = grid->floor;
        end[2] = m->centroid[2];
    }
}

static void measure_shape(const lp_simulation *sim, const Contour *contour, lp_measurements *m) {
    const Grid *grid = &sim->grid;
    int base = sim->base, up = upward_axis(sim);
    double length[3] = {0}, centre[3] = {0};
    m->interface_area = contour->area * square(grid->spacing);
    m->wetted_area = contour->wetted * square(grid->spacing);
    m->volume = contour->volume * unit_volume(&sim->grid);
    FOR_AXES (axis, grid) {
        length[axis] = whole_length(sim, axis, contour->low[axis], contour->high[axis]);
        if (axis == 0 && grid->axisymmetric)
            continue;
        centre[axis] = fmod(contour->moment[axis] / contour->volume, grid->n[axis]);
        m->centroid[axis] = coordinate(&sim->grid, axis, centre[axis]);
        m->velocity[axis] = contour->momentum[axis] / contour->volume * sim->units.speed;
    }
    measure_rise(sim, centre, m);
    m->deformation = (length[1] - length[0]) / (length[1] + length[0]);
    if (sim->gap) {
        measure_in_gap(sim, contour, m);
        return;
    }
    m->height = length[up] * sim->units.length;
    const double *nearest = base % 2 ? contour->high : contour->low;
    m->clearance =
        (base == ON_SOLIDS ? contour->gap : height_over_base(sim, nearest)) * sim->units.length;
    m->attached = contour->attached;
    m->apparent_angle = m->angle_left = m->angle_right = 180;
    if (m->attached)
        lpi_measure_footprint(sim, contour, m);
}

/* Returns the whole and then each drop, in the pool; NULL if there is no memory. */
static Contour *find_drops(lp_simulation *sim, Pool *pool, int *count) {
    lpi_need_flow(&sim->flow);
    lpi_exchange_faces(&sim->wetting);
    sim->base = sim->first_base >= 0 ? sim->first_base
                                     : lpi_find_base(&sim->geometry, sim->flow.phase, false);
    const Regions drops =
        lpi_find_regions(&sim->grid, (Selection){sim->flow.phase, 0.5, INFINITY, NULL},
                         LABEL_REACH + 1, INTEGRALS, pool);
    *count = drops.count;
    return pool->failed ? NULL : lpi_trace_contours(sim, &drops, pool);
}

lp_status lpi_measure_all_drops(lp_simulation *sim, lp_measurements *m, lp_error *error) {
    LOCAL_POOL(pool);
    const Contour *contours = sim->fluids.has_drop ? find_drops(sim, &pool, &m->drop_count) : NULL;
    if (contours && contours[0].volume > 0)
        measure_shape(sim, &contours[0], m);
    return lpi_pool_status(&pool, error);
}

static int from_left_to_right(const void *first, const void *second) {
    const Contour *a = first, *b = second;
    int axis = a->low[0] != b->low[0] ? 0 : a->low[1] != b->low[1] ? 1 : 2;
    return (a->low[axis] > b->low[axis]) - (a->low[axis] < b->low[axis]);
}

lp_status lp_measure_drops(lp_simulation *sim, lp_measurements *drops, int capacity, int *count,
                           lp_error *error) {
    const Solution *field;
    TRY(lpi_present_field(sim, &field, error));
    LOCAL_POOL(pool);
    Contour *contours = find_drops(sim, &pool, count);
    if (contours && field)
        lpi_measure_charges(sim, field, contours, &pool);
    if (contours && sim->gap)
        lpi_measure_gap_charges(sim, contours, &pool);
    if (contours)
        qsort(contours + 1, (size_t)*count, sizeof *contours, from_left_to_right);
    for (int k = 0; contours && k < *count && k < capacity; k++) {
        drops[k] = (lp_measurements){.drop_count = 1,
                                     .charge = contours[k + 1].charge,
                                     .potential = contours[k + 1].potential,
                                     .id = contours[k + 1].id};
        if (contours[k + 1].volume > 0)
            measure_shape(sim, &contours[k + 1], &drops[k]);
    }
    return lpi_pool_status(&pool, error);
}

lp_status lp_read_drops_species(lp_simulation *sim, const char *name, lp_species_reading *readings,
                                int capacity, int *count, lp_error *error) {
    const Scalar *scalar;
    TRY(lpi_name_scalar(sim, name, &scalar, error));
    LOCAL_POOL(pool);
    Contour *contours = find_drops(sim, &pool, count);
    lp_species_reading *found = NEW(&pool, *count + 1, lp_species_reading);
    if (!contours || !found)
        return lpi_pool_status(&pool, error);
    lpi_measure_drops_species(sim, scalar, found, &pool);
    qsort(contours + 1, (size_t)*count, sizeof *contours, from_left_to_right);
    for (int k = 0; k < *count && k < capacity; k++)
        readings[k] = found[contours[k + 1].number];
    return lpi_pool_status(&pool, error);
}
