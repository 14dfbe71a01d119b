/* Keeps the volume of gas that is sealed in. Both fluids share the lattice's speed of sound, which
 * makes a gas about a hundred times too soft. So each pocket is given a uniform pressure of its
 * own, as in free-surface lattice codes (Koerner et al. 2005). It acts as a damped spring on the
 * mean displacement of the pocket's surface, and stiffens without bound as the step is shortened.
 */
#include "fused/pockets.h"
#include "grid/regions.h"

/* The spring is as stiff as the thinnest film of liquid allows, for how often it is set. */
#define STIFFNESS (1.0 / (POCKET_STEPS * POCKET_STEPS))

/* The area is that of its surface. Ports have fed it so much since the last check. The last counts
 * its faces on the finest grid's border. */
enum { VOLUME, AREA, FED, OUTSIDE, TOTALS };

/* The regions of gas. Each array is by region, from 1. */
typedef struct Gas {
    Regions regions;
    int64_t *vents;          /* links to an opening that gives it its pressure */
    double *purity, *purest; /* the most gas in a cell, and minus the first such cell's number */
    double *rise;            /* in its pressure */
} Gas;

Pockets *lpi_new_pockets(Pool *pool, const Openings *openings) {
    Pockets *pockets = NEW(pool, 1, Pockets);
    if (pockets)
        *pockets = (Pockets){openings->flow->grid, openings->geometry, openings->flow,
                             .openings = openings};
    return pockets;
}

static double gas_in(const Pockets *pockets, Index cell) {
    return 1 - fabs(pockets->flow->phase[cell] - pockets->flow->fluids->light_phase);
}

static void note_openings(const Pockets *pockets, Gas *gas) {
    FOR_ALL_OPEN_LINKS (link, pockets->openings) {
        int region = lpi_region_at(&gas->regions, link->cell);
        gas->vents[region] += opening_of(pockets->openings, link)->given.has_pressure &&
                              gas_in(pockets, link->cell) > 0.5;
        add_to(&sums_in(&gas->regions, region)[FED], link->gas);
        link->gas = 0;
    }
    lpi_add_counts(pockets->grid, gas->vents, (size_t)gas->regions.count + 1);
}

static void measure_regions(const Pockets *pockets, Gas *gas) {
    const Grid *grid = pockets->grid;
    size_t count = (size_t)gas->regions.count + 1;
    FOR_OWN_RUNS (run, &gas->regions) {
        const double *metric = grid->cell_metric + column_of(grid, run->cell);
        int64_t first = number_of(grid, run->cell);
        double volume = 0, area = 0;
        /* A row with no cell in use is all ambient. */
        int at[3];
        locate(grid, run->cell, at);
        int length = spans_in(grid, at, 0).first < spans_in(grid, at, 0).end ? run->length : 1;
        volume = (run->length - length) * 0.5 * (metric[length] + metric[run->length - 1]);
        for (int i = 0; i < length && gas->vents[run->region] == 0; i++) {
            double share = gas_in(pockets, run->cell + i);
            if (share > gas->purity[run->region]) {
                gas->purity[run->region] = share;
                gas->purest[run->region] = -(double)(first + i);
            }
            volume += metric[i] * clipped(share, CORE_EDGE);
            area += metric[i] * 4 / pockets->flow->fluids->interface.width * share * (1 - share);
        }
        add_to(&sums_in(&gas->regions, run->region)[VOLUME], volume);
        add_to(&sums_in(&gas->regions, run->region)[AREA], area);
    }
    FOR_BORDER (face, grid)
        if (face->owns_inner)
            add_to(&sums_in(&gas->regions, lpi_region_at(&gas->regions, face->inner[0]))[OUTSIDE],
                   1);
    lpi_total_regions(&gas->regions);
    memcpy(gas->rise, gas->purity, count * sizeof(double));
    lpi_take_greatest(grid, gas->purity, count);
    for (size_t k = 0; k < count; k++) {
        gas->purest[k] = gas->rise[k] == gas->purity[k] ? gas->purest[k] : -INFINITY;
        gas->rise[k] = 0;
    }
    lpi_take_greatest(grid, gas->purest, count);
}

