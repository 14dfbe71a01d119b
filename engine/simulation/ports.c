/* The openings as the host sees them: the scales that they set, and their readings. */
#include "simulation/simulation.h"

/* Times the viscosity over the width and the area. It is 10 for a slit, and 19 for a round hole. */
#define ORIFICE_RESISTANCE 16

/* What a flow along an axis meets, from the fluid's cross-sections, in SI. */
typedef struct Passage {
    double
        resistance;   /* over the viscosity: the sum of 12 dx / (area width^2), as between plates */
    double inertance; /* over the density: the sum of dx / area */
    double volume;
    double narrowest; /* area */
    double width;     /* the least, as between plates */
} Passage;

static Passage passage_along(const lp_simulation *sim, int axis) {
    const Grid *grid = &sim->grid;
    Passage passage = {.narrowest = INFINITY, .width = INFINITY};
    for (int k = 0; k < grid->n[axis]; k++) {
        enum { HALF_METRIC, CELLS, WALLS, COUNTS };
        int64_t counts[COUNTS] = {0};
        FOR_NEAR (at, grid, section_of(whole_box(grid, 0, 0), axis, k), 0) {
            if (is_solid(&sim->geometry, cell_in(grid, at)))
                continue;
            counts[HALF_METRIC] += (int64_t)(2 * grid->cell_metric[at[0]]);
            counts[CELLS]++;
            FOR_SIDES (side, grid) {
                int next[3] = {at[0], at[1], at[2]};
                next[normal_axis(side)] += outward_sign(side);
                counts[WALLS] +=
                    normal_axis(side) != axis && lpi_surface_at(&sim->geometry, next) >= 0;
            }
        }
        lpi_add_counts(grid, counts, COUNTS);
        double area = 0.5 * (double)counts[HALF_METRIC] * unit_volume(grid) / grid->spacing,
               cells = (double)counts[CELLS], walls = (double)counts[WALLS];
        passage.resistance += cells > 0 ? sim->scales.plate_drag * grid->spacing / area : 0;
        if (walls > 0)
            passage.resistance +=
                12 * grid->spacing / (area * square(2 * cells / walls * grid->spacing));
        passage.width =
            walls > 0 ? lesser(passage.width, 2 * cells / walls * grid->spacing) : passage.width;
        passage.inertance += area > 0 ? grid->spacing / area : 0;
        passage.volume += area * grid->spacing;
        passage.narrowest = area > 0 ? lesser(passage.narrowest, area) : passage.narrowest;
    }
    return passage;
}

/* The least and the greatest value that it will have. */
static lp_status find_span(const lp_simulation *sim, const Opening *opening, double span[2],
                           lp_error *error) {
    int side = opening->side, count = side_size(&sim->grid, side);
    LOCAL_POOL(pool);
    Signal value;
    lpi_new_signal(&value, &pool, &sim->grid, count, "%s.%s", opening->key,
                   opening->given.has_pressure ? "pressure" : "flow_rate");
    value.source = opening->given.value;
    TRY(lpi_pool_status(&pool, error));
    lpi_place_on_surface(&sim->geometry, &sim->geometry.surfaces[side], &value);
    TRY(lpi_evaluate_signal(&value, 0, error));
    span[0] = INFINITY;
    span[1] = -INFINITY;
    for (int k = 0; k < count; k++) {
        if (opening->beyond_rim[k] > 0.5)
            continue;
        span[0] = lesser(span[0], value.values[k] + lesser(opening->given.swing, 0));
        span[1] = greater(span[1], value.values[k] + greater(opening->given.swing, 0));
    }
    span[0] = lpi_least(&sim->grid, span[0]);
    span[1] = lpi_greatest(&sim->grid, span[1]);
    return LP_OK;
}

static lp_status check_outlet(const Geometry *geometry, const Opening *opening, double rate,
                              lp_error *error) {
    FOR_OPENINGS (other, geometry)
        if (other != opening && other->region == opening->region)
            return LP_OK;
    if (rate == 0 && !opening->given.value.function)
        return LP_OK;
    return lpi_fail(error, LP_INVALID, opening->key,
                    "has a flow with nowhere to go, as no other opening leads to its fluid. Make a "
                    "side open, or add a port with a pressure.");
}

