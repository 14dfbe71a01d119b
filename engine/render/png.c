/* Writes a PNG under another name first, so that a failure leaves no half-written picture. */
#include "render/render.h"

#include <errno.h>
#include <stb_image_write.h>
#include <stdio.h>
#include <string.h>

static void append(void *file, void *bytes, int size) { fwrite(bytes, 1, (size_t)size, file); }

lp_status lpi_write_png(const Image *image, const char *path, lp_error *error) {
    char partial[4200];
    errno = ENAMETOOLONG;
    bool named = snprintf(partial, sizeof partial, "%s.part", path) < (int)sizeof partial;
    FILE *file = named ? fopen(partial, "wb") : NULL;
    if (file) {
        bool encoded =
            stbi_write_png_to_func(append, file, image->width, image->height, 3, image->pixels, 0);
        bool written = encoded && !ferror(file);
        if (fclose(file) == 0 && written && rename(partial, path) == 0)
            return LP_OK;
    }
    int cause = errno;
    if (file)
        remove(partial);
    return lpi_fail(error, LP_IO, "", "cannot write %.500s: %s", path, strerror(cause));
}
