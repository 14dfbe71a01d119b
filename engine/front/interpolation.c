/* Interpolates between the band and the surface. */
#include "front/front.h"

/* More than lie within the kernel, on all but the most crumpled surface. */
static int most_near(const Grid *grid) { return grid->dimensions > 2 ? 30 : 10; }

int lpi_reach_of_kernel(const Front *front) { return (int)ceil(band_reach(front)) + KERNEL_RADIUS; }

enum { WIDEST = 9 }; /* in cells: room for the largest kernel that tools/sensitivity tries */

/* Those that lie in the cells round a foot, in their order. Most of the cells have none, and as a
 * branch that could not be foreseen. */
static int list_candidates(const Front *front, const BandCell *b, const double foot[3],
                           NearCrossing *found) {
    const Grid *grid = front->grid;
    /* Along each axis, the offsets within reach of the foot, and their share of a cell's index. */
    signed char offsets[3][WIDEST] = {{0}};
    Index steps[3][WIDEST] = {{0}};
    const int width = 2 * KERNEL_RADIUS + 1;
    int count[3] = {1, 1, 1}, cells = 0, total = 0;
    FOR_AXES (axis, grid) {
        count[axis] = 0;
        for (int k = 0, offset = (int)ceil(foot[axis] - KERNEL_RADIUS); k < width; k++, offset++) {
            int at = b->at[axis] + offset;
            offsets[axis][count[axis]] = (signed char)offset;
            steps[axis][count[axis]] = image_offset(grid, axis, at);
            count[axis] += (at >= 0 && at < grid->n[axis]) || grid->periodic[axis];
        }
    }
    struct {
        int crossed;
        signed char offset[4];
    } met[WIDEST * WIDEST * WIDEST + 1];
    for (int k = 0; k < count[2]; k++) {
        for (int j = 0; j < count[1]; j++) {
            const int *row = front->crossed + steps[1][j] + steps[2][k];
            int any = 0;
            UNROLLED (i, width)
                any |= row[steps[0][i]];
            for (int i = 0; any && i < count[0]; i++) {
                met[cells].crossed = row[steps[0][i]];
                memcpy(met[cells].offset,
                       (signed char[4]){offsets[0][i], offsets[1][j], offsets[2][k]}, 4);
                cells += row[steps[0][i]] != 0;
            }
        }
    }
    FOR_ITEMS (cell, met + 0, cells) {
        UNROLLED (n, 3) {
            found[total + n].crossing = cell->crossed / 8 + n;
            memcpy(found[total + n].offset, cell->offset, 3);
        }
        total += (cell->crossed & 1) + (cell->crossed >> 1 & 1) + (cell->crossed >> 2 & 1);
    }
    return total;
}

/* A cell in the middle of a film faces along it, and would be near both its sides. The
 * difference in their potentials would then pass for a field along the surface. */
static bool is_on_ridge(const Front *front, const BandCell *b) {
    double phase = front->flow->midstep_phase[b->cell];
    return b->steepness < 0.5 * 4 / front->flow->fluids->interface.width * phase * (1 - phase);
}

/* Takes the crossings that are near b's foot and face its way, and so are not those of a film's far
 * side. */
static void find_near_crossings(const Front *front, BandCell *b) {
    const Grid *grid = front->grid;
    const double foot[3] = {-b->height * b->normal[0], -b->height * b->normal[1],
                            -b->height * b->normal[2]};
    NearCrossing found[3 * WIDEST * WIDEST * WIDEST + 1];
    const int candidates = is_on_ridge(front, b) ? 0 : list_candidates(front, b, foot, found);
    int count = 0;
    for (int k = 0; k < candidates && count < most_near(grid); k++) {
        const Crossing *c = &front->crossings[found[k].crossing];
        double squared = 0;
        UNROLLED (axis, 3)
            squared += square(found[k].offset[axis] - foot[axis] - c->back[axis]);
        double nearness = 1 - squared / square(KERNEL_RADIUS), facing = dot3(b->normal, c->normal);
        b->near[count] = found[k];
        b->near[count].weight = c->area * facing * square(nearness);
        count += (nearness > 0) & (facing > 0);
    }
    b->near_count = count;
    FOR_NEAR_CROSSINGS (near, b)
        b->support += grid->axisymmetric
                          ? near->weight / greater(front->crossings[near->crossing].metric, 0.5)
                          : near->weight;
    b->surface_share = b->near_count > 0 ? b->surface_share : 0;
    /* With too little, the feature is too small to resolve, and its field could be anything. */
    b->support =
        lesser(1, b->support / (LEAST_SUPPORT * (grid->dimensions > 2 ? KERNEL_RADIUS : 1)));
}

