-- A water drop recoils or spreads in air, on nested grids and on a uniform one. Units are the drop's radius,
-- its density and the tension.
local lp = require "lippmann"

local p = lp.parameters {
    width = 3,
    height = 5,
    start = 60,
    angle = 120,
    cells_per_radius = 24,
    samples = 12,
    duration = 3,
}

local case = {
    domain = {
        geometry = "axisymmetric",
        size = { p.width, p.height },
        cells = { p.width * p.cells_per_radius, p.height * p.cells_per_radius },
    },
    vacuum_permittivity = 1,
    drop = { density = 1, viscosity = 0.005286 },
    ambient = { density = 0.001206, viscosity = 9.55e-5 },
    surface_tension = 1,
    initial = { drop = lp.shapes.cap { radius = 1, angle = p.start } },
    boundaries = { bottom = { contact_angle = p.angle, slip_length = 0.03 } },
}
local sim = lp.simulation(case)
case.domain.levels = 1
local twin = lp.simulation(case)

local difference = 0
for _ = 1, p.samples do
    sim:run { duration = p.duration / p.samples }
    twin:step(sim:info().steps - twin:info().steps)
    local distance = twin:field "interface_distance"
    for _, name in ipairs { "velocity_x", "velocity_y" } do
        local expected = twin:field(name)
        for k, value in ipairs(sim:field(name)) do
            if distance[k] > 0.25 then
                difference = math.max(difference, math.abs(value - expected[k]))
            end
        end
    end
end
lp.record { speed = sim:measure().velocity_y, twin_speed = twin:measure().velocity_y, difference = difference }
