/* The rate at which energy turns into heat. Viscosity makes
 *
 *     2 eta D : D = eta ((D_xx - D_yy)^2 + 4 D_xy^2 + 3 (u_x / r)^2),
 *
 * and a flux J of the phase makes -J . grad mu, which stands for the flow within the interface's
 * width. Walls, contact lines and conduction each give their own. */
#include "measure/dissipation.h"
#include "sweep/diffusion.h"
#include "sweep/slip.h"
#include "sweep/viscosity.h"

/* Each shear moment departs from equilibrium by tau / 3 times its rate of strain. */
static double heat_of_moment(double excess_squared, double eta, double rho) {
    return eta * excess_squared * square(3 / (3 * eta / rho + 0.5));
}

static double viscous_heat(const lp_simulation *sim, Index c, int column) {
    Stencil phi = stencil_at(sim->midstep_phase + c, sim->grid.stride);
    double rho = mix(&sim->density, phi.centre), ux = sim->velocity[0][c], uy = sim->velocity[1][c];
    Viscosity eta = layered_viscosity(sim, &phi, mix(&sim->viscosity, phi.centre));
    double normal = sim->normal_moment[c] - 0.5 * (ux * ux - uy * uy),
           shear = sim->shear_moment[c] - ux * uy;
    double sliding = square(shear * eta.cosine - normal * eta.sine);
    return heat_of_moment(sliding, eta.shear + upwind_viscosity(sim, &phi, ux, uy), rho) +
           heat_of_moment(normal * normal + shear * shear - sliding, eta.stretch, rho) +
           3 * eta.stretch * square(ux * sim->inverse_radius[column]);
}

/* The four-lattice scheme keeps no moments, so this takes differences: one-sided, at a side. */
static double differenced_viscous_heat(const lp_simulation *sim, Index c) {
    double slope[2][2];
    for (int axis = 0; axis < 2; axis++) {
        Index behind = neighbour_of(&sim->grid, c, 2 * axis),
              ahead = neighbour_of(&sim->grid, c, 2 * axis + 1);
        for (int k = 0; k < 2; k++)
            slope[k][axis] = (sim->velocity[k][ahead] - sim->velocity[k][behind]) /
                             ((behind != c) + (ahead != c));
    }
    return mix(&sim->viscosity, sim->phase[c]) *
           (square(slope[0][0] - slope[1][1]) + square(slope[0][1] + slope[1][0]));
}

/* As the sweep has them, which is zero in a pure fluid. */
static Diffusing diffusing_at(const lp_simulation *sim, Index c) {
    Stencil phi = stencil_at(sim->midstep_phase + c, sim->grid.stride);
    if (is_pure(sim, phi.centre))
        return (Diffusing){0, 0};
    return (Diffusing){chemical_potential_at(sim, c), profile_error(&sim->interface, &phi)};
}

/* On the faces behind a cell. */
static double diffusive_heat(const lp_simulation *sim, int i, int j) {
    const Grid *grid = &sim->grid;
    const double *phi = sim->midstep_phase;
    double sum = 0;
    for (int axis = 0; axis < 2; axis++) {
        Index from = cell_or_image(grid, i - !axis, j - axis), to = cell_at(grid, i, j);
        if (is_solid(&sim->walls, from) || (is_pure(sim, phi[from]) && is_pure(sim, phi[to])))
            continue;
        Diffusing a = diffusing_at(sim, from), b = diffusing_at(sim, to);
        sum += metric(grid, i + 0.5 * axis) * diffused(&sim->interface, a, b, phi[from] - phi[to]) *
               (a.chemical_potential - b.chemical_potential);
    }
    return sum;
}

double lpi_dissipation(lp_simulation *sim, const Charges *charges) {
    const Grid *grid = &sim->grid;
    double sum = lpi_slip_dissipation(sim) + lpi_line_dissipation(sim);
    for (int j = 0; j < grid->ny; j++) {
        for (int i = 0; i < grid->nx; i++) {
            Index c = cell_at(grid, i, j);
            if (is_solid(&sim->walls, c))
                continue;
            sum += is_four_lattice(sim) ? differenced_viscous_heat(sim, c)
                                        : sim->cell_metric[i] * viscous_heat(sim, c, i);
            /* The initial profile settles within a few steps. As a first sample, its rate would
             * swamp any integral. */
            sum += has_drop(sim) && sim->steps > 0 ? diffusive_heat(sim, i, j) : 0;
        }
    }
    return sum + (charges ? lpi_joule_heat(sim, charges) : 0);
}
