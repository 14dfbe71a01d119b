/* A simulation: the state of every module, and what joins them. */
#pragma once

#include "electric/electric.h"
#include "fused/pockets.h"
#include "gap/gap.h"
#include "grid/thread_trial.h"
#include "levels/levels.h"
#include "simulation/audit.h"
#include "simulation/scheme.h"

enum { MAX_WARNINGS = 32, WARNING_SIZE = 400 };
enum { REVIEW_STEPS = 256 };

/* How much of the flow is swept, between the long steps of resolved ions. */
typedef struct Pace {
    int sweeps; /* before each transport */
    long long last_sweep;
    double vorticity; /* the root mean square, at the last transport */
    double ion_steps; /* in which the slowest cross the domain */
} Pace;

struct lp_simulation {
    lp_definition
        definition; /* its names, tables and shapes are the host's, and end with lp_create */
    const Scheme *scheme;
    Units units;
    Scales scales;
    Pool pool;
    ThreadTrial trial;
    int threads;      /* that the scheme uses */
    lp_error failure; /* once set, every step returns it */

    Grid grid;
    Geometry geometry;
    Fluids fluids;
    Flow flow;
    Signal gravity[3];
    Wetting wetting;
    Circuit circuit;
    Electric *electric; /* NULL until there is a potential or a charge */
    double followed_frequency;
    Species
        *species; /* NULL if nothing is carried, and the temperature and the tension are uniform */
    Pace pace;
    Gap *gap; /* NULL in other geometries. With one, the definition has been made planar. */
    Scratch scratch;
    double slip_length;  /* in SI, of a surface that is given none */
    double young_factor; /* see wetting.h */

    struct Sweep *sweep; /* these five are the fused scheme's */
    Slip slip;
    Openings openings;
    Levels *levels;   /* NULL on a uniform grid */
    Pockets *pockets; /* NULL without a gas */
    struct Lattices *lattices;

    /* What a sessile drop is measured from: a side, or ON_SOLIDS. It is the first thing that the
     * drop touched at the start; with -1 for that, it is found anew for each measurement. */
    int first_base, base;

    /* The totals of the traces that nested grids have left behind. */
    double left_phase, left_charge;

    Audit audit;
    double species_account;
    unsigned wet_sides; /* a bit for each that the drop started on, or is fed through */
    int warning_count;
    uint64_t warned; /* a bit for each kind */
    char warnings[MAX_WARNINGS][WARNING_SIZE];
};

static inline double time_of(const lp_simulation *sim) {
    return time_at(&sim->units, sim->flow.steps);
}

static inline double midstep_time(const lp_simulation *sim) {
    return time_of(sim) + 0.5 * sim->units.time;
}

static inline int dimensions_of(const lp_definition *d) { return d->cells[2] != 0 ? 3 : 2; }

/* simulation.c */
lp_status lpi_check_running(const lp_simulation *sim, lp_error *error);
/* One step of the fluids, with no review. */
lp_status lpi_advance(lp_simulation *sim, lp_error *error);
lp_status lpi_follow_gravity(lp_simulation *sim, double time, lp_error *error);

/* audit.c. The first is for each step, and the second for the start and each review. */
void lpi_note_drives(lp_simulation *sim);
lp_status lpi_audit(lp_simulation *sim, lp_error *error);

/* carried.c. The survey comes before the choice of units, and changes the definition to suit. */
bool lpi_needs_species(const lp_definition *d);
lp_status lpi_survey_carried(lp_simulation *sim, lp_error *error);
lp_status lpi_start_carried(lp_simulation *sim, lp_error *error);
/* With no sweep, and with nothing for the field to judge before the last of them. */
long long lpi_steps_to_skip(const lp_simulation *sim);
/* After a sweep. */
lp_status lpi_step_carried(lp_simulation *sim, lp_error *error);
/* Of ions that the grid does not resolve. */
lp_status lpi_check_neutrality(const Species *species, lp_error *error);

/* between_plates.c. The survey needs the definition as it was given. */
void lpi_flatten_definition(lp_definition *d);
lp_status lpi_survey_gap(lp_simulation *sim, const lp_definition *given, lp_error *error);
lp_status lpi_start_between_plates(lp_simulation *sim, lp_error *error);
/* With no potential, it floats. */
lp_status lpi_set_pad(lp_simulation *sim, const char *name, const lp_value *potential,
                      lp_error *error);
/* Either result may be NULL. */
lp_status lpi_read_pad_load(lp_simulation *sim, const char *name, lp_reading *reading,
                            double *capacitance, lp_error *error);

