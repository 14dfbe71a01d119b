/* The electric field and the free charge, as the rest of the engine sees them. */
#pragma once

#include "electric/circuit.h"
#include "poisson/multigrid.h"
#include "species/species.h"

/* Of charge, in one explicit step: well inside the limit of stability, which is 1/4. */
#define LARGEST_DIFFUSIVITY 0.1

/* The share of a coated face that one fluid covers, and the free charge on it. */
typedef struct Patch {
    double area, charge, conducted;
} Patch;

typedef struct FilmState {
    Patch patches[FLUIDS];
    double energy[FLUIDS], voltage[FLUIDS]; /* per area, and across the film, under each fluid */
} FilmState;

typedef struct Load {
    double charge, conduction; /* on a terminal, and the current from it into the fluid */
    double charging;           /* the charge's rate of change */
} Load;

typedef struct LoadSums {
    Sum charge, conduction;
} LoadSums;

/* A conductor whose charge is given, and whose potential is solved for. */
typedef struct Floating {
    int terminal;
    double potential, charge, conducted;
    double *response; /* the potential that one volt on it makes, with all else at zero */
} Floating;

/* Where the front crosses a link, in the solve in hand; see jump.c. */
typedef struct Jump {
    double node[3]; /* where its potential holds, from the centre of the cell after its face */
    double coupling[FLUIDS]; /* from each cell to the surface */
    double charge, tangential;
    double flux[FLUIDS];   /* of the field, from each fluid into the surface */
    double inward[FLUIDS]; /* those over the area, as far as it is resolved */
} Jump;

/* The field and the displacement in half of a link, along its axis. */
typedef struct HalfLink {
    double field, displacement;
    bool cut; /* by the front */
} HalfLink;

enum { NORMAL = 3 }; /* a traction is its shear, by axis, and then its normal part */

/* Likewise in a cell of the band. */
typedef struct BandState {
    double mean[3], fit[3][3]; /* see fit_slope() in jump.c */
    double charge;             /* that it has lent to the surface */
    double turned_slope[3];    /* the normal crossed with the slope of the surface's potential */
    double traction[2][4];     /* from each part of an AC field */
    double to_wall;            /* the part of its force that a wall takes */
    HalfLink links[MOST_SIDES];
} BandState;

enum { LONGEST_LAG = 1 << 16 }; /* in steps, since the last solve */
enum { UNSETTLED = 2 };         /* as the round: the AC iteration must start afresh */

/* All that one solve of the field hands to the next. */
typedef struct Solution {
    long long step;  /* at which it holds */
    double interval; /* since the solve before; 0 after a jump in voltage */
    bool extinct;    /* all of it is zero, and the front and the coefficients are out of date */
    double *potential;
    double *charge;
    double *conducted; /* the charge that conduction brought in that interval */
    FilmState *films;
    double *applied;    /* the terminals' potentials */
    Load *loads;        /* by terminal */
    Floating *floating; /* one for each terminal; those that float come first */
    double *carried_in; /* by opening: the charge that the flow has brought so far */
    /* What the links that the front crosses add to the faces' energy, and their heat. */
    double front_energy, front_heat;
    /* Under an averaged AC drive: the part a quarter of a cycle ahead, and the iteration's count.
     */
    struct Solution *quadrature;
    int round;
} Solution;

typedef struct Electric {
    const Grid *grid;
    const Geometry *geometry;
    const Fluids *fluids;
    const Units *units;
    Circuit *circuit;
    Flow *flow;     /* gets the forces */
    Scales *scales; /* those of voltage and field grow with the run */
    Pool *pool;
    double *wall_voltage, *wall_gain; /* by face: get what the wetting laws need */
    double frequency;                 /* of an averaged AC drive, in SI */
    bool has_front;                   /* otherwise the scheme finds the interface's force itself */
    bool sharp; /* the properties jump at the front, instead of following a mixing law */
    Scratch *scratch;
    Species *species; /* or NULL */

    /* By cell, and NULL where the case has no such thing; see ions.h. */
    double *ion_charge, *wall_charge;
    double *local_conductivity;            /* over that of the fluids' laws */
    double *heating;                       /* at the last solve */
    const struct Equilibrium *equilibrium; /* while that is being found */

    Solution *solved; /* by the run */
    Solution *latest; /* scratch for the next solve, or a look at the present between two solves */
    Solution storage[4];
    bool looked;           /* `latest` holds such a look */
    bool is_looking;       /* the solve in hand is for a measurement alone */
    double *solved_phase;  /* as it was at the last solve */
    double peak_potential; /* so far */
    double planned_interval;
    double turn; /* the radians by which a sine advances in a step, while the run solves for it */
    int capped;  /* of the block's own cells in the band; see force.c */
    long long solves, cycles;
    double seconds;

    /* On faces, times the metric. The solver's coefficients add the conductivity times the implicit
     * step. */
    double *permittivity[3];
    Multigrid solver;
    double implicit_step;
    double conducting[FLUIDS]; /* the share of conduction in that step */
    int floating_count;
    double *capacitances; /* between those, a row for each, with room for a right-hand side */
    LoadSums *load_sums;  /* scratch, by terminal */
    double *load_totals;
    Front front;
    Jump *jumps;     /* by crossing */
    BandState *band; /* by cell of the band */
    struct WallZone *wall_zone;
} Electric;

