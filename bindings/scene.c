/* The engine's scenes in three dimensions. A scene is a table with the members of lp_scene, whose
 * arrays are strings of doubles. */
#include "binding.h"

#include <string.h>

static double number_at(lua_State *L, int index, const char *name, int entry) {
    int top = lua_gettop(L);
    if (lua_getfield(L, index, name) == LUA_TTABLE)
        lua_geti(L, -1, entry + 1);
    double number = lua_isboolean(L, -1) ? lua_toboolean(L, -1) : lua_tonumber(L, -1);
    lua_settop(L, top);
    return number;
}

static const void *bytes_at(lua_State *L, int index, const char *name, double size) {
    bool given = lua_getfield(L, index, name) == LUA_TSTRING;
    luaL_argcheck(L, !given || (double)lua_rawlen(L, -1) == size, index,
                  "wrong length of an array");
    const char *bytes = given ? lua_tostring(L, -1) : NULL;
    lua_pop(L, 1);
    return bytes;
}

/* What it points to lives as long as the table. */
static lp_scene read_scene(lua_State *L, int index) {
    luaL_checktype(L, index, LUA_TTABLE);
    lp_scene scene = {.spacing = number_at(L, index, "spacing", 0),
                      .azimuth = number_at(L, index, "azimuth", 0),
                      .elevation = number_at(L, index, "elevation", 0),
                      .color_count = (int)number_at(L, index, "color_count", 0),
                      .drop_color = (unsigned)number_at(L, index, "drop_color", 0),
                      .transparency = number_at(L, index, "transparency", 0),
                      .floor = (int)number_at(L, index, "floor", 0),
                      .shades = bytes_at(L, index, "shades", 768),
                      .range = {number_at(L, index, "range", 0), number_at(L, index, "range", 1)}};
    double size = sizeof(double);
    for (int axis = 0; axis < 3; axis++) {
        size *= scene.cells[axis] = (int)number_at(L, index, "cells", axis);
        scene.mirror[axis] = (int)number_at(L, index, "mirror", axis);
        scene.odd[axis] = (int)number_at(L, index, "odd", axis);
        scene.origin[axis] = number_at(L, index, "origin", axis);
        scene.from[axis] = number_at(L, index, "from", axis);
        scene.to[axis] = number_at(L, index, "to", axis);
        scene.offset[axis] = number_at(L, index, "offset", axis);
    }
    scene.drop = bytes_at(L, index, "drop", size);
    scene.bodies = bytes_at(L, index, "bodies", size);
    scene.owners = bytes_at(L, index, "owners", size);
    scene.field = bytes_at(L, index, "field", size);
    scene.colors = bytes_at(L, index, "colors", scene.color_count * (double)sizeof(unsigned));
    return scene;
}

/* Arguments: a canvas and a scene. */
static int shade_scene(lua_State *L) {
    lp_scene scene = read_scene(L, 2);
    TRY_ENGINE(lp_shade_scene(check_canvas(L), &scene, &error));
    return 0;
}

static int span_scene(lua_State *L) {
    lp_scene scene = read_scene(L, 1);
    double span[4];
    TRY_ENGINE(lp_span_scene(&scene, span, &error));
    return push_numbers(L, span, 4);
}

/* Arguments: a scene, and whether to close. Returns lists of points and of triangles. */
static int trace_surface(lua_State *L) {
    lp_scene scene = read_scene(L, 1);
    int closed = lua_toboolean(L, 2);
    lp_mesh mesh = {.point_count = 1 << 17, .triangle_count = 1 << 18};
    while (mesh.point_count > mesh.point_capacity || mesh.triangle_count > mesh.triangle_capacity) {
        mesh.point_capacity = mesh.point_count;
        mesh.triangle_capacity = mesh.triangle_count;
        mesh.points = lua_newuserdatauv(L, 3 * sizeof(double) * (size_t)mesh.point_count, 0);
        mesh.triangles = lua_newuserdatauv(L, 3 * sizeof(int) * (size_t)mesh.triangle_count, 0);
        TRY_ENGINE(lp_trace_surface(&scene, closed, &mesh, &error));
    }
    lua_createtable(L, mesh.point_count, 0);
    for (ptrdiff_t k = 0; k < mesh.point_count; k++) {
        push_numbers(L, mesh.points + 3 * k, 3);
        lua_rawseti(L, -2, k + 1);
    }
    lua_createtable(L, mesh.triangle_count, 0);
    for (ptrdiff_t k = 0; k < mesh.triangle_count; k++) {
        lua_createtable(L, 3, 0);
        for (int corner = 0; corner < 3; corner++) {
            lua_pushinteger(L, mesh.triangles[3 * k + corner] + 1);
            lua_rawseti(L, -2, corner + 1);
        }
        lua_rawseti(L, -2, k + 1);
    }
    return 2;
}

/* A plane between two layers of cells. Arguments: a string of doubles; the first cell of each
 * layer, from 0, and the second's share; then the count and the stride across, and those up. */
static int cut_plane(lua_State *L) {
    size_t size;
    const char *values = luaL_checklstring(L, 1, &size);
    size_t first = (size_t)luaL_checkinteger(L, 2), second = (size_t)luaL_checkinteger(L, 3), n[4];
    double share = luaL_checknumber(L, 4);
    for (int k = 0; k < 4; k++)
        n[k] = (size_t)luaL_checkinteger(L, 5 + k);
    luaL_Buffer buffer;
    luaL_buffinit(L, &buffer);
    for (size_t k = 0; k < n[0] * n[2]; k++) {
        double pair[2];
        for (int layer = 0; layer < 2; layer++) {
            size_t cell = (layer ? second : first) + k % n[0] * n[1] + k / n[0] * n[3];
            luaL_argcheck(L, cell < size / sizeof(double), 1, "too short");
            memcpy(pair + layer, values + cell * sizeof(double), sizeof(double));
        }
        pair[0] += share * (pair[1] - pair[0]);
        luaL_addlstring(&buffer, (const char *)pair, sizeof(double));
    }
    luaL_pushresult(&buffer);
    return 1;
}

void add_scene(lua_State *L) {
    static const luaL_Reg functions[] = {{"shade_scene", shade_scene},
                                         {"span_scene", span_scene},
                                         {"trace_surface", trace_surface},
                                         {"cut_plane", cut_plane},
                                         {NULL, NULL}};
    luaL_setfuncs(L, functions, 0);
}
