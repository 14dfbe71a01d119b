/* Ions. Where the grid resolves their double layer, they obey Poisson, Nernst and Planck:
 *
 *     dC/dt + div(C u) = div(D (grad C + z C grad V / V_T)),    -div(eps grad V) = F sum(z C)
 *
 * Otherwise they are neutral, and give the leaky dielectric its conductivity and a current of
 * diffusion, which makes the potential of a junction. */
#include "electric/ions.h"

/* In kT / e across a cell. No real double layer comes near it. */
#define STEEPEST_POTENTIAL 200

/* For a mole in each cubic metre, in lattice units. */
static double charge_of(const Electric *electric, const Scalar *ion) {
    return FARADAY * ion->valence / electric->units->pressure;
}

void lpi_find_ion_charge(const Electric *electric) {
    lpi_clear_cells(electric->grid, electric->ion_charge);
    FOR_IONS (ion, fluid, electric->species)
        FOR_ALL_CELLS (c, electric->grid)
            electric->ion_charge[c] += charge_of(electric, ion) * ion->parts[fluid].amount[c];
    lpi_mark_written(electric->grid, electric->ion_charge, 0);
}

/* Copies the potential, with images for its ghosts. Returns its steepest rise in a fluid, over V_T.
 */
static double mirror_potential(const Electric *electric, double *images) {
    const Grid *grid = electric->grid;
    double steepest = 0;
    lpi_copy_cells(grid, images, electric->solved->potential);
    lpi_exchange_images(grid, images, 1);
    lpi_need_halo(grid, electric->solved->potential, 1);
    FOR_ITEMS (carrier, electric->species->carriers + 0, FLUIDS)
        FOR_CELLS_IN (c, grid, carrier->box, 0)
            FOR_AXES (axis, grid)
                if (carrier->content[c] * carrier->content[c - grid->stride[axis]] > 0)
                    steepest = greater(steepest, fabs(images[c] - images[c - grid->stride[axis]]));
    return lpi_greatest(grid, steepest) / thermal_voltage(electric->species);
}

lp_status lpi_move_ions(Electric *electric, lp_error *error) {
    Species *species = electric->species;
    double steps = (double)(electric->flow->steps - electric->solved->step);
    double steepest = 0;
    if (steps > 0 && !electric->units->is_held) {
        FOR_SCALARS (ion, species)
            TRY(lpi_read_supplies(species, ion, error));
        double *images = take_scratch(electric->scratch, __func__);
        steepest = mirror_potential(electric, images);
        FOR_SCALARS (ion, species)
            if (ion->valence && steepest < STEEPEST_POTENTIAL)
                lpi_diffuse_scalar(species, ion, steps,
                                   &(Drift){images, ion->valence / thermal_voltage(species),
                                            abs(ion->valence) * steepest},
                                   electric->solved->potential);
        return_scratch(electric->scratch, __func__);
    }
    lpi_find_ion_charge(electric);
    if (steepest < STEEPEST_POTENTIAL)
        return LP_OK;
    return lpi_fail(error, LP_DIVERGED, "",
                    "at t = %g the potential changes by %.3g kT/e across a cell, which ions cannot "
                    "follow. Lower the voltage, or use more domain.cells.",
                    time_at(electric->units, electric->flow->steps), steepest);
}

