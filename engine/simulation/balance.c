/* From any pressure but the one that balances the forces, a run would begin with a bang, whose
 * echoes outlast many experiments. So this solves
 *
 *     div(grad p / rho) = div(force / rho)
 *
 * with the openings' pressures. The same operator gives the flow that pumps drive at once, at
 * the start and whenever their rates jump. */
#include "simulation/simulation.h"

static bool is_ambient(const lp_simulation *sim, Index cell) {
    return sim->flow.phase[cell] < BAND_EDGE && !is_solid(&sim->geometry, cell);
}

/* Of a link's face, to the pressure beyond it: one that is given, or that of an obstructed pump. */
static double coupling_of(const lp_simulation *sim, const OpenLink *link) {
    bool couples = opening_of(&sim->openings, link)->given.has_pressure ||
                   sim->openings.states[link->opening].is_obstructed;
    double inertia = 0.5 * mix(&sim->fluids.density, sim->flow.phase[link->cell]) + link->inertia;
    return couples && crosses_squarely(link)
               ? link->weight / axis_weight(sim->grid.dimensions) / inertia
               : 0;
}

static bool is_obstructed_pump(const lp_simulation *sim, int number) {
    return sim->openings.states[number].is_obstructed &&
           !sim->geometry.openings[number].given.has_pressure;
}

/* The value beyond an obstructed pump, at which so much passes through it in all. Without x, it is
 * zero inside. */
static double level_of(const lp_simulation *sim, int number, const double *x, double rate) {
    Sum sums[2] = {0};
    FOR_OPEN_LINKS (link, &sim->openings) {
        double coupling = link->opening == number ? coupling_of(sim, link) : 0;
        add_to(&sums[0], x ? coupling * x[link->cell] : 0);
        add_to(&sums[1], coupling);
    }
    double totals[2];
    lpi_take_totals(&sim->grid, sums, 2, totals);
    return (totals[0] + rate) / (totals[1] + TINY);
}

/* An ExtraTerm, as those values follow x. */
static double follow_levels(const void *context, const double *x, double factor, double *sums) {
    const lp_simulation *sim = context;
    Sum product = {0};
    for (int k = 0; k < sim->geometry.opening_count; k++) {
        double level = is_obstructed_pump(sim, k) ? level_of(sim, k, x, 0) : 0;
        FOR_OPEN_LINKS (link, &sim->openings) {
            double term = link->opening == k ? -coupling_of(sim, link) * level : 0;
            sums[link->cell] += factor * term;
            add_to(&product, term * x[link->cell]);
        }
    }
    return total_of(&sim->grid, &product);
}

/* Returns the largest force. Where the forces need no pressure, that keeps the solver from chasing
 * their rounding. */
static double set_up(const lp_simulation *sim, const Multigrid *solver) {
    const Grid *grid = &sim->grid;
    const Level *top = solver->levels;
    double scale = 0;
    lpi_need_flow(&sim->flow);
    lpi_need_halo(grid, sim->flow.phase, 1);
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
            force = force != 0 && is_in_use(grid, a) ? force : 0;
            scale = is_own(grid, b) ? greater(scale, fabs(force)) : scale;
            solver->source[a] -= k * force;
            solver->source[b] += k * force;
        }
    }
    /* The leaves know only the ambient's weight. Any other force across their border would leave
     * the sources of a closed domain with a sum, and so with no solution. */
    FOR_BORDER (face, grid) {
        const int axis = normal_axis(face->side);
        const double weight =
            in_ambient(&sim->fluids.weight) * sim->flow.gravity[axis] - sim->flow.buoyancy[axis];
        for (int n = 0; face->owns_inner && n < children_in(grid) / 2; n++)
            solver->source[face->inner[n]] -=
                outward_sign(face->side) * solver->outer_coefficient * face->area[n] * weight;
    }
    lpi_close_border(grid, top->coefficient);
    FOR_AXES (axis, grid)
        lpi_close_faces(grid, top->coefficient[axis], axis, 2);
    lpi_clear_skin(solver, solver->source);
    lpi_clear_skin(solver, top->dirichlet);
    FOR_ALL_OPEN_LINKS (link, &sim->openings) {
        const Opening *opening = opening_of(&sim->openings, link);
        double given =
            (given_on_link(&sim->openings, link) - sim->openings.datum) / sim->units.pressure;
        top->dirichlet[link->cell] += coupling_of(sim, link);
        if (opening->given.has_pressure)
            solver->source[link->cell] +=
                coupling_of(sim, link) * (opening->is_port ? link->pressure
                                          : link->is_idle  ? given
                                                           : -0.5 * link->push);
    }
    return lpi_greatest(grid, scale);
}

