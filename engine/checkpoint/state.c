/* Everything that the next step depends on. */
#include "checkpoint/archive.h"
#include "four_lattice/lattices.h"

#include <limits.h>

/* Valid until the end of the enclosing block. */
#define NAME(...) name_of((char[RECORD_NAME_SIZE]){0}, __VA_ARGS__)
static const char *name_of(char *name, const char *stem, int number) {
    snprintf(name, RECORD_NAME_SIZE, "%s.%d", stem, number);
    return name;
}

static void transfer_number(Archive *archive, const char *name, double *number, int power) {
    lpi_transfer(archive, name, list_of(number, 1, power));
}

/* Whole numbers from 0 to `most`, and at most `capacity` of them. Returns how many. */
static int transfer_integers(Archive *archive, const char *name, int *list, int count, int capacity,
                             int most) {
    size_t length = (size_t)count;
    if (archive->pass == WRITING) {
        lpi_begin_record(archive, name, length);
        for (int k = 0; k < count; k++)
            lpi_put_numbers(archive, k, &(double){list[k]}, 1);
        return count;
    }
    const double *saved = lpi_find_record(archive, name, &length);
    bool sound = saved && length <= (size_t)capacity;
    for (size_t k = 0; sound && k < length; k++) {
        sound = saved[k] >= 0 && saved[k] <= most;
        if (archive->pass == READING)
            list[k] = (int)saved[k];
    }
    if (!sound)
        lpi_refuse_archive(archive, "its record \"%s\" is out of range", name);
    return archive->pass == READING ? (int)length : count;
}

/* A file that lacks it, or that has another step, opens new accounts. */
static void transfer_audit(Archive *archive, Audit *audit) {
    size_t count = sizeof *audit / sizeof(double), saved = count;
    if (archive->pass == WRITING ||
        (archive->step_ratio == 1 && lpi_find_record(archive, "audit", &saved) && saved == count))
        lpi_transfer(archive, "audit", list_of((double *)audit, (Index)count, 0));
    else if (archive->pass == READING)
        *audit = (Audit){0};
}

static void transfer_warnings(Archive *archive, lp_simulation *sim) {
    INTEGER("warned", sim->warned, 0, MOST_STEPS);
    int count = (int)lpi_transfer_integer(archive, "warnings", sim->warning_count, 0, MAX_WARNINGS);
    for (int k = 0; k < count; k++) {
        int bytes[WARNING_SIZE] = {0}, length = 0;
        for (; sim->warnings[k][length]; length++)
            bytes[length] = (unsigned char)sim->warnings[k][length];
        length =
            transfer_integers(archive, NAME("warning", k), bytes, length, WARNING_SIZE - 1, 255);
        for (int n = 0; n <= length && archive->pass == READING; n++)
            sim->warnings[k][n] = (char)(n < length ? bytes[n] : 0);
    }
    sim->warning_count = archive->pass == READING ? count : sim->warning_count;
}

/* With a number for each face of the geometry. */
static void transfer_faces(Archive *archive, const char *name, const Geometry *geometry,
                           Rows rows) {
    const CellList *lists[geometry->surface_count];
    for (int k = 0; k < geometry->surface_count; k++)
        lists[k] = &geometry->surfaces[k].list;
    lpi_transfer_items(archive, name, rows, lists, geometry->surface_count);
}

void lpi_transfer_points(Archive *archive, const char *name, const Circuit *circuit,
                         double *values) {
    const CellList *lists[circuit->terminal_count];
    for (int k = 0; k < circuit->terminal_count; k++)
        lists[k] = circuit->terminals[k].potential.points;
    lpi_transfer_items(archive, name, column_of_numbers(values), lists, circuit->terminal_count);
}

/* By their places among all of a surface's faces. */
static void transfer_subset(Archive *archive, const char *name, Subset *subset,
                            const CellList *faces, Pool *pool) {
    size_t length = (size_t)subset->list.total;
    if (archive->pass == WRITING) {
        lpi_begin_record(archive, name, length);
        FOR_OWN (k, subset->list)
            lpi_put_own_numbers(archive, subset->list.items[k].place,
                                &(double){(double)faces->items[subset->points[k]].place}, 1);
        return;
    }
    const double *saved = lpi_find_record(archive, name, &length);
    bool sound = saved;
    int count = 0;
    for (size_t k = 0; sound && k < length; k++) {
        sound =
            saved[k] >= (k > 0 ? floor(saved[k - 1]) + 1 : 0) && saved[k] < (double)faces->total;
        if (sound && archive->pass == READING && lpi_own_item(faces, (int64_t)saved[k]) >= 0)
            subset->points[count++] = lpi_own_item(faces, (int64_t)saved[k]);
    }
    if (!sound)
        lpi_refuse_archive(archive, "its record \"%s\" is out of range", name);
    if (archive->pass == READING)
        lpi_renew_subset(subset, pool, faces, count);
}

