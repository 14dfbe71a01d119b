--- Wetting laws that impose the angle, as the literature often does:
---
---     cos(theta) = cos(angle) ± eps_0 eps_r V^2 / (2 gamma d)
---
--- A coated wall needs none of them: its electrowetting follows from the solved field. A law takes
--- the place of that, so the force is not counted twice.
local errors = require "lippmann.errors"
local schedules = require "lippmann.schedules"
local schema = require "lippmann.schema"

---@class lippmann.Coating
---@field thickness number
---@field relative_permittivity number

---@class lippmann.LawOptions
---@field angle number at zero voltage
---@field voltage (number|lippmann.Schedule|function)? the wall's own potential unless given
---@field coating lippmann.Coating? the wall's own unless given

---@class lippmann.WettingLaw
---@field angle lippmann.Signal
---@field sign integer? of the voltage's effect; none leaves that to the solved field
---@field voltage lippmann.Signal?
---@field coating lippmann.Coating?
local Law = { __name = "wetting law" }

local wetting = {}

wetting.check_coating = schema.record { thickness = schema.positive, relative_permittivity = schema.positive }

---@param sign integer
---@return fun(options: lippmann.LawOptions): lippmann.WettingLaw
local function law_with_sign(sign)
    return function(options)
        local law = schema.options(options, {
            angle = schema.angle,
            voltage = schema.optional(schedules.signal),
            coating = schema.optional(wetting.check_coating),
        })
        law.sign = sign
        return setmetatable(law, Law)
    end
end

wetting.constructors = errors.strict({
    --- The angle stays put, whatever the voltage.
    ---@param options { angle: number }
    ---@return lippmann.WettingLaw
    constant = function(options)
        return setmetatable(
            { angle = schema.options(options, { angle = schema.angle }).angle, sign = 0 },
            Law
        )
    end,
    --- The drop is the conductor, and spreads.
    lippmann = law_with_sign(1),
    --- The ambient is the conductor, and pushes the drop off.
    reversed = law_with_sign(-1),
}, "wetting law")

---@param value any
---@param key string
---@return lippmann.WettingLaw
function wetting.check(value, key)
    if getmetatable(value) == Law then
        return value
    elseif type(value) ~= "number" and not schema.is_callable(value) then
        schema.refuse(key, "a number of degrees, a function(x, y, t) or a wetting law", value)
    end
    return { angle = type(value) == "number" and schema.angle(value, key) or schedules.signal(value, key) }
end

--- The change in the cosine that a side's law imposes, if it does.
---@param side string
---@param case table as checked
---@param potentials table<string, lippmann.Signal> kept up to date by the simulation
---@return lippmann.Signal?
function wetting.imposed_gain(side, case, potentials)
    local boundary = case.boundaries[side]
    local law = boundary.contact_angle
    if not (law and law.sign) then
        return nil
    end
    local coating, factor = law.coating or boundary.coating, 0
    if law.sign ~= 0 and not coating then
        local key = ("boundaries.%s.contact_angle"):format(side)
        errors.mistake(key, "%s needs a coating: give one to the law or to the boundary", key)
    elseif law.sign ~= 0 and case.initial.drop then
        local capacitance = case.vacuum_permittivity * coating.relative_permittivity / coating.thickness
        factor = law.sign * capacitance / (2 * case.surface_tension)
    end
    return {
        call = function(x, y, t)
            local voltage = law.voltage or potentials[side] or 0
            return factor * (type(voltage) == "number" and voltage or voltage.call(x, y, t)) ^ 2
        end,
    }
end

return wetting
