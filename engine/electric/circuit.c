/* Finds where the prescribed potentials meet the fluid: the domain's sides, strips along them,
 * electrodes inside, and solids. */
#include "electric/circuit.h"

/* In cells: how far round a conductor its distance is needed. */
enum { MARGIN = 3 };
/* A port has whole faces, and so may seem to share half of one. */
#define PORT_OVERLAP (0.5 + PAD_OVERLAP)

/* Arrays of cells, while the terminals are placed. */
typedef struct Layout {
    double *owner;    /* the number of the cell's point, plus one */
    double *distance; /* in cells, to the shape in hand, within `box` */
    double *nearest;  /* to any of them */
    double *film;     /* the number of the cell's film, plus one */
    Box box;
    FaceTerminal *pieces; /* by face of a side: that of the pad in hand */
} Layout;

static Terminal *add_terminal(Circuit *circuit, const char *name, const lp_value *potential) {
    Terminal *terminal = &circuit->terminals[circuit->terminal_count++];
    snprintf(terminal->name, sizeof terminal->name, "%s", name);
    terminal->first_point = circuit->point_count;
    terminal->connected = potential != NULL;
    terminal->potential.source = potential ? *potential : (lp_value){0};
    return terminal;
}

static Terminal *add_conductor(Circuit *circuit, const char *name, const lp_value *potential,
                               bool floating, double charge) {
    Terminal *terminal = add_terminal(circuit, name, floating ? &(lp_value){0} : potential);
    terminal->floating = terminal->starts_floating = floating;
    terminal->charge = charge;
    return terminal;
}

static lp_status add_points(Circuit *circuit, Terminal *terminal, const char *key,
                            const CellList *list, lp_error *error) {
    lp_value source = terminal->potential.source;
    TRY(lpi_pool_status(circuit->pool, error));
    if (list->total == 0)
        return lpi_fail(error, LP_INVALID, key,
                        "covers no cell: it is thinner than a cell, or lies outside the domain or "
                        "inside another electrode");
    lpi_new_signal(&terminal->potential, circuit->pool, circuit->grid, list->count, "%s.potential",
                   key);
    terminal->potential.source = source;
    terminal->potential.points = list;
    circuit->point_count += list->count;
    return lpi_pool_status(circuit->pool, error);
}

/* Whether the shape is at least a cell across, each way, at this cell. On the axis, any radius is
 * treated exactly; see contact_distance(). */
static bool is_thick_at(const Grid *grid, const double *distance, Index cell) {
    if (grid->axisymmetric && column_of(grid, cell) == 0)
        return true;
    double chord[3] = {0, 0, grid->dimensions > 2 ? 0 : 1};
    for (int side = 0; side < grid->sides && distance[cell] <= 0; side++) {
        double beyond = distance[neighbour_of(grid, cell, side)];
        chord[normal_axis(side)] += beyond <= 0 ? 1 : distance[cell] / (distance[cell] - beyond);
    }
    return lesser(lesser(chord[0], chord[1]), chord[2]) > 1 - 1e-6;
}

static lp_status report_overlap(const char *key, const Signal *points, int k, lp_error *error) {
    char place[PLACE_SIZE];
    return lpi_fail(error, LP_INVALID, key, "overlaps another electrode at %s",
                    lpi_name_point(points, k, place));
}

