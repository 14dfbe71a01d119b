/* Turns each surface's laws into the range of angles at which its contact line can rest:
 *
 *     cos(theta) = cos(advancing or receding angle) + the voltage's gain, up to saturation
 *
 * By Young's law, both terms go inversely as a tension that varies. */
#include "wetting/wetting.h"

/* Near a contact line, laws are evaluated every LAW_STEPS, and whenever a probe has moved by a
 * noticeable angle. */
#define NOTICEABLE_DEGREES 0.25

static void apply_laws(Wetting *wetting, const WettingLaw *law) {
    const lp_boundary *given = &law->surface->law;
    const double *advancing = law->angle.values;
    const double *receding = given->has_hysteresis ? law->receding_angle.values : advancing;
    double limit = cosine_of(given->saturation_angle), cosines[2] = {0};
    for (int k = 0, last = -1; k < law->surface->list.count; k++) {
        WettedFace *face = &law->faces[k];
        if (given->type == LP_OPEN)
            continue;
        if (last < 0 || advancing[k] != advancing[last] || receding[k] != receding[last]) {
            last = k;
            cosines[0] = cosine_of(advancing[k]);
            cosines[1] = receding == advancing ? cosines[0] : cosine_of(receding[k]);
        }
        double solved =
                   wetting->flow->tension ? 1 / wetting->flow->tension[face->at->source[0]] : 1,
               young = solved * wetting->young_factor, lowest = young * cosines[0],
               highest = young * cosines[1];
        double gain = given->electrowetting.function
                          ? young * law->imposed_gain.values[k]
                          : solved * wetting->solved_gain[law->surface->first_face + k];
        gain = given->saturation_angle > 0 ? saturated_gain(gain, limit, lowest, highest) : gain;
        face->lowest = lowest + gain;
        face->highest = highest + gain;
        if (!resists_motion(law) || face->odds_factor == 0)
            lpi_set_cosine(wetting, face, 0.5 * (face->lowest + face->highest));
    }
}

void lpi_apply_wetting(Wetting *wetting) {
    lpi_need_halo(wetting->flow->grid, wetting->flow->tension, 2);
    for (int k = 0; k < wetting->geometry->surface_count; k++)
        apply_laws(wetting, &wetting->laws[k]);
}

static lp_status evaluate_laws(const Wetting *wetting, WettingLaw *law, lp_error *error) {
    TRY(lpi_evaluate_signal(&law->angle, time_at(wetting->units, wetting->flow->steps), error));
    TRY(lpi_evaluate_signal(&law->imposed_gain, time_at(wetting->units, wetting->flow->steps),
                            error));
    if (!law->surface->law.has_hysteresis)
        return LP_OK;
    TRY(lpi_evaluate_signal(&law->receding_angle, time_at(wetting->units, wetting->flow->steps),
                            error));
    lp_status status = LP_OK;
    FOR_OWN (k, law->surface->list)
        if (status == LP_OK && law->receding_angle.values[k] > law->angle.values[k])
            status = lpi_fail(error, LP_INVALID, law->angle.key,
                              "has a receding angle (%g) above its advancing angle (%g)",
                              law->receding_angle.values[k], law->angle.values[k]);
    return lpi_agree(wetting->flow->grid, status, error);
}

/* Gives the change in degrees. */
static lp_status probe_laws(const Wetting *wetting, const WettingLaw *law, double *change,
                            lp_error *error) {
    long long step = wetting->flow->steps;
    double time = time_at(wetting->units, step);
    TRY(lpi_probe_signal(&law->imposed_gain, step, time, law->imposed_gain.values, change, error));
    *change *= 180 / PI;
    TRY(lpi_probe_signal(&law->angle, step, time, law->angle.values, change, error));
    return lpi_probe_signal(&law->receding_angle, step, time, law->receding_angle.values, change,
                            error);
}

