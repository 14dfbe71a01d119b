/* Gauss's law and conduction, together and implicitly:
 *
 *     -div(eps grad V) = q,    dq/dt = div(sigma grad V)
 *
 * With q* the charge after transport and h the implicit step, that is
 *
 *     -div((eps + h sigma) grad V) = q*,
 *
 * which is stable from perfect dielectrics to metals. The rule in time is BDF2: q* also carries a
 * share of what conduction brought in the interval before. */
#include "electric/electric.h"

/* A solve in a sequence is corrected by the next. One after a jump starts from far off. */
#define TOLERANCE_IN_SEQUENCE 1e-4
#define TOLERANCE_AFTER_JUMP 1e-7

/* Electrodes take in any charge that reaches them, and their cells drop out of the equations. */
static void hold_electrodes(const Electric *electric, Charges *to) {
    for (int k = SIDES; k < electric->terminal_count; k++) {
        const Terminal *electrode = &electric->terminals[k];
        for (int point = 0; electrode->cells && point < electrode->potential.count; point++) {
            Index cell = electrode->cells[point];
            to->potential[cell] = to->applied[electrode->first_point + point];
            to->charge[cell] = to->conducted[cell] = 0;
            electric->solver.source[cell] = electric->solver.levels[0].anchor[cell] = 0;
        }
    }
}

/* The sum over the cells of `density`, or of 1, times the metric. */
static double total(const lp_simulation *sim, const double *density) {
    const Grid *grid = &sim->grid;
    if (!density)
        return metric(grid, 0.5 * grid->nx) * grid->nx * grid->ny;
    double *by_row = sim->electric->solver.by_row[0];
    FOR_ROWS (j, grid) {
        const double *row = density + cell_at(grid, 0, j);
        double sum = 0;
#pragma omp simd reduction(+ : sum)
        for (int i = 0; i < grid->nx; i++)
            sum += sim->cell_metric[i] * row[i];
        by_row[j] = sum;
    }
    return lpi_sum_rows(grid, by_row);
}

double lpi_background_charge(const lp_simulation *sim, const double *charge) {
    for (int k = 0; k < sim->electric->terminal_count; k++)
        if (sim->electric->terminals[k].connected)
            return 0;
    return total(sim, charge) / total(sim, NULL);
}

static void set_sources(const lp_simulation *sim, Charges *to, double background) {
    const Electric *electric = sim->electric;
    const Grid *grid = &sim->grid;
    double *source = electric->solver.source;
    FOR_ROWS (j, grid) {
        const double *volume = sim->cell_metric - cell_at(grid, 0, j);
        FOR_CELLS_OF_ROW (c, grid, j) {
            source[c] = volume[c] * (to->charge[c] - background);
            electric->solver.levels[0].anchor[c] = 0;
        }
    }
    for (int k = 0; k < electric->contact_count; k++) {
        const Contact *contact = &electric->contacts[k];
        double coupling =
            across_contact(sim, contact, &sim->permittivity) +
            across_contact(sim, contact, &sim->conductivity) * electric->implicit_step;
        electric->solver.levels[0].anchor[contact->cell] += coupling;
        source[contact->cell] += coupling * to->applied[contact->point];
    }
    lpi_couple_coatings(sim, to);
    if (electric->sharp)
        lpi_couple_front(sim);
    hold_electrodes(electric, to);
}

/* The new charge is both q* plus the current's and Gauss's. They differ by the solver's error,
 * which the first magnifies in a conductor and the second leaves behind in an insulator. Weighted
 * by the conducting share, it cancels. Returns whether a current flows through a terminal. */
static bool conduct(const lp_simulation *sim, Charges *to, double background, double *share) {
    const Electric *electric = sim->electric;
    const Grid *grid = &sim->grid;
    FOR_ROWS (j, grid) {
        const double *volume = sim->cell_metric - cell_at(grid, 0, j);
        FOR_CELLS_OF_ROW (c, grid, j) {
            double w = share[c] = conducting_share(electric, c, grid->stride);
            double gauss = -divergence_of_gradient(grid, electric->permittivity, to->potential, c);
            double current =
                gauss + divergence_of_gradient(grid, electric->solver.levels[0].coefficient,
                                               to->potential, c);
            double gain =
                ((1 - w) * current + w * gauss) / volume[c] + w * (background - to->charge[c]);
            to->charge[c] += gain;
            to->conducted[c] += gain;
        }
    }
    bool open = false;
    for (int k = 0; k < electric->contact_count; k++) {
        const Contact *contact = &electric->contacts[k];
        double conduction = across_contact(sim, contact, &sim->conductivity);
        double fall = to->potential[contact->cell] - to->applied[contact->point];
        gain_from_face(sim, to, contact->cell, conduction * electric->implicit_step * fall,
                       across_contact(sim, contact, &sim->permittivity) * fall);
        open |= conduction > 0;
    }
    return open;
}

