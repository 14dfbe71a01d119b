/* Shares the rows among threads, and picks the kernels for this processor. */
#include "sweep/sweep.h"
#include "sweep/slip.h"

#include <omp.h>
#include <stdlib.h>
#include <string.h>

enum { BALANCE_STEPS = 32 };

extern const Kernels lpi_kernels_baseline;

#ifdef __x86_64__
#include <xmmintrin.h>
extern const Kernels lpi_kernels_avx2, lpi_kernels_avx512;

unsigned lpi_flush_subnormals(void) {
    unsigned mode = _mm_getcsr();
    _mm_setcsr(mode | 0x8040);
    return mode;
}
void lpi_restore_subnormals(unsigned mode) { _mm_setcsr(mode); }
#else
unsigned lpi_flush_subnormals(void) { return 0; }
void lpi_restore_subnormals(unsigned mode) { (void)mode; }
#endif

lp_status lpi_choose_kernels(const Kernels **chosen, lp_error *error) {
    const Kernels *supported[3] = {&lpi_kernels_baseline};
    int count = 1;
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
        supported[count++] = &lpi_kernels_avx2;
    if (__builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl"))
        supported[count++] = &lpi_kernels_avx512;
#endif
    const char *wanted = getenv("LIPPMANN_SIMD");
    for (int k = count - 1; k >= 0; k--) {
        *chosen = supported[k];
        if (!wanted || !*wanted || !strcmp(wanted, supported[k]->name))
            return LP_OK;
    }
    return lpi_fail(error, LP_INVALID, "",
                    "LIPPMANN_SIMD is \"%s\", but this processor runs baseline%s%s", wanted,
                    count > 1 ? ", avx2" : "", count > 2 ? ", avx512" : "");
}

lp_status lpi_create_sweep(lp_simulation *sim, int threads, lp_error *error) {
    int ny = sim->grid.ny, count = threads < ny ? threads : ny;
    Sweep *sweep = lpi_allocate(&sim->pool, 1, sizeof(Sweep) + (size_t)count * sizeof(Slab *));
    TRY(lpi_pool_status(&sim->pool, error));
    sweep->slab_count = count;
    for (int k = 0; k < count; k++) {
        Slab *slab = sweep->slabs[k] = lpi_allocate(&sim->pool, 1, sizeof(Slab));
        TRY(lpi_pool_status(&sim->pool, error));
        slab->first_row = ny * k / count;
        slab->end_row = ny * (k + 1) / count;
    }
    sim->sweep = sweep;
    return lpi_choose_kernels(&sweep->kernels, error);
}

static void advance_slabs(const lp_simulation *sim, int thread, int threads) {
    const Sweep *sweep = sim->sweep;
    unsigned mode = lpi_flush_subnormals();
    for (int k = thread; k < sweep->slab_count; k += threads)
        sweep->kernels->read_neighbours(sim, sweep->slabs[k]);
    if (threads > 1) {
#pragma omp barrier
    }
    for (int k = thread; k < sweep->slab_count; k += threads) {
        double began = omp_get_wtime();
        sweep->kernels->advance(sim, sweep->slabs[k]);
        sweep->slabs[k]->seconds += omp_get_wtime() - began;
    }
    lpi_restore_subnormals(mode);
}

/* Rows with interface cost more, and cores differ. Results do not depend on where slabs meet. */
static void balance_slabs(const Sweep *sweep) {
    for (int k = 1; k < sweep->slab_count; k++) {
        Slab *lower = sweep->slabs[k - 1], *upper = sweep->slabs[k];
        double excess =
            (lower->seconds - upper->seconds) / (lower->seconds + upper->seconds + 1e-300);
        int rows = (int)(0.25 * clamp(excess, -0.2, 0.2) * (upper->end_row - lower->first_row));
        lower->end_row = upper->first_row =
            (int)clamp(upper->first_row - rows, lower->first_row + 1, upper->end_row - 1);
    }
    for (int k = 0; k < sweep->slab_count; k++)
        sweep->slabs[k]->seconds = 0;
}

bool lpi_sweep(lp_simulation *sim) {
    const Sweep *sweep = sim->sweep;
    int count = sweep->slab_count;
    double began = omp_get_wtime();
    if (count > 1 && !sim->pace.alone) {
#pragma omp parallel num_threads(count)
        advance_slabs(sim, omp_get_thread_num(), omp_get_num_threads());
    } else {
        advance_slabs(sim, 0, 1);
    }
    lpi_note_sweep(&sim->pace, omp_get_wtime() - began);
    if (sim->steps % BALANCE_STEPS == BALANCE_STEPS - 1)
        balance_slabs(sweep);
    lpi_apply_slip(sim);
    double *predicted = sim->next_midstep_phase;
    sim->next_midstep_phase = sim->midstep_phase;
    sim->midstep_phase = predicted;

    for (int k = 0; k < count; k++)
        if (sweep->slabs[k]->diverged)
            return false;
    return true;
}
