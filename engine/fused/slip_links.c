/* Lays the slip links of slip.h along the walls. */
#include "fused/slip.h"

static int surface_around(const Geometry *geometry, int i, int j, int k) {
    return lpi_surface_at(geometry, column_around(i, k % AROUND), row_around(j, k % AROUND));
}

static bool is_open(const Geometry *geometry, int i, int j, int face) {
    return surface_around(geometry, i, j, face) < 0 && surface_around(geometry, i, j, face + 1) < 0;
}

/* The surface that the fluid can slip along at corner (i, j), or -1. */
static int slipping_surface(const Geometry *geometry, int i, int j) {
    int surface = -1;
    bool passable = false;
    for (int k = 0; k < AROUND; k++) {
        surface = (int)greater(surface, surface_around(geometry, i, j, k));
        passable |= is_open(geometry, i, j, k);
    }
    return passable ? surface : -1;
}

/* A cut link moves with the nearest of its cell's corners that have a slip link. This is the part
 * that corner k of cell (i, j) has in the link c. */
static double share_of_corner(const Geometry *geometry, int i, int j, int k, const int c[2]) {
    int nearness[AROUND], best = -3, ties = 0;
    for (int n = 0; n < AROUND; n++) {
        int right = -column_around(0, n), up = -row_around(0, n);
        nearness[n] = slipping_surface(geometry, i + right, j + up) < 0
                          ? -4
                          : (2 * right - 1) * c[0] + (2 * up - 1) * c[1];
        best = (int)greater(best, nearness[n]);
    }
    for (int n = 0; n < AROUND; n++)
        ties += nearness[n] == best;
    return nearness[k] == best ? 1.0 / ties : 0;
}

static SlipCell slip_cell(const Geometry *geometry, int i, int j, int k, const double tangent[2]) {
    SlipCell own = {.cell = cell_or_image(geometry->grid, i, j),
                    .in_fluid = lpi_surface_at(geometry, i, j) < 0};
    for (int direction = 0; direction < 2 * LINKS && own.in_fluid; direction++) {
        const int *c = lattice_step[direction];
        if (!lpi_is_cut(geometry, i, j, c))
            continue;
        double speed = c[0] * tangent[0] + c[1] * tangent[1];
        double flux = share_of_corner(geometry, i, j, k, c) * speed *
                      (c[0] && c[1] ? DIAGONAL_WEIGHT : AXIS_WEIGHT);
        for (int axis = 0; axis < 2; axis++)
            own.velocity[axis] += flux * c[axis];
        own.normal_moment -= 0.5 * flux * (c[0] * c[0] - c[1] * c[1]);
        own.shear_moment -= flux * c[0] * c[1];
        own.inertia += flux * speed;
    }
    return own;
}

/* Whether a solid's surface runs along a line of the grid, through corner (i, j) and both its
 * neighbours. */
static bool follows_grid(const Geometry *geometry, int i, int j) {
    for (int axis = 0; axis < 2; axis++) {
        double least = INFINITY, most = -INFINITY;
        for (int k = -2; k < 2; k++) {
            double distance =
                geometry->distance[cell_or_image(geometry->grid, i + k * !axis, j + k * axis)];
            least = lesser(least, distance);
            most = greater(most, distance);
        }
        if (most - least < 1e-9)
            return true;
    }
    return false;
}

/* Finds the direction along the wall that has the fluid on its left. Returns the thickness of the
 * fluid that passes between the corner and the true surface. Only its changes along the wall
 * matter, so it is offset to keep the fluxes small. */
static double find_tangent(const Geometry *geometry, int i, int j, int surface, double tangent[2]) {
    double normal[2] = {0, 0}, distance = 0;
    for (int k = 0; k < AROUND; k++) {
        Index cell = cell_or_image(geometry->grid, column_around(i, k), row_around(j, k));
        double d =
            surface < SIDES ? surface_around(geometry, i, j, k) < 0 : geometry->distance[cell];
        normal[0] += (column_around(0, k) + 0.5) * d;
        normal[1] += (row_around(0, k) + 0.5) * d;
        distance += d / AROUND;
    }
    double slope = hypot(normal[0], normal[1]) + TINY;
    tangent[0] = normal[1] / slope;
    tangent[1] = -normal[0] / slope;
    return surface < SIDES || follows_grid(geometry, i, j)
               ? 0
               : clamp(distance / slope - DIAGONAL_WEIGHT, -2.0 / 3, 0.5);
}

