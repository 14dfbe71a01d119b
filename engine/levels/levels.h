/* The flow on nested grids. The interface, the solids and the ports lie on the finest, and the rest
 * hold only the ambient. Each level takes one step for two of the one before, with the same
 * kernels. Speeds and pressures are then the same in all their units, and so is the speed of sound.
 *
 * A level steps before the finer ones that share that time. It gives them their rim, by
 * interpolation in space and time. When they have caught up, its hidden cells take their mean, and
 * its leaves gain what crossed the border on the finer grid in place of what did on their own
 * (Berger and Colella 1989). So the two sides exchange the same volume and momentum.
 *
 * The stress's departure from equilibrium goes as tau times the step, and is rescaled on the way
 * (Dupuis and Chopard 2003). */
#pragma once

#include "fused/sweep.h"
#include "levels/marks.h"

/* What a link that moves at a speed of 1, or has a pressure of 1, gives to a leaf. */
typedef struct Deposit {
    const double *speed, *pressure;
    Index leaf;
    double volume, momentum[3];
} Deposit;

enum { TO_OWN_LEAVES, TO_COARSER_LEAVES, DESTINATIONS };

/* The flow on one level. */
typedef struct Tier {
    Flow *flow;
    Geometry *geometry;
    Slip *slip;
    Openings *openings;
    Sweep *sweep;
    struct CoarseParts *parts; /* that those point to; NULL on the finest level */

    /* By cell: the volume over its own, and the velocity, that a leaf is yet to gain. */
    double *gains[4];
    double rates[MOST_SIDES]; /* by opening: what comes into the leaves, in a finest step */
    double *earlier_rim;      /* by cell of the rim, and then by moment */

    BorderLink *links;
    double *phase_weights; /* by link: what its flux takes from the finest cells */
    int *first_link, link_count;
    Deposit *deposits[DESTINATIONS];
    int deposit_counts[DESTINATIONS];
} Tier;

typedef struct Levels {
    const Grid *grid;
    Pool *pool;
    Marks marks;
    Tier tiers[MOST_LEVELS];
    long long clock;    /* steps since the covers were last reviewed */
    double *left_phase; /* the total of the traces that the finest cells have left behind */
} Levels;

/* An array that must follow the covers, besides the flow's. */
typedef struct Carried {
    double *cells;
    Extent extent;
    double *left; /* unless NULL, it gains the total that is left behind */
} Carried;

/* The coarser levels' part of the totals, in the finest one's units and times its metric. */
typedef struct OuterFlow {
    double volume, kinetic_energy, fastest;
} OuterFlow;

#define FOR_TIERS(tier, all) FOR_ITEMS (tier, (all)->tiers + 0, (all)->grid->levels)
#define FOR_COARSER_TIERS(tier, all) FOR_ITEMS (tier, (all)->tiers + 1, (all)->grid->levels - 1)

/* tiers.c. The first needs the finest tier's first five members. */
lp_status lpi_create_tiers(Levels *levels, const Wetting *wetting, const lp_definition *d,
                           lp_error *error);
/* Follows a change in the finest level's fluids. */
void lpi_share_fluids(const Levels *levels);
OuterFlow lpi_measure_outer_flow(const Levels *levels);
double lpi_outer_dissipation(const Levels *levels);

/* levels.c. These two come before and after the finest level's sweep. */
lp_status lpi_begin_step(Levels *levels, double time, lp_error *error);
void lpi_end_step(Levels *levels);
/* Gives the hidden cells near the leaves the mean of the finer ones: those of the next level, or
 * with `whole` all of them. */
void lpi_restrict_flow(const Tier *tier, bool whole);
/* That, and the rims, on all levels. It follows a change that was made to the leaves from outside.
 */
void lpi_join_levels(const Levels *levels);
void lpi_sum_rates(const Levels *levels);
/* After a cell has come from the next finer level, or from the next coarser. */
void lpi_rescale_stress(const Tier *tier, Index cell, double factor);

/* moving.c. Takes the tiles that the marks have chosen. All hidden cells must be up to date. */
lp_status lpi_move_covers(Levels *levels, const Carried *carried, int count, lp_error *error);
lp_status lpi_fit_tiers(Levels *levels, lp_error *error);

/* border_links.c */
void lpi_list_border_links(Tier *tier, Pool *pool);

/* Of the departure from equilibrium, from the next coarser level to this one. */
static inline double stress_ratio(const Tier *tier) {
    const Bulk *ambient = &tier->flow->fluids->bulk[AMBIENT];
    double nu = ambient->viscosity / ambient->density;
    return (3 * nu + 0.5) / (3 * nu + 1);
}

/* Of a cell of a level, times its metric, over those of the finest. */
static inline double volume_on(const Grid *finest, int level) {
    return ldexp(1, level * (finest->dimensions + finest->axisymmetric));
}

static inline bool has_leaves(const Tier *tier) { return tier->flow->grid->leaves->cell_count > 0; }
