/* Between Lua's tables and the engine's structs, by lists of their members. */
#include "binding.h"

#include <stddef.h>

typedef enum Type {
    NUMBER,
    PAIR,
    VECTOR,
    INTEGER,
    COUNTS,
    LONG,
    FLAG,
    TEXT,
    VALUE,
    MIXING,
    TENSIONS,
    STRUCT
} Type;

typedef struct Member {
    const char *name; /* NULL ends a list */
    size_t offset;
    Type type;
    const struct Member *members; /* of a STRUCT */
} Member;

// clang-format off
#define NAMED(name, path, type) {name, offsetof(OWNER, path), type, NULL}
#define MEMBER(path, type) NAMED(#path, path, type)
#define NESTED(name, path, members) {name, offsetof(OWNER, path), STRUCT, members}

#define OWNER lp_fluid
static const Member fluid[] = {
    MEMBER(density, NUMBER), MEMBER(viscosity, NUMBER), MEMBER(relative_permittivity, NUMBER),
    MEMBER(conductivity, NUMBER), MEMBER(heat_capacity, NUMBER),
    MEMBER(thermal_conductivity, NUMBER), {0}};
#undef OWNER
#define OWNER lp_coating
static const Member coating[] = {
    MEMBER(thickness, NUMBER), MEMBER(relative_permittivity, NUMBER), {0}};
#undef OWNER
#define OWNER lp_boundary
static const Member boundary[] = {
    MEMBER(type, INTEGER), MEMBER(has_potential, FLAG), MEMBER(potential, VALUE),
    NESTED("coating", coating, coating), MEMBER(contact_angle, VALUE),
    MEMBER(electrowetting, VALUE), MEMBER(velocity, VECTOR), MEMBER(has_hysteresis, FLAG),
    MEMBER(receding_angle, VALUE), MEMBER(saturation_angle, NUMBER), MEMBER(friction, NUMBER),
    MEMBER(slip_length, NUMBER), MEMBER(surface_charge, NUMBER), MEMBER(pressure, VALUE),
    MEMBER(pressure_swing, NUMBER), MEMBER(feed, INTEGER),
    MEMBER(pressure_frequency, NUMBER), MEMBER(angle_is_assumed, FLAG), {0}};
#undef OWNER
#define OWNER lp_bounds
static const Member bounds[] = {MEMBER(from, VECTOR), MEMBER(to, VECTOR), {0}};
#undef OWNER
#define OWNER lp_electrode
static const Member electrode[] = {
    MEMBER(name, TEXT), MEMBER(shape, VALUE), MEMBER(potential, VALUE), MEMBER(on_side, FLAG),
    MEMBER(side, INTEGER), MEMBER(floating, FLAG), MEMBER(charge, NUMBER),
    NESTED("bounds", bounds, bounds), {0}};
#undef OWNER
#define OWNER lp_solid
static const Member solid[] = {
    MEMBER(name, TEXT), MEMBER(shape, VALUE), MEMBER(relative_permittivity, NUMBER),
    NESTED("surface", surface, boundary), MEMBER(floating, FLAG), MEMBER(charge, NUMBER),
    NESTED("bounds", bounds, bounds), {0}};
#undef OWNER
#define OWNER lp_port
static const Member port[] = {
    MEMBER(name, TEXT), MEMBER(side, INTEGER), MEMBER(feed, INTEGER),
    MEMBER(from, PAIR), MEMBER(to, PAIR), MEMBER(outline, VALUE), MEMBER(has_pressure, FLAG),
    MEMBER(has_potential, FLAG), MEMBER(value, VALUE), MEMBER(swing, NUMBER),
    MEMBER(frequency, NUMBER),
    MEMBER(potential, VALUE), {0}};
