/* The links of the D2Q9 lattice (Qian, d'Humieres and Lallemand 1992), which both schemes use. */
#pragma once

/* Each cell owns four links. The other four directions are their opposites, LINKS further on. */
enum { EAST, NORTH, NORTHEAST, NORTHWEST, WEST, SOUTH, SOUTHWEST, SOUTHEAST, LINKS = 4 };

static const int lattice_step[2 * LINKS][2] = {{1, 0},  {0, 1},  {1, 1},   {-1, 1},
                                               {-1, 0}, {0, -1}, {-1, -1}, {1, -1}};

/* The volume that a link carries is its speed times six times its lattice weight. */
#define AXIS_WEIGHT (2.0 / 3)
#define DIAGONAL_WEIGHT (1.0 / 6)
