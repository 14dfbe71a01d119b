/* Reads a picture as a shape: the signed distance to the edge of its dark part, in pixels. */
#include "binding.h"

#include <math.h>
#include <stb_image.h>
#include <stddef.h>

enum { LARGEST_SIDE = 4096 };
#define FAR 1e9F

/* In place, along one line: the least of (distance along it)^2 + value. The search from each pixel
 * ends once the distance alone exceeds the best so far. */
static void spread_along(float *line, ptrdiff_t step, int count, float *copy) {
    for (int k = 0; k < count; k++)
        copy[k] = line[k * step];
    for (int k = 0; k < count; k++) {
        float best = copy[k];
        for (int reach = 1; reach < count && (float)(reach * reach) < best; reach++) {
            float left = k >= reach ? copy[k - reach] : FAR,
                  right = k + reach < count ? copy[k + reach] : FAR;
            float here = (float)(reach * reach) + (left < right ? left : right);
            best = here < best ? here : best;
        }
        line[k * step] = best;
    }
}

static bool is_dark(const unsigned char *pixel) { return pixel[0] < 128 && pixel[1] >= 128; }

/* Returns the distances as floats, row by row from the top, then the width and height. */
static int read_mask(lua_State *L) {
    const char *path = luaL_checkstring(L, 1);
    int width = 0, height = 0;
    bool known = stbi_info(path, &width, &height, NULL);
    bool fits = width <= LARGEST_SIDE && height <= LARGEST_SIDE;
    size_t count = known && fits ? (size_t)width * (size_t)height : 0;
    float *distance = lua_newuserdatauv(L, (2 * count + LARGEST_SIDE) * sizeof(float), 0),
          *other = distance + count;
    int read_width = 0, read_height = 0;
    unsigned char *pixels = count ? stbi_load(path, &read_width, &read_height, NULL, 2) : NULL;
    size_t dark = 0;
    for (size_t k = 0; pixels && read_width == width && read_height == height && k < count; k++) {
        dark += is_dark(pixels + 2 * k);
        distance[k] = is_dark(pixels + 2 * k) ? 0 : FAR;
        other[k] = FAR - distance[k];
    }
    const char *fault = !fits     ? "is over 4096 pixels a side"
                        : !pixels ? "cannot be read as a picture"
                                  : "needs both dark and light pixels";
    stbi_image_free(pixels);
    if (dark == 0 || dark == count) {
        lua_pushnil(L);
        lua_pushstring(L, fault);
        return 2;
    }
    for (float *map = distance; map <= other; map += count) {
        for (int i = 0; i < width; i++)
            spread_along(map + i, width, height, other + count);
        for (int j = 0; j < height; j++)
            spread_along(map + (ptrdiff_t)j * width, 1, width, other + count);
    }
    for (size_t k = 0; k < count; k++)
        distance[k] = distance[k] > 0 ? sqrtf(distance[k]) - 0.5F : 0.5F - sqrtf(other[k]);
    lua_pushlstring(L, (const char *)distance, count * sizeof(float));
    lua_pushinteger(L, width);
    lua_pushinteger(L, height);
    return 3;
}

void add_mask(lua_State *L) {
    lua_pushcfunction(L, read_mask);
    lua_setfield(L, -2, "read_mask");
}