static void transfer_pockets(Archive *archive, Pockets *pockets) {
    INTEGER("pockets.found", pockets->found, 0, INT_MAX);
    int count = (int)lpi_transfer_integer(archive, "pockets", pockets->count, 0, MOST_POCKETS);
    lpi_transfer(archive, "pockets.column", EACH(pockets->list, column, count, 0, 0));
    lpi_transfer(archive, "pockets.row", EACH(pockets->list, row, count, 0, 0));
    lpi_transfer(archive, "pockets.volume", EACH(pockets->list, volume, count, 0, 0));
    lpi_transfer(archive, "pockets.growth", EACH(pockets->list, growth, count, 1, 0));
    pockets->count = archive->pass == READING ? count : pockets->count;
}

static void transfer_openings(Archive *archive, Openings *openings) {
    int count = openings->geometry->opening_count;
    lpi_transfer(archive, "openings.volume", EACH(openings->states, volume, count, 0, 0));
    lpi_transfer(archive, "openings.phase", EACH(openings->states, phase, count, 0, 0));
    lpi_transfer_list(archive, "openings.speed",
                      EACH(openings->links, speed, openings->list.count, 1, 0), &openings->list);
    lpi_transfer_list(archive, "openings.gas",
                      EACH(openings->links, gas, openings->list.count, 0, 0), &openings->list);
    for (int k = 0; k < count; k++) {
        Signal *value = &openings->states[k].value;
        INTEGER(NAME("openings.fluid", k), openings->states[k].own_fluid, AMBIENT, DROP);
        SidePressure *side = openings->states[k].beyond;
        if (side)
            lpi_transfer_cells(archive, &side->grid, &(Field){"openings.excess.%d", .power = 2}, k,
                               side->pressure);
        if (archive->pass == WRITING || value->source.function)
            lpi_transfer_list(archive, NAME("openings.value", k), column_of_numbers(value->values),
                              value->points);
    }
}

/* Format 1 knew no slip and no pockets, and had one curvature for all faces. */
static void migrate_format_1(lp_simulation *sim) {
    FOR_ITEMS (face, sim->wetting.faces, sim->geometry.face_count) {
        face->advance = 0;
        face->lagging = 0.5 * (face->lowest + face->highest);
    }
    lpi_find_curvature(&sim->wetting);
    for (int k = 0; k < sim->slip.list.count; k++)
        sim->slip.links[k].speed = sim->slip.links[k].pattern->wall_speed;
    if (sim->pockets)
        sim->pockets->found = sim->pockets->count = 0;
}

static void transfer_since_format_2(Archive *archive, lp_simulation *sim) {
    Geometry *geometry = &sim->geometry;
    transfer_faces(archive, "faces.curvature", geometry,
                   EACH(sim->wetting.faces, curvature, geometry->face_count, 0, 0));
    transfer_faces(archive, "faces.advance", geometry,
                   EACH(sim->wetting.faces, advance, geometry->face_count, 1, 0));
    transfer_faces(archive, "faces.lagging", geometry,
                   EACH(sim->wetting.faces, lagging, geometry->face_count, 0, 0));
    lpi_transfer_list(
        archive, "slip_speed",
        EACH(sim->slip.links ? sim->slip.links : &(SlipLink){0}, speed, sim->slip.list.count, 1, 0),
        &sim->slip.list);
    if (sim->pockets)
        transfer_pockets(archive, sim->pockets);
    if (sim->geometry.opening_count > 0)
        transfer_openings(archive, &sim->openings);
}

/* In a file, the solids have the number after the last side. */
static void transfer_base(Archive *archive, const char *name, const Geometry *geometry, int *base,
                          int least) {
    int sides = geometry->grid->sides, number = *base == ON_SOLIDS ? sides : *base;
    INTEGER(name, number, least, geometry->solid ? sides : sides - 1);
    *base = number == sides ? ON_SOLIDS : number;
}

