/* A frame: one field through a colour map, with the interface drawn over it. */
#include "measure/contour.h"
#include "measure/fields.h"
#include "render/render.h"

#include <string.h>

enum { DEFAULT_LONG_SIDE = 720, SMALLEST_SIDE = 16, LARGEST_SIDE = 16384, MOST_PIXELS = 1 << 26 };

#define SOLID_GREY 150

/* Values on the nodes of contour.h. */
typedef struct Nodes {
    const Grid *grid;
    double *values;
} Nodes;

typedef struct Painting {
    Nodes field, level, solid; /* the last two may have no values */
    double range[2];
    Colour shades[SHADES];
    bool through_solids; /* the field goes on inside them, so they are only outlined */
    bool mirror, odd;    /* an odd field changes sign in the mirror */
    double pixel;        /* in cells */
    double ink;          /* the outline's shade of grey */
} Painting;

void lp_default_frame(lp_frame *frame) {
    *frame = (lp_frame){.field = "phase", .outline = 1, .mirror = 1};
}

static double *node(const Nodes *nodes, int i, int j) {
    return nodes->values + (Index)(j + 1) * (nodes->grid->nx + 2) + i + 1;
}

/* Bilinear, at a position in cells. `slope`, unless NULL, receives the size of the gradient. */
static double interpolate(const Nodes *nodes, double x, double y, double *slope) {
    const Grid *grid = nodes->grid;
    int i = (int)(x + 0.5) - 1, j = (int)(y + 0.5) - 1;
    double left = greater(i + 0.5, 0), width = lesser(i + 1.5, grid->nx) - left;
    double bottom = greater(j + 0.5, 0), height = lesser(j + 1.5, grid->ny) - bottom;
    double s = (x - left) / width, t = (y - bottom) / height;
    const double *low = node(nodes, i, j), *high = node(nodes, i, j + 1);
    double below = low[0] + s * (low[1] - low[0]), above = high[0] + s * (high[1] - high[0]);
    if (slope)
        *slope = sqrt(square(((1 - t) * (low[1] - low[0]) + t * (high[1] - high[0])) / width) +
                      square((above - below) / height));
    return below + t * (above - below);
}

static void blend(Colour *colour, double grey, double cover) {
    for (int k = 0; k < 3; k++)
        colour->rgb[k] =
            (unsigned char)lround(colour->rgb[k] + clamp(cover, 0, 1) * (grey - colour->rgb[k]));
}

/* The outline has a faint edge in the opposite shade, so that it shows against any colour. */
static Colour paint(const Painting *painting, double x, double y, double half_line) {
    double value =
        interpolate(&painting->field, fabs(x), y, NULL) * (painting->odd && x < 0 ? -1 : 1);
    double share = (value - painting->range[0]) / (painting->range[1] - painting->range[0]);
    Colour colour = painting->shades[(int)(clamp(share, 0, 1) * (SHADES - 1) + 0.5)];
    if (painting->level.values) {
        double slope, level = interpolate(&painting->level, fabs(x), y, &slope);
        double pixels = fabs(level) / (slope * painting->pixel + 1e-300);
        if (pixels < 2 * half_line + 0.5 && fabs(level) < 10 &&
            (!painting->solid.values || interpolate(&painting->solid, fabs(x), y, NULL) > 0)) {
            blend(&colour, 255 - painting->ink, 0.5 * lesser(2 * half_line + 0.5 - pixels, 1));
            blend(&colour, painting->ink, half_line + 0.5 - pixels);
        }
    }
    if (painting->solid.values) {
        double pixels = interpolate(&painting->solid, fabs(x), y, NULL) / painting->pixel;
        blend(&colour, SOLID_GREY,
              painting->through_solids ? half_line + 0.5 - fabs(pixels) : 0.5 - pixels);
    }
    return colour;
}

static lp_status size_image(const Grid *grid, int width, Painting *painting, Image *image,
                            lp_error *error) {
    double across = grid->nx * (painting->mirror ? 2 : 1);
    double wanted = width ? width : DEFAULT_LONG_SIDE * lesser(1, across / grid->ny);
    /* Video encoders need even sides. */
    double even_width = 2 * ceil(wanted / 2);
    double even_height = 2 * greater(1, round(even_width * grid->ny / across / 2));
    if (width && (width < SMALLEST_SIDE || greater(even_width, even_height) > LARGEST_SIDE ||
                  even_width * even_height > MOST_PIXELS))
        return lpi_fail(error, LP_INVALID, "width",
                        "gives %d by %.0f pixels; it must be at least %d, with at most %d a side "
                        "and %d million in all",
                        width, even_height, SMALLEST_SIDE, LARGEST_SIDE, MOST_PIXELS / 1000000);
    *image = (Image){(int)even_width, (int)even_height, NULL};
    painting->pixel = across / even_width;
    return LP_OK;
}

