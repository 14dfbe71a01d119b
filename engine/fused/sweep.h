/* One step of flow and phase, in one pass over memory. */
#pragma once

#include "fused/openings.h"
#include "grid/pace.h"

enum { PRESSURE, VELOCITY_X, VELOCITY_Y, NORMAL_MOMENT, SHEAR_MOMENT, MOMENTS };

/* Rows have room for the widest grid, so that kernels reach every array of a row at a constant
 * offset from one pointer. Pages past the real width are never touched, and so cost nothing. The
 * odd number of cache lines spreads the arrays over the cache's sets. */
enum { ROW_CAPACITY = MAX_CELLS_A_SIDE + 9 * ROW_MARGIN };
typedef double Row[ROW_CAPACITY];

/* The links that end in a row: along it, and from the row below. Link k joins columns k - 1 and k,
 * or, going north, lies in column k. Here as in every Row, column i is at ROW_MARGIN + i. */
typedef struct LinkRow {
    Row speed[LINKS];
    Row phase_flux[LINKS];
    Row density;        /* of the row's cells */
    bool has_interface; /* in this row or the one below */
    bool empty[ROW_CAPACITY /
               2]; /* by vector, from the one before column 0: its fluxes are all zero */
} LinkRow;

/* A thread's band of rows, with the few rows of intermediate results that it keeps in cache. */
typedef struct Slab {
    LinkRow links[2];
    /* What the last row brings to its links with the next. */
    Row outgoing[LINKS], chemical_potential, carried_phase, profile_error;
    /* The rows just below and above, copied before their own slabs overwrite them. */
    Row neighbours[2][MOMENTS];
    Row collided_velocity[2][2]; /* of the last two rows to be updated, by parity and axis */
    int first_row, end_row;
    bool diverged;
    double seconds; /* since the slabs were last balanced */
} Slab;

/* The first three are copies, which the kernels can keep in registers while they store cells. */
typedef struct Sweep {
    Grid grid;
    Fluids fluids;
    Flow flow;
    bool walled[2]; /* on the left, and on the right */
    const Geometry *geometry;
    const Slip *slip;
    const Openings *openings;
    int slab_count;
    Slab *slabs[];
} Sweep;

typedef struct SweepKernels {
    void (*read_neighbours)(const Sweep *sweep, Slab *slab);
    void (*advance)(const Sweep *sweep, Slab *slab);
} SweepKernels;

DECLARE_KERNELS(SweepKernels, lpi_sweep_kernels_);

/* NULL if the pool fails. */
Sweep *lpi_new_sweep(Pool *pool, const Flow *flow, const Slip *slip, const Openings *openings,
                     int threads);
/* Returns false if the flow has diverged. */
bool lpi_sweep(Sweep *sweep, Flow *flow, Pace *pace);

/* profile.c */
void lpi_shape_discrete_interface(Interface *interface, double sharpening);
