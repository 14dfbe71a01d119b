#include "transport/kernels.h"

/* Less than this is dropped, before it can become subnormal and slow. */
#define NEGLIGIBLE 1e-100

/* The part of a row that is in the box. `near` leads to its neighbours or their images, from two
 * behind to two ahead along each axis. */
typedef struct Stretch {
    Index first, end;
    Index near[3][5];
    const double *per_radius; /* by cell; it counts only along x */
} Stretch;

INLINE Stretch stretch_of(const Move *k, int row) {
    const Grid *grid = k->carrier.grid;
    const Box *box = &k->carrier.box;
    int at[3];
    locate_row(grid, row, at);
    const Index start = row_origin(grid, row);
    const Span columns = overlap_of(columns_of(grid, row), span_of(*box, 0));
    Stretch s = {.near = {{-2, -1, 0, 1, 2}}, .per_radius = grid->inverse_radius - start};
    at[0] = box->low[0];
    if (!is_in_box(box, at) || columns.first >= columns.end)
        return s;
    s.first = start + columns.first;
    s.end = start + columns.end;
    for (int axis = 1; axis < grid->dimensions; axis++) {
        bool is_inside = at[axis] >= 2 && at[axis] < grid->n[axis] - 2;
        UNROLLED (n, 5)
            s.near[axis][n] = is_inside ? (n - 2) * grid->stride[axis]
                                        : image_offset(grid, axis, at[axis] + n - 2) -
                                              own_offset(grid, axis, at[axis]);
    }
    return s;
}

#define FOR_STRETCH(c, s) PRAGMA(omp simd) for (Index c = (s).first; c < (s).end; c++)

/* The area of a cell's face over its volume: behind it for a sign of -1, and ahead for 1. */
INLINE double face_weight(const Move *k, const Stretch *s, Index c, int sign) {
    return 1 + (k->axis == 0 ? 0.5 * sign : 0) * s->per_radius[c];
}

/* Two at each end of the whole row, as far as their images are in this part of it. */
INLINE void copy_to_ghosts(const Grid *grid, int row, double *cells) {
    const Span own = columns_of(grid, row);
    cells += row_origin(grid, row);
    UNROLLED (k, 4) {
        int ghost = k < 2 ? k - 2 : grid->n[0] + k - 2, image = image_of(grid, 0, ghost);
        if (image >= own.first && image < own.end)
            cells[ghost] = cells[image];
    }
}

static void find_concentration(const void *context, int row) {
    const Move k = *(const Move *)context;
    const Stretch s = stretch_of(&k, row);
    const Grid *grid = k.carrier.grid;
    const double *m = k.carrier.content;
    const double *solid = k.carrier.solid;
    FOR_STRETCH (c, s)
        k.concentration[c] = k.amount[c];
    if (m)
        FOR_STRETCH (c, s)
            k.concentration[c] = m[c] > 0 ? k.concentration[c] / m[c] : ABSENT;
    if (solid && !m)
        FOR_STRETCH (c, s)
            k.concentration[c] = solid[c] == 0 ? k.concentration[c] : ABSENT;
    if (s.first < s.end)
        copy_to_ghosts(grid, row, k.concentration);
}

/* The content that the middle of these steps will have, less the fluid's share. */
static void find_mismatch(const void *context, int row) {
    const Move k = *(const Move *)context;
    const Stretch s = stretch_of(&k, row);
    const Grid *grid = k.carrier.grid;
    const double *phase = k.carrier.flow->midstep_phase;
    double fastest = 0, offset = k.carrier.fluid == AMBIENT, sign = 1 - 2 * offset;
    FOR_STRETCH (c, s)
        k.concentration[c] = k.carrier.content[c] - (offset + sign * phase[c]);
    FOR_AXES (axis, grid) {
        const double *flux = k.fluxes[axis], *ahead = flux + grid->stride[axis],
                     *content = k.carrier.content;
        double spreading = axis == 0 ? 0.5 : 0;
#pragma omp simd reduction(max : fastest)
        for (Index c = s.first; c < s.end; c++) {
            k.concentration[c] -=
                0.5 * k.factor *
                (ahead[c] - flux[c] + spreading * s.per_radius[c] * (ahead[c] + flux[c]));
            fastest = greater(fastest, content[c] > 0 ? fabs(flux[c]) : 0);
        }
    }
    grid->by_row[0][row] = fastest;
    copy_to_ghosts(grid, row, k.concentration);
}

/* The mismatch diffuses, at four fifths of the rate that is stable. */
static void correct_flux(const void *context, int row) {
    const Move k = *(const Move *)context;
    const Stretch s = stretch_of(&k, row);
    const double *mismatch = k.concentration, rate = 0.4 / k.carrier.grid->dimensions;
    FOR_STRETCH (c, s)
        k.flux[c] = k.factor * k.flux[c] + rate * (mismatch[c + s.near[k.axis][1]] - mismatch[c]);
}

/* No face takes more than half of a cell's content. But a cell that the fluid has left gives all of
 * it to the neighbour that has the most. */
INLINE void limit_stretch(const Move *k, const Stretch *s, const double *phase,
                          const double *solid) {
    const Index *near = s->near[k->axis];
    const double *m = k->carrier.content, offset = k->carrier.fluid == AMBIENT;
    FOR_STRETCH (c, *s) {
        double share[4], a = m[c + near[1]] / face_weight(k, s, c - 1, 1),
                         b = m[c] / (face_weight(k, s, c, -1) + TINY);
        UNROLLED (n, 4) {
            share[n] = phase ? offset + (1 - 2 * offset) * phase[c + near[n]] : 1;
            share[n] = solid && solid[c + near[n]] != 0 ? -1 : share[n];
        }
        double forwards = ((share[2] > share[1]) & (share[2] >= share[0])) ? a : 0,
               backwards = ((share[1] > share[2]) & (share[1] > share[3])) ? b : 0;
        k->flux[c] = lesser(share[1], share[2]) > BAND_EDGE ? clamp(k->flux[c], -0.5 * b, 0.5 * a)
                                                            : forwards - backwards;
    }
}