static void span_field(const Field *field, const double *values, Index count, double range[2]) {
    double low = INFINITY, high = -INFINITY;
    for (Index k = 0; k < count; k++) {
        low = isfinite(values[k]) ? lesser(low, values[k]) : low;
        high = isfinite(values[k]) ? greater(high, values[k]) : high;
    }
    range[1] = field->kind == SIGNED ? greater(high, -low) : high;
    range[0] = field->kind == SIGNED ? -range[1] : field->kind == MAGNITUDE ? 0 : low;
    if (!strcmp(field->name, "phase"))
        range[1] = 1;
}

static lp_status draw(lp_simulation *sim, const lp_frame *frame, Pool *pool, Painting *painting,
                      Image *image, lp_error *error) {
    const Grid *grid = &sim->grid;
    const Field *field;
    TRY(lpi_find_field(frame->field, &field, error));
    const char *suited = field->kind == SIGNED ? "diverging" : "sequential";
    TRY(lpi_build_colormap(frame->colormap ? frame->colormap : suited, painting->shades, error));
    painting->ink = painting->shades[SHADES / 2].rgb[1] > 200 ? 0 : 255;
    if (!isfinite(frame->range[1] - frame->range[0]))
        return lpi_fail(error, LP_INVALID, "range", "must be finite");
    painting->mirror = frame->mirror && grid->axisymmetric;
    painting->odd = strstr(field->name, "_x") != NULL;
    TRY(size_image(grid, frame->width, painting, image, error));

    size_t node_count = (size_t)(grid->nx + 2) * (size_t)(grid->ny + 2);
    double *values = lpi_allocate(pool, node_count, sizeof *values);
    painting->field = (Nodes){grid, lpi_allocate(pool, node_count, sizeof(double))};
    if (frame->outline && has_drop(sim))
        painting->level = (Nodes){grid, lpi_allocate(pool, node_count, sizeof(double))};
    if (sim->walls.solid)
        painting->solid = (Nodes){grid, lpi_allocate(pool, node_count, sizeof(double))};
    painting->through_solids = field->electric;
    image->pixels =
        lpi_allocate(pool, (size_t)image->width * (size_t)image->height, sizeof(Colour));
    if (pool->failed)
        return lpi_fail(error, LP_NO_MEMORY, "width",
                        "needs more memory than the system will give");
    TRY(lp_read_field(sim, frame->field, values, error));
    /* The fluid's values are continued into a solid's first cells, or they would fade before its
     * edge. */
    for (int k = side_face_count(sim); k < sim->walls.face_count && !field->electric; k++) {
        Index ghost = sim->walls.faces[k].ghost, source = sim->walls.faces[k].source[0];
        values[(Index)row_of(grid, ghost) * grid->nx + column_of(grid, ghost)] =
            values[(Index)row_of(grid, source) * grid->nx + column_of(grid, source)];
    }
    for (int j = -1; j <= grid->ny; j++) {
        for (int i = -1; i <= grid->nx; i++) {
            Index nearest =
                (Index)clamp(j, 0, grid->ny - 1) * grid->nx + (Index)clamp(i, 0, grid->nx - 1);
            bool on_axis = i < 0 && grid->axisymmetric;
            *node(&painting->field, i, j) = on_axis && painting->odd ? 0 : values[nearest];
            if (painting->solid.values)
                *node(&painting->solid, i, j) = lpi_node_distance(sim, i, j);
            if (painting->level.values)
                *node(&painting->level, i, j) = lpi_node_level(sim, i, j);
        }
    }
    memcpy(painting->range, frame->range, sizeof painting->range);
    if (frame->range[0] == frame->range[1])
        span_field(field, values, (Index)grid->nx * grid->ny, painting->range);
    Painting shown = *painting;
    if (!(fabs(shown.range[1] - shown.range[0]) > 0)) {
        shown.range[0] -= field->kind == SIGNED;
        shown.range[1] += 1 + fabs(shown.range[1]);
    }

    double half_line = greater(0.75, greater(image->width, image->height) / 720.0);
#pragma omp parallel for num_threads(grid->threads) if (shares_work(grid))
    for (int row = 0; row < image->height; row++) {
        double y = grid->ny * (1 - (row + 0.5) / image->height);
        for (int column = 0; column < image->width; column++) {
            double x = (column + 0.5 - (shown.mirror ? 0.5 * image->width : 0)) * shown.pixel;
            image->pixels[(Index)row * image->width + column] = paint(&shown, x, y, half_line);
        }
    }
    return LP_OK;
}

lp_status lp_write_frame(lp_simulation *sim, const lp_frame *frame, const char *path,
                         double *range_used, lp_error *error) {
    Pool pool = {0};
    Painting painting = {0};
    Image image = {0};
    lp_status status = draw(sim, frame, &pool, &painting, &image, error);
    if (status == LP_OK)
        status = lpi_write_png(&image, path, error);
    if (status == LP_OK && range_used)
        memcpy(range_used, painting.range, sizeof painting.range);
    lpi_release(&pool);
    return status;
}
