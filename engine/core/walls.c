/* Finds the surfaces' faces. A solid is a staircase of cells, but its faces have the shape's own
 * position and normal. */
#include "core/simulation.h"

#include <stdio.h>

enum { STENCIL = 2 }; /* how far a ghost looks for fluid */

bool lpi_borders_fluid(const lp_simulation *sim, int i, int j) {
    for (int k = 0; k < 9; k++)
        if (!is_solid(&sim->walls, cell_or_image(&sim->grid, i + k % 3 - 1, j + k / 3 - 1)))
            return true;
    return false;
}

static lp_status add_solid(lp_simulation *sim, const lp_solid *solid, int number, double *distance,
                           lp_error *error) {
    const Grid *grid = &sim->grid;
    Walls *walls = &sim->walls;
    char key[112];
    snprintf(key, sizeof key, "%s.shape", walls->surfaces[number].key);
    TRY(lpi_sample_cells(sim, &solid->shape, key, distance, error));
    int covered = 0;
    for (int j = 0; j < grid->ny; j++) {
        for (Index c = cell_at(grid, 0, j); c < cell_at(grid, grid->nx, j); c++) {
            double cells = distance[c] / sim->units.length;
            /* Where solids overlap an electrode wins, so that one can be buried in a dielectric. */
            bool wins = walls->solid[c] == 0 || solid->surface.has_potential ||
                        (cells < walls->distance[c] &&
                         !walls->surfaces[(int)walls->solid[c]].law.has_potential);
            if (cells <= 0 && wins)
                walls->solid[c] = number;
            covered += cells <= 0;
            walls->distance[c] = number == SIDES ? cells : lesser(walls->distance[c], cells);
        }
    }
    if (covered == 0)
        return lpi_fail(error, LP_INVALID, key,
                        "covers no cell: it lies outside the domain, or is thinner than a cell");
    return LP_OK;
}

static lp_status sample_solids(lp_simulation *sim, const lp_definition *d, lp_error *error) {
    Walls *walls = &sim->walls;
    walls->solid = lpi_new_cells(&sim->pool, &sim->grid);
    walls->distance = lpi_new_cells(&sim->pool, &sim->grid);
    TRY(lpi_pool_status(&sim->pool, error));
    /* The phase is not sampled yet, so its spare array is free. */
    for (int k = 0; k < d->solid_count; k++)
        TRY(add_solid(sim, &d->solids[k], SIDES + k, sim->next_midstep_phase, error));
    lpi_copy_cells(&sim->grid, sim->next_midstep_phase, sim->phase);
    lpi_fill_ghosts(&sim->grid, walls->solid);
    lpi_fill_ghosts(&sim->grid, walls->distance);
    /* A solid that meets a wall goes on into it at its own slope. */
    for (int side = 0; side < SIDES; side++) {
        Index out = outward_step(&sim->grid, side);
        for (int k = 0; is_wall(sim, side) && k < side_length(&sim->grid, side); k++) {
            double *distance = walls->distance + side_cell(&sim->grid, side, k);
            distance[out] = 2 * distance[0] - distance[-out];
        }
    }
    for (int j = 0; j < sim->grid.ny; j++)
        for (int i = 0; i < sim->grid.nx; i++)
            if (!is_solid(walls, cell_at(&sim->grid, i, j)))
                return LP_OK;
    return lpi_fail(error, LP_INVALID, "solids", "leave no room for the fluid");
}

/* Of the pairs of fluid cells with the normal between them, takes the nearest. Where there is none,
 * as in a crevice, it takes the neighbour most nearly on the normal. */
static void find_sources(const lp_simulation *sim, int i, int j, Face *face) {
    enum { WIDTH = 2 * STENCIL + 1 };
    const double *n = face->normal;
    double best = INFINITY;
    for (int a = 0; a < WIDTH * WIDTH; a++) {
        int ax = a % WIDTH - STENCIL, ay = a / WIDTH - STENCIL;
        Index first = cell_or_image(&sim->grid, i + ax, j + ay);
        if (is_solid(&sim->walls, first))
            continue;
        double ahead = ax * n[0] + ay * n[1], cost = 100 + hypot(ax, ay) - ahead / hypot(ax, ay);
        if (cost < best) {
            best = cost;
            *face = (Face){face->ghost,  {first, first}, 0,           greater(ahead, 0.25),
                           {n[0], n[1]}, .held = NAN,    .noted = NAN};
        }
        for (int b = 0; b < a; b++) {
            int bx = b % WIDTH - STENCIL, by = b / WIDTH - STENCIL;
            double cross = ax * by - ay * bx;
            Index second = cell_or_image(&sim->grid, i + bx, j + by);
            if (cross == 0 || is_solid(&sim->walls, second))
                continue;
            /* n = alpha a + beta b */
            double alpha = (n[0] * by - n[1] * bx) / cross, beta = (ax * n[1] - ay * n[0]) / cross;
            cost = (alpha * (ax * ax + ay * ay) + beta * (bx * bx + by * by)) / (alpha + beta);
            if (alpha < 0 || beta < 0 || ahead <= 0 || bx * n[0] + by * n[1] <= 0 || !(cost < best))
                continue;
            best = cost;
            face->source[0] = first;
            face->source[1] = second;
            face->share = beta / (alpha + beta);
            face->reach = 1 / (alpha + beta);
        }
    }
}

