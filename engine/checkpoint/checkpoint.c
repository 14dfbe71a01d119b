/* Saving and loading. A load checks everything, and calls the host, before it changes anything. */

#include "checkpoint/archive.h"
#include "electric/ions.h"

/* What the record "terminals" holds for each. */
enum { CONNECTION, IS_CONSTANT, WAS_SET, CONSTANT, TERMINAL_SIZE };

typedef struct Saving {
    Archive archive;
    lp_simulation *sim;
} Saving;

/* It is left out while every terminal floats as the case has it. */
static void write_floating(Archive *archive, const Circuit *circuit) {
    bool is_switched = false;
    FOR_TERMINALS (t, circuit)
        is_switched |= t->floating != t->starts_floating;
    if (is_switched)
        lpi_begin_record(archive, "floats", (size_t)circuit->terminal_count);
    for (int k = 0; k < circuit->terminal_count && is_switched; k++)
        lpi_put_numbers(archive, k, (double[]){circuit->terminals[k].floating}, 1);
}

static void write_checkpoint(SharedFile *file, void *context) {
    Archive *archive = &((Saving *)context)->archive;
    lp_simulation *sim = ((Saving *)context)->sim;
    const Electric *electric = sim->electric;
    archive->file = file;
    lpi_begin_archive(archive);
    lpi_match_case(archive, sim);
    lpi_transfer(archive, "dt", list_of(&sim->units.time, 1, 0));
    lpi_transfer_integer(archive, "steps", sim->flow.steps, 0, MOST_STEPS);
    lpi_write_covers(archive);
    lpi_transfer_flow(archive, sim);
    lpi_transfer_gap(archive, sim, false);
    if (electric) {
        lpi_match_electrodes(archive, sim);
        lpi_transfer_integer(archive, "lag", sim->flow.steps - electric->solved->step, 0,
                             LONGEST_LAG);
        lpi_begin_record(archive, "terminals", (size_t)sim->circuit.terminal_count * TERMINAL_SIZE);
        FOR_TERMINALS (t, &sim->circuit) {
            const lp_value *source = &t->potential.source;
            lpi_put_numbers(
                archive, (t - sim->circuit.terminals) * TERMINAL_SIZE,
                (double[]){t->connected, !source->function, t->was_set, source->constant},
                TERMINAL_SIZE);
        }
        write_floating(archive, &sim->circuit);
        lpi_transfer_points(archive, "present_potentials", &sim->circuit,
                            electric->latest->applied);
        lpi_transfer_electric(archive, sim, electric->floating_count);
    }
    lpi_end_archive(archive);
}

static bool may_replace(const char *path) {
    char magic[8];
    FILE *file = fopen(path, "rb");
    size_t length = file ? fread(magic, 1, sizeof magic, file) : 0;
    if (file)
        fclose(file);
    return memcmp(magic, "LIPPMANN", length) == 0;
}

lp_status lp_save(lp_simulation *sim, const char *path, lp_error *error) {
    TRY(lpi_check_running(sim, error));
    TRY(lpi_team_agree(sim->definition.team,
                       may_replace(path)
                           ? LP_OK
                           : lpi_fail(error, LP_IO, "",
                                      "will not save over %.500s, which is not a checkpoint", path),
                       error));
    if (sim->electric) {
        sim->electric->looked = false;
        TRY(lpi_read_terminals(&sim->circuit, time_of(sim), sim->electric->latest->applied, error));
    }
    lpi_need_flow(&sim->flow); /* for the ghosts */
    Team *team = sim->grid.team;
    Saving saving = {{WRITING, path, &sim->grid, .step_ratio = 1}, sim};
    /* Where every rank has the whole, the first writes it. */
    bool writes = team || rank_in(sim->definition.team) == 0;
    return lpi_team_agree(
        sim->definition.team,
        writes ? lpi_write_shared_file(team, path, write_checkpoint, &saving, true, error) : LP_OK,
        error);
}

/* What a file says, beside the state itself. */
typedef struct Contents {
    long long steps, lag;
    const double *terminals; /* NULL if it has no field */
    const double *present_potentials, *floats;
} Contents;

static bool floats_in(const Contents *contents, const Circuit *circuit, int k) {
    return contents->floats ? k >= circuit->grid->sides && contents->floats[k] != 0
                            : circuit->terminals[k].starts_floating;
}

