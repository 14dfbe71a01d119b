/* The part of a square or a cube that is drop. A square is clipped as a polygon. A cube is split
 * into six tetrahedra (Kuhn 1960), in which the values are linear, and each is clipped in turn. */
#include "grid/squares.h"
#include "measure/contour.h"

static bool is_on_base(const lp_simulation *sim, const Vertex *vertex) {
    int base = sim->base, up = upward_axis(sim);
    return base == ON_SOLIDS ? vertex->value[DISTANCE_TO_SOLID] == 0
                             : is_wall(&sim->geometry, base) &&
                                   vertex->at[up] == (base % 2 ? sim->grid.n[up] : 0);
}

static void note_extent(const Element *element, const Vertex *vertex) {
    Contour *contour = element->contour;
    int along = base_axis(element->sim);
    bool on_base = is_on_base(element->sim, vertex);
    Extreme extreme = {.row = element->row};
    double *point = extreme.at;
    contour->gap = lesser(contour->gap, vertex->value[DISTANCE_TO_SOLID]);
    FOR_AXES (axis, &element->sim->grid) {
        point[axis] = vertex->at[axis] + element->shift[axis];
        contour->low[axis] = lesser(contour->low[axis], point[axis]);
        contour->high[axis] = greater(contour->high[axis], point[axis]);
    }
    if (!on_base)
        return;
    contour->attached = true;
    for (int k = 0; k < 4 && vertex->value[LEVEL_OF_PHASE] == 0; k++)
        keep_extreme(&contour->line[k / 2][k % 2], extreme, k);
    for (int k = 0; k < 2; k++)
        keep_extreme(&contour->contact[k], extreme, 2 * along + k);
    FOR_AXES (axis, &element->sim->grid) {
        contour->foot_low[axis] = lesser(contour->foot_low[axis], point[axis]);
        contour->foot_high[axis] = greater(contour->foot_high[axis], point[axis]);
    }
}

static void add_piece(const Element *element, double size, const double centre[3]) {
    double volume = size * metric(&element->sim->grid, centre[0]);
    element->contour->volume += volume;
    FOR_AXES (axis, &element->sim->grid) {
        element->contour->moment[axis] += volume * (centre[axis] + element->shift[axis]);
        element->contour->momentum[axis] += volume * element->velocity[axis];
    }
}

static void add_square(const Element *element) {
    Corner polygon[MOST_VERTICES], fluid[MOST_VERTICES];
    for (int k = 0; k < 4; k++) {
        const Vertex *v = &element->corners[k < 2 ? k : 5 - k];
        polygon[k] = (Corner){{{v->at[0], v->at[1]}}, {v->value[0], v->value[1]}, 0};
    }
    int count = clip_polygon(fluid, clip_polygon(polygon, 4, DISTANCE_TO_SOLID, fluid),
                             LEVEL_OF_PHASE, polygon);
    for (int k = 0; k < count; k++) {
        const double *a = polygon[0].point.at, *b = polygon[k > 0 ? k - 1 : 0].point.at,
                     *c = polygon[k].point.at;
        note_extent(element, &(Vertex){{c[0], c[1]}, {polygon[k].value[0], polygon[k].value[1]}});
        add_piece(element, 0.5 * ((b[0] - a[0]) * (c[1] - a[1]) - (c[0] - a[0]) * (b[1] - a[1])),
                  (double[]){(a[0] + b[0] + c[0]) / 3, (a[1] + b[1] + c[1]) / 3, 0});
    }
}

/* Twice the area of the face opposite corner k, as a vector. */
static void find_face(const Vertex corners[4], int k, double face[3]) {
    double edges[2][3];
    for (int n = 0; n < 6; n++)
        edges[n / 3][n % 3] =
            corners[(k + 2 + n / 3) % 4].at[n % 3] - corners[(k + 1) % 4].at[n % 3];
    cross3(edges[0], edges[1], face);
}

/* One that is all drop. A face counts where the other three corners lie on the interface, or on the
 * base. */
