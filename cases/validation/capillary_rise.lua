-- A liquid climbs a gap that is open at both ends, overshoots, and rings (Gruending et al. 2020).
local lp = require "lippmann"

local p = lp.parameters {
    density = 83.1,
    gravity = 4.17,
    tension = 0.04,
    slip_length = 1e-3,
    cells = 16, -- across half of the gap
    duration = 0.7,
}
local half, angle = 5e-3, math.rad(30)

-- The meniscus starts as an arc, with a mean height of 10 mm.
local radius = half / math.cos(angle)
local mean_depth = (radius * math.sin(angle) + radius ^ 2 / half * (math.pi / 2 - angle)) / 2
local center = { 0, 2 * half + mean_depth }

local sim = lp.simulation {
    domain = { size = { half, 8 * half }, cells = { p.cells, 8 * p.cells } },
    drop = { density = p.density, viscosity = 0.01 },
    ambient = { density = p.density / 1000, viscosity = 1e-5 },
    surface_tension = p.tension,
    gravity = { 0, -p.gravity },
    initial = {
        drop = lp.shapes.half_plane { point = center, normal = { 0, 1 } }
            - lp.shapes.circle { center = center, radius = radius },
    },
    boundaries = {
        left = { type = "slip" },
        right = { contact_angle = 30, slip_length = p.slip_length },
        bottom = { type = "open" },
        top = { type = "open" },
    },
}

---@return number
local function apex()
    local low, high = 0, 8 * half
    for _ = 1, 30 do
        local middle = (low + high) / 2
        low, high = table.unpack(sim:sample("phase", 0, middle) > 0.5 and { middle, high } or { low, middle })
    end
    return low
end

local curve, peak, peak_time = {}, 0, 0
sim:every(2e-3, function()
    local height = apex()
    table.insert(curve, { sim:time(), 1e3 * height })
    peak, peak_time = math.max(peak, height), height > peak and sim:time() or peak_time
end)
sim:run { duration = p.duration }
lp.record { curve = curve, peak = 1e3 * peak, peak_time = peak_time, final = 1e3 * apex() }
