/* At a distance x from a contact line of speed U, a sharp interface gives the wall the stress
 *
 *     U / (x / drag + slip length / eta)
 *
 * on either side. Far from the line that is the wedge flow of Huh and Scriven (1971), and at the
 * line it is Navier's condition. Its integral over the slippery patch is the friction that the grid
 * lacks:
 *
 *     the sum over both fluids of  drag ln(1 + eta patch / (drag slip length)).
 *
 * For a short slip length this is Cox's law (1986), as Legendre and Maglio (2015) use it. The grid
 * also has a friction of its own, which is taken off. The flow shears the interface's profile, and
 * restoring that makes heat. It grows with gamma W / (eta D), where D is the profile's diffusivity.
 *
 * The constants were fitted to steady trains of slugs, against the sharp interface of
 * tools/source/references/meniscus.py. The slit's half-width was 32 cells, with angles from 25 to
 * 155 degrees, viscosity ratios from 0.003 to 1, slip lengths up to 2.5 cells and widths from 2.5
 * to 5 cells. */
#include "wetting/wedge.h"

/* In Stokes flow, each side of a wedge of angle a has the stress (own u + other v) eta / x, if it
 * moves away from the corner at u and the other side does so at v. The interface takes the speed at
 * which its two stresses balance. */
void lpi_find_wedges(double cosine, const double viscosity[FLUIDS], Wedge wedges[FLUIDS]) {
    double sine = sine_of(cosine), theta = cosine > 0 ? asin(sine) : PI - asin(sine);
    const double angle[FLUIDS] = {PI - theta, theta};
    double own[FLUIDS], other[FLUIDS];
    for (int k = 0; k < FLUIDS; k++) {
        double a = angle[k], s = sin(a), c = cos(a), scale = 2 * viscosity[k] / (a * a - s * s);
        own[k] = scale * (a - s * c);
        other[k] = scale * (s - a * c);
    }
    for (int k = 0; k < FLUIDS; k++)
        wedges[k] = (Wedge){own[k] + other[k] * (other[!k] - other[k]) / (own[k] + own[!k]),
                            SHEARING * viscosity[k] * square(angle[k])};
}

/* Beyond the angles that the grid can hold, the friction stays that of the last. */
void lpi_tabulate_wedges(Wedges *wedges, const Fluids *fluids) {
    const Interface *interface = &fluids->interface;
    const double viscosity[FLUIDS] = {in_ambient(&fluids->viscosity), in_drop(&fluids->viscosity)};
    double step = 2 * LARGEST_COSINE / WEDGE_INTERVALS, width = interface->width;
    double diffusivity =
        interface->sharpening + interface->mobility * interface->kappa * square(4 / width);
    double stiffness =
        interface->tension * width / ((viscosity[AMBIENT] + viscosity[DROP]) * diffusivity);
    wedges->fluids = fluids;
    for (int k = 0; k < WEDGE_INTERVALS; k++) {
        double cosine = (k + 0.5) * step - LARGEST_COSINE, sine = sine_of(cosine);
        Wedge *of = wedges->at[k].of;
        lpi_find_wedges(cosine, viscosity, of);
        for (int fluid = 0; fluid < FLUIDS; fluid++)
            of[fluid].shearing *= log1p(stiffness);
        wedges->at[k].depth = width * (PATCH_DEPTH + 0.25 * log(sine));
        wedges->at[k + 1].cox = wedges->at[k].cox + step / (of[AMBIENT].drag + of[DROP].drag);
    }
}
