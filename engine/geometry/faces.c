/* Finds the surfaces' faces. A solid is a staircase of cells, but its faces have the shape's own
 * position and normal. */
#include "geometry/geometry.h"

#include <stdio.h>

const char *const lpi_side_names[MOST_SIDES] = {"left", "right", "bottom", "top", "back", "front"};

static bool borders_fluid(const Geometry *geometry, Index cell) {
    const Box around = offsets_box(geometry->grid, -1, 1);
    FOR_BOX (offset, around)
        if (!is_solid(geometry, cell + cell_in(geometry->grid, offset)))
            return true;
    return false;
}

static lp_status add_solid(Geometry *geometry, const lp_solid *solid, int number, double *distance,
                           lp_error *error) {
    const Grid *grid = geometry->grid;
    char key[112];
    snprintf(key, sizeof key, "%s.shape", geometry->surfaces[number].key);
    TRY(lpi_sample_cells(grid, &solid->shape, key, distance, error));
    bool covered = false;
    FOR_HELD_CELLS (c, grid) {
        double cells = distance[c] / geometry->grid->spacing;
        /* Where solids overlap an electrode wins, so that one can be buried in a dielectric. */
        bool wins = geometry->solid[c] == 0 || geometry->surfaces[number].law.has_potential ||
                    (cells < geometry->distance[c] &&
                     !geometry->surfaces[(int)geometry->solid[c]].law.has_potential);
        if (cells <= 0 && wins)
            geometry->solid[c] = number;
        covered |= cells <= 0;
        geometry->distance[c] =
            number == grid->sides ? cells : lesser(geometry->distance[c], cells);
    }
    if (!lpi_any(grid->team, covered))
        return lpi_fail(error, LP_INVALID, key,
                        "covers no cell: it lies outside the domain, or is thinner than a cell");
    return LP_OK;
}

static lp_status sample_solids(Geometry *geometry, Pool *pool, const lp_definition *d,
                               lp_error *error) {
    geometry->solid = lpi_new_cells(pool, geometry->grid);
    geometry->distance = lpi_new_cells(pool, geometry->grid);
    geometry->is_ghost = lpi_new_marks(pool, geometry->grid, sizeof(bool));
    TRY(lpi_pool_status(pool, error));
    Pool sampling = {0};
    double *distance = lpi_new_cells(&sampling, geometry->grid);
    lp_status status = lpi_pool_status(&sampling, error);
    for (int k = 0; k < d->solid_count && status == LP_OK; k++)
        status = add_solid(geometry, &d->solids[k], geometry->grid->sides + k, distance, error);
    lpi_release(&sampling);
    TRY(status);
    lpi_fill_ghosts(geometry->grid, geometry->solid);
    lpi_fill_ghosts(geometry->grid, geometry->distance);
    FOR_HELD_CELLS (c, geometry->grid)
        geometry->is_ghost[c] = is_solid(geometry, c) && borders_fluid(geometry, c);
    /* A solid that meets a wall goes on into it at its own slope. */
    FOR_SIDES (side, geometry->grid) {
        Index out = outward_step(geometry->grid, side);
        for (int k = 0; is_wall(geometry, side) && k < side_size(geometry->grid, side); k++) {
            double *inner = geometry->distance + side_cell(geometry->grid, side, k);
            inner[out] = 2 * inner[0] - inner[-out];
        }
    }
    bool has_room = false;
    FOR_CELLS (c, geometry->grid)
        has_room |= !is_solid(geometry, c);
    return lpi_any(geometry->grid->team, has_room)
               ? LP_OK
               : lpi_fail(error, LP_INVALID, "solids", "leave no room for the fluid");
}

static Face face_of_solid(const Geometry *geometry, Index ghost) {
    Face face = {.ghost = ghost};
    const double *d = geometry->distance + ghost;
    FOR_AXES (axis, geometry->grid)
        face.normal[axis] = d[geometry->grid->stride[axis]] - d[-geometry->grid->stride[axis]];
    if (normalise3(face.normal) == 0)
        face.normal[1] = 1;
    lpi_find_sources(geometry, &face);
    face.height = clamp(d[0] + 0.5 * face.reach, -1, 1);
    return face;
}

/* Returns their number; with no list, only counts. */
static int list_faces(const Geometry *geometry, int number, Face *list) {
    const Grid *grid = geometry->grid;
    int count = 0;
    for (; is_side(geometry, number) && count < side_size(grid, number); count++) {
        Index cell = side_cell(grid, number, count);
        if (!list)
            continue;
        list[count] = (Face){cell + outward_step(grid, number), {cell, cell, cell}, .reach = 1};
        list[count].normal[normal_axis(number)] = number % 2 ? -1 : 1;
    }
    if (is_side(geometry, number))
        return count;
    FOR_HELD_CELLS (c, grid) {
        if (geometry->solid[c] != number || !geometry->is_ghost[c])
            continue;
        if (list)
            list[count] = face_of_solid(geometry, c);
        count++;
    }
    return count;
}

