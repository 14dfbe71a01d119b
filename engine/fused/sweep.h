/* One step of flow and phase, in one pass over memory. */
#pragma once

#include "fused/openings.h"
#include "grid/thread_trial.h"

enum { ROWS_ASIDE = 4 };

/* A thread's band of layers, with the intermediate results of two, which it keeps in cache. */
typedef struct Slab {
    Layer layers[2]; /* by parity */
    /* The layers just below and above, copied before their own slabs overwrite them. */
    double *neighbours[2][MOST_MOMENTS];
    /* Those beside a tile, for two layers; then for each layer, the last tile's last, as it was. */
    double *spare_rows[MOST_MOMENTS];
    int first, end;
    bool diverged;
    double seconds; /* since the slabs were last balanced */
} Slab;

/* A link at the border between two levels, with what it carried in the last step. */
typedef struct BorderLink {
    CutLink stored;
    double speed, pressure; /* the second over the density */
    double flux;            /* of the phase */
} BorderLink;

/* The first five are copies, which the kernels can keep in registers while they store cells. */
typedef struct Sweep {
    Grid grid;
    Fluids fluids;
    Flow flow;
    Box swept;      /* holds the cells of the grid's cover, with all that they reach */
    bool walled[4]; /* by side */
    const Geometry *geometry;
    const Slip *slip;
    const Openings *openings;
    BorderLink *border_links;
    const int *first_border_link; /* by the layer that it ends in; NULL without any */
    Span rows;                    /* of a layer, that are swept */
    int tile_count, slab_count;
    Slab *slabs[];
} Sweep;

typedef struct SweepKernels {
    void (*read_neighbours)(const Sweep *sweep, Slab *slab);
    void (*advance)(const Sweep *sweep, Slab *slab);
    /* See slip_motion.h. */
    void (*apply_slip)(const Slip *slip, int layer);
    double (*slip_heat)(const Slip *slip, const SlipRun *run);
    /* See heat.h. */
    double (*viscous_heat)(const Flow *flow, const Geometry *geometry, int row);
    double (*diffusive_heat)(const Flow *flow, const Geometry *geometry, int row);
} SweepKernels;

DECLARE_KERNELS(SweepKernels, lpi_sweep_kernels_2_);
DECLARE_KERNELS(SweepKernels, lpi_sweep_kernels_3_);

/* NULL if the pool fails. */
Sweep *lpi_new_sweep(Pool *pool, const Slip *slip, const Openings *openings, int threads);
/* Follows a change in its grid's cover. */
void lpi_fit_sweep(Sweep *sweep);
/* Returns false if the flow has diverged. */
bool lpi_sweep(Sweep *sweep, Flow *flow, ThreadTrial *trial);

static inline const SweepKernels *sweep_kernels(const Grid *grid) {
    return KERNELS_FOR_GRID(grid, lpi_sweep_kernels_);
}

/* profile.c */
void lpi_shape_discrete_interface(Interface *interface, double sharpening);
