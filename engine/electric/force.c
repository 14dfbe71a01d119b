/* What the field does to the fluid: Coulomb's force q E, and the term -eps'(phi) |E|^2 / 2 of the
 * chemical potential, through which a dielectric is drawn into the field. */
#include "electric/electric.h"

/* The derivative of the energy on a cell's faces with respect to its phase. */
static double polarisation_term(const lp_simulation *sim, const double *v, Index cell) {
    const Grid *grid = &sim->grid;
    const double *phi = sim->midstep_phase;
    double sum = 0;
    for (int side = 0; side < SIDES; side++) {
        Index next = cell + outward_step(grid, side);
        if (sim->electric->permittivity[normal_axis(side)][face_of(grid, cell, side)] > 0)
            sum += mixing_slope(&sim->permittivity, 0.5 * (phi[cell] + phi[next])) *
                   square(v[next] - v[cell]);
    }
    return -0.25 * sum;
}

void lpi_find_electric_forces(lp_simulation *sim) {
    const Electric *electric = sim->electric;
    const Grid *grid = &sim->grid;
    const double *v = electric->solved->potential, *q = electric->solved->charge;
    const double *phi = sim->midstep_phase;
    FOR_ROWS (j, grid) {
        FOR_CELLS_OF_ROW (c, grid, j) {
            sim->coulomb_force[0][c] = 0.5 * q[c] * (v[c - 1] - v[c + 1]);
            sim->coulomb_force[1][c] = 0.5 * q[c] * (v[c - grid->stride] - v[c + grid->stride]);
        }
        for (Index c = cell_at(grid, 0, j); c < cell_at(grid, grid->nx, j); c++) {
            bool near_interface = phi[c] * (1 - phi[c]) > 0.1 * ELECTRIC_CLIP;
            sim->electric_potential_term[c] = near_interface ? polarisation_term(sim, v, c) : 0;
        }
    }
    for (int k = 0; k < electric->contact_count; k++) {
        const Contact *contact = &electric->contacts[k];
        double fall = v[contact->cell] - electric->solved->applied[contact->point];
        sim->electric_potential_term[contact->cell] -=
            0.5 * mixing_slope(&sim->permittivity, phi[contact->cell]) * square(fall) /
            contact->distance;
    }
    lpi_fill_ghosts(grid, sim->electric_potential_term);
    lpi_fill_ghosts(grid, sim->coulomb_force[0]);
    lpi_fill_ghosts(grid, sim->coulomb_force[1]);
}

/* The integral of eps |E|^2 / 2, coatings included, with the coefficients of the last solve. */
double lpi_electric_energy(const lp_simulation *sim, const Charges *charges) {
    const Electric *electric = sim->electric;
    const Grid *grid = &sim->grid;
    const double *v = charges->potential;
    double sum = 0;
    for (int j = 0; j < grid->ny; j++)
        for (Index c = cell_at(grid, 0, j); c < cell_at(grid, grid->nx, j); c++)
            sum += electric->permittivity[0][c] * square(v[c] - v[c - 1]) +
                   electric->permittivity[1][c] * square(v[c] - v[c - grid->stride]);
    for (int k = 0; k < electric->contact_count; k++) {
        const Contact *contact = &electric->contacts[k];
        sum += across_contact(sim, contact, &sim->permittivity) *
               square(v[contact->cell] - charges->applied[contact->point]);
    }
    return 0.5 * sum + charges->film_energy;
}
