-- Case 1 of Adelsberger et al. (2014): a bubble rises in a box with walls all round. A quarter is enough.
local lp = require "lippmann"

local p = lp.parameters { cells_per_radius = 16 }
local n = 2 * p.cells_per_radius

local sim = lp.simulation {
    domain = { size = { 0.5, 2, 0.5 }, cells = { n, 4 * n, n } },
    vacuum_permittivity = 1,
    drop = { density = 100, viscosity = 1 },
    ambient = { density = 1000, viscosity = 10 },
    surface_tension = 24.5,
    gravity = { 0, -0.98, 0 },
    initial = { drop = lp.shapes.sphere { center = { 0, 0.5, 0 }, radius = 0.25 } },
    boundaries = { left = { type = "slip" }, back = { type = "slip" } },
}

local peak = sim:measure()
sim:every(0.05, function() peak = sim:measure().velocity_y > peak.velocity_y and sim:measure() or peak end)
sim:run { duration = 3 }
local m = sim:measure()
lp.record {
    centroid = m.centroid_y,
    peak_speed = peak.velocity_y,
    sphericity = math.pi ^ (1 / 3) * (24 * m.volume) ^ (2 / 3) / (4 * m.interface_area),
}
