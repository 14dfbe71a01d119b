/* Chooses the time step. The lattice is slightly compressible, so the step is the longest that
 * keeps every expected speed well below its speed of sound. Everything here is in SI. */
#include "simulation/simulation.h"

double lpi_ohnesorge(const lp_simulation *sim) {
    const lp_definition *d = &sim->definition;
    return greater(d->drop.viscosity, d->ambient.viscosity) /
           sqrt(greater(d->drop.density, d->ambient.density) * d->surface_tension *
                sim->scales.radius);
}

double lpi_step_for_mobility(const lp_simulation *sim) {
    const lp_definition *d = &sim->definition;
    double kappa = sim->fluids.interface.kappa_per_tension * d->surface_tension;
    return sim->fluids.has_drop ? sim->fluids.interface.stable_diffusion *
                                      pow(sim->units.length, 3) / (d->mobility * kappa)
                                : INFINITY;
}

/* The speed of sound squared is a third of the lattice's unit. */
double lpi_step_for_sound(const lp_simulation *sim) {
    return sim->units.length * sqrt(ACOUSTIC_LAG / (3 * sim->scales.acoustic_lag));
}

double lpi_relaxation_rate(const Mixing *conductivity, const Mixing *permittivity) {
    double rate = 0;
    for (int k = 0; k <= MIXING_INTERVALS; k++)
        rate = greater(rate, conductivity->table[k] / permittivity->table[k]);
    return rate;
}

/* Of the step, for the sake of a Marangoni flow. */
enum { MOST_SHORTENING = 8 };

static void limit_step(lp_simulation *sim, double step, const char *cause) {
    if (step < sim->units.time) {
        sim->units.time = step;
        sim->scales.dt_limit = cause;
    }
}

/* The speed that a stress drives over a length: inertia or viscosity holds it back. */
static double driven_speed(const lp_definition *d, double stress, double length) {
    return lesser(sqrt(stress / greater(d->drop.density, d->ambient.density)),
                  0.25 * stress * length / lesser(d->drop.viscosity, d->ambient.viscosity));
}

/* Between walls only the difference in weight drives a flow. Along a periodic axis all of it does,
 * until viscosity stops the acceleration. */
static double falling_speed(const lp_simulation *sim, int axis) {
    const lp_definition *d = &sim->definition;
    double g = fabs(d->gravity[axis]), length = d->size[axis];
    if (sim->scales.plate_drag * square(length) > 12) /* Darcy's law */
        return g *
               greater(d->drop.density / d->drop.viscosity,
                       d->ambient.density / d->ambient.viscosity) /
               sim->scales.plate_drag;
    if (!sim->grid.periodic[axis])
        return driven_speed(d, fabs(d->drop.density - d->ambient.density) * g * length, length);
    double width = INFINITY, widest = 0;
    FOR_AXES (other, &sim->grid) {
        widest = other == axis ? widest : greater(widest, d->size[other]);
        width = sim->grid.periodic[other] ? width : lesser(width, d->size[other]);
    }
    return g * square(lesser(width, widest)) / 4 *
           greater(d->drop.density / d->drop.viscosity, d->ambient.density / d->ambient.viscosity);
}

/* A surface that is stretched has a thinner profile, and so more tension, until the sharpening has
 * made up for it. That acts as a surface viscosity of gamma times SHARPENING_LAG / sharpening
 * steps, which slows a Marangoni drift by the share 2 mu_s / (r (2 mu_ambient + 3 mu_drop)). */
double lpi_step_for_marangoni(const lp_simulation *sim) {
    const lp_definition *d = &sim->definition;
    const Tension *tension = sim->species ? &sim->species->tension : NULL;
    if (!tension || !tension->table || tension->medium == ON_INTERFACE ||
        sim->fluids.interface.sharpening == 0)
        return INFINITY;
    return MARANGONI_LOSS * sim->scales.radius * (d->ambient.viscosity + 1.5 * d->drop.viscosity) *
           sim->fluids.interface.sharpening / (SHARPENING_LAG * d->surface_tension);
}

static void limit_by_capillarity(lp_simulation *sim) {
    const lp_definition *d = &sim->definition;
    double dx = sim->units.length, heavier = greater(d->drop.density, d->ambient.density);
    double speed = sqrt(d->surface_tension / (heavier * sim->scales.radius));
    double oh = lpi_ohnesorge(sim),
           allowed =
               lesser(CAPILLARY_SPEED,
                      INVISCID_SPEED + (SPEED_AN_OHNESORGE + SPEED_AN_OHNESORGE_SQUARED * oh) * oh);
    allowed = lesser(allowed, sqrt(BUBBLE_PRESSURE * d->drop.density / heavier));
    limit_step(sim, allowed * dx / speed, "capillary flow");
    double tension = sim->scheme->largest_tension;
    limit_step(sim, sqrt(tension * heavier * pow(dx, 3) / d->surface_tension), "capillary waves");
    if (lesser(d->drop.density, d->ambient.density) < GAS_DENSITY * heavier)
        limit_step(sim, dx * sqrt(MENISCUS_PRESSURE * heavier / sim->scales.meniscus_pressure),
                   "a meniscus in gas");
    limit_step(sim, 0.8 * lpi_step_for_mobility(sim), "the interface's mobility");
    limit_step(sim, greater(lpi_step_for_marangoni(sim), sim->units.time / MOST_SHORTENING),
               "Marangoni flow");
    sim->scales.time = sim->scales.radius / speed * (1 + oh);
}

