/* A run checks its own accounts, and warns of one that does not close. The stock is taken only at
 * each review, so every account has room for what may have happened in between. */
#include "simulation/advice.h"

/* The share of its scale by which each may fail to close. */
static const double limits[ACCOUNTS] = {0.005, 0.05, 0.01, 0.25};
/* What is forgiven between two audits: of the fluids' volume, and of what has crossed the openings.
 */
#define SOUND_IN_VOLUME 3e-4
#define SOUND_IN_FLOW 0.03
/* In cells: how far the interface's middle may lie from where its phase puts it. */
#define SURFACE_SHIFT 0.3
/* The phase between two drops that are six cells apart, and may soon trade charge. */
#define NEARLY_TOUCHING 0.03
/* The least ratio of conductivities at which a drop counts as isolated. */
#define ISOLATING 1e3
/* Over the greater of the powers at the two audits: the most that it can have been between them. */
#define POWER_MARGIN 2

enum { FLUID, DROP_PART, AREA, KINETIC, POWER, WETTED, MOUTHS, TOTALS };

static void add_cell(const lp_simulation *sim, Index c, double volume, double sums[TOTALS]) {
    const Flow *flow = &sim->flow;
    double phase = flow->phase[c], u[3], force[3] = {0}, slope[3] = {0};
    velocity_at(flow, c, u);
    FOR_AXES (axis, &sim->grid)
        force[axis] = body_force(flow, c, axis);
    if (phase * (1 - phase) > TAIL_EDGE) {
        const double *phi = flow->midstep_phase + c;
        FOR_AXES (axis, &sim->grid) {
            slope[axis] = 0.5 * (phi[sim->grid.stride[axis]] - phi[-sim->grid.stride[axis]]);
            force[axis] += flow->has_field ? flow->electric_potential_term[c] * slope[axis] : 0;
        }
        sums[AREA] += volume * norm3(slope);
    }
    sums[FLUID] += volume;
    sums[DROP_PART] += volume * clipped(phase, CORE_EDGE);
    sums[KINETIC] += volume * 0.5 * mix(&sim->fluids.density, phase) * dot3(u, u);
    sums[POWER] += volume * fabs(dot3(u, force));
}

/* A contact line is pulled with the tension at most, and a sliding wall through half a cell. */
static void add_walls(const lp_simulation *sim, Sum sums[TOTALS]) {
    const Interface *interface = &sim->fluids.interface;
    FOR_SURFACES (wall, &sim->geometry) {
        double sliding = norm3(wall->law.velocity) / sim->units.speed;
        if (wall->law.type != LP_WALL)
            continue;
        FOR_FACES_IN_USE (k, wall) {
            Index cell = sim->geometry.faces[wall->first_face + k].source[0];
            double area = lpi_face_area(&sim->geometry, wall->first_face + k),
                   phase = clamp(sim->flow.phase[cell], 0, 1),
                   speed = sqrt(squared_speed(&sim->flow, cell)) + sliding;
            double pull = sim->fluids.has_drop
                              ? interface->tension * 4 / interface->width * phase * (1 - phase)
                              : 0;
            add_to(&sums[WETTED], area * phase);
            add_to(&sums[POWER],
                   area * speed * (pull + 2 * mix(&sim->fluids.viscosity, phase) * sliding));
        }
    }
}

/* A port also gives what it feeds its speed. At an open side, only the given pressure does work. */
static void add_openings(const lp_simulation *sim, Sum sums[TOTALS], Stock *stock) {
    FOR_OPEN_LINKS (link, &sim->openings) {
        double pressure =
            opening_of(&sim->openings, link)->is_port
                ? fabs(lpi_pressure_on_link(&sim->openings, link)) + 0.5 * square(link->speed)
                : fabs(given_on_link(&sim->openings, link) - sim->openings.datum) /
                      sim->units.pressure;
        add_to(&sums[POWER], link->weight * fabs(link->speed) * pressure);
        add_to(&sums[MOUTHS], opening_of(&sim->openings, link)->is_port ? link->weight : 0);
    }
    for (int k = 0; k < sim->geometry.opening_count; k++) {
        const OpeningState *state = &sim->openings.states[k];
        stock->inflow += state->volume;
        stock->passed += fabs(state->volume);
        stock->drop_inflow += state->phase + sim->fluids.light_phase * state->volume;
    }
}

static void count_fluids(const lp_simulation *sim, Stock *stock) {
    const Grid *grid = &sim->grid;
    Sum sums[TOTALS] = {0};
    lpi_need_flow(&sim->flow);
    lpi_need_halo(grid, sim->flow.phase, 2);
    lpi_need_halos(grid, sim->flow.velocity, grid->dimensions, 2);
    for (int j = 0; j < count_rows(grid); j++) {
        double row[TOTALS] = {0};
        for (Index i = columns_of(grid, j).first, c = row_start(grid, j), end = row_end(grid, j);
             c < end; i++, c++)
            if (!is_solid(&sim->geometry, c))
                add_cell(sim, c, grid->cell_metric[i], row);
        for (int k = 0; k < TOTALS; k++)
            add_to(&sums[k], row[k]);
    }
    add_walls(sim, sums);
    add_openings(sim, sums, stock);
    double totals[TOTALS];
    lpi_take_totals(grid, sums, TOTALS, totals);
    const OuterFlow outer = lpi_measure_outer_flow(sim->levels);
    stock->fluid_volume = totals[FLUID] + outer.volume;
    stock->drop_volume = totals[DROP_PART];
    stock->area = totals[AREA];
    stock->wetted_area = totals[WETTED];
    stock->kinetic_energy = totals[KINETIC] + outer.kinetic_energy;
    stock->power = totals[POWER];
    stock->port_area = totals[MOUTHS];
}

