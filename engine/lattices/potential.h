/* The potential lattice. It relaxes with the smaller permittivity, eps_v, and takes the rest,
 * eps^ = eps - eps_v, as a force. Gauss's law is scaled so that eps_v = 1/6, which makes the
 * relaxation time 1 whatever the units:
 *
 *     h_i(x + c) = w_i V - 3 w_i eps^ c.grad(V) + q / 8
 *     V = (9/5) sum of the moving h,    grad(V) = -sum(c h) / (eps^ + 1/3) */
#pragma once

#include "lattices/rows.h"

INLINE Wide excess_permittivity(const lp_simulation *sim, Index c) {
    return mixed(&sim->permittivity, load(sim->phase + c)) * potential_scale(sim) - 1.0 / 6;
}

static void collide_potential(const lp_simulation *restrict sim, int j) {
    const Charges *now = sim->electric->solved;
    FOR_VECTORS (c, &sim->grid, j) {
        Wide v = load(now->potential + c), excess = 3 * excess_permittivity(sim, c), slope[2];
        Wide source =
            (load(now->charge + c) - sim->lattices->background_charge) * (potential_scale(sim) / 8);
        load_pair(sim->lattices->potential_gradient, c, slope);
        FOR_DIRECTIONS (d) {
            if (d > 0)
                stream_out(sim, c, d, WEIGHT[d] * (v - excess * along(d, slope)) + source);
        }
    }
}

/* Leaves the change in the solver's source, and in by_row the sums of its square and of V's. */
static void gather_potential(const lp_simulation *restrict sim, int j) {
    const Lattices *lattices = sim->lattices;
    double *potential = sim->electric->solved->potential;
    Wide changes = {0}, sizes = {0};
    FOR_VECTORS (c, &sim->grid, j) {
        Bits inside = first_lanes((int)(end - c));
        Wide slope[2], v = only_where(inside, 1.8 * sum_moving(&lattices->streamed, c, slope));
        Wide change = only_where(inside, v - load(potential + c));
        Wide per_flux = -1 / (excess_permittivity(sim, c) + 1.0 / 3);
        for (int axis = 0; axis < 2; axis++)
            store(lattices->potential_gradient[axis] + c, slope[axis] * per_flux);
        store(potential + c, v);
        store(sim->electric->solver.source + c, change);
        changes += change * change;
        sizes += v * v;
    }
    lattices->by_row[0][j] = sum_lanes(changes);
    lattices->by_row[1][j] = sum_lanes(sizes);
}
