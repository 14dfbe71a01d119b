-- A drop is dispensed from a reservoir, between two plates. Two pads draw out a finger. Then the first
-- lets go, and the reservoir pulls back until the neck breaks. Half of the device is simulated.
local lp = require "lippmann"

local p = lp.parameters { voltage = 66, pad = 0.3e-3, gap = 0.1e-3, cells_per_gap = 8, frames = true }
local dx, w = p.gap / p.cells_per_gap, p.pad
local cells = { math.ceil(4.1 * w / dx), p.cells_per_gap, math.ceil(1.2 * w / dx) }

-- A film of oil under the drop lets it slip.
local coating, angle, slip_length = { thickness = 1e-6, relative_permittivity = 2.5 }, 140, 1e-6
local sim = lp.simulation {
    domain = { origin = { -2 * w, 0, 0 }, size = { cells[1] * dx, p.gap, cells[3] * dx }, cells = cells },
    drop = lp.fluids.water { conductivity = 0.1 },
    ambient = lp.fluids.silicone_oil,
    surface_tension = 0.035,
    time_step = 0.055 * dx, -- about twice the automatic one, as the plates keep the flow slow
    initial = {
        drop = lp.shapes.cylinder { from = { -0.65 * w, 0, 0 }, to = { -0.65 * w, p.gap, 0 }, radius = w },
    },
    electrodes = {
        reservoir = {
            boundary = "bottom",
            from = { -1.9 * w, 0 },
            to = { -0.02 * w, 1.05 * w },
            potential = 0,
        },
        gate = {
            boundary = "bottom",
            from = { 0.02 * w, 0 },
            to = { 0.98 * w, 0.45 * w },
            potential = p.voltage,
        },
        target = {
            boundary = "bottom",
            from = { 1.02 * w, 0 },
            to = { 1.98 * w, 0.48 * w },
            potential = p.voltage,
        },
    },
    boundaries = {
        bottom = { contact_angle = angle, slip_length = slip_length, coating = coating, potential = 0 },
        top = { contact_angle = angle, slip_length = slip_length, potential = 0 },
        back = { type = "slip" },
    },
}

local view, moments, scale = { azimuth = 20, elevation = 45 }, {}, sim:info().time_scale
if p.frames then
    sim:every(scale / 3, function() sim:frame { camera = view } end)
end

--- Runs until a point midway between the plates is wet, or dry.
---@param x number
---@param z number
---@param wet boolean
local function run_until(x, z, wet)
    sim:run {
        duration = 10 * scale,
        stop = function() return sim:sample("phase", x, p.gap / 2, z) > 0.5 == wet end,
    }
    table.insert(moments, sim:snapshot { fields = { "phase" } })
end

run_until(w, 0, true)
run_until(1.8 * w, 0, true)
sim:set_potential("gate", 0)
sim:set_potential("reservoir", p.voltage)
run_until(0.5 * w, 0.15 * w, false)
sim:run { duration = 10 * scale, stop = function(water) return water.drop_count > 1 end }
sim:run { duration = scale }
table.insert(moments, sim:snapshot { fields = { "phase" } })

local drops = sim:drops()
local volume = drops[2] and 2 * drops[#drops].volume
lp.record { dispensed = volume ~= nil, volume = volume }
print(volume and ("A drop of %.1f nL is dispensed."):format(1e12 * volume) or "No drop breaks off.")
if p.frames then
    lp.frame { file = "strip.png", strip = moments, columns = 2, width_mm = 183, camera = view }
    lp.movie { file = "dispensing.mp4" }
end
