/* Finds the state of rest. That depends on neither inertia nor viscosity, so the usual steps are
 * taken with fluids that come to rest soonest, and with the clock stopped. The forces stay as they
 * are, and less inertia stands for a longer step. The flow creeps, so a contact line does not
 * overshoot, and sticks where a slow ramp would leave it. */
#include "electric/ions.h"
#include "fused/sweep.h"
#include "simulation/advice.h"

/* A little above critical damping. */
#define OHNESORGE 0.5
/* Of the denser fluid's kinematic viscosity. */
#define LIGHTER_VISCOSITY 0.125
/* Of the radius: how far the interface may still be from its rest. */
#define TOLERANCE 2e-3
/* A round lasts about a capillary time. A drift that dies away more slowly than this a round is
 * spurious creep, if it is small enough. */
#define SLOWEST_DECAY 0.98
enum { MOST_ROUNDS = 400 };
/* Over the capillary speed. Spurious currents stay far below it. */
#define STILL_SPEED 0.005

static bool has_resolved_ions(const lp_simulation *sim) {
    return sim->species && sim->species->resolves_ions;
}

static lp_status check_case(const lp_simulation *sim, lp_error *error) {
    if (sim->gap)
        return lpi_fail(error, LP_INVALID, "",
                        "a drop in a gap cannot be settled; it does not ring, so just run it");
    if (!sim->sweep || !(sim->scales.has_interface || has_resolved_ions(sim)))
        return lpi_fail(error, LP_INVALID, "",
                        "only a drop in the fused scheme can be settled, or ions whose double "
                        "layer the grid resolves");
    for (int k = 0; k < sim->geometry.opening_count; k++) {
        const Opening *port = &sim->geometry.openings[k];
        Signal *rate = &sim->openings.states[k].value;
        TRY(lpi_evaluate_signal(rate, time_of(sim), error));
        if (!port->given.has_pressure && rate->values[0] != 0)
            return lpi_fail(error, LP_INVALID, port->key,
                            "has a flow rate, so there is no state of rest to settle in");
    }
    FOR_SURFACES (wall, &sim->geometry)
        if (norm3(wall->law.velocity) > 0)
            return lpi_fail(error, LP_INVALID, wall->key,
                            "slides, so there is no state of rest to settle in");
    return LP_OK;
}

/* Returns how many real steps one step of these fluids stands for. */
static double thicken_fluids(lp_simulation *sim) {
    const lp_definition real = sim->definition;
    const Units units = sim->units;
    const Scales scales = sim->scales;
    lp_definition *d = &sim->definition;
    double density = greater(d->drop.density, d->ambient.density);
    double nu = OHNESORGE * sqrt(d->surface_tension * scales.radius / density);
    bool is_bubble = sim->fluids.light_phase == DROP;
    d->drop.viscosity = d->drop.density * nu * (is_bubble ? LIGHTER_VISCOSITY : 1);
    d->ambient.viscosity = d->ambient.density * nu * (is_bubble ? 1 : LIGHTER_VISCOSITY);
    d->mobility = 0;
    lpi_choose_step(sim, 0);
    double speedup = sim->units.time / units.time, viscous = units.pressure * sim->units.time;

    Fluids *fluids = &sim->fluids;
    lpi_convert_mixing(&fluids->density, &fluids->density, square(speedup));
    lpi_tabulate_mixing(&fluids->viscosity, &(lp_mixing){.law = LP_LINEAR},
                        d->drop.viscosity / viscous, d->ambient.viscosity / viscous, 0);
    for (int k = 0; k < FLUIDS; k++) {
        fluids->bulk[k].density = in_fluid(&fluids->density, k);
        fluids->bulk[k].viscosity = in_fluid(&fluids->viscosity, k);
    }
    /* At rest only the conductivities' ratio matters, unless a frequency or diffusion competes. */
    double rate = lpi_relaxation_rate(&fluids->conductivity, &fluids->permittivity);
    if (rate > 0 && rate < 1 && d->ac_frequency == 0 && d->charge_diffusivity == 0 &&
        !has_resolved_ions(sim))
        lpi_convert_mixing(&fluids->conductivity, &fluids->conductivity, rate);
    sim->definition = real;
    sim->units = units;
    sim->scales = scales;
    return speedup;
}

static void stop(const Flow *flow) {
    FOR_CELLS (c, flow->grid) {
        FOR_AXES (axis, flow->grid)
            flow->velocity[axis][c] = 0;
        lpi_set_equilibrium(flow, c);
    }
    lpi_mark_flow_written(flow);
}

