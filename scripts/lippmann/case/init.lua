--- Checks a case, and turns it into the engine's definition.
local bounds = require "lippmann.case.bounds"
local context = require "lippmann.base.context"
local core = require "lippmann.core"
local drives = require "lippmann.case.drives"
local errors = require "lippmann.base.errors"
local openings = require "lippmann.case.openings"
local patches = require "lippmann.case.patches"
local placing = require "lippmann.shapes.placing"
local refinement = require "lippmann.case.refinement"
local schedules = require "lippmann.case.schedules"
local schema = require "lippmann.base.schema"
local shape = require "lippmann.shapes.shape"
local space = require "lippmann.base.space"
local species = require "lippmann.case.species"
local tension = require "lippmann.case.tension"
local text = require "lippmann.base.text"
local wetting = require "lippmann.case.wetting"

--- A function is one of x, y, z in three dimensions, and t.
---@alias lippmann.Varying number|lippmann.Schedule|fun(...: number): number
---@alias lippmann.Geometry "planar"|"axisymmetric"|"gap"
---@alias lippmann.MixingName "linear"|"hermite"|"quintic"|"harmonic"
---@alias lippmann.Mixing lippmann.MixingName|fun(phase: number, drop: number, ambient: number): number

---@class lippmann.Boundary
---@field type ("wall"|"slip"|"periodic"|"open")?
---@field contact_angle (lippmann.Angle|lippmann.WettingLaw)?
---@field potential lippmann.Varying?
---@field coating lippmann.Coating?
---@field velocity number[]?
---@field slip_length number?
---@field pressure lippmann.Varying? of an open side
---@field fluid ("drop"|"ambient")? that enters by an open side
---@field species table<string, lippmann.Varying>?
---@field temperature lippmann.Varying?
---@field surface_charge number?

--- Either a shape, or a part of a side. With a charge in place of a potential, it floats.
---@class lippmann.Electrode: lippmann.Patch
---@field shape (lippmann.Shape|lippmann.Distance)?
---@field potential (lippmann.Varying|"floating")?
---@field charge number?

--- An electrode if it has a potential, a floating conductor if it has a charge, and otherwise a dielectric.
---@class lippmann.Solid
---@field shape lippmann.Shape|lippmann.Distance
---@field contact_angle (lippmann.Angle|lippmann.WettingLaw)?
---@field slip_length number?
---@field relative_permittivity number?
---@field potential (lippmann.Varying|"floating")?
---@field charge number?
---@field coating lippmann.Coating?
---@field species table<string, lippmann.Varying>?
---@field temperature lippmann.Varying?
---@field surface_charge number?

---@class lippmann.Domain
---@field size number[]
---@field cells integer[]
---@field origin number[]?
---@field geometry lippmann.Geometry?
---@field levels integer?
---@field fine lippmann.Shape?

---@class lippmann.Case
---@field domain lippmann.Domain
---@field drop lippmann.Fluid?
---@field ambient lippmann.Fluid
---@field surface_tension (lippmann.Timed|lippmann.TensionLaw)?
---@field species table<string, lippmann.Species>?
---@field temperature lippmann.Amount?
---@field gravity lippmann.Timed[]?
---@field initial { drop: (lippmann.Shape|lippmann.Distance)?, charge: function?, velocity: function? }?
---@field boundaries table<lippmann.Side, lippmann.Boundary>?
---@field electrodes table<string, lippmann.Electrode>?
---@field solids table<string, lippmann.Solid>?
---@field ports table<string, lippmann.Port>?
---@field ac { frequency: number }?
---@field interface { width: number?, mobility: number?, sharpening: number? }?
---@field mixing table<"density"|"viscosity"|"permittivity"|"conductivity", lippmann.Mixing>?
---@field charge_diffusivity number?
---@field vacuum_permittivity number?
---@field time_step number?
---@field scheme ("fused"|"four-lattice")?
---@field threads integer?

local number, optional, record = schema.number, schema.optional, schema.record

local GEOMETRIES, SCHEMES, MIXING_LAWS = core.enums.geometry, core.enums.scheme, core.enums.mixing_law
local SIDES, BOUNDARY_TYPES = core.enums.side, core.enums.boundary_type
local MIXING_INTERVALS = 4000 -- holds every point of the engine's tables

