/* Finds the front. On the tanh profile, a cell lies (W / 4) ln((1 - phi) / phi) outside the
 * surface, which places that to a small part of a cell. */
#include "front/front.h"

/* Keeps a surface that grazes a cell's centre from swamping that cell's equation. */
#define SHORTEST_LENGTH 1e-3

static void describe(const Front *front, BandCell *b, double reach) {
    const Grid *grid = front->grid;
    const double *phi = front->flow->midstep_phase + b->cell;
    for (int link = 0; link < LINKS_IN(grid->dimensions); link++) {
        const int *c = link_step[link];
        double fall = 0.5 * link_weight(grid->dimensions, c) *
                      (phi[-offset_by(grid, c)] - phi[offset_by(grid, c)]);
        for (int axis = 0; axis < 3; axis++)
            b->normal[axis] += c[axis] * fall;
    }
    locate(grid, b->cell, b->at);
    b->steepness = normalise3(b->normal);
    b->height = -0.25 * front->flow->fluids->interface.width * log_odds(*phi);
    b->surface_share = clamp(reach - fabs(b->height), 0, 1);
    /* A bell that fills half the band, so that charge may move between solves and stay within it.
     */
    b->metric = grid->cell_metric[b->at[0]];
    b->area = b->metric * 15 / (8 * reach) * square(greater(0, 1 - square(2 * b->height / reach)));
}

void lpi_create_front(Front *front) {
    front->place = lpi_new_array(front->pool, front->grid, sizeof(int));
    front->crossed = lpi_new_array(front->pool, front->grid, sizeof(int));
}

/* A crossing's curvature comes from the normals two cells away. */
void lpi_find_band(Front *front) {
    const Grid *grid = front->grid;
    const double *phi = front->flow->midstep_phase, reach = band_reach(front);
    lpi_need_ghosts(grid, phi, 3);
    for (int k = 0; k < front->band_count; k++)
        front->place[front->band[k].cell] = 0;
    front->band_count = 0;
    for (int depth = 0; depth <= 2; depth++) {
        FOR_ROWS_NEAR (at, grid, part_in_use(grid, whole_box(grid, 0, 0)), depth) {
            Index start = origin_of(grid, at);
            const Span wet = depth > 0 && is_near(grid, at, depth - 1)
                                 ? (Span){0, 0}
                                 : columns_above(grid, phi + start, BAND_EDGE / 2);
            for (Index c = start + wet.first; c < start + wet.end; c++)
                if (is_in_band(phi[c]) && is_fluid(front, c))
                    APPEND(front->pool, front->band, front->band_count,
                           (BandCell){c, .body = {-1, -1, -1, -1, -1, -1}});
        }
        front->own_count = depth == 0 ? front->band_count : front->own_count;
        front->inner_count = depth == 1 ? front->band_count : front->inner_count;
    }
    FOR_EACH (k, front->band_count, grid) {
        front->place[front->band[k].cell] = k + 1;
        describe(front, &front->band[k], reach);
    }
}

/* NULL outside the band or the domain. */
static BandCell *band_towards(const Front *front, const BandCell *b, int side) {
    Index next = neighbour_at(front->grid, b->cell, b->at, side);
    return next == b->cell ? NULL : band_cell(front, next);
}

/* Of the next cell towards `side`: mirrored beyond a mirror, and the cell's own in a wall. */
static void normal_towards(const Front *front, const BandCell *b, int side, double normal[3]) {
    const BandCell *next = band_towards(front, b, side);
    memcpy(normal, (next ? next : b)->normal, sizeof b->normal);
    if (front->geometry->surfaces[side].law.type == LP_SLIP &&
        neighbour_at(front->grid, b->cell, b->at, side) == b->cell)
        normal[normal_axis(side)] *= -1;
}

/* For the link from a to b, towards `side`. Against a body, the link's own cells serve.
 * `lift` gets the way to it from its foot on the surface. */
static FaceEnd face_end(const Front *front, const BandCell *a, const BandCell *b, int side,
                        double lift[3]) {
    const BandCell *around[4] = {a, b, band_towards(front, a, side), band_towards(front, b, side)};
    FaceEnd end = {.body = a->body[side] == b->body[side] ? a->body[side] : -1};
    double height = 0, beyond[2][3];
    for (int k = 0; k < 4; k++) {
        const BandCell *cell = around[k] ? around[k] : around[k - 2];
        end.around[k] = (int)(cell - front->band);
        height += 0.25 * cell->height;
    }
    if (end.body >= 0 || (around[2] && around[3]))
        end.weight = height * metric(front->grid, b->at[0] + (side == LP_RIGHT));
    normal_towards(front, a, side, beyond[0]);
    normal_towards(front, b, side, beyond[1]);
    for (int k = 0; k < 3; k++)
        lift[k] = 0.25 * height * (a->normal[k] + b->normal[k] + beyond[0][k] + beyond[1][k]);
    return end;
}

/* Of the normal, along each axis. */
static void find_bending(const Front *front, const BandCell *b, double slope[3][3]) {
    FOR_SIDES (side, front->grid) {
        double normal[3];
        normal_towards(front, b, side, normal);
        for (int k = 0; k < 3; k++)
            slope[normal_axis(side)][k] += 0.5 * outward_sign(side) * normal[k];
    }
}

double lpi_curvature_across(const Front *front, const BandCell *b, const double along[3]) {
    double slope[3][3] = {{0}}, across[3],
           sum = b->normal[0] * front->grid->inverse_radius[b->at[0]];
    cross3(b->normal, along, across);
    normalise3(across);
    find_bending(front, b, slope);
    for (int k = 0; k < 3; k++)
        sum += across[k] * dot3(slope[k], across);
    return sum;
}

