-- A conducting drop touches no electrode. It sits on a coating over a disc at a voltage, ringed by a
-- grounded plate, and so floats at that voltage times the share f of its footprint that is over the disc:
--     cos(theta) = cos(theta_Y) + C (f V)^2 / (2 gamma)
local lp = require "lippmann"

local p = lp.parameters { voltage = 120, cells_per_radius = 24 }
local r, tension, capacitance = 0.5e-3, 0.072, 2 * 8.8541878128e-12 / 1e-6
local disc = 0.75 * r

local sim = lp.simulation {
    domain = {
        geometry = "axisymmetric",
        size = { 2.5 * r, 2.5 * r },
        cells = { 2.5 * p.cells_per_radius, 2.5 * p.cells_per_radius },
    },
    drop = lp.fluids.water { viscosity = 0.02, conductivity = 0.1 },
    ambient = lp.fluids.air,
    surface_tension = tension,
    initial = { drop = lp.shapes.cap { radius = r, angle = 120 } },
    boundaries = {
        bottom = {
            contact_angle = 120,
            potential = function(x) return x < disc and p.voltage or 0 end,
            coating = { thickness = 1e-6, relative_permittivity = 2 },
        },
    },
}

sim:run { duration = 0.04, steady = true }
local drop = sim:measure()
local share = (disc / drop.contact_radius) ^ 2
lp.record {
    cosine = math.cos(math.rad(drop.apparent_angle)),
    expected_cosine = -0.5 + capacitance * (share * p.voltage) ^ 2 / (2 * tension),
}
