-- A water drop and its air move together through a periodic box. No force acts, so no speed may change.
local lp = require "lippmann"

local p = lp.parameters { speed = 1, duration = 0.01, cells_per_radius = 24 }
local r = 0.5e-3

local sim = lp.simulation {
    domain = {
        geometry = "axisymmetric",
        size = { 2 * r, 4 * r },
        cells = { 2 * p.cells_per_radius, 4 * p.cells_per_radius },
    },
    drop = lp.fluids.water,
    ambient = lp.fluids.air,
    surface_tension = 0.072,
    initial = {
        drop = lp.shapes.circle { center = { 0, 2 * r }, radius = r },
        velocity = function() return 0, p.speed end,
    },
    boundaries = { bottom = { type = "periodic" }, top = { type = "periodic" }, right = { type = "slip" } },
}

sim:run { duration = p.duration }
lp.record { speed = sim:measure().velocity_y, max_speed = sim:measure().max_speed }
