/* Moves the slip links of slip.h, a vector of them at a time. Like any link, each takes the speed
 * at which the populations that bounce off it balance its forces: here those along it, and the
 * wall's friction. */
#pragma once

#include "fused/phase.h"
#include "fused/slip.h"

/* In cells. Less than this changes no speed by more than a few thousandths. */
#define NEGLIGIBLE_SLIP 1e-3

/* The part of a run that lies in one vector. */
typedef struct SlipVector {
    SlipLink *first; /* of the run */
    int shift;       /* from that to the vector's first lane, which may lie before it */
    int step;
    Span lanes;
} SlipVector;

#define FOR_SLIP_VECTORS(v, slip, run, lead)                                                       \
    for (SlipVector v = {(slip)->links + (run)->link, -(lead), .step = (run)->step};               \
         v.lanes = overlap_of((Span){0, LANES}, (Span){-v.shift, (run)->count - v.shift}),         \
                    v.shift < (run)->count;                                                        \
         v.shift += LANES)
#define FOR_LANES(lane, v) for (int lane = (v).lanes.first; lane < (v).lanes.end; lane++)

INLINE SlipLink *link_in_lane(SlipVector v, int lane) {
    return v.first + (v.shift + lane) * v.step;
}

INLINE Bits lanes_of(SlipVector v) {
    return first_lanes(v.lanes.end) & ~first_lanes(v.lanes.first);
}

/* One member of each link, and 0 in the other lanes. */
INLINE Wide gather_links(SlipVector v, const double *member_of_first) {
    Wide x = {0};
    UNROLLED (lane, LANES)
        if (lane >= v.lanes.first && lane < v.lanes.end)
            x[lane] = *(const double *)((const char *)member_of_first +
                                        (v.shift + lane) * v.step * (Index)sizeof(SlipLink));
    return x;
}

/* The wall's force on a link, over its speed along the wall. It is 0 in the lanes that cannot slip.
 * Beneath an interface it slips more, and wetting/wedge.c makes up for that. */
INLINE Wide wall_friction(const Slip *slip, SlipVector v, Bits *slips) {
    const SlipPattern *pattern = v.first->pattern;
    Wide mean = {0}, rise = {0};
    *slips = lanes_of(v);
    UNROLLED (k, AROUND) {
        Wide phase = load(slip->flow->midstep_phase + v.first->cells[k] + v.shift);
        if (pattern->slip_length < NEGLIGIBLE_SLIP)
            *slips &= magnitude(phase - phase * phase) >= 0.5 * PURE_PHASE;
        if (!any(*slips))
            return spread(0);
        mean += phase / AROUND;
        rise += pattern->cells[k].ahead * phase;
    }
    Wide length = pattern->slip_length + extra_slip(&slip->fluids->interface, magnitude(rise));
    Wide core = between((mean - CORE_EDGE) * (1 / (1 - 2 * CORE_EDGE)), 0, 1);
    *slips &= length >= NEGLIGIBLE_SLIP;
    return only_where(*slips, mixed(&slip->fluids->viscosity, core * core * (3 - 2 * core)) *
                                  pattern->length / length);
}

typedef struct CollidedVector {
    Wide density, u[DIMENSIONS];
    Wide stress[STRESSES]; /* less its equilibrium */
    Wide speed[2];         /* of the links that end in it, along the plane's two axes */
} CollidedVector;

/* The cells that are at place k around the corners, which fill a whole vector of the layer. */
INLINE CollidedVector collided_around(const Collided *collided, SlipVector v, int k) {
    const int *axes = v.first->pattern->axes;
    const bool is_left = step_around(k, 0) && axes[0] == 0,
               upper = !(step_around(k, 1) && axes[1] == LAST);
    const int rows = DIMENSIONS > 2
                         ? (axes[0] == 1) * step_around(k, 0) + (axes[1] == 1) * step_around(k, 1)
                         : 0;
    const Index place =
        v.first->corner + v.shift - collided->start + rows * collided->grid->stride[1];
    const FlowVector *flow = (FlowVector *)collided->layers[upper]->flow + place / LANES;
    double *const *m = collided->moments[upper];
    CollidedVector own = {.density =
                              is_left ? from_left(flow[-1].density, flow->density) : flow->density};
    UNROLLED (n, 2) {
        const int link = link_along(axes[n]);
        own.speed[n] =
            is_left ? from_left(flow[-1].speed[link], flow->speed[link]) : flow->speed[link];
    }
    UNROLLED (axis, DIMENSIONS)
        own.u[axis] = load(m[VELOCITY + axis] + place - is_left);
    UNROLLED (s, STRESSES)
        own.stress[s] =
            load(m[VELOCITY + DIMENSIONS + s] + place - is_left) - dyad_of(DIMENSIONS, own.u, s);
    return own;
}

