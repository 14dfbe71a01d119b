/* Lays the slip links of slip.h along the walls. */
#include "fused/slip.h"

enum { PATTERNS_A_BATCH = 256, REMEMBERED = 32749 };

/* A corner of the grid in one of its planes, at the lower left of a cell. */
typedef struct Edge {
    const Geometry *geometry;
    int at[3], axes[2];
} Edge;

/* The wall that passes one. */
typedef struct Passing {
    int surface;       /* that the fluid can slip along there, or -1 */
    double tangent[3]; /* in the plane, with the fluid on its left */
    double share;      /* of the wall's normal that lies in the plane */
    double gap;        /* see pass() */
} Passing;

static int plane_count(const Grid *grid) { return grid->dimensions > 2 ? 3 : 1; }

static Edge edge_in(const Geometry *geometry, const int at[3], int plane) {
    return (Edge){
        geometry, {at[0], at[1], at[2]}, {other_axis(2 - plane, 0), other_axis(2 - plane, 1)}};
}

static Edge moved(Edge edge, int right, int up) {
    edge.at[edge.axes[0]] += right;
    edge.at[edge.axes[1]] += up;
    return edge;
}

/* Its position is that of cell k. */
static Edge around(const Edge *edge, int k) {
    return moved(*edge, step_around(k % AROUND, 0), step_around(k % AROUND, 1));
}

/* Corner n of a cell: by plane, and then by the place that the cell has around it. */
static Edge corner_of(const Geometry *geometry, const int at[3], int n) {
    return moved(edge_in(geometry, at, n / AROUND), -step_around(n % AROUND, 0),
                 -step_around(n % AROUND, 1));
}

static int surface_around(const Edge *edge, int k) {
    const Edge cell = around(edge, k);
    return lpi_surface_at(edge->geometry, cell.at);
}

static bool is_open(const Edge *edge, int face) {
    return surface_around(edge, face) < 0 && surface_around(edge, face + 1) < 0;
}

static double distance_at(Edge cell) {
    return cell.geometry->distance[cell_or_image(cell.geometry->grid, cell.at)];
}

/* Whether a solid's surface runs along a line of the grid, through the corner and one of its
 * neighbours. */
static bool follows_grid(const Edge *edge) {
    for (int axis = 0; axis < 2; axis++) {
        double d[4];
        for (int k = -2; k < 2; k++)
            d[k + 2] = distance_at(moved(*edge, k * !axis, k * axis));
        if (fabs(d[1] - d[2]) + lesser(fabs(d[0] - d[1]), fabs(d[2] - d[3])) < 1e-9)
            return true;
    }
    return false;
}

/* The gap is the thickness of the fluid that passes between the corner and the true surface. With
 * any less, the phase beside the wall would lag, and drag on a contact line. */
static Passing pass(const Edge *edge) {
    Passing wall = {.surface = -1};
    bool passable = false;
    for (int k = 0; k < AROUND; k++)
        wall.surface = (int)greater(wall.surface, surface_around(edge, k));
    for (int k = 0; k < AROUND && wall.surface >= 0; k++)
        passable |= is_open(edge, k);
    if (!passable)
        return (Passing){.surface = -1};
    bool on_side = is_side(edge->geometry, wall.surface);
    double normal[3] = {0}, distance = 0;
    for (int k = 0; k < AROUND; k++) {
        Edge cell = around(edge, k);
        double d = on_side ? surface_around(edge, k) < 0 : distance_at(cell);
        normal[0] += (step_around(k, 0) + 0.5) * d;
        normal[1] += (step_around(k, 1) + 0.5) * d;
        distance += d / AROUND;
        for (int step = -1; step <= 1 && !on_side && plane_count(edge->geometry->grid) > 1;
             step += 2) {
            Edge beside = cell;
            beside.at[3 - edge->axes[0] - edge->axes[1]] += step;
            normal[2] += 0.125 * step * distance_at(beside);
        }
    }
    double in_plane = hypot(normal[0], normal[1]) + TINY, slope = norm3(normal) + TINY;
    wall.tangent[edge->axes[0]] = normal[1] / in_plane;
    wall.tangent[edge->axes[1]] = -normal[0] / in_plane;
    wall.share = in_plane / slope;
    wall.gap =
        on_side || follows_grid(edge) ? 0 : wall.share * clamp(distance / slope, -0.5, 2.0 / 3);
    /* Round a tip that is thinner than a cell, the distance has too little slope to tell a gap. */
    wall.gap *= clamp(5 * slope - 3, 0, 1);
    return wall;
}

