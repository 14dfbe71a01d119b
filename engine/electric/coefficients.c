/* The permittivity and the conductivity of every face. */
#include "electric/ions.h"

/* In steps: the flow's time scale, or a radian of an alternating drive. */
double lpi_conduction_time(const Electric *electric) {
    double frequency = electric->frequency;
    return (frequency > 0 ? 1 / (2 * PI * frequency) : electric->scales->time) /
           electric->units->time;
}

double lpi_screening(const Electric *electric, double permittivity, double conductivity) {
    double conducted = conductivity * lpi_conduction_time(electric);
    return conducted / (permittivity + conducted);
}

/* Charge held at the cells' centres makes a Debye layer of length L act as if it were
 * sqrt(L^2 + 1/4) thick. Shortening the first half cell by the excess makes that exact. */
static double diffuse_share(const Electric *electric, double permittivity, double conductivity) {
    double diffused = sqrt(electric->fluids->charge_diffusivity * permittivity),
           half = 0.5 * sqrt(conductivity);
    return diffused > 0 ? 2 * diffused / (diffused + half + hypot(diffused, half)) : 0;
}

static double length_in_solid(const Geometry *geometry, Index solid, Index other) {
    double depth = -geometry->distance[solid], clearance = geometry->distance[other];
    return is_solid(geometry, other) ? 0.5
                                     : clamp(depth / (depth + clearance + TINY), SHORTEST_CUT, 1);
}

/* A link into a solid is two lengths in series, and carries no current. The charge on the solid is
 * held in the fluid's cell, so the fluid's length counts only as far as it is not screened. */
static void insulate_solids(const Electric *electric, int j, int axis) {
    const Grid *grid = electric->grid;
    const Geometry *geometry = electric->geometry;
    Index start = row_origin(grid, j);
    const Span columns = columns_of(grid, j);
    for (int i = columns.first; i < columns.end; i++) {
        Index c = start + i, behind = c - grid->stride[axis];
        Index solid = is_solid(geometry, c) ? c : behind, other = solid == c ? behind : c;
        if (!is_solid(geometry, solid))
            continue;
        double eps = property_in(electric, &electric->fluids->permittivity, other) + TINY,
               sigma = property_in(electric, &electric->fluids->conductivity, other);
        double screened =
            lpi_screening(electric, eps, sigma) * (1 - diffuse_share(electric, eps, sigma));
        double length = length_in_solid(geometry, solid, other);
        double elastance =
            length / (property_in(electric, &electric->fluids->permittivity, solid) + TINY) +
            (1 - screened) * (1 - length) / eps;
        electric->solver.levels->coefficient[axis][c] = electric->permittivity[axis][c] =
            metric(grid, i + 0.5 * axis) / elastance;
    }
}

static void mix_faces(const Electric *electric, double implicit_step) {
    const Grid *grid = electric->grid;
    const Level *top = electric->solver.levels;
    double clip = electric->fluids->permittivity.clip;
    FOR_ROWS (j, grid) {
        FOR_AXES (axis, electric->grid) {
            Index start = row_origin(grid, j);
            const Span columns = columns_of(grid, j);
            const double *phi = electric->flow->midstep_phase + start,
                         *behind = phi - grid->stride[axis];
            double *permittivity = electric->permittivity[axis] + start;
            double *whole = top->coefficient[axis] + start;
            const double pure[2][2] = {
                {permittivity_of(electric, AMBIENT),
                 implicit_step * conductivity_of(electric, AMBIENT)},
                {permittivity_of(electric, DROP), implicit_step * conductivity_of(electric, DROP)}};
            double mixed = 0, purity = electric->sharp ? 0 : 0.5 - clip;
#pragma omp simd reduction(max : mixed)
            for (int i = columns.first; i < columns.end; i++) {
                double past_half = 0.5 * (phi[i] + behind[i]) - 0.5,
                       area = grid->axisymmetric ? i + 0.5 * axis : 1;
                permittivity[i] = area * (past_half > 0 ? pure[1][0] : pure[0][0]);
                whole[i] = permittivity[i] + area * (past_half > 0 ? pure[1][1] : pure[0][1]);
                mixed = greater(mixed, purity - fabs(past_half));
            }
            for (int i = columns.first; mixed > 0 && i < columns.end; i++) {
                double phase = 0.5 * (phi[i] + behind[i]), area = metric(grid, i + 0.5 * axis);
                if (fabs(phase - 0.5) >= purity)
                    continue;
                permittivity[i] = area * mix(&electric->fluids->permittivity, phase);
                whole[i] = permittivity[i] +
                           area * implicit_step * mix(&electric->fluids->conductivity, phase);
            }
            const double *local = electric->local_conductivity;
            for (int i = columns.first; local && i < columns.end; i++)
                whole[i] = permittivity[i] +
                           (whole[i] - permittivity[i]) * 0.5 *
                               (local[start + i] + local[start + i - grid->stride[axis]]);
            if (electric->geometry->solid)
                insulate_solids(electric, j, axis);
        }
    }
}