/* Of each Solution, and of the Electric itself. */
extern const Field lpi_solution_fields[], lpi_electric_fields[];
extern const Field lpi_response_field; /* of each Floating */

/* electric.c. The first completes an Electric whose first group of members is set. */
lp_status lpi_create_electric(Electric *electric, lp_error *error);
/* Solves up to the present step, finds the forces, and plans the next solve. The terminals take
 * their present potentials, or else keep those of the last solve. */
lp_status lpi_advance_field(Electric *electric, bool present_potentials, lp_error *error);
/* The state at the present step. Between two solves, that takes one more, which the run never sees.
 */
lp_status lpi_look_at_field(Electric *electric, const Solution **state, lp_error *error);
/* Brings the loads up to date in place, one step on. */
void lpi_follow_loads(const Electric *electric);
lp_status lpi_report_failed_field(const Electric *electric, lp_error *error);

/* schedule.c. A jump in voltage takes a solve with the old potentials, and one with the new. */
typedef enum Verdict { HOLD, SOLVE, SOLVE_ON_BOTH_SIDES } Verdict;
/* For a change in a terminal's potential since the last solve. */
Verdict lpi_judge_change(const Electric *electric, double change, bool at_once);
/* After a step, under sines of up to that frequency. Finds the change, and sets `turn`. */
lp_status lpi_judge_step(Electric *electric, double frequency, Verdict *verdict, double *change,
                         lp_error *error);
void lpi_plan_next_solve(Electric *electric, const Solution *before);
bool lpi_has_died_out(const Electric *electric);

/* transport.c */
void lpi_transport_charge(Electric *electric, Solution *to, int steps);
void lpi_confine_charge(const Electric *electric, double *charge);

/* potential.c: takes `from` to the present step, with the potentials in `to->applied`. Returns the
 * number of cycles, or -1 on failure. */
int lpi_solve_field(Electric *electric, const Solution *from, Solution *to);

/* The implicit step, from the charge that `to` holds. Returns the number of cycles, or -1. */
int lpi_solve_implicit_step(Electric *electric, Solution *to, bool from_afar);

/* Fills the potential's ghosts, but for those of coatings. */
void lpi_extend_potential(const Electric *electric, Solution *to);
/* The uniform charge that must be taken off where no terminal ends the field's lines. */
double lpi_background_charge(const Electric *electric, const double *charge);

/* coefficients.c */
/* Finds the front too. Returns false if memory runs out. */
bool lpi_set_coefficients(Electric *electric, double implicit_step);
/* The same, where the front has been found at this step already. */
void lpi_weigh_faces(Electric *electric, double implicit_step);
/* Sets the solver up for Gauss's law alone, with every terminal at zero. */
void lpi_set_up_dielectric(Electric *electric);
/* The part of a steady field that conduction cancels within the flow's time scale. */
double lpi_screening(const Electric *electric, double permittivity, double conductivity);
double lpi_conduction_time(const Electric *electric);

/* jump.c, in the order of a solve */
void lpi_cut_links(const Electric *electric);
void lpi_lend_charge(const Electric *electric, Solution *to);
void lpi_couple_front(const Electric *electric);
ExtraTerm lpi_apply_tangential_flux;
/* `part` is 1 for the quadrature. */
void lpi_return_charge(const Electric *electric, Solution *to, int part);
void lpi_load_tangential_flux(const Electric *electric, LoadSums *sums);

