-- Does the drop jump? A water drop in air sits on a coated electrode, grounded by a needle. A voltage
-- spreads it, and is cut when the contact radius peaks. The drop recoils, and may leave the wall.
local lp = require "lippmann"

local p = lp.parameters {
    voltage = 95,
    radius = 0.5e-3, -- of the sphere with the drop's volume
    angle = 120,
    friction = 0, -- of the contact line, in Pa s
    cells_per_radius = 32,
    frames = true,
}

local r, tension = p.radius, 0.072
local water = lp.fluids.water { conductivity = 0.1 }
local capillary_time = math.sqrt(water.density * r ^ 3 / tension)

local sim = lp.simulation {
    domain = {
        geometry = "axisymmetric",
        size = { 3 * r, 7 * r },
        cells = { 3 * p.cells_per_radius, 7 * p.cells_per_radius },
    },
    drop = water,
    ambient = lp.fluids.air,
    surface_tension = tension,
    gravity = { 0, -9.81 },
    initial = { drop = lp.shapes.cap { radius = r, angle = p.angle } },
    boundaries = {
        bottom = {
            contact_angle = lp.wetting.surface { angle = p.angle, friction = p.friction },
            potential = p.voltage,
            coating = { thickness = 1e-6, relative_permittivity = 2 },
        },
        top = { potential = 0 },
    },
    electrodes = {
        needle = {
            shape = lp.shapes.box { from = { 0, 0.05 * r }, to = { 0.05 * r, 0.25 * r } },
            potential = 0,
        },
    },
}

if p.frames then
    local trace = { quantity = "contact_radius", duration = 8 * capillary_time, range = { 0, 2.5 * r } }
    sim:every(
        capillary_time / 12,
        function() sim:frame { streamlines = { color = "gray", spacing = 12 }, trace = trace } end
    )
end
local moments = { sim:snapshot() }

-- Spread. Ripples stall the contact line on its way. After those, it has peaked once it comes back a little.
local widest = 0
sim:run {
    duration = 3 * capillary_time,
    stop = function(drop)
        widest = math.max(widest, drop.contact_radius)
        return drop.time > 1.5 * capillary_time and drop.contact_radius < 0.998 * widest
    end,
}

-- Release. A drop that only grazes the wall has not jumped yet.
local release_time, takeoff = sim:time(), nil
table.insert(moments, sim:snapshot())
sim:set_potential("bottom", 0)
sim:when(function(drop) return drop.clearance > 0.1 * r end, function() takeoff = sim:measure() end)
for _, duration in ipairs { 0.7, 0.6, 0.7, 1, 2 } do
    sim:run { duration = duration * capillary_time }
    table.insert(moments, sim:snapshot())
end
if p.frames then
    lp.frame {
        file = "strip.png",
        strip = moments,
        width_mm = 183,
        crop = { from = { -2.4 * r, 0 }, to = { 2.4 * r, 7 * r } },
    }
end

lp.record { jumped = takeoff ~= nil, release_time = release_time, widest_contact_radius = widest }
print(("Released at %.2f ms, at a contact radius of %.3f mm."):format(1e3 * release_time, 1e3 * widest))
if takeoff then
    lp.record { takeoff_time = takeoff.time, jump_speed = takeoff.velocity_y }
    print(("The drop jumps at %.2f ms, at %.3f m/s."):format(1e3 * takeoff.time, takeoff.velocity_y))
else
    print "The drop stays on the wall."
end