static void close_electrodes(const Electric *electric, const Grid *grid) {
    const Level *top = electric->solver.levels;
    FOR_ELECTRODE_CELLS (cell, point, electric->circuit) {
        FOR_SIDES (side, grid) {
            /* The last face of a periodic row or column is a copy of its first. */
            Index face = side % 2 ? neighbour_of(grid, cell, side) : cell;
            electric->permittivity[normal_axis(side)][face] =
                top->coefficient[normal_axis(side)][face] = 0;
        }
    }
}

void lpi_weigh_faces(Electric *electric, double implicit_step) {
    electric->implicit_step = implicit_step;
    for (int fluid = 0; fluid < FLUIDS; fluid++) {
        double conducted = implicit_step * conductivity_of(electric, fluid);
        electric->conducting[fluid] = conducted / (conducted + permittivity_of(electric, fluid));
    }
    mix_faces(electric, implicit_step);
    if (electric->sharp)
        lpi_cut_links(electric);
    close_electrodes(electric, electric->grid);
    lpi_close_border(electric->grid, electric->permittivity);
    lpi_close_border(electric->grid, electric->solver.levels->coefficient);
    electric->solver.outer_coefficient =
        permittivity_of(electric, AMBIENT) + implicit_step * conductivity_of(electric, AMBIENT);
    electric->solver.outer_sides = connected_sides(electric->circuit);
    FOR_AXES (axis, electric->grid) {
        lpi_close_faces(electric->grid, electric->permittivity[axis], axis, 2);
        lpi_close_faces(electric->grid, electric->solver.levels->coefficient[axis], axis, 2);
    }
}

static void find_front(Electric *electric) {
    Front *front = &electric->front;
    lpi_find_band(front);
    FOR_CONTACTS (at, electric->circuit)
        if (band_cell(front, at->cell))
            band_cell(front, at->cell)->body[at->side] = at->terminal;
    lpi_find_surface(front);
    MAKE_ROOM(electric->pool, electric->jumps, front->list.count);
    if (MAKE_ROOM(electric->pool, electric->band, front->band_count))
        memset(electric->band, 0, (size_t)front->band_count * sizeof *electric->band);
}

bool lpi_set_coefficients(Electric *electric, double implicit_step) {
    lpi_need_ghosts(electric->grid, electric->flow->midstep_phase, depth_for_potential(electric));
    if (electric->has_front)
        find_front(electric);
    if (has_failed(electric->grid, electric->pool))
        return false;
    if (electric->local_conductivity)
        lpi_find_local_conductivity(electric);
    lpi_weigh_faces(electric, implicit_step);
    return true;
}

void lpi_set_up_dielectric(Electric *electric) {
    lpi_set_coefficients(electric, 0);
    double *dirichlet = electric->solver.levels->dirichlet;
    lpi_clear_cells(electric->grid, dirichlet);
    FOR_CONTACTS (at, electric->circuit)
        dirichlet[at->cell] += contact_capacitance(electric, at);
}
