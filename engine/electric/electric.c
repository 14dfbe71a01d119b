/* Decides when the field is solved. Its forces are held in between, which is as good as solving at
 * every step while neither the interface nor the voltages move far. */
#include "lattices/lattices.h"

#include <float.h>
#include <string.h>

/* The longest interval is a small part of the flow's time scale, within these bounds in steps. */
enum { SOLVES_A_TIME_SCALE = 64, LONGEST_AT_LEAST = 64, LONGEST_AT_MOST = 256 };
/* What may change from one solve to the next. The potential's part is of its peak, and resolves the
 * relaxation of charge; a moving interface changes it locally by much more, which is harmless. */
#define PHASE_CHANGE 0.06
#define POTENTIAL_CHANGE_A_CELL 0.25 /* over the radius in cells, so that refining reduces it */
#define POTENTIAL_CHANGE_A_PHASE_CHANGE 20
/* Changes in a terminal's potential, as parts of the largest so far. */
#define WORTH_A_SOLVE 0.02
#define JUMP 0.1

static void new_charges(lp_simulation *sim, Charges *charges) {
    size_t faces = (size_t)sim->walls.first_face[SIDES];
    charges->potential = lpi_new_cells(&sim->pool, &sim->grid);
    charges->charge = lpi_new_cells(&sim->pool, &sim->grid);
    charges->conducted = lpi_new_cells(&sim->pool, &sim->grid);
    charges->patches = lpi_allocate(&sim->pool, faces, sizeof *charges->patches);
    charges->wetting_gain = lpi_allocate(&sim->pool, faces, sizeof(double));
    charges->applied = lpi_allocate(&sim->pool, (size_t)sim->electric->point_count, sizeof(double));
    charges->step = sim->steps;
}

