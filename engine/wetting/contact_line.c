/* What holds a contact line back. While it advances at the speed U, its angle on the grid is
 *
 *     cos(theta_m) = cos(theta at rest) - friction U / gamma,
 *     cos(theta)   = cos(theta_m) - (the wedges' friction) U / gamma.
 *
 * The second line is the viscous flow at the scales that the grid leaves out; see wedge.c. Both are
 * solved implicitly, and so cannot oscillate. */
#include "wetting/wetting.h"

/* The force per length over the speed. The viscous part spans the angles from the grid's to
 * theta_m, which with a friction of the line's own takes a few rounds to find. */
static double line_friction(const Wetting *wetting, const WettingLaw *law, const WettedFace *face,
                            double cosine, double at_rest) {
    if (wetting->is_frictionless)
        return 0;
    double own = law->surface->law.friction / (wetting->units->pressure * wetting->units->time),
           viscous = 0;
    const double *normal = face->at->normal;
    double upright = greater(square(normal[0]), greater(square(normal[1]), square(normal[2])));
    const Footing footing = {law->slip_length, sqrt(greater(1 - upright, 0)), face->curvature};
    for (int round = 0; round < (own > 0 ? 3 : 1) && law->has_wedges; round++) {
        double inner = at_rest + (round > 0 ? own / (own + viscous) * (cosine - at_rest) : 0);
        viscous = lpi_wedge_friction(&wetting->wedges, footing, cosine, inner);
    }
    return own + viscous;
}

/* The sine of the angle, which turns the line's speed into a rise of the ghost's level. A face that
 * has fallen far behind its neighbours would take that for nearly zero, and never catch up. It
 * reads the slope along the wall instead, as it was a step ago. */
static double sine_at(const Wetting *wetting, const Face *face, double cosine, double at_rest) {
    const Grid *grid = wetting->flow->grid;
    const double *phi = wetting->flow->next_midstep_phase + face->source[0];
    double sine = sine_of(cosine), slope[3] = {0};
    if (cosine * (cosine - at_rest) < square(sine))
        return sine;
    FOR_AXES (axis, grid)
        slope[axis] = log_odds(phi[grid->stride[axis]]) - log_odds(phi[-grid->stride[axis]]);
    flatten3(slope, face->normal);
    return clamp(norm3(slope) * wetting->fluids->interface.width / 8, sine, 1);
}

/* A line that sticks keeps its ghost's phase, and its angle is whatever that implies. Only an angle
 * outside the range of rest moves the ghost: at once, or against friction. */
static void drag_line(const Wetting *wetting, const WettingLaw *law, WettedFace *face) {
    double lowest = face->lowest + face->fed - fabs(face->fed) * face->lowest,
           highest = face->highest + face->fed - fabs(face->fed) * face->highest;
    double cosine = 0.5 * (lowest + highest);
    double level = lpi_level_in_front(face, wetting->flow->midstep_phase);
    if (isnan(level) && isnan(face->ghost_level) && cosine == face->cosine &&
        cosine == face->lagging)
        return;
    /* Cox's law is for steady flow, and would shift the mean angle under a fast drive. */
    double swing = isnan(face->ghost_level) ? 0 : cosine - face->lagging;
    face->lagging =
        cosine - swing * greater(0, 1 - wetting->units->time / (ANGLE_LAG * wetting->scales->time));
    double slope = isnan(level) ? NAN : lpi_rise_to_ghost(wetting, face, level);
    if (!isnan(level) && !isnan(face->ghost_level)) {
        cosine = (face->ghost_level - level) / slope;
        double at_rest = clamp(cosine, lowest, highest);
        double rate = wetting->fluids->interface.tension *
                      relative_tension(wetting->flow, face->at->source[0]) *
                      sine_at(wetting, face->at, cosine, at_rest);
        if (at_rest != cosine)
            cosine += (at_rest - cosine) * rate /
                      (rate + line_friction(wetting, law, face, cosine, at_rest - swing) *
                                  face->at->reach);
    }
    lpi_set_cosine(wetting, face, cosine);
    double before = face->ghost_level;
    face->ghost_level = level + slope * face->cosine;
    face->advance =
        isnan(face->ghost_level - before) || face->fed != 0 ? 0 : face->ghost_level - before;
}

static void drag_lines(const void *context, Span items) {
    const WettedWall *wall = context;
    for (int n = items.first; n < items.end; n++)
        drag_line(wall->wetting, wall->law, &wall->law->faces[wall->law->surface->in_use[n]]);
}

/* Of the log-odds along a face's normal, from the cells of fluid alone. */
static double rise_off_wall(const Wetting *wetting, const Face *face) {
    const Grid *grid = wetting->flow->grid;
    const double *phi = wetting->flow->midstep_phase;
    double rise = 0;
    FOR_AXES (axis, grid) {
        Index next = neighbour_of(grid, face->source[0], 2 * axis + (face->normal[axis] > 0));
        if (!is_solid(wetting->geometry, next))
            rise +=
                fabs(face->normal[axis]) * (log_odds(phi[next]) - log_odds(phi[face->source[0]]));
    }
    return rise;
}

