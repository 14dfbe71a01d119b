-- Case 1 of Hysing et al. (2009): a bubble rises through a liquid ten times as dense and viscous. By
-- symmetry, the right half is enough.
local lp = require "lippmann"

local p = lp.parameters { scheme = "fused", cells_per_radius = 32 }

local sim = lp.simulation {
    scheme = p.scheme,
    domain = { size = { 0.5, 2 }, cells = { 2 * p.cells_per_radius, 8 * p.cells_per_radius } },
    drop = { density = 100, viscosity = 1 },
    ambient = { density = 1000, viscosity = 10 },
    surface_tension = 24.5,
    gravity = { 0, -0.98 },
    initial = { drop = lp.shapes.circle { center = { 0, 0.5 }, radius = 0.25 } },
    boundaries = { left = { type = "slip" }, right = { type = "slip" } },
}

local peak = sim:measure()
sim:every(0.01, function() peak = sim:measure().velocity_y > peak.velocity_y and sim:measure() or peak end)
sim:run { duration = 3 }
lp.record { centroid = sim:measure().centroid_y, peak_speed = peak.velocity_y, peak_time = peak.time }
