/* The energy that the field holds, and the rate at which conduction turns it into heat. Under an
 * averaged AC drive, each is the sum over the two parts. */
#include "electric/electric.h"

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
    return 0.5 * sum + charges->front_energy +
           (charges->quadrature ? lpi_electric_energy(sim, charges->quadrature) : 0);
}

/* |J|^2 / sigma on the faces behind a cell, J being the current of conduction and diffusion. */
static double heat_behind(const lp_simulation *sim, const Charges *part, int i, int j) {
    const Grid *grid = &sim->grid;
    double sum = 0;
    for (int axis = 0; axis < 2; axis++) {
        Index from = cell_or_image(grid, i - !axis, j - axis), to = cell_at(grid, i, j);
        double conductance = conduction_on(sim->electric, axis, to);
        double current = conductance * (part->potential[from] - part->potential[to]) +
                         metric(grid, i + 0.5 * axis) * sim->charge_diffusivity *
                             (part->charge[from] - part->charge[to]);
        sum += conductance > 0 ? current * current / conductance : 0;
    }
    return sum;
}

static double heat_of_part(const lp_simulation *sim, const Charges *part) {
    const Electric *electric = sim->electric;
    const double *v = part->potential;
    double sum = part->front_heat + lpi_heat_in_coatings(sim, part);
    for (int j = 0; j < sim->grid.ny; j++)
        for (int i = 0; i < sim->grid.nx; i++)
            sum += heat_behind(sim, part, i, j);
    for (const Contact *at = electric->contacts; at < electric->contacts + electric->contact_count;
         at++)
        sum += across_contact(sim, at, &sim->conductivity) *
               square(v[at->cell] - part->applied[at->point]);
    return sum;
}

double lpi_joule_heat(lp_simulation *sim, const Charges *charges) {
    double sum = 0;
    if (in_drop(&sim->conductivity) + in_ambient(&sim->conductivity) == 0)
        return sum;
    lpi_set_coefficients(sim, 1);
    const Electric *electric = sim->electric;
    FOR_CROSSINGS (c, &electric->front)
        if (electric->sharp)
            electric->solver.levels[0].coefficient[c->axis][c->face] =
                electric->permittivity[c->axis][c->face];
    for (const Charges *part = charges; part; part = part->quadrature)
        sum += heat_of_part(sim, part);
    /* The four-lattice scheme keeps the solver set up between steps. */
    if (is_four_lattice(sim))
        lpi_set_coefficients(sim, 0);
    return sum;
}
