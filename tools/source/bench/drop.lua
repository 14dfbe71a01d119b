-- What tools/bench times: a leaky-dielectric drop that deforms and circulates in a field.
local core = require "lippmann.core"
local lp = require "lippmann"

local p = lp.parameters { cells = 200, steps = 10000, geometry = "planar", uniform = false }
local planar, solid = p.geometry ~= "axisymmetric", p.geometry == "3d"
local side = { type = planar and "periodic" or "slip" }

local sim = lp.simulation {
    domain = {
        geometry = not solid and p.geometry or nil,
        size = { 8, 8, solid and 8 or nil },
        cells = { p.cells, p.cells, solid and p.cells or nil },
        levels = p.uniform and 1 or nil,
    },
    vacuum_permittivity = 1,
    drop = { density = 2, viscosity = 1, relative_permittivity = 2, conductivity = 1e3 },
    ambient = { density = 1, viscosity = 1, conductivity = 1e3 },
    surface_tension = 5,
    initial = {
        drop = solid and lp.shapes.sphere { center = { 4, 4, 4 }, radius = 2 }
            or lp.shapes.circle { center = { planar and 4 or 0, 4 }, radius = 1 },
    },
    boundaries = {
        left = side,
        right = side,
        back = solid and side or nil,
        front = solid and side or nil,
        bottom = { potential = solid and 5 or 8 },
        top = { potential = 0 },
    },
}

-- From the very first step, so the dense solves that follow the switching on are timed too.
local began = core.wall_clock()
sim:step(p.steps)
lp.record { updates_a_second = p.cells ^ (solid and 3 or 2) * p.steps / (core.wall_clock() - began) }
