/* Builds the flow on the coarser levels, and measures it. */
#include "levels/levels.h"

typedef struct CoarseParts {
    Units units;
    Fluids fluids;
    Geometry geometry;
    Flow flow;
    Slip slip;
    Openings openings;
} CoarseParts;

/* A coarser level holds the ambient alone, and so has no phase to carry. */
static void take_fluids(const Tier *tier) {
    Fluids *fluids = &tier->parts->fluids;
    *fluids = *tier[-1].flow->fluids;
    Bulk ambient = fluids->bulk[AMBIENT];
    ambient.viscosity /= 2;
    lpi_convert_mixing(&fluids->viscosity, &fluids->viscosity, 2);
    fluids->has_drop = false;
    fluids->light_phase = AMBIENT;
    fluids->empty = fluids->bulk[AMBIENT] = ambient;
}

void lpi_share_fluids(const Levels *levels) {
    FOR_COARSER_TIERS (tier, levels) {
        take_fluids(tier);
        tier->sweep->fluids = tier->parts->fluids;
    }
}

static void create_flow(Flow *flow, const Flow *finer, const Fluids *fluids, Pool *pool) {
    const Grid *grid = finer->grid->coarser;
    double *zeros = lpi_new_cells(pool, grid), *row = lpi_new_row(pool, grid);
    *flow = (Flow){grid, fluids, .electric_potential_term = row, {row, row, row}};
    for (const Field *field = lpi_flow_fields; field->name; field++)
        for (int k = 0; k < components_of(field, grid->dimensions); k++)
            arrays_of(field, flow)[k] =
                field->extent == ON_ALL_LEVELS
                    ? lpi_coarser_cells(finer->grid, arrays_of(field, (Flow *)finer)[k])
                    : zeros;
}

/* Of a Wetting, the walls' links read only the slip lengths. */
static lp_status create_tier(Levels *levels, Tier *tier, const Wetting *finest,
                             const lp_definition *sides, lp_error *error) {
    Pool *pool = levels->pool;
    const Grid *grid = tier[-1].flow->grid->coarser;
    const double scale = 1 << (tier - levels->tiers);
    CoarseParts *own = NEW(pool, 1, CoarseParts);
    TRY(lpi_pool_status(pool, error));
    *tier = (Tier){&own->flow, &own->geometry, &own->slip, &own->openings, .parts = own};
    own->units = *finest->units;
    own->units.length *= scale;
    own->units.time *= scale;
    take_fluids(tier);
    create_flow(&own->flow, tier[-1].flow, &own->fluids, pool);
    for (int k = 0; k <= grid->dimensions; k++)
        tier->gains[k] = lpi_new_cells(pool, grid);
    TRY(lpi_pool_status(pool, error));
    TRY(lpi_create_geometry(&own->geometry, pool, grid, sides, error));

    WettingLaw laws[MOST_SIDES];
    FOR_SIDES (side, grid)
        laws[side] = (WettingLaw){.slip_length = finest->laws[side].slip_length / scale};
    const Wetting walls = {&own->geometry, &own->flow, &own->fluids, &own->units, .laws = laws};
    TRY(lpi_create_slip(&own->slip, pool, &walls, error));
    TRY(lpi_create_openings(&own->openings, pool, &walls, error));
    own->openings.datum = levels->tiers->openings->datum;
    tier->sweep = lpi_new_sweep(pool, &own->slip, &own->openings, grid->threads);
    Cover *swept = lpi_new_cover(grid, TILE_SHIFT - 1, pool);
    TRY(lpi_pool_status(pool, error));
    tier->sweep->grid.cover = swept;
    return LP_OK;
}

lp_status lpi_create_tiers(Levels *levels, const Wetting *wetting, const lp_definition *d,
                           lp_error *error) {
    lp_definition sides = *d;
    sides.solid_count = sides.port_count = 0;
    FOR_COARSER_TIERS (tier, levels)
        TRY(create_tier(levels, tier, wetting, &sides, error));
    return lpi_fit_tiers(levels, error);
}

OuterFlow lpi_measure_outer_flow(const Levels *levels) {
    OuterFlow outer = {0};
    if (!levels)
        return outer;
    FOR_COARSER_TIERS (tier, levels) {
        const Grid leaves = leaves_of(tier->flow->grid);
        const double unit = volume_on(levels->grid, (int)(tier - levels->tiers));
        Flow flow = *tier->flow;
        flow.grid = &leaves;
        SUM_CELLS(outer.volume, &leaves, unit * leaves.cell_metric[at[0]]);
        SUM_CELLS(outer.kinetic_energy, &leaves,
                  0.5 * unit * leaves.cell_metric[at[0]] * flow.fluids->bulk[AMBIENT].density *
                      squared_speed(&flow, c));
        outer.fastest = greater(outer.fastest, lpi_max_speed(&flow, NULL));
    }
    return outer;
}

double lpi_outer_dissipation(const Levels *levels) {
    double sum = 0;
    if (!levels)
        return sum;
    FOR_COARSER_TIERS (tier, levels) {
        const Grid leaves = leaves_of(tier->flow->grid);
        const int level = (int)(tier - levels->tiers);
        Flow flow = *tier->flow;
        flow.grid = &leaves;
        lpi_need_flow(tier->flow);
        FOR_ROWS (j, &leaves) {
            leaves.by_row[0][j] = sweep_kernels(&leaves)->viscous_heat(&flow, tier->geometry, j);
        }
        double heat = lpi_sum_rows(&leaves, 0);
        sum += volume_on(levels->grid, level) / (1 << level) *
               (heat + lpi_slip_dissipation(tier->slip));
    }
    return sum;
}
