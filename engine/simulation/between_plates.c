/* A case between two close plates is given in three dimensions, and simulated in two. This file
 * takes it from one to the other, and says where that does not hold. */
#include "simulation/advice.h"
#include "simulation/checks.h"

/* In gaps: a narrower drop is no longer a flat one. */
#define NARROWEST_DROP 3
/* A time of relaxation within this factor of the drive's is neither short nor long. */
#define CLEAR_RATIO 8
/* Of a shape's area at mid-height: by how much that on a plate may differ. */
#define UNEVEN_SECTION 0.4

static lp_status refuse(lp_error *error, const char *table, const char *name, const char *reason) {
    char key[160];
    snprintf(key, sizeof key, "%s%s%s", table, name ? "." : "", name ? name : "");
    return lpi_fail(error, LP_INVALID, key, "%s, which the geometry \"gap\" cannot have", reason);
}

static bool is_plate(int side) { return normal_axis(side) == 1; }

static bool is_electric(const lp_boundary *b) {
    return b->has_potential || b->coating.thickness > 0 || b->surface_charge != 0 ||
           b->electrowetting.function;
}

static lp_status check_surfaces(const lp_definition *d, lp_error *error) {
    for (int side = 0; side < MOST_SIDES; side++) {
        const lp_boundary *b = &d->boundaries[side];
        const char *name = lpi_side_names[side];
        if (is_plate(side) && (b->type != LP_WALL || norm3(b->velocity) != 0))
            return refuse(error, "boundaries", name, "is a plate that is not a wall at rest");
        if (is_plate(side) && bare_charge_of(b) != 0)
            return refuse(error, "boundaries", name, "is a bare plate with a surface_charge");
        if (!is_plate(side) && is_electric(b))
            return refuse(error, "boundaries", name,
                          "is a side wall with a potential, a coating or a charge");
        if (b->velocity[1] != 0)
            return refuse(error, "boundaries", name, "slides across the gap");
    }
    FOR_ITEMS (solid, d->solids, d->solid_count)
        if (solid->floating || is_electric(&solid->surface))
            return refuse(error, "solids", solid->name, "is a solid with a potential or a charge");
    FOR_ITEMS (pad, d->electrodes, d->electrode_count) {
        if (!pad->on_side || !is_plate((int)pad->side))
            return refuse(error, "electrodes", pad->name,
                          "is an electrode that is not on the bottom or the top");
        if (pad->side != d->electrodes->side)
            return refuse(error, "electrodes", pad->name, "makes pads on both plates");
    }
    FOR_ITEMS (port, d->ports, d->port_count) {
        int up = normal_axis((int)port->side) == 0 ? 0 : 1;
        double low = lesser(port->from[up], port->to[up]) - d->origin[1],
               high = greater(port->from[up], port->to[up]) - d->origin[1];
        if (is_plate((int)port->side) || port->has_potential || port->outline.function)
            return refuse(error, "ports", port->name,
                          "is a port in a plate, or with a potential or an outline");
        if (low > 1e-6 * d->size[1] || high < (1 - 1e-6) * d->size[1])
            return refuse(error, "ports", port->name,
                          "is a port that does not reach from plate to plate");
    }
    return LP_OK;
}

lp_status lpi_check_gap(const lp_definition *d, lp_error *error) {
    TRY(check_surfaces(d, error));
    if (d->scheme != LP_FUSED)
        return refuse(error, "scheme", NULL, "is the four-lattice one");
    if (d->initial_charge.function || d->charge_diffusivity > 0)
        return refuse(error, d->initial_charge.function ? "initial.charge" : "charge_diffusivity",
                      NULL, "needs charge within the fluids");
    if (d->permittivity_mixing.law != LP_USUAL_LAW || d->conductivity_mixing.law != LP_USUAL_LAW ||
        d->viscosity_mixing.law != LP_USUAL_LAW)
        return refuse(error, "mixing", NULL,
                      "has a law for the viscosity or for an electrical property");
    if (d->tension.of || d->tension.schedule.function)
        return refuse(error, "surface_tension", NULL, "varies");
    if (d->ambient.heat_capacity > 0)
        return refuse(error, "ambient.heat_capacity", NULL, "asks for heat to be carried");
    FOR_ITEMS (own, d->species, d->species_count) {
        if (own->valence != 0 || own->medium == LP_ON_INTERFACE)
            return refuse(error, "species", own->name, "is an ion or a surfactant");
        FOR_ITEMS (supply, own->supplies, own->supply_count)
            if (is_plate(lpi_find_part(d, supply->at)))
                return refuse(error, "species", own->name, "is held on a plate");
    }
    return LP_OK;
}