/* Each has room for the most that there can be, but their lists are packed. */
static void list_near_crossings(const void *context, Span cells) {
    const Front *front = context;
    NearCrossing *next = front->near + (Index)cells.first * most_near(front->grid);
    FOR_ITEMS (b, front->band + cells.first, cells.end - cells.first) {
        b->near = next;
        b->amount = b->area;
        find_near_crossings(front, b);
        next += b->near_count;
    }
}

/* The weights are then scaled until each crossing gathers its own area from the band, as in the
 * iteration of Sinkhorn and Knopp (1967). A uniform density then stays uniform, even by a wall or
 * the axis.
 */
void lpi_weigh_crossings(Front *front) {
    MAKE_ROOM(front->pool, front->near,
              (size_t)front->inner_count * (size_t)most_near(front->grid));
    if (has_failed(front->grid, front->pool))
        front->own_count = front->inner_count = 0;
    lpi_for_items(front->grid, front->inner_count, list_near_crossings, front);
    for (int round = 0; round < BALANCING_ROUNDS; round++) {
        FOR_CROSSINGS (c, front)
            c->value = round == 0 ? 1 : c->area / clamp(c->value, 0.5 * c->area, 2 * c->area);
        FOR_EACH (k, front->inner_count, front->grid) {
            const BandCell *b = &front->band[k];
            double scale = b->near_count > 0 ? 1 / value_at(front, b) : 0;
            FOR_NEAR_CROSSINGS (near, b)
                near->weight *= scale * front->crossings[near->crossing].value;
        }
        lpi_gather_amounts(front);
    }
    FOR_CROSSINGS (c, front)
        c->gathered_area = c->value;
}

/* In whole multiples of the largest amount's last digit, so that the order of the terms, and which
 * block has them, cannot change a bit. */
void lpi_gather_amounts(const Front *front) {
    double largest = 0;
    FOR_BAND (b, front)
        largest = isnan(b->amount) ? INFINITY : greater(fabs(b->amount), largest);
    largest = lpi_greatest(front->grid, largest);
    double unit = isinf(largest) ? NAN : ldexp(1, ilogb(largest + 1e-200) - 51);
    const Index count = front->list.count;
    const int parts = count_shares(front->grid);
    FOR_EACH (part, parts, front->grid) {
        int64_t *sums = front->sums + part * count;
        for (int k = 0; k < count; k++)
            sums[k] = 0;
        const Span own = part_of_span((Span){0, front->own_count}, part, parts);
        FOR_ITEMS (b, front->band + own.first, own.end - own.first) {
            double units = isnan(unit) ? 0 : b->amount / unit;
            FOR_NEAR_CROSSINGS (near, b)
                sums[near->crossing] += (int64_t)(near->weight * units);
        }
    }
    for (int part = 1; part < parts; part++)
        for (int k = 0; k < count; k++)
            front->sums[k] += front->sums[part * count + k];
    lpi_sum_items(&front->list, front->sums);
    for (int k = 0; k < front->list.count; k++)
        front->crossings[k].value = unit * (double)front->sums[k];
}

void lpi_take_densities(const Front *front) {
    FOR_CROSSINGS (c, front)
        c->value = c->gathered_area > 0 ? c->value / c->gathered_area : 0;
}

void lpi_sample_crossings(const Front *front, const double *cells) {
    FOR_OWN (k, front->list) {
        Crossing *c = &front->crossings[k];
        c->value =
            c->length[AMBIENT] * cells[c->cell[DROP]] + c->length[DROP] * cells[c->cell[AMBIENT]];
    }
    lpi_exchange_items(&front->list, MEMBERS(front->crossings, value));
}
