/* The engine's calls on a simulation. A failure holds the `cause` that a callback raised. */
#include "binding.h"

#define HANDLE_TYPE "lippmann.handle"
#define MOST_BALLAST 2.5e8 /* bytes */

static int fail(lua_State *L, const lp_error *error) {
    push_failure(L, error);
    lua_getiuservalue(L, 1, CALLBACK_ERROR);
    lua_setfield(L, -2, "cause");
    lua_pushnil(L);
    lua_setiuservalue(L, 1, CALLBACK_ERROR);
    return 2;
}

static Handle *check_handle(lua_State *L) {
    Handle *handle = luaL_checkudata(L, 1, HANDLE_TYPE);
    if (!handle->sim || handle->caller)
        luaL_error(L, "the simulation is closed or busy");
    return handle;
}

/* Makes a call into the engine, which may use `error`, and returns from the function if it fails.
 */
#define ENGINE(handle, call)                                                                       \
    do {                                                                                           \
        lp_error error;                                                                            \
        (handle)->caller = L;                                                                      \
        bool succeeded = (call);                                                                   \
        (handle)->caller = NULL;                                                                   \
        if (!succeeded)                                                                            \
            return fail(L, &error);                                                                \
    } while (0)

static int create(lua_State *L) {
    luaL_checktype(L, 1, LUA_TTABLE);
    lua_settop(L, 1);
    Handle *handle = lua_newuserdatauv(L, sizeof *handle, USER_VALUES);
    *handle = (Handle){0};
    luaL_setmetatable(L, HANDLE_TYPE);
    lua_newtable(L);
    lua_setiuservalue(L, -2, CALLBACKS);
    lua_insert(L, 1);

    lp_definition definition;
    read_definition(L, &definition);
    ENGINE(handle, (handle->sim = lp_create(&definition, &error)) != NULL);
    int *cells = definition.cells;
    cells[1] = definition.geometry == LP_GAP ? 1 : cells[1];
    handle->has_z = cells[2] > 0;
    handle->cell_count =
        (size_t)cells[0] * (size_t)cells[1] * (size_t)(handle->has_z ? cells[2] : 1);
    lua_settop(L, 1);

    /* It is never touched, and so takes no real memory. */
    lp_info info;
    lp_get_info(handle->sim, &info);
    lua_newuserdatauv(L, (size_t)(info.memory < MOST_BALLAST ? info.memory : MOST_BALLAST), 0);
    lua_setiuservalue(L, 1, BALLAST);
    return 1;
}

static int close_handle(lua_State *L) {
    Handle *handle = luaL_checkudata(L, 1, HANDLE_TYPE);
    if (!handle->caller) {
        lp_destroy(handle->sim);
        handle->sim = NULL;
        lua_pushnil(L);
        lua_setiuservalue(L, 1, BALLAST);
    }
    return 0;
}

static int state(lua_State *L) {
    const Handle *handle = luaL_checkudata(L, 1, HANDLE_TYPE);
    lua_pushstring(L, handle->caller ? "busy" : handle->sim ? "ready" : "closed");
    return 1;
}

static int step(lua_State *L) {
    Handle *handle = check_handle(L);
    long long steps = luaL_checkinteger(L, 2);
    lp_follow_frequency(handle->sim, luaL_optnumber(L, 3, 0));
    ENGINE(handle, lp_step(handle->sim, steps, &error) == LP_OK);
    lua_pushboolean(L, true);
    return 1;
}

static int settle(lua_State *L) {
    Handle *handle = check_handle(L);
    ENGINE(handle, lp_settle(handle->sim, &error) == LP_OK);
    lua_pushboolean(L, true);
    return 1;
}

static int set_potential(lua_State *L) {
    Handle *handle = check_handle(L);
    const char *name = luaL_checkstring(L, 2);
    lp_value value;
    lua_settop(L, 3);
    bool floats = lua_type(L, 3) == LUA_TSTRING;
    read_value(L, &value);
    ENGINE(handle, lp_set_potential(handle->sim, name, floats ? NULL : &value, &error) == LP_OK);

    /* The callback that this one replaces can now be collected. */
    lua_getiuservalue(L, 1, CALLBACKS);
    lua_getfield(L, -1, name);
    forget_value(L, &(lp_value){.context = lua_touserdata(L, -1)});
    lua_pushlightuserdata(L, value.context);
    lua_setfield(L, -3, name);
    lua_pushboolean(L, true);
    return 1;
}

