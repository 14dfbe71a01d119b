/* Drives the electric field, and gives the host its terminals: by name, with a potential to set and
 * a load to read. */
#include "electric/ions.h"
#include "simulation/advice.h"

lp_status lpi_attach_field(lp_simulation *sim, lp_error *error) {
    const lp_definition *d = &sim->definition;
    bool has_front = sim->scheme->has_front && sim->fluids.has_drop;
    Electric *electric = NEW(&sim->pool, 1, Electric);
    TRY(lpi_pool_status(&sim->pool, error));
    *electric = (Electric){&sim->grid,
                           &sim->geometry,
                           &sim->fluids,
                           &sim->units,
                           &sim->circuit,
                           &sim->flow,
                           &sim->scales,
                           &sim->pool,
                           sim->wetting.voltage,
                           sim->wetting.solved_gain,
                           d->ac_frequency,
                           has_front,
                           .sharp = has_front && d->permittivity_mixing.law == LP_USUAL_LAW &&
                                    d->conductivity_mixing.law == LP_USUAL_LAW &&
                                    !(sim->species && sim->species->resolves_ions),
                           &sim->scratch,
                           sim->species};
    TRY(lpi_create_electric(electric, error));
    sim->electric = electric;
    return LP_OK;
}

lp_status lpi_add_field(lp_simulation *sim, lp_error *error) {
    TRY(lpi_create_circuit(&sim->circuit, &sim->pool, &sim->geometry, &sim->definition, error));
    return lpi_attach_field(sim, error);
}

static lp_status advance(lp_simulation *sim, bool present_potentials, lp_error *error) {
    if (sim->units.is_held && sim->electric->ion_charge)
        TRY(lpi_equilibrate_ions(sim->electric, 1e-3, error));
    TRY(lpi_advance_field(sim->electric, present_potentials, error));
    lpi_apply_wetting(&sim->wetting);
    lpi_review_voltage(sim);
    return sim->scheme->adopt_field ? sim->scheme->adopt_field(sim, error) : LP_OK;
}

lp_status lpi_renew_field(lp_simulation *sim, lp_error *error) {
    sim->audit.was_driven = sim->flow.steps > 0;
    return advance(sim, true, error);
}

/* Solves up to now with the potentials of the last solve. */
static lp_status catch_up(lp_simulation *sim, lp_error *error) {
    return sim->electric->solved->step < sim->flow.steps ? advance(sim, false, error) : LP_OK;
}

static lp_status carry_out(lp_simulation *sim, Verdict verdict, lp_error *error) {
    if (verdict == SOLVE_ON_BOTH_SIDES) {
        sim->pace.sweeps = ION_TRANSPORT_STEPS;
        TRY(catch_up(sim, error));
    }
    return verdict == HOLD ? LP_OK : advance(sim, true, error);
}

lp_status lpi_update_field(lp_simulation *sim, lp_error *error) {
    Verdict verdict;
    double change;
    TRY(lpi_judge_step(sim->electric, sim->followed_frequency, &verdict, &change, error));
    sim->audit.was_driven = sim->audit.was_driven != 0 || change > 0;
    lp_status status = carry_out(sim, verdict, error);
    sim->electric->turn = 0;
    return status;
}

void lp_follow_frequency(lp_simulation *sim, double frequency) {
    sim->followed_frequency = frequency > 0 ? frequency : 0;
}

lp_status lpi_present_field(lp_simulation *sim, const Solution **state, lp_error *error) {
    *state = sim->electric ? sim->electric->solved : NULL;
    if (sim->electric && sim->scheme->show_field)
        sim->scheme->show_field(sim);
    return sim->electric && sim->failure.status == LP_OK
               ? lpi_look_at_field(sim->electric, state, error)
               : LP_OK;
}

