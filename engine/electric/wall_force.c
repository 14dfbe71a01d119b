/* What the field does to a contact line.
 *
 * Where the front meets a coating or a dielectric solid, the field is singular, and no grid
 * resolves the traction. Its sum along the wall is exact all the same (see stress.c), so within a
 * few cells of such a wall that sum is added to gamma cos(theta) instead. As the grid is refined
 * the layer's share of the pull shrinks, and the angle at the wall returns to Young's.
 *
 * For a conductor on a coating, the sum is the film's energy (see coating.c). That is known face by
 * face, and so serves better, as far as the fluid screens the field. The method is new here. */
#include "electric/electric.h"

/* In cells. The traction is left out of the inner layer, and the sum runs over the whole, so that
 * it also makes up for the traction's error next to that. Each fades over its last two cells. */
enum { INNER_LAYER = 4, LAYER = 8, FADING = 2, LINE_RADIUS = 16 };

/* A cell of that layer, with its nearest face. */
typedef struct LayerCell {
    Index cell;
    int face;
    double gap;
} LayerCell;

/* A force along the wall, positive from the drop to the ambient. */
typedef struct Pull {
    double force, x, y, outward[2];
    const double *wall_normal;
} Pull;

typedef struct WallLayer {
    LayerCell *cells;
    Pull *pulls;
    int count;
} WallLayer;

static bool is_insulated(const Surface *surface) {
    return surface->law.coating.thickness > 0 ||
           (surface->relative_permittivity > 0 && !surface->law.has_potential);
}

/* Marks the cells for which this face is the nearest so far. */
static void claim_cells(const Electric *electric, int face, double *owner, double *gap) {
    const Grid *grid = electric->grid;
    double x = lpi_face_position(electric->geometry, face, 0);
    double y = lpi_face_position(electric->geometry, face, 1);
    for (int j = (int)greater(y - LAYER, 0); j < lesser(y + LAYER, grid->n[1]); j++) {
        for (int i = (int)greater(x - LAYER, 0); i < lesser(x + LAYER, grid->n[0]); i++) {
            Index c = cell_at(grid, i, j);
            double distance = hypot(i + 0.5 - x, j + 0.5 - y);
            if (distance < LAYER && !is_solid(electric->geometry, c) &&
                (owner[c] == 0 || distance < gap[c])) {
                owner[c] = face + 1;
                gap[c] = distance;
            }
        }
    }
}

static lp_status list_layer(Electric *electric, double *owner, double *gap, lp_error *error) {
    FOR_SURFACES (wall, electric->geometry)
        for (int k = 0; is_insulated(wall) && k < wall->count; k++)
            claim_cells(electric, wall->first_face + k, owner, gap);
    int count = 0;
    FOR_CELLS (c, electric->grid)
        count += owner[c] != 0;
    WallLayer *layer = electric->wall_layer = NEW(electric->pool, 1, WallLayer);
    LayerCell *cells = NEW(electric->pool, count, LayerCell);
    Pull *pulls = NEW(electric->pool, count + electric->geometry->face_count, Pull);
    TRY(lpi_pool_status(electric->pool, error));
    *layer = (WallLayer){cells, pulls, 0};
    FOR_CELLS (c, electric->grid)
        if (owner[c] != 0)
            cells[layer->count++] = (LayerCell){c, (int)owner[c] - 1, gap[c]};
    return LP_OK;
}

lp_status lpi_create_wall_layer(Electric *electric, lp_error *error) {
    Pool own = {0};
    double *owner = lpi_new_cells(&own, electric->grid), *gap = lpi_new_cells(&own, electric->grid);
    lp_status status =
        own.failed ? lpi_pool_status(&own, error) : list_layer(electric, owner, gap, error);
    lpi_release(&own);
    return status;
}

/* The direction along the wall from the drop to the ambient. False away from the interface. */
static bool find_outward(const Electric *electric, Index cell, const double normal[2],
                         double outward[2]) {
    const double *phi = electric->flow->midstep_phase + cell;
    Index up = electric->grid->stride[1];
    double rise = (phi[1] - phi[-1]) * normal[1] - (phi[up] - phi[-up]) * normal[0];
    outward[0] = rise > 0 ? -normal[1] : normal[1];
    outward[1] = rise > 0 ? normal[0] : -normal[0];
    return phi[0] * (1 - phi[0]) > TAIL_EDGE;
}

static double within(const LayerCell *at, double layer) {
    return clamp((layer - at->gap) / FADING, 0, 1);
}

void lpi_mark_wall_layer(const Electric *electric) {
    const WallLayer *layer = electric->wall_layer;
    for (const LayerCell *at = layer->cells; at < layer->cells + layer->count; at++)
        if (band_cell(&electric->front, at->cell))
            band_cell(&electric->front, at->cell)->to_wall = within(at, INNER_LAYER);
}

