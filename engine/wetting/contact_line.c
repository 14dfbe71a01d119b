/* What holds a contact line back: its start, its steps and its heat. kernels.c has the law. */
#include "wetting/wetting.h"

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
            lpi_for_items(flow->grid, law->surface->in_use_count,
                          wetting_kernels(wetting)->drag_lines, &(WettedWall){wetting, law});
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