/* An open side supplies only the fluids that lie on it at the start. Otherwise the tail of a drop
 * that is leaving could become a spring. */
static void settle_feed(const lp_simulation *sim, Opening *side) {
    bool lies[FLUIDS] = {false, false};
    FOR_OWN (k, sim->geometry.surfaces[side->side].list) {
        Index cell = side_cell(&sim->grid, side->side, k);
        lies[sim->flow.phase[cell] > 0.5 ? DROP : AMBIENT] |= !is_solid(&sim->geometry, cell);
    }
    bool drop = lpi_any(&sim->grid, lies[DROP]), ambient = lpi_any(&sim->grid, lies[AMBIENT]);
    if (side->given.feed == LP_USUAL_FEED && drop != ambient)
        side->given.feed = drop ? LP_FEED_DROP : LP_FEED_AMBIENT;
}

/* Sound makes the flow at one end of a passage differ from that at the other by a share
 *
 *     omega |Z| V / (2 rho c^2),    Z = resistance + i omega inertance,
 *
 * to first order (Lighthill 1978, section 2.2). This is that share times c^2. */
static double acoustic_lag(const lp_simulation *sim, Passage passage, double frequency) {
    const lp_definition *d = &sim->definition;
    double omega = 2 * PI * frequency, nu = greater(d->drop.viscosity / d->drop.density,
                                                    d->ambient.viscosity / d->ambient.density);
    return 0.5 * omega * hypot(nu * passage.resistance, omega * passage.inertance) * passage.volume;
}

lp_status lpi_survey_openings(lp_simulation *sim, lp_error *error) {
    const lp_definition *d = &sim->definition;
    const Grid *grid = &sim->grid;
    Scales *scales = &sim->scales;
    double low = INFINITY, high = -INFINITY, pumped = 0, swing = 0, density = d->ambient.density;
    Passage outlet = {0}; /* what the narrowest port with a pressure adds */
    bool started_with_drop = scales->has_interface;
    for (int k = 0; k < sim->geometry.opening_count; k++) {
        Opening *opening = &sim->geometry.openings[k];
        int side = opening->side;
        double span[2],
            extent[2] = {opening->to[0] - opening->from[0], opening->to[1] - opening->from[1]};
        double width = lesser(extent[0], extent[grid->dimensions - 2]) * grid->spacing,
               centre = 0.5 * (opening->from[0] + opening->to[0]);
        double area = extent[0] * extent[1] *
                      metric(grid, normal_axis(side) ? centre : grid->n[0]) * unit_volume(grid) /
                      grid->spacing;
        TRY(find_span(sim, opening, span, error));
        settle_feed(sim, opening);
        scales->frequency = greater(scales->frequency, opening->given.frequency);
        /* What it feeds sets the size of the drops, if there is none yet. */
        int other = opening->given.feed == LP_FEED_DROP ? AMBIENT : DROP;
        int middle[3], axis = normal_axis(side);
        middle[axis] = side % 2 * (grid->n[axis] - 1);
        for (int n = 0; n < 2; n++)
            middle[other_axis(axis, n)] = (int)(0.5 * (opening->from[n] + opening->to[n]));
        double phase = value_in_cell(grid, sim->flow.phase, middle);
        if (sim->fluids.has_drop && !started_with_drop && opening->given.feed != LP_USUAL_FEED &&
            share_of(other, phase) > 0.5) {
            scales->radius = lesser(scales->radius, width);
            scales->has_interface = true;
        }
        if (opening->given.has_pressure) {
            density =
                span[1] > high
                    ? (phase > 0.5 || opening->given.feed == LP_FEED_DROP ? d->drop : d->ambient)
                          .density
                    : density;
            if (opening->is_port && width / area > outlet.inertance)
                outlet = (Passage){ORIFICE_RESISTANCE / (width * area), .inertance = width / area};
            swing = greater(swing, fabs(opening->given.swing));
            low = lesser(low, span[0]);
            high = greater(high, span[1]);
            continue;
        }
        double rate = greater(-span[0], span[1]);
        TRY(check_outlet(&sim->geometry, opening, rate, error));
        pumped += rate;
        scales->imposed_speed =
            greater(scales->imposed_speed, pow(1.5, grid->dimensions - 1) * rate / area);
    }
    for (int axis = 0; axis < grid->dimensions && sim->geometry.opening_count > 0; axis++) {
        Passage passage = passage_along(sim, axis);
        double driven = greater(high - low, 0),
               thinner = lesser(d->drop.viscosity, d->ambient.viscosity);
        double resisted =
            pumped * passage.resistance * greater(d->drop.viscosity, d->ambient.viscosity);
        bool crossed = false;
        for (int k = 0; k < sim->geometry.opening_count; k++)
            crossed |= normal_axis(sim->geometry.openings[k].side) == axis;
        if (!crossed)
            continue;
        double speed =
            lesser(sqrt(2 * driven / density),
                   1.5 * driven / (thinner * passage.resistance * passage.narrowest + TINY));
        scales->imposed_speed = greater(scales->imposed_speed, speed + pumped / passage.narrowest);
        /* A light fluid that has to follow a change in pressure is compressed all the more. */
        double stiffened = swing * greater(d->drop.density, d->ambient.density) / density;
        scales->imposed_pressure =
            greater(scales->imposed_pressure, greater(driven, stiffened) + resisted);
        scales->meniscus_pressure =
            greater(scales->meniscus_pressure, 4 * d->surface_tension / passage.width);
        passage.resistance += outlet.resistance;
        passage.inertance += outlet.inertance;
        scales->acoustic_lag =
            greater(scales->acoustic_lag, acoustic_lag(sim, passage, scales->frequency));
    }
    return LP_OK;
}

