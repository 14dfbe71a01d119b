/* A simulation's life: creation, the step, and the end. */
#include "simulation/advice.h"

#include <omp.h>

/* Fills in what the host left to the engine. */
static lp_definition completed(const lp_definition *given) {
    lp_definition d = *given;
    if (d.geometry == LP_AXISYMMETRIC)
        d.boundaries[LP_LEFT].type = LP_SLIP;
    if (d.interface_width == 0)
        d.interface_width = d.geometry == LP_GAP ? GAP_WIDTH : scheme_of(&d)->width;
    if (!lpi_has_drop(&d))
        d.drop = d.ambient;
    if (!d.temperature.function && d.temperature.constant == 0)
        d.temperature.constant = ROOM_TEMPERATURE;
    return d;
}

static const void *copy_of(Pool *pool, const void *list, int count, size_t size) {
    void *copy = lpi_allocate(pool, (size_t)count, size);
    return copy && count > 0 ? memcpy(copy, list, (size_t)count * size) : copy;
}

/* The lists are read again later, for what they say of the field and of memory. */
static lp_status keep_lists(lp_definition *d, Pool *pool, lp_error *error) {
    d->electrodes = copy_of(pool, d->electrodes, d->electrode_count, sizeof *d->electrodes);
    d->solids = copy_of(pool, d->solids, d->solid_count, sizeof *d->solids);
    d->ports = copy_of(pool, d->ports, d->port_count, sizeof *d->ports);
    d->species = copy_of(pool, d->species, d->species_count, sizeof *d->species);
    return lpi_pool_status(pool, error);
}

/* Along an axis that is not periodic, hydrostatic pressure bears the ambient's weight. */
lp_status lpi_follow_gravity(lp_simulation *sim, double time, lp_error *error) {
    FOR_AXES (axis, &sim->grid) {
        TRY(lpi_evaluate_signal(&sim->gravity[axis], time, error));
        double g = sim->flow.gravity[axis] =
            sim->gravity[axis].values[0] * sim->units.time / sim->units.speed;
        sim->flow.buoyancy[axis] =
            sim->grid.periodic[axis] ? 0 : in_ambient(&sim->fluids.density) * g;
    }
    return LP_OK;
}

/* The time step depends on the initial state, so set-up has two halves. The first knows only cells
 * and SI, and ends by choosing the units. */
static lp_status survey(lp_simulation *sim, const lp_definition *given, Initial *initial,
                        lp_error *error) {
    const lp_definition *d = &sim->definition;
    TRY(lpi_plan_grid(d, &sim->grid, error));
    if (d->geometry == LP_GAP) {
        sim->grid.gap = given->size[1];
        sim->grid.floor = given->origin[1];
    }
    sim->grid.threads = d->threads > 0 ? d->threads : omp_get_max_threads();
    sim->grid.serial = &sim->trial.crowded;
    TRY(lpi_count_levels(sim, initial, error));
    TRY(lpi_lay_out_grid(&sim->grid, &sim->pool, error));
    TRY(lpi_nest_grid(&sim->grid, &sim->pool, error));
    TRY(lpi_create_geometry(&sim->geometry, &sim->pool, &sim->grid, d, error));
    TRY(lpi_create_flow(&sim->flow, &sim->pool, &sim->grid, &sim->fluids, error));
    TRY(lpi_cover_initial_drop(sim, initial, error));
    if (d->geometry == LP_GAP)
        TRY(lpi_survey_gap(sim, given, error));
    if (lpi_needs_field(d))
        TRY(lpi_create_circuit(&sim->circuit, &sim->pool, &sim->geometry, d, error));
    TRY(lpi_sample_initial_state(sim, initial, error));
    if (lpi_needs_species(d))
        TRY(lpi_survey_carried(sim, error));
    TRY(lpi_survey_openings(sim, error));
    return lpi_choose_units(sim, error);
}

