/* Lists the links of openings.h. */
#include "fused/openings.h"

enum { SAMPLES = 16 }; /* of the profile, across a link's half cell */

/* A developed flow's parabola, which goes on past a mirror. The result
 * is its mean over the half cell round x, so that a port's edges may lie anywhere. */
static double profile_at(const Geometry *geometry, const Opening *opening, double x) {
    int along = 1 - normal_axis(opening->given.side), n = geometry->grid->n[along];
    bool goes_on[2] = {opening->from == 0 && !is_wall(geometry, 2 * along),
                       opening->to == n && !is_wall(geometry, 2 * along + 1)};
    if (geometry->grid->periodic[along])
        goes_on[0] = goes_on[1] = goes_on[0] && goes_on[1];
    double low = goes_on[0] ? -opening->to : opening->from,
           high = goes_on[1] ? 2 * n - opening->from : opening->to;
    double first = greater(x - 0.25, low), width = lesser(x + 0.25, high) - first, sum = 0;
    bool flat = goes_on[0] && goes_on[1];
    for (int k = 0; k < SAMPLES && width > 0; k++) {
        double s = first + width * (k + 0.5) / SAMPLES;
        sum += 2 * width / SAMPLES * (flat ? 1 : (s - low) * (high - s));
    }
    return sum;
}

/* Of the link that leaves cell `at` in a direction, if it crosses this opening. */
static bool describe(const Wetting *wetting, int number, const int at[2], int direction,
                     OpenLink *link) {
    const Geometry *geometry = wetting->geometry;
    const Grid *grid = geometry->grid;
    const Opening *opening = &geometry->openings[number];
    const int *c = lattice_step[direction], side = opening->given.side, normal = normal_axis(side),
              along = 1 - normal;
    if (c[normal] != outward_sign(side) || at[normal] != (side % 2 ? grid->n[normal] - 1 : 0))
        return false;
    int donor[2] = {at[0], at[1]}, end = 2 * along + (c[along] > 0);
    donor[along] += c[along];
    bool at_corner = donor[along] < 0 || donor[along] >= grid->n[along];
    /* Where two open sides meet, the first has the corner's link. */
    if (at_corner && is_open_side(geometry, end)) {
        if (end < side || opening->is_port)
            return false;
        donor[along] = at[along];
    }
    int wall = lpi_surface_at(geometry, donor[0], donor[1]), row = at[1] + (c[1] > 0);
    double x = at[along] + 0.5 + 0.5 * c[along],
           slip = wall < 0 ? 0 : wetting->laws[wall].slip_length;
    *link = (OpenLink){
        number,
        direction,
        at[0] + (c[0] > 0),
        cell_at(grid, at[0], at[1]),
        cell_or_image(grid, donor[0], donor[1]),
        {{at[0], at[1] == row}, {donor[0], donor[1] == row}},
        side_face(geometry, side, image_of(grid, along, donor[along])),
        (c[along] ? DIAGONAL_WEIGHT : AXIS_WEIGHT) * metric(grid, at[0] + 0.5 + 0.5 * c[0]),
        opening->is_port ? profile_at(geometry, opening, x) : 1,
        .slip = wall < 0 ? -1 : 1 - 0.5 / (slip + 0.5),
        .wall_speed = wall < 0 ? 0
                               : c[normal] * geometry->surfaces[wall].law.velocity[normal] /
                                     wetting->units->speed};
    return link->share > 0 && (wall < 0 || !opening->is_port);
}

/* Returns their number; with no list, only counts. */
static int list_links(const Wetting *wetting, OpenLink *list, int *first) {
    const Grid *grid = wetting->flow->grid;
    int count = 0;
    for (int j = 0; j <= grid->n[1] && wetting->geometry->opening_count > 0; j++) {
        for (int k = 0; k < 2 * LINKS * grid->n[0]; k++) {
            int direction = k % (2 * LINKS),
                at[2] = {k / (2 * LINKS), j - (lattice_step[direction][1] > 0)};
            if (at[1] < 0 || at[1] >= grid->n[1] ||
                is_solid(wetting->geometry, cell_at(grid, at[0], at[1])))
                continue;
            for (int number = 0; number < wetting->geometry->opening_count; number++) {
                OpenLink link;
                bool crosses = describe(wetting, number, at, direction, &link);
                if (crosses && list)
                    list[count] = link;
                count += crosses;
            }
        }
        first[j + 1] = count;
    }
    return count;
}

static lp_status create_state(Openings *openings, Pool *pool, int number, lp_error *error) {
    const Geometry *geometry = openings->geometry;
    const Opening *opening = &geometry->openings[number];
    const Surface *side = &geometry->surfaces[opening->given.side];
    OpeningState *state = &openings->states[number];
    lpi_new_signal(&state->value, pool, side->count, "%s.%s", opening->key,
                   opening->given.has_pressure ? "pressure" : "flow_rate");
    TRY(lpi_pool_status(pool, error));
    state->value.source = opening->given.value;
    state->value.source.uniform |= !opening->given.has_pressure;
    for (int k = 0; k < side->count; k++)
        lpi_place_on_face(geometry, side->first_face + k, &state->value, k);
    double area = 0, ambient = 0;
    FOR_OPEN_LINKS (link, openings) {
        double part = link->opening == number ? link->weight * link->share : 0;
        area += part;
        ambient += part * (1 - openings->flow->phase[link->cell]);
    }
    FOR_OPEN_LINKS (link, openings)
        link->share /= link->opening == number && opening->is_port ? area : 1;
    lp_feed feed = opening->given.feed;
    state->own_fluid =
        feed == LP_FEED_DROP || (feed == LP_USUAL_FEED && ambient < 0.1 * area) ? DROP : AMBIENT;
    return lpi_evaluate_signal(&state->value, 0, error);
}

lp_status lpi_create_openings(Openings *openings, Pool *pool, const Wetting *wetting,
                              lp_error *error) {
    const Geometry *geometry = wetting->geometry;
    *openings = (Openings){geometry,
                           wetting->flow,
                           wetting->units,
                           NEW(pool, geometry->opening_count, OpeningState),
                           .first_link = NEW(pool, geometry->grid->n[1] + 2, int),
                           .excess = NEW(pool, side_face_count(geometry), double),
                           .pivot = NEW(pool, side_face_count(geometry), double)};
    TRY(lpi_pool_status(pool, error));
    openings->link_count = list_links(wetting, NULL, openings->first_link);
    openings->links = NEW(pool, openings->link_count, OpenLink);
    TRY(lpi_pool_status(pool, error));
    list_links(wetting, openings->links, openings->first_link);
    for (int k = geometry->opening_count - 1; k >= 0; k--) {
        TRY(create_state(openings, pool, k, error));
        if (geometry->openings[k].given.has_pressure)
            openings->datum = openings->states[k].value.values[0];
    }
    return LP_OK;
}
