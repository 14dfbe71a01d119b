/* Where a drop meets its base, and at what angles. In three dimensions, those are taken in
 * sections. */
#include "grid/squares.h"
#include "measure/contour.h"

/* How far from a contact point its angle is read, in cells, and again twice as far. */
#define ANGLE_REACH 4.0

/* A plane that holds the base's first axis and its normal. */
typedef struct Section {
    const lp_simulation *sim;
    int axes[3]; /* the last is across it */
    double depth;
} Section;

static double value_in(const Section *section, NodeValue *value, Point point) {
    double at[3];
    for (int k = 0; k < 3; k++)
        at[section->axes[k]] = k < 2 ? point.at[k] : section->depth;
    return lpi_between_nodes(section->sim, value, at);
}

static Point beyond(Point from, const double direction[2], double distance) {
    return (Point){{from.at[0] + distance * direction[0], from.at[1] + distance * direction[1]}};
}

static void find_normal(const Section *section, Point point, double normal[2]) {
    int base = section->sim->base;
    for (int axis = 0; axis < 2; axis++) {
        double along[2] = {axis == 0, axis == 1};
        normal[axis] = base != ON_SOLIDS
                           ? (section->axes[axis] == normal_axis(base)) * (base % 2 ? -1 : 1)
                           : value_in(section, lpi_node_distance, beyond(point, along, 0.5)) -
                                 value_in(section, lpi_node_distance, beyond(point, along, -0.5));
    }
    double size = hypot(normal[0], normal[1]) + TINY;
    normal[0] /= size;
    normal[1] /= size;
}

/* The direction along the base that leads into the drop. */
static void find_inward(const Section *section, Point point, const double normal[2],
                        double inward[2]) {
    const double along[2] = {normal[1], -normal[0]};
    Point above = beyond(point, normal, 0.5);
    double rise = value_in(section, lpi_node_level, beyond(above, along, 1)) -
                  value_in(section, lpi_node_level, beyond(above, along, -1));
    inward[0] = rise > 0 ? along[0] : -along[0];
    inward[1] = rise > 0 ? along[1] : -along[1];
}

/* The base's normal at a contact point, continued from the part that the drop wets. A line that is
 * pinned on an edge then has the normal of the face that it came over. */
static void find_wetted_normal(const Section *section, Point point, double normal[2]) {
    double inward[2], heading[3];
    find_normal(section, point, normal);
    if (section->sim->base != ON_SOLIDS)
        return;
    find_inward(section, point, normal, inward);
    double sense = inward[0] * normal[1] > inward[1] * normal[0] ? 1 : -1;
    for (int k = 0; k < 3; k++) {
        for (int stride = 0; stride < 4; stride++) {
            point = beyond(point, (double[]){normal[1], -normal[0]}, sense * ANGLE_REACH / 8);
            find_normal(section, point, normal);
            point = beyond(point, normal, -value_in(section, lpi_node_distance, point));
        }
        heading[k] = atan2(normal[1], normal[0]);
    }
    /* An edge among the samples shows in one of the two turns, so the smaller is taken. */
    double near = remainder(heading[0] - heading[1], 2 * PI),
           far = remainder(heading[1] - heading[2], 2 * PI);
    double at_line = heading[0] + (near * far < 0 ? 0 : fabs(near) < fabs(far) ? near : far);
    normal[0] = cos(at_line);
    normal[1] = sin(at_line);
}

/* The angle from the wall of the chord that runs `reach` along the interface from a contact point.
 */
static double chord_angle(const Section *section, Point point, const double inward[2],
                          const double normal[2], double reach) {
    double low = 0, high = PI;
    for (int k = 0; k < 24; k++) {
        double angle = 0.5 * (low + high);
        Point probe = beyond(beyond(point, inward, reach * cos(angle)), normal, reach * sin(angle));
        bool in_drop = value_in(section, lpi_node_distance, probe) < 0
                           ? angle < PI / 2
                           : value_in(section, lpi_node_level, probe) > 0;
        *(in_drop ? &low : &high) = angle;
    }
    return low;
}

/* Along a circle, the chord's angle falls in proportion to its length. */
static double local_angle(const Section *section, Point point, Point other, double reach) {
    double normal[2];
    find_wetted_normal(section, point, normal);
    double sign =
        (other.at[0] - point.at[0]) * normal[1] > (other.at[1] - point.at[1]) * normal[0] ? 1 : -1;
    const double inward[2] = {sign * normal[1], -sign * normal[0]};
    return 2 * chord_angle(section, point, inward, normal, reach) -
           chord_angle(section, point, inward, normal, 2 * reach);
}

