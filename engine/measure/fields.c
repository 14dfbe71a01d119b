#include "measure/fields.h"
#include "electric/ions.h"
#include "fluids/free_energy.h"
#include "measure/contour.h"

static double solid(const Snapshot *s, Index c) { return is_solid(&s->sim->geometry, c); }
static double phase(const Snapshot *s, Index c) { return s->sim->flow.phase[c]; }

/* The profile is (1 - tanh(2 z / W)) / 2, so this holds within a width or two of the interface. */
static double interface_distance(const Snapshot *s, Index c) {
    const lp_simulation *sim = s->sim;
    int at[3];
    locate(&sim->grid, c, at);
    double level = lpi_node_level(sim, at);
    return -0.25 * sim->definition.interface_width * level * sim->units.length;
}

static double solid_distance(const Snapshot *s, Index c) {
    const double *distance = s->sim->geometry.distance;
    return (distance ? distance[c] : MAX_CELLS_A_SIDE) * s->sim->units.length;
}

static double velocity_along(const Snapshot *s, Index c, int axis) {
    return axis < s->sim->grid.dimensions
               ? (1 - solid(s, c)) * s->sim->flow.velocity[axis][c] * s->sim->units.speed
               : 0;
}

static double velocity(const Snapshot *s, Index c) {
    return velocity_along(s, c, s->quantity.axis);
}

static double speed(const Snapshot *s, Index c) {
    return norm3(
        (double[]){velocity_along(s, c, 0), velocity_along(s, c, 1), velocity_along(s, c, 2)});
}

/* One-sided at a side of the domain. */
static double velocity_slope(const Snapshot *s, Index c, int component, int axis) {
    if (axis >= s->sim->grid.dimensions)
        return 0;
    Index behind = neighbour_of(&s->sim->grid, c, 2 * axis),
          ahead = neighbour_of(&s->sim->grid, c, 2 * axis + 1);
    return (velocity_along(s, ahead, component) - velocity_along(s, behind, component)) /
           (greater((behind != c) + (ahead != c), 1) * s->sim->units.length);
}

/* Positive anticlockwise, as it is drawn. */
static double vorticity(const Snapshot *s, Index c) {
    int a = (s->quantity.axis + 1) % 3, b = (s->quantity.axis + 2) % 3;
    /* x and z, in that order, turn the other way about y. */
    return (s->sim->gap ? -1 : 1) * (1 - solid(s, c)) *
           (velocity_slope(s, c, b, a) - velocity_slope(s, c, a, b));
}

/* The lattice holds the excess over the ambient's hydrostatic pressure. */
static double pressure(const Snapshot *s, Index c) {
    const lp_simulation *sim = s->sim;
    const Grid *grid = &sim->grid;
    int i = column_of(grid, c);
    double hydrostatic = sim->openings.datum / sim->units.pressure;
    /* It is zero in the middle of the first opening with a given pressure, or else of the domain.
     */
    const Opening *vent = sim->geometry.openings, *end = vent + sim->geometry.opening_count;
    while (vent < end && !vent->given.has_pressure)
        vent++;
    FOR_AXES (axis, grid) {
        int k = vent != end && axis == other_axis(normal_axis(vent->side), 1);
        double middle = vent == end                       ? 0.5 * grid->n[axis]
                        : normal_axis(vent->side) == axis ? vent->side % 2 * grid->n[axis]
                                                          : 0.5 * (vent->from[k] + vent->to[k]);
        hydrostatic += sim->flow.buoyancy[axis] * (position_of(grid, c, axis) + 0.5 - middle);
    }
    /* Its stress is traceless in the plane, so its pressure carries the rest of the normal stress.
     */
    double hoop = mix(&sim->fluids.viscosity, sim->flow.phase[c]) * sim->flow.velocity[0][c] *
                  sim->grid.inverse_radius[i];
    double osmotic =
        sim->electric && sim->electric->ion_charge ? lpi_excess_pressure(sim->electric, c) : 0;
    double level = sim->gap ? (sim->gap->drops[owner_of(sim->gap, c)].level + sim->gap->rest_pull) *
                                  hermite(clamp(phase(s, c), 0, 1))
                            : 0;
    return (sim->flow.pressure[c] + hydrostatic - hoop + osmotic - level) * sim->units.pressure;
}

static double density(const Snapshot *s, Index c) {
    return mix(&s->sim->fluids.density, phase(s, c)) * s->sim->units.density;
}

static double viscosity(const Snapshot *s, Index c) {
    return mix(&s->sim->fluids.viscosity, phase(s, c)) * s->sim->units.pressure *
           s->sim->units.time;
}

static double potential_of_phase(const Snapshot *s, Index c) {
    return chemical_potential_at(&s->sim->flow, c) * s->sim->units.pressure;
}

/* Smooth across the interface, where a sharp front would show the grid's steps. */
static double shown(const Snapshot *s, const Mixing *law, Index c, double in_solid) {
    return solid(s, c) != 0 ? in_solid : mix(law, s->sim->flow.midstep_phase[c]);
}

