/* The electric field and the free charge, as the rest of the engine sees them. */
#pragma once

#include "electric/front.h"
#include "electric/multigrid.h"

/* A side or an electrode whose potential is prescribed, with a value for each face or cell. */
typedef struct Terminal {
    char name[64];
    int connected; /* 0 for an insulating side; sides count up as they are connected */
    bool was_set;  /* since the definition */
    bool resolved; /* of one with cells: somewhere it is a cell thick */
    Signal potential;
    int first_point; /* in Charges.applied */
    Index *cells;    /* NULL on a side */
} Terminal;

/* A face between a cell and a terminal. */
typedef struct Contact {
    Index cell;
    int side;        /* of the cell */
    int point;       /* in Charges.applied */
    double distance; /* from the cell's centre, in cells */
    int terminal;
    bool on_side; /* of the domain */
} Contact;

/* Such a face with a coating. */
typedef struct Film {
    Contact at;
    double capacitance; /* per area, in SI */
    double area;        /* times the metric */
} Film;

/* What lies beneath a wall's face; -1 for nothing. */
typedef struct Tap {
    int point, film;
} Tap;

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

/* All that one solve of the field hands to the next. */
typedef struct Charges {
    long long step;  /* at which it holds */
    double interval; /* since the solve before; 0 after a jump in voltage */
    double *potential;
    double *charge;
    double *conducted; /* the charge that conduction brought in that interval */
    FilmState *films;
    double *applied; /* the terminals' potentials */
    Load *loads;     /* by terminal */
    /* What the links that the front crosses add to the faces' energy, and their heat. */
    double front_energy, front_heat;
    /* Under an averaged AC drive: the part a quarter of a cycle ahead, and the iteration's count.
     */
    struct Charges *quadrature;
    int round;
} Charges;

typedef struct Electric {
    Terminal *terminals; /* the sides, then the electrodes */
    int terminal_count, point_count;
    Contact *contacts;
    int contact_count;
    Film *films;
    int film_count, film_capacity;
    Tap *taps; /* by face in Walls */
    struct Footing *footing;

    Charges *solved; /* by the run */
    Charges *latest; /* scratch for the next solve, or a look at the present between two solves */
    Charges storage[4];
    bool looked;           /* `latest` holds such a look */
    double *solved_phase;  /* as it was at the last solve */
    double peak_potential; /* so far */
    double planned_interval;
    long long solves, cycles;
    double seconds;

    /* On faces, times the metric. The solver's coefficients add the conductivity times the implicit
     * step. */
    double *permittivity[2];
    Multigrid solver;
    double implicit_step;
    Front front;
    bool sharp; /* the properties jump at the front, instead of following a mixing law */
} Electric;

/* electric.c */
lp_status lpi_create_electric(lp_simulation *sim, const lp_definition *definition, lp_error *error);
/* Solves for the field that the initial charge and the terminals make, before any conduction. */
lp_status lpi_start_electric(lp_simulation *sim, lp_error *error);
/* Solves the field if it is due. */
lp_status lpi_update_electric(lp_simulation *sim, lp_error *error);
/* The state at the present step; NULL without a field. */
lp_status lpi_present_charges(lp_simulation *sim, const Charges **charges, lp_error *error);

/* Solves again if a change in voltage, or the time since the last solve, calls for it. */
lp_status lpi_respond(lp_simulation *sim, double voltage_change, lp_error *error);
/* Solves up to now with the potentials of the last solve. */
lp_status lpi_catch_up(lp_simulation *sim, lp_error *error);

/* circuit.c */
/* A periodic side and the axis hold no potential. */
bool lpi_is_barred(const lp_simulation *sim, int terminal);
/* Brings the loads up to date in place, one step on. */
void lpi_follow_loads(const lp_simulation *sim);
void lpi_find_currents(const lp_simulation *sim, const Charges *before, Charges *now);

/* terminals.c */
lp_status lpi_create_terminals(lp_simulation *sim, const lp_definition *d, lp_error *error);
void lpi_connect_side(lp_simulation *sim, int side);
lp_status lpi_read_terminals(lp_simulation *sim, double *applied, lp_error *error);

/* transport.c */
void lpi_transport_charge(lp_simulation *sim, double *charge, int steps);
void lpi_confine_charge(const lp_simulation *sim, double *charge);

/* potential.c: takes `from` to the present step, with the potentials in `to->applied`. Returns the
 * number of cycles, or -1 on failure. */
int lpi_solve_field(lp_simulation *sim, const Charges *from, Charges *to);

/* The implicit step, from the charge that `to` holds. Returns the number of cycles, or -1. */
int lpi_solve_implicit_step(lp_simulation *sim, Charges *to, bool from_afar);

/* Fills the potential's ghosts, but for those of coatings. */
void lpi_extend_potential(const lp_simulation *sim, Charges *to);
/* The uniform charge that must be taken off where no terminal ends the field's lines. */
double lpi_background_charge(const lp_simulation *sim, const double *charge);

/* coefficients.c */
void lpi_set_coefficients(lp_simulation *sim, double implicit_step);
/* Sets the solver up for Gauss's law alone, with every terminal at zero. */
void lpi_set_up_dielectric(lp_simulation *sim);
/* The part of a steady field that conduction cancels within the flow's time scale. */
double lpi_screening(const lp_simulation *sim, double permittivity, double conductivity);
double lpi_conduction_time(const lp_simulation *sim);

