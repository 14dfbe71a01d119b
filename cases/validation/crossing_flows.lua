-- One fluid on three levels, beside its twin on a uniform grid. Units are the lattice's.
local lp = require "lippmann"

local p = lp.parameters { flow = "sound", viscosity = 0.002 }
local periodic, domain = { type = "periodic" }, { levels = 3 }
local case = {
    domain = domain,
    vacuum_permittivity = 1,
    ambient = { density = 1, viscosity = p.viscosity },
    time_step = 1,
    boundaries = { bottom = periodic, top = periodic },
}

if p.flow == "sound" then
    -- A ring of sound leaves a fine box.
    domain.size = { 384, 384 }
    domain.fine = lp.shapes.box { from = { 160, 160 }, to = { 224, 224 } }
    case.boundaries.left, case.boundaries.right = periodic, periodic
    case.initial = {
        velocity = function(x, y)
            local outwards = 1e-4 * math.exp(-((x - 188) ^ 2 + (y - 195) ^ 2) / 24 ^ 2)
            return outwards * (x - 188), outwards * (y - 195)
        end,
    }
else
    -- Gravity drives Stokes flow past a row of spheres, in a tube with free slip.
    domain.geometry, domain.size = "axisymmetric", { 96, 192 }
    case.boundaries.right, case.gravity = { type = "slip" }, { 0, 1e-7 }
    case.solids = { sphere = { shape = lp.shapes.circle { center = { 0, 96 }, radius = 12 } } }
end
domain.cells = domain.size

local sim = lp.simulation(case)
domain.levels = 1
local twin = lp.simulation(case)
if p.flow == "sound" then
    local echo, passing = 0, 0
    for _ = 1, 60 do
        sim:step(4)
        twin:step(4)
        for y = 160, 224, 4 do
            echo =
                math.max(echo, math.abs(sim:sample("velocity_y", 188, y) - twin:sample("velocity_y", 188, y)))
        end
        passing = math.max(passing, math.abs(twin:sample("velocity_y", 188, 224)))
    end
    lp.record { echo = echo / passing }
else
    sim:step(60000)
    twin:step(60000)
end
local u, uniform, difference, peak = sim:field "velocity_y", twin:field "velocity_y", 0, 0
for k = 1, #u do
    difference, peak = math.max(difference, math.abs(u[k] - uniform[k])), math.max(peak, math.abs(uniform[k]))
end
lp.record { difference = difference / peak }
