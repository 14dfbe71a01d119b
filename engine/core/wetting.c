/* The wetting condition of the cubic wall energy, with n pointing into the fluid:
 *
 *     n . grad(phi) = -(4 / W) cos(theta) phi (1 - phi)
 *
 * It says that ln(phi / (1 - phi)) has a constant slope, so it integrates exactly: the odds
 * phi / (1 - phi) in a ghost are exp(4 cos(theta) d / W) times those a distance d out along its
 * normal. A finite difference would be several percent off in the profile's tails, and that is the
 * whole difference between 160 degrees and no contact at all.
 *
 * The level surfaces of a cap are concentric, so the one a distance z outside the interface meets
 * the wall at cos(theta) R / (R + z). Holding them all to one angle would stir the fluid, and lift
 * a small drop off the wall above 160 degrees. At a height h over the wall, as on a staircase, the
 * cosine is greater by h / R. Without that a drop would creep along a slope. */
#include "sweep/free_energy.h"

/* Nearer than this to a pure fluid, there is no contact line. */
#define PURE 1e-4
/* And nearer than this, a ghost hardly differs from its neighbour. */
#define FAR_TAIL 1e-7
/* Nearer than this, the level surfaces' curvature makes no difference. */
#define NEAR_TAIL 5e-4
#define LARGEST_BEND 0.3

static bool is_mixed(double phase) { return phase > PURE && phase < 1 - PURE; }

/* The published form instead: a difference over half a cell, solved for the wall's phase w. */
static double differenced_ghost(double phase, double half_slope) {
    if (!(phase > 0 && phase < 1))
        return phase;
    /* w - phase = half_slope w (1 - w) */
    double wall =
        2 * phase / (1 - half_slope + sqrt(square(1 - half_slope) + 4 * half_slope * phase));
    return 2 * wall - phase;
}

/* Of the interface near a face, in the plane. */
static double curvature_near(const lp_simulation *sim, Index cell) {
    const Grid *grid = &sim->grid;
    int reach = (int)lesser(2 * sim->interface.width, lesser(grid->nx, grid->ny));
    double sum = 0, weight = 1e-300;
    for (int j = row_of(grid, cell) - reach; j <= row_of(grid, cell) + reach; j++) {
        for (int i = column_of(grid, cell) - reach; i <= column_of(grid, cell) + reach; i++) {
            Index c = cell_or_image(grid, i, j);
            double bell = sim->midstep_phase[c] * (1 - sim->midstep_phase[c]);
            if (bell < NEAR_TAIL || is_solid(&sim->walls, c))
                continue;
            Stencil phi = stencil_at(sim->midstep_phase + c, grid->stride);
            sum += bell * chemical_potential(&sim->interface, phi.centre, laplacian(&phi));
            weight += bell * sim->interface.tension;
        }
    }
    return sum / weight;
}

void lpi_find_curvature(lp_simulation *sim) {
    for (int k = 0; k < sim->walls.face_count && has_drop(sim) && !is_four_lattice(sim); k++) {
        Face *face = &sim->walls.faces[k];
        face->curvature = isnan(lpi_level_in_front(face, sim->midstep_phase))
                              ? 0
                              : curvature_near(sim, face->source[0]);
    }
}

double lpi_rise_to_ghost(const lp_simulation *sim, const Face *face, double level) {
    double flat = 4 * face->reach / sim->interface.width;
    double z = -0.25 * sim->interface.width * (level + 0.5 * flat * face->cosine);
    return flat / (1 + clamp(z * face->curvature, -LARGEST_BEND, LARGEST_BEND));
}

static double ghost_phase(const lp_simulation *sim, const Face *face, double phase) {
    if (is_four_lattice(sim))
        return differenced_ghost(phase, 2 * face->cosine / sim->interface.width);
    double bounded = clamp(phase, 0, 1), gain = face->odds_factor - 1;
    double cosine = face->cosine + face->height * face->curvature;
    if (phase * (1 - phase) > NEAR_TAIL && cosine != 0)
        gain = exp(lpi_rise_to_ghost(sim, face, log_odds(phase)) * cosine) - 1;
    return phase + gain * bounded * (1 - bounded) / (1 + gain * bounded);
}

static double phase_in_front(const Face *face, const double *phase) {
    double a = phase[face->source[0]], b = phase[face->source[1]];
    if (face->share == 0 || !is_mixed(a) || !is_mixed(b))
        return a + face->share * (b - a);
    double odds = a / (1 - a) * pow(b * (1 - a) / (a * (1 - b)), face->share);
    return odds / (1 + odds);
}

double lpi_level_in_front(const Face *face, const double *phase) {
    double in_front = phase_in_front(face, phase);
    return is_mixed(in_front) ? log_odds(in_front) : NAN;
}

double lpi_phase_behind(const lp_simulation *sim, int index) {
    const Face *face = &sim->walls.faces[index];
    return ghost_phase(sim, face, phase_in_front(face, sim->phase));
}

void lpi_set_cosine(const lp_simulation *sim, Face *face, double cosine) {
    cosine = clamp(cosine, -LARGEST_COSINE, LARGEST_COSINE);
    if (cosine != face->cosine || face->odds_factor == 0)
        face->odds_factor = exp(4 * cosine * face->reach / sim->interface.width);
    face->cosine = cosine;
}

void lpi_fill_phase_ghosts(const lp_simulation *sim) {
    const Walls *walls = &sim->walls;
    double *phase = sim->midstep_phase;
    for (const Face *face = walls->faces + side_face_count(sim);
         face < walls->faces + walls->face_count; face++) {
        /* Most faces lie in a pure fluid, where the ghost just takes it on. */
        double near = phase[face->source[0]];
        phase[face->ghost] = near * (1 - near) < FAR_TAIL
                                 ? near
                                 : ghost_phase(sim, face, phase_in_front(face, phase));
    }
    for (const Ghost *ghost = sim->outline.ghosts;
         ghost < sim->outline.ghosts + sim->outline.ghost_count; ghost++) {
        double source = phase[ghost->source];
        phase[ghost->cell] =
            ghost->face < 0 ? source : ghost_phase(sim, &walls->faces[ghost->face], source);
    }
}
