/* The permittivity and the conductivity of every face. */
#include "electric/electric.h"

#include <string.h>

/* Of a link; keeps a solid that grazes a cell's centre from swamping that cell's equation. */
#define THINNEST_SOLID 0.02

/* In steps: the flow's time scale, or a radian of an alternating drive. */
double lpi_conduction_time(const lp_simulation *sim) {
    double frequency = sim->definition.ac_frequency;
    return (frequency > 0 ? 1 / (2 * PI * frequency) : sim->scales.time) / sim->units.time;
}

double lpi_screening(const lp_simulation *sim, double permittivity, double conductivity) {
    double conducted = conductivity * lpi_conduction_time(sim);
    return conducted / (permittivity + conducted);
}

/* Charge held at the cells' centres makes a Debye layer of length L act as if it were
 * sqrt(L^2 + 1/4) thick. Shortening the first half cell by the excess makes that exact. */
static double diffuse_share(const lp_simulation *sim, double permittivity, double conductivity) {
    double diffused = sqrt(sim->charge_diffusivity * permittivity), half = 0.5 * sqrt(conductivity);
    return diffused > 0 ? 2 * diffused / (diffused + half + hypot(diffused, half)) : 0;
}

static double length_in_solid(const Walls *walls, Index solid, Index other) {
    double depth = -walls->distance[solid], clearance = walls->distance[other];
    return is_solid(walls, other) ? 0.5
                                  : clamp(depth / (depth + clearance + 1e-300), THINNEST_SOLID, 1);
}

/* A link into a solid is two lengths in series, and carries no current. The charge on the solid is
 * held in the fluid's cell, so the fluid's length counts only as far as it is not screened. */
static void insulate_solids(const lp_simulation *sim, int j, int axis) {
    const Grid *grid = &sim->grid;
    const Walls *walls = &sim->walls;
    for (int i = 0; i < grid->nx; i++) {
        Index c = cell_at(grid, i, j), behind = c - step_along(grid, axis);
        Index solid = is_solid(walls, c) ? c : behind, other = solid == c ? behind : c;
        if (!is_solid(walls, solid))
            continue;
        double eps = property_in(sim, &sim->permittivity, other) + 1e-300,
               sigma = property_in(sim, &sim->conductivity, other);
        double screened = lpi_screening(sim, eps, sigma) * (1 - diffuse_share(sim, eps, sigma));
        double length = length_in_solid(walls, solid, other);
        double elastance = length / (property_in(sim, &sim->permittivity, solid) + 1e-300) +
                           (1 - screened) * (1 - length) / eps;
        sim->electric->solver.levels[0].coefficient[axis][c] =
            sim->electric->permittivity[axis][c] = metric(grid, i + 0.5 * axis) / elastance;
    }
}

static void mix_faces(const lp_simulation *sim, double implicit_step) {
    const Electric *electric = sim->electric;
    const Grid *grid = &sim->grid;
    const Level *top = electric->solver.levels;
    double clip = is_four_lattice(sim) ? 0 : ELECTRIC_CLIP;
    FOR_ROWS (j, grid) {
        for (int axis = 0; axis < 2; axis++) {
            Index start = cell_at(grid, 0, j);
            const double *phi = sim->midstep_phase + start, *behind = phi - step_along(grid, axis);
            double *permittivity = electric->permittivity[axis] + start;
            double *whole = top->coefficient[axis] + start;
            const double pure[2][2] = {
                {in_ambient(&sim->permittivity), implicit_step * in_ambient(&sim->conductivity)},
                {in_drop(&sim->permittivity), implicit_step * in_drop(&sim->conductivity)}};
            double mixed = 0, purity = electric->sharp ? 0 : 0.5 - clip;
#pragma omp simd reduction(max : mixed)
            for (int i = 0; i < grid->nx; i++) {
                double excess = 0.5 * (phi[i] + behind[i]) - 0.5,
                       area = grid->axisymmetric ? i + 0.5 * axis : 1;
                permittivity[i] = area * (excess > 0 ? pure[1][0] : pure[0][0]);
                whole[i] = permittivity[i] + area * (excess > 0 ? pure[1][1] : pure[0][1]);
                mixed = greater(mixed, purity - fabs(excess));
            }
            for (int i = 0; mixed > 0 && i < grid->nx; i++) {
                double phase = 0.5 * (phi[i] + behind[i]), area = metric(grid, i + 0.5 * axis);
                if (fabs(phase - 0.5) >= purity)
                    continue;
                permittivity[i] = area * mix(&sim->permittivity, phase);
                whole[i] = permittivity[i] + area * implicit_step * mix(&sim->conductivity, phase);
            }
            if (sim->walls.solid)
                insulate_solids(sim, j, axis);
        }
    }
}

static void close_electrodes(const Electric *electric, const Grid *grid) {
    const Level *top = electric->solver.levels;
    for (int k = SIDES; k < electric->terminal_count; k++) {
        const Terminal *electrode = &electric->terminals[k];
        for (int point = 0; electrode->cells && point < electrode->potential.count; point++) {
            for (int side = 0; side < SIDES; side++) {
                int axis = normal_axis(side);
                Index face = face_of(grid, electrode->cells[point], side);
                /* The last face of a periodic row or column is a copy of its first. */
                if ((axis ? row_of(grid, face) : column_of(grid, face)) == cells_along(grid, axis))
                    face -= cells_along(grid, axis) * step_along(grid, axis);
                electric->permittivity[axis][face] = top->coefficient[axis][face] = 0;
            }
        }
    }
}

void lpi_set_coefficients(lp_simulation *sim, double implicit_step) {
    Electric *electric = sim->electric;
    electric->implicit_step = implicit_step;
    mix_faces(sim, implicit_step);
    lpi_find_front(sim);
    if (electric->sharp)
        lpi_cut_links(sim);
    close_electrodes(electric, &sim->grid);
    lpi_close_faces(&sim->grid, electric->permittivity);
    lpi_close_faces(&sim->grid, electric->solver.levels[0].coefficient);
}

void lpi_set_up_dielectric(lp_simulation *sim) {
    const Electric *electric = sim->electric;
    lpi_set_coefficients(sim, 0);
    for (int j = 0; j < sim->grid.ny; j++)
        memset(electric->solver.levels[0].anchor + cell_at(&sim->grid, 0, j), 0,
               (size_t)sim->grid.nx * sizeof(double));
    for (int k = 0; k < electric->contact_count; k++)
        electric->solver.levels[0].anchor[electric->contacts[k].cell] +=
            across_contact(sim, &electric->contacts[k], &sim->permittivity);
}
