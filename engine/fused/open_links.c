/* Lists the links of openings.h. */
#include "fused/openings.h"

enum { SAMPLES = 16 }; /* of the profile, across a link's half cell */

/* A developed flow's parabola along one of the side's axes, which goes on past a mirror. The result
 * is its mean over the half cell round x, so that a port's edges may lie anywhere. */
static double parabola_at(const Geometry *geometry, const Opening *opening, int k, double x) {
    int along = other_axis(normal_axis(opening->side), k), n = geometry->grid->n[along];
    double from = opening->from[k], to = opening->to[k];
    bool goes_on[2] = {from == 0 && !is_wall(geometry, 2 * along),
                       to == n && !is_wall(geometry, 2 * along + 1)};
    if (geometry->grid->periodic[along])
        goes_on[0] = goes_on[1] = goes_on[0] && goes_on[1];
    double low = goes_on[0] ? -to : from, high = goes_on[1] ? 2 * n - from : to;
    double first = greater(x - 0.25, low), width = lesser(x + 0.25, high) - first, sum = 0;
    if (goes_on[0] && goes_on[1])
        return 1;
    for (int sample = 0; sample < SAMPLES && width > 0; sample++) {
        double s = first + width * (sample + 0.5) / SAMPLES;
        sum += 2 * width / SAMPLES * (s - low) * (high - s);
    }
    return sum;
}

/* Where the link from a cell to its donor crosses a port. In an outline, the parabola is in the
 * depth, which is exact for a circle. */
static double profile_at(const Geometry *geometry, const Opening *port, const int at[3],
                         const int donor[3]) {
    const Grid *grid = geometry->grid;
    int side = port->side;
    double depth = -0.5 * (port->beyond_rim[number_on_side(grid, side, at)] +
                           port->beyond_rim[number_on_side(grid, side, donor)]),
           product = 1;
    if (port->given.outline.function)
        return greater(depth, 0) * (2 * port->depth - depth);
    for (int k = 0; k + 1 < grid->dimensions; k++) {
        int along = other_axis(normal_axis(side), k);
        product *= parabola_at(geometry, port, k, 0.5 * (at[along] + donor[along] + 1));
    }
    return product;
}

/* A link closes gradually towards the rim; more abruptly if a solid stands there and holds the flow
 * back. */
static double aperture_at(const Geometry *geometry, const Opening *port, const int at[3],
                          const int donor[3], bool diagonal) {
    const Grid *grid = geometry->grid;
    double depth = -0.5 * (port->beyond_rim[number_on_side(grid, port->side, at)] +
                           port->beyond_rim[number_on_side(grid, port->side, donor)]);
    bool walled = false;
    FOR_SIDES (side, grid)
        walled |= is_solid(geometry, neighbour_of(grid, cell_in(grid, at), side));
    return clamp(diagonal ? depth : (depth + 0.25) / (walled ? 0.75 : 1.5), 0, 1);
}

/* Of the link that leaves cell `at` in a direction, if it crosses this opening. */
static bool describe(const Wetting *wetting, int number, const int at[3], int direction,
                     OpenLink *link) {
    const Geometry *geometry = wetting->geometry;
    const Grid *grid = geometry->grid;
    const Opening *opening = &geometry->openings[number];
    const int *c = link_step[direction], side = opening->side, normal = normal_axis(side);
    if (c[normal] != outward_sign(side) || at[normal] != (side % 2 ? grid->n[normal] - 1 : 0))
        return false;
    int donor[3] = {at[0], at[1], at[2]}, end[3] = {at[0], at[1], at[2]};
    FOR_AXES (axis, grid) {
        int next = at[axis] + c[axis], other = 2 * axis + (c[axis] > 0);
        bool shared =
            axis != normal && (next < 0 || next >= grid->n[axis]) && is_open_side(geometry, other);
        /* Where two open sides meet, the first has the corner's link. */
        if (shared && (other < side || opening->is_port))
            return false;
        donor[axis] = axis == normal || shared ? at[axis] : next;
        end[axis] = direction < MOST_LINKS ? next : at[axis];
    }
    int wall = lpi_surface_at(geometry, donor);
    double slip = wall < 0 ? 0 : wetting->laws[wall].slip_length;
    *link = (OpenLink){number,
                       direction,
                       {direction % MOST_LINKS, cell_in(grid, end)},
                       cell_in(grid, at),
                       cell_in(grid, donor),
                       side_face(geometry, side, number_on_side(grid, side, donor)),
                       link_weight(grid->dimensions, c) * metric(grid, at[0] + 0.5 + 0.5 * c[0]),
                       opening->is_port ? profile_at(geometry, opening, at, donor) : 1,
                       aperture_at(geometry, opening, at, donor, is_diagonal(c)),
                       .slip = wall < 0 ? -1 : 1 - 0.5 / (slip + 0.5),
                       .wall_speed = wall < 0 ? 0
                                              : c[normal] *
                                                    geometry->surfaces[wall].law.velocity[normal] /
                                                    wetting->units->speed};
    return link->share > 0 && (wall < 0 || !opening->is_port);
}

