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
    double kept = sim->flow.weakening ? 1 - sim->flow.weakening[c] : 1;
    return (Diffusing){chemical_potential_at(&sim->flow, c),
                       kept * profile_error(&sim->fluids.interface, &phi, sim->grid.dimensions)};
}

/* On the faces behind a cell. */
static double heat_behind(const lp_simulation *sim, Index to, const int at[3]) {
    const Grid *grid = &sim->grid;
    const double *phi = sim->flow.midstep_phase;
    const Diffusing b = diffusing_at(sim, to);
    double sum = 0;
    FOR_AXES (axis, grid) {
        Index from = neighbour_at(grid, to, at, 2 * axis);
        if (is_solid(&sim->geometry, from))
            continue;
        const Diffusing a = diffusing_at(sim, from);
        sum += metric(grid, at[0] + 0.5 * axis) *
               diffused(&sim->fluids.interface, a, b, phi[from] - phi[to]) *
               (a.chemical_potential - b.chemical_potential);
    }
    return sum;
}

static double diffusive_heat(const lp_simulation *sim, int row) {
    const Grid *grid = &sim->grid;
    const double *phi = sim->flow.midstep_phase;
    int at[3];
    locate_row(grid, row, at);
    Index start = row_origin(grid, row);
    double sum = 0, level = sim->fluids.bulk[AMBIENT].margin;
    Span wet = columns_above(grid, phi + start, level);
    wet = (Span){grid->periodic[0] ? 0 : wet.first, wet.end + (wet.end < grid->n[0])};
    for (int axis = 1; axis < grid->dimensions; axis++)
        wet =
            hull_of(wet, columns_above(grid, phi + neighbour_at(grid, start, at, 2 * axis), level));
    wet = overlap_of(wet, columns_of(grid, row));
    for (at[0] = wet.first; at[0] < wet.end; at[0]++)
        sum += is_solid(&sim->geometry, start + at[0]) ? 0 : heat_behind(sim, start + at[0], at);
    return sum;
}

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
            sim->scheme->viscous_heat(sim, j) + (diffuses ? diffusive_heat(sim, j) : 0);
    }
    sum += lpi_sum_rows(grid, 0);
    return sum + (charges ? lpi_joule_heat(sim->electric, charges) : 0);
}
