-- Times the quickstart's drop as it spreads, under a steady voltage or a resolved sine of that RMS value.
local core = require "lippmann.core"
local lp = require "lippmann"

local p = lp.parameters { frequency = 0, conductivity = 0.1, duration = 1e-3 }
local r, voltage = 0.5e-3, 60
local sim = lp.simulation {
    domain = { geometry = "axisymmetric", size = { 3 * r, 5 * r }, cells = { 96, 160 } },
    drop = lp.fluids.water { conductivity = p.conductivity },
    ambient = lp.fluids.air,
    surface_tension = 0.072,
    initial = { drop = lp.shapes.cap { radius = r, angle = 120 } },
    boundaries = {
        bottom = {
            contact_angle = 120,
            potential = p.frequency == 0 and voltage
                or lp.schedules.sine { amplitude = math.sqrt(2) * voltage, frequency = p.frequency },
            coating = { thickness = 1e-6, relative_permittivity = 2 },
        },
        top = { potential = 0 },
    },
    electrodes = {
        needle = {
            shape = lp.shapes.box { from = { 0, 0.125 * r }, to = { 0.03 * r, 5 * r } },
            potential = 0,
        },
    },
}

local began = core.wall_clock()
sim:run { duration = p.duration }
lp.record { stepping = core.wall_clock() - began, contact_radius = sim:measure().contact_radius }