/* jump.c, in the order of a solve */
void lpi_cut_links(const lp_simulation *sim);
void lpi_lend_charge(const lp_simulation *sim, Charges *to);
void lpi_couple_front(const lp_simulation *sim);
ExtraTerm lpi_apply_slivers;
/* `part` is 1 for the quadrature. */
void lpi_return_charge(const lp_simulation *sim, Charges *to, int part);
void lpi_load_slivers(const lp_simulation *sim, Charges *to);

/* coating.c */
void lpi_wet_coatings(const lp_simulation *sim, Charges *to);
void lpi_couple_coatings(const lp_simulation *sim, const Charges *to);
/* Sets the potential behind each film to continue the fluid's, as on a bare side. */
void lpi_extend_through_coatings(const lp_simulation *sim, Charges *to);
/* Adds up each terminal's charge and conduction. */
void lpi_load_terminals(const lp_simulation *sim, Charges *to);
/* Returns the charge that the coatings took from the fluid. */
double lpi_charge_coatings(const lp_simulation *sim, Charges *to);

/* Of the current in the half cell before each. */
double lpi_heat_in_coatings(const lp_simulation *sim, const Charges *part);

/* alternating.c: as lpi_solve_field, under an averaged AC drive. */
int lpi_solve_alternating_field(lp_simulation *sim, const Charges *from, Charges *to);

/* wall_force.c */
lp_status lpi_create_footing(lp_simulation *sim, lp_error *error);
/* Sets how far each cell of the band leaves its traction to a wall. */
void lpi_mark_wall_layer(const lp_simulation *sim);
/* Gives each face its voltage and its gain in the cosine. */
void lpi_hand_field_to_walls(lp_simulation *sim);

/* stress.c */
void lpi_find_half_links(const lp_simulation *sim, const Charges *part);
/* For a cell of the band, once its half links are found, or for one of a solid. */
void lpi_find_stress_force(const lp_simulation *sim, const double *v, Index cell, double force[2]);

/* force.c */
/* All that the fluid feels. The front's is that of the last solve. */
double lpi_force_on(const lp_simulation *sim, const Charges *charges, Index cell, int axis);
void lpi_find_electric_forces(lp_simulation *sim);

/* energy.c */
double lpi_electric_energy(const lp_simulation *sim, const Charges *charges);
/* Uses the solver's arrays. */
double lpi_joule_heat(lp_simulation *sim, const Charges *charges);

static inline double in_fluid(const Mixing *law, int fluid) {
    return fluid == DROP ? in_drop(law) : in_ambient(law);
}

/* How much better one fluid screens a field than the other: 1 for water beside air. */
static inline double screening_contrast(const lp_simulation *sim) {
    return fabs(lpi_screening(sim, in_drop(&sim->permittivity), in_drop(&sim->conductivity)) -
                lpi_screening(sim, in_ambient(&sim->permittivity), in_ambient(&sim->conductivity)));
}

/* Ve - Vw, over the whole face. */
static inline double mean_voltage(const FilmState *state) {
    return state->patches[DROP].area * state->voltage[DROP] +
           state->patches[AMBIENT].area * state->voltage[AMBIENT];
}

static inline double capacitance_of(const lp_simulation *sim, const Film *film) {
    return film->capacitance * sim->units.length / sim->units.permittivity;
}

/* A cell's permittivity or conductivity, be it fluid or solid. */
static inline double property_in(const lp_simulation *sim, const Mixing *law, Index cell) {
    double phase = sim->midstep_phase[cell];
    if (!is_solid(&sim->walls, cell))
        return mix(law, sim->electric && sim->electric->sharp ? phase > 0.5 : phase);
    double relative = sim->walls.surfaces[(int)sim->walls.solid[cell]].relative_permittivity;
    return law == &sim->permittivity
               ? relative * sim->definition.vacuum_permittivity / sim->units.permittivity
               : 0;
}

static inline double across_contact(const lp_simulation *sim, const Contact *contact,
                                    const Mixing *law) {
    return face_metric(&sim->grid, contact->cell, contact->side) / contact->distance *
           property_in(sim, law, contact->cell);
}

static inline double conduction_on(const Electric *electric, int axis, Index face) {
    return electric->solver.levels[0].coefficient[axis][face] - electric->permittivity[axis][face];
}

/* The share of conduction in a cell's coupling to its neighbours: 0 in an insulator, 1 in a metal.
 */
static inline double conducting_share(const Electric *electric, Index c, Index up) {
    double *const *k = electric->solver.levels[0].coefficient, *const *e = electric->permittivity;
    double whole = (k[0][c] + k[0][c + 1]) + (k[1][c] + k[1][c + up]);
    double permittivity = (e[0][c] + e[0][c + 1]) + (e[1][c] + e[1][c + up]);
    return (whole - permittivity) / greater(whole, 1e-300);
}

/* Adds a face of the boundary to a cell's new charge, given the charge conducted out through it and
 * the displacement that leaves through it. See conduct() in potential.c. */
static inline void gain_from_face(const lp_simulation *sim, Charges *to, Index cell,
                                  double conducted_out, double displacement) {
    double w = conducting_share(sim->electric, cell, sim->grid.stride);
    double gain = (w * displacement - (1 - w) * conducted_out) /
                  sim->cell_metric[column_of(&sim->grid, cell)];
    to->charge[cell] += gain;
    to->conducted[cell] += gain;
}
