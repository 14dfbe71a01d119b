/* The phase equation:
 *
 *     d(phi)/dt + div((phi - phi_light) u) = div(M grad mu) + div(lambda e grad phi)
 *
 * phi_light is the phase of the lighter fluid, which the lattice's slight compressibility must not
 * disturb. The last term is the sharpening. Its factor e is the relative error of the profile's
 * slope, |grad phi| / ((4 / W) phi (1 - phi)) - 1, to first order. */
#pragma once

#include "sweep/flow.h"
#include "sweep/free_energy.h"
#include "sweep/properties.h"

INLINE Wide bell(Wide phi) { return at_least(phi - phi * phi, 1e-12); }

/* For neighbours a and b, (phi_a - phi_b)^2 / (phi_a (1 - phi_a) phi_b (1 - phi_b)) is
 * 2 cosh(d) - 2, d being their difference in ln(phi / (1 - phi)). This is its mean over the two
 * neighbours on one axis, as a fraction. */
INLINE void squared_slope(Wide behind, Wide centre, Wide ahead, Wide *over, Wide *under) {
    Wide fall = behind - centre, rise = ahead - centre;
    *over = fall * fall * bell(ahead) + rise * rise * bell(behind);
    *under = 2 * bell(centre) * (bell(behind) * bell(ahead));
}

/* With g the squared slope over its equilibrium value, which takes no logarithm and is exact on a
 * tanh profile, the error is g (g - 1) / (g^2 + 1). It is bounded, and fades where g is small so
 * that a nearly uniform bulk is left alone. */
INLINE Wide profile_error(const Interface *interface, const Stencil *phi) {
    Wide x, x_under, y, y_under;
    squared_slope(phi->west, phi->centre, phi->east, &x, &x_under);
    squared_slope(phi->south, phi->centre, phi->north, &y, &y_under);
    Wide g = (x * y_under + y * x_under + (1.0 / 6) * x * y) * interface->per_squared_slope;
    Wide one = x_under * y_under;
    return g * (g - one) / (g * g + one * one);
}

/* Only the sign of each lane counts. */
INLINE Bits beyond(const Bulk *bulk, Wide phi) {
    return (Bits)(bulk->margin * bulk->margin - (phi - bulk->phase) * (phi - bulk->phase));
}

INLINE Medium bulk_medium(const Bulk *bulk, Wide carried_phase) {
    return (Medium){spread(bulk->density), spread(0), carried_phase, spread(0)};
}

/* For cells in the bulk this agrees with the function above. `per_r` is NULL when planar. */
INLINE Medium find_medium(const lp_simulation *sim, const double *phase,
                          const double *electric_term, const double *per_r, Wide *viscosity) {
    Stencil phi = stencil_at(phase, sim->grid.stride);
    Bits not_ambient = beyond(&sim->bulk[0], phi.centre) < 0;
    Bits not_drop = beyond(&sim->bulk[1], phi.centre) < 0, mixing = not_ambient & not_drop;
    Wide fraction = only_where(mixing, phi.centre) + only_where(~not_drop, spread(1));
    Wide curving = laplacian(&phi),
         carried = carried_phase(phi.centre, only_where(mixing, curving));
    if (per_r)
        curving += radial_derivative(&phi) * load(per_r);
    Wide potential = chemical_potential(&sim->interface, phi.centre, curving) + load(electric_term);
    *viscosity = mixed(&sim->viscosity, fraction);
    return (Medium){mixed(&sim->density, fraction), only_where(mixing, potential),
                    carried - sim->light_phase,
                    only_where(mixing, profile_error(&sim->interface, &phi))};
}

/* Fluxes are kept in units of half their link's weight. */
INLINE Wide advected(const Medium *a, const Medium *b) {
    return a->carried_phase + b->carried_phase;
}

INLINE Wide diffused(const Interface *interface, const Medium *a, const Medium *b,
                     Wide fall_in_phase) {
    return 2 / AXIS_WEIGHT * interface->mobility * (a->chemical_potential - b->chemical_potential) +
           interface->sharpening / AXIS_WEIGHT * (a->profile_error + b->profile_error) *
               fall_in_phase;
}

/* The phase that leaves column i by the links that end in its row, and in the next. */
INLINE Wide phase_outflow(const double *per_r, const Row *here, const Row *above, int i) {
    const double slant = DIAGONAL_WEIGHT / AXIS_WEIGHT;
    Wide east = load(here[EAST] + i + 1) +
                slant * (load(above[NORTHEAST] + i + 1) - load(here[NORTHWEST] + i + 1));
    Wide west =
        load(here[EAST] + i) + slant * (load(here[NORTHEAST] + i) - load(above[NORTHWEST] + i));
    Wide outflow = (east - west) + (load(above[NORTH] + i) - load(here[NORTH] + i));
    return 0.5 * AXIS_WEIGHT * (per_r ? outflow + 0.5 * load(per_r) * (east + west) : outflow);
}

/* Half a step ahead. The next step's forces and fluxes are centred in time, or capillary waves
 * would grow. */
INLINE Wide predict_phase(Wide phi, const Moments *m, const double *old, Index up) {
    return phi - 0.25 * (m->ux * (load(old + 1) - load(old - 1)) +
                         m->uy * (load(old + up) - load(old - up)));
}
