/* The defaults of a definition, and the checks that it describes something possible. */
#include "simulation/checks.h"

enum { LAYOUT = 0x4c500001, MAX_THREADS = 1024, FEWEST_CELLS_A_SIDE = 2 };

void lp_default_definition(lp_definition *definition) {
    *definition = (lp_definition){
        .layout = LAYOUT,
        .drop.relative_permittivity = 1,
        .ambient.relative_permittivity = 1,
        .vacuum_permittivity = 8.8541878128e-12,
        .sharpening = -1,
    };
    for (int side = 0; side < COUNT(definition->boundaries); side++)
        definition->boundaries[side].contact_angle.constant = 90;
}

double lpi_shortest_side(const lp_definition *d) {
    return lesser(lesser(d->size[0], d->size[1]), d->size[dimensions_of(d) - 1]);
}

/* Slip on a smooth solid is a few molecules long. A case in units of its own, which has another
 * vacuum permittivity, is taken to be a millimetre across its second longest side. A thin third one
 * then leaves it as it was in the plane. */
double lpi_default_slip_length(const lp_definition *d) {
    if (!scheme_of(d)->has_slip)
        return 0;
    double depth = dimensions_of(d) > 2 ? d->size[2] : 0;
    return is_in_si(d) ? 1e-9
                       : 1e-6 * clamp(depth, lesser(d->size[0], d->size[1]),
                                      greater(d->size[0], d->size[1]));
}

bool lpi_has_drop(const lp_definition *d) {
    bool fed = false;
    for (int side = 0; side < 2 * dimensions_of(d); side++)
        fed |= d->boundaries[side].type == LP_OPEN && d->boundaries[side].feed == LP_FEED_DROP;
    for (int k = 0; d->ports && k < d->port_count; k++)
        fed |= d->ports[k].feed != LP_FEED_AMBIENT;
    return d->initial_drop.function || (fed && d->drop.density != 0);
}

static int count_floating(const lp_definition *d) {
    int count = 0;
    for (int k = 0; d->solids && k < d->solid_count; k++)
        count += d->solids[k].floating != 0;
    for (int k = 0; d->electrodes && k < d->electrode_count; k++)
        count += d->electrodes[k].floating != 0;
    return count;
}

int lpi_count_fixed_potentials(const lp_definition *d) {
    int count = 0;
    for (int side = 0; side < 2 * dimensions_of(d); side++)
        count += d->boundaries[side].has_potential != 0;
    for (int k = 0; d->solids && k < d->solid_count; k++)
        count += d->solids[k].surface.has_potential != 0;
    for (int k = 0; d->electrodes && k < d->electrode_count; k++)
        count += !d->electrodes[k].floating;
    for (int k = 0; d->ports && k < d->port_count; k++)
        count += d->ports[k].has_potential != 0;
    return count;
}

bool lpi_needs_field(const lp_definition *d) {
    bool is_charged = d->initial_charge.function;
    for (int k = 0; d->species && k < d->species_count; k++)
        is_charged |= d->species[k].valence != 0;
    for (int side = 0; side < 2 * dimensions_of(d); side++)
        is_charged |= bare_charge_of(&d->boundaries[side]) != 0;
    for (int k = 0; d->solids && k < d->solid_count; k++)
        is_charged |= bare_charge_of(&d->solids[k].surface) != 0;
    return is_charged || lpi_count_fixed_potentials(d) + count_floating(d) > 0;
}

/* The furthest reach is that of the curvature at a wall, over a square two widths to each side. */
lp_status lpi_plan_grid(const lp_definition *d, Grid *grid, lp_error *error) {
    *grid = (Grid){.dimensions = dimensions_of(d),
                   .n[2] = 1,
                   .axisymmetric = d->geometry == LP_AXISYMMETRIC,
                   .team = d->scheme == LP_FUSED ? d->team : NULL,
                   .block.halo = (int)ceil(3 * clamp(d->interface_width, 3.5, 64)) + 2};
    FOR_AXES (axis, grid) {
        grid->n[axis] = d->cells[axis];
        grid->size[axis] = d->size[axis];
        grid->origin[axis] = d->origin[axis];
        grid->periodic[axis] = d->boundaries[2 * axis].type == LP_PERIODIC;
    }
    grid->spacing = grid->size[0] / grid->n[0];
    return lpi_cut_grid(grid, d->ranks_per_layer, error);
}

