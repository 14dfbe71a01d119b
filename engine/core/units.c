/* Chooses the time step, and with it the lattice's units. The lattice is slightly compressible, so
 * the step is the longest that keeps every expected speed well below its speed of sound. */
#include "sweep/free_energy.h"

/* In lattice units. */
#define FLOW_SPEED 0.04
#define VISCOSITY 0.5
#define TENSION 0.03
#define CHARGE_DIFFUSIVITY 0.1
#define GAS_DENSITY 0.04
#define BULK_MARGIN 2e-4
#define STEPS_A_RELAXATION 100
/* The default M kappa, which sets how fast the profile diffuses. */
#define PROFILE_DIFFUSION 0.012

double lpi_ohnesorge(const lp_simulation *sim) {
    const lp_definition *d = &sim->definition;
    return greater(d->drop.viscosity, d->ambient.viscosity) /
           sqrt(greater(d->drop.density, d->ambient.density) * d->surface_tension *
                sim->scales.radius);
}

/* kappa / gamma, from the pressure jump that the sweep's own force makes across a gently curved
 * profile. The continuum's 3 W / 2 would leave the tension some percent short. */
static double kappa_per_tension(double width) {
    double integral = 0, step = 0.125;
    for (int n = -(int)(8 * width / step); n < 8 * width / step; n++) {
        double phi[5], carried[2];
        for (int k = 0; k < 5; k++)
            phi[k] = 0.5 * tanh(2 * (n * step + k - 2) / width);
        for (int k = 1; k <= 3; k += 2)
            carried[k / 2] = carried_phase(phi[k], phi[k - 1] - 2 * phi[k] + phi[k + 1]);
        integral += step * 0.25 * (phi[3] - phi[1]) * (carried[1] - carried[0]);
    }
    return 1 / integral;
}

/* The largest M kappa at which the grid's shortest wave still decays. */
static double stable_diffusion(const Interface *interface) {
    double t2 = interface->tanh_step2;
    return (2 - 8 * interface->sharpening) / (8 * (16.0 / 3 + 4 * t2 / (1 - t2)));
}

/* The step at which a mobility given in SI reaches that limit. */
static double step_for_mobility(const lp_simulation *sim) {
    const lp_definition *d = &sim->definition;
    double kappa = kappa_per_tension(d->interface_width) * d->surface_tension;
    return has_drop(sim) ? stable_diffusion(&sim->interface) * pow(sim->units.length, 3) /
                               (d->mobility * kappa)
                         : INFINITY;
}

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
    if (!sim->grid.periodic[axis])
        return driven_speed(d, fabs(d->drop.density - d->ambient.density) * g * length, length);
    return g * square(d->size[1 - axis]) / 4 *
           greater(d->drop.density / d->drop.viscosity, d->ambient.density / d->ambient.viscosity);
}

static void limit_by_capillarity(lp_simulation *sim) {
    const lp_definition *d = &sim->definition;
    double dx = sim->units.length, heavier = greater(d->drop.density, d->ambient.density);
    double speed = sqrt(d->surface_tension / (heavier * sim->scales.radius));
    /* With little viscosity, necks and jets reach many times that speed. */
    double allowed = lesser(FLOW_SPEED, 0.006 + 0.07 * lpi_ohnesorge(sim));
    /* A bubble's Laplace pressure must be small beside its own stiffness, rho / 3. */
    allowed = lesser(allowed, sqrt(0.03 * d->drop.density / heavier));
    limit_step(sim, allowed * dx / speed, "capillary flow");
    limit_step(sim, sqrt(TENSION * heavier * pow(dx, 3) / d->surface_tension), "capillary waves");
    limit_step(sim, 0.8 * step_for_mobility(sim), "the interface's mobility");
    sim->scales.time = sim->scales.radius / speed * (1 + lpi_ohnesorge(sim));
}

static void choose_step(lp_simulation *sim) {
    const lp_definition *d = &sim->definition;
    Scales *scales = &sim->scales;
    double dx = sim->units.length, reach = FLOW_SPEED * dx, r = scales->radius;
    double nu =
        greater(d->drop.viscosity / d->drop.density, d->ambient.viscosity / d->ambient.density);
    sim->units.time = INFINITY;
    scales->time = r * r / nu;
    limit_step(sim, VISCOSITY * dx * dx / nu, "viscosity");
    if (has_drop(sim))
        limit_by_capillarity(sim);
    limit_step(sim, reach / scales->imposed_speed, "the imposed speed");
    for (int axis = 0; axis < 2; axis++)
        limit_step(sim, reach / falling_speed(sim, axis), "gravity");

    double permittivity = d->vacuum_permittivity * d->ambient.relative_permittivity;
    double field = scales->field + 0.25 * scales->initial_charge * r / permittivity;
    if (has_drop(sim) || scales->initial_charge > 0)
        limit_step(sim, reach / driven_speed(d, permittivity * field * field, r),
                   "the electric force");
    limit_step(sim, CHARGE_DIFFUSIVITY * dx * dx / d->charge_diffusivity, "charge diffusion");
    /* With a drop, relaxation is often far too fast to follow, and need not be. */
    if (!has_drop(sim) && scales->initial_charge > 0)
        limit_step(sim, permittivity / d->ambient.conductivity / STEPS_A_RELAXATION,
                   "charge relaxation");
    scales->safe_step = sim->units.time;
}

