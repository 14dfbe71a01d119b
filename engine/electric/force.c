/* What the field does to the fluid: Coulomb's force q E, and the term -eps'(phi) |E|^2 / 2 of the
 * chemical potential, through which a dielectric is drawn into the field. Where the interface is
 * mixed by direction, stress.c gives both as one force instead. */
#include "electric/electric.h"

/* The derivative of the energy on a cell's faces with respect to its phase. */
static double polarisation_term(const lp_simulation *sim, const double *v, Index cell) {
    const Grid *grid = &sim->grid;
    const double *phi = sim->midstep_phase;
    double sum = 0;
    for (int side = 0; side < SIDES; side++) {
        Index next = cell + outward_step(grid, side);
        double face = sim->electric->permittivity[normal_axis(side)][face_of(grid, cell, side)];
        if (face == 0 || (is_solid(&sim->walls, next) && lpi_has_conductor(sim)))
            continue;
        double slope = mixing_slope(&sim->permittivity, 0.5 * (phi[cell] + phi[next]));
        /* Against a solid, only this cell's half of the face is fluid. */
        if (is_solid(&sim->walls, next))
            slope =
                mixing_slope(&sim->permittivity, phi[cell]) *
                square(face / (face_metric(grid, cell, side) * mix(&sim->permittivity, phi[cell])));
        sum += slope * square(v[next] - v[cell]);
    }
    return -0.25 * sum;
}

static inline double coulomb(const Grid *grid, const Charges *part, Index c, int axis) {
    Index next = step_along(grid, axis);
    return 0.5 * part->charge[c] * (part->potential[c - next] - part->potential[c + next]);
}

void lpi_find_force_on(const lp_simulation *sim, const Charges *part, Index cell, double force[2]) {
    const double *phi = sim->midstep_phase + cell;
    if (is_in_band(sim, cell)) {
        lpi_find_stress_force(sim, part->potential, cell, force);
        return;
    }
    for (int axis = 0; axis < 2; axis++) {
        Index next = step_along(&sim->grid, axis);
        force[axis] =
            coulomb(&sim->grid, part, cell, axis) +
            0.5 * polarisation_term(sim, part->potential, cell) * (phi[next] - phi[-next]);
    }
}

static void add_forces(lp_simulation *sim, const Charges *part, double kept) {
    const Electric *electric = sim->electric;
    const Grid *grid = &sim->grid;
    const double *v = part->potential, *phi = sim->midstep_phase;
    double *const *force = sim->coulomb_force, *term = sim->electric_potential_term;
    FOR_ROWS (j, grid) {
        FOR_CELLS_OF_ROW (c, grid, j) {
            force[0][c] = kept * force[0][c] + coulomb(grid, part, c, 0);
            force[1][c] = kept * force[1][c] + coulomb(grid, part, c, 1);
            term[c] *= kept;
        }
        for (Index c = cell_at(grid, 0, j); c < cell_at(grid, grid->nx, j); c++)
            if (phi[c] * (1 - phi[c]) > 0.1 * ELECTRIC_CLIP && !is_solid(&sim->walls, c) &&
                !is_in_band(sim, c))
                term[c] += polarisation_term(sim, v, c);
    }
#pragma omp parallel for num_threads(grid->threads) if (shares_work(grid))
    for (int k = 0; k < electric->band_count; k++) {
        Index c = electric->band[k];
        double stress[2];
        lpi_find_stress_force(sim, v, c, stress);
        for (int axis = 0; axis < 2; axis++)
            force[axis][c] += stress[axis] - coulomb(grid, part, c, axis);
    }
    for (const Contact *at = electric->contacts; at < electric->contacts + electric->contact_count;
         at++)
        if (!is_in_band(sim, at->cell))
            term[at->cell] -= 0.5 * mixing_slope(&sim->permittivity, phi[at->cell]) *
                              square(v[at->cell] - part->applied[at->point]) / at->distance;
}

/* An alternating field's mean force is that of its two parts, as they are RMS values. */
void lpi_find_electric_forces(lp_simulation *sim) {
    for (const Charges *part = sim->electric->solved; part; part = part->quadrature)
        add_forces(sim, part, part != sim->electric->solved);
    if (sim->has_gas)
        lpi_gather_stress_force(sim);
    lpi_hand_field_to_walls(sim);
    lpi_fill_ghosts(&sim->grid, sim->electric_potential_term);
    lpi_fill_ghosts(&sim->grid, sim->coulomb_force[0]);
    lpi_fill_ghosts(&sim->grid, sim->coulomb_force[1]);
}
