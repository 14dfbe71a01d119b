/* Finds where the prescribed potentials meet the fluid: the domain's sides, strips along them,
 * electrodes inside, and solids. */
#include "electric/electric.h"

#include <stdio.h>

/* Keeps an electrode that grazes a cell's centre from swamping that cell's equation. */
#define NEAREST_CONTACT 0.1

/* Arrays that the solver lends while the terminals are placed. */
typedef struct Layout {
    double *owner;    /* by cell: the number of its point, plus one */
    double *distance; /* in cells, to the shape in hand */
    double *nearest;  /* to any of them */
} Layout;

static Terminal *add_terminal(Electric *electric, const char *name, const lp_value *potential) {
    Terminal *terminal = &electric->terminals[electric->terminal_count++];
    snprintf(terminal->name, sizeof terminal->name, "%s", name);
    terminal->first_point = electric->point_count;
    terminal->connected = potential != NULL;
    terminal->potential.source = potential ? *potential : (lp_value){0};
    return terminal;
}

static lp_status add_points(lp_simulation *sim, Terminal *terminal, const char *key, int count,
                            lp_error *error) {
    lp_value source = terminal->potential.source;
    if (count == 0)
        return lpi_fail(error, LP_INVALID, key,
                        "covers no cell: it lies outside the domain, or inside another electrode");
    lpi_new_signal(&terminal->potential, &sim->pool, count, "%s.potential", key);
    terminal->potential.source = source;
    sim->electric->point_count += count;
    return lpi_pool_status(&sim->pool, error);
}

static int count_within(const Grid *grid, const double *distance, double reach) {
    int count = 0;
    for (int j = 0; j < grid->ny; j++)
        for (int i = 0; i < grid->nx; i++)
            count += distance[cell_at(grid, i, j)] <= reach;
    return count;
}

/* Whether the shape is at least a cell across, each way, at this cell. On the axis, any radius is
 * treated exactly; see contact_distance(). */
static bool is_thick_at(const Grid *grid, const double *distance, Index cell) {
    if (grid->axisymmetric && column_of(grid, cell) == 0)
        return true;
    double chord[2] = {0, 0};
    for (int side = 0; side < SIDES && distance[cell] <= 0; side++) {
        double beyond = distance[neighbour_of(grid, cell, side)];
        chord[normal_axis(side)] += beyond <= 0 ? 1 : distance[cell] / (distance[cell] - beyond);
    }
    return lesser(chord[0], chord[1]) > 1 - 1e-6;
}

static lp_status fill_cells(lp_simulation *sim, Terminal *terminal, const char *key,
                            const Layout *layout, lp_error *error) {
    const Grid *grid = &sim->grid;
    /* One that slips between the cells' centres takes the cells that it crosses. */
    double reach = count_within(grid, layout->distance, 0) > 0 ? 0 : 0.7072;
    TRY(add_points(sim, terminal, key, count_within(grid, layout->distance, reach), error));
    terminal->cells = lpi_allocate(&sim->pool, (size_t)terminal->potential.count, sizeof(Index));
    TRY(lpi_pool_status(&sim->pool, error));
    for (int j = 0, k = 0; j < grid->ny; j++) {
        for (int i = 0; i < grid->nx; i++) {
            Index cell = cell_at(grid, i, j);
            layout->nearest[cell] = lesser(layout->nearest[cell], layout->distance[cell]);
            if (layout->distance[cell] > reach)
                continue;
            double x = coordinate(sim, 0, i + 0.5), y = coordinate(sim, 1, j + 0.5);
            if (layout->owner[cell] != 0)
                return lpi_fail(error, LP_INVALID, key,
                                "overlaps another electrode at x = %g, y = %g", x, y);
            layout->owner[cell] = terminal->first_point + k + 1;
            terminal->potential.x[k] = x;
            terminal->potential.y[k] = y;
            terminal->cells[k++] = cell;
            terminal->resolved |= is_thick_at(grid, layout->distance, cell);
        }
    }
    return LP_OK;
}

static lp_status place_inside(lp_simulation *sim, const lp_electrode *electrode, const char *key,
                              const Layout *layout, lp_error *error) {
    const Grid *grid = &sim->grid;
    char shape_key[112];
    snprintf(shape_key, sizeof shape_key, "%s.shape", key);
    TRY(lpi_sample_cells(sim, &electrode->shape, shape_key, layout->distance, error));
    FOR_ROWS (j, grid) {
        FOR_CELLS_OF_ROW (c, grid, j) {
            layout->distance[c] /= sim->units.length;
        }
    }
    return fill_cells(sim, add_terminal(sim->electric, electrode->name, &electrode->potential), key,
                      layout, error);
}

