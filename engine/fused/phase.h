/* The phase equation, of Cahn and Hilliard (1958), in flux form:
 *
 *     d(phi)/dt + div((phi - phi_light) u) = div(M grad mu) + div(lambda e grad phi)
 *
 * phi_light is the phase of the lighter fluid, which the lattice's slight compressibility must not
 * disturb. The last term is the sharpening; see diffusion.h. */
#pragma once

#include "fluids/properties.h"
#include "fused/diffusion.h"
#include "fused/flow.h"

/* Only the sign of each lane counts. */
INLINE Bits beyond(const Bulk *bulk, Wide phi) {
    return (Bits)(bulk->margin * bulk->margin - (phi - bulk->phase) * (phi - bulk->phase));
}

INLINE Bits is_mixed(const Fluids *fluids, Wide phi) {
    return (beyond(&fluids->bulk[0], phi) & beyond(&fluids->bulk[1], phi)) < 0;
}

INLINE Medium bulk_medium(const Bulk *bulk, Wide carried_phase) {
    return (Medium){spread(bulk->density), spread(0), carried_phase, spread(0)};
}

/* For cells in the bulk this agrees with the function above. `per_r` is NULL when planar. */
INLINE Medium find_medium(const Fluids *fluids, const double *phase, Index up,
                          const double *electric_term, const double *per_r, Viscosity *viscosity) {
    Stencil phi = stencil_at(phase, up);
    Bits not_drop = beyond(&fluids->bulk[1], phi.centre) < 0, mixing = is_mixed(fluids, phi.centre);
    Wide fraction = only_where(mixing, phi.centre) + only_where(~not_drop, spread(1));
    Wide curving = laplacian(&phi),
         carried = carried_phase(&fluids->interface, phi.centre, only_where(mixing, curving));
    if (per_r)
        curving += radial_derivative(&phi) * load(per_r);
    Wide potential =
        chemical_potential(&fluids->interface, phi.centre, curving) + load(electric_term);
    *viscosity = layered_viscosity(fluids, &phi, mixed(&fluids->viscosity, fraction));
    viscosity->cosine = only_where(mixing, viscosity->cosine);
    viscosity->sine = only_where(mixing, viscosity->sine);
    return (Medium){mixed(&fluids->density, fraction), only_where(mixing, potential),
                    carried - fluids->light_phase,
                    only_where(mixing, profile_error(&fluids->interface, &phi))};
}

/* Fluxes are kept in units of half their link's weight. */
INLINE Wide advected(const Medium *a, const Medium *b) {
    return a->carried_phase + b->carried_phase;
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
