/* Moves momentum with the mass that the phase really carries. The lattice advects velocity as if
 * each link's mass flux were rho U, with the cell's own density. In the interface the true flux G
 * differs, by the diffusion and sharpening of the phase and by the change in density along the
 * link. What is missing is
 *
 *     rho du/dt = -sum over links of (G - rho U) (u_neighbour - u) / 2,
 *
 * with which advection conserves both momentum and kinetic energy (as in Abels, Garcke and Gruen's
 * model of 2012). Without it a jumping drop loses speed, and a fast one stirs up the gas before it.
 */
#pragma once

#include "fused/phase.h"

/* After collision, from column 0: of the row below, a row and the row above, by axis. */
typedef struct Velocities {
    const double *of[3][2];
} Velocities;

/* For the cells from column i, whose phase is phi. `per_r` is NULL when planar. */
INLINE void carry_momentum(const Fluids *fluids, Moments *m, Wide phi, const double *per_r,
                           const LinkRow *here, const LinkRow *above, const Velocities *u, int i) {
    int column = ROW_MARGIN + i;
    Wide gain[2] = {{0}, {0}}, exchanged = {0}, twice_carried = 2 * (phi - fluids->light_phase);
#pragma GCC unroll 8
    for (int direction = 0; direction < 2 * LINKS; direction++) {
        const int *c = lattice_step[direction], link = direction % LINKS;
        const LinkRow *links = c[1] > 0 ? above : here;
        int k = column + (c[0] > 0);
        Wide excess =
            load(links->phase_flux[link] + k) - twice_carried * load(links->speed[link] + k);
        excess *= (direction < LINKS ? 0.5 : -0.5) * (c[0] && c[1] ? DIAGONAL_WEIGHT : AXIS_WEIGHT);
        if (per_r && c[0])
            excess *= 1 + 0.5 * c[0] * load(per_r);
        for (int axis = 0; axis < 2; axis++)
            gain[axis] -=
                0.5 * excess * (load(u->of[1 + c[1]][axis] + i + c[0]) - load(u->of[1][axis] + i));
        exchanged += excess * excess;
    }
    /* Where the profile is broken, a cell of gas could be sent more mass than it holds. */
    Wide slope = only_where(is_mixed(fluids, phi), mixed_slope(&fluids->density, phi));
    Wide rho = load(here->density + column);
    Wide share = slope * rho / (rho * rho + slope * slope * exchanged);
    m->ux += share * gain[0];
    m->uy += share * gain[1];
}