static void add_to_links(const lp_simulation *sim, int number, const double *psi) {
    const Openings *openings = &sim->openings;
    const OpeningState *state = &openings->states[number];
    bool is_pump = !sim->geometry.openings[number].given.has_pressure;
    double level = is_obstructed_pump(sim, number) ? level_of(sim, number, psi, state->jump) : 0;
    int side = sim->geometry.openings[number].side;
    FOR_OPEN_LINKS (link, openings) {
        if (link->opening != number)
            continue;
        double flux = is_pump && !state->is_obstructed
                          ? link->weight * link->share * state->jump
                          : coupling_of(sim, link) * (level - psi[link->cell]);
        link->speed += flux / greater(link->weight, TINY);
        sim->flow.velocity[normal_axis(side)][link->cell] -=
            0.5 * outward_sign(side) * flux / face_metric(&sim->grid, link->cell, side);
    }
}

/* On the finest grid's border, and on the coarser levels. */
static void add_outer_flow(const lp_simulation *sim, const double *psi) {
    const Grid *grid = &sim->grid;
    double per_density = 1 / in_ambient(&sim->fluids.density);
    lpi_need_halo(grid->coarser, lpi_coarser_cells(grid, psi), 1);
    FOR_BORDER (face, grid) {
        double fall = lpi_fall_to_leaf(grid, face, psi, lpi_coarser_cells(grid, psi));
        for (int n = 0; face->owns_inner && n < children_in(grid) / 2; n++)
            sim->flow.velocity[normal_axis(face->side)][face->inner[n]] +=
                0.5 * outward_sign(face->side) * per_density * fall;
    }
    FOR_COARSER_TIERS (tier, sim->levels) {
        const Grid leaves = leaves_of(tier->flow->grid);
        psi = lpi_coarser_cells(tier[-1].flow->grid, psi);
        per_density /= 2;
        lpi_need_halo(&leaves, psi, 1);
        FOR_CELLS (c, &leaves) {
            FOR_SIDES (side, grid) {
                Index next = neighbour_of(&leaves, c, side);
                double fall = next == c && is_open_side(&sim->geometry, side) ? 2 * psi[c]
                                                                              : psi[c] - psi[next];
                tier->flow->velocity[normal_axis(side)][c] +=
                    0.5 * outward_sign(side) * per_density * fall;
            }
        }
    }
}

/* The flow gains -grad(psi) / rho, for a psi whose sources are the pumps' jumps. Each face gives
 * half of its speed to each of its cells. */
static lp_status add_pumped_flow(lp_simulation *sim, Multigrid *solver, Pool *pool,
                                 lp_error *error) {
    const Grid *grid = &sim->grid;
    double *psi = lpi_new_nested_cells(pool, grid);
    TRY(lpi_pool_status(pool, error));
    set_up(sim, solver);
    lpi_clear_cells(grid, solver->source);
    lpi_clear_skin(solver, solver->source);
    for (int k = 0; k < sim->geometry.opening_count; k++) {
        double jump = sim->openings.states[k].jump,
               level = is_obstructed_pump(sim, k) ? level_of(sim, k, NULL, jump) : 0;
        FOR_OPEN_LINKS (link, &sim->openings)
            if (link->opening == k)
                solver->source[link->cell] += is_obstructed_pump(sim, k)
                                                  ? coupling_of(sim, link) * level
                                                  : link->weight * link->share * jump;
    }
    if (lpi_solve(solver, psi, 1e-9, 0) < 0)
        return lpi_fail(error, LP_DIVERGED, "",
                        "at t = %g no finite flow takes up the ports' rates", time_of(sim));
    lpi_need_halo(grid, psi, 1);
    FOR_CELLS (c, grid) {
        FOR_SIDES (side, grid) {
            double flux = solver->levels[0].coefficient[normal_axis(side)][face_of(grid, c, side)] *
                          (psi[c] - psi[neighbour_of(grid, c, side)]);
            sim->flow.velocity[normal_axis(side)][c] +=
                0.5 * outward_sign(side) * flux / greater(face_metric(grid, c, side), TINY);
        }
    }
    for (int k = 0; k < sim->geometry.opening_count; k++)
        add_to_links(sim, k, psi);
    if (sim->levels)
        add_outer_flow(sim, psi);
    lpi_mark_flow_written(&sim->flow);
    lpi_join_levels(sim->levels);
    return LP_OK;
}