/* For a link that moves cut links together with those of another plane: a round of Jacobi's
 * iteration, damped so that it cannot add energy. Both results lack the cell's density. */
static void add_shared(const SlipLink *link, int k, double *push, double *resistance) {
    for (int n = 0; n < 3 * AROUND; n++) {
        const SlipLink *other = link->sharing[k][n / AROUND][n % AROUND];
        double shared = other ? link->pattern->cells[k].shared[n / AROUND][n % AROUND] : 0;
        *push += other ? fabs(shared) * link->last_speed - shared * other->last_speed : 0;
        *resistance += fabs(shared);
    }
}

INLINE Wide slip_speed(SlipVector v, const Collided *collided, Wide friction) {
    const SlipPattern *pattern = v.first->pattern;
    const double mass = DIMENSIONS > 2 ? pattern->mass : 0;
    const Wide kept = mass > 0 ? mass * gather_links(v, &v.first->last_speed) : spread(0);
    Wide push = friction * pattern->wall_speed, resistance = friction;
    UNROLLED (k, AROUND) {
        const SlipCell *at = &pattern->cells[k];
        if (!at->in_fluid)
            continue;
        const CollidedVector cell = collided_around(collided, v, k);
        double shared = 0, inertia = at->inertia + mass;
        if (DIMENSIONS > 2 && v.first->sharing)
            add_shared(v.first, k, &shared, &inertia);
        Wide pull = kept + shared;
        UNROLLED (axis, DIMENSIONS)
            pull += at->velocity[axis] * cell.u[axis];
        UNROLLED (s, STRESSES)
            pull += at->pull[s] * cell.stress[s];
        push += cell.density * pull;
        resistance += cell.density * inertia;
    }
    /* The fall in pressure across a face, with the forces, is what else moves its open link. */
    UNROLLED (k, AROUND) {
        if (pattern->flux[k] == 0)
            continue;
        const CollidedVector a = collided_around(collided, v, k),
                             b = collided_around(collided, v, (k + 1) % AROUND);
        const int sense = sense_of_face(k);
        UNROLLED (axis, DIMENSIONS) {
            if (axis != pattern->axes[k % 2])
                continue;
            Wide by_flow = a.density * a.u[axis] + b.density * b.u[axis],
                 by_stress = 1.5 * (a.density * entry_of(DIMENSIONS, a.stress, axis, axis) -
                                    b.density * entry_of(DIMENSIONS, b.stress, axis, axis));
            push +=
                pattern->flux[k] *
                (sense * ((a.density + b.density) * (sense > 0 ? b : a).speed[k % 2] - by_flow) -
                 by_stress);
        }
    }
    return push / resistance;
}

/* A link between two tiles goes with the first, as only there are all its faces whole. */
KERNEL find_slip_speeds(const Slip *slip, int layer, const Collided *collided) {
    const Span tile = collided->tile,
               own = links_in_rows(slip->grid, MEMBERS(slip->runs, corner), slip->first_run, layer,
                                   (Span){tile.first + (tile.first > 0), tile.end + 1});
    FOR_ITEMS (run, slip->runs + own.first, own.end - own.first) {
        FOR_SLIP_VECTORS (v, slip, run, (int)((run->corner - collided->start) & (LANES - 1))) {
            Bits slips;
            Wide friction = wall_friction(slip, v, &slips),
                 speed = spread(v.first->pattern->wall_speed);
            if (any(slips))
                speed = choose(slips, slip_speed(v, collided, friction), speed);
            FOR_LANES (lane, v)
                link_in_lane(v, lane)->speed = speed[lane];
        }
    }
}

/* To the cells from this one. A lone link must not wait for its neighbour's whole vector. */
INLINE void add_in_lanes(SlipVector v, double *cells, Wide x) {
    if (v.lanes.end == 1)
        cells[0] += x[0];
    else
        store(cells, load(cells) + only_where(lanes_of(v), x));
}

INLINE Wide phase_for_slip(const Slip *slip, SlipVector v, int k) {
    const double *phase = slip->flow->midstep_phase + v.first->cells[k] + v.shift;
    Wide carried = load(phase);
    Bits mixing = lanes_of(v) & is_mixed(slip->fluids, carried);
    if (any(mixing))
        carried = carried_phase(
            &slip->fluids->interface, carried,
            only_where(mixing, stencil_at(phase, slip->grid->stride, DIMENSIONS).laplacian));
    return advected_phase(slip->fluids, load(phase), carried);
}