lp_status lpi_follow_wetting_laws(Wetting *wetting, lp_error *error) {
    for (int k = 0; k < wetting->geometry->surface_count; k++) {
        WettingLaw *law = &wetting->laws[k];
        if (!law->angle.source.function && !law->receding_angle.source.function &&
            !law->imposed_gain.source.function)
            continue;
        double change = 0;
        TRY(lpi_agree_on_probes(wetting->flow->grid, probe_laws(wetting, law, &change, error),
                                &change, error));
        bool due = wetting->flow->steps % LAW_STEPS == 0;
        if (due)
            lpi_find_contact_lines(wetting, law, LAW_STEPS);
        TRY(lpi_pool_status(wetting->pool, error));
        if (due || change > NOTICEABLE_DEGREES) {
            TRY(evaluate_laws(wetting, law, error));
            apply_laws(wetting, law);
        }
    }
    return LP_OK;
}

static lp_status create_law(Wetting *wetting, Pool *pool, WettingLaw *law, lp_error *error) {
    const lp_boundary *given = &law->surface->law;
    law->faces = wetting->faces + law->surface->first_face;
    law->slip_length =
        (given->slip_length > 0 ? given->slip_length : wetting->default_slip_length) /
        wetting->units->length;
    law->has_wedges = given->type == LP_WALL && law->slip_length > 0 && isfinite(law->slip_length);
    Signal *signals[] = {&law->angle, &law->receding_angle, &law->imposed_gain};
    const lp_value sources[] = {given->contact_angle, given->receding_angle, given->electrowetting};
    for (int n = 0; n < COUNT(signals); n++) {
        lpi_new_signal(signals[n], pool, wetting->geometry->grid, law->surface->list.count,
                       "%s.contact_angle", law->surface->key);
        TRY(lpi_pool_status(pool, error));
        signals[n]->source = sources[n];
        signals[n]->voltage = wetting->voltage + law->surface->first_face;
        signals[n]->speed = wetting->speed + law->surface->first_face;
        if (signals[n] != &law->imposed_gain) {
            signals[n]->low = 0;
            signals[n]->high = 180;
        }
        lpi_place_on_surface(wetting->geometry, law->surface, signals[n]);
    }
    TRY(evaluate_laws(wetting, law, error));
    law->near_line.points = NEW(pool, law->surface->list.count, int);
    TRY(lpi_pool_status(pool, error));
    /* Until the lines are first looked for, every face counts. */
    for (int k = 0; k < law->surface->list.own_count; k++)
        law->near_line.points[k] = law->surface->list.own[k];
    lpi_renew_subset(&law->near_line, pool, &law->surface->list, law->surface->list.own_count);
    for (int n = 0; n < COUNT(signals); n++)
        signals[n]->wanted = &law->near_line;
    return LP_OK;
}

lp_status lpi_create_wetting(Wetting *wetting, lp_error *error) {
    Pool *pool = wetting->pool;
    const Geometry *geometry = wetting->geometry;
    wetting->laws = NEW(pool, geometry->surface_count, WettingLaw);
    wetting->faces = NEW(pool, geometry->face_count, WettedFace);
    wetting->voltage = NEW(pool, geometry->face_count + 1, double);
    wetting->speed = NEW(pool, geometry->face_count + 1, double);
    wetting->solved_gain = NEW(pool, geometry->face_count, double);
    TRY(lpi_pool_status(pool, error));
    for (int k = 0; k < geometry->face_count; k++)
        wetting->faces[k] = (WettedFace){&geometry->faces[k],
                                         .odds_factor = geometry->faces[k].opening &&
                                                        !geometry->faces[k].opening->is_port,
                                         .ghost_level = NAN, .noted_level = NAN};
    for (int k = 0; k < geometry->surface_count; k++) {
        wetting->laws[k].surface = &geometry->surfaces[k];
        TRY(create_law(wetting, pool, &wetting->laws[k], error));
    }
    TRY(lpi_find_rims(wetting, pool, error));
    lpi_tabulate_wedges(&wetting->wedges, wetting->fluids);
    lpi_apply_wetting(wetting);
    lpi_need_halo(geometry->grid, wetting->flow->midstep_phase, 3);
    FOR_SIDES (side, geometry->grid)
        lpi_pass_interface(wetting, side);
    for (int k = 0; k < geometry->surface_count && wetting->fluids->has_drop; k++)
        lpi_start_contact_lines(wetting, &wetting->laws[k]);
    /* The ghosts give the curvature, which in turn corrects them. */
    lpi_fill_phase_ghosts(wetting);
    lpi_find_curvature(wetting);
    lpi_fill_phase_ghosts(wetting);
    return LP_OK;
}
