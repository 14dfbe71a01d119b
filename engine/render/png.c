/* PNG, straight through zlib: stb_image_write is several times slower, and records no dpi. */
#include "core/file.h"
#include "render/render.h"

#include <stdlib.h>
#include <string.h>
#include <zlib.h>

enum { FILTER_UP = 2, ROOM_FOR_CHUNKS = 128 };

static void put_number(unsigned char *bytes, unsigned long number) {
    for (int k = 0; k < 4; k++)
        bytes[k] = (unsigned char)(number >> (24 - 8 * k));
}

/* Frames the data that lies 8 bytes into `chunk`, and returns the next chunk. */
static unsigned char *close_chunk(unsigned char *chunk, const char *type, unsigned long size) {
    put_number(chunk, size);
    memcpy(chunk + 4, type, 4);
    put_number(chunk + 8 + size, crc32_z(0, chunk + 4, size + 4));
    return chunk + size + 12;
}

/* Each row as its difference from the one above, which leaves mostly runs of zero. */
static void compress_rows(const lp_canvas *canvas, z_stream *stream, unsigned char *restrict line) {
    int size = 3 * canvas->width;
    for (int y = 0; y < canvas->height; y++) {
        const unsigned char *row = pixel_at(canvas, 0, y);
        line[0] = y > 0 ? FILTER_UP : 0;
        memcpy(line + 1, row, (size_t)size);
        for (int k = 0; k < (y > 0 ? size : 0); k++)
            line[k + 1] = (unsigned char)(row[k] - row[k - size]);
        stream->next_in = line;
        stream->avail_in = (unsigned)size + 1;
        deflate(stream, y + 1 < canvas->height ? Z_NO_FLUSH : Z_FINISH);
    }
}

lp_status lp_encode_png(lp_canvas *canvas, double dpi, const unsigned char **bytes, int *size,
                        lp_error *error) {
    z_stream stream = {0};
    if (deflateInit2(&stream, 1, Z_DEFLATED, MAX_WBITS, 8, Z_RLE) != Z_OK)
        return lack_of_memory(error);
    size_t line_size = 3 * (size_t)canvas->width + 1;
    size_t room = deflateBound(&stream, line_size * (size_t)canvas->height) + ROOM_FOR_CHUNKS;
    unsigned char *chunk = canvas->png = canvas->png ? canvas->png : malloc(room + line_size);
    if (chunk) {
        static const unsigned char signature[] = {137, 'P', 'N', 'G', '\r', '\n', 26, '\n'};
        memcpy(chunk, signature, sizeof signature);
        chunk += sizeof signature;
        put_number(chunk + 8, (unsigned)canvas->width);
        put_number(chunk + 12, (unsigned)canvas->height);
        memcpy(chunk + 16, (unsigned char[]){8, 2, 0, 0, 0}, 5); /* 8 bits of red, green, blue */
        chunk = close_chunk(chunk, "IHDR", 13);
        if (dpi > 0) {
            for (int axis = 0; axis < 2; axis++)
                put_number(chunk + 8 + 4 * axis,
                           (unsigned long)lesser(dpi / 0.0254 + 0.5, INT32_MAX));
            chunk[16] = 1; /* a metre */
            chunk = close_chunk(chunk, "pHYs", 9);
        }
        stream.next_out = chunk + 8;
        stream.avail_out = (unsigned)(room - ROOM_FOR_CHUNKS);
        compress_rows(canvas, &stream, canvas->png + room);
        chunk = close_chunk(close_chunk(chunk, "IDAT", stream.total_out), "IEND", 0);
        *bytes = canvas->png;
        *size = (int)(chunk - canvas->png);
    }
    deflateEnd(&stream);
    return chunk ? LP_OK : lack_of_memory(error);
}

typedef struct Bytes {
    const unsigned char *start;
    int size;
} Bytes;

static bool write_bytes(FILE *file, void *context) {
    const Bytes *bytes = context;
    return fwrite(bytes->start, (size_t)bytes->size, 1, file) == 1;
}

lp_status lp_write_png(lp_canvas *canvas, double dpi, const char *path, lp_error *error) {
    Bytes bytes;
    TRY(lp_encode_png(canvas, dpi, &bytes.start, &bytes.size, error));
    return lpi_write_file(path, write_bytes, &bytes, false, error);
}
