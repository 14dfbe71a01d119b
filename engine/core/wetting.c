/* The wetting condition of the cubic wall energy, with n pointing into the fluid:
 *
 *     n . grad(phi) = -(4 / W) cos(theta) phi (1 - phi)
 *
 * It says that ln(phi / (1 - phi)) has a constant slope, so across one cell it integrates exactly:
 * the odds phi / (1 - phi) in a ghost are exp(4 cos(theta) / W) times those in the fluid. A finite
 * difference would be several percent off in the profile's tails, and that is the whole difference
 * between 160 degrees and no contact at all. */
#include "core/simulation.h"

/* Past -1 the wall repels the drop, which reversed electrowetting relies on. */
#define COSINE_LIMIT 1.5
/* Laws are evaluated in full this often, and whenever a probe has moved by a noticeable angle. */
enum { REFRESH_STEPS = 64 };
#define NOTICEABLE_DEGREES 0.25

/* The published form instead: a difference over half a cell, solved for the wall's phase w. */
static double differenced_ghost(double phase, double half_slope) {
    if (!(phase > 0 && phase < 1))
        return phase;
    /* w - phase = half_slope w (1 - w) */
    double wall =
        2 * phase / (1 - half_slope + sqrt(square(1 - half_slope) + 4 * half_slope * phase));
    return 2 * wall - phase;
}

static double ghost_phase(const lp_simulation *sim, double phase, int face) {
    if (is_four_lattice(sim))
        return differenced_ghost(phase, 2 * sim->walls.cosine[face] / sim->interface.width);
    double bounded = clamp(phase, 0, 1), gain = sim->walls.odds_factor[face] - 1;
    return phase + gain * bounded * (1 - bounded) / (1 + gain * bounded);
}

void lpi_fill_phase_ghosts(const lp_simulation *sim, double *phase, int row) {
    const Outline *outline = &sim->outline;
    for (int k = outline->first_ghost[row]; k < outline->first_ghost[row + 1]; k++) {
        const Ghost *ghost = &outline->ghosts[k];
        double source = phase[ghost->source];
        phase[ghost->cell] = ghost->face < 0 ? source : ghost_phase(sim, source, ghost->face);
    }
}

double lpi_phase_behind(const lp_simulation *sim, int side, int k) {
    bool periodic = sim->grid.periodic[normal_axis(side)];
    return ghost_phase(sim, sim->phase[side_cell(&sim->grid, periodic ? side ^ 1 : side, k)],
                       sim->walls.first_face[side] + k);
}

void lpi_apply_wetting(lp_simulation *sim) {
    Walls *walls = &sim->walls;
    for (int side = 0; side < SIDES; side++) {
        const Signal *angle = &walls->contact_angle[side], *imposed = &walls->imposed_gain[side];
        for (int k = 0; k < angle->count; k++) {
            int face = walls->first_face[side] + k;
            double solved = walls->solved_gain ? walls->solved_gain[face] : 0;
            double gain = imposed->source.function ? imposed->values[k] : solved;
            /* As a sine, 90 degrees gives exactly zero. */
            double young = sin((90 - angle->values[k]) * PI / 180);
            walls->cosine[face] = clamp(young + gain, -COSINE_LIMIT, COSINE_LIMIT);
            walls->odds_factor[face] = exp(4 * walls->cosine[face] / sim->interface.width);
        }
    }
}

static lp_status follow(const lp_simulation *sim, Signal *law, double noticeable, bool *changed,
                        lp_error *error) {
    double change;
    TRY(lpi_probe_signal(law, sim->steps, time_of(sim), law->values, &change, error));
    if (!law->source.function || (change < noticeable && sim->steps % REFRESH_STEPS != 0))
        return LP_OK;
    *changed = true;
    return lpi_evaluate_signal(law, time_of(sim), error);
}

lp_status lpi_follow_wetting_laws(lp_simulation *sim, lp_error *error) {
    Walls *walls = &sim->walls;
    bool changed = false;
    for (int side = 0; side < SIDES; side++) {
        TRY(follow(sim, &walls->contact_angle[side], NOTICEABLE_DEGREES, &changed, error));
        TRY(follow(sim, &walls->imposed_gain[side], NOTICEABLE_DEGREES * PI / 180, &changed,
                   error));
    }
    if (changed)
        lpi_apply_wetting(sim);
    return LP_OK;
}

lp_status lpi_create_walls(lp_simulation *sim, lp_error *error) {
    Walls *walls = &sim->walls;
    for (int side = 0; side < SIDES; side++) {
        const lp_boundary *boundary = &sim->definition.boundaries[side];
        Signal *laws[] = {&walls->contact_angle[side], &walls->imposed_gain[side]};
        int count = side_length(&sim->grid, side);
        walls->first_face[side + 1] = walls->first_face[side] + count;
        for (int k = 0; k < COUNT(laws); k++)
            lpi_new_signal(laws[k], &sim->pool, count, "boundaries.%s.contact_angle",
                           lpi_side_names[side]);
        TRY(lpi_pool_status(&sim->pool, error));
        laws[0]->source = boundary->contact_angle;
        laws[0]->low = 0;
        laws[0]->high = 180;
        laws[1]->source = boundary->electrowetting;
        for (int k = 0; k < COUNT(laws); k++) {
            lpi_place_on_side(sim, side, laws[k]);
            TRY(lpi_evaluate_signal(laws[k], 0, error));
        }
    }
    size_t faces = (size_t)walls->first_face[SIDES];
    walls->cosine = lpi_allocate(&sim->pool, faces, sizeof(double));
    walls->odds_factor = lpi_allocate(&sim->pool, faces, sizeof(double));
    return lpi_pool_status(&sim->pool, error);
}
