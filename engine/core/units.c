/* Takes a case from SI to the lattice's units, with the settings that suit its scheme. */
#include "sweep/free_energy.h"

/* In lattice units. */
#define GAS_DENSITY 0.04
#define BULK_MARGIN 2e-4
#define EMPTY_MARGIN 1e-7
#define SHARPENING 0.1
/* The default M kappa, which sets how fast the profile diffuses. */
#define PROFILE_DIFFUSION 0.012
/* The published value, which keeps the phase lattice's relaxation time near 1. */
#define LARGEST_LATTICE_MOBILITY 0.1

/* kappa / gamma, from the pressure jump that the sweep's own force makes across a gently curved
 * profile. The continuum's 3 W / 2 would leave the tension some percent short. */
static void calibrate_tension(Interface *interface) {
    double force = 0, energy = 0, step = 0.125, width = interface->width;
    for (int n = -(int)(8 * width / step); n < 8 * width / step; n++) {
        double phi[5], carried[3];
        for (int k = 0; k < 5; k++)
            phi[k] = 0.5 + 0.5 * tanh(2 * (n * step + k - 2) / width);
        for (int k = 0; k < 3; k++)
            carried[k] = carried_phase(interface, phi[k + 1], phi[k] - 2 * phi[k + 1] + phi[k + 2]);
        force += step * 0.25 * (phi[3] - phi[1]) *
                 (felt_rise(interface, carried[0], carried[1]) +
                  felt_rise(interface, carried[1], carried[2]));
        energy += step * (double_well(interface, phi[2]) + 0.5 * square(phi[3] - phi[2]));
    }
    interface->kappa_per_tension = 1 / force;
    interface->energy_factor = force / energy;
}

static void shape_interface(lp_simulation *sim) {
    const lp_definition *d = &sim->definition;
    Interface *interface = &sim->interface;
    double width = interface->width = d->interface_width;
    if (is_four_lattice(sim)) {
        interface->well = 4 / square(width);
        interface->kappa_per_tension = 1.5 * width;
        interface->energy_factor = 1;
    } else {
        interface->well = interface->tanh_step2 = square(tanh(2 / width));
        interface->sixth_order = square(4 / width) / 30;
        interface->per_squared_slope = 1 / (2 * cosh(4 / width) - 2);
        interface->sharpening = d->sharpening < 0 ? SHARPENING : d->sharpening;
        calibrate_tension(interface);
    }
    /* Beyond this, the grid's shortest wave grows. */
    double stiffness = 16.0 / 3 + 4 * interface->well / (1 - interface->tanh_step2);
    interface->stable_diffusion = (2 - 8 * interface->sharpening) / (8 * stiffness);
}

static void scale_interface(lp_simulation *sim) {
    const lp_definition *d = &sim->definition;
    const Units *units = &sim->units;
    Interface *interface = &sim->interface;
    interface->tension = d->surface_tension / (units->pressure * units->length);
    interface->kappa = interface->kappa_per_tension * interface->tension;
    interface->mobility =
        lesser(PROFILE_DIFFUSION, 0.8 * interface->stable_diffusion) / interface->kappa;
    if (is_four_lattice(sim))
        interface->mobility = lesser(interface->mobility, LARGEST_LATTICE_MOBILITY);
    if (d->mobility > 0)
        interface->mobility = d->mobility * units->pressure / (units->length * units->speed);
}

static void tabulate(Mixing *mixing, lp_mixing law, lp_mixing_law usual, double drop,
                     double ambient, double clip) {
    law.law = law.law == LP_USUAL_LAW ? usual : law.law;
    lpi_tabulate_mixing(mixing, &law, drop, ambient, clip);
}

static void tabulate_materials(lp_simulation *sim) {
    const lp_definition *d = &sim->definition;
    const lp_fluid *drop = &d->drop, *ambient = &d->ambient;
    double clip = is_four_lattice(sim) ? 0 : ELECTRIC_CLIP;
    /* Mass that lay beyond the capillary force and the liquid's viscosity would slide under its own
     * weight, and slow down short waves. */
    tabulate(&sim->density, d->density_mixing, is_four_lattice(sim) ? LP_LINEAR : LP_QUINTIC,
             drop->density, ambient->density, 0);
    tabulate(&sim->viscosity, d->viscosity_mixing, LP_LINEAR, drop->viscosity, ambient->viscosity,
             0);
    tabulate(&sim->permittivity, d->permittivity_mixing, LP_HERMITE, drop->relative_permittivity,
             ambient->relative_permittivity, clip);
    tabulate(&sim->conductivity, d->conductivity_mixing,
             is_four_lattice(sim) ? LP_LINEAR : LP_HERMITE, drop->conductivity,
             ambient->conductivity, clip);
}

static void scale_materials(lp_simulation *sim) {
    const lp_definition *d = &sim->definition;
    const Units *units = &sim->units;
    lpi_rescale_mixing(&sim->density, units->density);
    lpi_rescale_mixing(&sim->viscosity, units->pressure * units->time);
    lpi_rescale_mixing(&sim->permittivity, units->permittivity / d->vacuum_permittivity);
    lpi_rescale_mixing(&sim->conductivity, units->permittivity / units->time);
    sim->charge_diffusivity = d->charge_diffusivity / (units->length * units->speed);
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
    sim->empty = sim->bulk[(int)sim->light_phase];
    sim->empty.margin = lesser(sim->empty.margin, EMPTY_MARGIN);
}

lp_status lpi_choose_units(lp_simulation *sim, lp_error *error) {
    const lp_definition *d = &sim->definition;
    Units *units = &sim->units;
    shape_interface(sim);
    tabulate_materials(sim);
    lpi_choose_step(sim);
    if (d->time_step > 0) {
        units->time = d->time_step;
        sim->scales.dt_limit = "time_step";
    }
    double stable_step = lpi_step_for_mobility(sim);
    if (units->time > stable_step)
        return lpi_fail(error, LP_INVALID, "interface.mobility",
                        "is unstable at this time_step: keep it below %.3g, or the step below %.3g",
                        d->mobility * stable_step / units->time, stable_step);

    units->speed = units->length / units->time;
    units->density = greater(d->drop.density, d->ambient.density);
    units->pressure = units->density * square(units->speed);
    units->permittivity = units->pressure * square(units->length);
    if (!isnormal(units->time) || !isnormal(units->permittivity))
        return lpi_fail(error, LP_INVALID, "",
                        "the sizes and properties give a time step of %g, which is of no use; "
                        "check their units",
                        units->time);
    scale_materials(sim);
    define_bulks(sim);
    if (has_drop(sim))
        scale_interface(sim);
    return LP_OK;
}
