/* A value that the host prescribes at a set of points, such as the potential along a wall. */
#pragma once

#include "base/team.h"

/* Some of a signal's own points, in rising order. */
typedef struct Subset {
    int *points;
    Share share;
} Subset;

static inline void count_subset(Team *team, Subset *subset, int own) {
    subset->share = whole_share(own);
    place_share(team, &subset->share);
}

typedef struct Signal {
    char key[96];     /* names it in errors */
    double low, high; /* the values allowed */
    lp_value source;
    int count;
    double *at[3];                 /* by axis; the last is NULL in two dimensions */
    const double *voltage, *speed; /* for a wetting law */
    const Subset *wanted;          /* unless NULL, a function need be evaluated only there */
    double *values;                /* as last evaluated */
    Team *team;                    /* NULL if every rank has all the points */
    Share share;
} Signal;

/* Allocates the points, for the caller to place. Any finite value is allowed. */
void lpi_new_signal(Signal *signal, Pool *pool, int dimensions, int count, const char *key_format,
                    ...) __attribute__((format(printf, 5, 6)));

/* Point k, for a message. Returns `text`. */
enum { PLACE_SIZE = 80 };
const char *lpi_name_point(const Signal *signal, int k, char text[PLACE_SIZE]);
const char *lpi_name_place(int dimensions, const double at[3], char text[PLACE_SIZE]);

lp_status lpi_evaluate_signal(Signal *signal, double time, lp_error *error);

/* Evaluates one point, a different one each step, and raises `change` to its distance from `known`.
 * This finds a jump in time without calling the host for every point at every step. Only the
 * point's owner does it, so the caller must pass the result to lpi_agree_on_probes. */
lp_status lpi_probe_signal(const Signal *signal, long long step, double time, const double *known,
                           double *change, lp_error *error);
lp_status lpi_agree_on_probes(Team *team, lp_status status, double *change, lp_error *error);
