-- A charged, conducting drop falls and splashes in a closed box. Neither phase nor charge may change.
local lp = require "lippmann"

local p = lp.parameters { geometry = "planar", steps = 10000 }
local drop = lp.shapes.ellipse { center = { p.geometry == "planar" and 1.3 or 0, 2.2 }, radii = { 0.6, 0.9 } }

local sim = lp.simulation {
    domain = { geometry = p.geometry, size = { 3, 4 }, cells = { 72, 96 } },
    vacuum_permittivity = 1,
    drop = { density = 1, viscosity = 0.05, relative_permittivity = 5, conductivity = 3 },
    ambient = { density = 0.1, viscosity = 0.01 },
    surface_tension = 1,
    gravity = { 0, -1 },
    initial = { drop = drop, charge = function(x, y) return drop(x, y) < -0.2 and 1 or 0 end },
    boundaries = { bottom = { contact_angle = 70 }, top = { potential = 0 } },
}

local before = sim:measure()
sim:step(p.steps)
local after = sim:measure()
lp.record {
    phase_change = after.phase_total / before.phase_total - 1,
    charge_change = after.charge_total / before.charge_total - 1,
    fall = before.centroid_y - after.centroid_y,
}
