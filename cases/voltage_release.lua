-- Does the drop jump? A water drop in air sits on an electrode under a fluoropolymer film, grounded by
-- a thin wire. A voltage spreads it, and is cut when it is flattest. It recoils, and may leave the wall.
local lp = require "lippmann"

local p = lp.parameters {
    voltage = 95,
    fall_time = 0.7e-3, -- that the source takes to discharge the film
    radius = 0.5e-3, -- of the sphere with the drop's volume
    angle = 120, -- midway between the advancing and the receding one
    hysteresis = 10, -- their difference
    saturation = 70, -- the least angle that a voltage can reach
    friction = 0, -- of the contact line, in Pa s
    slip_length = 1e-9, -- the default
    width = 3, -- of the box, in radii
    height = 5,
    cells_per_radius = 32,
    frames = true,
}

local r, tension = p.radius, 0.072
local water = lp.fluids.water { conductivity = 0.1 }
local capillary_time = math.sqrt(water.density * r ^ 3 / tension)

local sim = lp.simulation {
    domain = {
        geometry = "axisymmetric",
        size = { p.width * r, p.height * r },
        cells = { p.width * p.cells_per_radius, p.height * p.cells_per_radius },
    },
    drop = water,
    ambient = lp.fluids.air,
    surface_tension = tension,
    gravity = { 0, -9.81 },
    initial = { drop = lp.shapes.cap { radius = r, angle = p.angle } },
    boundaries = {
        bottom = {
            contact_angle = lp.wetting.surface {
                advancing = p.angle + p.hysteresis / 2,
                receding = p.angle - p.hysteresis / 2,
                saturation = p.saturation,
                friction = p.friction,
            },
            slip_length = p.slip_length,
            potential = p.voltage,
            coating = { thickness = 1e-6, relative_permittivity = 2 },
        },
        top = { potential = 0 },
    },
    electrodes = {
        needle = {
            shape = lp.shapes.box { from = { 0, 0.125 * r }, to = { 0.03 * r, p.height * r } },
            potential = 0,
        },
    },
}

if p.frames then
    local trace = { quantity = "contact_radius", duration = 7 * capillary_time, range = { 0, 2.5 * r } }
    sim:every(
        capillary_time / 12,
        function() sim:frame { streamlines = { color = "gray", spacing = 12 }, trace = trace } end
    )
end
local moments = { sim:snapshot() }

-- Spread, until the drop's centre stops sinking.
local widest = 0
sim:run {
    duration = 3 * capillary_time,
    stop = function(drop)
        widest = math.max(widest, drop.contact_radius)
        return drop.time > capillary_time and drop.velocity_y >= 0
    end,
}

-- Release. A drop that spreads again will never jump.
local release_time, jump = sim:time(), sim:watch_jump()
table.insert(moments, sim:snapshot())
sim:set_potential(
    "bottom",
    lp.schedules.ramp { from = p.voltage, to = 0, start = release_time, duration = p.fall_time }
)
local narrowest = math.huge
local function spreads_again(drop)
    narrowest = math.min(narrowest, drop.contact_radius)
    return drop.time > release_time + p.fall_time and drop.contact_radius > narrowest + 0.2 * r
end
sim:when(
    function(drop) return jump.jumped or spreads_again(drop) end,
    function() lp.decide { jumped = jump.jumped } end -- a threshold search needs no more
)
for _, duration in ipairs { 0.9, 0.8, 0.9, 1, 1.4 } do
    sim:run { duration = duration * capillary_time }
    table.insert(moments, sim:snapshot())
end
if p.frames then
    lp.frame {
        file = "strip.png",
        strip = moments,
        width_mm = 183,
        crop = { from = { -2.2 * r, 0 }, to = { 2.2 * r, p.height * r } },
    }
end

lp.record { jumped = jump.jumped, release_time = release_time, widest_contact_radius = widest }
print(("Released at %.2f ms, at a contact radius of %.3f mm."):format(1e3 * release_time, 1e3 * widest))
if jump.jumped then
    lp.record { takeoff_time = jump.time, jump_speed = jump.speed }
    print(("The drop jumps at %.2f ms, at %.3f m/s."):format(1e3 * jump.time, jump.speed))
else
    print "The drop stays on the wall."
end