/* The third takes the second's place. */
#define DROP_Y(vector) ((vector)[1] = (vector)[2], memset(&(vector)[2], 0, sizeof(vector)[2]))

/* The lists must be the simulation's own copies. */
void lpi_flatten_definition(lp_definition *d) {
    DROP_Y(d->cells);
    DROP_Y(d->size);
    DROP_Y(d->origin);
    DROP_Y(d->gravity);
    DROP_Y(d->varying_gravity);
    DROP_Y(d->initial_velocity);
    d->boundaries[LP_BOTTOM] = d->boundaries[LP_BACK];
    d->boundaries[LP_TOP] = d->boundaries[LP_FRONT];
    for (int side = 0; side < LP_BACK; side++)
        DROP_Y(d->boundaries[side].velocity);
    d->electrode_count = 0;
    FOR_ITEMS (solid, (lp_solid *)d->solids, d->solid_count) {
        DROP_Y(solid->bounds.from);
        DROP_Y(solid->bounds.to);
    }
    FOR_ITEMS (port, (lp_port *)d->ports, d->port_count) {
        int along = normal_axis((int)port->side) == 0;
        port->from[0] = port->from[along];
        port->to[0] = port->to[along];
        port->from[1] = port->to[1] = 0;
        port->side = along ? port->side : port->side - (LP_BACK - LP_BOTTOM);
    }
}

/* The cells whose centres a shape holds, at a share of the gap's height. */
static lp_status count_inside(const Grid *grid, const Shape *given, double height, double *count,
                              lp_error *error) {
    Grid level = *grid;
    Shape shape = *given;
    level.floor += (height - 0.5) * grid->gap;
    Shapes shapes = {&level, &shape, 1, .error = error};
    int64_t inside = 0;
    FOR_CELLS_IN (c, grid, lpi_cells_round(grid, given, 1), 0) {
        double centre[3];
        find_centre(grid, c, centre);
        inside += lpi_distance_at(&shapes, centre, NULL) <= 0;
    }
    *count = (double)lpi_count(grid, inside);
    return lpi_agree(grid, shapes.status, error);
}

static lp_status review_section(lp_simulation *sim, Shape shape, lp_error *error) {
    double areas[3];
    for (int k = 0; k < 3; k++)
        TRY(count_inside(&sim->grid, &shape, 0.05 + 0.45 * k, &areas[k], error));
    if (greater(fabs(areas[0] - areas[1]), fabs(areas[2] - areas[1])) >
        UNEVEN_SECTION * areas[1] + 4)
        lpi_warn(
            sim, UNEVEN_SHAPE,
            "%s does not reach evenly from plate to plate, but in a gap only its section at "
            "mid-height counts. Draw it as a prism along y, or simulate it in three dimensions.",
            shape.key);
    return LP_OK;
}

/* A fluid conducts if it can charge the coatings in the time that the drive leaves it. A drop is
 * one conductor if it can also do so along its whole width. */
