#include "grid/field.h"
#include "grid/exchange.h"

#include <sys/mman.h>

enum { HUGE_PAGE = 1 << 21 };

/* It lies before an array's first ghost. */
typedef struct Storage {
    _Alignas(64) size_t size; /* of a cell */
    int halo_depth, ghost_depth;
    bool mirrored, has_checksum;
    uint64_t checksum, cells_checked;
    double *coarser;
} Storage;

static Index lead_of(const Grid *grid) {
    return (grid->dimensions > 2 ? grid->stride[2] : 0) + grid->stride[1] + ROW_MARGIN;
}

static Storage *storage_of(const Grid *grid, const void *cells) {
    return (Storage *)((double *)cells - lead_of(grid)) - 1;
}

void *lpi_new_array(Pool *pool, const Grid *grid, size_t size) {
    const Block *block = &grid->block;
    size_t lead = sizeof(Storage) + (size_t)lead_of(grid) * sizeof(double),
           bytes = (size_t)(grid->stride[2] * (block->count[2] + (grid->dimensions > 2))) * size;
    char *start = NEW(pool, lead + bytes, char);
    if (!start)
        return NULL;
    *(Storage *)start = (Storage){size, .ghost_depth = -1};
#ifdef MADV_HUGEPAGE
    /* Large pages spare the sweep a miss in the address cache at every few rows. But with a cover
     * they would hold many cells that are not in use. */
    char *own = start + lead + block->start * (Index)size;
    size_t before = -(uintptr_t)own % HUGE_PAGE,
           used = (size_t)(block->rows * grid->stride[1]) * size;
    if (used >= before + HUGE_PAGE && size == sizeof(double))
        madvise(own + before, (used - before) / HUGE_PAGE * HUGE_PAGE,
                grid->cover ? MADV_NOHUGEPAGE : MADV_HUGEPAGE);
#endif
    return start + lead;
}

double *lpi_new_nested_cells(Pool *pool, const Grid *grid) {
    double *cells = lpi_new_cells(pool, grid);
    if (cells && grid->coarser)
        storage_of(grid, cells)->coarser = lpi_new_nested_cells(pool, grid->coarser);
    return cells;
}

double *lpi_coarser_cells(const Grid *grid, const double *cells) {
    return storage_of(grid, cells)->coarser;
}

void lpi_create_fields(Pool *pool, const Grid *grid, const Field *table, void *module) {
    for (const Field *field = table; field->name; field++) {
        for (int k = 0; k < components_of(field, grid->dimensions); k++) {
            double *cells = arrays_of(field, module)[k] =
                (field->extent == ON_ALL_LEVELS ? lpi_new_nested_cells : lpi_new_cells)(pool, grid);
            if (cells)
                storage_of(grid, cells)->mirrored = field->mirrored;
        }
    }
}

int lpi_count_arrays(const Field *table, int dimensions) {
    int count = 0;
    for (const Field *field = table; field->name; field++)
        count += components_of(field, dimensions);
    return count;
}

static void spoil_beyond(const Grid *grid, double *cells, int depth) {
    FOR_NEAR (at, grid, whole_box(grid, 1, 1), grid->block.halo)
        if (depth < 0 || !is_near(grid, at, depth))
            cells[cell_in(grid, at)] = NAN;
}

static void check_unchanged(const Grid *grid, double *cells, Storage *storage) {
    uint64_t checksum = 0, cells_checked = 0, bits;
    FOR_CELLS (c, grid) {
        memcpy(&bits, cells + c, sizeof bits);
        checksum = 3 * checksum + bits;
        cells_checked = 3 * cells_checked + (uint64_t)c;
    }
    if (storage->has_checksum && cells_checked == storage->cells_checked &&
        checksum != storage->checksum)
        spoil_beyond(grid, cells, -1);
    storage->checksum = checksum;
    storage->cells_checked = cells_checked;
    storage->has_checksum = true;
}

void lpi_mark_written(const Grid *grid, void *cells, int depth) {
    Storage *storage = storage_of(grid, cells);
    storage->halo_depth = depth;
    storage->ghost_depth = -1;
    storage->has_checksum = false;
    if (grid->checks_ghosts && grid->team && storage->size == sizeof(double))
        spoil_beyond(grid, cells, depth);
}

