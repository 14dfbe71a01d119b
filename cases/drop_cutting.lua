-- A drop between two plates is cut in two. The pads on either side pull, and the one between them lets
-- go. That fails if the gap is too wide: try gap = 0.25e-3. A quarter of the device is simulated.
local lp = require "lippmann"

local p = lp.parameters { voltage = 62, pad = 0.5e-3, gap = 0.1e-3, cells_per_gap = 8, frames = true }
local dx, mirror = p.gap / p.cells_per_gap, { type = "slip" }
local cells = { math.ceil(1.6 * p.pad / dx), p.cells_per_gap, math.ceil(0.8 * p.pad / dx) }

-- A film of oil under the drop lets it slip.
local coating, angle, slip_length = { thickness = 1e-6, relative_permittivity = 2.5 }, 140, 1e-6
local sim = lp.simulation {
    domain = { size = { cells[1] * dx, p.gap, cells[3] * dx }, cells = cells },
    drop = lp.fluids.water { conductivity = 0.1 },
    ambient = lp.fluids.silicone_oil,
    surface_tension = 0.035,
    time_step = 0.055 * dx, -- about twice the automatic one, as the plates keep the flow slow
    initial = {
        drop = lp.shapes.cylinder { from = { 0, 0, 0 }, to = { 0, p.gap, 0 }, radius = 0.68 * p.pad },
    },
    electrodes = {
        middle = { boundary = "bottom", from = { 0, 0 }, to = { 0.48 * p.pad, 0.48 * p.pad }, potential = 0 },
        outer = {
            boundary = "bottom",
            from = { 0.52 * p.pad, 0 },
            to = { 1.48 * p.pad, 0.48 * p.pad },
            potential = p.voltage,
        },
    },
    boundaries = {
        bottom = { contact_angle = angle, slip_length = slip_length, coating = coating, potential = 0 },
        top = { contact_angle = angle, slip_length = slip_length, potential = 0 },
        left = mirror,
        back = mirror,
    },
}

local view, moments, scale = { azimuth = 20, elevation = 45 }, {}, sim:info().time_scale
if p.frames then
    sim:every(scale / 3, function() sim:frame { camera = view } end)
end
local cut
for _, half_width in ipairs { 0.45, 0.2, 0 } do
    local function necked() return sim:sample("phase", 0, p.gap / 2, half_width * p.pad) < 0.5 end
    cut = sim:run { duration = 20 * scale, stop = necked } == "stop"
    table.insert(moments, sim:snapshot { fields = { "phase" } })
    if not cut then
        break
    end
end
lp.record { cut = cut, time = sim:time() }
print(
    (cut and "The drop is cut at %.2f ms." or "The drop is still whole at %.2f ms."):format(1e3 * sim:time())
)
if p.frames then
    sim:run { duration = scale }
    table.insert(moments, sim:snapshot { fields = { "phase" } })
    lp.frame { file = "strip.png", strip = moments, columns = 2, width_mm = 183, camera = view }
    lp.movie { file = "cutting.mp4" }
end
