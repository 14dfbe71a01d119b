/* The engine's planes and canvas. A plane is a table whose `values` are a string of doubles, and
 * lines are a list of lists { x1, y1, x2, y2, ... }. */
#include "binding.h"

#include <math.h>
#include <string.h>

#define CANVAS_TYPE "lippmann.canvas"
enum { USUAL_POINTS = 1 << 14 };

static void read_numbers(lua_State *L, int index, double *numbers, int count) {
    for (int k = 0; k < count; k++, lua_pop(L, 1)) {
        lua_geti(L, index, k + 1);
        numbers[k] = lua_tonumber(L, -1);
    }
}

int push_numbers(lua_State *L, const double *numbers, int count) {
    lua_createtable(L, count, 0);
    for (int k = 0; k < count; k++) {
        lua_pushnumber(L, numbers[k]);
        lua_rawseti(L, -2, k + 1);
    }
    return 1;
}

static lp_lines read_lines(lua_State *L, int index) {
    lp_lines lines = {0};
    lua_Integer line_count = luaL_len(L, index);
    for (lua_Integer k = 1; k <= line_count; k++, lua_pop(L, 1)) {
        lua_geti(L, index, k);
        lines.capacity += (int)lua_rawlen(L, -1) / 2 + 1;
    }
    lines.points = lua_newuserdatauv(L, 2 * sizeof(double) * (size_t)lines.capacity, 0);
    for (lua_Integer k = 1; k <= line_count; k++, lua_pop(L, 1)) {
        lua_geti(L, index, k);
        int size = (int)lua_rawlen(L, -1) / 2 * 2;
        double *line = lines.points + 2 * (ptrdiff_t)lines.count;
        read_numbers(L, lua_gettop(L), line, size);
        line[size] = line[size + 1] = NAN;
        lines.count += size / 2 + 1;
    }
    return lines;
}

/* Arguments: a plane, a level and whether to close; or two planes, a window and a spacing. */
static int trace(lua_State *L) {
    bool flow = lua_istable(L, 2);
    lp_plane planes[2] = {read_plane(L, 1), read_plane(L, flow ? 2 : 1)};
    double window[4];
    if (flow)
        read_numbers(L, 3, window, 4);
    lp_lines lines = {.count = USUAL_POINTS};
    lua_settop(L, 4);
    while (lines.count > lines.capacity) {
        lines.capacity = lines.count;
        lines.points = lua_newuserdatauv(L, 2 * sizeof(double) * (size_t)lines.capacity, 0);
        TRY_ENGINE(
            flow ? lp_trace_flow(planes, planes + 1, window, lua_tonumber(L, 4), &lines, &error)
                 : lp_trace_level(planes, lua_tonumber(L, 2), lua_toboolean(L, 3), &lines, &error));
    }
    lua_newtable(L);
    for (int k = 0, start = 0, count = 0; k < 2 * lines.count; k += 2) {
        if (!isnan(lines.points[k]))
            continue;
        push_numbers(L, lines.points + start, k - start);
        lua_rawseti(L, -2, ++count);
        start = k + 2;
    }
    return 1;
}

/* At each point of a list { x1, y1, ... }. */
static int sample_plane(lua_State *L) {
    lp_plane plane = read_plane(L, 1);
    int count = (int)luaL_len(L, 2) / 2;
    double *points = lua_newuserdatauv(L, 2 * sizeof(double) * (size_t)count, 0);
    read_numbers(L, 2, points, 2 * count);
    for (ptrdiff_t k = 0; k < count; k++)
        points[k] = lp_plane_at(&plane, points[2 * k], points[2 * k + 1]);
    return push_numbers(L, points, count);
}

static int span_plane(lua_State *L) {
    lp_plane plane = read_plane(L, 1);
    double window[4], span[4];
    read_numbers(L, 2, window, 4);
    lp_span_plane(&plane, window, span);
    return push_numbers(L, span, 4);
}

static bool in_fluid(const lp_plane *plane, ptrdiff_t cell) {
    return !plane->solid || plane->solid[cell] > 0;
}

/* Takes the plane of the velocity along y in a closed box, and whether x is a radius. Returns both
 * components of the flow without its sound waves, whose streamlines would run into the walls. They
 * come from a stream function that is made to end at zero on each row. */
static int remove_sound(lua_State *L) {
    lp_plane plane = read_plane(L, 1);
    bool radial = lua_toboolean(L, 2);
    ptrdiff_t nx = plane.cells[0], ny = plane.cells[1], count = nx * ny;
    double *u = lua_newuserdatauv(L, 3 * sizeof(double) * (size_t)count, 0), *v = u + count,
           *stream = v + count;
    memcpy(v, plane.values, sizeof(double) * (size_t)count);
    for (ptrdiff_t row = 0; row < count; row += nx) {
        double net = 0, area = 0, sum = 0;
        for (ptrdiff_t i = 0; i < nx; i++) {
            net += (radial ? (double)i + 0.5 : 1) * v[row + i];
            area += (radial ? (double)i + 0.5 : 1) * in_fluid(&plane, row + i);
        }
        for (ptrdiff_t i = 0; i < nx; i++) {
            double radius = radial ? (double)i + 0.5 : 1;
            v[row + i] -= in_fluid(&plane, row + i) ? net / area : 0;
            stream[row + i] = sum / radius + 0.5 * (radial ? 1 - 0.25 / radius : 1) * v[row + i];
            sum += radius * v[row + i];
        }
    }
    /* Beyond the bottom and the top, the stream function changes sign. */
    for (ptrdiff_t k = 0; k < count; k++)
        u[k] = 0.5 * ((k >= nx ? stream[k - nx] : -stream[k]) -
                      (k < count - nx ? stream[k + nx] : -stream[k]));
    lua_pushlstring(L, (const char *)u, sizeof(double) * (size_t)count);
    lua_pushlstring(L, (const char *)v, sizeof(double) * (size_t)count);
    return 2;
}