static bool has_jumps(const lp_simulation *sim) {
    for (int k = 0; k < sim->geometry.opening_count; k++)
        if (sim->openings.states[k].jump != 0)
            return true;
    return false;
}

static lp_status start_pumps(lp_simulation *sim, Multigrid *solver, Pool *pool, lp_error *error) {
    if (lpi_max_speed(&sim->flow, NULL) > 0) { /* the host has given the flow */
        FOR_OPEN_LINKS (link, &sim->openings)
            link->speed = link->share * sim->openings.states[link->opening].jump;
        return LP_OK;
    }
    TRY(add_pumped_flow(sim, solver, pool, error));
    for (int level = 0; level < sim->grid.levels; level++) {
        const Flow *flow = level > 0 ? sim->levels->tiers[level].flow : &sim->flow;
        FOR_CELLS (c, flow->grid)
            lpi_set_equilibrium(flow, c);
    }
    return LP_OK;
}

static lp_status balance(lp_simulation *sim, Multigrid *solver, Pool *pool, lp_error *error) {
    const Grid *grid = &sim->grid;
    bool vented = false;
    if (sim->geometry.opening_count > 0)
        TRY(lpi_drive_openings(&sim->openings, 0, error));
    FOR_OPENINGS (opening, &sim->geometry)
        vented |= opening->given.has_pressure;
    double scale = set_up(sim, solver);
    if (lpi_solve(solver, sim->flow.pressure, 1e-6, scale) < 0)
        return lpi_fail(error, LP_DIVERGED, "",
                        "no finite pressure balances the initial forces. Check the sizes of "
                        "gravity, the potentials and the initial charge.");
    if (has_jumps(sim))
        TRY(start_pumps(sim, solver, pool, error));

    /* In a closed domain only differences matter. The ambient fluid starts at zero on average. */
    double sum = 0, weight = TINY;
    SUM_CELLS(weight, grid, is_ambient(sim, c));
    SUM_CELLS(sum, grid, is_ambient(sim, c) && !vented ? sim->flow.pressure[c] : 0);
    for (int level = 1; level < grid->levels; level++) {
        const Flow *flow = sim->levels->tiers[level].flow;
        const Grid leaves = leaves_of(flow->grid);
        SUM_CELLS(weight, &leaves, 1 << level * grid->dimensions);
        SUM_CELLS(sum, &leaves, !vented * (1 << level * grid->dimensions) * flow->pressure[c]);
    }
    for (int level = 0; level < grid->levels; level++) {
        const Flow *flow = level > 0 ? sim->levels->tiers[level].flow : &sim->flow;
        FOR_CELLS (c, flow->grid)
            flow->pressure[c] =
                level == 0 && is_solid(&sim->geometry, c) ? 0 : flow->pressure[c] - sum / weight;
        lpi_mark_flow_written(flow);
    }
    lpi_join_levels(sim->levels);
    return LP_OK;
}

typedef lp_status Task(lp_simulation *sim, Multigrid *solver, Pool *pool, lp_error *error);

/* The field's solver is free between its own solves. */
static lp_status with_solver(lp_simulation *sim, Task *task, lp_error *error) {
    LOCAL_POOL(pool);
    Scratch scratch = sim->scratch;
    reserve_scratch(&scratch, &pool, &sim->grid, 2);
    Multigrid solver = sim->electric ? sim->electric->solver : (Multigrid){0};
    if (!sim->electric)
        TRY(lpi_new_multigrid(&solver, &pool, &sim->grid, &scratch, error));
    solver.extra = NULL;
    solver.context = sim;
    solver.outer_coefficient = 1 / in_ambient(&sim->fluids.density);
    solver.outer_sides = 0;
    FOR_SIDES (side, &sim->grid)
        solver.outer_sides |= (unsigned)is_open_side(&sim->geometry, side) << side;
    for (int k = 0; k < sim->geometry.opening_count; k++)
        solver.extra = is_obstructed_pump(sim, k) ? follow_levels : solver.extra;
    return task(sim, &solver, &pool, error);
}

lp_status lpi_balance_pressure(lp_simulation *sim, lp_error *error) {
    return with_solver(sim, balance, error);
}

lp_status lpi_follow_pumps(lp_simulation *sim, lp_error *error) {
    if (!has_jumps(sim))
        return LP_OK;
    sim->audit.jumps++;
    TRY(with_solver(sim, add_pumped_flow, error));
    return lpi_drive_openings(&sim->openings, midstep_time(sim), error);
}
