/* The charge and the potential of each drop. */
#include "measure/contour.h"

enum { CHARGE, POTENTIAL, VOLUME, SUMS };

/* A drop's surface charge is spread over the interface's profile. */
static void add_up(const Electric *electric, const Solution *part, const Regions *drops) {
    const Grid *grid = electric->grid;
    FOR_CELLS (c, grid) {
        double phase = electric->flow->phase[c], volume = metric_of(grid, c);
        if (phase < TAIL_EDGE || is_solid(electric->geometry, c))
            continue;
        Sum *own = sums_in(drops, lpi_drop_near(&electric->front, drops, c));
        add_to(&own[CHARGE], volume * free_charge(electric, part, c));
        add_to(&own[POTENTIAL], phase > INSIDE ? volume * part->potential[c] : 0);
        add_to(&own[VOLUME], phase > INSIDE ? volume : 0);
    }
    FOR_OWN_FILMS (k, electric->circuit) {
        const Film *film = &electric->circuit->films[k];
        double charge = film->area * part->films[k].patches[DROP].charge;
        if (charge != 0)
            add_to(&sums_in(drops, lpi_drop_near(&electric->front, drops, film->at.cell))[CHARGE],
                   charge);
    }
}

void lpi_measure_charges(const lp_simulation *sim, const Solution *field, Contour *contours,
                         Pool *pool) {
    const Grid *grid = &sim->grid;
    const Regions drops = lpi_find_regions(grid, (Selection){sim->flow.phase, 0.5, INFINITY, NULL},
                                           grid->block.halo, SUMS, pool);
    lpi_need_ghosts(grid, sim->flow.midstep_phase, grid->block.halo);
    for (const Solution *part = field; part && !pool->failed; part = part->quadrature) {
        add_up(sim->electric, part, &drops);
        lpi_total_regions(&drops);
        for (int k = 1; k <= drops.count; k++) {
            const double *totals = totals_in(&drops, k);
            Contour *drop = &contours[k];
            double charge = totals[CHARGE] * sim->units.pressure * unit_volume(&sim->grid),
                   potential = totals[POTENTIAL] / totals[VOLUME];
            drop->charge = part == field ? charge : hypot(drop->charge, charge);
            drop->potential = part == field ? potential : hypot(drop->potential, potential);
        }
    }
}

/* The gap numbers its drops only now and then, so each cell is asked. A drop that touches a
 * terminal has no charge of its own. */
void lpi_measure_gap_charges(const lp_simulation *sim, Contour *contours, Pool *pool) {
    const Gap *gap = sim->gap;
    const Regions drops = lpi_find_regions(
        &sim->grid, (Selection){sim->flow.phase, 0.5, INFINITY, NULL}, 1, SUMS, pool);
    const int64_t *overlaps = lpi_find_overlaps(gap, &drops, pool);
    if (!overlaps)
        return;
    FOR_NEAR_CELLS (n, gap) {
        Sum *own = sums_in(&drops, lpi_region_at(&drops, n->cell));
        double complex potential = lpi_gap_potential(gap, n->cell);
        add_to(&own[CHARGE], gap->drops[n->drop].charge);
        add_to(&own[POTENTIAL], gap->frequency > 0 ? cabs(potential) : creal(potential));
        add_to(&own[VOLUME], 1);
    }
    lpi_total_regions(&drops);
    for (int k = 1; k <= drops.count; k++) {
        const double *totals = totals_in(&drops, k);
        contours[k].charge = gap->drops_float ? totals[CHARGE] / totals[VOLUME] : NAN;
        contours[k].potential = totals[POTENTIAL] / totals[VOLUME];
        const int64_t *shared = overlaps + k * (gap->drop_count + 1);
        int most = 0;
        for (int drop = 1; drop <= gap->drop_count; drop++)
            most = shared[drop] > shared[most] ? drop : most;
        contours[k].id = (int)gap->drops[most].id;
    }
}
