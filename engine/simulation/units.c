/* Takes a case from SI to the lattice's units, with the settings that suit its scheme. */
#include "simulation/simulation.h"

static void shape_interface(lp_simulation *sim) {
    Interface *interface = &sim->fluids.interface;
    interface->width = sim->definition.interface_width;
    sim->scheme->shape_interface(interface, &sim->definition);
    /* Beyond this, the grid's shortest wave grows. */
    double stiffness = (sim->grid.dimensions > 2 ? 4 : 16.0 / 3) +
                       4 * interface->well / (1 - interface->tanh_step2),
           spreading = 4 * sim->grid.dimensions;
    interface->stable_diffusion = (2 - spreading * interface->sharpening) / (spreading * stiffness);
}

static void scale_interface(lp_simulation *sim) {
    const lp_definition *d = &sim->definition;
    const Units *units = &sim->units;
    Interface *interface = &sim->fluids.interface;
    interface->tension = d->surface_tension / (units->pressure * units->length);
    interface->kappa = interface->kappa_per_tension * interface->tension;
    interface->mobility =
        lesser(PROFILE_DIFFUSION, 0.8 * interface->stable_diffusion) / interface->kappa;
    interface->mobility = lesser(interface->mobility, sim->scheme->largest_mobility);
    /* Phase diffuses towards lower tension, which adds 9.3 W M (2 mu_ambient + 3 mu_drop) / r^3 of
     * a Marangoni drift. That is kept below the 0.76 (W / r)^2 which the profile's width takes off.
     */
    if (sim->species && sim->species->tension.table)
        interface->mobility = lesser(
            interface->mobility,
            0.76 / 9.3 * interface->width * sim->scales.radius / units->length /
                (2 * in_ambient(&sim->fluids.viscosity) + 3 * in_drop(&sim->fluids.viscosity)));
    if (d->mobility > 0)
        interface->mobility = d->mobility * units->pressure / (units->length * units->speed);
}

static void tabulate(Mixing *mixing, lp_mixing law, lp_mixing_law usual, double drop,
                     double ambient, double clip) {
    law.law = law.law == LP_USUAL_LAW ? usual : law.law;
    lpi_tabulate_mixing(mixing, &law, drop, ambient, clip);
}

/* In SI, but for the permittivity, which is relative. */
typedef struct Materials {
    Mixing density, weight, viscosity, permittivity, conductivity;
} Materials;

/* Both electrical laws are clipped, since any difference between their profiles collects false
 * charge. */
static void tabulate_materials(Materials *si, const lp_definition *d, const Scheme *scheme) {
    const lp_fluid *drop = &d->drop, *ambient = &d->ambient;
    double clip = scheme->clips_electric_laws * CORE_EDGE;
    tabulate(&si->density, d->density_mixing, scheme->density_law, drop->density, ambient->density,
             0);
    tabulate(&si->weight, d->density_mixing, scheme->weight_law, drop->density, ambient->density,
             0);
    tabulate(&si->viscosity, d->viscosity_mixing, LP_LINEAR, drop->viscosity, ambient->viscosity,
             0);
    tabulate(&si->permittivity, d->permittivity_mixing, LP_HERMITE, drop->relative_permittivity,
             ambient->relative_permittivity, clip);
    tabulate(&si->conductivity, d->conductivity_mixing, scheme->conductivity_law,
             drop->conductivity, ambient->conductivity, clip);
}

static void scale_materials(lp_simulation *sim, const Materials *si) {
    const lp_definition *d = &sim->definition;
    const Units *units = &sim->units;
    lpi_convert_mixing(&sim->fluids.density, &si->density, units->density);
    lpi_convert_mixing(&sim->fluids.weight, &si->weight, units->density);
    lpi_convert_mixing(&sim->fluids.viscosity, &si->viscosity, units->pressure * units->time);
    lpi_convert_mixing(&sim->fluids.permittivity, &si->permittivity,
                       units->permittivity / d->vacuum_permittivity);
    lpi_convert_mixing(&sim->fluids.conductivity, &si->conductivity,
                       units->permittivity / units->time);
    for (int k = 0; k < FLUIDS; k++)
        sim->fluids.plate_drag[k] =
            sim->scales.plate_drag * square(units->length) * in_fluid(&sim->fluids.viscosity, k);
    sim->fluids.charge_diffusivity = d->charge_diffusivity / (units->length * units->speed);
}

/* The part of PURE_PHASE within which a property stays within 2% of one fluid's. */
static double usable_margin(const Mixing *law, int phase) {
    double change = fabs(mix(law, fabs(phase - PURE_PHASE)) / mix(law, phase) - 1);
    return lesser(1, 0.02 / (change + TINY));
}

/* A cell of the interface costs several of a bulk, so the margin is as wide as it may be. Without
 * sharpening there is none: the phase then settles at a slight distance from 0 and 1 everywhere,
 * which is part of that model. */
static void define_bulks(Fluids *fluids) {
    fluids->light_phase = in_drop(&fluids->density) < in_ambient(&fluids->density);
    fluids->has_gas = mix(&fluids->density, fluids->light_phase) < GAS_DENSITY;
    for (int phase = 0; phase < 2; phase++) {
        double density = mix(&fluids->density, phase), viscosity = mix(&fluids->viscosity, phase);
        double margin = PURE_PHASE * lesser(1, 10 * fluids->interface.sharpening) *
                        lesser(usable_margin(&fluids->density, phase),
                               usable_margin(&fluids->viscosity, phase));
        fluids->bulk[phase] = (Bulk){phase, margin, density, viscosity, density};
    }
    fluids->empty = fluids->bulk[(int)fluids->light_phase];
    fluids->empty.margin = lesser(fluids->empty.margin, TRACE_PHASE);
}

lp_status lpi_choose_units(lp_simulation *sim, lp_error *error) {
    const lp_definition *d = &sim->definition;
    Units *units = &sim->units;
    Materials si;
    units->length = sim->grid.spacing;
    shape_interface(sim);
    tabulate_materials(&si, d, sim->scheme);
    lpi_choose_step(sim, lpi_relaxation_rate(&si.conductivity, &si.permittivity) /
                             d->vacuum_permittivity);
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
    scale_materials(sim, &si);
    define_bulks(&sim->fluids);
    if (sim->fluids.has_drop)
        scale_interface(sim);
    return LP_OK;
}