/* Without a field, the peak comes while the initial pressure is solved for. */
static double count_arrays(const lp_definition *d, bool electric) {
    int n = dimensions_of(d), states = d->ac_frequency > 0 ? 4 : 2;
    double coarser = 1.0 / ((1 << n) - 1), level = lpi_count_arrays(lpi_level_fields, n);
    return lpi_count_arrays(lpi_flow_fields, n) + level + coarser * (level + 1) +
           n /* of scratch */ + lpi_count_species_arrays(d, lpi_has_drop(d), n, n) +
           (scheme_of(d)->fields ? lpi_count_arrays(scheme_of(d)->fields, n) : 0) +
           (d->solid_count > 0) * (lpi_count_arrays(lpi_solid_fields, n) + 1) +
           (d->geometry == LP_GAP) *
               (lpi_count_arrays(lpi_force_fields, n) + lpi_count_arrays(lpi_gap_fields, n) + 0.5) +
           electric *
               (lpi_count_arrays(lpi_force_fields, n) + lpi_count_arrays(lpi_electric_fields, n) +
                states * (lpi_count_arrays(lpi_solution_fields, n) + count_floating(d)));
}

/* About half of the arrays use the halo. In three dimensions the walls' faces count too, and so
 * does the band round a drop that is half as wide as the domain. */
double lpi_memory_needed(const lp_definition *d, const Grid *grid, bool electric, double in_use) {
    double cells = grid->n[0] + 2.0 * ROW_MARGIN, share = 1, faces = 0;
    for (int axis = 1; axis < grid->dimensions; axis++) {
        cells *= grid->n[axis] + 2.0;
        share *=
            lesser(1, 1.0 / grid->block.parts[axis] + (double)grid->block.halo / grid->n[axis]);
    }
    for (int axis = 0; axis < 3 && grid->dimensions > 2; axis++)
        faces += 2.0 * grid->n[axis] * grid->n[(axis + 1) % 3];
    /* The coarser levels add their own, and a page of memory may be only partly in use. */
    cells *= lesser(1, 3 * in_use + 0.1 * (d->solid_count + d->electrode_count > 0));
    return share *
           (count_arrays(d, electric) * sizeof(double) * cells + faces * (electric ? 2000 : 800));
}

static const char *name_counts(const lp_definition *d, char text[64]) {
    snprintf(text, 64, dimensions_of(d) > 2 ? "%d by %d by %d" : "%d by %d", d->cells[0],
             d->cells[1], d->cells[2]);
    return text;
}

lp_status lpi_check_memory(const lp_definition *d, const Grid *grid, double share,
                           lp_error *error) {
    char counts[64];
    double needed = lpi_memory_needed(d, grid, lpi_needs_field(d), share) *
                    (d->team ? d->team->neighbours : 1),
           limit = lpi_memory_limit();
    if (needed > limit)
        return lpi_fail(error, LP_NO_MEMORY, "domain.cells",
                        "is too large: %s cells need %.1f GB of memory, and there is %.1f GB",
                        name_counts(d, counts), needed / 1e9, limit / 1e9);
    return LP_OK;
}

lp_status lpi_check_number(const char *table, const char *name, double value, Bound bound,
                           lp_error *error) {
    static const char *const wanted[] = {"finite", "zero or positive", "positive"};
    if (isfinite(value) && (bound == FINITE || value > 0 || (bound == NOT_NEGATIVE && value == 0)))
        return LP_OK;
    char key[160];
    snprintf(key, sizeof key, "%s%s%s", table, *table ? "." : "", name);
    return lpi_fail(error, LP_INVALID, key, "must be %s, but is %g",
                    wanted[isfinite(value) ? bound : FINITE], value);
}

