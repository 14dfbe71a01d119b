/* Finds the front. On the tanh profile, a cell lies (W / 4) ln((1 - phi) / phi) outside the
 * surface, which places that to a small part of a cell. */
#include "electric/electric.h"

/* In cells along the surface. It must span the steps of the grid; more would blur the result. */
#define TIE_REACH 2.0
/* Keeps a surface that grazes a cell's centre from swamping that cell's equation. */
#define SHORTEST_LENGTH 1e-3
/* Of a cell's ties, in cells of surface. A flat one gives about TIE_REACH, and half that at a wall.
 * With less, the feature is too small to resolve, and its field could come out as anything. */
#define LEAST_SUPPORT 0.5
/* In 1 / cells. Beyond it the traction fades, or a charged speck would feel ever more as it shrank.
 */
#define SHARPEST_CURVE 0.5
enum { BALANCING_ROUNDS = 3 };

static double height_of(const Electric *electric, Index cell) {
    return -0.25 * electric->fluids->interface.width *
           log_odds(electric->flow->midstep_phase[cell]);
}

/* Lists that are outgrown stay in the pool, so the first is made to fit with room to spare. Its
 * pages cost nothing until they are used. */
static bool make_room(Electric *electric, Front *front) {
    int capacity = 1024;
    for (int j = 0; j < electric->grid->n[1]; j++)
        for (int i = 0; i < electric->grid->n[0]; i++)
            capacity +=
                2 * is_in_band(electric->flow->midstep_phase[cell_at(electric->grid, i, j)]);
    BandCell *band = lpi_allocate(electric->pool, (size_t)capacity, sizeof *band);
    Crossing *crossings = lpi_allocate(electric->pool, 2 * (size_t)capacity, sizeof *crossings);
    if (!band || !crossings)
        return false;
    for (int k = 0; k < front->band_count; k++)
        band[k] = front->band[k];
    *front = (Front){front->place, band, crossings, front->band_count, 0, capacity};
    return true;
}

static void describe(const Electric *electric, BandCell *b, int i, int j) {
    Index up = electric->grid->stride[1];
    const double *phi = electric->flow->midstep_phase + (b->cell = cell_at(electric->grid, i, j));
    double rising = phi[up + 1] - phi[-up - 1], falling = phi[up - 1] - phi[1 - up];
    double rise[2] = {(phi[1] - phi[-1]) / 3 + (rising - falling) / 12,
                      (phi[up] - phi[-up]) / 3 + (rising + falling) / 12};
    double reach = 0.25 * electric->fluids->interface.width * log((1 - BAND_EDGE) / BAND_EDGE);
    b->steepness = sqrt(square(rise[0]) + square(rise[1])) + TINY;
    b->height = height_of(electric, b->cell);
    b->surface_share = clamp(reach - fabs(b->height), 0, 1);
    /* A bell that fills half the band, so that charge may move between solves and stay within it.
     */
    b->area = electric->grid->cell_metric[i] * 15 / (8 * reach) *
              square(greater(0, 1 - square(2 * b->height / reach)));
    b->at[0] = i;
    b->at[1] = j;
    for (int axis = 0; axis < 2; axis++) {
        b->normal[axis] = -rise[axis] / b->steepness;
        b->crossing[axis] = b->terminal[2 * axis] = b->terminal[2 * axis + 1] = -1;
    }
    b->tie_count = 0;
    b->charge = b->slope = b->to_wall = 0;
    for (int k = 0; k < 2; k++)
        b->traction[0][k] = b->traction[1][k] = 0;
}

static void list_band(Electric *electric, Front *front) {
    const Grid *grid = electric->grid;
    FOR_BAND (b, front)
        front->place[b->cell] = 0;
    front->band_count = front->crossing_count = 0;
    for (int j = 0; j < grid->n[1]; j++) {
        for (int i = 0; i < grid->n[0]; i++) {
            Index c = cell_at(grid, i, j);
            if (!is_in_band(electric->flow->midstep_phase[c]) || is_solid(electric->geometry, c) ||
                is_electrode(front, c))
                continue;
            if (front->band_count == front->capacity && !make_room(electric, front))
                return;
            describe(electric, &front->band[front->band_count], i, j);
            front->place[c] = ++front->band_count;
        }
    }
    FOR_CONTACTS (at, electric->circuit)
        if (band_cell(front, at->cell))
            band_cell(front, at->cell)->terminal[at->side] = at->terminal;
}

/* The cell that lies (di, dj) from another; NULL outside the band or the domain. */
static inline BandCell *band_near(const Electric *electric, const BandCell *b, int di, int dj) {
    const Grid *grid = electric->grid;
    int at[2] = {b->at[0] + di, b->at[1] + dj};
    for (int axis = 0; axis < 2; axis++) {
        int n = grid->n[axis];
        if (at[axis] >= 0 && at[axis] < n)
            continue;
        if (!grid->periodic[axis])
            return NULL;
        at[axis] = (at[axis] % n + n) % n;
    }
    return band_cell(&electric->front, cell_at(grid, at[0], at[1]));
}

