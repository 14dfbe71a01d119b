/* What the field does to the fluid: Coulomb's force q E, and the term -eps'(phi) |E|^2 / 2 of the
 * chemical potential, through which a dielectric is drawn into the field. */
#include "electric/electric.h"

/* The derivative of the energy on a cell's faces with respect to its phase. */
double lpi_polarisation_term(const lp_simulation *sim, const double *v, Index cell) {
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

static void add_forces(lp_simulation *sim, const Charges *part, double kept) {
    const Electric *electric = sim->electric;
    const Grid *grid = &sim->grid;
    const double *v = part->potential, *q = part->charge, *phi = sim->midstep_phase;
    double *const *force = sim->coulomb_force, *term = sim->electric_potential_term;
    FOR_ROWS (j, grid) {
        FOR_CELLS_OF_ROW (c, grid, j) {
            force[0][c] = kept * force[0][c] + 0.5 * q[c] * (v[c - 1] - v[c + 1]);
            force[1][c] =
                kept * force[1][c] + 0.5 * q[c] * (v[c - grid->stride] - v[c + grid->stride]);
            term[c] *= kept;
        }
        for (Index c = cell_at(grid, 0, j); c < cell_at(grid, grid->nx, j); c++)
            if (phi[c] * (1 - phi[c]) > 0.1 * ELECTRIC_CLIP && !is_solid(&sim->walls, c))
                term[c] += lpi_polarisation_term(sim, v, c);
    }
    for (const Contact *at = electric->contacts; at < electric->contacts + electric->contact_count;
         at++)
        term[at->cell] -= 0.5 * mixing_slope(&sim->permittivity, phi[at->cell]) *
                          square(v[at->cell] - part->applied[at->point]) / at->distance;
}

/* An alternating field's mean force is that of its two parts, as they are RMS values. */
void lpi_find_electric_forces(lp_simulation *sim) {
    for (const Charges *part = sim->electric->solved; part; part = part->quadrature)
        add_forces(sim, part, part != sim->electric->solved);
    lpi_hand_field_to_walls(sim);
    lpi_fill_ghosts(&sim->grid, sim->electric_potential_term);
    lpi_fill_ghosts(&sim->grid, sim->coulomb_force[0]);
    lpi_fill_ghosts(&sim->grid, sim->coulomb_force[1]);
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
    for (int k = 0; k < electric->film_count; k++)
        for (int fluid = 0; fluid < FLUIDS; fluid++)
            sum += 2 * electric->films[k].area * charges->films[k].patches[fluid].area *
                   charges->films[k].energy[fluid];
    return 0.5 * sum + (charges->quadrature ? lpi_electric_energy(sim, charges->quadrature) : 0);
}
