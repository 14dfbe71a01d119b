/* The mixing laws, for a vector of cells. */
#pragma once

#include "base/wide.h"
#include "fluids/mixing.h"

INLINE Wide ambient_share(Wide phi) { return at_least(1 - at_least(phi, 0), 0); }

INLINE Wide mixed(const Mixing *law, Wide phi) {
    Wide share = ambient_share(phi);
    if (law->closed_form == LP_LINEAR)
        return in_drop(law) + (in_ambient(law) - in_drop(law)) * share;
    if (law->closed_form == LP_HERMITE)
        return in_drop(law) + (in_ambient(law) - in_drop(law)) * share * share * (3 - 2 * share);
    if (law->closed_form == LP_QUINTIC)
        return in_drop(law) + (in_ambient(law) - in_drop(law)) * share * share * share *
                                  (10 - share * (15 - 6 * share));
    for (int lane = 0; lane < LANES; lane++)
        phi[lane] = mix(law, phi[lane]);
    return phi;
}

INLINE Wide mixed_slope(const Mixing *law, Wide phi) {
    Wide mixedness = ambient_share(phi) * (1 - ambient_share(phi));
    if (law->closed_form == LP_LINEAR)
        return only_where((Bits)(mixedness > 0), spread(in_drop(law) - in_ambient(law)));
    if (law->closed_form == LP_HERMITE)
        return 6 * (in_drop(law) - in_ambient(law)) * mixedness;
    if (law->closed_form == LP_QUINTIC)
        return 30 * (in_drop(law) - in_ambient(law)) * mixedness * mixedness;
    for (int lane = 0; lane < LANES; lane++)
        phi[lane] = mixing_slope(law, phi[lane]);
    return phi;
}
