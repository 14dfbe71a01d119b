/* Builds the levels, and lists what lies between them. */
#include "grid/nest.h"

/* The walls' lists need three cells. */
enum { COARSE_HALO = 4 };

lp_status lpi_nest_grid(Grid *grid, Pool *pool, lp_error *error) {
    if (grid->levels < 2)
        return LP_OK;
    for (Grid *level = grid; level; level = level->coarser) {
        Grid *coarser = level->levels > 1 ? NEW(pool, 1, Grid) : NULL;
        if (coarser) {
            *coarser = *level;
            FOR_AXES (axis, grid)
                coarser->n[axis] /= 2;
            coarser->levels--;
            coarser->block.halo = COARSE_HALO;
            TRY(lpi_lay_out_grid(coarser, pool, error));
        }
        level->coarser = coarser;
        level->border = coarser ? NEW(pool, 1, Border) : NULL;
        level->cover = lpi_new_cover(level, TILE_SHIFT, pool);
        level->leaves = level == grid ? level->cover : lpi_new_cover(level, TILE_SHIFT - 1, pool);
        level->hidden = level == grid ? NULL : lpi_new_cover(level, TILE_SHIFT - 1, pool);
    }
    grid->skin = NEW(pool, 1, Skin);
    TRY(lpi_pool_status(pool, error));
    return lpi_renew_nest(grid, pool, error);
}

static void sort_cells(const Grid *grid, Pool *pool) {
    const Grid *coarse = grid->coarser;
    const Box tiles = box_of_tiles(grid->cover);
    FOR_BOX (tile, tiles) {
        int k = tile_number(grid->cover, tile);
        coarse->hidden->has[k] = grid->cover->has[k];
        coarse->leaves->has[k] =
            !grid->cover->has[k] &&
            covers(coarse, coarse->cover, cells_of_tile(coarse, coarse->hidden, tile).low);
    }
    lpi_renew_cover(coarse, coarse->hidden, pool);
    lpi_renew_cover(coarse, coarse->leaves, pool);
}

/* Of the leaf at a position, towards a side. */
static void list_face(const Grid *grid, const int at[3], int side, Pool *pool) {
    const Grid *coarse = grid->coarser;
    int axis = normal_axis(side), next[3] = {at[0], at[1], at[2]};
    next[axis] = image_of(coarse, axis, at[axis] + outward_sign(side));
    BorderFace face = {cell_in(coarse, at), cell_in(coarse, next), .side = side ^ 1,
                       .owns_leaf = is_near(coarse, at, 0), .owns_inner = is_near(coarse, next, 0)};
    if (!covers(coarse, coarse->hidden, next) || !(face.owns_leaf || face.owns_inner))
        return;
    for (int k = 0; k < children_in(grid) / 2; k++) {
        int inner[3] = {2 * next[0], 2 * next[1], 2 * next[2]};
        inner[axis] += face.side % 2;
        inner[other_axis(axis, 0)] += k % 2;
        inner[other_axis(axis, 1)] += k / 2;
        face.inner[k] = cell_in(grid, inner);
        face.area[k] = face_metric(grid, face.inner[k], face.side);
    }
    APPEND(pool, grid->border->faces, grid->border->face_count, face);
}

/* At a side of the domain, the slope is taken inwards. */
static void list_rim_in(const Grid *grid, const int at[3], Pool *pool) {
    const Grid *coarse = grid->coarser;
    for (int k = 0; k < children_in(grid); k++) {
        const int child[3] = {2 * at[0] + k % 2, 2 * at[1] + k / 2 % 2, 2 * at[2] + k / 4};
        if (!lpi_finds_near(grid, grid->cover, child, 1, true))
            continue;
        RimCell rim = {cell_in(grid, child), .leaf = cell_in(coarse, at)};
        FOR_AXES (axis, grid) {
            int side = 2 * axis + child[axis] % 2;
            rim.towards[axis] = (int)(neighbour_at(coarse, rim.leaf, at, side) - rim.leaf);
            rim.away[axis] = (int)(neighbour_at(coarse, rim.leaf, at, side ^ 1) - rim.leaf);
            rim.weight[axis] = rim.towards[axis] && rim.away[axis] ? 0.125F : 0.25F;
            rim.is_at_side |= !rim.towards[axis];
        }
        APPEND(pool, grid->border->rim, grid->border->rim_count, rim);
    }
}

