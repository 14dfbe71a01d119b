/* The container of a checkpoint: named lists of doubles. docs/formats.md gives the bytes.
 *
 * One function describes each part of the state, and is run to write it, to check it or to read it.
 * The ranks of a team write one file together, each its own part, and each reads what it holds. */
#pragma once

#include "base/file.h"
#include "simulation/simulation.h"

#define MOST_STEPS (1LL << 52)
/* A uniform grid is still saved in the format before the newest. */
enum { UNIFORM_FORMAT = 2, NESTED_FORMAT = 3, RECORD_NAME_SIZE = 40 };

typedef enum Pass { WRITING, CHECKING, READING } Pass;

typedef struct Archive {
    Pass pass;
    const char *path;
    const Grid *grid;
    SharedFile *file;
    int version; /* of the format */
    /* The file, mapped into memory; or while it is being written, what is yet to go out. */
    unsigned char *bytes;
    size_t size, record; /* of the file so far; where its last record's numbers start */
    size_t checked, offset,
        pending;            /* how far the checksum goes; where those bytes go, and how many */
    unsigned long checksum; /* this rank's part of it */
    double step_ratio;      /* this simulation's time step over the file's */
    lp_error failure;       /* the first */
    bool whole_faces;       /* it is from when pads took whole faces, and so has other points */
    const Grid *layout;     /* with the file's nested grids; NULL if it has none */
    Pool pool;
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
/* From a place in that record. A rank's places must rise. The first is for numbers that every rank
 * has, and the second for a rank's own. */
void lpi_put_numbers(Archive *archive, int64_t place, const double *numbers, size_t count);
void lpi_put_own_numbers(Archive *archive, int64_t place, const double *numbers, size_t count);
void lpi_end_archive(Archive *archive);
/* Maps the file, and checks its version and its checksum. */
lp_status lpi_open_archive(Archive *archive);
void lpi_close_archive(Archive *archive);
/* The first failure on any rank. */
static inline lp_status archive_status(Archive *archive) {
    return lpi_agree(archive->grid, archive->failure.status, &archive->failure);
}

void lpi_refuse_archive(Archive *archive, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
/* The values of a record; NULL if there is none. */
const double *lpi_find_record(const Archive *archive, const char *name, size_t *count);
void lpi_transfer(Archive *archive, const char *name, Rows rows);
/* For a record in several stretches. The first returns its numbers, unless it is being written or
 * is refused. */
const double *lpi_begin_transfer(Archive *archive, const char *name, size_t wanted);
void lpi_transfer_stretch(Archive *archive, const Grid *grid, const char *name, const Field *field,
                          double *first, Index length, int64_t place, const double *saved);
/* With a number for each item of `count` lists, one after another, such as each surface's faces. */
void lpi_transfer_items(Archive *archive, const char *name, Rows rows, const CellList *const *lists,
                        int count);
static inline void lpi_transfer_list(Archive *archive, const char *name, Rows rows,
                                     const CellList *list) {
    lpi_transfer_items(archive, name, rows, &list, 1);
}
/* Returns the file's number, in every pass. It must be whole, and from `least` to `most`. */
long long lpi_transfer_integer(Archive *archive, const char *name, long long value, long long least,
                               long long most);
/* `number` goes into the field's name. */
void lpi_transfer_cells(Archive *archive, const Grid *grid, const Field *field, int number,
                        double *cells);
/* Those of a module's table, with their numbers so much higher. */
void lpi_transfer_fields(Archive *archive, const Field *table, void *module, int number);

/* Sets a member to the file's integer, when reading. */
#define INTEGER(name, member, least, most)                                                         \
    do {                                                                                           \
        long long saved_ = lpi_transfer_integer(archive, name, (long long)(member), least, most);  \
        if (archive->pass == READING)                                                              \
            (member) = (__typeof__(member))saved_;                                                 \
    } while (0)

/* One member of each of `count` structs. */
#define EACH(list, member, count, power, largest)                                                  \
    ((Rows){&(list)->member, 1, count, sizeof *(list) / sizeof(double), power, largest})

static inline Rows list_of(double *values, Index count, int power) {
    return (Rows){values, count, 1, count, power, 0};
}

static inline Rows column_of_numbers(double *values) { return (Rows){values, 1, .stride = 1}; }

/* identity.c: what a simulation must share with a checkpoint to load it. */
void lpi_match_case(Archive *archive, const lp_simulation *sim);
void lpi_match_electrodes(Archive *archive, const lp_simulation *sim);

/* state.c */
void lpi_transfer_flow(Archive *archive, lp_simulation *sim);
/* With a number for each point of each terminal. */
void lpi_transfer_points(Archive *archive, const char *name, const Circuit *circuit,
                         double *values);
void lpi_transfer_electric(Archive *archive, lp_simulation *sim, int floating_count);

/* levels.c, in the order of a save or a load */
void lpi_write_covers(Archive *archive);
lp_status lpi_read_covers(Archive *archive);
lp_status lpi_take_saved_covers(Archive *archive, lp_simulation *sim);
void lpi_transfer_nested_cells(Archive *archive, const char *name, const Field *field,
                               double *cells);
void lpi_transfer_levels(Archive *archive, lp_simulation *sim);
void lpi_transfer_skin(Archive *archive, const Circuit *circuit, int part, double *potential);
lp_status lpi_resume_levels(Archive *archive, lp_simulation *sim);

/* gap.c. After it has been read, the gap must be renewed. */
void lpi_transfer_gap(Archive *archive, lp_simulation *sim, bool has_stepped);

/* species.c */
void lpi_transfer_species(Archive *archive, lp_simulation *sim);
