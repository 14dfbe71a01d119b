/* What a simulation must have in common with a checkpoint: its grid, materials and geometry. Its
 * potentials, wetting laws, wall speeds, time step and threads are its own. */
#include "checkpoint/archive.h"

/* Returns the file's value if it differs, or else NULL. */
static const double *differs(Archive *archive, const char *name, double own) {
    size_t count;
    lpi_transfer(archive, name, list_of(&own, 1, 0));
    const double *saved = archive->pass == WRITING ? NULL : lpi_find_record(archive, name, &count);
    return saved && count == 1 && fabs(*saved - own) > 1e-12 * fabs(own) ? saved : NULL;
}

static void match_number(Archive *archive, const char *name, double own) {
    const double *saved = differs(archive, name, own);
    if (saved)
        lpi_refuse_archive(archive,
                           "it is of another case, whose %s is %.12g where this one's is %.12g",
                           name, *saved, own);
}

static void match_choice(Archive *archive, const char *name, double own) {
    if (differs(archive, name, own))
        lpi_refuse_archive(archive, "it is of another case, which differs in %s", name);
}

/* Below 2^36, where a double's tolerance cannot hide a difference. */
#define MODULUS 68719476731
#define MULTIPLIER 1000003

/* A polynomial hash of a list. Each rank takes in its own values, with zeros for the others. */
typedef struct Digest {
    int64_t hash, length;
    int64_t before; /* the length of the lists that have ended */
} Digest;

static int64_t product(int64_t a, int64_t b) {
    return ((a * (b >> 18) % MODULUS << 18) + a * (b % (1 << 18))) % MODULUS;
}

static void lengthen(Digest *digest, int64_t length) {
    for (int64_t gap = length - digest->length, power = MULTIPLIER; gap > 0; gap /= 2) {
        digest->hash = gap % 2 ? product(digest->hash, power) : digest->hash;
        power = gap > 1 ? product(power, power) : power;
    }
    digest->length = length;
}

static void take_in(Digest *digest, int64_t place, int64_t value) {
    lengthen(digest, digest->before + place + 1);
    digest->hash = (digest->hash + value + 1) % MODULUS;
}

static double hash_of(const Grid *grid, Digest digest) {
    lengthen(&digest, digest.before);
    return (double)(lpi_count(grid, digest.hash) % MODULUS);
}

static void match_fluid(Archive *archive, const char *name, const lp_fluid *fluid) {
    const char *properties[] = {"density", "viscosity", "relative_permittivity", "conductivity"};
    const double values[] = {fluid->density, fluid->viscosity, fluid->relative_permittivity,
                             fluid->conductivity};
    for (int k = 0; k < COUNT(values); k++) {
        char key[RECORD_NAME_SIZE];
        snprintf(key, sizeof key, "%s.%s", name, properties[k]);
        match_number(archive, key, values[k]);
    }
}

static void match_plates(Archive *archive, const Gap *gap) {
    double areas = 0;
    for (int k = 0; k < gap->pad_count; k++)
        areas += (k + 1) * gap->pads[k].area * (1 + gap->pads[k].is_connected);
    match_number(archive, "gap", gap->grid->gap);
    match_number(archive, "gap.tension", gap->tension);
    match_choice(archive, "gap.electrodes", areas);
    match_choice(archive, "gap.coatings",
                 gap->plates[FLOOR].elastance + 2 * gap->plates[COVER].elastance);
}

