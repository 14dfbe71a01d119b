/* What the field does to a contact line.
 *
 * Where the front meets a coating or a dielectric solid, the field is singular, and no grid
 * resolves the traction. Its sum along the wall is exact all the same (see stress.c), so within a
 * few cells of such a wall that sum is added to gamma cos(theta) instead. As the grid is refined
 * the layer's share of the pull shrinks, and the angle at the wall returns to Young's.
 *
 * For a conductor on a coating, the sum is the film's energy (see coating.c). That is known face by
 * face, and so serves better, as far as the fluid screens the field. */
#include "electric/electric.h"

/* In cells. The traction is left out of the inner layer, and the sum runs over the whole, so that
 * it also makes up for the traction's error next to that. Each fades over its last two cells. */
enum { INNER_LAYER = 4, LAYER = 8, FADING = 2, LINE_RADIUS = 16 };
#define IN_INTERFACE 1e-3

/* A cell of that layer, with its nearest face. */
typedef struct Foot {
    Index cell;
    int face;
    double gap;
} Foot;

/* A force along the wall, positive from the drop to the ambient. */
typedef struct Pull {
    double force, x, y, outward[2];
    const double *wall_normal;
} Pull;

typedef struct Footing {
    Foot *feet;
    Pull *pulls;
    int count;
} Footing;

static bool is_insulated(const Surface *surface) {
    return surface->law.coating.thickness > 0 ||
           (surface->relative_permittivity > 0 && !surface->law.has_potential);
}

/* Marks the cells for which this face is the nearest so far. */
static void claim_cells(const lp_simulation *sim, const Surface *surface, int k, double *owner,
                        double *gap) {
    const Grid *grid = &sim->grid;
    double x = (surface->angle.x[k] - sim->definition.origin[0]) / sim->units.length;
    double y = (surface->angle.y[k] - sim->definition.origin[1]) / sim->units.length;
    for (int j = (int)greater(y - LAYER, 0); j < lesser(y + LAYER, grid->ny); j++) {
        for (int i = (int)greater(x - LAYER, 0); i < lesser(x + LAYER, grid->nx); i++) {
            Index c = cell_at(grid, i, j);
            double distance = hypot(i + 0.5 - x, j + 0.5 - y);
            if (distance < LAYER && !is_solid(&sim->walls, c) &&
                (owner[c] == 0 || distance < gap[c])) {
                owner[c] = surface->first_face + k + 1;
                gap[c] = distance;
            }
        }
    }
}

lp_status lpi_create_footing(lp_simulation *sim, lp_error *error) {
    const Grid *grid = &sim->grid;
    /* The solver's arrays are free until the first solve. */
    double *owner = sim->electric->solver.response, *gap = sim->electric->solver.source;
    lpi_copy_cells(grid, owner, sim->electric->solver.levels[0].anchor);
    for (const Surface *wall = sim->walls.surfaces;
         wall < sim->walls.surfaces + sim->walls.surface_count; wall++)
        for (int k = 0; is_insulated(wall) && k < wall->count; k++)
            claim_cells(sim, wall, k, owner, gap);

    size_t count = 0;
    for (int j = 0; j < grid->ny; j++)
        for (int i = 0; i < grid->nx; i++)
            count += owner[cell_at(grid, i, j)] != 0;
    Footing *footing = sim->electric->footing = lpi_allocate(&sim->pool, 1, sizeof(Footing));
    Foot *feet = lpi_allocate(&sim->pool, count, sizeof(Foot));
    Pull *pulls = lpi_allocate(&sim->pool, count + (size_t)sim->walls.face_count, sizeof(Pull));
    TRY(lpi_pool_status(&sim->pool, error));
    *footing = (Footing){feet, pulls, 0};
    for (int j = 0; j < grid->ny; j++)
        for (Index c = cell_at(grid, 0, j); c < cell_at(grid, grid->nx, j); c++)
            if (owner[c] != 0)
                feet[footing->count++] = (Foot){c, (int)owner[c] - 1, gap[c]};
    return LP_OK;
}

/* The direction along the wall from the drop to the ambient. False away from the interface. */
static bool find_outward(const lp_simulation *sim, Index cell, const double normal[2],
                         double outward[2]) {
    const double *phi = sim->midstep_phase + cell;
    Index up = sim->grid.stride;
    double rise = (phi[1] - phi[-1]) * normal[1] - (phi[up] - phi[-up]) * normal[0];
    outward[0] = rise > 0 ? -normal[1] : normal[1];
    outward[1] = rise > 0 ? normal[0] : -normal[0];
    return phi[0] * (1 - phi[0]) > IN_INTERFACE;
}

static double within(const Foot *foot, double layer) {
    return clamp((layer - foot->gap) / FADING, 0, 1);
}

