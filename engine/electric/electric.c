/* Decides when the field is solved. Its forces are held in between, which is as good as solving at
 * every step while neither the interface nor the voltages move far. */
#include "lattices/lattices.h"

#include <float.h>
#include <omp.h>
#include <string.h>

/* The longest interval is a small part of the flow's time scale, within these bounds in steps. */
enum { SOLVES_A_TIME_SCALE = 64, LONGEST_AT_LEAST = 64, LONGEST_AT_MOST = 256 };
/* What may change from one solve to the next. The potential's part is of its peak, and resolves the
 * relaxation of charge; a moving interface changes it locally by much more, which is harmless. */
#define PHASE_CHANGE 0.06
#define POTENTIAL_CHANGE 0.01
/* With no interface, time is the main source of error. This is over the half-width in cells. */
#define POTENTIAL_CHANGE_A_CELL 0.25
#define POTENTIAL_CHANGE_A_PHASE_CHANGE 20
/* Changes in a terminal's potential, as parts of the largest so far. */
#define WORTH_A_SOLVE 0.02
#define JUMP 0.1
/* A part of the peak potential, below which the forces are under a hundredth of what they were. */
#define FADED 0.1
/* In relaxation times, or in cells squared of diffusion. */
#define SHORT_TURN 0.1

static void new_charges(lp_simulation *sim, Charges *charges) {
    const Electric *electric = sim->electric;
    charges->potential = lpi_new_cells(&sim->pool, &sim->grid);
    charges->charge = lpi_new_cells(&sim->pool, &sim->grid);
    charges->conducted = lpi_new_cells(&sim->pool, &sim->grid);
    charges->films = lpi_allocate(&sim->pool, (size_t)electric->film_capacity, sizeof(FilmState));
    charges->loads = lpi_allocate(&sim->pool, (size_t)electric->terminal_count, sizeof(Load));
    charges->applied = lpi_allocate(&sim->pool, (size_t)sim->electric->point_count, sizeof(double));
    charges->step = sim->steps;
}

static lp_status build(lp_simulation *sim, const lp_definition *definition, lp_error *error) {
    Electric *electric = sim->electric;
    TRY(lpi_new_multigrid(&electric->solver, &sim->pool, &sim->grid, error));
    TRY(lpi_create_terminals(sim, definition, error));
    TRY(lpi_create_footing(sim, error));
    TRY(lpi_create_front(sim, error));
    electric->solver.extra = electric->sharp ? lpi_apply_slivers : NULL;
    electric->solver.context = sim;
    new_charges(sim, electric->solved = &electric->storage[0]);
    new_charges(sim, electric->latest = &electric->storage[1]);
    for (int k = 0; k < 2 && definition->ac_frequency > 0; k++)
        new_charges(sim, electric->storage[k].quadrature = &electric->storage[2 + k]);
    double *forces[3];
    double **arrays[] = {&electric->permittivity[0],
                         &electric->permittivity[1],

                         &electric->solved_phase,
                         &forces[0],
                         &forces[1],
                         &forces[2]};
    for (int k = 0; k < COUNT(arrays); k++)
        *arrays[k] = lpi_new_cells(&sim->pool, &sim->grid);
    TRY(lpi_pool_status(&sim->pool, error));
    sim->coulomb_force[0] = forces[0];
    sim->coulomb_force[1] = forces[1];
    sim->electric_potential_term = forces[2];
    return LP_OK;
}

lp_status lpi_create_electric(lp_simulation *sim, const lp_definition *definition,
                              lp_error *error) {
    sim->electric = lpi_allocate(&sim->pool, 1, sizeof(Electric));
    lp_status status =
        sim->electric ? build(sim, definition, error) : lpi_pool_status(&sim->pool, error);
    if (status != LP_OK)
        sim->electric = NULL;
    return status;
}

/* Into `latest`. The terminals take their present potentials, or else keep those they had. */
static lp_status solve(lp_simulation *sim, bool present_potentials, int *cycles, lp_error *error) {
    Electric *electric = sim->electric;
    electric->looked = false;
    if (present_potentials)
        TRY(lpi_read_terminals(sim, electric->latest->applied, error));
    else
        memcpy(electric->latest->applied, electric->solved->applied,
               (size_t)electric->point_count * sizeof(double));
    *cycles = (electric->solved->quadrature ? lpi_solve_alternating_field : lpi_solve_field)(
        sim, electric->solved, electric->latest);
    TRY(lpi_pool_status(&sim->pool, error));
    return *cycles < 0 ? lpi_report_failed_field(sim, error) : LP_OK;
}

