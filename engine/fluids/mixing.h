/* A material property as a function of the phase, tabulated once. */
#pragma once

#include "base/base.h"

enum { MIXING_INTERVALS = 1000 };

typedef struct Mixing {
    lp_mixing_law closed_form; /* the law itself, where the table is just that */
    double clip;               /* the law spans the phases from this to 1 less this */
    double table[MIXING_INTERVALS + 1];
} Mixing;

void lpi_tabulate_mixing(Mixing *mixing, const lp_mixing *law, double drop, double ambient,
                         double clip);
/* The same law, in another unit. */
void lpi_convert_mixing(Mixing *to, const Mixing *from, double unit);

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

static inline double clipped(double phase, double clip) {
    return clamp((phase - clip) / (1 - 2 * clip), 0, 1);
}
