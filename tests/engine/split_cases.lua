-- Random cases with every feature, long enough for the ranks' halos to end: along their last axis, or
-- along y if they are `turned`.
-- If they are `nested`, their drops and parts are small enough to leave room for coarser cells.
-- What it prints must not depend on the number of ranks. With `load`, it goes on from the checkpoints
-- in that folder, which another number of ranks may have written.
local core = require "lippmann.core"
local lp = require "lippmann"
local text = require "lippmann.base.text"

local p = lp.parameters {
    first = 1,
    last = 4,
    dimensions = 2,
    steps = 70,
    load = "",
    nested = false,
    turned = false,
}
local solid = p.dimensions == 3

local function between(low, high) return low + (high - low) * math.random() end
local function ratio(most) return most ^ between(-1, 1) end
local function chance(odds) return math.random() < odds end

local function turn(vector) return p.turned and { vector[1], vector[3], vector[2] } or vector end

local function add_species(case, floor)
    local function patchy(x, y, z) return 1.5 + math.sin(5 * x + 3 * y + 4 * (z or 0)) end
    case.species = {
        dye = { fluid = "drop", diffusivity = 1e-6, initial = patchy },
        solute = {
            diffusivity = { drop = 0.02, ambient = 0.01 },
            partition = 3,
            initial = { ambient = patchy },
        },
    }
    case.boundaries[floor].species = { solute = 0.5 }
    if case.ports then
        case.ports.inlet.species = { solute = 2 }
    end
    if case.solids then
        case.solids.post.species = { solute = 1 }
    end
    if chance(0.5) then
        local adsorption = { from = "solute", rate = 0.02, desorption = 0.5 }
        case.species.soap =
            { fluid = "interface", diffusivity = 0.01, initial = 0.1, adsorption = adsorption }
        case.surface_tension = lp.tension.linear { of = "soap", value = 1, slope = -0.3 }
    elseif chance(0.7) then
        for _, fluid in ipairs { case.drop, case.ambient } do
            fluid.heat_capacity, fluid.thermal_conductivity = 2, 0.02 * fluid.density
        end
        case.temperature, case.boundaries[floor].temperature = 300, 301
        case.surface_tension = lp.tension.linear { of = "temperature", value = 1, slope = -0.02 }
    end
    if chance(0.5) and not case.ac then -- in these units, they conduct about as well as the fluids do
        local salt = (case.temperature or chance(0.5)) and 1e-2 or 1e-4 -- the second is resolved
        case.species.cation = { fluid = "drop", valence = 1, diffusivity = 1e-6 / salt, initial = salt }
        case.species.anion = { fluid = "drop", valence = -1, diffusivity = 2e-6 / salt, initial = salt }
    end
end

