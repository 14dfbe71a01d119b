/* A tension that varies. The sweep scales the capillary force by it, and the rest is Marangoni's
 * stress, grad_s(gamma), which the front applies as it does the field's shear. */
#include "species/species.h"

/* Linear between the table's entries, and beyond its ends. */
static double law_at(const Tension *tension, double value) {
    double place = (value - tension->range[0]) / (tension->range[1] - tension->range[0]) *
                   (tension->table_size - 1);
    const double *entry = tension->table + (int)clamp(place, 0, tension->table_size - 2);
    return entry[0] + (place - (double)(entry - tension->table)) * (entry[1] - entry[0]);
}

/* The part that knows the interface best: for heat, that which conducts more. */
static int medium_of(const Species *species, const Scalar *scalar) {
    const Part *drop = &scalar->parts[DROP], *ambient = &scalar->parts[AMBIENT];
    if (scalar == species->heat)
        return drop->solubility * drop->diffusivity > ambient->solubility * ambient->diffusivity;
    return scalar->parts[ON_INTERFACE].amount ? ON_INTERFACE : drop->amount ? DROP : AMBIENT;
}

/* The values that the law will meet, as far as they are known. A species can always be diluted. */
static void find_span(const Species *species, double span[2]) {
    const Scalar *scalar = species->tension.scalar;
    span[0] = scalar && scalar != species->heat ? 0 : INFINITY;
    span[1] = -INFINITY;
    for (int medium = 0; scalar && medium < MEDIA; medium++) {
        const Part *part = &scalar->parts[medium];
        if (part->amount && (medium == species->tension.medium || scalar == species->heat)) {
            span[0] = lesser(span[0], part->least);
            span[1] = greater(span[1], part->peak);
        }
    }
    if (scalar)
        return;
    FOR_CELLS (c, species->grid) {
        double value = lpi_temperature_at(species, c);
        span[0] = lesser(span[0], value);
        span[1] = greater(span[1], value);
    }
    span[0] = lpi_least(species->grid, span[0]);
    span[1] = lpi_greatest(species->grid, span[1]);
}

static void fill_tension(const Species *species, double relative) {
    FOR_ALL_CELLS (c, species->grid)
        species->flow->tension[c] = relative;
    lpi_mark_written(species->grid, species->flow->tension, 0);
}

lp_status lpi_survey_tension(Species *species, const lp_definition *d, lp_error *error) {
    enum { SAMPLES = 1000 };
    const lp_tension *given = &d->tension;
    Tension *tension = &species->tension;
    tension->peak = greater(d->surface_tension, given->peak);
    if (!species->flow->fluids->has_drop || !(given->of || given->schedule.function))
        return LP_OK;
    lpi_create_fields(species->pool, species->grid, lpi_tension_fields, species->flow);
    lpi_new_signal(&tension->schedule, species->pool, species->grid, 1, "surface_tension");
    tension->schedule.source = given->schedule;
    tension->table = given->of ? NEW(species->pool, given->table_size, double) : NULL;
    TRY(lpi_pool_status(species->pool, error));
    fill_tension(species, 1);
    if (!given->of)
        return LP_OK;
    tension->table_size = given->table_size;
    memcpy(tension->table, given->table, (size_t)given->table_size * sizeof(double));
    memcpy(tension->range, given->range, sizeof tension->range);
    tension->scalar = lpi_find_scalar(species, given->of);
    tension->medium = tension->scalar ? medium_of(species, tension->scalar) : 0;
    double span[2];
    find_span(species, span);
    tension->peak = 0;
    for (int k = 0; k <= SAMPLES; k++) {
        double value = span[0] + (span[1] - span[0]) * k / SAMPLES, found = law_at(tension, value);
        tension->peak = greater(tension->peak, found);
        if (!(found > 0))
            return lpi_fail(error, LP_INVALID, "surface_tension",
                            "must stay positive, but its law reaches zero where %s is %.4g, and "
                            "that runs from %g to %g",
                            given->of, value, span[0], span[1]);
    }
    return LP_OK;
}

/* Gives the crossings what the law is of. Returns the unit that it then has. */
static double sample_argument(const Species *species) {
    const Tension *tension = &species->tension;
    const Part *part = tension->scalar ? &tension->scalar->parts[tension->medium] : NULL;
    if (part && tension->medium == ON_INTERFACE) {
        lpi_gather_concentration(species, part->amount);
    } else if (part) {
        double *cells = take_scratch(species->scratch, __func__);
        FOR_ALL_CELLS (c, species->grid)
            cells[c] = 0;
        FOR_BAND (b, &species->front)
            cells[b->cell] = concentration_at(species, tension->scalar, tension->medium, b->cell);
        lpi_exchange_halo(species->grid, cells, 1);
        lpi_sample_crossings(&species->front, cells);
        return_scratch(species->scratch, __func__);
        return 1;
    } else if (species->temperature) {
        lpi_need_halo(species->grid, species->temperature, 1);
        lpi_sample_crossings(&species->front, species->temperature);
    } else {
        FOR_CROSSINGS (c, &species->front)
            c->value = species->mean_temperature;
    }
    return part ? part->unit : 1;
}

