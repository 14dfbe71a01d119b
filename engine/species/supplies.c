/* What the boundaries do to a scalar: openings feed it, and sides and solids may hold its value. */
#include "species/species.h"

#include <float.h>

static void list_held_links(const Species *species, Supply *supply, const Surface *surface,
                            const Opening *opening) {
    const Geometry *geometry = species->geometry;
    const Grid *grid = species->grid;
    int number = (int)(surface - geometry->surfaces);
    for (int k = 0; k < surface->list.count; k++) {
        const Face *face = &geometry->faces[surface->first_face + k];
        FOR_SIDES (side, grid) {
            bool on_side = is_side(geometry, number);
            if (on_side && (side != number || face->opening != opening))
                continue;
            Index cell = on_side ? face->source[0] : neighbour_of(grid, face->ghost, side ^ 1);
            if (!is_own(grid, cell) || is_solid(geometry, cell))
                continue;
            double gap = on_side ? 0.5
                                 : geometry->distance[cell] /
                                       (geometry->distance[cell] - geometry->distance[face->ghost]);
            APPEND(species->pool, supply->links, supply->link_count,
                   (HeldLink){cell, side, k,
                              face_metric(grid, cell, side) / metric_of(grid, cell) /
                                  greater(gap, SHORTEST_CUT)});
        }
    }
}

static lp_status add_supply(const Species *species, Part *part, const Surface *surface,
                            const Opening *opening, const lp_supply *given, const char *key,
                            lp_error *error) {
    Supply *supply = &part->supplies[part->supply_count++];
    lpi_new_signal(&supply->value, species->pool, species->grid, surface->list.count, "%s", key);
    TRY(lpi_pool_status(species->pool, error));
    supply->name = opening ? opening->name : surface->name;
    supply->is_given = given->at != NULL;
    supply->value.source = given->value;
    supply->value.low = supply->is_given ? 0 : -DBL_MAX;
    lpi_place_on_surface(species->geometry, surface, &supply->value);
    TRY(lpi_evaluate_signal(&supply->value, 0, error));
    double span[2] = {-part->least, greater(part->peak, given->peak)};
    FOR_OWN (k, surface->list) {
        double *value = &supply->value.values[k];
        *value = greater(*value, 0);
        if (!supply->is_given ||
            species->geometry->faces[surface->first_face + k].opening != opening)
            continue;
        span[0] = greater(span[0], -*value);
        span[1] = greater(span[1], *value);
    }
    lpi_take_greatest(species->grid, span, 2);
    part->least = -span[0];
    part->peak = span[1];
    return LP_OK;
}

static const lp_supply *find_given(const lp_species *given, const char *name) {
    for (int k = 0; k < given->supply_count; k++)
        if (!strcmp(name, given->supplies[k].at))
            return &given->supplies[k];
    return NULL;
}

/* Unless it is given a value, an open side feeds what was there at the start, and a port nothing
 * but that heat. A port holds its value only for ions, to which it is a reservoir. */
static lp_status supply_part(const Species *species, Scalar *scalar, int fluid,
                             const lp_species *given, const char *initial_key, lp_error *error) {
    const Geometry *geometry = species->geometry;
    Part *part = &scalar->parts[fluid];
    part->supplies = NEW(species->pool, geometry->opening_count + given->supply_count, Supply);
    TRY(lpi_pool_status(species->pool, error));
    for (int k = 0; k < geometry->opening_count + geometry->surface_count; k++) {
        const Opening *opening = k < geometry->opening_count ? &geometry->openings[k] : NULL;
        int number = opening ? opening->side : k - geometry->opening_count;
        const Surface *surface = &geometry->surfaces[number];
        const lp_supply *own = find_given(given, opening ? opening->name : surface->name);
        if (!opening && (!own || surface->law.type == LP_OPEN))
            continue;
        bool is_port = opening && opening->is_port, is_heat = scalar == species->heat;
        const lp_supply usual = {.value =
                                     is_port && !is_heat ? (lp_value){0} : given->initial[fluid]};
        char key[160];
        snprintf(key, sizeof key, "%s.%s%s", opening ? opening->key : surface->key,
                 is_heat ? "" : "species.", scalar->name);
        TRY(add_supply(species, part, surface, opening, own ? own : &usual, own ? key : initial_key,
                       error));
        Supply *added = &part->supplies[part->supply_count - 1];
        added->is_held = own && (!is_port || scalar->valence);
        if (added->is_held)
            list_held_links(species, added, surface, opening);
    }
    return lpi_pool_status(species->pool, error);
}

