/* One sweep of a slab, which updates the state in place. Each row is visited twice while it is in
 * cache: its cells collide and set their links moving, and then, once the next row has done the
 * same, it takes in what those links carry. Between the two, lists mend the links at walls.
 *
 * The build compiles this file once for each instruction set, named by SIMD. Loops run over whole
 * vectors, into a row's padding, and nothing there is ever read back into the domain. */
#include "fused/momentum.h"

/* One compiled copy serves every caller, so a row gets the same bits whichever thread takes it. */
#define KERNEL static __attribute__((noinline)) void

/* Where a row's state lies. A row beyond the domain is the image of one inside. */
typedef struct Source {
    double *moments[MOMENTS];
    Index start, electric_start;
    double handedness; /* -1 upside down */
} Source;

/* With a slab, a row beside it is the slab's own copy. */
static void find_row(const Sweep *sweep, Slab *slab, int row, Source *source) {
    int j = image_of(&sweep->grid, 1, row);
    double *const arrays[MOMENTS] = {sweep->flow.pressure, sweep->flow.velocity[0],
                                     sweep->flow.velocity[1], sweep->flow.normal_moment,
                                     sweep->flow.shear_moment};
    bool beside = slab && (row < slab->first_row || row >= slab->end_row);
    source->start = cell_at(&sweep->grid, 0, j);
    source->electric_start = sweep->flow.has_field ? source->start : 0;
    source->handedness = j == row || sweep->grid.periodic[1] ? 1 : -1;
    for (int m = 0; m < MOMENTS; m++)
        source->moments[m] = beside ? slab->neighbours[row >= slab->end_row][m] + ROW_MARGIN
                                    : arrays[m] + source->start;
}

static void read_neighbours(const Sweep *sweep, Slab *slab) {
    for (int row = slab->first_row - 1; row <= slab->end_row;
         row += slab->end_row - slab->first_row + 1) {
        Source from, to;
        find_row(sweep, NULL, row, &from);
        find_row(sweep, slab, row, &to);
        for (int m = 0; m < MOMENTS; m++) {
            double sign = m == VELOCITY_Y || m == SHEAR_MOMENT ? from.handedness : 1;
            for (int i = 0; i < sweep->grid.n[0]; i++)
                to.moments[m][i] = sign * from.moments[m][i];
        }
    }
}

static void fill_moment_ghosts(const Sweep *sweep, const Source *row) {
    for (int m = 0; m < MOMENTS; m++)
        exchange_row_ends(&sweep->grid, row->moments[m],
                          m == VELOCITY_X || m == SHEAR_MOMENT ? sweep->grid.handedness[-1] : 1);
}

INLINE Moments load_moments(const Source *row, int i) {
    double *const *m = row->moments;
    return (Moments){load(m[PRESSURE] + i), load(m[VELOCITY_X] + i), load(m[VELOCITY_Y] + i),
                     load(m[NORMAL_MOMENT] + i), load(m[SHEAR_MOMENT] + i)};
}

INLINE void store_all_but_pressure(const Source *row, int i, const Moments *m) {
    store(row->moments[VELOCITY_X] + i, m->ux);
    store(row->moments[VELOCITY_Y] + i, m->uy);
    store(row->moments[NORMAL_MOMENT] + i, m->normal);
    store(row->moments[SHEAR_MOMENT] + i, m->shear);
}

/* A vector of cells after collision. */
typedef struct Cells {
    Wide outgoing[2 * LINKS], advection[LINKS];
    Medium medium;
} Cells;

/* A walk along a row, with the cells just passed. */
typedef struct RowCursor {
    Source row, below;
    const LinkRow *old_links;
    LinkRow *links;
    int column;
    Cells left, lower_left;
} RowCursor;

INLINE LinkEnd end_in(const Cells *cells, int direction) {
    return (LinkEnd){cells->outgoing[direction], cells->advection[direction % LINKS],
                     cells->medium};
}