/* The second builds all that is in lattice units, each part from those before it. */
static lp_status start(lp_simulation *sim, Initial *initial, lp_error *error) {
    lpi_start_flow(&sim->flow, initial, &sim->units);
    FOR_AXES (axis, &sim->grid) {
        const lp_value *varying = &sim->definition.varying_gravity[axis];
        lpi_new_signal(&sim->gravity[axis], &sim->pool, &sim->grid, 1, "gravity");
        sim->gravity[axis].source =
            varying->function ? *varying : (lp_value){.constant = sim->definition.gravity[axis]};
    }
    TRY(lpi_pool_status(&sim->pool, error));
    TRY(lpi_follow_gravity(sim, 0, error));
    sim->wetting = (Wetting){
        &sim->geometry,   &sim->flow,        &sim->fluids,
        &sim->units,      &sim->scales,      &sim->pool,
        sim->slip_length, sim->young_factor, .differenced = sim->scheme->differenced_wetting};
    TRY(lpi_create_wetting(&sim->wetting, error));
    if (sim->species)
        TRY(lpi_start_carried(sim, error));
    if (sim->gap)
        TRY(lpi_start_between_plates(sim, error));
    lpi_review_case(sim);
    TRY(sim->scheme->create(sim, error));
    if (initial->charge) {
        TRY(lpi_attach_field(sim, error));
        FOR_CELLS (c, &sim->grid)
            sim->electric->solved->charge[c] = initial->charge[c] / sim->units.pressure;
    }
    lpi_release(initial->pool);
    if (sim->electric)
        TRY(lpi_renew_field(sim, error));
    TRY(lpi_balance_pressure(sim, error));
    if (sim->scheme->start)
        sim->scheme->start(sim);
    if (sim->levels && lpi_starts_whole(&sim->definition)) {
        TRY(lpi_review_covers(sim, error));
        if (sim->electric)
            TRY(lpi_renew_field(sim, error));
    }
    lpi_note_drives(sim);
    return lpi_audit(sim, error);
}

static lp_status build(lp_simulation *sim, const lp_definition *definition, lp_error *error) {
    sim->definition = completed(definition);
    sim->scheme = scheme_of(definition);
    sim->fluids.has_drop = lpi_has_drop(definition);
    sim->slip_length = lpi_default_slip_length(definition);
    sim->young_factor = 1;
    TRY(keep_lists(&sim->definition, &sim->pool, error));
    if (definition->geometry == LP_GAP)
        lpi_flatten_definition(&sim->definition);
    LOCAL_POOL(pool);
    Initial initial = {.pool = &pool};
    TRY(survey(sim, definition, &initial, error));
    return start(sim, &initial, error);
}

lp_simulation *lp_create(const lp_definition *definition, lp_error *error) {
    if (lpi_check_definition(definition, error) != LP_OK)
        return NULL;
    lp_simulation *sim = calloc(1, sizeof *sim);
    if (!sim) {
        lpi_fail(error, LP_NO_MEMORY, "", "there is no memory for a simulation");
    } else if (build(sim, definition, error) != LP_OK) {
        lp_destroy(sim);
        sim = NULL;
    }
    return sim;
}

void lp_destroy(lp_simulation *sim) {
    if (!sim)
        return;

    lpi_release(&sim->pool);
    free(sim);
}

lp_status lpi_check_running(const lp_simulation *sim, lp_error *error) {
    if (sim->failure.status != LP_OK && error)
        *error = sim->failure;
    return sim->failure.status;
}

lp_status lpi_advance(lp_simulation *sim, lp_error *error) {
    TRY(sim->scheme->step(sim, error));
    if (sim->flow.steps % REVIEW_STEPS == 0)
        lpi_find_curvature(&sim->wetting);
    return LP_OK;
}

static lp_status take_step(lp_simulation *sim, lp_error *error) {
    TRY(lpi_follow_gravity(sim, midstep_time(sim), error));
    TRY(lpi_advance(sim, error));
    lpi_note_drives(sim);
    /* Where sweeps are skipped, those that are made may never fall on that step. */
    bool is_paced = sim->species && sim->species->is_paced && sim->species->interval > REVIEW_STEPS;
    if (is_paced ? sim->species->last_step != sim->flow.steps : sim->flow.steps % REVIEW_STEPS != 0)
        return LP_OK;
    lpi_review_flow(sim);
    return lpi_audit(sim, error);
}

