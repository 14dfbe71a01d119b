-- A row of three pads of 2 mm between two plates, with a drop of water on the first.
local lp = require "lippmann"
local support = require "support"

local chip = { PITCH = 2e-3, GAP = 150e-6, CAPACITANCE = 2e-5, TENSION = 0.072, EPS = 8.8541878128e-12 }

function chip.pad(k, potential)
    local from, to =
        { (k - 0.75) * chip.PITCH, 0.5 * chip.PITCH }, { (k + 0.25) * chip.PITCH, 1.5 * chip.PITCH }
    return { boundary = "bottom", from = from, to = to, potential = potential }
end

-- On a pad, which need not be a whole number.
function chip.drop(k, radius)
    local x = (k - 0.25) * chip.PITCH
    return lp.shapes.cylinder {
        from = { x, 0, chip.PITCH },
        to = { x, chip.GAP, chip.PITCH },
        radius = radius or 1.1e-3,
    }
end

function chip.case(changes)
    return support.merged({
        domain = {
            geometry = "gap",
            size = { 3.5 * chip.PITCH, chip.GAP, 2 * chip.PITCH },
            cells = { 56, 1, 32 },
        },
        drop = lp.fluids.water { conductivity = 0.1 },
        ambient = lp.fluids.air {},
        surface_tension = chip.TENSION,
        initial = { drop = chip.drop(1) },
        electrodes = { a = chip.pad(1, 0), b = chip.pad(2, 0), c = chip.pad(3, 0) },
        boundaries = {
            bottom = { contact_angle = 115, coating = { capacitance = chip.CAPACITANCE } },
            top = { contact_angle = 115, potential = 0 },
        },
    }, changes)
end

function chip.simulation(changes) return lp.simulation(chip.case(changes)) end

return chip
