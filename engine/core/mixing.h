/* A material property as a function of the phase, tabulated once. */
#pragma once

#include "core/base.h"

enum { MIXING_INTERVALS = 1024 };

typedef struct Mixing {
    bool linear;
    double table[MIXING_INTERVALS + 1];
} Mixing;

/* Tabulates the law in multiples of `unit`. */
void lpi_tabulate_mixing(Mixing *mixing, const lp_mixing *law, double drop, double ambient,
                         double unit);

static inline double in_ambient(const Mixing *mixing) { return mixing->table[0]; }
static inline double in_drop(const Mixing *mixing) { return mixing->table[MIXING_INTERVALS]; }

static inline double mix(const Mixing *mixing, double fraction) {
    if (!(fraction > 0))
        return in_ambient(mixing);
    if (fraction >= 1)
        return in_drop(mixing);
    double position = fraction * MIXING_INTERVALS;
    const double *entry = mixing->table + (int)position;
    return entry[0] + (position - (int)position) * (entry[1] - entry[0]);
}

static inline double mixing_slope(const Mixing *mixing, double fraction) {
    if (!(fraction > 0 && fraction < 1))
        return 0;
    const double *entry = mixing->table + (int)(fraction * MIXING_INTERVALS);
    return (entry[1] - entry[0]) * MIXING_INTERVALS;
}

/* The electrical laws see only the core of the interface. Its tails never quite reach 0 and 1, and
 * a trace of salt water would make air conduct. Permittivity is clipped with conductivity, since
 * any difference between their profiles collects false charge. */
#define ELECTRIC_CLIP 0.1

static inline double electric_fraction(double phase) {
    return (phase - ELECTRIC_CLIP) * (1 / (1 - 2 * ELECTRIC_CLIP));
}
