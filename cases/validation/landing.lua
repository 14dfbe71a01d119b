-- A water drop in air is spread, released, and followed until it has landed again. A small one would
-- fly far, so it bounces off a ceiling that it does not wet.
local lp = require "lippmann"

local p = lp.parameters { radius = 0.5e-3, voltage = 95, cells_per_radius = 25 }
local r, water = p.radius, lp.fluids.water { conductivity = 0.1 }
local time = math.sqrt(water.density * r ^ 3 / 0.072)

local sim = lp.simulation {
    domain = {
        geometry = "axisymmetric",
        size = { 3 * r, 6 * r },
        cells = { 3 * p.cells_per_radius, 6 * p.cells_per_radius },
    },
    drop = water,
    ambient = lp.fluids.air,
    surface_tension = 0.072,
    gravity = { 0, -9.81 },
    initial = { drop = lp.shapes.cap { radius = r, angle = 120 } },
    boundaries = {
        bottom = {
            contact_angle = 120,
            coating = { thickness = 1e-6, relative_permittivity = 2 },
            potential = lp.schedules.pulse { value = p.voltage, duration = 2.1 * time },
        },
        top = { contact_angle = 180 },
    },
    electrodes = {
        needle = {
            shape = lp.shapes.box { from = { 0, 0.05 * r }, to = { 0.05 * r, 0.25 * r } },
            potential = 0,
        },
    },
}

local before = sim:measure()
local jump = sim:watch_jump()
sim:run { duration = 8 * time, stop = function() return jump.jumped end }
local landed = sim:run { duration = 100 * time, stop = function(drop) return drop.attached end } == "stop"
sim:run { duration = 5 * time }
lp.record { jumped = jump.jumped, landed = landed, volume_change = sim:measure().volume / before.volume - 1 }
