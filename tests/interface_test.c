/* The public header, as a C host uses it. */
#include "support.h"

#include <string.h>

static void assert_refused(const lp_definition *definition, const char *key) {
    lp_error error;
    assert_null(lp_create(definition, &error));
    assert_int_equal(error.status, LP_INVALID);
    assert_string_equal(error.key, key);
    assert_null(lp_create(definition, NULL));
}

static void measures_a_sphere(void **state) {
    (void)state;
    lp_definition definition = drop_on_axis();
    lp_simulation *sim = lp_create(&definition, NULL);
    lp_measurements drop;
    double pressure;
    assert_int_equal(lp_step(sim, 200, NULL), LP_OK);
    assert_int_equal(lp_measure(sim, &drop, NULL), LP_OK);
    assert_near(drop.volume, acos(-1) / 6, 0.003);
    assert_near(drop.centroid[1], 1.25, 1e-3);
    assert_near(drop.free_energy, acos(-1), 0.1);
    assert_int_equal(lp_sample(sim, "pressure", (double[]){0, 1.25, 0}, &pressure, NULL), LP_OK);
    assert_near(pressure, 4, 0.08);
    lp_destroy(sim);
}

static void names_the_setting_at_fault(void **state) {
    (void)state;
    lp_definition definition = drop_on_axis();
    definition.drop.viscosity = -1;
    assert_refused(&definition, "drop.viscosity");
    definition = drop_on_axis();
    definition.surface_tension = NAN;
    assert_refused(&definition, "surface_tension");
    definition = drop_on_axis();
    definition.boundaries[LP_BOTTOM].contact_angle.constant = 200;
    assert_refused(&definition, "boundaries.bottom.contact_angle");
    assert_refused(&(lp_definition){0}, "");
}

static int fails_after_the_start(void *context, const lp_points *points, double *values) {
    (void)context;
    values[0] = 1;
    return points->time > 0;
}

static void stops_for_good_when_a_callback_fails(void **state) {
    (void)state;
    lp_definition definition = drop_on_axis();
    lp_simulation *sim = lp_create(&definition, NULL);
    lp_value potential = {.function = fails_after_the_start, .uniform = 1};
    lp_error error;
    lp_info info;
    assert_int_equal(lp_set_potential(sim, "top", &potential, NULL), LP_OK);
    assert_int_equal(lp_step(sim, 10, NULL), LP_CALLBACK);
    assert_int_equal(lp_step(sim, 10, &error), LP_CALLBACK);
    assert_string_equal(error.key, "boundaries.top.potential");
    lp_get_info(sim, &info);
    assert_int_equal(info.steps, 1);
    lp_destroy(sim);
}

static void goes_on_after_a_refused_call(void **state) {
    (void)state;
    lp_definition definition = drop_on_axis();
    lp_simulation *sim = lp_create(&definition, NULL);
    lp_error error;
    double value;
    assert_int_equal(lp_set_potential(sim, "lid", &(lp_value){0}, &error), LP_INVALID);
    assert_non_null(strstr(error.message, "right, bottom, top"));
    assert_int_equal(lp_set_potential(sim, "top", &(lp_value){.constant = NAN}, NULL), LP_INVALID);
    assert_int_equal(lp_sample(sim, "colour", (double[]){0, 0, 0}, &value, NULL), LP_INVALID);
    assert_int_equal(lp_step(sim, -1, NULL), LP_INVALID);
    assert_int_equal(lp_step(sim, 10, NULL), LP_OK);
    lp_destroy(sim);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(measures_a_sphere),
        cmocka_unit_test(names_the_setting_at_fault),
        cmocka_unit_test(stops_for_good_when_a_callback_fails),
        cmocka_unit_test(goes_on_after_a_refused_call),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
