-- A round drop falls between two plates. They slip, which takes the drag off its contact lines, so its
-- speed is the difference in weight over the sum of the two fluids' drags.
local lp = require "lippmann"

local p = lp.parameters { cells_per_radius = 16, ambient = "air", box = 8, slant = 0 }

local r, h, g = 2e-3, 20e-6, 9.81
local slip, n = 10 * h, p.box * p.cells_per_radius
local water = lp.fluids.water
local ambient = p.ambient == "air" and lp.fluids.air or lp.fluids.silicone_oil { density = 500 }
local way = { math.sin(math.rad(p.slant)), math.cos(math.rad(p.slant)) }
local sim = lp.simulation {
    domain = { geometry = "gap", size = { p.box * r, h, p.box * r }, cells = { n, 1, n } },
    drop = water,
    ambient = ambient,
    surface_tension = 0.072,
    gravity = { g * way[1], 0, g * way[2] },
    initial = {
        drop = lp.shapes.sphere {
            center = { (p.box - 0.5 * way[1]) * r / 2, h / 2, (p.box - 0.5 * way[2]) * r / 2 },
            radius = r,
        },
    },
    boundaries = { bottom = { slip_length = slip }, top = { slip_length = slip } },
}
-- The walls hold back the ambient, as a circle of the same area would.
local filled = math.pi / p.box ^ 2
local drag = 12 * (water.viscosity + ambient.viscosity * (1 + filled) / (1 - filled)) / (h * (h + 6 * slip))
local expected = (water.density - ambient.density) * g / drag
sim:run { duration = 0.1 * r / expected }
local before = sim:measure()
sim:run { duration = 0.4 * r / expected }
local after = sim:measure()
local moved = (after.centroid_x - before.centroid_x) * way[1]
    + (after.centroid_z - before.centroid_z) * way[2]
lp.record {
    speed = moved / (after.time - before.time) / expected,
    velocity = (after.velocity_x * way[1] + after.velocity_z * way[2]) / expected,
    deformation = after.deformation,
}
