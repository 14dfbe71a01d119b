--- Checks a case, and turns it into the engine's definition.
local bounds = require "lippmann.bounds"
local context = require "lippmann.context"
local core = require "lippmann.core"
local drives = require "lippmann.drives"
local errors = require "lippmann.errors"
local openings = require "lippmann.openings"
local schedules = require "lippmann.schedules"
local schema = require "lippmann.schema"
local shapes = require "lippmann.shapes"
local text = require "lippmann.text"
local wetting = require "lippmann.wetting"

---@alias lippmann.Varying number|lippmann.Schedule|fun(x: number, y: number, t: number): number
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

--- Either a shape, or a stretch of a boundary. With a charge in place of a potential, it floats.
---@class lippmann.Electrode
---@field shape (lippmann.Shape|lippmann.Distance)?
---@field boundary ("left"|"right"|"bottom"|"top")?
---@field from number?
---@field to number?
---@field potential lippmann.Varying?
---@field charge number?

--- An electrode if it has a potential, a floating conductor if it has a charge, and otherwise a dielectric.
---@class lippmann.Solid
---@field shape lippmann.Shape|lippmann.Distance
---@field contact_angle (lippmann.Angle|lippmann.WettingLaw)?
---@field slip_length number?
---@field relative_permittivity number?
---@field potential lippmann.Varying?
---@field charge number?
---@field coating lippmann.Coating?

---@class lippmann.Case
---@field domain { size: number[], cells: integer[], origin: number[]?, geometry: ("planar"|"axisymmetric")? }
---@field drop lippmann.Fluid?
---@field ambient lippmann.Fluid
---@field surface_tension number?
---@field gravity lippmann.Timed[]?
---@field initial { drop: (lippmann.Shape|lippmann.Distance)?, charge: function?, velocity: function? }?
---@field boundaries table<"left"|"right"|"bottom"|"top", lippmann.Boundary>?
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
}

local boundary = optional(
    record {
        type = optional(schema.choice(BOUNDARY_TYPES), "wall"),
        contact_angle = optional(wetting.check),
        potential = optional(schedules.signal),
        coating = optional(wetting.check_coating),
        velocity = optional(schema.point),
        slip_length = optional(wetting.check_slip_length),
        pressure = optional(schedules.signal),
        fluid = openings.check_fluid,
    },
    {}
)

local mixing_law = optional(
    function(value, key) return schema.is_callable(value) and value or schema.choice(MIXING_LAWS)(value, key) end
)

local potential, charge = optional(schedules.signal), optional(number)
local inner_electrode = record { shape = shapes.check, potential = potential, charge = charge }
local strip = record {
    boundary = schema.choice(SIDES),
    from = number,
    to = number,
    potential = potential,
    charge = charge,
}

--- Refuses a body with more than one of the keys that say what it is in the field.
---@param body table as checked
---@param key string
---@return table body
local function of_one_kind(body, key)
    if body.potential and body.charge then
        errors.mistake(key, "%s either is held at a potential or floats with a charge, but has both", key)
    elseif (body.potential or body.charge) and body.relative_permittivity then
        local format = "%s is either a dielectric or an electrode, and so takes relative_permittivity or %s"
        errors.mistake(key, format, key, body.charge and "charge" or "potential")
    end
    return body
end

---@type lippmann.Check
local function electrode(value, key)
    local on_side = type(value) == "table" and (value.boundary or value.from)
    local checked = (on_side and strip or inner_electrode)(value, key)
    if not (checked.potential or checked.charge) then
        local wanted = "a number, a schedule or a function(x, y, t), unless a charge is given"
        schema.refuse(key .. ".potential", wanted, nil)
    end
    return of_one_kind(checked, key)
end

local solid = record {
    shape = shapes.check,
    contact_angle = optional(wetting.check),
    slip_length = optional(wetting.check_slip_length),
    relative_permittivity = optional(schema.positive),
    potential = potential,
    charge = charge,
    coating = optional(wetting.check_coating),
}

