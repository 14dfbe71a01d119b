/* The little of the operating system that Lua's own library lacks. */
#include "binding.h"

#include <errno.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

static int make_directory(lua_State *L) {
    const char *path = luaL_checkstring(L, 1);
    struct stat found;
    if (stat(path, &found) != 0)
        return luaL_fileresult(L, mkdir(path, 0777) == 0 || errno == EEXIST, path);
    errno = ENOTDIR;
    return luaL_fileresult(L, S_ISDIR(found.st_mode), path);
}

static int wall_clock(lua_State *L) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    lua_pushnumber(L, (double)now.tv_sec + 1e-9 * (double)now.tv_nsec);
    return 1;
}

static int stderr_is_terminal(lua_State *L) {
    lua_pushboolean(L, isatty(STDERR_FILENO));
    return 1;
}

void add_system(lua_State *L) {
    static const luaL_Reg functions[] = {{"make_directory", make_directory},
                                         {"wall_clock", wall_clock},
                                         {"stderr_is_terminal", stderr_is_terminal},
                                         {NULL, NULL}};
    luaL_setfuncs(L, functions, 0);
}