/* Each corner is asked for by all the cells around it, so recent answers are kept. */
typedef struct Memo {
    int at[3], plane; /* the plane from 1 */
    Passing wall;
} Memo;

static Passing recall(Memo *memos, const Geometry *geometry, const int at[3], int n) {
    const Edge edge = corner_of(geometry, at, n);
    Memo *memo = &memos[(size_t)(3 * cell_in(geometry->grid, edge.at) + n / AROUND) % REMEMBERED];
    if (memo->plane != n / AROUND + 1 || memcmp(memo->at, edge.at, sizeof memo->at) != 0)
        *memo = (Memo){{edge.at[0], edge.at[1], edge.at[2]}, n / AROUND + 1, pass(&edge)};
    return memo->wall;
}

/* A cut link c moves with the nearest of its cell's corners that have a slip link, in each plane.
 * Where the planes' tangents are parallel they share it, and where they are at right angles they
 * add. This finds the weight of each, of the walls that pass the cell. */
static void weigh_corners(const Geometry *geometry, Passing walls[3][AROUND], const int c[3],
                          double weight[3][AROUND]) {
    for (int p = 0; p < plane_count(geometry->grid); p++) {
        const int *axes = (int[]){other_axis(2 - p, 0), other_axis(2 - p, 1)};
        int nearness[AROUND], best = -3, ties = 0;
        for (int n = 0; n < AROUND; n++) {
            nearness[n] = walls[p][n].surface < 0 ? -4
                                                  : -(2 * step_around(n, 0) + 1) * c[axes[0]] -
                                                        (2 * step_around(n, 1) + 1) * c[axes[1]];
            best = (int)greater(best, nearness[n]);
        }
        for (int n = 0; n < AROUND; n++)
            ties += nearness[n] == best;
        for (int n = 0; n < AROUND; n++) {
            /* Where two sides meet, each keeps the diagonals that cross it. */
            bool crossed = is_side(geometry, walls[p][n].surface) && c[axes[0]] && c[axes[1]];
            if (nearness[n] == best)
                weight[p][n] = square(walls[p][n].share) / ties * (crossed ? 1e12 : 1);
        }
    }
}

static double share_of_corner(Passing walls[3][AROUND], double weight[3][AROUND], int plane,
                              int k) {
    double sum = TINY;
    for (int n = 0; n < 3 * AROUND && weight[plane][k] != 0; n++) {
        int p = n / AROUND;
        if (weight[p][n % AROUND] != 0)
            sum +=
                weight[p][n % AROUND] *
                (p == plane ? 1
                            : square(dot3(walls[p][n % AROUND].tangent, walls[plane][k].tangent)));
    }
    return weight[plane][k] / sum;
}

static void describe_cell(Memo *memos, const Edge *cell, int plane, int k, SlipCell *own) {
    const Geometry *geometry = cell->geometry;
    int dimensions = geometry->grid->dimensions;
    own->in_fluid = lpi_surface_at(geometry, cell->at) < 0;
    if (!own->in_fluid)
        return;
    Passing walls[3][AROUND] = {0};
    for (int n = 0; n < AROUND * plane_count(geometry->grid); n++)
        walls[n / AROUND][n % AROUND] = recall(memos, geometry, cell->at, n);
    FOR_LINKS (direction, dimensions) {
        const int *c = link_step[direction];
        const double step[3] = {c[0], c[1], c[2]}, speed = dot3(step, walls[plane][k].tangent);
        double weight[3][AROUND] = {{0}};
        if (speed != 0 && lpi_is_cut(geometry, cell->at, c))
            weigh_corners(geometry, walls, c, weight);
        if (share_of_corner(walls, weight, plane, k) < 1e-9)
            continue;
        double flux = share_of_corner(walls, weight, plane, k) * speed * link_weight(dimensions, c);
        for (int axis = 0; axis < 3; axis++)
            own->velocity[axis] += flux * c[axis];
        for (int s = 0; s < STRESSES_IN(dimensions); s++) {
            double unit[MOST_STRESSES] = {0};
            unit[s] = 1;
            own->stress[s] -= flux * dyad_of(dimensions, step, s);
            own->pull[s] += 1.5 * flux * stress_along(dimensions, unit, c);
        }
        double own_plane = 0;
        for (int n = 0; n < AROUND * plane_count(geometry->grid); n++) {
            double share = share_of_corner(walls, weight, n / AROUND, n % AROUND);
            if (n / AROUND == plane)
                own_plane += share;
            else if (share > 1e-9)
                own->shared[n / AROUND][n % AROUND] +=
                    flux * share * dot3(step, walls[n / AROUND][n % AROUND].tangent);
        }
        own->inertia += flux * speed * own_plane;
    }
}

