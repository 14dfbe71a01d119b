/* The rate at which viscosity makes heat, from the moments. */
#include "fused/sweep.h"
#include "fused/viscosity.h"

/* Each shear moment departs from equilibrium by tau / 3 times its rate of strain. */
static double heat_of_moment(double squared, double eta, double rho) {
    return eta * squared * square(3 / (3 * eta / rho + 0.5));
}

INLINE double squared_departure(const Flow *flow, Index c, int dimensions, double u[3],
                                double departure[MOST_STRESSES]) {
    double sum = 0;
    UNROLLED (axis, dimensions)
        u[axis] = flow->velocity[axis][c];
    UNROLLED (s, STRESSES_IN(dimensions))
        departure[s] = flow->stress[s][c] - dyad_of(dimensions, u, s);
    UNROLLED (k, dimensions * dimensions)
        sum += 0.5 * square(entry_of(dimensions, departure, k / dimensions, k % dimensions));
    return sum;
}

/* In some cells of a row that all hold one pure fluid. */
INLINE double heat_in_bulk(const Flow *flow, const Geometry *geometry, Index start, Span columns,
                           Bulk bulk, int dimensions) {
    const Grid *grid = flow->grid;
    double sum = 0, eta = bulk.viscosity, factor = heat_of_moment(1, eta, bulk.density);
    for (int i = columns.first; i < columns.end; i++) {
        double u[3] = {0}, departure[MOST_STRESSES],
               whole = squared_departure(flow, start + i, dimensions, u, departure);
        if (!is_solid(geometry, start + i))
            sum += grid->cell_metric[i] *
                   (factor * whole + 3 * eta * square(u[0] * grid->inverse_radius[i]));
    }
    return sum;
}

INLINE double heat_in_interface(const Flow *flow, Index c, int column, int dimensions) {
    double phase = flow->midstep_phase[c], rho = mix(&flow->fluids->density, phase),
           eta = mix(&flow->fluids->viscosity, phase);
    double u[3] = {0}, departure[MOST_STRESSES],
           whole = squared_departure(flow, c, dimensions, u, departure), along[3];
    Stencil phi = phase_around(flow, c);
    Viscosity laminate = laminate_viscosity(flow->fluids, &phi, dimensions, eta);
    find_sliding(&laminate, departure, dimensions, along);
    double sliding = dot_of(dimensions, along, along) / laminate.per_slope;
    return flow->grid->cell_metric[column] *
           (heat_of_moment(
                sliding, laminate.shear + upwind_viscosity(flow->fluids, &laminate, dimensions, u),
                rho) +
            heat_of_moment(whole - sliding, eta, rho) +
            3 * eta * square(u[0] * flow->grid->inverse_radius[column]));
}

INLINE double heat_in_row(const Flow *flow, const Geometry *geometry, int row, int dimensions) {
    const Index start = row_origin(flow->grid, row);
    const Span columns = columns_of(flow->grid, row);
    double sum = 0;
    const double *phi = flow->midstep_phase + start;
    for (Span run = {columns.first, columns.first}; run.first < columns.end; run.first = run.end) {
        const Bulk *bulk = &flow->fluids->bulk[phi[run.first] > 0.5];
        while (run.end < columns.end && is_in(bulk, phi[run.end]))
            run.end++;
        if (run.end > run.first)
            sum += heat_in_bulk(flow, geometry, start, run, *bulk, dimensions);
        else if (!is_solid(geometry, start + run.end++))
            sum += heat_in_interface(flow, start + run.first, run.first, dimensions);
    }
    return sum;
}

double lpi_viscous_heat(const Flow *flow, const Geometry *geometry, int row) {
    return flow->grid->dimensions > 2 ? heat_in_row(flow, geometry, row, 3)
                                      : heat_in_row(flow, geometry, row, 2);
}