static void limit_flux(const void *context, int row) {
    const Move k = *(const Move *)context;
    const Stretch s = stretch_of(&k, row);
    const double *phase = k.carrier.flow ? k.carrier.flow->midstep_phase : NULL;
    if (!phase)
        limit_stretch(&k, &s, NULL, NULL);
    else if (k.carrier.solid)
        limit_stretch(&k, &s, phase, k.carrier.solid);
    else
        limit_stretch(&k, &s, phase, NULL);
}

/* Upwind, with van Leer's limiter (1974), through the face ahead of cell n along `near`. */
INLINE double amount_through(const Move *k, const Stretch *s, const double *m, Index c, int n,
                             double flux) {
    const Index *near = s->near[k->axis] + n;
    const double *value = k->concentration + c;
    double before = value[near[-1]], a = value[near[0]], b = value[near[1]], after = value[near[2]];
    double first = face_weight(k, s, c + n - 2, 1), second = face_weight(k, s, c + n - 1, -1),
           held[2] = {m ? m[c + near[0]] : 1, m ? m[c + near[1]] : 1};
    bool forwards = flux > 0;
    flux = m || lesser(a, b) > ABSENT ? flux : 0;
    double own = forwards ? a : b, next = forwards ? b : a, last = forwards ? before : after;
    double courant =
        fabs(flux) * (forwards ? first : second) / ((forwards ? held[0] : held[1]) + TINY);
    double product = (next - own) * (own - last), slope = product / (next - last);
    return flux *
           (own + (((product > 0) & (lesser(next, last) > ABSENT)) ? (1 - courant) * slope : 0));
}

/* What stays of a value, given what leaves with that much of the carrier. */
INLINE double remainder_of(double value, double leaving, double content, double carrier_leaving) {
    return ((carrier_leaving > 0) & (carrier_leaving > (1 - 1e-12) * content)) ? 0
                                                                               : value - leaving;
}

/* With `moves_content`, the amount is the carrier itself. */
INLINE void advect_stretch(const Move *k, const Stretch *s, const double *m, bool moves_content) {
    const double *ahead = k->flux + k->carrier.grid->stride[k->axis];
    FOR_STRETCH (c, *s) {
        double weights[2] = {face_weight(k, s, c, -1), face_weight(k, s, c, 1)};
        double out[2] = {-weights[0] * k->flux[c], weights[1] * ahead[c]}, moved[2];
        moved[0] = moves_content ? out[0] : -weights[0] * amount_through(k, s, m, c, 1, k->flux[c]);
        moved[1] = moves_content ? out[1] : weights[1] * amount_through(k, s, m, c, 2, ahead[c]);
        double leaving = (out[0] > 0 ? moved[0] : 0) + (out[1] > 0 ? moved[1] : 0),
               entering = -(out[0] > 0 ? 0 : moved[0]) - (out[1] > 0 ? 0 : moved[1]);
        double value = entering + remainder_of(k->amount[c], leaving, m ? m[c] : INFINITY,
                                               greater(out[0], 0) + greater(out[1], 0));
        k->amount[c] = !m || value > NEGLIGIBLE ? value : 0;
    }
}

static void advect(const void *context, int row) {
    const Move k = *(const Move *)context;
    const Stretch s = stretch_of(&k, row);
    if (k.carrier.content)
        advect_stretch(&k, &s, k.carrier.content, false);
    else
        advect_stretch(&k, &s, NULL, false);
}

static void move_content(const void *context, int row) {
    const Move k = *(const Move *)context;
    const Stretch s = stretch_of(&k, row);
    if (k.amount)
        advect_stretch(&k, &s, k.amount, true);
}

INLINE void diffuse_stretch(Move *k, const Stretch *s, const double *m, const double *potential) {
    const double *value = k->concentration;
    for (k->axis = 0; k->axis < k->carrier.grid->dimensions; k->axis++) {
        const Index *near = s->near[k->axis];
        FOR_STRETCH (c, *s) {
            double leaving = 0;
            UNROLLED (side, 2) {
                Index next = c + near[1 + 2 * side];
                double flux =
                    potential ? fitted_flux(value[c], value[next],
                                            k->drift.mobility * (potential[next] - potential[c]))
                              : value[c] - value[next];
                leaving +=
                    face_weight(k, s, c, 2 * side - 1) *
                    (m ? content_between(m[c], m[next]) : lesser(value[c], value[next]) > ABSENT) *
                    flux;
            }
            k->amount[c] -= k->factor * leaving;
        }
    }
    if (m)
        FOR_STRETCH (c, *s)
            k->amount[c] = k->amount[c] > NEGLIGIBLE ? k->amount[c] : 0;
}

static void diffuse(const void *context, int row) {
    Move k = *(const Move *)context;
    const Stretch s = stretch_of(&k, row);
    if (k.carrier.content)
        diffuse_stretch(&k, &s, k.carrier.content, NULL);
    else
        diffuse_stretch(&k, &s, NULL, NULL);
}

static void drift(const void *context, int row) {
    Move k = *(const Move *)context;
    const Stretch s = stretch_of(&k, row);
    if (k.carrier.content && k.drift.potential)
        diffuse_stretch(&k, &s, k.carrier.content, k.drift.potential);
}

const TransportKernels FOR_THIS_BUILD(lpi_transport_kernels_) = {
    find_concentration, find_mismatch, correct_flux, limit_flux, advect,
    move_content,       diffuse,       drift};
