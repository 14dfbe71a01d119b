/* The interface's permittivity and conductivity, mixed by direction as in a stack of thin layers:
 *
 *     K = K_across n n + K_along (I - n n)
 *
 * with the harmonic mean across it and the arithmetic mean along it. A diffuse layer then adds
 * neither resistance across it nor conductance along it, as any one mean for both directions would.
 *
 * A good conductor would short the whole layer, and so act larger than it is. It ends at the middle
 * instead. Beside solids, electrodes and coatings, the plain laws of mixing.h hold. */
#include "electric/electric.h"

/* Covers the layer of wall_force.c. */
enum { PLAIN_REACH = 3 };
/* Keeps the equations positive definite, with a margin. */
#define LARGEST_SKEW 0.95
#define SCREENING 100
/* Of one side's E_n over that in the layer. More would magnify the grid's error, at high contrast.
 */
#define LARGEST_GAIN 4

static void mark_around(const Grid *grid, Index cell, int reach, unsigned char *marks) {
    for (int j = row_of(grid, cell) - reach; j <= row_of(grid, cell) + reach; j++)
        for (int i = column_of(grid, cell) - reach; i <= column_of(grid, cell) + reach; i++)
            if (reach < lesser(grid->nx, grid->ny))
                marks[cell_or_image(grid, i, j)] = 1;
}

lp_status lpi_create_interface_mixing(lp_simulation *sim, lp_error *error) {
    const lp_definition *d = &sim->definition;
    const Grid *grid = &sim->grid;
    Electric *electric = sim->electric;
    if (is_four_lattice(sim) || !has_drop(sim) || d->permittivity_mixing.law != LP_USUAL_LAW ||
        d->conductivity_mixing.law != LP_USUAL_LAW || lesser(grid->nx, grid->ny) <= PLAIN_REACH)
        return LP_OK;
    /* Only the pages that an interface fills are ever touched. */
    size_t count = (size_t)grid->stride * (size_t)grid->ny;
    electric->plain = lpi_allocate(&sim->pool, count, 1);
    electric->band = lpi_allocate(&sim->pool, count, sizeof(Index));
    electric->solver.corners = lpi_allocate(&sim->pool, count, sizeof(Corner));
    TRY(lpi_pool_status(&sim->pool, error));
    for (int k = side_face_count(sim); k < sim->walls.face_count; k++)
        mark_around(grid, sim->walls.faces[k].ghost, PLAIN_REACH, electric->plain);
    for (int j = 0; j < grid->ny; j++)
        for (Index c = cell_at(grid, 0, j); c < cell_at(grid, grid->nx, j); c++)
            if (is_solid(&sim->walls, c))
                electric->plain[c] = 1;
    for (int side = 0; side < SIDES; side++)
        for (int k = 0; d->boundaries[side].coating.thickness > 0 && k < side_length(grid, side);
             k++)
            mark_around(grid, side_cell(grid, side, k), PLAIN_REACH - 1, electric->plain);
    for (const Terminal *t = electric->terminals;
         t < electric->terminals + electric->terminal_count; t++)
        for (int k = 0; t->cells && k < t->potential.count; k++)
            if (!is_solid(&sim->walls, t->cells[k]))
                mark_around(grid, t->cells[k], 2, electric->plain);
    return LP_OK;
}

static Layered layered(const Mixing *law, double share) {
    double drop = in_drop(law), ambient = in_ambient(law);
    double crossed = share * ambient + (1 - share) * drop;
    return (Layered){crossed > 0 ? drop * ambient / crossed : 0,
                     share * drop + (1 - share) * ambient};
}

/* The steps over which conduction acts: the flow's time scale, or a radian of an alternating drive.
 */
static double conduction_time(const lp_simulation *sim) {
    double frequency = sim->definition.ac_frequency;
    return (frequency > 0 ? 1 / (2 * PI * frequency) : sim->scales.time) / sim->units.time;
}

static Material material(const lp_simulation *sim, double phase, double slope_x, double slope_y) {
    double size = sqrt(slope_x * slope_x + slope_y * slope_y),
           share = hermite(clipped(phase, ELECTRIC_CLIP));
    Material m = {{size > 0 ? slope_x / size : 1, size > 0 ? slope_y / size : 0},
                  layered(&sim->permittivity, share),
                  layered(&sim->conductivity, share),
                  phase,
                  false};
    if (!lpi_has_conductor(sim)) {
        m.leaky = share > 0 && share < 1;
        return m;
    }
    double own = better_conductor(sim) == DROP;
    m.conductivity.across = m.conductivity.along =
        phase > 0.5 ? in_drop(&sim->conductivity) : in_ambient(&sim->conductivity);
    /* One that screens its inside has no field along it, and the layer must not carry one. */
    if (mix(&sim->conductivity, own) * conduction_time(sim) >
        SCREENING * mix(&sim->permittivity, own))
        m.permittivity.along = m.permittivity.across;
    return m;
}

/* The current across the layer is uniform, and gives E_n on either side, whose stresses are
 * blended. The shear's step is made within a cell, since the flow peaks in a kink there. It
 * overshoots by a sixth of a cell, which is what interpolating across a kink loses on average. */