static int save(lua_State *L) {
    Handle *handle = check_handle(L);
    const char *path = luaL_checkstring(L, 2);
    ENGINE(handle, lp_save(handle->sim, path, &error) == LP_OK);
    return 0;
}

static int load(lua_State *L) {
    Handle *handle = check_handle(L);
    const char *path = luaL_checkstring(L, 2);
    ENGINE(handle, lp_load(handle->sim, path, &error) == LP_OK);
    return 0;
}

static int info(lua_State *L) {
    const Handle *handle = check_handle(L);
    lp_info info;
    lp_get_info(handle->sim, &info);
    push_info(L, &info, handle->has_z);
    return 1;
}

static int warning(lua_State *L) {
    lua_pushstring(L, lp_warning(check_handle(L)->sim, (int)luaL_checkinteger(L, 2) - 1));
    return 1;
}

static int measure(lua_State *L) {
    Handle *handle = check_handle(L);
    lp_measurements measurements;
    ENGINE(handle, lp_measure(handle->sim, &measurements, &error) == LP_OK);
    push_measurements(L, &measurements, handle->has_z);
    return 1;
}

static int drops(lua_State *L) {
    Handle *handle = check_handle(L);
    int count = 0;
    ENGINE(handle, lp_measure_drops(handle->sim, NULL, 0, &count, &error) == LP_OK);
    lp_measurements *each = lua_newuserdatauv(L, (size_t)count * sizeof *each, 0);
    ENGINE(handle, lp_measure_drops(handle->sim, each, count, &count, &error) == LP_OK);
    lua_createtable(L, count, 0);
    for (int k = 0; k < count; k++) {
        push_drop(L, &each[k], handle->has_z);
        lua_rawseti(L, -2, k + 1);
    }
    return 1;
}

static int species(lua_State *L) {
    Handle *handle = check_handle(L);
    const char *name = luaL_checkstring(L, 2);
    lp_medium where = (lp_medium)luaL_optinteger(L, 3, LP_IN_BOTH_FLUIDS);
    lp_species_reading reading;
    ENGINE(handle, lp_read_species(handle->sim, name, where, &reading, &error) == LP_OK);
    push_species(L, &reading, true);
    return 1;
}

static int drops_species(lua_State *L) {
    Handle *handle = check_handle(L);
    const char *name = luaL_checkstring(L, 2);
    int count = 0;
    ENGINE(handle, lp_measure_drops(handle->sim, NULL, 0, &count, &error) == LP_OK);
    lp_species_reading *each = lua_newuserdatauv(L, (size_t)count * sizeof *each, 0);
    ENGINE(handle, lp_read_drops_species(handle->sim, name, each, count, &count, &error) == LP_OK);
    lua_createtable(L, count, 0);
    for (int k = 0; k < count; k++) {
        push_species(L, &each[k], false);
        lua_rawseti(L, -2, k + 1);
    }
    return 1;
}

/* The stack holds the handle, the number of values and the function. That gets the medium, the
 * point and the values, and returns the values. */
static int call_reaction(void *context, lp_medium medium, const double point[3], double *values) {
    lua_State *L = context;
    int count = (int)lua_tointeger(L, 2);
    lua_pushvalue(L, 3);
    lua_pushinteger(L, medium);
    for (int k = 0; k < 3 + count; k++)
        lua_pushnumber(L, k < 3 ? point[k] : values[k - 3]);
    if (lua_pcall(L, 4 + count, count, 0) != LUA_OK) {
        lua_setiuservalue(L, 1, CALLBACK_ERROR);
        return 1;
    }
    for (int k = 0; k < count; k++)
        values[k] = lua_tonumber(L, k - count);
    lua_pop(L, count);
    return 0;
}

static int react(lua_State *L) {
    Handle *handle = check_handle(L);
    luaL_checkstack(L, (int)luaL_checkinteger(L, 2) + LUA_MINSTACK, "for the species");
    ENGINE(handle, lp_change_species(handle->sim, call_reaction, L, &error) == LP_OK);
    lua_pushboolean(L, true);
    return 1;
}

