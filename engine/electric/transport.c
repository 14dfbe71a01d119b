/* Moves the free charge with the fluid, between two solves of the field:
 *
 *     dq/dt + div(q u) = div(alpha grad q)
 *
 * It takes the steps of transport.h, with no carrier of its own. The field is solved when that is
 * due, and not at a step that the sweep knows beforehand, so the cells' velocities give the fluxes.
 */
#include "electric/electric.h"

/* The limiter adds no new extremes up to 1/2. */
#define COURANT_LIMIT 0.4

/* Charge leaves by an opening with the fluid, and what enters has none. Returns how much. */
static double pass_opening(const Electric *electric, const Opening *opening, double time,
                           const double *before, double *charge) {
    const Grid *grid = electric->grid;
    int side = opening->side;
    Sum left = {0};
    FOR_OWN (k, electric->geometry->surfaces[side].list) {
        const Face *face = &electric->geometry->faces[side_face(electric->geometry, side, k)];
        Index cell = face->source[0];
        if (face->opening != opening || is_solid(electric->geometry, cell) ||
            !is_in_use(grid, cell))
            continue;
        double speed = outward_sign(side) * electric->flow->velocity[normal_axis(side)][cell],
               leaving = time * greater(speed, 0) * before[cell] * face_metric(grid, cell, side);
        charge[cell] -= leaving / metric_of(grid, cell);
        add_to(&left, leaving);
    }
    return total_of(grid, &left);
}

static void find_flux(const Electric *electric, int axis, double time, double *flux) {
    const Grid *grid = electric->grid;
    const double *u = electric->flow->velocity[axis];
    Index next = grid->stride[axis];
    lpi_need_ghosts(grid, u, depth_along(grid, axis));
    FOR_ALL_CELLS (c, grid)
        flux[c] = 0.5 * time * (u[c - next] + u[c]);
    lpi_close_faces(grid, flux, axis, depth_along(grid, axis));
}

/* Along y; or along x and z at once, so that neither comes first. */
static void move_along(const Electric *electric, const Carrier *fluid, Solution *to, int first_axis,
                       double time) {
    double *before = take_scratch(electric->scratch, __func__),
           *flux = take_scratch(electric->scratch, __func__);
    lpi_find_concentration(fluid, to->charge, before);
    for (int axis = first_axis; axis < electric->grid->dimensions; axis += 2) {
        find_flux(electric, axis, time, flux);
        lpi_advect(fluid, axis, flux, before, to->charge);
        FOR_OPENINGS (opening, electric->geometry)
            if (normal_axis(opening->side) == axis)
                to->carried_in[opening - electric->geometry->openings] -=
                    pass_opening(electric, opening, time, before, to->charge);
    }
    return_scratch(electric->scratch, __func__);
}

void lpi_transport_charge(Electric *electric, Solution *to, int steps) {
    bool conducts = conductivity_of(electric, DROP) + conductivity_of(electric, AMBIENT) > 0;
    if (steps == 0 || !(conducts || electric->scales->initial_charge > 0))
        return;
    const Carrier fluid = {electric->grid, .box = whole_box(electric->grid, 0, 0),
                           .solid = electric->geometry->solid};
    double diffusivity = electric->fluids->charge_diffusivity;
    double rate = greater(lpi_max_speed(electric->flow, NULL) / COURANT_LIMIT,
                          diffusivity / LARGEST_DIFFUSIVITY);
    int parts = (int)ceil(steps * rate);
    for (int part = 0; part < parts; part++) {
        for (int k = 0; k < 2; k++)
            move_along(electric, &fluid, to, (part + k) % 2, (double)steps / parts);
        if (diffusivity > 0)
            lpi_diffuse(&fluid, to->charge, diffusivity * steps / parts, NULL,
                        take_scratch(electric->scratch, __func__));
        return_scratch(electric->scratch, __func__);
    }
}

/* Charge does not move quite as the interface does. What fell behind would stay in an insulator for
 * good, so it climbs back: to where the front holds it, or to where a mixing law conducts. */
void lpi_confine_charge(const Electric *electric, double *charge) {
    int conductor =
        conductivity_of(electric, DROP) > conductivity_of(electric, AMBIENT) ? DROP : AMBIENT;
    double share = screening_contrast(electric);
    double level = electric->sharp ? 10 * BAND_EDGE : CORE_EDGE;
    if (electric->has_front && share > 0)
        lpi_draw_into_fluid(&electric->front, charge, share, conductor, level);
}
