/* From any pressure but the one that balances the forces, a run would begin with a bang, whose
 * echoes outlast many experiments. So this solves
 *
 *     div(grad p / rho) = div(force / rho)
 *
 * with the openings' pressures. The same operator gives the flow that ports drive from the start.
 */
#include "simulation/simulation.h"

static bool is_ambient(const lp_simulation *sim, Index cell) {
    return sim->flow.phase[cell] < BAND_EDGE && !is_solid(&sim->geometry, cell);
}

/* Of the face that a link of an opening crosses squarely, to where its pressure is given. */
static double vent_coupling(const lp_simulation *sim, const OpenLink *link) {
    bool vents = crosses_squarely(link) && opening_of(&sim->openings, link)->given.has_pressure;
    return vents ? 2 * link->weight / axis_weight(sim->grid.dimensions) /
                       mix(&sim->fluids.density, sim->flow.phase[link->cell])
                 : 0;
}

/* Returns the largest force. Where the forces need no pressure, that keeps the solver from chasing
 * their rounding. */
static double set_up(const lp_simulation *sim, const Multigrid *solver) {
    const Grid *grid = &sim->grid;
    const Level *top = solver->levels;
    double scale = 0;
    FOR_CELLS (c, grid)
        solver->source[c] = top->dirichlet[c] = 0;
    FOR_CELLS_NEAR (b, grid, 1) {
        FOR_AXES (axis, grid) {
            Index a = neighbour_of(grid, b, 2 * axis);
            double density = 0.5 * (mix(&sim->fluids.density, sim->flow.phase[a]) +
                                    mix(&sim->fluids.density, sim->flow.phase[b]));
            bool open = !is_solid(&sim->geometry, a) && !is_solid(&sim->geometry, b);
            double k = top->coefficient[axis][b] =
                open ? face_metric(grid, b, 2 * axis) / density : 0;
            double force = a != b && open ? lpi_link_force(&sim->flow, axis, a, b) : 0;
            scale = is_own(grid, b) ? greater(scale, fabs(force)) : scale;
            solver->source[a] -= k * force;
            solver->source[b] += k * force;
        }
    }
    FOR_AXES (axis, grid)
        lpi_close_faces(grid, top->coefficient[axis], axis);
    FOR_OPEN_LINKS (link, &sim->openings) {
        top->dirichlet[link->cell] += vent_coupling(sim, link);
        solver->source[link->cell] +=
            vent_coupling(sim, link) *
            (opening_of(&sim->openings, link)->is_port ? link->pressure : -0.5 * link->push);
    }
    return lpi_greatest(grid->team, scale);
}

/* The flow is -grad(psi) / rho, for a psi whose sources are the ports. Each face gives half of its
 * speed to each of its cells. */
static bool start_port_flow(lp_simulation *sim, Multigrid *solver, double *psi) {
    const Grid *grid = &sim->grid;
    double *const *u = sim->flow.velocity;
    lpi_clear_cells(grid, solver->source);
    FOR_OPEN_LINKS (link, &sim->openings) {
        link->speed = opening_of(&sim->openings, link)->given.has_pressure ? 0 : -link->push;
        solver->source[link->cell] += link->weight * link->speed;
    }
    if (lpi_max_speed(&sim->flow, NULL) > 0)
        return true; /* the host has given the flow */
    if (lpi_solve(solver, psi, 1e-9, 0) < 0)
        return false;
    FOR_CELLS (c, grid) {
        FOR_SIDES (side, grid) {
            double flux = solver->levels[0].coefficient[normal_axis(side)][face_of(grid, c, side)] *
                          (psi[c] - psi[neighbour_of(grid, c, side)]);
            u[normal_axis(side)][c] +=
                0.5 * outward_sign(side) * flux / greater(face_metric(grid, c, side), TINY);
        }
    }
    FOR_OPEN_LINKS (link, &sim->openings) {
        int side = opening_of(&sim->openings, link)->side;
        link->speed -= vent_coupling(sim, link) * psi[link->cell] / greater(link->weight, TINY);
        u[normal_axis(side)][link->cell] -= 0.5 * outward_sign(side) * link->weight * link->speed /
                                            face_metric(grid, link->cell, side);
    }
    FOR_CELLS (c, grid)
        lpi_set_equilibrium(&sim->flow, c);
    return true;
}

static lp_status balance(lp_simulation *sim, Multigrid *solver, Pool *pool, lp_error *error) {
    const Grid *grid = &sim->grid;
    bool vented = false, pumped = false;
    if (sim->geometry.opening_count > 0)
        TRY(lpi_drive_openings(&sim->openings, 0, error));
    FOR_OWN_LINKS (link, &sim->openings) {
        vented |= vent_coupling(sim, link) > 0;
        pumped |= !opening_of(&sim->openings, link)->given.has_pressure && link->push != 0;
    }
    vented = lpi_any(grid->team, vented);
    pumped = lpi_any(grid->team, pumped);
    double scale = set_up(sim, solver), *psi = pumped ? lpi_new_cells(pool, grid) : NULL;
    TRY(lpi_pool_status(pool, error));
    if (lpi_solve(solver, sim->flow.pressure, 1e-6, scale) < 0 ||
        (pumped && !start_port_flow(sim, solver, psi)))
        return lpi_fail(error, LP_DIVERGED, "",
                        "no finite pressure balances the initial forces. Check the sizes of "
                        "gravity, the potentials and the initial charge.");

    /* In a closed domain only differences matter. The ambient fluid starts at zero on average. */
    double sum = 0, weight = TINY;
    SUM_CELLS(weight, grid, is_ambient(sim, c));
    SUM_CELLS(sum, grid, is_ambient(sim, c) && !vented ? sim->flow.pressure[c] : 0);
    FOR_CELLS (c, grid)
        sim->flow.pressure[c] =
            is_solid(&sim->geometry, c) ? 0 : sim->flow.pressure[c] - sum / weight;
    return LP_OK;
}

lp_status lpi_balance_pressure(lp_simulation *sim, lp_error *error) {
    Pool pool = {0};
    Scratch scratch = sim->electric ? (Scratch){0} : new_scratch(&pool, &sim->grid);
    Multigrid solver = sim->electric ? sim->electric->solver : (Multigrid){0};
    solver.extra = NULL;
    lp_status status =
        sim->electric ? LP_OK : lpi_new_multigrid(&solver, &pool, &sim->grid, &scratch, error);
    if (status == LP_OK)
        status = balance(sim, &solver, &pool, error);
    lpi_release(&pool);
    return status;
}
