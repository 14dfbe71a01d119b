/* The friction of wedge.c, for a vector of faces. */
#pragma once

#include "base/elementary.h"
#include "wetting/wedge.h"

/* Where a contact line is. */
typedef struct Footing {
    Wide tilt;      /* the sine of the wall's angle to the nearest plane of the grid */
    Wide curvature; /* of the interface */
    double slip_length;
} Footing;

INLINE Wide place_in_table(Wide cosine) {
    return (0.5 + 0.5 / LARGEST_COSINE * cosine) * WEDGE_INTERVALS;
}

INLINE Wide cox_integral(const Wedges *wedges, Wide cosine) {
    Wide place = place_in_table(cosine), entry = between(place, 0, WEDGE_INTERVALS - 1), low = {0},
         high = {0};
    UNROLLED (lane, LANES) {
        int k = (int)entry[lane];
        entry[lane] = k;
        low[lane] = wedges->at[k].cox;
        high[lane] = wedges->at[k + 1].cox;
    }
    return low + (place - entry) * (high - low);
}

/* The force per length over the speed, while the angle's cosine goes from `outer` on the grid to
 * `inner` at the scale of the slip length. */
INLINE Wide wedge_friction(const Wedges *wedges, const Footing *footing, Wide outer, Wide inner) {
    Wide entry = between(place_in_table(outer), 0, WEDGE_INTERVALS - 1), ambient = {0}, drop = {0},
         shearing = {0}, depth = {0};
    UNROLLED (lane, LANES) {
        const Wedge *of = wedges->at[(int)entry[lane]].of;
        ambient[lane] = of[AMBIENT].drag;
        drop[lane] = of[DROP].drag;
        shearing[lane] = of[AMBIENT].shearing + of[DROP].shearing;
        depth[lane] = wedges->at[(int)entry[lane]].depth;
    }
    Wide span = at_least(magnitude(inner - outer), 1e-6);
    span = choose(inner < outer, -span, span);
    /* Cox's law takes the drag's harmonic mean over the angles that the interface bends through. */
    Wide mean = span / ((cox_integral(wedges, outer + span) - cox_integral(wedges, outer)) *
                        (ambient + drop));
    const double width = wedges->fluids->interface.width;
    /* A staircase counts once it is steep enough to have a step within the interface. */
    Wide sine = sine_of(outer),
         friction = -shearing * (1 / (1 + footing->slip_length / (SHEARING_SLIP * width)) +
                                 STAIRCASE * between(footing->tilt * width, 0, 1));
    UNROLLED (fluid, FLUIDS) {
        /* A curved interface meets the patch's edge at another angle. This factor is exact for a
         * thin wedge. */
        Wide bend = (fluid == DROP ? -2 : 2) * depth * footing->curvature * (1 - sine * sine);
        Wide sines = sine + root(at_least(sine * sine + bend, square(LEAST_SINE)));
        Wide patch = 4 * depth * sine / (sines * sines),
             drag = mean * (fluid == DROP ? drop : ambient);
        friction += drag * logarithm(1 + in_fluid(&wedges->fluids->viscosity, fluid) * patch /
                                             (drag * footing->slip_length));
    }
    return at_least(friction, 0);
}
