/* The four-lattice scheme's step: the paper's Algorithm 1. */
#include "lattices/lattices.h"
#include "sweep/sweep.h"

#include <omp.h>

void lpi_for_each_row(const lp_simulation *sim, RowKernel *kernel) {
    const Grid *grid = &sim->grid;
#pragma omp parallel num_threads(grid->threads) if (grid->threads > 1 && !sim->pace.alone)
    {
        unsigned mode = lpi_flush_subnormals();
#pragma omp for schedule(static) nowait
        for (int j = 0; j < grid->ny; j++)
            kernel(sim, j);
        lpi_restore_subnormals(mode);
    }
}

lp_status lpi_create_lattices(lp_simulation *sim, lp_error *error) {
    Lattices *l = sim->lattices = lpi_allocate(&sim->pool, 1, sizeof(Lattices));
    TRY(lpi_pool_status(&sim->pool, error));
    Populations *sets[] = {&l->flow, &l->phase, &l->charge, &l->streamed};
    for (int k = 0; k < COUNT(sets) * DIRECTIONS; k++)
        sets[k / DIRECTIONS]->of[k % DIRECTIONS] = lpi_new_cells(&sim->pool, &sim->grid);
    double **arrays[] = {&l->density,
                         &l->chemical_potential,
                         &l->force[0],
                         &l->force[1],
                         &l->last_advection,
                         &l->last_charge_flux[0],
                         &l->last_charge_flux[1],
                         &l->charge_source,
                         &l->relaxation_rate,
                         &l->potential_gradient[0],
                         &l->potential_gradient[1]};
    for (int k = 0; k < COUNT(arrays); k++)
        *arrays[k] = lpi_new_cells(&sim->pool, &sim->grid);
    for (int k = 0; k < COUNT(l->by_row); k++)
        l->by_row[k] = lpi_allocate(&sim->pool, (size_t)sim->grid.ny, sizeof(double));
    return lpi_list_inflows(sim, error);
}

static void gather_phase(lp_simulation *sim) {
    lpi_for_each_row(sim, sim->sweep->kernels->four_lattice->gather_phase);
    lpi_fill_phase_ghosts(sim);
    lpi_fill_ghosts(&sim->grid, sim->lattices->density);
    lpi_fill_ghosts(&sim->grid, sim->lattices->relaxation_rate);
}

void lpi_start_populations(lp_simulation *sim) {
    const LatticeKernels *kernels = sim->sweep->kernels->four_lattice;
    /* The phase's populations give the density, which gives the chemical potential that they need.
     */
    lpi_for_each_row(sim, kernels->start_phase);
    gather_phase(sim);
    lpi_for_each_row(sim, kernels->start_flow);
    lpi_for_each_row(sim, kernels->start_phase);
    if (sim->electric)
        lpi_for_each_row(sim, kernels->start_charge);
}

static void collide_and_stream(lp_simulation *sim, RowKernel *collide, Populations *own) {
    Lattices *lattices = sim->lattices;
    lpi_for_each_row(sim, collide);
    lpi_bounce_back(sim, own == &lattices->flow);
    Populations spent = *own;
    *own = lattices->streamed;
    lattices->streamed = spent;
}

lp_status lpi_step_lattices(lp_simulation *sim, lp_error *error) {
    const LatticeKernels *kernels = sim->sweep->kernels->four_lattice;
    Lattices *lattices = sim->lattices;
    Electric *electric = sim->electric;
    /* Every collision uses the old time's fields, so they all come first. */
    double began = omp_get_wtime();
    collide_and_stream(sim, kernels->collide_flow, &lattices->flow);
    collide_and_stream(sim, kernels->collide_phase, &lattices->phase);
    if (electric)
        collide_and_stream(sim, kernels->collide_charge, &lattices->charge);
    lpi_note_sweep(&sim->pace, omp_get_wtime() - began);

    sim->steps++;
    if (electric)
        electric->solved->step = sim->steps;
    TRY(lpi_follow_wetting_laws(sim, error));
    gather_phase(sim);
    if (electric) {
        TRY(lpi_read_terminals(sim, electric->solved->applied, error));
        lpi_hand_field_to_walls(sim);
        lpi_review_voltage(sim);
        TRY(lpi_converge_potential(sim, error));
        lpi_follow_loads(sim);
        lpi_for_each_row(sim, kernels->gather_charge);
    }
    lpi_for_each_row(sim, kernels->gather_flow);
    return lpi_max_of_rows(&sim->grid, lattices->by_row[0]) > 0 ? lpi_report_divergence(sim, error)
                                                                : LP_OK;
}
