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