/* Fills in a pattern that is all zeros. */
static void describe(const Wetting *wetting, Memo *memos, const Edge *edge, int plane,
                     const Passing *wall, SlipPattern *own) {
    double along[AROUND];
    int open_faces = 0;
    memcpy(own->axes, edge->axes, sizeof own->axes);
    own->wall_speed = dot3(wetting->geometry->surfaces[wall->surface].law.velocity, wall->tangent) /
                      wetting->units->speed;
    own->slip_length = wetting->laws[wall->surface].slip_length;
    for (int k = 0; k < AROUND; k++) {
        const Edge cell = around(edge, k);
        describe_cell(memos, &cell, plane, k, &own->cells[k]);
        for (int n = 0; n < 2; n++)
            own->cells[k].ahead += (step_around(k, n) + 0.5) * wall->tangent[edge->axes[n]];
        own->length += along[k] =
            is_open(edge, k) * sense_of_face(k) * wall->tangent[edge->axes[k % 2]];
        open_faces += is_open(edge, k);
        for (int n = 0; n < 3 * AROUND; n++)
            own->shares |= fabs(own->cells[k].shared[n / AROUND][n % AROUND]) > 1e-12;
    }
    /* Each face lacks the gap's flux, and that of its cut diagonals. Round a convex corner, one
     * diagonal is open, and carries its part already. */
    for (int k = 0; k < AROUND; k++)
        own->flux[k] =
            is_open(edge, k) *
            (wall->gap + DIAGONAL_WEIGHT * (along[k] - (open_faces > 1 ? own->length : 0)));
    own->length *= wall->share;
    /* One whose cut links mostly go to other planes must still bear its own flux. */
    double lacking = 0;
    for (int k = 0; k < AROUND; k++)
        lacking += 2 * square(own->flux[k]) - own->cells[k].inertia;
    own->mass = greater(fabs(wall->gap) * own->length, lacking);
}

/* Whether a port moves the diagonal links at a corner on its side. Each spans half a cell. */
static bool is_in_port(const Edge *edge, int side) {
    const Geometry *geometry = edge->geometry;
    const Edge before = around(edge, LOWER_LEFT);
    int a = number_on_side(geometry->grid, side, before.at),
        b = number_on_side(geometry->grid, side, edge->at);
    FOR_OPENINGS (port, geometry)
        if (port->side == side && port->beyond_rim[a] + port->beyond_rim[b] < 0.5)
            return true;
    return false;
}

/* Nothing slips across a mirror or a port. */
static bool may_slip(const Edge *edge) {
    const Grid *grid = edge->geometry->grid;
    FOR_SIDES (side, grid) {
        int axis = normal_axis(side);
        bool in_plane = axis == edge->axes[0] || axis == edge->axes[1];
        if (edge->at[axis] != side % 2 * grid->n[axis] || (!in_plane && side % 2 == 0))
            continue;
        if (!in_plane || (is_wall(edge->geometry, side) ? is_in_port(edge, side)
                                                        : side % 2 || !grid->periodic[axis]))
            return false;
    }
    return true;
}

/* The patterns so far. They are allocated in batches, and only the last batch is searched. */
typedef struct Patterns {
    Pool *pool;
    Memo *memos;
    SlipPattern *batch;
    int count;
    const SlipPattern *plain[MOST_SIDES][3]; /* by plane, once they are known */
} Patterns;

/* NULL if the pool fails. */
static const SlipPattern *find_pattern(const Wetting *wetting, const Edge *edge, int plane,
                                       const Passing *wall, Patterns *patterns) {
    if (!patterns->batch || patterns->count == PATTERNS_A_BATCH) {
        patterns->batch = NEW(patterns->pool, PATTERNS_A_BATCH, SlipPattern);
        patterns->count = 0;
    }
    if (!patterns->batch)
        return NULL;
    SlipPattern *own = memset(&patterns->batch[patterns->count], 0, sizeof *own);
    describe(wetting, patterns->memos, edge, plane, wall, own);
    for (int k = patterns->count - 1; k >= 0; k--)
        if (!memcmp((const char *)own, (const char *)&patterns->batch[k], sizeof *own))
            return &patterns->batch[k];
    patterns->count++;
    return own;
}

