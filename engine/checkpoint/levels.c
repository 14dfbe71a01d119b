/* Nested grids. A record of cells holds only a level's leaves, and what they reach. */
#include "checkpoint/archive.h"

static const char *name_on(char name[RECORD_NAME_SIZE], const char *stem, int level) {
    snprintf(name, RECORD_NAME_SIZE, level > 0 ? "%.34s@%d" : "%.39s", stem, level % MOST_LEVELS);
    return name;
}

/* `layout` has the file's tiles, and `grid` the cells. */
static void transfer_leaves(Archive *archive, const Grid *layout, const Grid *grid,
                            const char *name, const Field *field, double *cells) {
    const Grid leaves = leaves_of(layout);
    Box box = whole_box(grid, field->margin > 0, field->margin > 0);
    const Span columns = {-field->margin, grid->n[0] + field->margin};
    const int reach = larger(field->margin, 1);
    box = section_of(part_in_use(&leaves, box), 0, 0);
    int64_t place = 0;
    FOR_BOX (at, box)
        FOR_SPANS (span, &leaves, at, reach)
            place += larger(overlap_of(*span, columns).end - overlap_of(*span, columns).first, 0);
    const double *saved = lpi_begin_transfer(archive, name, (size_t)place);
    place = 0;
    FOR_BOX (at, box) {
        FOR_SPANS (span, &leaves, at, reach) {
            const Span own = overlap_of(*span, columns);
            int length = larger(own.end - own.first, 0);
            if (is_near(grid, at, 0))
                lpi_transfer_stretch(archive, grid, name, field,
                                     cells + origin_of(grid, at) + own.first, length, place, saved);
            place += length;
        }
    }
    if (archive->pass == READING)
        lpi_mark_written(grid, cells, 0);
}

static void transfer_levels_of(Archive *archive, const Grid *grid, const char *stem,
                               const Field *field, double *cells) {
    char name[RECORD_NAME_SIZE];
    int level = 0;
    FOR_LEVELS (layout, archive->layout) {
        transfer_leaves(archive, layout, grid, name_on(name, stem, level++), field, cells);
        if (field->extent != ON_ALL_LEVELS || !layout->coarser)
            return;
        cells = lpi_coarser_cells(grid, cells);
        grid = grid->coarser;
    }
}

static bool has_same_levels(const Archive *archive) {
    return archive->layout && archive->layout->levels == archive->grid->levels;
}

/* A file with another number of levels is read on its own grids, and unfolded onto the finest. */
void lpi_transfer_nested_cells(Archive *archive, const char *name, const Field *field,
                               double *cells) {
    const Grid *grid = archive->grid, *layout = archive->layout;
    if (has_same_levels(archive)) {
        transfer_levels_of(archive, grid, name, field, cells);
        return;
    }
    LOCAL_POOL(pool);
    double *whole = lpi_new_nested_cells(&pool, layout);
    if (lpi_pool_status(&pool, &archive->failure) != LP_OK)
        return;
    transfer_levels_of(archive, layout, name, field, whole);
    if (archive->pass != READING)
        return;
    if (field->extent == ON_ALL_LEVELS)
        lpi_unfold(layout, whole, whole_box(layout, 0, 0), 0);
    FOR_ROWS_NEAR (at, grid, whole_box(grid, 1, 1), 0)
        memcpy(cells + origin_of(grid, at) - 2, whole + origin_of(layout, at) - 2,
               (size_t)(grid->n[0] + 4) * sizeof *cells);
    lpi_mark_written(grid, cells, 0);
}

void lpi_write_covers(Archive *archive) {
    char name[RECORD_NAME_SIZE];
    const Grid *grid = archive->layout = archive->grid->coarser ? archive->grid : NULL;
    if (grid)
        lpi_transfer_integer(archive, "levels", grid->levels, 2, MOST_LEVELS);
    for (int level = 0; grid && grid->coarser; grid = grid->coarser, level++) {
        const Cover *cover = grid->cover;
        int64_t count = 0;
        for (int k = 0; k < cover->tile_count; k++)
            count += cover->has[k];
        lpi_begin_record(archive, name_on(name, "tiles", level), (size_t)count);
        for (int k = 0, place = 0; k < cover->tile_count; k++)
            if (cover->has[k])
                lpi_put_numbers(archive, place++, &(double){k}, 1);
    }
}

/* Each tile must lie well inside the next level's. */
static bool read_tiles(const Archive *archive, const Grid *grid, int level) {
    char name[RECORD_NAME_SIZE];
    size_t count;
    const double *saved = lpi_find_record(archive, name_on(name, "tiles", level), &count);
    if (!saved || (grid->coarser->coarser && !read_tiles(archive, grid->coarser, level + 1)))
        return false;
    const Cover *cover = grid->cover;
    memset(cover->has, false, (size_t)cover->tile_count);
    FOR_ITEMS (number, saved, count) {
        if (!(*number >= 0 && *number < cover->tile_count))
            return false;
        const int k = (int)*number,
                  tile[3] = {k % cover->tiles[0], k / cover->tiles[0] % cover->tiles[1],
                             k / cover->tiles[0] / cover->tiles[1]};
        const Box parents = cells_of_tile(grid->coarser, grid->coarser->hidden, tile);
        FOR_BOX (at, parents)
            if (lpi_finds_near(grid->coarser, grid->coarser->cover, at, 2, false))
                return false;
        cover->has[k] = true;
    }
    return true;
}

