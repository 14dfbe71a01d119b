-- A drop on a sticky wall is pushed sideways by gravity. It should stay pinned until the push exceeds
-- gamma (cos(receding) - cos(advancing)), and slide beyond that.
local lp = require "lippmann"

local p = lp.parameters {
    push = 0.8,
    advancing = 110,
    receding = 70,
    friction = 0,
    slip_length = 1e-6,
    cells_per_radius = 24,
}
local hold = math.cos(math.rad(p.receding)) - math.cos(math.rad(p.advancing))

local sim = lp.simulation {
    domain = { size = { 8, 2.5 }, cells = { 8 * p.cells_per_radius, 2.5 * p.cells_per_radius } },
    vacuum_permittivity = 1,
    drop = { density = 1, viscosity = 0.3 },
    ambient = { density = 0.01, viscosity = 0.003 },
    surface_tension = 1,
    gravity = { p.push * hold / (0.99 * math.pi), 0 },
    initial = { drop = lp.shapes.cap { x = 2.2, radius = 1, angle = (p.advancing + p.receding) / 2 } },
    boundaries = {
        bottom = {
            contact_angle = lp.wetting.surface {
                advancing = p.advancing,
                receding = p.receding,
                friction = p.friction,
            },
            slip_length = p.slip_length,
        },
    },
}

sim:run { duration = 30 }
local leaning = sim:measure()
sim:run { duration = 10 }
local drop = sim:measure()
lp.record {
    rear_speed = (drop.contact_left_x - leaning.contact_left_x) / 10,
    angle_left = drop.angle_left,
    angle_right = drop.angle_right,
}
