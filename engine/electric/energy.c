/* The energy that the field holds, and the rate at which conduction turns it into heat. Under an
 * averaged AC drive, each is the sum over the two parts. */
#include "electric/electric.h"

/* The integral of eps |E|^2 / 2, coatings included, with the coefficients of the last solve. */
double lpi_electric_energy(const Electric *electric, const Solution *charges) {
    const Grid *grid = electric->grid;
    const double *v = charges->potential;
    double sum = 0;
    if (charges->extinct)
        return sum;
    FOR_AXES (axis, grid)
        SUM_CELLS(sum, grid,
                  electric->permittivity[axis][c] * square(v[c] - v[c - grid->stride[axis]]));
    Sum at_walls = {0};
    FOR_OWN_CONTACTS (contact, electric->circuit)
        add_to(&at_walls, contact_capacitance(electric, contact) *
                              square(v[contact->cell] - charges->applied[contact->point]));
    FOR_OWN_FILMS (k, electric->circuit)
        for (int fluid = 0; fluid < FLUIDS; fluid++)
            add_to(&at_walls, 2 * electric->circuit->films[k].area *
                                  charges->films[k].patches[fluid].area *
                                  charges->films[k].energy[fluid]);
    sum += total_of(grid, &at_walls) +
           permittivity_of(electric, AMBIENT) * lpi_outer_squares(&electric->solver, v);
    return 0.5 * sum + charges->front_energy +
           (charges->quadrature ? lpi_electric_energy(electric, charges->quadrature) : 0);
}

/* |J|^2 / sigma on the faces behind a cell, J being the current of conduction and diffusion. */
static double heat_behind(const Electric *electric, const Solution *part, Index to,
                          const int at[3]) {
    const Grid *grid = electric->grid;
    double sum = 0;
    FOR_AXES (axis, grid) {
        Index from = neighbour_at(grid, to, at, 2 * axis);
        double conductance = conduction_on(electric, axis, to);
        double current = conductance * (part->potential[from] - part->potential[to]) +
                         metric(grid, at[0] + 0.5 * axis) * electric->fluids->charge_diffusivity *
                             (part->charge[from] - part->charge[to]);
        sum += conductance > 0 ? current * current / conductance : 0;
    }
    return sum;
}

static double heat_of_part(const Electric *electric, const Solution *part) {
    const double *v = part->potential;
    double sum = part->front_heat + lpi_heat_in_coatings(electric, part);
    lpi_need_halo(electric->grid, part->charge, 1);
    SUM_CELLS(sum, electric->grid, heat_behind(electric, part, c, at));
    Sum at_walls = {0};
    FOR_OWN_CONTACTS (at, electric->circuit)
        add_to(&at_walls,
               contact_conductance(electric, at) * square(v[at->cell] - part->applied[at->point]));
    if (conductivity_of(electric, AMBIENT) > 0)
        sum += conductivity_of(electric, AMBIENT) * lpi_outer_squares(&electric->solver, v);
    return sum + total_of(electric->grid, &at_walls);
}

double lpi_joule_heat(Electric *electric, const Solution *charges) {
    double sum = 0;
    if (charges->extinct ||
        conductivity_of(electric, DROP) + conductivity_of(electric, AMBIENT) == 0)
        return sum;
    lpi_weigh_faces(electric, 1);
    FOR_CROSSINGS (c, &electric->front)
        if (electric->sharp)
            electric->solver.levels->coefficient[c->axis][c->face] =
                electric->permittivity[c->axis][c->face];
    for (const Solution *part = charges; part; part = part->quadrature)
        sum += heat_of_part(electric, part);
    return sum;
}

static void add_heating(const Electric *electric, const Solution *part) {
    const Grid *grid = electric->grid;
    const double *v = part->potential;
    FOR_AXES (axis, grid)
        lpi_close_faces(grid, electric->solver.levels->coefficient[axis], axis, 1);
    FOR_CELLS (c, grid)
        FOR_SIDES (side, grid)
            electric->heating[c] +=
                0.5 * conduction_on(electric, normal_axis(side), face_of(grid, c, side)) *
                square(v[c] - v[neighbour_of(grid, c, side)]) / metric_of(grid, c);
    FOR_OWN_CONTACTS (at, electric->circuit)
        electric->heating[at->cell] += contact_conductance(electric, at) *
                                       square(v[at->cell] - part->applied[at->point]) /
                                       metric_of(grid, at->cell);
}

/* What the front and the coatings add to the whole is shared out with the rest. The current just
 * after a jump in voltage may die away well within a step, and counts for nothing. */
void lpi_find_heating(Electric *electric) {
    const Solution *now = electric->solved;
    double whole = now->interval > 0 || now->quadrature ? lpi_joule_heat(electric, now) : 0;
    lpi_clear_cells(electric->grid, electric->heating);
    for (const Solution *part = now; part && whole > 0; part = part->quadrature)
        add_heating(electric, part);
    double found = lpi_total(electric->grid, electric->heating),
           scale = found > 0 ? whole / found : 0;
    FOR_ALL_CELLS (c, electric->grid)
        electric->heating[c] *= scale;
}
