/* Floating conductors. Each keeps its charge, but for what conduction brings, so the flux that
 * leaves it in an implicit step is known:
 *
 *     sum over its contacts of (eps + h sigma) (V_conductor - V) / d = Q*
 *
 * The field is solved with the conductors' last potentials, and then corrected by a multiple of
 * each one's response. That is deflation (Nicolaides 1987). Because the solver's residual counts
 * towards the flux, it stays accurate where a conductor touches salt water. */
#include "electric/electric.h"

/* With these potentials; `bound` is 1 to count the charge on coatings. */
static double flux_from(const Electric *electric, const Solution *to, int terminal, double own,
                        const double *v, double bound) {
    const Circuit *circuit = electric->circuit;
    Sum flux = {0};
    FOR_OWN_CONTACTS (at, circuit)
        add_to(&flux,
               at->terminal == terminal ? contact_coupling(electric, at) * (own - v[at->cell]) : 0);
    FOR_OWN_FILMS (k, circuit) {
        const Film *film = &circuit->films[k];
        for (int fluid = 0; fluid < FLUIDS && film->at.terminal == terminal; fluid++) {
            const Patch *patch = &to->films[k].patches[fluid];
            PatchCoupling link = lpi_couple_patch(electric, to, k, fluid);
            double held = film->area * (patch->charge +
                                        patch->area * capacitance_of(electric, film) * film->shift);
            add_to(&flux, link.coupling * (own + bound * film->shift - v[link.cell]) +
                              bound * (link.charge - held));
        }
    }
    return total_of(electric->grid, &flux);
}

/* Sets the solver's sources for one volt on a terminal. */
static void excite(const Electric *electric, const Solution *to, int terminal) {
    double *source = electric->solver.source;
    lpi_clear_cells(electric->grid, source);
    lpi_clear_skin(&electric->solver, source);
    FOR_CONTACTS (at, electric->circuit)
        source[at->cell] += at->terminal == terminal ? contact_coupling(electric, at) : 0;
    for (int k = 0; k < electric->circuit->film_count; k++) {
        for (int fluid = 0; fluid < FLUIDS && electric->circuit->films[k].at.terminal == terminal;
             fluid++) {
            PatchCoupling link = lpi_couple_patch(electric, to, k, fluid);
            source[link.cell] += link.coupling;
        }
    }
}

static double weighted_residual(const Electric *electric, const double *response) {
    double sum = 0;
    SUM_CELLS(sum, electric->grid, response[c] * electric->solver.source[c]);
    return sum;
}

static void set_potential(const Electric *electric, Solution *to, const Floating *own) {
    const Terminal *terminal = &electric->circuit->terminals[own->terminal];
    for (int k = 0; k < terminal->potential.count; k++)
        to->applied[terminal->first_point + k] = own->potential;
}

static bool goes_before(const Terminal *terminals, const Floating *a, const Floating *b) {
    bool floats = terminals[a->terminal].floating;
    return floats != terminals[b->terminal].floating ? floats : a->terminal < b->terminal;
}

void lpi_list_floating(Electric *electric) {
    const Circuit *circuit = electric->circuit;
    int n = 0;
    FOR_TERMINALS (terminal, circuit)
        n += terminal->floating;
    electric->floating_count = n;
    MAKE_ROOM(electric->pool, electric->capacitances, n * (n + 1));
    for (Solution *part = electric->storage;
         part < electric->storage + COUNT(electric->storage) && part->floating; part++) {
        for (Floating *next = part->floating + 1; next < part->floating + circuit->terminal_count;
             next++) {
            for (Floating *own = next;
                 own > part->floating && goes_before(circuit->terminals, own, own - 1); own--) {
                const Floating other = own[-1];
                own[-1] = *own;
                *own = other;
            }
        }
        FOR_ITEMS (own, part->floating, n)
            own->response = own->response ? own->response
                                          : lpi_new_nested_cells(electric->pool, electric->grid);
    }
}

