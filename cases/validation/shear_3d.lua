-- A drop is sheared between two walls, which may also be electrodes. The fluids have one viscosity. The
-- radius, the tension and the viscosity are 1.
local lp = require "lippmann"

local p = lp.parameters { capillary = 0.04, electric_capillary = 0, cells_per_radius = 16, duration = 9 }
local n, gap, R, S, periodic = p.cells_per_radius, 4, 2, 0.5, { type = "periodic" }
local speed, voltage =
    p.capillary * gap / 2, p.electric_capillary > 0 and gap / 2 * math.sqrt(p.electric_capillary) or nil

local sim = lp.simulation {
    domain = { origin = { -3, -gap / 2, 0 }, size = { 6, gap, 2.5 }, cells = { 6 * n, gap * n, 2.5 * n } },
    vacuum_permittivity = 1,
    drop = { density = 1, viscosity = 1, relative_permittivity = S, conductivity = 100 * R },
    ambient = { density = 1, viscosity = 1, conductivity = 100 },
    surface_tension = 1,
    initial = {
        drop = lp.shapes.sphere { center = { 0, 0, 0 }, radius = 1 },
        velocity = function(_, y) return p.capillary * y, 0, 0 end,
    },
    boundaries = {
        left = periodic,
        right = periodic,
        back = { type = "slip" },
        front = { type = "slip" },
        bottom = { velocity = { -speed, 0, 0 }, potential = voltage },
        top = { velocity = { speed, 0, 0 }, potential = voltage and -voltage },
    },
}
sim:run { duration = p.duration }

-- The drop's own axes, from the second moments of its section.
local distance, xx, xy, yy = sim:field "interface_distance", 0, 0, 0
for k = 0, distance.nx * distance.ny - 1 do
    local x, y = (k % distance.nx + 0.5) / n - 3, (k // distance.nx + 0.5) / n - gap / 2
    local inside = math.max(0, math.min(1, 0.5 - distance[k + 1] * n))
    xx, xy, yy = xx + inside * x * x, xy + inside * x * y, yy + inside * y * y
end
local spread = math.sqrt((xx - yy) ^ 2 + 4 * xy ^ 2)
local long, short = math.sqrt(xx + yy + spread), math.sqrt(xx + yy - spread)

-- Taylor's, with Shapira and Haber's correction for the walls.
local by_shear = p.capillary * 35 / 32 * (1 + 5.6996 / gap ^ 3 * 1.75)
local by_field = p.electric_capillary * 9 / 16 * (R ^ 2 + 1 - 2 * S + 1.5 * (R - S)) / (2 + R) ^ 2
lp.record { deformation = (long - short) / (long + short), expected = math.sqrt(by_shear ^ 2 + by_field ^ 2) }