/* The regions in which the pockets of the last check now lie. */
static void find_successors(const Pockets *pockets, const Gas *gas, int64_t *successors) {
    const Grid *grid = pockets->grid;
    for (int k = 0; k < pockets->count; k++) {
        const Pocket *old = &pockets->list[k];
        bool inside = old->row >= 0 && old->row < (double)grid->n[1] * grid->n[2] &&
                      old->column >= 0 && old->column < grid->n[0];
        int row = inside ? (int)old->row : 0,
            at[3] = {inside ? (int)old->column : 0, row % grid->n[1], row / grid->n[1]};
        successors[k] =
            inside && is_near(grid, at, 0) ? lpi_region_at(&gas->regions, cell_in(grid, at)) : 0;
    }
    lpi_add_counts(grid, successors, (size_t)pockets->count);
}

/* Pockets that have just split or merged take their new volumes as they are. */
static void renew_list(Pockets *pockets, Gas *gas, bool closed) {
    const Grid *grid = pockets->grid;
    const Fluids *fluids = pockets->flow->fluids;
    const double liquid = mix(&fluids->density, 1 - fluids->light_phase);
    Pocket old[MOST_POCKETS];
    int64_t successors[MOST_POCKETS];
    int old_count = gas->regions.count == pockets->found ? pockets->count : 0, largest = 0;
    find_successors(pockets, gas, successors);
    memcpy(old, pockets->list, (size_t)old_count * sizeof *old);
    for (int k = 1; k <= gas->regions.count; k++)
        largest = totals_in(&gas->regions, k)[VOLUME] > totals_in(&gas->regions, largest)[VOLUME]
                      ? k
                      : largest;
    pockets->count = 0;
    for (int k = 1; k <= gas->regions.count && pockets->count < MOST_POCKETS; k++) {
        const double *total = totals_in(&gas->regions, k);
        /* One that the grid cannot resolve is left soft. */
        if ((closed && k == largest) || !(total[AREA] > 1e-3) ||
            total[VOLUME] < 0.25 * fluids->interface.width * total[AREA])
            continue;
        Pocket *pocket = &pockets->list[pockets->count++];
        const Pocket *before = NULL;
        int ancestors = 0;
        *pocket = (Pocket){fmod(-gas->purest[k], grid->n[0]), floor(-gas->purest[k] / grid->n[0]),
                           total[VOLUME], 0};
        for (int n = 0; n < old_count; n++) {
            ancestors += successors[n] == k;
            before = successors[n] == k ? &old[n] : before;
        }
        pockets->needs_whole_grid |= total[OUTSIDE] > 0;
        if (before && ancestors == 1 && total[OUTSIDE] == 0) {
            pocket->growth = pocket->volume - before->volume - total[FED];
            gas->rise[k] =
                -STIFFNESS * liquid * (2 * pocket->growth - before->growth) / total[AREA];
        }
    }
}

lp_status lpi_hold_pockets(Pockets *pockets, lp_error *error) {
    const Flow *flow = pockets->flow;
    /* While nothing is sealed in, a look now and then will do. */
    if (flow->steps % (pockets->found > 1 || pockets->count > 0 ? POCKET_STEPS : 4 * POCKET_STEPS))
        return LP_OK;
    LOCAL_POOL(pool);
    double light = flow->fluids->light_phase;
    const Regions regions =
        lpi_find_regions(flow->grid,
                         (Selection){flow->phase, light - (1 - CORE_EDGE), light + (1 - CORE_EDGE),
                                     pockets->geometry->solid},
                         1, TOTALS, &pool);
    size_t count = (size_t)regions.count + 1;
    Gas gas = {regions, NEW(&pool, count, int64_t), NEW(&pool, count, double),
               NEW(&pool, count, double), NEW(&pool, count, double)};
    TRY(lpi_pool_status(&pool, error));
    bool closed = true;
    FOR_OPENINGS (opening, pockets->geometry)
        closed &= !opening->given.has_pressure;
    note_openings(pockets, &gas);
    /* In a closed domain the liquid keeps its volume, and so then does the last pocket. */
    if (regions.count > closed)
        measure_regions(pockets, &gas);
    renew_list(pockets, &gas, closed);
    pockets->found = regions.count;
    pockets->needs_whole_grid &= pockets->count > 0;
    FOR_OWN_RUNS (run, &regions)
        for (Index c = run->cell; c < run->cell + run->length && gas.rise[run->region] != 0; c++) {
            double rise = gas.rise[run->region] * core_share(gas_in(pockets, c));
            flow->pressure[c] += rise;
        }
    lpi_mark_written(flow->grid, flow->pressure, 0);
    return LP_OK;
}
