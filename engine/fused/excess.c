/* Where the other fluid crosses an open side, it must keep its Laplace and hydrostatic pressure, or
 * it would be squirted out. So the pressure there gets an excess q that balances the forces f along
 * the side. It minimises
 *
 *     sum of (rise in q - f)^2 between faces, and of w q^2,
 *
 * where w is large in the side's own fluid, and next to nothing in the other. This is new here. */
#include "fluids/free_energy.h"
#include "fused/openings.h"

#define TOLERANCE 1e-4

Excess *lpi_new_excess(Pool *pool, const Grid *grid, int side) {
    Excess *excess = NEW(pool, 1, Excess);
    if (!excess)
        return NULL;
    excess->grid = (Grid){.dimensions = 2, .n[2] = 1, .threads = 1, .serial = grid->serial};
    for (int k = 0; k < 2; k++) {
        excess->grid.n[k] = grid->n[other_axis(normal_axis(side), k)];
        excess->grid.periodic[k] = grid->periodic[other_axis(normal_axis(side), k)];
    }
    if (lpi_lay_out_grid(&excess->grid, pool, NULL) != LP_OK)
        return NULL;
    excess->scratch = new_scratch(pool, &excess->grid);
    excess->pressure = lpi_new_cells(pool, &excess->grid);
    excess->across = lpi_new_cells(pool, &excess->grid);
    return lpi_new_multigrid(&excess->solver, pool, &excess->grid, &excess->scratch, NULL) == LP_OK
               ? excess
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
            force += 0.5 * c[axis] *
                     (body_force(flow, cell, axis, mix(&fluids->density, phi[cell])) +
                      body_force(flow, donor, axis, mix(&fluids->density, phi[donor])));
    return mu == 0 ? force
                   : force + mu * phase_difference(&fluids->interface, carried_phase_at(flow, cell),
                                                   carried_phase_at(flow, donor) + phi[ghost] -
                                                       phi[donor]);
}

void lpi_continue_pressure(const Openings *openings, int number) {
    const Geometry *geometry = openings->geometry;
    const Flow *flow = openings->flow;
    Excess *excess = openings->states[number].excess;
    const Grid *grid = &excess->grid;
    const Level *top = excess->solver.levels;
    int side = geometry->openings[number].given.side, first = side_face(geometry, side, 0),
        face = first, outwards[3] = {0};
    bool crossed = false;
    outwards[normal_axis(side)] = outward_sign(side);
    FOR_CELLS (c, grid) {
        Index cell = geometry->faces[face++].source[0];
        double other = is_solid(geometry, cell) ? 0
                                                : share_of(!openings->states[number].own_fluid,
                                                           flow->midstep_phase[cell]);
        top->dirichlet[c] = 1e-9 + 10 * clamp(1 - other / BAND_EDGE, 0, 1);
        excess->solver.source[c] = 0;
        crossed |= other > PURE_PHASE;
    }
    if (!crossed) {
        lpi_clear_cells(grid, excess->pressure);
        return;
    }
    face = first;
    FOR_CELLS (c, grid) {
        excess->across[c] =
            lpi_force_to_ghost(openings, geometry->faces[face].source[0], face, outwards);
        face++;
    }
    face = first;
    FOR_CELLS (b, grid) {
        Index cell = geometry->faces[face++].source[0];
        for (int k = 0; k + 1 < flow->grid->dimensions; k++) {
            int axis = other_axis(normal_axis(side), k);
            Index a = neighbour_of(grid, b, 2 * k),
                  behind = neighbour_of(flow->grid, cell, 2 * axis);
            bool joined = a != b && !is_solid(geometry, cell) && !is_solid(geometry, behind);
            double f = joined ? lpi_link_force(flow, axis, behind, cell) +
                                    0.5 * (excess->across[b] - excess->across[a])
                              : 0;
            top->coefficient[k][b] = joined;
            excess->solver.source[a] -= f;
            excess->solver.source[b] += f;
        }
    }
    for (int k = 0; k < 2; k++)
        lpi_close_faces(grid, top->coefficient[k], k);
    /* If it fails the flow is no longer finite, which the sweep will report. */
    lpi_solve(&excess->solver, excess->pressure, TOLERANCE,
              TOLERANCE * flow->fluids->interface.tension);
}
