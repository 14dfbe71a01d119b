--- Short, coarse runs that between them reach every constant. Each gives a reading or two of the kind that
--- a user would publish. The drops have a radius of 1, on 12 cells.
local lp = require "lippmann"

local shapes, schedules = lp.shapes, lp.schedules
local readings = {}

local LIQUID, GAS = { density = 1, viscosity = 0.02 }, { density = 0.002, viscosity = 3e-4 }
local OIL, OPEN = { density = 0.9, viscosity = 0.1 }, { type = "open" }
local SALTY = { density = 1, viscosity = 0.05, relative_permittivity = 20, conductivity = 1e5 }
local FILM = { thickness = 0.002, relative_permittivity = 2 }
local NEEDLE = { needle = { shape = shapes.box { from = { 0, 0.3 }, to = { 0.06, 9 } }, potential = 0 } }

---@param size number[]
---@param geometry string?
---@return table
local function domain(size, geometry)
    local cells = {}
    for axis, length in ipairs(size) do
        cells[axis] = math.floor(12 * length + 0.5)
    end
    return { size = size, cells = cells, geometry = geometry }
end

--- A case that fails gives no readings.
---@param name string
---@param case table
---@param read fun(sim: lippmann.Simulation): table<string, number>
local function try(name, case, read)
    case.vacuum_permittivity, case.surface_tension = 1, case.drop and 1
    local finished, values = pcall(function() return read(lp.simulation(case)) end)
    for quantity, value in pairs(finished and values or {}) do
        readings[name .. ": " .. quantity] = value
    end
    lp.record { [name] = not finished and tostring(values) or nil }
end

--- Runs on to a time, and interpolates between the steps on either side of it.
---@param sim lippmann.Simulation
---@param time number
---@param read fun(drop: table): table<string, number>
---@return table<string, number>
local function at(sim, time, read)
    local steps = (time - sim:time()) / sim:info().dt
    sim:step(math.floor(steps))
    local values = read(sim:measure())
    sim:step()
    for name, later in pairs(read(sim:measure())) do
        values[name] = values[name] + steps % 1 * (later - values[name])
    end
    return values
end

---@param time number
---@param ... string measurements
---@return fun(sim: lippmann.Simulation): table<string, number>
local function measured(time, ...)
    local names = { ... }
    return function(sim)
        return at(sim, time, function(drop)
            local values = {}
            for _, name in ipairs(names) do
                values[name:gsub("_", " ")] = drop[name]
            end
            return values
        end)
    end
end

-- stylua: ignore start
try("recoil in air", { domain = domain({ 3, 5 }, "axisymmetric"), drop = LIQUID, ambient = GAS,
    initial = { drop = shapes.cap { radius = 1, angle = 70 } },
    boundaries = { bottom = { contact_angle = 150, slip_length = 0.01 } } }, measured(4, "rise_speed"))
try("recoil in oil", { domain = domain({ 2.5, 3 }, "axisymmetric"), drop = LIQUID, ambient = OIL,
    initial = { drop = shapes.cap { radius = 1, angle = 70 } },
    boundaries = { bottom = { contact_angle = 150 } } }, measured(5, "contact_radius"))
try("a law of speed", { domain = domain({ 2.5, 2.5 }, "axisymmetric"), drop = OIL, ambient = GAS,
    initial = { drop = shapes.cap { radius = 1, angle = 130 } }, boundaries = { bottom = {
        contact_angle = lp.wetting.constant { angle = function(_, _, _, _, u) return 40 + 40 * math.atan(u) end } } } },
    measured(3, "contact_radius"))
try("sliding down a solid", { domain = domain { 5, 3 }, drop = OIL, ambient = GAS, gravity = { 0, -1 },
    initial = { drop = shapes.circle { center = { 3, 1.2 }, radius = 1 } },
    solids = { slope = { shape = shapes.half_plane { point = { 3, 1.2 }, normal = { -0.3, 1 } } } } },
    measured(5, "velocity_x"))
try("a bubble", { domain = domain({ 2.5, 5 }, "axisymmetric"), drop = GAS, ambient = OIL, gravity = { 0, -1 },
    initial = { drop = shapes.circle { center = { 0, 1.8 }, radius = 1 } }, boundaries = { top = OPEN } },
    measured(2, "velocity_y", "volume"))
