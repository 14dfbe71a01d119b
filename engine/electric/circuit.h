/* Where the prescribed potentials meet the fluid. */
#pragma once

#include "base/units.h"
#include "geometry/geometry.h"

/* A side or an electrode whose potential is prescribed, with a value for each face or cell. */
typedef struct Terminal {
    char name[64];
    int connected; /* 0 for an insulating side; sides count up as they are connected */
    bool was_set;  /* since the definition */
    bool resolved; /* of one with cells: somewhere it is a cell thick */
    Signal potential;
    CellList own_points; /* unless they are a whole side's */
    int first_point;     /* in Solution.applied */
    bool floating, starts_floating;
    double charge;   /* in SI, that it starts with if it floats */
    bool uncoated;   /* a port, whatever its wall has */
    bool has_cells;  /* its points are cells, and not faces of a side */
    int64_t centres; /* of faces, that a pad holds on all ranks */
} Terminal;

/* A face between a cell and a terminal, or the part of one that a pad covers. */
typedef struct Contact {
    Index cell;
    int side;        /* of the cell */
    int point;       /* in Solution.applied */
    double distance; /* from the cell's centre, in cells */
    int terminal;
    double normal[3]; /* of the true surface, into the fluid */
    bool on_side;     /* of the domain */
    double share;     /* of the face */
} Contact;

/* Such a face with a coating. */
typedef struct Film {
    Contact at;
    double capacitance; /* per area, in SI */
    double area;        /* times the metric */
    double shift;       /* its trapped charge acts as this much more potential beneath it */
} Film;

/* What lies beneath a wall's face; -1 for nothing. On a side, the first is the side's own part, and
 * the pads follow. */
typedef struct FaceTerminal {
    int point, film;
    double share;
    bool holds_centre;
    struct FaceTerminal *next;
} FaceTerminal;

/* Two bare terminals with no cell between them. The first holds the cell. */
typedef struct Touch {
    Index cell;
    int terminal[2], point[2];
} Touch;

typedef struct Circuit {
    const Geometry *geometry;
    const Grid *grid;
    double vacuum_permittivity; /* in SI */
    Terminal *terminals;        /* the sides, then the electrodes */
    Contact *contacts;
    Film *films;
    int terminal_count, point_count, contact_count, film_count, film_capacity;
    CellList film_list;
    Pool *pool;
    FaceTerminal *beneath; /* by face of the geometry */
    Touch *touches;        /* of the block's own cells */
    int touch_count;
    bool has_touches; /* on any rank */
} Circuit;

#define FOR_TERMINALS(t, circuit) FOR_ITEMS (t, (circuit)->terminals, (circuit)->terminal_count)
#define FOR_CONTACTS(c, circuit) FOR_ITEMS (c, (circuit)->contacts, (circuit)->contact_count)

#define FOR_PIECES(piece, circuit, face)                                                           \
    for (FaceTerminal *piece = &(circuit)->beneath[face]; piece; piece = piece->next)

#define FOR_OWN_CONTACTS(c, circuit)                                                               \
    FOR_CONTACTS (c, circuit)                                                                      \
        if (is_own((circuit)->grid, (c)->cell))
#define FOR_OWN_FILMS(k, circuit) FOR_OWN (k, (circuit)->film_list)
/* The cells of the electrodes, each with its place in Solution.applied. */
#define FOR_ELECTRODE_CELLS(c, point, circuit)                                                     \
    FOR_TERMINALS (t_, circuit)                                                                    \
        for (Index k_ = 0, point = t_->first_point, c;                                             \
             t_->has_cells && k_ < t_->potential.count &&                                          \
             (c = t_->potential.points->items[k_].cell, true);                                     \
             k_++, point++)

lp_status lpi_create_circuit(Circuit *circuit, Pool *pool, const Geometry *geometry,
                             const lp_definition *d, lp_error *error);
void lpi_connect_side(Circuit *circuit, int side);
lp_status lpi_read_terminals(Circuit *circuit, double time, double *applied, lp_error *error);
/* Widens the scales of voltage and field to these potentials. */
void lpi_note_voltage(const Circuit *circuit, const double *applied, Scales *scales);

/* A bit for each. */
static inline unsigned connected_sides(const Circuit *circuit) {
    unsigned sides = 0;
    FOR_SIDES (side, circuit->grid)
        sides |= (unsigned)(circuit->terminals[side].connected != 0) << side;
    return sides;
}

static inline double potential_under(const Film *film, const double *applied) {
    return applied[film->at.point] + film->shift;
}

/* Sets the potential behind a contact to continue the slope from its cell to `surface`. The parts
 * of a face each add their share to the mirror image that the ghost starts as. */
static inline void extend_through(const Grid *grid, const Contact *at, double surface, double *v) {
    double *ghost = v + at->cell + outward_step(grid, at->side);
    *ghost = at->share < 1 ? *ghost + 2 * at->share * (surface - v[at->cell])
                           : 2 * surface - v[at->cell];
}

static inline double bare_charge_of(const lp_boundary *wall) {
    return wall->coating.thickness > 0 ? 0 : wall->surface_charge;
}

/* Capacitance per area, in SI. */
static inline double coating_capacitance(double vacuum_permittivity, const lp_coating *coating) {
    return coating->thickness > 0
               ? vacuum_permittivity * coating->relative_permittivity / coating->thickness
               : 0;
}