void lpi_match_case(Archive *archive, const lp_simulation *sim) {
    const lp_definition *d = &sim->definition;
    const Grid *grid = &sim->grid;
    match_choice(archive, "domain.geometry", d->geometry);
    match_number(archive, "domain.cells.x", d->cells[0]);
    match_number(archive, "domain.cells.y", d->cells[1]);
    size_t count;
    if (grid->dimensions > 2 ||
        (archive->pass != WRITING && lpi_find_record(archive, "domain.cells.z", &count))) {
        if (archive->pass != WRITING && !lpi_find_record(archive, "domain.cells.z", &count))
            lpi_refuse_archive(archive, "it is of another case, which has two dimensions");
        match_number(archive, "domain.cells.z", d->cells[2]);
        match_number(archive, "domain.origin.z", d->origin[2]);
    }
    match_number(archive, "domain.size.x", d->size[0]);
    match_number(archive, "domain.origin.x", d->origin[0]);
    match_number(archive, "domain.origin.y", d->origin[1]);
    if (sim->gap)
        match_plates(archive, sim->gap);
    match_choice(archive, "scheme", d->scheme);
    match_choice(archive, "initial.drop", sim->fluids.has_drop);
    match_fluid(archive, "ambient", &d->ambient);
    match_fluid(archive, "drop", &d->drop);
    match_number(archive, "surface_tension",
                 sim->fluids.has_drop && !sim->gap ? d->surface_tension : 0);
    /* A gravity that varies is the case's own, so that a drop can relax and then be tilted. */
    FOR_AXES (axis, &sim->grid)
        if (archive->pass == WRITING || !d->varying_gravity[axis].function)
            match_number(archive, (const char *[]){"gravity.x", "gravity.y", "gravity.z"}[axis],
                         sim->gravity[axis].values[0]);
    match_number(archive, "vacuum_permittivity", d->vacuum_permittivity);
    match_number(archive, "interface.width", d->interface_width);
    match_number(archive, "ac.frequency", d->ac_frequency);
    Digest types = {0}, solids = {0}, links = {0};
    double capacitance = 0, permittivity = 0;
    for (int k = 0; k < sim->geometry.surface_count; k++) {
        const Surface *surface = &sim->geometry.surfaces[k];
        if (k < grid->sides)
            take_in(&types, k, d->boundaries[k].type);
        capacitance += (k + 1) * coating_capacitance(d->vacuum_permittivity, &surface->law.coating);
        permittivity += (k + 1) * surface->relative_permittivity;
    }
    LOCAL_POOL(pool);
    CellList cells = {0};
    FOR_CELLS (c, grid)
        if (is_solid(&sim->geometry, c))
            APPEND(&pool, cells.items, cells.count, (Item){.cell = c});
    lpi_number_items(&cells, &pool, grid, 0);
    lpi_pool_status(&pool, &archive->failure);
    FOR_OWN (k, cells) {
        take_in(&solids, 2 * cells.items[k].place, number_of(grid, cells.items[k].cell));
        take_in(&solids, 2 * cells.items[k].place + 1,
                (int64_t)sim->geometry.solid[cells.items[k].cell]);
    }
    match_choice(archive, "boundaries", (double)types.hash);
    const CellList *open = &sim->openings.list;
    FOR_OWN (k, *open) {
        take_in(&links, 2 * open->items[k].place, number_of(grid, open->items[k].cell));
        take_in(&links, 2 * open->items[k].place + 1, sim->openings.links[k].opening);
    }
    solids.before = 2 * cells.total;
    links.before = 2 * open->total;
    if (open->total > 0 || (archive->pass != WRITING && lpi_find_record(archive, "ports", &count)))
        match_choice(archive, "ports", hash_of(grid, links));
    match_choice(archive, "solids", hash_of(grid, solids));
    match_choice(archive, "solids.relative_permittivity", permittivity);
    match_choice(archive, "coatings", capacitance);
    if (!sim->scheme->converts_step)
        match_number(archive, "time_step", sim->units.time);
}

/* Whether a pad has a part of a face; or with `whole_faces`, its centre. */
static bool has_pad(const Circuit *circuit, int face, bool whole_faces) {
    bool found = false;
    for (const FaceTerminal *pad = circuit->beneath[face].next; pad; pad = pad->next)
        found |= pad->holds_centre || !whole_faces;
    return found;
}

static double digest_electrodes(Archive *archive, const lp_simulation *sim, bool whole_faces) {
    const Grid *grid = &sim->grid;
    Digest digest = {0};
    for (int k = grid->sides; sim->electric && k < sim->circuit.terminal_count; k++) {
        const Terminal *terminal = &sim->circuit.terminals[k];
        const CellList *list = &terminal->own_points;
        int64_t points = whole_faces && !terminal->has_cells ? terminal->centres : list->total;
        if (is_near(grid, (int[3]){0}, 0))
            take_in(&digest, 0, terminal->starts_floating ? -1 : points);
        FOR_OWN (n, *list)
            if (terminal->has_cells)
                take_in(&digest, 1 + list->items[n].place, number_of(grid, list->items[n].cell));
        digest.before += 1 + terminal->has_cells * list->total;
    }
    int64_t before = 0;
    for (int side = 0; sim->electric && side < grid->sides; side++) {
        const CellList *faces = &sim->geometry.surfaces[side].list;
        LOCAL_POOL(pool);
        Subset pads = {.points = NEW(&pool, faces->own_count, int)};
        int count = 0;
        FOR_OWN (k, *faces)
            if (pads.points &&
                has_pad(&sim->circuit, side_face(&sim->geometry, side, k), whole_faces))
                pads.points[count++] = k;
        lpi_renew_subset(&pads, &pool, faces, count);
        lpi_pool_status(&pool, &archive->failure);
        FOR_OWN (k, pads.list)
            take_in(&digest, pads.list.items[k].place, before + faces->items[pads.points[k]].place);
        digest.before += pads.list.total;
        before += faces->total;
    }
    return hash_of(grid, digest);
}

void lpi_match_electrodes(Archive *archive, const lp_simulation *sim) {
    double hash = digest_electrodes(archive, sim, false),
           older = digest_electrodes(archive, sim, true);
    size_t count;
    const double *saved =
        archive->pass == WRITING ? NULL : lpi_find_record(archive, "electrodes", &count);
    archive->whole_faces = saved && count == 1 && *saved == older && older != hash;
    match_choice(archive, "electrodes", archive->whole_faces ? older : hash);
}
