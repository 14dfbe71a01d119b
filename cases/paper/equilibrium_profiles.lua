-- A conducting drop in an insulating gas settles at a series of voltages. As in the paper, the wall
-- imposes Lippmann's angle, cos(theta) = cos(theta_Y) + eta / d with eta = eps_s V^2 / (2 gamma), while
-- the field acts on the fluid too. Lengths are in cells, and by symmetry half the drop is enough.
local lp = require "lippmann"

local p =
    lp.parameters { d = 1, ambient_permittivity = 1, angle = 120, scheme = "fused", stages = 4, largest = 1 }
-- Lippmann's law leaves out the field in the gas, so the coating must hold far more energy than that.
local tension, coating = 1e-3, { thickness = p.d, relative_permittivity = 40 }

local sim = lp.simulation {
    scheme = p.scheme,
    domain = { size = { 100, 100 }, cells = { 100, 100 } },
    vacuum_permittivity = 1,
    drop = {
        density = 1,
        viscosity = 0.05,
        relative_permittivity = 81 * p.ambient_permittivity,
        conductivity = p.ambient_permittivity,
    },
    ambient = { density = 0.01, viscosity = 0.0005, relative_permittivity = p.ambient_permittivity },
    surface_tension = tension,
    initial = { drop = lp.shapes.cap { radius = 25, angle = p.angle } },
    boundaries = {
        left = { type = "slip" },
        right = { type = "slip" },
        bottom = { potential = 0, contact_angle = lp.wetting.lippmann { angle = p.angle, coating = coating } },
        top = { potential = 0 },
    },
}

--- The interface, along rays from the middle of the footprint.
---@return number[][]
local function outline()
    local points = {}
    for degrees = 0, 90, 3 do
        local cos, sin, inside, outside = math.cos(math.rad(degrees)), math.sin(math.rad(degrees)), 0, 90
        for _ = 1, 16 do
            local middle = (inside + outside) / 2
            if sim:sample("phase", middle * cos, middle * sin) > 0.5 then
                inside = middle
            else
                outside = middle
            end
        end
        points[#points + 1] = { inside * cos, inside * sin }
    end
    return points
end

local cosines, outlines = {}, {}
for stage = 0, p.stages do
    local eta_over_d = p.largest * stage / p.stages
    sim:set_potential("bottom", math.sqrt(2 * tension * eta_over_d * p.d / coating.relative_permittivity))
    sim:run { duration = 2e5, steady = 2e-3 }
    sim:frame { field = "potential" }
    table.insert(cosines, { eta_over_d, math.cos(math.rad(sim:measure().apparent_angle)) })
    table.insert(outlines, outline())
end
lp.record { cosines = cosines, outlines = outlines }
