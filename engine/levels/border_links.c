/* Lists the links that cross a level's borders, and the leaves that each gives to. A diagonal link
 * counts as half of each of the two ways round its corner. Whatever is uniform then crosses a face
 * alike on both levels, even at a corner of the border.
 *
 * A wall or an open side cuts some of those ways short. A leaf against one keeps its own level's
 * momentum, and against an open side also its own level's volume. */
#include "levels/levels.h"

/* One of a level's two borders. */
typedef struct Divide {
    const Tier *tier;
    const Grid *grid;
    const Cover *inner; /* the cells on its finer side */
    int destination;
} Divide;

static int list_divides(const Tier *tier, Divide divides[DESTINATIONS]) {
    const Grid *grid = tier->flow->grid;
    int count = 0;
    if (grid->hidden)
        divides[count++] = (Divide){tier, grid, grid->hidden, TO_OWN_LEAVES};
    if (grid->coarser)
        divides[count++] = (Divide){tier, grid, grid->cover, TO_COARSER_LEAVES};
    return count;
}

static bool is_own_cell(const Grid *grid, const int at[3]) {
    return is_in_box(&grid->block.own, at);
}

/* For what passes from a cell to its neighbour: a volume, times the metric, and a momentum. */
static void add_leg(const Divide *divide, const int from[3], const int to[3], Deposit deposit,
                    Pool *pool) {
    const Grid *grid = divide->grid;
    bool leaves = covers(grid, divide->inner, from);
    const int *outer = leaves ? to : from, shift = divide->destination;
    if (leaves == covers(grid, divide->inner, to) || !is_own_cell(grid, outer))
        return;
    const Grid *coarse = shift ? grid->coarser : grid;
    const int at[3] = {outer[0] >> shift, outer[1] >> shift, outer[2] >> shift};
    FOR_SIDES (side, grid) {
        int axis = normal_axis(side);
        if (from[axis] != to[axis] || at[axis] != side % 2 * (coarse->n[axis] - 1))
            continue;
        if (is_open_side(divide->tier->geometry, side))
            return;
        if (is_wall(divide->tier->geometry, side))
            memset(deposit.momentum, 0, sizeof deposit.momentum);
    }
    /* The leaf's own level has given it its part already, which is taken back. Momentum along the
     * axis is kept times the radius, as the volume is. */
    const double sign = leaves ? 1 : -1, per_volume = sign * (shift ? 1 / volume_on(grid, 1) : -1) /
                                                      coarse->cell_metric[at[0]];
    deposit.leaf = cell_in(coarse, at);
    deposit.volume *= per_volume;
    FOR_AXES (axis, grid)
        deposit.momentum[axis] *=
            axis > 0 ? per_volume : sign * (shift ? 1.0 / children_in(grid) : -1);
    Tier *tier = (Tier *)divide->tier;
    int *count = &tier->deposit_counts[shift];
    Deposit *last = *count > 0 ? &tier->deposits[shift][*count - 1] : NULL;
    if (!last || last->speed != deposit.speed || last->leaf != deposit.leaf ||
        deposit.pressure == deposit.speed) {
        APPEND(pool, tier->deposits[shift], *count, deposit);
        return;
    }
    /* Both ways round a corner often end in one leaf. */
    last->volume += deposit.volume;
    FOR_AXES (axis, grid)
        last->momentum[axis] += deposit.momentum[axis];
}

static void start_of(const int end[3], int link, int start[3]) {
    for (int axis = 0; axis < 3; axis++)
        start[axis] = end[axis] - link_step[link][axis];
}

static double metric_of_link(const Grid *grid, const int end[3], int link) {
    return metric(grid, end[0] + 0.5 - 0.5 * link_step[link][0]);
}

/* The cells that its ways pass, or its start twice. */
static void find_corners(const int start[3], int link, int corners[2][3]) {
    const int *c = link_step[link];
    for (int way = 0; way < 2; way++)
        memcpy(corners[way], start, sizeof corners[way]);
    for (int axis = 0, way = 0; axis < 3 && way < 2 && is_diagonal(c); axis++)
        if (c[axis])
            corners[way++][axis] += c[axis];
}

static void add_link(const Divide *divide, const BorderLink *link, Pool *pool) {
    const Grid *grid = divide->grid;
    const int number = link->stored.link;
    int start[3], end[3], corners[2][3];
    locate(grid, link->stored.end, end);
    start_of(end, number, start);
    find_corners(start, number, corners);
    int ways = 1 + is_diagonal(link_step[number]);
    double weight = link_weight(grid->dimensions, link_step[number]) / ways;
    const double volume = weight * metric_of_link(grid, end, number);
    const int *c = link_step[number];
    const Deposit deposit = {
        &link->speed, &link->pressure, 0, volume, {weight * c[0], volume * c[1], volume * c[2]}};
    for (int way = 0; way < ways; way++) {
        add_leg(divide, start, corners[way], deposit, pool);
        add_leg(divide, corners[way], end, deposit, pool);
    }
}

