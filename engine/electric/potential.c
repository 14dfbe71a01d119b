/* Gauss's law and conduction, together and implicitly:
 *
 *     -div(eps grad V) = q,    dq/dt = div(sigma grad V)
 *
 * With q* the charge after transport and h the implicit step, that is
 *
 *     -div((eps + h sigma) grad V) = q*,
 *
 * which is stable from perfect dielectrics to metals. The rule in time is BDF2 (Gear 1971): q* also
 * carries a share of what conduction brought in the interval before. */
#include "electric/ions.h"

/* Of a first guess. Beyond it, the last solution held too little of the drive to tell. */
#define LARGEST_GAIN 100

/* Electrodes take in any charge that reaches them, and their cells drop out of the equations. */
static void hold_electrodes(const Electric *electric, Solution *to) {
    FOR_ELECTRODE_CELLS (cell, point, electric->circuit) {
        to->potential[cell] = to->applied[point];
        to->charge[cell] = to->conducted[cell] = 0;
        electric->solver.source[cell] = electric->solver.levels->dirichlet[cell] = 0;
    }
}

double lpi_background_charge(const Electric *electric, const double *charge) {
    for (int k = 0; k < electric->circuit->terminal_count; k++)
        if (electric->circuit->terminals[k].connected)
            return 0;
    double total = lpi_total(electric->grid, charge);
    if (has_given_charge(electric))
        SUM_CELLS(total, electric->grid,
                  electric->grid->cell_metric[at[0]] * given_charge(electric, c));
    return total / lpi_total(electric->grid, NULL);
}

static void set_sources(const Electric *electric, Solution *to, double background) {
    const Grid *grid = electric->grid;
    double *source = electric->solver.source;
    FOR_ROWS (j, grid) {
        const double *volume = electric->grid->cell_metric - row_origin(grid, j);
        FOR_CELLS_OF_ROW (c, grid, j) {
            source[c] = volume[c] * (to->charge[c] - background);
            electric->solver.levels->dirichlet[c] = 0;
        }
        if (has_given_charge(electric))
            FOR_CELLS_OF_ROW (c, grid, j)
                source[c] += volume[c] * given_charge(electric, c);
    }
    lpi_clear_skin(&electric->solver, source);
    lpi_clear_skin(&electric->solver, electric->solver.levels->dirichlet);
    FOR_CONTACTS (contact, electric->circuit) {
        double coupling = contact_coupling(electric, contact);
        electric->solver.levels->dirichlet[contact->cell] += coupling;
        source[contact->cell] += coupling * to->applied[contact->point];
    }
    lpi_couple_coatings(electric, to);
    if (electric->sharp)
        lpi_couple_front(electric);
    if (electric->equilibrium)
        lpi_couple_equilibrium(electric);
    hold_electrodes(electric, to);
}

/* The new charge is both q* plus the current's and Gauss's. They differ by the solver's error,
 * which the first magnifies in a conductor and the second leaves behind in an insulator. Weighted
 * by the conducting share, it cancels. */
INLINE void conduct_row(const Electric *electric, Solution *to, double background, double *share,
                        int j, int dimensions) {
    const Grid *grid = electric->grid;
    const double *volume = grid->cell_metric - row_origin(grid, j);
    FOR_CELLS_OF_ROW (c, grid, j) {
        double w = share[c] = conducting_share(electric, dimensions, c);
        double gauss =
            -divergence_of_gradient(grid, dimensions, electric->permittivity, to->potential, c);
        double current =
            gauss + divergence_of_gradient(grid, dimensions, electric->solver.levels->coefficient,
                                           to->potential, c);
        double gain =
            ((1 - w) * current + w * gauss) / volume[c] + w * (background - to->charge[c]);
        to->charge[c] += gain;
        to->conducted[c] += gain;
    }
    if (has_given_charge(electric)) {
        FOR_CELLS_OF_ROW (c, grid, j) {
            to->charge[c] -= share[c] * given_charge(electric, c);
            to->conducted[c] -= share[c] * given_charge(electric, c);
        }
    }
}

