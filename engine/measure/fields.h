/* The one list of fields, which sampling and pictures share. */
#pragma once

#include "simulation/simulation.h"

typedef enum QuantityKind { MAGNITUDE, LEVEL, SIGNED } QuantityKind;

struct Snapshot;

typedef struct Quantity {
    const char *name, *unit;
    double (*at)(const struct Snapshot *snapshot, Index cell); /* in SI */
    QuantityKind kind;
    bool electric;
    int axis;             /* of a vector's component */
    const Scalar *scalar; /* of a species */
} Quantity;

/* What a field's values are worked out from. */
typedef struct Snapshot {
    const lp_simulation *sim;
    const Solution *charges; /* NULL without a field, or if this one does not need it */
    Quantity quantity;
} Snapshot;

lp_status lpi_find_quantity(const lp_simulation *sim, const char *name, Quantity *field,
                            lp_error *error);
/* Where grids are nested, gives the finest all that the quantity needs in a box. All ranks need the
 * same box. */
void lpi_unfold_quantity(const Snapshot *snapshot, Box box);

/* Points a view at the array, if the engine keeps that field in one. */
bool lpi_find_stored(const Quantity *field, const Snapshot *snapshot, lp_field_view *view);
