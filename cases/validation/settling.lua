-- A voltage spreads a drop of water. The state of rest is found twice: by sim:settle, and by stepping.
local lp = require "lippmann"

local p = lp.parameters { voltage = 70, hysteresis = 0, oil = false, cells_per_radius = 24, rise_time = 0.06 }
local r, n, angle = 0.5e-3, p.cells_per_radius, p.oil and 160 or 120

---@param potential lippmann.Varying
---@return lippmann.Simulation
local function drop_at(potential)
    local law = { advancing = angle + p.hysteresis / 2, receding = angle - p.hysteresis / 2 }
    return lp.simulation {
        domain = { geometry = "axisymmetric", size = { 2.5 * r, 2.5 * r }, cells = { 2.5 * n, 2.5 * n } },
        drop = lp.fluids.water { conductivity = 0.1 },
        ambient = p.oil and lp.fluids.silicone_oil or lp.fluids.air,
        surface_tension = p.oil and 0.038 or 0.072,
        gravity = { 0, -9.81 },
        initial = { drop = lp.shapes.cap { radius = r, angle = angle } },
        boundaries = {
            bottom = {
                contact_angle = lp.wetting.surface(law),
                coating = { thickness = 1e-6, relative_permittivity = 2 },
                potential = potential,
            },
        },
        electrodes = {
            wire = {
                shape = lp.shapes.box { from = { 0, 0.15 * r }, to = { 0.05 * r, 0.4 * r } },
                potential = 0,
            },
        },
    }
end

---@param sim lippmann.Simulation
---@param began number
---@return { radius: number, height: number, seconds: number }
local function state_of(sim, began)
    local drop = sim:measure()
    return { radius = drop.contact_radius, height = drop.height, seconds = os.clock() - began }
end

local sim, began = drop_at(p.voltage), os.clock()
sim:settle()
lp.record { settled = state_of(sim, began) }

-- A sudden voltage would throw the contact line too far, and hysteresis would keep it there.
local rise = p.hysteresis > 0 and p.rise_time or 0
local function smooth(t) return p.voltage * math.sin(math.pi / 2 * math.min(t / rise, 1)) end
local states = {}
sim, began = drop_at(rise > 0 and smooth or p.voltage), os.clock()
sim:every(2e-4, function() table.insert(states, state_of(sim, began)) end)
sim:run { duration = rise }
sim:run { duration = 0.3, steady = 5e-4 }
local last = states[#states]
for k = #states, 1, -1 do
    if
        math.max(math.abs(states[k].radius / last.radius - 1), math.abs(states[k].height / last.height - 1))
        > 0.005
    then
        break
    end
    last.seconds = states[k].seconds
end
lp.record { stepped = last }