/* Whether a corner lies on a side, out of reach of the other sides and of the solids. */
static bool is_on_plain_side(const Edge *edge, int surface) {
    enum { REACH = 4 };
    const Geometry *geometry = edge->geometry;
    bool plain = is_side(geometry, surface) && (!geometry->solid || distance_at(*edge) > REACH);
    FOR_AXES (axis, geometry->grid)
        plain &= axis == normal_axis(surface)
                     ? geometry->grid->n[axis] > REACH
                     : edge->at[axis] >= REACH && edge->at[axis] <= geometry->grid->n[axis] - REACH;
    return plain;
}

static void list_links_at(Slip *slip, const Wetting *wetting, Patterns *patterns, const int at[3]) {
    const Grid *grid = slip->grid;
    const int owner[3] = {at[0], at[1] - (grid->dimensions > 2 && at[1] > 0), at[2]};
    for (int plane = lpi_is_clear(slip->geometry, at) ? 3 : 0; plane < plane_count(grid); plane++) {
        const Edge edge = edge_in(slip->geometry, at, plane);
        const Passing wall = pass(&edge);
        if (wall.surface < 0 || !may_slip(&edge) || !is_near(grid, owner, 2))
            continue;
        const SlipPattern **known = is_on_plain_side(&edge, wall.surface)
                                        ? &patterns->plain[wall.surface][plane]
                                        : &(const SlipPattern *){NULL};
        *known = *known ? *known : find_pattern(wetting, &edge, plane, &wall, patterns);
        SlipLink link = {cell_in(grid, at), .pattern = *known};
        /* In a crevice, a shape's normal may not be that of its cells. */
        if (!(link.pattern && link.pattern->length > 0.5 * wall.share && wall.share > 0.1))
            continue;
        for (int k = 0; k < AROUND; k++)
            link.cells[k] = cell_or_image(grid, around(&edge, k).at);
        int count = slip->list.count;
        APPEND(patterns->pool, slip->links, count, link);
        APPEND(patterns->pool, slip->list.items, slip->list.count,
               (Item){.cell = cell_in(grid, owner)});
    }
}

/* NULL if there is none. The links are in the order of their corners. */
static const SlipLink *link_at(const Slip *slip, Edge edge) {
    int low = 0;
    FOR_AXES (axis, slip->grid)
        edge.at[axis] =
            slip->grid->periodic[axis] ? image_of(slip->grid, axis, edge.at[axis]) : edge.at[axis];
    Index corner = cell_in(slip->grid, edge.at);
    for (int high = slip->list.count; low < high;) {
        int middle = (low + high) / 2;
        *(slip->links[middle].corner < corner ? &low : &high) =
            middle + (slip->links[middle].corner < corner);
    }
    for (; low < slip->list.count && slip->links[low].corner == corner; low++)
        if (!memcmp(slip->links[low].pattern->axes, edge.axes, sizeof edge.axes))
            return &slip->links[low];
    return NULL;
}

static void find_sharing(const Slip *slip, SlipLink *link) {
    for (int k = 0; k < AROUND; k++) {
        int at[3];
        locate(slip->grid, link->cells[k], at);
        for (int n = 0; n < 3 * AROUND; n++)
            if (link->pattern->cells[k].shared[n / AROUND][n % AROUND] != 0)
                link->sharing[k][n / AROUND][n % AROUND] =
                    link_at(slip, corner_of(slip->geometry, at, n));
    }
}

lp_status lpi_create_slip(Slip *slip, Pool *pool, const Wetting *wetting, lp_error *error) {
    const Grid *grid = wetting->flow->grid;
    *slip = (Slip){grid, wetting->geometry, wetting->fluids, wetting->flow,
                   .links = NEW(pool, 0, SlipLink)};
    LOCAL_POOL(own);
    Patterns patterns = {pool, .memos = NEW(&own, REMEMBERED, Memo)};
    TRY(lpi_pool_status(&own, error));
    FOR_NEAR (at, grid, whole_box(grid, 0, 1), 3)
        list_links_at(slip, wetting, &patterns, at);
    lpi_number_items(&slip->list, pool, grid, 2);
    lpi_find_slip_runs(slip, pool);
    size_t sharing = 0;
    for (int k = 0; k < slip->list.count; k++)
        sharing += slip->links[k].pattern->shares;
    const SlipLink *(*room)[3][AROUND] = lpi_allocate(pool, AROUND * sharing, sizeof *room);
    TRY(lpi_pool_status(pool, error));
    FOR_ITEMS (link, slip->links, slip->list.count) {
        if (!link->pattern->shares)
            continue;
        link->sharing = room + AROUND * --sharing;
        find_sharing(slip, link);
    }
    return LP_OK;
}
