/* Arrays with a value in each cell. Each knows to what depth its halo and its ghosts are up to
 * date.
 *
 * Code that changes an array marks it as written, and code that reads beyond its own cells says how
 * deep it needs it. A message is sent only if that is stale. All ranks must do both alike.
 *
 * A debug build, or LIPPMANN_CHECK_GHOSTS=1, fills what is stale with NaN, and likewise an array
 * that has changed without being marked. A missing call then spoils the result, on two ranks
 * already. */
#pragma once

#include "grid/rows.h"

/* Where an array has values, if grids are nested; see nest.h. */
typedef enum Extent {
    ON_WHOLE_GRID, /* the finest, whatever its cover */
    ON_FINEST,     /* in its cover, and zero elsewhere */
    ON_ALL_LEVELS
} Extent;

/* A row of a module's table, from which its arrays are allocated, saved and counted. A row of zeros
 * ends the table. */
typedef struct Field {
    const char *name; /* in a checkpoint, where %d stands for its number; "" if it is not saved */
    size_t member;    /* the offset of its pointer in the module's struct */
    int count[2];     /* of those, side by side, in two dimensions and in three; zeros for one */
    int first_number;
    bool mirrored;  /* its ghosts at all sides are images; otherwise only those at periodic ones */
    int margin;     /* of ghosts that are saved along x; along another axis, one at most */
    int power;      /* of the time step, in its lattice unit */
    double largest; /* that a checkpoint may hold; 0 for no limit of its own */
    Extent extent;
} Field;

static inline int components_of(const Field *field, int dimensions) {
    return field->count[1] == 0 ? 1 : field->count[dimensions - 2];
}
static inline double **arrays_of(const Field *field, void *module) {
    return (double **)((char *)module + field->member);
}
void lpi_create_fields(Pool *pool, const Grid *grid, const Field *table, void *module);
int lpi_count_arrays(const Field *table, int dimensions);

/* One that is in no table, with cells of 1, 4 or 8 bytes. Those of 1 cannot be exchanged. */
void *lpi_new_array(Pool *pool, const Grid *grid, size_t size);
static inline double *lpi_new_cells(Pool *pool, const Grid *grid) {
    return lpi_new_array(pool, grid, sizeof(double));
}

/* One that lies on all levels, and its part on the next. */
double *lpi_new_nested_cells(Pool *pool, const Grid *grid);
double *lpi_coarser_cells(const Grid *grid, const double *cells);

/* The block has set its own cells, and worked out those of its halo to this depth for itself. */
void lpi_mark_written(const Grid *grid, void *cells, int depth);
/* Rows come from their owners whole, with whatever ghosts those have set. */
void lpi_need_halos(const Grid *grid, double *const *arrays, int count, int depth);
static inline void lpi_need_halo(const Grid *grid, const void *cells, int depth) {
    lpi_need_halos(grid, (double *[]){(double *)cells}, cells != NULL, depth);
}
/* Again, to the depth that it has, after a change in cells that are not in use. */
void lpi_refresh_halo(const Grid *grid, double *cells);
/* That, and the ghosts that are images. */
void lpi_need_ghosts(const Grid *grid, const double *cells, int depth);

/* For an array that has just been written. The second makes all its ghosts images. */
static inline void lpi_exchange_halo(const Grid *grid, void *cells, int depth) {
    lpi_mark_written(grid, cells, 0);
    lpi_need_halo(grid, cells, depth);
}
void lpi_exchange_images(const Grid *grid, double *cells, int depth);
/* Only that, for one that is up to date to this depth. */
void lpi_fill_images(const Grid *grid, double *cells, int depth);
/* For values on the faces across an axis. Zeroes those on its two sides; but if it is periodic, the
 * last copies the first. */
void lpi_close_faces(const Grid *grid, double *faces, int axis, int depth);

/* Of the block's own cells in use, with all that they reach. The first is on the finest grid, and
 * the others on any that the array lies on. */
void lpi_fill_cells(const Grid *grid, double *cells, double value);
void lpi_copy_cells(const Grid *grid, double *to, const double *from);
static inline void lpi_clear_cells(const Grid *grid, double *cells) {
    lpi_copy_cells(grid, cells, NULL);
}

/* The depth that a stencil of one cell needs, if it reaches along this axis alone. */
static inline int depth_along(const Grid *grid, int axis) { return grid->block.parts[axis] > 1; }