static double relative_permittivity(const Snapshot *s, Index c) {
    const lp_simulation *sim = s->sim;
    double own = solid(s, c) != 0
                     ? sim->geometry.surfaces[(int)sim->geometry.solid[c]].relative_permittivity
                     : 0;
    return shown(s, &sim->fluids.permittivity, c,
                 own * sim->definition.vacuum_permittivity / sim->units.permittivity) *
           sim->units.permittivity / sim->definition.vacuum_permittivity;
}

static double conductivity(const Snapshot *s, Index c) {
    const lp_simulation *sim = s->sim;
    return shown(s, &sim->fluids.conductivity, c, 0) *
           (sim->electric ? local_conductivity(sim->electric, c) : 1) * sim->units.permittivity /
           sim->units.time;
}

static double potential(const Snapshot *s, Index c) {
    if (s->sim->gap)
        return creal(lpi_gap_potential(s->sim->gap, c));
    return s->charges ? s->charges->potential[c] : 0;
}

static double field_along(const Snapshot *s, Index c, int axis) {
    Index next = axis < s->sim->grid.dimensions ? s->sim->grid.stride[axis] : 0;
    return (potential(s, c - next) - potential(s, c + next)) / (2 * s->sim->units.length);
}

static double electric_field(const Snapshot *s, Index c) {
    return field_along(s, c, s->quantity.axis);
}

static Snapshot quadrature(const Snapshot *s) {
    return (Snapshot){s->sim, .charges = s->charges ? s->charges->quadrature : NULL};
}

static double quadrature_potential(const Snapshot *s, Index c) {
    Snapshot ahead = quadrature(s);
    return s->sim->gap ? cimag(lpi_gap_potential(s->sim->gap, c)) : potential(&ahead, c);
}

static double field_strength(const Snapshot *s, Index c) {
    Snapshot ahead = quadrature(s);
    double sum = 0;
    FOR_AXES (axis, &s->sim->grid)
        sum += square(field_along(s, c, axis)) + square(field_along(&ahead, c, axis));
    return sqrt(sum);
}

static double charge(const Snapshot *s, Index c) {
    return s->charges ? free_charge(s->sim->electric, s->charges, c) * s->sim->units.pressure : 0;
}

static double force_along(const Snapshot *s, Index c, int axis) {
    if (!s->charges || solid(s, c) != 0 || axis >= s->sim->grid.dimensions)
        return 0;
    return lpi_force_on(s->sim->electric, s->charges, c, axis) * s->sim->units.pressure /
           s->sim->units.length;
}

static double force(const Snapshot *s, Index c) { return force_along(s, c, s->quantity.axis); }

static double temperature(const Snapshot *s, Index c) {
    return s->sim->species ? lpi_temperature_at(s->sim->species, c)
                           : s->sim->definition.temperature.constant;
}

static double surface_tension(const Snapshot *s, Index c) {
    return s->sim->gap ? s->sim->gap->tension
                       : s->sim->definition.surface_tension * relative_tension(&s->sim->flow, c);
}

static double concentration(const Snapshot *s, Index c) {
    return shown_concentration(s->sim->species, s->quantity.scalar, c);
}

static double cell_size(const Snapshot *s, Index c) {
    int at[3];
    locate(&s->sim->grid, c, at);
    return (1 << lpi_level_at(&s->sim->grid, at)) * s->sim->units.length;
}

static const Quantity fields[] = {
    {"phase", "", phase, MAGNITUDE, .electric = false},
    {"solid", "", solid, MAGNITUDE, .electric = false},
    {"interface_distance", "m", interface_distance, SIGNED, .electric = false},
    {"solid_distance", "m", solid_distance, SIGNED, .electric = false},
    {"velocity_x", "m/s", velocity, SIGNED, false, .axis = 0},
    {"velocity_y", "m/s", velocity, SIGNED, false, .axis = 1},
    {"speed", "m/s", speed, MAGNITUDE, .electric = false},
    {"pressure", "Pa", pressure, LEVEL, .electric = false},
    {"density", "kg/m^3", density, MAGNITUDE, .electric = false},
    {"viscosity", "Pa s", viscosity, MAGNITUDE, .electric = false},
    {"chemical_potential", "J/m^3", potential_of_phase, LEVEL, .electric = false},
    {"relative_permittivity", "", relative_permittivity, MAGNITUDE, .electric = false},
    {"conductivity", "S/m", conductivity, MAGNITUDE, .electric = false},
    {"potential", "V", potential, LEVEL, .electric = true},
    {"quadrature_potential", "V", quadrature_potential, SIGNED, .electric = true},
    {"field_x", "V/m", electric_field, SIGNED, true, .axis = 0},
    {"field_y", "V/m", electric_field, SIGNED, true, .axis = 1},
    {"field_strength", "V/m", field_strength, MAGNITUDE, .electric = true},
    {"charge", "C/m^3", charge, SIGNED, .electric = true},
    {"force_x", "N/m^3", force, SIGNED, true, .axis = 0},
    {"force_y", "N/m^3", force, SIGNED, true, .axis = 1},
    {"vorticity", "1/s", vorticity, SIGNED, false, .axis = 2},
    {"velocity_z", "m/s", velocity, SIGNED, false, .axis = 2},
    {"field_z", "V/m", electric_field, SIGNED, true, .axis = 2},
    {"force_z", "N/m^3", force, SIGNED, true, .axis = 2},
    {"vorticity_x", "1/s", vorticity, SIGNED, false, .axis = 0},
    {"vorticity_y", "1/s", vorticity, SIGNED, false, .axis = 1},
    {"temperature", "K", temperature, LEVEL, .electric = false},
    {"surface_tension", "N/m", surface_tension, LEVEL, .electric = false},
    {"cell_size", "m", cell_size, MAGNITUDE, .electric = false},
};