#undef OWNER
#define OWNER lp_supply
static const Member supply[] = {MEMBER(at, TEXT), MEMBER(value, VALUE), MEMBER(peak, NUMBER), {0}};
#undef OWNER
#define OWNER lp_species
static const Member species[] = {
    MEMBER(name, TEXT), MEMBER(medium, INTEGER), MEMBER(valence, INTEGER), MEMBER(diffusivity, PAIR),
    NAMED("initial_ambient", initial[0], VALUE), NAMED("initial_drop", initial[1], VALUE),
    MEMBER(partition, NUMBER), MEMBER(adsorbs_from, TEXT), MEMBER(adsorption_rate, NUMBER),
    MEMBER(desorption_rate, NUMBER), MEMBER(saturation, NUMBER), {0}};
#undef OWNER
#define OWNER lp_tension
static const Member tension[] = {
    MEMBER(schedule, VALUE), MEMBER(peak, NUMBER), MEMBER(of, TEXT), MEMBER(range, PAIR),
    {"table", 0, TENSIONS, NULL}, {0}};
#undef OWNER
#define OWNER lp_species_reading
static const Member species_members[] = {
    MEMBER(total, NUMBER), MEMBER(mean, NUMBER), MEMBER(spread, NUMBER), {0}};
static const Member whole_species_members[] = {
    MEMBER(least, NUMBER), MEMBER(greatest, NUMBER), MEMBER(inflow, NUMBER), {0}};
#undef OWNER
#define OWNER lp_reading
static const Member reading_members[] = {
    MEMBER(potential, NUMBER), MEMBER(charge, NUMBER), MEMBER(current, NUMBER),
    NAMED("force_x", force[0], NUMBER), NAMED("force_y", force[1], NUMBER),
    NAMED("force_z", force[2], NUMBER), MEMBER(floats, FLAG), {0}};
#undef OWNER
#define OWNER lp_port_reading
static const Member port_reading_members[] = {
    MEMBER(flow_rate, NUMBER), MEMBER(pressure, NUMBER), MEMBER(volume, NUMBER),
    MEMBER(drop_volume, NUMBER), MEMBER(charge, NUMBER), {0}};
#undef OWNER
#define OWNER lp_definition
static const Member definition_members[] = {
    MEMBER(geometry, INTEGER), MEMBER(cells, COUNTS), MEMBER(size, VECTOR), MEMBER(origin, VECTOR),
    NESTED("drop", drop, fluid), NESTED("ambient", ambient, fluid),
    MEMBER(surface_tension, NUMBER), MEMBER(gravity, VECTOR), MEMBER(vacuum_permittivity, NUMBER),
    MEMBER(charge_diffusivity, NUMBER), MEMBER(density_mixing, MIXING),
    MEMBER(viscosity_mixing, MIXING), MEMBER(permittivity_mixing, MIXING),
    MEMBER(conductivity_mixing, MIXING), MEMBER(interface_width, NUMBER), MEMBER(mobility, NUMBER),
    MEMBER(scheme, INTEGER), MEMBER(sharpening, NUMBER),
    MEMBER(time_step, NUMBER), MEMBER(threads, INTEGER), MEMBER(levels, INTEGER), MEMBER(fine, VALUE),
    MEMBER(ac_frequency, NUMBER), MEMBER(initial_drop, VALUE), MEMBER(initial_charge, VALUE),
    MEMBER(temperature, VALUE), NESTED("tension", tension, tension),
    NAMED("initial_velocity_x", initial_velocity[0], VALUE),
    NAMED("initial_velocity_y", initial_velocity[1], VALUE),
    NAMED("initial_velocity_z", initial_velocity[2], VALUE),
    NAMED("varying_gravity_x", varying_gravity[0], VALUE),
    NAMED("varying_gravity_y", varying_gravity[1], VALUE),
    NAMED("varying_gravity_z", varying_gravity[2], VALUE),
    NESTED("left", boundaries[LP_LEFT], boundary), NESTED("right", boundaries[LP_RIGHT], boundary),
    NESTED("bottom", boundaries[LP_BOTTOM], boundary), NESTED("top", boundaries[LP_TOP], boundary),
    NESTED("back", boundaries[LP_BACK], boundary), NESTED("front", boundaries[LP_FRONT], boundary),
    {0}};
