/* The flow, a pressure-based D2Q9 lattice (He, Chen and Zhang 1999):
 *
 *     rho (du/dt + u . grad u) = -grad p + div(eta (grad u + grad u^T)) + mu grad phi + q E + rho g
 *
 * The two shear moments relax at 1 / tau, tau = 3 eta / rho + 1/2, and all others at 1, so five
 * moments describe a cell and no populations are stored.
 *
 * Populations do not simply hop, since a cell of air cannot take in the momentum of water. They
 * scatter on each link as sound does at a change of impedance. The link c from a to b moves at
 *
 *     U = (f_a - f_b + force) / (rho_a + rho_b) + k_a - k_b
 *
 * where f = p + (3/2) c.T.c + rho c.u leaves each end towards the other, T is the stress after
 * collision and k = (3 (c.u)^2 - |u|^2) / 4. Each population then bounces back off the moving link.
 * At uniform density this is ordinary streaming. At any density ratio it keeps pressure, velocity
 * and stress continuous and adds no acoustic energy, and a wall is just a link with a given U.
 * The scattering is new here. */
#pragma once

#include "fused/sweep.h"
#include "fused/viscosity.h"

typedef struct Moments {
    Wide pressure, ux, uy, normal, shear;
} Moments;

/* What a cell's phase makes of it. */
typedef struct Medium {
    Wide density, chemical_potential, carried_phase, profile_error;
} Medium;

/* What a cell brings to one of its links. */
typedef struct LinkEnd {
    Wide outgoing, advection; /* f and k */
    Medium medium;
} LinkEnd;

/* A closing neck squeezes out a jet of gas and spray, whose speed grows without bound as the grid
 * is refined. Drag holds it within the lattice's reach. It spares the pure liquid, and all that
 * crosses less than JET_SPEED cells a step, and so ends as the step is shortened. */
#define JET_SPEED 0.15
INLINE void brake_jets(Moments *m, Wide density) {
    Wide excess = at_least(m->ux * m->ux + m->uy * m->uy - JET_SPEED * JET_SPEED, 0);
    Wide kept = 1 - 4 * (1 - density) * excess;
    m->ux *= kept;
    m->uy *= kept;
}

/* Relaxes the moments in place, and gives f for each direction. `per_r` is NULL when planar. */
INLINE void collide(Moments *m, Wide rho, const Viscosity *viscosity, bool layered,
                    const Wide force[2], const double *per_r, bool has_gas,
                    Wide outgoing[2 * LINKS]) {
    Wide p = m->pressure, xx = m->ux * m->ux, yy = m->uy * m->uy, xy = m->ux * m->uy;
    Wide normal_excess = m->normal - 0.5 * (xx - yy), shear_excess = m->shear - xy;
    Wide eta = viscosity->stretch, per_tau = 6 * eta + rho, drag = {0}, per_inertia = rho;
    if (per_r) {
        drag = 1.5 * eta * load(per_r) * load(per_r);
        per_inertia += drag;
        invert_both(&per_tau, &per_inertia);
    } else {
        per_tau = 1 / per_tau;
    }
    Wide kept = (6 * eta - rho) * per_tau; /* 1 - 1 / tau */
    Wide txx = kept * normal_excess, txy = kept * shear_excess;
    if (layered) {
        Wide sliding = shear_excess * viscosity->cosine - normal_excess * viscosity->sine;
        sliding *= (6 * viscosity->shear - rho) / (6 * viscosity->shear + rho) - kept;
        txx -= sliding * viscosity->sine;
        txy += sliding * viscosity->cosine;
    }
    m->normal = txx + 0.5 * (xx - yy);
    m->shear = txy + xy;

    if (per_r) {
        /* The force (tau_rr - tau_thetatheta - rho u_r^2, tau_rz - rho u_r u_z) / r. Its part
         * -3 eta u_r / r^2 is stiff near the axis, and so implicit. */
        Wide radial = m->ux - load(per_r) * (0.5 * (normal_excess + txx) + xx);
        m->uy -= load(per_r) * (0.5 * (shear_excess + txy) + xy);
        /* The lattice's bulk viscosity must act on the whole divergence. */
        p -= (1.0 / 6) * rho * m->ux * load(per_r);
        m->ux = (rho * radial - drag * m->ux) * per_inertia;
    }
    if (has_gas)
        brake_jets(m, rho);

    /* Each end of a link brings half of its body force. */
    Wide jx = rho * m->ux + 0.5 * force[0], jy = rho * m->uy + 0.5 * force[1];
    Wide sxx = 1.5 * rho * txx, sxy = 3 * rho * txy;
    outgoing[EAST] = (p + sxx) + jx;
    outgoing[WEST] = (p + sxx) - jx;
    outgoing[NORTH] = (p - sxx) + jy;
    outgoing[SOUTH] = (p - sxx) - jy;
    outgoing[NORTHEAST] = (p + sxy) + (jy + jx);
    outgoing[SOUTHWEST] = (p + sxy) - (jy + jx);
    outgoing[NORTHWEST] = (p - sxy) + (jy - jx);
    outgoing[SOUTHEAST] = (p - sxy) - (jy - jx);
}

INLINE void find_advection(Wide ux, Wide uy, Wide k[LINKS]) {
    Wide xx = ux * ux, yy = uy * uy, xy = ux * uy;
    k[EAST] = 0.5 * xx - 0.25 * yy;
    k[NORTH] = 0.5 * yy - 0.25 * xx;
    k[NORTHEAST] = 0.5 * (xx + yy) + 1.5 * xy;
    k[NORTHWEST] = 0.5 * (xx + yy) - 1.5 * xy;
}

/* The capillary force is a difference along the link, as the pressure's is, so the two balance
 * exactly wherever mu is uniform. */
INLINE Wide capillary_force(const Fluids *fluids, const Medium *a, const Medium *b) {
    return 0.5 * (a->chemical_potential + b->chemical_potential) *
           phase_difference(&fluids->interface, a->carried_phase + fluids->light_phase,
                            b->carried_phase + fluids->light_phase);
}

/* Bounces the populations of column i back off its links: those that end in its row, and in the
 * next. `per_r` is NULL when planar. */
INLINE void stream(Moments *m, Wide rho, const double *per_r, const Row *here, const Row *above,
                   int i) {
    Wide w = load(here[EAST] + i), e = load(here[EAST] + i + 1);
    Wide s = load(here[NORTH] + i), n = load(above[NORTH] + i);
    Wide sw = load(here[NORTHEAST] + i), ne = load(above[NORTHEAST] + i + 1);
    Wide se = load(here[NORTHWEST] + i + 1), nw = load(above[NORTHWEST] + i);
    Wide radial = AXIS_WEIGHT * (e + w) + DIAGONAL_WEIGHT * ((ne + sw) - (nw + se));
    Wide axial = AXIS_WEIGHT * (n + s) + DIAGONAL_WEIGHT * ((ne + sw) + (nw + se));
    Wide outflow = AXIS_WEIGHT * ((e - w) + (n - s)) + DIAGONAL_WEIGHT * ((ne - sw) + (nw - se));
    if (per_r)
        outflow += 0.5 * load(per_r) * radial;
    m->pressure -= (1.0 / 3) * rho * outflow;
    m->ux = radial - m->ux;
    m->uy = axial - m->uy;
    m->normal -= 0.5 * AXIS_WEIGHT * ((e - w) - (n - s));
    m->shear -= DIAGONAL_WEIGHT * ((ne - sw) - (nw - se));
}
