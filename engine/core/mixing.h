/* A material property as a function of the phase, tabulated once. */
#pragma once

#include "core/base.h"

enum { MIXING_INTERVALS = 1000 };

typedef struct Mixing {
    lp_mixing_law closed_form; /* the law itself, where the table is just that */
    double table[MIXING_INTERVALS + 1];
} Mixing;

/* The law spans the phases from `clip` to 1 - `clip`. */
void lpi_tabulate_mixing(Mixing *mixing, const lp_mixing *law, double drop, double ambient,
                         double clip);
void lpi_rescale_mixing(Mixing *mixing, double unit);

static inline double in_ambient(const Mixing *mixing) { return mixing->table[0]; }
static inline double in_drop(const Mixing *mixing) { return mixing->table[MIXING_INTERVALS]; }

static inline double mix(const Mixing *mixing, double phase) {
    if (!(phase > 0))
        return in_ambient(mixing);
    if (phase >= 1)
        return in_drop(mixing);
    double position = phase * MIXING_INTERVALS;
    const double *entry = mixing->table + (int)position;
    return entry[0] + (position - (int)position) * (entry[1] - entry[0]);
}

static inline double mixing_slope(const Mixing *mixing, double phase) {
    if (!(phase > 0 && phase < 1))
        return 0;
    const double *entry = mixing->table + (int)(phase * MIXING_INTERVALS);
    return (entry[1] - entry[0]) * MIXING_INTERVALS;
}

/* In the fused scheme, a named electrical law sees only the core of the interface. Its tails never
 * quite reach 0 and 1, and a trace of salt water would make air conduct. Permittivity is clipped
 * with conductivity, since any difference between their profiles collects false charge. */
#define ELECTRIC_CLIP 0.1

static inline double clipped(double phase, double clip) {
    return clamp((phase - clip) / (1 - 2 * clip), 0, 1);
}