lp_status lp_step(lp_simulation *sim, long long steps, lp_error *error) {
    if (steps < 0)
        return lpi_fail(error, LP_INVALID, "", "cannot take %lld steps", steps);
    for (long long first = sim->flow.steps;
         sim->flow.steps - first < steps && sim->failure.status == LP_OK;) {
        long long skipped = lpi_steps_to_skip(sim), left = steps - (sim->flow.steps - first);
        sim->flow.steps += skipped < left ? skipped : left;
        (skipped > 0 ? lpi_update_field : take_step)(sim, &sim->failure);
    }
    return lpi_check_running(sim, error);
}

static lp_lattice lattice_of(const lp_simulation *sim) {
    const Interface *interface = &sim->fluids.interface;
    return (lp_lattice){
        .interface_width = interface->width,
        .surface_tension = interface->tension,
        .mobility = interface->mobility,
        .sharpening = interface->sharpening,
        .charge_diffusivity = sim->fluids.charge_diffusivity,
        .drop_density = in_drop(&sim->fluids.density),
        .ambient_density = in_ambient(&sim->fluids.density),
        .drop_tau = 3 * in_drop(&sim->fluids.viscosity) / in_drop(&sim->fluids.density) + 0.5,
        .ambient_tau =
            3 * in_ambient(&sim->fluids.viscosity) / in_ambient(&sim->fluids.density) + 0.5,
        .gravity = {sim->flow.gravity[0], sim->flow.gravity[1], sim->flow.gravity[2]},
    };
}

void lp_get_info(const lp_simulation *sim, lp_info *info) {
    const lp_definition *d = &sim->definition;
    const Units *units = &sim->units;
    double weight = fabs(d->drop.density - d->ambient.density) * norm3(d->gravity);
    long long cell_count;
    int levels = lpi_levels_in_use(&sim->grid, &cell_count);
    *info = (lp_info){
        .scheme = sim->scheme->name,
        .simd = lpi_simd_names[sim->grid.simd],
        .threads = sim->threads,
        .steps = sim->flow.steps,
        .field_solves = sim->electric ? sim->electric->solves : 0,
        .field_cycles = sim->electric ? sim->electric->cycles : 0,
        .field_seconds = sim->electric ? sim->electric->seconds : 0,
        .time = time_of(sim),
        .dx = units->length,
        .dt = units->time,
        .dt_limit = sim->scales.dt_limit,
        .memory = lpi_memory_needed(d, &sim->grid, sim->electric != NULL,
                                    lpi_starts_whole(d)
                                        ? 1
                                        : (double)cell_count /
                                              (double)volume_of(whole_box(&sim->grid, 0, 0))),
        .levels = levels,
        .cell_count = cell_count,
        .radius = sim->scales.radius,
        .time_scale = sim->scales.time,
        .lattice = lattice_of(sim),
        .slip_length = sim->slip_length,
        .species_account = sim->species_account,
        .debye_length = sim->species && sim->species->has_ions ? sim->species->debye_length : 0,
        .resolves_ions = sim->species && sim->species->resolves_ions,
        .rank = rank_in(d->team),
        .ranks = size_of(d->team),
        .first_layer = sim->grid.block.own.low[layer_axis(&sim->grid)],
        .end_layer = sim->grid.block.own.high[layer_axis(&sim->grid)],
        .first_row = sim->grid.block.own.low[1],
        .end_row = sim->grid.block.own.high[1],
        .traffic = d->team ? d->team->traffic : (lp_traffic){0},
        .accounts = {sim->audit.worst[WHOLE_VOLUME], sim->audit.worst[DROP_VOLUME],
                     sim->audit.worst[DROPS_CHARGE], sim->audit.worst[ENERGY]},
    };
    to_host(&sim->grid, info->lattice.gravity, 0);
    info->end_row = sim->gap ? 1 : info->end_row;
    info->first_row = sim->gap ? 0 : info->first_row;
    if (sim->fluids.has_drop) {
        info->mobility =
            sim->fluids.interface.mobility * units->length * units->speed / units->pressure;
        info->ohnesorge = lpi_ohnesorge(sim);
        info->bond = weight * square(sim->scales.radius) / d->surface_tension;
        info->electric_capillary = lpi_electric_capillary(sim);
        info->electrowetting = lpi_electrowetting_number(sim);
    }
}
