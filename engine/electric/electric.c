/* Creates the field, and takes it from one solve to the next. */
#include "electric/ions.h"

#include <omp.h>

const Field lpi_solution_fields[] = {
    {"potential.%d", offsetof(Solution, potential), .margin = 1, .extent = ON_ALL_LEVELS},
    {"charge.%d", offsetof(Solution, charge), .mirrored = true, .power = 2, .extent = ON_FINEST},
    {"conducted.%d", offsetof(Solution, conducted), .power = 2, .extent = ON_FINEST},
    {0}};

const Field lpi_response_field = {"floating.response.%d", .extent = ON_ALL_LEVELS};

const Field lpi_electric_fields[] = {
    {"solved_phase", .member = offsetof(Electric, solved_phase), .extent = ON_FINEST},
    {"", offsetof(Electric, permittivity), .count = {2, 3}},
    {0}};

static void new_charges(Electric *electric, Solution *charges) {
    lpi_create_fields(electric->pool, electric->grid, lpi_solution_fields, charges);
    charges->films = NEW(electric->pool, electric->circuit->film_capacity, FilmState);
    charges->loads = NEW(electric->pool, electric->circuit->terminal_count, Load);
    charges->applied = NEW(electric->pool, electric->circuit->point_count, double);
    charges->carried_in = NEW(electric->pool, electric->geometry->opening_count, double);
    charges->floating = NEW(electric->pool, electric->circuit->terminal_count, Floating);
    for (int k = 0; charges->floating && k < electric->circuit->terminal_count; k++)
        charges->floating[k] =
            (Floating){k, .charge = electric->circuit->terminals[k].charge /
                                    (electric->units->pressure * unit_volume(electric->grid))};
    charges->step = electric->flow->steps;
}

static double *new_cells_if(const Electric *electric, bool is_needed) {
    return is_needed ? lpi_new_cells(electric->pool, electric->grid) : NULL;
}

static void create_sources(Electric *electric) {
    Species *species = electric->species;
    bool has_charged_wall = false, has_ions = species && species->has_ions;
    FOR_SURFACES (wall, electric->geometry)
        has_charged_wall |= bare_charge_of(&wall->law) != 0;
    electric->wall_charge = new_cells_if(electric, has_charged_wall);
    electric->ion_charge = new_cells_if(electric, has_ions && species->resolves_ions);
    electric->local_conductivity = new_cells_if(electric, has_ions && !species->resolves_ions);
    electric->heating = new_cells_if(electric, species && species->heat);
    if (species)
        species->heating = electric->heating;
    if (electric->wall_charge)
        lpi_place_wall_charge(electric);
}

lp_status lpi_create_electric(Electric *electric, lp_error *error) {
    reserve_scratch(electric->scratch, electric->pool, electric->grid, electric->grid->dimensions);
    TRY(lpi_new_multigrid(&electric->solver, electric->pool, electric->grid, electric->scratch,
                          error));
    TRY(lpi_create_wall_zone(electric, error));
    electric->front =
        (Front){electric->grid, electric->geometry, electric->flow, .pool = electric->pool};
    if (electric->has_front) {
        lpi_create_front(&electric->front);
        TRY(lpi_pool_status(electric->pool, error));
        FOR_ELECTRODE_CELLS (cell, point, electric->circuit)
            electric->front.place[cell] = IN_BODY;
    }
    electric->solver.extra = electric->sharp ? lpi_apply_tangential_flux : NULL;
    electric->solver.context = electric;
    electric->load_sums = NEW(electric->pool, electric->circuit->terminal_count, LoadSums);
    electric->load_totals = NEW(electric->pool, 2 * electric->circuit->terminal_count, double);
    new_charges(electric, electric->solved = &electric->storage[0]);
    new_charges(electric, electric->latest = &electric->storage[1]);
    for (int k = 0; k < 2 && electric->frequency > 0; k++)
        new_charges(electric, electric->storage[k].quadrature = &electric->storage[2 + k]);
    lpi_list_floating(electric);
    create_sources(electric);
    Flow forced = *electric->flow;
    lpi_create_fields(electric->pool, electric->grid, lpi_force_fields, &forced);
    lpi_create_fields(electric->pool, electric->grid, lpi_electric_fields, electric);
    TRY(lpi_pool_status(electric->pool, error));
    forced.has_field = true;
    *electric->flow = forced;
    return LP_OK;
}

static void clear_state(const Electric *electric, const Solution *from, Solution *to) {
    to->step = electric->flow->steps;
    to->interval = (double)(to->step - from->step);
    memcpy(to->carried_in, from->carried_in,
           (size_t)electric->geometry->opening_count * sizeof(double));
    memset(to->loads, 0, (size_t)electric->circuit->terminal_count * sizeof(Load));
    if (to->extinct)
        return;
    to->extinct = true;
    to->front_energy = to->front_heat = 0;
    lpi_clear_cells(electric->grid, to->potential);
    lpi_clear_cells(electric->grid, to->charge);
    lpi_clear_cells(electric->grid, to->conducted);
    memset(to->films, 0, (size_t)electric->circuit->film_count * sizeof(FilmState));
}

