-- A drop of water steps to the next pad of a DropBot's chip, and its peak speed is read. Half is simulated.
local lp = require "lippmann"

local p = lp.parameters { voltage = 80, hysteresis = 5, friction = 0.2, saturation = 95, cells = 16 }

local pitch, gap = 2.25e-3, 144e-6
local function pad(k, potential)
    local from, to = { (k - 0.99) * pitch, -0.49 * pitch }, { (k - 0.01) * pitch, 0.49 * pitch }
    return { boundary = "bottom", from = from, to = to, potential = potential }
end
local teflon = lp.wetting.surface {
    advancing = 117,
    receding = 117 - p.hysteresis,
    friction = p.friction,
    saturation = p.saturation,
}
local start = -0.45 * pitch
local sim = lp.simulation {
    domain = {
        geometry = "gap",
        origin = { -1.375 * pitch, 0, 0 },
        size = { 2.75 * pitch, gap, 0.875 * pitch },
        cells = { 2.75 * p.cells, 1, 0.875 * p.cells },
    },
    drop = lp.fluids.water { conductivity = 0.1 },
    ambient = lp.fluids.air,
    surface_tension = 0.072,
    ac = { frequency = 316 },
    initial = {
        drop = lp.shapes.cylinder { from = { start, 0, 0 }, to = { start, gap, 0 }, radius = 0.62 * pitch },
    },
    electrodes = { first = pad(0, 0), second = pad(1, p.voltage) },
    boundaries = {
        back = { type = "slip" },
        bottom = { contact_angle = teflon, coating = { capacitance = 4.915e-6 } },
        top = { contact_angle = teflon, potential = 0 },
    },
}

-- As on the chip, the speed is the rate at which the pad's capacitance grows to that of a full pad.
local INTERVAL, full = 0.01, 4.915e-6 * 0.98 * pitch * 0.49 * pitch
local last, peak = sim:electrode("second").capacitance, 0
while sim:time() < 1 and last < 0.75 * full do
    local before = sim:time()
    sim:run { duration = INTERVAL }
    local now = sim:electrode("second").capacitance
    peak, last = math.max(peak, (now - last) / full * pitch / (sim:time() - before)), now
end
lp.record { speed = peak }
