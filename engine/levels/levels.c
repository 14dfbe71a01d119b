/* The steps of the coarser levels, and what passes between them. */
#include "levels/levels.h"

INLINE void rescale_stress(double *moments, double factor, int dimensions) {
    UNROLLED (s, STRESSES_IN(dimensions)) {
        double *stress = &moments[VELOCITY + dimensions + s],
               at_rest = dyad_of(dimensions, moments + VELOCITY, s);
        *stress = at_rest + factor * (*stress - at_rest);
    }
}

void lpi_rescale_stress(const Tier *tier, Index cell, double factor) {
    const Flow *flow = tier->flow;
    double u[3];
    velocity_at(flow, cell, u);
    for (int s = 0; s < STRESSES_IN(flow->grid->dimensions); s++) {
        double at_rest = dyad_of(flow->grid->dimensions, u, s);
        flow->stress[s][cell] = at_rest + factor * (flow->stress[s][cell] - at_rest);
    }
}

/* The moments of a level and of the next. */
typedef struct Pair {
    const Grid *grid;
    double *fine[MOST_MOMENTS], *coarse[MOST_MOMENTS];
    double ratio;
    int count;
    const double *earlier_rim; /* NULL, or the values half a coarser step ago */
} Pair;

static Pair pair_from(const Tier *tier) {
    Pair pair = {tier->flow->grid, .ratio = stress_ratio(tier)};
    pair.count = lpi_list_moments(tier->flow, pair.fine);
    lpi_list_moments(tier[1].flow, pair.coarse);
    return pair;
}

INLINE void restrict_cell(const Pair *pair, Index cell, Index first_child, int dimensions) {
    double moments[MOST_MOMENTS];
    UNROLLED (m, MOMENTS_IN(dimensions))
        moments[m] = mean_of_children(pair->grid, dimensions, pair->fine[m] + first_child);
    rescale_stress(moments, 1 / pair->ratio, dimensions);
    UNROLLED (m, MOMENTS_IN(dimensions))
        pair->coarse[m][cell] = moments[m];
}

static void restrict_collar(const void *context, Span items) {
    const Pair pair = *(const Pair *)context;
    FOR_ITEMS (own, pair.grid->border->collar + items.first, items.end - items.first) {
        if (pair.grid->dimensions > 2)
            restrict_cell(&pair, own->cell, own->first_child, 3);
        else
            restrict_cell(&pair, own->cell, own->first_child, 2);
    }
}

void lpi_restrict_flow(const Tier *tier, bool whole) {
    const Pair pair = pair_from(tier);
    const Grid *grid = pair.grid, hidden = with_cover(grid->coarser, grid->coarser->hidden);
    if (whole) {
        for (int m = 0; m < pair.count; m++)
            lpi_restrict(grid, pair.fine[m]);
        FOR_CELLS (c, &hidden)
            lpi_rescale_stress(tier + 1, c, 1 / pair.ratio);
    }
    lpi_for_items(grid, grid->border->collar_count, restrict_collar, &pair);
    lpi_mark_flow_written(tier[1].flow);
}

INLINE void fill_rim_cell(const Pair *pair, int k, int dimensions) {
    const RimCell rim = pair->grid->border->rim[k];
    double moments[MOST_MOMENTS];
    UNROLLED (m, MOMENTS_IN(dimensions))
        moments[m] = value_on_rim(&rim, pair->coarse[m], dimensions);
    rescale_stress(moments, pair->ratio, dimensions);
    UNROLLED (m, MOMENTS_IN(dimensions))
        pair->fine[m][rim.cell] = pair->earlier_rim
                                      ? 0.5 * (pair->earlier_rim[k * pair->count + m] + moments[m])
                                      : moments[m];
}

static void fill_rim_cells(const void *context, Span items) {
    const Pair pair = *(const Pair *)context;
    for (int k = items.first; k < items.end; k++) {
        if (pair.grid->dimensions > 2)
            fill_rim_cell(&pair, k, 3);
        else
            fill_rim_cell(&pair, k, 2);
    }
}

static void fill_rim(const Tier *tier, bool is_midway) {
    Pair pair = pair_from(tier);
    pair.earlier_rim = is_midway ? tier->earlier_rim : NULL;
    lpi_need_halos(pair.grid->coarser, pair.coarse, pair.count, 1);
    lpi_for_items(pair.grid, pair.grid->border->rim_count, fill_rim_cells, &pair);
    lpi_mark_flow_written(tier->flow);
}

static void keep_rim_cells(const void *context, Span items) {
    const Tier *tier = context;
    const Pair pair = pair_from(tier);
    double *next = tier->earlier_rim + (Index)items.first * pair.count;
    FOR_ITEMS (rim, pair.grid->border->rim + items.first, items.end - items.first)
        for (int m = 0; m < pair.count; m++)
            *next++ = pair.fine[m][rim->cell];
}

/* The sweep collides the rim in place. */
static void keep_rim(const Tier *tier) {
    lpi_for_items(tier->flow->grid, tier->flow->grid->border->rim_count, keep_rim_cells, tier);
}

INLINE void deposit_in(const Tier *tier, int dimensions) {
    for (int to = 0; to < DESTINATIONS; to++) {
        if (tier->deposit_counts[to] == 0)
            continue;
        double *const *gains = tier[to].gains;
        FOR_ITEMS (own, tier->deposits[to], tier->deposit_counts[to]) {
            const double pressure = *own->pressure;
            gains[0][own->leaf] += own->volume * *own->speed;
            UNROLLED (axis, dimensions)
                gains[1 + axis][own->leaf] += own->momentum[axis] * pressure;
        }
    }
}