static void plan_next_solve(lp_simulation *sim, const Charges *before) {
    Electric *electric = sim->electric;
    const Charges *now = electric->solved;
    double present = lpi_largest(&sim->grid, now->potential, NULL),
           peak = greater(present, sim->scales.voltage);
    electric->peak_potential = greater(electric->peak_potential, peak);
    /* A potential that has died away no longer needs following, and nor does the interface in it.
     */
    double scale = greater(peak, 1e-3 * electric->peak_potential) + DBL_MIN;
    double moved = lpi_largest(&sim->grid, sim->phase, electric->solved_phase) + DBL_MIN;
    double felt = lesser(1, square(present / (FADED * electric->peak_potential + DBL_MIN)));
    double relaxed = lpi_largest(&sim->grid, now->potential, before->potential) / scale;
    /* A cloud of charge may move far before it shows beside the applied potential. */
    if (sim->scales.initial_charge > 0) {
        double floor = 1e-3 * sim->scales.initial_charge / sim->units.pressure;
        relaxed = greater(relaxed, lpi_largest(&sim->grid, now->charge, before->charge) /
                                       greater(lpi_largest(&sim->grid, now->charge, NULL), floor));
    }
    double allowed = POTENTIAL_CHANGE;
    if (!sim->scales.has_interface)
        allowed = lesser(allowed, POTENTIAL_CHANGE_A_CELL * sim->units.length / sim->scales.radius);
    double growth =
        lesser(PHASE_CHANGE / (felt * moved + DBL_MIN),
               (allowed + POTENTIAL_CHANGE_A_PHASE_CHANGE * moved) / (relaxed + DBL_MIN));
    double longest = clamp(sim->scales.time / sim->units.time / SOLVES_A_TIME_SCALE,
                           LONGEST_AT_LEAST, LONGEST_AT_MOST);
    /* Diffusion and conduction take turns. Were both to go far in a turn, a Debye layer would be
     * wrong. */
    if (sim->charge_diffusivity > 0) {
        double rate = greater(in_drop(&sim->conductivity) / in_drop(&sim->permittivity),
                              in_ambient(&sim->conductivity) / in_ambient(&sim->permittivity));
        longest = clamp(SHORT_TURN / lesser(sim->charge_diffusivity, rate + DBL_MIN), 1, longest);
    }
    electric->planned_interval = clamp(now->interval * lesser(growth, 2), 1, longest);
    lpi_copy_cells(&sim->grid, electric->solved_phase, sim->phase);
}

static lp_status advance(lp_simulation *sim, bool present_potentials, lp_error *error) {
    Electric *electric = sim->electric;
    int cycles;
    double began = omp_get_wtime();
    TRY(solve(sim, present_potentials, &cycles, error));
    Charges *outdated = electric->solved;
    lpi_find_currents(sim, outdated, electric->latest);
    electric->solved = electric->latest;
    electric->latest = outdated;
    electric->solves++;
    electric->cycles += cycles;

    lpi_find_electric_forces(sim);

    lpi_apply_wetting(sim);
    lpi_review_voltage(sim);
    plan_next_solve(sim, outdated);
    electric->seconds += omp_get_wtime() - began;
    return is_four_lattice(sim) ? lpi_restart_potential(sim, error) : LP_OK;
}

lp_status lpi_catch_up(lp_simulation *sim, lp_error *error) {
    return sim->electric->solved->step < sim->steps ? advance(sim, false, error) : LP_OK;
}

lp_status lpi_start_electric(lp_simulation *sim, lp_error *error) {
    return advance(sim, true, error);
}

lp_status lpi_respond(lp_simulation *sim, double voltage_change, lp_error *error) {
    const Electric *electric = sim->electric;
    double elapsed = (double)(sim->steps - electric->solved->step);
    if (voltage_change > JUMP * sim->scales.voltage)
        TRY(lpi_catch_up(sim, error));
    if (voltage_change > WORTH_A_SOLVE * sim->scales.voltage ||
        elapsed + 1 > electric->planned_interval)
        return advance(sim, true, error);
    return LP_OK;
}

lp_status lpi_update_electric(lp_simulation *sim, lp_error *error) {
    const Electric *electric = sim->electric;
    double largest = 0;
    for (int k = 0; k < electric->terminal_count; k++) {
        const Terminal *terminal = &electric->terminals[k];
        double change;
        TRY(lpi_probe_signal(&terminal->potential, sim->steps, time_of(sim),
                             electric->solved->applied + terminal->first_point, &change, error));
        largest = greater(largest, change);
    }
    return lpi_respond(sim, largest, error);
}

lp_status lpi_present_charges(lp_simulation *sim, const Charges **charges, lp_error *error) {
    Electric *electric = sim->electric;
    *charges = electric ? electric->solved : NULL;
    if (electric && is_four_lattice(sim) && !electric->looked) {
        /* That scheme is always up to date, but keeps neither ghosts nor faces. */
        lpi_set_up_dielectric(sim);
        lpi_extend_potential(sim, electric->solved);

        electric->looked = true;
    }
    if (!electric || electric->solved->step == sim->steps || sim->failure.status != LP_OK)
        return LP_OK;
    int cycles;
    double began = omp_get_wtime();
    if (!electric->looked || electric->latest->step != sim->steps)
        TRY(solve(sim, true, &cycles, error));
    lpi_find_currents(sim, electric->solved, electric->latest);
    electric->looked = true;
    electric->seconds += omp_get_wtime() - began;
    *charges = electric->latest;
    return LP_OK;
}
