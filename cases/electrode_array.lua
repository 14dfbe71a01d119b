-- Digital microfluidics: a water drop between two plates, in oil, is handed along a row of electrodes
-- under the bottom coating. The top plate is bare and grounds it.
local lp = require "lippmann"

local p = lp.parameters { voltage = 60, dwell = 0.025, pads = 4, cells_per_gap = 24 }
local pitch, gap = 1e-3, 0.4e-3
local length = (p.pads + 1) * pitch - 0.2e-3

-- Each pad is live in its turn, and stays so until the next has taken hold of the drop's front.
local pads = {}
for k = 1, p.pads do
    pads["pad" .. k] = {
        boundary = "bottom",
        from = (k - 0.6) * pitch,
        to = (k + 0.38) * pitch,
        potential = k == 1 and 0
            or lp.schedules.pulse { value = p.voltage, start = (k - 2) * p.dwell, duration = 1.25 * p.dwell },
    }
end

-- The drop rides on a trace of oil, which lets it slip far more than a dry wall would.
local slip_length = 5e-6
local plate = lp.wetting.surface { advancing = 142, receding = 138, saturation = 65 }
local sim = lp.simulation {
    domain = { size = { length, gap }, cells = { length / gap * p.cells_per_gap, p.cells_per_gap } },
    drop = lp.fluids.water { conductivity = 0.01 },
    ambient = lp.fluids.silicone_oil,
    surface_tension = 0.038,
    initial = {
        drop = lp.shapes.ellipse { center = { 0.95 * pitch, gap / 2 }, radii = { 0.78 * pitch, gap } },
    },
    boundaries = {
        -- The oil that the drop pushes ahead comes round behind it.
        left = { type = "periodic" },
        right = { type = "periodic" },
        bottom = {
            contact_angle = plate,
            slip_length = slip_length,
            coating = {
                { thickness = 1.5e-6, relative_permittivity = 3.1 }, -- parylene C
                { thickness = 0.1e-6, relative_permittivity = 1.93 }, -- Teflon AF
            },
        },
        top = { contact_angle = plate, slip_length = slip_length, potential = 0 },
    },
    electrodes = pads,
}

sim:series { columns = { ground_current = function() return sim:electrode("top").current end } }
sim:every(
    p.dwell / 10,
    function()
        sim:frame {
            columns = 1,
            panels = {
                { field = "potential" },
                { arrows = { longest = 0.1, spacing = 6 }, time = false, voltage = false },
            },
        }
    end
)
sim:run { duration = (p.pads - 0.75) * p.dwell }

local pad = sim:measure().centroid_x / pitch + 0.11
lp.record { pad = pad }
print(("The drop ends over pad %.2f of %d."):format(pad, p.pads))