void lpi_need_halos(const Grid *grid, double *const *arrays, int count, int depth) {
    void *stale[MOST_ARRAYS_AT_ONCE];
    int stale_count = 0, known = depth;
    for (int k = 0; k < count; k++) {
        Storage *storage = storage_of(grid, arrays[k]);
        if (grid->checks_ghosts && storage->size == sizeof(double))
            check_unchanged(grid, arrays[k], storage);
        if (storage->halo_depth >= depth)
            continue;
        stale[stale_count++] = arrays[k];
        known = smaller(known, storage->halo_depth);
        storage->halo_depth = depth;
    }
    if (stale_count > 0)
        lpi_exchange_rows(grid, stale, stale_count, storage_of(grid, stale[0])->size, known, depth);
}

void lpi_refresh_halo(const Grid *grid, double *cells) {
    lpi_exchange_halo(grid, cells, larger(storage_of(grid, cells)->halo_depth, 1));
}

/* One axis after another, each with the ghosts of the others, which fills edges and corners. */
static void fill_ghosts(const Grid *grid, double *cells, int depth, bool mirrored) {
    const Box all = part_in_use(grid, whole_box(grid, 1, 1));
    const Span columns = span_of(part_in_use(grid, whole_box(grid, 2, 2)), 0);
    if (mirrored || grid->periodic[0])
        FOR_ROWS_NEAR (at, grid, all, depth)
            fill_row_ends(grid, cells + origin_of(grid, at), columns, 1);
    for (int side = LP_BOTTOM; side < grid->sides; side++) {
        int axis = normal_axis(side), k = side % 2 ? grid->n[axis] : -1;
        if (!mirrored && !grid->periodic[axis])
            continue;
        Index image =
            image_offset(grid, axis, k) - stored_place(grid, axis, k) * grid->stride[axis];
        FOR_ROWS_NEAR (at, grid, common_part(section_of(all, axis, k), all), depth) {
            double *first = cells + origin_of(grid, at) + columns.first;
            memmove(first, first + image, (size_t)(columns.end - columns.first) * sizeof *first);
        }
    }
}

void lpi_need_ghosts(const Grid *grid, const double *cells, int depth) {
    Storage *storage = storage_of(grid, cells);
    lpi_need_halo(grid, cells, depth);
    if (storage->ghost_depth < depth)
        fill_ghosts(grid, (double *)cells, depth, storage->mirrored);
    storage->ghost_depth = grid->team ? larger(storage->ghost_depth, depth) : MAX_CELLS_A_SIDE;
}

void lpi_fill_images(const Grid *grid, double *cells, int depth) {
    fill_ghosts(grid, cells, depth, true);
}

void lpi_exchange_images(const Grid *grid, double *cells, int depth) {
    lpi_exchange_halo(grid, cells, depth);
    lpi_fill_images(grid, cells, depth);
}

void lpi_close_faces(const Grid *grid, double *faces, int axis, int depth) {
    Index period = grid->block.count[axis] * grid->stride[axis];
    bool wraps = grid->periodic[axis];
    lpi_exchange_halo(grid, faces, depth);
    for (int k = wraps * grid->n[axis]; k <= grid->n[axis]; k += grid->n[axis])
        FOR_CELLS_IN (c, grid, part_in_use(grid, section_of(whole_box(grid, 0, 0), axis, k)), depth)
            faces[c] = wraps ? faces[c - period] : 0;
    lpi_mark_written(grid, faces, depth);
}

void lpi_fill_cells(const Grid *grid, double *cells, double value) {
    FOR_ROWS_NEAR (at, grid, part_in_use(grid, whole_box(grid, 1, 1)), 0) {
        double *row = cells + origin_of(grid, at);
        FOR_SPANS (span, grid, at, REACHES - 1)
            for (int i = span->first; i < span->end; i++)
                row[i] = value;
    }
    lpi_mark_written(grid, cells, 0);
}

void lpi_copy_cells(const Grid *grid, double *to, const double *from) {
    FOR_ROWS_NEAR (at, grid, part_in_use(grid, whole_box(grid, 1, 1)), 0) {
        FOR_SPANS (span, grid, at, REACHES - 1) {
            Index first = origin_of(grid, at) + span->first;
            size_t size = (size_t)(span->end - span->first) * sizeof *to;
            from ? memcpy(to + first, from + first, size) : memset(to + first, 0, size);
        }
    }
    lpi_mark_written(grid, to, 0);
    if (lpi_coarser_cells(grid, to))
        lpi_copy_cells(grid->coarser, lpi_coarser_cells(grid, to),
                       from ? lpi_coarser_cells(grid, from) : NULL);
}