static void clear_forces(Electric *electric) {
    lpi_clear_cells(electric->grid, electric->flow->electric_potential_term);
    FOR_AXES (axis, electric->grid)
        lpi_clear_cells(electric->grid, electric->flow->coulomb_force[axis]);
    for (int k = 0; k < electric->geometry->face_count; k++)
        electric->wall_voltage[k] = electric->wall_gain[k] = 0;
}

/* Into `latest`. The terminals take their present potentials, or else keep those they had. */
static lp_status solve(Electric *electric, bool present_potentials, int *cycles, lp_error *error) {
    electric->looked = false;
    if (present_potentials)
        TRY(lpi_read_terminals(electric->circuit, time_at(electric->units, electric->flow->steps),
                               electric->latest->applied, error));
    else
        memcpy(electric->latest->applied, electric->solved->applied,
               (size_t)electric->circuit->point_count * sizeof(double));
    *cycles = 0;
    if (lpi_has_died_out(electric)) {
        clear_state(electric, electric->solved, electric->latest);
        return LP_OK;
    }
    electric->latest->extinct = false;
    *cycles = (electric->solved->quadrature ? lpi_solve_alternating_field : lpi_solve_field)(
        electric, electric->solved, electric->latest);
    TRY(lpi_pool_status(electric->pool, error));
    return *cycles < 0 ? lpi_report_failed_field(electric, error) : LP_OK;
}

/* Over fewer steps than the last solve spanned, the solver's error would swamp the change in
 * charge. The end of that span then makes up the rest. */
static void find_currents(const Electric *electric, const Solution *before, Solution *now,
                          double least_span) {
    const double span = greater(now->interval, least_span);
    for (int k = 0; k < electric->circuit->terminal_count && now->interval > 0; k++)
        if (!electric->circuit->terminals[k].floating) /* which has no source */
            now->loads[k].charging = (now->loads[k].charge - before->loads[k].charge +
                                      (span - now->interval) * before->loads[k].charging) /
                                     span;
}

lp_status lpi_advance_field(Electric *electric, bool present_potentials, lp_error *error) {
    int cycles;
    double began = omp_get_wtime();
    if (electric->heating)
        lpi_add_heat(electric->species);
    if (electric->ion_charge)
        TRY(lpi_move_ions(electric, error));
    TRY(solve(electric, present_potentials, &cycles, error));
    Solution *outdated = electric->solved;
    find_currents(electric, outdated, electric->latest, 0);
    electric->solved = electric->latest;
    electric->latest = outdated;
    electric->solves++;
    electric->cycles += cycles;

    (electric->solved->extinct ? clear_forces : lpi_find_electric_forces)(electric);
    if (electric->heating)
        lpi_find_heating(electric);
    lpi_note_voltage(electric->circuit, electric->solved->applied, electric->scales);
    lpi_plan_next_solve(electric, outdated);
    electric->seconds += omp_get_wtime() - began;
    return lpi_pool_status(electric->pool, error);
}

lp_status lpi_look_at_field(Electric *electric, const Solution **state, lp_error *error) {
    *state = electric->solved;
    if (electric->solved->step != electric->flow->steps) {
        int cycles;
        double began = omp_get_wtime();
        if (!electric->looked || electric->latest->step != electric->flow->steps) {
            electric->is_looking = true;
            lp_status status = solve(electric, true, &cycles, error);
            electric->is_looking = false;
            TRY(status);
        }
        find_currents(electric, electric->solved, electric->latest, electric->solved->interval);
        /* Resolved ions stay where they were, so the current is that of the last solve. */
        for (int k = 0; electric->ion_charge && k < electric->circuit->terminal_count; k++)
            electric->latest->loads[k].charging = electric->solved->loads[k].charging;
        electric->looked = true;
        electric->seconds += omp_get_wtime() - began;
        *state = electric->latest;
    }
    lpi_need_ghosts(electric->grid, electric->flow->midstep_phase, depth_for_potential(electric));
    for (const Solution *part = *state; part; part = part->quadrature) {
        lpi_need_halo(electric->grid, part->potential, depth_for_potential(electric));
        lpi_need_halo(electric->grid, part->charge, 1);
    }
    return LP_OK;
}

void lpi_follow_loads(const Electric *electric) {
    Solution *now = electric->solved, *before = electric->latest;
    memcpy(before->loads, now->loads, (size_t)electric->circuit->terminal_count * sizeof(Load));
    lpi_load_terminals(electric, now);
    now->interval = 1;
    find_currents(electric, before, now, 0);
}

lp_status lpi_report_failed_field(const Electric *electric, lp_error *error) {
    return lpi_fail(error, LP_DIVERGED, "",
                    "the simulation diverged at t = %g (step %lld): the electric field has no "
                    "finite solution. Check the potentials, charges and conductivities, and "
                    "shorten any time_step.",
                    time_at(electric->units, electric->flow->steps), electric->flow->steps);
}
