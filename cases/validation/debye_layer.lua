-- With a charge diffusivity alpha, a wall that blocks current gathers a Debye layer of length
-- L = sqrt(alpha eps / sigma). That is a capacitor eps / L, in series with the wall's own. Here the two
-- are equal, so the layer takes half the voltage.
local lp = require "lippmann"

local p = lp.parameters { wall = "coating", length = 10 } -- or a "solid"; in cells
local gap, thickness, shapes = 12 * math.ceil(p.length), p.wall == "solid" and 3 or 0, lp.shapes
local permittivity = 3 / p.length
local coating = p.wall == "coating" and { thickness = 1, relative_permittivity = permittivity / 3 } or nil

local sim = lp.simulation {
    domain = {
        origin = { 0, -thickness },
        size = { 4, gap + 2 * thickness },
        cells = { 4, gap + 2 * thickness },
    },
    vacuum_permittivity = 1,
    ambient = { density = 1, viscosity = 1, conductivity = 0.02 },
    charge_diffusivity = 0.02 * p.length ^ 2,
    solids = not coating and {
        slabs = {
            shape = -shapes.box { from = { -10, 0 }, to = { 14, gap } },
            relative_permittivity = permittivity,
        },
    } or nil,
    boundaries = {
        left = { type = "periodic" },
        right = { type = "periodic" },
        bottom = { potential = 0.02, coating = coating },
        top = { potential = -0.02, coating = coating },
    },
}
sim:run { duration = 250 * gap / p.length / 2 }
lp.record { charge_over_exact = sim:electrode("bottom").charge / (4 * 0.01 / p.length) }