static lp_status build(lp_simulation *sim, const lp_definition *definition, lp_error *error) {
    Electric *electric = sim->electric;
    lpi_new_multigrid(&electric->solver, &sim->pool, &sim->grid);
    TRY(lpi_pool_status(&sim->pool, error));
    TRY(lpi_create_terminals(sim, definition, error));
    new_charges(sim, electric->solved = &electric->both[0]);
    new_charges(sim, electric->latest = &electric->both[1]);
    double *forces[3];
    double **arrays[] = {&electric->permittivity[0],
                         &electric->permittivity[1],
                         &electric->conduction[0],
                         &electric->conduction[1],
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
    *cycles = lpi_solve_field(sim, electric->solved, electric->latest);
    return *cycles < 0 ? lpi_report_failed_field(sim, error) : LP_OK;
}

/* Of |a - b|, or of |a| if there is no b. */
static double largest(const lp_simulation *sim, const double *a, const double *b) {
    const Grid *grid = &sim->grid;
    double *by_row = sim->electric->solver.by_row[0];
    FOR_ROWS (j, grid) {
        double most = 0;
#pragma omp simd reduction(max : most)
        for (Index c = cell_at(grid, 0, j); c < cell_at(grid, grid->nx, j); c++)
            most = greater(most, fabs(b ? a[c] - b[c] : a[c]));
        by_row[j] = most;
    }
    return lpi_max_of_rows(grid, by_row);
}

static void plan_next_solve(lp_simulation *sim, const Charges *before) {
    Electric *electric = sim->electric;
    const Charges *now = electric->solved;
    double peak = greater(largest(sim, now->potential, NULL), sim->scales.voltage);
    electric->peak_potential = greater(electric->peak_potential, peak);
    /* A potential that has died away no longer needs following. */
    double scale = greater(peak, 1e-3 * electric->peak_potential) + DBL_MIN;
    double moved = largest(sim, sim->phase, electric->solved_phase) + DBL_MIN;
    double relaxed = largest(sim, now->potential, before->potential) / scale;
    /* A cloud of charge may move far before it shows beside the applied potential. */
    if (sim->scales.initial_charge > 0) {
        double floor = 1e-3 * sim->scales.initial_charge / sim->units.pressure;
        relaxed = greater(relaxed, largest(sim, now->charge, before->charge) /
                                       greater(largest(sim, now->charge, NULL), floor));
    }
    double allowed = lesser(POTENTIAL_CHANGE_A_CELL * sim->units.length / sim->scales.radius, 0.01);
    double growth =
        lesser(PHASE_CHANGE / moved,
               (allowed + POTENTIAL_CHANGE_A_PHASE_CHANGE * moved) / (relaxed + DBL_MIN));
    double longest = clamp(sim->scales.time / sim->units.time / SOLVES_A_TIME_SCALE,
                           LONGEST_AT_LEAST, LONGEST_AT_MOST);
    electric->planned_interval = clamp(now->interval * lesser(growth, 2), 1, longest);
    lpi_copy_cells(&sim->grid, electric->solved_phase, sim->phase);
}

static lp_status advance(lp_simulation *sim, bool present_potentials, lp_error *error) {
    Electric *electric = sim->electric;
    int cycles;
    TRY(solve(sim, present_potentials, &cycles, error));
    Charges *outdated = electric->solved;
    electric->solved = electric->latest;
    electric->latest = outdated;
    electric->solves++;
    electric->cycles += cycles;

    lpi_find_electric_forces(sim);
    sim->walls.solved_gain = electric->solved->wetting_gain;
    lpi_apply_wetting(sim);
    lpi_review_voltage(sim);
    plan_next_solve(sim, outdated);
    return is_four_lattice(sim) ? lpi_restart_potential(sim, error) : LP_OK;
}

/* The old potentials held until now. */
static lp_status catch_up(lp_simulation *sim, lp_error *error) {
    return sim->electric->solved->step < sim->steps ? advance(sim, false, error) : LP_OK;
}

lp_status lpi_start_electric(lp_simulation *sim, lp_error *error) {
    return advance(sim, true, error);
}

static lp_status respond(lp_simulation *sim, double voltage_change, lp_error *error) {
    const Electric *electric = sim->electric;
    double elapsed = (double)(sim->steps - electric->solved->step);
    if (voltage_change > JUMP * sim->scales.voltage)
        TRY(catch_up(sim, error));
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
    return respond(sim, largest, error);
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
    if (!electric->looked || electric->latest->step != sim->steps)
        TRY(solve(sim, true, &cycles, error));
    electric->looked = true;
    *charges = electric->latest;
    return LP_OK;
}

static lp_status find_terminal(const lp_simulation *sim, const char *name, int *index,
                               lp_error *error) {
    char known[400] = "";
    for (int k = 0; k < (sim->electric ? sim->electric->terminal_count : SIDES); k++) {
        const char *candidate = k < SIDES ? lpi_side_names[k] : sim->electric->terminals[k].name;
        bool barred = k < SIDES && (sim->grid.periodic[normal_axis(k)] ||
                                    (k == LP_LEFT && sim->grid.axisymmetric));
        *index = k;
        if (name && !strcmp(name, candidate))
            return barred
                       ? lpi_fail(error, LP_INVALID, "", "\"%s\" is %s, and holds no potential",
                                  name, sim->grid.axisymmetric && k == 0 ? "the axis" : "periodic")
                       : LP_OK;
        if (!barred)
            lpi_append_name(known, sizeof known, candidate);
    }
    return lpi_fail(error, LP_INVALID, "",
                    "no boundary or electrode is named \"%.80s\"; there are %s", name ? name : "",
                    known);
}

lp_status lp_set_potential(lp_simulation *sim, const char *name, const lp_value *potential,
                           lp_error *error) {
    int index = 0;
    TRY(lpi_check_running(sim, error));
    TRY(find_terminal(sim, name, &index, error));
    if (!sim->electric && is_four_lattice(sim) &&
        lpi_relaxation_rate(sim) > 2 * EXPLICIT_RELAXATION)
        return lpi_fail(error, LP_INVALID, "",
                        "the four-lattice scheme chose its step for a case with no field; give "
                        "boundaries.%s a potential from the start, even of 0",
                        name);
    if (!sim->electric)
        TRY(lpi_create_electric(sim, &sim->definition, error));
    Electric *electric = sim->electric;
    Terminal *terminal = &electric->terminals[index];

    /* Tried first, so that a refused value changes nothing. */
    Signal trial = terminal->potential;
    trial.source = *potential;
    TRY(lpi_evaluate_signal(&trial, time_of(sim), error));
    double change = terminal->connected ? 0 : INFINITY;
    for (int k = 0; k < trial.count; k++)
        change = greater(
            change, fabs(trial.values[k] - electric->solved->applied[terminal->first_point + k]));

    if (!terminal->connected) {
        catch_up(sim, &sim->failure);
        TRY(lpi_check_running(sim, error));
        lpi_connect_side(sim, index);
    }
    terminal->potential.source = *potential;
    electric->looked = false;
    /* A solve that has just been made would be read as it is, so any change is worth another. */
    if (change > 0 && electric->solved->step == sim->steps)
        change = INFINITY;
    respond(sim, change, &sim->failure);
    return lpi_check_running(sim, error);
}
