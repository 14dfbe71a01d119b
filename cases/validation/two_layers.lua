-- Gravity drives a layer of water along a channel, under an equal layer of another fluid. Each has a
-- parabolic profile, and they share their speed and shear stress where they meet.
local lp = require "lippmann"

local p = lp.parameters { upper = "air", cells = 64 } -- or "syrup"
local height, gravity, lower = 2e-4, 9.81, lp.fluids.water
local upper = p.upper == "air" and lp.fluids.air or lp.fluids.water { viscosity = 0.1 }

local sim = lp.simulation {
    domain = { size = { 4 * height / p.cells, height }, cells = { 4, p.cells } },
    drop = lower,
    ambient = upper,
    surface_tension = 1e-3,
    gravity = { gravity, 0 },
    initial = { drop = lp.shapes.half_plane { point = { 0, height / 2 }, normal = { 0, 1 } } },
    boundaries = { left = { type = "periodic" }, right = { type = "periodic" } },
}
sim:run { duration = 0.04 }

local between = gravity
    * height ^ 2
    / 8
    * (lower.density + upper.density)
    / (lower.viscosity + upper.viscosity)
---@param fluid lippmann.Fluid
---@param y number the middle of its layer
---@return number
local function over_exact(fluid, y)
    local exact = between / 2 + fluid.density * gravity * height ^ 2 / (32 * fluid.viscosity)
    return sim:sample("velocity_x", 0, y) / exact
end
lp.record { lower = over_exact(lower, height / 4), upper = over_exact(upper, 3 * height / 4) }
