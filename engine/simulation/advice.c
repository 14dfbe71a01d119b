/* Tells the user when a result should not be trusted, and what to do about it. */
#include "simulation/advice.h"

#include <stdarg.h>

#define FEWEST_WIDTHS_A_RADIUS 3
#define LARGEST_CELL_REYNOLDS 20
#define LARGEST_SLOWDOWN 50
#define FEWEST_CYCLES 2
#define FAST_SPEED 0.25
#define MOST_CAPPED 0.1

void lpi_warn(lp_simulation *sim, Concern concern, const char *format, ...) {
    if (was_raised(sim, concern) || sim->warning_count == MAX_WARNINGS)
        return;
    sim->warned |= 1ULL << concern;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(sim->warnings[sim->warning_count++], WARNING_SIZE, format, arguments);
    va_end(arguments);
    if (sim->definition.log)
        sim->definition.log(sim->definition.log_context, sim->warnings[sim->warning_count - 1]);
}

const char *lp_warning(const lp_simulation *sim, int index) {
    return index >= 0 && index < sim->warning_count ? sim->warnings[index] : NULL;
}

static void review_drop(lp_simulation *sim) {
    const lp_definition *d = &sim->definition;
    double cells = sim->scales.radius / sim->units.length;
    double wanted = FEWEST_WIDTHS_A_RADIUS * sim->fluids.interface.width;
    if (cells < 0.9 * wanted)
        lpi_warn(
            sim, COARSE_DROP,
            "the drop is coarsely resolved: its radius is about %.0f cells and the interface is %g "
            "wide. Use at least %.1f times as many domain.cells each way.",
            cells, sim->fluids.interface.width, ceil(10 * wanted / cells) / 10);
    double reynolds = 1 / (lpi_ohnesorge(sim) * cells);
    if (reynolds > LARGEST_CELL_REYNOLDS && !sim->gap && !lpi_suspect_unit(sim))
        lpi_warn(
            sim, THIN_BOUNDARY_LAYERS,
            "viscous layers are thinner than a cell (Ohnesorge number %.2g), so fast motion may be "
            "inaccurate or diverge. Use %.1f times as many domain.cells each way.",
            lpi_ohnesorge(sim), ceil(10 * reynolds / LARGEST_CELL_REYNOLDS) / 10);
    int largest_ratio = sim->scheme->largest_density_ratio;
    double ratio = sim->units.density / lesser(d->drop.density, d->ambient.density);
    if (ratio > largest_ratio)
        lpi_warn(
            sim, DENSITY_RATIO,
            "the density ratio is %.3g, and the scheme is not known to hold above %d. Raise the "
            "lighter fluid's density to 1/%d of the other's; it hardly affects the motion.",
            ratio, largest_ratio, largest_ratio / 2);
}

/* A solid's cell holds one phase, and cannot serve the fluid on both its sides. A few such cells
 * are just the tips of corners. */
static void review_solid(lp_simulation *sim, const Surface *solid) {
    const Geometry *geometry = &sim->geometry;
    int64_t exposed = 0;
    FOR_OWN (k, solid->list) {
        Index c = geometry->faces[solid->first_face + k].ghost;
        bool thin = false;
        FOR_AXES (axis, &sim->grid)
            thin |= !is_solid(geometry, c - sim->grid.stride[axis]) &&
                    !is_solid(geometry, c + sim->grid.stride[axis]);
        exposed += thin;
    }
    exposed = lpi_count(&sim->grid, exposed);
    if (exposed > 4 && exposed > solid->list.total / 10)
        lpi_warn(
            sim, THIN_SOLID,
            "%s is in places one cell thick, so the fluid on one side will affect wetting on the "
            "other. Make it three cells thick, or use more domain.cells.",
            solid->key);
}

/* Of a speed in lattice units, in the fluid with the lower kinematic viscosity. */
static void review_shear(lp_simulation *sim, double speed) {
    double reynolds =
        speed * greater(in_drop(&sim->fluids.density) / in_drop(&sim->fluids.viscosity),
                        in_ambient(&sim->fluids.density) / in_ambient(&sim->fluids.viscosity));
    if (reynolds > LARGEST_CELL_REYNOLDS)
        lpi_warn(
            sim, UNRESOLVED_SHEAR,
            "a speed of %.3g gives a cell a Reynolds number of %.3g, so shear layers are thinner "
            "than a cell and the flow may be wrong. Use %.1f times as many domain.cells each way.",
            speed * sim->units.speed, reynolds, ceil(10 * reynolds / LARGEST_CELL_REYNOLDS) / 10);
}

