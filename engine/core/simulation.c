/* A simulation's life: creation, the step, and the end. */
#include "core/pockets.h"
#include "lattices/lattices.h"
#include "sweep/sweep.h"

#include <omp.h>
#include <stdlib.h>

enum { REVIEW_STEPS = 256 };

static void adopt_definition(lp_simulation *sim, const lp_definition *definition) {
    lp_definition *own = &sim->definition;
    *own = *definition;
    if (own->geometry == LP_AXISYMMETRIC)
        own->boundaries[LP_LEFT].type = LP_SLIP;
    if (own->interface_width == 0)
        own->interface_width = is_four_lattice(sim) ? 4 : 3.5;
    if (!has_drop(sim))
        own->drop = own->ambient;

    Grid *grid = &sim->grid;
    grid->axisymmetric = own->geometry == LP_AXISYMMETRIC;
    grid->periodic[0] = own->boundaries[LP_LEFT].type == LP_PERIODIC;
    grid->periodic[1] = own->boundaries[LP_BOTTOM].type == LP_PERIODIC;
    grid->pace = &sim->pace;
    grid->threads = own->threads > 0 ? own->threads : omp_get_max_threads();
    lpi_resize_grid(grid, own->cells[0], own->cells[1]);
    sim->units.length = own->size[0] / grid->nx;
}

static lp_status allocate_state(lp_simulation *sim, lp_error *error) {
    const Grid *grid = &sim->grid;
    double **arrays[] = {&sim->pressure,      &sim->velocity[0],       &sim->velocity[1],
                         &sim->normal_moment, &sim->shear_moment,      &sim->phase,
                         &sim->midstep_phase, &sim->next_midstep_phase};
    for (int k = 0; k < COUNT(arrays); k++)
        *arrays[k] = lpi_new_cells(&sim->pool, grid);
    sim->cell_metric = lpi_new_row(&sim->pool, grid);
    sim->inverse_radius = lpi_new_row(&sim->pool, grid);
    sim->handedness = lpi_new_row(&sim->pool, grid);
    sim->electric_potential_term = sim->coulomb_force[0] = sim->coulomb_force[1] =
        lpi_new_row(&sim->pool, grid);
    TRY(lpi_pool_status(&sim->pool, error));
    for (int i = -1; i <= grid->nx; i++) {
        int image = image_of(grid, 0, i);
        sim->cell_metric[i] = metric(grid, image + 0.5);
        sim->handedness[i] = image == i || grid->periodic[0] ? 1 : -1;
        sim->inverse_radius[i] = grid->axisymmetric ? sim->handedness[i] / (image + 0.5) : 0;
    }
    return LP_OK;
}

static lp_status build(lp_simulation *sim, const lp_definition *definition, lp_error *error) {
    adopt_definition(sim, definition);
    TRY(allocate_state(sim, error));
    TRY(lpi_create_walls(sim, definition, error));
    if (lpi_needs_field(definition))
        TRY(lpi_create_electric(sim, definition, error));
    TRY(lpi_sample_initial_state(sim, error));
    TRY(lpi_choose_units(sim, error));
    TRY(lpi_build_outline(sim, error));
    TRY(lpi_create_sweep(sim, definition->threads > 0 ? definition->threads : sim->grid.threads,
                         error));
    TRY(lpi_create_pockets(sim, error));
    lpi_start_lattice(sim);
    lpi_review_case(sim);
    if (is_four_lattice(sim))
        TRY(lpi_create_lattices(sim, error));
    if (sim->electric)
        TRY(lpi_start_electric(sim, error));
    TRY(lpi_balance_pressure(sim, error));
    if (is_four_lattice(sim))
        lpi_start_populations(sim);
    return LP_OK;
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
    if (sim)
        lpi_release(&sim->pool);
    free(sim);
}

lp_status lpi_check_running(const lp_simulation *sim, lp_error *error) {
    if (sim->failure.status != LP_OK && error)
        *error = sim->failure;
    return sim->failure.status;
}

static lp_status step_fused(lp_simulation *sim, lp_error *error) {
    bool bounded = lpi_sweep(sim);
    sim->steps++;
    if (!bounded)
        return lpi_report_divergence(sim, error);
    lpi_hold_pockets(sim);
    TRY(lpi_follow_wetting_laws(sim, error));
    lpi_drag_contact_lines(sim);
    lpi_fill_phase_ghosts(sim);
    return sim->electric ? lpi_update_electric(sim, error) : LP_OK;
}

static lp_status take_step(lp_simulation *sim, lp_error *error) {
    TRY(is_four_lattice(sim) ? lpi_step_lattices(sim, error) : step_fused(sim, error));
    if (sim->steps % REVIEW_STEPS == 0) {
        lpi_find_curvature(sim);
        lpi_review_flow(sim);
    }
    return LP_OK;
}

lp_status lp_step(lp_simulation *sim, long long steps, lp_error *error) {
    if (steps < 0)
        return lpi_fail(error, LP_INVALID, "", "cannot take %lld steps", steps);
    for (long long k = 0; k < steps && sim->failure.status == LP_OK; k++)
        take_step(sim, &sim->failure);
    return lpi_check_running(sim, error);
}

static lp_lattice lattice_of(const lp_simulation *sim) {
    const Interface *interface = &sim->interface;
    return (lp_lattice){
        .interface_width = interface->width,
        .surface_tension = interface->tension,
        .mobility = interface->mobility,
        .sharpening = interface->sharpening,
        .charge_diffusivity = sim->charge_diffusivity,
        .drop_density = in_drop(&sim->density),
        .ambient_density = in_ambient(&sim->density),
        .drop_tau = 3 * in_drop(&sim->viscosity) / in_drop(&sim->density) + 0.5,
        .ambient_tau = 3 * in_ambient(&sim->viscosity) / in_ambient(&sim->density) + 0.5,
        .gravity = {sim->gravity[0], sim->gravity[1]},
    };
}

void lp_get_info(const lp_simulation *sim, lp_info *info) {
    const lp_definition *d = &sim->definition;
    const Units *units = &sim->units;
    double weight =
        fabs(d->drop.density - d->ambient.density) * hypot(d->gravity[0], d->gravity[1]);
    *info = (lp_info){
        .scheme = is_four_lattice(sim) ? "four-lattice" : "fused",
        .simd = sim->sweep->kernels->name,
        .threads = is_four_lattice(sim) ? sim->grid.threads : sim->sweep->slab_count,
        .steps = sim->steps,
        .field_solves = sim->electric ? sim->electric->solves : 0,
        .field_cycles = sim->electric ? sim->electric->cycles : 0,
        .field_seconds = sim->electric ? sim->electric->seconds : 0,
        .time = time_of(sim),
        .dx = units->length,
        .dt = units->time,
        .dt_limit = sim->scales.dt_limit,
        .memory = lpi_memory_needed(d, sim->electric != NULL),
        .radius = sim->scales.radius,
        .time_scale = sim->scales.time,
        .lattice = lattice_of(sim),
        .slip_length = lpi_default_slip_length(d),
    };
    if (has_drop(sim)) {
        info->mobility = sim->interface.mobility * units->length * units->speed / units->pressure;
        info->ohnesorge = lpi_ohnesorge(sim);
        info->bond = weight * square(sim->scales.radius) / d->surface_tension;
        info->electric_capillary = lpi_electric_capillary(sim);
        info->electrowetting = lpi_electrowetting_number(sim);
    }
}