static lp_status fill_cells(Circuit *circuit, Terminal *terminal, const char *key,
                            const Layout *layout, lp_error *error) {
    const Grid *grid = circuit->grid;
    CellList *list = &terminal->own_points;
    /* One that slips between the cells' centres takes the cells that it crosses. */
    for (int k = 0; k < 2 && list->total == 0; k++) {
        FOR_CELLS_IN (c, grid, layout->box, grid->block.halo) {
            layout->nearest[c] = lesser(layout->nearest[c], layout->distance[c]);
            if (layout->distance[c] <= k * 0.5001 * sqrt(grid->dimensions))
                APPEND(circuit->pool, list->items, list->count, (Item){.cell = c});
        }
        lpi_number_items(list, circuit->pool, grid, grid->block.halo);
    }
    TRY(add_points(circuit, terminal, key, list, error));
    terminal->has_cells = true;
    lp_status status = LP_OK;
    for (int k = 0; k < list->count; k++) {
        Index cell = list->items[k].cell;
        place_at_centre(&terminal->potential, k, grid, cell);
        if (layout->owner[cell] != 0 && status == LP_OK)
            status = report_overlap(key, &terminal->potential, k, error);
        layout->owner[cell] = terminal->first_point + k + 1;
        terminal->resolved |= is_own(grid, cell) && is_thick_at(grid, layout->distance, cell);
    }
    terminal->resolved = lpi_any(grid, terminal->resolved);
    return lpi_agree(grid, status, error);
}

static lp_status place_inside(Circuit *circuit, Terminal *terminal, Shapes *shape, const char *key,
                              Layout *layout, lp_error *error) {
    const Grid *grid = circuit->grid;
    layout->box = lpi_cells_round(grid, shape->list, MARGIN);
    FOR_CELLS_IN (c, grid, layout->box, grid->block.halo) {
        double centre[3];
        find_centre(grid, c, centre);
        layout->distance[c] = lpi_distance_at(shape, centre, NULL);
    }
    TRY(lpi_agree(grid, shape->status, error));
    return fill_cells(circuit, terminal, key, layout, error);
}

static lp_status place_solid(Circuit *circuit, const lp_solid *solid, int number, Layout *layout,
                             lp_error *error) {
    const Geometry *geometry = circuit->geometry;
    const Surface *surface = &geometry->surfaces[number];
    const Shape shape =
        lpi_shape(circuit->grid, &solid->shape, &solid->bounds, surface->key, "shape");
    layout->box = lpi_cells_round(circuit->grid, &shape, MARGIN);
    FOR_CELLS_IN (c, circuit->grid, layout->box, circuit->grid->block.halo) {
        /* Inside other solids the distance is not this one's, and the staircase must do. */
        double own = geometry->solid[c] == number ? -0.5 : 0.5;
        bool exposed = geometry->solid[c] == 0 || (own < 0 && geometry->distance[c] > -1);
        layout->distance[c] = exposed ? geometry->distance[c] : own;
    }
    Terminal *terminal = add_conductor(circuit, surface->name, &surface->law.potential,
                                       solid->floating, solid->charge);
    return fill_cells(circuit, terminal, surface->key, layout, error);
}

/* The cells along a side that a shape may reach; with none, all. */
static Box cells_along(const Grid *grid, int side, const Shape *shape) {
    int axis = normal_axis(side);
    const Box along = section_of(whole_box(grid, 0, 0), axis, side % 2 * (grid->n[axis] - 1));
    return shape ? common_part(lpi_cells_round(grid, shape, 1), along) : along;
}

static int face_beside(const Geometry *geometry, int side, Index cell) {
    int at[3];
    locate(geometry->grid, cell, at);
    return side_face(geometry, side, number_on_side(geometry->grid, side, at));
}

