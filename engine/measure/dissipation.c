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
    Stencil phi = stencil_at(sim->flow.midstep_phase + c, sim->grid.stride[1]);
    if (is_pure(&sim->fluids, phi.centre))
        return (Diffusing){0, 0};
    return (Diffusing){chemical_potential_at(&sim->flow, c),
                       profile_error(&sim->fluids.interface, &phi)};
}

/* On the faces behind a cell. */
static double diffusive_heat(const lp_simulation *sim, int i, int j) {
    const Grid *grid = &sim->grid;
    const double *phi = sim->flow.midstep_phase;
    double sum = 0;
    for (int axis = 0; axis < 2; axis++) {
        Index from = cell_or_image(grid, i - !axis, j - axis), to = cell_at(grid, i, j);
        if (is_solid(&sim->geometry, from) ||
            (is_pure(&sim->fluids, phi[from]) && is_pure(&sim->fluids, phi[to])))
            continue;
        Diffusing a = diffusing_at(sim, from), b = diffusing_at(sim, to);
        sum += metric(grid, i + 0.5 * axis) *
               diffused(&sim->fluids.interface, a, b, phi[from] - phi[to]) *
               (a.chemical_potential - b.chemical_potential);
    }
    return sum;
}

double lpi_dissipation(lp_simulation *sim, const FieldState *charges) {
    const Grid *grid = &sim->grid;
    double sum = lpi_slip_dissipation(&sim->slip) + lpi_line_dissipation(&sim->wetting);
    /* The initial profile settles within a few steps. As a first sample, its rate would swamp any
     * integral. */
    bool diffuses = sim->fluids.has_drop && sim->flow.steps > 0;
    SUM_CELLS(sum, grid,
              is_solid(&sim->geometry, c) ? 0
                                          : sim->scheme->viscous_heat(sim, c, i) +
                                                (diffuses ? diffusive_heat(sim, i, j) : 0));
    return sum + (charges ? lpi_joule_heat(sim->electric, charges) : 0);
}
