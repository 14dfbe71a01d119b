/* Row kernels of the flow, a pressure-based D2Q9 lattice:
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
 * and stress continuous and adds no acoustic energy, and a wall is just a link with a given U. */
#pragma once

#include "sweep/rows.h"

/* A closing neck squeezes out gas at a speed that grows without bound as the grid is refined. Drag
 * holds such a jet within the lattice's reach. It acts only on fluid below GAS_DENSITY that crosses
 * more than GAS_SPEED cells a step, and so ends as the step is shortened. */
#define GAS_DENSITY 0.04
#define GAS_SPEED 0.15
static inline double gas_brake(double density, double speed_squared) {
    double lightness = greater(1 - density * (1 / GAS_DENSITY), 0);
    return 1 - 4 * lightness * greater(speed_squared - square(GAS_SPEED), 0);
}

GENERIC collide_in(bool axisymmetric, const lp_simulation *sim, int j, CellRow *restrict row) {
    Index start = cell_at(&sim->grid, 0, j);
    const double *pressure = sim->pressure + start, *inverse_radius = sim->inverse_radius;
    const double *velocity_x = sim->velocity[0] + start, *velocity_y = sim->velocity[1] + start;
    const double *normal = sim->normal_moment + start, *shear = sim->shear_moment + start;
    const double *force_x = sim->coulomb_force[0] + electric_row(sim, j);
    const double *force_y = sim->coulomb_force[1] + electric_row(sim, j);
    double gx = sim->gravity[0], gy = sim->gravity[1], bx = sim->buoyancy[0], by = sim->buoyancy[1];
    int nx = sim->grid.nx;
#pragma omp simd
    for (int i = 0; i < nx; i++) {
        int c = ROW_MARGIN + i;
        double rho = row->density[c], eta = row->viscosity[c];
        double p = pressure[i], ux = velocity_x[i], uy = velocity_y[i];
        double xx = ux * ux, yy = uy * uy, xy = ux * uy;
        double normal_excess = normal[i] - 0.5 * (xx - yy), shear_excess = shear[i] - xy;
        double kept = (6 * eta - rho) / (6 * eta + rho); /* 1 - 1 / tau */
        double txx = kept * normal_excess, txy = kept * shear_excess;
        row->normal_moment[c] = txx + 0.5 * (xx - yy);
        row->shear_moment[c] = txy + xy;
        row->advection[EAST][c] = 0.5 * xx - 0.25 * yy;
        row->advection[NORTH][c] = 0.5 * yy - 0.25 * xx;
        row->advection[NORTHEAST][c] = 0.5 * (xx + yy) + 1.5 * xy;
        row->advection[NORTHWEST][c] = 0.5 * (xx + yy) - 1.5 * xy;

        if (axisymmetric) {
            /* The force (tau_rr - tau_thetatheta - rho u_r^2, tau_rz - rho u_r u_z) / r. Its part
             * -3 eta u_r / r^2 is stiff near the axis, and so implicit. */
            double per_r = inverse_radius[i], drag = 1.5 * eta * per_r * per_r;
            double ar = -per_r * (0.5 * (normal_excess + txx) + xx);
            uy -= per_r * (0.5 * (shear_excess + txy) + xy);
            /* The lattice's bulk viscosity must act on the whole divergence. */
            p -= (1.0 / 6) * rho * ux * per_r;
            ux = (rho * (ux + ar) - drag * ux) / (rho + drag);
        }
        double brake = gas_brake(rho, xx + yy);
        row->velocity[0][c] = ux *= brake;
        row->velocity[1][c] = uy *= brake;

        /* Each end of a link brings half of its body force. */
        double jx = rho * ux + 0.5 * (force_x[i] + rho * gx - bx);
        double jy = rho * uy + 0.5 * (force_y[i] + rho * gy - by);
        double sxx = 1.5 * rho * txx, sxy = 3 * rho * txy;
        row->outgoing[EAST][c] = (p + sxx) + jx;
        row->outgoing[WEST][c] = (p + sxx) - jx;
        row->outgoing[NORTH][c] = (p - sxx) + jy;
        row->outgoing[SOUTH][c] = (p - sxx) - jy;
        row->outgoing[NORTHEAST][c] = (p + sxy) + (jy + jx);
        row->outgoing[SOUTHWEST][c] = (p + sxy) - (jy + jx);
        row->outgoing[NORTHWEST][c] = (p - sxy) + (jy - jx);
        row->outgoing[SOUTHEAST][c] = (p - sxy) - (jy - jx);
    }
}

