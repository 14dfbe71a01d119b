/* What the field does to the fluid: Coulomb's force q E in the bulk, and a traction on the front.
 *
 * The normal traction joins the chemical potential, with the profile that curvature has there.
 * Tension can then balance it exactly, and a conductor or a perfect dielectric comes to rest. Only
 * the shear, s E_t, is a body force. This way of applying a traction is new here. */
#include "electric/ions.h"
#include "fluids/free_energy.h"

static inline double coulomb(const Grid *grid, const Solution *part, double charge, Index c,
                             int axis) {
    Index next = grid->stride[axis];
    return 0.5 * charge * (part->potential[c - next] - part->potential[c + next]);
}

/* The central difference of the tanh profile, at a cell's phase. With the true slope, the force
 * would grow wherever the flow thinned the profile, and so feed a charged drop's ringing. */
static double steady_slope(const Electric *electric, Index cell) {
    double s2 = square(2 * electric->flow->midstep_phase[cell] - 1),
           t2 = electric->fluids->interface.tanh_step2;
    return 0.5 * sqrt(t2) * (1 - s2) / (1 - t2 * s2);
}

double lpi_force_on(const Electric *electric, const Solution *charges, Index cell, int axis) {
    const double *phi = electric->flow->midstep_phase + cell,
                 term = electric->flow->electric_potential_term[cell];
    Index next = electric->grid->stride[axis];
    /* The traction is shown with a profile that adds up to it exactly. */
    if (electric->front.place && is_in_band(phi[0]))
        return electric->flow->coulomb_force[axis][cell] +
               term /
                   (electric->fluids->interface.kappa_per_tension * steady_slope(electric, cell)) *
                   0.5 * (hermite(phi[next]) - hermite(phi[-next]));
    double force = 0.5 * term * (phi[next] - phi[-next]);
    for (const Solution *part = charges; part; part = part->quadrature)
        force += coulomb(electric->grid, part, free_charge(electric, part, cell), cell, axis);
    return force;
}

/* In the band, and the solids' cells beneath it, this leaves the stress's whole force. */
static void add_forces(Electric *electric, const Solution *part, double kept) {
    const Grid *grid = electric->grid;
    double *const *force = electric->flow->coulomb_force;
    FOR_ROWS (j, grid) {
        FOR_AXES (axis, grid) {
            FOR_CELLS_OF_ROW (c, grid, j)
                force[axis][c] =
                    kept * force[axis][c] + coulomb(grid, part, part->charge[c], c, axis);
        }
        memset(electric->flow->electric_potential_term + row_start(grid, j), 0,
               (size_t)(row_end(grid, j) - row_start(grid, j)) * sizeof(double));
    }
    lpi_find_half_links(electric, part);
    FOR_EACH (k, electric->front.own_count, grid) {
        const BandCell *b = &electric->front.band[k];
        /* A wall bears the force on its own charge, and the ions' comes later. */
        double stress[3], charge = part->charge[b->cell] + given_charge(electric, b->cell);
        lpi_find_stress_force(electric, part->potential, b->cell, stress);
        FOR_AXES (axis, electric->grid)
            force[axis][b->cell] +=
                b->surface_share * (stress[axis] - coulomb(grid, part, charge, b->cell, axis));
    }
    for (int k = side_face_count(electric->geometry); k < electric->geometry->face_count; k++) {
        Index ghost = electric->geometry->faces[k].ghost;
        double stress[3];
        if (!electric->front.place || !is_own(grid, ghost) ||
            !is_in_band(electric->flow->midstep_phase[ghost]))
            continue;
        lpi_find_stress_force(electric, part->potential, ghost, stress);
        FOR_AXES (axis, electric->grid)
            force[axis][ghost] += stress[axis];
    }
}

/* Under a mixing law there are no jumps to read, so the band's force is summed across it. */
static void gather_tractions(const Electric *electric) {
    const Front *front = &electric->front;
    for (int k = 0; k <= NORMAL; k++) {
        FOR_BAND (b, front) {
            double force[4] = {0};
            FOR_AXES (axis, electric->grid)
                force[axis] = electric->flow->coulomb_force[axis][b->cell];
            force[NORMAL] = dot3(force, b->normal);
            flatten3(force, b->normal);
            b->amount =
                b->surface_share * (1 - state_of(electric, b)->to_wall) * b->metric * force[k];
        }
        lpi_gather_amounts(front);
        lpi_take_densities(front);
        FOR_BAND (b, front)
            state_of(electric, b)->traction[0][k] = value_at(front, b);
    }
    FOR_BAND (b, front)
        flatten3(state_of(electric, b)->traction[0], b->normal);
}

