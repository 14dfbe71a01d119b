/* The flow, a pressure-based D2Q9 or D3Q19 lattice (He, Chen and Zhang 1999):
 *
 *     rho (du/dt + u . grad u) = -grad p + div(eta (grad u + grad u^T)) + mu grad phi + q E + rho g
 *
 * The shear moments relax at 1 / tau, tau = 3 eta / rho + 1/2, and all others at 1, so five moments
 * describe a cell, or nine in three dimensions, and no populations are stored.
 *
 * Populations do not simply hop, since a cell of air cannot take in the momentum of water. They
 * scatter on each link as sound does at a change of impedance. The link c from a to b moves at
 *
 *     U = (f_a - f_b + force) / (rho_a + rho_b) + k_a - k_b
 *
 * where f = p + (3/2) c.T.c + rho c.u leaves each end towards the other, T is the stress after
 * collision and k = (3 (c.u)^2 - |u|^2) / 4. Each population then bounces back off the moving link.
 * With g = f + 2 rho k, U is (g_a - g_b + force + (rho_b - rho_a) (k_a + k_b)) / (rho_a + rho_b).
 * At uniform density this is ordinary streaming. At any density ratio it keeps pressure, velocity
 * and stress continuous and adds no acoustic energy, and a wall is just a link with a given U.
 * The scattering is new here. */
#pragma once

#include "fused/vectors.h"
#include "fused/viscosity.h"

typedef struct Moments {
    Wide pressure, u[DIMENSIONS], stress[STRESSES];
} Moments;

/* What a cell's phase makes of it. */
typedef struct Medium {
    Wide density, chemical_potential, carried_phase, profile_error;
    Wide weight; /* which the links do not need */
} Medium;

/* For the links. An empty fluid's is all zero, and need not be kept again. */
INLINE void keep_medium(const Layer *layer, Index vector, const Medium *medium, bool empty) {
    PhaseVector *own = (PhaseVector *)layer->phase + vector;
    own->chemical_potential = medium->chemical_potential;
    own->carried_phase = medium->carried_phase;
    own->profile_error = medium->profile_error;
    layer->cleared[vector] = empty;
}

/* A closing neck squeezes out a jet of gas and spray, whose speed grows without bound as the grid
 * is refined. Drag holds it within the lattice's reach. It spares the pure liquid, and all that
 * crosses less than JET_SPEED cells a step, and so ends as the step is shortened. */
INLINE void brake_jets(Moments *m, Wide density) {
    Wide too_fast = at_least(dot_of(DIMENSIONS, m->u, m->u) - JET_SPEED * JET_SPEED, 0);
    /* As a branch, this lets the processor go on without waiting for it. */
    if (!any(too_fast > 0))
        return;
    Wide kept = 1 - JET_DRAG * (1 - density) * too_fast;
    UNROLLED (axis, DIMENSIONS)
        m->u[axis] *= kept;
}

/* As plate_drag_at. The drag is stiff, so half of it acts at the step's start, and half at its end.
 */
INLINE Wide plate_drag(const Fluids *fluids, Wide phi) {
    const double *drag = fluids->plate_drag;
    return drag[DROP] + (drag[AMBIENT] - drag[DROP]) * at_least(1 - at_least(phi, 0), 0);
}

/* Written so that NaN counts. */
INLINE Bits has_run_away(const Moments *m) {
    return ~(Bits)(dot_of(DIMENSIONS, m->u, m->u) < DIVERGED_SPEED * DIVERGED_SPEED);
}

/* Relaxes the moments in place, and gives T. `per_r` is NULL unless axisymmetric. */
INLINE void collide(Moments *m, Wide rho, const Viscosity *viscosity, bool laminate,
                    const double *per_r, Wide t[STRESSES]) {
    Wide eta = viscosity->stretch, kept = (6 * eta - rho) / (6 * eta + rho); /* 1 - 1 / tau */
    Wide departure[STRESSES], sliding[3], change = {0};
    UNROLLED (s, STRESSES)
        departure[s] = m->stress[s] - dyad_of(DIMENSIONS, m->u, s);
    if (laminate) {
        find_sliding(viscosity, departure, DIMENSIONS, sliding);
        change = (6 * viscosity->shear - rho) / (6 * viscosity->shear + rho) - kept;
    }
    UNROLLED (s, STRESSES) {
        int a = stress_axes[s][0], b = stress_axes[s][1];
        t[s] = kept * departure[s];
        if (laminate)
            t[s] += change * (viscosity->slope[a] * sliding[b] + viscosity->slope[b] * sliding[a]);
        m->stress[s] = t[s] + dyad_of(DIMENSIONS, m->u, s);
    }
    if (per_r) {
        /* The force (tau_rr - tau_thetatheta - rho u_r^2, tau_rz - rho u_r u_z) / r. Its part
         * -3 eta u_r / r^2 is stiff near the axis, and so implicit. */
        Wide drag = 1.5 * eta * load(per_r) * load(per_r), per_inertia = 1 / (rho + drag);
        Wide ux = m->u[0], radial = ux - load(per_r) * (0.5 * (departure[0] + t[0]) + ux * ux);
        m->u[1] -= load(per_r) * (0.5 * (departure[1] + t[1]) + ux * m->u[1]);
        /* The links lower the pressure by a third of the planar divergence. That must be the whole
         * one, or the stored pressure would be off by a term of first order. */
        m->pressure -= (1.0 / 3) * rho * ux * load(per_r);
        m->u[0] = (rho * radial - drag * ux) * per_inertia;
    }
}

