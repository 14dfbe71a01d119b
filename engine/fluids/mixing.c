#include "fluids/mixing.h"

static double evaluate(const lp_mixing *law, double phase, double drop, double ambient) {
    switch (law->law) {
    case LP_HERMITE: return ambient * hermite(1 - phase) + drop * hermite(phase);
    case LP_QUINTIC: return ambient * quintic(1 - phase) + drop * quintic(phase);
    case LP_HARMONIC:
        if (phase == 0 || phase == 1)
            break;
        return drop * ambient > 0 ? 1 / (phase / drop + (1 - phase) / ambient) : 0;
    case LP_TABULATED: {
        double position = phase * (law->table_size - 1);
        int k = (int)lesser(position, law->table_size - 2);
        return law->table[k] * (k + 1 - position) + law->table[k + 1] * (position - k);
    }
    case LP_LINEAR:
    case LP_USUAL_LAW: break;
    }
    return ambient * (1 - phase) + drop * phase;
}

void lpi_tabulate_mixing(Mixing *mixing, const lp_mixing *law, double drop, double ambient,
                         double clip) {
    mixing->clip = clip;
    mixing->closed_form = clip == 0 ? law->law : LP_TABULATED;
    for (int k = 0; k <= MIXING_INTERVALS; k++)
        mixing->table[k] =
            evaluate(law, clipped((double)k / MIXING_INTERVALS, clip), drop, ambient);
}

void lpi_convert_mixing(Mixing *to, const Mixing *from, double unit) {
    *to = *from;
    for (int k = 0; k <= MIXING_INTERVALS; k++)
        to->table[k] = from->table[k] / unit;
}
