/* What the checks of a definition share. */
#pragma once

#include "simulation/simulation.h"

typedef enum Bound { FINITE, NOT_NEGATIVE, POSITIVE } Bound;

/* definition.c. The key is the table's name and then the value's. */
lp_status lpi_check_number(const char *table, const char *name, double value, Bound bound,
                           lp_error *error);
lp_status lpi_check_vector(const lp_definition *d, const char *key, const double vector[3],
                           Bound bound, lp_error *error);
int lpi_count_fixed_potentials(const lp_definition *d);

/* parts.c */
lp_status lpi_check_parts(const lp_definition *d, lp_error *error);
/* Sides, solids, electrodes and ports share one set of names, numbered in that order; -1 for none.
 */
int lpi_find_part(const lp_definition *d, const char *name);

/* level_count.c */
lp_status lpi_check_levels(const lp_definition *d, lp_error *error);

/* species_checks.c */
lp_status lpi_check_species(const lp_definition *d, lp_error *error);

/* between_plates.c: refuses what a gap cannot have. */
lp_status lpi_check_gap(const lp_definition *d, lp_error *error);