/* Stops the flow, and has the steps that follow use sim->fluids. */
static void restart_flow(lp_simulation *sim, bool settling) {
    sim->sweep->fluids = sim->fluids;
    sim->wetting.is_frictionless = sim->units.is_held = settling;
    stop(&sim->flow);
    if (!sim->levels)
        return;
    lpi_share_fluids(sim->levels);
    FOR_COARSER_TIERS (tier, sim->levels)
        stop(tier->flow);
    lpi_align_levels(sim);
    lpi_join_levels(sim->levels);
}

static bool is_in_drop(const lp_simulation *sim, Index cell) {
    return sim->flow.phase[cell] > 0.5 && !is_solid(&sim->geometry, cell);
}

/* The root mean square. */
static double speed_in_drop(const lp_simulation *sim) {
    double squared = 0, count = TINY;
    SUM_CELLS(squared, &sim->grid, is_in_drop(sim, c) * squared_speed(&sim->flow, c));
    SUM_CELLS(count, &sim->grid, is_in_drop(sim, c));
    return sqrt(squared / count);
}

static lp_status creep(lp_simulation *sim, double *before, double speedup, lp_error *error) {
    double radius = sim->scales.radius / sim->units.length, last_move = INFINITY;
    double capillary_speed = speedup * sqrt(sim->fluids.interface.tension / radius);
    /* Whole reviews, so that all that recurs is in step again when the clock goes on. */
    long long steps = REVIEW_STEPS * (long long)ceil(radius / capillary_speed / REVIEW_STEPS);
    for (int round = 0; round < MOST_ROUNDS; round++) {
        lpi_copy_cells(&sim->grid, before, sim->flow.phase);
        for (long long k = 0; k < steps && sim->failure.status == LP_OK; k++)
            lpi_advance(sim, &sim->failure);
        TRY(lpi_check_running(sim, error));
        /* The moves to come make a geometric series. */
        double move =
            sim->fluids.interface.width * lpi_largest(&sim->grid, sim->flow.phase, before);
        double decay = clamp(move / last_move, 0.5, SLOWEST_DECAY);
        last_move = move + TINY;
        if (round == 0 || move * decay / (1 - decay) > TOLERANCE * radius)
            continue;
        if (speed_in_drop(sim) < STILL_SPEED * capillary_speed)
            return LP_OK;
        return lpi_fail(error, LP_INVALID, "",
                        "the drop has a steady shape, but the fluid keeps flowing, so there is no "
                        "state of rest. Run until it is steady instead.");
    }
    return lpi_fail(error, LP_INVALID, "",
                    "the drop does not come to rest: it still moves after %d capillary times",
                    MOST_ROUNDS);
}

static lp_status settle_ions(lp_simulation *sim, lp_error *error) {
    lpi_renew_field(sim, &sim->failure);
    TRY(lpi_check_running(sim, error));
    lp_status status = lpi_equilibrate_ions(sim->electric, 1e-7, error);
    sim->pace.sweeps = ION_TRANSPORT_STEPS;
    lpi_renew_field(sim, &sim->failure);
    lpi_review_ions(sim);
    return status == LP_OK ? lpi_check_running(sim, error) : status;
}

static lp_status settle_drop(lp_simulation *sim, lp_error *error) {
    TRY(lpi_follow_gravity(sim, time_of(sim), error));
    LOCAL_POOL(pool);
    Fluids *real = NEW(&pool, 1, Fluids);
    double *before = lpi_new_cells(&pool, &sim->grid);
    TRY(lpi_pool_status(&pool, error));
    const long long steps = sim->flow.steps;
    *real = sim->fluids;
    sim->units.held_time = time_of(sim);
    double speedup = thicken_fluids(sim);
    restart_flow(sim, true);
    if (sim->species)
        sim->species->interval = 1;
    lp_status status = creep(sim, before, speedup, error);

    sim->fluids = *real;
    restart_flow(sim, false);
    sim->flow.steps = steps;
    sim->audit = (Audit){0};
    if (sim->species) {
        sim->species->last_step = sim->species->heated_step = sim->pace.last_sweep = steps;
        sim->species->interval = 1;
    }
    if (sim->electric && sim->failure.status == LP_OK) {
        sim->electric->solved->step = steps;
        lpi_renew_field(sim, &sim->failure);
    }
    return status == LP_OK ? lpi_check_running(sim, error) : status;
}

lp_status lp_settle(lp_simulation *sim, lp_error *error) {
    TRY(lpi_check_running(sim, error));
    TRY(check_case(sim, error));
    if (has_resolved_ions(sim))
        TRY(settle_ions(sim, error));
    if (!sim->scales.has_interface)
        return LP_OK;
    TRY(settle_drop(sim, error));
    return has_resolved_ions(sim) ? settle_ions(sim, error) : LP_OK;
}
