/* require "lippmann": makes the engine and the library's scripts loadable, and starts the library.
 */
#include "binding.h"

static int open_core(lua_State *L) {
    lua_newtable(L);
    add_simulation(L);
    add_json(L);
    add_mask(L);
    add_system(L);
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
