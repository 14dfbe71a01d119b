-- A slug of water sits in a closed tube. After 0.1 ms the wall starts to pull it along with 576 Pa. At one
-- atmosphere, the air that is sealed in at the two ends stops it within 0.005 mm.
local lp = require "lippmann"

local p = lp.parameters { cells_per_radius = 24, duration = 12e-3 }
local r = 0.25e-3

local sim = lp.simulation {
    domain = {
        geometry = "axisymmetric",
        size = { r, 16 * r },
        cells = { p.cells_per_radius, 16 * p.cells_per_radius },
    },
    drop = lp.fluids.water,
    ambient = lp.fluids.air,
    surface_tension = 0.072,
    initial = { drop = lp.shapes.box { from = { 0, 6 * r }, to = { r, 10 * r } } },
    boundaries = {
        right = { contact_angle = function(_, y, t) return t < 1e-4 and 90 or y > 8 * r and 60 or 120 end },
    },
}

sim:run { duration = p.duration }
lp.record {
    moved = sim:measure().centroid_y - 8 * r,
    pressure_step = sim:sample("pressure", 0, 13 * r) - sim:sample("pressure", 0, 3 * r),
}
