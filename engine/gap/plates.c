/* Lays the pads on their plate, and takes the gap from step to step. */
#include "gap/gap.h"

enum { PROBES = 3 };

const Field lpi_gap_fields[] = {{"gap.owner", offsetof(Gap, owner), .largest = 1e9},
                                {"gap.pull", offsetof(Gap, pull), .power = 2},
                                {"gap.slide", offsetof(Gap, slide), .power = 1},
                                {0}};

/* Its probes lie along the diagonal of a box of cells. */
static Pad *add_pad(Gap *gap, const char *table, const char *name, lp_side side, Box box) {
    const Grid *grid = gap->grid;
    Pad *pad = &gap->pads[gap->pad_count++];
    snprintf(pad->name, sizeof pad->name, "%s", name);
    lpi_new_signal(&pad->given, gap->pool, grid, PROBES, "%s.%s.potential", table, name);
    for (int k = 0; k < PROBES && !gap->pool->failed; k++) {
        FOR_AXES (axis, grid) {
            double share = 0.5 + 0.31 * (k - 1) * (k + axis != 2 ? 1 : 0.6);
            pad->given.at[axis][k] =
                coordinate(grid, axis, box.low[axis] + share * (box.high[axis] - box.low[axis]));
        }
        pad->given.across[k] = grid->floor + (side == LP_TOP) * grid->gap;
    }
    return pad;
}

lp_status lpi_read_pad(const Pad *pad, const lp_value *source, double time, double *value,
                       lp_error *error) {
    double values[PROBES];
    Signal trial = pad->given;
    trial.source = *source;
    trial.values = values;
    TRY(lpi_evaluate_signal(&trial, time, error));
    *value = values[1];
    if (values[0] == *value && values[2] == *value)
        return LP_OK;
    return lpi_fail(error, LP_INVALID, trial.key,
                    "varies from place to place at t = %g, but in a gap it must be uniform", time);
}

/* The cell's first piece is what its pads leave to the plate. */
static bool add_piece(Gap *gap, Index cell, int pad, double share) {
    if (gap->first_piece[cell] == 1) {
        gap->first_piece[cell] = gap->piece_count;
        APPEND(gap->pool, gap->pieces, gap->piece_count, (Piece){FLOOR, 0, 1});
    }
    if (gap->pool->failed)
        return true;
    Piece *rest = &gap->pieces[gap->first_piece[cell]],
          own = {pad, rest->next, lesser(share, rest->share)};
    rest->share = own.share > rest->share - LEAST_SHARE ? 0 : rest->share - own.share;
    rest->next = gap->piece_count;
    APPEND(gap->pool, gap->pieces, gap->piece_count, own);
    return share <= own.share + PAD_OVERLAP;
}

/* Its shape is asked on the plate itself, so `space` has three dimensions. */
static lp_status lay_pad(Gap *gap, const Grid *space, const lp_electrode *given, lp_error *error) {
    const Grid *grid = gap->grid;
    Shape shape = lpi_shape(space, &given->shape, &given->bounds, "electrodes", given->name);
    Shapes shapes = {space, &shape, 1, .error = error};
    const Box round = lpi_cells_round(space, &shape, 1),
              box = {{round.low[0], round.low[2], 0}, {round.high[0], round.high[2], 1}};
    Pad *pad = add_pad(gap, "electrodes", given->name, given->side, box);
    pad->given.source = given->floating ? (lp_value){0} : given->potential;
    pad->is_connected = true;
    pad->floats = given->floating;
    pad->held_charge = given->charge;
    int64_t area = 0;
    Finding overlap = {0};
    FOR_CELLS_IN (c, grid, box, grid->block.halo) {
        const double centre[3] = {position_of(grid, c, 0) + 0.5,
                                  given->side == LP_TOP ? grid->gap / grid->spacing : 0,
                                  position_of(grid, c, 1) + 0.5};
        double share = lpi_cover_square(&shapes, (int)given->side, centre, &(bool){0});
        if (share > 0 && !add_piece(gap, c, gap->pad_count - 1, share) && is_own(grid, c))
            lpi_note_finding(grid, &overlap, c, 0, 0);
        area += is_own(grid, c) ? fixed(share) : 0;
    }
    TRY(lpi_agree(grid, shapes.status, error));
    pad->area = (double)lpi_count(grid, area) / FIXED_POINT * square(grid->spacing);
    gap->pads[FLOOR].area = greater(gap->pads[FLOOR].area - pad->area, 0);
    overlap = lpi_first_finding(grid, overlap);
    char place[PLACE_SIZE];
    if (overlap.found)
        return lpi_fail(error, LP_INVALID, shape.key, "overlaps another electrode at %s",
                        lpi_name_cell(grid, overlap.at, place));
    return pad->area > 0 ? lpi_pool_status(gap->pool, error)
                         : lpi_fail(error, LP_INVALID, shape.key,
                                    "covers no cell: it lies outside the domain");
}

