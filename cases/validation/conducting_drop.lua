-- Taylor's limit: a conducting drop in a uniform field has a steady shape only up to an electric
-- capillary number eps E^2 r / gamma of about 0.21. Beyond it, the drop stretches without end.
local lp = require "lippmann"

local p = lp.parameters { Ca = 0.15, cells_per_radius = 25 }
local sim = lp.simulation {
    domain = {
        geometry = "axisymmetric",
        size = { 6, 6 },
        cells = { 6 * p.cells_per_radius, 6 * p.cells_per_radius },
    },
    vacuum_permittivity = 1,
    drop = { density = 1, viscosity = 0.5, conductivity = 1e6 },
    ambient = { density = 1, viscosity = 0.5 },
    surface_tension = 1,
    initial = { drop = lp.shapes.circle { center = { 0, 0 }, radius = 1 } },
    boundaries = {
        right = { type = "slip" },
        bottom = { type = "slip", potential = 0 },
        top = { potential = 6 * math.sqrt(p.Ca) },
    },
}

local ending =
    sim:run { duration = 100, steady = true, stop = function(drop) return drop.deformation > 0.45 end }
lp.record { unstable = ending == "stop", deformation = sim:measure().deformation }
