/* Finds where the prescribed potentials meet the fluid. */
#include "electric/electric.h"

#include <stdio.h>

/* Keeps an electrode that grazes a cell's centre from swamping that cell's equation. */
#define NEAREST_CONTACT 0.1

/* Marks the electrode's cells in `owner`, with their points' numbers plus one. */
static lp_status place_electrode(lp_simulation *sim, Terminal *terminal, const double *distance,
                                 double *owner, lp_error *error) {
    const Grid *grid = &sim->grid;
    char key[96];
    snprintf(key, sizeof key, "electrodes.%s", terminal->name);
    /* One that slips between the cells' centres takes the cells that it crosses. */
    double reach = 0;
    int count = 0;
    for (int attempt = 0; attempt < 2 && count == 0; attempt++) {
        reach = attempt * 0.7072 * sim->units.length;
        for (int j = 0; j < grid->ny; j++)
            for (int i = 0; i < grid->nx; i++)
                count += distance[cell_at(grid, i, j)] <= reach;
    }
    if (count == 0)
        return lpi_fail(error, LP_INVALID, key, "has a shape that lies outside the domain");

    lpi_new_signal(&terminal->potential, &sim->pool, count, "%s.potential", key);
    terminal->cells = lpi_allocate(&sim->pool, (size_t)count, sizeof(Index));
    TRY(lpi_pool_status(&sim->pool, error));
    for (int j = 0, k = 0; j < grid->ny; j++) {
        for (int i = 0; i < grid->nx; i++) {
            Index cell = cell_at(grid, i, j);
            if (distance[cell] > reach)
                continue;
            double x = coordinate(sim, 0, i + 0.5), y = coordinate(sim, 1, j + 0.5);
            if (owner[cell] != 0)
                return lpi_fail(error, LP_INVALID, key,
                                "overlaps another electrode at x = %g, y = %g", x, y);
            owner[cell] = terminal->first_point + k + 1;
            terminal->potential.x[k] = x;
            terminal->potential.y[k] = y;
            terminal->cells[k++] = cell;
        }
    }
    return LP_OK;
}

/* Returns their number; with no list, only counts. */
static int list_contacts(const Grid *grid, const double *owner, const double *distance,
                         Contact *list) {
    int count = 0;
    for (int j = 0; j < grid->ny; j++) {
        for (int i = 0; i < grid->nx; i++) {
            Index cell = cell_at(grid, i, j);
            for (int side = 0; side < SIDES && owner[cell] == 0; side++) {
                Index next = cell + outward_step(grid, side);
                if (owner[next] == 0)
                    continue;
                double gap =
                    distance[next] <= 0 ? distance[cell] / (distance[cell] - distance[next]) : 1;
                if (list)
                    list[count] =
                        (Contact){cell, side, (int)owner[next] - 1, clamp(gap, NEAREST_CONTACT, 1)};
                count++;
            }
        }
    }
    return count;
}

static lp_status create_electrodes(lp_simulation *sim, const lp_definition *definition,
                                   lp_error *error) {
    Electric *electric = sim->electric;
    const Grid *grid = &sim->grid;
    /* The solver's arrays are free until the first solve. */
    double *owner = electric->solver.response, *distance = electric->solver.source;
    double *nearest = electric->solver.levels[0].correction;
    for (int k = 0; k < definition->electrode_count; k++) {
        const lp_electrode *electrode = &definition->electrodes[k];
        Terminal *terminal = &electric->terminals[SIDES + k];
        char key[96];
        snprintf(key, sizeof key, "electrodes.%s.shape", electrode->name);
        snprintf(terminal->name, sizeof terminal->name, "%s", electrode->name);
        terminal->connected = true;
        terminal->first_point = electric->point_count;
        TRY(lpi_sample_cells(sim, &electrode->shape, key, distance, error));
        TRY(place_electrode(sim, terminal, distance, owner, error));
        terminal->potential.source = electrode->potential;
        electric->point_count += terminal->potential.count;
        FOR_ROWS (j, grid) {
            FOR_CELLS_OF_ROW (c, grid, j) {
                nearest[c] = k > 0 ? lesser(nearest[c], distance[c]) : distance[c];
            }
        }
    }
    lpi_fill_ghosts(grid, owner);
    lpi_fill_ghosts(grid, nearest);
    /* With room for every side, which may be connected later. */
    int count = list_contacts(grid, owner, nearest, NULL) + sim->walls.first_face[SIDES];
    electric->contacts = lpi_allocate(&sim->pool, (size_t)count, sizeof(Contact));
    TRY(lpi_pool_status(&sim->pool, error));
    electric->contact_count = list_contacts(grid, owner, nearest, electric->contacts);
    return LP_OK;
}

void lpi_connect_side(lp_simulation *sim, int side) {
    Electric *electric = sim->electric;
    Terminal *terminal = &electric->terminals[side];
    if (terminal->connected)
        return;
    terminal->connected = true;
    if (coating_capacitance(&sim->definition, side) > 0)
        return;
    for (int k = 0; k < terminal->potential.count; k++)
        electric->contacts[electric->contact_count++] =
            (Contact){side_cell(&sim->grid, side, k), side, terminal->first_point + k, 0.5};
}

lp_status lpi_create_terminals(lp_simulation *sim, const lp_definition *definition,
                               lp_error *error) {
    Electric *electric = sim->electric;
    electric->terminal_count = SIDES + definition->electrode_count;
    electric->terminals =
        lpi_allocate(&sim->pool, (size_t)electric->terminal_count, sizeof(Terminal));
    TRY(lpi_pool_status(&sim->pool, error));
    electric->point_count = sim->walls.first_face[SIDES];
    TRY(create_electrodes(sim, definition, error));

    for (int side = 0; side < SIDES; side++) {
        Terminal *terminal = &electric->terminals[side];
        snprintf(terminal->name, sizeof terminal->name, "%s", lpi_side_names[side]);
        terminal->first_point = sim->walls.first_face[side];
        lpi_new_signal(&terminal->potential, &sim->pool, side_length(&sim->grid, side),
                       "boundaries.%s.potential", terminal->name);
        TRY(lpi_pool_status(&sim->pool, error));
        lpi_place_on_side(sim, side, &terminal->potential);
        if (definition->boundaries[side].has_potential) {
            terminal->potential.source = definition->boundaries[side].potential;
            lpi_connect_side(sim, side);
        }
    }
    return LP_OK;
}

lp_status lpi_read_terminals(lp_simulation *sim, double *applied, lp_error *error) {
    for (int k = 0; k < sim->electric->terminal_count; k++) {
        Terminal *terminal = &sim->electric->terminals[k];
        TRY(lpi_evaluate_signal(&terminal->potential, time_of(sim), error));
        for (int point = 0; point < terminal->potential.count; point++)
            applied[terminal->first_point + point] = terminal->potential.values[point];
    }
    return LP_OK;
}
