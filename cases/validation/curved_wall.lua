-- A drop that starts at 90 degrees settles at the set angle on a slope, or on a cylinder.
local lp = require "lippmann"

local p = lp.parameters { wall = "slope", angle = 60, slope = 30, cells_per_radius = 24, duration = 40 }
local shapes = lp.shapes
local floor = shapes.half_plane { point = { 3, 2 }, normal = { 0, 1 } }

local sim = lp.simulation {
    domain = { size = { 6, 5 }, cells = { 6 * p.cells_per_radius, 5 * p.cells_per_radius } },
    vacuum_permittivity = 1,
    drop = { density = 1, viscosity = 0.2 },
    ambient = { density = 0.1, viscosity = 0.02 },
    surface_tension = 1,
    initial = { drop = shapes.circle { center = { 3, p.wall == "slope" and 2 or 2.9 }, radius = 1.1 } },
    solids = {
        wall = {
            shape = p.wall == "slope" and floor:rotated(p.slope, { 3, 2 })
                or shapes.circle { center = { 3, 1.4 }, radius = 1.2 },
            contact_angle = p.angle,
            slip_length = 0.05, -- so that it settles soon
        },
    },
}

local before = sim:measure()
sim:run { duration = p.duration }
sim:frame { field = "speed" }
local drop = sim:measure()
lp.record {
    angle = drop.apparent_angle,
    angle_left = drop.angle_left,
    angle_right = drop.angle_right,
    drift = drop.centroid_x - before.centroid_x,
    phase_change = drop.phase_total / before.phase_total - 1,
    residual_speed = drop.max_speed,
}
