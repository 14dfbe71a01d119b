/* Turns each surface's laws into the range of angles at which its contact line can rest:
 *
 *     cos(theta) = cos(advancing or receding angle) + the voltage's gain, up to saturation */
#include "core/simulation.h"

/* Near a contact line, laws are evaluated this often, and whenever a probe has moved by a
 * noticeable angle. */
enum { REFRESH_STEPS = 32 };
#define NOTICEABLE_DEGREES 0.25

/* As a sine, 90 degrees gives exactly zero. */
static double cosine_of(double degrees) { return sin((90 - degrees) * PI / 180); }

/* To some of its faces, or with NULL to all. */
static void apply_laws(lp_simulation *sim, const Surface *surface, const Subset *some) {
    const lp_boundary *law = &surface->law;
    const double *advancing = surface->angle.values;
    const double *receding = law->has_hysteresis ? surface->receding_angle.values : advancing;
    double limit = cosine_of(law->saturation_angle), lowest = 0, highest = 0;
    for (int n = 0, last = -1; n < (some ? some->count : surface->count); n++) {
        int k = some ? some->points[n] : n;
        Face *face = &sim->walls.faces[surface->first_face + k];
        if (last < 0 || advancing[k] != advancing[last] || receding[k] != receding[last]) {
            last = k;
            lowest = cosine_of(advancing[k]);
            highest = receding == advancing ? lowest : cosine_of(receding[k]);
        }
        double gain =
            law->electrowetting.function ? surface->imposed_gain.values[k] : face->solved_gain;
        /* The limit is on the angle of the line that the voltage drives. */
        if (law->saturation_angle > 0 && gain > 0 && limit >= lowest)
            gain = lesser(gain, limit - lowest);
        if (law->saturation_angle > 0 && gain < 0 && limit <= highest)
            gain = greater(gain, limit - highest);
        face->lowest = lowest + gain;
        face->highest = highest + gain;
        if (!resists_motion(surface) || face->odds_factor == 0)
            lpi_set_cosine(sim, face, 0.5 * (face->lowest + face->highest));
    }
}

void lpi_apply_wetting(lp_simulation *sim) {
    for (int k = 0; k < sim->walls.surface_count; k++)
        apply_laws(sim, &sim->walls.surfaces[k], NULL);
}

static lp_status evaluate_laws(const lp_simulation *sim, Surface *surface, lp_error *error) {
    TRY(lpi_evaluate_signal(&surface->angle, time_of(sim), error));
    TRY(lpi_evaluate_signal(&surface->imposed_gain, time_of(sim), error));
    if (!surface->law.has_hysteresis)
        return LP_OK;
    TRY(lpi_evaluate_signal(&surface->receding_angle, time_of(sim), error));
    for (int k = 0; k < surface->count; k++)
        if (surface->receding_angle.values[k] > surface->angle.values[k])
            return lpi_fail(error, LP_INVALID, surface->angle.key,
                            "has a receding angle (%g) above its advancing angle (%g)",
                            surface->receding_angle.values[k], surface->angle.values[k]);
    return LP_OK;
}

lp_status lpi_follow_wetting_laws(lp_simulation *sim, lp_error *error) {
    for (int k = 0; k < sim->walls.surface_count; k++) {
        Surface *surface = &sim->walls.surfaces[k];
        const Signal *laws[] = {&surface->angle, &surface->receding_angle, &surface->imposed_gain};
        bool varies = false, moved = false;
        for (int n = 0; n < COUNT(laws); n++) {
            double change, degrees = laws[n] == &surface->imposed_gain ? 180 / PI : 1;
            TRY(lpi_probe_signal(laws[n], sim->steps, time_of(sim), laws[n]->values, &change,
                                 error));
            varies |= laws[n]->source.function != NULL;
            moved |= change * degrees > NOTICEABLE_DEGREES;
        }
        bool due = varies && sim->steps % REFRESH_STEPS == 0;
        if (due)
            lpi_find_contact_lines(sim, surface, REFRESH_STEPS);
        if (due || moved) {
            TRY(evaluate_laws(sim, surface, error));
            apply_laws(sim, surface, &surface->near_line);
        }
    }
    return LP_OK;
}

lp_status lpi_create_wetting_laws(lp_simulation *sim, lp_error *error) {
    for (int k = 0; k < sim->walls.surface_count; k++) {
        Surface *surface = &sim->walls.surfaces[k];
        Signal *laws[] = {&surface->angle, &surface->receding_angle, &surface->imposed_gain};
        const lp_value sources[] = {surface->law.contact_angle, surface->law.receding_angle,
                                    surface->law.electrowetting};
        for (int n = 0; n < COUNT(laws); n++) {
            lpi_new_signal(laws[n], &sim->pool, surface->count, "%s.contact_angle", surface->key);
            TRY(lpi_pool_status(&sim->pool, error));
            laws[n]->source = sources[n];
            laws[n]->voltage = sim->walls.voltage + surface->first_face;
            laws[n]->speed = sim->walls.speed + surface->first_face;
            if (laws[n] != &surface->imposed_gain) {
                laws[n]->low = 0;
                laws[n]->high = 180;
            }
            for (int face = 0; face < surface->count; face++)
                lpi_place_on_face(sim, surface->first_face + face, laws[n], face);
        }
        TRY(evaluate_laws(sim, surface, error));
        surface->near_line.points = lpi_allocate(&sim->pool, (size_t)surface->count, sizeof(int));
        TRY(lpi_pool_status(&sim->pool, error));
        /* Until the lines are first looked for, every face counts. */
        for (int face = 0; face < surface->count; face++)
            surface->near_line.points[surface->near_line.count++] = face;
        for (int n = 0; n < COUNT(laws); n++)
            laws[n]->wanted = &surface->near_line;
    }
    return LP_OK;
}
