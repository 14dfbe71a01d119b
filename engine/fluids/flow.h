/* The state of the flow and the phase, which both schemes keep in these arrays. */
#pragma once

#include "fluids/fluids.h"
#include "fluids/stress.h"
#include "grid/field.h"

/* The lattice cannot represent flow near its speed of sound, 0.577. */
#define DIVERGED_SPEED 0.45

/* The pressure, then the velocity, then the second moments. */
enum { PRESSURE, VELOCITY, MOST_MOMENTS = 4 + MOST_STRESSES };
#define MOMENTS_IN(dimensions) (1 + (dimensions) + STRESSES_IN(dimensions))

/* What enters by a face of a side in a step, over the volume of its cell. */
typedef struct Mouth {
    int opening;
    double volume[FLUIDS];
} Mouth;

/* Of each fluid in one step, through the face behind each cell and for each unit of its area. */
typedef struct Fluxes {
    double *through[FLUIDS][3]; /* NULL for a fluid that carries nothing */
    Mouth *mouths;
} Fluxes;

typedef struct Flow {
    const Grid *grid;
    const Fluids *fluids;
    long long steps;
    /* The moments that describe the flow lattice before collision. */
    double *pressure, *velocity[3], *stress[MOST_STRESSES];
    double *phase;
    double *midstep_phase;      /* predicted half a step ahead, with wetting in its ghosts */
    double *next_midstep_phase; /* neighbouring slabs still read the one above */
    double *weakening; /* the part of the sharpening that a cell lacks; NULL without solids */
    /* Held between solves of the field. Without a field, one row of zeros serves every row. */
    double *electric_potential_term, *coulomb_force[3];
    bool has_field;
    /* NULL unless the tension varies. The first is relative to the interface's own. */
    double *tension, *marangoni_force[3];
    const Fluxes *fluxes; /* unless NULL, the next sweep fills them in */
    double gravity[3];
    double buoyancy[3]; /* the part of density * gravity that hydrostatic pressure bears */
} Flow;

/* The second table holds what the flow has only with a field, and the third with a varying tension.
 */
extern const Field lpi_flow_fields[], lpi_force_fields[], lpi_tension_fields[];

/* At rest, and full of the ambient. */
lp_status lpi_create_flow(Flow *flow, Pool *pool, const Grid *grid, const Fluids *fluids,
                          lp_error *error);
/* Gives a cell the second moments that go with its velocity. */
void lpi_set_equilibrium(const Flow *flow, Index cell);
static inline void velocity_at(const Flow *flow, Index cell, double u[3]) {
    u[2] = 0;
    FOR_AXES (axis, flow->grid)
        u[axis] = flow->velocity[axis][cell];
}
/* The direction along a wall from the drop to the ambient, at a cell. */
static inline void find_outward(const Flow *flow, Index cell, const double normal[3],
                                double outward[3]) {
    const double *phi = flow->midstep_phase + cell;
    outward[2] = 0;
    FOR_AXES (axis, flow->grid)
        outward[axis] = phi[-flow->grid->stride[axis]] - phi[flow->grid->stride[axis]];
    flatten3(outward, normal);
    normalise3(outward);
}
static inline double squared_speed(const Flow *flow, Index cell) {
    double u[3];
    velocity_at(flow, cell, u);
    return dot3(u, u);
}
/* On a cell, along an axis: the part that hydrostatic pressure does not bear. */
static inline double net_weight(const Flow *flow, Index cell, int axis) {
    return mix(&flow->fluids->weight, flow->midstep_phase[cell]) * flow->gravity[axis] -
           flow->buoyancy[axis];
}
static inline double relative_tension(const Flow *flow, Index cell) {
    return flow->tension ? flow->tension[cell] : 1;
}
/* All but the capillary force. */
static inline double body_force(const Flow *flow, Index cell, int axis) {
    return net_weight(flow, cell, axis) + (flow->has_field ? flow->coulomb_force[axis][cell] : 0) +
           (flow->tension ? flow->marangoni_force[axis][cell] : 0);
}
/* The force along the link from cell a to the next along an axis, b, as the fused scheme finds it.
 */
double lpi_link_force(const Flow *flow, int axis, Index a, Index b);
/* The largest speed; NaN counts as infinite. `where` may be NULL. */
double lpi_max_speed(const Flow *flow, Finding *where);
/* In their order. Returns how many there are. */
int lpi_list_moments(const Flow *flow, double *moments[MOST_MOMENTS]);
/* For all the moments and the phase at once. */
void lpi_mark_flow_written(const Flow *flow);
/* What a stencil of one cell reads: the moments and the forces, and the phase that gives the
 * medium. */
void lpi_need_flow(const Flow *flow);
