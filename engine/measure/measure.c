/* The numbers that describe the drop and the whole system, in SI. */
#include "fluids/free_energy.h"
#include "measure/contour.h"
#include "measure/dissipation.h"

/* The wall's share is gamma cos(theta_Y) times the area that the ambient covers and the drop does
 * not. */
static double wall_energy(const lp_simulation *sim) {
    double sum = 0;
    FOR_SURFACES (wall, &sim->geometry) {
        for (int k = 0; wall->law.type == LP_WALL && k < wall->count; k++) {
            const Face *face = &sim->geometry.faces[wall->first_face + k];
            double in_front = sim->flow.phase[face->source[0]];
            double jump = lpi_phase_behind(&sim->wetting, wall->first_face + k) - in_front;
            double wet = hermite(clamp(in_front + 0.5 * jump, 0, 1));
            double young =
                cos(sim->wetting.laws[wall - sim->geometry.surfaces].angle.values[k] * PI / 180);
            sum += lpi_face_area(&sim->geometry, wall->first_face + k) *
                   (0.25 * sim->fluids.interface.energy_factor * sim->fluids.interface.kappa *
                        jump * jump -
                    sim->fluids.interface.tension * young * wet);
        }
    }
    return sum;
}

/* The square of the phase's difference across a face, unless that is a solid's. */
static double squared_step(const lp_simulation *sim, Index cell, Index next) {
    return is_solid(&sim->geometry, next) ? 0
                                          : square(sim->flow.phase[cell] - sim->flow.phase[next]);
}

static void measure_totals(lp_simulation *sim, const FieldState *charges, lp_measurements *m) {
    const Grid *grid = &sim->grid;
    const Interface *interface = &sim->fluids.interface;
    const double *phi = sim->flow.phase;
    double phase = 0, charge = 0, kinetic = 0, stored = wall_energy(sim);
    for (int j = 0; j < grid->n[1]; j++) {
        Index start = cell_at(grid, 0, j), below = cell_at(grid, 0, image_of(grid, 1, j - 1));
        double row_phase = 0, row_charge = 0;
        for (int i = 0; i < grid->n[0]; i++) {
            Index c = start + i;
            double volume = sim->grid.cell_metric[i];
            row_phase += volume * phi[c];
            row_charge += charges ? volume * charges->charge[c] : 0;
            /* Diffusion gives the charge an energy of its own, alpha q^2 / (2 sigma). */
            if (charges && sim->fluids.charge_diffusivity > 0 &&
                mix(&sim->fluids.conductivity, phi[c]) > 0)
                stored += 0.5 * volume * sim->fluids.charge_diffusivity *
                          square(charges->charge[c]) / mix(&sim->fluids.conductivity, phi[c]);
            kinetic += 0.5 * volume * mix(&sim->fluids.density, phi[c]) *
                       (square(sim->flow.velocity[0][c]) + square(sim->flow.velocity[1][c]));
            if (fabs(phi[c] * (1 - phi[c])) < 1e-6)
                continue;
            double gradient =
                metric(grid, i) * squared_step(sim, c, start + image_of(grid, 0, i - 1)) +
                volume * squared_step(sim, c, below + i);
            stored += interface->energy_factor * interface->kappa *
                      (volume * double_well(interface, clamp(phi[c], -0.2, 1.2)) + 0.5 * gradient);
        }
        phase += row_phase;
        charge += row_charge;
    }
    /* The lattice's unit of charge is its unit of energy, per volt. */
    double energy = sim->units.pressure * unit_volume(&sim->grid);
    m->phase_total = phase * unit_volume(&sim->grid);
    m->charge_total = charge * energy;
    m->kinetic_energy = kinetic * energy;
    m->electric_energy = charges ? lpi_electric_energy(sim->electric, charges) * energy : 0;
    m->dissipation = lpi_dissipation(sim, charges) * energy / sim->units.time;
    m->free_energy = stored * energy + m->kinetic_energy + m->electric_energy;
}

lp_status lp_measure(lp_simulation *sim, lp_measurements *measurements, lp_error *error) {
    const FieldState *charges;
    TRY(lpi_present_field(sim, &charges, error));
    *measurements =
        (lp_measurements){.max_speed = lpi_max_speed(&sim->flow, NULL) * sim->units.speed};
    measure_totals(sim, charges, measurements);
    return lpi_measure_all_drops(sim, measurements, error);
}
