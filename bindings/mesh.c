/* The signed distance to a closed surface of triangles. The sign comes from counting the crossings
 * of a ray, so it does not matter which way each triangle faces. */
#include "binding.h"

#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#define MESH_TYPE "lippmann.mesh"
/* Of the mesh's size: corners that are closer are one. */
#define WELD 1e-6
/* The share of a distance, beyond the exact range, by which it may be too great. */
#define SLACK 0.25

enum { LEAF = 4, DEEPEST = 64, MOST_TRIANGLES = 1 << 26 };

typedef struct Triangle {
    double corner[3][3];
} Triangle;

/* A leaf has `count` triangles from `first`. Any other has its two children from `first`. */
typedef struct Node {
    double low[3], high[3];
    int first, count;
} Node;

typedef struct Mesh {
    Node *nodes;
    int node_count;
    /* The surface does not come within `clear` of this point, so all that near share its sign. */
    double last[3], clear;
    bool last_inside;
    Triangle triangles[];
} Mesh;

static double dot(const double a[3], const double b[3]) {
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

static void subtract(const double a[3], const double b[3], double difference[3]) {
    for (int k = 0; k < 3; k++)
        difference[k] = a[k] - b[k];
}

static double lesser(double a, double b) { return a < b ? a : b; }
static double greater(double a, double b) { return a > b ? a : b; }

static Node enclose(const Mesh *mesh, int first, int count) {
    Node node = {{INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY}, first, count};
    for (int t = first; t < first + count; t++)
        for (int k = 0; k < 9; k++) {
            double value = mesh->triangles[t].corner[k / 3][k % 3];
            node.low[k % 3] = lesser(node.low[k % 3], value);
            node.high[k % 3] = greater(node.high[k % 3], value);
        }
    return node;
}

/* ---- Whether it is closed ---- */

static double *corner_at(Mesh *mesh, int index) {
    return mesh->triangles[index / 3].corner[index % 3];
}

/* A hash table of corners, by the cell of a fine grid that each lies in. */
typedef struct Slot {
    int cell[3];
    int corner; /* counted from 1; 0 if the slot is free */
} Slot;

static Slot *find_slot(Slot *slots, size_t size, const int cell[3]) {
    uint64_t hash = 0;
    for (int k = 0; k < 3; k++)
        hash = (hash + (uint64_t)cell[k]) * 0x9E3779B97F4A7C15U;
    size_t at = (size_t)(hash >> 32) % size;
    while (slots[at].corner && memcmp(slots[at].cell, cell, sizeof slots->cell) != 0)
        at = (at + 1) % size;
    return &slots[at];
}

/* Moves a corner onto the first one in its cell or the next, and returns that one's index. */
static int weld(Mesh *mesh, Slot *slots, size_t size, const Node *whole, double grain, int index) {
    double *point = corner_at(mesh, index);
    Slot own = {.corner = index + 1};
    for (int k = 0; k < 3; k++)
        own.cell[k] = (int)((point[k] - whole->low[k]) / grain);
    static const int shifts[] = {0, -1, 1};
    for (int k = 0; k < 27; k++) {
        const int cell[] = {own.cell[0] + shifts[k % 3], own.cell[1] + shifts[k / 3 % 3],
                            own.cell[2] + shifts[k / 9]};
        int earlier = find_slot(slots, size, cell)->corner - 1;
        if (earlier >= 0) {
            memcpy(point, corner_at(mesh, earlier), 3 * sizeof *point);
            return earlier;
        }
    }
    *find_slot(slots, size, own.cell) = own;
    return index;
}

static int compare_edges(const void *a, const void *b) {
    uint64_t first = *(const uint64_t *)a, second = *(const uint64_t *)b;
    return (first > second) - (first < second);
}

/* Counts the edges that an odd number of triangles share, and gives a corner of one of them. */
static int count_open_edges(lua_State *L, Mesh *mesh, int count, int *example) {
    Node whole = enclose(mesh, 0, count);
    double diagonal[3];
    subtract(whole.high, whole.low, diagonal);
    double grain = greater(WELD * sqrt(dot(diagonal, diagonal)), 1e-300);
    size_t size = 4 * (size_t)count, edge_count = 0;
    Slot *slots = memset(lua_newuserdatauv(L, size * sizeof *slots, 0), 0, size * sizeof *slots);
    uint64_t *edges = lua_newuserdatauv(L, 3 * (size_t)count * sizeof *edges, 0);
    for (int t = 0; t < count; t++) {
        uint64_t ends[3];
        for (int k = 0; k < 3; k++)
            ends[k] = (uint64_t)weld(mesh, slots, size, &whole, grain, 3 * t + k);
        for (int k = 0; k < 3; k++) {
            uint64_t a = ends[k], b = ends[(k + 1) % 3];
            if (a != b)
                edges[edge_count++] = a < b ? a << 32 | b : b << 32 | a;
        }
    }
    qsort(edges, edge_count, sizeof *edges, compare_edges);
    int open = 0;
    for (size_t k = 0; k < edge_count; k++)
        if (k + 1 < edge_count && edges[k] == edges[k + 1])
            k++;
        else if (open++ == 0)
            *example = (int)(edges[k] >> 32);
    lua_pop(L, 2);
    return open;
}

/* ---- A tree of boxes ---- */

static double middle_of(const Triangle *t, int axis) {
    return (t->corner[0][axis] + t->corner[1][axis] + t->corner[2][axis]) / 3;
}

/* Puts the triangles that lie lowest along the axis in the first half (Hoare's selection). */
static void halve(Triangle *triangles, int count, int axis) {
    for (int low = 0, high = count - 1, half = count / 2; low < high;) {
        double pivot = middle_of(&triangles[half], axis);
        int i = low, j = high;
        while (i <= j) {
            while (middle_of(&triangles[i], axis) < pivot)
                i++;
            while (middle_of(&triangles[j], axis) > pivot)
                j--;
            if (i <= j) {
                Triangle kept = triangles[i];
                triangles[i++] = triangles[j];
                triangles[j--] = kept;
            }
        }
        low = j < half ? i : low;
        high = half < i ? j : high;
    }
}

/* That along which their middles spread most. The box would mislead where they are long and thin.
 */
static int widest_axis(const Triangle *triangles, int count) {
    double widths[3];
    for (int axis = 0; axis < 3; axis++) {
        double low = INFINITY, high = -INFINITY;
        for (int t = 0; t < count; t++) {
            low = lesser(low, middle_of(&triangles[t], axis));
            high = greater(high, middle_of(&triangles[t], axis));
        }
        widths[axis] = high - low;
    }
    int axis = widths[1] > widths[0];
    return widths[2] > widths[axis] ? 2 : axis;
}

static void build_tree(Mesh *mesh, int count) {
    mesh->nodes[mesh->node_count++] = enclose(mesh, 0, count);
    for (Node *node = mesh->nodes; node < mesh->nodes + mesh->node_count; node++) {
        if (node->count <= LEAF)
            continue;
        Triangle *own = mesh->triangles + node->first;
        int half = node->count / 2, children = mesh->node_count;
        halve(own, node->count, widest_axis(own, node->count));
        mesh->nodes[mesh->node_count++] = enclose(mesh, node->first, half);
        mesh->nodes[mesh->node_count++] = enclose(mesh, node->first + half, node->count - half);
        node->first = children;
        node->count = 0;
    }
}

/* ---- Distances ---- */

static double square_to_box(const Node *node, const double point[3]) {
    double gap[3];
    for (int k = 0; k < 3; k++)
        gap[k] = point[k] - lesser(greater(point[k], node->low[k]), node->high[k]);
    return dot(gap, gap);
}

static double square_to_edge(const double edge[3], const double offset[3]) {
    double along = lesser(greater(dot(offset, edge) / (dot(edge, edge) + 1e-300), 0), 1), gap[3];
    for (int k = 0; k < 3; k++)
        gap[k] = offset[k] - along * edge[k];
    return dot(gap, gap);
}

static void cross(const double a[3], const double b[3], double product[3]) {
    for (int k = 0; k < 3; k++)
        product[k] = a[(k + 1) % 3] * b[(k + 2) % 3] - a[(k + 2) % 3] * b[(k + 1) % 3];
}

static double square_to_triangle(const Triangle *t, const double point[3]) {
    double edges[3][3], normal[3], offset[3], inward[3], least = INFINITY;
    for (int k = 0; k < 3; k++)
        subtract(t->corner[(k + 1) % 3], t->corner[k], edges[k]);
    cross(edges[0], edges[1], normal);
    for (int k = 0; k < 3; k++) {
        subtract(point, t->corner[k], offset);
        cross(normal, edges[k], inward);
        if (dot(inward, offset) <= 0)
            least = lesser(least, square_to_edge(edges[k], offset));
    }
    double height = dot(normal, offset);
    return least < INFINITY ? least : height * height / dot(normal, normal);
}

/* What a distance that has been found is sure to be at least. */
static double at_least(double distance, double exact) {
    return distance - SLACK * greater(distance - exact, 0);
}

/* Far from a fine mesh, thousands of triangles are almost equally near; hence the slack. */
static double find_distance(const Mesh *mesh, const double point[3], double exact) {
    struct {
        const Node *node;
        double square;
    } stack[DEEPEST] = {{mesh->nodes, 0}};
    double best = INFINITY, worth = INFINITY; /* both squared */
    for (int depth = 1; depth > 0;) {
        const Node *node = stack[--depth].node;
        while (stack[depth].square < worth && node->count == 0) {
            const Node *pair = mesh->nodes + node->first;
            double squares[] = {square_to_box(pair, point), square_to_box(pair + 1, point)};
            int nearer = squares[1] < squares[0];
            stack[depth].node = pair + !nearer;
            stack[depth++].square = squares[!nearer];
            stack[depth].square = squares[nearer];
            node = pair + nearer;
        }
        if (stack[depth].square >= worth)
            continue;
        for (int t = node->first; t < node->first + node->count; t++)
            best = lesser(best, square_to_triangle(&mesh->triangles[t], point));
        double sure = at_least(sqrt(best), exact);
        worth = sure * sure;
    }
    return sqrt(best);
}

/* Whether the ray from a point along x passes through. An edge is always taken from its lower end,
 * so the two triangles that share it round alike, and a ray cannot slip between them. */
static bool is_crossed(const Triangle *t, const double point[3]) {
    double cuts[2][2] = {{0}};
    int count = 0;
    for (int k = 0; k < 3; k++) {
        const double *a = t->corner[k], *b = t->corner[(k + 1) % 3];
        const double *low = a[2] < b[2] ? a : b, *high = a[2] < b[2] ? b : a;
        if (low[2] <= point[2] && point[2] < high[2]) {
            double share = (point[2] - low[2]) / (high[2] - low[2]);
            for (int axis = 0; axis < 2; axis++)
                cuts[count % 2][axis] = low[axis] + share * (high[axis] - low[axis]);
            count++;
        }
    }
    if ((cuts[0][1] > point[1]) == (cuts[1][1] > point[1]))
        return false;
    double share = (point[1] - cuts[0][1]) / (cuts[1][1] - cuts[0][1]);
    return cuts[0][0] + share * (cuts[1][0] - cuts[0][0]) > point[0];
}

static bool is_inside(const Mesh *mesh, const double point[3]) {
    const Node *stack[DEEPEST] = {mesh->nodes};
    double margin = WELD * (mesh->nodes->high[1] - mesh->nodes->low[1]); /* for a cut's rounding */
    bool inside = false;
    for (int depth = 1; depth > 0;) {
        const Node *node = stack[--depth];
        if (point[0] > node->high[0] || point[1] < node->low[1] - margin ||
            point[1] > node->high[1] + margin || point[2] < node->low[2] ||
            point[2] > node->high[2])
            continue;
        for (int t = node->first; t < node->first + node->count; t++)
            inside ^= is_crossed(&mesh->triangles[t], point);
        for (int child = 0; node->count == 0 && child < 2; child++)
            stack[depth++] = mesh->nodes + node->first + child;
    }
    return inside;
}

/* Arguments: the mesh, x, y, z, and the range within which the distance must be exact. */
static int distance(lua_State *L) {
    Mesh *mesh = luaL_checkudata(L, 1, MESH_TYPE);
    double point[3], moved[3], exact = luaL_checknumber(L, 5);
    for (int k = 0; k < 3; k++)
        point[k] = luaL_checknumber(L, k + 2);
    double found = find_distance(mesh, point, exact), clear = 0.99 * at_least(found, exact);
    subtract(point, mesh->last, moved);
    if (!(sqrt(dot(moved, moved)) < greater(clear, mesh->clear)) || !(mesh->clear > 0))
        mesh->last_inside = is_inside(mesh, point);
    memcpy(mesh->last, point, sizeof point);
    mesh->clear = clear;
    lua_pushnumber(L, mesh->last_inside ? -found : found);
    return 1;
}

/* Argument: a list of x, y and z for each corner of each triangle, all finite. Returns the mesh; or
 * nil, the number of open edges, and the index from 0 of a corner of one. */
static int new_mesh(lua_State *L) {
    lua_Integer length = luaL_len(L, 1);
    luaL_argcheck(L, length >= 9 && length / 9 <= MOST_TRIANGLES, 1, "too few or too many corners");
    int count = (int)(length / 9), example = 0;
    /* Only the root can be a leaf of one triangle, so there are no more nodes than triangles. */
    Mesh *mesh =
        lua_newuserdatauv(L, sizeof *mesh + (size_t)count * (sizeof(Triangle) + sizeof(Node)), 0);
    *mesh = (Mesh){.nodes = (Node *)(mesh->triangles + count)};
    luaL_setmetatable(L, MESH_TYPE);
    for (int k = 0; k < 9 * count; k++, lua_pop(L, 1)) {
        lua_geti(L, 1, k + 1);
        corner_at(mesh, k / 3)[k % 3] = lua_tonumber(L, -1);
    }
    int open = count_open_edges(L, mesh, count, &example);
    if (open > 0) {
        lua_pushnil(L);
        lua_pushinteger(L, open);
        lua_pushinteger(L, example);
        return 3;
    }
    build_tree(mesh, count);
    return 1;
}

void add_mesh(lua_State *L) {
    static const luaL_Reg methods[] = {{"distance", distance}, {NULL, NULL}};
    add_type(L, MESH_TYPE, methods);
    lua_pushcfunction(L, new_mesh);
    lua_setfield(L, -2, "new_mesh");
}