/* The voltages to come are unknown, so this allows for a gain of 1 in the cosines. */
static void limit_by_menisci(lp_simulation *sim) {
    const lp_definition *d = &sim->definition;
    const Gap *gap = sim->gap;
    double dx = sim->units.length, h = sim->grid.gap,
           heavier = greater(d->drop.density, d->ambient.density),
           thicker = greater(d->drop.viscosity, d->ambient.viscosity), pull = gap->tension / h;
    double bulk = sim->scales.plate_drag * thicker * 2 * sim->scales.radius, lines = 0,
           pinning = TINY, whole = pull;
    FOR_ITEMS (plate, gap->plates, PLATES) {
        lines += 2 * (plate->law.friction + thicker * log1p(0.1 * h / plate->slip_length)) / h;
        pinning += 0.5 * pull * fabs(plate->cosines[RECEDING] - plate->cosines[ADVANCING]);
        whole += pull * fabs(plate->cosines[ADVANCING]);
    }
    double speed = lesser(sqrt(pull / heavier), pull / (bulk + lines));
    limit_step(sim, sqrt(sim->scheme->largest_tension * heavier * pow(dx, 3) / d->surface_tension),
               "capillary waves");
    limit_step(sim, GAP_SPEED * dx / speed, "the pull of the plates");
    limit_step(sim, dx * sqrt(GAP_PRESSURE * heavier / (bulk * speed)), "the pull of the plates");
    limit_step(sim, dx * sqrt(PINNED_BEND * MENISCUS_STIFFNESS * heavier / pinning), "hysteresis");
    FOR_OPENINGS (opening, &sim->geometry)
        if (opening->given.feed != LP_FEED_AMBIENT)
            limit_step(sim, dx * sqrt(PRESSURE_DROP * heavier / whole), "a meniscus at an opening");
    limit_step(sim, 0.8 * lpi_step_for_mobility(sim), "the interface's mobility");
    sim->scales.time = 3 * sim->scales.radius / speed;
}

void lpi_choose_step(lp_simulation *sim, double rate) {
    const lp_definition *d = &sim->definition;
    Scales *scales = &sim->scales;
    double dx = sim->units.length, reach = FLOW_SPEED * dx, r = scales->radius;
    double nu =
        greater(d->drop.viscosity / d->drop.density, d->ambient.viscosity / d->ambient.density);
    sim->units.time = INFINITY;
    scales->time = r * r / nu;
    limit_step(sim,
               (sim->fluids.has_drop ? sim->scheme->largest_viscosity : VISCOSITY) * dx * dx / nu,
               "viscosity");
    limit_step(sim, 1 / (nu * scales->plate_drag), "the drag of the plates");
    if (sim->gap)
        scales->time = lesser(scales->time, 10 / (nu * scales->plate_drag));
    if (sim->fluids.has_drop)
        (sim->gap ? limit_by_menisci : limit_by_capillarity)(sim);
    limit_step(sim, reach / scales->imposed_speed, "the imposed speed");
    limit_step(sim,
               dx * sqrt(PRESSURE_DROP * greater(d->drop.density, d->ambient.density) /
                         scales->imposed_pressure),
               "the openings' pressure");
    FOR_AXES (axis, &sim->grid)
        limit_step(sim, reach / falling_speed(sim, axis), "gravity");

    double permittivity = d->vacuum_permittivity * d->ambient.relative_permittivity;
    double field = scales->field + 0.25 * scales->initial_charge * r / permittivity;
    if (sim->fluids.has_drop || scales->initial_charge > 0)
        limit_step(sim, reach / driven_speed(d, permittivity * field * field, r),
                   "the electric force");
    limit_step(sim, LARGEST_DIFFUSIVITY * dx * dx / d->charge_diffusivity, "charge diffusion");
    /* Pulses within a step are averaged. */
    if (scales->frequency * sim->units.time < 1)
        limit_step(sim, lpi_step_for_sound(sim), "the openings' frequency");
    scales->flow_step = sim->units.time;

    /* With a drop, relaxation is often far too fast to follow, and the fused scheme need not. */
    if (!sim->fluids.has_drop && scales->initial_charge > 0)
        limit_step(sim, lesser(RESOLVED_RELAXATION * dx / r, 0.01) / rate, "charge relaxation");
    if (lpi_needs_field(d))
        limit_step(sim, sim->scheme->largest_relaxation_rate / rate, "charge relaxation");
    scales->safe_step = sim->units.time;
}