lp_status lpi_create_supplies(const Species *species, Scalar *scalar, const lp_species *given,
                              const char *key, lp_error *error) {
    FOR_PARTS (medium, scalar)
        if (medium < FLUIDS)
            TRY(supply_part(species, scalar, medium, given, key, error));
    return LP_OK;
}

lp_status lpi_read_supplies(const Species *species, const Scalar *scalar, lp_error *error) {
    FOR_ITEMS (part, scalar->parts + 0, FLUIDS)
        for (int k = 0; k < part->supply_count; k++)
            if (part->supplies[k].is_given && part->supplies[k].value.source.function)
                TRY(lpi_evaluate_signal(&part->supplies[k].value,
                                        time_at(species->units, species->flow->steps), error));
    return LP_OK;
}

/* Of a part; or with none, of the fluid's own content. Returns what has come in. */
static double pass_mouths(const Species *species, const Opening *opening, int fluid,
                          const Part *part, double steps) {
    const Geometry *geometry = species->geometry;
    const Surface *side = &geometry->surfaces[opening->side];
    double *content = species->carriers[fluid].content, *amount = part ? part->amount : content;
    int number = (int)(opening - geometry->openings);
    Sum sum = {0};
    FOR_OWN (k, side->list) {
        const Mouth *mouth = &species->fluxes.mouths[side->first_face + k];
        Index cell = geometry->faces[side->first_face + k].source[0];
        double volume = mouth->opening == number ? steps * mouth->volume[fluid] : 0,
               fed = part ? part->unit * part->supplies[number].value.values[k] : 1;
        double gain = volume >= 0 ? volume * fed
                                  : -lesser(-volume / (content[cell] + TINY), 1) * amount[cell];
        amount[cell] += gain;
        add_to(&sum, gain * metric_of(species->grid, cell));
    }
    return total_of(species->grid, &sum);
}

void lpi_pass_openings(const Species *species, int fluid, double steps) {
    FOR_OPENINGS (opening, species->geometry) {
        FOR_SCALARS (scalar, species)
            if (scalar->parts[fluid].amount)
                scalar->inflow +=
                    pass_mouths(species, opening, fluid, &scalar->parts[fluid], steps);
        pass_mouths(species, opening, fluid, NULL, steps);
    }
}

double lpi_potential_at_link(const Species *species, const HeldLink *link, const double *walls) {
    const Grid *grid = species->grid;
    Index beyond = link->cell + outward_step(grid, link->side);
    if (neighbour_of(grid, link->cell, link->side) == link->cell)
        return 0.5 * (walls[link->cell] + walls[beyond]);
    const Geometry *geometry = species->geometry;
    return walls[geometry->surfaces[(int)geometry->solid[beyond]].law.has_potential ? beyond
                                                                                    : link->cell];
}

/* Implicitly, since a solid may pass very near a cell's centre. */
void lpi_hold_values(const Species *species, Scalar *scalar, int fluid, double time,
                     const Drift *drift, const double *walls) {
    const Part *part = &scalar->parts[fluid];
    const double *content = species->carriers[fluid].content;
    FOR_ITEMS (supply, part->supplies, part->supply_count) {
        Sum sum = {0};
        for (int k = 0; k < supply->link_count; k++) {
            const HeldLink *link = &supply->links[k];
            double rise = drift ? drift->mobility * (walls[link->cell] -
                                                     lpi_potential_at_link(species, link, walls))
                                : 0;
            double rate = time * part->diffusivity * link->conductance,
                   held = part->unit * supply->value.values[link->point] * content[link->cell];
            double gain = rate * fitted_flux(held, part->amount[link->cell], rise) /
                          (1 - rate * fitted_flux(0, 1, rise));
            part->amount[link->cell] += gain;
            add_to(&sum, gain * metric_of(species->grid, link->cell));
        }
        double gained = supply->is_held ? total_of(species->grid, &sum) : 0;
        scalar->inflow += gained;
        supply->rate = gained / time;
    }
}
