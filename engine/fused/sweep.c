/* Shares the layers among threads. */
#include "fused/sweep.h"

#include <omp.h>

enum { BALANCE_STEPS = 32 };
/* A tile of so many cells keeps about 2 MB in use. Each collides two rows more than it has. */
enum { CELLS_A_TILE = 3072, FEWEST_ROWS_A_TILE = 8 };

static int count_tiles(int width, Span rows) {
    double height = greater((double)CELLS_A_TILE / width, FEWEST_ROWS_A_TILE);
    return (int)greater(1, round((rows.end - rows.first) / height));
}

/* With `size` bytes for each `places` places, and a margin that a layer's ghosts can look into. */
static void *new_layer_array(Pool *pool, const Grid *grid, size_t size, Index places) {
    Index lead = 2 * (ROW_MARGIN + (grid->dimensions > 2) * grid->stride[1]);
    char *bytes =
        lpi_allocate(pool, (size_t)((grid->stride[layer_axis(grid)] + 2 * lead) / places), size);
    return bytes ? bytes + (size_t)(lead / places) * size : NULL;
}

static Slab *new_slab(Pool *pool, const Grid *grid) {
    enum { FEWEST_LANES = 2 };
    size_t links = LINKS_IN(grid->dimensions);
    Slab *slab = NEW(pool, 1, Slab);
    for (int k = 0; slab && k < 2; k++) {
        bool *rows = NEW(pool, grid->n[1] + 4, bool);
        slab->layers[k] = (Layer){new_layer_array(pool, grid, (2 * links + 1) * sizeof(double), 1),
                                  new_layer_array(pool, grid, (links + 3) * sizeof(double), 1),
                                  new_layer_array(pool, grid, sizeof(unsigned), FEWEST_LANES),
                                  new_layer_array(pool, grid, sizeof(unsigned), FEWEST_LANES),
                                  new_layer_array(pool, grid, sizeof(bool), FEWEST_LANES),
                                  .has_interface = rows ? rows + 2 : NULL};
        FOR_AXES (axis, grid)
            slab->layers[k].velocity[axis] = new_layer_array(pool, grid, sizeof(double), 1);
        for (int m = 0; m < MOMENTS_IN(grid->dimensions); m++)
            slab->neighbours[k][m] = new_layer_array(pool, grid, sizeof(double), 1);
    }
    Index spare_rows = ROWS_ASIDE + grid->block.own.high[2] - grid->block.own.low[2] + 2;
    for (int m = 0; slab && count_tiles(grid->n[0], rows_of_layer(grid)) > 1 &&
                    m < MOMENTS_IN(grid->dimensions);
         m++)
        slab->spare_rows[m] = NEW(pool, spare_rows * grid->stride[1], double);
    return slab;
}

Sweep *lpi_new_sweep(Pool *pool, const Slip *slip, const Openings *openings, int threads) {
    const Geometry *geometry = slip->geometry;
    const Flow *flow = slip->flow;
    const Span own = own_span(flow->grid, layer_axis(flow->grid));
    int count = smaller(threads, own.end - own.first);
    Sweep *sweep = lpi_allocate(pool, 1, sizeof(Sweep) + (size_t)count * sizeof(Slab *));
    if (!sweep)
        return NULL;
    *sweep = (Sweep){*flow->grid,
                     *flow->fluids,
                     *flow,
                     .walled = {is_wall(geometry, LP_LEFT), is_wall(geometry, LP_RIGHT),
                                is_wall(geometry, LP_BOTTOM), is_wall(geometry, LP_TOP)},
                     geometry,
                     slip,
                     openings,
                     .slab_count = count};
    for (int k = 0; k < count; k++)
        sweep->slabs[k] = new_slab(pool, flow->grid);
    if (pool->failed)
        return NULL;
    lpi_fit_sweep(sweep);
    return sweep;
}

void lpi_fit_sweep(Sweep *sweep) {
    const Grid *grid = &sweep->grid;
    sweep->swept = part_in_use(grid, whole_box(grid, 2, 2));
    const Box own = common_part(grid->block.own, sweep->swept);
    sweep->rows = grid->dimensions > 2 ? span_of(own, 1) : (Span){0, 1};
    sweep->tile_count = count_tiles(larger(own.high[0] - own.low[0], 1), sweep->rows);
    const Span layers = span_of(own, layer_axis(grid));
    for (int k = 0; k < sweep->slab_count; k++) {
        const Span part = part_of_span(layers, k, sweep->slab_count);
        sweep->slabs[k]->first = part.first;
        sweep->slabs[k]->end = part.end;
    }
}

static void advance_slabs(const Sweep *sweep, int thread, int threads) {
    const SweepKernels *kernels = sweep_kernels(&sweep->grid);
    unsigned mode = lpi_flush_subnormals();
    for (int k = thread; k < sweep->slab_count; k += threads)
        kernels->read_neighbours(sweep, sweep->slabs[k]);
    if (threads > 1) {
#pragma omp barrier
    }
    for (int k = thread; k < sweep->slab_count; k += threads) {
        double began = omp_get_wtime();
        kernels->advance(sweep, sweep->slabs[k]);
        sweep->slabs[k]->seconds += omp_get_wtime() - began;
    }
    lpi_restore_subnormals(mode);
}

/* Layers with interface cost more, and cores differ. Results do not depend on where slabs meet. */
static void balance_slabs(const Sweep *sweep) {
    for (int k = 1; k < sweep->slab_count; k++) {
        Slab *lower = sweep->slabs[k - 1], *upper = sweep->slabs[k];
        double imbalance =
            (lower->seconds - upper->seconds) / (lower->seconds + upper->seconds + TINY);
        int layers = (int)(0.25 * clamp(imbalance, -0.2, 0.2) * (upper->end - lower->first));
        if (upper->end - lower->first > 1)
            lower->end = upper->first =
                (int)clamp(upper->first - layers, lower->first + 1, upper->end - 1);
    }
    for (int k = 0; k < sweep->slab_count; k++)
        sweep->slabs[k]->seconds = 0;
}

bool lpi_sweep(Sweep *sweep, Flow *flow, ThreadTrial *trial) {
    lpi_need_flow(flow);
    sweep->flow = *flow;

    int count = sweep->slab_count;
    double began = omp_get_wtime();
    if (count > 1 && !trial->alone && is_worth_sharing(&sweep->grid)) {
#pragma omp parallel num_threads(count)
        advance_slabs(sweep, omp_get_thread_num(), omp_get_num_threads());
    } else {
        advance_slabs(sweep, 0, 1);
    }
    lpi_note_sweep(trial, omp_get_wtime() - began);
    if (flow->steps % BALANCE_STEPS == BALANCE_STEPS - 1)
        balance_slabs(sweep);

    lpi_apply_slip(sweep->slip);
    double *predicted = flow->next_midstep_phase;
    flow->next_midstep_phase = flow->midstep_phase;
    flow->midstep_phase = predicted;
    lpi_mark_written(flow->grid, predicted, 0);
    lpi_mark_flow_written(flow);

    bool diverged = false;
    for (int k = 0; k < count; k++)
        diverged |= sweep->slabs[k]->diverged;
    return !lpi_any(&sweep->grid, diverged);
}
