/* The field in a gap. Each column is a stack of three capacitors: a coating, the fluid and a
 * coating. With s for their elastances, which are complex under AC, it holds the charge V / sum(s).
 *
 * A drop that floats joins the middles of its columns, and so has one unknown potential. So has a
 * pad that floats. A drop's edge is pulled by the energy s |charge|^2 / 2 that its columns hold
 * beyond the ambient's, layer by layer (Jones 2002). */
#include "gap/gap.h"

/* Of a unit area: from a pad to the cover, by fluid; and from a floating drop to each plate. */
typedef struct Capacitances {
    double complex through[FLUIDS], half[PLATES];
} Capacitances;

static Capacitances capacitances_of(const Gap *gap) {
    Capacitances c = {0};
    double coatings = gap->plates[FLOOR].elastance + gap->plates[COVER].elastance;
    bool is_covered = gap->pads[COVER].is_connected;
    for (int fluid = 0; fluid < FLUIDS && is_covered; fluid++)
        c.through[fluid] =
            fluid == DROP && gap->drops_float ? 0 : 1 / (coatings + gap->elastance[fluid] + TINY);
    for (int k = 0; k < PLATES && gap->drops_float; k++)
        c.half[k] = k == COVER && !is_covered
                        ? 0
                        : 1 / (gap->plates[k].elastance + 0.5 * gap->elastance[DROP] + TINY);
    return c;
}

static double wet_share(const Gap *gap, Index cell) {
    return core_share(gap->flow->midstep_phase[cell]);
}

static void find_wet_areas(const Gap *gap) {
    size_t entries = ((size_t)gap->drop_count + 1) * (size_t)gap->pad_count;
    memset(gap->wet, 0, entries * sizeof *gap->wet);
    FOR_NEAR_CELLS (n, gap) {
        double share = n->drop > 0 ? wet_share(gap, n->cell) : 0;
        int64_t *own = gap->wet + n->drop * gap->pad_count;
        if (share == 0)
            continue;
        own[COVER] += fixed(share);
        FOR_PIECES_OF (piece, gap, n->cell)
            own[piece->pad] += fixed(share * piece->share);
    }
    lpi_add_counts(gap->grid, gap->wet, entries);
}

/* Between a floating drop and a pad or the cover. */
static double complex to_drop(const Gap *gap, const Capacitances *c, int drop, int pad) {
    return gap->pads[pad].is_connected ? wet_area(gap, drop, pad) * c->half[pad == COVER] : 0;
}

static double complex to_cover(const Gap *gap, const Capacitances *c, int pad) {
    double wet = 0;
    for (int drop = 1; drop <= gap->drop_count; drop++)
        wet += wet_area(gap, drop, pad);
    return pad == COVER || !gap->pads[pad].is_connected
               ? 0
               : wet * c->through[DROP] +
                     greater(gap->pads[pad].area - wet, 0) * c->through[AMBIENT];
}

/* Gauss-Jordan, on rows of n + 1. A drop that lies over no terminal is left at zero. */
static void eliminate(double complex *matrix, int n) {
    for (int f = 0; f < n; f++) {
        double complex *pivot = matrix + f * (n + 1);
        pivot[f] = pivot[f] * (1 + 1e-12) + 1e-100;
        for (double complex *row = matrix; row < matrix + n * (n + 1); row += n + 1) {
            if (row == pivot || row[f] == 0)
                continue;
            double complex factor = row[f] / pivot[f];
            for (int k = f; k <= n; k++)
                row[k] -= factor * pivot[k];
        }
    }
}

/* A floating pad has the potential (its charge + its couplings times theirs) / their sum. This is
 * that, but for the drops' part; it returns the sum. */
static double complex float_pad(const Gap *gap, const Capacitances *c, Pad *pads, int k) {
    double complex direct = to_cover(gap, c, k), whole = direct;
    for (int drop = 1; drop <= gap->drop_count; drop++)
        whole += to_drop(gap, c, drop, k);
    if (whole != 0)
        pads[k].potential = (pads[k].held_charge + direct * pads[COVER].potential) / whole;
    return whole;
}

/* For a copy of the pads and the drops, or for those themselves. */
static lp_status solve_network(const Gap *gap, Pad *pads, GapDrop *drops, lp_error *error) {
    const Capacitances c = capacitances_of(gap);
    int n = gap->drops_float ? gap->drop_count : 0;
    LOCAL_POOL(pool);
    double complex *matrix = NEW(&pool, n * (n + 1) + gap->pad_count, double complex),
                   *wholes = matrix + n * (n + 1);
    TRY(lpi_pool_status(&pool, error));
    for (int k = 0; k < gap->pad_count; k++) {
        wholes[k] = pads[k].floats ? float_pad(gap, &c, pads, k) : 0;
        for (int f = 0; f < n; f++) {
            double complex own = to_drop(gap, &c, f + 1, k), *row = matrix + f * (n + 1);
            row[f] += own;
            row[n] += own * pads[k].potential + (k == 0 ? drops[f + 1].charge : 0);
            for (int g = 0; g < n && own != 0 && wholes[k] != 0; g++)
                row[g] -= own * to_drop(gap, &c, g + 1, k) / wholes[k];
        }
    }
    eliminate(matrix, n);
    for (int f = 0; f < n; f++)
        drops[f + 1].potential = matrix[f * (n + 1) + n] / matrix[f * (n + 1) + f];
    pads[COVER].charge = 0;
    for (int k = 0; k < gap->pad_count; k++) {
        for (int f = 1; f <= n && wholes[k] != 0; f++)
            pads[k].potential += to_drop(gap, &c, f, k) * drops[f].potential / wholes[k];
        double complex direct = to_cover(gap, &c, k) * (pads[k].potential - pads[COVER].potential);
        pads[COVER].charge -= direct;
        pads[k].charge = k == COVER ? pads[k].charge : direct;
        for (int f = 1; f <= n; f++)
            pads[k].charge += to_drop(gap, &c, f, k) * (pads[k].potential - drops[f].potential);
    }
    return LP_OK;
}

