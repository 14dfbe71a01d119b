/* Row kernels of the phase equation:
 *
 *     d(phi)/dt + div((phi - phi_light) u) = div(M grad mu) + div(lambda e grad phi)
 *
 * phi_light is the phase of the lighter fluid, which the lattice's slight compressibility must not
 * disturb. The last term is the sharpening. Its factor e is the relative error of the profile's
 * slope, |grad phi| / ((4 / W) phi (1 - phi)) - 1, to first order. */
#pragma once

#include "sweep/free_energy.h"
#include "sweep/rows.h"

/* 1 / (phi (1 - phi)), ghosts included. */
KERNEL invert_bell(const lp_simulation *sim, int j, double *restrict inverse) {
    const double *phi = sim->midstep_phase + cell_at(&sim->grid, 0, j);
    int nx = sim->grid.nx;
#pragma omp simd
    for (int i = -1; i <= nx; i++)
        inverse[ROW_MARGIN + i] = 1 / greater(phi[i] * (1 - phi[i]), 1e-12);
}

/* For neighbours a and b, (phi_a - phi_b)^2 / (phi_a (1 - phi_a) phi_b (1 - phi_b)) is
 * 2 cosh(d) - 2, d being their difference in ln(phi / (1 - phi)). That gives g, the squared slope
 * over its equilibrium value, with no logarithm and no error on a tanh profile. The error returned
 * is bounded, and fades where g is small so that a nearly uniform bulk is left alone. */
KERNEL measure_profile(const lp_simulation *sim, int j, const double *below, const double *level,
                       const double *above, CellRow *restrict row) {
    const double *phi = sim->midstep_phase + cell_at(&sim->grid, 0, j);
    Index stride = sim->grid.stride;
    int nx = sim->grid.nx;
    double t2 = sim->interface.tanh_step2, per_equilibrium = (1 - t2) / (4 * t2);
#pragma omp simd
    for (int i = 0; i < nx; i++) {
        int c = ROW_MARGIN + i;
        double half = 0.5 * level[c];
        double x = half * (square(phi[i - 1] - phi[i]) * level[c - 1] +
                           square(phi[i + 1] - phi[i]) * level[c + 1]);
        double y = half * (square(phi[i - stride] - phi[i]) * below[c] +
                           square(phi[i + stride] - phi[i]) * above[c]);
        double g = (x + y + (1.0 / 6) * x * y) * per_equilibrium;
        row->profile_error[c] = (g * g - g) / (g * g + 1);
    }
}

GENERIC find_potential_in(bool axisymmetric, const lp_simulation *sim, int j,
                          CellRow *restrict row) {
    const double *phi = sim->midstep_phase + cell_at(&sim->grid, 0, j);
    const double *electric = sim->electric_potential_term + electric_row(sim, j);
    const double *inverse_radius = sim->inverse_radius;
    const Interface interface = sim->interface;
    Index stride = sim->grid.stride;
    int nx = sim->grid.nx;
#pragma omp simd
    for (int i = 0; i < nx; i++) {
        double curving = laplacian(phi + i, stride);
        row->carried_phase[ROW_MARGIN + i] = carried_phase(phi[i], curving);
        if (axisymmetric)
            curving += radial_derivative(phi + i, stride) * inverse_radius[i];
        row->chemical_potential[ROW_MARGIN + i] =
            chemical_potential(&interface, phi[i], curving) + electric[i];
    }
}

KERNEL find_potential(const lp_simulation *sim, int j, CellRow *restrict row) {
    FOR_GEOMETRY(find_potential_in, sim, j, row);
}

KERNEL mix_property(const lp_simulation *sim, int j, const Mixing *law, double *restrict property) {
    const double *phi = sim->midstep_phase + cell_at(&sim->grid, 0, j);
    int nx = sim->grid.nx;
    if (law->linear) {
        double ambient = in_ambient(law), rise = in_drop(law) - ambient;
#pragma omp simd
        for (int i = 0; i < nx; i++)
            property[ROW_MARGIN + i] = ambient + rise * clamp(phi[i], 0, 1);
    } else {
        for (int i = 0; i < nx; i++)
            property[ROW_MARGIN + i] = mix(law, phi[i]);
    }
}

/* Twice the phase that a link of speed 1 carries from a to b. */
static inline double advected(const CellRow *from, int a, const CellRow *to, int b, double light) {
    return from->carried_phase[a] + to->carried_phase[b] - 2 * light;
}

static inline double diffused(const Interface *interface, const CellRow *from, int a,
                              const CellRow *to, int b, double phase_drop) {
    return interface->mobility * (from->chemical_potential[a] - to->chemical_potential[b]) +
           0.5 * interface->sharpening * (from->profile_error[a] + to->profile_error[b]) *
               phase_drop;
}

GENERIC advance_phase_in(bool axisymmetric, const lp_simulation *sim, int j, const LinkRow *below,
                         const LinkRow *above) {
    Index start = cell_at(&sim->grid, 0, j), stride = sim->grid.stride;
    double *restrict phi = sim->phase + start, *restrict next = sim->next_midstep_phase + start;
    const double *old = sim->midstep_phase + start, *inverse_radius = sim->inverse_radius;
    const double *ux = sim->velocity[0] + start, *uy = sim->velocity[1] + start;
    const Row *lower = below->phase_flux, *upper = above->phase_flux;
    int nx = sim->grid.nx;
#pragma omp simd
    for (int i = 0; i < nx; i++) {
        double east = upper[EAST][i + 1] + (upper[NORTHEAST][i + 1] - lower[NORTHWEST][i + 1]);
        double west = upper[EAST][i] + (lower[NORTHEAST][i] - upper[NORTHWEST][i]);
        double outflow = (east - west) + (upper[NORTH][i] - lower[NORTH][i]);
        if (axisymmetric)
            outflow += 0.5 * inverse_radius[i] * (east + west);
        phi[i] -= outflow;
        /* The next step's forces and fluxes are centred in time, or capillary waves would grow. */
        next[i] = phi[i] - 0.25 * (ux[i] * (old[i + 1] - old[i - 1]) +
                                   uy[i] * (old[i + stride] - old[i - stride]));
    }
}

KERNEL advance_phase(const lp_simulation *sim, int j, const LinkRow *below, const LinkRow *above) {
    FOR_GEOMETRY(advance_phase_in, sim, j, below, above);
}
