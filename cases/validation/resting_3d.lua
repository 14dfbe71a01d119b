-- A quarter of a drop settles on a wall, in three dimensions, with or without a voltage. With no angle it
-- is an eighth of a free drop.
local lp = require "lippmann"

local p = lp.parameters { angle = 0, gain = 0, cells_per_radius = 16, duration = 5 }
local n, mirror, free = p.cells_per_radius, { type = "slip" }, p.angle == 0
local settled = math.deg(math.acos(math.cos(math.rad(p.angle)) + p.gain))

-- It starts 10 degrees short of that angle, in a box that just holds it.
local start = settled + (settled < 90 and 10 or -10)
local width, height =
    free and 1.5 or settled < 45 and 3 or settled < 100 and 2.25 or 1.75,
    (free or settled < 70) and 1.5 or 2.5
local sim = lp.simulation {
    domain = { size = { width, height, width }, cells = { width * n, height * n, width * n } },
    vacuum_permittivity = 1,
    drop = { density = 1, viscosity = 0.15, conductivity = 1e5 },
    ambient = { density = 0.1, viscosity = 0.015 },
    surface_tension = 1,
    initial = {
        drop = free and lp.shapes.sphere { center = { 0, 0, 0 }, radius = 1 }
            or lp.shapes.cap { radius = 1, angle = start },
    },
    boundaries = {
        left = mirror,
        back = mirror,
        bottom = free and mirror or {
            contact_angle = p.angle,
            slip_length = 1,
            potential = p.gain > 0 and math.sqrt(2e-4 * p.gain) or nil,
            coating = p.gain > 0 and { thickness = 1e-4, relative_permittivity = 1 } or nil,
        },
    },
    electrodes = p.gain > 0 and {
        wire = { shape = lp.shapes.sphere { center = { 0, 0.5, 0 }, radius = 0.2 }, potential = 0 },
    } or nil,
}
local before = sim:measure()
sim:run { duration = free and p.duration / 3 or p.duration }
local m = sim:measure()

--- The footprint's radius, half a cell above the wall.
---@param degrees number
---@return number
local function radius_towards(degrees)
    local inside, outside, c, s = 0, width, math.cos(math.rad(degrees)), math.sin(math.rad(degrees))
    for _ = 1, 30 do
        local middle = (inside + outside) / 2
        local wet = sim:sample("interface_distance", middle * c, 0.5 / n, middle * s) < 0
        inside, outside = wet and middle or inside, wet and outside or middle
    end
    return inside
end

local radii = { radius_towards(0), radius_towards(22.5), radius_towards(45) }
local jump = sim:sample("pressure", 0, 0, 0) - sim:sample("pressure", width, height, width)
lp.record {
    expected = settled,
    angle = m.apparent_angle,
    out_of_round = math.max(table.unpack(radii)) / math.min(table.unpack(radii)) - 1,
    laplace = jump * (6 * m.volume / math.pi) ^ (1 / 3) / 2,
    speed = m.max_speed,
    phase_change = m.phase_total / before.phase_total - 1,
}
