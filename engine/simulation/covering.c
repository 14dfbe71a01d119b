/* Says which cells must be on the finest grid, and has the covers follow them. */
#include "simulation/simulation.h"

/* In steps, between two reviews of the covers; but never within a step of the coarsest level. */
enum { COVER_STEPS = 32 };

/* Of the radius in a time scale: a slower flow needs no finer cells. */
#define SLOWEST_FLOW 1e-3

static int steps_between_reviews(const lp_simulation *sim) {
    return larger(COVER_STEPS, 1 << (sim->grid.levels - 1));
}

bool lpi_starts_whole(const lp_definition *d) {
    bool is_stirred = false;
    for (int axis = 0; axis < 3; axis++)
        is_stirred |= d->initial_velocity[axis].function || d->initial_velocity[axis].constant != 0;
    return is_stirred || d->initial_charge.function || d->initial_charge.constant != 0 ||
           lpi_needs_species(d);
}

static void mark_tiles(const Marks *marks, const double *distances, double reach, int margin) {
    const Grid *grid = marks->grids[0];
    const Box tiles = box_of_tiles(grid->cover);
    FOR_BOX (tile, tiles)
        if (distances[tile_number(grid->cover, tile)] < reach)
            lpi_mark_box(marks, cells_of_tile(grid, grid->cover, tile), margin);
}

static lp_status take_marks(lp_simulation *sim, lp_error *error) {
    lpi_choose_tiles(&sim->levels->marks, false);
    TRY(lpi_take_tiles(&sim->levels->marks, &sim->pool, error));
    lpi_follow_cover(&sim->geometry, &sim->pool);
    return lpi_pool_status(&sim->pool, error);
}

/* Electrodes in the fluid are placed on the whole grid. */
lp_status lpi_cover_initial_drop(lp_simulation *sim, const Initial *initial, lp_error *error) {
    const lp_definition *d = &sim->definition;
    if (!sim->grid.coarser)
        return LP_OK;
    Levels *levels = sim->levels = NEW(&sim->pool, 1, Levels);
    TRY(lpi_pool_status(&sim->pool, error));
    *levels = (Levels){&sim->grid, &sim->pool, .left_phase = &sim->left_phase};
    lpi_create_marks(&levels->marks, &sim->pool, &sim->grid);
    TRY(lpi_pool_status(&sim->pool, error));
    bool has_bodies = d->solid_count > 0;
    FOR_ITEMS (electrode, d->electrodes, d->electrode_count)
        has_bodies |= !electrode->on_side;
    if (has_bodies || lpi_starts_whole(d))
        return LP_OK;
    if (initial->tile_distances)
        mark_tiles(&levels->marks, initial->tile_distances, PROFILE_REACH * d->interface_width, 1);
    return take_marks(sim, error);
}

static Box cells_along(const Grid *grid, int side) {
    int axis = normal_axis(side);
    return section_of(whole_box(grid, 0, 0), axis, side % 2 * (grid->n[axis] - 1));
}

static void mark_cell(const lp_simulation *sim, Index cell) {
    int at[3];
    locate(&sim->grid, cell, at);
    lpi_mark_box(&sim->levels->marks, box_at(at), WALL_MARGIN);
}

/* A coarse cell can stand for a side only where that is the same all along. */
static void mark_terminals(const lp_simulation *sim) {
    const Grid *grid = &sim->grid;
    const Marks *marks = &sim->levels->marks;
    FOR_TERMINALS (terminal, &sim->circuit) {
        const int side = (int)(terminal - sim->circuit.terminals);
        const lp_value *source = &terminal->potential.source;
        FOR_OWN (k, terminal->own_points)
            mark_cell(sim, terminal->own_points.items[k].cell);
        if (side >= grid->sides)
            continue;
        if ((source->function && !source->uniform) ||
            bare_charge_of(&sim->geometry.surfaces[side].law) != 0)
            lpi_mark_box(marks, cells_along(grid, side), WALL_MARGIN);
        for (int other = 0; other < side / 2 * 2; other++)
            if (terminal->connected && sim->circuit.terminals[other].connected)
                lpi_mark_box(marks, common_part(cells_along(grid, side), cells_along(grid, other)),
                             WALL_MARGIN);
    }
}

static lp_status mark_fine_shape(const lp_simulation *sim, lp_error *error) {
    LOCAL_POOL(pool);
    double *distances = NULL;
    const double to_corner = 0.5 * (TILE + 1) * sqrt(sim->grid.dimensions);
    TRY(lpi_agree(&sim->grid,
                  lpi_sample_tiles(&sim->grid, &sim->definition.fine, "domain.fine", &pool,
                                   &distances, error),
                  error));
    mark_tiles(&sim->levels->marks, distances, to_corner, 0);
    return lpi_fix_marks(&sim->levels->marks)
               ? LP_OK
               : lpi_fail(error, LP_INVALID, "domain.fine", "lies outside the domain");
}

static lp_status fix_parts(const lp_simulation *sim, lp_error *error) {
    const Marks *marks = &sim->levels->marks;
    if (sim->definition.fine.function)
        TRY(mark_fine_shape(sim, error));
    if (sim->geometry.solid)
        lpi_mark_values(marks, sim->geometry.solid, 0, 0, WALL_MARGIN);
    FOR_OWN_FACES (k, side, &sim->geometry) {
        const Face *face = &sim->geometry.faces[k];
        if (face->opening && (face->opening->is_port || face->opening->given.feed == LP_FEED_DROP))
            mark_cell(sim, face->source[0]);
    }
    mark_terminals(sim);
    lpi_fix_marks(marks);
    return LP_OK;
}