/* Each cell takes the faces that lie behind it. */
INLINE void note_slip_fluxes(const Slip *slip, SlipVector v, Wide speed,
                             const Wide carried[AROUND]) {
    const SlipPattern *pattern = v.first->pattern;
    const Index *cells = v.first->cells;
    UNROLLED (k, AROUND) {
        int next = (k + 1) % AROUND, after = sense_of_face(k) > 0 ? next : k;
        if (!pattern->cells[after].in_fluid || pattern->flux[k] == 0 || cells[k] == cells[next])
            continue;
        Wide volume = sense_of_face(k) * pattern->flux[k] * speed,
             share = 0.5 * (carried[k] + carried[next]) + slip->fluids->light_phase;
        UNROLLED (fluid, FLUIDS) {
            double *const *through = slip->flow->fluxes->through[fluid];
            if (through[0])
                add_in_lanes(v, through[pattern->axes[k % 2]] + cells[after] + v.shift,
                             volume * (fluid == DROP ? share : 1 - share));
        }
    }
}

/* Of the cells at place k, or with a `shift` of their faces. Only an axisymmetric grid has one. */
INLINE Wide metric_around(const Grid *grid, SlipVector v, int k, double shift) {
    if (DIMENSIONS > 2 || !grid->axisymmetric)
        return spread(1);
    return lane_numbers() +
           (column_of(grid, v.first->corner) + v.shift + step_around(k, 0) + 0.5 + shift);
}

/* Most of a pattern's entries are zero, and skipping those spares the memory. */
INLINE void apply_links(const Slip *slip, SlipVector v, Wide speed) {
    const Grid *grid = slip->grid;
    const Flow *flow = slip->flow;
    const SlipPattern *pattern = v.first->pattern;
    Wide carried[AROUND], volume[AROUND], phase[AROUND];
    UNROLLED (k, AROUND)
        carried[k] = pattern->cells[k].in_fluid ? phase_for_slip(slip, v, k) : spread(0);
    UNROLLED (k, AROUND) {
        volume[k] = pattern->flux[k] * speed *
                    metric_around(grid, v, k % 2 ? k : UPPER_RIGHT, k % 2 ? 0 : -0.5);
        phase[k] = volume[k] * 0.5 * (carried[k] + carried[(k + 1) % AROUND]);
    }
    UNROLLED (k, AROUND) {
        const SlipCell *at = &pattern->cells[k];
        if (!at->in_fluid)
            continue;
        const Index c = v.first->cells[k] + v.shift;
        const int before = (k + AROUND - 1) % AROUND;
        const double *old = flow->midstep_phase + c;
        Wide per_volume = 1 / metric_around(grid, v, k, 0),
             gained = (phase[before] - phase[k]) * per_volume;
        add_in_lanes(v, flow->pressure + c,
                     mixed(&slip->fluids->density, load(old)) * (1.0 / 3) *
                         (volume[before] - volume[k]) * per_volume);
        UNROLLED (s, STRESSES)
            if (at->stress[s] != 0)
                add_in_lanes(v, flow->stress[s] + c, at->stress[s] * speed);
        if (any(lanes_of(v) & (gained != 0)))
            add_in_lanes(v, flow->phase + c, gained);
        UNROLLED (axis, DIMENSIONS) {
            Index next = grid->stride[axis];
            if (at->velocity[axis] == 0)
                continue;
            add_in_lanes(v, flow->velocity[axis] + c, at->velocity[axis] * speed);
            gained -= 0.25 * at->velocity[axis] * speed * (load(old + next) - load(old - next));
        }
        if (any(lanes_of(v) & (carried[k] != 0)))
            add_in_lanes(v, flow->next_midstep_phase + c, only_where(carried[k] != 0, gained));
    }
    if (flow->fluxes)
        note_slip_fluxes(slip, v, speed, carried);
}

static void apply_slip(const Slip *slip, int layer) {
    FOR_ITEMS (run, slip->runs + slip->first_run[layer],
               slip->first_run[layer + 1] - slip->first_run[layer]) {
        FOR_SLIP_VECTORS (v, slip, run, 0) {
            Wide speed = gather_links(v, &v.first->speed);
            if (any(speed != 0))
                apply_links(slip, v, speed);
            FOR_LANES (lane, v)
                link_in_lane(v, lane)->last_speed = link_in_lane(v, lane)->speed;
        }
    }
}

/* Of a run's links that lie at leaves. */
static double slip_heat(const Slip *slip, const SlipRun *run) {
    const Grid leaves = leaves_of(slip->grid);
    double sum = 0;
    FOR_SLIP_VECTORS (v, slip, run, 0) {
        Bits slips;
        Wide relative = gather_links(v, &v.first->speed) - v.first->pattern->wall_speed,
             heat = metric_around(slip->grid, v, UPPER_RIGHT, -0.5) *
                    wall_friction(slip, v, &slips) * relative * relative;
        FOR_LANES (lane, v)
            sum +=
                slips[lane] && is_in_use(&leaves, link_in_lane(v, lane)->corner) ? heat[lane] : 0;
    }
    return sum;
}