/* Leaves out what the walls have taken. */
static void sum_tractions(const Electric *electric) {
    const Front *front = &electric->front;
    FOR_BAND (b, front)
        b->amount = b->area * state_of(electric, b)->to_wall;
    lpi_gather_amounts(front);
    lpi_take_densities(front);
    FOR_BAND (b, front) {
        double kept = 1 - value_at(front, b), (*traction)[4] = state_of(electric, b)->traction;
        for (int k = 0; k <= NORMAL; k++)
            traction[0][k] = kept * (traction[0][k] + traction[1][k]);
    }
}

/* 1 where the surface curves one way, as a cylinder does, and 2 on a sphere. */
static double curved_directions(const Electric *electric, const BandCell *b) {
    if (electric->grid->dimensions == 2)
        return electric->grid->axisymmetric ? 2 : 1;
    double squares = TINY, sum = lpi_front_curvature(&electric->front, b, &squares);
    return clamp(sum * sum / squares, 1, 2);
}

/* Where the surface has the curvature k, the level at the height z has k / (1 + k z). A traction
 * must vary with z as the change that it makes in that does. Otherwise the two would make a couple,
 * and drive a current along the surface. */
static void spread_normal_traction(Electric *electric) {
    const Front *front = &electric->front;
    double *term = electric->flow->electric_potential_term;
    FOR_BAND (b, front)
        b->amount = capillary_potential_at(electric->flow, b->cell) * b->steepness * b->metric;
    lpi_gather_amounts(front);
    lpi_take_densities(front);
    FOR_EACH (k, front->own_count, electric->grid) {
        BandCell *b = &front->band[k];
        term[b->cell] = electric->band[k].traction[0][NORMAL];
        /* The mean over the curved directions, halfway through that change. */
        double curvature = (value_at(front, b) - 0.5 * term[b->cell]) /
                           electric->fluids->interface.tension / curved_directions(electric, b);
        term[b->cell] *= -electric->fluids->interface.kappa_per_tension *
                         steady_slope(electric, b->cell) /
                         square(1 + clamp(curvature * b->height, -0.5, 0.5));
    }
}

static void spread_tractions(Electric *electric) {
    const Front *front = &electric->front;
    electric->capped = 0;
    FOR_BAND (b, front) {
        double *traction = state_of(electric, b)->traction[0];
        electric->capped += fabs(traction[NORMAL]) > LARGEST_TRACTION;
        for (int k = 0; k <= NORMAL; k++)
            traction[k] = clamp(traction[k], -LARGEST_TRACTION, LARGEST_TRACTION);
    }
    spread_normal_traction(electric);
    FOR_EACH (k, front->own_count, electric->grid) {
        const BandCell *b = &front->band[k];
        double density = lpi_shear_density(front, b);
        FOR_AXES (axis, electric->grid)
            electric->flow->coulomb_force[axis][b->cell] =
                (1 - b->surface_share) * electric->flow->coulomb_force[axis][b->cell] +
                density * electric->band[k].traction[0][axis];
    }
}

double lpi_capped_share(const Electric *electric) {
    int64_t counts[2] = {electric->capped, electric->front.own_count};
    lpi_add_counts(electric->grid, counts, 2);
    return (double)counts[0] / greater((double)counts[1], 1);
}

/* An alternating field's mean force is that of its two parts, as they are RMS values. */
void lpi_find_electric_forces(Electric *electric) {
    for (const Solution *part = electric->solved; part; part = part->quadrature)
        add_forces(electric, part, part != electric->solved);
    if (electric->ion_charge)
        lpi_add_ion_forces(electric);
    lpi_mark_wall_zone(electric);
    if (electric->sharp)
        sum_tractions(electric);
    else
        gather_tractions(electric);
    lpi_hand_field_to_walls(electric);
    spread_tractions(electric);
    lpi_mark_written(electric->grid, electric->flow->electric_potential_term, 0);
    FOR_AXES (axis, electric->grid)
        lpi_mark_written(electric->grid, electric->flow->coulomb_force[axis], 0);
}
