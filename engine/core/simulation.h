/* The state of a simulation. Apart from `definition`, `units` and `scales` it is in lattice units:
 * one cell, one step, the density of the denser fluid, and one volt. */
#pragma once

#include "core/mixing.h"
#include "core/walls.h"

enum { MAX_WARNINGS = 16, WARNING_SIZE = 400 };

/* The SI value of each lattice unit. */
typedef struct Units {
    double length, time, speed, density, pressure, permittivity;
} Units;

/* The physical scales of the case as it starts, in SI. */
typedef struct Scales {
    double radius;
    double imposed_speed;  /* of sliding walls and of the initial flow */
    double initial_charge; /* the largest density */
    double voltage;        /* the widest difference in potential so far */
    double field;          /* the strongest so far, as applied between bare sides */
    double time;
    double safe_step; /* the automatic time step */
    double flow_step; /* the same, were it not for the relaxation of charge */
    bool has_interface;
    const char *dt_limit;
} Scales;

/* See free_energy.h and phase.h. */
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
    double phase, margin, density, viscosity;
} Bulk;

struct lp_simulation {
    lp_definition definition; /* its tables and shapes are the host's, and end with lp_create */
    Units units;
    Scales scales;
    Pool pool;
    Grid grid;
    Pace pace;
    long long steps;
    lp_error failure; /* once set, every step returns it */

    Mixing density, viscosity, permittivity, conductivity;
    Interface interface;
    Bulk bulk[2]; /* the ambient, and the drop */
    Bulk empty;   /* the lighter of those, where it has too little of the other to carry along */
    double light_phase; /* that of the lighter fluid */
    bool has_gas;       /* that fluid is very much the lighter */
    double charge_diffusivity;
    double gravity[2];
    double buoyancy[2];     /* the part of density * gravity that hydrostatic pressure bears */
    double *cell_metric;    /* by column */
    double *inverse_radius; /* by column, ghosts included; zero when planar */
    double *handedness;     /* by column: -1 in a ghost that is a mirror image, else 1 */

    /* The five moments that describe the flow lattice before collision. */
    double *pressure, *velocity[2], *normal_moment, *shear_moment;
    double *phase;
    double *midstep_phase;      /* predicted half a step ahead, with wetting in its ghosts */
    double *next_midstep_phase; /* neighbouring slabs still read the one above */
    /* Held between solves of the field. Without a field, one row of zeros serves every row. */
    double *electric_potential_term, *coulomb_force[2];

    Outline outline;
    Walls walls;
    struct Sweep *sweep;
    struct Pockets *pockets;   /* NULL without a gas */
    struct Lattices *lattices; /* of the four-lattice scheme */
    struct Electric *electric; /* NULL until there is a potential or a charge */

    int warning_count;
    unsigned warned; /* a bit for each kind */
    char warnings[MAX_WARNINGS][WARNING_SIZE];
};

extern const char *const lpi_side_names[SIDES];

static inline double time_of(const lp_simulation *sim) {
    return (double)sim->steps * sim->units.time;
}
static inline bool has_drop(const lp_simulation *sim) {
    return sim->definition.initial_drop.function != NULL;
}
/* A case in units of its own gives the vacuum a permittivity far above the true one. */
static inline bool is_in_si(const lp_definition *d) { return d->vacuum_permittivity < 1e-10; }
static inline bool is_four_lattice(const lp_simulation *sim) {
    return sim->definition.scheme == LP_FOUR_LATTICE;
}
static inline bool is_in(const Bulk *bulk, double phase) {
    return fabs(phase - bulk->phase) <= bulk->margin;
}
static inline bool is_pure(const lp_simulation *sim, double phase) {
    return is_in(&sim->bulk[phase > 0.5], phase);
}
static inline bool is_wall(const lp_simulation *sim, int side) {
    return sim->definition.boundaries[side].type == LP_WALL;
}
/* The SI coordinate of a position given in cells from the bottom left corner. */
static inline double coordinate(const lp_simulation *sim, int axis, double cells) {
    return sim->definition.origin[axis] + cells * sim->units.length;
}
/* The SI volume of a cell whose metric is 1. */
static inline double unit_volume(const lp_simulation *sim) {
    return square(sim->units.length) * (sim->grid.axisymmetric ? 2 * PI * sim->units.length : 1);
}
/* Capacitance per area, in SI. */
static inline double coating_capacitance(const lp_definition *definition,
                                         const lp_coating *coating) {
    return coating->thickness > 0 ? definition->vacuum_permittivity *
                                        coating->relative_permittivity / coating->thickness
                                  : 0;
}
/* The sides' faces come before the solids'. */
static inline int side_face_count(const lp_simulation *sim) {
    return 2 * (sim->grid.nx + sim->grid.ny);
}
static inline int side_face(const lp_simulation *sim, int side, int k) {
    return sim->walls.surfaces[side].first_face + k;
}
static inline bool resists_motion(const Surface *surface) {
    return surface->law.has_hysteresis || surface->law.friction > 0 ||
           surface->unresolved_scales > 0;
}
/* Kept from zero, where a contact line has no position to speak of. */
static inline double sine_of(double cosine) { return sqrt(greater(1 - cosine * cosine, 0.04)); }