static double squared_size(double complex z) { return square(creal(z)) + square(cimag(z)); }

/* The charge that passes each plate's coating, upwards, in a column of one fluid over a pad. */
static void find_column(const Gap *gap, const Capacitances *c, int fluid, int drop, int pad,
                        double complex charges[PLATES]) {
    double complex below = gap->pads[pad].potential, above = gap->pads[COVER].potential;
    double on = gap->pads[pad].is_connected;
    bool floats = fluid == DROP && gap->drops_float && drop > 0;
    charges[FLOOR] = on * (floats ? c->half[FLOOR] * (below - gap->drops[drop].potential)
                                  : c->through[fluid] * (below - above));
    charges[COVER] =
        floats ? c->half[COVER] * (gap->drops[drop].potential - above) : charges[FLOOR];
}

static Gain gain_of(const Gap *gap, const Capacitances *c, int drop, int pad) {
    Gain gain = {0};
    for (int fluid = 0; fluid < FLUIDS; fluid++) {
        double complex charges[PLATES];
        find_column(gap, c, fluid, drop, pad, charges);
        for (int k = 0; k < PLATES; k++) {
            double s = gap->plates[k].elastance, squared = squared_size(charges[k]),
                   energy = (fluid == DROP ? 0.5 : -0.5) * squared / gap->tension;
            gain.cosine[k] += s * energy;
            gain.pull += 0.5 * creal(gap->elastance[fluid]) * energy * unit_pull(gap);
            gain.squared_voltage[k] = greater(gain.squared_voltage[k], s * s * squared);
        }
    }
    return gain;
}

lp_status lpi_solve_stacks(Gap *gap, lp_error *error) {
    bool has_terminals = false;
    for (int k = 0; k < gap->pad_count; k++) {
        Pad *pad = &gap->pads[k];
        double value;
        has_terminals |= pad->is_connected;
        if (pad->floats || !pad->is_connected)
            continue;
        TRY(lpi_read_pad(pad, &pad->given.source, time_at(gap->units, gap->flow->steps), &value,
                         error));
        pad->potential = value + shift_of(gap, k);
    }
    find_wet_areas(gap);
    if (has_terminals)
        TRY(solve_network(gap, gap->pads, gap->drops, error));
    const Capacitances c = capacitances_of(gap);
    for (int drop = 0; drop <= gap->drop_count; drop++) {
        Gain *own = gap->gains + drop * gap->pad_count;
        for (int k = 0; k < gap->pad_count; k++)
            own[k] = !has_terminals                  ? (Gain){0}
                     : drop > 0 && !gap->drops_float ? gap->gains[k]
                                                     : gain_of(gap, &c, drop, k);
    }
    return LP_OK;
}

/* A drop that splits leaves each part the charge that lay on it. */
void lpi_share_charges(const Gap *gap, const Regions *regions, const int *successors) {
    const Capacitances c = capacitances_of(gap);
    FOR_NEAR_CELLS (n, gap) {
        if (!gap->drops_float || gap->frequency > 0 || n->drop == 0)
            continue;
        FOR_PIECES_OF (piece, gap, n->cell) {
            double complex charges[PLATES];
            find_column(gap, &c, DROP, n->drop, piece->pad, charges);
            add_to(sums_in(regions, successors[n - gap->near]),
                   wet_share(gap, n->cell) * piece->share * square(gap->grid->spacing) *
                       creal(charges[COVER] - charges[FLOOR]));
        }
    }
    lpi_total_regions(regions);
}

/* The charge that one more volt puts on it, while the other terminals keep their potentials, and
 * whatever floats its charge. */
lp_status lpi_sense_pad(const Gap *gap, int pad, double *capacitance, lp_error *error) {
    LOCAL_POOL(pool);
    Pad *pads = NEW(&pool, gap->pad_count, Pad);
    GapDrop *drops = NEW(&pool, gap->drop_count + 1, GapDrop);
    TRY(lpi_pool_status(&pool, error));
    for (int k = 0; k < gap->pad_count; k++)
        pads[k] = (Pad){.floats = gap->pads[k].floats && k != pad, .potential = k == pad};
    TRY(solve_network(gap, pads, drops, error));
    *capacitance = cabs(pads[pad].charge);
    return LP_OK;
}

double complex lpi_gap_potential(const Gap *gap, Index cell) {
    const Capacitances c = capacitances_of(gap);
    int drop = owner_of(gap, cell), fluid = gap->flow->phase[cell] > 0.5;
    if (fluid == DROP && gap->drops_float && drop > 0)
        return gap->drops[drop].potential;
    double complex sum = 0, charges[PLATES];
    FOR_PIECES_OF (piece, gap, cell) {
        const Pad *pad = &gap->pads[piece->pad];
        find_column(gap, &c, fluid, drop, piece->pad, charges);
        sum += piece->share * (pad->is_connected ? pad->potential : gap->pads[COVER].potential) -
               piece->share * charges[FLOOR] *
                   (gap->plates[FLOOR].elastance + 0.5 * gap->elastance[fluid]);
    }
    return sum;
}