/* Of a cell in or near a drop; otherwise 0. */
static int drop_near(const lp_simulation *sim, const Regions *drops, Index cell) {
    return sim->flow.phase[cell] > TAIL_EDGE && !is_solid(&sim->geometry, cell)
               ? lpi_region_at(drops, lpi_cell_within(&sim->electric->front, cell, DROP, 0.5))
               : 0;
}

/* A drop is isolated unless its tail reaches a bare conductor or an opening. */
static void count_charges(const lp_simulation *sim, Stock *stock, Pool *pool) {
    const Grid *grid = &sim->grid;
    const Solution *field = sim->electric->solved;
    enum { NET, SIZES, CONTACTS, SUMS };
    lpi_need_ghosts(grid, sim->flow.midstep_phase, grid->block.halo);
    const Regions drops = lpi_find_regions(
        grid, (Selection){sim->flow.phase, NEARLY_TOUCHING, INFINITY, sim->geometry.solid},
        grid->block.halo, SUMS, pool);
    if (pool->failed)
        return;
    FOR_CELLS (c, grid) {
        if (fabs(field->charge[c]) <= TINY)
            continue;
        Sum *own = sums_in(&drops, drop_near(sim, &drops, c));
        add_to(&own[NET], metric_of(grid, c) * field->charge[c]);
        add_to(&own[SIZES], metric_of(grid, c) * fabs(field->charge[c]));
    }
    FOR_OWN_FILMS (k, &sim->circuit) {
        const Film *film = &sim->circuit.films[k];
        Sum *own = sums_in(&drops, drop_near(sim, &drops, film->at.cell));
        add_to(&own[NET], film->area * field->films[k].patches[DROP].charge);
        add_to(&own[SIZES], film->area * fabs(field->films[k].patches[DROP].charge));
    }
    FOR_OWN_CONTACTS (at, &sim->circuit)
        add_to(&sums_in(&drops, drop_near(sim, &drops, at->cell))[CONTACTS], 1);
    FOR_OPEN_LINKS (link, &sim->openings)
        add_to(&sums_in(&drops, drop_near(sim, &drops, link->cell))[CONTACTS], 1);
    lpi_total_regions(&drops);
    stock->drops = drops.count;
    for (int k = 1; k <= drops.count; k++) {
        bool is_isolated = totals_in(&drops, k)[CONTACTS] == 0;
        stock->isolated += is_isolated;
        stock->charge += is_isolated * fabs(totals_in(&drops, k)[NET]);
        stock->induced += is_isolated * totals_in(&drops, k)[SIZES];
    }
    stock->stray_charge = totals_in(&drops, 0)[SIZES];
}

/* Nothing can be compressed, so the openings' volumes must cancel. While a pressure builds up, the
 * lattice takes in three times as much. */
static void enter_volumes(const lp_simulation *sim, Audit *audit, const Stock *now) {
    const Stock *last = &audit->last;
    double pressure =
        (sim->scales.imposed_pressure +
         sim->fluids.has_drop * sim->definition.surface_tension / sim->scales.radius) /
        sim->units.pressure;
    double forgiven = SOUND_IN_VOLUME * now->fluid_volume +
                      SOUND_IN_FLOW * 0.5 * fabs(now->passed - last->passed);
    audit->gap[WHOLE_VOLUME] =
        greater(0, audit->gap[WHOLE_VOLUME] + fabs(now->inflow - last->inflow) - forgiven);
    audit->scale[WHOLE_VOLUME] = now->fluid_volume;
    /* In a gap, a drop squeezes the gas before it, and hardly feels that unless the gas drives it.
     */
    bool is_yielding = sim->gap && sim->fluids.has_gas &&
                       sim->scales.imposed_pressure + sim->scales.imposed_speed == 0;
    audit->excuse[WHOLE_VOLUME] = (is_yielding ? 1 : 6 * pressure) * now->fluid_volume;

    audit->gap[DROP_VOLUME] +=
        now->drop_volume - last->drop_volume - (now->drop_inflow - last->drop_inflow);
    audit->scale[DROP_VOLUME] =
        greater(audit->scale[DROP_VOLUME], greater(now->drop_volume, last->drop_volume));
    /* What a port has fed does not show until it is a cell thick. */
    audit->excuse[DROP_VOLUME] =
        greater(audit->excuse[DROP_VOLUME],
                SURFACE_SHIFT * fabs(now->area - audit->first_area) + now->port_area);
}