/* Returns to the conductors the trace of charge that the weighting lost. */
static void restore_total(const lp_simulation *sim, Charges *to, double wanted,
                          const double *share) {
    const Grid *grid = &sim->grid;
    double conducting_volume = total(sim, share);
    if (conducting_volume == 0)
        return;
    double missing = (wanted - total(sim, to->charge)) / conducting_volume;
    FOR_ROWS (j, grid) {
        FOR_CELLS_OF_ROW (c, grid, j) {
            to->charge[c] += missing * share[c];
            to->conducted[c] += missing * share[c];
        }
    }
}

/* Ghosts continue the potential's slope at a side, so that differences give the field there. */
void lpi_extend_potential(const lp_simulation *sim, Charges *to) {
    const Electric *electric = sim->electric;
    lpi_fill_ghosts(&sim->grid, to->potential);
    for (int k = 0; k < electric->contact_count; k++) {
        const Contact *contact = &electric->contacts[k];
        if (contact->on_side)
            to->potential[contact->cell + outward_step(&sim->grid, contact->side)] =
                2 * to->applied[contact->point] - to->potential[contact->cell];
    }
}

/* Round a speck too small to resolve, the slivers can stall the solver. Without them the operator
 * is symmetric, and of first order, which will do until the speck is gone. */
static int solve_potential(lp_simulation *sim, Charges *to, double background, double tolerance) {
    Electric *electric = sim->electric;
    double scale = sim->scales.voltage * (sim->definition.ac_frequency > 0 ? 1 : 1e-3);
    set_sources(sim, to, background);
    int cycles = lpi_solve(&electric->solver, to->potential, tolerance, scale);
    if (cycles >= 0 || !electric->sharp)
        return cycles;
    FOR_CROSSINGS (c, &electric->front)
        c->ends[0].weight = c->ends[1].weight = 0;
    for (int j = -1; j <= sim->grid.ny; j++)
        for (int i = -1; i <= sim->grid.nx; i++)
            to->potential[cell_at(&sim->grid, i, j)] = 0;
    set_sources(sim, to, background);
    return lpi_solve(&electric->solver, to->potential, TOLERANCE_AFTER_JUMP, scale);
}

int lpi_solve_implicit_step(lp_simulation *sim, Charges *to, bool from_afar) {
    Electric *electric = sim->electric;
    lpi_wet_coatings(sim, to);
    double charge_before = total(sim, to->charge);
    double background = lpi_background_charge(sim, to->charge);
    if (electric->implicit_step > 0)
        lpi_confine_charge(sim, to->charge);
    if (electric->sharp)
        lpi_lend_charge(sim, to);
    int cycles = solve_potential(sim, to, background,
                                 from_afar ? TOLERANCE_AFTER_JUMP : TOLERANCE_IN_SEQUENCE);
    lpi_extend_potential(sim, to);

    double *share = electric->solver.response;
    bool open = conduct(sim, to, background, share);
    if (electric->sharp)
        lpi_return_charge(sim, to, sim->definition.ac_frequency > 0 && !to->quadrature);
    double on_coatings = lpi_charge_coatings(sim, to);
    if (!open)
        restore_total(sim, to, charge_before - on_coatings, share);
    hold_electrodes(electric, to);
    lpi_load_terminals(sim, to);
    if (electric->sharp)
        lpi_load_slivers(sim, to);
    lpi_extend_through_coatings(sim, to);
    return cycles;
}

int lpi_solve_field(lp_simulation *sim, const Charges *from, Charges *to) {
    const Grid *grid = &sim->grid;
    to->step = sim->steps;
    to->interval = (double)(to->step - from->step);
    /* BDF2 is unstable for a step much longer than the last, and so restarts as backward Euler. */
    double ratio =
        to->interval > 0 && to->interval <= 2 * from->interval ? to->interval / from->interval : 0;
    double memory = ratio * ratio / (1 + 2 * ratio);
    double implicit_step = to->interval * (1 + ratio) / (1 + 2 * ratio);
    FOR_ROWS (j, grid) {
        FOR_CELLS_OF_ROW (c, grid, j) {
            to->potential[c] = from->potential[c];
            to->conducted[c] = memory * from->conducted[c];
            to->charge[c] = from->charge[c] + to->conducted[c];
        }
    }
    for (int k = 0; k < sim->electric->film_count; k++) {
        for (int fluid = 0; fluid < FLUIDS; fluid++) {
            Patch old = from->films[k].patches[fluid];
            to->films[k].patches[fluid] =
                (Patch){old.area, old.charge + memory * old.conducted, memory * old.conducted};
        }
    }
    lpi_transport_charge(sim, to->charge, (int)to->interval);
    lpi_set_coefficients(sim, implicit_step);
    return lpi_solve_implicit_step(sim, to, to->interval == 0 || from->interval == 0);
}
