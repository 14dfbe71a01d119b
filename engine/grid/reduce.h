/* Sums, extremes and verdicts over a whole grid, from what each block has found. Code above this
 * floor says nothing else to other ranks, and so all of them must reach each of these calls. */
#pragma once

#include "base/sum.h"
#include "grid/cover.h"

/* Of the failures, all get that of the first block. */
static inline lp_status lpi_agree(const Grid *grid, lp_status status, lp_error *error) {
    return lpi_team_agree(grid->team, status, error);
}

static inline void lpi_add_counts(const Grid *grid, int64_t *counts, size_t count) {
    team_add(grid->team, counts, count * sizeof *counts);
}
static inline int64_t lpi_count(const Grid *grid, int64_t own) {
    lpi_add_counts(grid, &own, 1);
    return own;
}
/* Gives all every byte that one has filled in; the others hold zeros there. The size is a multiple
 * of 8. */
static inline void lpi_merge_bytes(const Grid *grid, void *bytes, size_t size) {
    team_add(grid->team, bytes, size);
}
/* The value of the one block that has it. */
static inline double lpi_value_from(const Grid *grid, bool has_it, double value) {
    value = has_it ? value : 0;
    lpi_merge_bytes(grid, &value, sizeof value);
    return value;
}

/* A total is NaN if a term was not finite. */
void lpi_take_totals(const Grid *grid, Sum *sums, int count, double *totals);
static inline double total_of(const Grid *grid, Sum *sum) {
    double total;
    lpi_take_totals(grid, sum, 1, &total);
    return total;
}

/* A NaN counts as infinite. */
void lpi_take_greatest(const Grid *grid, double *values, size_t count);
static inline double lpi_greatest(const Grid *grid, double own) {
    lpi_take_greatest(grid, &own, 1);
    return own;
}
static inline double lpi_least(const Grid *grid, double own) { return -lpi_greatest(grid, -own); }
static inline bool lpi_any(const Grid *grid, bool own) { return lpi_greatest(grid, own) > 0; }
/* If the pool has failed on any rank, it now has on all. */
static inline bool has_failed(const Grid *grid, Pool *pool) {
    return pool->failed = lpi_any(grid, pool->failed);
}

/* A cell at which something was found, with two numbers that describe it. */
typedef struct Finding {
    int found, at[3], labels[2];
} Finding;

/* Keeps the earlier of that and one at this cell. */
void lpi_note_finding(const Grid *grid, Finding *first, Index cell, int label, int other_label);
Finding lpi_first_finding(const Grid *grid, Finding own);

/* All the blocks' items, in no order that a result may depend on; none if the pool fails. `count`
 * changes from this block's to all of theirs. */
void *lpi_gather(const Grid *grid, Pool *pool, void *items, int *count, size_t size);

/* Gives each rank the box that it asks for, of a value that a cell's owner works out. */
typedef double CellValue(const void *context, Index cell);
lp_status lpi_gather_box(const Grid *grid, Box box, CellValue *value, const void *context,
                         double *values, lp_error *error);