void lpi_review_case(lp_simulation *sim) {
    lpi_review_breakdown(sim);
    lpi_review_permittivity(sim);
    lpi_review_sealing(sim);
    lpi_review_thin_parts(sim);
    FOR_OPENINGS (port, &sim->geometry)
        sim->wet_sides |= (unsigned)(port->given.feed == LP_FEED_DROP) << port->side;
    FOR_SIDES (side, &sim->grid) {
        sim->wet_sides |= (unsigned)lpi_wets(&sim->geometry, sim->flow.phase, side) << side;
        const double *u = sim->definition.boundaries[side].velocity;
        review_shear(sim, norm3(u) / sim->units.speed);
    }
    for (int k = sim->grid.sides; k < sim->geometry.surface_count && sim->fluids.has_drop; k++)
        review_solid(sim, &sim->geometry.surfaces[k]);
    for (int k = sim->grid.sides; k < sim->circuit.terminal_count; k++)
        if (sim->circuit.terminals[k].has_cells && !sim->circuit.terminals[k].resolved)
            lpi_warn(
                sim, THIN_ELECTRODE,
                "the electrode \"%s\" is thinner than a cell, and acts as if it were about a cell "
                "thick. If its capacitance or the field near it matters, use more domain.cells.",
                sim->circuit.terminals[k].name);
    if (sim->scales.has_interface)
        review_drop(sim);
    else if (sim->fluids.has_drop)
        lpi_warn(sim, ONE_FLUID, "initial.drop covers %s cell, so there is only one fluid.",
                 value_in_cell(&sim->grid, sim->flow.phase, (int[3]){0}) > 0.5 ? "every" : "no");
    if (sim->scales.flow_step > LARGEST_SLOWDOWN * sim->units.time &&
        isfinite(sim->scheme->largest_relaxation_rate) && sim->definition.time_step == 0)
        lpi_warn(
            sim, FAST_RELAXATION,
            "the four-lattice scheme must resolve the relaxation of charge, which makes its step "
            "%.3g times shorter. Lower the conductivity, or use the fused scheme.",
            sim->scales.flow_step / sim->units.time);
    if (sim->units.time > sqrt(2) * lpi_step_for_sound(sim) &&
        sim->scales.frequency * sim->units.time < 1)
        lpi_warn(sim, FAST_DRIVE,
                 "time_step is too long for an opening that pulses at a frequency of %g: the fluid "
                 "will seem compressible, and flows and pressures may be far off. Set it to %.3g "
                 "or less, or leave it out.",
                 sim->scales.frequency, lpi_step_for_sound(sim));
    else if (sim->units.time > 2.5 * sim->scales.safe_step)
        lpi_warn(
            sim, LONG_STEP,
            "time_step is %.3g times the automatic step of %.3g, so the run may be inaccurate or "
            "diverge. Shorten it, or leave it out.",
            sim->units.time / sim->scales.safe_step, sim->scales.safe_step);
    double cycles = sim->definition.ac_frequency * sim->scales.time;
    if (cycles > 0 && cycles < FEWEST_CYCLES)
        lpi_warn(sim, SLOW_AC,
                 "ac.frequency gives only %.2g cycles in the flow's time scale, so the drop would "
                 "follow "
                 "the cycle that is averaged away. Drive it with a sine schedule instead.",
                 cycles);
    for (int k = 0; k < sim->geometry.surface_count; k++) {
        double cells = sim->geometry.surfaces[k].law.coating.thickness / sim->units.length;
        if (cells > 2)
            lpi_warn(sim, THICK_COATING,
                     "%s.coating is %.1f cells thick, but is modelled as a thin film with no "
                     "fringing field. Check that its thickness is in the same unit as domain.size.",
                     sim->geometry.surfaces[k].key, cells);
    }
}

double lpi_electric_capillary(const lp_simulation *sim) {
    const lp_definition *d = &sim->definition;
    return d->vacuum_permittivity * d->ambient.relative_permittivity * square(sim->scales.field) *
           sim->scales.radius / d->surface_tension;
}

double lpi_electrowetting_number(const lp_simulation *sim) {
    double capacitance = 0;
    for (int k = 0; k < sim->geometry.surface_count; k++)
        capacitance =
            greater(capacitance, coating_capacitance(sim->definition.vacuum_permittivity,
                                                     &sim->geometry.surfaces[k].law.coating));
    return capacitance * square(sim->scales.voltage) / (2 * sim->definition.surface_tension);
}