static lp_status place_solid(lp_simulation *sim, int number, const Layout *layout,
                             lp_error *error) {
    const Walls *walls = &sim->walls;
    const Surface *surface = &walls->surfaces[number];
    for (int j = 0; j < sim->grid.ny; j++) {
        for (Index c = cell_at(&sim->grid, 0, j); c < cell_at(&sim->grid, sim->grid.nx, j); c++) {
            /* Inside other solids the distance is not this one's, and the staircase must do. */
            double own = walls->solid[c] == number ? -0.5 : 0.5;
            bool exposed = walls->solid[c] == 0 || (own < 0 && walls->distance[c] > -1);
            layout->distance[c] = exposed ? walls->distance[c] : own;
        }
    }
    Terminal *terminal = add_terminal(sim->electric, surface->name, &surface->law.potential);
    return fill_cells(sim, terminal, surface->key, layout, error);
}

/* Takes the faces of its side that its shape covers. */
static lp_status place_strip(lp_simulation *sim, const lp_electrode *electrode, const char *key,
                             lp_error *error) {
    Electric *electric = sim->electric;
    const Surface *side = &sim->walls.surfaces[electrode->side];
    Signal along = electric->terminals[electrode->side].potential;
    snprintf(along.key, sizeof along.key, "%.80s.shape", key);
    along.source = electrode->shape;
    TRY(lpi_evaluate_signal(&along, 0, error));
    int count = 0;
    for (int k = 0; k < side->count; k++)
        count += along.values[k] <= 0;
    Terminal *terminal = add_terminal(electric, electrode->name, &electrode->potential);
    TRY(add_points(sim, terminal, key, count, error));
    for (int k = 0, point = 0; k < side->count; k++) {
        Tap *tap = &electric->taps[side->first_face + k];
        if (along.values[k] > 0)
            continue;
        if (tap->point >= 0)
            return lpi_fail(error, LP_INVALID, key, "overlaps another electrode at x = %g, y = %g",
                            along.x[k], along.y[k]);
        lpi_place_on_face(sim, side->first_face + k, &terminal->potential, point);
        tap->point = terminal->first_point + point++;
    }
    return LP_OK;
}

static int terminal_of(const Electric *electric, int point) {
    int terminal = electric->terminal_count - 1;
    while (electric->terminals[terminal].first_point > point)
        terminal--;
    return terminal;
}

/* A coating counts only against fluid. Returns the film's number, or -1 for a bare contact. */
static int add_contact(lp_simulation *sim, Contact contact, const lp_coating *coating,
                       double area) {
    Electric *electric = sim->electric;
    contact.terminal = terminal_of(electric, contact.point);
    if (!coating || coating->thickness == 0 || is_solid(&sim->walls, contact.cell)) {
        electric->contacts[electric->contact_count++] = contact;
        return -1;
    }
    electric->films[electric->film_count] =
        (Film){contact, coating_capacitance(&sim->definition, coating),
               area * face_metric(&sim->grid, contact.cell, contact.side)};
    return electric->film_count++;
}

static void connect_face(lp_simulation *sim, int side, int k) {
    const Surface *surface = &sim->walls.surfaces[side];
    Tap *tap = &sim->electric->taps[surface->first_face + k];
    Contact contact = {side_cell(&sim->grid, side, k), side, tap->point, 0.5, .on_side = true};
    tap->film = add_contact(sim, contact, &surface->law.coating, 1);
}

void lpi_connect_side(lp_simulation *sim, int side) {
    Terminal *terminal = &sim->electric->terminals[side];
    terminal->connected = 0;
    for (int k = 0; k < SIDES; k++)
        terminal->connected += k == side || sim->electric->terminals[k].connected;
    for (int k = 0; k < terminal->potential.count; k++) {
        Tap *tap = &sim->electric->taps[sim->walls.surfaces[side].first_face + k];
        if (tap->point < 0) {
            tap->point = terminal->first_point + k;
            connect_face(sim, side, k);
        }
    }
}

/* From a cell's centre to the electrode in the next. Across the radius it is scaled so that a
 * potential ln(r) is exact, even round a wire on the axis that covers no cell's centre. */
static double contact_distance(const Grid *grid, Index cell, int side, const double *nearest) {
    double outside = nearest[cell], inside = nearest[cell + outward_step(grid, side)];
    double radius = column_of(grid, cell) + 0.5, gap = outside / greater(outside - inside, 1e-9);
    bool radial = grid->axisymmetric && normal_axis(side) == 0;
    bool round_wire = radial && side == LP_LEFT && radius == 1.5 && gap < radius;
    gap = inside <= 0 || round_wire ? greater(gap, NEAREST_CONTACT) : 1;
    return radial ? face_metric(grid, cell, side) * fabs(log(1 + (side % 2 ? gap : -gap) / radius))
                  : gap;
}

