/* A thin coating: a film of capacitance C between the electrode and the fluid. Each face has a
 * patch under the drop and one under the ambient, side by side. A patch joins the electrode, at Ve,
 * to the cell's centre, at Vc, through the film and half a cell of its fluid, and holds a free
 * charge s:
 *
 *     s = C (Vw - Ve) + 2 eps (Vw - Vc),    ds/dt = 2 sigma (Vc - Vw)
 *
 * The fluid that stores more energy w on the wall is drawn over it:
 *
 *     cos(theta) = cos(theta_Y) + (w_drop - w_ambient) / gamma
 *
 * A conducting drop has Vw = Vc, and this is Lippmann's C V^2 / (2 gamma). */
#include "electric/electric.h"

typedef struct CoatedFace {
    int side, index; /* in Walls */
    Index cell;
    double capacitance, metric;
} CoatedFace;

/* Steps through the faces of every coated side that has a potential. Start from index -1. */
static bool next_coated_face(const lp_simulation *sim, CoatedFace *face) {
    const int *first = sim->walls.first_face;
    for (face->index++; face->side < SIDES; face->index = first[++face->side]) {
        double capacitance = coating_capacitance(&sim->definition, face->side);
        if (face->index == first[face->side + 1] || capacitance == 0 ||
            !sim->electric->terminals[face->side].connected)
            continue;
        face->cell = side_cell(&sim->grid, face->side, face->index - first[face->side]);
        face->capacitance = capacitance * sim->units.length / sim->units.permittivity;
        face->metric = face_metric(&sim->grid, face->cell, face->side);
        return true;
    }
    return false;
}

static double half_cell(const Mixing *law, int fluid) {
    return 2 * (fluid == DROP ? in_drop(law) : in_ambient(law));
}

static double coupling(const lp_simulation *sim, int fluid, double implicit_step) {
    return half_cell(&sim->permittivity, fluid) +
           half_cell(&sim->conductivity, fluid) * implicit_step;
}

/* A patch that shrinks hands its charge back to the fluid, so none is left behind a contact line.
 */
void lpi_wet_coatings(const lp_simulation *sim, const Charges *from, Charges *to, double memory) {
    for (CoatedFace face = {.index = -1}; next_coated_face(sim, &face);) {
        double wet = hermite(clipped(sim->midstep_phase[face.cell], ELECTRIC_CLIP));
        for (int fluid = 0; fluid < FLUIDS; fluid++) {
            Patch old = from->patches[face.index][fluid];
            double area = fluid == DROP ? wet : 1 - wet;
            double charge = old.charge + memory * old.conducted;
            double kept = old.area > 0 ? charge * lesser(area / old.area, 1) : 0;
            to->charge[face.cell] +=
                (charge - kept) * face.metric / sim->cell_metric[column_of(&sim->grid, face.cell)];
            to->patches[face.index][fluid] = (Patch){area, kept, memory * old.conducted};
        }
    }
}

void lpi_couple_coatings(const lp_simulation *sim, const Charges *to, double implicit_step) {
    const Multigrid *solver = &sim->electric->solver;
    for (CoatedFace face = {.index = -1}; next_coated_face(sim, &face);) {
        for (int fluid = 0; fluid < FLUIDS; fluid++) {
            const Patch *patch = &to->patches[face.index][fluid];
            double g = coupling(sim, fluid, implicit_step), film = patch->area * face.capacitance;
            double weight = face.metric * g / (face.capacitance + g);
            solver->levels[0].anchor[face.cell] += weight * film;
            solver->source[face.cell] += weight * (film * to->applied[face.index] + patch->charge);
        }
    }
}

double lpi_charge_coatings(const lp_simulation *sim, Charges *to, double implicit_step) {
    double taken = 0;
    to->film_energy = 0;
    for (CoatedFace face = {.index = -1}; next_coated_face(sim, &face);) {
        double centre = to->potential[face.cell], across = centre - to->applied[face.index];
        double energy[FLUIDS], mean_fall = 0;
        for (int fluid = 0; fluid < FLUIDS; fluid++) {
            Patch *patch = &to->patches[face.index][fluid];
            double density = patch->area > 0 ? patch->charge / patch->area : 0;
            double fall = (face.capacitance * across - density) / /* Vc - Vw */
                          (face.capacitance + coupling(sim, fluid, implicit_step));
            double displacement = half_cell(&sim->permittivity, fluid) * fall;
            double gain = patch->area * half_cell(&sim->conductivity, fluid) * implicit_step * fall;
            patch->charge += gain;
            patch->conducted += gain;
            taken += face.metric * gain;
            gain_from_face(sim, to, face.cell, face.metric * gain,
                           face.metric * patch->area * displacement);
            energy[fluid] = 0.5 * (face.capacitance * square(across - fall) + displacement * fall);
            to->film_energy += face.metric * patch->area * energy[fluid];
            mean_fall += patch->area * fall;
        }
        to->potential[face.cell + outward_step(&sim->grid, face.side)] = centre - 2 * mean_fall;
        if (has_drop(sim))
            to->wetting_gain[face.index] =
                (energy[DROP] - energy[AMBIENT]) / sim->interface.tension;
    }
    return taken;
}
