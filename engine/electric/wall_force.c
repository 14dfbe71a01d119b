/* What the field does to a contact line.
 *
 * Where the front meets a coating or a dielectric solid, the field is singular, and no grid
 * resolves the traction. Its sum along the wall is exact all the same (see stress.c), so within a
 * few cells of such a wall that sum is added to gamma cos(theta) instead. As the grid is refined
 * the zone's share of the pull shrinks, and the angle at the wall returns to Young's.
 *
 * For a conductor on a coating, the sum is the film's energy (see coating.c). That is known face by
 * face, and so serves better, as far as the fluid screens the field. The method is new here. */
#include "electric/electric.h"

/* In cells. Each zone fades over its last two. */
enum { FADING = 2, LINE_RADIUS = 16 };
/* In cells along a contact line: the sum is a mean over this way to either side. */
enum { STRIP = 2 };
/* Beyond this, a film's energy alone will do. */
#define WHOLLY_SCREENED 0.999

/* A cell of that zone, with its nearest face. */
typedef struct ZoneCell {
    Index cell;
    int face;
    double gap;
} ZoneCell;

/* A force along the wall, positive from the drop to the ambient. */
typedef struct Pull {
    double force, outward[3];
    int at[3];
    double wall_normal[3];
} Pull;

typedef struct WallZone {
    ZoneCell *cells;
    Pull *pulls;
    int count;
} WallZone;

static bool is_insulated(const Surface *surface) {
    return surface->law.coating.thickness > 0 ||
           (surface->relative_permittivity > 0 && !surface->law.has_potential);
}

/* Marks the cells for which this face is the nearest so far. */
static void claim_cells(const Electric *electric, int face, double *owner, double *gap) {
    const Grid *grid = electric->grid;
    double centre[3] = {0.5, 0.5, 0.5};
    Box near = whole_box(grid, 0, 0);
    FOR_AXES (axis, grid) {
        centre[axis] = lpi_face_position(electric->geometry, face, axis);
        /* A side's own face is the nearest of all, for the cells in line with it. */
        double reach = face < side_face_count(electric->geometry) &&
                               electric->geometry->faces[face].normal[axis] == 0
                           ? 0.25
                           : ZONE;
        double past = grid->periodic[axis] ? ZONE + 1 : 0;
        near.low[axis] = (int)floor(clamp(centre[axis] - reach, -past, grid->n[axis] - 1));
        near.high[axis] = (int)clamp(ceil(centre[axis] + reach), 1, grid->n[axis] + past);
    }
    FOR_BOX (at, near) {
        Index c = cell_or_image(grid, at);
        double distance = norm3(
            (double[]){at[0] + 0.5 - centre[0], at[1] + 0.5 - centre[1], at[2] + 0.5 - centre[2]});
        if (distance < ZONE && is_own(grid, c) && !is_solid(electric->geometry, c) &&
            (owner[c] == 0 || distance < gap[c])) {
            owner[c] = face + 1;
            gap[c] = distance;
        }
    }
}

lp_status lpi_create_wall_zone(Electric *electric, lp_error *error) {
    LOCAL_POOL(own);
    double *owner = lpi_new_cells(&own, electric->grid), *gap = lpi_new_cells(&own, electric->grid);
    TRY(lpi_pool_status(&own, error));
    FOR_SURFACES (wall, electric->geometry)
        for (int k = 0; is_insulated(wall) && k < wall->list.count; k++)
            claim_cells(electric, wall->first_face + k, owner, gap);
    int count = 0;
    FOR_CELLS_IN (c, electric->grid, whole_box(electric->grid, 0, 0), 0)
        count += owner[c] != 0;
    WallZone *zone = electric->wall_zone = NEW(electric->pool, 1, WallZone);
    ZoneCell *cells = NEW(electric->pool, count, ZoneCell);
    Pull *pulls = NEW(electric->pool, count + electric->geometry->face_count, Pull);
    TRY(lpi_pool_status(electric->pool, error));
    *zone = (WallZone){cells, pulls, 0};
    FOR_CELLS_IN (c, electric->grid, whole_box(electric->grid, 0, 0), 0)
        if (owner[c] != 0)
            cells[zone->count++] = (ZoneCell){c, (int)owner[c] - 1, gap[c]};
    return LP_OK;
}

