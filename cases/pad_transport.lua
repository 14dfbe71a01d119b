-- A drop is carried along a row of square pads, between two plates, while the oil goes round it. Each
-- pad is switched on as the drop settles on the one before. Half of the device is simulated.
local lp = require "lippmann"

local p =
    lp.parameters { voltage = 55, pads = 3, pad = 0.3e-3, gap = 0.1e-3, cells_per_gap = 8, frames = true }
local dx = p.gap / p.cells_per_gap
local cells = { math.ceil((p.pads + 0.4) * p.pad / dx), p.cells_per_gap, math.ceil(0.8 * p.pad / dx) }

local pads = {}
for k = 1, p.pads do
    local from, to = { (k - 0.98) * p.pad, 0 }, { (k - 0.02) * p.pad, 0.48 * p.pad }
    pads["pad" .. k] = { boundary = "bottom", from = from, to = to, potential = 0 }
end
-- A film of oil under the drop lets it slip.
local coating, angle, slip_length = { thickness = 1e-6, relative_permittivity = 2.5 }, 140, 1e-6
local sim = lp.simulation {
    domain = {
        origin = { -0.2 * p.pad, 0, 0 },
        size = { cells[1] * dx, p.gap, cells[3] * dx },
        cells = cells,
    },
    drop = lp.fluids.water { conductivity = 0.1 },
    ambient = lp.fluids.silicone_oil,
    surface_tension = 0.035,
    time_step = 0.055 * dx, -- about twice the automatic one, as the plates keep the flow slow
    initial = {
        drop = lp.shapes.cylinder {
            from = { 0.6 * p.pad, 0, 0 },
            to = { 0.6 * p.pad, p.gap, 0 },
            radius = 0.62 * p.pad,
        },
    },
    electrodes = pads,
    boundaries = {
        bottom = { contact_angle = angle, slip_length = slip_length, coating = coating, potential = 0 },
        top = { contact_angle = angle, slip_length = slip_length, potential = 0 },
        back = { type = "slip" },
    },
}

local view, moments, arrivals = { azimuth = 20, elevation = 40 }, {}, {}
if p.frames then
    sim:every(sim:info().time_scale / 3, function() sim:frame { camera = view } end)
end
for k = 2, p.pads do
    sim:set_potential("pad" .. k - 1, 0)
    sim:set_potential("pad" .. k, p.voltage)
    for _, place in ipairs { k - 1, k - 0.58 } do
        sim:run {
            duration = 30 * sim:info().time_scale,
            stop = function(drop) return drop.centroid_x > place * p.pad end,
        }
        table.insert(moments, sim:snapshot { fields = { "phase" } })
    end
    if sim:measure().centroid_x < (k - 0.6) * p.pad then
        print(("The drop does not reach pad %d."):format(k))
        break
    end
    arrivals[k - 1] = sim:time()
    print(("The drop reaches pad %d at %.2f ms."):format(k, 1e3 * sim:time()))
end
lp.record { arrivals = arrivals }
if p.frames then
    lp.frame { file = "strip.png", strip = moments, columns = 2, width_mm = 183, camera = view }
    lp.movie { file = "transport.mp4" }
end