/* From the middle of the footprint's chord to the top of the drop. It is looked for from above,
 * past any bubbles. */
static double rise_over_chord(const Section *section, const Contour *contour, Point middle,
                              const double up[2]) {
    double highest = 1, last = 0;
    for (int axis = 0; axis < 2; axis++)
        highest += up[axis] * ((up[axis] > 0 ? contour->high : contour->low)[section->axes[axis]] -
                               middle.at[axis]);
    for (int height = (int)highest; height >= 0; height--) {
        Point probe = beyond(middle, up, height);
        double level = value_in(section, lpi_node_level, probe);
        if (level > 0 && value_in(section, lpi_node_distance, probe) >= 0)
            return height + (last < 0 ? level / (level - last) : 0);
        last = level;
    }
    return 0;
}

/* That of a disc of the wetted area, mirror images included. */
static double disc_radius(const lp_simulation *sim, const Contour *contour) {
    double area = contour->wetted;
    FOR_AXES (axis, &sim->grid)
        if (axis != upward_axis(sim) &&
            lpi_mirrored_end(sim, axis, contour->foot_low[axis], contour->foot_high[axis]) >= 0)
            area *= 2;
    return sqrt(area / PI);
}

void lpi_measure_footprint(const lp_simulation *sim, const Contour *contour, lp_measurements *m) {
    int base = sim->base, along = base_axis(sim), second = upward_axis(sim) == 2 ? 2 : 1;
    Section sections[2];
    Point end[2];
    for (int k = 0; k < 2; k++) {
        sections[k] = (Section){sim, {0, second, 3 - second}, contour->contact[k][3 - second]};
        end[k] = (Point){{contour->contact[k][0], contour->contact[k][second]}};
    }
    int image = lpi_mirrored_end(sim, along, end[0].at[along], end[1].at[along]);
    if (image >= 0) {
        end[image] = end[!image];
        end[image].at[along] = 2 * image * sim->grid.n[along] - end[image].at[along];
    }
    double chord[2] = {end[1].at[0] - end[0].at[0], end[1].at[1] - end[0].at[1]};
    double radius = 0.5 * hypot(chord[0], chord[1]), height = m->height / sim->units.length,
           tilt = 0;
    if (base == ON_SOLIDS && radius > 0) {
        /* On a curved solid, the surface at the contact line is tilted against the chord. */
        double normal[2], up[2] = {-0.5 * chord[1] / radius, 0.5 * chord[0] / radius};
        for (int k = 0; k < 2; k++) {
            find_wetted_normal(&sections[k == image ? !k : k], end[k == image ? !k : k], normal);
            double outward = (normal[0] * chord[0] + normal[1] * chord[1]) / (2 * radius);
            tilt += 0.5 * asin(clamp((k == image ? !k : k) ? outward : -outward, -1, 1));
        }
        double facing = normal[0] * up[0] + normal[1] * up[1] < 0 ? -1 : 1;
        height = rise_over_chord(&sections[image == 0], contour, beyond(end[0], chord, 0.5),
                                 (double[]){facing * up[0], facing * up[1]});
        m->height = height * sim->units.length;
    }
    m->contact_radius =
        (sim->grid.dimensions > 2 ? disc_radius(sim, contour) : radius) * sim->units.length;
    radius = base == ON_SOLIDS ? radius : m->contact_radius / sim->units.length;
    /* That of the circular cap with this height and footprint. */
    m->apparent_angle = (2 * atan2(height, radius) - tilt) * 180 / PI;

    double reach = lesser(ANGLE_REACH, greater(height, radius) / 3), angles[2];
    for (int k = 0; k < 2; k++) {
        int own = k == image ? !k : k;
        angles[k] = local_angle(&sections[own], end[own], end[!own], reach) * 180 / PI;
        FOR_AXES (n, &sim->grid)
            (k ? m->contact_right : m->contact_left)[sections[k].axes[n]] = coordinate(
                &sim->grid, sections[k].axes[n], n < 2 ? end[k].at[n] : sections[own].depth);
    }
    m->angle_left = angles[0];
    m->angle_right = angles[1];
}