/* Joins a cell to the terminals next to it, and leaves its film's number plus one in `distance`. */
static void connect_cell(lp_simulation *sim, Index cell, const Layout *layout) {
    const Walls *walls = &sim->walls;
    layout->distance[cell] = 0;
    for (int side = 0; side < SIDES && layout->owner[cell] == 0; side++) {
        Index next = cell + outward_step(&sim->grid, side);
        if (layout->owner[next] == 0)
            continue;
        double area = 1;
        const lp_coating *coating = NULL;
        if (is_solid(walls, next)) {
            coating = &walls->surfaces[(int)walls->solid[next]].law.coating;
            /* A staircase is longer than the slope it stands for. */
            area = clamp(walls->distance[cell] - walls->distance[next], 0, 1);
        }
        Contact contact = {cell, side, (int)layout->owner[next] - 1,
                           contact_distance(&sim->grid, cell, side, layout->nearest),
                           .on_side = false};
        int film = add_contact(sim, contact, coating, area);
        if (film >= 0)
            layout->distance[cell] = film + 1;
    }
}

static lp_status connect_all(lp_simulation *sim, const Layout *layout, lp_error *error) {
    Electric *electric = sim->electric;
    const Grid *grid = &sim->grid;
    lpi_fill_ghosts(grid, layout->owner);
    lpi_fill_ghosts(grid, layout->nearest);
    /* With room for every side, which may be connected later. */
    electric->film_capacity = side_face_count(sim);
    for (int j = 0; j < grid->ny; j++)
        for (Index c = cell_at(grid, 0, j); c < cell_at(grid, grid->nx, j); c++)
            for (int side = 0; side < SIDES && layout->owner[c] == 0; side++)
                electric->film_capacity += layout->owner[c + outward_step(grid, side)] != 0;
    electric->contacts = lpi_allocate(&sim->pool, (size_t)electric->film_capacity, sizeof(Contact));
    electric->films = lpi_allocate(&sim->pool, (size_t)electric->film_capacity, sizeof(Film));
    TRY(lpi_pool_status(&sim->pool, error));
    for (int j = 0; j < grid->ny; j++)
        for (int i = 0; i < grid->nx; i++)
            connect_cell(sim, cell_at(grid, i, j), layout);

    for (int side = 0; side < SIDES; side++) {
        for (int k = 0; k < side_length(grid, side); k++)
            if (electric->taps[sim->walls.surfaces[side].first_face + k].point >= 0)
                connect_face(sim, side, k);
        if (sim->definition.boundaries[side].has_potential)
            lpi_connect_side(sim, side);
    }
    /* A solid's face takes the film of a fluid cell next to its ghost, across a side before a
     * corner. */
    static const int order[][2] = {{1, 1}, {-1, 1}, {1, -1}, {-1, -1},
                                   {1, 0}, {-1, 0}, {0, -1}, {0, 1}};
    lpi_fill_ghosts(grid, layout->distance);
    for (int k = side_face_count(sim); k < sim->walls.face_count; k++) {
        Index ghost = sim->walls.faces[k].ghost;
        electric->taps[k].point = (int)layout->owner[ghost] - 1;
        for (int n = 0; n < COUNT(order) && layout->owner[ghost] != 0; n++) {
            int film = (int)layout->distance[ghost + cell_at(grid, order[n][0], order[n][1])] - 1;
            electric->taps[k].film = film >= 0 ? film : electric->taps[k].film;
        }
    }
    return LP_OK;
}

lp_status lpi_create_terminals(lp_simulation *sim, const lp_definition *d, lp_error *error) {
    Electric *electric = sim->electric;
    const Walls *walls = &sim->walls;
    const Layout layout = {electric->solver.response, electric->solver.source,
                           electric->solver.direction};
    electric->terminals = lpi_allocate(
        &sim->pool, (size_t)walls->surface_count + (size_t)d->electrode_count, sizeof(Terminal));
    electric->taps = lpi_allocate(&sim->pool, (size_t)walls->face_count, sizeof(Tap));
    TRY(lpi_pool_status(&sim->pool, error));
    for (int k = 0; k < walls->face_count; k++)
        electric->taps[k] = (Tap){-1, -1};
    FOR_ROWS (j, &sim->grid) {
        FOR_CELLS_OF_ROW (c, &sim->grid, j) {
            layout.nearest[c] = MAX_CELLS_A_SIDE;
        }
    }

    for (int side = 0; side < SIDES; side++) {
        const Surface *surface = &walls->surfaces[side];
        Terminal *terminal = add_terminal(
            electric, surface->name, surface->law.has_potential ? &surface->law.potential : NULL);
        TRY(add_points(sim, terminal, surface->key, surface->count, error));
        for (int k = 0; k < surface->count; k++)
            lpi_place_on_face(sim, surface->first_face + k, &terminal->potential, k);
    }
    for (int k = SIDES; k < walls->surface_count; k++)
        if (walls->surfaces[k].law.has_potential)
            TRY(place_solid(sim, k, &layout, error));
    for (const lp_electrode *electrode = d->electrodes;
         electrode < d->electrodes + d->electrode_count; electrode++) {
        char key[96];
        snprintf(key, sizeof key, "electrodes.%s", electrode->name);
        TRY(electrode->on_side ? place_strip(sim, electrode, key, error)
                               : place_inside(sim, electrode, key, &layout, error));
    }
    return connect_all(sim, &layout, error);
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