static lp_status choose_circuit(lp_simulation *sim, lp_error *error) {
    const lp_definition *d = &sim->definition;
    Gap *gap = sim->gap;
    const Plate *floor = &gap->plates[FLOOR], *cover = &gap->plates[COVER];
    double h = sim->grid.gap, coatings = floor->elastance + cover->elastance,
           rate = d->ac_frequency > 0 ? 2 * PI * d->ac_frequency : 1 / sim->scales.time,
           lags[FLUIDS];
    bool is_covered = gap->pads[COVER].is_connected,
         is_grounded = is_covered && cover->elastance == 0,
         is_live = gap->pads[FLOOR].is_connected || gap->pad_count > PLATES;
    for (int k = 0; k < FLUIDS; k++) {
        const lp_fluid *fluid = k == DROP ? &d->drop : &d->ambient;
        double eps = d->vacuum_permittivity * fluid->relative_permittivity,
               sigma = fluid->conductivity;
        lags[k] = rate * (eps + (coatings > 0 ? h / coatings : 0)) / (sigma + TINY);
        gap->elastance[k] = d->ac_frequency > 0 ? h / (eps - I * sigma / rate)
                            : lags[k] < 1       ? 0
                                                : h / eps;
        if (is_live && d->ac_frequency == 0 && fabs(log(lags[k])) < log(CLEAR_RATIO))
            lpi_warn(sim, CHARGING,
                     "the %s takes about %.2g to charge the coatings, and moves in %.2g, but in a "
                     "gap it is "
                     "taken to %s. Change its conductivity, or simulate it in three dimensions.",
                     k == DROP ? "drop" : "ambient", lags[k] / rate, 1 / rate,
                     lags[k] < 1 ? "do so at once" : "insulate");
    }
    double lateral = lags[DROP] * (1 + square(0.5 * sim->scales.radius / h));
    gap->drops_float = sim->fluids.has_drop && !is_grounded && (lateral < 1 || !is_covered);
    if (!is_live)
        return LP_OK;
    if (lesser(lags[DROP], lags[AMBIENT]) < 1 && floor->elastance == 0)
        return refuse(error, "boundaries", lpi_side_names[floor->side],
                      "has potentials but no coating, under a fluid that conducts");
    if (lags[AMBIENT] < 1 && !is_grounded)
        return refuse(error, "ambient", NULL, "conducts, and touches no plate with a potential");
    if (sim->fluids.has_drop && !is_grounded && lateral > 1.0 / 3 &&
        (lags[DROP] < CLEAR_RATIO || !is_covered))
        lpi_warn(sim, SLOW_SPREADING,
                 "charge takes about %.2g to spread across a floating drop, and the drive leaves "
                 "it %.2g. In a "
                 "gap it is taken to %s. Change the drop's conductivity, or simulate it in three "
                 "dimensions.",
                 lateral / rate, 1 / rate,
                 gap->drops_float ? "spread at once" : "stay where it is");
    return LP_OK;
}

/* The meniscus is an arc across the gap, and its tension in the plane is the mean of sqrt(1 -
 * n_y^2). That is pi / 4 for a semicircle (Park and Homsy 1984), and 1 for a flat one. */
static double share_in_plane(const Gap *gap) {
    enum { POINTS = 64 };
    double ends[PLATES], sum = 0;
    for (int k = 0; k < PLATES; k++)
        ends[k] = (k ? -0.5 : 0.5) *
                  (gap->plates[k].cosines[ADVANCING] + gap->plates[k].cosines[RECEDING]);
    for (int n = 0; n < POINTS; n++)
        sum += sqrt(1 - square(ends[0] + (ends[1] - ends[0]) * (n + 0.5) / POINTS)) / POINTS;
    return greater(sum, 0.5);
}

/* Over the viscosity: the pressure's gradient at unit mean speed, in Poiseuille's flow with slip.
 */
static double drag_of_plates(const Gap *gap) {
    double h = gap->grid->gap, a = lesser(gap->plates[FLOOR].slip_length / h, 1e12),
           b = lesser(gap->plates[COVER].slip_length / h, 1e12);
    return 12 * (1 + a + b) / (h * h * (1 + 4 * (a + b) + 12 * a * b));
}

lp_status lpi_survey_gap(lp_simulation *sim, const lp_definition *given, lp_error *error) {
    lp_definition *d = &sim->definition;
    Gap *gap = sim->gap = NEW(&sim->pool, 1, Gap);
    LOCAL_POOL(pool);
    double *across = lpi_new_cells(&pool, &sim->grid);
    TRY(lpi_pool_status(&sim->pool, error));
    TRY(lpi_pool_status(&pool, error));
    *gap = (Gap){&sim->grid, &sim->geometry, &sim->flow, &sim->units, .pool = &sim->pool};
    TRY(lpi_lay_plates(gap, given, sim->slip_length, error));
    d->surface_tension *= share_in_plane(gap);
    sim->scales.plate_drag = drag_of_plates(gap);
    TRY(lpi_sample_cells(&sim->grid, &given->initial_velocity[1], "initial.velocity", across,
                         error));
    if (lpi_largest(&sim->grid, across, NULL) > 0)
        return refuse(error, "initial.velocity", NULL, "has a part along y");
    if (d->initial_drop.function)
        TRY(review_section(sim, lpi_shape(&sim->grid, &d->initial_drop, NULL, "initial", "drop"),
                           error));
    FOR_ITEMS (solid, d->solids, d->solid_count)
        TRY(review_section(
            sim, lpi_shape(&sim->grid, &solid->shape, &solid->bounds, "solids", solid->name),
            error));
    return LP_OK;
}

