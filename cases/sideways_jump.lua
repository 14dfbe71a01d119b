-- A drop sits on two electrodes, and only the right one is switched on. It spreads that way. When the
-- voltage is cut it recoils, and leaves the wall at a slant. Half of it is simulated.
local lp = require "lippmann"

local p = lp.parameters {
    voltage = 100,
    pulse = 1.5, -- over the capillary time
    angle = 155,
    cells_per_radius = 12,
    frames = true,
}
local r, n, tension = 0.5e-3, p.cells_per_radius, 0.072
local water = lp.fluids.water { viscosity = 3e-3, conductivity = 0.1 }
local capillary_time = math.sqrt(water.density * r ^ 3 / tension)

local sim = lp.simulation {
    domain = {
        origin = { -1.5 * r, 0, 0 },
        size = { 6.5 * r, 4 * r, 1.75 * r },
        cells = { 6.5 * n, 4 * n, 1.75 * n },
    },
    drop = water,
    ambient = lp.fluids.air,
    surface_tension = tension,
    gravity = { 0, -9.81, 0 },
    initial = { drop = lp.shapes.cap { radius = r, angle = p.angle } },
    electrodes = {
        right_half = {
            boundary = "bottom",
            from = { 0, 0 },
            to = { 2.5 * r, 1.5 * r },
            potential = p.voltage,
        },
        wire = {
            shape = lp.shapes.cylinder {
                from = { 0.4 * r, 0.4 * r, 0 },
                to = { 0.4 * r, 4 * r, 0 },
                radius = 0.1 * r,
            },
            potential = 0,
        },
    },
    boundaries = {
        bottom = {
            contact_angle = p.angle,
            slip_length = 1e-6,
            potential = 0,
            coating = { thickness = 1e-6, relative_permittivity = 2 },
        },
        back = { type = "slip" },
    },
}

local view, moments = { azimuth = 15, elevation = 18 }, {}
if p.frames then
    sim:every(capillary_time / 10, function() sim:frame { camera = view } end)
end
local function keep() table.insert(moments, sim:snapshot { fields = { "phase" } }) end

keep()
sim:run { duration = p.pulse * capillary_time }
keep()
sim:set_potential("right_half", 0)
local jump = sim:watch_jump()
local jumped = sim:run { duration = 3 * capillary_time, stop = function() return jump.jumped end } == "stop"
local drop = sim:measure()
keep()
lp.record { jumped = jumped, speed_x = drop.velocity_x, speed_y = drop.velocity_y }
print(
    jumped
            and ("The drop leaves at %.3f m/s sideways and %.3f m/s upwards."):format(
                drop.velocity_x,
                drop.velocity_y
            )
        or "The drop stays on the wall."
)
if p.frames then
    sim:run { duration = capillary_time }
    keep()
    lp.frame { file = "strip.png", strip = moments, columns = 2, width_mm = 183, camera = view }
    lp.movie { file = "jump.mp4" }
end
