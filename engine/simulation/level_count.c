/* Decides how many levels of nested grids a case gets, before any is laid out. */
#include "simulation/advice.h"
#include "simulation/checks.h"

/* By default. The coarsest level then has 32 steps between two reviews of the covers. One of fewer
 * cells would cost more at its border than it saves. */
enum { USUAL_MOST_LEVELS = 6, SMALLEST_LEVEL = 1000 };
/* Along each axis of the coarsest level: by default, and at the very least. */
enum { USUAL_FEWEST_CELLS = 8, FEWEST_CELLS = 2 };
/* Of the domain. With more of it near the drop, coarser levels would save next to nothing. */
#define LARGEST_SHARE 0.4

/* What keeps every cell on the finest grid; NULL if nothing does. */
static const char *bar_to_levels(const lp_definition *d) {
    bool has_ions = false, is_in_ambient = false;
    for (int k = 0; k < d->species_count; k++) {
        has_ions |= d->species[k].valence != 0;
        is_in_ambient |=
            d->species[k].medium != LP_IN_DROP && d->species[k].medium != LP_ON_INTERFACE;
    }
    return d->scheme != LP_FUSED          ? "the four-lattice scheme"
           : d->geometry == LP_GAP        ? "a gap"
           : d->sharpening == 0           ? "an interface with no sharpening"
           : has_ions                     ? "ions"
           : is_in_ambient                ? "a species in the ambient"
           : d->ambient.heat_capacity > 0 ? "heat that the fluids carry"
           : d->charge_diffusivity > 0    ? "a charge that diffuses"
           : lpi_needs_field(d) && lpi_count_fixed_potentials(d) == 0
               ? "a field with no given potential"
               : NULL;
}

/* Each level halves the counts, and must leave so many cells. */
static int most_levels(const lp_definition *d, int fewest_cells) {
    int levels = MOST_LEVELS;
    for (int axis = 0; axis < dimensions_of(d); axis++)
        while (levels > 1 && (d->cells[axis] % (1 << (levels - 1)) != 0 ||
                              d->cells[axis] >> (levels - 1) < fewest_cells))
            levels--;
    return levels;
}

static int usual_levels(const lp_definition *d) {
    int levels = smaller(most_levels(d, USUAL_FEWEST_CELLS), USUAL_MOST_LEVELS);
    double cells = (double)d->cells[0] * d->cells[1] * (dimensions_of(d) > 2 ? d->cells[2] : 1);
    while (levels > 1 && ldexp(cells, (1 - levels) * dimensions_of(d)) < SMALLEST_LEVEL)
        levels--;
    return levels;
}

bool lpi_may_nest(const lp_definition *d) {
    return d->levels > 1 || (d->levels == 0 && (lpi_has_drop(d) || d->fine.function) &&
                             !bar_to_levels(d) && usual_levels(d) > 1);
}

lp_status lpi_check_levels(const lp_definition *d, lp_error *error) {
    if (d->levels < 0 || d->levels > MOST_LEVELS)
        return lpi_fail(error, LP_INVALID, "domain.levels", "must be from 1 to %d, but is %d",
                        MOST_LEVELS, d->levels);
    if (d->levels > 1 && bar_to_levels(d))
        return lpi_fail(error, LP_INVALID, "domain.levels", "must be 1 with %s", bar_to_levels(d));
    if (d->levels > most_levels(d, FEWEST_CELLS))
        return lpi_fail(error, LP_INVALID, "domain.levels",
                        "is %d, so each count in domain.cells must be a multiple of %d, and at "
                        "least %d. These allow %d.",
                        d->levels, 1 << (d->levels - 1), FEWEST_CELLS << (d->levels - 1),
                        most_levels(d, FEWEST_CELLS));
    return LP_OK;
}

lp_status lpi_sample_tiles(const Grid *grid, const lp_value *shape, const char *key, Pool *pool,
                           double **distances, lp_error *error) {
    Box tiles = {{0}, {1, 1, 1}};
    FOR_AXES (axis, grid)
        tiles.high[axis] = (grid->n[axis] + TILE - 1) / TILE;
    LOCAL_POOL(own);
    Signal row;
    lpi_new_signal(&row, &own, grid, tiles.high[0], "%s", key);
    row.source = *shape;
    row.values = *distances = NEW(pool, volume_of(tiles), double);
    TRY(lpi_pool_status(own.failed ? &own : pool, error));
    FOR_BOX (tile, tiles) {
        FOR_AXES (axis, grid) {
            int middle = (tile[axis] * TILE + smaller((tile[axis] + 1) * TILE, grid->n[axis])) / 2;
            row.at[axis][tile[0]] = coordinate(grid, axis, middle + 0.5);
        }
        if (tile[0] + 1 < row.count)
            continue;
        TRY(lpi_evaluate_signal(&row, 0, error));
        for (int k = 0; k < row.count; k++)
            *row.values++ /= grid->spacing;
    }
    return LP_OK;
}

/* Of the tiles, that the drop needs. */
static double share_near_drop(const lp_simulation *sim, const double *distances) {
    double reach =
        0.25 * sim->definition.interface_width * log(1 / TAIL_EDGE) + INTERFACE_MARGIN + 0.5 * TILE;
    int64_t count = 1, near = 0;
    FOR_AXES (axis, &sim->grid)
        count *= (sim->grid.n[axis] + TILE - 1) / TILE;
    for (int64_t k = 0; distances && k < count; k++)
        near += distances[k] < reach;
    return (double)near / (double)count;
}

/* No block may be left without a cell of the coarsest level. */
static lp_status leave_cells_for_ranks(lp_simulation *sim, lp_error *error) {
    Grid *grid = &sim->grid;
    const int wanted = grid->levels;
    FOR_AXES (axis, grid)
        while (grid->levels > 1 && grid->n[axis] >> (grid->levels - 1) < grid->block.parts[axis])
            grid->levels--;
    if (grid->levels < wanted && sim->definition.levels > 0)
        return lpi_fail(error, LP_INVALID, "domain.levels",
                        "leaves too few coarse cells for %d ranks; use at most %d levels",
                        size_of(grid->team), grid->levels);
    if (grid->levels < wanted)
        lpi_warn(sim, FEWER_LEVELS,
                 "%d ranks leave room for only %d of the %d levels, so the result may differ "
                 "slightly from that on fewer ranks. For the same, set domain.levels = %d in both.",
                 size_of(grid->team), grid->levels, wanted, grid->levels);
    return LP_OK;
}

lp_status lpi_count_levels(lp_simulation *sim, Initial *initial, lp_error *error) {
    const lp_definition *d = &sim->definition;
    Grid *grid = &sim->grid;
    grid->levels = 1;
    if (!lpi_may_nest(d))
        return LP_OK;
    if (d->initial_drop.function)
        TRY(lpi_agree(grid,
                      lpi_sample_tiles(grid, &d->initial_drop, "initial.drop", initial->pool,
                                       &initial->tile_distances, error),
                      error));
    double share = share_near_drop(sim, initial->tile_distances);
    if (d->levels > 0 || share < LARGEST_SHARE)
        grid->levels = d->levels > 0 ? d->levels : usual_levels(d);
    TRY(leave_cells_for_ranks(sim, error));
    share = grid->levels > 1 && !lpi_starts_whole(d) ? share : 1;
    return lpi_team_agree(d->team, lpi_check_memory(d, grid, share, error), error);
}