INLINE LinkEnd end_left_of(const Cells *before, const Cells *cells, int direction) {
    LinkEnd a = end_in(before, direction), b = end_in(cells, direction);
    return (LinkEnd){shifted(a.outgoing, b.outgoing),
                     shifted(a.advection, b.advection),
                     {shifted(a.medium.density, b.medium.density),
                      shifted(a.medium.chemical_potential, b.medium.chemical_potential),
                      shifted(a.medium.carried_phase, b.medium.carried_phase),
                      shifted(a.medium.profile_error, b.medium.profile_error)}};
}

/* Starts fetching what the next loops will read from memory, while this one computes. */
INLINE void prefetch(const Sweep *sweep, const Source *row, int i, bool empty) {
    Index here = row->start + i, up = sweep->grid.stride[1];
    for (int m = 0; m < MOMENTS; m++)
        __builtin_prefetch(row->moments[m] + i + up);
    __builtin_prefetch(sweep->flow.midstep_phase + here + 2 * up);
    if (!empty) {
        __builtin_prefetch(sweep->flow.phase + here - up);
        __builtin_prefetch(sweep->flow.next_midstep_phase + here - up);
    }
    for (int axis = 0; axis < 2; axis++)
        __builtin_prefetch(sweep->flow.coulomb_force[axis] + row->electric_start + i + up);
}

/* Everything that a cell can work out from its neighbours' phase and its own moments. */
INLINE Cells prepare_cells(const Sweep *sweep, const Source *row, int i, bool axisymmetric,
                           const Bulk *bulk) {
    const double *per_r = axisymmetric ? sweep->grid.inverse_radius + i : NULL;
    const double *phi = sweep->flow.midstep_phase + row->start + i;
    Index e = row->electric_start + i;
    Viscosity viscosity = {.stretch = spread(bulk ? bulk->viscosity : 0)};
    Cells cells;
    cells.medium = bulk ? bulk_medium(bulk, load(phi) - sweep->fluids.light_phase)
                        : find_medium(&sweep->fluids, phi, sweep->grid.stride[1],
                                      sweep->flow.electric_potential_term + e, per_r, &viscosity);
    Wide force[2], density = cells.medium.density;
    for (int axis = 0; axis < 2; axis++)
        force[axis] = load(sweep->flow.coulomb_force[axis] + e) +
                      (density * sweep->flow.gravity[axis] - sweep->flow.buoyancy[axis]);
    force[0] *= load(sweep->grid.handedness + i);
    force[1] *= row->handedness;
    Moments m = load_moments(row, i);
    if (!bulk) {
        Stencil around = stencil_at(phi, sweep->grid.stride[1]);
        viscosity.sine *= row->handedness;
        viscosity.shear += upwind_viscosity(&sweep->fluids, &around, m.ux, m.uy * row->handedness);
    }
    collide(&m, density, &viscosity, !bulk, force, per_r, sweep->fluids.has_gas, cells.outgoing);
    find_advection(m.ux, m.uy, cells.advection);
    store_all_but_pressure(row, i, &m);
    return cells;
}

/* Gives what the row below left for its links upwards, and leaves this row's instead. */
INLINE Cells trade_with_row_below(Slab *slab, const RowCursor *cursor, const Cells *cells,
                                  const Bulk *bulk, bool unchanged) {
    int i = cursor->column, c = ROW_MARGIN + i;
    Cells old = {.medium = {load(cursor->old_links->density + c),
                            load(slab->chemical_potential + c), load(slab->carried_phase + c),
                            load(slab->profile_error + c)}};
    if (bulk)
        old.medium = bulk_medium(bulk, old.medium.carried_phase);
    find_advection(load(cursor->below.moments[VELOCITY_X] + i),
                   load(cursor->below.moments[VELOCITY_Y] + i), old.advection);
    if (!unchanged)
        store(cursor->links->density + c, cells->medium.density);
    store(slab->carried_phase + c, cells->medium.carried_phase);
    /* In the bulk, the row below has left zeros here already. */
    if (!bulk) {
        store(slab->chemical_potential + c, cells->medium.chemical_potential);
        store(slab->profile_error + c, cells->medium.profile_error);
    }
    for (int link = NORTH; link < LINKS; link++) {
        old.outgoing[link] = load(slab->outgoing[link] + c);
        store(slab->outgoing[link] + c, cells->outgoing[link]);
    }
    return old;
}

