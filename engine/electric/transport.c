/* Moves the free charge with the fluid, between two solves of the field:
 *
 *     dq/dt + div(q u) = div(alpha grad q)
 *
 * The fluxes are upwind with van Leer's limiter, since an interface's charge is a sharp peak. */
#include "electric/electric.h"
#include "electric/kernels.h"

#define COURANT_LIMIT 0.4
#define DIFFUSION_LIMIT 0.1
/* A fluid this much the better conductor keeps its charge, out to this far into its tail. */
#define CONFINING_RATIO 100
#define CONFINING_TAIL 1e-3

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

bool lpi_has_conductor(const lp_simulation *sim) {
    double drop = in_drop(&sim->conductivity), ambient = in_ambient(&sim->conductivity);
    return drop != ambient && greater(drop, ambient) >= CONFINING_RATIO * lesser(drop, ambient);
}

/* How much of the conductor a face needs, to conduct. */
static double conducting_edge(const lp_simulation *sim, Index a, Index b) {
    const unsigned char *plain = sim->electric->plain;
    return !plain || plain[a] || plain[b] ? ELECTRIC_CLIP : 0.5;
}

Index lpi_conductor_beside(const lp_simulation *sim, Index cell, double margin) {
    const double *phi = sim->midstep_phase;
    double level = conductor_fraction(sim, phi[cell]);
    if (level < CONFINING_TAIL || level > margin + conducting_edge(sim, cell, cell))
        return -1;
    for (;;) {
        Index best = cell;
        for (int side = 0; side < SIDES; side++) {
            Index next = neighbour_of(&sim->grid, cell, side);
            if (conductor_fraction(sim, phi[next]) > conductor_fraction(sim, phi[best]) &&
                !is_solid(&sim->walls, next))
                best = next;
        }
        /* A face conducts by the mean of its two cells. */
        if (conductor_fraction(sim, 0.5 * (phi[cell] + phi[best])) >
            margin + conducting_edge(sim, cell, best))
            return cell;
        if (best == cell)
            return -1;
        cell = best;
    }
}

/* The edge of the conducting band moves a cell at a time, and not quite with the flow. Charge that
 * it leaves behind would stay in the insulator for good, so it climbs back up the profile. */
void lpi_confine_charge(const lp_simulation *sim, double *charge) {
    const Grid *grid = &sim->grid;
    for (int j = 0; j < grid->ny && lpi_has_conductor(sim); j++) {
        for (int i = 0; i < grid->nx; i++) {
            Index from = cell_at(grid, i, j),
                  to = charge[from] == 0 ? -1 : lpi_conductor_beside(sim, from, 0);
            if (to < 0 || to == from)
                continue;
            charge[to] +=
                charge[from] * sim->cell_metric[i] / sim->cell_metric[column_of(grid, to)];
            charge[from] = 0;
        }
    }
}
