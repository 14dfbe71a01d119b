-- A slug of water lies across a channel between two plates, and a pad pulls on its front. The pull is
-- given over the threshold that hysteresis sets. The channel's ends are periodic.
local lp = require "lippmann"

local p = lp.parameters {
    gap = 180e-6,
    cells = 16, -- in the slug's length
    friction = 0.5,
    pull = 2,
    ambient = "air",
    offset = 0, -- in cells
    duration = 0, -- or as long as it takes to move a third of its length
    time_step = 0,
}

local length, tension, capacitance = 2e-3, 0.072, 2e-5
local dx, advancing, receding = length / p.cells, 115, 105
local water = lp.fluids.water { conductivity = 0.1 }
local ambient = p.ambient == "air" and lp.fluids.air or lp.fluids.silicone_oil
local function cos(degrees) return math.cos(math.rad(degrees)) end
local threshold = 2 * tension * (cos(receding) - cos(advancing))
-- The pull is that of the coating's energy, less that of the stack with the ambient in it.
local dry = 1 / (1 / capacitance + p.gap / (8.8541878e-12 * ambient.relative_permittivity))
local voltage = math.sqrt(2 * p.pull * threshold / (capacitance - dry))

local plate = lp.wetting.surface { advancing = advancing, receding = receding, friction = p.friction }
local back = 0.5 * length + p.offset * dx
local sim = lp.simulation {
    domain = { geometry = "gap", size = { 3 * length, p.gap, 4 * dx }, cells = { 3 * p.cells, 1, 4 } },
    drop = water,
    ambient = ambient,
    surface_tension = tension,
    time_step = p.time_step > 0 and p.time_step or nil,
    initial = { drop = lp.shapes.box { from = { back, 0, 0 }, to = { back + length, p.gap, 4 * dx } } },
    boundaries = {
        left = { type = "periodic" },
        right = { type = "periodic" },
        back = { type = "slip" },
        front = { type = "slip" },
        bottom = {
            contact_angle = plate,
            coating = { thickness = 8.8541878e-12 / capacitance, relative_permittivity = 1 },
        },
        top = { contact_angle = plate, potential = 0 },
    },
    electrodes = {
        pad = {
            boundary = "bottom",
            from = { 1.3 * length, 0 },
            to = { 2.6 * length, 4 * dx },
            potential = voltage,
        },
    },
}

local start = sim:measure().centroid_x
local function moved() return sim:measure().centroid_x - start end
if p.duration > 0 then
    sim:run { duration = p.duration }
    lp.record { cells_moved = moved() / dx }
else
    sim:run { stop = function() return moved() > 0.3 * length end, duration = 2 }
    local first, time = moved(), sim:time()
    sim:run { stop = function() return moved() > 0.55 * length end, duration = 2 }
    lp.record { speed = (moved() - first) / (sim:time() - time), velocity = sim:measure().velocity_x }
end

--- Of a line at which water meets a gas, per speed, by Cox's law out to the middle of the gap.
---@param cosine number
---@return number
local function line_drag(cosine)
    local angle, sine = math.acos(cosine), math.sqrt(1 - cosine * cosine)
    return p.friction
        + 2
            * water.viscosity
            * sine
            * sine
            / (angle - sine * cosine)
            * math.log(p.gap / 2 / sim:info().slip_length)
end
local drag = 12 * (water.viscosity + 2 * ambient.viscosity) * length / p.gap
    + line_drag(cos(advancing) + p.pull * threshold / tension)
    + line_drag(cos(advancing))
    + 2 * line_drag(cos(receding))
lp.record {
    expected = (p.pull - 1) * threshold / drag,
    dt = sim:info().dt,
    volume = sim:measure().volume / (length * p.gap * 4 * dx),
}
