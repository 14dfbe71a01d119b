/* What the ranks of one run do together, besides the engine's work. */
#pragma once

#include <lauxlib.h>

/* Adds its functions to the table on top of the stack. */
void add_lockstep(lua_State *L);