double lpi_ion_interval(const Electric *electric, double *debye_length) {
    const Species *species = electric->species;
    double rates[2] = {0}; /* of relaxation, and 1 / lambda^2 */
    for (int fluid = 0; fluid < FLUIDS; fluid++) {
        const Carrier *carrier = &species->carriers[fluid];
        double per_volt = 1 / (thermal_voltage(species) * permittivity_of(electric, fluid));
        FOR_CELLS_IN (c, electric->grid, carrier->box, 0) {
            double relaxation = 0, screening = 0;
            FOR_SCALARS (ion, species) {
                const Part *part = &ion->parts[fluid];
                double own =
                    part->amount ? charge_of(electric, ion) * ion->valence * part->amount[c] : 0;
                screening += own;
                relaxation += own * part->diffusivity;
            }
            /* In the tail of water's profile, the permittivity is that of the oil. */
            double thinning = mix(&electric->fluids->permittivity, electric->flow->phase[c]) /
                              permittivity_of(electric, fluid);
            rates[0] = greater(rates[0], per_volt * relaxation / thinning);
            rates[1] = greater(rates[1], per_volt * screening);
        }
    }
    lpi_take_greatest(electric->grid, rates, 2);
    *debye_length = 1 / sqrt(rates[1] + TINY);
    double fastest = 0;
    FOR_IONS (ion, fluid, species)
        fastest = greater(fastest, ion->parts[fluid].diffusivity);
    double layer =
        ION_TURN *
        square(lesser(species->debye_length / electric->units->length, 0.25 * species->extent)) /
        (fastest + TINY);
    /* The longer since a jump in voltage, the slower is what remains of it. */
    layer = greater(layer, (electric->solved->interval > 0) * electric->planned_interval *
                               (1 + ION_GROWTH));
    return clamp(lesser(layer, 0.5 / (rates[0] + TINY)), 1, LONGEST_LAG / 2.0);
}

/* Of a fluid's ions in a cell, over RT. `neutral` gets that of the salt that is in equilibrium with
 * them, which is exact if their valences are 1. */
static double osmotic_pressure(const Species *species, int fluid, Index cell, double *neutral) {
    double count[2] = {0}, charge[2] = {TINY, TINY};
    FOR_SCALARS (ion, species) {
        double own = ion->valence ? concentration_at(species, ion, fluid, cell) : 0;
        count[ion->valence > 0] += own;
        charge[ion->valence > 0] += abs(ion->valence) * own;
    }
    *neutral = sqrt(charge[0]) * sqrt(charge[1]) * (count[0] / charge[0] + count[1] / charge[1]);
    return count[0] + count[1];
}

static double molar_energy(const Electric *electric) {
    return FARADAY * thermal_voltage(electric->species) / electric->units->pressure;
}

double lpi_excess_pressure(const Electric *electric, Index cell) {
    double sum = 0, neutral;
    FOR_ITEMS (carrier, electric->species->carriers + 0, FLUIDS) {
        double whole = osmotic_pressure(electric->species, carrier->fluid, cell, &neutral);
        sum += carrier->content ? carrier->content[cell] * (whole - neutral) : 0;
    }
    return molar_energy(electric) * sum;
}

/* Adds RT times the mean, over a cell's two faces on each axis, of the flux that `value` has. */
static void add_friction(const Electric *electric, const Carrier *carrier, const double *value,
                         const Drift *drift, double sign) {
    const Grid *grid = electric->grid;
    const double *m = carrier->content, *v = drift->potential,
                 energy = 0.5 * sign * molar_energy(electric);
    FOR_CELLS_IN (c, grid, carrier->box, 0) {
        FOR_SIDES (side, grid) {
            Index next = c + outward_step(grid, side);
            if (m[c] * m[next] > 0)
                electric->flow->coulomb_force[normal_axis(side)][c] +=
                    energy * outward_sign(side) * content_between(m[c], m[next]) *
                    fitted_flux(value[c], value[next], drift->mobility * (v[next] - v[c]));
        }
    }
}

/* Coulomb's force, less the gradient of the double layers' excess of osmotic pressure. That is the
 * ions' friction, which vanishes in equilibrium on any grid, and their push on the interface. */