static bool is_near_line(const Electric *electric, Index cell) {
    return electric->flow->midstep_phase[cell] * (1 - electric->flow->midstep_phase[cell]) >
           TAIL_EDGE;
}

static double within(const ZoneCell *at, double zone) {
    return clamp((zone - at->gap) / FADING, 0, 1);
}

void lpi_mark_wall_zone(const Electric *electric) {
    const WallZone *zone = electric->wall_zone;
    FOR_ITEMS (at, zone->cells, zone->count)
        if (band_cell(&electric->front, at->cell))
            state_of(electric, band_cell(&electric->front, at->cell))->to_wall =
                within(at, INNER_ZONE);
}

/* Adds a cell's force to the list. Its weight fades gently across the band, or the steps of a
 * sloping solid would show in the sum. */
static Pull *add_pull(const Electric *electric, Pull *pull, Index cell, Index in_fluid,
                      const Face *face, const double force[3], double weight) {
    if (!is_near_line(electric, in_fluid))
        return pull;
    find_outward(electric->flow, in_fluid, face->normal, pull->outward);
    double depth = fabs(log_odds(electric->flow->midstep_phase[cell]) / log_odds(BAND_EDGE));
    pull->force = weight * hermite(clamp(2 - 2 * depth, 0, 1)) * dot3(force, pull->outward);
    locate(electric->grid, cell, pull->at);
    memcpy(pull->wall_normal, face->normal, sizeof pull->wall_normal);
    return pull + (pull->force != 0);
}

/* Lists the force that the tractions leave out, and returns the length of that list. Away from the
 * front, the force on the charge that a conductor holds against the wall is the wall's to bear. */
static int take_pulls(const Electric *electric, double screening) {
    const WallZone *zone = electric->wall_zone;
    double *const *force = electric->flow->coulomb_force;
    Pull *end = zone->pulls;
    FOR_ITEMS (at, zone->cells, zone->count) {
        const BandCell *b = band_cell(&electric->front, at->cell);
        const double *traction = b ? state_of(electric, b)->traction[0] : NULL;
        double rest[3] = {0};
        FOR_AXES (axis, electric->grid) {
            if (b)
                rest[axis] =
                    force[axis][b->cell] -
                    b->area / b->metric * (traction[NORMAL] * b->normal[axis] + traction[axis]);
            if (force[axis][at->cell] != 0) /* a cell that is not in use needs no memory */
                force[axis][at->cell] *= 1 - within(at, INNER_ZONE) * (b ? 1 : screening);
        }
        if (b)
            end = add_pull(electric, end, b->cell, b->cell, &electric->geometry->faces[at->face],
                           rest, within(at, ZONE));
    }
    for (int k = side_face_count(electric->geometry); k < electric->geometry->face_count; k++) {
        const Face *face = &electric->geometry->faces[k];
        double own[3] = {0};
        if (!is_own(electric->grid, face->ghost))
            continue;
        FOR_AXES (axis, electric->grid) {
            own[axis] = force[axis][face->ghost];
            force[axis][face->ghost] = 0;
        }
        if (dot3(own, own) > 0)
            end = add_pull(electric, end, face->ghost, face->source[0], face, own, 1);
    }
    return (int)(end - zone->pulls);
}

