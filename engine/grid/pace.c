#include "grid/pace.h"

#define WINDOW_SECONDS 0.02
enum { WINDOWS_A_TRIAL = 40 };

void lpi_note_sweep(Pace *pace, double seconds) {
    pace->seconds += seconds;
    pace->sweeps++;
    if (pace->seconds < WINDOW_SECONDS)
        return;
    pace->cost[pace->alone] = pace->seconds / pace->sweeps;
    pace->seconds = pace->sweeps = 0;
    /* One slow window may be chance, so threads are tried again soon after they lose. */
    bool crowded = pace->cost[true] < 0.8 * pace->cost[false];
    if (crowded && !pace->crowded)
        pace->windows = WINDOWS_A_TRIAL - 2;
    pace->crowded = crowded;
    pace->alone = ++pace->windows % WINDOWS_A_TRIAL == 0 ? !crowded : crowded;
}
