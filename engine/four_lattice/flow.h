/* The flow lattice, with s_i = w_i (3 c.u + (9/2) (c.u)^2 - (3/2) u.u) and tau = 3 eta / rho + 1/2:
 *
 *     f_i(x + c) = f_i - (f_i - 3 w_i p - rho s_i) / tau
 *                  + (1 - 1 / (2 tau)) 3 w_i (c.F + (c.u) (c.grad rho))
 *     rho u = sum(c f) + F / 2,    p = (3/5) (sum of the moving f + u.grad(rho) / 2 + rho s_0)
 *     F = mu grad(phi) + q E + rho g
 *
 * The resting population enters none of these, and is not kept. */
#pragma once

#include "four_lattice/rows.h"

typedef struct Fluid {
    Wide density, density_gradient[2];
} Fluid;

INLINE Fluid fluid_at(const Lattices *lattices, Index c) {
    Fluid fluid = {.density = load(lattices->density + c)};
    find_gradient(lattices->density + c, lattices->grid.stride[1], fluid.density_gradient);
    return fluid;
}

INLINE Wide flow_equilibrium(int d, Wide p, Wide rho, const Wide u[2]) {
    Wide cu = along(d, u);
    return WEIGHT(d) * (3 * p + rho * (3 * cu + 4.5 * cu * cu - 1.5 * dot(u, u)));
}

INLINE Wide flow_source(int d, const Fluid *fluid, const Wide u[2], const Wide force[2]) {
    return 3 * WEIGHT(d) * (along(d, force) + along(d, u) * along(d, fluid->density_gradient));
}

/* Keeps the chemical potential and the force for the next collision. */
INLINE void find_force(const Lattices *lattices, Index c, const Fluid *fluid, Wide force[2]) {
    Stencil phi = stencil_at(lattices->flow->midstep_phase + c, lattices->grid.stride, 2);
    Wide mu = chemical_potential(&lattices->fluids.interface, phi.centre, phi.laplacian);
    Wide q = {0}, slope[2] = {{0}, {0}}, phase_gradient[2];
    find_gradient(lattices->flow->midstep_phase + c, lattices->grid.stride[1], phase_gradient);
    if (lattices->electric) {
        q = load(lattices->electric->solved->charge + c);
        load_pair(lattices->potential_gradient, c, slope);
        Wide polarisation =
            -0.5 * mixed_slope(&lattices->fluids.permittivity, phi.centre) * dot(slope, slope);
        store(lattices->flow->electric_potential_term + c, polarisation);
        mu += polarisation;
    }
    for (int axis = 0; axis < 2; axis++)
        force[axis] =
            mu * phase_gradient[axis] - q * slope[axis] +
            (fluid->density * lattices->flow->gravity[axis] - lattices->flow->buoyancy[axis]);
    store(lattices->chemical_potential + c, mu);
    store_pair(lattices->force, c, force);
}

static void start_flow(const Lattices *lattices, int j) {
    FOR_VECTORS (c, &lattices->grid, j) {
        Fluid fluid = fluid_at(lattices, c);
        Wide u[2], force[2];
        load_pair(lattices->flow->velocity, c, u);
        find_force(lattices, c, &fluid, force);
        FOR_DIRECTIONS (d) {
            store(lattices->momentum.of[d] + c,
                  flow_equilibrium(d, load(lattices->flow->pressure + c), fluid.density, u) -
                      0.5 * flow_source(d, &fluid, u, force));
        }
    }
}

static void collide_flow(const Lattices *restrict lattices, int j) {
    FOR_VECTORS (c, &lattices->grid, j) {
        Fluid fluid = fluid_at(lattices, c);
        Wide viscosity =
            mixed(&lattices->fluids.viscosity, load(lattices->flow->midstep_phase + c));
        Wide rate = fluid.density / (3 * viscosity + 0.5 * fluid.density);
        Wide p = load(lattices->flow->pressure + c), u[2], force[2];
        load_pair(lattices->flow->velocity, c, u);
        load_pair(lattices->force, c, force);
        FOR_DIRECTIONS (d) {
            if (d == 0)
                continue;
            Wide f = load(lattices->momentum.of[d] + c);
            stream_out(lattices, c, d,
                       f - rate * (f - flow_equilibrium(d, p, fluid.density, u)) +
                           (1 - 0.5 * rate) * flow_source(d, &fluid, u, force));
        }
    }
}

/* The velocity takes the old force, as published. With the new one, the force pumps a mode that
 * alternates from row to row and from step to step, which viscosity cannot damp.
 * Leaves 1 in by_row[0] if the row has diverged. */
static void gather_flow(const Lattices *restrict lattices, int j) {
    Bits runaway = {0};
    FOR_VECTORS (c, &lattices->grid, j) {
        Fluid fluid = fluid_at(lattices, c);
        Wide u[2], force[2], sum = sum_moving(&lattices->momentum, c, u);
        Wide per_density = 1 / fluid.density;
        load_pair(lattices->force, c, force);
        for (int axis = 0; axis < 2; axis++)
            u[axis] = (u[axis] + 0.5 * force[axis]) * per_density;
        find_force(lattices, c, &fluid, force);
        store_pair(lattices->flow->velocity, c, u);
        store(lattices->flow->pressure + c, 0.6 * (sum + 0.5 * dot(u, fluid.density_gradient) -
                                                   1.5 * WEIGHT(0) * fluid.density * dot(u, u)));
        runaway |=
            ~(Bits)(dot(u, u) < DIVERGED_SPEED * DIVERGED_SPEED) & first_lanes((int)(end - c));
    }
    lattices->grid.by_row[0][j] = any(runaway);
}
