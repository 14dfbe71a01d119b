/* The numbers that describe the drop and the whole system, in SI. */
#include "fluids/free_energy.h"
#include "measure/contour.h"
#include "measure/dissipation.h"

/* The wall's share is gamma cos(theta_Y) times the area that the ambient covers and the drop does
 * not. */
static double wall_energy(const lp_simulation *sim) {
    Sum sum = {0};
    FOR_SURFACES (wall, &sim->geometry) {
        FOR_FACES_IN_USE (k, wall) {
            const Face *face = &sim->geometry.faces[wall->first_face + k];
            double in_front = sim->flow.phase[face->source[0]];
            if (in_front == 0 || wall->law.type != LP_WALL)
                continue;
            double jump = lpi_phase_behind(&sim->wetting, wall->first_face + k) - in_front;
            double wet = hermite(clamp(in_front + 0.5 * jump, 0, 1));
            double young =
                cos(sim->wetting.laws[wall - sim->geometry.surfaces].angle.values[k] * PI / 180);
            add_to(&sum,
                   lpi_face_area(&sim->geometry, wall->first_face + k) *
                       (0.25 * sim->fluids.interface.energy_factor * sim->fluids.interface.kappa *
                            relative_tension(&sim->flow, face->source[0]) * jump * jump -
                        sim->fluids.interface.tension * sim->young_factor * young * wet));
        }
    }
    return total_of(&sim->grid, &sum);
}

/* The square of the phase's difference across a face, unless that is a solid's. */
static double squared_step(const lp_simulation *sim, Index cell, Index next) {
    return is_solid(&sim->geometry, next) ? 0
                                          : square(sim->flow.phase[cell] - sim->flow.phase[next]);
}

static double interface_energy(const lp_simulation *sim, Index c, const int at[3]) {
    const Grid *grid = &sim->grid;
    const Interface *interface = &sim->fluids.interface;

    double phi = sim->flow.phase[c], volume = grid->cell_metric[at[0]];
    if (fabs(phi * (1 - phi)) < TRACE_PHASE)
        return 0;
    double gradient = 0;
    FOR_AXES (axis, grid)
        gradient += metric(grid, at[0] + 0.5 * axis) *
                    squared_step(sim, c, neighbour_at(grid, c, at, 2 * axis));
    return interface->energy_factor * interface->kappa * relative_tension(&sim->flow, c) *
           (volume * double_well(interface, clamp(phi, -0.2, 1.2)) + 0.5 * gradient);
}

/* Diffusion gives the charge an energy of its own, alpha q^2 / (2 sigma). */
static double charge_energy(const Fluids *fluids, double phase, double charge) {
    double sigma = mix(&fluids->conductivity, phase);
    return sigma > 0 ? 0.5 * fluids->charge_diffusivity * square(charge) / sigma : 0;
}

static void measure_totals(lp_simulation *sim, const Solution *charges, lp_measurements *m) {
    const OuterFlow outer = lpi_measure_outer_flow(sim->levels);
    const Grid *grid = &sim->grid;
    const double *phi = sim->flow.phase;
    double phase = lpi_total(grid, phi) + sim->left_phase,
           charge = charges ? lpi_total(grid, charges->charge) + sim->left_charge : 0;
    if (charges && sim->electric->ion_charge)
        charge += lpi_total(grid, sim->electric->ion_charge);
    double kinetic = outer.kinetic_energy, stored = wall_energy(sim);
    SUM_CELLS(kinetic, grid,
              0.5 * grid->cell_metric[at[0]] * mix(&sim->fluids.density, phi[c]) *
                  squared_speed(&sim->flow, c));
    SUM_CELLS(stored, grid, interface_energy(sim, c, at));
    if (charges && sim->fluids.charge_diffusivity > 0)
        SUM_CELLS(stored, grid,
                  grid->cell_metric[at[0]] *
                      charge_energy(&sim->fluids, phi[c], charges->charge[c]));
    /* The lattice's unit of charge is its unit of energy, per volt. */
    double energy = sim->units.pressure * unit_volume(&sim->grid);
    m->max_speed = greater(lpi_max_speed(&sim->flow, NULL), outer.fastest) * sim->units.speed;
    m->phase_total = phase * unit_volume(&sim->grid);
    m->charge_total = charge * energy;
    m->kinetic_energy = kinetic * energy;
    m->electric_energy = charges ? lpi_electric_energy(sim->electric, charges) * energy : 0;
    m->dissipation = lpi_dissipation(sim, charges) * energy / sim->units.time;
    if (sim->gap) {
        const Gap *gap = sim->gap;
        stored -= gap->rest_pull * phase;
        m->dissipation += lpi_gap_dissipation(gap) * energy / sim->units.time;
        FOR_ITEMS (pad, gap->pads, gap->pad_count)
            m->electric_energy += 0.5 * creal(pad->charge * conj(pad->potential));
        FOR_ITEMS (drop, gap->drops + 1, gap->drop_count) {
            m->electric_energy += 0.5 * drop->charge * creal(drop->potential);
            m->charge_total += drop->charge;
        }
    }
    m->free_energy = stored * energy + m->kinetic_energy + m->electric_energy;
}

lp_status lp_measure(lp_simulation *sim, lp_measurements *measurements, lp_error *error) {
    const Solution *charges;
    TRY(lpi_present_field(sim, &charges, error));
    *measurements = (lp_measurements){0};
    lpi_need_flow(&sim->flow);
    lpi_need_halo(&sim->grid, sim->flow.phase, 2);
    measure_totals(sim, charges, measurements);
    lpi_measure_inflow(sim, charges, measurements);
    return lpi_measure_all_drops(sim, measurements, error);
}