static void deposit(const Tier *tier) {
    if (tier->flow->grid->dimensions > 2)
        deposit_in(tier, 3);
    else
        deposit_in(tier, 2);
}

/* Every leaf that has any holds a cell of the finer level's rim. */
static void hand_over_gains(const Tier *tier) {
    const Tier *coarse = tier + 1;
    const Border *border = tier->flow->grid->border;
    const double stiffness = tier->flow->fluids->bulk[AMBIENT].density / 3;
    FOR_ITEMS (rim, border->rim, border->rim_count) {
        coarse->flow->pressure[rim->leaf] += stiffness * coarse->gains[0][rim->leaf];
        coarse->gains[0][rim->leaf] = 0;
        FOR_AXES (axis, tier->flow->grid) {
            coarse->flow->velocity[axis][rim->leaf] += coarse->gains[1 + axis][rim->leaf];
            coarse->gains[1 + axis][rim->leaf] = 0;
        }
    }
}

void lpi_join_levels(const Levels *levels) {
    if (!levels)
        return;
    FOR_COARSER_TIERS (coarse, levels) {
        lpi_restrict_flow(coarse - 1, false);
        fill_rim(coarse - 1, false);
    }
}

static void find_rates(const Levels *levels, Tier *tier) {
    const Grid leaves = leaves_of(tier->flow->grid);
    const int level = (int)(tier - levels->tiers), count = tier->geometry->opening_count;
    Sum sums[count + 1];
    memset(sums, 0, sizeof sums);
    FOR_OPEN_LINKS (link, tier->openings)
        if (is_in_use(&leaves, link->cell))
            add_to(&sums[link->opening],
                   volume_on(levels->grid, level) / (1 << level) * link->weight * link->speed);
    lpi_take_totals(&leaves, sums, count, tier->rates);
}

/* The open sides come first among the openings, on every level. */
void lpi_sum_rates(const Levels *levels) {
    for (int k = 0; k < levels->tiers[1].geometry->opening_count; k++) {
        double *rate = &levels->tiers->openings->states[k].outer_rate;
        *rate = 0;
        FOR_COARSER_TIERS (tier, levels)
            *rate += has_leaves(tier) ? tier->rates[k] : 0;
    }
}

/* Whether a level has a border, and is in the first half of the next one's step. */
static bool starts_pair(const Levels *levels, int level) {
    return level + 1 < levels->grid->levels && levels->clock % (2 << level) == 0;
}

/* A hidden cell far from the leaves may run away, and harms nothing. Where a leaf would, the finer
 * levels take over, and the finest reports it. */
static lp_status step_coarse(Levels *levels, int level, double time, lp_error *error) {
    Tier *tier = &levels->tiers[level];
    const Flow *finest = levels->tiers->flow;
    FOR_AXES (axis, levels->grid) {
        tier->flow->gravity[axis] = (1 << level) * finest->gravity[axis];
        tier->flow->buoyancy[axis] = (1 << level) * finest->buoyancy[axis];
    }
    tier->flow->steps = levels->clock >> level;
    if (starts_pair(levels, level))
        keep_rim(tier);
    TRY(lpi_drive_openings(tier->openings, time, error));
    lpi_sweep(tier->sweep, tier->flow, &(ThreadTrial){.alone = *levels->grid->serial});
    deposit(tier);
    if (starts_pair(levels, level))
        fill_rim(tier, true);
    if (tier->geometry->opening_count > 0)
        find_rates(levels, tier);
    return LP_OK;
}

lp_status lpi_begin_step(Levels *levels, double time, lp_error *error) {
    const Units *units = levels->tiers->openings->units;
    for (int level = levels->grid->levels - 1; level > 0; level--)
        if (levels->clock % (1 << level) == 0 && has_leaves(&levels->tiers[level]))
            TRY(step_coarse(levels, level,
                            time + !units->is_held * 0.5 * (1 << level) * units->time, error));
    lpi_sum_rates(levels);
    if (starts_pair(levels, 0))
        keep_rim(levels->tiers);
    return LP_OK;
}

/* A trace of phase may cross the border, by a link or by slip along a wall. Where the ambient is
 * the denser fluid, its phase also shows how far it has been compressed. */
static void leave_phase_behind(const Levels *levels) {
    const Tier *tier = levels->tiers;
    const Flow *flow = tier->flow;
    const Border *border = levels->grid->border;
    Sum left = {0};
    for (int k = 0; k < tier->link_count; k++)
        if (tier->links[k].flux != 0)
            add_to(&left, tier->phase_weights[k] * tier->links[k].flux);
    FOR_ITEMS (rim, border->rim, border->rim_count) {
        if (!rim->is_at_side ||
            (flow->phase[rim->cell] == 0 && flow->midstep_phase[rim->cell] == 0))
            continue;
        add_to(&left, metric_of(levels->grid, rim->cell) * flow->phase[rim->cell]);
        flow->phase[rim->cell] = flow->midstep_phase[rim->cell] = 0;
    }
    *levels->left_phase += total_of(levels->grid, &left);
    for (int k = 0; k < tier->geometry->opening_count; k++)
        *levels->left_phase -= flow->fluids->light_phase * tier->openings->states[k].outer_rate;
}

void lpi_end_step(Levels *levels) {
    deposit(levels->tiers);
    leave_phase_behind(levels);
    if (starts_pair(levels, 0))
        fill_rim(levels->tiers, true);
    levels->clock++;
    for (int level = 0; starts_pair(levels, level); level++) {
        hand_over_gains(&levels->tiers[level]);
        lpi_restrict_flow(&levels->tiers[level], false);
        fill_rim(&levels->tiers[level], false);
    }
}