const char *lp_field_name(int index) {
    return index >= 0 && index < COUNT(fields) ? fields[index].name : NULL;
}

const char *lp_field_unit(int index) { return lp_field_name(index) ? fields[index].unit : NULL; }

lp_status lpi_find_quantity(const lp_simulation *sim, const char *name, Quantity *field,
                            lp_error *error) {
    char known[600] = "";
    for (int k = 0; k < COUNT(fields) + sim->definition.species_count; k++) {
        const Scalar *scalar = k < COUNT(fields) ? NULL : &sim->species->scalars[k - COUNT(fields)];
        *field = scalar ? (Quantity){scalar->name, "", concentration, MAGNITUDE, .scalar = scalar}
                        : fields[k];
        field->axis = host_axis(&sim->grid, field->axis);
        if (!name || strcmp(name, field->name) != 0)
            continue;
        return sim->gap && field->electric && field->at != potential &&
                       field->at != quadrature_potential
                   ? lpi_fail(error, LP_INVALID, "",
                              "a gap has no field \"%s\"; of the electric ones, it has only the "
                              "potential at mid-height",
                              name)
                   : LP_OK;
    }
    for (int k = 0; k < COUNT(fields); k++)
        lpi_append_name(known, sizeof known, fields[k].name);
    for (int k = 0; k < sim->definition.species_count; k++)
        lpi_append_name(known, sizeof known, sim->species->scalars[k].name);
    lpi_fail(error, LP_INVALID, "", "no field is named \"%.80s\"; there are %s", name ? name : "",
             known);
    return LP_INVALID;
}

/* A side with a potential has its own skin and ghosts. At any other, the slope goes on. */
static void unfold_potential(const lp_simulation *sim, double *v, Box box) {
    const Grid *grid = &sim->grid, whole = with_cover(grid, NULL);
    const unsigned kept = connected_sides(&sim->circuit);
    lpi_unfold(grid, v, box, kept);
    FOR_SIDES (side, grid) {
        int axis = normal_axis(side);
        const Box along = common_part(box, section_of(box, axis, side % 2 * (grid->n[axis] - 1)));
        FOR_CELLS_IN (c, grid, along, 0)
            if (!(kept >> side & 1) && !is_in_use(grid, c))
                v[c + outward_step(grid, side)] = grid->periodic[axis]
                                                      ? v[neighbour_of(&whole, c, side)]
                                                      : 2 * v[c] - v[c - outward_step(grid, side)];
    }
}

void lpi_unfold_quantity(const Snapshot *snapshot, Box box) {
    const lp_simulation *sim = snapshot->sim;
    const Quantity *field = &snapshot->quantity;
    const Grid *grid = &sim->grid;
    if (!sim->levels || volume_of(box) <= 0)
        return;
    box = grown_box(grid, box, 1, 1);
    for (const Solution *part = snapshot->charges; part && field->at != charge;
         part = part->quadrature)
        unfold_potential(sim, part->potential, box);
    if (field->at == pressure)
        lpi_unfold(grid, sim->flow.pressure, box, 0);
    FOR_AXES (axis, grid)
        if (field->at == speed || field->at == vorticity ||
            (field->at == velocity && field->axis == axis) || (field->at == pressure && axis == 0))
            lpi_unfold(grid, sim->flow.velocity[axis], box, 0);
}

bool lpi_find_stored(const Quantity *field, const Snapshot *snapshot, lp_field_view *view) {
    const lp_simulation *sim = snapshot->sim;
    if (field->at == phase) {
        view->values = sim->flow.phase;
    } else if (field->at == velocity && field->axis < sim->grid.dimensions) {
        view->values = sim->flow.velocity[field->axis];
        view->scale = sim->units.speed;
    } else if ((field->at != potential || sim->gap) &&
               (field->at != charge || (snapshot->charges && sim->electric->ion_charge))) {
        return false;
    } else if (snapshot->charges) {
        view->values =
            field->at == charge ? snapshot->charges->charge : snapshot->charges->potential;
        view->scale = field->at == charge ? sim->units.pressure : 1;
    } else {
        view->values = sim->flow.coulomb_force[0]; /* one row of zeros */
        view->stride[1] = view->stride[2] = 0;
    }
    return true;
}
