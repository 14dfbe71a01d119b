--- Wetting laws and coatings. A coated wall electrowets by itself, from the solved field. The laws
--- `lippmann` and `reversed` impose the angle instead, as the literature often does,
---
---     cos(theta) = cos(angle) ± eps_0 eps_r V^2 / (2 gamma d),
---
--- and take the solved force's place, so that it is not counted twice. Trapped charge adds to V.
local errors = require "lippmann.base.errors"
local schedules = require "lippmann.case.schedules"
local schema = require "lippmann.base.schema"

local optional = schema.optional

--- It has either the first two, or a capacitance per area.
---@class lippmann.Layer
---@field thickness number?
---@field relative_permittivity number?
---@field capacitance number?
---@field surface_charge number?
---@field measured number? once checked: the sum of 1 / capacitance over the layers that give one

---@alias lippmann.Coating lippmann.Layer|lippmann.Layer[]
--- Of x, y, z in three dimensions, t, the voltage and the speed.
---@alias lippmann.AngleLaw fun(...: number): number
---@alias lippmann.Angle number|lippmann.Schedule|lippmann.AngleLaw

---@class lippmann.LawOptions
---@field angle lippmann.Angle? at zero voltage; or else the next two
---@field advancing lippmann.Angle?
---@field receding lippmann.Angle?
---@field saturation number? the angle that a voltage cannot take it past
---@field friction number? of the contact line, in Pa s
---@field voltage lippmann.Varying? for an imposed law; the wall's own potential unless given
---@field coating lippmann.Coating? for an imposed law; the wall's own unless given

---@class lippmann.WettingLaw: lippmann.LawOptions
---@field sign integer? of the voltage's imposed effect; none leaves that to the solved field
local Law = { __name = "wetting law" }

local wetting = {}

local BY_THICKNESS = schema.record {
    thickness = schema.positive,
    relative_permittivity = schema.positive,
    surface_charge = optional(schema.number),
}
local BY_CAPACITANCE =
    schema.record { capacitance = schema.positive, surface_charge = optional(schema.number) }

---@param value any
---@param key string
---@return lippmann.Layer
local function check_layer(value, key)
    if type(value) ~= "table" or value.capacitance == nil then
        return BY_THICKNESS(value, key)
    elseif value.thickness or value.relative_permittivity then
        errors.mistake(key, "%s takes either a capacitance, or a thickness and a relative_permittivity", key)
    end
    local layer = BY_CAPACITANCE(value, key)
    layer.measured, layer.thickness, layer.relative_permittivity = 1 / layer.capacitance, 0, 1
    return layer
end

