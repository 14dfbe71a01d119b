/* Reads a picture as a shape: the signed distance to the edge of its dark part, in pixels. */
#include "binding.h"

#include <limits.h>
#include <math.h>
#include <stb_image.h>
#include <stddef.h>
#include <stdio.h>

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

typedef struct Cut {
    double threshold; /* of the brightness, from 0 to 1 */
    bool invert;
    double darkest, lightest; /* of the pixels that are not transparent */
} Cut;

static bool is_inside(Cut *cut, const stbi_us pixel[2]) {
    double brightness = pixel[0] / 65535.0;
    if (pixel[1] < 32768)
        return false;
    cut->darkest = fmin(cut->darkest, brightness);
    cut->lightest = fmax(cut->lightest, brightness);
    return (brightness < cut->threshold) != cut->invert;
}

static int refuse_cut(lua_State *L, const Cut *cut) {
    char fault[200];
    if (cut->lightest > cut->darkest)
        snprintf(fault, sizeof fault,
                 "has a brightness from %.3g to %.3g, all on one side of the threshold; give "
                 "threshold = %.3g, and invert = true if the shape is the lighter part",
                 cut->darkest, cut->lightest, 0.5 * (cut->darkest + cut->lightest));
    else
        snprintf(
            fault, sizeof fault,
            "has just one shade; if the shape is drawn on a transparent ground, give invert = %s",
            cut->invert ? "false" : "true");
    lua_pushnil(L);
    lua_pushstring(L, fault);
    return 2;
}

/* Arguments: a path, a threshold and whether to invert. Returns the distances as floats, row by row
 * from the top, then the width and height; or nil and what is wrong. */
static int read_mask(lua_State *L) {
    const char *path = luaL_checkstring(L, 1);
    Cut cut = {luaL_checknumber(L, 2), lua_toboolean(L, 3), 1, 0};
    int width = 0, height = 0;
    bool known = stbi_info(path, &width, &height, NULL);
    /* A BMP that runs from the top down has a negative height. */
    height = height < 0 && height > INT_MIN ? -height : height;
    bool fits = width >= 0 && height >= 0 && width <= LARGEST_SIDE && height <= LARGEST_SIDE;
    size_t count = known && fits ? (size_t)width * (size_t)height : 0;
    float *distance = lua_newuserdatauv(L, (2 * count + LARGEST_SIDE) * sizeof(float), 0),
          *other = distance + count;
    int read_width = 0, read_height = 0;
    stbi_us *pixels = count ? stbi_load_16(path, &read_width, &read_height, NULL, 2) : NULL;
    bool read = pixels && read_width == width && read_height == height;
    size_t inside = 0;
    for (size_t k = 0; read && k < count; k++) {
        distance[k] = is_inside(&cut, pixels + 2 * k) ? 0 : FAR;
        other[k] = FAR - distance[k];
        inside += distance[k] == 0;
    }
    stbi_image_free(pixels);
    if (!read) {
        lua_pushnil(L);
        lua_pushstring(L, fits ? "cannot be read as a picture" : "is over 4096 pixels a side");
        return 2;
    }
    if (inside == 0 || inside == count)
        return refuse_cut(L, &cut);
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
