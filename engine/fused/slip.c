/* Moves the slip links of slip.h. Like any link, each takes the speed at which the populations that
 * bounce off it balance its forces: here those along it, and the wall's friction. */
#include "fused/slip.h"
#include "fluids/free_energy.h"

/* In cells. Less than this changes no speed by more than a few thousandths. */
#define NEGLIGIBLE_SLIP 1e-3

/* The wall's force on a link, over its speed along the wall; infinite where it cannot slip. Beneath
 * an interface it slips more, and wetting/wedge.c makes up for that. */
INLINE double wall_friction(const Slip *slip, const SlipLink *link) {
    const SlipPattern *pattern = link->pattern;
    double mean = 0, rise = 0;
    UNROLLED (k, AROUND) {
        double phase = slip->flow->midstep_phase[link->cells[k]];
        if (pattern->slip_length < NEGLIGIBLE_SLIP &&
            fabs(phase - phase * phase) < 0.5 * PURE_PHASE)
            return INFINITY;
        mean += phase / AROUND;
        rise += pattern->cells[k].ahead * phase;
    }
    double length = pattern->slip_length + extra_slip(&slip->fluids->interface, fabs(rise));
    return length < NEGLIGIBLE_SLIP
               ? INFINITY
               : mix(&slip->fluids->viscosity, core_share(mean)) * pattern->length / length;
}

INLINE double slip_speed(const SlipLink *link, const Collided *collided, double friction,
                         int dimensions) {
    const SlipPattern *pattern = link->pattern;
    const Index *stride = collided->grid->stride;
    double push = friction * pattern->wall_speed, resistance = friction;
    CollidedCell cells[AROUND];
    UNROLLED (k, AROUND) {
        const SlipCell *at = &pattern->cells[k];
        if (!at->in_fluid)
            continue;
        cells[k] = collided_cell(collided,
                                 link->corner + step_around(k, 0) * stride[pattern->axes[0]] +
                                     step_around(k, 1) * stride[pattern->axes[1]],
                                 dimensions);

        double pull = dot_of(dimensions, at->velocity, cells[k].u);
        UNROLLED (s, STRESSES_IN(dimensions))
            pull += at->pull[s] * cells[k].stress[s];
        push += cells[k].density * pull;
        resistance += cells[k].density * at->inertia;
        if (dimensions > 2) {
            push += cells[k].density * pattern->mass * link->last_speed;
            resistance += cells[k].density * pattern->mass;
        }
        /* A round of Jacobi's iteration, damped so that it cannot add energy. */
        for (int n = 0; dimensions > 2 && link->sharing && n < 3 * AROUND; n++) {
            const SlipLink *other = link->sharing[k][n / AROUND][n % AROUND];
            double shared = other ? cells[k].density * at->shared[n / AROUND][n % AROUND] : 0;
            push += other ? fabs(shared) * link->last_speed - shared * other->last_speed : 0;
            resistance += fabs(shared);
        }
    }
    /* The fall in pressure across a face, with the forces, is what else moves its open link. */
    UNROLLED (k, AROUND) {
        const CollidedCell *a = &cells[k], *b = &cells[(k + 1) % AROUND];
        int axis = pattern->axes[k % 2], sense = sense_of_face(k);
        if (pattern->flux[k] == 0)
            continue;
        double speed = (sense > 0 ? b : a)->speeds[link_along(axis) * collided->lanes];
        double by_flow = a->density * a->u[axis] + b->density * b->u[axis];
        double by_stress = 1.5 * (a->density * entry_of(dimensions, a->stress, axis, axis) -
                                  b->density * entry_of(dimensions, b->stress, axis, axis));
        push +=
            pattern->flux[k] * (sense * ((a->density + b->density) * speed - by_flow) - by_stress);
    }
    return push / resistance;
}

void lpi_find_slip_speeds(const Slip *slip, int layer, const Collided *collided) {
    /* A link between two tiles goes with the first, as only there are all its faces whole. */
    const Span tile = collided->tile,
               own = links_in_rows(slip->grid, MEMBERS(slip->links, corner), slip->first_link,
                                   layer, (Span){tile.first + (tile.first > 0), tile.end + 1});
    for (int k = own.first; k < own.end; k++) {
        SlipLink *link = &slip->links[k];
        if (link->is_idle)
            continue;
        double friction = wall_friction(slip, link);
        link->speed = isinf(friction)              ? link->pattern->wall_speed
                      : slip->grid->dimensions > 2 ? slip_speed(link, collided, friction, 3)
                                                   : slip_speed(link, collided, friction, 2);
    }
}

/* Of the corner; only an axisymmetric grid cares. */
static int column_of_link(const Grid *grid, const SlipLink *link) {
    return grid->axisymmetric ? column_of(grid, link->corner) : 0;
}

static double advected_phase(const Slip *slip, Index cell) {
    double phase = slip->flow->midstep_phase[cell];
    if (is_in(&slip->fluids->empty, phase))
        return 0;
    return (is_pure(slip->fluids, phase) ? phase : carried_phase_at(slip->flow, cell)) -
           slip->fluids->light_phase;
}