static void convert_materials(lp_simulation *sim) {
    const lp_definition *d = &sim->definition;
    const lp_fluid *drop = &d->drop, *ambient = &d->ambient;
    const Units *units = &sim->units;
    lpi_tabulate_mixing(&sim->density, &d->density_mixing, drop->density, ambient->density,
                        units->density);
    lpi_tabulate_mixing(&sim->viscosity, &d->viscosity_mixing, drop->viscosity, ambient->viscosity,
                        units->pressure * units->time);
    lpi_tabulate_mixing(&sim->permittivity, &d->permittivity_mixing, drop->relative_permittivity,
                        ambient->relative_permittivity,
                        units->permittivity / d->vacuum_permittivity);
    lpi_tabulate_mixing(&sim->conductivity, &d->conductivity_mixing, drop->conductivity,
                        ambient->conductivity, units->permittivity / units->time);
    for (int axis = 0; axis < 2; axis++) {
        sim->gravity[axis] = d->gravity[axis] * units->time / units->speed;
        if (!sim->grid.periodic[axis])
            sim->buoyancy[axis] = in_ambient(&sim->density) * sim->gravity[axis];
    }
}

/* The margin changes no property by more than 0.2%. Without sharpening there is none: the phase
 * then settles at a slight distance from 0 and 1 everywhere, which is part of that model. */
static void define_bulks(lp_simulation *sim) {
    sim->light_phase = in_drop(&sim->density) < in_ambient(&sim->density);
    sim->has_gas = mix(&sim->density, sim->light_phase) < GAS_DENSITY;
    for (int phase = 0; phase < 2; phase++) {
        double density = mix(&sim->density, phase), viscosity = mix(&sim->viscosity, phase);
        double contrast = lesser(density / mix(&sim->density, 1 - phase),
                                 viscosity / mix(&sim->viscosity, 1 - phase));
        double margin =
            BULK_MARGIN * lesser(1, 10 * contrast) * lesser(1, 10 * sim->interface.sharpening);
        sim->bulk[phase] = (Bulk){phase, margin, density, viscosity};
    }
}

lp_status lpi_choose_units(lp_simulation *sim, lp_error *error) {
    const lp_definition *d = &sim->definition;
    Units *units = &sim->units;
    Interface *interface = &sim->interface;
    interface->width = d->interface_width;
    interface->tanh_step2 = square(tanh(2 / d->interface_width));
    interface->per_squared_slope = 1 / (2 * cosh(4 / d->interface_width) - 2);
    interface->sharpening = d->sharpening;
    choose_step(sim);
    if (d->time_step > 0) {
        units->time = d->time_step;
        sim->scales.dt_limit = "time_step";
    }
    if (units->time > step_for_mobility(sim))
        return lpi_fail(error, LP_INVALID, "interface.mobility",
                        "is unstable at this time_step: keep it below %.3g, or the step below %.3g",
                        d->mobility * step_for_mobility(sim) / units->time, step_for_mobility(sim));

    units->speed = units->length / units->time;
    units->density = greater(d->drop.density, d->ambient.density);
    units->pressure = units->density * square(units->speed);
    units->permittivity = units->pressure * square(units->length);
    if (!isnormal(units->time) || !isnormal(units->permittivity))
        return lpi_fail(error, LP_INVALID, "",
                        "the sizes and properties give a time step of %g, which is of no use; "
                        "check their units",
                        units->time);
    convert_materials(sim);
    define_bulks(sim);
    if (has_drop(sim)) {
        interface->tension = d->surface_tension / (units->pressure * units->length);
        interface->kappa = kappa_per_tension(interface->width) * interface->tension;
        interface->mobility =
            d->mobility > 0
                ? d->mobility * units->pressure / (units->length * units->speed)
                : lesser(PROFILE_DIFFUSION, 0.8 * stable_diffusion(interface)) / interface->kappa;
    }
    return LP_OK;
}
