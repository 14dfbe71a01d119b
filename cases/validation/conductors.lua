-- A floating conductor between two electrodes, and the force on a plate.
local lp = require "lippmann"

local p = lp.parameters { setup = "spheres", cells = 64, shift = 0 }
local eps, size, voltage = 8.8541878128e-12, 1e-3, 100
local air, offset = { density = 1, viscosity = 1e-3 }, p.shift * size / p.cells

---@param case table
---@return lippmann.Simulation
local function solved(case)
    case.domain = { geometry = case.geometry, size = { size, size }, cells = { p.cells, p.cells } }
    case.geometry, case.ambient = nil, air
    return lp.simulation(case)
end

if p.setup == "plates" then
    -- A charged slab floats between two plates.
    local low, high, charge = 0.3 * size + offset, 0.45 * size + offset, 4e-10
    local sim = solved {
        solids = {
            slab = {
                shape = lp.shapes.box { from = { -size, low }, to = { 2 * size, high } },
                charge = charge,
            },
        },
        boundaries = { bottom = { potential = 0 }, top = { potential = voltage } },
    }
    local below, above = eps * size / low, eps * size / (size - high)
    local potential = (charge + above * voltage) / (below + above)
    local pull_up, pull_down =
        above * (voltage - potential) ^ 2 / (2 * (size - high)), below * potential ^ 2 / (2 * low)
    lp.record {
        potential = sim:electrode("slab").potential / potential,
        force = sim:electrode("slab").force_y / (pull_up - pull_down),
        reaction = sim:electrode("top").force_y / -pull_up,
    }
else
    -- A charged sphere or cylinder lies off the centre of a grounded one. Their capacitance is C(d).
    local round, a, b, d = p.setup == "spheres", 0.15 * size, 0.45 * size, 0.15 * size + offset
    local center, charge = { round and 0 or size / 2, size / 2 }, round and 1e-12 or 1e-9
    local sim = solved {
        geometry = round and "axisymmetric" or nil,
        solids = {
            shell = { shape = -lp.shapes.circle { center = center, radius = b }, potential = 0 },
            core = {
                shape = lp.shapes.circle({ center = center, radius = a }):moved { 0, d },
                charge = charge,
            },
        },
    }
    ---@param distance number
    ---@return number
    local function capacitance(distance)
        local u, sum = (a * a + b * b - distance ^ 2) / (2 * a * b), 0
        u = math.log(u + math.sqrt(u * u - 1))
        local function sinh(x) return (math.exp(x) - math.exp(-x)) / 2 end
        for n = 1, 50 do
            sum = sum + sinh(u) / (b * sinh(n * u) - a * sinh((n - 1) * u))
        end
        return round and 4 * math.pi * eps * a * b * sum or 2 * math.pi * eps / u
    end
    local force = charge ^ 2 / 2 * (1 / capacitance(d - 1e-9) - 1 / capacitance(d + 1e-9)) / 2e-9
    lp.record {
        potential = sim:electrode("core").potential * capacitance(d) / charge,
        force = sim:electrode("core").force_y / force,
        reaction = sim:electrode("shell").force_y / -force,
    }
end
