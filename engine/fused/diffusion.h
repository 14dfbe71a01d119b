/* The phase's flux apart from the flow: diffusion, -M grad mu, and sharpening, -lambda e grad phi.
 * The factor e is the relative error of the profile's slope, |grad phi| / ((4 / W) phi (1 - phi)) -
 * 1, to first order. The idea is that of profile correction (Li, Choi and Kim 2016); the form is
 * new here. */
#pragma once

#include "fluids/free_energy.h"

INLINE Wide mixedness(Wide phi) { return at_least(phi - phi * phi, 1e-12); }

/* For neighbours a and b, (phi_a - phi_b)^2 / (phi_a (1 - phi_a) phi_b (1 - phi_b)) is
 * 2 cosh(d) - 2, d being their difference in ln(phi / (1 - phi)). This is its mean over the two
 * neighbours on one axis, as a fraction. */
INLINE void squared_slope(Wide behind, Wide centre, Wide ahead, Wide *over, Wide *under) {
    Wide fall = behind - centre, rise = ahead - centre;
    *over = fall * fall * mixedness(ahead) + rise * rise * mixedness(behind);
    *under = 2 * mixedness(centre) * (mixedness(behind) * mixedness(ahead));
}

/* With g the squared slope over its equilibrium value, which takes no logarithm and is exact on a
 * tanh profile, the error is g (g - 1) / (g^2 + 1). It is bounded, and fades where g is small so
 * that a nearly uniform bulk is left alone. */
INLINE Wide profile_error(const Interface *interface, const Stencil *phi, int dimensions) {
    Wide g, one;
    squared_slope(phi->behind[0], phi->centre, phi->ahead[0], &g, &one);
    UNROLLED (axis, dimensions - 1) {
        Wide over, under;
        squared_slope(phi->behind[axis + 1], phi->centre, phi->ahead[axis + 1], &over, &under);
        g = g * under + over * one + (1.0 / 6) * g * over;
        one *= under;
    }
    g *= interface->per_squared_slope;
    return g * (g - one) / (g * g + one * one);
}

typedef struct Diffusing {
    Wide chemical_potential, profile_error;
} Diffusing;

/* From a cell to its neighbour along an axis. */
INLINE Wide diffused(const Interface *interface, Diffusing a, Diffusing b, Wide fall_in_phase) {
    return interface->mobility * (a.chemical_potential - b.chemical_potential) +
           0.5 * interface->sharpening * (a.profile_error + b.profile_error) * fall_in_phase;
}
