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
    double gravity[2];
    double buoyancy[2]; /* the part of density * gravity that hydrostatic pressure bears */
} Flow;

/* At rest, and full of the ambient. */
lp_status lpi_create_flow(Flow *flow, Pool *pool, const Grid *grid, const Fluids *fluids,
                          lp_error *error);
/* Gives a cell the shear moments that go with its velocity. */
static inline void set_equilibrium(const Flow *flow, Index c) {
    double ux = flow->velocity[0][c], uy = flow->velocity[1][c];
    flow->normal_moment[c] = 0.5 * (ux * ux - uy * uy);
    flow->shear_moment[c] = ux * uy;
}
/* On a cell, along an axis: all but the interface's. */
static inline double body_force(const Flow *flow, Index cell, int axis, double density) {
    return density * flow->gravity[axis] - flow->buoyancy[axis] +
           (flow->has_field ? flow->coulomb_force[axis][cell] : 0);
}
/* The force along the link from cell a to the next along an axis, b, as the fused scheme finds it.
 */
double lpi_link_force(const Flow *flow, int axis, Index a, Index b);
/* The largest speed; NaN counts as infinite. `where` may be NULL. */
double lpi_max_speed(const Flow *flow, Index *where);
