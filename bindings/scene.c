/* The engine's scenes in three dimensions. A scene is a table with the members of lp_scene, whose
 * arrays are strings of doubles, or thin ones: tables of `values` and `pieces`. */
#include "binding.h"

#include <math.h>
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

static int pieces_in(int cells) { return (cells + LP_PIECE - 1) / LP_PIECE; }

static const double *array_at(lua_State *L, int index, const char *name, const int cells[3],
                              const unsigned char **pieces) {
    double rows = (double)cells[1] * cells[2], held = 0;
    const double *values;
    if (lua_getfield(L, index, name) == LUA_TTABLE) {
        *pieces = bytes_at(L, lua_gettop(L), "pieces", rows * pieces_in(cells[0]));
        for (size_t k = 0; *pieces && k < (size_t)rows * (size_t)pieces_in(cells[0]); k++)
            held += (*pieces)[k] ? LP_PIECE : 0;
        values = bytes_at(L, lua_gettop(L), "values", held * sizeof(double));
    } else {
        values = bytes_at(L, index, name, rows * cells[0] * sizeof(double));
    }
    lua_pop(L, 1);
    return values;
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
    for (int axis = 0; axis < 3; axis++) {
        scene.cells[axis] = (int)number_at(L, index, "cells", axis);
        scene.mirror[axis] = (int)number_at(L, index, "mirror", axis);
        scene.odd[axis] = (int)number_at(L, index, "odd", axis);
        scene.origin[axis] = number_at(L, index, "origin", axis);
        scene.from[axis] = number_at(L, index, "from", axis);
        scene.to[axis] = number_at(L, index, "to", axis);
        scene.offset[axis] = number_at(L, index, "offset", axis);
    }
    scene.drop = array_at(L, index, "drop", scene.cells, &scene.drop_pieces);
    scene.bodies = array_at(L, index, "bodies", scene.cells, &scene.body_pieces);
    scene.owners = array_at(L, index, "owners", scene.cells, &scene.owner_pieces);
    scene.field = array_at(L, index, "field", scene.cells, &scene.field_pieces);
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

/* Makes some layers of an array thin. Arguments: their doubles; the cells along x and y; the size
 * past which values are alike; and, unless all are wanted, a flag for each piece that is. Returns
 * the values and the pieces. A layer starts afresh, so it is the same whoever makes it. */
static int thin_layers(lua_State *L) {
    size_t size, wanted_count, width = (size_t)luaL_checkinteger(L, 2);
    const char *values = luaL_checklstring(L, 1, &size),
               *wanted = luaL_optlstring(L, 5, NULL, &wanted_count);
    size_t across = (size_t)pieces_in((int)width), layer = across * (size_t)luaL_checkinteger(L, 3);
    size_t count = size / sizeof(double) / width * across;
    double limit = luaL_checknumber(L, 4), piece[LP_PIECE], last = 0;
    luaL_argcheck(L, !wanted || wanted_count == count, 5, "wrong length");
    char *held = lua_newuserdatauv(L, count, 0);
    luaL_Buffer buffer;
    luaL_buffinit(L, &buffer);
    for (size_t p = 0; p < count; p++) {
        held[p] = (char)(p % layer == 0);
        if (!held[p] && wanted && !wanted[p])
            continue;
        for (size_t k = 0, i = p % across * LP_PIECE; k < LP_PIECE; k++, i += i + 1 < width) {
            memcpy(piece + k, values + (p / across * width + i) * sizeof(double), sizeof(double));
            piece[k] = fabs(piece[k]) > limit ? copysign(limit, piece[k]) : piece[k];
            held[p] = (char)(held[p] || piece[k] != last);
        }
        if (held[p]) {
            luaL_addlstring(&buffer, (const char *)piece, sizeof piece);
            last = piece[LP_PIECE - 1];
        }
    }
    luaL_pushresult(&buffer);
    lua_pushlstring(L, held, count);
    return 2;
}

/* Arguments: a scene with a thin drop, and a distance. Returns a flag for each piece: whether it or
 * a neighbour comes nearer to the drop than that. */
static int pieces_near_drop(lua_State *L) {
    lp_scene scene = read_scene(L, 1);
    double limit = luaL_checknumber(L, 2);
    if (!scene.drop || !scene.drop_pieces || !scene.drop_pieces[0])
        return luaL_argerror(L, 1, "no thin drop");
    ptrdiff_t n[3] = {pieces_in(scene.cells[0]), scene.cells[1], scene.cells[2]};
    size_t count = (size_t)(n[0] * n[1] * n[2]);
    luaL_Buffer buffer;
    char *near = memset(luaL_buffinitsize(L, &buffer, count), 0, count);
    const double *next = scene.drop;
    for (ptrdiff_t p = 0; p < (ptrdiff_t)count; p++) {
        next += scene.drop_pieces[p] ? LP_PIECE : 0;
        if (!scene.drop_pieces[p] && !(next[-1] < limit))
            continue;
        for (int k = 0; k < 27; k++) {
            ptrdiff_t x = p % n[0] + k % 3 - 1, y = p / n[0] % n[1] + k / 3 % 3 - 1,
                      z = p / n[0] / n[1] + k / 9 - 1;
            if (x >= 0 && x < n[0] && y >= 0 && y < n[1] && z >= 0 && z < n[2])
                near[x + n[0] * (y + n[1] * z)] = 1;
        }
    }
    luaL_pushresultsize(&buffer, count);
    return 1;
}

void add_scene(lua_State *L) {
    static const luaL_Reg functions[] = {{"shade_scene", shade_scene},
                                         {"span_scene", span_scene},
                                         {"trace_surface", trace_surface},
                                         {"thin_layers", thin_layers},
                                         {"pieces_near_drop", pieces_near_drop},
                                         {"cut_plane", cut_plane},
                                         {NULL, NULL}};
    luaL_setfuncs(L, functions, 0);
}
