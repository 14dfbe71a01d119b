/* The pull on a drop's edge, gamma (cos theta_bottom + cos theta_top) / h. While the edge rests,
 * each cosine may be anywhere between the advancing and the receding one. While it advances at U,
 *
 *     cos(theta) = cos(advancing angle) + the voltage's gain - (friction + viscous drag) U / gamma.
 *
 * Those forces can be far stiffer than a step allows. So the meniscus is a spring in series with
 * its lines, as a real one is, since it bends across the gap. U is the fluid's speed along the
 * normal, plus a running mean of how the phase slides past the fluid. Without that mean, a pinned
 * edge would creep by diffusion; without its delay, it would ring. This scheme is new here. */
#include "fluids/free_energy.h"
#include "gap/gap.h"

/* From steady slugs in a slit, with sharp interfaces, at angles from 40 to 160 degrees. The first
 * is the outer length of Cox's law, over the gap. The second is for the length that the drop wets
 * beyond its mean. Up to a slip length of a hundredth of the gap, they give the drag within 7%. */
#define OUTER_LENGTH 0.167
#define WETTED_EXCESS 1.55

void lpi_tabulate_line_drag(Gap *gap) {
    const Fluids *fluids = gap->flow->fluids;
    const double viscosity[FLUIDS] = {in_ambient(&fluids->viscosity), in_drop(&fluids->viscosity)};
    double h = gap->grid->gap;
    FOR_ITEMS (plate, gap->plates + 0, PLATES) {
        for (int k = 0; k <= LINE_DRAG_INTERVALS; k++) {
            double cosine = 2.0 * k / LINE_DRAG_INTERVALS - 1, slip = plate->slip_length / h;
            double drag =
                WETTED_EXCESS * (viscosity[DROP] - viscosity[AMBIENT]) * cosine / (1 + 6 * slip);
            Wedge wedges[FLUIDS];
            lpi_find_wedges(cosine, viscosity, wedges);
            for (int fluid = 0; fluid < FLUIDS; fluid++)
                drag += wedges[fluid].drag *
                        log1p(viscosity[fluid] * OUTER_LENGTH / (wedges[fluid].drag * slip));
            plate->line_drag[k] = greater(drag, 0) * gap->grid->spacing / h;
        }
    }
}

/* A solid's cells count for nothing. */
static void surround_foot(const Gap *gap, Edge *edge) {
    const int first[3] = {(int)floor(edge->foot[0] - 0.5), (int)floor(edge->foot[1] - 0.5)};
    const double past[2] = {edge->foot[0] - 0.5 - first[0], edge->foot[1] - 0.5 - first[1]};
    double sum = TINY;
    for (int k = 0; k < CORNERS; k++) {
        const int offset[3] = {k % 2, k / 2};
        edge->corners[k] = image_near(gap->grid, first, offset);
        sum += edge->shares[k] =
            is_solid(gap->geometry, edge->corners[k])
                ? 0
                : (offset[0] ? past[0] : 1 - past[0]) * (offset[1] ? past[1] : 1 - past[1]);
    }
    for (int k = 0; k < CORNERS; k++)
        edge->shares[k] /= sum;
}

/* False for a cell that is too far from the surface, as one in slightly expanded liquid is. */
static bool find_edge(const Gap *gap, const NearCell *n, Edge *edge) {
    const Interface *interface = &gap->flow->fluids->interface;
    const double *phi = gap->flow->midstep_phase + n->cell;
    double mixed = phi[0] * (1 - phi[0]);
    if (mixed < BAND_EDGE)
        return false;
    const Index up = gap->grid->stride[1];
    const double rise[2] = {0.5 * (phi[1] - phi[-1]), 0.5 * (phi[up] - phi[-up])},
                 steepness = sqrt(square(rise[0]) + square(rise[1])), t2 = interface->tanh_step2;
    edge->slope = 2 * sqrt(t2) * mixed / (1 - t2 * (1 - 4 * mixed));
    edge->weight = interface->kappa_per_tension * edge->slope * steepness;
    double depth = 0.25 * interface->width * log(phi[0] / (1 - phi[0]));
    if (steepness < FAINT_SLOPE * edge->slope)
        return false;
    for (int axis = 0; axis < 2; axis++)
        edge->foot[axis] = n->at[axis] + 0.5 - depth * rise[axis] / steepness;
    surround_foot(gap, edge);
    double *const *u = gap->flow->velocity, gain = 0, mixedness = TINY, carried = 0;
    for (int k = 0; k < CORNERS; k++) {
        Index cell = edge->corners[k];
        double now = gap->flow->midstep_phase[cell], before = gap->flow->next_midstep_phase[cell];
        gain += edge->shares[k] * (now - before);
        mixedness +=
            edge->shares[k] * greater(0.5 * (now + before) * (1 - 0.5 * (now + before)), BAND_EDGE);
        carried -= edge->shares[k] * (u[0][cell] * rise[0] + u[1][cell] * rise[1]) / steepness;
    }
    edge->slide = 0.25 * interface->width * gain / mixedness - carried;
    edge->advance =
        gap->slide[n->cell] - (u[0][n->cell] * rise[0] + u[1][n->cell] * rise[1]) / steepness;
    return true;
}

