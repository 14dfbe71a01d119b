/* Lists the lattice's ghosts, and the links that walls cut. */
#include "geometry/geometry.h"

int lpi_surface_at(const Geometry *geometry, const int at[3]) {
    FOR_AXES (axis, geometry->grid) {
        int side = 2 * axis + (at[axis] >= 0);
        if ((at[axis] < 0 || at[axis] >= geometry->grid->n[axis]) && is_wall(geometry, side))
            return side;
    }
    if (!geometry->solid)
        return -1;
    Index cell = cell_or_image(geometry->grid, at);
    return is_solid(geometry, cell) ? (int)geometry->solid[cell] : -1;
}

bool lpi_is_clear(const Geometry *geometry, const int at[3]) {
    const Grid *grid = geometry->grid;
    FOR_AXES (axis, grid)
        if (at[axis] < 1 || at[axis] >= grid->n[axis] - 1)
            return false;
    const Box around = offsets_box(grid, -1, geometry->solid ? 1 : -1);
    FOR_BOX (offset, around)
        if (is_solid(geometry, cell_in(grid, at) + offset_by(grid, offset)))
            return false;
    return true;
}

static bool is_ghost_of_solid(const Geometry *geometry, const int at[3]) {
    return geometry->solid && geometry->is_ghost[cell_or_image(geometry->grid, at)];
}

/* The links of a solid's ghosts are all cut, so that the phase they are given moves nothing, and
 * the cells deeper in stay at rest. So is a diagonal that slips between two solid cells. */
bool lpi_is_cut(const Geometry *geometry, const int at[3], const int c[3]) {
    const int end[3] = {at[0] + c[0], at[1] + c[1], at[2] + c[2]};
    int from = lpi_surface_at(geometry, at), to = lpi_surface_at(geometry, end);
    if (from >= 0 || to >= 0)
        return is_side(geometry, from) != is_side(geometry, to) ||
               is_ghost_of_solid(geometry, at) || is_ghost_of_solid(geometry, end);
    FOR_AXES (axis, geometry->grid) {
        int beside[3] = {at[0], at[1], at[2]};
        beside[axis] += c[axis];
        if (c[axis] && lpi_surface_at(geometry, beside) < 0)
            return false;
    }
    return true;
}

static void add_cut_link(Geometry *geometry, Pool *pool, int *count, const int at[3], int link) {
    const int lane = at[0] & (ROW_MARGIN - 1);
    const Index first = cell_in(geometry->grid, at) - lane;
    for (int k = *count - 1; k >= 0 && geometry->cut_links[k].first == first; k--) {
        if (geometry->cut_links[k].link == link) {
            geometry->cut_links[k].cells |= 1U << lane;
            return;
        }
    }
    APPEND(pool, geometry->cut_links, *count, (CutLinks){first, link, 1U << lane});
}

/* As far as the sweep goes. */
static void list_cut_links(Geometry *geometry, Pool *pool) {
    const Grid *grid = geometry->grid;
    int count = 0;
    FOR_REACHED (at, grid, whole_box(grid, 1, 1), 1, 1)
        for (int link = lpi_is_clear(geometry, at) ? MOST_LINKS : 0;
             link < LINKS_IN(grid->dimensions); link++)
            if (lpi_is_cut(geometry, at, link_step[link + MOST_LINKS]))
                add_cut_link(geometry, pool, &count, at, link);
    lpi_index_layers(grid, pool, MEMBERS(geometry->cut_links, first), count,
                     &geometry->first_cut_link);
}

/* One axis after another, each with the ghosts of those before, which fills edges and corners. y
 * comes last, so that x and z are treated alike. */
static void list_ghosts(Geometry *geometry, Pool *pool) {
    static const int order[3] = {0, 2, 1};
    const Grid *grid = geometry->grid;
    Box filled = whole_box(grid, 0, 0);
    for (int k = 0; k < 3; k++) {
        int axis = order[k], depth = axis == 0 ? 2 : axis < grid->dimensions;
        for (int n = 0; n < 2 * depth; n++) {
            int side = 2 * axis + n % 2, beyond = side % 2 ? grid->n[axis] + n / 2 : -1 - n / 2;
            bool wets = is_wall(geometry, side) || is_open_side(geometry, side);
            Index image = image_offset(grid, axis, beyond) -
                          stored_place(grid, axis, beyond) * grid->stride[axis];
            FOR_REACHED (at, grid, section_of(filled, axis, beyond), 2, 0)
                APPEND(
                    pool, geometry->ghosts, geometry->ghost_count,
                    (Ghost){cell_in(grid, at), cell_in(grid, at) + image,
                            wets ? side_face(geometry, side, number_on_side(grid, side, at)) : -1});
        }
        filled.low[axis] -= depth;
        filled.high[axis] += depth;
        geometry->first_ghost[k + 1] = geometry->ghost_count;
    }
}

void lpi_follow_cover(Geometry *geometry, Pool *pool) {
    geometry->ghost_count = 0;
    list_ghosts(geometry, pool);
    list_cut_links(geometry, pool);
    FOR_SURFACES (s, geometry) {
        s->in_use_count = 0;
        FOR_OWN (k, s->list)
            if (is_in_use(geometry->grid, s->list.items[k].cell))
                APPEND(pool, s->in_use, s->in_use_count, k);
    }
}
