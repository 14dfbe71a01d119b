-- A water drop in silicone oil rests at 160 degrees, so it has little wall to let go of. It is spread,
-- held until it is still, and released.
local lp = require "lippmann"

local p = lp.parameters { voltage = 75, radius = 0.6e-3, cells_per_radius = 24 }
local r, n = p.radius, p.cells_per_radius

local sim = lp.simulation {
    domain = { geometry = "axisymmetric", size = { 3 * r, 4.5 * r }, cells = { 3 * n, 4.5 * n } },
    drop = lp.fluids.water { conductivity = 0.1 },
    ambient = lp.fluids.silicone_oil,
    surface_tension = 0.038,
    gravity = { 0, -9.81 },
    initial = { drop = lp.shapes.cap { radius = r, angle = 160 } },
    boundaries = {
        bottom = {
            contact_angle = lp.wetting.surface { angle = 160, saturation = 60 },
            slip_length = 5e-6, -- on the trace of oil that stays under the drop
            coating = { thickness = 1e-6, relative_permittivity = 1.93 },
            potential = lp.schedules.pulse { value = p.voltage, duration = 0.025 },
        },
    },
    electrodes = {
        wire = { shape = lp.shapes.circle { center = { 0, 0.3 * r }, radius = 0.06 * r }, potential = 0 },
    },
}

local highest, jump = 0, sim:watch_jump()
sim:every(1e-3, function()
    highest = math.max(highest, sim:measure().clearance)
    sim:frame {
        left = { field = "speed", colormap = "blues" },
        right = { streamlines = true },
        trace = "clearance",
    }
end)
sim:run { duration = 0.06 }
lp.record { jumped = jump.jumped, highest_clearance = highest }
print(("The drop clears the wall by %.3f mm."):format(1e3 * highest))