/* For each length of the line. */
static double pull_on(const Electric *electric, const Face *face, const Pull *pulls, int count) {
    const Grid *grid = electric->grid;
    double outward[3], line[3], length = 0;
    int at[3];
    if (!is_near_line(electric, face->source[0]))
        return 0;
    find_outward(electric->flow, face->source[0], face->normal, outward);
    cross3(outward, face->normal, line);
    locate(grid, face->source[0], at);
    Sum sum = {0};
    /* A short period brings several images of one pull within reach. */
    Box images = {{0}, {1, 1, 1}};
    FOR_AXES (axis, grid) {
        images.low[axis] =
            grid->periodic[axis] ? -(int)(0.5 + (double)LINE_RADIUS / grid->n[axis]) : 0;
        images.high[axis] = 1 - images.low[axis];
    }
    FOR_ITEMS (pull, pulls, count) {
        if (dot3(pull->outward, outward) <= 0 || dot3(pull->wall_normal, face->normal) <= 0)
            continue;
        FOR_BOX (image, images) {
            double way[3] = {0};
            FOR_AXES (axis, grid)
                way[axis] = grid->periodic[axis]
                                ? remainder(pull->at[axis] - at[axis], grid->n[axis]) +
                                      image[axis] * grid->n[axis]
                                : pull->at[axis] - at[axis];
            double aside = fabs(dot3(way, line));
            if (aside < STRIP && dot3(way, way) < LINE_RADIUS * LINE_RADIUS)
                add_to(&sum, (STRIP - aside) * pull->force);
        }
    }
    for (int step = 1 - STRIP; step < STRIP; step++) {
        bool inside = true;
        for (int axis = 0; axis < 3; axis++)
            inside &= grid->periodic[axis] || fabs(at[axis] + step * line[axis] -
                                                   0.5 * (grid->n[axis] - 1)) < 0.5 * grid->n[axis];
        length += inside * (STRIP - abs(step));
    }
    return lpi_rounded(&sum) / length;
}

/* The square of a film's voltage, under one fluid. */
static double squared_voltage(const Electric *electric, int film, int fluid) {
    double sum = 0;
    for (const Solution *part = electric->solved; part; part = part->quadrature)
        sum += square(part->films[film].voltage[fluid]);
    return sum;
}

/* A film's energy leaves out the fluid's, which counts unless that screens the field well. */
static double trust_in_film(double screening) {
    return screening > WHOLLY_SCREENED ? 1 : hermite(clamp(5 * screening - 4, 0, 1));
}

/* The mean of the pull over the parts of a face. Its voltage has their mean square, and the sign of
 * the strongest. */
static void hand_to_face(Electric *electric, int face, double screening, double pull) {
    double mean = pull, squares = 0, strongest = 0;
    FOR_PIECES (piece, electric->circuit, face) {
        double voltage = piece->point >= 0 ? electric->solved->applied[piece->point] : 0;
        if (piece->film >= 0) {
            double drop = squared_voltage(electric, piece->film, DROP),
                   ambient = squared_voltage(electric, piece->film, AMBIENT);
            double stored = 0.5 * capacitance_of(electric, &electric->circuit->films[piece->film]) *
                            (drop - ambient);
            mean += piece->share * trust_in_film(screening) * (stored - pull);
            voltage = sqrt(greater(drop, ambient));
        }
        squares += piece->share * square(voltage);
        strongest =
            piece->share * fabs(voltage) > fabs(strongest) ? piece->share * voltage : strongest;
    }
    electric->wall_voltage[face] = copysign(sqrt(squares), strongest);
    electric->wall_gain[face] =
        electric->fluids->has_drop ? mean / electric->fluids->interface.tension : 0;
}

void lpi_hand_field_to_walls(Electric *electric) {
    const Geometry *geometry = electric->geometry;
    double screening = screening_contrast(electric);
    LOCAL_POOL(pool);
    int count = take_pulls(electric, screening);
    const Pull *pulls =
        lpi_gather(electric->grid, &pool, electric->wall_zone->pulls, &count, sizeof *pulls);
    electric->pool->failed |= pool.failed;
    FOR_SURFACES (wall, geometry) {
        FOR_EACH (n, wall->list.own_count, electric->grid) {
            int k = wall->first_face + wall->list.own[n];
            bool filmed = screening > WHOLLY_SCREENED;
            FOR_PIECES (piece, electric->circuit, k)
                filmed &= piece->film >= 0 || piece->share == 0;
            hand_to_face(electric, k, screening,
                         is_insulated(wall) && !filmed
                             ? pull_on(electric, &geometry->faces[k], pulls, count)
                             : 0);
        }
    }
}
