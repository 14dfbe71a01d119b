/* XML, through expat. No entity is expanded, and no other file is opened. */
#include "binding.h"

#include <expat.h>
#include <limits.h>
#include <string.h>

#define PARSER_TYPE "lippmann.xml"
enum { DEEPEST = 64, MOST_ELEMENTS = 100000 };

/* The stack holds the open elements, with the document below them. */
typedef struct Reader {
    XML_Parser parser;
    lua_State *L;
    int depth, count;
    const char *fault;
} Reader;

static void refuse(Reader *reader, const char *fault) {
    reader->fault = reader->fault ? reader->fault : fault;
    XML_StopParser(reader->parser, XML_FALSE);
}

/* Programs rename prefixes freely, so an element loses its own, and an attribute keeps only the
 * colon. */
static void open_element(void *context, const char *name, const char **attributes) {
    Reader *reader = context;
    lua_State *L = reader->L;
    if (++reader->depth > DEEPEST) {
        refuse(reader, "is nested more than 64 deep");
        return;
    }
    if (++reader->count > MOST_ELEMENTS)
        refuse(reader, "has more than 100000 elements");
    const char *colon = strchr(name, ':');
    lua_newtable(L);
    lua_pushstring(L, colon ? colon + 1 : name);
    lua_setfield(L, -2, "name");
    lua_pushinteger(L, (lua_Integer)XML_GetCurrentLineNumber(reader->parser));
    lua_setfield(L, -2, "line");
    lua_newtable(L);
    for (; *attributes; attributes += 2) {
        colon = strchr(attributes[0], ':');
        lua_pushstring(L, attributes[1]);
        lua_setfield(L, -2, colon ? colon : attributes[0]);
    }
    lua_setfield(L, -2, "attributes");
}

static void close_element(void *context, const char *name) {
    Reader *reader = context;
    (void)name;
    if (reader->depth-- <= DEEPEST)
        lua_rawseti(reader->L, -2, (lua_Integer)lua_rawlen(reader->L, -2) + 1);
}

/* Only the first run of words in an element is kept. */
static void take_text(void *context, const char *text, int length) {
    lua_State *L = ((Reader *)context)->L;
    int first = 0;
    while (first < length && (unsigned char)text[first] <= ' ')
        first++;
    bool has_text = lua_getfield(L, -1, "text") != LUA_TNIL;
    lua_pop(L, 1);
    if (first < length && !has_text) {
        lua_pushlstring(L, text + first, (size_t)(length - first));
        lua_setfield(L, -2, "text");
    }
}

static void meet_entity(void *context, const char *name, int is_parameter) {
    (void)name, (void)is_parameter;
    refuse(context, "uses XML entities, which are never expanded; save it as plain SVG");
}

static void declare_entity(void *context, const char *name, int is_parameter, const char *value,
                           int length, const char *base, const char *system, const char *public,
                           const char *notation) {
    (void)value, (void)length, (void)base, (void)system, (void)public, (void)notation;
    meet_entity(context, name, is_parameter);
}

static int free_parser(lua_State *L) {
    Reader *reader = luaL_checkudata(L, 1, PARSER_TYPE);
    XML_ParserFree(reader->parser);
    reader->parser = NULL;
    return 0;
}

/* Of UTF-8. Returns the root element; or nil, what is wrong, and its line. */
static int parse(lua_State *L) {
    size_t size;
    const char *text = luaL_checklstring(L, 1, &size);
    luaL_argcheck(L, size <= INT_MAX, 1, "too long");
    luaL_checkstack(L, DEEPEST + LUA_MINSTACK, NULL);
    Reader *reader = lua_newuserdatauv(L, sizeof *reader, 0);
    *reader = (Reader){XML_ParserCreate("UTF-8"), .L = L};
    luaL_setmetatable(L, PARSER_TYPE);
    if (!reader->parser)
        return luaL_error(L, "not enough memory");
    XML_SetUserData(reader->parser, reader);
    XML_SetElementHandler(reader->parser, open_element, close_element);
    XML_SetCharacterDataHandler(reader->parser, take_text);
    XML_SetEntityDeclHandler(reader->parser, declare_entity);
    XML_SetSkippedEntityHandler(reader->parser, meet_entity);
    lua_newtable(L);
    if (XML_Parse(reader->parser, text, (int)size, XML_TRUE) == XML_STATUS_OK) {
        lua_rawgeti(L, -1, 1);
        return 1;
    }
    lua_pushnil(L);
    if (reader->fault)
        lua_pushstring(L, reader->fault);
    else
        lua_pushfstring(L, "is not valid XML: %s",
                        XML_ErrorString(XML_GetErrorCode(reader->parser)));
    lua_pushinteger(L, (lua_Integer)XML_GetCurrentLineNumber(reader->parser));
    return 3;
}

void add_xml(lua_State *L) {
    add_type(L, PARSER_TYPE, (luaL_Reg[]){{"__gc", free_parser}, {NULL, NULL}});
    lua_pushcfunction(L, parse);
    lua_setfield(L, -2, "parse_xml");
}