KERNEL collide(const lp_simulation *sim, int j, CellRow *restrict row) {
    FOR_GEOMETRY(collide_in, sim, j, row);
}

/* The capillary force is a difference along the link, as the pressure's is, so the two balance
 * exactly wherever mu is uniform. */
static inline double link_speed(int link, const CellRow *from, int a, const CellRow *to, int b) {
    double force = 0.5 * (from->chemical_potential[a] + to->chemical_potential[b]) *
                   (to->carried_phase[b] - from->carried_phase[a]);
    return (from->outgoing[link][a] - to->outgoing[link + LINKS][b] + force) /
               (from->density[a] + to->density[b]) +
           (from->advection[link][a] - to->advection[link][b]);
}

/* The volume that a link carries is its speed times six times its lattice weight. */
#define AXIS_WEIGHT (2.0 / 3)
#define DIAGONAL_WEIGHT (1.0 / 6)

GENERIC stream_in(bool axisymmetric, const lp_simulation *sim, int j, const CellRow *row,
                  const LinkRow *below, const LinkRow *above, bool *diverged) {
    Index start = cell_at(&sim->grid, 0, j);
    double *restrict pressure = sim->pressure + start;
    double *restrict ux = sim->velocity[0] + start, *restrict uy = sim->velocity[1] + start;
    double *restrict normal = sim->normal_moment + start;
    double *restrict shear = sim->shear_moment + start;
    const double *inverse_radius = sim->inverse_radius;
    const Row *lower = below->speed, *upper = above->speed;
    int nx = sim->grid.nx;
    long long runaways = 0;
#pragma omp simd reduction(| : runaways)
    for (int i = 0; i < nx; i++) {
        int c = ROW_MARGIN + i;
        double e = upper[EAST][i + 1], w = upper[EAST][i], n = upper[NORTH][i], s = lower[NORTH][i];
        double ne = upper[NORTHEAST][i + 1], sw = lower[NORTHEAST][i];
        double nw = upper[NORTHWEST][i], se = lower[NORTHWEST][i + 1];
        double radial = AXIS_WEIGHT * (e + w) + DIAGONAL_WEIGHT * ((ne + sw) - (nw + se));
        double axial = AXIS_WEIGHT * (n + s) + DIAGONAL_WEIGHT * ((ne + sw) + (nw + se));
        double outflow =
            AXIS_WEIGHT * ((e - w) + (n - s)) + DIAGONAL_WEIGHT * ((ne - sw) + (nw - se));
        if (axisymmetric)
            outflow += 0.5 * inverse_radius[i] * radial;
        pressure[i] -= (1.0 / 3) * row->density[c] * outflow;
        ux[i] = radial - row->velocity[0][c];
        uy[i] = axial - row->velocity[1][c];
        normal[i] = row->normal_moment[c] - 0.5 * AXIS_WEIGHT * ((e - w) - (n - s));
        shear[i] = row->shear_moment[c] - DIAGONAL_WEIGHT * ((ne - sw) - (nw - se));
        /* Written so that NaN counts. */
        runaways |= square(ux[i]) + square(uy[i]) < square(DIVERGED_SPEED) ? 0 : -1;
    }
    *diverged |= runaways != 0;
}

KERNEL stream(const lp_simulation *sim, int j, const CellRow *row, const LinkRow *below,
              const LinkRow *above, bool *diverged) {
    FOR_GEOMETRY(stream_in, sim, j, row, below, above, diverged);
}
