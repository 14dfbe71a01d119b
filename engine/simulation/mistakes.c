/* Warns of cases that run well enough, but are unlikely to be what was meant. */
#include "simulation/advice.h"

/* Beyond these, in SI, lies no common liquid, drop or insulator. */
#define LEAST_VISCOSITY 5e-5
#define LEAST_LIQUID_DENSITY 100
#define LARGEST_TENSION 3
#define LARGEST_RADIUS 0.05
#define LARGEST_FIELD 2e9
/* An electrowetting number below this changes the angle by a few degrees at most. */
#define NOTICEABLE_WETTING 0.05

bool lpi_suspect_unit(lp_simulation *sim) {
    const lp_definition *d = &sim->definition;
    bool drop_is_denser = d->drop.density >= d->ambient.density;
    const lp_fluid *liquid = drop_is_denser ? &d->drop : &d->ambient;
    if (!is_in_si(&sim->definition))
        return false;
    if (liquid->density > LEAST_LIQUID_DENSITY && liquid->viscosity < LEAST_VISCOSITY)
        lpi_warn(
            sim, WRONG_UNIT,
            "%s.viscosity is %g, far below any common liquid's. Is it a kinematic one? Give the "
            "dynamic viscosity, in Pa s; water's is 1e-3.",
            drop_is_denser ? "drop" : "ambient", liquid->viscosity);
    else if (d->surface_tension > LARGEST_TENSION)
        lpi_warn(sim, WRONG_UNIT,
                 "surface_tension is %g, far above any liquid's. Is it in mN/m? Give it in N/m; "
                 "water's is 0.072.",
                 d->surface_tension);
    else if (sim->scales.radius > LARGEST_RADIUS)
        lpi_warn(sim, WRONG_UNIT,
                 "the drop's radius is about %.2g m. Are the lengths in mm? Give them in metres.",
                 sim->scales.radius);
    return was_raised(sim, WRONG_UNIT);
}

static void review_relative(lp_simulation *sim, const char *key, const char *part, double value) {
    if (is_in_si(&sim->definition) && value > 0 && value < 1)
        lpi_warn(sim, LOW_PERMITTIVITY,
                 "%s%s.relative_permittivity is %g, but none is below 1. If that is in F/m, divide "
                 "it by 8.854e-12.",
                 key, part, value);
}

void lpi_review_permittivity(lp_simulation *sim) {
    review_relative(sim, "ambient", "", sim->definition.ambient.relative_permittivity);
    review_relative(sim, "drop", "", sim->definition.drop.relative_permittivity);
    FOR_SURFACES (wall, &sim->geometry) {
        review_relative(sim, wall->key, "", wall->relative_permittivity);
        if (wall->law.coating.thickness > 0)
            review_relative(sim, wall->key, ".coating", wall->law.coating.relative_permittivity);
    }
}

void lpi_review_breakdown(lp_simulation *sim) {
    double field = sim->scales.field;
    for (int k = 0; k < sim->geometry.surface_count; k++)
        if (sim->geometry.surfaces[k].law.coating.thickness > 0)
            field = greater(field,
                            sim->scales.voltage / sim->geometry.surfaces[k].law.coating.thickness);
    if (is_in_si(&sim->definition) && field > LARGEST_FIELD)
        lpi_warn(sim, BREAKDOWN,
                 "%g V makes a field of %.2g V/m, which no insulator withstands. Check that "
                 "potentials are in volts, and thicknesses in metres.",
                 sim->scales.voltage, field);
}

/* Whether the drop and the solids fill the section that lies k along an axis. */
static bool is_plugged(const lp_simulation *sim, int axis, int k, bool *open) {
    int64_t cells[FLUIDS] = {0};
    FOR_CELLS_IN (c, &sim->grid, section_of(whole_box(&sim->grid, 0, 0), axis, k), 0)
        cells[sim->flow.phase[c] > 0.5 ? DROP : AMBIENT] += !is_solid(&sim->geometry, c);
    lpi_add_counts(&sim->grid, cells, FLUIDS);
    *open = cells[AMBIENT] > 0;
    return cells[DROP] > 0 && !*open;
}

void lpi_review_sealing(lp_simulation *sim) {
    const Grid *grid = &sim->grid;
    if (sim->geometry.opening_count > 0)
        return;
    for (int axis = grid->axisymmetric;
         axis < grid->dimensions && !grid->periodic[0] && !grid->periodic[1] && !grid->periodic[2];
         axis++) {
        bool open, ambient_behind = false, plugged = false;
        for (int k = 0; k < grid->n[axis]; k++) {
            plugged |= is_plugged(sim, axis, k, &open) && ambient_behind;
            ambient_behind |= open;
            if (plugged && open)
                lpi_warn(
                    sim, SEALED_AMBIENT,
                    "the drop fills the channel, and seals in the ambient on both sides, so it "
                    "cannot move along %c. To let it, make the %s and %s sides open or periodic.",
                    'x' + host_axis(grid, axis), sim->geometry.surfaces[2 * axis].name,
                    sim->geometry.surfaces[2 * axis + 1].name);
        }
    }
}