static SlipLink slip_link(const Wetting *wetting, int i, int j, int surface) {
    const Geometry *geometry = wetting->geometry;
    const lp_boundary *law = &geometry->surfaces[surface].law;
    double tangent[2], gap = find_tangent(geometry, i, j, surface, tangent), along[AROUND];
    SlipLink link = {
        .column = i,
        .wall_speed =
            (law->velocity[0] * tangent[0] + law->velocity[1] * tangent[1]) / wetting->units->speed,
        .slip_length = wetting->laws[surface].slip_length,
    };
    int open_faces = 0;
    for (int k = 0; k < AROUND; k++) {
        link.cells[k] = slip_cell(geometry, column_around(i, k), row_around(j, k), k, tangent);
        link.length += along[k] = is_open(geometry, i, j, k) * sense_of_face(k) * tangent[k % 2];
        open_faces += is_open(geometry, i, j, k);
    }
    /* Each face lacks the gap's flux, and that of its cut diagonals. Round a convex corner, one
     * diagonal is open, and carries its part already. */
    for (int k = 0; k < AROUND; k++)
        link.flux[k] = is_open(geometry, i, j, k) *
                       (gap + DIAGONAL_WEIGHT * (along[k] - (open_faces > 1 ? link.length : 0)));
    return link;
}

/* Whether a port moves the diagonal links at corner k of a side, each of which spans half a cell.
 */
static bool is_in_port(const Geometry *geometry, int side, int k) {
    for (const Opening *port = geometry->openings;
         port < geometry->openings + geometry->opening_count; port++)
        if ((int)port->given.side == side && k > port->from - 0.25 && k < port->to + 0.25)
            return true;
    return false;
}

/* Returns their number; with no list, only counts. Nothing slips across a mirror or a port. */
static int list_slip_links(const Wetting *wetting, SlipLink *list, int *first) {
    const Geometry *geometry = wetting->geometry;
    const Grid *grid = geometry->grid;
    int count = 0;
    for (int j = 0; j <= grid->n[1]; j++) {
        for (int i = 0; i <= grid->n[0]; i++) {
            const bool on_side[SIDES] = {i == 0, i == grid->n[0], j == 0, j == grid->n[1]};
            int surface = slipping_surface(geometry, i, j);
            for (int side = 0; side < SIDES; side++)
                if (on_side[side] &&
                    (is_wall(geometry, side) ? is_in_port(geometry, side, normal_axis(side) ? i : j)
                                             : side % 2 || !grid->periodic[normal_axis(side)]))
                    surface = -1;
            if (surface < 0)
                continue;
            SlipLink link = slip_link(wetting, i, j, surface);
            /* In a crevice, a shape's normal may not be that of its cells. */
            if (!(link.length > 0.5))
                continue;
            if (list)
                list[count] = link;
            count++;
        }
        first[j + 1] = count;
    }
    return count;
}

lp_status lpi_create_slip(Slip *slip, Pool *pool, const Wetting *wetting, lp_error *error) {
    const Grid *grid = wetting->flow->grid;
    *slip = (Slip){grid, wetting->geometry, wetting->fluids, wetting->flow,
                   .first_link = NEW(pool, grid->n[1] + 2, int)};
    TRY(lpi_pool_status(pool, error));
    slip->count = list_slip_links(wetting, NULL, slip->first_link);
    slip->links = NEW(pool, slip->count, SlipLink);
    TRY(lpi_pool_status(pool, error));
    list_slip_links(wetting, slip->links, slip->first_link);
    return LP_OK;
}
