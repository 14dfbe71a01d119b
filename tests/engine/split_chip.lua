-- Floating drops split and merge across the borders of the ranks' blocks, over a pad that floats at times.
local core = require "lippmann.core"
local lp = require "lippmann"

local gap = 150e-6
local function pad(k, potential)
    return {
        boundary = "bottom",
        from = { 0.6e-3, (k - 0.5) * 2e-3 },
        to = { 2.6e-3, (k + 0.5) * 2e-3 },
        potential = potential,
    }
end
local function drop(z)
    return lp.shapes.cylinder { from = { 1.6e-3, 0, z }, to = { 1.6e-3, gap, z }, radius = 0.9e-3 }
end
local plate = lp.wetting.surface { advancing = 115, receding = 112 }
local sim = lp.simulation {
    domain = { geometry = "gap", size = { 3e-3, gap, 8e-3 }, cells = { 24, 1, 64 } },
    drop = lp.fluids.water { conductivity = 0.1 },
    ambient = lp.fluids.air,
    surface_tension = 0.072,
    initial = { drop = drop(2.8e-3) + drop(5.3e-3) },
    species = { dye = { fluid = "drop", diffusivity = 1e-6, initial = function(_, _, z) return z end } },
    electrodes = { a = pad(1, 0), b = pad(2, 110), c = pad(3, 0) },
    boundaries = {
        bottom = { contact_angle = plate, coating = { capacitance = 2e-5 } },
        top = { contact_angle = plate, coating = { capacitance = 8e-5 }, potential = 0 },
    },
}
sim:step(150)
sim:set_potential("a", "floating")
sim:save(lp.output_path "state")
sim:step(20)
sim:load(lp.output_path "state")
sim:step(150)
for _, name in ipairs { "phase", "velocity_z", "pressure", "potential", "dye" } do
    local values = sim:field(name)
    for k, value in ipairs(values) do
        values[k] = ("d"):pack(value)
    end
    lp.record { [name] = core.checksum(table.concat(values)) }
end
lp.record { events = #sim:events(), id = sim:drops()[1].id, sensed = sim:electrode("a").capacitance }
