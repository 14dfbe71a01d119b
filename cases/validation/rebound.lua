-- A drop bounces off a wall on a film of air, which lets it slide and never breaks: free slip, at 180
-- degrees. Units are its radius, its density and the tension.
local lp = require "lippmann"

local p = lp.parameters { We = 1.389, Oh = 0.0304, Bo = 0.0189, cells_per_radius = 32 }
local ball = lp.shapes.circle { center = { 0, 1.25 }, radius = 1 }

local sim = lp.simulation {
    domain = {
        geometry = "axisymmetric",
        size = { 3, 4.5 },
        cells = { 3 * p.cells_per_radius, 4.5 * p.cells_per_radius },
    },
    vacuum_permittivity = 1,
    drop = { density = 1, viscosity = p.Oh },
    ambient = { density = 0.00134, viscosity = 3e-4 },
    surface_tension = 1,
    gravity = { 0, -p.Bo },
    initial = {
        drop = ball,
        velocity = function(x, y) return 0, ball(x, y) < 0.15 and -math.sqrt(p.We) or 0 end,
    },
    boundaries = { bottom = { contact_angle = 180, slip_length = math.huge } },
}

sim:run { duration = 3, stop = function(drop) return drop.centroid_y < 1.02 end }
local falling = sim:measure()
sim:run { duration = 5, stop = function(drop) return drop.velocity_y > 0 and drop.clearance > 0.15 end }
local rising = sim:measure()
local energy = rising.velocity_y ^ 2 + 2 * p.Bo * (rising.centroid_y - falling.centroid_y)
lp.record { impact_We = falling.velocity_y ^ 2, restitution = math.sqrt(energy) / -falling.velocity_y }
