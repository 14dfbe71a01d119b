-- Taylor's leaky drop, as an eighth of a sphere or as half of an axisymmetric one. The round box has
-- the square one's cross-section.
local lp = require "lippmann"

local p = lp.parameters { solid = true, R = 5, S = 0.5, capillary = 0.1, cells_per_radius = 16, duration = 4 }
local n, mirror, side = p.cells_per_radius, { type = "slip" }, 2.5
local radial = math.floor(2 * side / math.sqrt(math.pi) * n + 0.5)

local sim = lp.simulation {
    domain = p.solid and { size = { side, side, side }, cells = { side * n, side * n, side * n } }
        or { geometry = "axisymmetric", size = { radial / n, side }, cells = { radial, side * n } },
    vacuum_permittivity = 1,
    drop = { density = 1, viscosity = 0.3, relative_permittivity = p.S, conductivity = 300 * p.R },
    ambient = { density = 1, viscosity = 0.3, conductivity = 300 },
    surface_tension = 1,
    initial = {
        drop = p.solid and lp.shapes.sphere { center = { 0, 0, 0 }, radius = 1 }
            or lp.shapes.circle { center = { 0, 0 }, radius = 1 },
    },
    boundaries = {
        left = p.solid and mirror or nil,
        back = p.solid and mirror or nil,
        front = p.solid and mirror or nil,
        right = mirror,
        bottom = { type = "slip", potential = 0 },
        top = { potential = side * math.sqrt(p.capillary) },
    },
}
sim:run { duration = p.duration }
local point = { 0, 0.6, p.solid and 0 or nil }
lp.record { deformation = sim:measure().deformation, speed = sim:sample("velocity_y", table.unpack(point)) }