/* Takes its share of each face of its side that the shape covers; or, with none, a port's faces. */
static lp_status place_strip(Circuit *circuit, Terminal *terminal, int side, Shapes *shape,
                             const Opening *port, const char *key, const Layout *layout,
                             lp_error *error) {
    const Geometry *geometry = circuit->geometry;
    const Grid *grid = circuit->grid;
    const Box box = cells_along(grid, side, shape ? shape->list : NULL);
    CellList *list = &terminal->own_points;
    FOR_CELLS_IN (c, grid, box, grid->block.halo) {
        int face = face_beside(geometry, side, c);
        FaceTerminal *piece = &layout->pieces[face];
        piece->holds_centre = geometry->faces[face].opening == port;
        piece->share =
            shape ? lpi_cover_face(shape, side, c, &piece->holds_centre) : piece->holds_centre;
        if (piece->share > 0)
            APPEND(circuit->pool, list->items, list->count, (Item){.cell = c});
    }
    TRY(lpi_agree(grid, shape ? shape->status : LP_OK, error));
    lpi_number_items(list, circuit->pool, grid, grid->block.halo);
    FaceTerminal *pieces = NEW(circuit->pool, list->count, FaceTerminal);
    TRY(add_points(circuit, terminal, key, list, error));
    lp_status status = LP_OK;
    for (int k = 0; k < list->count; k++) {
        int face = face_beside(geometry, side, list->items[k].cell);
        FaceTerminal *rest = &circuit->beneath[face], found = layout->pieces[face];
        lpi_place_on_face(geometry, face, &terminal->potential, k);
        if (found.share > rest->share + (port ? PORT_OVERLAP : PAD_OVERLAP) && status == LP_OK)
            status = report_overlap(key, &terminal->potential, k, error);
        pieces[k] = (FaceTerminal){terminal->first_point + k, -1, lesser(found.share, rest->share),
                                   found.holds_centre, rest->next};
        rest->share = found.share > rest->share - LEAST_SHARE ? 0 : rest->share - found.share;
        rest->next = &pieces[k];
        terminal->centres += found.holds_centre && is_own(grid, list->items[k].cell);
    }
    terminal->centres = lpi_count(grid, terminal->centres);
    circuit->film_capacity += list->count;
    return lpi_agree(grid, status, error);
}

/* The last whose points start no later. */
static int terminal_of(const Circuit *circuit, int point) {
    int low = 0, high = circuit->terminal_count;
    while (high - low > 1) {
        int middle = (low + high) / 2;
        *(circuit->terminals[middle].first_point > point ? &high : &low) = middle;
    }
    return low;
}

/* A coating counts only against fluid. Returns the film's number, or -1 for a bare contact. */
static int add_contact(Circuit *circuit, Contact contact, const lp_boundary *wall, double area) {
    contact.terminal = terminal_of(circuit, contact.point);
    if (!wall || wall->coating.thickness == 0 || circuit->terminals[contact.terminal].uncoated ||
        is_solid(circuit->geometry, contact.cell)) {
        circuit->contacts[circuit->contact_count++] = contact;
        return -1;
    }
    double capacitance = coating_capacitance(circuit->vacuum_permittivity, &wall->coating);
    circuit->films[circuit->film_count] =
        (Film){contact, capacitance, area * face_metric(circuit->grid, contact.cell, contact.side),
               wall->surface_charge / capacitance};
    APPEND(circuit->pool, circuit->film_list.items, circuit->film_list.count,
           (Item){.cell = contact.cell});
    return circuit->film_count++;
}

static void connect_piece(Circuit *circuit, int side, int k, FaceTerminal *piece) {
    Contact contact = {side_cell(circuit->grid, side, k),
                       side,
                       piece->point,
                       0.5,
                       .on_side = true,
                       .share = piece->share};
    contact.normal[normal_axis(side)] = -outward_sign(side);
    if (piece->point >= 0 && piece->share > 0)
        piece->film =
            add_contact(circuit, contact, &circuit->geometry->surfaces[side].law, piece->share);
}

void lpi_connect_side(Circuit *circuit, int side) {
    Terminal *terminal = &circuit->terminals[side];
    terminal->connected = 0;
    for (int k = 0; k < circuit->grid->sides; k++)
        terminal->connected += k == side || circuit->terminals[k].connected;
    for (int k = 0; k < terminal->potential.count; k++) {
        FaceTerminal *beneath = &circuit->beneath[circuit->geometry->surfaces[side].first_face + k];
        if (beneath->point < 0 && beneath->share > 0) {
            beneath->point = terminal->first_point + k;
            connect_piece(circuit, side, k, beneath);
        }
    }
    lpi_find_owners(&circuit->film_list, circuit->pool, circuit->grid,
                    circuit->grid->block.halo - 1);
}

/* From a cell's centre to the electrode in the next. Across the radius it is scaled so that a
 * potential ln(r) is exact, even round a wire on the axis that covers no cell's centre. */
