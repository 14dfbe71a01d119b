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

static double half_cell(const Mixing *law, int fluid) {
    return 2 * (fluid == DROP ? in_drop(law) : in_ambient(law));
}

static double coupling(const lp_simulation *sim, int fluid, double implicit_step) {
    return half_cell(&sim->permittivity, fluid) +
           half_cell(&sim->conductivity, fluid) * implicit_step;
}

/* A patch that shrinks hands its charge back to the fluid, so none is left behind a contact line.
 */
void lpi_wet_coatings(const lp_simulation *sim, Charges *to) {
    for (int k = 0; k < sim->electric->film_count; k++) {
        const Film *film = &sim->electric->films[k];
        Index cell = film->at.cell;
        /* The phase at the wall, as far as the cell itself holds that fluid. */
        double phase = sim->midstep_phase[cell],
               behind = sim->midstep_phase[cell + outward_step(&sim->grid, film->at.side)];
        double wet = hermite(clipped(
            phase > ELECTRIC_CLIP && phase < 1 - ELECTRIC_CLIP ? 0.5 * (phase + behind) : phase,
            ELECTRIC_CLIP));
        for (int fluid = 0; fluid < FLUIDS; fluid++) {
            Patch *patch = &to->films[k].patches[fluid];
            double area = fluid == DROP ? wet : 1 - wet;
            double kept = patch->area > 0 ? patch->charge * lesser(area / patch->area, 1) : 0;
            to->charge[cell] +=
                (patch->charge - kept) * film->area / sim->cell_metric[column_of(&sim->grid, cell)];
            *patch = (Patch){area, kept, patch->conducted};
        }
    }
}

void lpi_couple_coatings(const lp_simulation *sim, const Charges *to, double implicit_step) {
    const Multigrid *solver = &sim->electric->solver;
    for (int k = 0; k < sim->electric->film_count; k++) {
        const Film *film = &sim->electric->films[k];
        double capacitance = capacitance_of(sim, film);
        for (int fluid = 0; fluid < FLUIDS; fluid++) {
            const Patch *patch = &to->films[k].patches[fluid];
            double g = coupling(sim, fluid, implicit_step), covered = patch->area * capacitance;
            double weight = film->area * g / (capacitance + g);
            solver->levels[0].anchor[film->at.cell] += weight * covered;
            solver->source[film->at.cell] +=
                weight * (covered * to->applied[film->at.point] + patch->charge);
        }
    }
}

double lpi_charge_coatings(const lp_simulation *sim, Charges *to, double implicit_step) {
    double taken = 0;
    for (int k = 0; k < sim->electric->film_count; k++) {
        const Film *film = &sim->electric->films[k];
        FilmState *state = &to->films[k];
        double capacitance = capacitance_of(sim, film);
        double across = to->potential[film->at.cell] - to->applied[film->at.point];
        for (int fluid = 0; fluid < FLUIDS; fluid++) {
            Patch *patch = &state->patches[fluid];
            double density = patch->area > 0 ? patch->charge / patch->area : 0;
            double fall = (capacitance * across - density) / /* Vc - Vw */
                          (capacitance + coupling(sim, fluid, implicit_step));
            double displacement = half_cell(&sim->permittivity, fluid) * fall;
            double gain = patch->area * half_cell(&sim->conductivity, fluid) * implicit_step * fall;
            patch->charge += gain;
            patch->conducted += gain;
            taken += film->area * gain;
            gain_from_face(sim, to, film->at.cell, film->area * gain,
                           film->area * patch->area * displacement);
            state->voltage[fluid] = fall - across;
            state->energy[fluid] =
                0.5 * (capacitance * square(across - fall) + displacement * fall);
        }
    }
    return taken;
}

/* Ve - Vw, over the whole face. */
static double mean_voltage(const FilmState *state) {
    return state->patches[DROP].area * state->voltage[DROP] +
           state->patches[AMBIENT].area * state->voltage[AMBIENT];
}

void lpi_extend_through_coatings(const lp_simulation *sim, Charges *to) {
    for (int k = 0; k < sim->electric->film_count; k++) {
        const Contact *at = &sim->electric->films[k].at;
        double surface = to->applied[at->point] - mean_voltage(&to->films[k]);
        to->potential[at->cell + outward_step(&sim->grid, at->side)] =
            2 * surface - to->potential[at->cell];
    }
}

void lpi_load_terminals(const lp_simulation *sim, Charges *to) {
    const Electric *electric = sim->electric;
    for (int k = 0; k < electric->terminal_count; k++)
        to->loads[k] = (Load){0};
    for (const Contact *at = electric->contacts; at < electric->contacts + electric->contact_count;
         at++) {
        double fall = to->applied[at->point] - to->potential[at->cell];
        to->loads[at->terminal].charge += across_contact(sim, at, &sim->permittivity) * fall;
        to->loads[at->terminal].conduction += across_contact(sim, at, &sim->conductivity) * fall;
    }
    for (int k = 0; k < electric->film_count; k++) {
        const Film *film = &electric->films[k];
        to->loads[film->at.terminal].charge +=
            film->area * capacitance_of(sim, film) * mean_voltage(&to->films[k]);
    }
}

double lpi_heat_in_coatings(const lp_simulation *sim, const Charges *part) {
    double sum = 0;
    for (int k = 0; k < sim->electric->film_count; k++) {
        const Film *film = &sim->electric->films[k];
        const FilmState *state = &part->films[k];
        double across = part->potential[film->at.cell] - part->applied[film->at.point];
        for (int fluid = 0; fluid < FLUIDS; fluid++)
            sum += film->area * state->patches[fluid].area * half_cell(&sim->conductivity, fluid) *
                   square(across + state->voltage[fluid]);
    }
    return sum;
}