/* The finest grid's border is closed in the coefficients. The ambient lies on both its sides. */
static void conduct_to_leaves(const Electric *electric, Solution *to) {
    const Grid *grid = electric->grid;
    if (grid->coarser)
        lpi_need_halo(grid->coarser, lpi_coarser_cells(grid, to->potential), 1);
    FOR_BORDER (face, grid) {
        double fall =
            lpi_fall_to_leaf(grid, face, to->potential, lpi_coarser_cells(grid, to->potential));
        for (int n = 0; face->owns_inner && n < children_in(grid) / 2; n++)
            gain_from_face(electric, to, face->inner[n],
                           electric->implicit_step * conductivity_of(electric, AMBIENT) *
                               face->area[n] * fall,
                           permittivity_of(electric, AMBIENT) * face->area[n] * fall);
    }
}

/* Returns whether a current flows through a terminal. */
static bool conduct(const Electric *electric, Solution *to, double background, double *share) {
    FOR_ROWS (j, electric->grid) {
        if (electric->grid->dimensions > 2)
            conduct_row(electric, to, background, share, j, 3);
        else
            conduct_row(electric, to, background, share, j, 2);
    }
    conduct_to_leaves(electric, to);
    bool open = false;
    FOR_CONTACTS (contact, electric->circuit) {
        double conduction = contact_conductance(electric, contact);
        double fall = to->potential[contact->cell] - to->applied[contact->point];
        gain_from_face(electric, to, contact->cell, conduction * electric->implicit_step * fall,
                       contact_capacitance(electric, contact) * fall);
        open |= conduction > 0 && !electric->circuit->terminals[contact->terminal].floating;
    }
    return lpi_any(electric->grid, open);
}

/* Returns to the conductors the trace of charge that the weighting lost. */
static void restore_total(const Electric *electric, Solution *to, double wanted,
                          const double *share) {
    const Grid *grid = electric->grid;
    double conducting_volume = lpi_total(electric->grid, share);
    if (conducting_volume == 0)
        return;
    double missing = (wanted - lpi_total(electric->grid, to->charge)) / conducting_volume;
    FOR_ALL_CELLS (c, grid) {
        to->charge[c] += missing * share[c];
        to->conducted[c] += missing * share[c];
    }
}

/* Ghosts continue the potential's slope at a side, so that differences give the field there. */
void lpi_extend_potential(const Electric *electric, Solution *to) {
    lpi_exchange_images(electric->grid, to->potential, depth_for_potential(electric));
    FOR_CONTACTS (contact, electric->circuit) {
        if (contact->on_side)
            extend_through(electric->grid, contact, to->applied[contact->point], to->potential);
    }
}

static int try_potential(Electric *electric, Solution *to, double background, double tolerance) {
    double scale = electric->scales->voltage * (electric->frequency > 0 ? 1 : 1e-3);
    if (electric->floating_count > 0)
        set_sources(electric, to, background);
    int responding = lpi_find_responses(electric, to, tolerance);
    set_sources(electric, to, background);
    int cycles =
        responding < 0 ? -1 : lpi_solve(&electric->solver, to->potential, tolerance, scale);
    if (cycles < 0)
        return -1;
    lpi_balance_floating(electric, to);
    return cycles + responding;
}

/* The bodies of the better conductor, if some touch no source. What the solver left undone in one
 * would become its charge. */
static Islands *find_isolated(const Electric *electric, Islands *islands, Pool *pool) {
    const Mixing *conductivity = &electric->fluids->conductivity;
    if (in_drop(conductivity) == in_ambient(conductivity) || electric->implicit_step == 0)
        return NULL;
    double edge = electric->sharp ? 0.5 : 0.25 * conductivity->clip;
    Selection conductor = {electric->flow->midstep_phase, edge, INFINITY,
                           electric->geometry->solid};
    if (in_ambient(conductivity) > in_drop(conductivity))
        conductor = (Selection){conductor.values, -INFINITY, 1 - edge, conductor.unless};
    *islands = lpi_find_islands(electric->grid, conductor, pool);
    int count = islands->regions.count;
    if (count == 0)
        return NULL;
    FOR_OWN_CONTACTS (at, electric->circuit)
        if (is_selected(&conductor, at->cell) &&
            !electric->circuit->terminals[at->terminal].floating)
            islands->anchors[lpi_region_at(&islands->regions, at->cell)]++;
    lpi_add_counts(electric->grid, islands->anchors, (size_t)count + 1);
    while (count > 0 && islands->anchors[count] > 0)
        count--;
    return count > 0 ? islands : NULL;
}

