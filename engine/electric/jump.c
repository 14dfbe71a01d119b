/* The jump conditions on the front, by the ghost-fluid method (Liu, Fedkiw and Kang 2000).
 *
 * With k = eps + h sigma, a link that the front crosses is two in series, which meet at a node that
 * holds the surface's charge s. Eliminating that node leaves a symmetric operator, and a source
 *
 *     S = s + (k_drop - k_ambient) (the sum over the face's edges of -z g . outwards)
 *
 * which the link's cells share by their couplings to the node. The second term is new here. It is
 * the tangential flux between the grid's staircase and the true surface, z being that gap's
 * depth and g the slope of the surface's potential. It adds up to nothing round a drop, and makes a
 * uniform field on either side of any plane exact, at any contrast. */
#include "electric/electric.h"

static double admittance(const Electric *electric, const Crossing *c, int fluid) {
    return permittivity_of(electric, fluid) +
           electric->implicit_step * conductivity_at(electric, fluid, c->cell[fluid]);
}

static double contrast(const Electric *electric, const Crossing *c) {
    return admittance(electric, c, DROP) - admittance(electric, c, AMBIENT);
}

static double both(const Jump *jump) { return jump->coupling[DROP] + jump->coupling[AMBIENT]; }

static inline void find_node(const Electric *electric, const NearCrossing *near, double node[3]) {
    for (int k = 0; k < 3; k++)
        node[k] = near->offset[k] + electric->jumps[near->crossing].node[k];
}

/* g comes from a least-squares fit to the nodes' potentials. This finds the mean of their places,
 * and the matrix that takes the potentials' first moment about that to the turned slope. */
static void fit_slope(const Electric *electric, const BandCell *b, BandState *state) {
    double t[2][3], axis[3] = {0}, mean[2] = {0}, second[3] = {0};
    /* Any two directions along the surface. In two dimensions, the second is z. */
    axis[fabs(b->normal[2]) < 0.7 ? 2 : 0] = 1;
    cross3(axis, b->normal, t[0]);
    normalise3(t[0]);
    cross3(b->normal, t[0], t[1]);
    FOR_NEAR_CROSSINGS (near, b) {
        double node[3];
        find_node(electric, near, node);
        double u = dot3(node, t[0]), v = dot3(node, t[1]);
        mean[0] += near->weight * u;
        mean[1] += near->weight * v;
        second[0] += near->weight * u * u;
        second[1] += near->weight * u * v;
        second[2] += near->weight * v * v;
    }
    /* The covariance has the eigenvalues middle +- radius. */
    double uu = second[0] - square(mean[0]), uv = second[1] - mean[0] * mean[1],
           vv = second[2] - square(mean[1]);
    double middle = 0.5 * (uu + vv), radius = sqrt(square(0.5 * (uu - vv)) + uv * uv);
    double wide = 1 / greater(middle + radius, LEAST_VARIANCE),
           narrow = 1 / greater(middle - radius, LEAST_VARIANCE);
    double even = 0.5 * (wide + narrow), odd = 0.5 * (wide - narrow) / (radius + TINY);
    for (int k = 0; k < 3; k++) {
        double first = (even + odd * (uu - middle)) * t[0][k] + odd * uv * t[1][k],
               other = (even + odd * (vv - middle)) * t[1][k] + odd * uv * t[0][k];
        state->mean[k] = mean[0] * t[0][k] + mean[1] * t[1][k];
        for (int n = 0; n < 3; n++)
            state->fit[n][k] = t[1][n] * first - t[0][n] * other;
    }
}

void lpi_cut_links(const Electric *electric) {
    const Front *front = &electric->front;
    FOR_EACH (n, front->list.count, electric->grid) {
        const Crossing *c = &front->crossings[n];
        Jump *jump = &electric->jumps[n];
        double elastance = 0;
        for (int fluid = 0; fluid < FLUIDS; fluid++) {
            jump->coupling[fluid] = c->metric * admittance(electric, c, fluid) / c->length[fluid];
            elastance += c->length[fluid] / permittivity_of(electric, fluid);
        }
        electric->permittivity[c->axis][c->face] = c->metric / elastance;
        electric->solver.levels->coefficient[c->axis][c->face] =
            jump->coupling[DROP] * jump->coupling[AMBIENT] / both(jump);
        /* The node's potential, less the tangential part, is that of a point a little along the
         * surface. */
        double displaced = c->direction * c->metric * contrast(electric, c) / both(jump);
        for (int k = 0; k < 3; k++)
            jump->node[k] = displaced * c->normal[c->axis] * c->normal[k] -
                            (k == c->axis) * (c->length[c->direction < 0] + displaced);
    }
    FOR_EACH (k, front->inner_count, electric->grid)
        fit_slope(electric, &front->band[k], &electric->band[k]);
}

static double flux_past(const Electric *electric, const FaceEnd *end) {
    double slope[4];
    for (int k = 0; k < 4; k++)
        slope[k] = electric->band[end->around[k]].turned_slope[end->axis];
    return 0.25 * end->weight * ((slope[0] + slope[1]) + (slope[2] + slope[3]));
}

