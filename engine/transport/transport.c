#include "transport/kernels.h"

static const TransportKernels *kernels_of(const Carrier *carrier) {
    return KERNELS_FOR(carrier->grid->simd, lpi_transport_kernels_2_);
}

static Span filled_columns(const void *context, Index start) {
    const Carrier *carrier = context;
    return columns_above(carrier->grid, carrier->content + start, 0);
}

void lpi_fit_box(Carrier *carrier) {
    const Box filled = lpi_bound_cells(carrier->grid, filled_columns, carrier);
    carrier->box =
        filled.low[0] < filled.high[0] ? grown_box(carrier->grid, filled, 1, 1) : (Box){0};
    lpi_mark_written(carrier->grid, carrier->content, 0);
    lpi_need_ghosts(carrier->grid, carrier->content, 1);
}

void lpi_find_concentration(const Carrier *carrier, const double *amount, double *concentration) {
    /* Nothing passes to the cells that are not in use. A carrier with a content keeps clear of
     * them. */
    if (carrier->grid->cover && !carrier->content)
        lpi_fill_cells(carrier->grid, concentration, ABSENT);
    lpi_for_rows(carrier->grid, kernels_of(carrier)->find_concentration,
                 &(Move){*carrier, .amount = (double *)amount, concentration});
    lpi_exchange_halo(carrier->grid, concentration, 2);
}

double lpi_follow_phase(const Carrier *carrier, double *const flux[3], double steps,
                        double *scratch) {
    const Grid *grid = carrier->grid;
    Move move = {*carrier, .concentration = scratch, .fluxes = flux, steps};
    FOR_AXES (axis, grid)
        lpi_close_faces(grid, flux[axis], axis, 1);
    lpi_for_rows(grid, kernels_of(carrier)->find_mismatch, &move);
    double fastest = lpi_max_of_rows(grid, 0);
    lpi_exchange_halo(grid, scratch, 1);
    for (; move.axis < grid->dimensions; move.axis++) {
        move.flux = flux[move.axis];
        lpi_for_rows(grid, kernels_of(carrier)->correct_flux, &move);
    }
    return fastest;
}

void lpi_advect(const Carrier *carrier, int axis, const double *flux, const double *concentration,
                double *amount) {
    lpi_for_rows(carrier->grid, kernels_of(carrier)->advect,
                 &(Move){*carrier, axis, amount, (double *)concentration, .flux = (double *)flux});
}

void lpi_carry(const Carrier *carrier, int axis, double *flux, double *const *amounts, int count,
               double *scratch) {
    const Grid *grid = carrier->grid;
    Move move = {*carrier, axis, carrier->content, .flux = flux};
    if (carrier->flow)
        lpi_need_halo(grid, carrier->flow->midstep_phase, 2);
    move.carrier.box = grown_box(grid, carrier->box, 0, 1);
    lpi_for_rows(grid, kernels_of(carrier)->limit_flux, &move);
    lpi_close_faces(grid, flux, axis, 1);
    for (int k = 0; k < count; k++) {
        lpi_find_concentration(carrier, amounts[k], scratch);
        lpi_advect(carrier, axis, flux, scratch, amounts[k]);
    }
    move.carrier.box = carrier->box;
    lpi_for_rows(grid, kernels_of(carrier)->move_content, &move);
    lpi_mark_written(grid, carrier->content, 0);
    lpi_need_ghosts(grid, carrier->content, 1);
}

void lpi_diffuse(const Carrier *carrier, double *amount, double spread, const Drift *drift,
                 double *scratch) {
    lpi_find_concentration(carrier, amount, scratch);
    lpi_for_rows(
        carrier->grid, drift ? kernels_of(carrier)->drift : kernels_of(carrier)->diffuse,
        &(Move){*carrier, 0, amount, scratch, .factor = spread, drift ? *drift : (Drift){0}});
}