void lpi_review_net_charge(lp_simulation *sim) {
    const Electric *electric = sim->electric;
    double sizes = 0;
    if (!has_given_charge(electric) || electric->solves > 1)
        return;
    SUM_CELLS(sizes, &sim->grid, sim->grid.cell_metric[at[0]] * fabs(given_charge(electric, c)));
    double net =
        lpi_background_charge(electric, electric->solved->charge) * lpi_total(&sim->grid, NULL);
    if (fabs(net) > 1e-3 * sizes &&
        fabs(net) > 1e-12 * lpi_total(&sim->grid, NULL) * in_ambient(&sim->fluids.permittivity))
        lpi_warn(
            sim, NET_CHARGE,
            "the walls and the ions have a net charge of %.3g, and no potential is given on which "
            "its field could end, so it is cancelled by a uniform charge. Add counter-ions, or "
            "give a side a potential.",
            net * sim->units.pressure * unit_volume(&sim->grid));
}

/* The drop's circuit, in lattice units. */
typedef struct DropCircuit {
    double wetted, capacitance, voltage; /* of the coatings beneath it; their largest potential */
    double touched;                      /* the area of bare electrodes in it */
    bool patterned;                      /* the coatings' potentials differ */
} DropCircuit;

static DropCircuit find_circuit(const lp_simulation *sim) {
    const Electric *electric = sim->electric;
    const double *applied = electric->solved->applied;
    Sum wetted = {0}, capacitance = {0}, touched = {0};
    /* The largest voltage; and of the terminals and their potentials, the greatest and minus the
     * least. */
    double most[5] = {0, -INFINITY, -INFINITY, -INFINITY, -INFINITY};
    FOR_OWN_FILMS (k, &sim->circuit) {
        const Film *film = &sim->circuit.films[k];
        double area = sim->flow.phase[film->at.cell] > 0.5 ? film->area : 0,
               potential = applied[film->at.point];
        const double own[5] = {area > 0 ? fabs(potential_under(film, applied)) : 0,
                               film->at.terminal, -film->at.terminal, potential, -potential};
        add_to(&wetted, area);
        add_to(&capacitance, area * capacitance_of(sim->electric, film));
        for (int n = 0; n < COUNT(most); n++)
            most[n] = greater(most[n], own[n]);
    }
    FOR_OWN_CONTACTS (at, &sim->circuit)
        add_to(&touched,
               sim->flow.phase[at->cell] > 0.5 ? face_metric(&sim->grid, at->cell, at->side) : 0);
    lpi_take_greatest(&sim->grid, most, COUNT(most));
    DropCircuit circuit = {.voltage = most[0],
                           .patterned = most[1] > -most[2] || most[3] > -most[4]};
    circuit.wetted = total_of(&sim->grid, &wetted);
    circuit.capacitance = total_of(&sim->grid, &capacitance);
    circuit.touched = total_of(&sim->grid, &touched);
    return circuit;
}

/* Judged once, when a conducting drop first lies on a coating under a voltage. */
void lpi_review_charging(lp_simulation *sim) {
    double sigma = in_drop(&sim->fluids.conductivity);
    if (was_raised(sim, CHARGING) || sim->electric->ion_charge ||
        sigma <= in_ambient(&sim->fluids.conductivity) ||
        !lpi_any(&sim->grid, sim->circuit.film_count > 0))
        return;
    DropCircuit circuit = find_circuit(sim);
    double voltage = greater(circuit.voltage, sim->scales.voltage);
    if (0.5 * circuit.capacitance * square(voltage) <=
        NOTICEABLE_WETTING * sim->fluids.interface.tension * circuit.wetted)
        return;
    if (circuit.touched == 0 && !circuit.patterned) {
        lpi_warn(
            sim, CHARGING,
            "at t = %g the drop touches no bare electrode, so it floats to the potential beneath "
            "the coating and will not electrowet. Put an electrode's shape inside the drop.",
            time_of(sim));
        return;
    }
    /* The current spreads from the contact as from a sphere of its area, and then crosses the drop.
     */
    double spreading = sim->grid.axisymmetric     ? sqrt(2 * circuit.touched)
                       : sim->grid.dimensions > 2 ? sqrt(4 * PI * circuit.touched)
                                                  : lesser(circuit.touched, 2);
    double resistance = (circuit.touched > 0 ? 1 / spreading : 0) +
                        0.5 * sim->scales.radius / sim->units.length / circuit.wetted;
    double time = circuit.capacitance * resistance / sigma * sim->units.time;
    if (time > sim->scales.time)
        lpi_warn(
            sim, CHARGING,
            "the drop takes about %.1g s to charge the coating, but moves in %.1g s, so it will "
            "electrowet late and slowly. Raise drop.conductivity, as salt does, if that is not "
            "meant.",
            time, sim->scales.time);
    sim->warned |= 1U << CHARGING;
}