static int electrode(lua_State *L) {
    Handle *handle = check_handle(L);
    const char *name = luaL_checkstring(L, 2);
    lp_reading reading;
    ENGINE(handle, lp_read_electrode(handle->sim, name, &reading, &error) == LP_OK);
    push_reading(L, &reading);
    return 1;
}

static int capacitance(lua_State *L) {
    Handle *handle = check_handle(L);
    const char *name = luaL_checkstring(L, 2);
    double value;
    ENGINE(handle, lp_read_capacitance(handle->sim, name, &value, &error) == LP_OK);
    lua_pushnumber(L, value);
    return 1;
}

/* Those past the first so many, as a string of doubles. */
static int descents(lua_State *L) {
    const Handle *handle = check_handle(L);
    int first = (int)luaL_checkinteger(L, 2), count = 0;
    while (lp_read_descent(handle->sim, first + count))
        count++;
    lua_pushlstring(L, (const char *)lp_read_descent(handle->sim, first),
                    (size_t)count * sizeof(lp_descent));
    return 1;
}

static int port(lua_State *L) {
    Handle *handle = check_handle(L);
    const char *name = luaL_checkstring(L, 2);
    lp_port_reading reading;
    ENGINE(handle, lp_read_port(handle->sim, name, &reading, &error) == LP_OK);
    push_port_reading(L, &reading);
    return 1;
}

static int sample(lua_State *L) {
    Handle *handle = check_handle(L);
    const char *name = luaL_checkstring(L, 2);
    double point[3] = {luaL_checknumber(L, 3), luaL_checknumber(L, 4), luaL_optnumber(L, 5, 0)},
           value;
    ENGINE(handle, lp_sample(handle->sim, name, point, &value, &error) == LP_OK);
    lua_pushnumber(L, value);
    return 1;
}

/* As a string of doubles. */
static int field(lua_State *L) {
    Handle *handle = check_handle(L);
    const char *name = luaL_checkstring(L, 2);
    size_t size = handle->cell_count * sizeof(double);
    double *values = lua_newuserdatauv(L, size, 0);
    ENGINE(handle, lp_read_field(handle->sim, name, values, &error) == LP_OK);
    lua_pushlstring(L, (const char *)values, size);
    return 1;
}

/* The same, of the cells between two corners. */
static int box(lua_State *L) {
    Handle *handle = check_handle(L);
    const char *name = luaL_checkstring(L, 2);
    int corners[2][3];
    size_t size = sizeof(double);
    for (int axis = 0; axis < 3; axis++) {
        for (int k = 0; k < 2; k++, lua_pop(L, 1)) {
            lua_geti(L, 3 + k, axis + 1);
            corners[k][axis] = (int)luaL_checkinteger(L, -1);
        }
        luaL_argcheck(L, corners[0][axis] <= corners[1][axis], 4, "the corners are out of order");
        size *= (size_t)(corners[1][axis] - corners[0][axis]);
    }
    double *values = lua_newuserdatauv(L, size, 0);
    ENGINE(handle, lp_read_box(handle->sim, name, corners[0], corners[1], values, &error) == LP_OK);
    lua_pushlstring(L, (const char *)values, size);
    return 1;
}

void add_simulation(lua_State *L) {
    static const luaL_Reg methods[] = {
        {"step", step},
        {"set_potential", set_potential},
        {"info", info},
        {"warning", warning},
        {"sample", sample},
        {"measure", measure},
        {"drops", drops},
        {"species", species},
        {"drops_species", drops_species},
        {"react", react},
        {"electrode", electrode},
        {"capacitance", capacitance},
        {"descents", descents},
        {"port", port},
        {"field", field},
        {"box", box},
        {"save", save},
        {"load", load},
        {"state", state},
        {"close", close_handle},
        {"settle", settle},
        {"__gc", close_handle},
        {NULL, NULL},
    };
    add_type(L, HANDLE_TYPE, methods);
    lua_pushcfunction(L, create);
    lua_setfield(L, -2, "create");
    lua_pushstring(L, lp_version());
    lua_setfield(L, -2, "version");
    lua_newtable(L);
    for (int k = 0; lp_field_name(k); k++) {
        lua_pushstring(L, lp_field_unit(k));
        lua_setfield(L, -2, lp_field_name(k));
    }
    lua_setfield(L, -2, "field_units");
}
