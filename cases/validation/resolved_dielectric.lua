-- Electrowetting on a dielectric that is a solid, some cells thick. Far from it, the drop should meet it
-- at Lippmann's angle, the more so the thinner it is.
--
-- Much of the field's pull lies too near the contact line for the grid. The engine adds that part to the
-- wetting condition, so the angle at the wall is not Young's. The pull is summed from the solved field,
-- with no use of Lippmann's law, but the flow does not bend the surface under it.
local lp = require "lippmann"

local p = lp.parameters { cells_per_radius = 24, gain = 0.5, thickness = 0.125 }
local permittivity, d = 2, p.thickness

local sim = lp.simulation {
    domain = {
        size = { 3, 2.5 },
        cells = { 3 * p.cells_per_radius, 2.5 * p.cells_per_radius },
        origin = { 0, -d },
    },
    vacuum_permittivity = 1,
    drop = { density = 1, viscosity = 0.2, relative_permittivity = 80, conductivity = 1e6 },
    ambient = { density = 0.1, viscosity = 0.02 },
    surface_tension = 1,
    initial = { drop = lp.shapes.cap { y = 0, radius = 1, angle = 120 } },
    solids = {
        slab = {
            shape = lp.shapes.half_plane { point = { 0, 0 }, normal = { 0, 1 } },
            relative_permittivity = permittivity,
            contact_angle = 120,
        },
    },
    boundaries = {
        left = { type = "slip" },
        bottom = { potential = math.sqrt(2 * p.gain * d / permittivity) },
    },
    electrodes = { wire = { shape = lp.shapes.circle { center = { 0, 0.5 }, radius = 0.1 }, potential = 0 } },
}

sim:run { duration = 60, steady = true }
sim:frame { field = "potential" }
local drop = sim:measure()

-- The cap with the drop's area and height, since its foot bends towards Young's angle.
local low, high = 0, math.pi
for _ = 1, 40 do
    local theta = (low + high) / 2
    if
        (theta - math.sin(theta) * math.cos(theta)) / (1 - math.cos(theta)) ^ 2
        > 2 * drop.volume / drop.height ^ 2
    then
        low = theta
    else
        high = theta
    end
end
lp.record { share_of_lippmann = (math.cos(low) + 0.5) / p.gain, residual_speed = drop.max_speed }