static void transfer_walls(Archive *archive, lp_simulation *sim) {
    const Geometry *geometry = &sim->geometry;
    transfer_faces(archive, "faces.0", geometry, column_of_numbers(sim->wetting.solved_gain));
    WettedFace *face = sim->wetting.faces;
    double *members[] = {&face->lowest,      &face->highest,     &face->cosine,
                         &face->odds_factor, &face->ghost_level, &face->noted_level};
    for (int k = 0; k < COUNT(members); k++)
        transfer_faces(archive, NAME("faces", k + 1), geometry,
                       (Rows){members[k], 1, geometry->face_count, sizeof *face / sizeof(double), 0,
                              k < 4 ? 0 : NAN});
    transfer_faces(archive, "faces.voltage", geometry, column_of_numbers(sim->wetting.voltage));
    transfer_faces(archive, "faces.speed", geometry, column_of_numbers(sim->wetting.speed));
    transfer_base(archive, "first_base", geometry, &sim->first_base, -1);
    transfer_base(archive, "base", geometry, &sim->base, 0);
    for (int k = 0; k < geometry->surface_count; k++) {
        WettingLaw *law = &sim->wetting.laws[k];
        Signal *laws[] = {&law->angle, &law->receding_angle, &law->imposed_gain};
        /* A constant is the case's own. */
        for (int n = 0; n < COUNT(laws); n++)
            if (archive->pass == WRITING || laws[n]->source.function)
                lpi_transfer_list(archive, NAME("law", 3 * k + n),
                                  column_of_numbers(laws[n]->values), &law->surface->list);
        transfer_subset(archive, NAME("near_line", k), &law->near_line, &law->surface->list,
                        &sim->pool);
    }
}

void lpi_transfer_flow(Archive *archive, lp_simulation *sim) {
    lpi_transfer_fields(archive, lpi_flow_fields, &sim->flow, 0);
    if (sim->lattices) {
        lpi_transfer_fields(archive, lpi_lattice_fields, sim->lattices, 0);
        transfer_number(archive, "background_charge", &sim->lattices->background_charge, 0);
    }
    lpi_transfer_levels(archive, sim);
    lpi_transfer_species(archive, sim);
    transfer_walls(archive, sim);
    if (archive->version >= 2)
        transfer_since_format_2(archive, sim);
    else if (archive->pass == READING)
        migrate_format_1(sim);
    for (int k = 0; k < sim->slip.list.count; k++)
        sim->slip.links[k].last_speed = sim->slip.links[k].speed;
    transfer_number(archive, "scales.radius", &sim->scales.radius, 0);
    transfer_number(archive, "scales.time", &sim->scales.time, 0);
    transfer_number(archive, "scales.initial_charge", &sim->scales.initial_charge, 0);
    transfer_number(archive, "scales.voltage", &sim->scales.voltage, 0);
    transfer_number(archive, "scales.field", &sim->scales.field, 0);
    INTEGER("scales.has_interface", sim->scales.has_interface, 0, 1);
    transfer_warnings(archive, sim);
    transfer_audit(archive, &sim->audit);
}

/* A film is known by the cell and the side that it lies on. A fraction tells the parts of a face
 * apart; in older files, it has one film. */
typedef struct FilmKey {
    double key;
    int film;
} FilmKey;

