-- A drop that starts at another angle settles at the wall's.
local lp = require "lippmann"

local p = lp.parameters {
    scheme = "fused",
    angle = 60,
    start = 90,
    geometry = "planar",
    density_ratio = 100,
    cells_per_radius = 25,
    slip_length = 0.05, -- so that it settles soon
    duration = 150, -- in capillary times
}

local function fluid(density) return { density = density, viscosity = 0.1 * math.sqrt(density) } end
local lowest = math.min(p.angle, p.start)
local width = lowest < 25 and 5 or lowest < 45 and 4 or 3

local sim = lp.simulation {
    scheme = p.scheme,
    domain = {
        geometry = p.geometry,
        size = { width, 3 },
        cells = { width * p.cells_per_radius, 3 * p.cells_per_radius },
    },
    drop = fluid(math.min(p.density_ratio, 1)),
    ambient = fluid(math.min(1 / p.density_ratio, 1)),
    surface_tension = 1,
    vacuum_permittivity = 1,
    initial = { drop = lp.shapes.cap { radius = 1, angle = p.start } },
    boundaries = {
        left = { type = "slip" },
        bottom = { contact_angle = p.angle, slip_length = p.slip_length },
    },
}

sim:run { duration = p.duration }
local drop = sim:measure()
lp.record { angle = drop.apparent_angle, attached = drop.attached, residual_speed = drop.max_speed }
