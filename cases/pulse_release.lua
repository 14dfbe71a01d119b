-- Release by one pulse or two. A second pulse, timed to the drop's rebound, pumps its oscillation, so
-- the drop can leave at a voltage at which one pulse fails. Try --set pulses=1.
local lp = require "lippmann"

local p = lp.parameters {
    voltage = 57,
    pulses = 2,
    radius = 0.5e-3,
    length = 1.8, -- of a pulse, in capillary times
    period = 3.9,
    cells_per_radius = 24,
    frames = true,
}
local r, tension, water = p.radius, 0.072, lp.fluids.water { conductivity = 0.1 }
local time = math.sqrt(water.density * r ^ 3 / tension)

local train = lp.schedules.pulse_train {
    value = p.voltage,
    duration = p.length * time,
    period = p.period * time,
    count = p.pulses,
}
local wall =
    { contact_angle = 120, potential = train, coating = { thickness = 1e-6, relative_permittivity = 2 } }
local needle = lp.shapes.box { from = { 0, 0.05 * r }, to = { 0.05 * r, 0.25 * r } }
local sim = lp.simulation {
    domain = {
        geometry = "axisymmetric",
        size = { 3 * r, 5 * r },
        cells = { 3 * p.cells_per_radius, 5 * p.cells_per_radius },
    },
    gravity = { 0, -9.81 },
    surface_tension = tension,
    ambient = lp.fluids.air,
    drop = water,
    initial = { drop = lp.shapes.cap { radius = r, angle = 120 } },
    electrodes = { needle = { shape = needle, potential = 0 } },
    boundaries = { bottom = wall },
}

local duration = train.ends + 3 * time
if p.frames then
    local trace = { quantity = "voltage", duration = duration, range = { 0, p.voltage } }
    sim:every(time / 8, function() sim:frame { arrows = { longest = r / time }, trace = trace } end)
end
local jump = sim:watch_jump()
sim:run { duration = duration, stop = function() return jump.jumped and jump.clearance > 0.3 * r end }
lp.record { jumped = jump.jumped }
print(jump.jumped and "The drop jumps." or "The drop stays on the wall.")
