-- A leaky-dielectric oil drop in another oil, between two sliding electrodes. Shear tilts and stretches
-- it; then a field across the gap comes on, and turns it towards the field.
local lp = require "lippmann"

local p = lp.parameters { shear_rate = 8, field = 3e5, cells_per_radius = 20 }
local r = 1e-3
local wall_speed = p.shear_rate * 3 * r

local sim = lp.simulation {
    domain = {
        size = { 8 * r, 6 * r },
        origin = { -4 * r, -3 * r },
        cells = { 8 * p.cells_per_radius, 6 * p.cells_per_radius },
    },
    drop = { density = 960, viscosity = 0.1, relative_permittivity = 4.5, conductivity = 1e-7 },
    ambient = { density = 960, viscosity = 0.1, relative_permittivity = 2.7, conductivity = 1e-8 },
    surface_tension = 0.005,
    initial = {
        drop = lp.shapes.circle { center = { 0, 0 }, radius = r },
        velocity = function(_, y) return p.shear_rate * y, 0 end,
    },
    boundaries = {
        left = { type = "periodic" },
        right = { type = "periodic" },
        bottom = { velocity = { -wall_speed, 0 }, potential = 0 },
        top = { velocity = { wall_speed, 0 }, potential = 0 },
    },
}

--- The angle of the drop's long axis from the flow, by its second moments.
---@return number degrees
local function tilt()
    local phase, along, across = sim:field "phase", 0, 0
    for k, value in ipairs(phase) do
        local x, y = (k - 1) % phase.nx + 0.5 - phase.nx / 2, (k - 1) // phase.nx + 0.5 - phase.ny / 2
        along, across = along + value * (x * x - y * y), across + value * 2 * x * y
    end
    return math.deg(math.atan(across, along)) / 2
end

sim:series { interval = 0.02, columns = { tilt = tilt } }
sim:every(0.04, function() sim:frame { field = "charge", streamlines = { spacing = 12 } } end)
sim:run { duration = 0.4 }
local sheared = tilt()
sim:set_potential("top", p.field * 6 * r)
sim:run { duration = 0.4 }
lp.record { tilt_in_shear = sheared, tilt_in_field = tilt() }
print(("Tilt: %.1f degrees in shear, %.1f with the field."):format(sheared, tilt()))
