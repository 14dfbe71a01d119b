/* Moves the links of openings.h. */
#include "fluids/free_energy.h"
#include "fused/sweep.h"

/* A pressure that varies along its side is evaluated this often, and whenever a probe has moved. */
enum { REFRESH_STEPS = 32 };
/* In cells: the length of the tube behind a port with a pressure. Below one, the rate would ring.
 */
#define TUBE_LENGTH 2.0

static lp_status read_value(Signal *value, long long step, double time, lp_error *error) {
    double change = 1;
    if (!value->source.uniform && step % REFRESH_STEPS != 0)
        TRY(lpi_probe_signal(value, step, time, value->values, &change, error));
    return change > 0 ? lpi_evaluate_signal(value, time, error) : LP_OK;
}

/* Neither fluid can be compressed, so without a vent the flow rates must cancel. */
static lp_status check_balance(const Openings *openings, int number, double time, lp_error *error) {
    const Geometry *geometry = openings->geometry;
    const Opening *opening = &geometry->openings[number];
    double net = 0, own = openings->states[number].value.values[0];
    if (own == 0 || lpi_is_vented(geometry, opening->region))
        return LP_OK;
    for (int k = 0; k < geometry->opening_count; k++)
        net += geometry->openings[k].region == opening->region ? openings->states[k].value.values[0]
                                                               : 0;
    if (fabs(net) <= 1e-6 * greater(fabs(own), fabs(opening->given.swing)))
        return LP_OK;
    return lpi_fail(error, LP_INVALID, opening->key,
                    "has a flow with nowhere to go: at t = %g the flow rates into its fluid add up "
                    "to %g. Make a side "
                    "open, give a port a pressure, or make the rates cancel.",
                    time, net);
}

/* From a cell to the ghost behind the donor, which has the donor's chemical potential. */
static double force_on_link(const Openings *openings, Index cell, int face, const int c[2]) {
    const Flow *flow = openings->flow;
    const Fluids *fluids = flow->fluids;
    const double *phi = flow->midstep_phase;
    Index donor = openings->geometry->faces[face].source[0],
          ghost = openings->geometry->faces[face].ghost;
    double force = 0,
           mu = 0.5 * (acting_potential_at(flow, cell) + acting_potential_at(flow, donor));
    for (int axis = 0; axis < 2; axis++)
        force += 0.5 * c[axis] *
                 (body_force(flow, cell, axis, mix(&fluids->density, phi[cell])) +
                  body_force(flow, donor, axis, mix(&fluids->density, phi[donor])));
    return mu == 0 ? force
                   : force + mu * phase_difference(&fluids->interface, carried_phase_at(flow, cell),
                                                   carried_phase_at(flow, donor) + phi[ghost] -
                                                       phi[donor]);
}

/* Where the other fluid crosses an open side, it must keep its Laplace and hydrostatic pressure, or
 * it would be squirted out. So the pressure there gets an excess q that balances the forces f along
 * the side. It minimises
 *
 *     sum of (q[k] - q[k - 1] - f[k])^2 + w[k] q[k]^2,
 *
 * where w is large in the side's own fluid, and next to nothing in the other. This is new here. */
static void continue_pressure(const Openings *openings, int side, int own_fluid) {
    const Geometry *geometry = openings->geometry;
    const Flow *flow = openings->flow;
    int first = side_face(geometry, side, 0), count = geometry->surfaces[side].count,
        along = 1 - normal_axis(side);
    const int outwards[2] = {along ? outward_sign(side) : 0, along ? 0 : outward_sign(side)};
    double *q = openings->excess + first, *pivot = openings->pivot + first;
    /* Thomas's algorithm. What eliminating the faces behind adds to each one's equation: */
    double stiffness = 0, load = 0,
           across = force_on_link(openings, geometry->faces[first].source[0], first, outwards);
    for (int k = 0; k < count; k++) {
        Index cell = geometry->faces[first + k].source[0], next = cell + flow->grid->stride[along];
        bool joined = k + 1 < count && !is_solid(geometry, cell) && !is_solid(geometry, next);
        double next_across =
            k + 1 < count ? force_on_link(openings, next, first + k + 1, outwards) : 0;
        double f =
            joined ? lpi_link_force(flow, along, cell, next) + 0.5 * (next_across - across) : 0;
        stiffness +=
            1e-9 +
            10 * clamp(1 - share_of(!own_fluid, flow->midstep_phase[cell]) / BAND_EDGE, 0, 1);
        pivot[k] = joined / (stiffness + joined);
        q[k] = (load - f) / (stiffness + joined);
        stiffness *= pivot[k];
        load = joined ? f + q[k] : 0;
        across = next_across;
    }
    for (int k = count - 2; k >= 0; k--)
        q[k] += pivot[k] * q[k + 1];
}