static void mark_interface(const lp_simulation *sim, double speed) {
    lpi_mark_values(&sim->levels->marks, sim->flow.phase, -INFINITY, TAIL_EDGE,
                    INTERFACE_MARGIN + (int)(speed * steps_between_reviews(sim)));
}

lp_status lpi_narrow_cover(lp_simulation *sim, lp_error *error) {
    if (!sim->levels)
        return LP_OK;
    TRY(fix_parts(sim, error));
    if (lpi_starts_whole(&sim->definition))
        return LP_OK;
    mark_interface(sim, 0);
    TRY(take_marks(sim, error));
    sim->left_phase = lpi_clear_changed(&sim->levels->marks, sim->flow.phase);
    return LP_OK;
}

/* The solver leaves a trace of charge in every cell that conducts. */
static void mark_charges(const lp_simulation *sim, int margin) {
    const Grid *grid = &sim->grid;
    double least = in_ambient(&sim->fluids.permittivity) * sim->scales.voltage * sim->units.length /
                   sim->scales.radius;
    for (const Solution *part = sim->electric->solved; part; part = part->quadrature) {
        double bound = STRAY_CHARGE * greater(lpi_largest(grid, part->charge, NULL),
                                              sim->scales.initial_charge > 0 ? 0 : least);
        lpi_mark_values(&sim->levels->marks, part->charge, -bound, bound, margin);
    }
}

static void mark_state(const lp_simulation *sim) {
    const Marks *marks = &sim->levels->marks;
    const Scales *scales = &sim->scales;
    double speed = lesser(lpi_max_speed(&sim->flow, NULL), DIVERGED_SPEED);
    int margin = INTERFACE_MARGIN + (int)(speed * steps_between_reviews(sim));
    mark_interface(sim, speed);
    if (sim->electric)
        mark_charges(sim, margin);
    for (int medium = 0; sim->species && medium < MEDIA; medium++)
        if (volume_of(sim->species->carriers[medium].box) > 0)
            lpi_mark_box(marks, sim->species->carriers[medium].box, margin);
    if (sim->pockets && sim->pockets->needs_whole_grid)
        lpi_mark_box(marks, whole_box(&sim->grid, 0, 0), 0);
    lpi_mark_ripples(marks, &sim->flow,
                     SLOWEST_FLOW * scales->radius / scales->time / sim->units.speed);
}

static void list_table(const Grid *grid, const Field *table, void *module, Pool *pool,
                       Carried **list, int *count) {
    for (const Field *field = table; field->name; field++)
        for (int k = 0;
             field->extent != ON_WHOLE_GRID && k < components_of(field, grid->dimensions); k++)
            APPEND(pool, *list, *count,
                   (Carried){arrays_of(field, module)[k], field->extent, NULL});
}

lp_status lpi_take_covers(lp_simulation *sim, lp_error *error) {
    const Grid *grid = &sim->grid;
    Electric *electric = sim->electric;
    LOCAL_POOL(pool);
    Carried *list = NULL;
    int count = 0;
    if (electric) {
        list_table(grid, lpi_force_fields, &sim->flow, &pool, &list, &count);
        list_table(grid, lpi_electric_fields, electric, &pool, &list, &count);
        for (Solution *part = electric->storage;
             part < electric->storage + COUNT(electric->storage) && part->potential; part++) {
            list_table(grid, lpi_solution_fields, part, &pool, &list, &count);
            FOR_ITEMS (own, part->floating, electric->floating_count)
                APPEND(&pool, list, count, (Carried){own->response, ON_ALL_LEVELS, NULL});
        }
        FOR_ITEMS (own, list, count)
            own->left = own->cells == electric->solved->charge ? &sim->left_charge : NULL;
        electric->looked = false;
    }
    TRY(lpi_agree(grid, lpi_pool_status(&pool, error), error));
    return lpi_move_covers(sim->levels, list, count, error);
}

void lpi_align_levels(const lp_simulation *sim) {
    Levels *levels = sim->levels;
    FOR_COARSER_TIERS (tier, levels) {
        lpi_restrict_flow(tier - 1, true);
        for (int k = 0; k <= sim->grid.dimensions && levels->clock % steps_between_reviews(sim);
             k++)
            lpi_clear_cells(tier->flow->grid, tier->gains[k]);
    }
    levels->clock = 0;
}

lp_status lpi_review_covers(lp_simulation *sim, lp_error *error) {
    lpi_align_levels(sim);
    mark_state(sim);
    return lpi_choose_tiles(&sim->levels->marks, true) ? lpi_take_covers(sim, error) : LP_OK;
}

bool lpi_are_covers_due(const lp_simulation *sim) {
    return sim->levels && sim->levels->clock >= steps_between_reviews(sim);
}

lp_status lpi_cover_terminals(lp_simulation *sim, lp_error *error) {
    if (!sim->levels)
        return LP_OK;
    mark_terminals(sim);
    if (!lpi_fix_marks(&sim->levels->marks))
        return LP_OK;
    TRY(lpi_review_covers(sim, error));
    lpi_fill_phase_ghosts(&sim->wetting);
    return LP_OK;
}

int lpi_levels_in_use(const Grid *grid, long long *cell_count) {
    int count = 1, level = 0;
    *cell_count = grid->leaves ? 0 : volume_of(whole_box(grid, 0, 0));
    for (; grid && grid->leaves; grid = grid->coarser) {
        *cell_count += grid->leaves->cell_count;
        level++;
        count = grid->leaves->cell_count > 0 ? level : count;
    }
    return count;
}
