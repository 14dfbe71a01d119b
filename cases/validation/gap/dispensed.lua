-- Three pads draw a finger from a reservoir, which then pulls back from the last. The first may lie in
-- a notch of the reservoir's pad. Half of the chip is simulated.
local lp = require "lippmann"

local p = lp.parameters { cells = 16, offset = 0, friction = 0.02, voltage = 70, notch = true }

local pitch, gap = 2e-3, 100e-6
local dx = pitch / p.cells
local function pad(k, potential)
    local from, to = { (k - 0.99) * pitch, -0.49 * pitch }, { (k - 0.01) * pitch, 0.49 * pitch }
    return { boundary = "bottom", from = from, to = to, potential = potential }
end
local reservoir = lp.shapes.box {
    from = { -2 * pitch, -1.5 * pitch },
    to = { (p.notch and 0.99 or -0.01) * pitch, 1.5 * pitch },
} - lp.shapes.box { from = { -0.01 * pitch, -0.51 * pitch }, to = { 2 * pitch, 0.51 * pitch } }
local function pulse(start, finish)
    return lp.schedules.pulse { value = p.voltage, start = start, duration = finish - start }
end
local plate = lp.wetting.surface { advancing = 117, receding = 112, saturation = 60, friction = p.friction }
local sim = lp.simulation {
    domain = {
        geometry = "gap",
        origin = { -2.25 * pitch + p.offset * dx, 0, 0 },
        size = { 5.75 * pitch, gap, 1.75 * pitch },
        cells = { 5.75 * p.cells, 1, 1.75 * p.cells },
    },
    drop = lp.fluids.water { conductivity = 0.1 },
    ambient = lp.fluids.air,
    surface_tension = 0.072,
    initial = {
        drop = lp.shapes.cylinder {
            from = { -0.5 * pitch, 0, 0 },
            to = { -0.5 * pitch, gap, 0 },
            radius = 1.2 * pitch,
        },
    },
    electrodes = {
        reservoir = { boundary = "bottom", outline = reservoir, potential = pulse(0.13, 1) },
        first = pad(1, pulse(0, 0.13)),
        second = pad(2, pulse(0.03, 0.13)),
        third = pad(3, pulse(0.07, 1)),
    },
    boundaries = {
        back = { type = "slip" },
        bottom = { contact_angle = plate, coating = { capacitance = 20e-6 } },
        top = { contact_angle = plate, potential = 0 },
    },
}
sim:run { duration = 0.25 }
local drops = sim:drops()
lp.record {
    drops = #drops,
    volume = 2 * drops[#drops].volume / (pitch * pitch * gap),
    time = sim:events()[1].time,
}
