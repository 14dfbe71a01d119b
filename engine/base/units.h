/* Inside the engine, quantities are in lattice units: one cell, one step, the density of the denser
 * fluid, and one volt. Those that are in SI say so. */
#pragma once

#include "base/base.h"

/* The SI value of each lattice unit. */
typedef struct Units {
    double length, time, speed, density, pressure, permittivity;
    bool is_held; /* steps leave the clock at the next */
    double held_time;
} Units;

/* The physical scales of the case as it starts, in SI. */
typedef struct Scales {
    double radius;
    double imposed_speed;     /* of sliding walls, openings and the initial flow */
    double imposed_pressure;  /* the widest difference that openings make */
    double meniscus_pressure; /* the most, in the passage between them */
    double frequency;         /* the highest of those openings */
    double acoustic_lag;      /* see ports.c */
    double initial_charge;    /* the largest density */
    double voltage;           /* the widest difference in potential so far */
    double field;             /* the strongest so far, as applied between bare sides */
    double plate_drag;        /* in a gap: a fluid's drag at unit speed, over its viscosity */
    double time;
    double safe_step; /* the automatic time step */
    double flow_step; /* the same, were it not for the relaxation of charge */
    bool has_interface;
    const char *dt_limit;
} Scales;

static inline double time_at(const Units *units, long long steps) {
    return units->is_held ? units->held_time : (double)steps * units->time;
}

/* A case in units of its own gives the vacuum a permittivity far above the true one. */
static inline bool is_in_si(const lp_definition *d) { return d->vacuum_permittivity < 1e-10; }
