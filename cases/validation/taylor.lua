-- Taylor's leaky-dielectric drop (1966), in creeping flow and a weak field. R, S and B are its
-- conductivity, permittivity and viscosity over the ambient's. The radius, the field, and the ambient's
-- permittivity and viscosity are 1, and so is the unit of speed, eps E^2 r / mu.
local lp = require "lippmann"

local p = lp.parameters {
    R = 5,
    S = 0.5,
    B = 1,
    omega = 0, -- of an averaged AC field, times the ambient's eps / sigma
    M = 0, -- of a surfactant: its elasticity times the radius, over the ambient's viscosity and its diffusivity
    cells_per_radius = 24,
    box = 8, -- half its side, in radii
    uniform = false, -- with no coarser cells far from the drop
}
local R, S, B = p.R, p.S, p.B

-- Under AC, R becomes the ratio of the complex conductivities (Torza, Cox and Mason 1971).
local real, imaginary = (R + p.omega ^ 2 * S) / (1 + p.omega ^ 2), p.omega * (S - R) / (1 + p.omega ^ 2)
local shielding = (2 + real) ^ 2 + imaginary ^ 2
local stretching = real ^ 2 + imaginary ^ 2 + 1 - 2 * S + 0.6 * (real - S) * (2 + 3 * B) / (1 + B)
local deformation_over_Ca = 9 / 16 * stretching / shielding
local expected_speed = 0.9 * (real - S) / (shielding * (1 + B + p.M / 5))

-- The shape relaxes in a few times Ca, the flow in some tens, and the charge in a tenth.
local Ca = math.min(p.omega > 0 and 0.01 or 0.02, 0.01 / math.abs(deformation_over_Ca))
if p.omega == 0 then
    -- Ajayi's second order (1978).
    local m = (1 - B) / (1 + B)
    local second = (9 / 5 * (R - 1) / (R + 2) - 1 / 16) * stretching
        + (R - S) * (23 / 20 - 139 / 210 * m - 27 / 700 * m ^ 2)
    deformation_over_Ca = deformation_over_Ca * (1 + Ca * second / shielding)
end
local density, conductivity = 8 * Ca, 10 * (S + 2) / (R + 2) / Ca
local sim = lp.simulation {
    domain = {
        geometry = "axisymmetric",
        size = { p.box, p.box },
        cells = { p.box * p.cells_per_radius, p.box * p.cells_per_radius },
        levels = p.uniform and 1 or nil,
    },
    vacuum_permittivity = 1,
    drop = {
        density = density * math.max(B, 1),
        viscosity = B,
        relative_permittivity = S,
        conductivity = R * conductivity,
    },
    ambient = { density = density, viscosity = 1, conductivity = conductivity },
    surface_tension = p.M > 0
            and lp.tension.linear { of = "soap", value = 1 / Ca, at = 1, slope = -0.2 / Ca }
        or 1 / Ca,
    species = p.M > 0 and { soap = { fluid = "interface", diffusivity = 0.2 / (Ca * p.M), initial = 1 } }
        or nil,
    ac = p.omega > 0 and { frequency = p.omega * conductivity / (2 * math.pi) } or nil,
    initial = { drop = lp.shapes.circle { center = { 0, 0 }, radius = 1 } },
    boundaries = {
        right = { type = "slip" },
        bottom = { type = "slip", potential = 0 },
        top = { potential = -p.box },
    },
}
sim:run { duration = 30 * (1 + math.max(B, 1)) * Ca }

-- The flow along the surface, from the equator to the poles, is fitted by a speed times sin(2 theta).
local product, norm = 0, 0
for _, point in ipairs(sim:outline()[1]) do
    local x, y = table.unpack(point)
    local along = sim:sample("velocity_y", x, y) * x - sim:sample("velocity_x", x, y) * y
    product, norm = product + along * 2 * x * y, norm + (2 * x * y) ^ 2
end
lp.record {
    deformation = sim:measure().deformation / Ca,
    expected_deformation = deformation_over_Ca,
    speed = product / norm,
    expected_speed = expected_speed,
}
