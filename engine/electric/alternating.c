/* An alternating field far faster than the flow, as RMS phasors:
 *
 *     -div(eps grad V) = q,    i omega q = div(sigma grad V)
 *
 * That is an implicit step of length 1 / omega for each of the two parts, from q* = (1 - i) q. The
 * step is iterated, taking q* in turn from the last q, which is exact for good conductors, and from
 * the charge c that the last step conducted, q* = -(1 + i) c, which is exact for insulators.
 * Between the two, each pair of rounds at least halves the error. The geometry moves slowly, so one
 * round keeps up with it, and the cost is that of two steady solves. The iteration is new here. */
#include "electric/electric.h"

static void next_start(bool odd, const double charge[2], const double conducted[2],
                       double start[2]) {
    start[0] = odd ? conducted[1] - conducted[0] : charge[0] + charge[1];
    start[1] = odd ? -conducted[0] - conducted[1] : charge[1] - charge[0];
}

/* `from` and `to` may be the same. */
static void begin_round(const Electric *electric, const Solution *from, Solution *to) {
    const Solution *old[2] = {from, from->quadrature};
    Solution *new[2] = {to, to->quadrature};
    bool odd = from->round % 2;
    to->round = !odd;
    FOR_ROWS (j, electric->grid) {
        for (Index c = row_start(electric->grid, j), end = row_end(electric->grid, j); c < end;
             c++) {
            double start[2];
            next_start(odd, (double[]){old[0]->charge[c], old[1]->charge[c]},
                       (double[]){old[0]->conducted[c], old[1]->conducted[c]}, start);
            for (int part = 0; part < 2; part++) {
                new[part]->potential[c] = old[part]->potential[c];
                new[part]->charge[c] = start[part];
                new[part]->conducted[c] = 0;
            }
        }
    }
    for (int part = 0; part < 2; part++)
        lpi_combine_coarser(electric->grid, new[part]->potential, 0, 1, old[part]->potential);
    for (int k = 0; k < electric->circuit->film_count * FLUIDS; k++) {
        Patch a = old[0]->films[k / FLUIDS].patches[k % FLUIDS],
              b = old[1]->films[k / FLUIDS].patches[k % FLUIDS];
        double start[2];
        next_start(odd, (double[]){a.charge, b.charge}, (double[]){a.conducted, b.conducted},
                   start);
        for (int part = 0; part < 2; part++)
            new[part]->films[k / FLUIDS].patches[k % FLUIDS] = (Patch){a.area, start[part], 0};
    }
    for (int f = 0; f < electric->floating_count; f++) {
        Floating a = old[0]->floating[f], b = old[1]->floating[f];
        double start[2];
        next_start(odd, (double[]){a.charge, b.charge}, (double[]){a.conducted, b.conducted},
                   start);
        for (int part = 0; part < 2; part++) {
            new[part]->floating[f].charge = start[part];
            new[part]->floating[f].conducted = 0;
        }
    }
    for (int part = 0; part < 2; part++)
        lpi_carry_floating(electric, old[part], new[part]);
}

int lpi_solve_alternating_field(Electric *electric, const Solution *from, Solution *to) {
    double step = 1 / (2 * PI * electric->frequency * electric->units->time);
    to->step = electric->flow->steps;
    to->interval = (double)(to->step - from->step);
    if (!lpi_set_coefficients(electric, step))
        return -1;
    int cycles = 0;
    for (int round = 0;
         round < (to->interval > 0 && from->round != UNSETTLED ? 1 : ROUNDS_AFTER_JUMP); round++) {
        begin_round(electric, round == 0 ? from : to, to);
        for (Solution *part = to; part; part = part->quadrature) {
            int spent = lpi_solve_implicit_step(electric, part, false);
            if (spent < 0)
                return -1;
            cycles += spent;
        }
    }
    return cycles;
}
