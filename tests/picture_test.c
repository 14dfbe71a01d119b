/* Frames, read back pixel by pixel. */
#include "support.h"

#include <stb_image.h>
#include <stdio.h>

#define PATH "picture_test.png"
enum { SIDE = 200 };

static int outward(void *context, const lp_points *points, double *values) {
    (void)context;
    for (int k = 0; k < points->count; k++)
        values[k] = points->x[k];
    return 0;
}

/* The mirrored domain is 2 by 2, so a pixel is 0.01. */
static unsigned char *draw(lp_frame frame) {
    lp_definition definition = drop_on_axis();
    definition.initial_velocity[0].function = outward;
    lp_simulation *sim = lp_create(&definition, NULL);
    frame.width = SIDE - 1;
    assert_int_equal(lp_write_frame(sim, &frame, PATH, NULL, NULL), LP_OK);
    lp_destroy(sim);
    int width, height;
    unsigned char *pixels = stbi_load(PATH, &width, &height, NULL, 3);
    remove(PATH);
    assert_int_equal(width, SIDE);
    assert_int_equal(height, SIDE);
    return pixels;
}

static const unsigned char *pixel(const unsigned char *pixels, int column, int row) {
    return pixels + 3 * (size_t)(row * SIDE + column);
}

static void outlines_the_drop_where_it_is(void **state) {
    (void)state;
    unsigned char *pixels = draw((lp_frame){.field = "charge", .outline = 1, .mirror = 1});
    int inked = 0;
    for (int row = 0; row < SIDE; row++) {
        for (int column = 0; column < SIDE; column++) {
            if (pixel(pixels, column, row)[0] > 100)
                continue;
            assert_near(hypot(column + 0.5 - 100, row + 0.5 - 75), 50, 0.8);
            inked++;
        }
    }
    assert_in_range(inked, 314, 2 * 314);
    stbi_image_free(pixels);
}

static void reverses_radial_components_in_the_mirror(void **state) {
    (void)state;
    unsigned char *pixels = draw((lp_frame){.field = "velocity_x", .mirror = 1});
    const unsigned char *left = pixel(pixels, 20, 150), *right = pixel(pixels, 179, 150);
    assert_true(left[2] > left[0] + 50);
    assert_true(right[0] > right[2] + 50);
    stbi_image_free(pixels);
}

static void spreads_the_range_over_the_colour_map(void **state) {
    (void)state;
    unsigned char *pixels =
        draw((lp_frame){.field = "speed", .colormap = "gray", .range = {0.2, 0.8}, .mirror = 1});
    /* In OKLab a grey's lightness is the cube root of its luminance. */
    const int columns[] = {105, 150, 195};
    const double lightness[] = {0.2, 0.597, 0.98};
    for (int k = 0; k < 3; k++) {
        double luminance = pow((pixel(pixels, columns[k], 10)[1] / 255.0 + 0.055) / 1.055, 2.4);
        assert_near(cbrt(luminance), lightness[k], 0.01);
    }
    stbi_image_free(pixels);
}

static void refuses_what_it_cannot_write(void **state) {
    (void)state;
    lp_definition definition = drop_on_axis();
    lp_simulation *sim = lp_create(&definition, NULL);
    lp_frame frame;
    lp_default_frame(&frame);
    assert_int_equal(lp_write_frame(sim, &frame, "no/such/folder.png", NULL, NULL), LP_IO);
    frame.width = 16000;
    assert_int_equal(lp_write_frame(sim, &frame, PATH, NULL, NULL), LP_INVALID);
    assert_int_not_equal(remove(PATH), 0);
    lp_destroy(sim);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(outlines_the_drop_where_it_is),
        cmocka_unit_test(reverses_radial_components_in_the_mirror),
        cmocka_unit_test(spreads_the_range_over_the_colour_map),
        cmocka_unit_test(refuses_what_it_cannot_write),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
