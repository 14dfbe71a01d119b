/* The lattices' boundaries, all half a cell beyond the last centre. */
#include "lattices/lattices.h"

static int direction_of(const int c[2]) {
    int d = 0;
    while (CX[d] != c[0] || CY[d] != c[1])
        d++;
    return d;
}

static Inflow inflow_at(const lp_simulation *sim, int i, int j, int d) {
    const Grid *grid = &sim->grid;
    Inflow inflow = {.cell = cell_at(grid, i, j), .direction = d, .face = {-1, -1}};
    int at[2] = {i, j}, c[2] = {CX[d], CY[d]}, from[2] = {i - c[0], j - c[1]};
    inflow.from_wall = lpi_surface_at(sim, from[0], from[1]) >= 0;
    for (int axis = 0; axis < 2; axis++) {
        int image = image_of(grid, axis, from[axis]);
        if (image != from[axis] && !grid->periodic[axis]) {
            int side = 2 * axis + (from[axis] > 0);
            /* A corner adds both walls' speeds, so that its cell keeps its volume. */
            inflow.wall_speed += (axis ? CX[d] : CY[d]) *
                                 sim->definition.boundaries[side].velocity[1 - axis] /
                                 sim->units.speed;
            inflow.face[axis] = side_face(sim, side, at[1 - axis]);
            c[axis] = -c[axis];
        }
        from[axis] = image;
    }
    inflow.image_direction = direction_of(c);
    inflow.image = cell_at(grid, from[0] + c[0], from[1] + c[1]);
    return inflow;
}

lp_status lpi_list_inflows(lp_simulation *sim, lp_error *error) {
    Lattices *lattices = sim->lattices;
    int nx = sim->grid.nx, ny = sim->grid.ny;
    lattices->inflows = lpi_allocate(&sim->pool, 6 * (size_t)(nx + ny), sizeof(Inflow));
    TRY(lpi_pool_status(&sim->pool, error));
    for (int j = 0; j < ny; j++) {
        for (int i = 0; i < nx; i += j == 0 || j == ny - 1 ? 1 : nx - 1) {
            for (int d = 1; d < DIRECTIONS; d++)
                if (i - CX[d] < 0 || i - CX[d] >= nx || j - CY[d] < 0 || j - CY[d] >= ny)
                    lattices->inflows[lattices->inflow_count++] = inflow_at(sim, i, j, d);
        }
    }
    return LP_OK;
}

/* The population that left the other way. */
static double returning(const lp_simulation *sim, const Inflow *inflow) {
    int away = opposite(inflow->direction);
    return sim->lattices->streamed.of[away][inflow->cell + offset_of(&sim->grid, away)];
}

void lpi_bounce_back(const lp_simulation *sim, bool sliding) {
    const Lattices *lattices = sim->lattices;
    double *const *f = lattices->streamed.of;
    for (const Inflow *in = lattices->inflows; in < lattices->inflows + lattices->inflow_count;
         in++) {
        double value = in->from_wall ? returning(sim, in) : f[in->image_direction][in->image];
        if (sliding && in->wall_speed != 0)
            value += 6 * WEIGHT[in->direction] * mix(&sim->density, sim->phase[in->cell]) *
                     in->wall_speed;
        f[in->direction][in->cell] = value;
    }
}

/* Anti-bounce-back where there is a potential. An insulating side is a mirror. */
void lpi_hold_potentials(const lp_simulation *sim) {
    const Lattices *lattices = sim->lattices;
    const Electric *electric = sim->electric;
    double *const *h = lattices->streamed.of;
    for (const Inflow *in = lattices->inflows; in < lattices->inflows + lattices->inflow_count;
         in++) {
        double value = h[in->image_direction][in->image];
        for (int axis = 0; axis < 2; axis++) {
            int side = 2 * axis + ((axis ? CY : CX)[in->direction] < 0);
            if (in->face[axis] >= 0 && electric->terminals[side].connected)
                value = 2 * WEIGHT[in->direction] * electric->solved->applied[in->face[axis]] -
                        returning(sim, in);
        }
        h[in->direction][in->cell] = value;
    }
}