lp_status lpi_check_vector(const lp_definition *d, const char *key, const double vector[3],
                           Bound bound, lp_error *error) {
    for (int axis = 0; axis < dimensions_of(d); axis++)
        TRY(lpi_check_number("", key, vector[axis], bound, error));
    if (dimensions_of(d) == 2 && vector[2] != 0)
        return lpi_fail(error, LP_INVALID, key, "has a third component, but domain.cells has none");
    return LP_OK;
}

/* A gap's cells are judged as those of the plane that it becomes. */
static lp_status check_domain(const lp_definition *given, lp_error *error) {
    lp_definition plane = *given;
    const lp_definition *d = &plane;
    if ((unsigned)d->geometry > LP_GAP)
        return lpi_fail(error, LP_INVALID, "domain.geometry", "is not an lp_geometry");
    if (d->geometry == LP_GAP && dimensions_of(d) == 2)
        return lpi_fail(error, LP_INVALID, "domain.cells", "needs a third count in a gap");
    if (d->geometry == LP_AXISYMMETRIC && dimensions_of(d) > 2)
        return lpi_fail(error, LP_INVALID, "domain.cells",
                        "has a third count, but the domain is axisymmetric");
    TRY(lpi_check_vector(d, "domain.size", d->size, POSITIVE, error));
    TRY(lpi_check_vector(d, "domain.origin", d->origin, FINITE, error));
    if (d->geometry == LP_GAP) {
        plane.solid_count = plane.port_count = 0;
        lpi_flatten_definition(&plane);
    }
    const int *n = d->cells, dimensions = dimensions_of(d);
    char counts[64];

    if (lesser(lesser(n[0], n[1]), n[dimensions - 1]) < FEWEST_CELLS_A_SIDE)
        return lpi_fail(
            error, LP_INVALID, "domain.cells", "must be %s counts of %d or more, but is %s",
            dimensions > 2 ? "three" : "two", FEWEST_CELLS_A_SIDE, name_counts(d, counts));
    for (int axis = 1; axis < dimensions; axis++) {
        double dx = d->size[0] / n[0], other = d->size[axis] / n[axis];
        bool is_z = axis > 1 || d->geometry == LP_GAP;
        if (fabs(dx - other) > 1e-6 * dx)
            return lpi_fail(error, LP_INVALID, "domain.cells",
                            "gives cells that are not %s, %g wide and %g %s; %d cells across need "
                            "%.6g %s, or a %s of %.9g",
                            dimensions > 2 ? "cubes" : "square", dx, other, is_z ? "deep" : "high",
                            n[0], d->size[axis] / dx, is_z ? "along z" : "up",
                            is_z ? "depth" : "height", dx * n[axis]);
    }

    Grid grid;
    TRY(lpi_plan_grid(d, &grid, error));
    TRY(lpi_check_memory(
        d, &grid,
        (unsigned)d->levels <= MOST_LEVELS && !d->species_count && lpi_may_nest(d) ? 1e-3 : 1,
        error));
    if (greater(greater(n[0], n[1]), n[2]) > MAX_CELLS_A_SIDE)
        return lpi_fail(error, LP_INVALID, "domain.cells", "is too large: at most %d cells a side",
                        MAX_CELLS_A_SIDE);
    return LP_OK;
}

static lp_status check_fluid(const char *name, const lp_fluid *fluid, lp_error *error) {
    TRY(lpi_check_number(name, "density", fluid->density, POSITIVE, error));
    TRY(lpi_check_number(name, "viscosity", fluid->viscosity, POSITIVE, error));
    TRY(lpi_check_number(name, "relative_permittivity", fluid->relative_permittivity, POSITIVE,
                         error));
    return lpi_check_number(name, "conductivity", fluid->conductivity, NOT_NEGATIVE, error);
}

static lp_status check_mixing(const char *key, const lp_mixing *mixing, Bound bound,
                              lp_error *error) {
    if ((unsigned)mixing->law > LP_QUINTIC)
        return lpi_fail(error, LP_INVALID, key, "is not an lp_mixing_law");
    if (mixing->law != LP_TABULATED)
        return LP_OK;
    if (!mixing->table || mixing->table_size < 2)
        return lpi_fail(error, LP_INVALID, key, "needs a table of two values or more");
    for (int k = 0; k < mixing->table_size; k++)
        TRY(lpi_check_number("", key, mixing->table[k], bound, error));
    return LP_OK;
}

