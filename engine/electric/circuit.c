/* The terminals as the host sees them: by name, with a potential to set and a load to read. */
#include "electric/electric.h"

#include <string.h>

bool lpi_is_barred(const lp_simulation *sim, int terminal) {
    return terminal < SIDES && (sim->grid.periodic[normal_axis(terminal)] ||
                                (terminal == LP_LEFT && sim->grid.axisymmetric));
}

static lp_status find_terminal(const lp_simulation *sim, const char *name, int *index,
                               lp_error *error) {
    char known[400] = "";
    for (int k = 0; k < (sim->electric ? sim->electric->terminal_count : SIDES); k++) {
        const char *candidate = k < SIDES ? lpi_side_names[k] : sim->electric->terminals[k].name;
        bool barred = lpi_is_barred(sim, k);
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
    // NOLINTNEXTLINE(clang-analyzer-core.NullDereference): it has just been created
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
        lpi_catch_up(sim, &sim->failure);
        TRY(lpi_check_running(sim, error));
        lpi_connect_side(sim, index);
    }
    terminal->potential.source = *potential;
    terminal->was_set = true;
    electric->looked = false;
    /* A solve that has just been made would be read as it is, so any change is worth another. */
    if (change > 0 && electric->solved->step == sim->steps)
        change = INFINITY;
    lpi_respond(sim, change, &sim->failure);
    return lpi_check_running(sim, error);
}

void lpi_find_currents(const lp_simulation *sim, const Charges *before, Charges *now) {
    for (int k = 0; k < sim->electric->terminal_count && now->interval > 0; k++)
        now->loads[k].charging = (now->loads[k].charge - before->loads[k].charge) / now->interval;
}

lp_status lp_read_electrode(lp_simulation *sim, const char *name, lp_reading *reading,
                            lp_error *error) {
    int index = 0;
    const Charges *now;
    TRY(find_terminal(sim, name, &index, error));
    TRY(lpi_present_charges(sim, &now, error));
    if (!now || !sim->electric->terminals[index].connected)
        return lpi_fail(error, LP_INVALID, "", "\"%s\" is insulating, and has no potential to read",
                        name);
    const Terminal *terminal = &sim->electric->terminals[index];
    Load load = now->loads[index];
    double charge = load.charge, current = load.conduction + load.charging, potential = 0;
    if (now->quadrature) {
        Load ahead = now->quadrature->loads[index];
        double omega = 2 * PI * sim->definition.ac_frequency * sim->units.time;
        charge = hypot(load.charge, ahead.charge);
        current =
            hypot(load.conduction - omega * ahead.charge, ahead.conduction + omega * load.charge);
    }
    for (int k = 0; k < terminal->potential.count; k++)
        potential += now->applied[terminal->first_point + k];
    const lp_value *source = &terminal->potential.source;
    double coulombs = sim->units.pressure * unit_volume(sim);
    *reading =
        (lp_reading){source->function ? potential / terminal->potential.count : source->constant,
                     charge * coulombs,
                     current * coulombs / sim->units.time,
                     {0}};
    return LP_OK;
}

void lpi_follow_loads(const lp_simulation *sim) {
    Charges *now = sim->electric->solved, *before = sim->electric->latest;
    memcpy(before->loads, now->loads, (size_t)sim->electric->terminal_count * sizeof(Load));
    lpi_load_terminals(sim, now);
    now->interval = 1;
    lpi_find_currents(sim, before, now);
}