static double contact_distance(const Grid *grid, Index cell, int side, const double *nearest) {
    double outside = nearest[cell], inside = nearest[cell + outward_step(grid, side)];
    double radius = column_of(grid, cell) + 0.5, gap = outside / greater(outside - inside, 1e-9);
    bool radial = grid->axisymmetric && normal_axis(side) == 0;
    bool round_wire = radial && side == LP_LEFT && radius == 1.5 && gap < radius;
    gap = inside <= 0 || round_wire ? greater(gap, SHORTEST_CUT) : 1;
    return radial ? face_metric(grid, cell, side) * fabs(log(1 + (side % 2 ? gap : -gap) / radius))
                  : gap;
}

/* From the slope of the distance, where the link meets the surface. */
static void find_normal(const Grid *grid, const double *nearest, Contact *at) {
    int axis = normal_axis(at->side);
    const double *outside = nearest + at->cell, *inside = outside + outward_step(grid, at->side);
    double t = clamp(at->distance, 0, 1);
    FOR_AXES (k, grid) {
        Index across = grid->stride[k];
        at->normal[k] = k == axis ? outward_sign(at->side) * (*inside - *outside)
                                  : 0.5 * ((1 - t) * (outside[across] - outside[-across]) +
                                           t * (inside[across] - inside[-across]));
    }
    normalise3(at->normal);
}

/* Joins a cell to the terminals next to it, and leaves its film's number plus one in the layout. */
static void connect_cell(Circuit *circuit, Index cell, const Layout *layout) {
    const Geometry *geometry = circuit->geometry;
    for (int side = 0; side < circuit->grid->sides && layout->owner[cell] == 0; side++) {
        Index next = cell + outward_step(circuit->grid, side);
        if (layout->owner[next] == 0)
            continue;
        double area = 1;
        const lp_boundary *wall = NULL;
        if (is_solid(geometry, next)) {
            wall = &geometry->surfaces[(int)geometry->solid[next]].law;
            /* A staircase is longer than the slope it stands for. */
            area = clamp(geometry->distance[cell] - geometry->distance[next], 0, 1);
        }
        Contact contact = {cell, side, (int)layout->owner[next] - 1,
                           contact_distance(circuit->grid, cell, side, layout->nearest),
                           .share = 1};
        bool exposed = is_solid(geometry, next) && !is_solid(geometry, cell);
        find_normal(circuit->grid, exposed ? geometry->distance : layout->nearest, &contact);
        int film = add_contact(circuit, contact, wall, area);
        if (film >= 0)
            layout->film[cell] = film + 1;
    }
}

/* A solid's face takes the film of the nearest fluid cell, and of those the one most nearly on its
 * normal. */
static FaceTerminal beneath_solid(const Grid *grid, const Face *face, const Layout *layout) {
    FaceTerminal beneath = {(int)layout->owner[face->ghost] - 1, -1, .share = 1};
    const Box around = offsets_box(grid, -1, 1);
    double best = -INFINITY;
    FOR_BOX (offset, around) {
        const double step[3] = {offset[0], offset[1], offset[2]},
                     merit = dot3(step, face->normal) - 4 * dot3(step, step);
        int film = (int)layout->film[face->ghost + offset_by(grid, offset)] - 1;
        if (beneath.point >= 0 && film >= 0 && merit > best) {
            best = merit;
            beneath.film = film;
        }
    }
    return beneath;
}

static bool is_bare(const Geometry *geometry, Index cell) {
    return !is_solid(geometry, cell) ||
           geometry->surfaces[(int)geometry->solid[cell]].law.coating.thickness == 0;
}

static void note_touch(Circuit *circuit, Index cell, int first, int second, bool coated) {
    const Touch touch = {
        cell, {terminal_of(circuit, first), terminal_of(circuit, second)}, {first, second}};
    if (touch.terminal[0] == touch.terminal[1] ||
        (coated && !circuit->terminals[touch.terminal[1]].uncoated))
        return;
    APPEND(circuit->pool, circuit->touches, circuit->touch_count, touch);
}

