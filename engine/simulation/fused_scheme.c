/* The fused scheme, as the simulation drives it. */
#include "fused/sweep.h"
#include "simulation/advice.h"

static void shape_interface(Interface *interface, const lp_definition *d) {
    lpi_shape_discrete_interface(interface, d->sharpening < 0 ? SHARPENING : d->sharpening);
}

static lp_status create(lp_simulation *sim, lp_error *error) {
    int threads = sim->definition.threads > 0 ? sim->definition.threads : sim->grid.threads;
    TRY(lpi_find_edges(&sim->wetting, &sim->flow, &sim->pool, error));
    TRY(lpi_create_slip(&sim->slip, &sim->pool, &sim->wetting, error));
    TRY(lpi_create_openings(&sim->openings, &sim->pool, &sim->wetting, error));
    sim->sweep = lpi_new_sweep(&sim->pool, &sim->slip, &sim->openings, threads);
    sim->pockets = sim->fluids.has_gas ? lpi_new_pockets(&sim->pool, &sim->openings) : NULL;
    sim->threads = sim->sweep ? sim->sweep->slab_count : 0;
    TRY(lpi_pool_status(&sim->pool, error));
    if (!sim->levels)
        return LP_OK;
    sim->levels->tiers[0] =
        (Tier){&sim->flow, &sim->geometry, &sim->slip, &sim->openings, .sweep = sim->sweep};
    return lpi_create_tiers(sim->levels, &sim->wetting, &sim->definition, error);
}

static lp_status step(lp_simulation *sim, lp_error *error) {
    TRY(lpi_drive_openings(&sim->openings, midstep_time(sim), error));
    TRY(lpi_follow_pumps(sim, error));
    if (sim->levels)
        TRY(lpi_begin_step(sim->levels, time_of(sim), error));
    if (sim->species)
        lpi_prepare_transport(sim->species);
    bool bounded = lpi_sweep(sim->sweep, &sim->flow, &sim->trial);
    sim->flow.steps++;
    if (!bounded)
        return lpi_report_divergence(sim, error);
    if (sim->levels)
        lpi_end_step(sim->levels);
    lpi_tally_openings(&sim->openings, sim->species && sim->species->is_paced
                                           ? (double)(sim->flow.steps - sim->pace.last_sweep)
                                           : 1);
    sim->pace.last_sweep = sim->flow.steps;
    if (sim->flow.fluxes && sim->geometry.opening_count > 0)
        lpi_note_open_fluxes(&sim->openings);
    if (sim->pockets)
        TRY(lpi_hold_pockets(sim->pockets, error));
    if (lpi_are_covers_due(sim))
        TRY(lpi_review_covers(sim, error));
    TRY(lpi_follow_wetting_laws(&sim->wetting, error));
    lpi_drag_contact_lines(&sim->wetting);
    lpi_fill_phase_ghosts(&sim->wetting);
    if (sim->gap)
        TRY(lpi_step_gap(sim->gap, error));
    if (sim->species)
        TRY(lpi_step_carried(sim, error));
    return sim->electric ? lpi_update_field(sim, error) : LP_OK;
}

static double viscous_heat(const lp_simulation *sim, int row) {
    return sweep_kernels(&sim->grid)->viscous_heat(&sim->flow, &sim->geometry, row);
}

const Scheme lpi_fused_scheme = {
    .name = "fused",
    .width = 3.5,
    /* A wider profile of inertia slows short waves. A narrower one leaves the capillary force to
     * stir light cells, which damps all waves. */
    .density_law = LP_HERMITE,
    /* Weight that lay beyond the liquid's viscosity would slide through the gas. */
    .weight_law = LP_QUINTIC,
    .conductivity_law = LP_HERMITE,
    /* The profile's tails never quite reach 0 and 1, and a trace of salt water would make air
       conduct. */
    .clips_electric_laws = true,
    .has_slip = true,
    .has_front = true,
    .converts_step = true,
    /* A wall's slip grows with the viscosity, but here stays below the error of an interface. */
    .largest_viscosity = 0.8,
    .largest_tension = 0.07,
    .largest_mobility = INFINITY,
    .largest_relaxation_rate = INFINITY,
    .largest_density_ratio = 2000,
    .shape_interface = shape_interface,
    .create = create,
    .step = step,
    .viscous_heat = viscous_heat,
};
