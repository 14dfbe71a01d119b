-- A wind carries Taylor's vortex, whose stream function is Gaussian, out of a fine box. Units are the lattice's.
local lp = require "lippmann"

local p = lp.parameters { viscosity = 0.02, levels = 3 }
local wind, side = { 0.04, 0.024 }, 256

---@param x number
---@param y number
---@param t number
---@return number, number
local function velocity(x, y, t)
    local dx, dy, spread = x - 96 - wind[1] * t, y - 104 - wind[2] * t, 288 + 4 * p.viscosity * t
    local turning = 70 / spread ^ 2 * math.exp(-(dx * dx + dy * dy) / spread)
    return wind[1] - turning * dy, wind[2] + turning * dx
end

local periodic = { type = "periodic" }
local case = {
    domain = {
        size = { side, side },
        cells = { side, side },
        levels = p.levels,
        fine = lp.shapes.box { from = { 72, 80 }, to = { 120, 128 } },
    },
    vacuum_permittivity = 1,
    ambient = { density = 1, viscosity = p.viscosity },
    time_step = 1,
    boundaries = { left = periodic, right = periodic, bottom = periodic, top = periodic },
    initial = { velocity = function(x, y) return velocity(x, y, 0) end },
}
local sim = lp.simulation(case)
case.domain.levels = 1
local twin = lp.simulation(case)

---@param name string of a field
---@return number
local function mean(name)
    local sum = 0
    for _, value in ipairs(sim:field(name)) do
        sum = sum + value
    end
    return sum / side ^ 2
end

local momentum, pressure = mean "velocity_x", mean "pressure"
sim:step(1600)
twin:step(1600)
local u, uniform, error, difference, peak = sim:field "velocity_x", twin:field "velocity_x", 0, 0, 0
for k = 1, #u do
    local exact = velocity((k - 1) % side + 0.5, (k - 1) // side + 0.5, sim:time())
    error, difference =
        math.max(error, math.abs(u[k] - exact)), math.max(difference, math.abs(u[k] - uniform[k]))
    peak = math.max(peak, exact - wind[1])
end
lp.record {
    error = error / peak,
    difference = difference / peak,
    momentum_change = mean "velocity_x" / momentum - 1,
    pressure_change = mean "pressure" - pressure,
    share = sim:info().cell_count / side ^ 2,
}
