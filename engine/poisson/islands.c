#include "poisson/islands.h"
#include "poisson/multigrid.h"

Islands lpi_find_islands(const Grid *grid, Selection selection, Pool *pool) {
    Islands islands = {.regions = lpi_find_regions(grid, selection, 1, 1, pool)};
    islands.anchors = NEW(pool, islands.regions.count + 1, int64_t);
    islands.coupling = NEW(pool, islands.regions.count + 1, double);
    islands.regions.count = has_failed(grid, pool) ? 0 : islands.regions.count;
    /* One that goes on into coarser cells is most of the domain, whose level a cycle does move. */
    FOR_BORDER (face, grid)
        if (face->owns_inner && islands.regions.count > 0)
            islands.anchors[lpi_region_at(&islands.regions, face->inner[0])]++;
    return islands;
}

void lpi_couple_islands(Islands *islands, const Level *level) {
    const Grid *grid = &level->grid;
    FOR_OWN_RUNS (run, &islands->regions) {
        if (islands->anchors[run->region] > 0)
            continue;
        int at[3];
        double sum = 0;
        locate(grid, run->cell, at);
        for (Index c = run->cell; c < run->cell + run->length; c++, at[0]++) {
            sum += level->dirichlet[c];
            FOR_SIDES (side, grid)
                if (!is_selected(&islands->regions.selection, neighbour_at(grid, c, at, side)))
                    sum += level->coefficient[normal_axis(side)][face_of(grid, c, side)];
        }
        add_to(sums_in(&islands->regions, run->region), sum);
    }
    lpi_total_regions(&islands->regions);
    memcpy(islands->coupling, islands->regions.totals,
           (size_t)(islands->regions.count + 1) * sizeof(double));
}

void lpi_shift_islands(Islands *islands, const Level *level, double *x) {
    FOR_OWN_RUNS (run, &islands->regions) {
        if (islands->anchors[run->region] > 0)
            continue;
        double sum = 0;
        for (Index c = run->cell; c < run->cell + run->length; c++)
            sum += level->inverse_diagonal[c] != 0 ? level->residual[c] : 0;
        add_to(sums_in(&islands->regions, run->region), sum);
    }
    lpi_total_regions(&islands->regions);
    FOR_OWN_RUNS (run, &islands->regions) {
        int k = run->region;
        if (islands->anchors[k] > 0 || islands->coupling[k] == 0)
            continue;
        double shift = *totals_in(&islands->regions, k) / islands->coupling[k];
        for (Index c = run->cell; c < run->cell + run->length; c++)
            x[c] += level->inverse_diagonal[c] != 0 ? shift : 0;
    }
}
