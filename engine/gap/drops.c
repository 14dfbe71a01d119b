/* Keeps track of the drops in a gap: which cells each owns, and which drops it came from. */
#include "front/front.h"
#include "gap/gap.h"

void lpi_list_near_cells(Gap *gap, int drop_count) {
    const Grid *grid = gap->grid;
    size_t entries = ((size_t)drop_count + 1) * (size_t)gap->pad_count;
    gap->near_count = 0;
    if (!MAKE_ROOM(gap->pool, gap->drops, drop_count + 1) ||
        !MAKE_ROOM(gap->pool, gap->wet, entries) || !MAKE_ROOM(gap->pool, gap->gains, entries))
        return;
    gap->drop_count = drop_count;
    for (int j = 0, at[3]; j < grid->block.rows; j++) {
        Index start = locate_row(grid, j, at);
        const Span columns = columns_above(grid, gap->owner + start, 0);
        for (int i = columns.first; i < columns.end; i++)
            if (gap->owner[start + i] > 0)
                APPEND(gap->pool, gap->near, gap->near_count,
                       (NearCell){start + i,
                                  {i, at[1]},
                                  .drop = smaller(owner_of(gap, start + i), drop_count)});
    }
}

int64_t *lpi_find_overlaps(const Gap *gap, const Regions *regions, Pool *pool) {
    size_t entries = ((size_t)regions->count + 1) * ((size_t)gap->drop_count + 1);
    int64_t *overlaps = NEW(pool, entries, int64_t);
    if (has_failed(gap->grid, pool))
        return NULL;
    FOR_NEAR_CELLS (n, gap)
        if (is_selected(&regions->selection, n->cell))
            overlaps[lpi_region_at(regions, n->cell) * (gap->drop_count + 1) + n->drop]++;
    lpi_add_counts(gap->grid, overlaps, entries);
    return overlaps;
}

typedef struct Kin {
    double id, volume;
    int links;
} Kin;

static void note_descent(Gap *gap, Kin parent, Kin child) {
    if (gap->flow->steps > 0)
        APPEND(gap->pool, gap->descents, gap->descent_count,
               (lp_descent){time_at(gap->units, gap->flow->steps),
                            {parent.id, child.id},
                            {parent.volume, child.volume}});
}

/* A drop keeps its id if it has one heir, which has no other parent. */
static void pass_on_ids(Gap *gap, const int64_t *overlaps, Kin *parents, int parent_count,
                        Kin *children) {
    const int row = parent_count + 1;
    for (int k = 1; k <= gap->drop_count; k++) {
        for (int parent = 1; parent < row; parent++) {
            parents[parent].links += overlaps[k * row + parent] > 0;
            children[k].links += overlaps[k * row + parent] > 0;
        }
    }
    for (int k = 1; k <= gap->drop_count; k++) {
        for (int parent = 1; parent < row && children[k].links == 1; parent++)
            if (overlaps[k * row + parent] > 0 && parents[parent].links == 1)
                gap->drops[k].id = parents[parent].id;
        if (gap->drops[k].id > 0)
            continue;
        children[k].id = gap->drops[k].id = ++gap->last_id;
        for (int parent = 1; parent < row; parent++)
            if (overlaps[k * row + parent] > 0)
                note_descent(gap, parents[parent], children[k]);
        if (children[k].links == 0)
            note_descent(gap, (Kin){0}, children[k]);
    }
    for (int parent = 1; parent < row; parent++)
        if (parents[parent].links == 0)
            note_descent(gap, parents[parent], (Kin){0});
}

static Kin *list_kin(const Gap *gap, Pool *pool) {
    Kin *kin = NEW(pool, gap->drop_count + 1, Kin);
    for (int k = 1; kin && k <= gap->drop_count; k++)
        kin[k] = (Kin){gap->drops[k].id, .volume = wet_area(gap, k, COVER) * gap->grid->gap};
    return kin;
}

/* A cell in a drop's tail belongs to the drop that the phase rises towards. */
lp_status lpi_find_gap_drops(Gap *gap, lp_error *error) {
    const Grid *grid = gap->grid;
    const double *phase = gap->flow->midstep_phase;
    const Front front = {grid, gap->geometry, .flow = gap->flow};
    LOCAL_POOL(pool);
    lpi_need_ghosts(grid, phase, grid->block.halo);
    const Regions regions = lpi_find_regions(
        grid, (Selection){phase, 0.5, INFINITY, gap->geometry->solid}, grid->block.halo, 1, &pool);
    int *successors = NEW(&pool, gap->near_count, int), parent_count = gap->drop_count;
    Kin *parents = list_kin(gap, &pool);
    const int64_t *overlaps = lpi_find_overlaps(gap, &regions, &pool);
    TRY(lpi_pool_status(&pool, error));
    FOR_NEAR_CELLS (n, gap)
        gap->owner[n->cell] = 0;
    for (int j = 0; j < grid->block.rows; j++) {
        Index start = row_start(grid, j);
        const Span columns = columns_above(grid, phase + start, TAIL_EDGE);
        for (Index c = start + columns.first; c < start + columns.end; c++)
            if (phase[c] > TAIL_EDGE && !is_solid(gap->geometry, c))
                gap->owner[c] = 1 + lpi_region_at(&regions, lpi_cell_within(&front, c, DROP, 0.5));
    }
    lpi_mark_written(grid, gap->owner, 0);
    FOR_NEAR_CELLS (n, gap) {
        successors[n - gap->near] = owner_of(gap, n->cell);
        gap->flow->electric_potential_term[n->cell] = 0;
    }
    lpi_share_charges(gap, &regions, successors);
    lpi_list_near_cells(gap, regions.count);
    TRY(lpi_pool_status(gap->pool, error));
    for (int k = 0; k <= regions.count; k++)
        gap->drops[k] = (GapDrop){.charge = totals_in(&regions, k)[0]};
    TRY(lpi_solve_stacks(gap, error));
    Kin *children = list_kin(gap, &pool);
    TRY(lpi_pool_status(&pool, error));
    pass_on_ids(gap, overlaps, parents, parent_count, children);
    return lpi_pool_status(gap->pool, error);
}
