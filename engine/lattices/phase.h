/* The well-balanced Cahn-Hilliard lattice, with tau = 3 M + 1/2:
 *
 *     g_i(x + c) = g_i - (g_i - geq_i) / tau + G_i + (dG_i/dt) / 2,    phi = sum(g)
 *     geq_0 = phi - (1 - w_0) mu,    geq_i = w_i mu
 *     G_i = w_i (u . grad phi) ((3/2) c.c - 2)
 *
 * Advection is a source and not a flux, so the total phase is conserved only to second order. */
#pragma once

#include "lattices/rows.h"

INLINE Wide phase_equilibrium(int d, Wide phi, Wide mu) {
    return d == 0 ? phi - (1 - WEIGHT[0]) * mu : WEIGHT[d] * mu;
}

INLINE Wide advection_at(const lp_simulation *sim, Index c) {
    Wide u[2], gradient[2];
    load_pair(sim->velocity, c, u);
    find_gradient(sim->midstep_phase + c, sim->grid.stride, gradient);
    return dot(u, gradient);
}

static void start_phase(const lp_simulation *sim, int j) {
    const Lattices *lattices = sim->lattices;
    FOR_VECTORS (c, &sim->grid, j) {
        store(lattices->last_advection + c, advection_at(sim, c));
        FOR_DIRECTIONS (d) {
            store(
                lattices->phase.of[d] + c,
                phase_equilibrium(d, load(sim->phase + c), load(lattices->chemical_potential + c)));
        }
    }
}

static void collide_phase(const lp_simulation *restrict sim, int j) {
    const Lattices *lattices = sim->lattices;
    double rate = 1 / (3 * sim->interface.mobility + 0.5);
    FOR_VECTORS (c, &sim->grid, j) {
        Wide phi = load(sim->phase + c), mu = load(lattices->chemical_potential + c);
        Wide advection = advection_at(sim, c);
        Wide source = 1.5 * advection - 0.5 * load(lattices->last_advection + c);
        store(lattices->last_advection + c, advection);
        FOR_DIRECTIONS (d) {
            Wide g = load(lattices->phase.of[d] + c);
            double share = WEIGHT[d] * (1.5 * (CX[d] * CX[d] + CY[d] * CY[d]) - 2);
            stream_out(sim, c, d, g - rate * (g - phase_equilibrium(d, phi, mu)) + share * source);
        }
    }
}

/* This scheme makes no prediction, so the midstep phase is the present one, with its ghosts. */
static void gather_phase(const lp_simulation *restrict sim, int j) {
    const Lattices *lattices = sim->lattices;
    FOR_VECTORS (c, &sim->grid, j) {
        Wide flux[2], phi = load(lattices->phase.of[0] + c) + sum_moving(&lattices->phase, c, flux);
        store(sim->phase + c, phi);
        store(sim->midstep_phase + c, phi);
        store(lattices->density + c, mixed(&sim->density, phi));
        store(lattices->relaxation_rate + c,
              mixed(&sim->conductivity, phi) / mixed(&sim->permittivity, phi));
    }
}
