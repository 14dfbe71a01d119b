/* The capacitance that a chip's sensing reads at a terminal: the charge that one more volt puts on
 * it, while the other terminals keep their potentials and whatever floats keeps its charge. The
 * fluids conduct for the flow's time scale, or at the frequency of an averaged AC drive. */
#include "electric/electric.h"

#include <complex.h>

static void start_afresh(const Electric *electric, Solution *part) {
    const Circuit *circuit = electric->circuit;
    lpi_clear_cells(electric->grid, part->potential);
    lpi_clear_cells(electric->grid, part->charge);
    lpi_clear_cells(electric->grid, part->conducted);
    memset(part->films, 0, (size_t)circuit->film_count * sizeof *part->films);
    memset(part->applied, 0, (size_t)circuit->point_count * sizeof *part->applied);
    FOR_ITEMS (own, part->floating, electric->floating_count) {
        *own = (Floating){own->terminal, .response = own->response};
        lpi_clear_cells(electric->grid, own->response);
    }
    part->step = electric->flow->steps;
    part->extinct = false;
    part->round = 0;
}

/* In the scratch solution; NaN if the solve fails. Few fluids need all the rounds of AC. */
static double complex charge_at(Electric *electric, int index, double potential) {
    const Terminal *terminal = &electric->circuit->terminals[index];
    Solution *probe = electric->latest;
    start_afresh(electric, probe);
    if (probe->quadrature)
        start_afresh(electric, probe->quadrature);
    for (int k = 0; k < terminal->potential.count; k++)
        probe->applied[terminal->first_point + k] = potential;
    if (!probe->quadrature)
        return lpi_set_coefficients(electric, lpi_conduction_time(electric)) &&
                       lpi_solve_implicit_step(electric, probe, false) >= 0
                   ? probe->loads[index].charge
                   : NAN;
    double complex charge = 0, last = INFINITY;
    for (int round = 0;
         round < ROUNDS_AFTER_JUMP && cabs(charge - last) > TOLERANCE_IN_SEQUENCE * cabs(charge);
         round++) {
        Solution before = *probe;
        before.step--; /* which asks for one round */
        if (lpi_solve_alternating_field(electric, &before, probe) < 0)
            return NAN;
        last = charge;
        charge = probe->loads[index].charge + I * probe->quadrature->loads[index].charge;
    }
    return charge;
}

/* Other readings need the front's state as the last solve left it, so that is put back. */
lp_status lpi_sense_terminal(Electric *electric, int index, double *capacitance, lp_error *error) {
    Terminal *terminal = &electric->circuit->terminals[index];
    const bool floats = terminal->floating;
    const double step = electric->implicit_step;
    const size_t jump_count = (size_t)electric->front.list.count,
                 band_count = (size_t)electric->front.band_count;
    LOCAL_POOL(pool);
    Jump *jumps = NEW(&pool, jump_count, Jump);
    BandState *band = NEW(&pool, band_count, BandState);
    TRY(lpi_agree(electric->grid, lpi_pool_status(&pool, error), error));
    for (size_t k = 0; k < jump_count; k++)
        jumps[k] = electric->jumps[k];
    for (size_t k = 0; k < band_count; k++)
        band[k] = electric->band[k];
    terminal->floating = false;
    lpi_list_floating(electric);
    /* Trapped charge and ions put some there at no voltage. */
    const double complex unbiased = charge_at(electric, index, 0);
    *capacitance = cabs(charge_at(electric, index, 1) - unbiased);
    terminal->floating = floats;
    lpi_list_floating(electric);
    lpi_weigh_faces(electric, step);
    for (size_t k = 0; k < jump_count; k++)
        electric->jumps[k] = jumps[k];
    for (size_t k = 0; k < band_count; k++)
        electric->band[k] = band[k];
    electric->looked = false;
    TRY(lpi_pool_status(electric->pool, error));
    return isnan(*capacitance) ? lpi_report_failed_field(electric, error) : LP_OK;
}