/* A side counts, as it may be connected later. */
static void list_touches(Circuit *circuit, const double *owner) {
    const Geometry *geometry = circuit->geometry;
    const Grid *grid = circuit->grid;
    FOR_CELLS (c, grid) {
        for (int side = 0; side < grid->sides && owner[c] != 0 && is_bare(geometry, c); side++) {
            Index next = neighbour_of(grid, c, side);
            if (next != c && owner[next] != 0)
                note_touch(circuit, c, (int)owner[c] - 1, (int)owner[next] - 1,
                           !is_bare(geometry, next));
            if (next != c)
                continue;
            int face = face_beside(geometry, side, c);
            int own = circuit->terminals[side].first_point + face - side_face(geometry, side, 0);
            /* The part that has the face's middle, since a pad may end where the conductor does. */
            FOR_PIECES (piece, circuit, face)
                if (piece->share > 0.5)
                    note_touch(circuit, c, (int)owner[c] - 1,
                               piece->point >= 0 ? piece->point : own,
                               geometry->surfaces[side].law.coating.thickness > 0);
        }
    }
}

static lp_status connect_all(Circuit *circuit, const Layout *layout, lp_error *error) {
    const Grid *grid = circuit->grid;
    lpi_fill_images(grid, layout->owner, grid->block.halo);
    lpi_fill_images(grid, layout->nearest, grid->block.halo);
    /* With room for every side, which may be connected later. */
    circuit->film_capacity += side_face_count(circuit->geometry);
    FOR_CELLS_NEAR (c, grid, grid->block.halo)
        for (int side = 0; side < circuit->grid->sides && layout->owner[c] == 0; side++)
            circuit->film_capacity += layout->owner[c + outward_step(grid, side)] != 0;
    list_touches(circuit, layout->owner);
    circuit->has_touches = lpi_any(grid, circuit->touch_count > 0);
    circuit->contacts = NEW(circuit->pool, circuit->film_capacity, Contact);
    circuit->films = NEW(circuit->pool, circuit->film_capacity, Film);
    TRY(lpi_pool_status(circuit->pool, error));
    FOR_CELLS_NEAR (c, grid, grid->block.halo - 1)
        connect_cell(circuit, c, layout);

    FOR_SIDES (side, circuit->grid) {
        for (int k = 0; k < side_size(grid, side); k++)
            FOR_PIECES (piece, circuit, side_face(circuit->geometry, side, k))
                connect_piece(circuit, side, k, piece);
        if (circuit->geometry->surfaces[side].law.has_potential)
            lpi_connect_side(circuit, side);
    }
    lpi_find_owners(&circuit->film_list, circuit->pool, grid, grid->block.halo - 1);
    lpi_fill_images(grid, layout->film, grid->block.halo);
    for (int k = side_face_count(circuit->geometry); k < circuit->geometry->face_count; k++)
        circuit->beneath[k] = beneath_solid(grid, &circuit->geometry->faces[k], layout);
    return lpi_pool_status(circuit->pool, error);
}

