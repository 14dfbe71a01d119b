/* The `lippmann` command: a Lua state with the module in it. The commands are in cli.lua. */
#include "binding.h"

#include <lualib.h>
#include <stdio.h>

static int run_command(lua_State *L) {
    char **arguments = lua_touserdata(L, 1);
    luaL_openlibs(L);
    luaL_requiref(L, "lippmann", luaopen_lippmann, false);
    lua_getglobal(L, "require");
    lua_pushstring(L, "lippmann.cli");
    lua_call(L, 1, 1);
    lua_newtable(L);
    for (int k = 0; arguments[k]; k++) {
        lua_pushstring(L, arguments[k]);
        lua_rawseti(L, -2, k);
    }
    lua_call(L, 1, 1);
    return 1;
}

int main(int argc, char **argv) {
    (void)argc;
    lua_State *L = luaL_newstate();
    if (!L) {
        fputs("lippmann: not enough memory\n", stderr);
        return 1;
    }
    lua_pushcfunction(L, run_command);
    lua_pushlightuserdata(L, argv);
    int status = 1;
    if (lua_pcall(L, 1, 1, 0) == LUA_OK)
        status = (int)lua_tointeger(L, -1);
    else
        fprintf(stderr, "lippmann: %s\n", lua_tostring(L, -1));
    lua_close(L);
    return status;
}