static lp_status find_terminal(const lp_simulation *sim, const char *name, int *index,
                               lp_error *error) {
    char known[400] = "";
    for (int k = 0; k < (sim->electric ? sim->circuit.terminal_count : sim->grid.sides); k++) {
        const char *candidate =
            k < sim->grid.sides ? lpi_side_names[k] : sim->circuit.terminals[k].name;
        bool barred = is_seam(&sim->grid, k);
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

static lp_status disconnect(lp_simulation *sim, int index, const char *name, lp_error *error) {
    if (index < sim->grid.sides)
        return lpi_fail(error, LP_INVALID, "",
                        "the side \"%s\" cannot float, but an electrode on it can", name);
    Terminal *terminal = &sim->circuit.terminals[index];
    bool has_reference = false;
    FOR_TERMINALS (other, &sim->circuit)
        has_reference |= other != terminal && other->connected && !other->floating;
    if (!has_reference)
        return lpi_fail(error, LP_INVALID, "",
                        "\"%s\" cannot float, since nothing else has a potential", name);
    if (terminal->floating)
        return LP_OK;
    catch_up(sim, &sim->failure);
    TRY(lpi_check_running(sim, error));
    terminal->potential.source = (lp_value){0};
    terminal->was_set = true;
    lpi_disconnect(sim->electric, index);
    if (lpi_agree(&sim->grid, lpi_pool_status(&sim->pool, &sim->failure), &sim->failure) == LP_OK)
        carry_out(sim, SOLVE_ON_BOTH_SIDES, &sim->failure);
    return lpi_check_running(sim, error);
}

lp_status lp_set_potential(lp_simulation *sim, const char *name, const lp_value *potential,
                           lp_error *error) {
    int index = 0;
    TRY(lpi_check_running(sim, error));
    if (sim->gap)
        return lpi_set_pad(sim, name, potential, error);
    TRY(find_terminal(sim, name, &index, error));
    if (!potential)
        return disconnect(sim, index, name, error);
    if (!sim->electric &&
        lpi_relaxation_rate(&sim->fluids.conductivity, &sim->fluids.permittivity) >
            2 * sim->scheme->largest_relaxation_rate)
        return lpi_fail(error, LP_INVALID, "",
                        "the four-lattice scheme chose its step for a case with no field; give "
                        "boundaries.%s a potential from the start, even of 0",
                        name);
    if (!sim->electric)
        TRY(lpi_add_field(sim, error));
    Electric *electric = sim->electric;
    Terminal *terminal = &sim->circuit.terminals[index];

    if (is_side(&sim->geometry, index) && bare_charge_of(&sim->geometry.surfaces[index].law) != 0)
        return lpi_fail(error, LP_INVALID, "",
                        "\"%s\" has a surface_charge and no coating, so it holds no potential",
                        name);

    /* Tried first, so that a refused value changes nothing. */
    Signal trial = terminal->potential;
    trial.source = *potential;
    TRY(lpi_evaluate_signal(&trial, time_of(sim), error));
    double change = terminal->connected && !terminal->floating ? 0 : INFINITY;
    for (int k = 0; k < trial.count; k++)
        change = greater(
            change, fabs(trial.values[k] - electric->solved->applied[terminal->first_point + k]));

    change = lpi_greatest(&sim->grid, change);

    if (!terminal->connected || terminal->floating) {
        catch_up(sim, &sim->failure);
        TRY(lpi_check_running(sim, error));
        if (!terminal->connected)
            lpi_connect_side(&sim->circuit, index);
        terminal->floating = false;
        lpi_list_floating(electric);
        TRY(lpi_pool_status(&sim->pool, error));
    }
    terminal->potential.source = *potential;
    terminal->was_set = true;
    electric->looked = false;
    lpi_cover_terminals(sim, &sim->failure);
    TRY(lpi_check_running(sim, error));
    /* A solve that has just been made would be read as it is, so any change is worth another. */
    if (change > 0 && electric->solved->step == sim->flow.steps)
        change = INFINITY;
    carry_out(sim, lpi_judge_change(electric, change, true), &sim->failure);
    return lpi_check_running(sim, error);
}

lp_status lp_read_electrode(lp_simulation *sim, const char *name, lp_reading *reading,
                            lp_error *error) {
    int index = 0;
    const Solution *now;
    if (sim->gap)
        return lpi_read_pad_load(sim, name, reading, NULL, error);
    TRY(find_terminal(sim, name, &index, error));
    TRY(lpi_present_field(sim, &now, error));
    if (!now || !sim->circuit.terminals[index].connected)
        return lpi_fail(error, LP_INVALID, "", "\"%s\" is insulating, and has no potential to read",
                        name);
    const Terminal *terminal = &sim->circuit.terminals[index];
    Load load = now->loads[index];
    double charge = load.charge, current = load.conduction + load.charging;
    if (sim->electric->ion_charge)
        current += lpi_ion_current(sim->electric, terminal->name);
    if (now->quadrature) {
        Load ahead = now->quadrature->loads[index];
        double omega = 2 * PI * sim->definition.ac_frequency * sim->units.time;
        charge = hypot(load.charge, ahead.charge);
        current =
            hypot(load.conduction - omega * ahead.charge, ahead.conduction + omega * load.charge);
    }
    const CellList *points = terminal->potential.points;
    Sum sum = {0};
    FOR_OWN (k, *points)
        add_to(&sum, now->applied[terminal->first_point + k]);
    const lp_value *source = &terminal->potential.source;
    double coulombs = sim->units.pressure * unit_volume(&sim->grid);
    double potential =
        source->function ? total_of(&sim->grid, &sum) / (double)points->total : source->constant;
    for (int f = 0; f < sim->electric->floating_count; f++) {
        if (now->floating[f].terminal != index)
            continue;
        potential = now->floating[f].potential;
        potential =
            now->quadrature ? hypot(potential, now->quadrature->floating[f].potential) : potential;
        current = 0;
    }
    *reading =
        (lp_reading){potential, charge * coulombs, .current = current * coulombs / sim->units.time,
                     .floats = terminal->floating};
    for (const Solution *part = now; part; part = part->quadrature)
        lpi_add_electrode_force(sim->electric, part, index, reading->force);
    FOR_AXES (axis, &sim->grid)
        reading->force[axis] *=
            axis == 0 && sim->grid.axisymmetric ? 0 : coulombs / sim->units.length;
    return LP_OK;
}

lp_status lp_read_capacitance(lp_simulation *sim, const char *name, double *capacitance,
                              lp_error *error) {
    int index = 0;
    TRY(lpi_check_running(sim, error));
    if (sim->gap)
        return lpi_read_pad_load(sim, name, NULL, capacitance, error);
    TRY(find_terminal(sim, name, &index, error));
    if (!sim->electric || !sim->circuit.terminals[index].connected)
        return lpi_fail(error, LP_INVALID, "", "\"%s\" is insulating, and has no capacitance",
                        name);
    if (sim->scheme->show_field)
        sim->scheme->show_field(sim);
    TRY(lpi_sense_terminal(sim->electric, index, capacitance, error));
    *capacitance *= sim->units.pressure * unit_volume(&sim->grid);
    return LP_OK;
}
