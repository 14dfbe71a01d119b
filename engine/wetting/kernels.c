/* What every step does at the faces near a contact line. They are few and scattered, so they are
 * picked out until they fill a vector. A lane's result never depends on the others.
 *
 * While a line advances at the speed U, its angle on the grid is
 *
 *     cos(theta_m) = cos(theta at rest) - friction U / gamma,
 *     cos(theta)   = cos(theta_m) - (the wedges' friction) U / gamma.
 *
 * The second line is the viscous flow at the scales that the grid leaves out; see wedge.c. Both are
 * solved implicitly, and so cannot oscillate. */
#include "wetting/wedge_friction.h"
#include "wetting/wetting.h"

typedef struct Batch {
    WettedFace *faces[LANES];
    double *ghosts[LANES], in_front[LANES];
    int count;
} Batch;

/* A value of each `face`. Spare lanes repeat the first. */
#define OF_FACES(batch, value)                                                                     \
    __extension__({                                                                                \
        Wide lanes_ = {0};                                                                         \
        UNROLLED (lane, LANES) {                                                                   \
            const WettedFace *face = (batch)->faces[lane];                                         \
            lanes_[lane] = (value);                                                                \
        }                                                                                          \
        lanes_;                                                                                    \
    })

/* Returns whether it is full. */
INLINE bool add_face(Batch *batch, WettedFace *face, double in_front) {
    for (int lane = batch->count; lane < (batch->count ? batch->count + 1 : LANES); lane++) {
        batch->faces[lane] = face;
        batch->in_front[lane] = in_front;
    }
    return ++batch->count == LANES;
}

INLINE double uprightness(const double normal[3]) {
    return greater(square(normal[0]), greater(square(normal[1]), square(normal[2])));
}

/* The force per length over the speed. The viscous part spans the angles from the grid's to
 * theta_m, which with a friction of the line's own takes a few rounds to find. */
INLINE Wide line_friction(const WettedWall *wall, const Batch *batch, Wide cosine, Wide at_rest) {
    const Wetting *wetting = wall->wetting;
    const WettingLaw *law = wall->law;
    Wide viscous = {0};
    if (wetting->is_frictionless)
        return viscous;
    const double own =
        law->surface->law.friction / (wetting->units->pressure * wetting->units->time);
    const Footing footing = {root(at_least(1 - OF_FACES(batch, uprightness(face->at->normal)), 0)),
                             OF_FACES(batch, face->curvature), law->slip_length};
    for (int round = 0; round < (own > 0 ? 3 : 1) && law->has_wedges; round++)
        viscous = wedge_friction(&wetting->wedges, &footing, cosine,
                                 round > 0 ? at_rest + own / (own + viscous) * (cosine - at_rest)
                                           : at_rest);
    return own + viscous;
}

/* The sine of the angle, which turns the line's speed into a rise of the ghost's level. A face that
 * has fallen far behind its neighbours would take that for nearly zero, and never catch up. It
 * reads the slope along the wall instead, as it was a step ago. */
INLINE Wide sine_at(const Wetting *wetting, const Batch *batch, Wide cosine, Wide at_rest) {
    const Grid *grid = wetting->flow->grid;
    const double *phi = wetting->flow->next_midstep_phase;
    Wide sine = sine_of(cosine), squared = {0}, normal = {0};
    const Bits lags = cosine * (cosine - at_rest) >= sine * sine;
    if (!any(lags))
        return sine;
    FOR_AXES (axis, grid) {
        const Index next = grid->stride[axis];
        Wide ahead = between(OF_FACES(batch, phi[face->at->source[0] + next]), LEAST_ODDS,
                             1 - LEAST_ODDS),
             behind = between(OF_FACES(batch, phi[face->at->source[0] - next]), LEAST_ODDS,
                              1 - LEAST_ODDS),
             slope = logarithm(ahead * (1 - behind) / (behind * (1 - ahead)));
        squared += slope * slope;
        normal += slope * OF_FACES(batch, face->at->normal[axis]);
    }
    Wide read = between(
        root(at_least(squared - normal * normal, 0)) * wetting->fluids->interface.width / 8, 0, 1);
    return choose(lags & (read > sine), read, sine);
}

/* Where a port draws a fluid over a face, the range of rest goes to that fluid's end. */
INLINE double when_fed(const WettedFace *face, double cosine) {
    return cosine + face->fed - fabs(face->fed) * cosine;
}

/* Cox's law is for steady flow, and would shift the mean angle under a fast drive. Returns the
 * part of the cosine at rest that is such a swing. */
INLINE double follow_rest(WettedFace *face, double memory) {
    double middle = 0.5 * (when_fed(face, face->lowest) + when_fed(face, face->highest)),
           swing = isnan(face->ghost_level) ? 0 : middle - face->lagging;
    face->lagging = middle - swing * memory;
    return swing;
}

/* A line that sticks keeps its ghost's phase, and its angle is whatever that implies. Only an angle
 * outside the range of rest moves the ghost: at once, or against friction. */
