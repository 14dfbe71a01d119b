/* Moves the links of openings.h. */
#include "fluids/free_energy.h"
#include "fused/sweep.h"

/* One that varies along its side is evaluated now and then, and whenever a probe has moved. */
static lp_status read_value(Signal *value, long long step, double time, lp_error *error) {
    double change = value->source.uniform || step % LAW_STEPS == 0;
    if (change == 0 && value->source.function)
        TRY(lpi_agree_on_probes(value->points->grid,
                                lpi_probe_signal(value, step, time, value->values, &change, error),
                                &change, error));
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
    Index inner = link->cell - outward_step(openings->flow->grid, opening_of(openings, link)->side);
    return p[link->cell] +
           (is_solid(openings->geometry, inner) ? 0 : 0.5 * (p[link->cell] - p[inner]));
}

static double plate_drag_on(const Flow *flow, const OpenLink *link) {
    const int *c = link_step[link->direction];
    return plate_drag_at(flow->fluids, flow->midstep_phase[link->cell]) *
           (c[0] * flow->velocity[0][link->cell] + c[1] * flow->velocity[1][link->cell]);
}

lp_status lpi_drive_openings(Openings *openings, double time, lp_error *error) {
    const Geometry *geometry = openings->geometry;
    const Units *units = openings->units;
    lpi_need_flow(openings->flow);
    for (int k = 0; k < geometry->opening_count; k++)
        TRY(read_value(&openings->states[k].value, openings->flow->steps, time, error));
    for (int k = 0; k < geometry->opening_count; k++) {
        TRY(check_balance(openings, k, time, error));
        if (openings->states[k].beyond)
            lpi_continue_pressure(openings, k);
    }
    FOR_OPEN_LINKS (link, openings) {
        int side = opening_of(openings, link)->side;
        const OpeningState *state = &openings->states[link->opening];
        find_phases(openings, link);
        link->pressure = (given_on_link(openings, link) - openings->datum) / units->pressure;
        double added = state->beyond ? lpi_side_pressure_at(state->beyond, geometry->grid, side,
                                                            geometry->faces[link->face].source[0])
                                     : 0;
        link->pressure += added;
        link->barrier =
            opening_of(openings, link)->given.feed == LP_USUAL_FEED ? 0 : greater(added, 0);
        if (!opening_of(openings, link)->is_port)
            link->push =
                lpi_force_to_ghost(openings, link->cell, link->face, link_step[link->direction]) -
                plate_drag_on(openings->flow, link) - 2 * link->pressure;
    }
    for (int k = 0; k < geometry->opening_count; k++)
        if (geometry->openings[k].is_port)
            lpi_drive_port(openings, k);
    return LP_OK;
}

double lpi_open_link_speed(const Openings *openings, const OpenLink *link,
                           const Collided *collided) {
    const int *c = link_step[link->direction], side = opening_of(openings, link)->side;
    if (opening_of(openings, link)->is_port)
        return link->push;
    int dimensions = collided->grid->dimensions;
    double push = link->push, inertia = 0, advection = 0;
    for (int sign = 1; sign >= -1; sign -= 2) {
        Index cell = sign > 0 ? link->cell : link->donor;
        const CollidedCell end =
            dimensions > 2 ? collided_cell(collided, cell, 3) : collided_cell(collided, cell, 2);
        if (link->slip >= 0)
            return link->wall_speed +
                   link->slip * (outward_sign(side) * end.u[normal_axis(side)] - link->wall_speed);
        double along = along_link(3, end.u, c);
        push += end.pressure + end.density * (along + sign * 1.5 * stress_along(3, end.stress, c));
        inertia += end.density;
        advection += sign * 0.25 * (3 * along * along - dot3(end.u, end.u));
    }
    /* Only what would overcome a drop's Laplace pressure enters beneath it. */
    double speed = push / inertia + advection;
    return speed < 0 ? lesser(0, speed + 2 * link->barrier / inertia) : speed;
}

/* The links that cross a side spoil the fluxes along it, which the cells' velocities give instead.
 */
static void note_flow_along(const Flow *flow, Index cell, int side) {
    FOR_AXES (axis, flow->grid) {
        Index behind = neighbour_of(flow->grid, cell, 2 * axis);
        double speed = 0.5 * (flow->velocity[axis][behind] + flow->velocity[axis][cell]),
               phase = 0.5 * (flow->phase[behind] + flow->phase[cell]);
        for (int fluid = 0; fluid < FLUIDS && axis != normal_axis(side); fluid++)
            if (flow->fluxes->through[fluid][0])
                flow->fluxes->through[fluid][axis][cell] = speed * share_of(fluid, phase);
    }
}

void lpi_note_open_fluxes(const Openings *openings) {
    const Geometry *geometry = openings->geometry;
    const Flow *flow = openings->flow;
    lpi_need_flow(flow);
    lpi_need_halo(flow->grid, flow->phase, 1);
    FOR_OPENINGS (opening, geometry) {
        FOR_OWN (k, geometry->surfaces[opening->side].list) {
            flow->fluxes->mouths[side_face(geometry, opening->side, k)] = (Mouth){0};
            if (opening->beyond_rim[k] < 2)
                note_flow_along(flow, side_cell(flow->grid, opening->side, k), opening->side);
        }
    }
    FOR_OPEN_LINKS (link, openings) {
        int at[3], side = opening_of(openings, link)->side;
        locate(flow->grid, link->cell, at);
        Mouth *mouth =
            &flow->fluxes->mouths[side_face(geometry, side, number_on_side(flow->grid, side, at))];
        mouth->opening = link->opening;
        for (int fluid = 0; fluid < FLUIDS; fluid++)
            mouth->volume[fluid] += link->weight * link->speed / metric_of(flow->grid, link->cell) *
                                    share_of(fluid, link->carried + flow->fluids->light_phase);
    }
}

void lpi_tally_openings(Openings *openings, double steps) {
    for (int k = 0; k < openings->geometry->opening_count; k++) {
        Sum sums[2] = {0};
        FOR_OPEN_LINKS (link, openings) {
            if (link->opening != k)
                continue;
            double volume = steps * link->weight * link->speed;
            add_to(&sums[0], volume);
            add_to(&sums[1], volume * link->carried);
            link->gas += volume * (1 - fabs(link->carried));
        }
        double passed[2];
        lpi_take_totals(openings->flow->grid, sums, 2, passed);
        OpeningState *state = &openings->states[k];
        state->volume += passed[0] + steps * state->outer_rate;
        state->phase += passed[1] - steps * state->outer_rate * openings->flow->fluids->light_phase;
    }
}