local function random_case(seed)
    math.randomseed(seed)
    local across, length = math.random(13, 18) * (solid and 1 or 2), math.random(66, 90)
    if p.nested then
        across, length = 4 * (across // (solid and 3 or 2) + 4), 4 * (length // (solid and 4 or 2))
    end
    local long, small = length / across, p.nested and 0.3 or 1
    local ring, round = chance(0.4), not solid and chance(0.2)
    -- The floor runs along the long axis.
    local walls, ends =
        solid and { "bottom", "top" } or { "right", "left" },
        solid and { "back", "front" } or { "bottom", "top" }
    if p.turned then
        walls, ends = ends, walls
    end
    local floor, roof = table.unpack(walls)
    local function point(height, along)
        return solid and turn { 0.5, height, along * long } or { 1 - height, along * long }
    end
    local function span(from, to)
        to = from + small * (to - from)
        return solid and { 0.2, from * long } or from * long,
            solid and { 0.2 + 0.6 * small, to * long } or to * long
    end
    local function ball(height, along, radius)
        return (solid and lp.shapes.sphere or lp.shapes.circle) {
            center = point(height, along),
            radius = small * radius,
        }
    end
    local leaky, gas = chance(0.8), chance(0.3)
    local function fluid(density)
        return {
            density = density,
            viscosity = 0.1 * density * ratio(2),
            relative_permittivity = between(1, 4),
            conductivity = leaky and 5 * ratio(100) or 0,
        }
    end
    local function law()
        local angle = between(60, 120)
        local function in_space(_, y, z, t) return angle + 10 * math.sin(y + z + 50 * t) end
        local function in_plane(_, y, t) return angle + 10 * math.sin(y + 50 * t) end
        return chance(0.4) and lp.wetting.surface { advancing = angle + 5, receding = angle - 5 }
            or chance(0.5) and (solid and in_space or in_plane)
            or angle
    end
    local function coating() return chance(0.6) and { thickness = 0.05, relative_permittivity = 2 } or nil end
    local drop = ball(between(0, 0.3), between(0.45, 0.55), 0.55)
        + ball(0.4, between(-0.05, 0.25), 0.35)
        + ball(0.1, 0.72, 0.4)
    local case = {
        domain = {
            levels = p.nested and 3 or nil,
            geometry = round and "axisymmetric" or nil,
            size = solid and turn { 1, 1, long } or { 1, long },
            cells = solid and turn { across, across, length } or { across, length },
        },
        vacuum_permittivity = 1,
        drop = fluid(1),
        ambient = fluid(gas and 0.01 or ratio(4)),
        surface_tension = 1,
        gravity = solid and turn { 0, -1, 0.5 } or { 0, -0.5 },
        initial = { drop = gas and chance(0.5) and not p.nested and -drop or drop },
        mixing = chance(0.15) and { permittivity = "linear" } or nil,
        ac = chance(0.15) and { frequency = 5 } or nil,
        boundaries = {
            [floor] = {
                contact_angle = law(),
                coating = coating(),
                potential = 0,
                slip_length = chance(0.5) and 0.05 or nil,
                velocity = ring and chance(0.5) and (solid and turn { 0, 0, 0.3 } or { 0, 0.3 }) or nil,
            },
            [roof] = not round and {
                contact_angle = law(),
                potential = lp.schedules.ramp { from = 0.1, to = 0.7, duration = 0.2 },
            } or nil,
        },
        electrodes = {},
    }
    for _, side in ipairs(ends) do
        case.boundaries[side] = ring and { type = "periodic" }
            or chance(0.3) and { type = "open" }
            or chance(0.3) and { type = "slip" }
            or { contact_angle = law(), potential = chance(0.5) and 0.2 or nil }
    end
    if solid and chance(0.4) then
        case.boundaries.left, case.boundaries.right = { type = "periodic" }, { type = "periodic" }
    end
    local from, to = span(0.3, between(0.5, 0.6))
    case.electrodes.pad = { boundary = floor, from = from, to = to, potential = between(0.1, 0.4) }
    if chance(0.6) then
        local live = chance(0.4)
        case.solids = {
            post = {
                shape = ball(0.7, between(0.3, 0.55), 0.22) + ball(0.2, 0.99, 0.2),
                contact_angle = law(),
                slip_length = 0.1,
                relative_permittivity = not live and 2 or nil,
                potential = live and 0.3 or nil,
                coating = live and coating() or nil,
            },
        }
    end
    if chance(0.4) then
        case.electrodes.island = { shape = ball(0.45, 0.75, 0.12), charge = case.ac and 0 or 0.01 }
    end
    if not round and chance(0.5) then
        case.boundaries[roof] = { type = "open", potential = case.boundaries[roof].potential }
        from, to = span(0.64, between(0.72, 0.8))
        local pumped = chance(0.6)
        case.ports = {
            inlet = {
                boundary = floor,
                from = from,
                to = to,
                flow_rate = pumped and 0.05 or nil,
                pressure = not pumped and 2 or nil,
            },
        }
    end
    if seed % 2 == 0 and p.nested then
        case.species = {
            solute = { fluid = "drop", diffusivity = 0.01, initial = function(x) return 1 + x end },
            soap = { fluid = "interface", diffusivity = 0.01, initial = 0.1 },
        }
        case.surface_tension = lp.tension.linear { of = "soap", value = 1, slope = -0.3 }
    elseif seed % 2 == 0 then
        add_species(case, floor)
    end
    return case
end

local function show(label, values)
    for _, name in ipairs(text.sorted_keys(values)) do
        local value = values[name]
        if type(value) == "table" then
            show(label .. " " .. name, value)
        else
            print(label, name, type(value) == "number" and ("%a"):format(value) or value)
        end
    end
end

local function report(label, sim, species)
    local fields = text.sorted_keys(lp.fields)
    for _, name in ipairs(text.sorted_keys(species or {})) do
        fields[#fields + 1] = name
        show(label .. " " .. name, sim:species(name))
    end
    for _, field in ipairs(fields) do
        local values = sim:field(field)
        for k, value in ipairs(values) do
            values[k] = ("d"):pack(value + 0.0)
        end
        print(label, field, core.checksum(table.concat(values)))
    end
    show(label, sim:measure())
    for _, drop in ipairs(sim:drops()) do
        show(label .. " drop", drop)
    end
    show(label .. " pad", sim:electrode "pad")
    show(label .. " warning", sim:info().warnings)
end

for seed = p.first, p.last do
    local case = random_case(seed)
    local sim, name = lp.simulation(case), "state" .. seed
    if p.load == "" then
        report(seed .. " at the start", sim, case.species)
        sim:step(p.steps)
        sim:save(lp.output_path(name))
    else
        sim:load(p.load .. "/" .. name)
    end
    report(seed .. " saved", sim, case.species)
    if case.species then
        sim:react(function(c, x) c.solute = c.solute * (1 - 0.1 * x) end)
    end
    sim:step(p.steps)
    report(seed .. " at the end", sim, case.species)
    show(seed .. " port", case.ports and sim:port "inlet" or {})
end