/* The mean advance of a drop's edge is only the lattice's compression, unless an opening feeds it.
 */
lp_status lpi_find_edges_of_drops(Gap *gap, lp_error *error) {
    enum { ADVANCE, LENGTH, OPENINGS, SUMS };
    LOCAL_POOL(pool);
    int64_t(*sums)[SUMS] = lpi_allocate(&pool, (size_t)gap->drop_count + 1, sizeof *sums);
    TRY(lpi_pool_status(&pool, error));
    int reach = (int)(0.25 * gap->flow->fluids->interface.width * log(1 / BAND_EDGE)) + 2;
    lpi_need_ghosts(gap->grid, gap->flow->midstep_phase, reach);
    lpi_need_halos(
        gap->grid,
        (double *[]){gap->flow->next_midstep_phase, gap->flow->velocity[0], gap->flow->velocity[1]},
        3, reach);
    FOR_NEAR_CELLS (n, gap) {
        n->is_edge = find_edge(gap, n, &n->edge);
        sums[n->drop][ADVANCE] += n->is_edge ? fixed(0x1p8 * n->edge.weight * n->edge.advance) : 0;
        sums[n->drop][LENGTH] += n->is_edge ? fixed(0x1p8 * n->edge.weight) : 0;
    }
    for (int side = 0; side < gap->grid->sides && gap->geometry->opening_count > 0; side++) {
        FOR_OWN (k, gap->geometry->surfaces[side].list) {
            const Face *face = &gap->geometry->faces[side_face(gap->geometry, side, k)];
            if (face->opening && gap->flow->midstep_phase[face->source[0]] > 0.5)
                sums[smaller(owner_of(gap, face->source[0]), gap->drop_count)][OPENINGS]++;
        }
    }
    lpi_add_counts(gap->grid, *sums, SUMS * ((size_t)gap->drop_count + 1));
    for (int k = 0; k <= gap->drop_count; k++) {
        GapDrop *drop = &gap->drops[k];
        drop->is_open = sums[k][OPENINGS] > 0;
        drop->length = greater((double)sums[k][LENGTH], 1);
        drop->swelling = drop->is_open ? 0 : (double)sums[k][ADVANCE] / drop->length;
    }
    FOR_NEAR_CELLS (n, gap)
        n->edge.advance -= gap->drops[n->drop].swelling;
    return LP_OK;
}

/* The cosines between which each line can rest, and what else pulls on the edge. */
typedef struct Rest {
    double cosines[PLATES][2], pull, squared_voltage[PLATES];
} Rest;

static double saturated(const Plate *plate, const double cosines[2], double gain) {
    return plate->law.saturation_angle > 0
               ? saturated_gain(gain, plate->saturation, cosines[ADVANCING], cosines[RECEDING])
               : gain;
}