static void add_tetrahedron(const Element *element, const Vertex corners[4]) {
    double centre[3] = {0}, face[3], height[3];
    int on_interface = 0, on_base = 0;
    for (int k = 0; k < 4; k++) {
        note_extent(element, &corners[k]);
        on_interface |= (corners[k].value[LEVEL_OF_PHASE] == 0) << k;
        on_base |= is_on_base(element->sim, &corners[k]) << k;
        for (int axis = 0; axis < 3; axis++)
            centre[axis] += 0.25 * corners[k].at[axis];
    }
    for (int k = 0; k < 4; k++) {
        int others = 15 - (1 << k);
        if (k > 0 && on_interface != others && on_base != others)
            continue;
        find_face(corners, k, face);
        element->contour->area += on_interface == others ? 0.5 * norm3(face) : 0;
        element->contour->wetted += on_base == others ? 0.5 * norm3(face) : 0;
        for (int axis = 0; k == 0 && axis < 3; axis++)
            height[axis] = face[axis] * (corners[0].at[axis] - corners[1].at[axis]);
    }
    add_piece(element, fabs(height[0] + height[1] + height[2]) / 6, centre);
}

static Vertex cut_edge(const Vertex *in, const Vertex *out, int which) {
    double t = in->value[which] / (in->value[which] - out->value[which]);
    Vertex cut;
    for (int axis = 0; axis < 3; axis++)
        cut.at[axis] = in->at[axis] + t * (out->at[axis] - in->at[axis]);
    cut.value[!which] = in->value[!which] + t * (out->value[!which] - in->value[!which]);
    cut.value[which] = 0;
    return cut;
}

/* Keeps the part where one value is positive, and then that where the one before it is. That is a
 * tetrahedron or a prism. */
static void clip_tetrahedron(const Element *element, const Vertex corners[4], int which) {
    if (which < 0) {
        add_tetrahedron(element, corners);
        return;
    }
    Vertex v[4], strip[6]; /* any four in a row of the second are a tetrahedron */
    int in = 0, out = 4;
    for (int k = 0; k < 4; k++)
        v[corners[k].value[which] > 0 ? in++ : --out] = corners[k];
    for (int k = 0; k < 3 && in % 4 != 0; k++) {
        strip[k] = in == 3 || k == 0 ? v[k]
                   : in == 1         ? cut_edge(&v[0], &v[k], which)
                                     : cut_edge(&v[0], &v[k + 1], which);
        strip[k + 3] = in == 3   ? cut_edge(&v[k], &v[3], which)
                       : in == 1 ? cut_edge(&v[0], &v[3], which)
                       : k == 0  ? v[1]
                                 : cut_edge(&v[1], &v[k + 1], which);
    }
    for (int k = 0; k < (in == 0 ? 0 : in == 1 || in == 4 ? 1 : 3); k++)
        clip_tetrahedron(element, in == 4 ? v : strip + k, which - 1);
}

/* A cube that is all drop, such as one against a wall. */
static void add_cube(const Element *element) {
    const Vertex *corners = element->corners;
    double size = 1, centre[3];
    for (int k = 0; k < 8; k++)
        note_extent(element, &corners[k]);
    for (int axis = 0; axis < 3; axis++) {
        size *= corners[7].at[axis] - corners[0].at[axis];
        centre[axis] = 0.5 * (corners[0].at[axis] + corners[7].at[axis]);
    }
    const int up = upward_axis(element->sim);
    if (is_on_base(element->sim, &corners[0]) || is_on_base(element->sim, &corners[7]))
        element->contour->wetted += size / (corners[7].at[up] - corners[0].at[up]);
    add_piece(element, size, centre);
}

void lpi_add_cut_element(const Element *element) {
    const Vertex *corners = element->corners;
    if (element->sim->grid.dimensions == 2) {
        add_square(element);
        return;
    }
    bool is_whole = true;
    for (int k = 0; k < 16; k++)
        is_whole &= corners[k / 2].value[k % 2] > 0;
    if (is_whole) {
        add_cube(element);
        return;
    }
    for (int first = 0; first < 3; first++)
        for (int k = 0; k < 2; k++)
            clip_tetrahedron(element,
                             (Vertex[]){corners[0], corners[1 << first],
                                        corners[1 << first | 1 << other_axis(first, k)],
                                        corners[7]},
                             DISTANCE_TO_SOLID);
}
