/* The grid's loops, halo and sums, in two dimensions and in three. */
#include "grid/rows.h"
#include "grid/scratch.h"
#include "support.h"

static double label(int i, int j, int k) { return i + 100 * j + 10000 * k; }

static void check_grid(Grid grid) {
    Pool pool = {0};
    assert_int_equal(lpi_lay_out_grid(&grid, &pool, NULL), LP_OK);
    double *cells = lpi_new_cells(&pool, &grid), sum = 0;
    int count = 0, deep = grid.dimensions > 2;
    FOR_CELLS (c, &grid) {
        sum += cells[c] =
            label(position_of(&grid, c, 0), position_of(&grid, c, 1), position_of(&grid, c, 2));
        count++;
    }
    assert_int_equal(count, grid.n[0] * grid.n[1] * grid.n[2]);
    assert_near(lpi_total(&grid, cells), sum, 0);
    assert_near(lpi_largest(&grid, cells, NULL), label(grid.n[0] - 1, grid.n[1] - 1, grid.n[2] - 1),
                0);

    lpi_exchange_halo(&grid, cells);
    for (int k = -deep; k < grid.n[2] + deep; k++)
        for (int j = -1; j <= grid.n[1]; j++)
            for (int i = -1; i <= grid.n[0]; i++)
                assert_near(
                    cells[i + j * grid.stride[1] + k * grid.stride[2]],
                    label(image_of(&grid, 0, i), image_of(&grid, 1, j), image_of(&grid, 2, k)), 0);
    for (int side = 0; side < 2 * grid.dimensions; side++) {
        assert_int_equal(side_size(&grid, side) * grid.n[normal_axis(side)], count);
        for (int k = 0; k < side_size(&grid, side); k++) {
            Index cell = side_cell(&grid, side, k);
            assert_near(cells[neighbour_of(&grid, cell, side)],
                        cells[cell + outward_step(&grid, side)], 0);
        }
    }
    lpi_release(&pool);
}

static void has_images_in_its_halo(void **state) {
    (void)state;
    for (int k = 0; k < 8; k++) {
        check_grid(
            (Grid){.dimensions = 2, .n = {9, 5, 1}, .periodic = {k & 1, k & 2}, .threads = 1});
        check_grid((Grid){
            .dimensions = 3, .n = {7, 4, 3}, .periodic = {k & 1, k & 2, k & 4}, .threads = 1});
    }
}

static void gives_no_scratch_array_two_owners(void **state) {
    (void)state;
    double arrays[SCRATCH_ARRAYS];
    const char *first = "first", *second = "second";
    Scratch scratch = {.cells = {&arrays[0], &arrays[1]}};
    assert_ptr_equal(take_scratch(&scratch, first), &arrays[0]);
    assert_ptr_equal(take_scratch(&scratch, second), &arrays[1]);
    assert_null(take_scratch(&scratch, second));
    return_scratch(&scratch, second);
    assert_ptr_equal(take_scratch(&scratch, second), &arrays[1]);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(has_images_in_its_halo),
                                       cmocka_unit_test(gives_no_scratch_array_two_owners)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
