/* The rates at which viscosity and the phase's diffusion make heat in a row, times the metric. */
#pragma once

#include "fused/phase.h"

/* The lanes from a cell that lie in the fluid, of the next `count`. */
INLINE Bits fluid_lanes(const Geometry *geometry, Index cell, int count) {
    return geometry->solid ? first_lanes(count) & (load(geometry->solid + cell) == 0)
                           : first_lanes(count);
}

INLINE Medium medium_of_cells(const Flow *flow, Index start, int i, Viscosity *viscosity) {
    const Grid *grid = flow->grid;
    Medium medium = find_medium(
        flow->fluids, flow->midstep_phase + start + i, grid->stride,
        flow->electric_potential_term + (flow->has_field ? start : 0) + i,
        flow->tension ? flow->tension + start + i : NULL,
        DIMENSIONS == 2 && grid->axisymmetric ? grid->inverse_radius + i : NULL, viscosity);
    if (flow->weakening)
        medium.profile_error *= 1 - load(flow->weakening + start + i);
    return medium;
}

/* Each shear moment departs from equilibrium by tau / 3 times its rate of strain. */
INLINE Wide heat_of_moment(Wide squared, Wide eta, Wide rho) {
    Wide rate = 6 * rho / (6 * eta + rho);
    return eta * squared * rate * rate;
}

INLINE Wide viscous_heat_at(const Flow *flow, Index start, int i) {
    const Fluids *fluids = flow->fluids;
    Wide u[DIMENSIONS], departure[STRESSES], whole = {0}, along[3];
    UNROLLED (axis, DIMENSIONS)
        u[axis] = load(flow->velocity[axis] + start + i);
    UNROLLED (s, STRESSES)
        departure[s] = load(flow->stress[s] + start + i) - dyad_of(DIMENSIONS, u, s);
    UNROLLED (k, DIMENSIONS * DIMENSIONS) {
        Wide entry = entry_of(DIMENSIONS, departure, k / DIMENSIONS, k % DIMENSIONS);
        whole += 0.5 * entry * entry;
    }
    Wide hoop = u[0] * load(flow->grid->inverse_radius + i);
    const unsigned kind =
        fluids->has_drop ? kind_of(fluids, load(flow->midstep_phase + start + i)) : 0;
    if (!(kind & NOT_AMBIENT && kind & NOT_DROP)) {
        const Bulk *bulk = &fluids->bulk[kind & NOT_AMBIENT ? DROP : AMBIENT];
        return heat_of_moment(whole, spread(bulk->viscosity), spread(bulk->density)) +
               3 * bulk->viscosity * hoop * hoop;
    }
    Viscosity eta;
    Wide rho = medium_of_cells(flow, start, i, &eta).density;
    find_sliding(&eta, departure, DIMENSIONS, along);
    Wide sliding = dot_of(DIMENSIONS, along, along) * dot_of(DIMENSIONS, eta.slope, eta.slope);
    return heat_of_moment(sliding, eta.shear + upwind_viscosity(fluids, &eta, DIMENSIONS, u), rho) +
           heat_of_moment(whole - sliding, eta.stretch, rho) + 3 * eta.stretch * hoop * hoop;
}

static double viscous_heat(const Flow *flow, const Geometry *geometry, int row) {
    const Index start = row_origin(flow->grid, row);
    const Span columns = columns_of(flow->grid, row);
    Wide sum = {0};
    for (int i = columns.first; i < columns.end; i += LANES)
        sum += only_where(fluid_lanes(geometry, start + i, columns.end - i),
                          load(flow->grid->cell_metric + i) * viscous_heat_at(flow, start, i));
    return sum_of_lanes(sum);
}

/* With the phase, and 1 in the fluid or 0 in a solid. */
typedef struct DiffusingCells {
    Diffusing own;
    Wide phase, is_fluid;
} DiffusingCells;

INLINE DiffusingCells diffusing_cells(const Flow *flow, const Geometry *geometry, Index start,
                                      int i) {
    DiffusingCells cells = {.phase = load(flow->midstep_phase + start + i),
                            only_where(fluid_lanes(geometry, start + i, LANES), spread(1))};
    if (any(is_mixed(flow->fluids, cells.phase))) {
        const Medium medium = medium_of_cells(flow, start, i, &(Viscosity){0});
        cells.own = (Diffusing){medium.chemical_potential, medium.profile_error};
    }
    return cells;
}

/* A flux J makes -J . grad mu. This takes the faces behind the row's cells. */
static double diffusive_heat(const Flow *flow, const Geometry *geometry, int row) {
    const Grid *grid = flow->grid;
    int at[3];
    locate_row(grid, row, at);
    const Span columns = columns_of(grid, row);
    const Index start = row_origin(grid, row);
    DiffusingCells last =
        diffusing_cells(flow, geometry, start, image_of(grid, 0, columns.first - 1));
    last = (DiffusingCells){
        {spread(last.own.chemical_potential[0]), spread(last.own.profile_error[0])},
        spread(last.phase[0]),
        spread(last.is_fluid[0])};
    Wide sum = {0};
    for (int i = columns.first; i < columns.end; i += LANES) {
        const DiffusingCells b = diffusing_cells(flow, geometry, start, i);
        for (int axis = 0; axis < DIMENSIONS; axis++) {
            const DiffusingCells a =
                axis > 0
                    ? diffusing_cells(flow, geometry, neighbour_at(grid, start, at, 2 * axis), i)
                    : (DiffusingCells){
                          {from_left(last.own.chemical_potential, b.own.chemical_potential),
                           from_left(last.own.profile_error, b.own.profile_error)},
                          from_left(last.phase, b.phase),
                          from_left(last.is_fluid, b.is_fluid)};
            Wide area = load(grid->cell_metric + i) - (axis == 0 && grid->axisymmetric ? 0.5 : 0);
            sum += only_where(
                first_lanes(columns.end - i) & (a.is_fluid * b.is_fluid > 0),
                area * diffused(&flow->fluids->interface, a.own, b.own, a.phase - b.phase) *
                    (a.own.chemical_potential - b.own.chemical_potential));
        }
        last = b;
    }
    return sum_of_lanes(sum);
}