local fluid = record {
    density = schema.positive,
    viscosity = schema.positive,
    relative_permittivity = optional(schema.positive, 1),
    conductivity = optional(schema.not_negative, 0),
    heat_capacity = optional(schema.positive),
    thermal_conductivity = optional(schema.not_negative),
}

local mixing_law = optional(
    function(value, key) return schema.is_callable(value) and value or schema.choice(MIXING_LAWS)(value, key) end
)

--- Refuses a body with more than one of the keys that say what it is in the field.
---@param body table as checked
---@param key string
---@return table body
local function of_one_kind(body, key)
    local floats = type(body.potential) == "table"
        and body.potential.schedule
        and body.potential.schedule.floats
    body.switched = floats and body.potential
    if body.potential and body.charge then
        errors.mistake(key, "%s either is held at a potential or floats with a charge, but has both", key)
    elseif (body.potential or body.charge) and body.relative_permittivity then
        local format = "%s is either a dielectric or an electrode, and so takes relative_permittivity or %s"
        errors.mistake(key, format, key, body.charge and "charge" or "potential")
    elseif body.potential == "floating" or floats and floats[1] == 0 then
        body.potential, body.charge = nil, 0
    end
    return body
end

---@param dimensions integer
---@return lippmann.Check
local function check_potential(dimensions)
    local signal = schedules.optional_signal(dimensions)
    return function(value, key) return value == "floating" and value or signal(value, key) end
end

---@param dimensions integer
---@return lippmann.Check
local function check_electrode(dimensions)
    local potential, charge = check_potential(dimensions), optional(number)
    local inner = record { shape = shape.check_in(dimensions), potential = potential, charge = charge }
    local pad = patches.record(dimensions, { potential = potential, charge = charge })
    return function(value, key)
        local on_side = type(value) == "table" and (value.boundary or value.from or value.outline)
        local checked = (on_side and pad or inner)(value, key)
        if not (checked.potential or checked.charge) then
            local wanted = "a number, a schedule or a %s, unless a charge is given"
            schema.refuse(key .. ".potential", wanted:format(schedules.SIGNATURES[dimensions]), nil)
        end
        return of_one_kind(checked, key)
    end
end

---@param dimensions integer
---@return lippmann.Check
local function check_solid(dimensions)
    local solid = record(species.with_supplies(dimensions, {
        shape = shape.check_in(dimensions),
        contact_angle = optional(wetting.check(dimensions)),
        slip_length = optional(wetting.check_slip_length),
        relative_permittivity = optional(schema.positive),
        potential = check_potential(dimensions),
        charge = optional(number),
        coating = optional(wetting.check_coating),
        surface_charge = optional(number),
    }))
    return function(value, key) return of_one_kind(solid(value, key), key) end
end

---@param dimensions integer
---@return lippmann.Check
local function check_boundaries(dimensions)
    local boundary, sides =
        record(species.with_supplies(dimensions, {
            type = optional(schema.choice(BOUNDARY_TYPES), "wall"),
            contact_angle = optional(wetting.check(dimensions)),
            potential = schedules.optional_signal(dimensions),
            coating = optional(wetting.check_coating),
            velocity = optional(space.vector(dimensions)),
            slip_length = optional(wetting.check_slip_length),
            pressure = schedules.optional_signal(dimensions),
            fluid = openings.check_fluid,
            surface_charge = optional(number),
        })), {}
    for k, name in ipairs(space.SIDES) do
        sides[name] = k <= 2 * dimensions and optional(boundary, {})
            or optional(function(_, key) space.refuse_flat(key) end)
    end
    return record(sides)
end

---@type lippmann.Check
local function geometry_in_3d(value, key)
    if value ~= nil and value ~= "gap" then
        errors.mistake(key, '%s is for two dimensions; with three sizes, leave it out or make it "gap"', key)
    end
    return value or "3d"
end

---@type lippmann.Check
local function geometry_in_2d(value, key)
    if value == "gap" then
        space.refuse_flat(key, key .. ' = "gap"')
    end
    return optional(schema.choice(GEOMETRIES), "planar")(value, key)
end