/* ports.c */
/* Widens the scales to what the openings will drive. */
lp_status lpi_survey_openings(lp_simulation *sim, lp_error *error);
/* Adds up what has come in by them all. */
void lpi_measure_inflow(const lp_simulation *sim, const Solution *field, lp_measurements *m);

/* definition.c */
/* From the start, or once an opening has fed it. */
bool lpi_has_drop(const lp_definition *d);
double lpi_shortest_side(const lp_definition *d);
double lpi_default_slip_length(const lp_definition *d);
bool lpi_needs_field(const lp_definition *d);
lp_status lpi_check_definition(const lp_definition *d, lp_error *error);
/* With its cuts, but not yet laid out. */
lp_status lpi_plan_grid(const lp_definition *d, Grid *grid, lp_error *error);
/* By each rank, with that share of the finest cells in use. */
double lpi_memory_needed(const lp_definition *d, const Grid *grid, bool electric, double in_use);
lp_status lpi_check_memory(const lp_definition *d, const Grid *grid, double share, lp_error *error);

/* field.c. The first builds the field on sim->circuit, and the second builds both. */
lp_status lpi_attach_field(lp_simulation *sim, lp_error *error);
lp_status lpi_add_field(lp_simulation *sim, lp_error *error);
/* Solves now, or if that is due. */
lp_status lpi_renew_field(lp_simulation *sim, lp_error *error);
lp_status lpi_update_field(lp_simulation *sim, lp_error *error);
/* The state at the present step; NULL without a field. */
lp_status lpi_present_field(lp_simulation *sim, const Solution **state, lp_error *error);

/* units.c: needs the scales, and sets the units and the fluids. */
lp_status lpi_choose_units(lp_simulation *sim, lp_error *error);

/* time_step.c. The rate is the largest sigma / eps, in SI. */
void lpi_choose_step(lp_simulation *sim, double relaxation_rate);
/* The step at which a given mobility becomes unstable. */
double lpi_step_for_mobility(const lp_simulation *sim);
/* The longest with which a pulsing flow passes as if nothing could be compressed. */
double lpi_step_for_sound(const lp_simulation *sim);
double lpi_step_for_marangoni(const lp_simulation *sim);
double lpi_relaxation_rate(const Mixing *conductivity, const Mixing *permittivity);
double lpi_ohnesorge(const lp_simulation *sim);

/* initial.c. What the host gives for time zero, in SI, until there are units to convert it to. */
typedef struct Initial {
    Pool *pool;
    double *velocity[3], *charge;
    double *tile_distances; /* to the drop, in cells; NULL unless grids may be nested */
} Initial;

/* Also samples the phase, and sets the scales. */
lp_status lpi_sample_initial_state(lp_simulation *sim, Initial *initial, lp_error *error);
void lpi_start_flow(Flow *flow, const Initial *initial, const Units *units);

/* balance.c: the first pressure, and the flow that ports drive from the start. */
lp_status lpi_balance_pressure(lp_simulation *sim, lp_error *error);
/* Adds the flow that a jump in the pumps' rates drives at once. */
lp_status lpi_follow_pumps(lp_simulation *sim, lp_error *error);

/* level_count.c. The second needs a grid that has been planned. */
bool lpi_may_nest(const lp_definition *d);
lp_status lpi_count_levels(lp_simulation *sim, Initial *initial, lp_error *error);
/* A shape's distance from the middle of each tile, in cells. */
lp_status lpi_sample_tiles(const Grid *grid, const lp_value *shape, const char *key, Pool *pool,
                           double **distances, lp_error *error);

/* covering.c. Whether what the host gives for time zero must be sampled on all the finest cells. */
bool lpi_starts_whole(const lp_definition *d);
/* Before the drop is sampled, and after. */
lp_status lpi_cover_initial_drop(lp_simulation *sim, const Initial *initial, lp_error *error);
lp_status lpi_narrow_cover(lp_simulation *sim, lp_error *error);
/* Fits the covers to the state. The phase's ghosts must then be filled. */
bool lpi_are_covers_due(const lp_simulation *sim);
lp_status lpi_review_covers(lp_simulation *sim, lp_error *error);
/* Its first and last parts. The first takes every level to be at the present time. */
void lpi_align_levels(const lp_simulation *sim);
lp_status lpi_take_covers(lp_simulation *sim, lp_error *error);
/* After a terminal has been set. */
lp_status lpi_cover_terminals(lp_simulation *sim, lp_error *error);
/* Also counts their leaves. */
int lpi_levels_in_use(const Grid *grid, long long *cell_count);

/* initial_drop.c. In widths: beyond this the profile is within rounding of a pure fluid. */
#define PROFILE_REACH 10
lp_status lpi_sample_drop(lp_simulation *sim, lp_error *error);
