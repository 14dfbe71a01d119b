/* Lists the lattice's ghosts, and the links that walls cut. */
#include "geometry/geometry.h"

int lpi_surface_at(const Geometry *geometry, int i, int j) {
    const bool beyond[SIDES] = {i < 0, i >= geometry->grid->n[0], j < 0, j >= geometry->grid->n[1]};
    for (int side = 0; side < SIDES; side++)
        if (beyond[side] && is_wall(geometry, side))
            return side;
    Index cell = cell_or_image(geometry->grid, i, j);
    return is_solid(geometry, cell) ? (int)geometry->solid[cell] : -1;
}

static bool is_ghost_of_solid(const Geometry *geometry, int i, int j) {
    int column = image_of(geometry->grid, 0, i), row = image_of(geometry->grid, 1, j);
    return is_solid(geometry, cell_at(geometry->grid, column, row)) &&
           lpi_borders_fluid(geometry, column, row);
}

/* The links of a solid's ghosts are all cut, so that the phase they are given moves nothing, and
 * the cells deeper in stay at rest. So is a diagonal that slips between two solid cells. */
bool lpi_is_cut(const Geometry *geometry, int i, int j, const int c[2]) {
    int from = lpi_surface_at(geometry, i, j), to = lpi_surface_at(geometry, i + c[0], j + c[1]);
    if (from < 0 && to < 0)
        return lpi_surface_at(geometry, i + c[0], j) >= 0 &&
               lpi_surface_at(geometry, i, j + c[1]) >= 0;
    return (from >= 0 && from < SIDES) != (to >= 0 && to < SIDES) ||
           is_ghost_of_solid(geometry, i, j) || is_ghost_of_solid(geometry, i + c[0], j + c[1]);
}

/* Returns their number; with no list, only counts. */
static int list_cut_links(const Geometry *geometry, CutLink *list, int *first) {
    int count = 0;
    for (int j = 0; j <= geometry->grid->n[1]; j++) {
        for (int k = 0; k <= geometry->grid->n[0]; k++) {
            for (int d = 0; d < LINKS; d++) {
                const int *c = lattice_step[d];
                if (!lpi_is_cut(geometry, k - (c[0] > 0), j - c[1], c))
                    continue;
                if (list)
                    list[count] = (CutLink){d, k};
                count++;
            }
        }
        first[j + 1] = count;
    }
    return count;
}

static int wetting_face(const Geometry *geometry, int side, int k) {
    if (!is_wall(geometry, side) && !is_open_side(geometry, side))
        return -1;
    return side_face(geometry, side, image_of(geometry->grid, 1 - normal_axis(side), k));
}

static int list_ghosts(const Geometry *geometry, Ghost *list) {
    const Grid *grid = geometry->grid;
    int count = 0;
    for (int j = 0; j < grid->n[1]; j++) {
        for (int k = 0; k < 4; k++) {
            int side = k % 2, i = side == LP_LEFT ? -1 - k / 2 : grid->n[0] + k / 2;
            list[count++] = (Ghost){cell_at(grid, i, j), cell_at(grid, image_of(grid, 0, i), j),
                                    wetting_face(geometry, side, j)};
        }
        /* After those, which the corners are taken from. */
        for (int side = LP_BOTTOM; side <= LP_TOP; side++) {
            int row = side == LP_BOTTOM ? -1 : grid->n[1];
            if (image_of(grid, 1, row) != j)
                continue;
            for (int i = -2; i < grid->n[0] + 2; i++)
                list[count++] = (Ghost){cell_at(grid, i, row), cell_at(grid, i, j),
                                        wetting_face(geometry, side, i)};
        }
    }
    return count;
}

lp_status lpi_cut_lattice(Geometry *geometry, Pool *pool, lp_error *error) {
    size_t nx = (size_t)geometry->grid->n[0], ny = (size_t)geometry->grid->n[1];
    geometry->ghosts = lpi_allocate(pool, 2 * (nx + 2 * ny + 4), sizeof(Ghost));

    geometry->first_cut_link = lpi_allocate(pool, ny + 2, sizeof(int));
    TRY(lpi_pool_status(pool, error));
    geometry->ghost_count = list_ghosts(geometry, geometry->ghosts);

    int count = list_cut_links(geometry, NULL, geometry->first_cut_link);
    geometry->cut_links = NEW(pool, count, CutLink);
    TRY(lpi_pool_status(pool, error));
    list_cut_links(geometry, geometry->cut_links, geometry->first_cut_link);
    return LP_OK;
}