static int by_key(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static void transfer_films(Archive *archive, const char *name, const Circuit *circuit,
                           FilmState *states) {
    enum { WIDTH = 1 + sizeof(FilmState) / sizeof(double) };
    static const int powers[WIDTH] = {0, 0, 2, 2, 0, 2, 2, 2, 2, 0, 0};
    const Grid *grid = circuit->grid;
    LOCAL_POOL(pool);
    FilmKey *keys = NEW(&pool, circuit->film_count, FilmKey);
    CellList list = {.items = NEW(&pool, circuit->film_count, Item),
                     .count = pool.failed ? 0 : circuit->film_count};
    for (int k = 0; k < list.count; k++) {
        const Contact *at = &circuit->films[k].at;
        keys[k] = (FilmKey){
            (double)(grid->sides * number_of(grid, at->cell) + at->side) +
                (at->share < 1 ? (at->terminal + 1.0) / (circuit->terminal_count + 1) : 0),
            k};
    }
    if (keys)
        qsort(keys, (size_t)list.count, sizeof *keys, by_key);
    for (int k = 0; k < list.count; k++)
        list.items[k].cell = circuit->films[keys[k].film].at.cell;
    lpi_number_items(&list, &pool, grid, 0);
    if (lpi_pool_status(&pool, &archive->failure) != LP_OK)
        return;
    size_t count = (size_t)list.total * WIDTH;
    if (archive->pass == WRITING) {
        lpi_begin_record(archive, name, count);
        FOR_OWN (k, list) {
            lpi_put_own_numbers(archive, list.items[k].place * WIDTH, &keys[k].key, 1);
            lpi_put_own_numbers(archive, list.items[k].place * WIDTH + 1,
                                (double *)&states[keys[k].film], WIDTH - 1);
        }
        return;
    }
    memset(states, 0, (size_t)list.count * sizeof *states);
    for (const double *saved = lpi_find_record(archive, name, &count); count >= WIDTH;
         count -= WIDTH, saved += WIDTH) {
        int k = 0;
        for (int high = list.count; k < high;)
            *(keys[(k + high) / 2].key < *saved ? &k : &high) =
                (k + high) / 2 + (keys[(k + high) / 2].key < *saved);
        for (; k < list.count && (keys[k].key == *saved || floor(keys[k].key) == *saved); k++)
            for (int m = 1; m < WIDTH; m++)
                ((double *)&states[keys[k].film])[m - 1] =
                    saved[m] * pow(archive->step_ratio, powers[m]);
    }
}

void lpi_transfer_electric(Archive *archive, lp_simulation *sim, int floating_count) {
    const Grid *grid = &sim->grid;
    Electric *electric = sim->electric;
    for (int part = 0; part < (electric->solved->quadrature ? 2 : 1); part++) {
        Solution *charges = part ? electric->solved->quadrature : electric->solved;
        for (const Field *row = lpi_solution_fields; row->name; row++) {
            Field field = *row; /* the four-lattice scheme saves the charge's ghosts too */
            field.margin |= sim->lattices && field.member == offsetof(Solution, charge);
            lpi_transfer_cells(archive, grid, &field, part, *arrays_of(&field, charges));
        }
        lpi_transfer_skin(archive, &sim->circuit, part, charges->potential);
        if (archive->pass != CHECKING)
            transfer_films(archive, NAME("films", part), &sim->circuit, charges->films);
        if (archive->version >= 2) {
            transfer_number(archive, NAME("front_energy", part), &charges->front_energy, 2);
            transfer_number(archive, NAME("front_heat", part), &charges->front_heat, 3);
        } else if (archive->pass == READING) {
            charges->front_energy = charges->front_heat = 0;
        }
        if (sim->geometry.opening_count > 0)
            lpi_transfer(archive, NAME("carried_in", part),
                         list_of(charges->carried_in, sim->geometry.opening_count, 2));
        for (int f = 0; f < floating_count; f++) {
            Floating *own = &charges->floating[f];
            transfer_number(archive, NAME("floating.potential", 2 * f + part), &own->potential, 0);
            transfer_number(archive, NAME("floating.charge", 2 * f + part), &own->charge, 2);
            transfer_number(archive, NAME("floating.conducted", 2 * f + part), &own->conducted, 2);
            lpi_transfer_cells(archive, grid, &lpi_response_field, 2 * f + part, own->response);
        }
        double *members[] = {&charges->loads->charge, &charges->loads->conduction,
                             &charges->loads->charging};
        for (int k = 0; k < COUNT(members); k++)
            lpi_transfer(
                archive, NAME("loads", 3 * part + k),
                (Rows){members[k], 1, sim->circuit.terminal_count, COUNT(members), k ? 3 : 2, 0});
    }
    if (!archive->whole_faces)
        lpi_transfer_points(archive, "applied", &sim->circuit, electric->solved->applied);
    if (archive->pass == READING && electric->solved->quadrature)
        lpi_carry_floating(electric, electric->solved->quadrature, electric->solved->quadrature);
    transfer_number(archive, "interval", &electric->solved->interval, -1);
    transfer_number(archive, "planned_interval", &electric->planned_interval, -1);
    transfer_number(archive, "peak_potential", &electric->peak_potential, 0);
    INTEGER("round", electric->solved->round, 0, UNSETTLED);
    /* Its charge lies in a diffuse interface, which the front takes some rounds to gather. */
    if (archive->version == 1 && archive->pass == READING)
        electric->solved->round = UNSETTLED;
    INTEGER("solves", electric->solves, 0, MOST_STEPS);
    INTEGER("cycles", electric->cycles, 0, MOST_STEPS);
    if (electric->heating)
        lpi_transfer_cells(archive, grid, &(Field){"heating", .power = 3}, 0, electric->heating);
    lpi_transfer_fields(archive, lpi_electric_fields, electric, 0);
    lpi_transfer_fields(archive, lpi_force_fields, &sim->flow, 0);
}
