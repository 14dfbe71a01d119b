/* The parts that a frame is made with. */
#pragma once

#include "core/base.h"

enum { SHADES = 256 };

typedef struct Colour {
    unsigned char rgb[3];
} Colour;

typedef struct Image {
    int width, height;
    Colour *pixels; /* from the top row down */
} Image;

/* colormap.c */
lp_status lpi_build_colormap(const char *name, Colour shades[SHADES], lp_error *error);

/* png.c */
lp_status lpi_write_png(const Image *image, const char *path, lp_error *error);
