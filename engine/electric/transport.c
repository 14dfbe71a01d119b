/* Moves the free charge with the fluid, between two solves of the field:
 *
 *     dq/dt + div(q u) = div(alpha grad q)
 *
 * The fluxes are upwind with van Leer's limiter, since an interface's charge is a sharp peak. */
#include "electric/electric.h"
#include "electric/kernels.h"

#define COURANT_LIMIT 0.4
#define DIFFUSION_LIMIT 0.1

static void move_along(lp_simulation *sim, double *q, int axis, double time, double diffusivity) {
    const Grid *grid = &sim->grid;
    /* The solver's arrays are free until it is set up. */
    const Multigrid *solver = &sim->electric->solver;
    double *slope = solver->response, *const *fluxes = solver->levels[0].coefficient;
    double *flux = fluxes[axis], *u = sim->velocity[axis];
    Index next = step_along(grid, axis);
    lpi_fill_ghosts(grid, q);
    lpi_fill_ghosts(grid, u);
    const Carriage carriage = {grid, q,    slope,      flux, u, sim->inverse_radius,
                               next, time, diffusivity};
    lpi_for_rows(grid, solver->kernels->find_slopes, &carriage);
    lpi_fill_ghosts(grid, slope);
    lpi_for_rows(grid, solver->kernels->find_fluxes, &carriage);
    for (int k = side_face_count(sim); k < sim->walls.face_count; k++) {
        Index ghost = sim->walls.faces[k].ghost;
        flux[ghost] = flux[face_of(grid, neighbour_of(grid, ghost, 2 * axis + 1), 2 * axis)] =
            flux[ghost + next] = 0;
    }
    lpi_close_faces(grid, fluxes);
    lpi_for_rows(grid, solver->kernels->take_fluxes, &carriage);
}

void lpi_transport_charge(lp_simulation *sim, double *charge, int steps) {
    bool conducts = in_drop(&sim->conductivity) + in_ambient(&sim->conductivity) > 0;
    if (steps == 0 || !(conducts || sim->scales.initial_charge > 0))
        return;
    double diffusivity = sim->charge_diffusivity;
    double rate = greater(lpi_max_speed(sim, NULL) / COURANT_LIMIT, diffusivity / DIFFUSION_LIMIT);
    int parts = (int)ceil(steps * rate);
    for (int part = 0; part < parts; part++)
        for (int k = 0; k < 2; k++)
            move_along(sim, charge, (part + k) % 2, (double)steps / parts, diffusivity);
}

/* Charge does not move quite as the interface does. What fell behind would stay in an insulator for
 * good, so it climbs back: to where the front holds it, or to where a mixing law conducts. */
void lpi_confine_charge(const lp_simulation *sim, double *charge) {
    const Grid *grid = &sim->grid;
    int conductor = in_drop(&sim->conductivity) > in_ambient(&sim->conductivity) ? DROP : AMBIENT;
    double share = screening_contrast(sim);
    double level = sim->electric->sharp ? 10 * BAND_EDGE : ELECTRIC_CLIP;
    FOR_BAND (b, &sim->electric->front) {
        Index to = lpi_cell_within(sim, b->cell, conductor, level);
        double moved = share * charge[b->cell];
        charge[b->cell] -= moved;
        charge[to] += moved * sim->cell_metric[b->at[0]] / sim->cell_metric[column_of(grid, to)];
    }
}