static int new_canvas(lua_State *L) {
    lp_canvas **canvas = lua_newuserdatauv(L, sizeof(lp_canvas *), 0);
    lp_error error;
    *canvas = lp_create_canvas((int)luaL_checkinteger(L, 1), (int)luaL_checkinteger(L, 2), &error);
    luaL_setmetatable(L, CANVAS_TYPE);
    return *canvas ? 1 : push_failure(L, &error);
}

static int close_canvas(lua_State *L) {
    lp_canvas **canvas = luaL_checkudata(L, 1, CANVAS_TYPE);
    lp_destroy_canvas(*canvas);
    *canvas = NULL;
    return 0;
}

lp_canvas *check_canvas(lua_State *L) {
    lp_canvas **canvas = luaL_checkudata(L, 1, CANVAS_TYPE);
    luaL_argcheck(L, *canvas, 1, "the canvas is closed");
    return *canvas;
}

/* Takes one list: the scale, the offset and the clip. */
static int set_view(lua_State *L) {
    double n[8];
    read_numbers(L, 2, n, 8);
    lp_view view = {{n[0], n[1]}, {n[2], n[3]}, {(int)n[4], (int)n[5], (int)n[6], (int)n[7]}};
    lp_set_view(check_canvas(L), &view);
    return 0;
}

static int paint(lua_State *L) {
    lp_plane plane = read_plane(L, 2);
    const unsigned char *shades = (const unsigned char *)luaL_checkstring(L, 3);
    luaL_argcheck(L, lua_rawlen(L, 3) == 768, 3, "not a colour map");
    double range[2];
    read_numbers(L, 4, range, 2);
    TRY_ENGINE(lp_paint_plane(check_canvas(L), &plane, shades, range, &error));
    return 0;
}

/* Arguments: lines, a colour, an opacity, and a width unless they are to be filled. */
static int draw(lua_State *L) {
    lua_settop(L, 5);
    lp_lines lines = read_lines(L, 2);
    unsigned color = (unsigned)luaL_checkinteger(L, 3);
    if (lua_isnil(L, 5))
        lp_fill_lines(check_canvas(L), &lines, color, lua_tonumber(L, 4));
    else
        lp_stroke_lines(check_canvas(L), &lines, lua_tonumber(L, 5), color, lua_tonumber(L, 4));
    return 0;
}

static int draw_text(lua_State *L) {
    lp_text text = read_text(L, 2);
    TRY_ENGINE(lp_draw_text(check_canvas(L), &text, &error));
    return 0;
}

static int measure_text(lua_State *L) {
    lp_text text = read_text(L, 2);
    double width;
    TRY_ENGINE(lp_measure_text(check_canvas(L), &text, &width, &error));
    lua_pushnumber(L, width);
    return 1;
}

static int set_font(lua_State *L) {
    TRY_ENGINE(lp_set_font(check_canvas(L), luaL_checkstring(L, 2), &error));
    return 0;
}

static int find_missing_glyph(lua_State *L) {
    int code;
    TRY_ENGINE(lp_find_missing_glyph(check_canvas(L), luaL_checkstring(L, 2), &code, &error));
    lua_pushinteger(L, code);
    return code != 0;
}

/* Arguments: the dpi, and whether as JPEG. */
static int encode(lua_State *L) {
    const unsigned char *bytes;
    int size;
    TRY_ENGINE((lua_toboolean(L, 3) ? lp_encode_jpeg : lp_encode_png)(
        check_canvas(L), lua_tonumber(L, 2), &bytes, &size, &error));
    lua_pushlstring(L, (const char *)bytes, (size_t)size);
    return 1;
}

void add_picture(lua_State *L) {
    static const luaL_Reg methods[] = {{"set_view", set_view},
                                       {"paint", paint},
                                       {"draw", draw},
                                       {"text", draw_text},
                                       {"measure", measure_text},
                                       {"encode", encode},
                                       {"set_font", set_font},
                                       {"missing", find_missing_glyph},
                                       {"__gc", close_canvas},
                                       {"__close", close_canvas},
                                       {NULL, NULL}};
    static const luaL_Reg functions[] = {
        {"new_canvas", new_canvas},     {"trace", trace},           {"remove_sound", remove_sound},
        {"sample_plane", sample_plane}, {"span_plane", span_plane}, {NULL, NULL}};
    add_type(L, CANVAS_TYPE, methods);
    luaL_setfuncs(L, functions, 0);
    lua_newtable(L);
    for (int k = 0; lp_colormap_name(k); k++) {
        unsigned char shades[768];
        lp_read_colormap(lp_colormap_name(k), shades, NULL);
        lua_pushlstring(L, (const char *)shades, sizeof shades);
        lua_setfield(L, -2, lp_colormap_name(k));
    }
    lua_setfield(L, -2, "colormaps");
}
