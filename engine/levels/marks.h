/* Chooses the covers of nested grids. Each rank marks the cells that it needs on some level. A tile
 * joins a cover as soon as it is needed, and leaves only once it is well clear, so that no border
 * flickers. */
#pragma once

#include "fluids/flow.h"
#include "geometry/geometry.h"
#include "grid/nest.h"

typedef enum Vote { NEEDED, KEPT, VOTES } Vote;

/* Each array is by level, and then by tile. */
typedef struct Marks {
    const Grid *grids[MOST_LEVELS];
    uint16_t *votes[MOST_LEVELS][VOTES];
    bool *other[MOST_LEVELS]; /* the tiles that are chosen; once they are taken, the earlier ones */
    bool *fixed;              /* of the finest level */
} Marks;

void lpi_create_marks(Marks *marks, Pool *pool, const Grid *grid);

/* These mark the finest level: a box; the cells whose value passes a bound; and the solids. */
void lpi_mark_box(const Marks *marks, Box cells, int margin);
void lpi_mark_values(const Marks *marks, const double *cells, double low, double high, int margin);
/* Has what is marked so far stay for good. Returns whether that adds anything. */
bool lpi_fix_marks(const Marks *marks);
/* On every level, where the next is too coarse for the flow. Hidden cells count too. */
void lpi_mark_ripples(const Marks *marks, const Flow *flow, double least_speed);

/* Sets `other` from the marks, and clears those. Returns whether any cover would change. */
bool lpi_choose_tiles(const Marks *marks, bool keeps);
lp_status lpi_take_tiles(const Marks *marks, Pool *pool, lp_error *error);
/* Then zeroes an array in the finest tiles that have come or gone. Returns what it held there. */
double lpi_clear_changed(const Marks *marks, double *cells);

static inline Box box_at(const int at[3]) {
    return (Box){{at[0], at[1], at[2]}, {at[0] + 1, at[1] + 1, at[2] + 1}};
}
