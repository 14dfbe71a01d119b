-- Lippmann's law, from the solved potential across a coating: no angle but Young's is imposed.
--     cos(theta) = cos(theta_Y) + eps V^2 / (2 gamma d)
local lp = require "lippmann"

local p = lp.parameters {
    voltage = 60, -- RMS, if alternating
    frequency = 0,
    averaged = false,
    conductivity = 0.1,
    relative_permittivity = 80,
    geometry = "axisymmetric",
    cells_per_radius = 24,
}
local r = 0.5e-3

local sim = lp.simulation {
    domain = {
        geometry = p.geometry,
        size = { 2.5 * r, 2.5 * r },
        cells = { 2.5 * p.cells_per_radius, 2.5 * p.cells_per_radius },
    },
    -- Thickened, so that it settles without ringing.
    drop = lp.fluids.water {
        viscosity = 0.02,
        conductivity = p.conductivity,
        relative_permittivity = p.relative_permittivity,
    },
    ambient = lp.fluids.air,
    surface_tension = 0.072,
    ac = p.averaged and { frequency = p.frequency } or nil,
    initial = { drop = lp.shapes.cap { radius = r, angle = 120 } },
    boundaries = {
        left = { type = "slip" },
        bottom = {
            contact_angle = 120,
            potential = p.frequency > 0 and not p.averaged and lp.schedules.sine {
                amplitude = math.sqrt(2) * p.voltage,
                frequency = p.frequency,
            } or p.voltage,
            coating = { thickness = 1e-6, relative_permittivity = 2 },
        },
        top = { potential = 0 },
    },
    electrodes = {
        needle = {
            shape = lp.shapes.box { from = { 0, 0.1 * r }, to = { 0.04 * r, 0.4 * r } },
            potential = 0,
        },
    },
}

sim:run { duration = 0.04, steady = true }
lp.record { angle = sim:measure().apparent_angle, residual_speed = sim:measure().max_speed }