/* Either cell of a face may be the image of one beyond a periodic seam. */
static void add_slip_link(const Divide *divide, const SlipLink *link, Pool *pool) {
    const Grid *grid = divide->grid;
    for (int k = 0; k < AROUND; k++) {
        const Index ends[2] = {link->cells[k], link->cells[(k + 1) % AROUND]};
        int at[2][3], corner = grid->axisymmetric ? column_of(grid, link->corner) : 0;
        if (link->pattern->flux[k] == 0)
            continue;
        locate(grid, ends[0], at[0]);
        locate(grid, ends[1], at[1]);
        double area = metric(grid, k % 2 ? corner + step_around(k, 0) + 0.5 : corner);
        add_leg(divide, at[0], at[1],
                (Deposit){&link->speed, &link->speed, .volume = area * link->pattern->flux[k]},
                pool);
    }
}

static bool leaves_fluid(const Geometry *geometry, const int at[3]) {
    FOR_SIDES (side, geometry->grid)
        if (at[normal_axis(side)] == (side % 2 ? geometry->grid->n[normal_axis(side)] : -1) &&
            (is_wall(geometry, side) || is_open_side(geometry, side)))
            return true;
    return false;
}

/* Whether one of its ways crosses, and it passes a cell of the block's own. */
static bool is_needed(const Divide *divide, const int end[3], int link) {
    int cells[4][3];
    memcpy(cells[0], end, sizeof cells[0]);
    start_of(end, link, cells[1]);
    find_corners(cells[1], link, cells + 2);
    int inner = 0;
    bool is_near = false;
    for (int k = 0; k < 4; k++) {
        inner += covers(divide->grid, divide->inner, cells[k]);
        is_near |= is_own_cell(divide->grid, cells[k]);
    }
    return inner % 4 != 0 && is_near && !leaves_fluid(divide->tier->geometry, cells[0]) &&
           !leaves_fluid(divide->tier->geometry, cells[1]);
}

/* Fluxes are kept in units of half their link's weight. */
static double phase_weight(const Grid *grid, CutLink link) {
    int start[3], end[3];
    locate(grid, link.end, end);
    start_of(end, link.link, start);
    int outwards = covers(grid, grid->cover, start) - covers(grid, grid->cover, end);
    return is_own_cell(grid, outwards > 0 ? start : end)
               ? 0.5 * outwards * link_weight(grid->dimensions, link_step[link.link]) *
                     metric_of_link(grid, end, link.link)
               : 0;
}

static void list_links(Tier *tier, const Divide *divides, int count, Pool *pool) {
    const Grid *grid = tier->flow->grid;
    tier->link_count = 0;
    FOR_REACHED (at, &tier->sweep->grid, whole_box(grid, 1, 1), 1, 1) {
        unsigned needed = 0;
        FOR_ITEMS (divide, divides, count) {
            if (!lpi_finds_near(grid, divide->inner, at, 1, !covers(grid, divide->inner, at)))
                continue;
            for (int link = 0; link < LINKS_IN(grid->dimensions); link++)
                needed |= (unsigned)is_needed(divide, at, link) << link;
        }
        for (int link = 0; needed >> link; link++)
            if (needed >> link & 1)
                APPEND(pool, tier->links, tier->link_count,
                       (BorderLink){.stored = {link, cell_in(grid, at)}});
    }
}

void lpi_list_border_links(Tier *tier, Pool *pool) {
    const Grid *grid = tier->flow->grid;
    Divide divides[DESTINATIONS];
    int count = list_divides(tier, divides);
    list_links(tier, divides, count, pool);
    FOR_ITEMS (divide, divides + 0, count) {
        tier->deposit_counts[divide->destination] = 0;
        FOR_ITEMS (link, tier->links, tier->link_count)
            add_link(divide, link, pool);
        FOR_ITEMS (link, tier->slip->links, tier->slip->list.count)
            if (!link->is_idle)
                add_slip_link(divide, link, pool);
    }
    lpi_index_layers(grid, pool, MEMBERS(tier->links, stored.end), tier->link_count,
                     &tier->first_link);
    if (!MAKE_ROOM(pool, tier->phase_weights, tier->link_count))
        return;
    tier->sweep->border_links = tier->links;
    tier->sweep->first_border_link = tier->link_count > 0 ? tier->first_link : NULL;
    for (int k = 0; k < tier->link_count && !grid->hidden; k++)
        tier->phase_weights[k] = phase_weight(grid, tier->links[k].stored);
}
