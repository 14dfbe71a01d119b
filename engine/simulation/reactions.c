/* Lets the host change the species, cell by cell. */
#include "simulation/simulation.h"

static const char *const medium_names[MEDIA] = {"in the ambient", "in the drop",
                                                "on the interface"};

/* `changed` gets the new amounts, by scalar and medium. */
static lp_status react_in_cell(const lp_simulation *sim, lp_reaction reaction, void *context,
                               int medium, Index cell, double *(*changed)[MEDIA], lp_error *error) {
    const Species *species = sim->species;
    int last = sim->definition.species_count, at[3];
    double before[MOST_SPECIES + 1], values[MOST_SPECIES + 1], point[3] = {0};
    char place[PLACE_SIZE];
    locate(&sim->grid, cell, at);
    FOR_AXES (axis, &sim->grid)
        point[axis] = coordinate(&sim->grid, axis, at[axis] + 0.5);
    to_host(&sim->grid, point, mid_height(&sim->grid));
    before[last] = lpi_temperature_at(species, cell);
    for (int k = 0; k < species->count; k++)
        if (k < last || medium < FLUIDS)
            before[k] = concentration_at(species, &species->scalars[k], medium, cell);
    memcpy(values, before, (size_t)(last + 1) * sizeof *values);
    if (reaction(context, public_medium(medium), point, values) != 0)
        return lpi_fail(error, LP_CALLBACK, "", "the reaction failed at %s",
                        lpi_name_cell(&sim->grid, at, place));
    for (int k = 0; k <= last; k++) {
        const char *name = k < last ? species->scalars[k].name : "temperature";
        if (values[k] == before[k])
            continue;
        if (!changed[k][medium])
            return lpi_fail(error, LP_INVALID, "",
                            "%s cannot be changed %s, where it is not carried", name,
                            medium_names[medium]);
        if (!(values[k] >= 0 && values[k] < 1e30))
            return lpi_fail(error, LP_INVALID, "", "%s must be zero or positive, but is %g at %s",
                            name, isnan(values[k]) ? NAN : values[k],
                            lpi_name_cell(&sim->grid, at, place));
        changed[k][medium][cell] = values[k] * species->scalars[k].parts[medium].unit *
                                   species->carriers[medium].content[cell];
    }
    return LP_OK;
}

static void swap_amounts(const Species *species, double *(*others)[MEDIA]) {
    FOR_SCALARS (scalar, species) {
        FOR_PARTS (medium, scalar) {
            double **other = &others[scalar - species->scalars][medium],
                   *own = scalar->parts[medium].amount;
            if (!*other)
                continue;
            scalar->accounted += lpi_total(species->grid, *other) - lpi_total(species->grid, own);
            FOR_CELLS (c, species->grid) {
                double kept = own[c];
                own[c] = (*other)[c];
                (*other)[c] = kept;
            }
        }
    }
}

lp_status lp_change_species(lp_simulation *sim, lp_reaction reaction, void *context,
                            lp_error *error) {
    Species *species = sim->species;
    TRY(lpi_check_running(sim, error));
    if (!species || species->count == 0)
        return lpi_fail(error, LP_INVALID, "", "the case has no species");
    LOCAL_POOL(pool);
    double *changed[MOST_SPECIES + 1][MEDIA] = {{0}};
    FOR_SCALARS (scalar, species) {
        FOR_PARTS (medium, scalar) {
            double *copy = changed[scalar - species->scalars][medium] =
                lpi_new_cells(&pool, &sim->grid);
            TRY(lpi_pool_status(&pool, error));
            lpi_copy_cells(&sim->grid, copy, scalar->parts[medium].amount);
        }
    }
    lp_status status = LP_OK;
    for (int medium = 0; medium < MEDIA; medium++)
        FOR_CELLS_IN (c, &sim->grid, species->carriers[medium].box, 0)
            if (status == LP_OK && species->carriers[medium].content[c] > 0)
                status = react_in_cell(sim, reaction, context, medium, c, changed, error);
    TRY(lpi_agree(&sim->grid, status, error));
    swap_amounts(species, changed);
    status = lpi_check_neutrality(species, error);
    if (status != LP_OK) {
        swap_amounts(species, changed);
        return status;
    }
    if (lpi_renew_species(species, &sim->failure) == LP_OK && sim->flow.tension)
        lpi_apply_wetting(&sim->wetting);
    if (sim->failure.status == LP_OK && species->has_ions)
        lpi_renew_field(sim, &sim->failure);
    return lpi_check_running(sim, error);
}
