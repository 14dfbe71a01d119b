/* The electric field and the free charge, as the rest of the engine sees them. */
#pragma once

#include "electric/multigrid.h"

#include "core/simulation.h"

enum { AMBIENT, DROP, FLUIDS };

/* A side or an electrode whose potential is prescribed, with a value for each face or cell. */
typedef struct Terminal {
    char name[64];
    bool connected; /* a side may be insulating instead */
    Signal potential;
    int first_point; /* in Charges.applied */
    Index *cells;    /* of an electrode */
} Terminal;

/* A face between a cell of fluid and a bare terminal. */
typedef struct Contact {
    Index cell;
    int side;        /* of the cell */
    int point;       /* in Charges.applied */
    double distance; /* from the cell's centre, in cells */
} Contact;

/* The share of a coated face that one fluid covers, and the free charge on it. */
typedef struct Patch {
    double area, charge, conducted;
} Patch;

/* All that one solve of the field hands to the next. */
typedef struct Charges {
    long long step;  /* at which it holds */
    double interval; /* since the solve before; 0 after a jump in voltage */
    double *potential;
    double *charge;
    double *conducted;        /* the charge that conduction brought in that interval */
    Patch (*patches)[FLUIDS]; /* by face in Walls */
    double *applied;          /* the terminals' potentials */
    double *wetting_gain;     /* by face in Walls */
    double film_energy;
} Charges;

typedef struct Electric {
    Terminal *terminals; /* the sides, then the electrodes */
    int terminal_count, point_count;
    Contact *contacts;
    int contact_count;

    Charges *solved; /* by the run */
    Charges *latest; /* scratch for the next solve, or a look at the present between two solves */
    Charges both[2];
    bool looked;           /* `latest` holds such a look */
    double *solved_phase;  /* as it was at the last solve */
    double peak_potential; /* so far */
    double planned_interval;
    long long solves, cycles;

    /* On faces, times the metric. `conduction` is the conductivity times the implicit step. */
    double *permittivity[2], *conduction[2];
    Multigrid solver;
} Electric;

/* electric.c */
lp_status lpi_create_electric(lp_simulation *sim, const lp_definition *definition, lp_error *error);
/* Solves for the field that the initial charge and the terminals make, before any conduction. */
lp_status lpi_start_electric(lp_simulation *sim, lp_error *error);
/* Solves the field if it is due. */
lp_status lpi_update_electric(lp_simulation *sim, lp_error *error);
/* The state at the present step; NULL without a field. */
lp_status lpi_present_charges(lp_simulation *sim, const Charges **charges, lp_error *error);

/* terminals.c */
lp_status lpi_create_terminals(lp_simulation *sim, const lp_definition *definition,
                               lp_error *error);
void lpi_connect_side(lp_simulation *sim, int side);
lp_status lpi_read_terminals(lp_simulation *sim, double *applied, lp_error *error);

/* transport.c */
void lpi_transport_charge(lp_simulation *sim, double *charge, int steps);
void lpi_confine_charge(const lp_simulation *sim, double *charge);

/* potential.c: takes `from` to the present step, with the potentials in `to->applied`. Returns the
 * number of cycles, or -1 on failure. */
int lpi_solve_field(lp_simulation *sim, const Charges *from, Charges *to);

/* Sets the solver up for Gauss's law alone, with every terminal at zero. */
void lpi_set_up_dielectric(const lp_simulation *sim);
/* Fills the potential's ghosts, but for those of coatings. */
void lpi_extend_potential(const lp_simulation *sim, Charges *to);
/* The uniform charge that must be taken off where no terminal ends the field's lines. */
double lpi_background_charge(const lp_simulation *sim, const double *charge);

/* coating.c */
void lpi_wet_coatings(const lp_simulation *sim, const Charges *from, Charges *to, double memory);
void lpi_couple_coatings(const lp_simulation *sim, const Charges *to, double implicit_step);
/* Returns the charge that the coatings took from the fluid. */
double lpi_charge_coatings(const lp_simulation *sim, Charges *to, double implicit_step);

/* force.c */
void lpi_find_electric_forces(lp_simulation *sim);
double lpi_electric_energy(const lp_simulation *sim, const Charges *charges);

static inline double across_contact(const lp_simulation *sim, const Contact *contact,
                                    const Mixing *law) {
    return face_metric(&sim->grid, contact->cell, contact->side) / contact->distance *
           mix(law, sim->midstep_phase[contact->cell]);
}

/* The share of conduction in a cell's coupling to its neighbours: 0 in an insulator, 1 in a metal.
 */
static inline double conducting_share(const Electric *electric, Index c, Index up) {
    double *const *k = electric->conduction, *const *e = electric->permittivity;
    double conduction = (k[0][c] + k[0][c + 1]) + (k[1][c] + k[1][c + up]);
    double permittivity = (e[0][c] + e[0][c + 1]) + (e[1][c] + e[1][c + up]);
    return conduction / greater(conduction + permittivity, 1e-300);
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