#undef OWNER
#define OWNER lp_plane
static const Member plane_members[] = {
    MEMBER(cells, COUNTS), MEMBER(origin, VECTOR), MEMBER(spacing, NUMBER), {0}};
#undef OWNER
#define OWNER lp_text
static const Member text_members[] = {
    MEMBER(text, TEXT), MEMBER(x, NUMBER), MEMBER(y, NUMBER), MEMBER(size, NUMBER),
    MEMBER(anchor, NUMBER), MEMBER(color, INTEGER), MEMBER(bold, FLAG), MEMBER(upward, FLAG), {0}};
#undef OWNER
#define OWNER lp_lattice
static const Member lattice[] = {
    MEMBER(interface_width, NUMBER), MEMBER(surface_tension, NUMBER), MEMBER(mobility, NUMBER),
    MEMBER(sharpening, NUMBER), MEMBER(charge_diffusivity, NUMBER), MEMBER(drop_density, NUMBER),
    MEMBER(ambient_density, NUMBER), MEMBER(drop_tau, NUMBER), MEMBER(ambient_tau, NUMBER),
    NAMED("gravity_x", gravity[0], NUMBER), NAMED("gravity_y", gravity[1], NUMBER), {0}};
#undef OWNER
#define OWNER lp_accounts
static const Member accounts[] = {
    MEMBER(volume, NUMBER), MEMBER(drop_volume, NUMBER), MEMBER(charge, NUMBER),
    MEMBER(energy, NUMBER), {0}};
#undef OWNER
#define OWNER lp_info
static const Member info_members[] = {
    MEMBER(scheme, TEXT), MEMBER(simd, TEXT), MEMBER(threads, INTEGER), MEMBER(steps, LONG),
    MEMBER(field_solves, LONG), MEMBER(field_cycles, LONG), MEMBER(time, NUMBER),
    MEMBER(dx, NUMBER), MEMBER(dt, NUMBER), MEMBER(dt_limit, TEXT), MEMBER(mobility, NUMBER),
    MEMBER(field_seconds, NUMBER), MEMBER(memory, NUMBER), MEMBER(radius, NUMBER), MEMBER(time_scale, NUMBER),
    MEMBER(ohnesorge, NUMBER), MEMBER(bond, NUMBER), MEMBER(electric_capillary, NUMBER),
    MEMBER(electrowetting, NUMBER), NESTED("lattice", lattice, lattice),
    MEMBER(slip_length, NUMBER), MEMBER(ranks, INTEGER), NAMED("messages", traffic.messages, LONG),
    NAMED("bytes", traffic.bytes, LONG), NAMED("reductions", traffic.reductions, LONG),
    NESTED("accounts", accounts, accounts), MEMBER(debye_length, NUMBER),
    MEMBER(resolves_ions, FLAG), MEMBER(levels, INTEGER), MEMBER(cell_count, LONG), {0}};
#undef OWNER
#define OWNER lp_measurements
static const Member drop_members[] = {
    MEMBER(volume, NUMBER), NAMED("centroid_x", centroid[0], NUMBER),
    NAMED("centroid_y", centroid[1], NUMBER), NAMED("velocity_x", velocity[0], NUMBER),
    NAMED("velocity_y", velocity[1], NUMBER), MEMBER(contact_radius, NUMBER),
    MEMBER(apparent_angle, NUMBER), MEMBER(height, NUMBER), MEMBER(clearance, NUMBER),
    MEMBER(elevation, NUMBER), MEMBER(rise_speed, NUMBER),
    MEMBER(deformation, NUMBER), MEMBER(attached, FLAG), MEMBER(angle_left, NUMBER),
    MEMBER(angle_right, NUMBER), NAMED("contact_left_x", contact_left[0], NUMBER),
    NAMED("contact_left_y", contact_left[1], NUMBER),
    NAMED("contact_right_x", contact_right[0], NUMBER),
    NAMED("contact_right_y", contact_right[1], NUMBER), {0}};