try("a fed drop", { domain = domain({ 2, 3 }, "axisymmetric"), drop = OIL, ambient = GAS,
    boundaries = { top = OPEN, bottom = { contact_angle = 120 } }, ports = { inlet = { boundary = "bottom",
        from = 0, to = 0.7, flow_rate = 0.5 + schedules.sine { amplitude = 0.3, frequency = 0.5 } } } },
    measured(3, "height"))
try("an obstructed port", { domain = domain { 3, 1.5 }, ambient = OIL, boundaries = { right = OPEN },
    solids = { post = { shape = shapes.circle { center = { 0.4, 0.7 }, radius = 0.2 } } },
    ports = { inlet = { boundary = "left", from = 0.21, to = 1.24, pressure = 1 } } },
    function(sim) return at(sim, 2, function() return { ["flow rate"] = sim:port("inlet").flow_rate } end) end)
try("Taylor's drop", { domain = domain({ 4, 4 }, "axisymmetric"),
    drop = { density = 1, viscosity = 0.3, relative_permittivity = 1, conductivity = 50 },
    ambient = { density = 1, viscosity = 0.3, conductivity = 10 },
    initial = { drop = shapes.circle { center = { 0, 0 }, radius = 1 } },
    boundaries = { bottom = { type = "slip", potential = 0 }, top = { potential = 2 } } },
    measured(8, "deformation", "max_speed"))
try("a charged drop", { domain = domain({ 3, 5 }, "axisymmetric"), drop = SALTY, ambient = OIL,
    initial = { drop = shapes.circle { center = { 0, 2 }, radius = 1 },
        charge = function(x, y) return x ^ 2 + (y - 2) ^ 2 < 0.5 and 3 or 0 end },
    boundaries = { bottom = { potential = 1.5 }, top = { potential = 0 } } }, measured(3, "velocity_y"))
for name, drive in pairs {
    ["a release"] = { schedules.piecewise { { 0, 0 }, { 0.5, 0.045 }, { 2, 0.045 }, { 2.001, 0 } } },
    ["a sine"] = { schedules.sine { amplitude = 0.05, frequency = 2 } },
    ["averaged AC"] = { 0.045, { frequency = 3e3 } },
} do
    try(name, { domain = domain({ 2.5, 2.5 }, "axisymmetric"), drop = SALTY, ambient = GAS, ac = drive[2],
        initial = { drop = shapes.cap { radius = 1, angle = 120 } }, electrodes = NEEDLE,
        boundaries = { bottom = { contact_angle = 120, potential = drive[1], coating = FILM } } },
        measured(3, "contact_radius"))
end
try("a dielectric slab", { domain = domain({ 2.5, 3 }, "axisymmetric"), drop = SALTY, ambient = GAS,
    initial = { drop = shapes.cap { radius = 1, angle = 120, y = 0.21 } }, electrodes = NEEDLE,
    boundaries = { bottom = { potential = 0.3 } }, solids = { slab = { relative_permittivity = 3,
        shape = shapes.box { from = { -1, -1 }, to = { 9, 0.21 } }, contact_angle = 120 } } },
    measured(2, "contact_radius"))
try("a cloud of charge", { domain = domain { 3, 3 }, charge_diffusivity = 0.05,
    ambient = { density = 1, viscosity = 0.1, conductivity = 1 },
    initial = { charge = function(x, y) return math.exp(-4 * ((x - 1.2) ^ 2 + (y - 1.5) ^ 2)) end },
    boundaries = { bottom = { potential = 0, coating = FILM }, top = { potential = 0.3 } } },
    measured(1.5, "charge_total", "max_speed"))
try("a release in a large box", { domain = domain({ 8, 16 }, "axisymmetric"), drop = SALTY, ambient = OIL,
    initial = { drop = shapes.cap { radius = 1, angle = 70 } }, boundaries = { top = { potential = 0 },
        bottom = { contact_angle = 150, slip_length = 0.1, potential = 3 } } }, measured(4, "rise_speed"))
-- stylua: ignore end
lp.record { readings = readings }
