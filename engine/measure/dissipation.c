/* The rate at which energy turns into heat. Viscosity makes
 *
 *     2 eta D : D = eta ((D_xx - D_yy)^2 + 4 D_xy^2 + 3 (u_x / r)^2),
 *
 * and a flux J of the phase makes -J . grad mu, which stands for the flow within the interface's
 * width. Geometry, contact lines and conduction each give their own. */
#include "measure/dissipation.h"
#include "fused/sweep.h"

double lpi_dissipation(lp_simulation *sim, const Solution *charges) {
    const Grid *grid = &sim->grid;
    double sum = lpi_slip_dissipation(&sim->slip);
    sum += lpi_line_dissipation(&sim->wetting);
    sum += lpi_outer_dissipation(sim->levels);
    /* The initial profile settles within a few steps. As a first sample, its rate would swamp any
     * integral. */
    bool diffuses = sim->fluids.has_drop && sim->flow.steps > 0;
    FOR_ROWS (j, grid) {
        grid->by_row[0][j] =
            sim->scheme->viscous_heat(sim, j) +
            (diffuses ? sweep_kernels(grid)->diffusive_heat(&sim->flow, &sim->geometry, j) : 0);
    }
    sum += lpi_sum_rows(grid, 0);
    return sum + (charges ? lpi_joule_heat(sim->electric, charges) : 0);
}
