-- Laplace's law: the pressure in a resting drop exceeds that outside by gamma / r, or twice that in a
-- sphere. The drop should also stay at rest, and keep its volume.
local lp = require "lippmann"

local p = lp.parameters {
    scheme = "fused",
    geometry = "planar",
    density_ratio = 1000,
    cells_per_radius = 24,
    steps = 10000,
}
local r, tension = 1e-3, 0.072

local sim = lp.simulation {
    scheme = p.scheme,
    domain = {
        geometry = p.geometry,
        size = { 2 * r, 4 * r },
        cells = { 2 * p.cells_per_radius, 4 * p.cells_per_radius },
    },
    drop = {
        density = 1000 * math.min(p.density_ratio, 1),
        viscosity = 1e-2 * math.min(p.density_ratio, 1) ^ 0.5,
    },
    ambient = {
        density = 1000 / math.max(p.density_ratio, 1),
        viscosity = 1e-2 / math.max(p.density_ratio, 1) ^ 0.5,
    },
    surface_tension = tension,
    initial = { drop = lp.shapes.circle { center = { 0, 2 * r }, radius = r } },
    boundaries = { left = { type = "slip" } },
}

local before = sim:measure()
sim:step(p.steps)
local after = sim:measure()

local jump = sim:sample("pressure", 0, 2 * r) - sim:sample("pressure", 1.8 * r, 0.2 * r)
local curvature = p.geometry == "planar" and 1 / r or 2 / r
lp.record {
    jump_over_laplace = jump / (tension * curvature),
    volume_change = after.volume / before.volume - 1,
    phase_change = after.phase_total / before.phase_total - 1,
    -- Spurious currents, against the capillary speed.
    residual_speed = after.max_speed / math.sqrt(tension / (1000 * r)),
}
