#include "grid/signal.h"
#include "grid/field.h"

#include <float.h>
#include <stdarg.h>

void lpi_new_signal(Signal *signal, Pool *pool, const Grid *grid, int count, const char *key_format,
                    ...) {
    *signal = (Signal){.low = -DBL_MAX, .high = DBL_MAX, .count = count};
    /* A rank with no points still evaluates what is uniform. */
    FOR_AXES (axis, grid)
        signal->at[axis] = NEW(pool, count + 1, double);
    signal->across = grid->gap > 0 ? NEW(pool, count + 1, double) : NULL;
    for (int k = 0; signal->across && k <= count; k++)
        signal->across[k] = mid_height(grid);
    signal->values = NEW(pool, count + 1, double);
    va_list arguments;
    va_start(arguments, key_format);
    vsnprintf(signal->key, sizeof signal->key, key_format, arguments);
    va_end(arguments);
}

const char *lpi_name_place(int dimensions, const double at[3], char text[PLACE_SIZE]) {
    int length = snprintf(text, PLACE_SIZE, "x = %g, y = %g", at[0], at[1]);
    if (dimensions > 2)
        snprintf(text + length, (size_t)(PLACE_SIZE - length), ", z = %g", at[2]);
    return text;
}

const char *lpi_name_cell(const Grid *grid, const int at[3], char text[PLACE_SIZE]) {
    double centre[3];
    for (int axis = 0; axis < 3; axis++)
        centre[axis] = coordinate(grid, axis, at[axis] + 0.5);
    to_host(grid, centre, mid_height(grid));
    return lpi_name_place(grid->dimensions + (grid->gap > 0), centre, text);
}

/* From the first of some points, by the host's axis; NULL for one that it lacks. */
static const double *places_of(const Signal *signal, int axis, int first) {
    const double *all = !signal->across || axis == 0 ? signal->at[axis]
                        : axis == 1                  ? signal->across
                                                     : signal->at[1];
    return all ? all + first : NULL;
}

const char *lpi_name_point(const Signal *signal, int k, char text[PLACE_SIZE]) {
    const double *z = places_of(signal, 2, k),
                 at[3] = {signal->at[0][k], *places_of(signal, 1, k), z ? *z : 0};
    return lpi_name_place(z ? 3 : 2, at, text);
}

static lp_status evaluate(const Signal *signal, int first, int count, double time, double *values,
                          lp_error *error) {
    const lp_value *source = &signal->source;
    lp_points points = {count,
                        time,
                        signal->at[0] + first,
                        places_of(signal, 1, first),
                        signal->voltage ? signal->voltage + first : NULL,
                        signal->speed ? signal->speed + first : NULL,
                        places_of(signal, 2, first)};
    if (!source->function)
        values[0] = source->constant;
    else if (source->function(source->context, &points, values) != 0)
        return lpi_fail(error, LP_CALLBACK, signal->key, "failed at t = %g", time);

    for (int k = 0; k < count; k++) {
        if (values[k] >= signal->low && values[k] <= signal->high)
            continue;
        char allowed[64] = "a finite number", where[128] = "", place[PLACE_SIZE];
        if (signal->high < DBL_MAX)
            snprintf(allowed, sizeof allowed, "from %g to %g", signal->low, signal->high);
        if (source->function)
            snprintf(where, sizeof where, " at %s, t = %g",
                     lpi_name_point(signal, first + k, place), time);
        return lpi_fail(error, LP_INVALID, signal->key, "must be %s, but is %g%s", allowed,
                        isnan(values[k]) ? NAN : values[k], where);
    }
    return LP_OK;
}

static lp_status evaluate_listed(Signal *signal, double time, lp_error *error) {
    if (signal->wanted && signal->source.function && !signal->source.uniform) {
        const int *points = signal->wanted->points;
        for (int k = 0, run = 1; k < signal->wanted->list.count; k += run, run = 1) {
            while (k + run < signal->wanted->list.count && points[k + run] == points[k] + run)
                run++;
            TRY(evaluate(signal, points[k], run, time, signal->values + points[k], error));
        }
        return LP_OK;
    }
    int distinct = signal->source.function && !signal->source.uniform ? signal->count : 1;
    if (distinct > 0)
        TRY(evaluate(signal, 0, distinct, time, signal->values, error));
    for (int k = distinct; k < signal->count; k++)
        signal->values[k] = signal->values[0];
    return LP_OK;
}

lp_status lpi_evaluate_signal(Signal *signal, double time, lp_error *error) {
    lp_status status = evaluate_listed(signal, time, error);
    return signal->source.function && signal->points
               ? lpi_agree(signal->points->grid, status, error)
               : status;
}

lp_status lpi_probe_signal(const Signal *signal, long long step, double time, const double *known,
                           double *change, lp_error *error) {
    const CellList *list = signal->wanted ? &signal->wanted->list : signal->points;
    if (!signal->source.function)
        return LP_OK;
    /* Steps of the golden ratio visit all parts of the set soon after one another. */
    int k = lpi_own_item(
        list, (int64_t)(fmod((double)step * 0.6180339887498949, 1) * (double)list->total));
    if (k < 0)
        return LP_OK;
    k = signal->wanted ? signal->wanted->points[k] : k;
    double value;
    TRY(evaluate(signal, k, 1, time, &value, error));
    *change = greater(*change, fabs(value - known[k]));
    return LP_OK;
}

lp_status lpi_agree_on_probes(const Grid *grid, lp_status status, double *change, lp_error *error) {
    double found[2] = {*change, status != LP_OK};
    lpi_take_greatest(grid, found, 2);
    *change = found[0];
    return found[1] > 0 ? lpi_agree(grid, status, error) : LP_OK;
}

void lpi_renew_subset(Subset *subset, Pool *pool, const CellList *whole, int count) {
    subset->list.count = 0;
    for (int k = 0; k < count; k++)
        APPEND(pool, subset->list.items, subset->list.count, whole->items[subset->points[k]]);
    lpi_number_items(&subset->list, pool, whole->grid, 0);
}

lp_status lpi_sample_cells(const Grid *grid, const lp_value *source, const char *key, double *cells,
                           lp_error *error) {
    LOCAL_POOL(pool);
    Signal row;
    lpi_new_signal(&row, &pool, grid, grid->n[0], "%s", key);
    row.source = *source;
    lp_status status = lpi_pool_status(&pool, error);
    for (int j = 0, at[3]; j < count_rows(grid) && status == LP_OK; j++) {
        row.values = cells + locate_row(grid, j, at);
        for (row.count = 0; at[0] < columns_of(grid, j).end; at[0]++, row.count++)
            FOR_AXES (axis, grid)
                row.at[axis][row.count] = coordinate(grid, axis, at[axis] + 0.5);
        status = lpi_evaluate_signal(&row, 0, error);
    }
    lpi_mark_written(grid, cells, 0);
    return lpi_agree(grid, status, error);
}