lp_status lpi_read_covers(Archive *archive) {
    if (archive->version < NESTED_FORMAT)
        return LP_OK;
    const Grid *own = archive->grid;
    Grid *grid = NEW(&archive->pool, 1, Grid);
    TRY(lpi_agree(own, lpi_pool_status(&archive->pool, &archive->failure), &archive->failure));
    *grid = (Grid){own->dimensions,
                   .axisymmetric = own->axisymmetric,
                   .block.halo = own->block.halo,
                   .levels = (int)lpi_transfer_integer(archive, "levels", 0, 2, MOST_LEVELS),
                   .threads = 1,
                   .serial = own->serial};
    for (int axis = 0; axis < 3; axis++) {
        grid->n[axis] = own->n[axis];
        grid->periodic[axis] = own->periodic[axis];
        if (axis < own->dimensions && archive->failure.status == LP_OK &&
            (own->n[axis] % (1 << (grid->levels - 1)) != 0 || own->n[axis] >> grid->levels == 0))
            lpi_refuse_archive(archive, "its record \"levels\" is out of range");
    }
    TRY(archive_status(archive));
    if (lpi_lay_out_grid(grid, &archive->pool, &archive->failure) == LP_OK &&
        lpi_nest_grid(grid, &archive->pool, &archive->failure) == LP_OK) {
        if (read_tiles(archive, grid, 0))
            lpi_renew_nest(grid, &archive->pool, &archive->failure);
        else
            lpi_refuse_archive(archive, "its record \"tiles\" is out of range");
    }
    archive->layout = grid;
    return archive_status(archive);
}

lp_status lpi_take_saved_covers(Archive *archive, lp_simulation *sim) {
    if (!sim->levels)
        return LP_OK;
    const Grid *saved = has_same_levels(archive) ? archive->layout : NULL;
    const Marks *marks = &sim->levels->marks;
    for (int level = 0; marks->grids[level]->coarser; level++) {
        for (int k = 0; k < marks->grids[level]->cover->tile_count; k++)
            marks->other[level][k] = !saved || saved->cover->has[k];
        saved = saved ? saved->coarser : NULL;
    }
    lpi_align_levels(sim);
    return lpi_take_covers(sim, &archive->failure);
}

static void transfer_tier(Archive *archive, const Grid *layout, Tier *tier, int level) {
    char name[RECORD_NAME_SIZE], stem[RECORD_NAME_SIZE];
    const Grid *grid = tier->flow->grid;
    for (int k = 0; k <= grid->dimensions; k++) {
        snprintf(stem, sizeof stem, "gain.%d", k);
        transfer_leaves(archive, layout, grid, name_on(name, stem, level), &(Field){.power = 1},
                        tier->gains[k]);
    }
    lpi_transfer_list(archive, name_on(name, "slip_speed", level),
                      EACH(tier->slip->links, speed, tier->slip->list.count, 1, 0),
                      &tier->slip->list);
    FOR_ITEMS (link, tier->slip->links, tier->slip->list.count)
        link->last_speed = link->speed;
    lpi_transfer(archive, name_on(name, "rates", level), list_of(tier->rates, MOST_SIDES, 1));
}

void lpi_transfer_levels(Archive *archive, lp_simulation *sim) {
    double *left[] = {&sim->left_phase, &sim->left_charge};
    for (int k = 0; k < COUNT(left); k++) {
        const char *name = k ? "left_charge" : "left_phase";
        if (archive->pass == WRITING ? *left[k] != 0
                                     : lpi_find_record(archive, name, &(size_t){0}) != NULL)
            lpi_transfer(archive, name, list_of(left[k], 1, 2 * k));
        else if (archive->pass == READING)
            *left[k] = 0;
    }
    if (!has_same_levels(archive))
        return;
    Levels *levels = sim->levels;
    INTEGER("levels.clock", levels->clock, 0, 1 << MOST_LEVELS);
    const Grid *layout = archive->layout;
    FOR_COARSER_TIERS (tier, levels)
        transfer_tier(archive, layout = layout->coarser, tier, (int)(tier - levels->tiers));
    if (sim->pockets)
        INTEGER("pockets.need_whole_grid", sim->pockets->needs_whole_grid, 0, 1);
}

/* The potential in the skin of the sides that have one, and in the ghosts behind that. */
void lpi_transfer_skin(Archive *archive, const Circuit *circuit, int part, double *potential) {
    const Geometry *geometry = circuit->geometry;
    for (int n = 0; n < 2 * geometry->grid->sides && has_same_levels(archive); n++) {
        const Surface *side = &geometry->surfaces[n / 2];
        const Face *faces = geometry->faces + side->first_face;
        char name[RECORD_NAME_SIZE];
        snprintf(name, sizeof name, "skin.%d.%d", part, n);
        if (archive->pass == WRITING ? !circuit->terminals[n / 2].connected
                                     : !lpi_find_record(archive, name, &(size_t){0}))
            continue;
        const double *saved = lpi_begin_transfer(archive, name, (size_t)side->list.total);
        FOR_OWN (k, side->list)
            lpi_transfer_stretch(archive, geometry->grid, name, &(Field){0},
                                 potential + (n % 2 ? faces[k].ghost : faces[k].source[0]), 1,
                                 side->list.items[k].place, saved);
    }
}

/* Hidden cells are not saved, but for those next to the leaves. */
lp_status lpi_resume_levels(Archive *archive, lp_simulation *sim) {
    Levels *levels = sim->levels;
    if (!levels)
        return LP_OK;
    if (!has_same_levels(archive) || archive->step_ratio != 1)
        return lpi_review_covers(sim, &archive->failure);
    for (int level = 0; level + 1 < sim->grid.levels && levels->clock % (2 << level) == 0; level++)
        lpi_restrict_flow(&levels->tiers[level], false);
    lpi_sum_rates(levels);
    return LP_OK;
}
