/* The potential lattice's inner loop, which sweeps until V changes by under 1e-5, as published.
 *
 * That test does not bound the error: a sweep removes only about 3 / N^2 of the longest wave on N
 * cells, so the loop can stop tens of percent short. Now and then, and when the loop is slow, the
 * multigrid solver therefore removes what a sweep's change says is left. The lattice alone still
 * decides the solution. */
#include "lattices/lattices.h"
#include "sweep/sweep.h"

#define TOLERANCE 1e-5
#define CORRECTION_TOLERANCE 1e-2
enum { SWEEPS_A_CORRECTION = 16, STEPS_A_CORRECTION = 64, MOST_SWEEPS = 100000 };

/* Returns the relative change. */
static double sweep(lp_simulation *sim) {
    const LatticeKernels *kernels = sim->sweep->kernels->four_lattice;
    lpi_for_each_row(sim, kernels->collide_potential);
    lpi_hold_potentials(sim);
    lpi_for_each_row(sim, kernels->gather_potential);
    double change = lpi_sum_rows(&sim->grid, sim->lattices->by_row[0]);
    return change == 0 ? 0 : sqrt(change / lpi_sum_rows(&sim->grid, sim->lattices->by_row[1]));
}

/* Adds the gradient of a potential, whose ghosts are set, to the lattice's. */
static void add_gradient(const lp_simulation *sim, const double *v) {
    const Grid *grid = &sim->grid;
    FOR_ROWS (j, grid) {
        for (int axis = 0; axis < 2; axis++) {
            Index next = step_along(grid, axis);
            FOR_CELLS_OF_ROW (c, grid, j) {
                sim->lattices->potential_gradient[axis][c] += 0.5 * (v[c + next] - v[c - next]);
            }
        }
    }
}

/* The last sweep changed V by 9/5 of the residual of the scaled Gauss's law. Returns whether
 * the solver converged. */
static bool correct(lp_simulation *sim) {
    Electric *electric = sim->electric;
    const Grid *grid = &sim->grid;
    double *residual = electric->solver.source, *correction = electric->latest->potential;
    double mean = lpi_background_charge(sim, residual), scale = 5 / (9 * potential_scale(sim));
    FOR_ROWS (j, grid) {
        FOR_CELLS_OF_ROW (c, grid, j) {
            residual[c] = (residual[c] - mean) * scale;
            correction[c] = 0;
        }
    }
    lpi_set_up_dielectric(sim);
    double rounding = 1e-9 * lpi_largest(grid, electric->solved->potential, NULL);
    int cycles = lpi_solve(&electric->solver, correction, CORRECTION_TOLERANCE, rounding);
    if (cycles < 0)
        return false;
    electric->cycles += cycles;
    lpi_fill_ghosts(grid, correction);
    for (int k = 0; k < electric->contact_count; k++) {
        const Contact *contact = &electric->contacts[k];
        correction[contact->cell + outward_step(grid, contact->side)] = -correction[contact->cell];
    }
    add_gradient(sim, correction);
    FOR_ROWS (j, grid) {
        FOR_CELLS_OF_ROW (c, grid, j) {
            electric->solved->potential[c] += correction[c];
        }
    }
    return true;
}

lp_status lpi_converge_potential(lp_simulation *sim, lp_error *error) {
    Electric *electric = sim->electric;
    electric->looked = false;
    sim->lattices->background_charge = lpi_background_charge(sim, electric->solved->charge);
    bool overdue = sim->steps % STEPS_A_CORRECTION == 0;
    for (int sweeps = 1; sweeps <= MOST_SWEEPS; sweeps++) {
        double change = sweep(sim);
        electric->solves++;
        if (isnan(change))
            break;
        if (change < TOLERANCE && !overdue)
            return LP_OK;
        if (change < TOLERANCE || sweeps % SWEEPS_A_CORRECTION == 0) {
            if (!correct(sim))
                break;
            overdue = false;
        }
    }
    return lpi_report_failed_field(sim, error);
}

lp_status lpi_restart_potential(lp_simulation *sim, lp_error *error) {
    const Grid *grid = &sim->grid;
    FOR_ROWS (j, grid) {
        FOR_CELLS_OF_ROW (c, grid, j) {
            sim->lattices->potential_gradient[0][c] = sim->lattices->potential_gradient[1][c] = 0;
        }
    }
    add_gradient(sim, sim->electric->solved->potential);
    return lpi_converge_potential(sim, error);
}
