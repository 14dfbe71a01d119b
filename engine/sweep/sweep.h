/* One step of flow and phase, in one pass over memory. */
#pragma once

#include "core/simulation.h"

/* Each cell owns four links. The other four directions are their opposites, LINKS further on. */
enum { EAST, NORTH, NORTHEAST, NORTHWEST, WEST, SOUTH, SOUTHWEST, SOUTHEAST, LINKS = 4 };

static const int lattice_step[2 * LINKS][2] = {{1, 0},  {0, 1},  {1, 1},   {-1, 1},
                                               {-1, 0}, {0, -1}, {-1, -1}, {1, -1}};

/* The volume that a link carries is its speed times six times its lattice weight. */
#define AXIS_WEIGHT (2.0 / 3)
#define DIAGONAL_WEIGHT (1.0 / 6)

enum { PRESSURE, VELOCITY_X, VELOCITY_Y, NORMAL_MOMENT, SHEAR_MOMENT, MOMENTS };

/* The lattice cannot represent flow near its speed of sound, 0.577. */
#define DIVERGED_SPEED 0.45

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

typedef struct Kernels {
    const char *name;
    void (*read_neighbours)(const lp_simulation *sim, Slab *slab);
    void (*advance)(const lp_simulation *sim, Slab *slab);
    const struct LatticeKernels *four_lattice;
    const struct FieldKernels *field;
} Kernels;

typedef struct Sweep {
    const Kernels *kernels;
    int slab_count;
    Slab *slabs[];
} Sweep;

lp_status lpi_choose_kernels(const Kernels **chosen, lp_error *error);
lp_status lpi_create_sweep(lp_simulation *sim, int threads, lp_error *error);

/* Returns false if the flow has diverged. */
bool lpi_sweep(lp_simulation *sim);

/* A disturbance spreading into fluid at rest passes through subnormal numbers, which are slow. */
unsigned lpi_flush_subnormals(void);
void lpi_restore_subnormals(unsigned mode);
