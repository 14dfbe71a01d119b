/* For a C host with a Lua 5.4 state of its own. Link with liblippmann_lua, and call
 *
 *     luaL_requiref(L, "lippmann", luaopen_lippmann, 0);
 */
#pragma once

struct lua_State;

__attribute__((visibility("default"))) int luaopen_lippmann(struct lua_State *L);