/* coating.c */
void lpi_wet_coatings(const Electric *electric, Solution *to);
/* To a cell, from the potential beneath a patch and from the charge on it. */
typedef struct PatchCoupling {
    Index cell;
    double coupling, charge;
} PatchCoupling;
PatchCoupling lpi_couple_patch(const Electric *electric, const Solution *to, int k, int fluid);
void lpi_couple_coatings(const Electric *electric, const Solution *to);
/* Sets the potential behind each film to continue the fluid's, as on a bare side. */
void lpi_extend_through_coatings(const Electric *electric, Solution *to);
/* Adds up each terminal's charge and conduction. */
void lpi_load_terminals(const Electric *electric, Solution *to);
/* Returns the charge that the coatings took from the fluid. */
double lpi_charge_coatings(const Electric *electric, Solution *to);

/* Of the current in the half cell before each. */
double lpi_heat_in_coatings(const Electric *electric, const Solution *part);

/* Maxwell's, in the fluid before it, times its area. */
double lpi_stress_on_film(const Electric *electric, const Solution *part, int k);

/* floating.c. Follows a change in which terminals float. */
void lpi_list_floating(Electric *electric);
/* It keeps its charge of the last solve, which must be followed by another. */
void lpi_disconnect(Electric *electric, int terminal);
/* In the order of a solve. The solver must be set up for the second, and must have just
 * solved for the third. The last returns the charge that the conductors took from the fluid. */
void lpi_carry_floating(const Electric *electric, const Solution *from, Solution *to);
int lpi_find_responses(Electric *electric, Solution *to, double tolerance);
void lpi_balance_floating(const Electric *electric, Solution *to);
double lpi_charge_floating(const Electric *electric, Solution *to);

/* sensing.c: in the lattice's unit of charge, for a volt. */
lp_status lpi_sense_terminal(Electric *electric, int index, double *capacitance, lp_error *error);

/* electrode_force.c: adds that on a terminal, times the metric. */
void lpi_add_electrode_force(const Electric *electric, const Solution *part, int terminal,
                             double force[3]);

/* alternating.c: as lpi_solve_field, under an averaged AC drive. */
int lpi_solve_alternating_field(Electric *electric, const Solution *from, Solution *to);

/* wall_force.c */
lp_status lpi_create_wall_zone(Electric *electric, lp_error *error);
/* Sets how far each cell of the band leaves its traction to a wall. */
void lpi_mark_wall_zone(const Electric *electric);
/* Gives each face its voltage and its gain in the cosine. */
void lpi_hand_field_to_walls(Electric *electric);

/* stress.c */
void lpi_find_half_links(const Electric *electric, const Solution *part);
/* For a cell of the band, once its half links are found, or for one of a solid. */
void lpi_find_stress_force(const Electric *electric, const double *v, Index cell, double force[3]);

/* force.c */
/* All that the fluid feels. The front's is that of the last solve. */
double lpi_force_on(const Electric *electric, const Solution *charges, Index cell, int axis);
void lpi_find_electric_forces(Electric *electric);
/* The share of the band whose traction was more than the lattice can bear. */
double lpi_capped_share(const Electric *electric);

/* energy.c */
double lpi_electric_energy(const Electric *electric, const Solution *charges);
/* For the present state. Both use the solver's arrays. */
double lpi_joule_heat(Electric *electric, const Solution *charges);
void lpi_find_heating(Electric *electric);

static inline double permittivity_of(const Electric *electric, int fluid) {
    return in_fluid(&electric->fluids->permittivity, fluid);
}
static inline double conductivity_of(const Electric *electric, int fluid) {
    return in_fluid(&electric->fluids->conductivity, fluid);
}

static inline double local_conductivity(const Electric *electric, Index cell) {
    return electric->local_conductivity ? electric->local_conductivity[cell] : 1;
}
static inline double conductivity_at(const Electric *electric, int fluid, Index cell) {
    return conductivity_of(electric, fluid) * local_conductivity(electric, cell);
}

