-- Two drops between two plates are drawn onto the electrode between them, and merge. They do not reach
-- the top one, so they float, and each takes its potential from the pads beneath it.
local lp = require "lippmann"

local p = lp.parameters { voltage = 100, cells_per_radius = 24 }
local r = 0.3e-3

local function pad(from, to, potential)
    return { boundary = "bottom", from = from * r, to = to * r, potential = potential }
end
local sim = lp.simulation {
    domain = {
        size = { 8 * r, 3 * r },
        origin = { -4 * r, 0 },
        cells = { 8 * p.cells_per_radius, 3 * p.cells_per_radius },
    },
    drop = lp.fluids.water { viscosity = 0.015, conductivity = 0.01 },
    ambient = lp.fluids.air,
    surface_tension = 0.072,
    initial = {
        drop = lp.shapes.cap { x = -1.7 * r, radius = r, angle = 110 }
            + lp.shapes.cap { x = 1.7 * r, radius = 0.9 * r, angle = 110 },
    },
    boundaries = {
        bottom = { contact_angle = 110, coating = { thickness = 1e-6, relative_permittivity = 2 } },
    },
    electrodes = { left_pad = pad(-4, -1.1, 0), middle = pad(-1, 1, p.voltage), right_pad = pad(1.1, 4, 0) },
}

for k, drop in ipairs(sim:drops()) do
    print(
        ("Drop %d spans x = %.2f to %.2f mm."):format(
            k,
            1e3 * drop.contact_left_x,
            1e3 * drop.contact_right_x
        )
    )
end
sim:every(
    1e-4,
    function() sim:frame { field = "potential", range = { 0, p.voltage }, contours = { levels = 10 } } end
)
sim:when(function(drops) return drops.drop_count == 1 end, function()
    lp.record { merge_time = sim:time() }
    sim:set_potential("middle", 0)
end)
sim:run { duration = 6e-3 }
lp.record { merged = #sim:drops() == 1 }
