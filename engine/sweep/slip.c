/* Moves the slip links of slip.h. Like any link, each takes the speed at which the populations that
 * bounce off it balance its forces: here those along it, and the wall's friction. */
#include "sweep/slip.h"
#include "sweep/free_energy.h"
#include "sweep/sweep.h"

/* In cells. Less than this changes no speed by more than a few thousandths. */
#define NEGLIGIBLE_SLIP 1e-3

/* The wall's force on a link, over its speed along the wall; infinite where it cannot slip.
 *
 * A contact line needs more slip than the grid would otherwise resolve, and contact_line.c makes up
 * for that. On the profile, the phase's slope times W / 4 is phi (1 - phi). The extra slip is whole
 * until that falls to 0.005, five cells from the line, and then ends. */
static double wall_friction(const lp_simulation *sim, const SlipLink *link) {
    double least = INFINITY, most = -INFINITY;
    for (const SlipCell *at = link->cells; at < link->cells + AROUND; at++) {
        least = at->in_fluid ? lesser(least, sim->midstep_phase[at->cell]) : least;
        most = at->in_fluid ? greater(most, sim->midstep_phase[at->cell]) : most;
    }
    double nearness = clamp(0.25 * sim->interface.width * (most - least) / 0.005 - 0.1, 0, 1);
    double slip = link->slip_length + greater(0, LINE_SLIP - link->slip_length) * nearness;
    return slip < NEGLIGIBLE_SLIP
               ? INFINITY
               : mix(&sim->viscosity, 0.5 * (least + most)) * link->length / slip;
}

static double slip_speed(const SlipLink *link, const CollidedRows *rows, double friction) {
    double push = friction * link->wall_speed, resistance = friction;
    double density[AROUND], momentum[AROUND][2], stress[AROUND];
    for (int k = 0; k < AROUND; k++) {
        const SlipCell *at = &link->cells[k];
        int i = column_around(link->column, k), upper = k < LOWER_RIGHT;
        double *const *m = rows->moments[upper];
        double rho = density[k] = rows->links[upper]->density[ROW_MARGIN + i];
        const double u[2] = {m[VELOCITY_X][i], m[VELOCITY_Y][i]};
        double txx = m[NORMAL_MOMENT][i] - 0.5 * (u[0] * u[0] - u[1] * u[1]),
               txy = m[SHEAR_MOMENT][i] - u[0] * u[1];
        push += rho * (at->velocity[0] * u[0] + at->velocity[1] * u[1] -
                       3 * (at->normal_moment * txx + at->shear_moment * txy));
        resistance += rho * at->inertia;
        momentum[k][0] = rho * u[0];
        momentum[k][1] = rho * u[1];
        stress[k] = 1.5 * rho * txx;
    }
    /* The fall in pressure across a face, with the forces, is what else moves its open link. */
    for (int k = 0; k < AROUND; k++) {
        int next = (k + 1) % AROUND, axis = k % 2, sense = sense_of_face(k);
        double speed =
            rows->links[k != LOWER_RIGHT]
                ->speed[axis ? NORTH : EAST][ROW_MARGIN + link->column - (k == LOWER_LEFT)];
        double by_flow = momentum[k][axis] + momentum[next][axis];
        double by_stress = (axis ? -1 : 1) * (stress[k] - stress[next]);
        push +=
            link->flux[k] * (sense * ((density[k] + density[next]) * speed - by_flow) - by_stress);
    }
    return push / resistance;
}

void lpi_find_slip_speeds(const lp_simulation *sim, int j, const CollidedRows *rows) {
    const Outline *outline = &sim->outline;
    for (int k = outline->first_slip_link[j]; k < outline->first_slip_link[j + 1]; k++) {
        SlipLink *link = &outline->slip_links[k];
        double friction = wall_friction(sim, link);
        link->speed = isinf(friction) ? link->wall_speed : slip_speed(link, rows, friction);
    }
}

static double carried_excess(const lp_simulation *sim, Index cell) {
    double phase = sim->midstep_phase[cell];
    if (is_in(&sim->empty, phase))
        return 0;
    return (is_pure(sim, phase) ? phase : carried_phase_at(sim, cell)) - sim->light_phase;
}

static void apply_link(const lp_simulation *sim, const SlipLink *link) {
    const Grid *grid = &sim->grid;
    double carried[AROUND], volume[AROUND], phase[AROUND];
    for (int k = 0; k < AROUND; k++)
        carried[k] = link->cells[k].in_fluid ? carried_excess(sim, link->cells[k].cell) : 0;
    for (int k = 0; k < AROUND; k++) {
        volume[k] = link->flux[k] * link->speed *
                    metric(grid, k % 2 ? column_around(link->column, k) + 0.5 : link->column);
        phase[k] = volume[k] * 0.5 * (carried[k] + carried[(k + 1) % AROUND]);
    }
    for (int k = 0; k < AROUND; k++) {
        const SlipCell *at = &link->cells[k];
        if (!at->in_fluid)
            continue;
        Index c = at->cell;
        int before = (k + AROUND - 1) % AROUND;
        const double *old = sim->midstep_phase + c;
        double per_volume = 1 / sim->cell_metric[column_around(link->column, k)];
        double gained = (phase[before] - phase[k]) * per_volume;
        sim->pressure[c] +=
            mix(&sim->density, old[0]) / 3 * (volume[before] - volume[k]) * per_volume;
        sim->normal_moment[c] += at->normal_moment * link->speed;
        sim->shear_moment[c] += at->shear_moment * link->speed;
        sim->phase[c] += gained;
        for (int axis = 0; axis < 2; axis++) {
            Index next = step_along(grid, axis);
            sim->velocity[axis][c] += at->velocity[axis] * link->speed;
            gained -= 0.25 * at->velocity[axis] * link->speed * (old[next] - old[-next]);
        }
        if (carried[k] != 0)
            sim->next_midstep_phase[c] += gained;
    }
}

void lpi_apply_slip(const lp_simulation *sim) {
    const Outline *outline = &sim->outline;
    for (int k = 0; k < slip_link_count(sim); k++)
        if (outline->slip_links[k].speed != 0)
            apply_link(sim, &outline->slip_links[k]);
}

double lpi_slip_dissipation(const lp_simulation *sim) {
    const Outline *outline = &sim->outline;
    double sum = 0;
    for (int k = 0; k < slip_link_count(sim); k++) {
        const SlipLink *link = &outline->slip_links[k];
        double friction = wall_friction(sim, link);
        if (!isinf(friction))
            sum += metric(&sim->grid, link->column) * friction *
                   square(link->speed - link->wall_speed);
    }
    return sum;
}