static void find_phases(const Openings *openings, OpenLink *link) {
    const Fluids *fluids = openings->flow->fluids;
    const Opening *opening = opening_of(openings, link);
    const double *phi = openings->flow->midstep_phase;
    double there = opening->is_port
                       ? phi[link->cell]
                       : 0.5 * (phi[link->cell] + phi[openings->geometry->faces[link->face].ghost]);
    double fed = opening->given.feed != LP_USUAL_FEED ? opening->given.feed == LP_FEED_DROP
                 : is_pure(fluids, there)             ? there > 0.5
                                                      : clamp(there, 0, 1);
    link->phase[0] = fluids->has_drop ? fed - fluids->light_phase : 0;
    link->phase[1] = is_in(&fluids->empty, there) ? 0 : there - fluids->light_phase;
}

double lpi_pressure_on_link(const Openings *openings, const OpenLink *link) {
    const double *p = openings->flow->pressure;
    Index inner =
        link->cell - outward_step(openings->flow->grid, opening_of(openings, link)->given.side);
    return p[link->cell] +
           (is_solid(openings->geometry, inner) ? 0 : 0.5 * (p[link->cell] - p[inner]));
}

/* One pressure over a whole port would stir a contact line on its rim, where the true pressure
 * steps. So only a mean is held, which the middle dominates. */
static double rate_under_pressure(const Openings *openings, int number) {
    double rate = 0, shortfall = 0, weights = 0, inertia = 0;
    FOR_OPEN_LINKS (link, openings) {
        if (link->opening != number)
            continue;
        double weight = link->weight * square(link->share);
        rate += link->weight * link->speed;
        shortfall += weight * (link->pressure - lpi_pressure_on_link(openings, link));
        weights += weight;
        inertia += weight *
                   mix(&openings->flow->fluids->density, openings->flow->midstep_phase[link->cell]);
    }
    return rate + shortfall / (weights * inertia * TUBE_LENGTH);
}

static void drive_port(const Openings *openings, int number) {
    double rate = openings->geometry->openings[number].given.has_pressure
                      ? rate_under_pressure(openings, number)
                      : openings->states[number].value.values[0] * openings->units->time /
                            unit_volume(openings->flow->grid);
    FOR_OPEN_LINKS (link, openings)
        link->push = link->opening == number ? -link->share * rate : link->push;
}

lp_status lpi_drive_openings(Openings *openings, double time, lp_error *error) {
    const Geometry *geometry = openings->geometry;
    const Units *units = openings->units;
    for (int k = 0; k < geometry->opening_count; k++)
        TRY(read_value(&openings->states[k].value, openings->flow->steps, time, error));
    for (int k = 0; k < geometry->opening_count; k++) {
        TRY(check_balance(openings, k, time, error));
        if (!geometry->openings[k].is_port && openings->flow->fluids->has_drop)
            continue_pressure(openings, geometry->openings[k].given.side,
                              openings->states[k].own_fluid);
    }
    FOR_OPEN_LINKS (link, openings) {
        const lp_port *given = &opening_of(openings, link)->given;
        double value = openings->states[link->opening]
                           .value.values[link->face - side_face(geometry, given->side, 0)];
        find_phases(openings, link);
        link->pressure = (value - openings->datum) / units->pressure + openings->excess[link->face];
        if (!opening_of(openings, link)->is_port)
            link->push =
                force_on_link(openings, link->cell, link->face, lattice_step[link->direction]) -
                2 * link->pressure;
    }
    for (int k = 0; k < geometry->opening_count; k++)
        if (geometry->openings[k].is_port)
            drive_port(openings, k);
    return LP_OK;
}

double lpi_open_link_speed(const Openings *openings, const OpenLink *link,
                           const CollidedRows *rows) {
    const lp_port *given = &opening_of(openings, link)->given;
    const int *c = lattice_step[link->direction];
    if (opening_of(openings, link)->is_port)
        return link->push;
    double push = link->push, inertia = 0, advection = 0;
    for (int end = 0; end < 2; end++) {
        int i = link->place[end][0], upper = link->place[end][1], sign = end ? -1 : 1;
        double *const *m = rows->moments[upper], rho = rows->links[upper]->density[ROW_MARGIN + i];
        double ux = m[VELOCITY_X][i], uy = m[VELOCITY_Y][i], along = c[0] * ux + c[1] * uy;
        if (link->slip >= 0)
            return link->wall_speed +
                   link->slip * (outward_sign(given->side) * (normal_axis(given->side) ? uy : ux) -
                                 link->wall_speed);
        double stress =
            (c[0] * c[0] - c[1] * c[1]) * (m[NORMAL_MOMENT][i] - 0.5 * (ux * ux - uy * uy)) +
            2 * c[0] * c[1] * (m[SHEAR_MOMENT][i] - ux * uy);
        push += m[PRESSURE][i] + rho * (along + sign * 1.5 * stress);
        inertia += rho;
        advection += sign * 0.25 * (3 * along * along - ux * ux - uy * uy);
    }
    return push / inertia + advection;
}

void lpi_tally_openings(Openings *openings) {
    FOR_OPEN_LINKS (link, openings) {
        OpeningState *state = &openings->states[link->opening];
        double volume = link->weight * link->speed;
        state->volume += volume;
        state->phase += volume * link->carried;
        link->gas += volume * (1 - fabs(link->carried));
    }
}
