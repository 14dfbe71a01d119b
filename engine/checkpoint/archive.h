/* The container of a checkpoint: named lists of doubles. docs/formats.md gives the bytes.
 *
 * One function describes each part of the state, and is run to write it, to check it or to read it.
 */
#pragma once

#include "simulation/simulation.h"

#include <stdio.h>

#define MOST_STEPS (1LL << 52)
enum { FORMAT_VERSION = 2, RECORD_NAME_SIZE = 40 };

typedef enum Pass { WRITING, CHECKING, READING } Pass;

typedef struct Archive {
    Pass pass;
    const char *path;
    FILE *file;
    int version; /* of the format */
    unsigned long checksum;
    unsigned char *bytes; /* the whole file, when it is not being written */
    size_t size;
    double step_ratio; /* this simulation's time step over the file's */
    lp_error failure;  /* the first */
} Archive;

/* Numbers that lie in rows, `stride` doubles apart. */
typedef struct Rows {
    double *first;
    Index length, count, stride;
    int power;      /* of the time step, in their lattice unit */
    double largest; /* in size; 0 for any finite number, and NaN for anything at all */
} Rows;

void lpi_begin_archive(Archive *archive);
void lpi_begin_record(Archive *archive, const char *name, size_t count);
void lpi_put_numbers(Archive *archive, const double *numbers, size_t count);
void lpi_end_archive(Archive *archive);
/* Reads the file, and checks its version and its checksum. */
lp_status lpi_open_archive(Archive *archive, Pool *pool, double largest_size);

void lpi_refuse_archive(Archive *archive, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
/* The values of a record; NULL if there is none. */
const double *lpi_find_record(const Archive *archive, const char *name, size_t *count);
void lpi_transfer(Archive *archive, const char *name, Rows rows);
/* Returns the file's number, in every pass. It must be whole, and from `least` to `most`. */
long long lpi_transfer_integer(Archive *archive, const char *name, long long value, long long least,
                               long long most);
/* With `margin` layers of ghosts along x, but never more than one along another axis. */
void lpi_transfer_bounded_cells(Archive *archive, const char *name, const Grid *grid, double *cells,
                                int margin, int power, double largest);
static inline void lpi_transfer_cells(Archive *archive, const char *name, const Grid *grid,
                                      double *cells, int margin, int power) {
    lpi_transfer_bounded_cells(archive, name, grid, cells, margin, power, 1e100);
}

static inline Rows list_of(double *values, Index count, int power) {
    return (Rows){values, count, 1, count, power, 0};
}

/* identity.c: what a simulation must share with a checkpoint to load it. */
void lpi_match_case(Archive *archive, const lp_simulation *sim);
void lpi_match_electrodes(Archive *archive, const lp_simulation *sim);

/* state.c */
void lpi_transfer_flow(Archive *archive, lp_simulation *sim);
void lpi_transfer_field(Archive *archive, lp_simulation *sim);
