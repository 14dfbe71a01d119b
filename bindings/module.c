/* require "lippmann": makes the engine and the library's scripts loadable, and starts the library.
 */
#include "binding.h"

int push_failure(lua_State *L, const lp_error *error) {
    static const char *const statuses[] = {[LP_OK] = "ok",
                                           [LP_INVALID] = "invalid",
                                           [LP_DIVERGED] = "diverged",
                                           [LP_NO_MEMORY] = "memory",
                                           [LP_IO] = "io",
                                           [LP_CALLBACK] = "callback"};
    lua_pushnil(L);
    lua_newtable(L);
    lua_pushstring(L, statuses[error->status]);
    lua_setfield(L, -2, "status");
    lua_pushstring(L, error->key);
    lua_setfield(L, -2, "key");
    lua_pushstring(L, error->message);
    lua_setfield(L, -2, "message");
    return 2;
}

void add_type(lua_State *L, const char *name, const luaL_Reg *methods) {
    luaL_newmetatable(L, name);
    luaL_setfuncs(L, methods, 0);
    lua_pushvalue(L, -1);
    lua_setfield(L, -2, "__index");
    lua_pop(L, 1);
}

static int open_core(lua_State *L) {
    lua_newtable(L);
    add_simulation(L);
    add_enums(L);
    add_picture(L);
    add_scene(L);
    add_bytes(L);
    add_process(L);
    add_json(L);
    add_xml(L);
    add_mask(L);
    add_mesh(L);
    add_minimize(L);
    add_system(L);
    lua_newtable(L);
    for (const Script *script = lippmann_templates; script->name; script++) {
        lua_pushlstring(L, (const char *)script->text, script->size);
        lua_setfield(L, -2, script->name);
    }
    lua_setfield(L, -2, "templates");
    lua_pushstring(L, MODULE_FOLDER);
    lua_setfield(L, -2, "module_folder");
    return 1;
}

int luaopen_lippmann(lua_State *L) {
    luaL_getsubtable(L, LUA_REGISTRYINDEX, LUA_PRELOAD_TABLE);
    lua_pushcfunction(L, open_core);
    lua_setfield(L, -2, "lippmann.core");
    for (const Script *script = lippmann_scripts; script->name; script++) {
        const char *label = lua_pushfstring(L, "=%s", script->name);
        if (luaL_loadbufferx(L, (const char *)script->text, script->size, label, "t") != LUA_OK)
            return lua_error(L);
        lua_setfield(L, -3, script->name);
        lua_pop(L, 1);
    }
    lua_getfield(L, -1, "lippmann.init");
    lua_call(L, 0, 1);
    return 1;
}
