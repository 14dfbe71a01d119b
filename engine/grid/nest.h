/* Nested grids. Each level spans the whole domain with cells twice as wide as the one before, and
 * uses only those of its cover. That holds the finer cover with a margin, and the last is whole.
 *
 * A cell that has finer ones in use is hidden. The others are the level's leaves, and the leaves of
 * all the levels fill the domain once. The cells that touch a cover from outside are its rim.
 * A cell and those in it belong to the same rank. */
#pragma once

#include "grid/field.h"

enum { MOST_LEVELS = 8, MOST_CHILDREN = 8 };

/* Between a leaf and some finer cells, of which the block owns the one or the others. */
typedef struct BorderFace {
    Index leaf, hidden; /* on the coarser grid */
    Index inner[MOST_CHILDREN / 2];
    double area[MOST_CHILDREN / 2]; /* of their faces, times their own grid's metric */
    int side;                       /* of those cells */
    bool owns_leaf, owns_inner;
} BorderFace;

/* A cell of the rim, with the slopes that lead to it from the centre of its leaf. */
typedef struct RimCell {
    Index cell, leaf;
    int towards[3], away[3]; /* from that leaf */
    float weight[3];
    bool is_at_side;
} RimCell;

/* A hidden cell within two of a leaf, with the first of the finer ones in it. */
typedef struct CollarCell {
    Index cell, first_child;
} CollarCell;

/* What lies between a level and the next coarser one. */
typedef struct Border {
    BorderFace *faces;
    RimCell *rim;
    CollarCell *collar;
    int face_count, rim_count, collar_count;
} Border;

/* A cell of the finest grid that lies against a side, and is not in use. What the side's faces hold
 * there is coupled to the leaf, through this cell. */
typedef struct SkinCell {
    Index cell, leaf;
    int level;
    unsigned earlier_sides; /* a bit for each that has it too */
    bool is_in_rim;
    double conductance; /* its area over its distance to the leaf's centre, times the metric */
} SkinCell;

typedef struct Skin {
    SkinCell *cells;
    int first[MOST_SIDES + 1]; /* by side */
} Skin;

#define FOR_LEVELS(level, grid) for (const Grid *level = grid; level; level = level->coarser)
#define FOR_BORDER(face, grid)                                                                     \
    for (const Border *face##_ = (grid)->border; face##_; face##_ = NULL)                          \
        FOR_ITEMS (face, face##_->faces, face##_->face_count)
/* The block's own, along the sides that have a bit in `sides`. */
#define FOR_SKIN(own, grid, sides)                                                                 \
    for (int side_ = 0; (grid)->skin && side_ < MOST_SIDES; side_++)                               \
        for (const SkinCell *own = (grid)->skin->cells + (grid)->skin->first[side_];               \
             (sides) >> side_ & 1 && own < (grid)->skin->cells + (grid)->skin->first[side_ + 1];   \
             own++)                                                                                \
            if (!(own->earlier_sides & (sides)))

/* nest.c. Gives a grid that has been laid out its coarser levels, with all their cells in use. */
lp_status lpi_nest_grid(Grid *grid, Pool *pool, lp_error *error);
/* Follows a change in the covers' tiles. */
lp_status lpi_renew_nest(const Grid *grid, Pool *pool, lp_error *error);
/* That of the leaf which holds a position of the finest grid. */
int lpi_level_at(const Grid *grid, const int at[3]);
/* Zeroes the values on the faces between the cells in use and the rest. */
void lpi_close_border(const Grid *grid, double *const faces[3]);

/* between_levels.c. These are for arrays that lie on all levels. The first sets the next level's
 * hidden cells, and the second the cells of a box from that level. */
void lpi_restrict(const Grid *grid, const double *cells);
void lpi_prolong(const Grid *grid, double *cells, Box box);
/* Sets the collars and the rims of all levels. */
void lpi_fill_rims(const Grid *grid, double *cells);
/* For a reader of the finest grid: sets the cells of a box that are not in use, nor in a rim, nor
 * in the skin of some sides. No step reads those. */
void lpi_unfold(const Grid *grid, double *cells, Box box, unsigned kept_sides);
/* to = kept to + factor from, on the coarser levels, with their rims. */
void lpi_combine_coarser(const Grid *grid, double *to, double kept, double factor,
                         const double *from);

static inline int children_in(const Grid *grid) { return 1 << grid->dimensions; }

/* From the first of the cells that lie in one coarser cell. Each axis has a bit in the number. */
static inline Index child_offset(const Grid *grid, int number) {
    return number % 2 + number / 2 % 2 * grid->stride[1] + number / 4 * grid->stride[2];
}

static inline double mean_of_children(const Grid *grid, int dimensions, const double *first) {
    const double *above = first + grid->stride[1];
    double sum = (first[0] + first[1]) + (above[0] + above[1]);
    if (dimensions == 2)
        return 0.25 * sum;
    Index on = grid->stride[2];
    return 0.125 * (sum + ((first[on] + first[on + 1]) + (above[on] + above[on + 1])));
}

static inline double value_on_rim(const RimCell *rim, const double *coarse, int dimensions) {
    const double *leaf = coarse + rim->leaf;
    double value = leaf[0];
    for (int axis = 0; axis < dimensions; axis++)
        value += rim->weight[axis] * (leaf[rim->towards[axis]] - leaf[rim->away[axis]]);
    return value;
}

/* The face's own Index, which is that of the cell after it. */
static inline Index face_towards(const Grid *grid, Index cell, int side) {
    return side % 2 ? neighbour_of(grid, cell, side) : cell;
}