static lp_status lay_plate(Gap *gap, int number, const lp_definition *d, lp_side side,
                           double slip_length, lp_error *error) {
    const lp_boundary *law = &d->boundaries[side];
    Plate *plate = &gap->plates[number];
    *plate =
        (Plate){side, *law, .slip_length = law->slip_length > 0 ? law->slip_length : slip_length};
    if (law->coating.thickness > 0)
        plate->elastance =
            law->coating.thickness / (d->vacuum_permittivity * law->coating.relative_permittivity);
    const lp_value sources[PLATE_LAWS] = {
        law->contact_angle, law->has_hysteresis ? law->receding_angle : law->contact_angle,
        law->electrowetting};
    for (int k = 0; k < PLATE_LAWS; k++) {
        Signal *own = &plate->laws[k];
        lpi_new_signal(own, gap->pool, gap->grid, 1, "boundaries.%s.contact_angle",
                       lpi_side_names[side]);
        TRY(lpi_pool_status(gap->pool, error));
        own->source = sources[k];
        plate->by_cell[k] = own->source.function ? lpi_new_cells(gap->pool, gap->grid) : NULL;
        if (k == IMPOSED_GAIN)
            continue;
        own->low = 0;
        own->high = 180;
        own->voltage = own->speed = own->values + 1; /* zero */
        own->across[0] = gap->grid->floor + (side == LP_TOP) * gap->grid->gap;
        FOR_AXES (axis, gap->grid)
            own->at[axis][0] = coordinate(gap->grid, axis, 0.5 * gap->grid->n[axis]);
        TRY(lpi_evaluate_signal(own, 0, error));
        plate->cosines[k] = cosine_of(own->values[0]);
    }
    plate->saturation = cosine_of(law->saturation_angle);
    Pad *pad = add_pad(gap, "boundaries", lpi_side_names[side], side, whole_box(gap->grid, 0, 0));
    pad->given.source = law->potential;
    pad->is_connected = law->has_potential;
    pad->area = d->size[0] * d->size[2];
    return lpi_pool_status(gap->pool, error);
}

/* The floor is the plate with the pads, or else a coated one. */
lp_status lpi_lay_plates(Gap *gap, const lp_definition *d, double slip_length, lp_error *error) {
    const Grid *grid = gap->grid;
    lp_side side =
        d->electrode_count > 0 ? d->electrodes->side
        : d->boundaries[LP_BOTTOM].coating.thickness < d->boundaries[LP_TOP].coating.thickness
            ? LP_TOP
            : LP_BOTTOM;
    gap->tension = d->surface_tension;
    gap->frequency = d->ac_frequency;
    gap->pads = NEW(gap->pool, PLATES + d->electrode_count, Pad);
    gap->first_piece = lpi_new_array(gap->pool, grid, sizeof(int));
    lpi_create_fields(gap->pool, grid, lpi_gap_fields, gap);
    /* The second serves every cell that has no pad. */
    APPEND(gap->pool, gap->pieces, gap->piece_count, (Piece){0});
    APPEND(gap->pool, gap->pieces, gap->piece_count, (Piece){FLOOR, 0, 1});
    TRY(lpi_pool_status(gap->pool, error));
    FOR_CELLS_NEAR (c, grid, grid->block.halo)
        gap->first_piece[c] = 1;
    TRY(lay_plate(gap, FLOOR, d, side, slip_length, error));
    TRY(lay_plate(gap, COVER, d, side ^ 1, slip_length, error));
    const Grid space = {.dimensions = 3,
                        .n = {grid->n[0], (int)ceil(grid->gap / grid->spacing) + 1, grid->n[1]},
                        .periodic = {grid->periodic[0], false, grid->periodic[1]},
                        .origin = {d->origin[0], d->origin[1], d->origin[2]},
                        .spacing = grid->spacing};
    FOR_ITEMS (electrode, d->electrodes, d->electrode_count)
        TRY(lay_pad(gap, &space, electrode, error));
    return LP_OK;
}

lp_status lpi_renew_gap(Gap *gap, lp_error *error) {
    TRY(lpi_solve_stacks(gap, error));
    TRY(lpi_find_edges_of_drops(gap, error));
    return lpi_spread_pull(gap, error);
}

static void note_currents(Gap *gap, double interval) {
    FOR_ITEMS (pad, gap->pads, gap->pad_count) {
        pad->current = pad->floats ? 0 : (creal(pad->charge) - pad->last_charge) / interval;
        pad->last_charge = creal(pad->charge);
    }
}

lp_status lpi_start_gap(Gap *gap, lp_error *error) {
    lpi_create_fields(gap->pool, gap->grid, lpi_force_fields, gap->flow);
    gap->flow->has_field = true;
    TRY(lpi_pool_status(gap->pool, error));
    FOR_ITEMS (plate, gap->plates + 0, PLATES)
        gap->rest_pull +=
            0.5 * unit_pull(gap) * (plate->cosines[ADVANCING] + plate->cosines[RECEDING]);
    lpi_tabulate_line_drag(gap);
    TRY(lpi_find_gap_drops(gap, error));
    TRY(lpi_renew_gap(gap, error));
    note_currents(gap, INFINITY);
    return lpi_follow_plate_laws(gap, error);
}

lp_status lpi_step_gap(Gap *gap, lp_error *error) {
    bool is_due = gap->flow->steps % GAP_REVIEW_STEPS == 0;
    TRY(lpi_solve_stacks(gap, error));
    if (is_due)
        TRY(lpi_find_gap_drops(gap, error));
    note_currents(gap, gap->units->time);
    TRY(lpi_find_edges_of_drops(gap, error));
    if (is_due)
        TRY(lpi_follow_plate_laws(gap, error));
    lpi_move_menisci(gap);
    return lpi_spread_pull(gap, error);
}