/* Round a speck too small to resolve, the tangential fluxes can stall the solver. Without them the
 * operator is symmetric, and of first order, which will do until the speck is gone. */
static int solve_potential(Electric *electric, Solution *to, double background, double tolerance) {
    int cycles = try_potential(electric, to, background, tolerance);
    if (cycles >= 0 || !electric->sharp)
        return cycles;
    FOR_CROSSINGS (c, &electric->front)
        for (int k = 0; k < COUNT(c->ends); k++)
            c->ends[k].weight = 0;
    lpi_clear_cells(electric->grid, to->potential);
    for (int f = 0; f < electric->floating_count; f++)
        lpi_clear_cells(electric->grid, to->floating[f].response);
    return try_potential(electric, to, background, TOLERANCE_AFTER_JUMP);
}

/* Charge that the flow has carried into a floating electrode is now its own. Returns how much. */
static double absorb_charge(const Electric *electric, Solution *to) {
    double total = 0;
    FOR_ITEMS (own, to->floating, electric->floating_count) {
        const Terminal *terminal = &electric->circuit->terminals[own->terminal];
        Sum sum = {0};
        FOR_OWN (k, terminal->own_points) {
            Index cell = terminal->own_points.items[k].cell;
            add_to(&sum,
                   terminal->has_cells ? to->charge[cell] * metric_of(electric->grid, cell) : 0);
        }
        double charge = total_of(electric->grid, &sum);
        own->charge += charge;
        total += charge;
    }
    return total;
}

/* Whether an electrode feeds a poor conductor that lies beside an insulator. The current is then
 * driven by a small part of the voltage, and the solver's errors stay in it as charge for many
 * solves. */
static bool feeds_leaky_liquid(const Electric *electric) {
    double drop = conductivity_of(electric, DROP), ambient = conductivity_of(electric, AMBIENT);
    bool is_fed = false;
    for (int k = 0; k < electric->circuit->terminal_count; k++)
        is_fed |= electric->solved->loads[k].conduction != 0;
    return is_fed && electric->frequency == 0 &&
           lesser(drop, ambient) < LEAKY_SHARE * greater(drop, ambient) &&
           electric->conducting[drop > ambient ? DROP : AMBIENT] < 1 - LEAKY_SHARE;
}

int lpi_solve_implicit_step(Electric *electric, Solution *to, bool from_afar) {
    lpi_wet_coatings(electric, to);
    double charge_before = lpi_total(electric->grid, to->charge) - absorb_charge(electric, to);
    double background = lpi_background_charge(electric, to->charge);
    if (electric->implicit_step > 0)
        lpi_confine_charge(electric, to->charge);
    if (electric->sharp)
        lpi_lend_charge(electric, to);
    LOCAL_POOL(pool);
    Islands islands;
    electric->solver.islands = find_isolated(electric, &islands, &pool);
    /* A mixing law weights the solver's errors unevenly in conduct(), so they would not cancel. */
    bool tight = from_afar || electric->ion_charge || feeds_leaky_liquid(electric) ||
                 (electric->solver.islands && !electric->sharp);
    int cycles = solve_potential(electric, to, background,
                                 tight                  ? TOLERANCE_AFTER_JUMP
                                 : electric->is_looking ? TOLERANCE_OF_READING
                                                        : TOLERANCE_IN_SEQUENCE);
    electric->solver.islands = NULL;
    electric->pool->failed |= pool.failed;
    lpi_extend_potential(electric, to);

    double *share = take_scratch(electric->scratch, __func__);
    bool open = conduct(electric, to, background, share);
    if (electric->sharp)
        lpi_return_charge(electric, to, electric->frequency > 0 && !to->quadrature);
    double on_coatings = lpi_charge_coatings(electric, to);
    hold_electrodes(electric, to);
    lpi_load_terminals(electric, to);

    double on_conductors = lpi_charge_floating(electric, to);
    if (!open)
        restore_total(electric, to, charge_before - on_coatings - on_conductors, share);
    return_scratch(electric->scratch, __func__);
    /* What the skin was given is the current that goes on to the leaves. */
    lpi_clear_skin(&electric->solver, to->charge);
    lpi_clear_skin(&electric->solver, to->conducted);
    lpi_extend_through_coatings(electric, to);
    lpi_mark_written(electric->grid, to->potential, depth_for_potential(electric));
    lpi_mark_written(electric->grid, to->charge, 0);
    return cycles;
}

