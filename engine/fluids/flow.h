/* The state of the flow and the phase, which both schemes keep in these arrays. */
#pragma once

#include "fluids/fluids.h"
#include "grid/rows.h"

/* The lattice cannot represent flow near its speed of sound, 0.577. */
#define DIVERGED_SPEED 0.45

typedef struct Flow {
    const Grid *grid;
    const Fluids *fluids;
    long long steps;
    /* The five moments that describe the flow lattice before collision. */
    double *pressure, *velocity[2], *normal_moment, *shear_moment;
    double *phase;
    double *midstep_phase;      /* predicted half a step ahead, with wetting in its ghosts */
    double *next_midstep_phase; /* neighbouring slabs still read the one above */
    /* Held between solves of the field. Without a field, one row of zeros serves every row. */
    double *electric_potential_term, *coulomb_force[2];
    bool has_field;
} Flow;

/* At rest, and full of the ambient. */
lp_status lpi_create_flow(Flow *flow, Pool *pool, const Grid *grid, const Fluids *fluids,
                          lp_error *error);
/* The largest speed; NaN counts as infinite. `where` may be NULL. */
double lpi_max_speed(const Flow *flow, Index *where);
