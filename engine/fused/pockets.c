/* Keeps the volume of gas that is sealed in. Both fluids share the lattice's speed of sound, which
 * makes a gas about a hundred times too soft. So each pocket is given a uniform pressure of its
 * own, as in free-surface lattice codes (Koerner et al. 2005). It acts as a damped spring on the
 * mean displacement of the pocket's surface, and stiffens without bound as the step is shortened.
 */
#include "fused/pockets.h"

/* The spring is as stiff as the thinnest film of liquid allows, when it is set this often. */
enum { CHECK_STEPS = 16 };
#define STIFFNESS (1.0 / (CHECK_STEPS * CHECK_STEPS))

/* Cells of gas that follow each other along a row. The first run of a pocket holds its totals. */
typedef struct Run {
    int row, first, end, parent;
    int ancestors;     /* the pockets of the last check that it contains */
    double area, rise; /* of its surface, and in its pressure */
    double fed;        /* by ports, since the last check */
    bool vented;       /* it touches an opening, which gives it its pressure */
    Pocket pocket, before;
} Run;

Pockets *lpi_new_pockets(Pool *pool, const Openings *openings) {
    const Flow *flow = openings->flow;
    Pockets *pockets = NEW(pool, 1, Pockets);
    /* Only the pages that are filled are ever touched. */
    Run *runs = NEW(pool, (flow->grid->n[0] / 2 + 1) * row_count(flow->grid), Run);
    int *first_run = NEW(pool, row_count(flow->grid) + 1, int);
    if (pockets)
        *pockets = (Pockets){flow->grid, openings->geometry, flow,
                             openings,   .runs = runs,       .first_run = first_run};
    return pockets;
}

static double gas_in(const Pockets *pockets, Index cell) {
    return is_solid(pockets->geometry, cell)
               ? 0
               : 1 - fabs(pockets->flow->phase[cell] - pockets->flow->fluids->light_phase);
}

static int root_of(Run *runs, int k) {
    while (runs[k].parent != k)
        k = runs[k].parent = runs[runs[k].parent].parent;
    return k;
}

static void join(Run *runs, int a, int b) {
    a = root_of(runs, a);
    b = root_of(runs, b);
    runs[a > b ? a : b].parent = a > b ? b : a;
}

/* Joins the runs of two rows where they overlap. */
static void join_rows(const Pockets *pockets, int a, int b) {
    Run *runs = pockets->runs;
    for (int lower = pockets->first_run[a], upper = pockets->first_run[b];
         lower < pockets->first_run[a + 1] && upper < pockets->first_run[b + 1];) {
        if (runs[lower].first < runs[upper].end && runs[upper].first < runs[lower].end)
            join(runs, lower, upper);
        ++*(runs[lower].end < runs[upper].end ? &lower : &upper);
    }
}

/* Returns the number of runs. */
static int find_runs(const Pockets *pockets, Run *runs) {
    const Grid *grid = pockets->grid;
    int count = 0;
    for (int j = 0; j < row_count(grid); j++) {
        int start = count;
        Index row = row_start(grid, j);
        for (int i = 0; i < grid->n[0]; i++) {
            int first = i;
            while (i < grid->n[0] && gas_in(pockets, row + i) > CORE_EDGE)
                i++;
            if (i == first)
                continue;
            runs[count] = (Run){j, first, i, .parent = count};
            count++;
        }
        if (grid->periodic[0] && count > start && runs[start].first == 0 &&
            runs[count - 1].end == grid->n[0])
            join(runs, start, count - 1);
        pockets->first_run[j + 1] = count;
    }
    for (int j = 0; j < row_count(grid); j++)
        for (int axis = 1; axis < grid->dimensions; axis++)
            join_rows(pockets, row_of(grid, neighbour_of(grid, row_start(grid, j), 2 * axis)), j);
    return count;
}

static void add_run(const Pockets *pockets, const Run *run, Run *whole) {
    Pocket *pocket = &whole->pocket;
    for (int i = run->first; i < run->end; i++) {
        double gas = gas_in(pockets, cell_at(pockets->grid, i, run->row));
        if (pocket->volume == 0 ||
            gas > gas_in(pockets, cell_at(pockets->grid, (int)pocket->column, (int)pocket->row))) {
            pocket->column = i;
            pocket->row = run->row;
        }
        pocket->volume += pockets->grid->cell_metric[i] * clipped(gas, CORE_EDGE);
        whole->area += pockets->grid->cell_metric[i] * 4 / pockets->flow->fluids->interface.width *
                       gas * (1 - gas);
    }
    for (int k = 0; k < pockets->count; k++) {
        const Pocket *old = &pockets->list[k];
        if (old->row == run->row && old->column >= run->first && old->column < run->end) {
            whole->ancestors++;
            whole->before = *old;
        }
    }
}

static void note_opening(const Pockets *pockets, const OpenLink *link) {
    int row = row_of(pockets->grid, link->cell), column = column_of(pockets->grid, link->cell);
    for (int k = pockets->first_run[row]; k < pockets->first_run[row + 1]; k++) {
        Run *whole = &pockets->runs[root_of(pockets->runs, k)];
        if (column >= pockets->runs[k].first && column < pockets->runs[k].end) {
            whole->vented |= opening_of(pockets->openings, link)->given.has_pressure &&
                             gas_in(pockets, link->cell) > 0.5;
            whole->fed += link->gas;
        }
    }
}

void lpi_hold_pockets(Pockets *pockets) {
    /* While nothing is sealed in, a look now and then will do. */
    if (pockets->flow->steps %
            (pockets->found > 1 || pockets->count > 0 ? CHECK_STEPS : 4 * CHECK_STEPS) !=
        0)
        return;
    Run *runs = pockets->runs;
    int count = find_runs(pockets, runs), roots = 0, largest = 0;
    bool closed = true;
    for (int k = 0; k < count; k++)
        roots += root_of(runs, k) == k;
    FOR_OPEN_LINKS (link, pockets->openings) {
        closed &= !opening_of(pockets->openings, link)->given.has_pressure;
        note_opening(pockets, link);
        link->gas = 0;
    }
    /* In a closed domain the liquid keeps its volume, and so then does the last pocket. */
    for (int k = 0; k < count && roots > closed; k++)
        if (!runs[root_of(runs, k)].vented)
            add_run(pockets, &runs[k], &runs[root_of(runs, k)]);
    for (int k = 0; k < count; k++)
        largest = runs[k].pocket.volume > runs[largest].pocket.volume ? k : largest;

    /* Pockets that have just split or merged take their new volumes as they are. */
    bool same = roots == pockets->found;
    pockets->found = roots;
    pockets->count = 0;
    for (Run *run = runs; run < runs + count && pockets->count < MOST_POCKETS; run++) {
        /* One that the grid cannot resolve is left soft. */
        if ((closed && run == runs + largest) || !(run->area > 1e-3) ||
            run->pocket.volume < 0.25 * pockets->flow->fluids->interface.width * run->area)
            continue;
        if (same && run->ancestors == 1) {
            run->pocket.growth = run->pocket.volume - run->before.volume - run->fed;
            run->rise = -STIFFNESS * (2 * run->pocket.growth - run->before.growth) / run->area;
        }
        pockets->list[pockets->count++] = run->pocket;
    }
    for (int k = 0; k < count && pockets->count > 0; k++) {
        double rise = runs[root_of(runs, k)].rise;
        for (int i = runs[k].first; i < runs[k].end && rise != 0; i++) {
            Index cell = cell_at(pockets->grid, i, runs[k].row);
            pockets->flow->pressure[cell] += rise * core_share(gas_in(pockets, cell));
        }
    }
}
