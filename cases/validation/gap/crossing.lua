-- A drop steps from one square pad to the next. The time is that in which its centroid goes from a
-- fifth of the way to four fifths. Only the domain differs between the gap and three dimensions.
local lp = require "lippmann"

local p = lp.parameters {
    geometry = "gap", -- or "3d"
    cells = 16, -- along a pad
    gaps = 10, -- likewise
    turn = 0, -- of the row, in degrees
    offset = 0, -- in cells
    half = false, -- of a narrower box, with a mirror
    voltage = 60,
    viscosity = 1e-3,
    friction = 0,
    hysteresis = 0,
    slip_length = 1e-9,
    ambient = "air",
    time_step = 0,
}

local pitch, is_half = 2e-3, p.half
local gap, dx = pitch / p.gaps, pitch / p.cells
local c, s = math.cos(math.rad(p.turn)), math.sin(math.rad(p.turn))
local function place(along, across)
    return {
        pitch * (c * along - s * across) + p.offset * dx,
        pitch * (s * along + c * across) + 0.6 * p.offset * dx,
    }
end
local function pad(k, potential)
    local points =
        { place(k - 0.99, -0.49), place(k - 0.01, -0.49), place(k - 0.01, 0.49), place(k - 0.99, 0.49) }
    return { boundary = "bottom", outline = lp.shapes.polygon(points), potential = potential }
end
local plate = lp.wetting.surface {
    advancing = 110 + p.hysteresis / 2,
    receding = 110 - p.hysteresis / 2,
    friction = p.friction,
}
local start, cells =
    place(-0.4, 0), { 2.75 * p.cells, p.cells // p.gaps, math.ceil((is_half and 0.875 or 2.75) * p.cells) }
local sim = lp.simulation {
    domain = {
        geometry = p.geometry == "gap" and "gap" or nil,
        size = { cells[1] * dx, gap, cells[3] * dx },
        origin = { -1.375 * pitch, 0, is_half and 0 or -1.375 * pitch },
        cells = cells,
    },
    drop = lp.fluids.water { viscosity = p.viscosity, conductivity = 0.1 },
    ambient = p.ambient == "air" and lp.fluids.air or lp.fluids.silicone_oil,
    surface_tension = 0.05,
    time_step = p.time_step > 0 and p.time_step or nil,
    initial = {
        drop = lp.shapes.extrude {
            shape = lp.shapes.circle { center = start, radius = 0.58 * pitch },
            axis = "y",
        },
    },
    boundaries = {
        back = is_half and { type = "slip" } or nil,
        bottom = {
            contact_angle = plate,
            slip_length = p.slip_length,
            coating = { thickness = 1.5e-6, relative_permittivity = 2 },
        },
        top = { contact_angle = plate, slip_length = p.slip_length, potential = 0 },
    },
    electrodes = { first = pad(0, 0), second = pad(1, p.voltage) },
}

local function progress()
    local m = sim:measure()
    return ((m.centroid_x - start[1]) * c + (is_half and 0 or m.centroid_z - start[2]) * s) / (0.9 * pitch)
end
local volume, times = sim:measure().volume, {}
for k, goal in ipairs { 0.2, 0.8 } do
    local before, now = progress(), progress()
    while now < goal and sim:time() < 2 do
        sim:step(20)
        before, now = now, progress()
    end
    times[k] = sim:time() - 20 * sim:info().dt * (now - goal) / (now - before)
end
lp.record {
    time = times[2] - times[1],
    first = times[1],
    volume = sim:measure().volume / volume,
    dt = sim:info().dt,
}
