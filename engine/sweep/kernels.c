/* Chains the row kernels into one sweep of a slab, which updates the state in place. The build
 * compiles this file once for each instruction set, named by SIMD. */
#include "sweep/flow_rows.h"
#include "sweep/phase_rows.h"

/* What each direction becomes in a mirror across x and across y. */
static const int mirrored[2][2 * LINKS] = {
    {WEST, NORTH, NORTHWEST, NORTHEAST, EAST, SOUTH, SOUTHEAST, SOUTHWEST},
    {EAST, SOUTH, SOUTHEAST, SOUTHWEST, WEST, NORTH, NORTHWEST, NORTHEAST},
};

static inline void copy_to_ghost(CellRow *row, int ghost, int image, bool mirror) {
    row->density[ghost] = row->density[image];
    row->chemical_potential[ghost] = row->chemical_potential[image];
    row->carried_phase[ghost] = row->carried_phase[image];
    row->profile_error[ghost] = row->profile_error[image];
    for (int d = 0; d < 2 * LINKS; d++)
        row->outgoing[d][ghost] = row->outgoing[mirror ? mirrored[0][d] : d][image];
    for (int d = 0; d < LINKS; d++)
        row->advection[d][ghost] = row->advection[(mirror ? mirrored[0][d] : d) % LINKS][image];
}

static void swap_rows(double *restrict a, double *restrict b, int nx) {
    for (int c = ROW_MARGIN - 1; c <= ROW_MARGIN + nx; c++) {
        double kept = a[c];
        a[c] = b[c];
        b[c] = kept;
    }
}

static void turn_upside_down(CellRow *row, int nx) {
    for (int d = NORTH; d < LINKS; d++)
        swap_rows(row->outgoing[d], row->outgoing[mirrored[1][d]], nx);
    swap_rows(row->advection[NORTHEAST], row->advection[NORTHWEST], nx);
}

/* Everything that a cell can work out from its neighbours' phase and its own moments. Rows and
 * columns beyond the domain are images; behind a wall they go unused, as their links are cut.
 * `in_sequence` says that the row below was the last one prepared. */
static void prepare_cells(const lp_simulation *sim, Slab *slab, int row_number, bool in_sequence,
                          CellRow *row) {
    const Grid *grid = &sim->grid;
    int j = image_of(grid, 1, row_number), nx = grid->nx;
    Row *bell = slab->inverse_bell;
    for (int k = in_sequence ? j + 1 : j - 1; k <= j + 1; k++)
        invert_bell(sim, k, bell[(k + 1) % 3]);
    measure_profile(sim, j, bell[j % 3], bell[(j + 1) % 3], bell[(j + 2) % 3], row);
    find_potential(sim, j, row);
    mix_property(sim, j, &sim->density, row->density);
    mix_property(sim, j, &sim->viscosity, row->viscosity);
    collide(sim, j, row);

    copy_to_ghost(row, ROW_MARGIN - 1, ROW_MARGIN + image_of(grid, 0, -1), !grid->periodic[0]);
    copy_to_ghost(row, ROW_MARGIN + nx, ROW_MARGIN + image_of(grid, 0, nx), !grid->periodic[0]);
    if (j != row_number && !grid->periodic[1])
        turn_upside_down(row, nx);
}

/* The speed and phase flux of the links along row j and from it to the next. */
KERNEL exchange(const lp_simulation *sim, int j, const CellRow *row, const CellRow *next,
                LinkRow *restrict links) {
    const double *phi = sim->midstep_phase + cell_at(&sim->grid, 0, j);
    const Interface interface = sim->interface;
    double light = in_drop(&sim->density) < in_ambient(&sim->density);
    Index stride = sim->grid.stride;
    int nx = sim->grid.nx;
#pragma omp simd
    for (int k = 0; k <= nx; k++) {
        int c = ROW_MARGIN + k;
        double east = links->speed[EAST][k] = link_speed(EAST, row, c - 1, row, c);
        double north = links->speed[NORTH][k] = link_speed(NORTH, row, c, next, c);
        double rising = links->speed[NORTHEAST][k] = link_speed(NORTHEAST, row, c - 1, next, c);
        double falling = links->speed[NORTHWEST][k] = link_speed(NORTHWEST, row, c, next, c - 1);
        links->phase_flux[EAST][k] = AXIS_WEIGHT / 2 * east * advected(row, c - 1, row, c, light) +
                                     diffused(&interface, row, c - 1, row, c, phi[k - 1] - phi[k]);
        links->phase_flux[NORTH][k] =
            AXIS_WEIGHT / 2 * north * advected(row, c, next, c, light) +
            diffused(&interface, row, c, next, c, phi[k] - phi[k + stride]);
        links->phase_flux[NORTHEAST][k] =
            DIAGONAL_WEIGHT / 2 * rising * advected(row, c - 1, next, c, light);
        links->phase_flux[NORTHWEST][k] =
            DIAGONAL_WEIGHT / 2 * falling * advected(row, c, next, c - 1, light);
    }

    const Outline *outline = &sim->outline;
    for (int k = outline->first_cut_link[j + 1]; k < outline->first_cut_link[j + 2]; k++) {
        const CutLink *cut = &outline->cut_links[k];
        links->speed[cut->direction][cut->column] = cut->speed;
        links->phase_flux[cut->direction][cut->column] = 0;
    }
}

static void read_neighbours(const lp_simulation *sim, Slab *slab) {
    prepare_cells(sim, slab, slab->end_row, false, &slab->cells_above);
    prepare_cells(sim, slab, slab->first_row - 1, false, &slab->cells[1]);
}

static void advance(const lp_simulation *sim, Slab *slab) {
    int first = slab->first_row;
    prepare_cells(sim, slab, first, first > 0, &slab->cells[0]);
    exchange(sim, first - 1, &slab->cells[1], &slab->cells[0], &slab->links[1]);

    for (int j = first; j < slab->end_row; j++) {
        int current = (j - first) % 2;
        CellRow *row = &slab->cells[current], *next = &slab->cells_above;
        LinkRow *below = &slab->links[1 - current], *above = &slab->links[current];
        if (j + 1 < slab->end_row) {
            next = &slab->cells[1 - current];
            prepare_cells(sim, slab, j + 1, true, next);
        }
        exchange(sim, j, row, next, above);
        stream(sim, j, row, below, above, &slab->diverged);
        advance_phase(sim, j, below, above);
        lpi_fill_phase_ghosts(sim, sim->next_midstep_phase, j);
    }
}

#define QUOTED(name) #name
#define DEFINE_KERNELS(simd) const Kernels lpi_kernels_##simd = {QUOTED(simd), read_neighbours, advance}
#define EXPANDED(macro, argument) macro(argument)
EXPANDED(DEFINE_KERNELS, SIMD);
