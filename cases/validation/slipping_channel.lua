-- Gravity drives one fluid along a tilted channel between solids, on which it slips. In the middle,
--     u = g (H^2 / 8 + slip_length H / 2) / nu.
-- Lengths are in cells. The channel leaves the box at one periodic side, and comes back at another.
local lp = require "lippmann"

local p = lp.parameters { slip_length = 4, run = 2, cells = 48 } -- it climbs one cell in `run`
local tilt, thickness, viscosity = math.atan(1, p.run), 8, 0.1
local sine, cosine = math.sin(tilt), math.cos(tilt)
local period = p.cells * cosine
local width = period - thickness
local gravity = 0.01 * viscosity / (width ^ 2 / 8 + p.slip_length * width / 2)
local periodic = { type = "periodic" }

local sim = lp.simulation {
    domain = { size = { p.run * p.cells, p.cells }, cells = { p.run * p.cells, p.cells } },
    vacuum_permittivity = 1,
    ambient = { density = 1, viscosity = viscosity },
    gravity = { gravity * cosine, gravity * sine },
    time_step = 1,
    boundaries = { left = periodic, right = periodic, bottom = periodic, top = periodic },
    solids = {
        wall = {
            shape = function(x, y)
                return math.abs((y * cosine - x * sine + 0.2) % period - period / 2) - thickness / 2
            end,
            slip_length = p.slip_length,
        },
    },
}

sim:run { duration = 10 * 0.01 / gravity }
lp.record { speed_over_exact = sim:measure().max_speed / 0.01 }
