/* A value that the host prescribes at a set of points, such as the potential along a wall. */
#pragma once

#include "grid/cell_list.h"

/* Some of a signal's own points, in rising order. */
typedef struct Subset {
    int *points;
    CellList list; /* of those */
} Subset;

typedef struct Signal {
    char key[96];     /* names it in errors */
    double low, high; /* the values allowed */
    lp_value source;
    int count;
    double *at[3];  /* by axis; the last is NULL in two dimensions */
    double *across; /* in a gap: the host's y, at first that of mid-height; otherwise NULL */
    const double *voltage, *speed; /* for a wetting law */
    const Subset *wanted;          /* unless NULL, a function need be evaluated only there */
    double *values;                /* as last evaluated */
    const CellList *points;        /* NULL if every rank has them all */
} Signal;

/* Allocates the points, for the caller to place. Any finite value is allowed. */
void lpi_new_signal(Signal *signal, Pool *pool, const Grid *grid, int count, const char *key_format,
                    ...) __attribute__((format(printf, 5, 6)));

/* Point k, for a message. Returns `text`. */
enum { PLACE_SIZE = 80 };
const char *lpi_name_point(const Signal *signal, int k, char text[PLACE_SIZE]);
const char *lpi_name_place(int dimensions, const double at[3], char text[PLACE_SIZE]);
const char *lpi_name_cell(const Grid *grid, const int at[3], char text[PLACE_SIZE]);

/* Puts point k at the centre of a cell. */
static inline void place_at_centre(Signal *signal, int k, const Grid *grid, Index cell) {
    FOR_AXES (axis, grid)
        signal->at[axis][k] = coordinate(grid, axis, position_of(grid, cell, axis) + 0.5);
}

lp_status lpi_evaluate_signal(Signal *signal, double time, lp_error *error);

/* Evaluates one point, a different one each step, and raises `change` to its distance from `known`.
 * This finds a jump in time without calling the host for every point at every step. Only the
 * point's owner does it, so the caller must pass the result to lpi_agree_on_probes. */
lp_status lpi_probe_signal(const Signal *signal, long long step, double time, const double *known,
                           double *change, lp_error *error);
lp_status lpi_agree_on_probes(const Grid *grid, lp_status status, double *change, lp_error *error);

/* Takes the first `count` of its points, which are some of those of a list. */
void lpi_renew_subset(Subset *subset, Pool *pool, const CellList *whole, int count);

/* Evaluates a function of the host at every cell's centre, at time zero. */
lp_status lpi_sample_cells(const Grid *grid, const lp_value *source, const char *key, double *cells,
                           lp_error *error);
