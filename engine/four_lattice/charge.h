/* The Nernst-Planck lattice, with tau = 3 alpha + 1/2 and r = sigma / eps:
 *
 *     l_i(x + c) = l_i - (l_i - w_i q (1 + 3 c.u)) / tau + (1 - 1 / (2 tau)) w_i (R + 3 c.d(q
 * u)/dt) q = sum(l) + R / 2,    R = -r q - D . grad(r)
 *
 * R is the published one, with its two gradients merged. The displacement D is the potential
 * lattice's own flux along each link, so R is the divergence of a current: it conserves charge, and
 * cannot feed on the difference between two discretisations of the field. */
#pragma once

#include "four_lattice/rows.h"

/* -D . grad(r), from the potential's last sweep, which is still in `streamed`. */
INLINE Wide interface_current(const Lattices *lattices, Index c) {
    double *const *h = lattices->streamed.of;
    Wide sum = {0}, rate = load(lattices->relaxation_rate + c);
    FOR_DIRECTIONS (d) {
        Index next = c + offset_of(&lattices->grid, d);
        if (d > 0)
            sum += (rate - load(lattices->relaxation_rate + next)) *
                   (load(h[d] + next) - load(h[opposite(d)] + c));
    }
    return sum * (0.5 / potential_scale(lattices));
}

static void start_charge(const Lattices *lattices, int j) {
    FOR_VECTORS (c, &lattices->grid, j) {
        Wide q = load(lattices->electric->solved->charge + c), u[2];
        Wide source = interface_current(lattices, c) - load(lattices->relaxation_rate + c) * q;
        load_pair(lattices->flow->velocity, c, u);
        store(lattices->charge_source + c, source);
        store_pair(lattices->last_charge_flux, c, (Wide[]){q * u[0], q * u[1]});
        FOR_DIRECTIONS (d) {
            store(lattices->charge.of[d] + c,
                  WEIGHT(d) * (q * (1 + 3 * along(d, u)) - 0.5 * source));
        }
    }
}

static void collide_charge(const Lattices *restrict lattices, int j) {
    double rate = 1 / (3 * lattices->fluids.charge_diffusivity + 0.5);
    FOR_VECTORS (c, &lattices->grid, j) {
        Wide q = load(lattices->electric->solved->charge + c),
             source = load(lattices->charge_source + c);
        Wide flux[2], change[2];
        for (int axis = 0; axis < 2; axis++) {
            flux[axis] = q * load(lattices->flow->velocity[axis] + c);
            change[axis] = flux[axis] - load(lattices->last_charge_flux[axis] + c);
        }
        store_pair(lattices->last_charge_flux, c, flux);
        FOR_DIRECTIONS (d) {
            Wide l = load(lattices->charge.of[d] + c);
            stream_out(lattices, c, d,
                       l - rate * (l - WEIGHT(d) * (q + 3 * along(d, flux))) +
                           (1 - 0.5 * rate) * WEIGHT(d) * (source + 3 * along(d, change)));
        }
    }
}

/* Solved for q, since R holds it too. */
static void gather_charge(const Lattices *restrict lattices, int j) {
    FOR_VECTORS (c, &lattices->grid, j) {
        Wide flux[2],
            sum = load(lattices->charge.of[0] + c) + sum_moving(&lattices->charge, c, flux);
        Wide current = interface_current(lattices, c), rate = load(lattices->relaxation_rate + c);
        Wide q = (sum + 0.5 * current) / (1 + 0.5 * rate);
        store(lattices->electric->solved->charge + c, q);
        store(lattices->charge_source + c, current - rate * q);
    }
}
