-- Hysteresis holds an oval drop against its own tension, and against a pad that is too weak to move it.
local lp = require "lippmann"

local p = lp.parameters { cells = 16, voltage = 30 }

local pitch, gap = 2e-3, 150e-6
local plate = lp.wetting.surface { advancing = 115, receding = 100 }
local oval = lp.shapes.ellipse { center = { 1.3 * pitch, pitch }, radii = { 0.75 * pitch, 0.5 * pitch } }
local sim = lp.simulation {
    domain = {
        geometry = "gap",
        size = { 3 * pitch, gap, 2 * pitch },
        cells = { 3 * p.cells, 1, 2 * p.cells },
    },
    drop = lp.fluids.water { conductivity = 0.1 },
    ambient = lp.fluids.air,
    surface_tension = 0.072,
    initial = { drop = lp.shapes.extrude { shape = oval, axis = "y" } },
    boundaries = {
        bottom = { contact_angle = plate, coating = { thickness = 1e-6, relative_permittivity = 2 } },
        top = { contact_angle = plate, potential = 0 },
    },
    electrodes = {
        pad = {
            boundary = "bottom",
            from = { 1.5 * pitch, 0.5 * pitch },
            to = { 2.5 * pitch, 1.5 * pitch },
            potential = p.voltage,
        },
    },
}
local before, dx = sim:measure(), pitch / p.cells
sim:run { duration = 1 }
local after = sim:measure()
lp.record {
    centroid = (after.centroid_x - before.centroid_x) / dx,
    back = (after.contact_left_x - before.contact_left_x) / dx,
    front = (after.contact_right_x - before.contact_right_x) / dx,
}
