/* The state of a gap: its menisci, its drops' charges and its pads. */
#include "checkpoint/archive.h"

/* What the record "gap.pads" holds for each. */
enum {
    FLOATS,
    IS_CONSTANT,
    WAS_SET,
    CONSTANT,
    HELD_CHARGE,
    POTENTIAL,
    LAST_CHARGE,
    CURRENT,
    PAD_SIZE
};

/* Potentials are the case's own, by the rule of other terminals; and so is whether a pad floats. */
static void restore_pad(Pad *pad, const double *saved, double shift, bool has_stepped) {
    bool takes = saved[WAS_SET] != 0 || has_stepped;
    if (takes && pad->floats != (saved[FLOATS] != 0)) {
        pad->given.source = (lp_value){.constant = pad->floats ? saved[POTENTIAL] - shift : 0};
        pad->floats = !pad->floats;
    }
    if (takes && saved[IS_CONSTANT] != 0 && !pad->given.source.function)
        pad->given.source.constant = saved[CONSTANT];
    pad->was_set |= takes;
    pad->held_charge = saved[FLOATS] != 0 ? saved[HELD_CHARGE] : saved[LAST_CHARGE];
    pad->potential = saved[POTENTIAL];
    pad->last_charge = saved[LAST_CHARGE];
    pad->current = saved[CURRENT];
}

static void transfer_pads(Archive *archive, Gap *gap, bool has_stepped) {
    size_t count = (size_t)gap->pad_count * PAD_SIZE;
    if (archive->pass == WRITING)
        lpi_begin_record(archive, "gap.pads", count);
    else if (archive->pass == CHECKING)
        lpi_transfer(archive, "gap.pads", list_of(NULL, (Index)count, 0));
    for (int k = 0; k < gap->pad_count; k++) {
        Pad *pad = &gap->pads[k];
        if (archive->pass == WRITING)
            lpi_put_numbers(archive, k * PAD_SIZE,
                            (double[]){pad->floats, !pad->given.source.function, pad->was_set,
                                       pad->given.source.constant, pad->held_charge,
                                       creal(pad->potential), pad->last_charge, pad->current},
                            PAD_SIZE);
        else if (archive->pass == READING)
            restore_pad(pad, lpi_find_record(archive, "gap.pads", &count) + k * PAD_SIZE,
                        shift_of(gap, k), has_stepped);
    }
}

void lpi_transfer_gap(Archive *archive, lp_simulation *sim, bool has_stepped) {
    Gap *gap = sim->gap;
    if (!gap || archive->failure.status != LP_OK)
        return;
    lpi_transfer_fields(archive, lpi_gap_fields, gap, 0);
    for (int k = 0; k < PLATES * PLATE_LAWS; k++) {
        double *cells = gap->plates[k / PLATE_LAWS].by_cell[k % PLATE_LAWS];
        if (cells)
            lpi_transfer_cells(archive, &sim->grid, &(Field){.name = "gap.law.%d"}, k, cells);
    }
    int count = (int)lpi_transfer_integer(archive, "gap.drops", gap->drop_count, 0,
                                          (long long)sim->grid.n[0] * sim->grid.n[1]);
    if (archive->pass == READING) {
        lpi_clear_cells(&sim->grid, sim->flow.electric_potential_term);
        lpi_list_near_cells(gap, count);
    }
    int descents = (int)lpi_transfer_integer(
        archive, "gap.descents", gap->descent_count, 0,
        (long long)(archive->pass == WRITING ? INT32_MAX : archive->size / sizeof(lp_descent)));
    if (archive->pass == READING && MAKE_ROOM(gap->pool, gap->descents, descents))
        gap->descent_count = descents;
    if (sim->pool.failed)
        return;
    lpi_transfer(archive, "gap.charges", EACH(gap->drops, charge, count + 1, 0, 0));
    lpi_transfer(archive, "gap.ids", EACH(gap->drops, id, count + 1, 0, INT32_MAX));
    INTEGER("gap.last_id", gap->last_id, 0, INT32_MAX / 2);
    if (descents > 0)
        lpi_transfer(archive, "gap.lineage",
                     list_of((double *)gap->descents,
                             descents * (Index)(sizeof(lp_descent) / sizeof(double)), 0));
    transfer_pads(archive, gap, has_stepped);
}