static lp_status check_flow(Archive *archive, lp_simulation *sim, Contents *contents) {
    size_t count;
    lpi_match_case(archive, sim);
    const double *dt = lpi_find_record(archive, "dt", &count);
    archive->step_ratio = count == 1 ? sim->units.time / *dt : NAN;
    /* The automatic step comes from sums, which another release or machine may round otherwise. */
    if (fabs(archive->step_ratio - 1) < 1e-12)
        archive->step_ratio = 1;
    if (!(archive->step_ratio > 1e-6 && archive->step_ratio < 1e6))
        lpi_refuse_archive(archive, "its time step is too far from this case's");
    TRY(archive_status(archive));
    TRY(lpi_read_covers(archive));
    double steps = (double)lpi_transfer_integer(archive, "steps", 0, 0, MOST_STEPS);
    contents->steps = llround(lesser(steps / archive->step_ratio, MOST_STEPS));
    contents->terminals = lpi_find_record(archive, "terminals", &count);
    lpi_transfer_flow(archive, sim);
    lpi_transfer_gap(archive, sim, false);
    if (contents->terminals)
        lpi_match_electrodes(archive, sim);
    return archive_status(archive);
}

static lp_status check_field(Archive *archive, lp_simulation *sim, Contents *contents) {
    size_t count;
    contents->lag = lpi_transfer_integer(archive, "lag", 0, 0, LONGEST_LAG);
    lpi_transfer(archive, "terminals",
                 list_of(NULL, (Index)sim->circuit.terminal_count * TERMINAL_SIZE, 0));
    if (!archive->whole_faces) {
        lpi_transfer_points(archive, "present_potentials", &sim->circuit, NULL);
        contents->present_potentials = lpi_find_record(archive, "present_potentials", &count);
    }
    contents->floats = lpi_find_record(archive, "floats", &count);
    if (contents->floats)
        lpi_transfer(archive, "floats", list_of(NULL, sim->circuit.terminal_count, 0));
    TRY(archive_status(archive));
    int floating = 0;
    for (int k = 0; k < sim->circuit.terminal_count; k++)
        floating += floats_in(contents, &sim->circuit, k);
    lpi_transfer_electric(archive, sim, floating);
    return archive_status(archive);
}

/* A function cannot be saved, and a constant of the case belongs to the case, so that one file can
 * seed runs with other potentials. Returns whether any differs from the file's. */
static bool restore_terminals(lp_simulation *sim, const Contents *contents, bool has_stepped) {
    bool differs = false;
    for (int order = 1; order <= sim->grid.sides + 1; order++) {
        for (int k = 0; k < sim->circuit.terminal_count; k++) {
            const double *saved = contents->terminals + k * TERMINAL_SIZE;
            Terminal *terminal = &sim->circuit.terminals[k];
            if ((k < sim->grid.sides ? saved[CONNECTION] != order : order != 1) ||
                saved[IS_CONSTANT] == 0 || terminal->potential.source.function ||
                !(saved[WAS_SET] != 0 || has_stepped) || is_seam(&sim->grid, k))
                continue;
            if (!terminal->connected)
                lpi_connect_side(&sim->circuit, k);
            terminal->potential.source.constant = saved[CONSTANT];
            terminal->was_set = true;
        }
    }
    const double *saved = contents->present_potentials;
    if (!saved)
        return true;
    for (int k = 0; k < sim->circuit.terminal_count; k++) {
        const Signal *potential = &sim->circuit.terminals[k].potential;
        differs |= !sim->circuit.terminals[k].connected !=
                   (contents->terminals[k * TERMINAL_SIZE + CONNECTION] == 0);
        FOR_OWN (point, *potential->points)
            differs |= saved[potential->points->items[point].place] !=
                       (potential->source.function ? potential->values[point]
                                                   : potential->source.constant);
        saved += potential->points->total;
    }
    return lpi_any(&sim->grid, differs);
}

/* The field is read with the terminals floating as the file has them. Whether they go on doing so
 * follows the rule of constants. Returns whether any differs from the file's. */