/* Each cell of the band has the tension at its foot. Beyond the band, it is the band's mean. */
static void follow_law(Species *species) {
    Tension *tension = &species->tension;
    const Front *front = &species->front;
    double unit = sample_argument(species);
    Sum sums[2] = {0};
    enum { MINUS_LEAST, MOST, OFF_CENTRE, ELASTICITY, EXTREMES };
    double extremes[EXTREMES] = {-1}, totals[2];
    FOR_BAND (b, front) {
        double value = b->near_count > 0 ? value_at(front, b) / unit : NAN,
               span = tension->range[1] - tension->range[0];
        b->amount = isnan(value) ? NAN : law_at(tension, value) / tension->peak;
        if (isnan(value) || b->area == 0)
            continue;
        add_to(&sums[0], b->area * b->amount);
        add_to(&sums[1], b->area);
        extremes[MINUS_LEAST] = greater(extremes[MINUS_LEAST], -b->amount);
        extremes[MOST] = greater(extremes[MOST], b->amount);
        extremes[OFF_CENTRE] =
            greater(extremes[OFF_CENTRE], fabs(value - tension->range[0] - 0.5 * span) / span);
        extremes[ELASTICITY] =
            greater(extremes[ELASTICITY],
                    1e3 * fabs(law_at(tension, 0.999 * value) / tension->peak - b->amount));
    }
    lpi_take_totals(species->grid, sums, 2, totals);
    lpi_take_greatest(species->grid, extremes, EXTREMES);
    tension->least = -extremes[MINUS_LEAST];
    tension->most = extremes[MOST];
    /* A dissolved scalar is no spring, but has the span of its tensions to give. */
    tension->elasticity =
        tension->medium == ON_INTERFACE ? extremes[ELASTICITY] : tension->most - tension->least;
    tension->is_extrapolated = tension->table_size > 2 && extremes[OFF_CENTRE] > 0.501;
    fill_tension(species, totals[1] > 0 ? greater(totals[0] / totals[1], LEAST_TENSION) : 1);
    FOR_BAND (b, front)
        if (!isnan(b->amount))
            species->flow->tension[b->cell] = greater(b->amount, LEAST_TENSION);
}

/* A neighbour in a solid counts as the cell itself, as one beyond a side does. */
static void find_marangoni_force(const Species *species) {
    const Front *front = &species->front;
    const Flow *flow = species->flow;
    FOR_AXES (axis, species->grid)
        lpi_clear_cells(species->grid, flow->marangoni_force[axis]);
    FOR_EACH (k, front->own_count, species->grid) {
        const BandCell *b = &front->band[k];
        double slope[3] = {0},
               density = lpi_shear_density(front, b) * flow->fluids->interface.tension;
        if (density == 0)
            continue;
        FOR_SIDES (side, species->grid) {
            Index next = b->cell + outward_step(species->grid, side);
            slope[normal_axis(side)] +=
                0.5 * outward_sign(side) *
                flow->tension[is_solid(species->geometry, next) ? b->cell : next];
        }
        flatten3(slope, b->normal);
        /* A viscous drop's drift is a small difference between this force and the capillary one,
         * and feels that the level through the cell has another area than the surface. */
        density /=
            1 + LEVEL_AREA * clamp(b->height * lpi_curvature_across(front, b, slope), -0.5, 0.5);
        FOR_AXES (axis, species->grid)
            flow->marangoni_force[axis][b->cell] = density * slope[axis];
    }
    FOR_AXES (axis, species->grid)
        lpi_mark_written(species->grid, flow->marangoni_force[axis], 0);
}

lp_status lpi_update_tension(Species *species, lp_error *error) {
    Tension *tension = &species->tension;
    if (!species->flow->tension)
        return LP_OK;
    if (tension->table) {
        follow_law(species);
    } else {
        TRY(lpi_evaluate_signal(&tension->schedule, time_at(species->units, species->flow->steps),
                                error));
        tension->least = tension->most = tension->schedule.values[0] / tension->peak;
        fill_tension(species, greater(tension->least, LEAST_TENSION));
    }
    lpi_mark_written(species->grid, species->flow->tension, 0);
    lpi_need_ghosts(species->grid, species->flow->tension, 2);
    if (tension->table)
        find_marangoni_force(species);
    return LP_OK;
}

/* A surfactant is a spring whose stiffness is Gibbs' elasticity E = -Gamma dgamma/dGamma. On the
 * grid's shortest wave, inertia or viscosity must keep it from overshooting. */
double lpi_marangoni_interval(const Species *species) {
    const Fluids *fluids = species->flow->fluids;
    if (!species->tension.table)
        return BRIEF_STEPS;
    double elasticity = fluids->interface.tension * species->tension.elasticity + TINY,
           density = in_drop(&fluids->density) + in_ambient(&fluids->density),
           viscosity = in_drop(&fluids->viscosity) + in_ambient(&fluids->viscosity);
    return MARANGONI_TURN * greater(sqrt(density / elasticity), viscosity / elasticity);
}
