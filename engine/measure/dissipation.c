/* The rate at which energy turns into heat. Viscosity makes
 *
 *     2 eta D : D = eta ((D_xx - D_yy)^2 + 4 D_xy^2 + 3 (u_x / r)^2),
 *
 * and a flux J of the phase makes -J . grad mu, which stands for the flow within the interface's
 * width. Geometry, contact lines and conduction each give their own. */
#include "measure/dissipation.h"
#include "fused/diffusion.h"

/* As the sweep has them, which is zero in a pure fluid. */
static Diffusing diffusing_at(const lp_simulation *sim, Index c) {
    if (is_pure(&sim->fluids, sim->flow.midstep_phase[c]))
        return (Diffusing){0, 0};
    Stencil phi = phase_around(&sim->flow, c);
    return (Diffusing){chemical_potential_at(&sim->flow, c),
                       profile_error(&sim->fluids.interface, &phi, sim->grid.dimensions)};
}

/* On the faces behind a cell. */
static double diffusive_heat(const lp_simulation *sim, Index to, const int at[3]) {
    const Grid *grid = &sim->grid;
    const double *phi = sim->flow.midstep_phase;
    double sum = 0;
    FOR_AXES (axis, grid) {
        Index from = neighbour_at(grid, to, at, 2 * axis);
        if (is_solid(&sim->geometry, from) ||
            (is_pure(&sim->fluids, phi[from]) && is_pure(&sim->fluids, phi[to])))
            continue;
        Diffusing a = diffusing_at(sim, from), b = diffusing_at(sim, to);
        sum += metric(grid, at[0] + 0.5 * axis) *
               diffused(&sim->fluids.interface, a, b, phi[from] - phi[to]) *
               (a.chemical_potential - b.chemical_potential);
    }
    return sum;
}

double lpi_dissipation(lp_simulation *sim, const FieldState *charges) {
    const Grid *grid = &sim->grid;
    double sum = lpi_slip_dissipation(&sim->slip);
    sum += lpi_line_dissipation(&sim->wetting);
    /* The initial profile settles within a few steps. As a first sample, its rate would swamp any
     * integral. */
    bool diffuses = sim->fluids.has_drop && sim->flow.steps > 0;
    SUM_CELLS(sum, grid,
              is_solid(&sim->geometry, c) ? 0
                                          : sim->scheme->viscous_heat(sim, c, at[0]) +
                                                (diffuses ? diffusive_heat(sim, c, at) : 0));
    return sum + (charges ? lpi_joule_heat(sim->electric, charges) : 0);
}
