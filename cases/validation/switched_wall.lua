-- A drop spreads while its wall is wetted more, and jumps when the wall's own angle returns. Units are the
-- radius of the sphere of equal volume, the tension and the drop's density.
local lp = require "lippmann"

local p = lp.parameters { cells_per_radius = 32 }
local angle = lp.schedules.step { from = 70, to = 120, at = 1.5 }

local sim = lp.simulation {
    domain = {
        geometry = "axisymmetric",
        size = { 3, 6 },
        cells = { 3 * p.cells_per_radius, 6 * p.cells_per_radius },
    },
    vacuum_permittivity = 1,
    drop = { density = 1, viscosity = 0.01 },
    ambient = { density = 0.001206, viscosity = 9.55e-5 },
    surface_tension = 1,
    gravity = { 0, -0.034 },
    initial = { drop = lp.shapes.cap { radius = 1, angle = 120 } },
    boundaries = { bottom = { contact_angle = angle, slip_length = 0.03 } },
}
sim:run { duration = 1 }
lp.record { radius = sim:measure().contact_radius }
sim:run { duration = 4 }
lp.record { speed = sim:measure().velocity_y }