KERNEL drag_faces(const WettedWall *wall, Batch *batch, const double *swings) {
    const Wetting *wetting = wall->wetting;
    const Interface *interface = &wetting->fluids->interface;
    const Wide lowest = OF_FACES(batch, when_fed(face, face->lowest)),
               highest = OF_FACES(batch, when_fed(face, face->highest)),
               before = OF_FACES(batch, face->ghost_level),
               reach = OF_FACES(batch, face->at->reach), phase = load(batch->in_front),
               level = logarithm(phase / (1 - phase)),
               slope = rise_to_ghost(interface, reach, OF_FACES(batch, face->cosine),
                                     OF_FACES(batch, face->curvature), level);
    Wide cosine =
        choose(magnitude(before) < INFINITY, (before - level) / slope, 0.5 * (lowest + highest));
    const Wide at_rest = choose(cosine < lowest, lowest, choose(cosine > highest, highest, cosine));
    if (any(at_rest != cosine)) {
        Wide rate = interface->tension *
                    OF_FACES(batch, relative_tension(wetting->flow, face->at->source[0])) *
                    sine_at(wetting, batch, cosine, at_rest);
        Wide friction = line_friction(wall, batch, cosine, at_rest - load(swings));
        cosine +=
            only_where(at_rest != cosine, (at_rest - cosine) * rate / (rate + friction * reach));
    }
    cosine = between(cosine, -LARGEST_COSINE, LARGEST_COSINE);
    const Wide odds = odds_factor(interface, reach, cosine), after = level + slope * cosine;
    for (int lane = 0; lane < batch->count; lane++) {
        WettedFace *face = batch->faces[lane];
        face->cosine = cosine[lane];
        face->odds_factor = odds[lane];
        face->ghost_level = after[lane];
        face->advance = isnan(before[lane]) || face->fed != 0 ? 0 : after[lane] - before[lane];
    }
    batch->count = 0;
}

static void drag_lines(const void *context, Span items) {
    const WettedWall *wall = context;
    const Wetting *wetting = wall->wetting;
    const double memory =
        greater(0, 1 - wetting->units->time / (ANGLE_LAG * wetting->scales->time));
    Batch batch = {0};
    double swings[LANES] = {0};
    for (int n = items.first; n < items.end; n++) {
        WettedFace *face = &wall->law->faces[wall->law->surface->in_use[n]];
        const double in_front = phase_in_front(face, wetting->flow->midstep_phase);
        swings[batch.count] = follow_rest(face, memory);
        if (is_near_line(in_front)) {
            if (add_face(&batch, face, in_front))
                drag_faces(wall, &batch, swings);
            continue;
        }
        const double middle = 0.5 * (when_fed(face, face->lowest) + when_fed(face, face->highest));
        if (middle != face->cosine)
            lpi_set_cosine(wetting, face, middle);
        face->ghost_level = NAN;
        face->advance = 0;
    }
    if (batch.count > 0)
        drag_faces(wall, &batch, swings);
}

KERNEL fill_batch(const Wetting *wetting, Batch *batch) {
    const Wide phase = load(batch->in_front), cosine = OF_FACES(batch, face->cosine),
               curvature = OF_FACES(batch, face->curvature),
               rise = rise_to_ghost(&wetting->fluids->interface, OF_FACES(batch, face->at->reach),
                                    cosine, curvature, logarithm(phase / (1 - phase))),
               ghost = with_odds(phase, exponential(rise * OF_FACES(batch, bent_cosine(face))));
    for (int lane = 0; lane < batch->count; lane++)
        *batch->ghosts[lane] = ghost[lane];
    batch->count = 0;
}

INLINE void fill_ghost(const Wetting *wetting, Batch *batch, WettedFace *face, double in_front,
                       double *ghost) {
    if (!needs_own_odds(wetting, face, in_front)) {
        *ghost = wetting->differenced ? lpi_ghost_phase(wetting, face, in_front)
                                      : with_odds(spread(in_front), spread(face->odds_factor))[0];
        return;
    }
    batch->ghosts[batch->count] = ghost;
    if (add_face(batch, face, in_front))
        fill_batch(wetting, batch);
}

/* Most faces lie in a pure fluid, where the ghost just takes it on. */
static void fill_ghosts_of_solid(const void *context, Span items) {
    const WettedWall *wall = context;
    double *phase = wall->wetting->flow->midstep_phase;
    Batch batch = {0};
    for (int k = items.first; k < items.end; k++) {
        WettedFace *face = &wall->law->faces[wall->law->surface->list.own[k]];
        double near = phase[face->at->source[0]];
        if (near * (1 - near) < TRACE_PHASE)
            phase[face->at->ghost] = near;
        else
            fill_ghost(wall->wetting, &batch, face, phase_in_front(face, phase),
                       &phase[face->at->ghost]);
    }
    if (batch.count > 0)
        fill_batch(wall->wetting, &batch);
}

static void fill_ghosts_of_sides(const void *context, Span items) {
    const SideGhosts *own = context;
    const Wetting *wetting = own->wetting;
    double *phase = wetting->flow->midstep_phase;
    Batch batch = {0};
    FOR_ITEMS (ghost, own->ghosts + items.first, items.end - items.first) {
        double near = phase[ghost->source];
        if (ghost->face < 0 || (near * (1 - near) < TRACE_PHASE && !wetting->differenced))
            phase[ghost->cell] = near;
        else
            fill_ghost(wetting, &batch, &wetting->faces[ghost->face], near, &phase[ghost->cell]);
    }
    if (batch.count > 0)
        fill_batch(wetting, &batch);
}

const WettingKernels FOR_THIS_BUILD(lpi_wetting_kernels_) = {drag_lines, fill_ghosts_of_solid,
                                                             fill_ghosts_of_sides};
