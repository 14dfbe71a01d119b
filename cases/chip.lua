-- A chip dispenses two drops, merges them, mixes a dye and splits the result. Its pads are drawn in
-- chip.svg, and chip.csv says which of them are live when.
local lp = require "lippmann"

local p = lp.parameters { voltage = 70, gap = 100e-6, friction = 0.02, cells_per_pad = 20, frames = true }
local chip = lp.layout { file = "chip.svg" }
local protocol = lp.protocol { file = "chip.csv", voltage = p.voltage }

---@param x number
---@return lippmann.Shape
local function puddle(x)
    return lp.shapes.cylinder { from = { x, 0, 3e-3 }, to = { x, p.gap, 3e-3 }, radius = 2.4e-3 }
end

local teflon = lp.wetting.surface { advancing = 117, receding = 112, saturation = 60, friction = p.friction }
local sim = lp.simulation {
    domain = chip:domain { gap = p.gap, spacing = 2e-3 / p.cells_per_pad, margin = 0.8e-3 },
    drop = lp.fluids.water { conductivity = 0.1 },
    ambient = lp.fluids.air,
    surface_tension = 0.072,
    initial = { drop = puddle(3e-3) + puddle(23e-3) },
    species = {
        -- Far faster than a real dye, which this grid could not follow.
        dye = { fluid = "drop", diffusivity = 4e-7, initial = function(x) return x > 13e-3 and 1 or 0 end },
    },
    electrodes = chip:electrodes { protocol = protocol },
    boundaries = {
        bottom = { contact_angle = teflon, coating = { capacitance = 20e-6 } },
        top = { contact_angle = teflon, potential = 0 },
    },
}

local view = { field = "dye", range = { 0, 1 } }
if p.frames then
    sim:every(10e-3, function() sim:frame(view) end)
end
local moments = {}
for _, time in ipairs { 0.125, 0.25, 0.35, 0.5, 0.92, protocol.duration } do
    sim:run { duration = time - sim:time() }
    table.insert(moments, sim:snapshot { fields = { "phase", "dye" } })
end

for _, event in ipairs(sim:events()) do
    local volumes = {}
    for k, drop in ipairs(event.to) do
        volumes[k] = ("drop %d of %.0f nL"):format(drop.id, 1e12 * drop.volume)
    end
    print(("At %.0f ms, a %s gives %s."):format(1e3 * event.time, event.kind, table.concat(volumes, " and ")))
end
local drops = sim:drops()
lp.record { drops = #drops, dispensed = sim:events()[1] and sim:events()[1].to[2].volume }
if p.frames then
    lp.frame {
        file = "chip.png",
        strip = moments,
        columns = 2,
        width_mm = 183,
        field = "dye",
        range = { 0, 1 },
    }
    lp.movie { file = "chip.mp4" }
end
