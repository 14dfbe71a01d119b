/* The viscous drag on a contact line that the grid leaves out.
 *
 * An interface some cells wide cannot roll over a wall as a sharp one does. So the wall is made
 * slippery beneath it, and the drag that this takes away is given to the line instead. */
#pragma once

#include "base/wide.h"
#include "fluids/fluids.h"

/* Past -1 a wall repels the drop, which reversed electrowetting relies on. */
#define LARGEST_COSINE 1.5
enum { WEDGE_INTERVALS = 600 };

/* One fluid's corner between the wall and the interface. */
typedef struct Wedge {
    double drag;     /* the wall's stress at a distance x from a line of speed U is drag U / x */
    double shearing; /* the grid's own friction, on a side with no slip */
} Wedge;

/* By the cosine of the angle. */
typedef struct Wedges {
    const Fluids *fluids;
    struct {
        Wedge of[FLUIDS];
        double depth; /* from the interface to the edge of the slippery patch, in cells */
        double cox;   /* up to here, the integral of 1 / drag: minus Cox's g over the viscosity */
    } at[WEDGE_INTERVALS + 1];
} Wedges;

/* What a wall's slip length gains where the phase rises by so much along it, over one cell. That is
 * nothing from 1.5 widths away. */
INLINE Wide extra_slip(const Interface *interface, Wide rise) {
    return PATCH_SLIP * interface->width * at_least(interface->width * rise - 2 * BAND_EDGE, 0);
}

INLINE Wide sine_of(Wide cosine) { return root(at_least(1 - cosine * cosine, square(LEAST_SINE))); }

/* As a sine, 90 degrees gives exactly zero. */
static inline double cosine_of(double degrees) { return sin((90 - degrees) * PI / 180); }

/* What a voltage adds to the cosines at rest. The limit is on that of the line which it drives. */
static inline double saturated_gain(double gain, double limit, double lowest, double highest) {
    return gain > 0 && limit >= lowest    ? lesser(gain, limit - lowest)
           : gain < 0 && limit <= highest ? greater(gain, limit - highest)
                                          : gain;
}

/* The shearing still lacks a factor, for the profile's stiffness. */
void lpi_find_wedges(double cosine, const double viscosity[FLUIDS], Wedge wedges[FLUIDS]);
void lpi_tabulate_wedges(Wedges *wedges, const Fluids *fluids);