/* Gives g for each direction. Each end of a link brings half of its body force. */
INLINE void send(const Moments *m, Wide rho, const Wide t[STRESSES], const Wide force[DIMENSIONS],
                 FlowVector *own) {
    Wide even[STRESSES], odd[DIMENSIONS];
    UNROLLED (s, STRESSES)
        even[s] = 1.5 * rho * (t[s] + dyad_of(DIMENSIONS, m->u, s));
    UNROLLED (axis, DIMENSIONS)
        odd[axis] = rho * m->u[axis] + 0.5 * force[axis];
    Wide squared = rho * dot_of(DIMENSIONS, m->u, m->u);
    UNROLLED (link, LINKS) {
        const int *c = link_step[link];
        /* The trace of u u, which the dyad lacks, and the last term of k. */
        double trace = (is_diagonal(c) ? 3.0 : 1.5) / DIMENSIONS - 0.5;
        Wide both = (trace == 0 ? m->pressure : m->pressure + trace * squared) +
                    stress_along(DIMENSIONS, even, c);
        own->onward[link] = both + along_link(DIMENSIONS, odd, c);
        own->speed[link] = both - along_link(DIMENSIONS, odd, c);
    }
    own->density = rho;
}

/* Within one pure fluid; the scale is 1 / (2 rho). */
INLINE void move_pure_links(const Cursor *at, Wide scale) {
    Wide *speed = flow_at(at, no_step)->speed;
    UNROLLED (link, LINKS)
        speed[link] = scale * (FLOW(at, onward[link], link_step[link + MOST_LINKS]) - speed[link]);
}

/* k */
INLINE Wide advection(const Wide u[DIMENSIONS], const int c[3]) {
    Wide along = along_link(DIMENSIONS, u, c);
    return 0.75 * along * along - 0.25 * dot_of(DIMENSIONS, u, u);
}

/* The capillary force is a difference along the link, as the pressure's is, so the two balance
 * exactly wherever mu is uniform. */
INLINE Wide capillary_force(const Fluids *fluids, const Medium *a, const Medium *b) {
    return 0.5 * (a->chemical_potential + b->chemical_potential) *
           phase_difference(&fluids->interface, a->carried_phase + fluids->light_phase,
                            b->carried_phase + fluids->light_phase);
}

/* Bounces the populations of a vector of cells back off its links: those that end in it, and those
 * that start there. `per_r` is NULL unless axisymmetric. */
INLINE void stream(Moments *m, const double *per_r, const Cursor *at) {
    /* In units of a diagonal's weight. */
    Wide through[3] = {-(Wide){0}, -(Wide){0}, -(Wide){0}}, second[3][3], outflow = -(Wide){0};
    UNROLLED (k, 9)
        second[k / 3][k % 3] = -(Wide){0};
    UNROLLED (link, LINKS) {
        const int *c = link_step[link];
        Wide in = flow_at(at, no_step)->speed[link], out = FLOW(at, speed[link], c);
        double weight = is_diagonal(c) ? 1 : DIMENSIONS > 2 ? 2 : 4;
        outflow += weight * (out - in);
        UNROLLED (a, DIMENSIONS) {
            if (c[a])
                through[a] += weight * c[a] * (out + in);
            UNROLLED (b, a + 1)
                if (c[a] && c[b])
                    second[b][a] += weight * c[a] * c[b] * (out - in);
        }
    }
    if (per_r)
        outflow += 0.5 * load(per_r) * through[0];
    m->pressure -= DIAGONAL_WEIGHT / 3 * flow_at(at, no_step)->density * outflow;
    UNROLLED (axis, DIMENSIONS)
        m->u[axis] = DIAGONAL_WEIGHT * through[axis] - m->u[axis];
    Wide mean = ((second[0][0] + second[2][2]) + second[1][1]) * (1.0 / DIMENSIONS);
    UNROLLED (s, STRESSES) {
        int a = stress_axes[s][0], b = stress_axes[s][1];
        m->stress[s] -= DIAGONAL_WEIGHT * (a == b ? second[a][a] - mean : second[a][b]);
    }
}
