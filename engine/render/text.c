/* Text, through stb_truetype. */
#include "render/render.h"

#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#define BOLDNESS 0.04 /* of an em: bold is the same glyph again, this far on */
enum { LARGEST_EM = 2000 };

static size_t big_endian(const unsigned char *bytes, int count) {
    return count ? big_endian(bytes, count - 1) << 8 | bytes[count - 1] : 0;
}

/* stb_truetype trusts its file, so one that is cut short or is no font must not reach it. */
static bool is_whole_font(const unsigned char *data, size_t size) {
    if (size < 12 || stbtt_GetFontOffsetForIndex(data, 0) != 0)
        return false;
    for (size_t entry = 12; entry < 12 + 16 * big_endian(data + 4, 2); entry += 16)
        if (entry + 16 > size ||
            big_endian(data + entry + 8, 4) + big_endian(data + entry + 12, 4) > size)
            return false;
    return true;
}

static lp_status open_font(lp_canvas *canvas, lp_error *error) {
    if (canvas->font_size)
        return LP_OK;
    const char *chosen = getenv("LIPPMANN_FONT"),
               *path = chosen && *chosen ? chosen : LIPPMANN_FONT;
    int file = open(path, O_RDONLY | O_CLOEXEC);
    size_t size = file < 0 ? 0 : (size_t)lseek(file, 0, SEEK_END);
    unsigned char *data = size ? mmap(NULL, size, PROT_READ, MAP_PRIVATE, file, 0) : MAP_FAILED;
    if (file >= 0)
        close(file);
    if (data != MAP_FAILED && is_whole_font(data, size) && stbtt_InitFont(&canvas->font, data, 0)) {
        canvas->font_size = size;
        return LP_OK;
    }
    if (data != MAP_FAILED)
        munmap(data, size);
    return lpi_fail(error, LP_IO, "",
                    "cannot read the font %.400s; install DejaVu Sans (fonts-dejavu-core), or set "
                    "LIPPMANN_FONT to a TrueType file",
                    path);
}

/* A byte that is not UTF-8 becomes the replacement character. */
static int next_character(const char **text) {
    int code = (unsigned char)*(*text)++, following = code >= 0xF0 ? 3 : code >= 0xE0 ? 2 : 1;
    if (code < 0xC0)
        return code < 0x80 ? code : 0xFFFD;
    for (code &= 0x3F >> following; following > 0; following--) {
        if ((**text & 0xC0) != 0x80)
            return 0xFFFD;
        code = code << 6 | (*(*text)++ & 0x3F);
    }
    return code;
}

/* `along` is the glyph's distance from the anchor. The bitmap has room for `side` squared. */
static void draw_glyph(lp_canvas *canvas, const lp_text *text, int glyph, float scale, double along,
                       unsigned char *bitmap, int side) {
    double pen = clamp(along + (text->upward ? -text->y : text->x), -1e6, 1e6);
    int start = (int)floor(pen),
        line = (int)lround(clamp(text->upward ? text->x : text->y, -1e6, 1e6));
    int left, top, right, bottom;
    float shift = (float)(pen - start);
    stbtt_GetGlyphBitmapBoxSubpixel(&canvas->font, glyph, scale, scale, shift, 0, &left, &top,
                                    &right, &bottom);
    int width = (int)lesser(right - left, side), height = (int)lesser(bottom - top, side);
    memset(bitmap, 0, (size_t)width * (size_t)height);
    stbtt_MakeGlyphBitmapSubpixel(&canvas->font, bitmap, width, height, width, scale, scale, shift,
                                  0, glyph);
    for (int k = 0; k < width * height; k++) {
        int forward = start + left + k % width, down = line + top + k / width;
        int x = text->upward ? down : forward, y = text->upward ? -1 - forward : down;
        if (bitmap[k] && x >= 0 && x < canvas->width && y >= 0 && y < canvas->height)
            blend(pixel_at(canvas, x, y), text->color, bitmap[k] * OPAQUE / 255);
    }
}

/* Returns where the text ends. It is drawn if there is a bitmap to work in. */
static double set_text(lp_canvas *canvas, const lp_text *text, double along, unsigned char *bitmap,
                       int side) {
    float scale = stbtt_ScaleForMappingEmToPixels(&canvas->font, (float)text->size);
    double extra = text->bold ? BOLDNESS * text->size : 0;
    int previous = 0, advance;
    for (const char *rest = text->text; *rest;) {
        int glyph = stbtt_FindGlyphIndex(&canvas->font, next_character(&rest));
        along += scale * (float)stbtt_GetGlyphKernAdvance(&canvas->font, previous, glyph);
        for (int pass = 0; bitmap && pass < (text->bold ? 3 : 1); pass++)
            draw_glyph(canvas, text, glyph, scale, along + 0.5 * pass * extra, bitmap, side);
        stbtt_GetGlyphHMetrics(&canvas->font, glyph, &advance, NULL);
        along += scale * (float)advance + extra;
        previous = glyph;
    }
    return along;
}

lp_status lp_measure_text(lp_canvas *canvas, const lp_text *text, double *width, lp_error *error) {
    if (!(text->size > 0 && text->size <= LARGEST_EM))
        return lpi_fail(error, LP_INVALID, "font_size", "gives text of %g pixels; the most is %d",
                        text->size, LARGEST_EM);
    TRY(open_font(canvas, error));
    *width = set_text(canvas, text, 0, NULL, 0);
    return LP_OK;
}

lp_status lp_draw_text(lp_canvas *canvas, const lp_text *text, lp_error *error) {
    double width = 0;
    TRY(lp_measure_text(canvas, text, &width, error));
    int side = 2 * (int)text->size + 4;
    unsigned char *bitmap = malloc((size_t)side * (size_t)side);
    if (!bitmap)
        return lack_of_memory(error);
    set_text(canvas, text, -text->anchor * width, bitmap, side);
    free(bitmap);
    return LP_OK;
}
