/* Turns the geometry into the lists of ghosts, cut links and slip links that the sweep applies. */
#include "sweep/slip.h"
#include "sweep/sweep.h"

int lpi_surface_at(const lp_simulation *sim, int i, int j) {
    const bool beyond[SIDES] = {i < 0, i >= sim->grid.nx, j < 0, j >= sim->grid.ny};
    for (int side = 0; side < SIDES; side++)
        if (beyond[side] && is_wall(sim, side))
            return side;
    Index cell = cell_or_image(&sim->grid, i, j);
    return is_solid(&sim->walls, cell) ? (int)sim->walls.solid[cell] : -1;
}

static bool is_ghost_of_solid(const lp_simulation *sim, int i, int j) {
    int column = image_of(&sim->grid, 0, i), row = image_of(&sim->grid, 1, j);
    return is_solid(&sim->walls, cell_at(&sim->grid, column, row)) &&
           lpi_borders_fluid(sim, column, row);
}

/* The links of a solid's ghosts are all cut, so that the phase they are given moves nothing, and
 * the cells deeper in stay at rest. So is a diagonal that slips between two solid cells. */
bool lpi_is_cut(const lp_simulation *sim, int i, int j, const int c[2]) {
    int from = lpi_surface_at(sim, i, j), to = lpi_surface_at(sim, i + c[0], j + c[1]);
    if (from < 0 && to < 0)
        return lpi_surface_at(sim, i + c[0], j) >= 0 && lpi_surface_at(sim, i, j + c[1]) >= 0;
    return (from >= 0 && from < SIDES) != (to >= 0 && to < SIDES) || is_ghost_of_solid(sim, i, j) ||
           is_ghost_of_solid(sim, i + c[0], j + c[1]);
}

/* Returns their number; with no list, only counts. */
static int list_cut_links(const lp_simulation *sim, CutLink *list, int *first) {
    int count = 0;
    for (int j = 0; j <= sim->grid.ny; j++) {
        for (int k = 0; k <= sim->grid.nx; k++) {
            for (int d = 0; d < LINKS; d++) {
                const int *c = lattice_step[d];
                if (!lpi_is_cut(sim, k - (c[0] > 0), j - c[1], c))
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

static int wetting_face(const lp_simulation *sim, int side, int k) {
    if (!is_wall(sim, side))
        return -1;
    return side_face(sim, side, image_of(&sim->grid, 1 - normal_axis(side), k));
}

static int list_ghosts(const lp_simulation *sim, Ghost *list) {
    const Grid *grid = &sim->grid;
    int count = 0;
    for (int j = 0; j < grid->ny; j++) {
        for (int k = 0; k < 4; k++) {
            int side = k % 2, i = side == LP_LEFT ? -1 - k / 2 : grid->nx + k / 2;
            list[count++] = (Ghost){cell_at(grid, i, j), cell_at(grid, image_of(grid, 0, i), j),
                                    wetting_face(sim, side, j)};
        }
        /* After those, which the corners are taken from. */
        for (int side = LP_BOTTOM; side <= LP_TOP; side++) {
            int row = side == LP_BOTTOM ? -1 : grid->ny;
            if (image_of(grid, 1, row) != j)
                continue;
            for (int i = -2; i < grid->nx + 2; i++)
                list[count++] =
                    (Ghost){cell_at(grid, i, row), cell_at(grid, i, j), wetting_face(sim, side, i)};
        }
    }
    return count;
}

lp_status lpi_build_outline(lp_simulation *sim, lp_error *error) {
    Outline *outline = &sim->outline;
    size_t nx = (size_t)sim->grid.nx, ny = (size_t)sim->grid.ny;
    outline->ghosts = lpi_allocate(&sim->pool, 2 * (nx + 2 * ny + 4), sizeof(Ghost));

    outline->first_cut_link = lpi_allocate(&sim->pool, ny + 2, sizeof(int));
    TRY(lpi_pool_status(&sim->pool, error));
    outline->ghost_count = list_ghosts(sim, outline->ghosts);

    int count = list_cut_links(sim, NULL, outline->first_cut_link);
    outline->cut_links = lpi_allocate(&sim->pool, (size_t)count, sizeof(CutLink));
    TRY(lpi_pool_status(&sim->pool, error));
    list_cut_links(sim, outline->cut_links, outline->first_cut_link);
    return lpi_create_slip_links(sim, error);
}
