/* One sweep of a slab, which updates the state in place. Each row is visited twice while it is in
 * cache: its cells collide and set their links moving, and then, once the next row has done the
 * same, it takes in what those links carry. Between the two, lists mend the links at walls.
 *
 * The build compiles this file once for each instruction set, named by SIMD. Loops run over whole
 * vectors, into a row's padding, and nothing there is ever read back into the domain. */
#include "sweep/momentum.h"
#include "sweep/slip.h"

/* One compiled copy serves every caller, so a row gets the same bits whichever thread takes it. */
#define KERNEL static __attribute__((noinline)) void

/* Where a row's state lies. A row beyond the domain is the image of one inside. */
typedef struct Source {
    double *moments[MOMENTS];
    Index start, electric_start;
    double handedness; /* -1 upside down */
} Source;

/* With a slab, a row beside it is the slab's own copy. */
static void find_row(const lp_simulation *sim, Slab *slab, int row, Source *source) {
    int j = image_of(&sim->grid, 1, row);
    double *const arrays[MOMENTS] = {sim->pressure, sim->velocity[0], sim->velocity[1],
                                     sim->normal_moment, sim->shear_moment};
    bool beside = slab && (row < slab->first_row || row >= slab->end_row);
    source->start = cell_at(&sim->grid, 0, j);
    source->electric_start = sim->electric ? source->start : 0;
    source->handedness = j == row || sim->grid.periodic[1] ? 1 : -1;
    for (int m = 0; m < MOMENTS; m++)
        source->moments[m] = beside ? slab->neighbours[row >= slab->end_row][m] + ROW_MARGIN
                                    : arrays[m] + source->start;
}

static void read_neighbours(const lp_simulation *sim, Slab *slab) {
    for (int row = slab->first_row - 1; row <= slab->end_row;
         row += slab->end_row - slab->first_row + 1) {
        Source from, to;
        find_row(sim, NULL, row, &from);
        find_row(sim, slab, row, &to);
        for (int m = 0; m < MOMENTS; m++) {
            double sign = m == VELOCITY_Y || m == SHEAR_MOMENT ? from.handedness : 1;
            for (int i = 0; i < sim->grid.nx; i++)
                to.moments[m][i] = sign * from.moments[m][i];
        }
    }
}

