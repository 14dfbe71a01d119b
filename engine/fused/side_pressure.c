/* Where an interface crosses an open side, the pressure there gets an added part q that balances
 * some forces f along the side. It minimises
 *
 *     sum of (rise in q - f)^2 between faces, and of w q^2.
 *
 * The other fluid must keep its Laplace pressure, or it would be squirted out. For that, f is all
 * but the weight, and w is large only in the side's own fluid. The weight is for the given pressure
 * to bear, but that bends sharply where the weight is spread over the interface. So a second q
 * takes up the difference, with w large in both pure fluids. This is new here. */
#include "fluids/free_energy.h"
#include "fused/openings.h"

#define TOLERANCE 1e-4

SidePressure *lpi_new_side_pressure(Pool *pool, const Grid *grid, int side) {
    SidePressure *own = NEW(pool, 1, SidePressure);
    if (!own)
        return NULL;
    own->grid = (Grid){.dimensions = 2, .n[2] = 1, .threads = 1, .serial = grid->serial};
    for (int k = 0; k < 2; k++) {
        own->grid.n[k] = grid->n[other_axis(normal_axis(side), k)];
        own->grid.periodic[k] = grid->periodic[other_axis(normal_axis(side), k)];
    }
    if (lpi_lay_out_grid(&own->grid, pool, NULL) != LP_OK)
        return NULL;
    reserve_scratch(&own->scratch, pool, &own->grid, 2);
    double **arrays[] = {&own->pressure, &own->of_band,  &own->other,  &own->across,
                         own->along,     own->along + 1, own->unborne, own->unborne + 1};
    for (int k = 0; k < COUNT(arrays); k++)
        *arrays[k] = lpi_new_cells(pool, &own->grid);
    return lpi_new_multigrid(&own->solver, pool, &own->grid, &own->scratch, NULL) == LP_OK ? own
                                                                                           : NULL;
}

double lpi_force_to_ghost(const Openings *openings, Index cell, int face, const int c[3]) {
    const Flow *flow = openings->flow;
    const Fluids *fluids = flow->fluids;
    const double *phi = flow->midstep_phase;
    Index donor = openings->geometry->faces[face].source[0],
          ghost = openings->geometry->faces[face].ghost;
    double force = 0,
           mu = 0.5 * (acting_potential_at(flow, cell) + acting_potential_at(flow, donor));
    FOR_AXES (axis, flow->grid)
        if (c[axis])
            force += 0.5 * c[axis] * (body_force(flow, cell, axis) + body_force(flow, donor, axis));
    return mu == 0 ? force
                   : force + mu * phase_difference(&fluids->interface, carried_phase_at(flow, cell),
                                                   carried_phase_at(flow, donor) + phi[ghost] -
                                                       phi[donor]);
}

static Index place_on_side(const SidePressure *own, const Grid *grid, int side, Index cell) {
    int at[3];
    locate(grid, cell, at);
    return at[other_axis(normal_axis(side), 0)] +
           at[other_axis(normal_axis(side), 1)] * own->grid.stride[1];
}

double lpi_side_pressure_at(const SidePressure *own, const Grid *grid, int side, Index cell) {
    Index place = place_on_side(own, grid, side, cell);
    return own->pressure[place] + own->of_band[place];
}

static double other_fluid_in(const Openings *openings, int number, Index cell) {
    return is_solid(openings->geometry, cell)
               ? 0
               : share_of(!openings->states[number].own_fluid, openings->flow->midstep_phase[cell]);
}

static double given_at(const Openings *openings, int number, Index cell) {
    int at[3];
    locate(openings->flow->grid, cell, at);
    int face = number_on_side(openings->flow->grid, openings->geometry->openings[number].side, at);
    return openings->states[number].value.values[face] / openings->units->pressure;
}

