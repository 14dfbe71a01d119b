-- Pellat's problem: a liquid half fills the gap between two electrodes, and the field pulls it in. By
-- virtual work the pressure steps by V^2 (c_liquid - c_air) / (2 d), c being the capacitance per area.
local lp = require "lippmann"

local p = lp.parameters {
    walls = "solid", -- a dielectric an eighth of the gap thick; or a thin "coating", or "bare"
    relative_permittivity = 80,
    conductivity = 0,
    frequency = 0, -- of an averaged drive
    tilt = 0, -- of solid walls against the grid, in degrees
    shift_x = 0, -- of everything, in cells; for solid walls only
    shift_y = 0,
    cells = 24, -- across the gap
}
local d, shapes, dx = 1e-3, lp.shapes, 1e-3 / p.cells
local layer = { thickness = p.walls == "solid" and d / 8 or d / 200, relative_permittivity = 2 }

---@param permittivity number
---@return number
local function capacitance(permittivity)
    local layers = p.walls == "bare" and 0 or 2 * layer.thickness / layer.relative_permittivity
    return 8.8541878e-12 / (d / permittivity + layers)
end
local screens = p.conductivity > 0 and p.frequency == 0
local gain = capacitance(screens and math.huge or p.relative_permittivity)
    - capacitance(lp.fluids.air.relative_permittivity)
local expected = 10
local voltage = math.sqrt(2 * d * expected / gain)

local tilt = math.rad(p.tilt)
local solid_reach = (0.5 * d + layer.thickness) / math.cos(tilt) + 2 * d * math.tan(tilt)
local half_width = p.walls == "solid" and math.ceil(solid_reach / dx) + 2 or p.cells / 2

---@param point number[]
---@param normal number[]
---@return lippmann.Shape
local function behind(point, normal)
    return shapes.half_plane({ point = point, normal = normal }):rotated(p.tilt, { 0, 0 })
end

local case = {
    domain = {
        origin = { -(half_width + p.shift_x) * dx, -2 * d - p.shift_y * dx },
        size = { 2 * half_width * dx, 4 * d },
        cells = { 2 * half_width, 4 * p.cells },
    },
    drop = {
        density = 998,
        viscosity = 0.03,
        relative_permittivity = p.relative_permittivity,
        conductivity = p.conductivity,
    },
    ambient = lp.fluids.air,
    surface_tension = 0.072,
    ac = p.frequency > 0 and { frequency = p.frequency } or nil,
    initial = { drop = behind({ 0, 0 }, { 0, 1 }) },
    boundaries = {},
    solids = {},
    electrodes = {},
}
for side, sign in pairs { left = -1, right = 1 } do
    local potential = sign * voltage / 2
    if p.walls == "solid" then
        case.solids[side .. "_layer"] = {
            shape = behind({ sign * d / 2, 0 }, { -sign, 0 }),
            relative_permittivity = layer.relative_permittivity,
        }
        case.electrodes[side .. "_plate"] =
            { shape = behind({ sign * (d / 2 + layer.thickness), 0 }, { -sign, 0 }), potential = potential }
    else
        case.boundaries[side] = { potential = potential, coating = p.walls == "coating" and layer or nil }
    end
end

local sim = lp.simulation(case)
sim:run { duration = 0.025 }
local x, y = -1.5 * d * math.sin(tilt), 1.5 * d * math.cos(tilt)
lp.record { step_over_exact = (sim:sample("pressure", x, y) - sim:sample("pressure", -x, -y)) / expected }
