-- A water drop spreads when a voltage is switched on, against the friction of its contact line.
local lp = require "lippmann"

local p = lp.parameters { voltage = 60, friction = 0.1, slip_length = 1e-9, cells_per_radius = 24 }
local r = 0.5e-3

local sim = lp.simulation {
    domain = {
        geometry = "axisymmetric",
        size = { 2 * r, 2 * r },
        cells = { 2 * p.cells_per_radius, 2 * p.cells_per_radius },
    },
    drop = lp.fluids.water { conductivity = 0.1 },
    ambient = lp.fluids.air,
    surface_tension = 0.072,
    initial = { drop = lp.shapes.cap { radius = r, angle = 120 } },
    boundaries = {
        bottom = {
            contact_angle = lp.wetting.surface { angle = 120, friction = p.friction },
            slip_length = p.slip_length,
            coating = { thickness = 1e-6, relative_permittivity = 2 },
            potential = p.voltage,
        },
    },
    electrodes = {
        needle = {
            shape = lp.shapes.box { from = { 0, 0.1 * r }, to = { 0.05 * r, 0.3 * r } },
            potential = 0,
        },
    },
}

local curve = {}
sim:every(1e-4, function() table.insert(curve, { sim:time(), sim:measure().contact_radius }) end)
sim:run { duration = 5e-3 }
lp.record { curve = curve }