/* simulation.c */
lp_status lpi_check_running(const lp_simulation *sim, lp_error *error);

/* definition.c */
double lpi_default_slip_length(const lp_definition *d);
bool lpi_needs_field(const lp_definition *d);
lp_status lpi_check_definition(const lp_definition *d, lp_error *error);
double lpi_memory_needed(const lp_definition *d, bool electric);

/* units.c */
lp_status lpi_choose_units(lp_simulation *sim, lp_error *error);

/* time_step.c */
void lpi_choose_step(lp_simulation *sim);
/* The step at which a given mobility becomes unstable. */
double lpi_step_for_mobility(const lp_simulation *sim);
/* The largest sigma / eps in the mixing tables. The four-lattice scheme needs it below this a step.
 */
double lpi_relaxation_rate(const lp_simulation *sim);
#define EXPLICIT_RELAXATION 1
double lpi_ohnesorge(const lp_simulation *sim);

/* walls.c */
lp_status lpi_create_walls(lp_simulation *sim, const lp_definition *d, lp_error *error);
/* What the drop touches now. If nothing, -1 at the start, and later what it will land on. */
int lpi_find_base(const lp_simulation *sim, bool at_start);
bool lpi_borders_fluid(const lp_simulation *sim, int i, int j);
/* In cells, times the metric. */
double lpi_face_area(const lp_simulation *sim, int index);
/* Puts point k of a signal on a face. */
void lpi_place_on_face(const lp_simulation *sim, int index, Signal *signal, int k);

/* outline.c */
/* The number of the surface that cell (i, j) lies behind, or -1 in the fluid. */
int lpi_surface_at(const lp_simulation *sim, int i, int j);
/* Of the link from there that takes the step c. */
bool lpi_is_cut(const lp_simulation *sim, int i, int j, const int c[2]);
lp_status lpi_build_outline(lp_simulation *sim, lp_error *error);

/* wetting_laws.c */
lp_status lpi_create_wetting_laws(lp_simulation *sim, lp_error *error);
lp_status lpi_follow_wetting_laws(lp_simulation *sim, lp_error *error);
void lpi_apply_wetting(lp_simulation *sim);

/* wetting.c */
void lpi_find_curvature(lp_simulation *sim);
void lpi_set_cosine(const lp_simulation *sim, Face *face, double cosine);
/* The log-odds of a phase at the point in front of a face; NaN far from a contact line. */
double lpi_level_in_front(const Face *face, const double *phase);
/* The rise in the log-odds from there to the ghost, over the cosine. */
double lpi_rise_to_ghost(const lp_simulation *sim, const Face *face, double level);
void lpi_fill_phase_ghosts(const lp_simulation *sim);
/* The phase in a face's ghost, for the present phase. */
double lpi_phase_behind(const lp_simulation *sim, int index);

/* contact_line.c */
void lpi_tabulate_cox(lp_simulation *sim);
void lpi_drag_contact_lines(lp_simulation *sim);
/* The rate at which their friction, hysteresis and unresolved flow make heat. */
double lpi_line_dissipation(const lp_simulation *sim);
/* Lists the faces near one, with its speed over the steps since the last call. */
void lpi_find_contact_lines(lp_simulation *sim, Surface *surface, int steps);

/* initial.c */
lp_status lpi_sample_cells(const lp_simulation *sim, const lp_value *source, const char *key,
                           double *cells, lp_error *error);
lp_status lpi_sample_initial_state(lp_simulation *sim, lp_error *error);
void lpi_start_lattice(lp_simulation *sim);
lp_status lpi_balance_pressure(lp_simulation *sim, lp_error *error);

/* initial_drop.c */
lp_status lpi_sample_drop(lp_simulation *sim, lp_error *error);

/* advice.c */
void lpi_review_case(lp_simulation *sim);
/* Widens sim->scales to the potentials of the last solve. */
void lpi_note_voltage(lp_simulation *sim);
void lpi_review_voltage(lp_simulation *sim);
void lpi_review_flow(lp_simulation *sim);
double lpi_electric_capillary(const lp_simulation *sim);
double lpi_electrowetting_number(const lp_simulation *sim);
lp_status lpi_report_divergence(const lp_simulation *sim, lp_error *error);
lp_status lpi_report_failed_field(const lp_simulation *sim, lp_error *error);
/* The largest lattice speed; NaN counts as infinite. `where` may be NULL. */
double lpi_max_speed(const lp_simulation *sim, Index *where);
