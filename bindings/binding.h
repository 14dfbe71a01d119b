/* What the parts of the Lua module share. They use only the engine's public header. */
#pragma once

#include "lippmann_lua.h"

#include <lauxlib.h>
#include <lippmann.h>
#include <lua.h>
#include <stdbool.h>

/* A simulation, as userdata. It is at stack index 1 during every call into the engine. */
typedef struct Handle {
    lp_simulation *sim;
    lua_State *caller; /* set while the engine runs, and may call back */
    size_t cell_count;
    bool has_z;
} Handle;

/* The handle's user values: the table that keeps its callbacks alive, a callback's error, and
 * a block that tells the collector how large the simulation is. */
enum { CALLBACKS = 1, CALLBACK_ERROR, BALLAST, USER_VALUES = BALLAST };

/* A Lua file of the library, or a shipped case, compiled into the module. */
typedef struct Script {
    const char *name;
    const unsigned char *text;
    size_t size;
} Script;

extern const Script lippmann_scripts[], lippmann_templates[]; /* each ends with a NULL name */

/* convert.c. The library has checked the types of all that is read. */
/* Reads the table on top of the stack. What `definition` points to lives as long as the handle. */
void read_definition(lua_State *L, lp_definition *definition);
/* Reads the number or callback on top of the stack. */
void read_value(lua_State *L, lp_value *value);
void forget_value(lua_State *L, const lp_value *value);
/* What these two point to lives as long as their table. */
lp_plane read_plane(lua_State *L, int index);
lp_text read_text(lua_State *L, int index);
void push_info(lua_State *L, const lp_info *info, bool has_z);
void push_reading(lua_State *L, const lp_reading *reading);
void push_port_reading(lua_State *L, const lp_port_reading *reading);
void push_species(lua_State *L, const lp_species_reading *reading, bool is_whole);
/* Of one drop: without the totals. */
void push_drop(lua_State *L, const lp_measurements *drop, bool has_z);
void push_measurements(lua_State *L, const lp_measurements *measurements, bool has_z);

/* picture.c */
int push_numbers(lua_State *L, const double *numbers, int count);
/* The first argument. */
lp_canvas *check_canvas(lua_State *L);

/* module.c */
/* A call that fails returns nil and a table of status, key and message; the library turns that into
 * an error with the script's line. */
int push_failure(lua_State *L, const lp_error *error);
void add_type(lua_State *L, const char *name, const luaL_Reg *methods);

/* Makes a call that may use `error`, and returns from the function if it fails. */
#define TRY_ENGINE(call)                                                                           \
    do {                                                                                           \
        lp_error error;                                                                            \
        if ((call) != LP_OK)                                                                       \
            return push_failure(L, &error);                                                        \
    } while (0)

/* Each adds its functions to the table on top of the stack. */
void add_simulation(lua_State *L);
void add_enums(lua_State *L);
void add_picture(lua_State *L);
void add_scene(lua_State *L);
void add_bytes(lua_State *L);
void add_process(lua_State *L);
void add_json(lua_State *L);
void add_xml(lua_State *L);
void add_mask(lua_State *L);
void add_mesh(lua_State *L);
void add_minimize(lua_State *L);
void add_system(lua_State *L);