Stressing lpi_stressing(const lp_simulation *sim, const Material *m) {
    if (!m->leaky)
        return (Stressing){m->permittivity.across, m->permittivity.across};
    double z = 0.25 * sim->interface.width * log_odds(m->phase), time = conduction_time(sim);
    double step =
        clamp(0.5 + z, 0, 1) + (1.0 / 8 + 1.0 / 6) / 0.375 * z * greater(0, 1 - fabs(z) / 1.5);
    double share = hermite(clipped(m->phase, ELECTRIC_CLIP));
    double eps_drop = in_drop(&sim->permittivity), eps_ambient = in_ambient(&sim->permittivity);
    double drop = eps_drop + time * in_drop(&sim->conductivity),
           ambient = eps_ambient + time * in_ambient(&sim->conductivity);
    double crossed = share * ambient + (1 - share) * drop;
    double inner = lesser(ambient / crossed, LARGEST_GAIN),
           outer = lesser(drop / crossed, LARGEST_GAIN);
    return (Stressing){share * eps_drop * square(inner) + (1 - share) * eps_ambient * square(outer),
                       step * eps_drop * inner + (1 - step) * eps_ambient * outer};
}

Material lpi_face_material(const lp_simulation *sim, int i, int j, int axis) {
    const Grid *grid = &sim->grid;
    Index behind = -step_along(grid, axis), aside = step_along(grid, 1 - axis);
    const double *phi = sim->midstep_phase + cell_at(grid, i, j);
    const unsigned char *plain = sim->electric->plain;
    double phase = 0.5 * (phi[0] + phi[behind]), forward = phi[0] - phi[behind];
    if (plain[cell_or_image(grid, i, j)] || plain[cell_or_image(grid, i - !axis, j - axis)]) {
        double eps = mix(&sim->permittivity, phase), sigma = mix(&sim->conductivity, phase);
        return (Material){{1, 0}, {eps, eps}, {sigma, sigma}, phase, false};
    }
    double sideways =
        0.25 * ((phi[aside] + phi[behind + aside]) - (phi[-aside] + phi[behind - aside]));
    return material(sim, phase, axis ? sideways : forward, axis ? forward : sideways);
}

static void mix_face(const lp_simulation *sim, int i, int j, int axis, double implicit_step) {
    Material m = lpi_face_material(sim, i, j, axis);
    Index c = cell_at(&sim->grid, i, j);
    double area = metric(&sim->grid, i + 0.5 * axis), across = square(m.normal[axis]);
    sim->electric->permittivity[axis][c] =
        area * (across * m.permittivity.across + (1 - across) * m.permittivity.along);
    sim->electric->solver.levels[0].coefficient[axis][c] =
        sim->electric->permittivity[axis][c] +
        area * implicit_step *
            (across * m.conductivity.across + (1 - across) * m.conductivity.along);
}

void lpi_mix_faces_by_direction(const lp_simulation *sim, double implicit_step) {
    const Grid *grid = &sim->grid;
    Electric *electric = sim->electric;
    electric->band_count = 0;
    for (int j = 0; electric->plain && j < grid->ny; j++) {
        for (int i = 0; i < grid->nx; i++) {
            if (!is_in_band(sim, cell_at(grid, i, j)))
                continue;
            electric->band[electric->band_count++] = cell_at(grid, i, j);
            for (int axis = 0; axis < 2; axis++)
                mix_face(sim, i, j, axis, implicit_step);
        }
    }
}

static double harmonic_mean(double a, double b) { return a + b > 0 ? 2 * a * b / (a + b) : 0; }

/* Half of K_xy, within what the four faces that meet at the corner can bear. */
static double skew(const Corner *corner, const Electric *electric, bool conducting, Layered k,
                   double weight) {
    double faces[4];
    for (int n = 0; n < 4; n++) {
        Index face = corner->cells[n % 2 ? 3 - n / 2 : 0];
        faces[n] =
            conducting ? conduction_on(electric, n / 2, face) : electric->permittivity[n / 2][face];
    }
    double most =
        LARGEST_SKEW * sqrt(harmonic_mean(faces[0], faces[1]) * harmonic_mean(faces[2], faces[3]));
    return 0.5 * clamp((k.across - k.along) * weight, -most, most);
}

void lpi_mix_corners_by_direction(const lp_simulation *sim, double implicit_step) {
    const Grid *grid = &sim->grid;
    Electric *electric = sim->electric;
    const double *phi = sim->midstep_phase;
    electric->solver.corner_count = 0;
    for (int k = 0; k < electric->band_count; k++) {
        int i = column_of(grid, electric->band[k]), j = row_of(grid, electric->band[k]);
        Corner corner = {.cells = {electric->band[k], cell_or_image(grid, i - 1, j - 1),
                                   cell_or_image(grid, i - 1, j), cell_or_image(grid, i, j - 1)}};
        const Index *c = corner.cells;
        double phase = 0.25 * ((phi[c[0]] + phi[c[1]]) + (phi[c[2]] + phi[c[3]]));
        double rising = phi[c[0]] - phi[c[1]], falling = phi[c[2]] - phi[c[3]];
        if ((i == 0 && !grid->periodic[0]) || (j == 0 && !grid->periodic[1]) ||
            phase <= ELECTRIC_CLIP || phase >= 1 - ELECTRIC_CLIP || electric->plain[c[1]] ||
            electric->plain[c[2]] || electric->plain[c[3]])
            continue;
        Material m = material(sim, phase, rising - falling, rising + falling);
        double weight = metric(grid, i) * m.normal[0] * m.normal[1];
        corner.permittivity = skew(&corner, electric, false, m.permittivity, weight);
        corner.conduction = skew(&corner, electric, true, m.conductivity, weight * implicit_step);
        if (corner.permittivity != 0 || corner.conduction != 0)
            electric->solver.corners[electric->solver.corner_count++] = corner;
    }
}