/* Adds a cell's force to the list. Its weight fades gently across the band, or the steps of a
 * sloping solid would show in the sum. */
static Pull *add_pull(const Electric *electric, Pull *pull, Index cell, Index in_fluid,
                      const Face *face, const double force[2], double weight) {
    if (!find_outward(electric, in_fluid, face->normal, pull->outward))
        return pull;
    double depth = fabs(log_odds(electric->flow->midstep_phase[cell]) / log_odds(BAND_EDGE));
    pull->force = weight * hermite(clamp(2 - 2 * depth, 0, 1)) *
                  (force[0] * pull->outward[0] + force[1] * pull->outward[1]);
    pull->x = column_of(electric->grid, cell);
    pull->y = row_of(electric->grid, cell);
    pull->wall_normal = face->normal;
    return pull + 1;
}

/* Lists the force that the tractions leave out, and returns the end of that list. Away from the
 * front, the force on the charge that a conductor holds against the wall is the wall's to bear. */
static const Pull *take_pulls(const Electric *electric, double screening) {
    const WallLayer *layer = electric->wall_layer;
    double *const *force = electric->flow->coulomb_force;
    Pull *end = layer->pulls;
    for (const LayerCell *at = layer->cells; at < layer->cells + layer->count; at++) {
        const BandCell *b = band_cell(&electric->front, at->cell);
        double rest[2];
        for (int axis = 0; axis < 2; axis++) {
            if (b)
                rest[axis] = force[axis][b->cell] - b->area /
                                                        electric->grid->cell_metric[b->at[0]] *
                                                        traction_along(b, axis);
            force[axis][at->cell] *= 1 - within(at, INNER_LAYER) * (b ? 1 : screening);
        }
        if (b)
            end = add_pull(electric, end, b->cell, b->cell, &electric->geometry->faces[at->face],
                           rest, within(at, LAYER));
    }
    for (int k = side_face_count(electric->geometry); k < electric->geometry->face_count; k++) {
        const Face *face = &electric->geometry->faces[k];
        const double own[2] = {force[0][face->ghost], force[1][face->ghost]};
        if (own[0] != 0 || own[1] != 0)
            end = add_pull(electric, end, face->ghost, face->source[0], face, own, 1);
        force[0][face->ghost] = force[1][face->ghost] = 0;
    }
    return end;
}

static double pull_on(const Electric *electric, const Face *face, const Pull *end) {
    double t[2], sum = 0;
    if (!find_outward(electric, face->source[0], face->normal, t))
        return 0;
    double x = column_of(electric->grid, face->source[0]),
           y = row_of(electric->grid, face->source[0]);
    for (const Pull *pull = electric->wall_layer->pulls; pull < end; pull++)
        if (square(pull->x - x) + square(pull->y - y) < LINE_RADIUS * LINE_RADIUS &&
            pull->outward[0] * t[0] + pull->outward[1] * t[1] > 0 &&
            pull->wall_normal[0] * face->normal[0] + pull->wall_normal[1] * face->normal[1] > 0)
            sum += pull->force;
    return sum;
}

/* The square of a film's voltage, under one fluid. */
static double squared_voltage(const Electric *electric, int film, int fluid) {
    double sum = 0;
    for (const FieldState *part = electric->solved; part; part = part->quadrature)
        sum += square(part->films[film].voltage[fluid]);
    return sum;
}

void lpi_hand_field_to_walls(Electric *electric) {
    const Geometry *geometry = electric->geometry;
    double screening = screening_contrast(electric);
    const Pull *end = take_pulls(electric, screening);
    FOR_SURFACES (wall, geometry) {
        for (int k = wall->first_face; k < wall->first_face + wall->count; k++) {
            FaceTerminal beneath = electric->circuit->beneath[k];
            double pull = is_insulated(wall) ? pull_on(electric, &geometry->faces[k], end) : 0;
            electric->wall_voltage[k] =
                beneath.point >= 0 ? electric->solved->applied[beneath.point] : 0;
            if (beneath.film >= 0) {
                double drop = squared_voltage(electric, beneath.film, DROP),
                       ambient = squared_voltage(electric, beneath.film, AMBIENT);
                double stored = 0.5 *
                                capacitance_of(electric, &electric->circuit->films[beneath.film]) *
                                (drop - ambient);
                pull += screening * (stored - pull);
                electric->wall_voltage[k] = sqrt(greater(drop, ambient));
            }
            electric->wall_gain[k] =
                electric->fluids->has_drop ? pull / electric->fluids->interface.tension : 0;
        }
    }
}