/* Each rank finds the forces at its own faces, and all of them get the whole. */
static void find_forces(const Openings *openings, int number) {
    const Geometry *geometry = openings->geometry;
    const Grid *grid = geometry->grid;
    SidePressure *own = openings->states[number].beyond;
    const Level *top = own->solver.levels;
    double *arrays[] = {own->other,      own->across,     own->along[0],       own->along[1],
                        own->unborne[0], own->unborne[1], top->coefficient[0], top->coefficient[1]};
    int side = geometry->openings[number].side, outwards[3] = {0};
    outwards[normal_axis(side)] = outward_sign(side);
    for (int k = 0; k < COUNT(arrays); k++)
        lpi_clear_cells(&own->grid, arrays[k]);
    FOR_OWN (n, geometry->surfaces[side].list) {
        int face = side_face(geometry, side, n);
        Index cell = geometry->faces[face].source[0], c = place_on_side(own, grid, side, cell);
        own->other[c] = other_fluid_in(openings, number, cell);
        own->across[c] = lpi_force_to_ghost(openings, cell, face, outwards);
        for (int k = 0; k + 1 < grid->dimensions; k++) {
            int axis = other_axis(normal_axis(side), k);
            Index behind = neighbour_of(grid, cell, 2 * axis);
            if (behind == cell || is_solid(geometry, cell) || is_solid(geometry, behind))
                continue;
            double weight = 0.5 * (net_weight(openings->flow, cell, axis) +
                                   net_weight(openings->flow, behind, axis));
            top->coefficient[k][c] = 1;
            own->along[k][c] = lpi_link_force(openings->flow, axis, behind, cell) - weight;
            if (weight != 0)
                own->unborne[k][c] =
                    weight - given_at(openings, number, cell) + given_at(openings, number, behind);
        }
    }
    for (int k = 0; k < COUNT(arrays); k++)
        lpi_merge_bytes(grid, arrays[k],
                        (size_t)(own->grid.n[1] * own->grid.stride[1]) * sizeof(double));
    for (int k = 0; k < 2; k++)
        lpi_close_faces(&own->grid, top->coefficient[k], k, 0);
}

/* If it fails the flow is no longer finite, which the sweep will report. */
static void solve_for_pressure(SidePressure *own, bool of_band, double tension) {
    const Grid *grid = &own->grid;
    const Level *top = own->solver.levels;
    lpi_clear_cells(grid, own->solver.source);
    FOR_CELLS (b, grid) {
        double impurity = of_band ? lesser(own->other[b], 1 - own->other[b]) : own->other[b];
        top->dirichlet[b] = 1e-9 + 10 * clamp(1 - impurity / BAND_EDGE, 0, 1);
        for (int k = 0; k < 2; k++) {
            Index a = neighbour_of(grid, b, 2 * k);
            double f = top->coefficient[k][b] *
                       (of_band ? own->unborne[k][b]
                                : own->along[k][b] + 0.5 * (own->across[b] - own->across[a]));
            own->solver.source[a] -= f;
            own->solver.source[b] += f;
        }
    }
    lpi_solve(&own->solver, of_band ? own->of_band : own->pressure, TOLERANCE, TOLERANCE * tension);
}

void lpi_continue_pressure(const Openings *openings, int number) {
    const Geometry *geometry = openings->geometry;
    SidePressure *own = openings->states[number].beyond;
    int side = geometry->openings[number].side;
    bool crossed = false, weighed = false;
    FOR_FACES_IN_USE (k, &geometry->surfaces[side])
        crossed |=
            other_fluid_in(openings, number, side_cell(geometry->grid, side, k)) > PURE_PHASE;
    FOR_AXES (axis, geometry->grid)
        weighed |= axis != normal_axis(side) && openings->flow->gravity[axis] != 0;
    lpi_clear_cells(&own->grid, own->of_band);
    if (!lpi_any(geometry->grid, crossed)) {
        lpi_clear_cells(&own->grid, own->pressure);
        return;
    }
    find_forces(openings, number);
    for (int of_band = 0; of_band <= weighed; of_band++)
        solve_for_pressure(own, of_band, openings->flow->fluids->interface.tension);
}