static bool restore_field(Archive *archive, lp_simulation *sim, const Contents *contents,
                          bool has_stepped) {
    Circuit *circuit = &sim->circuit;
    LOCAL_POOL(pool);
    bool *stays = NEW(&pool, circuit->terminal_count, bool);
    if (lpi_pool_status(&pool, &archive->failure) != LP_OK)
        return false;
    const double *present = contents->present_potentials;
    for (int k = 0; k < circuit->terminal_count; k++) {
        Terminal *terminal = &circuit->terminals[k];
        bool floats = floats_in(contents, circuit, k),
             takes = has_stepped || contents->terminals[k * TERMINAL_SIZE + WAS_SET] != 0;
        stays[k] = floats != terminal->floating && !takes;
        if (floats != terminal->floating && takes) {
            terminal->potential.source = (lp_value){.constant = floats || !present ? 0 : *present};
            terminal->was_set = true;
        }
        terminal->floating = floats;
        present = present ? present + terminal->potential.points->total : NULL;
    }
    lpi_list_floating(sim->electric);
    if (lpi_agree(&sim->grid, lpi_pool_status(&sim->pool, &archive->failure), &archive->failure) !=
        LP_OK)
        return false;
    bool differs = restore_terminals(sim, contents, has_stepped);
    lpi_transfer_electric(archive, sim, sim->electric->floating_count);
    for (int k = 0; k < circuit->terminal_count; k++) {
        differs |= stays[k];
        if (stays[k] && !circuit->terminals[k].floating)
            lpi_disconnect(sim->electric, k);
        else if (stays[k])
            circuit->terminals[k].floating = false;
    }
    lpi_list_floating(sim->electric);
    return differs;
}

static void clear_field(lp_simulation *sim) {
    const Grid *grid = &sim->grid;
    for (Solution *part = sim->electric->solved; part; part = part->quadrature) {
        lpi_clear_cells(grid, part->charge);
        lpi_clear_cells(grid, part->conducted);
        memset(part->films, 0, (size_t)sim->circuit.film_capacity * sizeof(FilmState));
    }
}

static lp_status restore(Archive *archive, lp_simulation *sim, const Contents *contents) {
    Electric *electric = sim->electric;
    bool has_stepped = sim->flow.steps > 0,
         outdated = archive->step_ratio != 1 || !contents->terminals ||
                    (archive->layout && archive->layout->levels != sim->grid.levels);
    if (lpi_take_saved_covers(archive, sim) != LP_OK)
        return (sim->failure = archive->failure).status;
    archive->pass = READING;
    sim->flow.steps = contents->steps;
    lpi_transfer_flow(archive, sim);
    lpi_transfer_gap(archive, sim, has_stepped);
    if (electric && contents->terminals) {
        outdated |= restore_field(archive, sim, contents, has_stepped);
    } else if (electric) {
        clear_field(sim);
    }
    lpi_pool_status(&sim->pool, &archive->failure);
    sim->failure = archive->failure;
    TRY(archive->failure.status);
    if (sim->species)
        lpi_resume_species(sim->species);
    if (lpi_resume_levels(archive, sim) != LP_OK)
        return (sim->failure = archive->failure).status;
    lpi_apply_wetting(&sim->wetting);
    TRY(lpi_follow_gravity(sim, sim->flow.steps > 0 ? time_of(sim) - 0.5 * sim->units.time : 0,
                           &archive->failure));
    if (!electric)
        return sim->gap ? lpi_renew_gap(sim->gap, &archive->failure) : LP_OK;
    electric->solved->step = sim->flow.steps - (outdated ? 0 : contents->lag);
    electric->looked = electric->solved->extinct = false;
    if (electric->ion_charge)
        lpi_find_ion_charge(electric);
    if (lpi_cover_terminals(sim, &sim->failure) != LP_OK)
        return lpi_check_running(sim, &archive->failure);
    if (!lpi_set_coefficients(sim->electric, 0))
        lpi_pool_status(&sim->pool, &sim->failure);
    else if (outdated)
        lpi_renew_field(sim, &sim->failure);
    return lpi_check_running(sim, &archive->failure);
}

static lp_status read_checkpoint(Archive *archive, lp_simulation *sim) {
    Contents contents = {0};
    TRY(lpi_open_archive(archive));
    TRY(check_flow(archive, sim, &contents));
    if (contents.terminals && !sim->electric)
        TRY(lpi_add_field(sim, &archive->failure));
    if (contents.terminals)
        TRY(check_field(archive, sim, &contents));
    for (int k = 0; sim->electric && k < sim->circuit.terminal_count; k++)
        TRY(lpi_evaluate_signal(&sim->circuit.terminals[k].potential,
                                (double)contents.steps * sim->units.time, &archive->failure));
    return restore(archive, sim, &contents);
}

lp_status lp_load(lp_simulation *sim, const char *path, lp_error *error) {
    Archive archive = {CHECKING, path, &sim->grid, .step_ratio = 1};
    bool had_field = sim->electric;
    lp_status status = read_checkpoint(&archive, sim);
    if (status != LP_OK && archive.pass == CHECKING && !had_field)
        sim->electric = NULL; /* its arrays of force, which stay, are all zero */
    if (status != LP_OK && error)
        *error = archive.failure;
    lpi_close_archive(&archive);
    return status;
}