static lp_status place_terminals(Circuit *circuit, const lp_definition *d, Layout *layout,
                                 lp_error *error) {
    const Geometry *geometry = circuit->geometry;
    circuit->terminals = lpi_allocate(circuit->pool,
                                      (size_t)geometry->surface_count + (size_t)d->electrode_count +
                                          (size_t)geometry->opening_count,
                                      sizeof(Terminal));
    circuit->beneath = NEW(circuit->pool, geometry->face_count, FaceTerminal);
    TRY(lpi_pool_status(circuit->pool, error));
    for (int k = 0; k < geometry->face_count; k++)
        circuit->beneath[k] = (FaceTerminal){-1, -1, .share = 1};
    FOR_CELLS_NEAR (c, circuit->grid, circuit->grid->block.halo)
        layout->nearest[c] = MAX_CELLS_A_SIDE;

    FOR_SIDES (side, circuit->grid) {
        const Surface *surface = &geometry->surfaces[side];
        Terminal *terminal = add_terminal(
            circuit, surface->name, surface->law.has_potential ? &surface->law.potential : NULL);
        TRY(add_points(circuit, terminal, surface->key, &surface->list, error));
        lpi_place_on_surface(geometry, surface, &terminal->potential);
    }
    for (int k = circuit->grid->sides; k < geometry->surface_count; k++)
        if (geometry->surfaces[k].law.has_potential)
            TRY(place_solid(circuit, &d->solids[k - circuit->grid->sides], k, layout, error));
    FOR_ITEMS (given, d->electrodes, d->electrode_count) {
        char key[96];
        snprintf(key, sizeof key, "electrodes.%s", given->name);
        Terminal *terminal =
            add_conductor(circuit, given->name, &given->potential, given->floating, given->charge);
        Shape own = lpi_shape(circuit->grid, &given->shape, &given->bounds, key, "shape");
        Shapes shape = {circuit->grid, &own, 1, .error = error};
        TRY(given->on_side
                ? place_strip(circuit, terminal, (int)given->side, &shape, NULL, key, layout, error)
                : place_inside(circuit, terminal, &shape, key, layout, error));
    }
    FOR_OPENINGS (port, geometry) {
        if (!port->given.has_potential)
            continue;
        Terminal *terminal = add_terminal(circuit, port->name, &port->given.potential);
        terminal->uncoated = true;
        TRY(place_strip(circuit, terminal, port->side, NULL, port, port->key, layout, error));
    }
    return connect_all(circuit, layout, error);
}

lp_status lpi_create_circuit(Circuit *circuit, Pool *pool, const Geometry *geometry,
                             const lp_definition *d, lp_error *error) {
    const Grid *grid = geometry->grid;
    *circuit = (Circuit){.geometry = geometry,
                         .grid = grid,
                         .pool = pool,
                         .vacuum_permittivity = d->vacuum_permittivity};
    LOCAL_POOL(own);
    Layout layout = {lpi_new_cells(&own, grid), lpi_new_cells(&own, grid),
                     lpi_new_cells(&own, grid), lpi_new_cells(&own, grid),
                     .pieces = NEW(&own, side_face_count(geometry), FaceTerminal)};
    TRY(lpi_pool_status(&own, error));
    return place_terminals(circuit, d, &layout, error);
}

lp_status lpi_read_terminals(Circuit *circuit, double time, double *applied, lp_error *error) {
    FOR_TERMINALS (terminal, circuit) {
        TRY(lpi_evaluate_signal(&terminal->potential, time, error));
        for (int point = 0; point < terminal->potential.count; point++)
            applied[terminal->first_point + point] = terminal->potential.values[point];
    }
    return LP_OK;
}

void lpi_note_voltage(const Circuit *circuit, const double *applied, Scales *scales) {
    double low = INFINITY, high = -INFINITY, bare[MOST_SIDES] = {0};
    for (int k = 0; k < circuit->terminal_count; k++) {
        const Terminal *terminal = &circuit->terminals[k];
        for (int point = 0; terminal->connected && point < terminal->potential.count; point++) {
            low = lesser(low, applied[terminal->first_point + point]);
            high = greater(high, applied[terminal->first_point + point]);
        }
        if (k < circuit->grid->sides)
            bare[k] = terminal->connected ? value_in_list(terminal->potential.points,
                                                          applied + terminal->first_point,
                                                          terminal->potential.points->total / 2)
                                          : NAN;
    }
    for (int k = 0; k < circuit->film_count; k++) {
        low = lesser(low, potential_under(&circuit->films[k], applied));
        high = greater(high, potential_under(&circuit->films[k], applied));
    }
    double span[2] = {high, -low};
    lpi_take_greatest(circuit->grid, span, 2);
    scales->voltage = greater(span[0] + span[1], scales->voltage);
    for (int side = 0; side < circuit->grid->sides; side += 2) {
        double field = fabs(bare[side] - bare[side + 1]) / circuit->grid->size[normal_axis(side)];
        scales->field = field > scales->field ? field : scales->field;
    }
}
