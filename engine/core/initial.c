/* The state at time zero. */
#include "electric/electric.h"
#include "sweep/free_energy.h"

lp_status lpi_sample_cells(const lp_simulation *sim, const lp_value *source, const char *key,
                           double *cells, lp_error *error) {
    const Grid *grid = &sim->grid;
    Pool pool = {0};
    Signal row;
    lpi_new_signal(&row, &pool, grid->nx, "%s", key);
    row.source = *source;
    lp_status status = lpi_pool_status(&pool, error);
    for (int j = 0; j < grid->ny && status == LP_OK; j++) {
        for (int i = 0; i < grid->nx; i++) {
            row.x[i] = coordinate(sim, 0, i + 0.5);
            row.y[i] = coordinate(sim, 1, j + 0.5);
        }
        row.values = cells + cell_at(grid, 0, j);
        status = lpi_evaluate_signal(&row, 0, error);
    }
    lpi_release(&pool);
    return status;
}

static void clear_solids(const lp_simulation *sim, double *cells) {
    for (int j = 0; sim->walls.solid && j < sim->grid.ny; j++)
        for (Index c = cell_at(&sim->grid, 0, j); c < cell_at(&sim->grid, sim->grid.nx, j); c++)
            cells[c] = is_solid(&sim->walls, c) ? 0 : cells[c];
}

lp_status lpi_sample_initial_state(lp_simulation *sim, lp_error *error) {
    const lp_definition *d = &sim->definition;
    Scales *scales = &sim->scales;
    scales->radius = 0.5 * lesser(d->size[0], d->size[1]);
    if (has_drop(sim))
        TRY(lpi_sample_drop(sim, error));
    clear_solids(sim, sim->phase);
    sim->walls.first_base = lpi_find_base(sim, true);
    for (int axis = 0; axis < 2; axis++) {
        double *u = sim->velocity[axis];
        TRY(lpi_sample_cells(sim, &d->initial_velocity[axis], "initial.velocity", u, error));
        clear_solids(sim, u);
        scales->imposed_speed = hypot(scales->imposed_speed, lpi_largest(&sim->grid, u, NULL));
    }
    for (int side = 0; side < SIDES; side++) {
        const double *u = d->boundaries[side].velocity;
        scales->imposed_speed = greater(scales->imposed_speed, hypot(u[0], u[1]));
    }
    if (sim->electric) {
        Charges *charges = sim->electric->solved;
        TRY(lpi_sample_cells(sim, &d->initial_charge, "initial.charge", charges->charge, error));
        clear_solids(sim, charges->charge);
        scales->initial_charge = lpi_largest(&sim->grid, charges->charge, NULL);
        TRY(lpi_read_terminals(sim, charges->applied, error));
        lpi_note_voltage(sim);
    }
    return LP_OK;
}

/* Takes the sampled state from SI to the lattice. */
void lpi_start_lattice(lp_simulation *sim) {
    const Grid *grid = &sim->grid;
    lpi_tabulate_cox(sim);
    lpi_apply_wetting(sim);
    lpi_copy_cells(grid, sim->midstep_phase, sim->phase);
    lpi_copy_cells(grid, sim->next_midstep_phase, sim->phase);
    lpi_fill_phase_ghosts(sim);
    lpi_find_curvature(sim);
    lpi_fill_phase_ghosts(sim);
    for (int j = 0; j < grid->ny; j++) {
        for (Index c = cell_at(grid, 0, j); c < cell_at(grid, grid->nx, j); c++) {
            double ux = sim->velocity[0][c] /= sim->units.speed;
            double uy = sim->velocity[1][c] /= sim->units.speed;
            sim->normal_moment[c] = 0.5 * (ux * ux - uy * uy);
            sim->shear_moment[c] = ux * uy;
            if (sim->electric)
                sim->electric->solved->charge[c] /= sim->units.pressure;
        }
    }
}

/* The force along the link from cell a to cell b, as the sweep will find it. */
static double link_force(const lp_simulation *sim, int axis, Index a, Index b, double density) {
    const double *coulomb = sim->coulomb_force[axis];
    double rise = felt_rise(&sim->interface, carried_phase_at(sim, a), carried_phase_at(sim, b));
    return 0.5 * (chemical_potential_at(sim, a) + chemical_potential_at(sim, b)) * rise +
           density * sim->gravity[axis] - sim->buoyancy[axis] +
           (sim->electric ? 0.5 * (coulomb[a] + coulomb[b]) : 0);
}

/* Solves div(grad p / rho) = div(force / rho). From any other pressure the run would begin with a
 * bang, whose echoes outlast many experiments. */
static lp_status solve_pressure(lp_simulation *sim, Multigrid *solver, lp_error *error) {
    const Grid *grid = &sim->grid;
    const Level *top = solver->levels;
    for (int j = 0; j < grid->ny; j++)
        for (Index c = cell_at(grid, 0, j); c < cell_at(grid, grid->nx, j); c++)
            solver->source[c] = top->anchor[c] = 0;
    /* Where the forces need no pressure, this keeps the solver from chasing their rounding. */
    double scale = 0;
    for (int j = 0; j < grid->ny; j++) {
        for (Index b = cell_at(grid, 0, j); b < cell_at(grid, grid->nx, j); b++) {
            for (int axis = 0; axis < 2; axis++) {
                Index a = neighbour_of(grid, b, 2 * axis);
                double density =
                    0.5 * (mix(&sim->density, sim->phase[a]) + mix(&sim->density, sim->phase[b]));
                bool open = !is_solid(&sim->walls, a) && !is_solid(&sim->walls, b);
                double k = top->coefficient[axis][b] =
                    open ? face_metric(grid, b, 2 * axis) / density : 0;
                double push = a == b ? 0 : k * link_force(sim, axis, a, b, density);
                scale = greater(scale, fabs(push) / greater(k, 1e-300));
                solver->source[a] -= push;
                solver->source[b] += push;
            }
        }
    }
    lpi_close_faces(grid, top->coefficient);
    if (lpi_solve(solver, sim->pressure, 1e-6, scale) < 0)
        return lpi_fail(error, LP_DIVERGED, "",
                        "no finite pressure balances the initial forces. Check the sizes of "
                        "gravity, the potentials and the initial charge.");

    /* Only differences matter. The ambient fluid starts at zero on average. */
    double sum = 0, weight = 1e-300;
    for (int j = 0; j < grid->ny; j++) {
        for (Index c = cell_at(grid, 0, j); c < cell_at(grid, grid->nx, j); c++) {
            bool ambient = sim->phase[c] < 0.01 && !is_solid(&sim->walls, c);
            sum += ambient ? sim->pressure[c] : 0;
            weight += ambient;
        }
    }
    FOR_ROWS (j, grid) {
        FOR_CELLS_OF_ROW (c, grid, j) {
            sim->pressure[c] -= sum / weight;
        }
    }
    clear_solids(sim, sim->pressure);
    return LP_OK;
}

lp_status lpi_balance_pressure(lp_simulation *sim, lp_error *error) {
    Pool pool = {0};
    Multigrid solver = sim->electric ? sim->electric->solver : (Multigrid){0};
    solver.extra = NULL;
    lp_status status = sim->electric ? LP_OK : lpi_new_multigrid(&solver, &pool, &sim->grid, error);
    if (status == LP_OK)
        status = solve_pressure(sim, &solver, error);
    lpi_release(&pool);
    return status;
}