static Face face_of_solid(const lp_simulation *sim, int i, int j) {
    Face face = {.ghost = cell_at(&sim->grid, i, j)};
    const double *d = sim->walls.distance + face.ghost;
    double dx = d[1] - d[-1], dy = d[sim->grid.stride] - d[-sim->grid.stride];
    double size = hypot(dx, dy);
    face.normal[0] = size > 0 ? dx / size : 0;
    face.normal[1] = size > 0 ? dy / size : 1;
    find_sources(sim, i, j, &face);
    face.height = clamp(d[0] + 0.5 * face.reach, -1, 1);
    return face;
}

/* Returns their number; with no list, only counts. */
static int list_faces(const lp_simulation *sim, int number, Face *list) {
    const Grid *grid = &sim->grid;
    int count = 0;
    for (; number < SIDES && count < side_length(grid, number); count++) {
        Index cell = side_cell(grid, number, count);
        if (!list)
            continue;
        list[count] = (Face){
            cell + outward_step(grid, number), {cell, cell}, .reach = 1, .held = NAN, .noted = NAN};
        list[count].normal[normal_axis(number)] = number % 2 ? -1 : 1;
    }
    for (int j = 0; number >= SIDES && j < grid->ny; j++) {
        for (int i = 0; i < grid->nx; i++) {
            if (sim->walls.solid[cell_at(grid, i, j)] != number || !lpi_borders_fluid(sim, i, j))
                continue;
            if (list)
                list[count] = face_of_solid(sim, i, j);
            count++;
        }
    }
    return count;
}

/* In cells, from the bottom left corner. */
static double face_position(const lp_simulation *sim, int index, int axis) {
    const Face *face = &sim->walls.faces[index];
    bool on_side = index < side_face_count(sim);
    Index cell = on_side ? face->source[0] : face->ghost;
    double height = on_side ? 0.5 : sim->walls.distance[cell];
    return (axis ? row_of : column_of)(&sim->grid, cell) + 0.5 - height * face->normal[axis];
}

void lpi_place_on_face(const lp_simulation *sim, int index, Signal *signal, int k) {
    signal->x[k] = coordinate(sim, 0, face_position(sim, index, 0));
    signal->y[k] = coordinate(sim, 1, face_position(sim, index, 1));
}

/* A slope has more faces than its length. */
double lpi_face_area(const lp_simulation *sim, int index) {
    const double *normal = sim->walls.faces[index].normal;
    return metric(&sim->grid, face_position(sim, index, 0)) / (fabs(normal[0]) + fabs(normal[1]));
}

lp_status lpi_create_walls(lp_simulation *sim, const lp_definition *d, lp_error *error) {
    Walls *walls = &sim->walls;
    walls->surface_count = SIDES + d->solid_count;
    walls->surfaces = lpi_allocate(&sim->pool, (size_t)walls->surface_count, sizeof(Surface));
    TRY(lpi_pool_status(&sim->pool, error));
    for (int k = 0; k < walls->surface_count; k++) {
        Surface *surface = &walls->surfaces[k];
        const char *name = k < SIDES ? lpi_side_names[k] : d->solids[k - SIDES].name;
        snprintf(surface->name, sizeof surface->name, "%s", name);
        snprintf(surface->key, sizeof surface->key, "%s.%s", k < SIDES ? "boundaries" : "solids",
                 name);
        surface->law = k < SIDES ? sim->definition.boundaries[k] : d->solids[k - SIDES].surface;
        if (surface->law.slip_length == 0)
            surface->law.slip_length = lpi_default_slip_length(d);
        double slip = surface->law.slip_length / sim->units.length;
        if (surface->law.type == LP_WALL && slip > 0 && slip < LINE_SLIP)
            surface->unresolved_scales = log1p(LINE_SLIP_SHARE * (LINE_SLIP / slip - 1));
        surface->relative_permittivity = k < SIDES ? 0 : d->solids[k - SIDES].relative_permittivity;
    }
    if (d->solid_count > 0)
        TRY(sample_solids(sim, d, error));
    for (int k = 0; k < walls->surface_count; k++) {
        walls->surfaces[k].first_face = walls->face_count;
        walls->face_count += walls->surfaces[k].count = list_faces(sim, k, NULL);
    }
    walls->faces = lpi_allocate(&sim->pool, (size_t)walls->face_count, sizeof(Face));
    walls->voltage = lpi_allocate(&sim->pool, (size_t)walls->face_count, sizeof(double));
    walls->speed = lpi_allocate(&sim->pool, (size_t)walls->face_count, sizeof(double));
    TRY(lpi_pool_status(&sim->pool, error));
    for (int k = 0; k < walls->surface_count; k++)
        list_faces(sim, k, walls->faces + walls->surfaces[k].first_face);
    return lpi_create_wetting_laws(sim, error);
}

static bool wets(const lp_simulation *sim, int number) {
    const Surface *surface = &sim->walls.surfaces[number];
    for (int k = 0; surface->law.type == LP_WALL && k < surface->count; k++)
        if (sim->phase[sim->walls.faces[surface->first_face + k].source[0]] > 0.5)
            return true;
    return false;
}

int lpi_find_base(const lp_simulation *sim, bool at_start) {
    if (wets(sim, LP_BOTTOM))
        return LP_BOTTOM;
    for (int k = SIDES; k < sim->walls.surface_count; k++)
        if (wets(sim, k))
            return ON_SOLIDS;
    for (int side = LP_TOP; at_start && side >= LP_LEFT; side--)
        if (wets(sim, side))
            return side;
    if (at_start)
        return -1;
    for (int i = 0; i < sim->grid.nx; i++)
        if (!is_solid(&sim->walls, i))
            return LP_BOTTOM;
    return ON_SOLIDS;
}