static const BandCell *band_towards(const Electric *electric, const BandCell *b, int side) {
    int step = side % 2 ? 1 : -1;
    return band_near(electric, b, normal_axis(side) ? 0 : step, normal_axis(side) ? step : 0);
}

/* Of the next cell towards `side`: mirrored beyond a mirror, and the cell's own in a wall. */
static double normal_towards(const Electric *electric, const BandCell *b, int side, int component) {
    const BandCell *next = band_towards(electric, b, side);
    bool mirrored = !next && component == normal_axis(side) &&
                    electric->geometry->surfaces[side].law.type == LP_SLIP &&
                    neighbour_of(electric->grid, b->cell, side) == b->cell;
    return (mirrored ? -1 : 1) * (next ? next : b)->normal[component];
}

/* For the link from a to b, towards `side`. Against a bare electrode, the link's own cells serve.
 */
static FaceEnd face_end(const Electric *electric, const BandCell *a, const BandCell *b, int side) {
    const BandCell *around[4] = {a, b, band_towards(electric, a, side),
                                 band_towards(electric, b, side)};
    FaceEnd end = {.terminal = a->terminal[side] == b->terminal[side] ? a->terminal[side] : -1};
    double height = 0;
    for (int k = 0; k < 4; k++) {
        const BandCell *cell = around[k] ? around[k] : around[k - 2];
        end.around[k] = (int)(cell - electric->front.band);
        height += 0.25 * cell->height;
    }
    if (end.terminal >= 0 || (around[2] && around[3]))
        end.weight = height * metric(electric->grid, b->at[0] + (side == LP_RIGHT));
    for (int k = 0; k < 2; k++)
        end.lift[k] = 0.25 * height *
                      (a->normal[k] + b->normal[k] + normal_towards(electric, a, side, k) +
                       normal_towards(electric, b, side, k));
    return end;
}

static double curvature_at(const Electric *electric, const BandCell *b) {
    double sum = b->normal[0] * electric->grid->inverse_radius[b->at[0]];
    for (int side = 0; side < SIDES; side++)
        sum += (side % 2 ? 0.5 : -0.5) * normal_towards(electric, b, side, normal_axis(side));
    return sum;
}

/* The share of a link on a's side. Off a surface of total curvature K, a potential rises as
 * z - K z^2 / 2, so that is what is interpolated. With z itself, the field would ripple by half a
 * percent as the surface crossed a cell. */
static double length_from(const BandCell *a, const BandCell *b, double curvature) {
    double near = a->height * exp(-0.5 * curvature * a->height),
           far = b->height * exp(-0.5 * curvature * b->height);
    return clamp(near / (near - far), SHORTEST_LENGTH, 1 - SHORTEST_LENGTH);
}

/* Between the feet of the ends of a face, which is centred at x. */
static double area_beneath(const Grid *grid, const Crossing *c, double x) {
    const double *n = c->normal, *first = c->ends[0].lift, *second = c->ends[1].lift;
    double length =
        c->direction * n[c->axis] - ((second[1] - first[1]) * n[0] - (second[0] - first[0]) * n[1]);
    return greater(length, SHORTEST_LENGTH) *
           metric(grid, greater(x - 0.5 * (first[0] + second[0]), 0.5 * x));
}

static void list_crossings(const Electric *electric, Front *front) {
    FOR_BAND (b, front) {
        for (int axis = 0; axis < 2; axis++) {
            const BandCell *a = band_near(electric, b, -!axis, -axis);
            if (!a || (a->height < 0) == (b->height < 0))
                continue;
            int fluid = b->height < 0; /* b's */
            double curvature = 0.5 * (curvature_at(electric, a) + curvature_at(electric, b));
            double length = length_from(b, a, clamp(curvature, -SHARPEST_CURVE, SHARPEST_CURVE));
            Crossing *c = &front->crossings[b->crossing[axis] = front->crossing_count++];
            *c = (Crossing){.face = b->cell, .axis = axis, .direction = fluid == DROP ? -1 : 1};
            c->resolved = clamp(2 - fabs(curvature) / SHARPEST_CURVE, 0, 1);
            c->cell[fluid] = b->cell;
            c->cell[!fluid] = a->cell;
            c->length[fluid] = length;
            c->length[!fluid] = 1 - length;
            for (int k = 0; k < 2; k++) {
                c->normal[k] = length * a->normal[k] + (1 - length) * b->normal[k];
                /* In the order that goes anticlockwise round the drop. */
                int upper = k == ((c->direction > 0) != axis);
                c->ends[k] = face_end(electric, a, b, 2 * !axis + upper);
            }
            c->metric = metric(electric->grid, b->at[0] + 0.5 * axis);
            c->area = area_beneath(electric->grid, c, b->at[0] + 0.5 * axis);
        }
    }
}

