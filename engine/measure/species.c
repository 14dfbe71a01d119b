/* How much there is of a species, and how evenly it is spread. */
#include "measure/contour.h"

enum { CONTENT, AMOUNT, VALUES, SQUARES, SUMS };

lp_status lpi_name_scalar(const lp_simulation *sim, const char *name, const Scalar **scalar,
                          lp_error *error) {
    char known[400] = "";
    *scalar = lpi_find_scalar(sim->species, name);
    if (*scalar)
        return LP_OK;
    for (int k = 0; sim->species && k < sim->species->count; k++)
        lpi_append_name(known, sizeof known, sim->species->scalars[k].name);
    lpi_fail(error, LP_INVALID, "", "no species is named \"%.80s\"; there are %s", name ? name : "",
             *known ? known : "none");
    return LP_INVALID;
}

/* Values count from `datum`, so that a small spread keeps its digits. */
static void add_cell(const Species *species, const Scalar *scalar, int medium, Index cell,
                     double datum, double sums[SUMS]) {
    double volume = metric_of(species->grid, cell),
           content = species->carriers[medium].content[cell],
           value = concentration_at(species, scalar, medium, cell) - datum;
    sums[CONTENT] += volume * content;
    sums[AMOUNT] += volume * scalar->parts[medium].amount[cell];
    sums[VALUES] += volume * content * value;
    sums[SQUARES] += volume * content * value * value;
}

static lp_species_reading reading_of(const Grid *grid, const double totals[SUMS], double datum) {
    double mean = totals[VALUES] / (totals[CONTENT] + TINY);
    return (lp_species_reading){
        totals[AMOUNT] * unit_volume(grid), totals[CONTENT] > 0 ? datum + mean : 0,
        .spread = sqrt(greater(totals[SQUARES] / (totals[CONTENT] + TINY) - mean * mean, 0))};
}

static void add_up(const Species *species, const Scalar *scalar, lp_medium where, double datum,
                   double totals[SUMS], double span[2]) {
    const Grid *grid = species->grid;
    Sum sums[SUMS] = {0};
    FOR_PARTS (medium, scalar) {
        const double *content = species->carriers[medium].content,
                     *amount = scalar->parts[medium].amount;
        if (where != LP_IN_BOTH_FLUIDS && where != public_medium(medium))
            continue;
        for (int j = 0; j < count_rows(grid); j++) {
            double row[SUMS] = {0};
            Index start = row_origin(grid, j);
            const Span filled =
                overlap_of(columns_of(grid, j), hull_of(columns_above(grid, content + start, 0),
                                                        columns_above(grid, amount + start, 0)));
            for (Index c = start + filled.first; c < start + filled.end; c++) {
                add_cell(species, scalar, medium, c, datum, row);
                double value = is_shown(species, scalar, medium, c)
                                   ? concentration_at(species, scalar, medium, c)
                                   : NAN;
                span[0] = greater(-value, span[0]);
                span[1] = greater(value, span[1]);
            }
            for (int k = 0; k < SUMS; k++)
                add_to(&sums[k], row[k]);
        }
    }
    lpi_take_totals(grid, sums, SUMS, totals);
}

lp_status lp_read_species(lp_simulation *sim, const char *name, lp_medium where,
                          lp_species_reading *reading, lp_error *error) {
    const Scalar *scalar;
    TRY(lpi_name_scalar(sim, name, &scalar, error));
    double totals[SUMS], span[2] = {-INFINITY, 0}; /* minus the least, and the greatest */
    *reading = (lp_species_reading){0};
    for (int pass = 0; pass < 2; pass++) {
        add_up(sim->species, scalar, where, reading->mean, totals, span);
        *reading = reading_of(&sim->grid, totals, reading->mean);
    }
    lpi_take_greatest(&sim->grid, span, 2);
    reading->least = lesser(-span[0], span[1]);
    reading->greatest = span[1];
    reading->inflow = scalar->inflow * unit_volume(&sim->grid);
    return LP_OK;
}

void lpi_measure_drops_species(const lp_simulation *sim, const Scalar *scalar,
                               lp_species_reading *readings, Pool *pool) {
    const Grid *grid = &sim->grid;
    const Species *species = sim->species;
    const Front front = {grid, &sim->geometry, .flow = &sim->flow};
    const Regions drops = lpi_find_regions(grid, (Selection){sim->flow.phase, 0.5, INFINITY, NULL},
                                           grid->block.halo, SUMS, pool);
    int medium = scalar->parts[DROP].amount ? DROP : ON_INTERFACE;
    lpi_need_ghosts(grid, sim->flow.midstep_phase, grid->block.halo);
    for (int pass = 0; pass < 2 && scalar->parts[medium].amount && !pool->failed; pass++) {
        FOR_CELLS_IN (c, grid, species->carriers[medium].box, 0) {
            if (species->carriers[medium].content[c] == 0)
                continue;
            double own[SUMS] = {0};
            int drop = lpi_drop_near(&front, &drops, c);
            add_cell(species, scalar, medium, c, readings[drop].mean, own);
            for (int k = 0; k < SUMS; k++)
                add_to(&sums_in(&drops, drop)[k], own[k]);
        }
        lpi_total_regions(&drops);
        for (int k = 0; k <= drops.count; k++)
            readings[k] = reading_of(grid, totals_in(&drops, k), readings[k].mean);
    }
}
