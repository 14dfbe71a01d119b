-- Quincke rotation of a very viscous sphere, about z. The reference is for a rigid one in an unbounded fluid:
--     tau = (eps / sigma) (S + 2) / (R + 2),    K = (S - 1) / (S + 2) - (R - 1) / (R + 2),
--     Ec^2 = 2 mu / (eps tau K),                Omega tau = sqrt(E^2 / Ec^2 - 1)
local lp = require "lippmann"

local p = lp.parameters { field = 1.6, duration = 7, cells_per_radius = 16 } -- over Ec and tau
-- The radius, tau, and the ambient's permittivity and viscosity are 1.
local n, R, S, ratio, box, mirror = p.cells_per_radius, 0.1, 1, 20, 2.5, { type = "slip" }
local K, conductivity = (S - 1) / (S + 2) - (R - 1) / (R + 2), (S + 2) / (R + 2)
local voltage = box * p.field * math.sqrt(2 / K)

local sim = lp.simulation {
    domain = {
        origin = { -box, -box, 0 },
        size = { 2 * box, 2 * box, 2 },
        cells = { 2 * box * n, 2 * box * n, 2 * n },
    },
    vacuum_permittivity = 1,
    drop = {
        density = 0.8 * ratio,
        viscosity = ratio,
        relative_permittivity = S,
        conductivity = R * conductivity,
    },
    ambient = { density = 0.8, viscosity = 1, conductivity = conductivity },
    surface_tension = 50,
    time_step = 1 / (30 * n), -- what the tension allows; the push soon dies down
    initial = {
        drop = lp.shapes.sphere { center = { 0, 0, 0 }, radius = 1 },
        -- A push, which keeps it turning while its charge builds up.
        velocity = function(x, y, z)
            local rate = 2 / math.max(1, x ^ 2 + y ^ 2 + z ^ 2) ^ 1.5
            return -rate * y, rate * x, 0
        end,
    },
    boundaries = {
        left = mirror,
        right = mirror,
        back = mirror,
        front = mirror,
        bottom = { type = "slip", potential = voltage },
        top = { type = "slip", potential = -voltage },
    },
}
local rates = {}
for k = 1, p.duration do
    sim:run { duration = 1 }
    rates[k] = sim:sample("velocity_y", 0.5, 0, 0) - sim:sample("velocity_x", 0, 0.5, 0)
end
lp.record { rates = rates, threshold_over_theory = p.field / math.sqrt(1 + rates[#rates] ^ 2) }