/* The pads count by their areas round the foot, so that their edges need not lie on the grid's. */
static Rest rest_at(const Gap *gap, const NearCell *n, const Edge *edge) {
    Rest rest = {0};
    double gains[PLATES] = {0};
    for (int k = 0; k < PLATES; k++)
        for (int way = 0; way < 2; way++)
            rest.cosines[k][way] = gap->plates[k].by_cell[way]
                                       ? gap->plates[k].by_cell[way][n->cell]
                                       : gap->plates[k].cosines[way];
    for (int corner = 0; corner < CORNERS; corner++) {
        FOR_PIECES_OF (piece, gap, edge->corners[corner]) {
            const Gain *gain = &gap->gains[n->drop * gap->pad_count + piece->pad];
            double share = edge->shares[corner] * piece->share;
            rest.pull += share * gain->pull;
            for (int k = 0; k < PLATES; k++) {
                gains[k] += share * saturated(&gap->plates[k], rest.cosines[k], gain->cosine[k]);
                rest.squared_voltage[k] += share * gain->squared_voltage[k];
            }
        }
    }
    for (int k = 0; k < PLATES; k++) {
        const double *imposed = gap->plates[k].by_cell[IMPOSED_GAIN];
        double gain =
            imposed ? saturated(&gap->plates[k], rest.cosines[k], imposed[n->cell]) : gains[k];
        rest.cosines[k][ADVANCING] += gain;
        rest.cosines[k][RECEDING] += gain;
    }
    return rest;
}

static double pull_at_rest(const Gap *gap, const Rest *rest, int way) {
    return unit_pull(gap) * (rest->cosines[FLOOR][way] + rest->cosines[COVER][way]) + rest->pull -
           gap->rest_pull;
}

static double viscous_drag(const Plate *plate, double cosine) {
    double place = 0.5 * LINE_DRAG_INTERVALS * (clamp(cosine, -1, 1 - 1e-9) + 1);
    const double *entry = plate->line_drag + (int)place;
    return entry[0] + (place - (int)place) * (entry[1] - entry[0]);
}

/* Of both lines. Cox's drag is taken halfway through the angles that the meniscus bends through. */
static double drag_of_lines(const Gap *gap, const Rest *rest, int way, double speed) {
    double drag = 0, turn = speed / unit_pull(gap);
    for (int k = 0; k < PLATES; k++) {
        const Plate *plate = &gap->plates[k];
        double friction = plate->law.friction * gap->units->speed /
                          (gap->grid->gap * gap->units->pressure),
               inner = rest->cosines[k][way] - friction * turn;
        drag += friction + viscous_drag(plate, inner - 0.5 * turn * viscous_drag(plate, inner));
    }
    return drag;
}

void lpi_move_menisci(Gap *gap) {
    FOR_NEAR_CELLS (n, gap) {
        double pull = 0;
        if (n->is_edge) {
            const Rest rest = rest_at(gap, n, &n->edge);
            pull = gap->pull[n->cell] - MENISCUS_STIFFNESS * n->edge.advance;
            int way = pull < pull_at_rest(gap, &rest, ADVANCING) ? ADVANCING : RECEDING;
            double excess = pull_at_rest(gap, &rest, way) - pull;
            if (way == ADVANCING || excess < 0)
                pull += excess * MENISCUS_STIFFNESS /
                        (MENISCUS_STIFFNESS + drag_of_lines(gap, &rest, way, n->edge.advance));
        }
        gap->pull[n->cell] = pull;
        double *slide = &gap->slide[n->cell];
        *slide = n->is_edge ? *slide + (n->edge.slide - *slide) / SLIDE_STEPS : 0;
    }
    lpi_mark_written(gap->grid, gap->pull, 0);
    lpi_mark_written(gap->grid, gap->slide, 0);
}

/* A pull that is the same all round a drop only changes its pressure, but would compress the
 * lattice's liquid. So each drop's mean, its level, is left out, unless an opening sets its
 * pressure. The rest gets the profile that the tension's own force has, so that the two can
 * balance. */
lp_status lpi_spread_pull(Gap *gap, lp_error *error) {
    LOCAL_POOL(pool);
    int64_t *sums = NEW(&pool, gap->drop_count + 1, int64_t);
    TRY(lpi_pool_status(&pool, error));
    FOR_NEAR_CELLS (n, gap)
        sums[n->drop] += n->is_edge ? fixed(0x1p8 * n->edge.weight * gap->pull[n->cell]) : 0;
    lpi_add_counts(gap->grid, sums, (size_t)gap->drop_count + 1);
    FOR_ITEMS (drop, gap->drops, gap->drop_count + 1)
        drop->level =
            drop->is_open ? -gap->rest_pull : (double)sums[drop - gap->drops] / drop->length;
    double factor = gap->flow->fluids->interface.kappa_per_tension;
    FOR_NEAR_CELLS (n, gap)
        gap->flow->electric_potential_term[n->cell] =
            n->is_edge ? factor * n->edge.slope * (gap->drops[n->drop].level - gap->pull[n->cell])
                       : 0;
    lpi_mark_written(gap->grid, gap->flow->electric_potential_term, 0);
    return LP_OK;
}

