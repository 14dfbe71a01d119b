-- Quincke rotation. A cylinder whose charge relaxes more slowly than the ambient's has its dipole against
-- the field, and above a threshold it spins. The reference is for a rigid one in an unbounded fluid:
--     tau = (eps / sigma) (S + 1) / (R + 1),    K = (S - 1) / (S + 1) - (R - 1) / (R + 1),
--     Ec^2 = 2 mu / (eps tau K),                Omega tau = sqrt(E^2 / Ec^2 - 1)
local lp = require "lippmann"

local p = lp.parameters {
    field = 2, -- over Ec
    R = 0.1,
    S = 1,
    viscosity_ratio = 50,
    box = 5, -- half its side, in radii
    duration = 14, -- over tau
    cells_per_radius = 24,
}
-- The radius, tau, and the ambient's permittivity and viscosity are 1.
local K = (p.S - 1) / (p.S + 1) - (p.R - 1) / (p.R + 1)
local conductivity, voltage = (p.S + 1) / (p.R + 1), p.box * p.field * math.sqrt(2 / K)
local cells, density = 2 * p.box * p.cells_per_radius, 0.08

local sim = lp.simulation {
    domain = { origin = { -p.box, -p.box }, size = { 2 * p.box, 2 * p.box }, cells = { cells, cells } },
    vacuum_permittivity = 1,
    drop = {
        density = density * p.viscosity_ratio,
        viscosity = p.viscosity_ratio,
        relative_permittivity = p.S,
        conductivity = p.R * conductivity,
    },
    ambient = { density = density, viscosity = 1, conductivity = conductivity },
    surface_tension = 100,
    initial = {
        drop = lp.shapes.circle { center = { 0, 0 }, radius = 1 },
        -- A push, to set it going.
        velocity = function(x, y)
            local rate = 1 / math.max(1, x ^ 2 + y ^ 2)
            return -rate * y, rate * x
        end,
    },
    boundaries = {
        left = { type = "slip" },
        right = { type = "slip" },
        bottom = { type = "slip", potential = voltage },
        top = { type = "slip", potential = -voltage },
    },
}
sim:run { duration = p.duration }
local rate = sim:sample("velocity_y", 0.5, 0) - sim:sample("velocity_x", 0, 0.5)
lp.record { rate = rate, threshold_over_theory = p.field / math.sqrt(1 + rate ^ 2) }
