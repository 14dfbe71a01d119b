/* The interface's viscosity, mixed by direction as in a stack of thin layers (Coward et al. 1997).
 * Stretching along it meets the arithmetic mean of the two fluids'. Shear across it meets the
 * harmonic mean, which is taken over the one cell that the surface crosses: over the whole profile
 * it would give a liquid a thick skin as slippery as its gas. Any law but the linear one holds in
 * every direction. */
#pragma once

#include "fluids/free_energy.h"

typedef struct Viscosity {
    Wide stretch, shear;
    Wide cosine, sine; /* of twice the angle of the interface's normal */
} Viscosity;

/* `stretch` is the mixing law's value. */
INLINE Viscosity layered_viscosity(const Fluids *fluids, const Stencil *phi, Wide stretch) {
    Wide dx = phi->east - phi->west, dy = phi->north - phi->south;
    Wide share =
        1 - at_least(1 - at_least(0.5 + fluids->interface.width * (phi->centre - 0.5), 0), 0);
    double drop = in_drop(&fluids->viscosity), ambient = in_ambient(&fluids->viscosity);
    Wide per_slope = dx * dx + dy * dy + 1e-30, per_crossed = drop + share * (ambient - drop);
    invert_both(&per_slope, &per_crossed);
    return (Viscosity){stretch,
                       fluids->viscosity.closed_form == LP_LINEAR ? drop * ambient * per_crossed
                                                                  : stretch,
                       (dx * dx - dy * dy) * per_slope, 2 * dx * dy * per_slope};
}

/* Where the denser fluid advances, it takes over the lighter one's velocity, grid-scale ripples and
 * all, and multiplies their energy by the ratio of densities. They are damped as an upwind scheme
 * would, by adding this to the shear viscosity. It is the rise in density in one step. */
INLINE Wide upwind_viscosity(const Fluids *fluids, const Stencil *phi, Wide ux, Wide uy) {
    return at_least(0.5 * (in_drop(&fluids->density) - in_ambient(&fluids->density)) *
                        (ux * (phi->west - phi->east) + uy * (phi->south - phi->north)),
                    0);
}
