-- Rayleigh (1882): a conducting drop bursts once X = Q^2 / (64 pi^2 eps gamma r^3) passes 1. Below that,
-- its second mode rings at sqrt(1 - X) times the frequency of an uncharged drop. It starts a little
-- stretched, inside a grounded shell that lowers the limit by 0.5%.
local lp = require "lippmann"

local p = lp.parameters {
    X = 0.5,
    viscosity = 1e-3,
    stretch = 1.02,
    duration = 8, -- in capillary times
    cells_per_radius = 24,
}
local r, tension, water = 0.5e-3, 0.072, lp.fluids.water { viscosity = p.viscosity, conductivity = 1e-3 }
local capillary_time = math.sqrt(water.density * r ^ 3 / tension)

---@param density number of the charge, which starts in the drop's middle
---@return lippmann.Simulation
local function drop_with(density)
    local cells = 4 * p.cells_per_radius
    return lp.simulation {
        domain = { geometry = "axisymmetric", size = { 4 * r, 4 * r }, cells = { cells, cells } },
        drop = water,
        ambient = lp.fluids.air,
        surface_tension = tension,
        initial = {
            drop = lp.shapes.ellipse { center = { 0, 0 }, radii = { r / p.stretch ^ 0.5, r * p.stretch } },
            charge = function(x, y) return x ^ 2 + y ^ 2 < (0.7 * r) ^ 2 and density or 0 end,
        },
        electrodes = {
            shell = { shape = -lp.shapes.circle { center = { 0, 0 }, radius = 3.9 * r }, potential = 0 },
        },
        boundaries = { bottom = { type = "slip" } },
    }
end

local charge = math.sqrt(p.X * 64 * math.pi ^ 2 * 8.8541878e-12 * tension * r ^ 3)
local sim = drop_with(1e-3 * charge / (2 * drop_with(1e-3):measure().charge_total))

local start = sim:measure()
local last, least, crossings = start, start.deformation, {}
local ending = sim:run {
    duration = p.duration * capillary_time,
    stop = function(now)
        least = math.min(least, now.deformation)
        if now.deformation * last.deformation < 0 then
            local share = last.deformation / (last.deformation - now.deformation)
            crossings[#crossings + 1] = last.time + share * (now.time - last.time)
        end
        last = now
        return now.deformation > 0.3
    end,
}
lp.record {
    unstable = ending == "stop" or (#crossings == 0 and last.deformation > 1.05 * least),
    deformation = last.deformation,
    charge_change = sim:measure().charge_total / start.charge_total - 1,
}
if crossings[3] then
    local frequency = 2 * math.pi / (crossings[3] - crossings[1])
    lp.record { frequency_over_theory = frequency * capillary_time / math.sqrt(8 * (1 - p.X)) }
end