static lp_port_reading read_opening(const lp_simulation *sim, int number, const Solution *field) {
    const Opening *opening = &sim->geometry.openings[number];
    const OpeningState *state = &sim->openings.states[number];
    enum { RATE, FORCE, AREA, SUMS };
    Sum sums[SUMS] = {0};
    FOR_ALL_OPEN_LINKS (link, &sim->openings) {
        if (link->opening != number)
            continue;
        double found = lpi_pressure_on_link(&sim->openings, link);
        add_to(&sums[RATE], link->weight * link->speed);
        add_to(&sums[FORCE], link->weight * link->share *
                                 (opening->given.has_pressure
                                      ? given_on_link(&sim->openings, link)
                                      : sim->openings.datum + found * sim->units.pressure));
        add_to(&sums[AREA], link->weight * link->share);
    }
    double totals[SUMS], volume = unit_volume(&sim->grid);
    lpi_take_totals(&sim->grid, sums, SUMS, totals);
    return (lp_port_reading){
        (totals[RATE] + state->outer_rate) * volume / sim->units.time,
        totals[FORCE] / (totals[AREA] + TINY), state->volume * volume,
        (state->phase + sim->fluids.light_phase * state->volume) * volume,
        .charge = field ? field->carried_in[number] * sim->units.pressure * volume : 0};
}

void lpi_measure_inflow(const lp_simulation *sim, const Solution *field, lp_measurements *m) {
    for (int k = 0; k < sim->geometry.opening_count; k++) {
        const lp_port_reading passed = read_opening(sim, k, field);
        m->phase_inflow += passed.drop_volume;
        m->charge_inflow += passed.charge;
        /* The lighter fluid takes up all the lattice's compression, which its phase does not show.
         */
        m->phase_total += sim->fluids.light_phase * passed.volume;
    }
}

lp_status lp_read_port(lp_simulation *sim, const char *name, lp_port_reading *reading,
                       lp_error *error) {
    char known[400] = "";
    for (int k = 0; k < sim->geometry.opening_count; k++) {
        const Solution *field;
        lpi_append_name(known, sizeof known, sim->geometry.openings[k].name);
        if (!name || strcmp(name, sim->geometry.openings[k].name) != 0)
            continue;
        TRY(lpi_present_field(sim, &field, error));
        *reading = read_opening(sim, k, field);
        return LP_OK;
    }
    return lpi_fail(error, LP_INVALID, "", "no port or open side is named \"%.80s\"; there are %s",
                    name ? name : "", *known ? known : "none");
}
