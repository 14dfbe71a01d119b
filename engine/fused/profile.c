/* The constants of the interface's discrete profile; see free_energy.h. */
#include "fluids/free_energy.h"
#include "fused/sweep.h"

/* kappa / gamma, from the pressure jump that the sweep's own force makes across a gently curved
 * profile. The continuum's 3 W / 2 would leave the tension some percent short. */
static void calibrate_tension(Interface *interface) {
    double force = 0, energy = 0, step = 0.125, width = interface->width;
    for (int n = -(int)(8 * width / step); n < 8 * width / step; n++) {
        double phi[5], carried[3];
        for (int k = 0; k < 5; k++)
            phi[k] = 0.5 + 0.5 * tanh(2 * (n * step + k - 2) / width);
        for (int k = 0; k < 3; k++)
            carried[k] = carried_phase(interface, phi[k + 1], phi[k] - 2 * phi[k + 1] + phi[k + 2]);
        force += step * 0.25 * (phi[3] - phi[1]) *
                 (phase_difference(interface, carried[0], carried[1]) +
                  phase_difference(interface, carried[1], carried[2]));
        energy += step * (double_well(interface, phi[2]) + 0.5 * square(phi[3] - phi[2]));
    }
    interface->kappa_per_tension = 1 / force;
    interface->energy_factor = force / energy;
}

void lpi_shape_discrete_interface(Interface *interface, double sharpening) {
    double width = interface->width;
    interface->well = interface->tanh_step2 = square(tanh(2 / width));
    interface->sixth_order = square(4 / width) / 30;
    interface->per_squared_slope = 1 / (2 * cosh(4 / width) - 2);
    interface->sharpening = sharpening;
    calibrate_tension(interface);
}
