-- A drop of water in air, stretched by a field. A conductor feels no shear from the field, and nor does
-- a perfect dielectric (Melcher and Taylor 1969), so both must come to rest.
local lp = require "lippmann"

local p = lp.parameters {
    Ca = 0.1, -- eps E^2 r / gamma
    conductivity = 1e-3,
    frequency = 0, -- of an averaged drive
    cells_per_radius = 24,
}
local r, tension, water = 0.5e-3, 0.072, lp.fluids.water { conductivity = p.conductivity }
local voltage = 3 * r * math.sqrt(p.Ca * tension / (8.8541878e-12 * r))

local sim = lp.simulation {
    domain = {
        geometry = "axisymmetric",
        size = { 2.5 * r, 3 * r },
        cells = { 2.5 * p.cells_per_radius, 3 * p.cells_per_radius },
    },
    drop = water,
    ambient = lp.fluids.air,
    surface_tension = tension,
    ac = p.frequency > 0 and { frequency = p.frequency } or nil,
    initial = { drop = lp.shapes.circle { center = { 0, 0 }, radius = r } },
    boundaries = {
        bottom = { type = "slip", potential = 0 },
        -- Raised gently, so that it hardly rings.
        top = {
            potential = function(t) return voltage * math.sin(math.min(t / 0.015, 1) * math.pi / 2) ^ 2 end,
        },
    },
}
sim:run { duration = 0.03 }
local fastest = 0
sim:run { duration = 0.01, stop = function(drop) fastest = math.max(fastest, drop.max_speed) end }
lp.record {
    residual_speed = fastest / math.sqrt(tension / (water.density * r)),
    deformation = sim:measure().deformation,
}
