/* The `lippmann` command: a Lua state with the module in it. The commands are in cli.lua. */
#include "binding.h"

#include <lualib.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

/* However the command ends, output that was lost makes it a failure. */
static void check_output(void) {
    if (fflush(stdout) == 0 && !ferror(stdout))
        return;
    fputs("lippmann: cannot write to standard output; is its disk full?\n", stderr);
    fflush(NULL);
    _exit(1);
}

static int run_command(lua_State *L) {
    char **arguments = lua_touserdata(L, 1);
    luaL_openlibs(L);
    /* A LUA_PATH that was set for another program must not hide the system's modules. */
    lua_getglobal(L, "package");
    lua_getfield(L, -1, "path");
    lua_pushliteral(L, ";" LUA_PATH_DEFAULT);
    lua_concat(L, 2);
    lua_setfield(L, -2, "path");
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
    atexit(check_output);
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
