-- Reduction consistency: with either fluid absent, the two-fluid model gives the other's single-phase
-- result, whatever the absent one's properties. A cloud of charge stirs the fluid in a field.
local lp = require "lippmann"

local p = lp.parameters { scheme = "fused", present = "ambient" }
local fluid = { density = 1, viscosity = 0.05, relative_permittivity = 2, conductivity = 0.5 }
local absent = { density = 0.2, viscosity = 0.02, relative_permittivity = 30, conductivity = 7 }

---@param ambient lippmann.Fluid
---@param drop lippmann.Fluid?
---@param distance number? from the interface, everywhere
---@return lippmann.Simulation
local function stirred(ambient, drop, distance)
    local sim = lp.simulation {
        scheme = p.scheme,
        domain = { size = { 1, 1 }, cells = { 48, 48 } },
        time_step = 2e-4,
        vacuum_permittivity = 1,
        ambient = ambient,
        drop = drop,
        surface_tension = 0.1,
        initial = {
            drop = distance and function() return distance end,
            charge = function(x, y) return 5 * math.exp(-((x - 0.4) ^ 2 + (y - 0.5) ^ 2) / 0.02) end,
        },
        boundaries = { bottom = { potential = 1 }, top = { potential = 0 } },
    }
    sim:run { duration = 0.5 }
    return sim
end

local single = stirred(fluid)
local double = p.present == "ambient" and stirred(fluid, absent, 1e3) or stirred(absent, fluid, -1e3)

local differences = {}
for _, name in ipairs { "velocity_y", "potential", "charge" } do
    local other, difference, peak = double:field(name), 0, 0
    for k, value in ipairs(single:field(name)) do
        difference, peak = math.max(difference, math.abs(other[k] - value)), math.max(peak, math.abs(value))
    end
    differences[name] = difference / peak
end
lp.record(differences)
