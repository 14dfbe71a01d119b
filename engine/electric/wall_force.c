/* What the field does to a contact line.
 *
 * A coating's stored energy adds to the cosine (see coating.c). On a dielectric solid, so does the
 * pull along it on a conductor's edge, within a few cells of it. Left as a force on the fluid
 * there, no-slip would take most of it, and the rest would blow a steady wind; so in that layer the
 * wall takes the force instead. As the grid is refined the layer's share of the pull shrinks, and
 * the angle at the wall returns to Young's. */
#include "electric/electric.h"

enum { LAYER = 3, LINE_RADIUS = 16 };
#define IN_INTERFACE 1e-3

/* A cell of that layer, with its nearest face. */
typedef struct Foot {
    Index cell;
    int face;
} Foot;

/* A force along the wall, positive from the drop to the ambient. */
typedef struct Pull {
    double force, x, y, outward[2];
} Pull;

typedef struct Footing {
    Foot *feet;
    Pull *pulls;
    int count;
} Footing;

static bool is_dielectric(const Surface *surface) {
    return surface->relative_permittivity > 0 && !surface->law.has_potential;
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
        for (int k = 0; (is_dielectric(wall) || wall->law.coating.thickness > 0) && k < wall->count;
             k++)
            claim_cells(sim, wall, k, owner, gap);

    size_t count = 0;
    for (int j = 0; j < grid->ny; j++)
        for (int i = 0; i < grid->nx; i++)
            count += owner[cell_at(grid, i, j)] != 0;
    Footing *footing = sim->electric->footing = lpi_allocate(&sim->pool, 1, sizeof(Footing));
    Foot *feet = lpi_allocate(&sim->pool, count, sizeof(Foot));
    Pull *pulls = lpi_allocate(&sim->pool, count, sizeof(Pull));
    TRY(lpi_pool_status(&sim->pool, error));
    *footing = (Footing){feet, pulls, 0};
    for (int j = 0; j < grid->ny; j++)
        for (Index c = cell_at(grid, 0, j); c < cell_at(grid, grid->nx, j); c++)
            if (owner[c] != 0)
                feet[footing->count++] = (Foot){c, (int)owner[c] - 1};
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

static void pull_contact_lines(lp_simulation *sim) {
    const Grid *grid = &sim->grid;
    const Footing *footing = sim->electric->footing;
    Pull *end = footing->pulls;
    for (const Foot *foot = footing->feet; foot < footing->feet + footing->count; foot++) {
        double *fx = sim->coulomb_force[0] + foot->cell, *fy = sim->coulomb_force[1] + foot->cell,
               t[2];
        if (foot->face >= side_face_count(sim) && sim->electric->taps[foot->face].film < 0 &&
            find_outward(sim, foot->cell, sim->walls.faces[foot->face].normal, t) &&
            (*fx != 0 || *fy != 0))
            *end++ = (Pull){*fx * t[0] + *fy * t[1],
                            column_of(grid, foot->cell),
                            row_of(grid, foot->cell),
                            {t[0], t[1]}};
        *fx = *fy = 0;
    }
    for (const Surface *wall = sim->walls.surfaces;
         wall < sim->walls.surfaces + sim->walls.surface_count; wall++) {
        for (int k = 0; is_dielectric(wall) && k < wall->count; k++) {
            Face *face = &sim->walls.faces[wall->first_face + k];
            double t[2], x = column_of(grid, face->source[0]), y = row_of(grid, face->source[0]);
            if (!find_outward(sim, face->source[0], face->normal, t))
                continue;
            for (const Pull *pull = footing->pulls; pull < end; pull++)
                if (square(pull->x - x) + square(pull->y - y) < LINE_RADIUS * LINE_RADIUS &&
                    pull->outward[0] * t[0] + pull->outward[1] * t[1] > 0)
                    face->solved_gain += pull->force / sim->interface.tension;
        }
    }
}

/* The energy per area and the squared voltage that a film holds under each fluid. */
static void read_film(const lp_simulation *sim, int index, double energy[FLUIDS],
                      double squared[FLUIDS]) {
    const Film *film = &sim->electric->films[index];
    int conductor = lpi_has_conductor(sim) ? better_conductor(sim) : -1;
    /* The wetting condition reaches into the conductor's tail, which does not conduct. */
    Index edge = conductor < 0 ? -1 : lpi_conductor_beside(sim, film->at.cell, ELECTRIC_CLIP);
    for (const Charges *part = sim->electric->solved; part; part = part->quadrature) {
        for (int fluid = 0; fluid < FLUIDS; fluid++) {
            bool borrowed = edge >= 0 && fluid == conductor;
            double voltage = borrowed ? part->applied[film->at.point] - part->potential[edge]
                                      : part->films[index].voltage[fluid];
            squared[fluid] += square(voltage);
            energy[fluid] += borrowed ? 0.5 * capacitance_of(sim, film) * square(voltage)
                                      : part->films[index].energy[fluid];
        }
    }
    /* Beside a conductor, the insulator's half cell is part of the layer whose force is dropped. */
    if (conductor >= 0)
        energy[!conductor] = 0;
}

void lpi_hand_field_to_walls(lp_simulation *sim) {
    const Electric *electric = sim->electric;
    for (int k = 0; k < sim->walls.face_count; k++) {
        Tap tap = electric->taps[k];
        double energy[FLUIDS] = {0, 0}, squared[FLUIDS] = {0, 0};
        if (tap.film >= 0)
            read_film(sim, tap.film, energy, squared);
        sim->walls.faces[k].solved_gain =
            has_drop(sim) ? (energy[DROP] - energy[AMBIENT]) / sim->interface.tension : 0;
        double bare = tap.point >= 0 ? electric->solved->applied[tap.point] : 0;
        sim->walls.voltage[k] =
            tap.film >= 0 ? sqrt(greater(squared[DROP], squared[AMBIENT])) : bare;
    }
    if (lpi_has_conductor(sim) && electric->footing->count > 0)
        pull_contact_lines(sim);
}
