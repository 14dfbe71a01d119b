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

/* The published form instead: a difference over half a cell, solved for the wall's phase w. */
static double differenced_ghost(double phase, double half_slope) {
    if (!(phase > 0 && phase < 1))
        return phase;
    /* w - phase = half_slope w (1 - w) */
    double wall =
        2 * phase / (1 - half_slope + sqrt(square(1 - half_slope) + 4 * half_slope * phase));
    return 2 * wall - phase;
}

/* Of the level surface through a cell, in a direction along it. The log-odds are smooth enough to
 * give that from differences. */
static double curvature_along(const Flow *flow, Index cell, const double along[3]) {
    const Index *stride = flow->grid->stride;
    const double *phi = flow->midstep_phase + cell;
    double level = log_odds(phi[0]), bend = 0, slope[3];
    for (int a = 0; a < 3; a++) {
        double behind = log_odds(phi[-stride[a]]), ahead = log_odds(phi[stride[a]]);
        Index rising = stride[a] + stride[(a + 1) % 3], falling = stride[a] - stride[(a + 1) % 3];
        slope[a] = 0.5 * (ahead - behind);
        bend += square(along[a]) * (behind - 2 * level + ahead);
        if (along[a] * along[(a + 1) % 3] != 0)
            bend += 0.5 * along[a] * along[(a + 1) % 3] *
                    (log_odds(phi[rising]) + log_odds(phi[-rising]) - log_odds(phi[falling]) -
                     log_odds(phi[-falling]));
    }
    return -bend / greater(norm3(slope), 2 / flow->fluids->interface.width);
}

static int nearest_whole(double x) { return (int)(x + copysign(0.5, x)); }

/* Of the interface near a face, in the section across the contact line. */
static double curvature_near(const Wetting *wetting, const Face *face) {
    const Flow *flow = wetting->flow;
    const Grid *grid = flow->grid;
    int reach = (int)(2 * wetting->fluids->interface.width), at[3];
    double across[3] = {1, 0, 0}, up[3] = {0, 1, 0}, line[3], sum = 0, weight = TINY, hoop = 0,
           hoop_weight = TINY;
    if (grid->dimensions > 2) {
        find_outward(flow, face->source[0], face->normal, across);
        memcpy(up, face->normal, sizeof up);
    }
    cross3(across, up, line);
    locate(grid, face->source[0], at);
    for (int j = -reach; j <= reach; j++) {
        for (int i = -reach; i <= reach; i++) {
            int offset[3] = {i, j, 0};
            for (int axis = 0; axis < 3 && grid->dimensions > 2; axis++)
                offset[axis] = nearest_whole(i * across[axis] + j * up[axis]);
            Index c = image_near(grid, at, offset);
            double mixedness = flow->midstep_phase[c] * (1 - flow->midstep_phase[c]);
            if (mixedness < PURE_PHASE || is_solid(wetting->geometry, c))
                continue;
            Stencil phi = phase_around(flow, c);
            sum += mixedness *
                   chemical_potential(&wetting->fluids->interface, phi.centre, phi.laplacian);
            weight += mixedness * wetting->fluids->interface.tension;
            if (grid->dimensions > 2 && j >= 0 && mixedness > 0.2) {
                hoop += (mixedness - 0.2) * curvature_along(flow, c, line);
                hoop_weight += mixedness - 0.2;
            }
        }
    }
    return sum / weight - hoop / hoop_weight;
}

void lpi_find_curvature(Wetting *wetting) {
    if (!wetting->fluids->has_drop || wetting->differenced)
        return;
    const Grid *grid = wetting->flow->grid;
    lpi_need_ghosts(grid, wetting->flow->midstep_phase, grid->block.halo);
    FOR_SURFACES (wall, wetting->geometry) {
        FOR_EACH (k, wall->list.own_count, grid) {
            WettedFace *face = &wetting->faces[wall->first_face + wall->list.own[k]];
            face->curvature = isnan(lpi_level_in_front(face, wetting->flow->midstep_phase))
                                  ? 0
                                  : curvature_near(wetting, face->at);
        }
    }
}

double lpi_rise_to_ghost(const Wetting *wetting, const WettedFace *face, double level) {
    return rise_to_ghost(&wetting->fluids->interface, face->at->reach, face->cosine,
                         face->curvature, level);
}

double lpi_ghost_phase(const Wetting *wetting, const WettedFace *face, double phase) {
    if (wetting->differenced)
        return differenced_ghost(phase, 2 * face->cosine / wetting->fluids->interface.width);
    return with_odds(
        phase, needs_own_odds(wetting, face, phase)
                   ? exp(lpi_rise_to_ghost(wetting, face, log_odds(phase)) * bent_cosine(face))
                   : face->odds_factor);
}

double lpi_phase_between(const Face *at, const double *phase) {
    double a = phase[at->source[0]], linear = a, odds = a / (1 - a);
    for (int k = 0; k < 2; k++) {
        double b = phase[at->source[k + 1]];
        linear += at->share[k] * (b - a);
        if (at->share[k] > 0)
            odds *= is_near_line(a) && is_near_line(b)
                        ? pow(b * (1 - a) / (a * (1 - b)), at->share[k])
                        : NAN;
    }
    return isnan(odds) ? linear : odds / (1 + odds);
}

double lpi_level_in_front(const WettedFace *face, const double *phase) {
    double in_front = phase_in_front(face, phase);
    return is_near_line(in_front) ? log_odds(in_front) : NAN;
}

double lpi_phase_behind(const Wetting *wetting, int index) {
    const WettedFace *face = &wetting->faces[index];
    return lpi_ghost_phase(wetting, face, phase_in_front(face, wetting->flow->phase));
}

void lpi_exchange_faces(const Wetting *wetting) {
    FOR_SIDES (side, wetting->flow->grid) {
        EXCHANGE_FACES(&wetting->laws[side], cosine);
        EXCHANGE_FACES(&wetting->laws[side], odds_factor);
        EXCHANGE_FACES(&wetting->laws[side], curvature);
    }
}

void lpi_set_cosine(const Wetting *wetting, WettedFace *face, double cosine) {
    cosine = clamp(cosine, -LARGEST_COSINE, LARGEST_COSINE);
    if (cosine != face->cosine || face->odds_factor == 0)
        face->odds_factor = odds_factor(&wetting->fluids->interface, face->at->reach, cosine);
    face->cosine = cosine;
}

void lpi_fill_phase_ghosts(const Wetting *wetting) {
    const Geometry *geometry = wetting->geometry;
    double *phase = wetting->flow->midstep_phase;
    lpi_need_halo(geometry->grid, phase, geometry->solid ? 2 : 0);
    for (int n = geometry->grid->sides; n < geometry->surface_count; n++)
        lpi_for_items(geometry->grid, geometry->surfaces[n].list.own_count,
                      wetting_kernels(wetting)->fill_ghosts_of_solid,
                      &(WettedWall){wetting, &wetting->laws[n]});
    for (int k = 0; k < 3; k++)
        lpi_for_items(geometry->grid, geometry->first_ghost[k + 1] - geometry->first_ghost[k],
                      wetting_kernels(wetting)->fill_ghosts_of_sides,
                      &(SideGhosts){wetting, geometry->ghosts + geometry->first_ghost[k]});
    lpi_mark_written(geometry->grid, phase, 0);
}
