--- What differs between two and three dimensions: the axes, the sides, and the checks of points.
local errors = require "lippmann.base.errors"
local schema = require "lippmann.base.schema"
local text = require "lippmann.base.text"

---@alias lippmann.Side "left"|"right"|"bottom"|"top"|"back"|"front"
---@alias lippmann.Axis "x"|"y"|"z"

local space = {
    NAMES = { "x", "y", "z" },
    AXES = { x = 1, y = 2, z = 3 },
    --- By axis: the other two, which are the own coordinates of a side that faces along it.
    ACROSS = { { 2, 3 }, { 1, 3 }, { 1, 2 } },
    --- The first four are those of two dimensions.
    SIDES = { "left", "right", "bottom", "top", "back", "front" },
    WORDS = { [2] = "two", [3] = "three" },
}

--- The axis that a side faces along, and 0 for its low end or 1 for its high one.
---@param side lippmann.Side
---@return integer axis
---@return integer far
function space.facing(side)
    local index = 1
    while space.SIDES[index] ~= side do
        index = index + 1
    end
    return (index + 1) // 2, (index + 1) % 2
end

--- Where a side lies, along the axis that it faces.
---@param domain table
---@param side lippmann.Side
---@return number
function space.level(domain, side)
    local axis, far = space.facing(side)
    return domain.origin[axis] + far * domain.size[axis]
end

--- The size of a scene's cells along an axis. Those of a gap reach from plate to plate.
---@param scene { spacing: number, gap: number?, cells: integer[] }
---@param axis integer
---@return number
function space.spacing(scene, axis) return axis == 2 and scene.cells[3] and scene.gap or scene.spacing end

--- A list with an entry for each axis.
---@param dimensions integer? either, unless given
---@param check lippmann.Check? of each entry; a number unless given
---@param reason string? why it must have that many; the domain's dimensions unless given
---@return lippmann.Check
function space.vector(dimensions, check, reason)
    return function(value, key)
        local count = type(value) == "table" and #value == #text.sorted_keys(value) and #value
        if not space.WORDS[count] then
            local wanted = dimensions == 3 and "three numbers, such as { 1, 2, 3 }"
                or "two numbers, such as { 1, 2 }" .. (dimensions and "" or ", or of three")
            schema.refuse(key, "a list of " .. wanted, value)
        elseif count ~= (dimensions or count) then
            local word = space.WORDS[dimensions]
            local format = "%s must be a list of %s numbers, since %s, but has %s"
            local cause = reason or ("the domain is %s-dimensional"):format(word)
            errors.mistake(key, format, key, word, cause, space.WORDS[count])
        end
        local checked = {}
        for axis = 1, count do
            checked[axis] = (check or schema.number)(value[axis], key)
        end
        return checked
    end
end

--- Refuses, in two dimensions, what only a third gives a meaning to.
---@param key string
---@param subject string?
function space.refuse_flat(key, subject)
    local format = "%s needs a three-dimensional domain; give domain.size and domain.cells three entries"
    errors.mistake(key, format, subject or key)
end

---@param dimensions integer
---@return lippmann.Check
function space.side(dimensions)
    local known = {}
    for k = 1, 2 * dimensions do
        known[space.SIDES[k]] = true
    end
    return function(value, key)
        if not known[value] and (value == "back" or value == "front") then
            space.refuse_flat(key, ('%s = "%s"'):format(key, value))
        end
        return schema.choice(known)(value, key)
    end
end

--- A user's function of place, without the time that the engine adds.
---@param source function
---@param dimensions integer
---@return function
function space.of_place(source, dimensions)
    return dimensions == 3 and function(x, y, z) return source(x, y, z) end
        or function(x, y) return source(x, y) end
end

--- The corners of the rectangle round some lines. A point that is no number makes it endless.
---@param lines number[][] each is x, y, x, y and so on
---@param from number[]? grown in place, if it is given
---@param to number[]?
---@return number[] from
---@return number[] to
function space.bounds(lines, from, to)
    from, to = from or { math.huge, math.huge }, to or { -math.huge, -math.huge }
    for _, line in ipairs(lines) do
        for k, value in ipairs(line) do
            local axis = 2 - k % 2
            from[axis], to[axis] =
                math.min(from[axis], value), math.max(to[axis], value == value and value or math.huge)
        end
    end
    return from, to
end

return space
