/* What holds a contact line back. While it advances at the speed U, its angle on the grid is
 *
 *     cos(theta_m) = cos(theta at rest) - friction U / gamma,
 *     g(theta)     = g(theta_m) + (eta_drop U / gamma) ln(the grid's slip length / the real one).
 *
 * The second line is Cox's law (1986) for the viscous flow at the scales that the grid leaves out,
 * as Legendre and Maglio (2015) use it. Here it is solved implicitly, as one more friction, and so
 * cannot oscillate. */
#include "core/simulation.h"

/* Cox's law is for steady flow. An alternating voltage, faster than this part of the flow's time
 * scale, meets the friction of its mean; otherwise it would shift the mean angle. */
#define LAG 0.1

/* dg / d(theta), for the ratio of the ambient's viscosity to the drop's. */
static double cox_slope(double theta, double ratio) {
    double s = sin(theta), c = cos(theta), rest = PI - theta;
    double inner = theta * theta - s * s, outer = rest * rest - s * s;
    return (ratio * inner * (rest + s * c) + outer * (theta - s * c)) /
           (2 * s * (ratio * ratio * inner + 2 * ratio * (theta * rest + s * s) + outer));
}

/* By the cosine, which may pass 1 and -1. Beyond the angles that the grid can hold, the friction
 * stays that of the last. */
void lpi_tabulate_cox(lp_simulation *sim) {
    double ratio = in_ambient(&sim->viscosity) / in_drop(&sim->viscosity), *g = sim->walls.cox;
    double step = 2 * LARGEST_COSINE / COX_INTERVALS;
    for (int k = 0; k < COX_INTERVALS; k++) {
        double cosine = (k + 0.5) * step - LARGEST_COSINE, sine = sine_of(cosine);
        double theta = cosine > 0 ? asin(sine) : PI - asin(sine);
        g[k + 1] = g[k] + step * cox_slope(theta, ratio) / sine;
    }
}

static double cox_integral(const lp_simulation *sim, double cosine) {
    double position = (0.5 + 0.5 * cosine / LARGEST_COSINE) * COX_INTERVALS;
    int k = (int)clamp(position, 0, COX_INTERVALS - 1);
    return sim->walls.cox[k] + (position - k) * (sim->walls.cox[k + 1] - sim->walls.cox[k]);
}

/* The force per length over the speed. The viscous part spans the angles from the grid's to
 * theta_m, which with a friction of the line's own takes a few rounds to find. */
static double line_friction(const lp_simulation *sim, const Surface *surface, double cosine,
                            double at_rest) {
    double own = surface->law.friction / (sim->units.pressure * sim->units.time), viscous = 0;
    for (int round = 0; round < (own > 0 ? 3 : 1) && surface->unresolved_scales > 0; round++) {
        double inner = at_rest + (round > 0 ? own / (own + viscous) * (cosine - at_rest) : 0);
        double span = copysign(greater(fabs(inner - cosine), 1e-6), inner - cosine);
        viscous = surface->unresolved_scales * span /
                  (cox_integral(sim, cosine + span) - cox_integral(sim, cosine)) *
                  in_drop(&sim->viscosity);
    }
    return own + viscous;
}

/* A line that sticks keeps its ghost's phase, and its angle is whatever that implies. Only an angle
 * outside the range of rest moves the ghost: at once, or against friction. */
static void drag_line(const lp_simulation *sim, const Surface *surface, Face *face) {
    double cosine = 0.5 * (face->lowest + face->highest);
    double level = lpi_level_in_front(face, sim->midstep_phase);
    double swing = isnan(face->held) ? 0 : cosine - face->lagging;
    face->lagging = cosine - swing * greater(0, 1 - sim->units.time / (LAG * sim->scales.time));
    double slope = isnan(level) ? NAN : lpi_rise_to_ghost(sim, face, level);
    if (!isnan(level) && !isnan(face->held)) {
        cosine = (face->held - level) / slope;
        double at_rest = clamp(cosine, face->lowest, face->highest);
        double rate = sim->interface.tension * sine_of(cosine);
        cosine += (at_rest - cosine) * rate /
                  (rate + line_friction(sim, surface, cosine, at_rest - swing) * face->reach);
    }
    lpi_set_cosine(sim, face, cosine);
    double before = face->held;
    face->held = level + slope * face->cosine;
    face->advance = isnan(face->held - before) ? 0 : face->held - before;
}

/* Moves a level by `speed` faces along a wall, upwind. NaN marks the ends of its range. */
static double advected_level(double before, double own, double after, double speed) {
    double behind = isnan(before) ? after - own : own - before;
    return own - speed * (speed > 0 || isnan(after) ? behind : after - own);
}

/* A sliding wall takes along what it remembers, so that a line's speed counts from the wall's. */
static void slide_wall(const lp_simulation *sim, int side) {
    const Grid *grid = &sim->grid;
    int axis = 1 - normal_axis(side), count = cells_along(grid, axis);
    double speed = sim->definition.boundaries[side].velocity[axis] / sim->units.speed;
    if (speed == 0)
        return;
    Face *faces = sim->walls.faces + side_face(sim, side, 0);
    Face last = faces[image_of(grid, axis, count)], before = faces[image_of(grid, axis, -1)];
    for (int k = 0; k < count; k++) {
        Face own = faces[k];
        const Face *after = k + 1 < count ? &faces[k + 1] : &last;
        faces[k].held = advected_level(before.held, own.held, after->held, speed);
        faces[k].noted = advected_level(before.noted, own.noted, after->noted, speed);
        before = own;
    }
}

void lpi_drag_contact_lines(lp_simulation *sim) {
    for (int k = 0; k < sim->walls.surface_count && has_drop(sim); k++) {
        const Surface *surface = &sim->walls.surfaces[k];
        if (k < SIDES)
            slide_wall(sim, k);
        for (int n = 0; n < surface->count && resists_motion(surface); n++)
            drag_line(sim, surface, &sim->walls.faces[surface->first_face + n]);
    }
}

/* The force that holds a line back, times its speed. That is spread over the faces as the wall's
 * energy is, by the slope of the wetted share 3 phi^2 - 2 phi^3. */
double lpi_line_dissipation(const lp_simulation *sim) {
    double sum = 0;
    for (int k = 0; k < sim->walls.face_count; k++) {
        const Face *face = &sim->walls.faces[k];
        if (face->advance == 0)
            continue;
        double in_front = lpi_level_in_front(face, sim->midstep_phase);
        double phase = 1 / (1 + exp(-0.5 * (face->held + in_front)));
        double at_rest = face->advance > 0 ? face->lowest : face->highest;
        sum += lpi_face_area(sim, k) * 6 * square(phase * (1 - phase)) *
               greater(0, face->advance * (at_rest - face->cosine));
    }
    return sim->interface.tension * sum;
}

void lpi_find_contact_lines(lp_simulation *sim, Surface *surface, int steps) {
    surface->near_line.count = 0;
    for (int k = 0; k < surface->count; k++) {
        Face *face = &sim->walls.faces[surface->first_face + k];
        double level = lpi_level_in_front(face, sim->phase),
               *known = &sim->walls.speed[surface->first_face + k];
        double speed =
            (level - face->noted) * sim->interface.width / (4 * sine_of(face->cosine) * steps);
        face->noted = level;
        if (isnan(level)) {
            *known = 0;
            continue;
        }
        surface->near_line.points[surface->near_line.count++] = k;
        /* Smoothed, or a law that answers to the speed would chase its own effect. */
        *known += isnan(speed) ? 0 : 0.25 * (speed * sim->units.speed - *known);
    }
}