double lpi_face_position(const Geometry *geometry, int index, int axis) {
    const Face *face = &geometry->faces[index];
    bool on_side = index < side_face_count(geometry);
    Index cell = on_side ? face->source[0] : face->ghost;
    double height = on_side ? 0.5 : geometry->distance[cell];
    return position_of(geometry->grid, cell, axis) + 0.5 - height * face->normal[axis];
}

void lpi_place_on_face(const Geometry *geometry, int index, Signal *signal, int k) {
    FOR_AXES (axis, geometry->grid)
        signal->at[axis][k] =
            coordinate(geometry->grid, axis, lpi_face_position(geometry, index, axis));
}

void lpi_place_on_surface(const Geometry *geometry, const Surface *surface, Signal *signal) {
    for (int k = 0; k < surface->count; k++)
        lpi_place_on_face(geometry, surface->first_face + k, signal, k);
    signal->team = geometry->grid->team;
    signal->share = surface->share;
}

/* A slope has more faces than its length. */
double lpi_face_area(const Geometry *geometry, int index) {
    const double *normal = geometry->faces[index].normal;
    return metric(geometry->grid, lpi_face_position(geometry, index, 0)) /
           (fabs(normal[0]) + fabs(normal[1]) + fabs(normal[2]));
}

lp_status lpi_create_geometry(Geometry *geometry, Pool *pool, const Grid *grid,
                              const lp_definition *d, lp_error *error) {
    *geometry = (Geometry){.grid = grid, .surface_count = grid->sides + d->solid_count};
    geometry->surfaces = NEW(pool, geometry->surface_count, Surface);
    TRY(lpi_pool_status(pool, error));
    for (int k = 0; k < geometry->surface_count; k++) {
        Surface *surface = &geometry->surfaces[k];
        const char *name = k < grid->sides ? lpi_side_names[k] : d->solids[k - grid->sides].name;
        snprintf(surface->name, sizeof surface->name, "%s", name);
        snprintf(surface->key, sizeof surface->key, "%s.%s",
                 k < grid->sides ? "boundaries" : "solids", name);
        surface->law = k < grid->sides ? d->boundaries[k] : d->solids[k - grid->sides].surface;
        surface->law.has_potential |= k >= grid->sides && d->solids[k - grid->sides].floating;
        surface->relative_permittivity =
            k < grid->sides ? 0 : d->solids[k - grid->sides].relative_permittivity;
    }
    if (d->solid_count > 0)
        TRY(sample_solids(geometry, pool, d, error));
    for (int k = 0; k < geometry->surface_count; k++) {
        geometry->surfaces[k].first_face = geometry->face_count;
        geometry->face_count += geometry->surfaces[k].count = list_faces(geometry, k, NULL);
    }
    geometry->faces = NEW(pool, geometry->face_count, Face);
    TRY(lpi_pool_status(pool, error));
    for (int k = 0; k < geometry->surface_count; k++) {
        Face *faces = geometry->faces + geometry->surfaces[k].first_face;
        geometry->surfaces[k].share =
            lpi_share_of(grid, list_faces(geometry, k, faces), MEMBERS(faces, ghost));
    }
    TRY(lpi_place_openings(geometry, pool, d, error));
    return lpi_cut_lattice(geometry, pool, error);
}

static bool wets(const Geometry *geometry, const double *phase, int number) {
    const Surface *surface = &geometry->surfaces[number];
    bool wet = false;
    for (int k = surface->share.first;
         surface->law.type == LP_WALL && !wet && k < surface->share.end; k++)
        wet = phase[geometry->faces[surface->first_face + k].source[0]] > 0.5;
    return lpi_any(geometry->grid->team, wet);
}

int lpi_find_base(const Geometry *geometry, const double *phase, bool at_start) {
    if (wets(geometry, phase, LP_BOTTOM))
        return LP_BOTTOM;
    for (int k = geometry->grid->sides; k < geometry->surface_count; k++)
        if (wets(geometry, phase, k))
            return ON_SOLIDS;
    for (int side = geometry->grid->sides - 1; at_start && side >= LP_LEFT; side--)
        if (wets(geometry, phase, side))
            return side;
    if (at_start)
        return -1;
    for (int k = 0; k < geometry->opening_count; k++)
        if (wets(geometry, phase, geometry->openings[k].side))
            return geometry->openings[k].side;
    bool bare = false;
    for (int k = 0; k < side_size(geometry->grid, LP_BOTTOM); k++)
        bare |= !is_solid(geometry, side_cell(geometry->grid, LP_BOTTOM, k));
    return lpi_any(geometry->grid->team, bare) ? LP_BOTTOM : ON_SOLIDS;
}

void lpi_clear_solids(const Geometry *geometry, double *cells) {
    FOR_CELLS (c, geometry->grid)
        cells[c] = is_solid(geometry, c) ? 0 : cells[c];
}
