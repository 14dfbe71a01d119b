/* JSON, through cJSON. */
#include "binding.h"

#include <cJSON.h>
#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { DEEPEST = 32 };
/* cJSON's strings end at a NUL, so one passes through it in this form, which UTF-8 forbids. */
#define HIDDEN_NUL "\xC0\x80"

/* Replaces each `old` in the string on top of the stack. Escapes are stepped over if `escaped`. */
static const char *replace(lua_State *L, const char *old, size_t old_size, const char *new,
                           size_t new_size, bool escaped) {
    size_t size;
    const char *text = lua_tolstring(L, -1, &size);
    luaL_Buffer buffer;
    luaL_buffinit(L, &buffer);
    for (size_t k = 0, step; k < size; k += step) {
        bool found = size - k >= old_size && memcmp(text + k, old, old_size) == 0;
        step = found ? old_size : escaped && text[k] == '\\' && k + 1 < size ? 2 : 1;
        luaL_addlstring(&buffer, found ? new : text + k, found ? new_size : step);
    }
    luaL_pushresult(&buffer);
    lua_replace(L, -2);
    return lua_tostring(L, -1);
}

/* cJSON's own printing may round the last bit away. */
static cJSON *exact_number(double number) {
    char text[32];
    for (int digits = 15; digits <= 17; digits++) {
        snprintf(text, sizeof text, "%.*g", digits, number);
        if (strtod(text, NULL) == number)
            break;
    }
    char *comma = strchr(text, ',');
    if (comma)
        *comma = '.';
    return isfinite(number) ? cJSON_CreateRaw(text) : cJSON_CreateNull();
}

/* The key of the table on top of the stack that follows `after` in the alphabet. Lua's own order
 * changes from run to run. */
static const char *next_key(lua_State *L, const char *after) {
    const char *least = NULL;
    for (lua_pushnil(L); lua_next(L, -2); lua_pop(L, 1)) {
        const char *key = lua_type(L, -2) == LUA_TSTRING ? lua_tostring(L, -2) : NULL;
        if (key && (!after || strcmp(key, after) > 0) && (!least || strcmp(key, least) < 0))
            least = key;
    }
    return least;
}

/* Of the value on top of the stack. What JSON cannot hold becomes null. */
static cJSON *to_json(lua_State *L, int depth) {
    if (lua_isinteger(L, -1))
        return cJSON_CreateRaw(lua_tostring(L, -1));
    if (lua_type(L, -1) == LUA_TNUMBER)
        return exact_number(lua_tonumber(L, -1));
    if (lua_isboolean(L, -1))
        return cJSON_CreateBool(lua_toboolean(L, -1));
    if (lua_isstring(L, -1))
        return cJSON_CreateString(replace(L, "", 1, HIDDEN_NUL, 2, false));
    if (!lua_istable(L, -1) || depth == DEEPEST)
        return cJSON_CreateNull();

    lua_Integer length = (lua_Integer)lua_rawlen(L, -1);
    cJSON *json = length > 0 ? cJSON_CreateArray() : cJSON_CreateObject();
    for (lua_Integer k = 1; k <= length; k++, lua_pop(L, 1)) {
        lua_rawgeti(L, -1, k);
        cJSON_AddItemToArray(json, to_json(L, depth + 1));
    }
    if (length > 0)
        return json;
    for (const char *key = next_key(L, NULL); key; key = next_key(L, key)) {
        lua_getfield(L, -1, key);
        cJSON_AddItemToObject(json, key, to_json(L, depth + 1));
        lua_pop(L, 1);
    }
    return json;
}

/* On one line, if the second argument is true. */
static int encode(lua_State *L) {
    bool compact = lua_toboolean(L, 2);
    lua_settop(L, 1);
    luaL_checkstack(L, 3 * DEEPEST, NULL);
    cJSON *json = to_json(L, 0);
    char *text = compact ? cJSON_PrintUnformatted(json) : cJSON_Print(json);
    cJSON_Delete(json);
    lua_pushstring(L, text);
    cJSON_free(text);
    if (!text)
        return luaL_error(L, "not enough memory");
    replace(L, HIDDEN_NUL, 2, "\\u0000", 6, false);
    return 1;
}

typedef struct Reading {
    const char *rest; /* of the text, after the last number */
    bool nulls;
} Reading;

/* cJSON keeps only a double, which would round a large integer. So the next number is found in the
 * text, and read again. */
static void push_number(lua_State *L, double value, Reading *reading) {
    const char *text = reading->rest;
    for (bool quoted = false; quoted || !strchr("-0123456789", *text); text++) {
        quoted ^= *text == '"';
        text += *text == '\\';
    }
    reading->rest = text + strspn(text, "+-.0123456789eE");
    char *end;
    errno = 0;
    long long whole = strtoll(text, &end, 10);
    if (end == reading->rest && errno == 0)
        lua_pushinteger(L, whole);
    else if (fabs(value) < 1e9 && value == (int)value)
        lua_pushinteger(L, (int)value);
    else
        lua_pushnumber(L, value);
}

/* Returns what is wrong with it, or NULL. */
static const char *push_json(lua_State *L, const cJSON *json, int depth, Reading *reading) {
    if (cJSON_IsNumber(json))
        push_number(L, json->valuedouble, reading);
    else if (cJSON_IsBool(json))
        lua_pushboolean(L, cJSON_IsTrue(json));
    else if (cJSON_IsString(json) && lua_pushstring(L, json->valuestring))
        replace(L, HIDDEN_NUL, 2, "", 1, false);
    else if (cJSON_IsNull(json) && reading->nulls)
        lua_pushnil(L);
    else if (cJSON_IsNull(json))
        return "holds a null; leave that entry out instead";
    else if (depth == DEEPEST)
        return "is nested too deeply";
    else
        lua_newtable(L);

    int count = 0;
    for (const cJSON *item = json->child; item; item = item->next) {
        if (item->string && lua_getfield(L, -1, item->string) != LUA_TNIL)
            return lua_pushfstring(L, "gives \"%s\" twice", item->string);
        if (item->string)
            lua_pop(L, 1);
        const char *fault = push_json(L, item, depth + 1, reading);
        if (fault)
            return fault;
        if (item->string)
            lua_setfield(L, -2, item->string);
        else
            lua_rawseti(L, -2, ++count);
    }
    return NULL;
}

/* Returns the value; or nil, what is wrong, and the position of a mistake in syntax. A null is
 * wrong unless the second argument is true. */
static int decode(lua_State *L) {
    luaL_checkstring(L, 1);
    luaL_checkstack(L, 3 * DEEPEST, NULL);
    lua_settop(L, 2);
    lua_pushvalue(L, 1);
    const char *text = replace(L, "\\u0000", 6, HIDDEN_NUL, 2, true), *end = text;
    Reading reading = {text, lua_toboolean(L, 2)};
    cJSON *json = cJSON_ParseWithOpts(text, &end, true);
    const char *fault = json ? push_json(L, json, 0, &reading) : "is not valid JSON";
    lua_Integer position = json ? 0 : end - text + 1;
    cJSON_Delete(json);
    if (!fault)
        return 1;
    lua_pushnil(L);
    lua_pushstring(L, fault);
    lua_pushinteger(L, position);
    return position ? 3 : (lua_pop(L, 1), 2);
}

void add_json(lua_State *L) {
    luaL_setfuncs(L, (luaL_Reg[]){{"encode_json", encode}, {"decode_json", decode}, {NULL, NULL}},
                  0);
}