/* The factor by which all the applied potentials have changed, if they share one; or else 1. The
 * last solution, times that, is a far better first guess. */
static double common_gain(const Electric *electric, const Solution *from, const Solution *to) {
    double bounds[2] = {-INFINITY, -INFINITY}; /* the greatest, and minus the least */
    for (int k = 0; k < electric->circuit->point_count; k++) {
        double gain = to->applied[k] / from->applied[k];
        if (!isnan(gain)) {
            bounds[0] = greater(bounds[0], gain);
            bounds[1] = greater(bounds[1], -gain);
        }
    }
    lpi_take_greatest(electric->grid, bounds, 2);
    return fabs(bounds[0] + bounds[1]) < 1e-9 && fabs(bounds[0]) < LARGEST_GAIN ? bounds[0] : 1;
}

int lpi_solve_field(Electric *electric, const Solution *from, Solution *to) {
    const Grid *grid = electric->grid;
    to->step = electric->flow->steps;
    to->interval = (double)(to->step - from->step);
    /* BDF2 is unstable for a step much longer than the last, and so restarts as backward Euler. */
    double ratio =
        to->interval > 0 && to->interval <= 2 * from->interval ? to->interval / from->interval : 0;
    double memory = ratio * ratio / (1 + 2 * ratio);
    double implicit_step = to->interval * (1 + ratio) / (1 + 2 * ratio);
    if (electric->turn > 0 && to->interval == 1 && ratio == 1) { /* made exact for that sine */
        memory = 1 / (1 + 2 * cos(electric->turn));
        implicit_step = 2 * memory * sin(electric->turn) / electric->turn;
    }
    double gain = common_gain(electric, from, to);
    FOR_ALL_CELLS (c, grid) {
        to->potential[c] = gain * from->potential[c];
        to->conducted[c] = memory * from->conducted[c];
        to->charge[c] = from->charge[c] + to->conducted[c];
    }
    lpi_combine_coarser(grid, to->potential, 0, gain, from->potential);
    for (int k = 0; k < electric->circuit->film_count; k++) {
        for (int fluid = 0; fluid < FLUIDS; fluid++) {
            Patch old = from->films[k].patches[fluid];
            to->films[k].patches[fluid] =
                (Patch){old.area, old.charge + memory * old.conducted, memory * old.conducted};
        }
    }
    for (int f = 0; f < electric->floating_count; f++) {
        to->floating[f].conducted = memory * from->floating[f].conducted;
        to->floating[f].charge = from->floating[f].charge + to->floating[f].conducted;
    }
    lpi_carry_floating(electric, from, to);
    for (int k = 0; k < electric->geometry->opening_count; k++)
        to->carried_in[k] = from->carried_in[k];
    lpi_transport_charge(electric, to, (int)to->interval);
    if (electric->local_conductivity && !electric->units->is_held)
        lpi_add_diffused_charge(electric, to->charge, to->interval);
    if (!lpi_set_coefficients(electric, implicit_step))
        return -1;
    return lpi_solve_implicit_step(electric, to, to->interval == 0 || from->interval == 0);
}