/* A meniscus leaves the model if it would have to bend by more than a semicircle. */
void lpi_review_gap(lp_simulation *sim) {
    const Gap *gap = sim->gap;
    for (int k = 0; k < (gap->drop_count + 1) * gap->pad_count; k++) {
        for (int side = 0; side < PLATES && sim->scales.has_interface; side++) {
            const Plate *plate = &gap->plates[side];
            if (plate->law.saturation_angle == 0 && !plate->by_cell[IMPOSED_GAIN] &&
                gap->wet[k] > 0 && plate->cosines[ADVANCING] + gap->gains[k].cosine[side] > 1.001)
                lpi_warn(sim, COMPLETE_WETTING,
                         "at t = %g the voltage takes the contact angle past 0 degrees, where real "
                         "drops "
                         "saturate. Lower the voltage, or give the wetting law a saturation.",
                         time_of(sim));
        }
    }
    double narrowest = INFINITY;
    for (int k = 1; k <= gap->drop_count; k++)
        narrowest = lesser(narrowest, 2 * sqrt(wet_area(gap, k, COVER) / PI));
    if (narrowest < NARROWEST_DROP * sim->grid.gap)
        lpi_warn(
            sim, NARROW_DROP,
            "at t = %g a drop is only %.2g gaps wide. Under %d, its flow is far from one between "
            "plates, and it may not even touch both. Simulate it in three dimensions.",
            time_of(sim), narrowest / sim->grid.gap, NARROWEST_DROP);
}

lp_status lpi_start_between_plates(lp_simulation *sim, lp_error *error) {
    TRY(choose_circuit(sim, error));
    TRY(lpi_start_gap(sim->gap, error));
    lpi_review_gap(sim);
    return LP_OK;
}

static lp_status find_pad(const Gap *gap, const char *name, int *number, lp_error *error) {
    char known[400] = "";
    for (*number = 0; *number < gap->pad_count; ++*number) {
        if (name && !strcmp(name, gap->pads[*number].name))
            return LP_OK;
        lpi_append_name(known, sizeof known, gap->pads[*number].name);
    }
    return lpi_fail(error, LP_INVALID, "", "no plate or pad is named \"%.80s\"; there are %s",
                    name ? name : "", known);
}

lp_status lpi_set_pad(lp_simulation *sim, const char *name, const lp_value *potential,
                      lp_error *error) {
    Gap *gap = sim->gap;
    int number;
    TRY(find_pad(gap, name, &number, error));
    Pad *pad = &gap->pads[number];
    if (!pad->is_connected || (!potential && number < PLATES))
        return lpi_fail(error, LP_INVALID, "", "in a gap, the plate \"%s\" %s", name,
                        potential ? "needs a potential from the start, even of 0" : "cannot float");
    if (potential)
        TRY(lpi_read_pad(pad, potential, time_of(sim), &(double){0}, error));
    if (!potential && !pad->floats)
        pad->held_charge = gap->frequency > 0 ? 0 : creal(pad->charge);
    pad->floats = !potential;
    pad->given.source = potential ? *potential : (lp_value){0};
    pad->was_set = true;
    lpi_renew_gap(gap, &sim->failure);
    return lpi_check_running(sim, error);
}

lp_status lpi_read_pad_load(lp_simulation *sim, const char *name, lp_reading *reading,
                            double *capacitance, lp_error *error) {
    const Gap *gap = sim->gap;
    int number;
    TRY(find_pad(gap, name, &number, error));
    const Pad *pad = &gap->pads[number];
    if (!pad->is_connected)
        return lpi_fail(error, LP_INVALID, "", "\"%s\" is insulating, and has no potential to read",
                        name);
    double trapped = gap->plates[number == COVER].law.surface_charge * pad->area;
    if (reading && gap->frequency > 0)
        *reading = (lp_reading){pad->floats ? cabs(pad->potential) : creal(pad->potential),
                                cabs(pad->charge),
                                pad->floats ? 0 : 2 * PI * gap->frequency * cabs(pad->charge),
                                .force = {NAN, NAN, NAN}, pad->floats};
    else if (reading)
        *reading = (lp_reading){creal(pad->potential) - shift_of(gap, number),
                                creal(pad->charge) - trapped, pad->current,
                                .force = {NAN, NAN, NAN}, pad->floats};
    return capacitance ? lpi_sense_pad(gap, number, capacitance, error) : LP_OK;
}

const lp_descent *lp_read_descent(const lp_simulation *sim, int index) {
    return sim->gap && index >= 0 && index < sim->gap->descent_count ? &sim->gap->descents[index]
                                                                     : NULL;
}