/* An isolated drop keeps its charge, but for what the ambient conducts or brings. */
static void enter_charge(const lp_simulation *sim, Audit *audit, const Stock *now) {
    const Stock *last = &audit->last;
    if (now->isolated == 0 || now->isolated != last->isolated || now->drops != last->drops)
        return;
    double leak = in_ambient(&sim->fluids.conductivity) / in_ambient(&sim->fluids.permittivity);
    audit->gap[DROPS_CHARGE] += now->charge - last->charge;
    audit->scale[DROPS_CHARGE] = greater(audit->scale[DROPS_CHARGE], 0.5 * now->induced);
    audit->excuse[DROPS_CHARGE] +=
        POWER_MARGIN * leak * REVIEW_STEPS * greater(now->induced, last->induced) +
        fabs(now->stray_charge - last->stray_charge);
}

/* Heat only takes energy away, so the motion and the interface can gain no more than the work that
 * is done on them. That is unknown if a drive has changed between the audits. */
static void enter_energy(const lp_simulation *sim, Audit *audit, const Stock *now) {
    const Stock *last = &audit->last;
    double tension = sim->fluids.interface.tension;
    double before = last->kinetic_energy + tension * last->area,
           after = now->kinetic_energy + tension * now->area;
    double work = POWER_MARGIN * (REVIEW_STEPS * greater(now->power, last->power) +
                                  tension * fabs(now->wetted_area - last->wetted_area));
    audit->gap[ENERGY] =
        audit->was_driven != 0 ? 0 : greater(0, audit->gap[ENERGY] + after - before - work);
    audit->scale[ENERGY] =
        greater(audit->scale[ENERGY], greater(before, after) - audit->gap[ENERGY]);
}

static void report(lp_simulation *sim, Account account, double share) {
    static const char *const names[ACCOUNTS] = {"volume", "the drop's volume", "charge", "energy"};
    static const char *const findings[ACCOUNTS] = {
        "of the fluids' volume has come or gone in the openings' flows, which should cancel. The "
        "lattice is being compressed: halve time_step",
        "of it has appeared or vanished. Parts thinner than the interface may be dissolving: use "
        "more domain.cells, or else halve time_step",
        "of the charge on the isolated drops has appeared or vanished. They may have come too near "
        "to each other or to a conductor: use more domain.cells",
        "more has appeared than any force could supply. An open side may be feeding a jet, or the "
        "flow may be unstable: give that side a fluid, or else halve time_step"};
    lpi_warn(sim, (Concern)(OPEN_ACCOUNT + account),
             "at t = %g the account of %s does not close: %.1f%% %s.", time_of(sim), names[account],
             100 * share, findings[account]);
}

/* The stock has no power for the coarser levels. */
static bool drives_outer_flow(const lp_simulation *sim) {
    bool drives = sim->scales.imposed_pressure > 0;
    FOR_SIDES (side, &sim->grid)
        drives |=
            norm3(sim->geometry.surfaces[side].law.velocity) > 0 ||
            (sim->grid.periodic[normal_axis(side)] && sim->flow.gravity[normal_axis(side)] != 0);
    return drives && has_leaves(&sim->levels->tiers[1]);
}

void lpi_note_drives(lp_simulation *sim) {
    Audit *audit = &sim->audit;
    double drive =
        sim->flow.gravity[0] + PI * sim->flow.gravity[1] + PI * PI * sim->flow.gravity[2];
    for (int k = 0; k < sim->geometry.opening_count; k++) {
        const Signal *value = &sim->openings.states[k].value;
        /* One that varies along its side may have changed anywhere. */
        drive +=
            !value->source.function
                ? 0
                : (k + PI) * (value->source.uniform ? value->values[0] : (double)sim->flow.steps);
    }
    audit->was_driven = audit->was_driven != 0 || drive != audit->drive || sim->gap ||
                        (sim->levels && drives_outer_flow(sim));
    audit->drive = drive;
}

lp_status lpi_audit(lp_simulation *sim, lp_error *error) {
    Audit *audit = &sim->audit;
    Stock now = {0};
    LOCAL_POOL(pool);
    count_fluids(sim, &now);
    if (sim->electric && sim->electric->sharp && sim->electric->frequency == 0 &&
        in_drop(&sim->fluids.conductivity) > ISOLATING * in_ambient(&sim->fluids.conductivity))
        count_charges(sim, &now, &pool);
    TRY(lpi_pool_status(&pool, error));
    if (audit->is_open != 0) {
        enter_volumes(sim, audit, &now);
        enter_charge(sim, audit, &now);
        enter_energy(sim, audit, &now);
    } else {
        audit->first_area = now.area;
    }
    for (Account k = 0; k < ACCOUNTS; k++) {
        double over_limit =
            fabs(audit->gap[k]) / (limits[k] * audit->scale[k] + audit->excuse[k] + TINY);
        audit->worst[k] = greater(audit->worst[k], over_limit);
        if (over_limit > 1)
            report(sim, k, fabs(audit->gap[k]) / (audit->scale[k] + TINY));
    }
    audit->last = now;
    audit->is_open = 1;
    audit->was_driven = 0;
    return LP_OK;
}
