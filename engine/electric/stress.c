/* The field's force on the interface, as the divergence of Maxwell's stress. With n across the
 * layer and t along it,
 *
 *     T = (D_n E_n - D_t E_t) (n n - t t) / 2 + D_n E_t (n t + t n)
 *
 * The differences add up across the layer to the jump in stress, however sharply it varies inside.
 */
#include "electric/electric.h"

typedef struct Stress {
    double on_face[2];
    double energy; /* density; minus the stress around the axis */
} Stress;

/* On the face behind cell (i, j). */
static Stress stress_on(const lp_simulation *sim, const double *potential, int i, int j, int axis) {
    const Grid *grid = &sim->grid;
    Index behind = -step_along(grid, axis), aside = step_along(grid, 1 - axis);
    const double *v = potential + cell_at(grid, i, j);
    Material m = lpi_face_material(sim, i, j, axis);
    double e[2], nx = m.normal[0], ny = m.normal[1];
    e[axis] = v[behind] - v[0];
    e[1 - axis] = 0.25 * ((v[-aside] + v[behind - aside]) - (v[aside] + v[behind + aside]));
    double across = e[0] * nx + e[1] * ny, along = e[1] * nx - e[0] * ny;
    Stressing eps = lpi_stressing(sim, &m);
    double normal = 0.5 * eps.normal * across * across,
           tangential = 0.5 * m.permittivity.along * along * along;
    double shear = eps.shear * across * along, cosine = nx * nx - ny * ny, sine = 2 * nx * ny;
    double xx = (normal - tangential) * cosine - shear * sine,
           xy = (normal - tangential) * sine + shear * cosine;
    return (Stress){{axis ? xy : xx, axis ? -xx : xy}, normal + tangential};
}

void lpi_find_stress_force(const lp_simulation *sim, const double *potential, Index cell,
                           double force[2]) {
    int i = column_of(&sim->grid, cell), j = row_of(&sim->grid, cell);
    Stress west = stress_on(sim, potential, i, j, 0), east = stress_on(sim, potential, i + 1, j, 0);
    Stress south = stress_on(sim, potential, i, j, 1),
           north = stress_on(sim, potential, i, j + 1, 1);
    double spreading = 0.5 * sim->inverse_radius[i];
    for (int axis = 0; axis < 2; axis++)
        force[axis] = (east.on_face[axis] - west.on_face[axis]) +
                      (north.on_face[axis] - south.on_face[axis]) +
                      spreading * (east.on_face[axis] + west.on_face[axis]);
    force[0] += spreading * (east.energy + west.energy);
}

/* Adds the band's force at a point, which is counted in cells from the first one's centre. */
static void add_force_at(const lp_simulation *sim, double x, double y, double sum[2]) {
    const Grid *grid = &sim->grid;
    int i = (int)floor(x), j = (int)floor(y);
    if (i < -grid->nx || i >= 2 * grid->nx - 1 || j < -grid->ny || j >= 2 * grid->ny - 1)
        return;
    for (int k = 0; k < 4; k++) {
        Index cell = cell_or_image(grid, i + k % 2, j + k / 2);
        double weight = (k % 2 ? x - i : 1 + i - x) * (k / 2 ? y - j : 1 + j - y);
        for (int axis = 0; axis < 2 && is_in_band(sim, cell); axis++)
            sum[axis] += weight * sim->coulomb_force[axis][cell];
    }
}

/* A cell on the side of a gas has too little mass to bear its share of the force. So the force is
 * summed across the band, and spread again as the capillary force is. Its normal part joins the
 * chemical potential, where tension can balance it. */
void lpi_gather_stress_force(lp_simulation *sim) {
    const Electric *electric = sim->electric;
    const Interface *interface = &sim->interface;
    double *const gathered[2] = {electric->solver.source, electric->solver.response};
    int reach = (int)ceil(1.15 * interface->width); /* the band's half-width */
    for (int k = 0; k < electric->band_count; k++) {
        Index c = electric->band[k], up = sim->grid.stride;
        const double *phi = sim->midstep_phase + c;
        double rise[2] = {0.5 * (phi[1] - phi[-1]), 0.5 * (phi[up] - phi[-up])};
        double slope = hypot(rise[0], rise[1]) + 1e-300, n[2] = {rise[0] / slope, rise[1] / slope};
        double depth = 0.25 * interface->width * log_odds(phi[0]), sum[2] = {0, 0};
        int i = column_of(&sim->grid, c), j = row_of(&sim->grid, c);
        for (int step = -reach; step <= reach; step++)
            add_force_at(sim, i + (step - depth) * n[0], j + (step - depth) * n[1], sum);
        double normal = sum[0] * n[0] + sum[1] * n[1];
        sim->electric_potential_term[c] += normal * interface->kappa_per_tension * slope;
        for (int axis = 0; axis < 2; axis++)
            gathered[axis][c] = (sum[axis] - normal * n[axis]) * 24 / interface->width *
                                square(phi[0] * (1 - phi[0]));
    }
    for (int k = 0; k < electric->band_count; k++)
        for (int axis = 0; axis < 2; axis++)
            sim->coulomb_force[axis][electric->band[k]] = gathered[axis][electric->band[k]];
}
