/* Keeps the volume of gas that is sealed in. Both fluids share the lattice's speed of sound, which
 * makes a gas about a hundred times too soft. So each pocket is given a uniform pressure of its
 * own, as in free-surface lattice codes. It acts as a damped spring on the mean displacement of the
 * pocket's surface, and stiffens without bound as the step is shortened. */
#include "core/pockets.h"

/* The spring is as stiff as the thinnest film of liquid allows, when it is set this often. */
enum { CHECK_STEPS = 16 };
#define STIFFNESS (1.0 / (CHECK_STEPS * CHECK_STEPS))
/* A pocket's volume is summed over the core of its interface, so that a film divides two. */
#define CLIP 0.1

/* Cells of gas that follow each other along a row. The first run of a pocket holds its totals. */
typedef struct Run {
    int row, first, end, parent;
    int ancestors;     /* the pockets of the last check that it contains */
    double area, rise; /* of its surface, and in its pressure */
    Pocket pocket, before;
} Run;

lp_status lpi_create_pockets(lp_simulation *sim, lp_error *error) {
    if (!sim->has_gas || is_four_lattice(sim))
        return LP_OK;
    /* Only the pages that are filled are ever touched. */
    size_t most = (size_t)(sim->grid.nx / 2 + 1) * (size_t)sim->grid.ny;
    sim->pockets = lpi_allocate(&sim->pool, 1, sizeof(Pockets));
    Run *runs = lpi_allocate(&sim->pool, most, sizeof(Run));
    TRY(lpi_pool_status(&sim->pool, error));
    sim->pockets->runs = runs;
    return LP_OK;
}

static double gas_in(const lp_simulation *sim, Index cell) {
    return is_solid(&sim->walls, cell) ? 0 : 1 - fabs(sim->phase[cell] - sim->light_phase);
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

/* Joins the runs of two rows where they overlap. Each row is given by its first run and its end. */
static void join_rows(Run *runs, int lower, int lower_end, int upper, int upper_end) {
    while (lower < lower_end && upper < upper_end) {
        if (runs[lower].first < runs[upper].end && runs[upper].first < runs[lower].end)
            join(runs, lower, upper);
        ++*(runs[lower].end < runs[upper].end ? &lower : &upper);
    }
}

/* Returns the number of runs. */
static int find_runs(const lp_simulation *sim, Run *runs) {
    const Grid *grid = &sim->grid;
    int count = 0, below = 0, in_first_row = 0;
    for (int j = 0; j < grid->ny; j++) {
        int start = count;
        for (int i = 0; i < grid->nx; i++) {
            int first = i;
            while (i < grid->nx && gas_in(sim, cell_at(grid, i, j)) > CLIP)
                i++;
            if (i == first)
                continue;
            runs[count] = (Run){j, first, i, .parent = count};
            count++;
        }
        if (grid->periodic[0] && count > start && runs[start].first == 0 &&
            runs[count - 1].end == grid->nx)
            join(runs, start, count - 1);
        join_rows(runs, below, start, start, count);
        below = start;
        in_first_row = j == 0 ? count : in_first_row;
    }
    if (grid->periodic[1])
        join_rows(runs, below, count, 0, in_first_row);
    return count;
}

static void add_run(const lp_simulation *sim, const Run *run, Run *whole) {
    const Pockets *known = sim->pockets;
    Pocket *pocket = &whole->pocket;
    for (int i = run->first; i < run->end; i++) {
        double gas = gas_in(sim, cell_at(&sim->grid, i, run->row));
        if (pocket->volume == 0 ||
            gas > gas_in(sim, cell_at(&sim->grid, (int)pocket->column, (int)pocket->row))) {
            pocket->column = i;
            pocket->row = run->row;
        }
        pocket->volume += sim->cell_metric[i] * clipped(gas, CLIP);
        whole->area += sim->cell_metric[i] * 4 / sim->interface.width * gas * (1 - gas);
    }
    for (int k = 0; k < known->count; k++) {
        const Pocket *old = &known->list[k];
        if (old->row == run->row && old->column >= run->first && old->column < run->end) {
            whole->ancestors++;
            whole->before = *old;
        }
    }
}

void lpi_hold_pockets(lp_simulation *sim) {
    Pockets *pockets = sim->pockets;
    /* While nothing is sealed in, a look now and then will do. */
    if (!pockets || sim->steps % (pockets->found > 1 ? CHECK_STEPS : 4 * CHECK_STEPS) != 0)
        return;
    Run *runs = pockets->runs;
    int count = find_runs(sim, runs), roots = 0, largest = 0;
    for (int k = 0; k < count; k++)
        roots += root_of(runs, k) == k;
    /* The liquid keeps its volume, and so then does the last pocket. */
    for (int k = 0; k < count && roots > 1; k++)
        add_run(sim, &runs[k], &runs[root_of(runs, k)]);
    for (int k = 0; k < count; k++)
        largest = runs[k].pocket.volume > runs[largest].pocket.volume ? k : largest;

    /* Pockets that have just split or merged take their new volumes as they are. */
    bool same = roots == pockets->found;
    pockets->found = roots;
    pockets->count = 0;
    for (Run *run = runs; run < runs + count && pockets->count < MOST_POCKETS; run++) {
        /* One that the grid cannot resolve is left soft. */
        if (run == runs + largest || !(run->area > 1e-3) ||
            run->pocket.volume < 0.25 * sim->interface.width * run->area)
            continue;
        if (same && run->ancestors == 1) {
            run->pocket.growth = run->pocket.volume - run->before.volume;
            run->rise = -STIFFNESS * (2 * run->pocket.growth - run->before.growth) / run->area;
        }
        pockets->list[pockets->count++] = run->pocket;
    }
    for (int k = 0; k < count && pockets->count > 0; k++) {
        double rise = runs[root_of(runs, k)].rise;
        for (int i = runs[k].first; i < runs[k].end && rise != 0; i++) {
            Index cell = cell_at(&sim->grid, i, runs[k].row);
            sim->pressure[cell] += rise * hermite(clipped(gas_in(sim, cell), CLIP));
        }
    }
}
