#include "base/team.h"

#include <string.h>

lp_status lpi_agree(Team *team, lp_status status, lp_error *error) {
    if (!team)
        return status;
    double first = lpi_least(team, status == LP_OK ? team->size : team->rank);
    if (first == team->size)
        return LP_OK;
    union {
        lp_error error;
        int64_t aligned;
    } shared = {0};
    if (first == team->rank && error)
        shared.error = *error;
    shared.error.status = first == team->rank ? status : LP_OK;
    lpi_pool_words(team, &shared, sizeof shared);
    if (error)
        *error = shared.error;
    return shared.error.status;
}

void lpi_add_counts(Team *team, int64_t *counts, size_t count) {
    if (team && count > 0)
        team->add(team, counts, count);
}

int64_t lpi_count(Team *team, int64_t own) {
    lpi_add_counts(team, &own, 1);
    return own;
}

int64_t lpi_count_before(Team *team, int64_t own, int64_t *total) {
    int64_t counts[size_of(team)], before = 0, all = 0;
    for (int rank = 0; rank < size_of(team); rank++)
        counts[rank] = rank == rank_in(team) ? own : 0;
    lpi_add_counts(team, counts, (size_t)size_of(team));
    for (int rank = 0; rank < size_of(team); rank++) {
        before += rank < rank_in(team) ? counts[rank] : 0;
        all += counts[rank];
    }
    if (total)
        *total = all;
    return before;
}

void lpi_take_greatest(Team *team, double *values, size_t count) {
    for (size_t k = 0; k < count; k++)
        values[k] = isnan(values[k]) ? INFINITY : values[k];
    if (team && count > 0)
        team->take_greatest(team, values, count);
}

double lpi_greatest(Team *team, double own) {
    lpi_take_greatest(team, &own, 1);
    return own;
}

/* Adding zeros, as integers, keeps every bit. */
void lpi_pool_words(Team *team, void *words, size_t size) {
    lpi_add_counts(team, words, size / sizeof(int64_t));
}

double lpi_value_from(Team *team, bool has_it, double value) {
    value = has_it ? value : 0;
    lpi_pool_words(team, &value, sizeof value);
    return value;
}

void *lpi_gather(Team *team, Pool *pool, void *items, int *count, size_t size) {
    if (!team)
        return items;
    int64_t total, before = lpi_count_before(team, *count, &total);
    size_t words = ((size_t)total * size + 7) / 8;
    char *all = lpi_allocate(pool, words, 8);
    if (lpi_any(team, !all) || !all) {
        pool->failed = true;
        return NULL;
    }
    if (*count > 0)
        memcpy(all + (size_t)before * size, items, (size_t)*count * size);
    lpi_pool_words(team, all, 8 * words);
    *count = (int)total;
    return all;
}
