-- Case 1 of Hysing et al. (2009): a bubble rises through a liquid ten times as dense and viscous. By
-- symmetry, the right half is enough.
local lp = require "lippmann"

local p = lp.parameters { cells_per_radius = 32 }

local sim = lp.simulation {
    domain = { size = { 0.5, 2 }, cells = { 2 * p.cells_per_radius, 8 * p.cells_per_radius } },
    drop = { density = 100, viscosity = 1 },
    ambient = { density = 1000, viscosity = 10 },
    surface_tension = 24.5,
    gravity = { 0, -0.98 },
    initial = { drop = lp.shapes.circle { center = { 0, 0.5 }, radius = 0.25 } },
    boundaries = { left = { type = "slip" }, right = { type = "slip" } },
}

local peak_speed = 0
sim:every(0.02, function() peak_speed = math.max(peak_speed, sim:measure().velocity_y) end)
sim:run { duration = 3 }
lp.record { centroid = sim:measure().centroid_y, peak_speed = peak_speed }
