/* A value that the host prescribes at a set of points, such as the potential along a wall. */
#pragma once

#include "base/base.h"

/* Some of a signal's points, in rising order. */
typedef struct Subset {
    int *points;
    int count;
} Subset;

typedef struct Signal {
    char key[96];     /* names it in errors */
    double low, high; /* the values allowed */
    lp_value source;
    int count;
    double *at[3];                 /* by axis; the last is NULL in two dimensions */
    const double *voltage, *speed; /* for a wetting law */
    const Subset *wanted;          /* unless NULL, a function need be evaluated only there */
    double *values;                /* as last evaluated */
} Signal;

/* Allocates the points, for the caller to place. Any finite value is allowed. */
void lpi_new_signal(Signal *signal, Pool *pool, int dimensions, int count, const char *key_format,
                    ...) __attribute__((format(printf, 5, 6)));

/* Point k, for a message. Returns `text`. */
enum { PLACE_SIZE = 80 };
const char *lpi_name_point(const Signal *signal, int k, char text[PLACE_SIZE]);
const char *lpi_name_place(int dimensions, const double at[3], char text[PLACE_SIZE]);

lp_status lpi_evaluate_signal(Signal *signal, double time, lp_error *error);

/* Evaluates one point, a different one each step, and gives its distance from `known`. This finds a
 * jump in time without calling the host for every point at every step. */
lp_status lpi_probe_signal(const Signal *signal, long long step, double time, const double *known,
                           double *change, lp_error *error);