/* Most of a pattern's entries are zero, and skipping those spares the memory. */
INLINE void apply_link(const Slip *slip, const SlipLink *link, int dimensions) {
    const Grid *grid = slip->grid;
    const Flow *flow = slip->flow;
    const SlipPattern *pattern = link->pattern;
    const double speed = link->speed;
    int column = dimensions > 2 ? 0 : column_of_link(grid, link);
    double carried[AROUND], volume[AROUND], phase[AROUND];
    UNROLLED (k, AROUND)
        carried[k] = pattern->cells[k].in_fluid ? advected_phase(slip, link->cells[k]) : 0;
    UNROLLED (k, AROUND) {
        volume[k] = pattern->flux[k] * speed;
        if (dimensions == 2)
            volume[k] *= metric(grid, k % 2 ? column + step_around(k, 0) + 0.5 : column);
        phase[k] = volume[k] * 0.5 * (carried[k] + carried[(k + 1) % AROUND]);
    }
    UNROLLED (k, AROUND) {
        const SlipCell *at = &pattern->cells[k];

        if (!at->in_fluid)
            continue;
        Index c = link->cells[k];
        int before = (k + AROUND - 1) % AROUND;
        const double *old = flow->midstep_phase + c;
        double per_volume = dimensions > 2 ? 1 : 1 / grid->cell_metric[column + step_around(k, 0)];
        double gained = (phase[before] - phase[k]) * per_volume;
        flow->pressure[c] += mix(&slip->fluids->density, old[0]) * (1.0 / 3) *
                             (volume[before] - volume[k]) * per_volume;
        UNROLLED (s, STRESSES_IN(dimensions))
            if (at->stress[s] != 0)
                flow->stress[s][c] += at->stress[s] * speed;
        if (gained != 0)
            flow->phase[c] += gained;
        UNROLLED (axis, dimensions) {
            Index next = grid->stride[axis];
            if (at->velocity[axis] == 0)
                continue;
            flow->velocity[axis][c] += at->velocity[axis] * speed;
            gained -= 0.25 * at->velocity[axis] * speed * (old[next] - old[-next]);
        }
        if (carried[k] != 0)
            flow->next_midstep_phase[c] += gained;
    }
}

/* Each cell takes the faces that lie behind it. */
static void note_link(const Slip *slip, const SlipLink *link) {
    const SlipPattern *pattern = link->pattern;
    for (int k = 0; k < AROUND; k++) {
        int after = sense_of_face(k) > 0 ? (k + 1) % AROUND : k, axis = pattern->axes[k % 2];
        Index a = link->cells[k], b = link->cells[(k + 1) % AROUND];
        if (!pattern->cells[after].in_fluid || pattern->flux[k] == 0 || a == b)
            continue;
        double volume = sense_of_face(k) * pattern->flux[k] * link->speed,
               share = 0.5 * (advected_phase(slip, a) + advected_phase(slip, b)) +
                       slip->fluids->light_phase;
        for (int fluid = 0; fluid < FLUIDS; fluid++)
            if (slip->flow->fluxes->through[fluid][0])
                slip->flow->fluxes->through[fluid][axis][link->cells[after]] +=
                    volume * share_of(fluid, share);
    }
}

static void apply_layer(const Slip *slip, int layer) {
    for (int k = slip->first_link[layer]; k < slip->first_link[layer + 1]; k++) {
        SlipLink *link = &slip->links[k];
        if (link->speed != 0 && slip->grid->dimensions > 2)
            apply_link(slip, link, 3);
        else if (link->speed != 0)
            apply_link(slip, link, 2);
        if (link->speed != 0 && slip->flow->fluxes)
            note_link(slip, link);
        link->last_speed = link->speed;
    }
}

typedef struct EveryOther {
    const Slip *slip;
    int first; /* layer */
} EveryOther;

static void apply_layers(const void *context, Span items) {
    const EveryOther *own = context;
    for (int k = items.first; k < items.end; k++)
        apply_layer(own->slip, own->first + 2 * k);
}

/* A layer's links also reach the layer below, so threads share the odd layers, and then the even
 * ones. The first may reach round to the last, and goes alone. */
void lpi_apply_slip(const Slip *slip) {
    const Grid *grid = slip->grid;
    lpi_exchange_items(&slip->list, MEMBERS(slip->links, speed));
    const Span layers = span_of(part_in_use(grid, whole_box(grid, 0, 1)), layer_axis(grid));
    if (layers.first == 0)
        apply_layer(slip, 0);
    for (int parity = 1; parity <= 2; parity++) {
        int first = layers.first / 2 * 2 + parity;
        lpi_for_items(grid, (layers.end + 1 - first) / 2, apply_layers, &(EveryOther){slip, first});
    }
}

double lpi_slip_dissipation(const Slip *slip) {
    if (!slip->grid)
        return 0;
    const Grid leaves = leaves_of(slip->grid);
    Sum sum = {0};
    FOR_OWN (k, slip->list) {
        const SlipLink *link = &slip->links[k];
        double friction = link->is_idle ? INFINITY : wall_friction(slip, link);
        if (!isinf(friction) && is_in_use(&leaves, link->corner))
            add_to(&sum, metric(slip->grid, column_of_link(slip->grid, link)) * friction *
                             square(link->speed - link->pattern->wall_speed));
    }
    return total_of(slip->grid, &sum);
}
