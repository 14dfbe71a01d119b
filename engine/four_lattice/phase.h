/* The well-balanced Cahn-Hilliard lattice, with tau = 3 M + 1/2:
 *
 *     g_i(x + c) = g_i - (g_i - geq_i) / tau + G_i + (dG_i/dt) / 2,    phi = sum(g)
 *     geq_0 = phi - (1 - w_0) mu,    geq_i = w_i mu
 *     G_i = w_i (u . grad phi) ((3/2) c.c - 2)
 *
 * Advection is a source and not a flux, so the total phase is conserved only to second order. */
#pragma once

#include "four_lattice/rows.h"

INLINE Wide phase_equilibrium(int d, Wide phi, Wide mu) {
    return d == 0 ? phi - (1 - WEIGHT(0)) * mu : WEIGHT(d) * mu;
}

INLINE Wide advection_at(const Lattices *lattices, Index c) {
    Wide u[2], gradient[2];
    load_pair(lattices->flow->velocity, c, u);
    find_gradient(lattices->flow->midstep_phase + c, lattices->grid.stride[1], gradient);
    return dot(u, gradient);
}

static void start_phase(const Lattices *lattices, int j) {
    FOR_VECTORS (c, &lattices->grid, j) {
        store(lattices->last_advection + c, advection_at(lattices, c));
        FOR_DIRECTIONS (d) {
            store(lattices->phase.of[d] + c,
                  phase_equilibrium(d, load(lattices->flow->phase + c),
                                    load(lattices->chemical_potential + c)));
        }
    }
}

static void collide_phase(const Lattices *restrict lattices, int j) {
    double rate = 1 / (3 * lattices->fluids.interface.mobility + 0.5);
    FOR_VECTORS (c, &lattices->grid, j) {
        Wide phi = load(lattices->flow->phase + c), mu = load(lattices->chemical_potential + c);
        Wide advection = advection_at(lattices, c);
        Wide source = 1.5 * advection - 0.5 * load(lattices->last_advection + c);
        store(lattices->last_advection + c, advection);
        FOR_DIRECTIONS (d) {
            Wide g = load(lattices->phase.of[d] + c);
            double share = WEIGHT(d) * (1.5 * (CX(d) * CX(d) + CY(d) * CY(d)) - 2);
            stream_out(lattices, c, d,
                       g - rate * (g - phase_equilibrium(d, phi, mu)) + share * source);
        }
    }
}

/* This scheme makes no prediction, so the midstep phase is the present one, with its ghosts. */
static void gather_phase(const Lattices *restrict lattices, int j) {
    FOR_VECTORS (c, &lattices->grid, j) {
        Wide flux[2], phi = load(lattices->phase.of[0] + c) + sum_moving(&lattices->phase, c, flux);
        store(lattices->flow->phase + c, phi);
        store(lattices->flow->midstep_phase + c, phi);
        store(lattices->density + c, mixed(&lattices->fluids.density, phi));
        store(lattices->relaxation_rate + c, mixed(&lattices->fluids.conductivity, phi) /
                                                 mixed(&lattices->fluids.permittivity, phi));
    }
}
