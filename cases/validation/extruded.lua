-- A drop is pulled along a coated wall, past a post, by a pad. The case is planar, or is drawn out along
-- z, or along x with its x turned to z. All three must agree.
local lp = require "lippmann"

local p = lp.parameters { along = "", cells_per_radius = 16, duration = 3 }
local n, flat, turned = p.cells_per_radius, p.along == "", p.along == "x"
local depth = 2 / n

---@param x any
---@param y any
---@param z any
---@return any[]
local function vector(x, y, z) return flat and { x, y } or turned and { z, y, x } or { x, y, z } end

---@param shape lippmann.Shape
---@return lippmann.Shape
local function drawn_out(shape)
    local function swapped(x, y) return shape(y, x) end
    return flat and shape or lp.shapes.extrude { shape = turned and swapped or shape, axis = p.along }
end

local boundaries = {
    bottom = {
        contact_angle = lp.wetting.surface { advancing = 115, receding = 105 },
        coating = { thickness = 0.01, relative_permittivity = 1 },
        potential = 0,
    },
    top = { potential = 1 },
}
for _, side in ipairs(flat and {} or turned and { "left", "right" } or { "back", "front" }) do
    boundaries[side] = { type = "periodic" }
end
local sim = lp.simulation {
    domain = { size = vector(4, 2.5, depth), cells = vector(4 * n, 2.5 * n, 2) },
    vacuum_permittivity = 1,
    drop = { density = 1, viscosity = 0.1, relative_permittivity = 5, conductivity = 300 },
    ambient = { density = 0.1, viscosity = 0.03, conductivity = 0.1 },
    surface_tension = 1,
    gravity = vector(0.1, -0.3, 0),
    initial = { drop = drawn_out(lp.shapes.circle { center = { 1.6, 0.35 }, radius = 1 }) },
    solids = {
        post = {
            shape = drawn_out(lp.shapes.circle { center = { 3.2, 1.6 }, radius = 0.4 }),
            relative_permittivity = 3,
            slip_length = 0.05,
        },
    },
    electrodes = {
        pad = {
            boundary = "bottom",
            from = flat and 2 or turned and { 0, 2 } or { 2, 0 },
            to = flat and 4 or turned and { depth, 4 } or { 4, depth },
            potential = 0.14,
        },
    },
    boundaries = boundaries,
}
sim:run { duration = p.duration }

local m, axis, thickness = sim:measure(), turned and "z" or "x", flat and 1 or depth
lp.record {
    speed = m["velocity_" .. axis],
    position = m["centroid_" .. axis],
    height = m.height,
    kinetic_energy = m.kinetic_energy / thickness,
    charge = sim:electrode("pad").charge / thickness,
}
