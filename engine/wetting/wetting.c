/* The wetting condition of the cubic wall energy (Jacqmin 2000), with n pointing into the fluid:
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
 * cosine is greater by h / R. Without that a drop would creep along a slope. The exact integral and
 * these corrections are new here. */
#include "wetting/wetting.h"
#include "fluids/free_energy.h"

/* Of z / R, which a drop of a few cells would take past 1. */
#define LARGEST_BEND 0.3

static bool near_line(double phase) { return phase > PURE_PHASE && phase < 1 - PURE_PHASE; }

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
static double curvature_near(const Wetting *wetting, Index cell) {
    const Grid *grid = wetting->flow->grid;
    int reach = (int)lesser(2 * wetting->fluids->interface.width, lesser(grid->n[0], grid->n[1]));
    double sum = 0, weight = TINY;
    for (int j = row_of(grid, cell) - reach; j <= row_of(grid, cell) + reach; j++) {
        for (int i = column_of(grid, cell) - reach; i <= column_of(grid, cell) + reach; i++) {
            Index c = cell_or_image(grid, i, j);
            double mixedness =
                wetting->flow->midstep_phase[c] * (1 - wetting->flow->midstep_phase[c]);
            if (mixedness < PURE_PHASE || is_solid(wetting->geometry, c))
                continue;
            Stencil phi = stencil_at(wetting->flow->midstep_phase + c, grid->stride[1]);
            sum += mixedness *
                   chemical_potential(&wetting->fluids->interface, phi.centre, laplacian(&phi));
            weight += mixedness * wetting->fluids->interface.tension;
        }
    }
    return sum / weight;
}

void lpi_find_curvature(Wetting *wetting) {
    for (int k = 0;
         k < wetting->geometry->face_count && wetting->fluids->has_drop && !wetting->differenced;
         k++) {
        WettedFace *face = &wetting->faces[k];
        face->curvature = isnan(lpi_level_in_front(face, wetting->flow->midstep_phase))
                              ? 0
                              : curvature_near(wetting, face->at->source[0]);
    }
}

double lpi_rise_to_ghost(const Wetting *wetting, const WettedFace *face, double level) {
    double flat = 4 * face->at->reach / wetting->fluids->interface.width;
    double z = -0.25 * wetting->fluids->interface.width * (level + 0.5 * flat * face->cosine);
    return flat / (1 + clamp(z * face->curvature, -LARGEST_BEND, LARGEST_BEND));
}

static double ghost_phase(const Wetting *wetting, const WettedFace *face, double phase) {
    if (wetting->differenced)
        return differenced_ghost(phase, 2 * face->cosine / wetting->fluids->interface.width);
    double bounded = clamp(phase, 0, 1), gain = face->odds_factor - 1;
    double cosine = face->cosine + face->at->height * face->curvature;
    if (phase * (1 - phase) > PURE_PHASE && cosine != 0)
        gain = exp(lpi_rise_to_ghost(wetting, face, log_odds(phase)) * cosine) - 1;
    return phase + gain * bounded * (1 - bounded) / (1 + gain * bounded);
}

static double phase_in_front(const WettedFace *face, const double *phase) {
    double a = phase[face->at->source[0]], b = phase[face->at->source[1]];
    if (face->at->share == 0 || !near_line(a) || !near_line(b))
        return a + face->at->share * (b - a);
    double odds = a / (1 - a) * pow(b * (1 - a) / (a * (1 - b)), face->at->share);
    return odds / (1 + odds);
}

double lpi_level_in_front(const WettedFace *face, const double *phase) {
    double in_front = phase_in_front(face, phase);
    return near_line(in_front) ? log_odds(in_front) : NAN;
}

double lpi_phase_behind(const Wetting *wetting, int index) {
    const WettedFace *face = &wetting->faces[index];
    return ghost_phase(wetting, face, phase_in_front(face, wetting->flow->phase));
}

void lpi_set_cosine(const Wetting *wetting, WettedFace *face, double cosine) {
    cosine = clamp(cosine, -LARGEST_COSINE, LARGEST_COSINE);
    if (cosine != face->cosine || face->odds_factor == 0)
        face->odds_factor = exp(4 * cosine * face->at->reach / wetting->fluids->interface.width);
    face->cosine = cosine;
}

void lpi_fill_phase_ghosts(const Wetting *wetting) {
    const Geometry *geometry = wetting->geometry;
    double *phase = wetting->flow->midstep_phase;
    for (const WettedFace *face = wetting->faces + side_face_count(wetting->geometry);
         face < wetting->faces + geometry->face_count; face++) {
        /* Most faces lie in a pure fluid, where the ghost just takes it on. */
        double near = phase[face->at->source[0]];
        phase[face->at->ghost] = near * (1 - near) < TRACE_PHASE
                                     ? near
                                     : ghost_phase(wetting, face, phase_in_front(face, phase));
    }
    for (const Ghost *ghost = wetting->geometry->ghosts;
         ghost < wetting->geometry->ghosts + wetting->geometry->ghost_count; ghost++) {
        double source = phase[ghost->source];
        phase[ghost->cell] =
            ghost->face < 0 ? source : ghost_phase(wetting, &wetting->faces[ghost->face], source);
    }
}
