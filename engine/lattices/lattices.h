/* The four-lattice scheme, as published: a D2Q9 lattice with one relaxation time each for the flow,
 * the phase, the potential and the charge. It keeps its macroscopic fields in the arrays that the
 * fused scheme uses, and so shares its boundaries, measurements and output. */
#pragma once

#include "electric/electric.h"

enum { DIRECTIONS = 9 };

/* Rest, four directions, and their opposites four further on. */
static const int CX[DIRECTIONS] = {0, 1, 0, 1, -1, -1, 0, -1, 1};
static const int CY[DIRECTIONS] = {0, 0, 1, 1, 1, 0, -1, -1, -1};
static const double WEIGHT[DIRECTIONS] = {4.0 / 9, 1.0 / 9, 1.0 / 9,  1.0 / 36, 1.0 / 36,
                                          1.0 / 9, 1.0 / 9, 1.0 / 36, 1.0 / 36};

static inline int opposite(int d) { return d > 4 ? d - 4 : d + 4; }
static inline Index offset_of(const Grid *grid, int d) { return CX[d] + CY[d] * grid->stride; }

typedef struct Populations {
    double *of[DIRECTIONS];
} Populations;

/* A population that must come into the domain from outside. Those that left lie in the ghosts. */
typedef struct Inflow {
    Index cell;
    int direction;
    Index image; /* where the one that a periodic or mirror side would send has landed */
    int image_direction;
    bool from_wall;
    double wall_speed; /* along the direction */
    int face[2];       /* in Walls, of the sides that it crosses; -1 for none */
} Inflow;

typedef struct Lattices {
    Populations flow, phase, charge;
    /* A collision streams into these, which then change places with its own. The potential's
     * relaxation time is 1, so it needs none of its own. */
    Populations streamed;
    Inflow *inflows;
    int inflow_count;

    double *density; /* mirrored at walls, as bounce-back sees it */
    double *chemical_potential, *force[2];
    double *last_advection;      /* u . grad(phi), a step ago */
    double *last_charge_flux[2]; /* q u, a step ago */
    double *charge_source;       /* R */
    double *relaxation_rate;     /* sigma / eps */
    double *potential_gradient[2];
    double background_charge;
    double *by_row[2];
} Lattices;

typedef void RowKernel(const lp_simulation *sim, int row);

typedef struct LatticeKernels {
    RowKernel *collide_flow, *gather_flow, *start_flow;
    RowKernel *collide_phase, *gather_phase, *start_phase;
    RowKernel *collide_potential, *gather_potential;
    RowKernel *collide_charge, *gather_charge, *start_charge;
} LatticeKernels;

/* step.c */
lp_status lpi_create_lattices(lp_simulation *sim, lp_error *error);
void lpi_start_populations(lp_simulation *sim);
lp_status lpi_step_lattices(lp_simulation *sim, lp_error *error);
void lpi_for_each_row(const lp_simulation *sim, RowKernel *kernel);

/* inflow.c */
lp_status lpi_list_inflows(lp_simulation *sim, lp_error *error);
/* Completes `streamed`. With `sliding`, walls pass on their momentum. */
void lpi_bounce_back(const lp_simulation *sim, bool sliding);
void lpi_hold_potentials(const lp_simulation *sim);

/* inner_loop.c */
lp_status lpi_converge_potential(lp_simulation *sim, lp_error *error);
/* Takes over a potential that has just been solved for by other means. */
lp_status lpi_restart_potential(lp_simulation *sim, lp_error *error);

/* What Gauss's law is multiplied by on its lattice. */
static inline double potential_scale(const lp_simulation *sim) {
    return 1 / (6 * lesser(in_ambient(&sim->permittivity), in_drop(&sim->permittivity)));
}