/* Those that leave a cell, and end in its own layer or else in the next. */
static void list_links_of(Openings *openings, Pool *pool, const Wetting *wetting, const int at[3],
                          bool next) {
    const Grid *grid = wetting->flow->grid;
    if (lpi_is_clear(wetting->geometry, at) || is_solid(wetting->geometry, cell_in(grid, at)))
        return;
    FOR_LINKS (direction, grid->dimensions) {
        for (int number = 0; number < wetting->geometry->opening_count; number++) {
            OpenLink link;
            int count = openings->list.count;
            if ((link_step[direction][layer_axis(grid)] > 0) != next ||
                !describe(wetting, number, at, direction, &link))
                continue;
            APPEND(pool, openings->links, count, link);
            APPEND(pool, openings->list.items, openings->list.count,
                   (Item){link.cell, .late = next});
        }
    }
}

/* Whether a solid covers a part of it; or, for a rectangle with a pressure, stands before it within
 * half its width. */
static bool is_obstructed(const Geometry *geometry, const Opening *port) {
    const Grid *grid = geometry->grid;
    int axis = normal_axis(port->side);
    bool found = false;
    FOR_OWN (k, geometry->surfaces[port->side].list)
        found |= port->beyond_rim[k] < 0 && is_solid(geometry, side_cell(grid, port->side, k));
    Box before = whole_box(grid, 0, 0);
    double reach = grid->n[axis];
    for (int k = 0; k + 1 < grid->dimensions; k++) {
        before.low[other_axis(axis, k)] = (int)ceil(port->from[k]);
        before.high[other_axis(axis, k)] = (int)port->to[k];
        reach = lesser(reach, 0.5 * (port->to[k] - port->from[k]));
    }
    before.low[axis] = port->side % 2 * (grid->n[axis] - (int)reach);
    before.high[axis] =
        before.low[axis] + (int)reach * (port->given.has_pressure && !port->given.outline.function);
    FOR_CELLS_IN (c, grid, before, 0)
        found |= is_solid(geometry, c);
    return lpi_any(grid, found);
}

static lp_status create_state(Openings *openings, Pool *pool, int number, lp_error *error) {
    const Geometry *geometry = openings->geometry;
    const Opening *opening = &geometry->openings[number];
    const Surface *side = &geometry->surfaces[opening->side];
    OpeningState *state = &openings->states[number];
    lpi_new_signal(&state->value, pool, geometry->grid, side->list.count, "%s.%s", opening->key,
                   opening->given.has_pressure ? "pressure" : "flow_rate");
    if (!opening->is_port && openings->flow->fluids->has_drop)
        state->beyond = lpi_new_side_pressure(pool, geometry->grid, opening->side);
    TRY(lpi_pool_status(pool, error));
    state->value.source = opening->given.value;
    state->value.source.uniform |= !opening->given.has_pressure;
    lpi_place_on_surface(geometry, side, &state->value);
    Sum whole = {0}, dry = {0};
    FOR_ALL_OPEN_LINKS (link, openings) {
        double part = link->opening == number ? link->weight * link->share : 0;
        add_to(&whole, part);
        add_to(&dry, part * (1 - openings->flow->phase[link->cell]));
    }
    double area = total_of(geometry->grid, &whole), ambient = total_of(geometry->grid, &dry);
    FOR_ALL_OPEN_LINKS (link, openings)
        link->share /= link->opening == number && opening->is_port ? area : 1;
    lp_feed feed = opening->given.feed;
    state->own_fluid =
        feed == LP_FEED_DROP || (feed == LP_USUAL_FEED && ambient < 0.1 * area) ? DROP : AMBIENT;
    state->is_obstructed = opening->is_port && is_obstructed(geometry, opening);
    TRY(lpi_evaluate_signal(&state->value, 0, error));
    state->peak =
        opening->given.has_pressure ? 0 : fabs(state->value.values[0] + opening->given.swing);
    return LP_OK;
}

void lpi_cover_openings(Openings *openings, const Cover *cover, Pool *pool) {
    const Grid covered = with_cover(openings->flow->grid, (Cover *)cover);
    openings->in_use_count = 0;
    FOR_ALL_OPEN_LINKS (link, openings) {
        link->is_idle = !is_in_use(&covered, link->cell);
        if (link->is_idle)
            link->speed = link->gas = 0;
        else
            APPEND(pool, openings->in_use, openings->in_use_count, (int)(link - openings->links));
    }
}

lp_status lpi_create_openings(Openings *openings, Pool *pool, const Wetting *wetting,
                              lp_error *error) {
    const Geometry *geometry = wetting->geometry;
    const Grid *grid = geometry->grid;
    const Span layers = own_span(grid, layer_axis(grid));
    *openings = (Openings){geometry, wetting->flow, wetting->units,
                           NEW(pool, geometry->opening_count, OpeningState),
                           .links = NEW(pool, 0, OpenLink)};
    for (int k = 2 * layers.first; k < 2 * layers.end && geometry->opening_count > 0; k++)
        FOR_NEAR (at, grid, section_of(whole_box(grid, 0, 0), layer_axis(grid), k / 2), 0)
            list_links_of(openings, pool, wetting, at, k % 2);
    lpi_number_items(&openings->list, pool, grid, 0);
    lpi_cover_openings(openings, grid->cover, pool);
    lpi_index_layers(grid, pool, MEMBERS(openings->links, stored.end), openings->list.count,
                     &openings->first_link);
    TRY(lpi_pool_status(pool, error));
    for (int k = geometry->opening_count - 1; k >= 0; k--) {
        TRY(create_state(openings, pool, k, error));
        const Signal *value = &openings->states[k].value;
        if (geometry->openings[k].given.has_pressure)
            openings->datum = value_in_list(value->points, value->values, 0);
    }
    return LP_OK;
}