void lpi_review_voltage(lp_simulation *sim) {
    lpi_review_touches(sim);
    lpi_review_net_charge(sim);
    lpi_review_breakdown(sim);
    if (!sim->scales.has_interface)
        return;
    lpi_review_charging(sim);
    if (lpi_electric_capillary(sim) > 1)
        lpi_warn(
            sim, STRONG_FIELD,
            "the electric capillary number is %.3g; above 1 drops usually throw jets finer than "
            "the grid. Lower the voltage, or confirm the result with more domain.cells.",
            lpi_electric_capillary(sim));
    /* The solved cosine alone may pass 1 for a moment, under a film that is breaking up. */
    double gain = lpi_electrowetting_number(sim);
    bool complete = false;
    FOR_ITEMS (wall, sim->wetting.laws, sim->geometry.surface_count) {
        FOR_OWN (k, wall->surface->list)
            complete |=
                wall->faces[k].lowest > 1.001 && cos(wall->angle.values[k] * PI / 180) + gain > 1;
    }
    if (lpi_any(&sim->grid, complete)) {
        lpi_warn(sim, COMPLETE_WETTING,
                 "at t = %g the voltage takes the contact angle past 0 degrees, where real "
                 "drops "
                 "saturate and this one spreads without end. Lower the voltage, or give the "
                 "wetting law a saturation.",
                 time_of(sim));
    }
}

static void review_sides(lp_simulation *sim) {
    FOR_SIDES (side, &sim->grid)
        if (sim->definition.boundaries[side].angle_is_assumed && !(sim->wet_sides >> side & 1) &&
            lpi_wets(&sim->geometry, sim->flow.phase, side))
            lpi_warn(
                sim, HIT_SIDE,
                "by t = %g the drop has hit the %s side, and sticks to it at 90 degrees. Enlarge "
                "the domain; or if it should wet that wall, give boundaries.%s.contact_angle.",
                time_of(sim), sim->geometry.surfaces[side].name, sim->geometry.surfaces[side].name);
}

void lpi_review_flow(lp_simulation *sim) {
    if (sim->fluids.has_drop)
        review_sides(sim);
    if (sim->gap)
        lpi_review_gap(sim);
    if (sim->species)
        lpi_review_carried(sim);
    if (sim->audit.jumps > REVIEW_STEPS / 4.0)
        lpi_warn(sim, FAST_DRIVE,
                 "by t = %g a port's flow_rate changes so fast that most steps take it for a jump, "
                 "so the pressure lacks its inertial part. Set time_step = %.2g or less.",
                 time_of(sim), sim->units.time / 4);
    sim->audit.jumps = 0;
    if (sim->electric && lpi_capped_share(sim->electric) > MOST_CAPPED)
        lpi_warn(sim, CAPPED_TRACTION,
                 "at t = %g the field pulls on the interface harder than the time step allows, and "
                 "its force is cut short. Set time_step = %.2g or less.",
                 time_of(sim), sim->units.time / 2);
    double speed =
        greater(lpi_max_speed(&sim->flow, NULL), lpi_measure_outer_flow(sim->levels).fastest);
    /* A drop has been judged by its capillary speed, which its necks and jets pass harmlessly. */
    if (!sim->scales.has_interface)
        review_shear(sim, speed);
    if (speed > FAST_SPEED)
        lpi_warn(
            sim, FAST_FLOW,
            "at t = %g the flow crosses %.2f cells a step, which costs accuracy and may diverge. "
            "Confirm the result with time_step = %.2g.",
            time_of(sim), speed, sim->units.time / 2);
}

lp_status lpi_report_divergence(const lp_simulation *sim, lp_error *error) {
    Finding fastest = {0};
    lpi_max_speed(&sim->flow, &fastest);
    double phase = value_in_cell(&sim->grid, sim->flow.phase, fastest.at);
    char place[PLACE_SIZE];
    const char *medium = phase < CORE_EDGE       ? "in the ambient fluid"
                         : phase > 1 - CORE_EDGE ? "in the drop"
                                                 : "at the interface";
    return lpi_fail(
        error, LP_DIVERGED, "",
        "the simulation diverged at t = %g (step %lld), near %s, %s: the flow there "
        "outran the lattice. %sSet time_step = %.2g or less (it is %.2g); if that fails too, use "
        "more domain.cells or a weaker drive.",
        time_of(sim), sim->flow.steps, lpi_name_cell(&sim->grid, fastest.at, place), medium,
        was_raised(sim, BREAKDOWN) || was_raised(sim, WRONG_UNIT)
            ? "First see the warning about units. If they are right: "
            : "",
        lesser(sim->units.time / 2, sim->scales.safe_step), sim->units.time);
}