/* To the crossings near its foot that face its way, and so are not those of a film's far side. */
static void tie_to_surface(const Electric *electric, BandCell *b) {
    const Front *front = &electric->front;
    const double *n = b->normal, foot[2] = {-b->height * n[0], -b->height * n[1]};
    int first[2] = {(int)ceil(foot[0] - TIE_REACH), (int)ceil(foot[1] - TIE_REACH)};
    for (int dj = first[1]; dj < foot[1] + TIE_REACH + 1; dj++) {
        for (int di = first[0]; di < foot[0] + TIE_REACH + 1; di++) {
            const BandCell *other = band_near(electric, b, di, dj);
            for (int axis = 0; other && axis < 2; axis++) {
                if (other->crossing[axis] < 0 || b->tie_count == MOST_TIES)
                    continue;
                const Crossing *c = &front->crossings[other->crossing[axis]];
                double gap[2] = {di - foot[0], dj - foot[1]};
                gap[axis] -= c->length[other->height < 0];
                double nearness = 1 - (square(gap[0]) + square(gap[1])) / square(TIE_REACH);
                double facing = n[0] * c->normal[0] + n[1] * c->normal[1];
                if (nearness > 0 && facing > 0)
                    b->ties[b->tie_count++] =
                        (Tie){other->crossing[axis], c->area * facing * square(nearness),
                              gap[1] * n[0] - gap[0] * n[1], 0};
            }
        }
    }
    b->surface_share = b->tie_count > 0 ? b->surface_share : 0;
    b->support = 0;
    FOR_TIES (tie, b)
        b->support += tie->weight / greater(front->crossings[tie->crossing].metric, 0.5);
    b->support = lesser(1, b->support / LEAST_SUPPORT);
}

/* Scales the weights until each crossing gathers its own area from the band, as in Sinkhorn's
 * iteration. A uniform density then stays uniform, even by a wall or the axis. */
static void balance_ties(const Front *front) {
    FOR_CROSSINGS (c, front)
        c->value = 1;
    for (int round = 1; round <= BALANCING_ROUNDS; round++) {
        FOR_BAND (b, front) {
            double scale = b->tie_count > 0 ? 1 / value_at(front, b) : 0;
            FOR_TIES (tie, b)
                tie->weight *= scale * front->crossings[tie->crossing].value;
            gather_from(front, b, b->area);
        }
        FOR_CROSSINGS (c, front) {
            c->value = c->area / clamp(c->sum, 0.5 * c->area, 2 * c->area);
            c->tied_area = c->sum;
            c->sum = 0;
        }
    }
}

lp_status lpi_create_front(Electric *electric, lp_error *error) {
    if (!electric->has_front)
        return LP_OK;
    int *place = electric->front.place =
        lpi_allocate(electric->pool,
                     (size_t)electric->grid->stride[1] * (size_t)electric->grid->n[1], sizeof(int));
    TRY(lpi_pool_status(electric->pool, error));
    for (const Terminal *t = electric->circuit->terminals;
         t < electric->circuit->terminals + electric->circuit->terminal_count; t++)
        for (int k = 0; t->cells && k < t->potential.count; k++)
            place[t->cells[k]] = IN_ELECTRODE;
    return LP_OK;
}

void lpi_find_front(Electric *electric) {
    Front *front = &electric->front;
    if (!front->place)
        return;
    list_band(electric, front);
    list_crossings(electric, front);
    FOR_BAND (b, front)
        tie_to_surface(electric, b);
    balance_ties(front);
}

void lpi_take_densities(const Front *front) {
    FOR_CROSSINGS (c, front) {
        c->value = c->tied_area > 0 ? c->sum / c->tied_area : 0;
        c->sum = 0;
    }
}

Index lpi_cell_within(const Electric *electric, Index cell, int fluid, double level) {
    const double *phi = electric->flow->midstep_phase;
    if (share_of(fluid, phi[cell]) < TAIL_EDGE)
        return cell;
    for (Index here = cell;;) {
        if (share_of(fluid, phi[here]) > level)
            return here;
        Index best = here;
        for (int side = 0; side < SIDES; side++) {
            Index next = neighbour_of(electric->grid, here, side);
            if (share_of(fluid, phi[next]) > share_of(fluid, phi[best]) &&
                !is_solid(electric->geometry, next) && !is_electrode(&electric->front, next))
                best = next;
        }
        if (best == here)
            return cell;
        here = best;
    }
}