void lpi_add_ion_forces(const Electric *electric) {
    const Species *species = electric->species;
    const Grid *grid = electric->grid;
    double *images = take_scratch(electric->scratch, __func__),
           *value = take_scratch(electric->scratch, __func__);
    lpi_copy_cells(grid, images, electric->solved->potential);
    lpi_exchange_images(grid, images, 1);
    FOR_IONS (ion, fluid, species) {
        lpi_find_concentration(&species->carriers[fluid], ion->parts[fluid].amount, value);
        lpi_fill_images(grid, value, 1);
        add_friction(electric, &species->carriers[fluid], value,
                     &(Drift){images, .mobility = ion->valence / thermal_voltage(species)}, 1);
    }
    FOR_ITEMS (carrier, species->carriers + 0, FLUIDS) {
        if (!carrier->content)
            continue;
        FOR_CELLS_IN (c, grid, carrier->box, 0)
            osmotic_pressure(species, carrier->fluid, c, &value[c]);
        lpi_exchange_images(grid, value, 1);
        add_friction(electric, carrier, value, &(Drift){.potential = images}, -1);
        FOR_BAND (b, &electric->front) {
            double neutral, whole = osmotic_pressure(species, carrier->fluid, b->cell, &neutral);
            FOR_AXES (axis, grid)
                electric->flow->coulomb_force[axis][b->cell] +=
                    (carrier->fluid == DROP ? 1 : -1) * molar_energy(electric) * (whole - neutral) *
                    b->steepness * b->normal[axis];
        }
    }
    return_scratch(electric->scratch, __func__);
}

double lpi_ion_current(const Electric *electric, const char *name) {
    double current = 0;
    FOR_IONS (ion, fluid, electric->species)
        FOR_ITEMS (supply, ion->parts[fluid].supplies, ion->parts[fluid].supply_count)
            current += strcmp(name, supply->name) ? 0 : charge_of(electric, ion) * supply->rate;
    return current;
}

/* sigma over that of the fluids' laws, which hold the ions' peaks. */
void lpi_find_local_conductivity(const Electric *electric) {
    const Species *species = electric->species;
    const double unit = electric->units->time / electric->units->permittivity,
                 per_volt = unit * FARADAY / thermal_voltage(species);
    FOR_ROWS (j, electric->grid) {
        for (Index c = row_start(electric->grid, j), end = row_end(electric->grid, j); c < end;
             c++) {
            double local = TINY, usual = TINY;
            FOR_ITEMS (carrier, species->carriers + 0, FLUIDS) {
                int fluid = carrier->fluid;
                double share = carrier->content ? carrier->content[c] : 0;
                usual += share * conductivity_of(electric, fluid);
                local += share * greater(conductivity_of(electric, fluid) -
                                             unit * species->conductivity[fluid],
                                         1e-9 * conductivity_of(electric, fluid));
                FOR_SCALARS (ion, species)
                    if (share > 0 && ion->parts[fluid].amount)
                        local += per_volt * square(ion->valence) * ion->parts[fluid].mobile *
                                 ion->parts[fluid].amount[c];
            }
            electric->local_conductivity[c] = local / usual;
        }
    }
    lpi_exchange_images(electric->grid, electric->local_conductivity, electric->grid->block.halo);
}

/* The divergence of -F sum(z D grad C), within each fluid. */
void lpi_add_diffused_charge(const Electric *electric, double *charge, double steps) {
    const Grid *grid = electric->grid;
    const Species *species = electric->species;
    double *value = take_scratch(electric->scratch, __func__);
    lpi_need_ghosts(grid, electric->flow->midstep_phase, 1);
    FOR_IONS (ion, fluid, species) {
        const Carrier *carrier = &species->carriers[fluid];
        const double *phase = electric->flow->midstep_phase,
                     factor = steps * charge_of(electric, ion) * ion->parts[fluid].mobile /
                              (electric->units->length * electric->units->speed);
        lpi_find_concentration(carrier, ion->parts[fluid].amount, value);
        lpi_fill_images(grid, value, 1);
        FOR_CELLS_IN (c, grid, carrier->box, 0) {
            FOR_SIDES (side, grid) {
                Index next = c + outward_step(grid, side);
                if (share_of(fluid, phase[c]) > 0.5 && share_of(fluid, phase[next]) > 0.5 &&
                    carrier->content[c] * carrier->content[next] > 0)
                    charge[c] += factor * (value[next] - value[c]) * face_metric(grid, c, side) /
                                 metric_of(grid, c);
            }
        }
    }
    return_scratch(electric->scratch, __func__);
}
