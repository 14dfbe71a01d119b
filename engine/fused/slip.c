/* Groups the slip links of slip.h into runs, and shares those among threads. */
#include "fused/sweep.h"

/* Ranks list different patterns, and so may hold one of them twice. */
static bool continues(const Slip *slip, const SlipRun *run, int number) {
    const SlipLink *first = &slip->links[run->link], *link = &slip->links[number];
    bool follows = link->corner == run->corner + run->count && !link->pattern->shares &&
                   (run->count == 1 || number == run->link + run->count * run->step);
    for (int k = 0; k < AROUND; k++)
        follows &= link->cells[k] == first->cells[k] + run->count;
    return follows && (link->pattern == first->pattern ||
                       !memcmp((const char *)link->pattern, (const char *)first->pattern,
                               sizeof(SlipPattern)));
}

void lpi_find_slip_runs(Slip *slip, Pool *pool) {
    int latest[3] = {-1, -1, -1}; /* by plane */
    slip->run_count = 0;
    for (int k = 0; k < slip->list.count && !pool->failed; k++) {
        const SlipLink *link = &slip->links[k];
        int *own = &latest[link->pattern->axes[0] + link->pattern->axes[1] - 1];
        if (link->is_idle)
            continue;
        if (*own >= 0 && continues(slip, &slip->runs[*own], k)) {
            SlipRun *run = &slip->runs[*own];
            run->step = (k - run->link) / run->count;
            run->count++;
        } else {
            *own = slip->run_count;
            APPEND(pool, slip->runs, slip->run_count, (SlipRun){link->corner, k, 1, 1});
        }
    }
    lpi_index_layers(slip->grid, pool, MEMBERS(slip->runs, corner), slip->run_count,
                     &slip->first_run);
}

typedef struct EveryOther {
    const Slip *slip;
    int first; /* layer */
} EveryOther;

static void apply_layers(const void *context, Span items) {
    const EveryOther *own = context;
    const int *first_run = own->slip->first_run;
    for (int k = own->first + 2 * items.first; k < own->first + 2 * items.end; k += 2)
        if (first_run[k] < first_run[k + 1])
            sweep_kernels(own->slip->grid)->apply_slip(own->slip, k);
}

/* A layer's links also reach the layer below, so threads share the odd layers, and then the even
 * ones. The first may reach round to the last, and goes alone. */
void lpi_apply_slip(const Slip *slip) {
    const Grid *grid = slip->grid;
    lpi_exchange_items(&slip->list, MEMBERS(slip->links, speed));
    const Span layers = span_of(part_in_use(grid, whole_box(grid, 0, 1)), layer_axis(grid));
    apply_layers(&(EveryOther){slip, 0}, (Span){0, layers.first == 0});
    for (int parity = 1; parity <= 2; parity++) {
        int first = layers.first / 2 * 2 + parity;
        lpi_for_items(grid, (layers.end + 1 - first) / 2, apply_layers, &(EveryOther){slip, first});
    }
}

double lpi_slip_dissipation(const Slip *slip) {
    if (!slip->grid)
        return 0;
    Sum sum = {0};
    FOR_ITEMS (run, slip->runs, slip->run_count)
        if (is_own(slip->grid, slip->list.items[run->link].cell))
            add_to(&sum, sweep_kernels(slip->grid)->slip_heat(slip, run));
    return total_of(slip->grid, &sum);
}
