/* The header's enums, under the names that a case uses. */
#include "binding.h"

static const struct {
    const char *group, *name;
    int value;
} constants[] = {
    {"geometry", "planar", LP_PLANAR},
    {"geometry", "axisymmetric", LP_AXISYMMETRIC},
    {"geometry", "gap", LP_GAP},
    {"side", "left", LP_LEFT},
    {"side", "right", LP_RIGHT},
    {"side", "bottom", LP_BOTTOM},
    {"side", "top", LP_TOP},
    {"side", "back", LP_BACK},
    {"side", "front", LP_FRONT},
    {"boundary_type", "wall", LP_WALL},
    {"boundary_type", "slip", LP_SLIP},
    {"boundary_type", "periodic", LP_PERIODIC},
    {"boundary_type", "open", LP_OPEN},
    {"feed", "drop", LP_FEED_DROP},
    {"feed", "ambient", LP_FEED_AMBIENT},
    {"medium", "drop", LP_IN_DROP},
    {"medium", "ambient", LP_IN_AMBIENT},
    {"medium", "interface", LP_ON_INTERFACE},
    {"scheme", "fused", LP_FUSED},
    {"scheme", "four-lattice", LP_FOUR_LATTICE},
    {"mixing_law", "linear", LP_LINEAR},
    {"mixing_law", "hermite", LP_HERMITE},
    {"mixing_law", "harmonic", LP_HARMONIC},
    {"mixing_law", "quintic", LP_QUINTIC},
};

void add_enums(lua_State *L) {
    luaL_getsubtable(L, -1, "enums");
    for (size_t k = 0; k < sizeof constants / sizeof *constants; k++) {
        luaL_getsubtable(L, -1, constants[k].group);
        lua_pushinteger(L, constants[k].value);
        lua_setfield(L, -2, constants[k].name);
        lua_pop(L, 1);
    }
    lua_pop(L, 1);
}
