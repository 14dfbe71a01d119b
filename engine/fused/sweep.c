/* Shares the rows among threads. */
#include "fused/sweep.h"

#include <omp.h>

enum { BALANCE_STEPS = 32 };

Sweep *lpi_new_sweep(Pool *pool, const Flow *flow, const Slip *slip, const Openings *openings,
                     int threads) {
    const Geometry *geometry = slip->geometry;
    int ny = flow->grid->n[1], count = threads < ny ? threads : ny;
    Sweep *sweep = lpi_allocate(pool, 1, sizeof(Sweep) + (size_t)count * sizeof(Slab *));
    if (!sweep)
        return NULL;
    *sweep = (Sweep){*flow->grid, *flow->fluids,
                     *flow,       {is_wall(geometry, LP_LEFT), is_wall(geometry, LP_RIGHT)},
                     geometry,    slip,
                     openings,    count};
    for (int k = 0; k < count; k++) {
        Slab *slab = sweep->slabs[k] = NEW(pool, 1, Slab);
        if (!slab)
            return NULL;
        slab->first_row = ny * k / count;
        slab->end_row = ny * (k + 1) / count;
    }
    return sweep;
}

static void advance_slabs(const Sweep *sweep, int thread, int threads) {
    const SweepKernels *kernels = KERNELS_FOR(sweep->grid.simd, lpi_sweep_kernels_);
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

/* Rows with interface cost more, and cores differ. Results do not depend on where slabs meet. */
static void balance_slabs(const Sweep *sweep) {
    for (int k = 1; k < sweep->slab_count; k++) {
        Slab *lower = sweep->slabs[k - 1], *upper = sweep->slabs[k];
        double excess =
            (lower->seconds - upper->seconds) / (lower->seconds + upper->seconds + TINY);
        int rows = (int)(0.25 * clamp(excess, -0.2, 0.2) * (upper->end_row - lower->first_row));
        lower->end_row = upper->first_row =
            (int)clamp(upper->first_row - rows, lower->first_row + 1, upper->end_row - 1);
    }
    for (int k = 0; k < sweep->slab_count; k++)
        sweep->slabs[k]->seconds = 0;
}

bool lpi_sweep(Sweep *sweep, Flow *flow, Pace *pace) {
    sweep->flow = *flow;
    int count = sweep->slab_count;
    double began = omp_get_wtime();
    if (count > 1 && !pace->alone) {
#pragma omp parallel num_threads(count)
        advance_slabs(sweep, omp_get_thread_num(), omp_get_num_threads());
    } else {
        advance_slabs(sweep, 0, 1);
    }
    lpi_note_sweep(pace, omp_get_wtime() - began);
    if (flow->steps % BALANCE_STEPS == BALANCE_STEPS - 1)
        balance_slabs(sweep);
    lpi_apply_slip(sweep->slip);
    double *predicted = flow->next_midstep_phase;
    flow->next_midstep_phase = flow->midstep_phase;
    flow->midstep_phase = predicted;

    for (int k = 0; k < count; k++)
        if (sweep->slabs[k]->diverged)
            return false;
    return true;
}