local CASE = {
    domain = record {
        size = schema.pair(schema.positive),
        cells = schema.pair(schema.whole(2, 0x7fffffff)),
        origin = optional(schema.point, { 0, 0 }),
        geometry = optional(schema.choice(GEOMETRIES), "planar"),
    },
    drop = optional(fluid),
    ambient = fluid,
    surface_tension = optional(number),
    gravity = optional(schema.pair(schedules.timed_signal)),
    initial = optional(
        record {
            drop = optional(shapes.check),
            charge = optional(schema.callable),
            velocity = optional(schema.callable),
        },
        {}
    ),
    boundaries = optional(
        record { left = boundary, right = boundary, bottom = boundary, top = boundary },
        {}
    ),
    electrodes = optional(schema.named(electrode), {}),
    solids = optional(schema.named(function(value, key) return of_one_kind(solid(value, key), key) end), {}),
    ports = optional(schema.named(openings.check_port), {}),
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

--- A drop's distance function. One that crosses a periodic side comes back in at the other.
---@param shape lippmann.Shape
---@param placement lippmann.Placement
---@return lippmann.Distance
local function wrapped(shape, placement)
    local distance = shape.place(placement)
    for axis = 1, 2 do
        local inner = distance
        local dx, dy = axis == 1 and placement.size[1] or 0, axis == 2 and placement.size[2] or 0
        if placement.periodic[axis] and shape.bounded then
            distance = function(x, y)
                return math.min(inner(x, y), inner(x - dx, y - dy), inner(x + dx, y + dy))
            end
        end
    end
    return distance
end

---@param velocity fun(x: number, y: number): any, any gives two numbers, or a list of them
---@param axis integer
---@return lippmann.Signal
local function component(velocity, axis)
    local key = ("initial.velocity, for %s,"):format(axis == 1 and "x" or "y")
    return {
        call = function(x, y)
            local both = { velocity(x, y) }
            return schema.returned((type(both[1]) == "table" and both[1] or both)[axis], key, velocity)
        end,
    }
end

---@param name string
---@param settings lippmann.Electrode
---@param placement lippmann.Placement
---@return table
local function define_electrode(name, settings, placement)
    local side, low, high = SIDES[settings.boundary], settings.from, settings.to
    local function beyond_strip(x, y)
        local along = (side == SIDES.left or side == SIDES.right) and y or x
        -- A face's centre on the border between two strips goes to the second.
        return along >= math.min(low, high) and along < math.max(low, high) and -1 or 1
    end
    local shape = { call = side and beyond_strip or wrapped(settings.shape, placement) }
    return {
        name = name,
        shape = shape,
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
local function define_shapes(definition, case, potentials)
    local initial, sides = case.initial, case.boundaries
    local placement = {
        axisymmetric = case.domain.geometry == "axisymmetric",
        origin = case.domain.origin,
        size = case.domain.size,
        periodic = { sides.left.type == "periodic", sides.bottom.type == "periodic" },
    }
    definition.initial_drop = initial.drop and { call = wrapped(initial.drop, placement) }
    definition.initial_charge = initial.charge
        and {
            call = function(x, y)
                return schema.returned(initial.charge(x, y), "initial.charge", initial.charge)
            end,
        }
    definition.initial_velocity_x = initial.velocity and component(initial.velocity, 1)
    definition.initial_velocity_y = initial.velocity and component(initial.velocity, 2)
    definition.electrodes, definition.solids = {}, {}
    for k, name in ipairs(text.sorted_keys(case.electrodes)) do
        definition.electrodes[k], potentials[name] =
            define_electrode(name, case.electrodes[name], placement), case.electrodes[name].potential
    end
    for k, name in ipairs(text.sorted_keys(case.solids)) do
        local settings, key = case.solids[name], "solids." .. name
        potentials[name] = settings.potential
        definition.solids[k] = {
            name = name,
            shape = { call = wrapped(settings.shape, placement) },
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
return function(input)
    local case = schema.options(input, CASE)
    -- A case in units of its own has a vacuum permittivity nowhere near that of SI.
    case.si = case.vacuum_permittivity < 1e-10
    for _, side in ipairs(text.sorted_keys(case.boundaries)) do
        openings.check_side(case.boundaries[side], "boundaries." .. side)
    end
    case.has_drop = case.initial.drop ~= nil or openings.feed_drop(case)
    if case.has_drop then
        fluid(case.drop, "drop")
        schema.positive(case.surface_tension, "surface_tension")
    end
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
    for name in ("size cells origin"):gmatch "%S+" do
        definition[name] = case.domain[name]
    end
    for name in ("drop ambient surface_tension vacuum_permittivity charge_diffusivity time_step"):gmatch "%S+" do
        definition[name] = case[name]
    end
    for axis, signal in ipairs(case.gravity or {}) do
        definition.gravity[axis] = bounds.farther(0, schedules.span(signal))
        definition["varying_gravity_" .. ("xy"):sub(axis, axis)] =
            drives.add(definition.drives, "gravity", signal, drives.either_way(definition.gravity[axis]))
    end
    for property in pairs(case.mixing) do
        definition[property .. "_mixing"] = mixing_of(case, property)
    end
    local potentials = {}
    define_shapes(definition, case, potentials)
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
    openings.define(definition, case, potentials)
    return definition, potentials, case
end