/* Of the crossings' values, at cell k of the band. */
static void find_slope(const Electric *electric, int number) {
    const Crossing *crossings = electric->front.crossings;
    const BandCell *b = &electric->front.band[number];
    BandState *state = &electric->band[number];
    double sum = 0, moment[3] = {0};
    FOR_NEAR_CROSSINGS (near, b) {
        /* In differences, which keep their digits inside a good conductor. */
        double node[3], rise = near->weight * (crossings[near->crossing].value -
                                               crossings[b->near->crossing].value);
        find_node(electric, near, node);
        sum += rise;
        for (int k = 0; k < 3; k++)
            moment[k] += rise * node[k];
    }
    for (int k = 0; k < 3; k++)
        moment[k] -= sum * state->mean[k];
    for (int k = 0; k < 3; k++)
        state->turned_slope[k] = dot3(state->fit[k], moment);
}

/* For a potential, which may be NULL, and that much of the surface's charge. Only the cells that
 * that flux needs get their slope. */
static void find_tangential_flux(const Electric *electric, const double *v, double charged) {
    const Front *front = &electric->front;
    FOR_OWN (k, front->list) {
        Crossing *c = &front->crossings[k];
        const Jump *jump = &electric->jumps[k];
        double fall = v ? v[c->cell[DROP]] - v[c->cell[AMBIENT]] : 0;
        c->value = (v ? v[c->cell[DROP]] : 0) +
                   (charged * jump->charge - jump->coupling[AMBIENT] * fall) / both(jump);
    }
    lpi_exchange_items(&front->list, MEMBERS(front->crossings, value));
    FOR_EACH (k, front->inner_count, electric->grid)
        if (front->band[k].by_face_end)
            find_slope(electric, k);
    FOR_EACH (own, front->list.own_count, electric->grid) {
        const int k = front->list.own[own];
        electric->jumps[k].tangential = 0;
        for (int n = 0; n < electric->grid->sides - 2; n++)
            electric->jumps[k].tangential += flux_past(electric, &front->crossings[k].ends[n]);
    }
    lpi_exchange_items(&front->list, MEMBERS(electric->jumps, tangential));
}

/* Adds the sources, times a factor, to `sums`. Returns their product with the potential. */
static double add_sources(const Electric *electric, const double *v, double charged, double factor,
                          double *sums) {
    const Front *front = &electric->front;
    Sum product = {0};
    find_tangential_flux(electric, v, charged);
    FOR_CROSSINGS (c, front) {
        const Jump *jump = &electric->jumps[c - front->crossings];
        double source = factor *
                        (charged * jump->charge + contrast(electric, c) * jump->tangential) /
                        both(jump);
        for (int fluid = 0; fluid < FLUIDS && c->borders_block; fluid++)
            sums[c->cell[fluid]] += jump->coupling[fluid] * source;
        if (v && c->borders_block && is_own(electric->grid, c->face))
            add_to(&product, source * (jump->coupling[DROP] * v[c->cell[DROP]] +
                                       jump->coupling[AMBIENT] * v[c->cell[AMBIENT]]));
    }
    return v ? total_of(electric->grid, &product) : 0;
}

double lpi_apply_tangential_flux(const void *electric, const double *x, double factor,
                                 double *sums) {
    return add_sources(electric, x, 0, -factor, sums);
}

void lpi_lend_charge(const Electric *electric, Solution *to) {
    const Front *front = &electric->front;
    FOR_BAND (b, front) {
        double lent = state_of(electric, b)->charge = b->surface_share * to->charge[b->cell];
        to->charge[b->cell] -= lent;
        b->amount = lent * b->metric;
    }
    lpi_gather_amounts(front);
    for (int k = 0; k < front->list.count; k++)
        electric->jumps[k].charge = front->crossings[k].value;
}

void lpi_couple_front(const Electric *electric) {
    add_sources(electric, NULL, 1, 1, electric->solver.source);
}

/* Finds the field on either side, and adds to the energy and the heat. The link's flux is not the
 * one that its face's coefficients give, so its cells get the difference. */
static void find_fluxes(const Electric *electric, Solution *to, const Crossing *c, Jump *jump,
                        Sum sums[2]) {
    double source = jump->charge + contrast(electric, c) * jump->tangential;
    double permittivity = electric->permittivity[c->axis][c->face];
    double conduction = conduction_on(electric, c->axis, c->face);
    for (int fluid = 0; fluid < FLUIDS; fluid++) {
        double fall = to->potential[c->cell[fluid]] - to->potential[c->cell[!fluid]];
        /* From the cell to the surface, times the metric. */
        double field =
            c->metric * (jump->coupling[!fluid] * fall - source) / both(jump) / c->length[fluid];
        double eps = permittivity_of(electric, fluid),
               sigma = conductivity_at(electric, fluid, c->cell[fluid]);
        jump->flux[fluid] = field + (fluid == DROP ? jump->tangential : -jump->tangential);
        gain_from_face(electric, to, c->cell[fluid],
                       electric->implicit_step * sigma * field - conduction * fall,
                       eps * field - permittivity * fall);
        double squared = c->length[fluid] * square(field) / c->metric;
        if (!is_own(electric->grid, c->face))
            continue;
        add_to(&sums[0], 0.5 * (eps * squared - 0.5 * permittivity * square(fall)));
        add_to(&sums[1], sigma * squared);
    }
}