void lpi_start_contact_lines(const Wetting *wetting, const WettingLaw *law) {
    if (!resists_motion(law))
        return;
    FOR_OWN (k, law->surface->list) {
        WettedFace *face = &law->faces[k];
        double level = lpi_level_in_front(face, wetting->flow->midstep_phase);
        double gain = law->surface->law.electrowetting.function
                          ? law->imposed_gain.values[k] * wetting->young_factor
                          : 0;
        face->lagging = 0.5 * (face->lowest + face->highest) - gain;
        if (isnan(level))
            continue;
        face->ghost_level = level - face->at->reach * rise_off_wall(wetting, face->at);
        lpi_set_cosine(wetting, face,
                       (face->ghost_level - level) / lpi_rise_to_ghost(wetting, face, level));
    }
}

/* Moves a level by `speed` faces along a wall, upwind. NaN marks the ends of its range. */
static double advected_level(double before, double own, double after, double speed) {
    double behind = isnan(before) ? after - own : own - before;
    return own - speed * (speed > 0 || isnan(after) ? behind : after - own);
}

/* Along one line of a side's faces, which lie `step` apart. */
static void slide_faces(const Grid *grid, int axis, WettedFace *faces, int step, double speed) {
    int count = grid->block.count[axis], wrap = grid->periodic[axis] ? count - 1 : 0;
    WettedFace last = faces[step * (count - 1 - wrap)], before = faces[step * wrap];
    for (int k = 0; k < count; k++, faces += step) {
        WettedFace own = *faces;
        const WettedFace *after = k + 1 < count ? &faces[step] : &last;
        faces->ghost_level =
            advected_level(before.ghost_level, own.ghost_level, after->ghost_level, speed);
        faces->noted_level =
            advected_level(before.noted_level, own.noted_level, after->noted_level, speed);
        before = own;
    }
}

/* A sliding wall takes along what it remembers, so that a line's speed counts from the wall's. */
static void slide_wall(const Wetting *wetting, int side) {
    const Grid *grid = wetting->flow->grid;
    const int steps[2] = {1, grid->block.count[other_axis(normal_axis(side), 0)]};
    for (int k = 0; k < 2; k++) {
        int axis = other_axis(normal_axis(side), k);
        double speed = wetting->geometry->surfaces[side].law.velocity[axis] / wetting->units->speed;
        if (speed != 0 && axis > 0) {
            EXCHANGE_FACES(&wetting->laws[side], ghost_level);
            EXCHANGE_FACES(&wetting->laws[side], noted_level);
        }
        for (int line = 0; speed != 0 && line < side_size(grid, side) / grid->block.count[axis];
             line++)
            slide_faces(grid, axis, wetting->laws[side].faces + line * steps[!k], steps[k], speed);
    }
}

void lpi_drag_contact_lines(Wetting *wetting) {
    const Flow *flow = wetting->flow;
    /* A solid's faces look two cells away, and an open side's look one. */
    int reach = wetting->geometry->solid ? 2 : wetting->geometry->opening_count > 0;
    lpi_need_halo(flow->grid, flow->midstep_phase, reach);
    lpi_need_ghosts(flow->grid, flow->next_midstep_phase, reach + 1);
    lpi_pin_on_rims(wetting);
    for (int k = 0; k < wetting->geometry->surface_count && wetting->fluids->has_drop; k++) {
        const WettingLaw *law = &wetting->laws[k];
        if (is_side(wetting->geometry, k)) {
            slide_wall(wetting, k);
            lpi_pass_interface(wetting, k);
        }
        if (resists_motion(law))
            lpi_for_items(flow->grid, law->surface->in_use_count, drag_lines,
                          &(WettedWall){wetting, law});
    }
}

/* The force that holds a line back, times its speed. That is spread over the faces as the wall's
 * energy is, by the slope of the wetted share 3 phi^2 - 2 phi^3. */
double lpi_line_dissipation(const Wetting *wetting) {
    Sum sum = {0};
    FOR_OWN_FACES (k, wall, wetting->geometry) {
        const WettedFace *face = &wetting->faces[k];
        if (face->advance == 0 || !is_in_use(wetting->flow->grid, face->at->source[0]))
            continue;
        double in_front = lpi_level_in_front(face, wetting->flow->midstep_phase);
        double phase = 1 / (1 + exp(-0.5 * (face->ghost_level + in_front)));
        double at_rest = face->advance > 0 ? face->lowest : face->highest;
        add_to(&sum, lpi_face_area(wetting->geometry, k) *
                         relative_tension(wetting->flow, face->at->source[0]) * 6 *
                         square(phase * (1 - phase)) *
                         greater(0, face->advance * (at_rest - face->cosine)));
    }
    return wetting->fluids->interface.tension * total_of(wetting->flow->grid, &sum);
}

void lpi_find_contact_lines(Wetting *wetting, WettingLaw *law, int steps) {
    int count = 0;
    lpi_need_halo(wetting->flow->grid, wetting->flow->phase, 2);
    FOR_OWN (k, law->surface->list) {
        WettedFace *face = &law->faces[k];
        double level = lpi_level_in_front(face, wetting->flow->phase),
               *known = &wetting->speed[law->surface->first_face + k];
        double speed = (level - face->noted_level) * wetting->fluids->interface.width /
                       (4 * sine_of(face->cosine) * steps);
        face->noted_level = level;
        if (isnan(level)) {
            *known = 0;
            continue;
        }
        law->near_line.points[count++] = k;
        /* Smoothed, or a law that answers to the speed would chase its own effect. */
        *known += isnan(speed) ? 0 : 0.25 * (speed * wetting->units->speed - *known);
    }
    lpi_renew_subset(&law->near_line, wetting->pool, &law->surface->list, count);
}