static const Member drop_members_3d[] = {
    NAMED("centroid_z", centroid[2], NUMBER), NAMED("velocity_z", velocity[2], NUMBER),
    MEMBER(interface_area, NUMBER), MEMBER(wetted_area, NUMBER),
    NAMED("contact_left_z", contact_left[2], NUMBER),
    NAMED("contact_right_z", contact_right[2], NUMBER), {0}};
static const Member own_members[] = {MEMBER(charge, NUMBER), MEMBER(potential, NUMBER), {0}};
static const Member total_members[] = {
    MEMBER(max_speed, NUMBER), MEMBER(phase_total, NUMBER),
    MEMBER(charge_total, NUMBER), MEMBER(free_energy, NUMBER), MEMBER(kinetic_energy, NUMBER),
    MEMBER(electric_energy, NUMBER), MEMBER(drop_count, INTEGER), MEMBER(dissipation, NUMBER),
    MEMBER(phase_inflow, NUMBER), MEMBER(charge_inflow, NUMBER), {0}};
#undef OWNER
// clang-format on

/* Zeroed memory that lives as long as the handle, under its own address in the callbacks' table.
 * It keeps the value on top of the stack. */
static void *new_block(lua_State *L, size_t size) {
    lua_getiuservalue(L, 1, CALLBACKS);
    char *block = lua_newuserdatauv(L, size, 1);
    for (size_t k = 0; k < size; k++)
        block[k] = 0;
    lua_pushvalue(L, -3);
    lua_setiuservalue(L, -2, 1);
    lua_rawsetp(L, -2, block);
    lua_pop(L, 1);
    return block;
}

void forget_value(lua_State *L, const lp_value *value) {
    lua_getiuservalue(L, 1, CALLBACKS);
    lua_pushnil(L);
    lua_rawsetp(L, -2, value->context);
    lua_pop(L, 1);
}

/* Arguments: the callback's block, the points, and where to put the values. A uniform callback gets
 * the time alone. Any other gets x, y, z if there is one, the time, and what a wetting law adds. */
static int call_at_points(lua_State *L) {
    const lp_points *points = lua_touserdata(L, 2);
    double *values = lua_touserdata(L, 3);
    lua_getiuservalue(L, 1, 1);
    lua_getfield(L, -1, "uniform");
    bool in_space = !lua_toboolean(L, -1);
    lua_getfield(L, -2, "call");
    int function = lua_gettop(L);
    for (int k = 0; k < points->count; k++) {
        lua_pushvalue(L, function);
        if (in_space) {
            lua_pushnumber(L, points->x[k]);
            lua_pushnumber(L, points->y[k]);
            if (points->z)
                lua_pushnumber(L, points->z[k]);
        }
        lua_pushnumber(L, points->time);
        if (in_space && points->voltage) {
            lua_pushnumber(L, points->voltage[k]);
            lua_pushnumber(L, points->speed[k]);
        }
        lua_call(L, lua_gettop(L) - function - 1, 1);
        values[k] = lua_tonumber(L, -1);
        lua_pop(L, 1);
    }
    return 0;
}

/* Protected, since an error must not jump over the engine. */
static int call_back(void *context, const lp_points *points, double *values) {
    lua_State *L = (*(Handle **)context)->caller;
    lua_pushcfunction(L, call_at_points);
    lua_getiuservalue(L, 1, CALLBACKS);
    lua_rawgetp(L, -1, context);
    lua_remove(L, -2);
    lua_pushlightuserdata(L, (void *)points);
    lua_pushlightuserdata(L, values);
    if (lua_pcall(L, 3, 0, 0) == LUA_OK)
        return 0;
    lua_setiuservalue(L, 1, CALLBACK_ERROR);
    return 1;
}

