/* The interface's free energy (Cahn and Hilliard 1958), and the chemical potential:
 *
 *     F  = integral of beta phi^2 (1 - phi)^2 + kappa |grad phi|^2 / 2
 *     mu = 4 beta phi (phi - 1) (phi - 1/2) - kappa laplacian(phi) - eps'(phi) |E|^2 / 2
 *
 * with beta = 12 gamma / W and kappa = 3 gamma W / 2 in the limit of a wide interface. On the fused
 * scheme's grid the double well is replaced by the one for which phi = (1 + tanh(2 z / W)) / 2 is
 * an exact equilibrium: with s = 2 phi - 1 and T = tanh(2 / W), that profile's second difference is
 *
 *     T^2 s (s^2 - 1) / (1 - T^2 s^2).
 *
 * Diffusion, sharpening and wetting then agree on the profile, instead of driving currents.
 * That discrete well is new here. */
#pragma once

#include "base/wide.h"
#include "fluids/flow.h"

/* The phase around a cell. */
typedef struct Stencil {
    Wide centre, west, east, south, north;
    Wide western_corners, eastern_corners;
} Stencil;

INLINE Stencil stencil_at(const double *phi, Index up) {
    return (Stencil){load(phi),
                     load(phi - 1),
                     load(phi + 1),
                     load(phi - up),
                     load(phi + up),
                     load(phi - up - 1) + load(phi + up - 1),
                     load(phi - up + 1) + load(phi + up + 1)};
}

/* The isotropic nine-point one, in the plane. */
INLINE Wide laplacian(const Stencil *phi) {
    return (2.0 / 3) * ((phi->west + phi->east) + (phi->south + phi->north)) +
           (1.0 / 6) * (phi->western_corners + phi->eastern_corners) - (10.0 / 3) * phi->centre;
}

INLINE Wide radial_derivative(const Stencil *phi) {
    return (1.0 / 3) * (phi->east - phi->west) +
           (1.0 / 12) * (phi->eastern_corners - phi->western_corners);
}

/* Without the electric term. */
INLINE Wide chemical_potential(const Interface *interface, Wide phi, Wide laplacian) {
    Wide s = 2 * phi - 1;
    return interface->kappa *
           (interface->well * s * (s * s - 1) / (1 - interface->tanh_step2 * s * s) - laplacian);
}

/* What the links advect, and what the capillary force is the gradient of. Its central difference is
 * the derivative of phi to fourth order, and on the equilibrium profile to sixth, so a moving
 * interface keeps its profile and meets no drag:
 *
 *     phi - phi_zz / 6 + phi_zzzz / 30,    phi_zzzz = (4 / W)^2 (1 - 12 phi (1 - phi)) phi_zz */
INLINE Wide carried_phase(const Interface *interface, Wide phi, Wide laplacian) {
    return phi -
           (1.0 / 6 - interface->sixth_order * (1 - 12 * at_least(phi - phi * phi, 0))) * laplacian;
}

/* The capillary force along a link is its mean chemical potential times this: the rise in the
 * carried phase from a to b. Sharpening gives mu the shape of phi (1 - phi), which the mean of the
 * two ends underrates. Making up for that keeps the force a gradient, and a drop at rest. The
 * constant only guards the division. */
INLINE Wide phase_difference(const Interface *interface, Wide a, Wide b) {
    Wide rise = b - a, ends = 3 * at_least(a - a * a + b - b * b, 0) + 0.1;
    return interface->sharpening > 0 ? rise + rise * rise * rise / ends : rise;
}

#ifndef LANES
/* Over kappa. */
static inline double double_well(const Interface *interface, double phi) {
    double depth = 4 * phi * (1 - phi), a = interface->tanh_step2 / (1 - interface->tanh_step2);
    if (a == 0)
        return interface->well / 8 * depth * depth;
    return (depth - log1p(a * depth) / a) / 4;
}

static inline double carried_phase_at(const Flow *flow, Index cell) {
    Stencil phi = stencil_at(flow->midstep_phase + cell, flow->grid->stride[1]);
    return carried_phase(&flow->fluids->interface, phi.centre, laplacian(&phi));
}

/* Without the electric term. */
static inline double capillary_potential_at(const Flow *flow, Index cell) {
    Stencil phi = stencil_at(flow->midstep_phase + cell, flow->grid->stride[1]);
    int column = column_of(flow->grid, cell);
    double curving = laplacian(&phi) + radial_derivative(&phi) * flow->grid->inverse_radius[column];
    return chemical_potential(&flow->fluids->interface, phi.centre, curving);
}

static inline double chemical_potential_at(const Flow *flow, Index cell) {
    return capillary_potential_at(flow, cell) +
           flow->electric_potential_term[flow->has_field ? cell : column_of(flow->grid, cell)];
}

/* As the fused scheme has it, which is zero in a pure fluid. */
static inline double acting_potential_at(const Flow *flow, Index cell) {
    return is_pure(flow->fluids, flow->midstep_phase[cell]) ? 0 : chemical_potential_at(flow, cell);
}
#endif
