/* The two fluids and the interface between them. Nothing here changes during a run. */
#pragma once

#include "fluids/mixing.h"

enum { AMBIENT, DROP, FLUIDS };

/* See free_energy.h. */
typedef struct Interface {
    double width;
    double tension;
    double kappa, kappa_per_tension;
    double well, tanh_step2;  /* both tanh(2 / W)^2; or, for the continuum's well, 4 / W^2 and 0 */
    double per_squared_slope; /* 1 / (2 cosh(4 / W) - 2) */
    double sixth_order;       /* (4 / W)^2 / 30 */
    double energy_factor;     /* takes the grid's free energy to gamma times the area */
    double mobility;
    double stable_diffusion; /* the largest M kappa */
    double sharpening;
} Interface;

/* A pure fluid. A cell whose phase is within `margin` of it has its properties, no chemical
 * potential and no sharpening, which lets the sweep cross most of the domain at twice the speed. */
typedef struct Bulk {
    double phase, margin, density, viscosity, weight;
} Bulk;

typedef struct Fluids {
    bool has_drop;
    Mixing density, viscosity, permittivity, conductivity;
    Mixing weight; /* the density that gravity acts on */
    Interface interface;
    Bulk bulk[FLUIDS];
    Bulk empty; /* the lighter of those, where it has too little of the other to carry along */
    double light_phase; /* that of the lighter fluid */
    bool has_gas;       /* that fluid is very much the lighter */
    double charge_diffusivity;
    double plate_drag[FLUIDS]; /* in a gap: the force on each at unit speed; otherwise 0 */
} Fluids;

/* It is linear in the phase, so that a drop's whole drag is that of its volume. */
static inline double plate_drag_at(const Fluids *fluids, double phase) {
    return fluids->plate_drag[AMBIENT] +
           (fluids->plate_drag[DROP] - fluids->plate_drag[AMBIENT]) * clamp(phase, 0, 1);
}

static inline bool is_in(const Bulk *bulk, double phase) {
    return fabs(phase - bulk->phase) <= bulk->margin;
}
static inline bool is_pure(const Fluids *fluids, double phase) {
    return is_in(&fluids->bulk[phase > 0.5], phase);
}
static inline double in_fluid(const Mixing *law, int fluid) {
    return fluid == DROP ? in_drop(law) : in_ambient(law);
}
static inline double share_of(int fluid, double phase) { return fluid == DROP ? phase : 1 - phase; }
/* A fluid's share, as a smooth step across the core. */
static inline double core_share(double share) { return hermite(clipped(share, CORE_EDGE)); }

#define LEAST_ODDS 1e-6
/* ln(phi / (1 - phi)), which is proportional to the distance from the interface and so interpolates
 * well. */
static inline double log_odds(double phase) {
    double bounded = clamp(phase, LEAST_ODDS, 1 - LEAST_ODDS);
    return log(bounded / (1 - bounded));
}