/* The jump in Maxwell's stress, eps (E_n^2 - E_t^2) / 2 outwards and eps E_n E_t along. */
static void find_tractions(const Electric *electric, int part) {
    const Front *front = &electric->front;
    for (int k = 0; k < front->list.count; k++)
        for (int fluid = 0; fluid < FLUIDS; fluid++)
            electric->jumps[k].inward[fluid] = front->crossings[k].resolved *
                                               electric->jumps[k].flux[fluid] /
                                               front->crossings[k].area;
    FOR_EACH (k, front->own_count, electric->grid) {
        const BandCell *b = &front->band[k];
        double inward[FLUIDS] = {0}, slope[3], charge = 0,
               *traction = electric->band[k].traction[part];
        find_slope(electric, k);
        cross3(electric->band[k].turned_slope, b->normal, slope);
        FOR_NEAR_CROSSINGS (near, b)
            for (int fluid = 0; fluid < FLUIDS; fluid++)
                inward[fluid] +=
                    b->support * near->weight * electric->jumps[near->crossing].inward[fluid];
        traction[NORMAL] = 0;
        for (int fluid = 0; fluid < FLUIDS; fluid++) {
            double eps = permittivity_of(electric, fluid);
            traction[NORMAL] +=
                (fluid == DROP ? -0.5 : 0.5) * eps * (square(inward[fluid]) - dot3(slope, slope));
            charge -= eps * inward[fluid];
        }
        for (int axis = 0; axis < 3; axis++)
            traction[axis] = -charge * slope[axis];
    }
}

/* The part of the band's charge that is spread afresh: what has relaxed, or travelled far. Doing so
 * with all of it, at every solve, would diffuse it along the surface. */
static double respread_share(const Electric *electric, const Solution *to) {
    double drop = conductivity_of(electric, DROP), ambient = conductivity_of(electric, AMBIENT),
           speed = 0;
    FOR_BAND (b, &electric->front)
        speed = greater(speed, squared_speed(electric->flow, b->cell));
    speed = lpi_greatest(electric->grid, speed);
    double conducted = electric->implicit_step * (drop + ambient),
           relaxed = conducted / (conducted + permittivity_of(electric, DROP) +
                                  permittivity_of(electric, AMBIENT));
    double travelled = sqrt(speed) * to->interval / TRAVEL_TO_RESPREAD;
    return lesser(1, relaxed + travelled * fabs(drop - ambient) / (drop + ambient + TINY));
}

void lpi_return_charge(const Electric *electric, Solution *to, int part) {
    const Front *front = &electric->front;
    double respread = respread_share(electric, to), totals[2];
    Sum sums[2] = {0};
    find_tangential_flux(electric, to->potential, 1);
    for (int k = 0; k < front->list.count; k++)
        if (front->crossings[k].borders_block)
            find_fluxes(electric, to, &front->crossings[k], &electric->jumps[k], sums);
    lpi_take_totals(electric->grid, sums, 2, totals);
    to->front_energy = totals[0];
    to->front_heat = totals[1];
    lpi_exchange_items(&front->list, MEMBERS(electric->jumps, flux));
    if (!electric->is_looking)
        find_tractions(electric, part);
    /* The surface's new charge is spread, and what it had before is taken back. */
    for (int before = 0; before < 2; before++) {
        for (int k = 0; k < front->list.count; k++) {
            const Jump *jump = &electric->jumps[k];
            front->crossings[k].value =
                before ? -jump->charge
                       : -permittivity_of(electric, DROP) * jump->flux[DROP] -
                             permittivity_of(electric, AMBIENT) * jump->flux[AMBIENT];
        }
        lpi_take_densities(front);
        FOR_EACH (k, front->own_count, electric->grid) {
            const BandCell *b = &front->band[k];
            double spread = value_at(front, b) * b->area / b->metric;
            to->charge[b->cell] +=
                before ? (1 - respread) * (spread + state_of(electric, b)->charge) : spread;
            to->conducted[b->cell] += spread;
        }
    }
}

void lpi_load_tangential_flux(const Electric *electric, LoadSums *sums) {
    const Fluids *fluids = electric->fluids;
    FOR_OWN (k, electric->front.list) {
        for (int n = 0; n < electric->grid->sides - 2; n++) {
            const FaceEnd *end = &electric->front.crossings[k].ends[n];
            if (end->body < 0)
                continue;
            double field = flux_past(electric, end);
            add_to(&sums[end->body].charge,
                   (in_drop(&fluids->permittivity) - in_ambient(&fluids->permittivity)) * field);
            add_to(&sums[end->body].conduction,
                   (in_drop(&fluids->conductivity) - in_ambient(&fluids->conductivity)) * field);
        }
    }
}