/* One vector of cells. With a `bulk`, they and the other ends of their links are all in it, and the
 * terms that are then zero are left out. If that is `empty`, so is the phase flux. */
INLINE void collide_vector(const Sweep *sweep, Slab *slab, RowCursor *cursor, bool axisymmetric,
                           const Bulk *bulk, bool empty) {
    int i = cursor->column;
    prefetch(sweep, &cursor->row, i, empty);
    Cells cells = prepare_cells(sweep, &cursor->row, i, axisymmetric, bulk);
    if (empty)
        cells.medium.carried_phase = spread(0);
    bool *was_empty = &cursor->links->empty[(unsigned)(i + LANES) / LANES];
    Cells lower = trade_with_row_below(slab, cursor, &cells, bulk, empty && *was_empty);
    const LinkEnd from[LINKS] = {end_left_of(&cursor->left, &cells, EAST), end_in(&lower, NORTH),
                                 end_left_of(&cursor->lower_left, &lower, NORTHEAST),
                                 end_in(&lower, NORTHWEST)};
    const LinkEnd to[LINKS] = {end_in(&cells, WEST), end_in(&cells, SOUTH),
                               end_in(&cells, SOUTHWEST),
                               end_left_of(&cursor->left, &cells, SOUTHEAST)};
    Wide per_density[LINKS];
    for (int link = 0; link < LINKS; link++)
        per_density[link] = from[link].medium.density + to[link].medium.density;
    invert_both(&per_density[EAST], &per_density[NORTH]);
    invert_both(&per_density[NORTHEAST], &per_density[NORTHWEST]);

    const double *phi = sweep->flow.midstep_phase + cursor->row.start + i;
    const double *behind[2] = {phi - 1, sweep->flow.midstep_phase + cursor->below.start + i};
#pragma GCC unroll 4
    for (int link = 0; link < LINKS; link++) {
        const Medium *a = &from[link].medium, *b = &to[link].medium;
        Wide push = from[link].outgoing - to[link].outgoing;
        push = bulk ? push * (0.5 / bulk->density)
                    : (push + capillary_force(&sweep->fluids, a, b)) * per_density[link];
        Wide speed = push + (from[link].advection - to[link].advection);
        Wide flux = speed * advected(a, b);
        if (!bulk && link <= NORTH)
            flux += 2 / AXIS_WEIGHT *
                    diffused(&sweep->fluids.interface,
                             (Diffusing){a->chemical_potential, a->profile_error},
                             (Diffusing){b->chemical_potential, b->profile_error},
                             load(behind[link]) - load(phi));
        store(cursor->links->speed[link] + ROW_MARGIN + i, speed);
        if (!empty)
            store(cursor->links->phase_flux[link] + ROW_MARGIN + i, flux);
    }
    for (int link = 0; link < LINKS && empty && !*was_empty; link++)
        store(cursor->links->phase_flux[link] + ROW_MARGIN + i, spread(0));
    *was_empty = empty;
    cursor->left = cells;
    cursor->lower_left = lower;
    cursor->column += LANES;
}

INLINE bool lies_in(const Sweep *sweep, const RowCursor *cursor, const Bulk *bulk) {
    const double *level = sweep->flow.midstep_phase + cursor->row.start + cursor->column;
    const double *below = sweep->flow.midstep_phase + cursor->below.start + cursor->column;
    return !any(beyond(bulk, load(level)) | beyond(bulk, load(below)) |
                beyond(bulk, load(level - 1)) | beyond(bulk, load(below - 1)));
}

/* A link across a periodic side or a mirror is met twice, and must carry the same each time.
 * Nothing crosses a wall or the axis. */
