-- With no gravity and no hysteresis, a drop on a slope has no reason to move along it. Units are its
-- radius, its density and the tension.
local lp = require "lippmann"

local p = lp.parameters { slope = 30, angle = 120, cells_per_radius = 24, duration = 40 }
local slope, angle = math.rad(p.slope), math.rad(p.angle)
local floor = lp.shapes.half_plane { point = { 0, 0 }, normal = { 0, 1 } }
local radius = math.sqrt(math.pi / (angle - math.sin(angle) * math.cos(angle)))
local drop = lp.shapes.circle { center = { 0, -radius * math.cos(angle) }, radius = radius }

local sim = lp.simulation {
    domain = {
        origin = { -2.5, -1.51 },
        size = { 5, 3.75 },
        cells = { 5 * p.cells_per_radius, 3.75 * p.cells_per_radius },
    },
    vacuum_permittivity = 1,
    drop = { density = 1, viscosity = 0.2 },
    ambient = { density = 0.1, viscosity = 0.02 },
    surface_tension = 1,
    initial = { drop = drop:rotated(p.slope, { 0, 0 }) },
    solids = {
        slope = { shape = floor:rotated(p.slope, { 0, 0 }), contact_angle = p.angle },
    },
}

sim:run { duration = p.duration }
local measured = sim:measure()
lp.record { drift = measured.centroid_x * math.cos(slope) + measured.centroid_y * math.sin(slope) }