--- A gap has one cell along y, whatever the count.
---@param dimensions integer
---@param is_gap boolean
---@return lippmann.Check
local function check_cells(dimensions, is_gap)
    local as_sizes = ("domain.size has %s"):format(space.WORDS[dimensions])
    local check = space.vector(dimensions, schema.whole(2, 0x7fffffff), as_sizes)
    return function(value, key)
        if not (is_gap and type(value) == "table" and #value == 3) then
            return check(value, key)
        end
        local cells = check({ value[1], 2, value[3] }, key)
        return { cells[1], 1, cells[3] }
    end
end

---@param dimensions integer
---@param is_gap boolean
---@return table<string, lippmann.Check>
local function checks_of_case(dimensions, is_gap)
    return {
        domain = record {
            size = space.vector(nil, schema.positive),
            cells = check_cells(dimensions, is_gap),
            origin = optional(space.vector(dimensions), { 0, 0, dimensions == 3 and 0 or nil }),
            levels = optional(schema.whole(1, 8)),
            fine = optional(shape.check_in(dimensions)),
            geometry = dimensions == 3 and geometry_in_3d or geometry_in_2d,
        },
        drop = optional(fluid),
        ambient = fluid,
        surface_tension = optional(tension.check),
        species = optional(species.check, {}),
        temperature = species.check_temperature,
        gravity = optional(space.vector(dimensions, schedules.timed_signal)),
        initial = optional(
            record {
                drop = optional(shape.check_in(dimensions)),
                charge = optional(schema.callable),
                velocity = optional(schema.callable),
            },
            {}
        ),
        boundaries = optional(check_boundaries(dimensions), {}),
        electrodes = optional(schema.named(check_electrode(dimensions)), {}),
        solids = optional(schema.named(check_solid(dimensions)), {}),
        ports = optional(schema.named(openings.check_port(dimensions)), {}),
        ac = optional(record { frequency = schema.positive }),
        interface = optional(
            record {
                width = optional(schema.positive),
                mobility = optional(schema.positive),
                sharpening = optional(schema.not_negative),
            },
            {}
        ),
        mixing = optional(
            record {
                density = mixing_law,
                viscosity = mixing_law,
                permittivity = mixing_law,
                conductivity = mixing_law,
            },
            {}
        ),
        charge_diffusivity = optional(number),
        vacuum_permittivity = optional(schema.positive, 8.8541878128e-12),
        time_step = optional(schema.positive),
        scheme = optional(schema.choice(SCHEMES)),
        threads = optional(schema.whole(1, 1024)),
    }
end

--- The sizes decide. Where they are at fault the cells do, so that the fault is the one reported.
---@param input any
---@return integer dimensions
---@return boolean is_gap
local function dimensions_of(input)
    local domain = type(input) == "table" and type(input.domain) == "table" and input.domain or {}
    local list = type(domain.size) == "table" and space.WORDS[#domain.size] and domain.size or domain.cells
    return type(list) == "table" and #list == 3 and 3 or 2, domain.geometry == "gap"
end

--- The number of a named law, or a function's values at evenly spaced phases.
---@param case table
---@param property string
---@return integer|number[]|nil
local function mixing_of(case, property)
    local law, key = case.mixing[property], "mixing." .. property
    if not schema.is_callable(law) then
        return MIXING_LAWS[law]
    end
    local name = property == "permittivity" and "relative_permittivity" or property
    local drop, ambient = (case.has_drop and case.drop or case.ambient)[name], case.ambient[name]
    local values = {}
    for k = 0, MIXING_INTERVALS do
        values[k + 1] = schema.returned(law(k / MIXING_INTERVALS, drop, ambient), key, law)
    end
    for phase, pure in pairs { [0] = ambient, [1] = drop } do
        local index = phase * MIXING_INTERVALS + 1
        if math.abs(values[index] - pure) > 1e-3 * math.max(drop, ambient) then
            local format = "%s must give the pure fluid's %g at phase %d, but gives %g"
            errors.mistake(key, format, key, pure, phase, values[index])
        end
        values[index] = pure
    end
    return values
end

---@param velocity function gives a number for each axis, or a list of them
---@param axis integer
---@param dimensions integer
---@return lippmann.Signal
local function component(velocity, axis, dimensions)
    local key, at =
        ("initial.velocity, for %s,"):format(space.NAMES[axis]), space.of_place(velocity, dimensions)
    return {
        call = function(x, y, z)
            local u, v, w = at(x, y, z)
            if type(u) == "table" then
                u, v, w = u[1], u[2], u[3]
            end

            return schema.returned((select(axis, u, v, w)), key, velocity)
        end,
    }
end

---@param name string
---@param settings lippmann.Electrode
---@param placement lippmann.Placement
---@return table
local function define_electrode(name, settings, placement)
    local side = SIDES[settings.boundary]
    local callback = side and patches.callback(settings, placement)
        or placing.callback(settings.shape, placement)
    return {
        name = name,
        shape = callback,
        bounds = callback,
        potential = settings.potential,
        floating = settings.charge ~= nil,
        charge = settings.charge,
        on_side = side ~= nil,
        side = side,
    }
end

---@param definition table
---@param case table
---@param potentials table<string, lippmann.Signal>
---@param placement lippmann.Placement
local function define_shapes(definition, case, potentials, placement)
    local initial, dimensions = case.initial, placement.dimensions
    definition.initial_drop = initial.drop and placing.callback(initial.drop, placement)
    definition.fine = case.domain.fine and placing.callback(case.domain.fine, placement)
    definition.initial_charge = species.of_place(initial.charge, "initial.charge", case)
    for axis = 1, initial.velocity and dimensions or 0 do
        definition["initial_velocity_" .. space.NAMES[axis]] = component(initial.velocity, axis, dimensions)
    end
    definition.electrodes, definition.solids = {}, {}
    for k, name in ipairs(text.sorted_keys(case.electrodes)) do
        definition.electrodes[k], potentials[name] =
            define_electrode(name, case.electrodes[name], placement), case.electrodes[name].potential
    end
    for k, name in ipairs(text.sorted_keys(case.solids)) do
        local settings, key = case.solids[name], "solids." .. name
        potentials[name] = settings.potential
        local callback = placing.callback(settings.shape, placement)
        definition.solids[k] = {
            name = name,
            shape = callback,
            bounds = callback,
            relative_permittivity = settings.relative_permittivity or 1,
            floating = settings.charge ~= nil,
            charge = settings.charge,
            surface = wetting.define_surface(settings, key, case, function() return potentials[name] end),
        }
    end
end

---@param input lippmann.Case
---@return table definition
---@return table<string, lippmann.Signal> potentials by terminal
---@return table case as checked
local function define(input)
    local case = schema.options(input, checks_of_case(dimensions_of(input)))
    -- A case in units of its own has a vacuum permittivity nowhere near that of SI.
    case.si = case.vacuum_permittivity < 1e-10
    for _, side in ipairs(text.sorted_keys(case.boundaries)) do
        openings.check_side(case.boundaries[side], "boundaries." .. side)
    end
    case.has_drop = case.initial.drop ~= nil or openings.feed_drop(case)
    local definition = {
        geometry = GEOMETRIES[case.domain.geometry],
        scheme = SCHEMES[case.scheme],
        interface_width = case.interface.width,
        mobility = case.interface.mobility,
        sharpening = case.interface.sharpening,
        threads = context.threads or case.threads,
        ac_frequency = case.ac and case.ac.frequency,
        gravity = { 0, 0 },
        drives = {},
    }
    tension.define(definition, case)
    if case.has_drop then
        fluid(case.drop, "drop")
        schema.positive(case.surface_tension, "surface_tension")
    end
    species.define(definition, case)
    for name in ("size cells origin levels"):gmatch "%S+" do
        definition[name] = case.domain[name]
    end
    for name in ("drop ambient surface_tension vacuum_permittivity charge_diffusivity time_step"):gmatch "%S+" do
        definition[name] = case[name]
    end
    for axis, signal in ipairs(case.gravity or {}) do
        definition.gravity[axis] = bounds.farther(0, schedules.span(signal))
        definition["varying_gravity_" .. space.NAMES[axis]] =
            drives.add(definition.drives, "gravity", signal, drives.either_way(definition.gravity[axis]))
    end
    for property in pairs(case.mixing) do
        definition[property .. "_mixing"] = mixing_of(case, property)
    end
    local potentials, placement = {}, placing.of(case)
    define_shapes(definition, case, potentials, placement)
    for side, settings in pairs(case.boundaries) do
        potentials[side] = settings.potential
        definition[side] = wetting.define_surface(
            settings,
            "boundaries." .. side,
            case,
            function() return potentials[side] end
        )
        definition[side].type, definition[side].velocity = BOUNDARY_TYPES[settings.type], settings.velocity
    end
    openings.define(definition, case, potentials, placement)
    return definition, potentials, case
end

---@param input lippmann.Case
return function(input) return refinement.apply(input, define) end