static lp_status check_materials(const lp_definition *d, lp_error *error) {
    if (lpi_has_drop(d)) {
        TRY(check_fluid("drop", &d->drop, error));
        TRY(lpi_check_number("", "surface_tension", d->surface_tension, POSITIVE, error));
    }
    TRY(check_fluid("ambient", &d->ambient, error));
    TRY(lpi_check_number("", "surface_tension", d->surface_tension, NOT_NEGATIVE, error));
    TRY(lpi_check_number("", "vacuum_permittivity", d->vacuum_permittivity, POSITIVE, error));
    TRY(lpi_check_number("", "charge_diffusivity", d->charge_diffusivity, NOT_NEGATIVE, error));
    TRY(lpi_check_number("ac", "frequency", d->ac_frequency, NOT_NEGATIVE, error));
    if (d->ac_frequency > 0 && d->initial_charge.function)
        return lpi_fail(error, LP_INVALID, "initial.charge",
                        "cannot be carried under an averaged AC drive");
    TRY(check_mixing("mixing.density", &d->density_mixing, POSITIVE, error));
    TRY(check_mixing("mixing.viscosity", &d->viscosity_mixing, POSITIVE, error));
    TRY(check_mixing("mixing.permittivity", &d->permittivity_mixing, POSITIVE, error));
    return check_mixing("mixing.conductivity", &d->conductivity_mixing, NOT_NEGATIVE, error);
}

static lp_status check_method(const lp_definition *d, lp_error *error) {
    if (d->interface_width != 0 && !(d->interface_width >= 2.5 && d->interface_width <= 64))
        return lpi_fail(error, LP_INVALID, "interface.width",
                        "must be from 2.5 to 64 cells, but is %g", d->interface_width);
    if (!(d->sharpening >= 0 && d->sharpening <= 0.15) && d->sharpening != -1)
        return lpi_fail(error, LP_INVALID, "interface.sharpening",
                        "must be from 0 to 0.15, but is %g", d->sharpening);

    if (d->threads < 0 || d->threads > MAX_THREADS)
        return lpi_fail(error, LP_INVALID, "threads", "must be from 1 to %d, but is %d",
                        MAX_THREADS, d->threads);
    TRY(lpi_check_number("interface", "mobility", d->mobility, NOT_NEGATIVE, error));
    return lpi_check_number("", "time_step", d->time_step, NOT_NEGATIVE, error);
}

lp_status lpi_check_definition(const lp_definition *d, lp_error *error) {
    if (!d || d->layout != LAYOUT)
        return lpi_fail(error, LP_INVALID, "", "start the definition with lp_default_definition");
    TRY(lpi_team_agree(d->team, check_domain(d, error), error)); /* their machines may differ */
    TRY(check_materials(d, error));
    TRY(check_method(d, error));
    TRY(lpi_check_vector(d, "gravity", d->gravity, FINITE, error));
    if (d->geometry == LP_AXISYMMETRIC && d->origin[0] != 0)
        return lpi_fail(error, LP_INVALID, "domain.origin", "must have x = 0, on the axis");
    if (d->geometry == LP_AXISYMMETRIC && (d->gravity[0] != 0 || d->varying_gravity[0].function))
        return lpi_fail(error, LP_INVALID, "gravity", "must point along the axis");
    TRY(lpi_check_parts(d, error));
    TRY(lpi_check_species(d, error));
    if (d->geometry == LP_GAP)
        TRY(lpi_check_gap(d, error));
    if ((unsigned)d->scheme > LP_FOUR_LATTICE)
        return lpi_fail(error, LP_INVALID, "scheme", "is not an lp_scheme");
    TRY(lpi_check_levels(d, error));
    return scheme_of(d)->check ? scheme_of(d)->check(d, error) : LP_OK;
}