INLINE bool lies_in_empty(const Sweep *sweep, const RowCursor *cursor, const Bulk *empty) {
    int last = sweep->grid.n[0] - (sweep->walled[LP_RIGHT] ? 0 : LANES);
    return cursor->column <= last &&
           (cursor->column > 0 || sweep->walled[LP_LEFT] || sweep->grid.axisymmetric) &&
           lies_in(sweep, cursor, empty);
}

INLINE void collide_row(const Sweep *sweep, Slab *slab, RowCursor *cursor, bool axisymmetric) {
    const Bulk empty = sweep->fluids.empty;
    while (cursor->column <= sweep->grid.n[0]) {
        const Bulk bulk =
            sweep->fluids.bulk[sweep->flow.midstep_phase[cursor->row.start + cursor->column] > 0.5];
        if (lies_in_empty(sweep, cursor, &empty)) {
            do
                collide_vector(sweep, slab, cursor, axisymmetric, &empty, true);
            while (lies_in_empty(sweep, cursor, &empty));
        } else if (lies_in(sweep, cursor, &bulk)) {
            collide_vector(sweep, slab, cursor, axisymmetric, &bulk, false);
        } else {
            collide_vector(sweep, slab, cursor, axisymmetric, NULL, false);
            cursor->links->has_interface = true;
        }
    }
}

/* Collides a row, and finds the speed and phase flux of the links that end in it. */
KERNEL move_links(const Sweep *restrict sweep, Slab *restrict slab, const Source *below,
                  const Source *row, const LinkRow *old_links, LinkRow *links) {
    RowCursor cursor = {*row, *below, old_links, links, .column = -LANES};
    links->has_interface = false;
    if (sweep->grid.axisymmetric)
        collide_row(sweep, slab, &cursor, true);
    else
        collide_row(sweep, slab, &cursor, false);
}

static void cut_links(const Geometry *geometry, int j, LinkRow *links) {
    for (int k = geometry->first_cut_link[j]; k < geometry->first_cut_link[j + 1]; k++) {
        const CutLink *cut = &geometry->cut_links[k];
        links->speed[cut->direction][ROW_MARGIN + cut->column] = 0;
        links->phase_flux[cut->direction][ROW_MARGIN + cut->column] = 0;
    }
}

/* Two slabs both move the links where they meet, and only the upper one `owns` them. Two ports may
 * share the link between them, so its speeds add up. */
static void open_links(const Openings *openings, int j, const CollidedRows *rows, LinkRow *links,
                       bool owns) {
    OpenLink *first = openings->links + openings->first_link[j],
             *end = openings->links + openings->first_link[j + 1];
    for (const OpenLink *link = first; link < end; link++)
        links->speed[link->direction % LINKS][ROW_MARGIN + link->column] =
            links->phase_flux[link->direction % LINKS][ROW_MARGIN + link->column] = 0;
    for (OpenLink *link = first; link < end; link++) {
        double speed = lpi_open_link_speed(openings, link, rows), carried = link->phase[speed > 0];
        double forwards = link->direction < LINKS ? speed : -speed;
        links->speed[link->direction % LINKS][ROW_MARGIN + link->column] += forwards;
        links->phase_flux[link->direction % LINKS][ROW_MARGIN + link->column] +=
            2 * forwards * carried;
        links->empty[link->column / LANES + 1] &= carried == 0;
        if (owns) {
            link->speed = -speed;
            link->carried = carried;
        }
    }
}

/* Copies row j's velocities, since they are about to be updated in place. The row below was copied
 * in its turn, if this one has any interface. */
INLINE Velocities keep_velocities(const Sweep *sweep, Slab *slab, int j, const Source *row,
                                  const Source *next) {
    Velocities u;
    for (int axis = 0; axis < 2; axis++) {
        double *copy = slab->collided_velocity[j % 2][axis] + ROW_MARGIN;
        memcpy(copy - 1, row->moments[VELOCITY_X + axis] - 1,
               (size_t)(sweep->grid.n[0] + 2) * sizeof *copy);
        u.of[0][axis] =
            ROW_MARGIN + (j > slab->first_row ? slab->collided_velocity[(j + 1) % 2][axis]
                                              : slab->neighbours[0][VELOCITY_X + axis]);
        u.of[1][axis] = copy;
        u.of[2][axis] = next->moments[VELOCITY_X + axis];
    }
    return u;
}