double lpi_front_curvature(const Front *front, const BandCell *b, double *squares) {
    double slope[3][3] = {{0}}, hoop = b->normal[0] * front->grid->inverse_radius[b->at[0]];
    find_bending(front, b, slope);
    for (int k = 0; squares && k < 9; k++)
        *squares += slope[k / 3][k % 3] * slope[k % 3][k / 3];
    return hoop + slope[0][0] + slope[1][1] + slope[2][2];
}

/* The share of a link on a's side. Off a surface of total curvature K, a potential rises as
 * z - K z^2 / 2, so that is what is interpolated. With z itself, the field would ripple by half a
 * percent as the surface crossed a cell. */
static double length_from(const BandCell *a, const BandCell *b, double curvature) {
    double near = a->height * exp(-0.5 * curvature * a->height),
           far = b->height * exp(-0.5 * curvature * b->height);
    return clamp(near / (near - far), SHORTEST_LENGTH, 1 - SHORTEST_LENGTH);
}

/* Finds the edges of a crossing's face, and the area between their feet. */
static void find_ends(const Front *front, const BandCell *a, const BandCell *b, Crossing *c) {
    double span[2][3] = {{0}}, across[3], x = b->at[0] + 0.5 * (c->axis > 0), foot = x;
    for (int k = 0; k < 2; k++) {
        int axis = other_axis(c->axis, k), handedness = axis == (c->axis + 1) % 3 ? 1 : -1;
        span[k][axis] = 1;
        for (int side = 2 * axis; side < 2 * axis + 2 && side < front->grid->sides; side++) {
            double lift[3];
            FaceEnd *end = &c->ends[2 * k + side % 2];
            *end = face_end(front, a, b, side, lift);
            end->axis = 3 - c->axis - axis;
            end->weight *= -outward_sign(side) * c->direction * handedness;
            for (int n = 0; n < 3; n++)
                span[k][n] -= outward_sign(side) * lift[n];
            foot -= 0.5 * lift[0];
        }
    }
    cross3(span[0], span[1], across);
    c->metric = metric(front->grid, x);
    c->area =
        greater((c->axis == 1 ? -1 : 1) * c->direction * dot3(across, c->normal), SHORTEST_LENGTH) *
        metric(front->grid, greater(foot, 0.5 * x));
}

/* Those that the block's cells may be near, with only their places. */
static void list_crossings(Front *front) {
    const Grid *grid = front->grid;
    int count = 0, depth = lpi_reach_of_kernel(front) + 1, *crossed = front->crossed;
    FOR_CROSSINGS (c, front)
        crossed[c->face] = 0;
    FOR_BAND (b, front) {
        FOR_AXES (axis, grid) {
            const BandCell *a = band_towards(front, b, 2 * axis);
            crossed[b->cell] |= (a && (a->height < 0) != (b->height < 0)) << axis;
        }
    }
    lpi_exchange_halo(grid, crossed, depth);
    front->list.count = 0;
    FOR_CELLS_NEAR (c, grid, depth) {
        if (crossed[c] == 0)
            continue;
        crossed[c] = crossed[c] % 8 + 8 * count;
        FOR_AXES (axis, grid) {
            if (!(crossed[c] >> axis & 1))
                continue;
            APPEND(front->pool, front->crossings, count, (Crossing){.face = c, .axis = axis});
            APPEND(front->pool, front->list.items, front->list.count, (Item){.cell = c});
        }
    }
    MAKE_ROOM(front->pool, front->sums, (size_t)count * (size_t)grid->threads);
    lpi_find_owners(&front->list, front->pool, grid, depth);
}

static void shape_crossing(const Front *front, Crossing *c) {
    const BandCell *b = band_cell(front, c->face), *a = band_towards(front, b, 2 * c->axis);
    int fluid = b->height < 0; /* b's */
    double curvature =
        0.5 * (lpi_front_curvature(front, a, NULL) + lpi_front_curvature(front, b, NULL));
    double length = length_from(b, a, clamp(curvature, -SHARPEST_CURVE, SHARPEST_CURVE));
    c->direction = fluid == DROP ? -1 : 1;
    c->resolved = clamp(2 - fabs(curvature) / SHARPEST_CURVE, 0, 1);
    c->length[fluid] = length;
    c->length[!fluid] = 1 - length;
    for (int k = 0; k < 3; k++)
        c->normal[k] = length * a->normal[k] + (1 - length) * b->normal[k];
    find_ends(front, a, b, c);
}

void lpi_find_surface(Front *front) {
    list_crossings(front);
    FOR_EACH (own, front->list.own_count, front->grid)
        shape_crossing(front, &front->crossings[front->list.own[own]]);
    FOR_OWN (k, front->list)
        for (int n = 0; n < 4 * (front->grid->sides - 2); n++)
            front->band[front->crossings[k].ends[n / 4].around[n % 4]].by_face_end = true;
    Members shape = MEMBERS(front->crossings, direction);
    shape.size = offsetof(Crossing, back) - offsetof(Crossing, direction);
    lpi_exchange_items(&front->list, shape);
    FOR_CROSSINGS (c, front) {
        Index behind = c->cell[c->direction > 0] = neighbour_of(front->grid, c->face, 2 * c->axis);
        c->cell[c->direction < 0] = c->face;
        c->back[c->axis] = c->length[c->direction < 0];
        c->borders_block = is_own(front->grid, c->face) || is_own(front->grid, behind);
    }
    lpi_weigh_crossings(front);
}
