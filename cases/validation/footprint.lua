-- Two spherical caps whose shapes are known. One is pinned at 135 degrees on the rim of a post. The other is
-- a half sphere on a solid floor, drawn with its lower half cut away.
local lp = require "lippmann"

local p = lp.parameters { on = "post", cells_per_radius = 24, steps = 25000 } -- or "floor"
local r, shapes = 0.5e-3, lp.shapes
local angle = math.rad(p.on == "post" and 135 or 90)
local ball = shapes.circle { center = { 0, r - r / math.tan(angle) }, radius = r / math.sin(angle) }
local floor = shapes.half_plane { point = { 0, r }, normal = { 0, 1 } }
local post = shapes.box { from = { -r, -r }, to = { r, r } }

local sim = lp.simulation {
    domain = {
        geometry = "axisymmetric",
        size = { 2 * r, 4 * r },
        cells = { 2 * p.cells_per_radius, 4 * p.cells_per_radius },
    },
    drop = lp.fluids.water { viscosity = 0.03 },
    ambient = lp.fluids.air,
    surface_tension = 0.072,
    solids = { base = p.on == "post" and { shape = post, contact_angle = 60 } or { shape = floor } },
    initial = { drop = p.on == "post" and ball or ball - floor },
}

sim:step(p.steps)
local drop = sim:measure()
lp.record { angle = drop.apparent_angle, height = drop.height / r }