/* At the foot of each cell that the interface may reach before the next time. */
static lp_status follow_law(Gap *gap, int number, int kind, lp_error *error) {
    const Plate *plate = &gap->plates[number];
    LOCAL_POOL(pool);
    Signal law;
    lpi_new_signal(&law, &pool, gap->grid, gap->near_count, "%s", plate->laws[kind].key);
    double *voltage = NEW(&pool, gap->near_count, double),
           *speed = NEW(&pool, gap->near_count, double);
    Index *cells = NEW(&pool, gap->near_count, Index);
    TRY(lpi_pool_status(&pool, error));
    law = (Signal){.low = plate->laws[kind].low,
                   plate->laws[kind].high,
                   plate->laws[kind].source,
                   0,
                   {law.at[0], law.at[1]},
                   law.across,
                   voltage,
                   speed,
                   .values = law.values};
    memcpy(law.key, plate->laws[kind].key, sizeof law.key);
    FOR_NEAR_CELLS (n, gap) {
        if (gap->flow->midstep_phase[n->cell] > 1 - TAIL_EDGE)
            continue;
        const Edge edge = n->is_edge ? n->edge
                                     : (Edge){.foot = {n->at[0] + 0.5, n->at[1] + 0.5},
                                              {n->cell, n->cell, n->cell, n->cell},
                                              {1}};
        for (int axis = 0; axis < 2; axis++)
            law.at[axis][law.count] =
                coordinate(gap->grid, axis, clamp(edge.foot[axis], 0, gap->grid->n[axis]));
        law.across[law.count] = gap->pads[number].given.across[0];
        voltage[law.count] = plate->elastance > 0
                                 ? sqrt(rest_at(gap, n, &edge).squared_voltage[number])
                                 : creal(gap->pads[number].potential);
        speed[law.count] = edge.advance * gap->units->speed;
        cells[law.count++] = n->cell;
    }
    lp_status status = lpi_evaluate_signal(&law, time_at(gap->units, gap->flow->steps), error);
    for (int k = 0; k < law.count; k++)
        plate->by_cell[kind][cells[k]] =
            kind == IMPOSED_GAIN ? law.values[k] : cosine_of(law.values[k]);
    lpi_mark_written(gap->grid, plate->by_cell[kind], 0);
    return lpi_agree(gap->grid, status, error);
}

lp_status lpi_follow_plate_laws(Gap *gap, lp_error *error) {
    for (int k = 0; k < PLATES; k++) {
        const Plate *plate = &gap->plates[k];
        bool is_reversed = false;
        for (int kind = 0; kind < PLATE_LAWS; kind++)
            if (plate->by_cell[kind])
                TRY(follow_law(gap, k, kind, error));
        FOR_NEAR_CELLS (n, gap) {
            double cosines[2];
            for (int way = 0; way < 2; way++)
                cosines[way] =
                    plate->by_cell[way] ? plate->by_cell[way][n->cell] : plate->cosines[way];
            is_reversed |=
                cosines[RECEDING] < cosines[ADVANCING] && gap->flow->midstep_phase[n->cell] < 0.5;
        }
        if (lpi_any(gap->grid, is_reversed))
            return lpi_fail(error, LP_INVALID, plate->laws->key,
                            "has a receding angle above its advancing angle");
    }
    return LP_OK;
}

double lpi_gap_dissipation(const Gap *gap) {
    const Flow *flow = gap->flow;
    Sum lines = {0};
    FOR_NEAR_CELLS (n, gap) {
        if (!n->is_edge)
            continue;
        const Rest rest = rest_at(gap, n, &n->edge);
        double middle =
            0.5 * (pull_at_rest(gap, &rest, ADVANCING) + pull_at_rest(gap, &rest, RECEDING));
        add_to(&lines, n->edge.weight * n->edge.advance * (middle - gap->pull[n->cell]));
    }
    double sum = greater(total_of(gap->grid, &lines), 0);
    SUM_CELLS(sum, gap->grid,
              is_solid(gap->geometry, c)
                  ? 0
                  : plate_drag_at(flow->fluids, flow->phase[c]) * squared_speed(flow, c));
    return sum;
}
