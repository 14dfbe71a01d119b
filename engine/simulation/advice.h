/* What the user may be warned of. Checkpoints hold these numbers, so new ones go last. */
#pragma once

#include "simulation/simulation.h"

typedef enum Concern {
    ONE_FLUID,
    COARSE_DROP,
    THIN_BOUNDARY_LAYERS,
    DENSITY_RATIO,
    LONG_STEP,
    THICK_COATING,
    COMPLETE_WETTING,
    STRONG_FIELD,
    FAST_FLOW,
    FAST_RELAXATION,
    SLOW_AC,
    THIN_SOLID,
    UNRESOLVED_SHEAR,
    THIN_ELECTRODE,
    WRONG_UNIT,
    LOW_PERMITTIVITY,
    BREAKDOWN,
    SEALED_AMBIENT,
    CHARGING, /* also set, with no warning, once the drop is seen to charge well */
    LEAKY_SOLID,
    TOUCHING_CONDUCTORS,
    HIT_SIDE,
    FAST_DRIVE,
    CAPPED_TRACTION,
    OPEN_ACCOUNT, /* and one more for each further account */
    LOST_SPECIES = OPEN_ACCOUNT + ACCOUNTS,
    GRID_MIXING,
    WEAK_TENSION,
    HIGH_TENSION,
    BEYOND_LAW,
    THIN_DOUBLE_LAYER,
    CROWDED_IONS,
    MIXED_SALTS,
    NET_CHARGE,
    SLOW_MARANGONI,
    UNEVEN_SHAPE,
    NARROW_DROP,
    SLOW_SPREADING,
    FEWER_LEVELS
} Concern;

static inline bool was_raised(const lp_simulation *sim, Concern concern) {
    return sim->warned & 1ULL << concern;
}

/* Each concern is raised once. */
void lpi_warn(lp_simulation *sim, Concern concern, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

void lpi_review_case(lp_simulation *sim);
void lpi_review_voltage(lp_simulation *sim);
void lpi_review_flow(lp_simulation *sim);
double lpi_electric_capillary(const lp_simulation *sim);
double lpi_electrowetting_number(const lp_simulation *sim);
lp_status lpi_report_divergence(const lp_simulation *sim, lp_error *error);

/* carried.c */
void lpi_review_carried(lp_simulation *sim);
void lpi_review_ions(lp_simulation *sim);

/* between_plates.c */
void lpi_review_gap(lp_simulation *sim);

/* drawing.c */
void lpi_review_thin_parts(lp_simulation *sim);
void lpi_review_touches(lp_simulation *sim);

/* mistakes.c */
/* For a case that the grid cannot resolve: names a value that may be in the wrong unit, if any. */
bool lpi_suspect_unit(lp_simulation *sim);
void lpi_review_permittivity(lp_simulation *sim);
void lpi_review_breakdown(lp_simulation *sim);
void lpi_review_sealing(lp_simulation *sim);
void lpi_review_net_charge(lp_simulation *sim);
void lpi_review_charging(lp_simulation *sim);
