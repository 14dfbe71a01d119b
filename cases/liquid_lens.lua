-- A liquid lens: oil in a conical cup, under salt water of the same density. An AC voltage across the
-- cup's coating draws the water down the wall, and bends the surface between them.
local lp = require "lippmann"

local p = lp.parameters { voltage = 60, stages = 4, cells_per_mm = 40 }
local index_difference, coating = 0.12, { thickness = 1.5e-6, relative_permittivity = 3.1 }

local sim = lp.simulation {
    domain = {
        geometry = "axisymmetric",
        size = { 2e-3, 2e-3 },
        cells = { 2 * p.cells_per_mm, 2 * p.cells_per_mm },
    },
    drop = lp.fluids.silicone_oil { density = 1000, viscosity = 0.02 },
    ambient = lp.fluids.water { density = 1000, viscosity = 5e-3, conductivity = 1 },
    surface_tension = 0.038,
    ac = { frequency = 1e3 },
    initial = { drop = lp.shapes.half_plane { point = { 0, 0.7e-3 }, normal = { 0, 1 } } },
    solids = {
        cup = {
            shape = lp.shapes.half_plane { point = { 0.7e-3, 0 }, normal = { -1, 1 } },
            contact_angle = 30,
            coating = coating,
            potential = 0,
        },
    },
    boundaries = { top = { potential = 0 } },
}

--- The surface's height at a radius.
---@param x number
---@return number
local function height_at(x)
    local low, high = 0, 2e-3
    for _ = 1, 30 do
        local middle = (low + high) / 2
        low, high = table.unpack(sim:sample("phase", x, middle) > 0.5 and { middle, high } or { low, middle })
    end
    return low
end

local powers, shapes, fluids = {}, { labels = {} }, { drop = "#fbeec1", ambient = "#dcecf7" }
for stage = 0, p.stages do
    local voltage = p.voltage * math.sqrt(stage / p.stages)
    sim:set_potential("cup", voltage)
    sim:run { duration = 0.2, steady = 1e-3 }
    shapes[stage + 1], shapes.labels[stage + 1] = sim:snapshot(), ("%.0f V"):format(voltage)
    sim:frame { fluids = fluids, time = false }
    local sag, x = height_at(0) - height_at(0.6e-3), 0.6e-3
    local dioptres = index_difference * 2 * sag / (x * x + sag * sag)
    powers[#powers + 1] = { voltage = voltage, dioptres = dioptres, current = sim:electrode("cup").current }
    print(("%5.1f V: %6.1f dioptres"):format(voltage, dioptres))
end
sim:frame {
    file = "shapes.png",
    width_mm = 89,
    fluids = fluids,
    earlier = shapes,
    outline = false,
    time = false,
    axes = true,
}
lp.record { powers = powers }