void lpi_mark_wall_layer(const lp_simulation *sim) {
    const Footing *footing = sim->electric->footing;
    for (const Foot *foot = footing->feet; foot < footing->feet + footing->count; foot++)
        if (band_cell(&sim->electric->front, foot->cell))
            band_cell(&sim->electric->front, foot->cell)->to_wall = within(foot, INNER_LAYER);
}

/* Adds a cell's force to the list. Its weight fades gently across the band, or the steps of a
 * sloping solid would show in the sum. */
static Pull *add_pull(const lp_simulation *sim, Pull *pull, Index cell, Index in_fluid,
                      const Face *face, const double force[2], double weight) {
    if (!find_outward(sim, in_fluid, face->normal, pull->outward))
        return pull;
    double depth = fabs(log_odds(sim->midstep_phase[cell]) / log_odds(BAND_EDGE));
    pull->force = weight * hermite(clamp(2 - 2 * depth, 0, 1)) *
                  (force[0] * pull->outward[0] + force[1] * pull->outward[1]);
    pull->x = column_of(&sim->grid, cell);
    pull->y = row_of(&sim->grid, cell);
    pull->wall_normal = face->normal;
    return pull + 1;
}

/* Lists the force that the tractions leave out, and returns the end of that list. Away from the
 * front, the force on the charge that a conductor holds against the wall is the wall's to bear. */
static const Pull *take_pulls(const lp_simulation *sim, double screening) {
    const Footing *footing = sim->electric->footing;
    double *const *force = sim->coulomb_force;
    Pull *end = footing->pulls;
    for (const Foot *foot = footing->feet; foot < footing->feet + footing->count; foot++) {
        const BandCell *b = band_cell(&sim->electric->front, foot->cell);
        double rest[2];
        for (int axis = 0; axis < 2; axis++) {
            if (b)
                rest[axis] = force[axis][b->cell] -
                             b->area / sim->cell_metric[b->at[0]] * traction_along(b, axis);
            force[axis][foot->cell] *= 1 - within(foot, INNER_LAYER) * (b ? 1 : screening);
        }
        if (b)
            end = add_pull(sim, end, b->cell, b->cell, &sim->walls.faces[foot->face], rest,
                           within(foot, LAYER));
    }
    for (int k = side_face_count(sim); k < sim->walls.face_count; k++) {
        const Face *face = &sim->walls.faces[k];
        const double own[2] = {force[0][face->ghost], force[1][face->ghost]};
        if (own[0] != 0 || own[1] != 0)
            end = add_pull(sim, end, face->ghost, face->source[0], face, own, 1);
        force[0][face->ghost] = force[1][face->ghost] = 0;
    }
    return end;
}

static double pull_on(const lp_simulation *sim, const Face *face, const Pull *end) {
    double t[2], sum = 0;
    if (!find_outward(sim, face->source[0], face->normal, t))
        return 0;
    double x = column_of(&sim->grid, face->source[0]), y = row_of(&sim->grid, face->source[0]);
    for (const Pull *pull = sim->electric->footing->pulls; pull < end; pull++)
        if (square(pull->x - x) + square(pull->y - y) < LINE_RADIUS * LINE_RADIUS &&
            pull->outward[0] * t[0] + pull->outward[1] * t[1] > 0 &&
            pull->wall_normal[0] * face->normal[0] + pull->wall_normal[1] * face->normal[1] > 0)
            sum += pull->force;
    return sum;
}

/* The square of a film's voltage, under one fluid. */
static double squared_voltage(const Electric *electric, int film, int fluid) {
    double sum = 0;
    for (const Charges *part = electric->solved; part; part = part->quadrature)
        sum += square(part->films[film].voltage[fluid]);
    return sum;
}

void lpi_hand_field_to_walls(lp_simulation *sim) {
    const Electric *electric = sim->electric;
    const Walls *walls = &sim->walls;
    double screening = screening_contrast(sim);
    const Pull *end = take_pulls(sim, screening);
    for (const Surface *wall = walls->surfaces; wall < walls->surfaces + walls->surface_count;
         wall++) {
        for (int k = wall->first_face; k < wall->first_face + wall->count; k++) {
            Tap tap = electric->taps[k];
            double pull = is_insulated(wall) ? pull_on(sim, &walls->faces[k], end) : 0;
            walls->voltage[k] = tap.point >= 0 ? electric->solved->applied[tap.point] : 0;
            if (tap.film >= 0) {
                double drop = squared_voltage(electric, tap.film, DROP),
                       ambient = squared_voltage(electric, tap.film, AMBIENT);
                double stored =
                    0.5 * capacitance_of(sim, &electric->films[tap.film]) * (drop - ambient);
                pull += screening * (stored - pull);
                walls->voltage[k] = sqrt(greater(drop, ambient));
            }
            walls->faces[k].solved_gain = has_drop(sim) ? pull / sim->interface.tension : 0;
        }
    }
}