void read_value(lua_State *L, lp_value *value) {
    *value = (lp_value){.constant = lua_tonumber(L, -1)};
    if (!lua_istable(L, -1))
        return;
    Handle **context = new_block(L, sizeof(Handle *));
    *context = lua_touserdata(L, 1);
    lua_getfield(L, -1, "uniform");
    *value = (lp_value){0, call_back, context, lua_toboolean(L, -1)};
    lua_pop(L, 1);
}

static double element(lua_State *L, int index) {
    lua_geti(L, -1, index + 1);
    double number = lua_tonumber(L, -1);
    lua_pop(L, 1);
    return number;
}

static const double *read_numbers(lua_State *L, int *size) {
    *size = (int)luaL_len(L, -1);
    double *table = new_block(L, (size_t)*size * sizeof *table);
    for (int k = 0; k < *size; k++)
        table[k] = element(L, k);
    return table;
}

/* A law's number, or a list of values. */
static void read_mixing(lua_State *L, lp_mixing *mixing) {
    mixing->law = lua_istable(L, -1) ? LP_TABULATED : (lp_mixing_law)lua_tointeger(L, -1);
    mixing->table = lua_istable(L, -1) ? read_numbers(L, &mixing->table_size) : NULL;
}

/* Members that the table lacks keep their values. Entries that a list lacks are zero. */
static void read_struct(lua_State *L, const Member *members, void *object) {
    for (const Member *member = members; member->name; member++, lua_pop(L, 1)) {
        void *place = (char *)object + member->offset;
        if (lua_getfield(L, -1, member->name) == LUA_TNIL)
            continue;
        switch (member->type) {
        case NUMBER: *(double *)place = lua_tonumber(L, -1); break;
        case INTEGER: *(int *)place = (int)lua_tointeger(L, -1); break;
        case LONG: *(long long *)place = lua_tointeger(L, -1); break;
        case FLAG: *(int *)place = lua_toboolean(L, -1); break;
        case TEXT: *(const char **)place = lua_tostring(L, -1); break;
        case VALUE: read_value(L, place); break;
        case MIXING: read_mixing(L, place); break;
        case TENSIONS:
            ((lp_tension *)place)->table = read_numbers(L, &((lp_tension *)place)->table_size);
            break;
        case STRUCT: read_struct(L, member->members, place); break;
        case PAIR:
        case VECTOR:
            for (int k = 0; k < (member->type == PAIR ? 2 : 3); k++)
                ((double *)place)[k] = element(L, k);
            break;
        case COUNTS:
            for (int k = 0; k < 3; k++)
                ((int *)place)[k] = (int)element(L, k);
            break;
        }
    }
}

/* Into the table on top of the stack. */
static void write_struct(lua_State *L, const Member *members, const void *object) {
    for (const Member *member = members; member->name; member++) {
        const void *place = (const char *)object + member->offset;
        switch (member->type) {
        case INTEGER: lua_pushinteger(L, *(const int *)place); break;
        case LONG: lua_pushinteger(L, *(const long long *)place); break;
        case FLAG: lua_pushboolean(L, *(const int *)place); break;
        case TEXT: lua_pushstring(L, *(const char *const *)place); break;
        case STRUCT:
            lua_newtable(L);
            write_struct(L, member->members, place);
            break;
        default: lua_pushnumber(L, *(const double *)place); break;
        }
        lua_setfield(L, -2, member->name);
    }
}

static void *read_list(lua_State *L, const char *name, const Member *members, size_t size,
                       int *count) {
    lua_getfield(L, -1, name);
    *count = (int)luaL_len(L, -1);
    char *list = new_block(L, ((size_t)*count + 1) * size);
    for (int k = 0; k < *count; k++, lua_pop(L, 1)) {
        lua_geti(L, -1, k + 1);
        read_struct(L, members, list + (size_t)k * size);
    }
    lua_pop(L, 1);
    return list;
}

