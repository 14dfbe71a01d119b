/* The interface's free energy, and its derivative, the chemical potential:
 *
 *     F  = integral of beta phi^2 (1 - phi)^2 + kappa |grad phi|^2 / 2
 *     mu = 4 beta phi (phi - 1) (phi - 1/2) - kappa laplacian(phi) - eps'(phi) |E|^2 / 2
 *
 * with beta = 12 gamma / W and kappa = 3 gamma W / 2 in the limit of a wide interface. On the grid
 * the double well is replaced by the one for which phi = (1 + tanh(2 z / W)) / 2 is an exact
 * equilibrium: with s = 2 phi - 1 and T = tanh(2 / W), that profile's second difference is
 *
 *     T^2 s (s^2 - 1) / (1 - T^2 s^2).
 *
 * Diffusion, sharpening and wetting then agree on the profile, instead of driving currents. */
#pragma once

#include "core/simulation.h"

/* The isotropic nine-point stencil, in the plane. */
static inline double laplacian(const double *phi, Index stride) {
    double axes = (phi[-1] + phi[1]) + (phi[-stride] + phi[stride]);
    double corners = (phi[-stride - 1] + phi[-stride + 1]) + (phi[stride - 1] + phi[stride + 1]);
    return (2.0 / 3) * axes + (1.0 / 6) * corners - (10.0 / 3) * phi[0];
}

static inline double radial_derivative(const double *phi, Index stride) {
    return (1.0 / 3) * (phi[1] - phi[-1]) + (1.0 / 12) * ((phi[stride + 1] - phi[stride - 1]) +
                                                          (phi[1 - stride] - phi[-1 - stride]));
}

/* Without the electric term. */
static inline double chemical_potential(const Interface *interface, double phi, double laplacian) {
    double s = 2 * phi - 1, t2 = interface->tanh_step2;
    return interface->kappa * (t2 * s * (s * s - 1) / (1 - t2 * s * s) - laplacian);
}

static inline double double_well(const Interface *interface, double phi) {
    double depth = 4 * phi * (1 - phi), a = interface->tanh_step2 / (1 - interface->tanh_step2);
    return interface->kappa / 4 * (depth - log1p(a * depth) / a);
}

/* What the links advect, and what the capillary force is the gradient of. Its central difference is
 * the derivative of phi to fourth order, so a moving interface keeps its profile. */
static inline double carried_phase(double phi, double laplacian) {
    return phi - (1.0 / 6) * laplacian;
}

/* The chemical potential of one cell, outside the sweep. */
static inline double chemical_potential_at(const lp_simulation *sim, Index cell) {
    const double *phi = sim->midstep_phase + cell;
    Index stride = sim->grid.stride;
    int column = column_of(&sim->grid, cell);
    double curving =
        laplacian(phi, stride) + radial_derivative(phi, stride) * sim->inverse_radius[column];
    return chemical_potential(&sim->interface, *phi, curving) +
           sim->electric_potential_term[sim->electric ? cell : column];
}
