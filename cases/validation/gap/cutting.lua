-- Two pads pull a drop apart, and the one between them lets go. A quarter of the chip is simulated.
-- Only the domain differs between the gap and three dimensions.
local lp = require "lippmann"

local p = lp.parameters { geometry = "gap", cells = 20, gaps = 10, voltage = 40, duration = 0.04 }

local pitch = 1e-3
local gap, dx = pitch / p.gaps, pitch / p.cells
local cells = { math.ceil(1.6 * p.cells), p.cells // p.gaps, math.ceil(0.75 * p.cells) }
local plate = { contact_angle = 120, slip_length = 1e-6, potential = 0 }
local sim = lp.simulation {
    domain = {
        geometry = p.geometry == "gap" and "gap" or nil,
        size = { cells[1] * dx, gap, cells[3] * dx },
        cells = cells,
    },
    drop = lp.fluids.water { conductivity = 0.1 },
    ambient = lp.fluids.silicone_oil,
    surface_tension = 0.035,
    initial = {
        drop = lp.shapes.extrude {
            shape = lp.shapes.ellipse { center = { 0, 0 }, radii = { 0.95 * pitch, 0.55 * pitch } },
            axis = "y",
        },
    },
    electrodes = {
        outer = {
            boundary = "bottom",
            from = { 0.5 * pitch, 0 },
            to = { 1.5 * pitch, 0.5 * pitch },
            potential = p.voltage,
        },
    },
    boundaries = {
        bottom = { contact_angle = 120, slip_length = 1e-6, potential = 0, coating = { capacitance = 2e-5 } },
        top = plate,
        left = { type = "slip" },
        back = { type = "slip" },
    },
}

local function is_cut() return sim:sample("phase", 0, gap / 2, 0) < 0.5 end
lp.record { cut = sim:run { duration = p.duration, stop = is_cut } == "stop", time = sim:time() }
local neck = 0
for k = 0.5, cells[3] do
    neck = neck + sim:sample("phase", 0, gap / 2, k * dx) / p.cells
end
lp.record { neck = 2 * neck }