static void fill_moment_ghosts(const lp_simulation *sim, const Source *row) {
    int nx = sim->grid.nx, left = image_of(&sim->grid, 0, -1), right = image_of(&sim->grid, 0, nx);
    for (int m = 0; m < MOMENTS; m++) {
        double sign = m == VELOCITY_X || m == SHEAR_MOMENT ? sim->handedness[-1] : 1;
        row->moments[m][-1] = sign * row->moments[m][left];
        row->moments[m][nx] = sign * row->moments[m][right];
    }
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
typedef struct Walk {
    Source row, below;
    const LinkRow *old_links;
    LinkRow *links;
    int column;
    Cells left, lower_left;
} Walk;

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
INLINE void prefetch(const lp_simulation *sim, const Source *row, int i, bool empty) {
    Index here = row->start + i, up = sim->grid.stride;
    for (int m = 0; m < MOMENTS; m++)
        __builtin_prefetch(row->moments[m] + i + up);
    __builtin_prefetch(sim->midstep_phase + here + 2 * up);
    if (!empty) {
        __builtin_prefetch(sim->phase + here - up);
        __builtin_prefetch(sim->next_midstep_phase + here - up);
    }
    for (int axis = 0; axis < 2; axis++)
        __builtin_prefetch(sim->coulomb_force[axis] + row->electric_start + i + up);
}

/* Everything that a cell can work out from its neighbours' phase and its own moments. */
INLINE Cells prepare_cells(const lp_simulation *sim, const Source *row, int i, bool axisymmetric,
                           const Bulk *bulk) {
    const double *per_r = axisymmetric ? sim->inverse_radius + i : NULL;
    const double *phi = sim->midstep_phase + row->start + i;
    Index e = row->electric_start + i;
    Viscosity viscosity = {.stretch = spread(bulk ? bulk->viscosity : 0)};
    Cells cells;
    cells.medium = bulk
                       ? bulk_medium(bulk, load(phi) - sim->light_phase)
                       : find_medium(sim, phi, sim->electric_potential_term + e, per_r, &viscosity);
    Wide force[2], density = cells.medium.density;
    for (int axis = 0; axis < 2; axis++)
        force[axis] = load(sim->coulomb_force[axis] + e) +
                      (density * sim->gravity[axis] - sim->buoyancy[axis]);
    force[0] *= load(sim->handedness + i);
    force[1] *= row->handedness;
    Moments m = load_moments(row, i);
    if (!bulk) {
        Stencil around = stencil_at(phi, sim->grid.stride);
        viscosity.sine *= row->handedness;
        viscosity.shear += upwind_viscosity(sim, &around, m.ux, m.uy * row->handedness);
    }
    collide(&m, density, &viscosity, !bulk, force, per_r, sim->has_gas, cells.outgoing);
    find_advection(m.ux, m.uy, cells.advection);
    store_all_but_pressure(row, i, &m);
    return cells;
}

/* Gives what the row below left for its links upwards, and leaves this row's instead. */
INLINE Cells trade_with_row_below(Slab *slab, const Walk *walk, const Cells *cells,
                                  const Bulk *bulk, bool unchanged) {
    int i = walk->column, c = ROW_MARGIN + i;
    Cells old = {.medium = {load(walk->old_links->density + c), load(slab->chemical_potential + c),
                            load(slab->carried_phase + c), load(slab->profile_error + c)}};
    if (bulk)
        old.medium = bulk_medium(bulk, old.medium.carried_phase);
    find_advection(load(walk->below.moments[VELOCITY_X] + i),
                   load(walk->below.moments[VELOCITY_Y] + i), old.advection);
    if (!unchanged)
        store(walk->links->density + c, cells->medium.density);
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
INLINE void take_stride(const lp_simulation *sim, Slab *slab, Walk *walk, bool axisymmetric,
                        const Bulk *bulk, bool empty) {
    int i = walk->column;
    prefetch(sim, &walk->row, i, empty);
    Cells cells = prepare_cells(sim, &walk->row, i, axisymmetric, bulk);
    if (empty)
        cells.medium.carried_phase = spread(0);
    bool *was_empty = &walk->links->empty[(unsigned)(i + LANES) / LANES];
    Cells lower = trade_with_row_below(slab, walk, &cells, bulk, empty && *was_empty);
    const LinkEnd from[LINKS] = {end_left_of(&walk->left, &cells, EAST), end_in(&lower, NORTH),
                                 end_left_of(&walk->lower_left, &lower, NORTHEAST),
                                 end_in(&lower, NORTHWEST)};
    const LinkEnd to[LINKS] = {end_in(&cells, WEST), end_in(&cells, SOUTH),
                               end_in(&cells, SOUTHWEST),
                               end_left_of(&walk->left, &cells, SOUTHEAST)};
    Wide per_density[LINKS];
    for (int link = 0; link < LINKS; link++)
        per_density[link] = from[link].medium.density + to[link].medium.density;
    invert_both(&per_density[EAST], &per_density[NORTH]);
    invert_both(&per_density[NORTHEAST], &per_density[NORTHWEST]);

    const double *phi = sim->midstep_phase + walk->row.start + i;
    const double *behind[2] = {phi - 1, sim->midstep_phase + walk->below.start + i};
#pragma GCC unroll 4
    for (int link = 0; link < LINKS; link++) {
        const Medium *a = &from[link].medium, *b = &to[link].medium;
        Wide push = from[link].outgoing - to[link].outgoing;
        push = bulk ? push * (0.5 / bulk->density)
                    : (push + capillary_force(sim, a, b)) * per_density[link];
        Wide speed = push + (from[link].advection - to[link].advection);
        Wide flux = speed * advected(a, b);
        if (!bulk && link <= NORTH)
            flux += 2 / AXIS_WEIGHT *
                    diffused(&sim->interface, (Diffusing){a->chemical_potential, a->profile_error},
                             (Diffusing){b->chemical_potential, b->profile_error},
                             load(behind[link]) - load(phi));
        store(walk->links->speed[link] + ROW_MARGIN + i, speed);
        if (!empty)
            store(walk->links->phase_flux[link] + ROW_MARGIN + i, flux);
    }
    for (int link = 0; link < LINKS && empty && !*was_empty; link++)
        store(walk->links->phase_flux[link] + ROW_MARGIN + i, spread(0));
    *was_empty = empty;
    walk->left = cells;
    walk->lower_left = lower;
    walk->column += LANES;
}

INLINE bool walks_in(const lp_simulation *sim, const Walk *walk, const Bulk *bulk) {
    const double *level = sim->midstep_phase + walk->row.start + walk->column;
    const double *below = sim->midstep_phase + walk->below.start + walk->column;
    return !any(beyond(bulk, load(level)) | beyond(bulk, load(below)) |
                beyond(bulk, load(level - 1)) | beyond(bulk, load(below - 1)));
}

/* A link across a periodic side or a mirror is met twice, and must carry the same each time.
 * Nothing crosses a wall or the axis. */
INLINE bool walks_in_empty(const lp_simulation *sim, const Walk *walk, const Bulk *empty) {
    int last = sim->grid.nx - (is_wall(sim, LP_RIGHT) ? 0 : LANES);
    return walk->column <= last &&
           (walk->column > 0 || is_wall(sim, LP_LEFT) || sim->grid.axisymmetric) &&
           walks_in(sim, walk, empty);
}

INLINE void walk_row(const lp_simulation *sim, Slab *slab, Walk *walk, bool axisymmetric) {
    const Bulk empty = sim->empty;
    while (walk->column <= sim->grid.nx) {
        const Bulk bulk = sim->bulk[sim->midstep_phase[walk->row.start + walk->column] > 0.5];
        if (walks_in_empty(sim, walk, &empty)) {
            do
                take_stride(sim, slab, walk, axisymmetric, &empty, true);
            while (walks_in_empty(sim, walk, &empty));
        } else if (walks_in(sim, walk, &bulk)) {
            take_stride(sim, slab, walk, axisymmetric, &bulk, false);
        } else {
            take_stride(sim, slab, walk, axisymmetric, NULL, false);
            walk->links->has_interface = true;
        }
    }
}

/* Collides a row, and finds the speed and phase flux of the links that end in it. */
KERNEL move_links(const lp_simulation *restrict sim, Slab *restrict slab, const Source *below,
                  const Source *row, const LinkRow *old_links, LinkRow *links) {
    Walk walk = {*row, *below, old_links, links, .column = -LANES};
    links->has_interface = false;
    if (sim->grid.axisymmetric)
        walk_row(sim, slab, &walk, true);
    else
        walk_row(sim, slab, &walk, false);
}

static void cut_links(const Outline *outline, int j, LinkRow *links) {
    for (int k = outline->first_cut_link[j]; k < outline->first_cut_link[j + 1]; k++) {
        const CutLink *cut = &outline->cut_links[k];
        links->speed[cut->direction][ROW_MARGIN + cut->column] = 0;
        links->phase_flux[cut->direction][ROW_MARGIN + cut->column] = 0;
    }
}

/* Copies row j's velocities, since they are about to be updated in place. The row below was copied
 * in its turn, if this one has any interface. */
INLINE Velocities keep_velocities(const lp_simulation *sim, Slab *slab, int j, const Source *row,
                                  const Source *next) {
    Velocities u;
    for (int axis = 0; axis < 2; axis++) {
        double *copy = slab->collided_velocity[j % 2][axis] + ROW_MARGIN;
        memcpy(copy - 1, row->moments[VELOCITY_X + axis] - 1,
               (size_t)(sim->grid.nx + 2) * sizeof *copy);
        u.of[0][axis] =
            ROW_MARGIN + (j > slab->first_row ? slab->collided_velocity[(j + 1) % 2][axis]
                                              : slab->neighbours[0][VELOCITY_X + axis]);
        u.of[1][axis] = copy;
        u.of[2][axis] = next->moments[VELOCITY_X + axis];
    }
    return u;
}

KERNEL update_cells(const lp_simulation *restrict sim, Slab *restrict slab, int j,
                    const Source *source, const Source *next, const LinkRow *here,
                    const LinkRow *above) {
    const Source row = *source;
    bool carries = above->has_interface && in_drop(&sim->density) != in_ambient(&sim->density);
    const Velocities u = carries ? keep_velocities(sim, slab, j, &row, next) : (Velocities){0};
    double *phase = sim->phase + row.start, *predicted = sim->next_midstep_phase + row.start;
    int nx = sim->grid.nx;
    Bits runaway = {0};
    for (int i = 0; i < nx; i += LANES) {
        const double *per_r = sim->grid.axisymmetric ? sim->inverse_radius + i : NULL;
        int c = ROW_MARGIN + i;
        Moments m = load_moments(&row, i);
        stream(&m, load(here->density + c), per_r, here->speed, above->speed, c);
        Wide midstep = carries ? load(sim->midstep_phase + row.start + i) : spread(0);
        if (carries && any(is_mixed(sim, midstep)))
            carry_momentum(sim, &m, midstep, per_r, here, above, &u, i);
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
              only_where(inside, predict_phase(phi, &m, sim->midstep_phase + row.start + i,
                                               sim->grid.stride)));
    }
    slab->diverged |= any(runaway);
}

static void advance(const lp_simulation *sim, Slab *slab) {
    slab->diverged = false;
    size_t row_size = (size_t)sim->grid.stride * sizeof(double);
    memset(slab->chemical_potential, 0, row_size);
    memset(slab->profile_error, 0, row_size);
    /* The first row is only there to leave its part of the links above it. It must take the same
     * path as in its own slab, which depends on the phase below. */
    Source rows[2];
    find_row(sim, slab, slab->first_row - 2, &rows[slab->first_row % 2]);
    for (int j = slab->first_row - 1; j <= slab->end_row; j++) {
        LinkRow *links = &slab->links[(j + 1) % 2], *old_links = &slab->links[(j + 2) % 2];
        Source *row = &rows[(j + 2) % 2], *below = &rows[(j + 1) % 2];
        find_row(sim, slab, j, row);
        fill_moment_ghosts(sim, row);
        move_links(sim, slab, below, row, old_links, links);
        if (j >= slab->first_row)
            cut_links(&sim->outline, j, links);
        if (j >= slab->first_row && (j < slab->end_row || j == sim->grid.ny))
            lpi_find_slip_speeds(
                sim, j, &(CollidedRows){{below->moments, row->moments}, {old_links, links}});
        if (j > slab->first_row)
            update_cells(sim, slab, j - 1, below, row, old_links, links);
    }
}

extern const struct LatticeKernels FOR_THIS_SIMD(lpi_lattice_kernels_);
extern const struct FieldKernels FOR_THIS_SIMD(lpi_field_kernels_);
const Kernels FOR_THIS_SIMD(lpi_kernels_) = {SIMD_NAME, read_neighbours, advance,
                                             &FOR_THIS_SIMD(lpi_lattice_kernels_),
                                             &FOR_THIS_SIMD(lpi_field_kernels_)};
