/* Finds the surfaces' faces. A solid is a staircase of cells, but its faces have the shape's own
 * position and normal. */
#include "geometry/geometry.h"

const char *const lpi_side_names[MOST_SIDES] = {"left", "right", "bottom", "top", "back", "front"};

const Field lpi_solid_fields[] = {
    {"", .member = offsetof(Geometry, solid)}, {"", .member = offsetof(Geometry, distance)}, {0}};

static bool borders_fluid(const Geometry *geometry, Index cell) {
    const Box around = offsets_box(geometry->grid, -1, 1);
    FOR_BOX (offset, around)
        if (!is_solid(geometry, cell + offset_by(geometry->grid, offset)))
            return true;
    return false;
}

static lp_status fill_solids(Geometry *geometry, const lp_definition *d, lp_error *error) {
    LOCAL_POOL(pool);
    const Grid *grid = geometry->grid;
    Shapes shapes = {grid, NEW(&pool, d->solid_count, Shape), d->solid_count, .error = error,
                     .pool = &pool};
    double *owner = lpi_new_cells(&pool, grid), *covers = NEW(&pool, shapes.count, double);
    TRY(lpi_pool_status(&pool, error));
    for (int k = 0; k < shapes.count; k++) {
        const Surface *surface = &geometry->surfaces[grid->sides + k];
        shapes.list[k] =
            lpi_shape(grid, &d->solids[k].shape, &d->solids[k].bounds, surface->key, "shape");
        /* So that an electrode can be buried in a dielectric. */
        shapes.list[k].prevails = surface->law.has_potential;
    }
    lpi_sample_shapes(&shapes, geometry->distance, owner);
    TRY(lpi_agree(grid, shapes.status, error));
    for (int k = 0; k < shapes.count; k++)
        covers[k] = shapes.list[k].covers;
    lpi_take_greatest(grid, covers, (size_t)shapes.count);
    for (int k = 0; k < shapes.count; k++)
        if (covers[k] == 0)
            return lpi_fail(
                error, LP_INVALID, shapes.list[k].key,
                "covers no cell: it lies outside the domain, or is thinner than a cell");
    TRY(lpi_heal_seams(&shapes, geometry->distance, 1));
    FOR_CELLS (c, grid)
        geometry->solid[c] = geometry->distance[c] <= 0 ? grid->sides + owner[c] : 0;
    lpi_exchange_images(grid, geometry->solid, grid->block.halo);
    lpi_exchange_images(grid, geometry->distance, grid->block.halo);
    return lpi_find_thin_parts(geometry, &shapes, owner);
}

static lp_status sample_solids(Geometry *geometry, Pool *pool, const lp_definition *d,
                               lp_error *error) {
    lpi_create_fields(pool, geometry->grid, lpi_solid_fields, geometry);
    geometry->is_ghost = lpi_new_array(pool, geometry->grid, sizeof(bool));
    TRY(lpi_pool_status(pool, error));
    TRY(fill_solids(geometry, d, error));
    FOR_CELLS_NEAR (c, geometry->grid, geometry->grid->block.halo - 1)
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
    return lpi_any(geometry->grid, has_room)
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

static Face face_of_side(const Grid *grid, int side, int k) {
    Index cell = side_cell(grid, side, k);
    Face face = {cell + outward_step(grid, side), {cell, cell, cell}, .reach = 1};
    face.normal[normal_axis(side)] = -outward_sign(side);
    return face;
}

/* A solid's ghosts cannot be told at the edge of the halo. */
static lp_status list_faces(Geometry *geometry, Pool *pool, lp_error *error) {
    const Grid *grid = geometry->grid;
    Surface *surfaces = geometry->surfaces;
    FOR_SIDES (side, grid)
        for (int k = 0; k < side_size(grid, side); k++)
            APPEND(pool, surfaces[side].list.items, surfaces[side].list.count,
                   (Item){.cell = side_cell(grid, side, k) + outward_step(grid, side)});
    FOR_CELLS_NEAR (c, grid, grid->block.halo) {
        CellList *list = geometry->solid && geometry->is_ghost[c]
                             ? &surfaces[(int)geometry->solid[c]].list
                             : NULL;
        if (list)
            APPEND(pool, list->items, list->count, (Item){.cell = c});
    }
    for (int n = 0; n < geometry->surface_count; n++) {
        lpi_number_items(&surfaces[n].list, pool, grid, grid->block.halo - !is_side(geometry, n));
        surfaces[n].first_face = geometry->face_count;
        geometry->face_count += surfaces[n].list.count;
    }
    geometry->faces = NEW(pool, geometry->face_count, Face);
    TRY(lpi_pool_status(pool, error));
    for (int n = 0; n < geometry->surface_count; n++)
        for (int k = 0; k < surfaces[n].list.count; k++)
            geometry->faces[surfaces[n].first_face + k] =
                is_side(geometry, n) ? face_of_side(grid, n, k)
                                     : face_of_solid(geometry, surfaces[n].list.items[k].cell);
    return LP_OK;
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
    for (int k = 0; k < surface->list.count; k++)
        lpi_place_on_face(geometry, surface->first_face + k, signal, k);
    signal->points = &surface->list;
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
        const char *name =
            k < grid->sides ? lpi_side_names[host_side(grid, k)] : d->solids[k - grid->sides].name;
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
    TRY(list_faces(geometry, pool, error));
    TRY(lpi_place_openings(geometry, pool, d, error));
    lpi_follow_cover(geometry, pool);
    return lpi_pool_status(pool, error);
}

bool lpi_wets(const Geometry *geometry, const double *phase, int number) {
    const Surface *surface = &geometry->surfaces[number];
    bool wet = false;
    lpi_need_halo(geometry->grid, phase, 2);
    FOR_FACES_IN_USE (k, surface)
        wet |= surface->law.type == LP_WALL &&
               phase[geometry->faces[surface->first_face + k].source[0]] > 0.5;
    return lpi_any(geometry->grid, wet);
}

int lpi_find_base(const Geometry *geometry, const double *phase, bool at_start) {
    if (lpi_wets(geometry, phase, LP_BOTTOM))
        return LP_BOTTOM;
    for (int k = geometry->grid->sides; k < geometry->surface_count; k++)
        if (lpi_wets(geometry, phase, k))
            return ON_SOLIDS;
    for (int side = geometry->grid->sides - 1; at_start && side >= LP_LEFT; side--)
        if (lpi_wets(geometry, phase, side))
            return side;
    if (at_start)
        return -1;
    for (int k = 0; k < geometry->opening_count; k++)
        if (lpi_wets(geometry, phase, geometry->openings[k].side))
            return geometry->openings[k].side;
    bool bare = false;
    for (int k = 0; k < side_size(geometry->grid, LP_BOTTOM); k++)
        bare |= !is_solid(geometry, side_cell(geometry->grid, LP_BOTTOM, k));
    return lpi_any(geometry->grid, bare) ? LP_BOTTOM : ON_SOLIDS;
}

void lpi_clear_solids(const Geometry *geometry, double *cells) {
    FOR_CELLS (c, geometry->grid)
        cells[c] = is_solid(geometry, c) ? 0 : cells[c];
    lpi_mark_written(geometry->grid, cells, 0);
}