--- Layers in series are one layer of their whole thickness. The last touches the fluid.
---@param value any
---@param key string
---@return lippmann.Layer
function wetting.check_coating(value, key)
    if type(value) ~= "table" or value[1] == nil then
        return check_layer(value, key)
    end
    local thickness, elastance, measured = 0, 0, nil
    local charge = optional(schema.number)(value.surface_charge, key .. ".surface_charge")
    for name, entry in pairs(value) do
        if name ~= "surface_charge" then
            local path = ("%s.%s"):format(key, name)
            entry = check_layer(entry, path)
            if entry.surface_charge and (charge or name ~= #value) then
                local rule = "give it once, to the list or to its last layer, which touches the fluid"
                errors.mistake(path .. ".surface_charge", "%s cannot have a surface_charge; %s", path, rule)
            end
            thickness, elastance =
                thickness + entry.thickness, elastance + entry.thickness / entry.relative_permittivity
            charge, measured =
                charge or entry.surface_charge,
                entry.measured and entry.measured + (measured or 0) or measured
        end
    end
    local permittivity = thickness > 0 and thickness / elastance or 1
    return {
        thickness = thickness,
        relative_permittivity = permittivity,
        surface_charge = charge,
        measured = measured,
    }
end

--- With the layers whose capacitance was given as so much more of the same material.
---@param coating lippmann.Layer? as checked
---@param case table
---@return lippmann.Layer?
local function whole_of(coating, case)
    local more = coating
        and coating.measured
        and coating.measured * case.vacuum_permittivity * coating.relative_permittivity
    return more
            and {
                thickness = coating.thickness + more,
                relative_permittivity = coating.relative_permittivity,
                surface_charge = coating.surface_charge,
            }
        or coating
end

--- Infinity is free slip. Zero is refused, since a contact line could not move.
---@type lippmann.Check
function wetting.check_slip_length(value, key)
    return value == math.huge and value or schema.positive(value, key)
end

---@param value any
---@param key string
---@param dimensions integer?
---@return lippmann.Signal
local function check_angle(value, key, dimensions)
    if type(value) ~= "number" and not schema.is_callable(value) then
        schema.refuse(
            key,
            ("a number of degrees, a %s or a wetting law"):format(schedules.SIGNATURES[dimensions or 2]),
            value
        )
    end
    return type(value) == "number" and schema.angle(value, key) or schedules.signal(value, key, dimensions)
end

---@param sign integer?
---@return fun(options: lippmann.LawOptions): lippmann.WettingLaw
local function law_with_sign(sign)
    local imposes = sign and sign ~= 0 or nil
    return function(options)
        local law = schema.options(options, {
            angle = optional(check_angle),
            advancing = optional(check_angle),
            receding = optional(check_angle),
            friction = optional(schema.not_negative),
            saturation = sign ~= 0 and optional(schema.angle) or nil,
            voltage = imposes and optional(schedules.signal),
            coating = imposes and optional(wetting.check_coating),
        })
        if
            law.angle and (law.advancing or law.receding) or not (law.angle or law.advancing and law.receding)
        then
            errors.mistake("angle", "a wetting law takes either angle, or both advancing and receding")
        elseif
            type(law.advancing) == "number"
            and type(law.receding) == "number"
            and law.receding > law.advancing
        then
            errors.mistake(
                "receding",
                "receding (%g) must not be above advancing (%g)",
                law.receding,
                law.advancing
            )
        end
        law.sign = sign
        return setmetatable(law, Law)
    end
end

wetting.constructors = errors.strict({
    --- A real surface, whose electrowetting is solved for.
    surface = law_with_sign(nil),
    --- The angle is as given, and a coating adds nothing to it.
    constant = law_with_sign(0),
    --- The drop is the conductor, and spreads.
    lippmann = law_with_sign(1),
    --- The ambient is the conductor, and pushes the drop off.
    reversed = law_with_sign(-1),
}, "wetting law")

--- Of a contact angle, which gives a law.
---@param dimensions integer
---@return lippmann.Check
function wetting.check(dimensions)
    return function(value, key)
        if getmetatable(value) ~= Law then
            return { angle = check_angle(value, key, dimensions) }
        end
        for _, name in ipairs { "angle", "advancing", "receding", "voltage" } do
            schedules.fit(value[name], key .. "." .. name, dimensions)
        end
        return value
    end
end

--- The change in the cosine that a law imposes.
---@param law lippmann.WettingLaw
---@param own lippmann.Layer? the wall's coating
---@param case table as checked
---@param potential fun(): lippmann.Signal? the wall's own, at present
---@return lippmann.Signal
local function imposed_gain(law, own, case, potential)
    if law.sign == 0 or not case.has_drop then
        return { uniform = true, call = function() return 0 end }
    end
    local coating, dimensions = whole_of(law.coating or own, case), #case.domain.size
    local capacitance = case.vacuum_permittivity * coating.relative_permittivity / coating.thickness
    local factor = law.sign * capacitance / (2 * case.surface_tension)
    local shift = (coating.surface_charge or own and own.surface_charge or 0) / capacitance
    return {
        call = function(...)
            local t, local_voltage = select(dimensions + 1, ...)
            local signal = law.voltage or potential() or local_voltage
            local voltage = schedules.uniform_value(signal, t)
                or signal.call(table.unpack({ ... }, 1, dimensions + 1))
            return factor * (voltage + shift) ^ 2
        end,
    }
end

--- The engine's definition of a boundary's or a solid's surface.
---@param settings table as checked
---@param key string
---@param case table
---@param potential fun(): lippmann.Signal?
---@return table
function wetting.define_surface(settings, key, case, potential)
    local law = settings.contact_angle or { angle = 90 }
    local coating = law.coating or settings.coating
    if law.sign and law.sign ~= 0 and not coating then
        errors.mistake(
            key .. ".contact_angle",
            "%s.contact_angle needs a coating: give one to the law or to the wall",
            key
        )
    end
    if settings.surface_charge and settings.coating then
        local path = key .. ".surface_charge"
        errors.mistake(path, "%s is for a bare wall; give a coated one's to its coating", path)
    end
    return {
        has_potential = settings.potential ~= nil,
        potential = settings.potential,
        coating = whole_of(settings.coating, case),
        surface_charge = (settings.coating or settings).surface_charge,
        contact_angle = law.angle or law.advancing,
        angle_is_assumed = not settings.contact_angle,
        has_hysteresis = law.receding ~= nil,
        receding_angle = law.receding,
        saturation_angle = law.saturation and math.max(law.saturation, 1e-9),
        friction = law.friction,
        slip_length = settings.slip_length,
        electrowetting = law.sign and imposed_gain(law, settings.coating, case, potential),
    }
end

return wetting