void lpi_disconnect(Electric *electric, int terminal) {
    electric->circuit->terminals[terminal].floating = true;
    lpi_list_floating(electric);
    for (Solution *part = electric->solved; part && !electric->pool->failed;
         part = part->quadrature) {
        Floating *own = part->floating;
        while (own->terminal != terminal)
            own++;
        *own = (Floating){terminal,
                          .charge = electric->frequency > 0 ? 0 : part->loads[terminal].charge,
                          .response = own->response};
        lpi_clear_cells(electric->grid, own->response);
    }
}

void lpi_carry_floating(const Electric *electric, const Solution *from, Solution *to) {
    for (int f = 0; f < electric->floating_count; f++) {
        to->floating[f].potential = from->floating[f].potential;
        if (from != to)
            lpi_copy_cells(electric->grid, to->floating[f].response, from->floating[f].response);
        set_potential(electric, to, &to->floating[f]);
    }
}

int lpi_find_responses(Electric *electric, Solution *to, double tolerance) {
    int n = electric->floating_count, cycles = 0;
    for (int g = 0; g < n; g++) {
        const Floating *own = &to->floating[g];
        excite(electric, to, own->terminal);
        int spent = lpi_solve(&electric->solver, own->response, tolerance, 1);
        if (spent < 0)
            return -1;
        cycles += spent;
        lpi_need_halo(electric->grid, own->response, depth_for_potential(electric));
        for (int f = 0; f <= g; f++)
            electric->capacitances[f * (n + 1) + g] = electric->capacitances[g * (n + 1) + f] =
                flux_from(electric, to, to->floating[f].terminal, f == g, own->response, 0) -
                weighted_residual(electric, to->floating[f].response);
    }
    return cycles;
}

void lpi_balance_floating(const Electric *electric, Solution *to) {
    int n = electric->floating_count;
    double *matrix = electric->capacitances;
    if (n > 0)
        lpi_need_halo(electric->grid, to->potential, depth_for_potential(electric));
    for (int f = 0; f < n; f++) {
        const Floating *own = &to->floating[f];
        matrix[f * (n + 1) + n] =
            own->charge + weighted_residual(electric, own->response) -
            flux_from(electric, to, own->terminal, own->potential, to->potential, 1);
    }
    /* Gauss-Jordan. The matrix is positive definite, and needs no pivoting. */
    for (int f = 0; f < n; f++) {
        for (int g = 0; g < n; g++) {
            double factor = g == f ? 0 : matrix[g * (n + 1) + f] / (matrix[f * (n + 1) + f] + TINY);
            for (int k = f; k <= n; k++)
                matrix[g * (n + 1) + k] -= factor * matrix[f * (n + 1) + k];
        }
    }
    for (int f = 0; f < n; f++) {
        Floating *own = &to->floating[f];
        double rise = matrix[f * (n + 1) + n] / (matrix[f * (n + 1) + f] + TINY);
        own->potential += rise;
        set_potential(electric, to, own);
        lpi_add_solution(&electric->solver, to->potential, rise, own->response);
    }
}

/* The charge is Gauss's where the fluid conducts, and Q* less the current where it hardly does, as
 * in conduct() in potential.c. */
double lpi_charge_floating(const Electric *electric, Solution *to) {
    double taken = 0;
    FOR_ITEMS (own, to->floating, electric->floating_count) {
        Sum whole = {0}, conducting = {0};
        FOR_OWN_CONTACTS (at, electric->circuit) {
            double coupling = at->terminal == own->terminal ? contact_coupling(electric, at) : 0;
            add_to(&whole, coupling);
            add_to(&conducting, coupling > 0 ? coupling - contact_capacitance(electric, at) : 0);
        }
        Load *load = &to->loads[own->terminal];
        double w = total_of(electric->grid, &conducting);
        w /= total_of(electric->grid, &whole) + TINY;
        double gain =
            w * (load->charge - own->charge) - (1 - w) * electric->implicit_step * load->conduction;
        own->conducted += gain;
        *load = (Load){.charge = own->charge += gain};
        taken += gain;
    }
    return taken;
}
