/* Work on long strings of bytes, which would be slow in Lua. */
#include "binding.h"

#include <math.h>
#include <string.h>
#include <zlib.h>

static const char *check_doubles(lua_State *L, int index, size_t *count) {
    const char *bytes = luaL_checklstring(L, index, count);
    *count /= sizeof(double);
    return bytes;
}

/* A string of doubles, as a list. */
static int unpack_doubles(lua_State *L) {
    size_t count;
    const char *bytes = check_doubles(L, 1, &count);
    lua_createtable(L, (int)count, 0);
    for (size_t k = 0; k < count; k++) {
        double value;
        memcpy(&value, bytes + k * sizeof value, sizeof value);
        lua_pushnumber(L, value);
        lua_rawseti(L, -2, (lua_Integer)k + 1);
    }
    return 1;
}

/* Three strings of doubles, as one of vectors. Without a third, that component is zero. */
static int join_vectors(lua_State *L) {
    size_t count, other_count, size = sizeof(double);
    const char *x = check_doubles(L, 1, &count), *y = check_doubles(L, 2, &other_count);
    luaL_argcheck(L, count == other_count, 2, "the lengths differ");
    const char *z = lua_isnoneornil(L, 3) ? NULL : check_doubles(L, 3, &other_count);
    luaL_argcheck(L, count == other_count, 3, "the lengths differ");
    luaL_Buffer buffer;
    char *vectors = memset(luaL_buffinitsize(L, &buffer, 3 * count * size), 0, 3 * count * size);
    for (size_t k = 0; k < count; k++) {
        memcpy(vectors + 3 * k * size, x + k * size, size);
        memcpy(vectors + (3 * k + 1) * size, y + k * size, size);
        if (z)
            memcpy(vectors + (3 * k + 2) * size, z + k * size, size);
    }
    luaL_pushresultsize(&buffer, 3 * count * size);
    return 1;
}

static int split_vectors(lua_State *L) {
    size_t count, size = sizeof(double);
    const char *vectors = check_doubles(L, 1, &count);
    for (size_t axis = 0; axis < 3; axis++) {
        luaL_Buffer buffer;
        char *part = luaL_buffinitsize(L, &buffer, count / 3 * size);
        for (size_t k = 0; k < count / 3; k++)
            memcpy(part + k * size, vectors + (3 * k + axis) * size, size);
        luaL_pushresultsize(&buffer, count / 3 * size);
    }
    return 3;
}

/* The logarithms to base 10 of a string of doubles, none taken as less than the second argument. */
static int take_logarithms(lua_State *L) {
    size_t count;
    const char *bytes = check_doubles(L, 1, &count);
    double least = luaL_checknumber(L, 2), value;
    luaL_Buffer buffer;
    char *logarithms = luaL_buffinitsize(L, &buffer, count * sizeof value);
    for (size_t k = 0; k < count * sizeof value; k += sizeof value) {
        memcpy(&value, bytes + k, sizeof value);
        value = log10(fmax(value, least));
        memcpy(logarithms + k, &value, sizeof value);
    }
    luaL_pushresultsize(&buffer, count * sizeof value);
    return 1;
}

/* CRC-32, continued from the second argument. */
static int checksum(lua_State *L) {
    size_t size;
    const unsigned char *bytes = (const unsigned char *)luaL_checklstring(L, 1, &size);
    lua_pushinteger(L, (lua_Integer)crc32_z((uLong)luaL_optinteger(L, 2, 0), bytes, size));
    return 1;
}

void add_bytes(lua_State *L) {
    static const luaL_Reg functions[] = {{"unpack_doubles", unpack_doubles},
                                         {"join_vectors", join_vectors},
                                         {"split_vectors", split_vectors},
                                         {"take_logarithms", take_logarithms},
                                         {"checksum", checksum},
                                         {NULL, NULL}};
    luaL_setfuncs(L, functions, 0);
}
