/* The numbers that describe the drop and the whole system, in SI. */
#include "electric/electric.h"
#include "measure/contour.h"
#include "sweep/free_energy.h"

static bool is_mirror(const lp_simulation *sim, int side) {
    return sim->definition.boundaries[side].type == LP_SLIP;
}

/* The length from `low` to `high`, with the mirror image of a drop that a slip side cuts in two. */
static double whole_length(const lp_simulation *sim, int axis, double low, double high) {
    bool cut_low = low == 0 && is_mirror(sim, 2 * axis);
    bool cut_high = high == cells_along(&sim->grid, axis) && is_mirror(sim, 2 * axis + 1);
    if (axis == 0 && sim->grid.axisymmetric)
        return 2 * high * sim->units.length;
    return (cut_low != cut_high ? 2 : 1) * (high - low) * sim->units.length;
}

static void measure_shape(const lp_simulation *sim, const Contour *contour, lp_measurements *m) {
    const Grid *grid = &sim->grid;
    int base = sim->walls.base, up = normal_axis(base);
    double length[2];
    m->volume = contour->volume * unit_volume(sim);
    for (int axis = 0; axis < 2; axis++) {
        length[axis] = whole_length(sim, axis, contour->low[axis], contour->high[axis]);
        if (axis == 0 && grid->axisymmetric)
            continue;
        double centre = fmod(contour->moment[axis] / contour->volume, cells_along(grid, axis));
        m->centroid[axis] = coordinate(sim, axis, centre);
        m->velocity[axis] = contour->momentum[axis] / contour->volume * sim->units.speed;
    }
    m->deformation = (length[1] - length[0]) / (length[1] + length[0]);
    m->height = length[up];
    m->clearance = sim->units.length *
                   (base % 2 ? cells_along(grid, up) - contour->high[up] : contour->low[up]);
    m->attached = is_wall(sim, base) && contour->touches[base];
    if (m->attached)
        m->contact_radius =
            0.5 * whole_length(sim, 1 - up, contour->wetted_low, contour->wetted_high);
    /* That of the circular cap with this height and footprint. */
    m->apparent_angle = 2 * atan2(m->height, m->contact_radius) * 180 / PI;
}

/* The wall's share is gamma cos(theta_Y) times the area that the ambient covers and the drop does
 * not. */
static double wall_energy(const lp_simulation *sim) {
    double sum = 0;
    for (int side = 0; side < SIDES; side++) {
        for (int k = 0; is_wall(sim, side) && k < side_length(&sim->grid, side); k++) {
            Index cell = side_cell(&sim->grid, side, k);
            double behind = lpi_phase_behind(sim, side, k), jump = behind - sim->phase[cell];
            double wet = hermite(clamp(sim->phase[cell] + 0.5 * jump, 0, 1));
            double young = cos(sim->walls.contact_angle[side].values[k] * PI / 180);
            sum +=
                face_metric(&sim->grid, cell, side) *
                (0.25 * sim->interface.kappa * jump * jump - sim->interface.tension * young * wet);
        }
    }
    return sum;
}

static void measure_totals(const lp_simulation *sim, const Charges *charges, lp_measurements *m) {
    const Grid *grid = &sim->grid;
    const Interface *interface = &sim->interface;
    const double *phi = sim->phase;
    double phase = 0, charge = 0, kinetic = 0, stored = wall_energy(sim);
    for (int j = 0; j < grid->ny; j++) {
        Index start = cell_at(grid, 0, j), below = cell_at(grid, 0, image_of(grid, 1, j - 1));
        double row_phase = 0, row_charge = 0;
        for (int i = 0; i < grid->nx; i++) {
            Index c = start + i;
            double volume = sim->cell_metric[i];
            row_phase += volume * phi[c];
            row_charge += charges ? volume * charges->charge[c] : 0;
            /* Diffusion gives the charge an energy of its own, alpha q^2 / (2 sigma). */
            if (charges && sim->charge_diffusivity > 0 && mix(&sim->conductivity, phi[c]) > 0)
                stored += 0.5 * volume * sim->charge_diffusivity * square(charges->charge[c]) /
                          mix(&sim->conductivity, phi[c]);
            kinetic += 0.5 * volume * mix(&sim->density, phi[c]) *
                       (square(sim->velocity[0][c]) + square(sim->velocity[1][c]));
            if (fabs(phi[c] * (1 - phi[c])) < 1e-6)
                continue;
            double gradient =
                metric(grid, i) * square(phi[c] - phi[start + image_of(grid, 0, i - 1)]) +
                volume * square(phi[c] - phi[below + i]);
            stored += volume * double_well(interface, clamp(phi[c], -0.2, 1.2)) +
                      0.5 * interface->kappa * gradient;
        }
        phase += row_phase;
        charge += row_charge;
    }
    /* The lattice's unit of charge is its unit of energy, per volt. */
    double energy = sim->units.pressure * unit_volume(sim);
    m->phase_total = phase * unit_volume(sim);
    m->charge_total = charge * energy;
    m->kinetic_energy = kinetic * energy;
    m->electric_energy = charges ? lpi_electric_energy(sim, charges) * energy : 0;
    m->free_energy = stored * energy + m->kinetic_energy + m->electric_energy;
}

lp_status lp_measure(lp_simulation *sim, lp_measurements *measurements, lp_error *error) {
    const Charges *charges;
    TRY(lpi_present_charges(sim, &charges, error));
    *measurements = (lp_measurements){.max_speed = lpi_max_speed(sim, NULL) * sim->units.speed};
    measure_totals(sim, charges, measurements);
    if (!has_drop(sim))
        return LP_OK;
    Contour contour;
    lpi_trace_contour(sim, &contour);
    if (contour.volume > 0)
        measure_shape(sim, &contour, measurements);
    return lpi_count_drops(sim, &measurements->drop_count, error);
}
