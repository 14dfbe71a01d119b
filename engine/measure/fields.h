/* The one list of fields, which sampling and pictures share. */
#pragma once

#include "simulation/simulation.h"

/* What a field's values are worked out from. */
typedef struct Snapshot {
    const lp_simulation *sim;
    const FieldState *charges; /* NULL without a field, or if this one does not need it */
} Snapshot;

typedef enum FieldKind { MAGNITUDE, LEVEL, SIGNED } FieldKind;

typedef struct Field {
    const char *name, *unit;
    double (*at)(const Snapshot *snapshot, Index cell); /* in SI */
    FieldKind kind;
    bool electric;
} Field;

lp_status lpi_find_field(const char *name, const Field **field, lp_error *error);
/* Points a view at the array, if the engine keeps that field in one. */
bool lpi_find_stored(const Field *field, const Snapshot *snapshot, lp_field_view *view);
