--- One second of a chip whose drops go round in squares, a pad in each quarter of a second.
local lp = require "lippmann"

local p = lp.parameters { columns = 3, rows = 3, drops = 1, divisions = 1, duration = 1 }

local PITCH, GAP = 2.25e-3, 180e-6
local CORNERS = { { 0, 0 }, { 1, 0 }, { 1, 1 }, { 0, 1 } }

--- Each pad is drawn as so many parts each way, which share its channel.
local parts, size = {}, PITCH * 1e3 / p.divisions
for i = 0, p.columns * p.divisions - 1 do
    for j = 0, p.rows * p.divisions - 1 do
        local format = '<rect x="%g" y="%g" width="%g" height="%g" data-channels="%d/%d"/>'
        parts[#parts + 1] = format:format(i * size, j * size, size, size, i // p.divisions, j // p.divisions)
    end
end
local file = lp.output_path "chip.svg"
assert(io.open(file, "w")):write("<svg>", table.concat(parts), "</svg>"):close()
local chip = lp.layout { file = file, unit = "mm" }

local steps, drop = { voltage = 100, interval = 0.25, {}, {}, {}, {} }, nil
for k = 1, p.drops do
    local i, j = 1 + 5 * CORNERS[k][1], 1 + 5 * CORNERS[k][2]
    local x, z = (i + 0.5) * PITCH, (j + 0.5) * PITCH
    local own = lp.shapes.cylinder { from = { x, 0, z }, to = { x, GAP, z }, radius = 0.6 * PITCH }
    drop = drop and drop + own or own
    for step = 1, 4 do
        local corner = CORNERS[step % 4 + 1]
        steps[step][k] = ("%d/%d"):format(i + corner[1], j + corner[2])
    end
end
local plate = lp.wetting.surface { advancing = 117, receding = 110, friction = 0.2 }
local sim = lp.simulation {
    domain = chip:domain { gap = GAP, spacing = PITCH / 16, margin = PITCH / 2 },
    drop = lp.fluids.water { conductivity = 0.1 },
    ambient = lp.fluids.air,
    surface_tension = 0.072,
    initial = { drop = drop },
    electrodes = chip:electrodes { protocol = lp.protocol(steps) },
    boundaries = {
        bottom = { contact_angle = plate, coating = { capacitance = 8e-6 } },
        top = { contact_angle = plate, potential = 0 },
    },
}
local start = sim:measure().centroid_x
sim:run { duration = p.duration / 2 }
assert(sim:measure().centroid_x > start + 0.8 * PITCH, "the drops did not follow the pads")
sim:run { duration = p.duration / 2 }