void read_definition(lua_State *L, lp_definition *definition) {
    lp_default_definition(definition);
    read_struct(L, definition_members, definition);
    lua_getfield(L, -1, "team");
    definition->team = lua_touserdata(L, -1);
    definition->ranks_per_layer = -1;
    lua_pop(L, 1);
    definition->electrodes =
        read_list(L, "electrodes", electrode, sizeof(lp_electrode), &definition->electrode_count);
    definition->solids = read_list(L, "solids", solid, sizeof(lp_solid), &definition->solid_count);
    definition->ports = read_list(L, "ports", port, sizeof(lp_port), &definition->port_count);
    definition->held_temperatures = read_list(L, "held_temperatures", supply, sizeof(lp_supply),
                                              &definition->held_temperature_count);
    lp_species *list = read_list(L, "species", species, sizeof *list, &definition->species_count);
    definition->species = list;
    lua_getfield(L, -1, "species");
    for (int k = 0; k < definition->species_count; k++, lua_pop(L, 1)) {
        lua_geti(L, -1, k + 1);
        list[k].supplies =
            read_list(L, "supplies", supply, sizeof(lp_supply), &list[k].supply_count);
    }
    lua_pop(L, 1);
}

static const double *read_doubles(lua_State *L, const char *name, const int cells[2]) {
    size_t size = 0, wanted = (size_t)cells[0] * (size_t)cells[1] * sizeof(double);
    const void *bytes =
        lua_getfield(L, -1, name) == LUA_TSTRING ? lua_tolstring(L, -1, &size) : NULL;
    if (bytes && (size != wanted || cells[0] < 2 || cells[1] < 2))
        luaL_error(L, "a plane's %s do not fit its cells", name);
    lua_pop(L, 1);
    return bytes;
}

lp_plane read_plane(lua_State *L, int index) {
    lp_plane plane = {0};
    lua_pushvalue(L, index);
    read_struct(L, plane_members, &plane);
    plane.values = read_doubles(L, "values", plane.cells);
    plane.solid = read_doubles(L, "solid", plane.cells);
    luaL_argcheck(L, plane.values, index, "a plane needs values");
    lua_pop(L, 1);
    return plane;
}

lp_text read_text(lua_State *L, int index) {
    lp_text text = {.text = ""};
    lua_pushvalue(L, index);
    read_struct(L, text_members, &text);
    lua_pop(L, 1);
    return text;
}

void push_info(lua_State *L, const lp_info *info, bool has_z) {
    lua_newtable(L);
    write_struct(L, info_members, info);
    lua_getfield(L, -1, "accounts");
    lua_pushnumber(L, info->species_account);
    lua_setfield(L, -2, "species");
    lua_pop(L, 1);
    if (has_z) {
        lua_getfield(L, -1, "lattice");
        lua_pushnumber(L, info->lattice.gravity[2]);
        lua_setfield(L, -2, "gravity_z");
        lua_pop(L, 1);
    }
}

void push_reading(lua_State *L, const lp_reading *reading) {
    lua_newtable(L);
    write_struct(L, reading_members, reading);
}

void push_port_reading(lua_State *L, const lp_port_reading *reading) {
    lua_newtable(L);
    write_struct(L, port_reading_members, reading);
}

void push_species(lua_State *L, const lp_species_reading *reading, bool is_whole) {
    lua_newtable(L);
    write_struct(L, species_members, reading);
    if (is_whole)
        write_struct(L, whole_species_members, reading);
}

static void push_shape(lua_State *L, const lp_measurements *drop, bool has_z) {
    lua_newtable(L);
    write_struct(L, drop_members, drop);
    if (has_z)
        write_struct(L, drop_members_3d, drop);
}

void push_drop(lua_State *L, const lp_measurements *drop, bool has_z) {
    push_shape(L, drop, has_z);
    write_struct(L, own_members, drop);
    if (drop->id > 0) {
        lua_pushinteger(L, drop->id);
        lua_setfield(L, -2, "id");
    }
}

void push_measurements(lua_State *L, const lp_measurements *measurements, bool has_z) {
    push_shape(L, measurements, has_z);
    write_struct(L, total_members, measurements);
}
