-- Two equal drops merge on a wall that they do not wet, and jump. A quarter is enough. The radius, the
-- tension and the density are 1.
local lp = require "lippmann"

local p = lp.parameters { ohnesorge = 0.03, cells_per_radius = 16 }
local n = p.cells_per_radius

local sim = lp.simulation {
    domain = { size = { 2.5, 3.5, 2 }, cells = { 2.5 * n, 3.5 * n, 2 * n } },
    vacuum_permittivity = 1,
    drop = { density = 1, viscosity = p.ohnesorge },
    ambient = { density = 0.0012, viscosity = 0.018 * p.ohnesorge },
    surface_tension = 1,
    initial = { drop = lp.shapes.sphere { center = { 1, 1, 0 }, radius = 1 } },
    boundaries = { left = { type = "slip" }, back = { type = "slip" }, bottom = { contact_angle = 180 } },
}

-- The bridge strikes the wall, and the drop then leaves it. The thin gap goes on slowing it for a while.
sim:run { duration = 2.5, stop = function(drop) return drop.time > 1.5 and drop.attached end }
sim:run { duration = 2, stop = function(drop) return not drop.attached end }
local leaving = sim:measure()
sim:run { duration = 1, stop = function(drop) return drop.clearance > 0.1 end }
lp.record { speed = leaving.velocity_y, time = leaving.time, later_speed = sim:measure().velocity_y }
