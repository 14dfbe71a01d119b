/* Moves the slip links of slip.h. Like any link, each takes the speed at which the populations that
 * bounce off it balance its forces: here those along it, and the wall's friction. */
#include "fused/slip.h"
#include "fluids/free_energy.h"
#include "fused/sweep.h"

/* In cells. Less than this changes no speed by more than a few thousandths. */
#define NEGLIGIBLE_SLIP 1e-3

/* The wall's force on a link, over its speed along the wall; infinite where it cannot slip.
 *
 * A contact line needs more slip than the grid would otherwise resolve, and contact_line.c makes up
 * for that. On the profile, the phase's slope times W / 4 is phi (1 - phi). The extra slip is whole
 * until that falls to BAND_EDGE, five cells from the line, and then ends. */
static double wall_friction(const Slip *slip, const SlipLink *link) {
    double least = INFINITY, most = -INFINITY;
    for (const SlipCell *at = link->cells; at < link->cells + AROUND; at++) {
        least = at->in_fluid ? lesser(least, slip->flow->midstep_phase[at->cell]) : least;
        most = at->in_fluid ? greater(most, slip->flow->midstep_phase[at->cell]) : most;
    }
    double nearness =
        clamp(0.25 * slip->fluids->interface.width * (most - least) / BAND_EDGE - 0.1, 0, 1);
    double length = link->slip_length + greater(0, LINE_SLIP - link->slip_length) * nearness;
    return length < NEGLIGIBLE_SLIP
               ? INFINITY
               : mix(&slip->fluids->viscosity, 0.5 * (least + most)) * link->length / length;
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

void lpi_find_slip_speeds(const Slip *slip, int j, const CollidedRows *rows) {
    for (int k = slip->first_link[j]; k < slip->first_link[j + 1]; k++) {
        SlipLink *link = &slip->links[k];
        double friction = wall_friction(slip, link);
        link->speed = isinf(friction) ? link->wall_speed : slip_speed(link, rows, friction);
    }
}

static double carried_excess(const Slip *slip, Index cell) {
    double phase = slip->flow->midstep_phase[cell];
    if (is_in(&slip->fluids->empty, phase))
        return 0;
    return (is_pure(slip->fluids, phase) ? phase : carried_phase_at(slip->flow, cell)) -
           slip->fluids->light_phase;
}

static void apply_link(const Slip *slip, const SlipLink *link) {
    const Grid *grid = slip->grid;
    double carried[AROUND], volume[AROUND], phase[AROUND];
    for (int k = 0; k < AROUND; k++)
        carried[k] = link->cells[k].in_fluid ? carried_excess(slip, link->cells[k].cell) : 0;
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
        const double *old = slip->flow->midstep_phase + c;
        double per_volume = 1 / slip->grid->cell_metric[column_around(link->column, k)];
        double gained = (phase[before] - phase[k]) * per_volume;
        slip->flow->pressure[c] +=
            mix(&slip->fluids->density, old[0]) / 3 * (volume[before] - volume[k]) * per_volume;
        slip->flow->normal_moment[c] += at->normal_moment * link->speed;
        slip->flow->shear_moment[c] += at->shear_moment * link->speed;
        slip->flow->phase[c] += gained;
        for (int axis = 0; axis < 2; axis++) {
            Index next = grid->stride[axis];
            slip->flow->velocity[axis][c] += at->velocity[axis] * link->speed;
            gained -= 0.25 * at->velocity[axis] * link->speed * (old[next] - old[-next]);
        }
        if (carried[k] != 0)
            slip->flow->next_midstep_phase[c] += gained;
    }
}

void lpi_apply_slip(const Slip *slip) {
    for (int k = 0; k < slip->count; k++)
        if (slip->links[k].speed != 0)
            apply_link(slip, &slip->links[k]);
}

double lpi_slip_dissipation(const Slip *slip) {
    double sum = 0;
    for (int k = 0; k < slip->count; k++) {
        const SlipLink *link = &slip->links[k];
        double friction = wall_friction(slip, link);
        if (!isinf(friction))
            sum += metric(slip->grid, link->column) * friction *
                   square(link->speed - link->wall_speed);
    }
    return sum;
}