KERNEL update_cells(const Sweep *restrict sweep, Slab *restrict slab, int j, const Source *source,
                    const Source *next, const LinkRow *here, const LinkRow *above) {
    const Source row = *source;
    bool carries = above->has_interface &&
                   in_drop(&sweep->fluids.density) != in_ambient(&sweep->fluids.density);
    const Velocities u = carries ? keep_velocities(sweep, slab, j, &row, next) : (Velocities){0};
    double *phase = sweep->flow.phase + row.start,
           *predicted = sweep->flow.next_midstep_phase + row.start;
    int nx = sweep->grid.n[0];
    Bits runaway = {0};
    for (int i = 0; i < nx; i += LANES) {
        const double *per_r = sweep->grid.axisymmetric ? sweep->grid.inverse_radius + i : NULL;
        int c = ROW_MARGIN + i;
        Moments m = load_moments(&row, i);
        stream(&m, load(here->density + c), per_r, here->speed, above->speed, c);
        Wide midstep = carries ? load(sweep->flow.midstep_phase + row.start + i) : spread(0);
        if (carries && any(is_mixed(&sweep->fluids, midstep)))
            carry_momentum(&sweep->fluids, &m, midstep, per_r, here, above, &u, i);
        store(row.moments[PRESSURE] + i, m.pressure);
        store_all_but_pressure(&row, i, &m);
        Bits inside = i + LANES > nx ? first_lanes(nx - i) : ~(Bits){0};
        /* Written so that NaN counts. */
        runaway |= inside & ~(Bits)(m.ux * m.ux + m.uy * m.uy < DIVERGED_SPEED * DIVERGED_SPEED);
        unsigned v = (unsigned)i / LANES + 1;
        if (here->empty[v] & here->empty[v + 1] & above->empty[v] & above->empty[v + 1])
            continue;
        Wide phi = load(phase + i) - phase_outflow(per_r, here->phase_flux, above->phase_flux, c);
        store(phase + i, phi);
        store(predicted + i,
              only_where(inside, predict_phase(phi, &m, sweep->flow.midstep_phase + row.start + i,
                                               sweep->grid.stride[1])));
    }
    slab->diverged |= any(runaway);
}

static void advance(const Sweep *sweep, Slab *slab) {
    slab->diverged = false;
    size_t row_size = (size_t)sweep->grid.stride[1] * sizeof(double);
    memset(slab->chemical_potential, 0, row_size);
    memset(slab->profile_error, 0, row_size);
    /* The first row is only there to leave its part of the links above it. It must take the same
     * path as in its own slab, which depends on the phase below. */
    Source rows[2];
    find_row(sweep, slab, slab->first_row - 2, &rows[slab->first_row % 2]);
    for (int j = slab->first_row - 1; j <= slab->end_row; j++) {
        LinkRow *links = &slab->links[(j + 1) % 2], *old_links = &slab->links[(j + 2) % 2];
        Source *row = &rows[(j + 2) % 2], *below = &rows[(j + 1) % 2];
        find_row(sweep, slab, j, row);
        fill_moment_ghosts(sweep, row);
        move_links(sweep, slab, below, row, old_links, links);
        const CollidedRows collided = {{below->moments, row->moments}, {old_links, links}};
        bool owns = j >= slab->first_row && (j < slab->end_row || j == sweep->grid.n[1]);
        if (j >= slab->first_row) {
            cut_links(sweep->geometry, j, links);
            open_links(sweep->openings, j, &collided, links, owns);
        }
        if (owns)
            lpi_find_slip_speeds(sweep->slip, j, &collided);
        if (j > slab->first_row)
            update_cells(sweep, slab, j - 1, below, row, old_links, links);
    }
}

const SweepKernels FOR_THIS_SIMD(lpi_sweep_kernels_) = {read_neighbours, advance};