static void list_border(const Grid *grid, Pool *pool) {
    const Grid *coarse = grid->coarser, hidden = with_cover(coarse, coarse->hidden);
    Border *border = grid->border;
    border->face_count = border->rim_count = border->collar_count = 0;
    FOR_REACHED (at, &hidden, whole_box(coarse, 0, 0), 1, 1) {
        bool is_mine = is_near(coarse, at, 0);
        if (!covers(coarse, coarse->hidden, at)) {
            FOR_SIDES (side, grid)
                list_face(grid, at, side, pool);
            if (is_mine)
                list_rim_in(grid, at, pool);
        } else if (is_mine && lpi_finds_near(coarse, coarse->hidden, at, 2, false)) {
            APPEND(pool, border->collar, border->collar_count,
                   (CollarCell){cell_in(coarse, at),
                                cell_in(grid, (int[]){2 * at[0], 2 * at[1], 2 * at[2]})});
        }
    }
}

int lpi_level_at(const Grid *grid, const int at[3]) {
    int k = 0;
    for (; grid->coarser && !covers(grid, grid->cover, (int[]){at[0] >> k, at[1] >> k, at[2] >> k});
         k++)
        grid = grid->coarser;
    return k;
}

static SkinCell skin_at(const Grid *grid, const int at[3], int side) {
    SkinCell own = {cell_in(grid, at), .level = lpi_level_at(grid, at)};
    const Grid *level = grid;
    for (int k = 0; k < own.level; k++)
        level = level->coarser;
    own.leaf = cell_in(level, (int[]){at[0] >> own.level, at[1] >> own.level, at[2] >> own.level});
    for (int other = 0; other < side; other++)
        if (at[normal_axis(other)] == other % 2 * (grid->n[normal_axis(other)] - 1))
            own.earlier_sides |= 1U << other;
    double way = 0.5 * ((1 << own.level) - 1),
           middle = at[0] + 0.5 - (side <= LP_RIGHT) * outward_sign(side) * 0.5 * way;
    own.is_in_rim = own.level == 1 && lpi_finds_near(grid, grid->cover, at, 1, true);
    own.conductance = metric(grid, middle) / way;
    return own;
}

static void list_skin(const Grid *grid, Pool *pool) {
    int count = 0;
    for (int side = 0; side < MOST_SIDES; side++) {
        int axis = normal_axis(side);
        const Box along = section_of(whole_box(grid, 0, 0), axis, side % 2 * (grid->n[axis] - 1));
        if (side < grid->sides && !grid->periodic[axis])
            FOR_NEAR (at, grid, along, 0)
                if (!covers(grid, grid->cover, at))
                    APPEND(pool, grid->skin->cells, count, skin_at(grid, at, side));
        grid->skin->first[side + 1] = count;
    }
}

lp_status lpi_renew_nest(const Grid *grid, Pool *pool, lp_error *error) {
    FOR_LEVELS (level, grid) {
        lpi_renew_cover(level, level->cover, pool);
        if (level->coarser) {
            sort_cells(level, pool);
            list_border(level, pool);
        }
    }
    list_skin(grid, pool);
    has_failed(grid, pool);
    return lpi_pool_status(pool, error);
}

void lpi_close_border(const Grid *grid, double *const faces[3]) {
    FOR_BORDER (face, grid)
        for (int k = 0; k < children_in(grid) / 2; k++)
            faces[normal_axis(face->side)][face_towards(grid, face->inner[k], face->side)] = 0;
}