/* What a solve takes as it is: the charge of resolved ions, and of bare walls. */
static inline double given_charge(const Electric *electric, Index cell) {
    return (electric->ion_charge ? electric->ion_charge[cell] : 0) +
           (electric->wall_charge ? electric->wall_charge[cell] : 0);
}
static inline bool has_given_charge(const Electric *electric) {
    return electric->ion_charge || electric->wall_charge;
}
/* In the fluid. */
static inline double free_charge(const Electric *electric, const Solution *part, Index cell) {
    return part->charge[cell] + (electric->ion_charge ? electric->ion_charge[cell] : 0);
}

static inline BandState *state_of(const Electric *electric, const BandCell *b) {
    return &electric->band[b - electric->front.band];
}

/* How much better one fluid screens a field than the other: 1 for water beside air. */
static inline double screening_contrast(const Electric *electric) {
    return fabs(
        lpi_screening(electric, permittivity_of(electric, DROP), conductivity_of(electric, DROP)) -
        lpi_screening(electric, permittivity_of(electric, AMBIENT),
                      conductivity_of(electric, AMBIENT)));
}

/* A coating's patch may be coupled to a cell some way off. */
static inline int depth_for_potential(const Electric *electric) {
    bool coated = false;
    FOR_SURFACES (surface, electric->geometry)
        coated |= surface->law.coating.thickness > 0;
    return coated ? electric->grid->block.halo : 2;
}

/* Ve - Vw, over the whole face. */
static inline double mean_voltage(const FilmState *state) {
    return state->patches[DROP].area * state->voltage[DROP] +
           state->patches[AMBIENT].area * state->voltage[AMBIENT];
}

static inline double capacitance_of(const Electric *electric, const Film *film) {
    return film->capacitance * electric->units->length / electric->units->permittivity;
}

/* A cell's permittivity or conductivity, be it fluid or solid. */
static inline double property_in(const Electric *electric, const Mixing *law, Index cell) {
    double phase = electric->flow->midstep_phase[cell];
    if (!is_solid(electric->geometry, cell))
        return mix(law, electric->sharp ? phase > 0.5 : phase) *
               (law == &electric->fluids->conductivity ? local_conductivity(electric, cell) : 1);
    double relative =
        electric->geometry->surfaces[(int)electric->geometry->solid[cell]].relative_permittivity;
    return law == &electric->fluids->permittivity
               ? relative * electric->circuit->vacuum_permittivity / electric->units->permittivity
               : 0;
}

static inline double across_contact(const Electric *electric, const Contact *contact,
                                    const Mixing *law) {
    return contact->share * face_metric(electric->grid, contact->cell, contact->side) /
           contact->distance * property_in(electric, law, contact->cell);
}

static inline double contact_capacitance(const Electric *electric, const Contact *contact) {
    return across_contact(electric, contact, &electric->fluids->permittivity);
}
static inline double contact_conductance(const Electric *electric, const Contact *contact) {
    return across_contact(electric, contact, &electric->fluids->conductivity);
}
/* In the implicit step. */
static inline double contact_coupling(const Electric *electric, const Contact *contact) {
    return contact_capacitance(electric, contact) +
           contact_conductance(electric, contact) * electric->implicit_step;
}

static inline double conduction_on(const Electric *electric, int axis, Index face) {
    return electric->solver.levels->coefficient[axis][face] - electric->permittivity[axis][face];
}

/* The share of conduction in a cell's coupling to its neighbours: 0 in an insulator, 1 in a metal.
 * With a sharp front it is the fluid's own, and so the same all over a drop. */
static inline double conducting_share(const Electric *electric, int dimensions, Index c) {
    double whole =
        sum_over_faces(electric->grid, dimensions, electric->solver.levels->coefficient, c);
    double share = (whole - sum_over_faces(electric->grid, dimensions, electric->permittivity, c)) /
                   greater(whole, TINY);
    double own = electric->flow->midstep_phase[c] > 0.5 ? electric->conducting[DROP]
                                                        : electric->conducting[AMBIENT];
    return electric->sharp && share > 0 ? own : share;
}

/* Adds a face of the boundary to a cell's new charge, given the charge conducted out through it and
 * the displacement that leaves through it. See conduct() in potential.c. */
static inline void gain_from_face(const Electric *electric, Solution *to, Index cell,
                                  double conducted_out, double displacement) {
    double w = conducting_share(electric, electric->grid->dimensions, cell);
    double gain = (w * displacement - (1 - w) * conducted_out) / metric_of(electric->grid, cell);
    to->charge[cell] += gain;
    to->conducted[cell] += gain;
}
