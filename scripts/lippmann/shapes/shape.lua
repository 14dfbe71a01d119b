--- What every shape can do. They combine: `a + b` is their union, `a - b` cuts b out of a, `a * b` is
--- their overlap, and `-a` is the outside.
local errors = require "lippmann.base.errors"
local placing = require "lippmann.shapes.placing"
local schema = require "lippmann.base.schema"
local space = require "lippmann.base.space"

--- Signed, and negative inside. In two dimensions there is no z.
---@alias lippmann.Distance fun(x: number, y: number, z: number?): number

--- The least and the greatest coordinate on each axis, or beyond. A shape that has one is known to end,
--- and so can be repeated along a periodic axis.
---@alias lippmann.Extent [number, number][]

---@alias lippmann.Place fun(placement: lippmann.Placement): lippmann.Distance, lippmann.Extent?

--- Either a primitive or the union of two, or all that lies outside that. Overlaps and cuts are made of those.
---@class lippmann.Shape
---@field place lippmann.Place? of a primitive
---@field pair [lippmann.Shape, lippmann.Shape]? of a union
---@field lines lippmann.Polylines? its exact edge, where that is known
---@field negated boolean?
---@field dimensions integer? none if it suits both
---@operator add(lippmann.Shape|lippmann.Distance): lippmann.Shape
---@operator sub(lippmann.Shape|lippmann.Distance): lippmann.Shape
---@operator mul(lippmann.Shape|lippmann.Distance): lippmann.Shape
---@operator unm: lippmann.Shape
---@overload fun(x: number, y: number, z: number?): number
local Shape = { __name = "shape" }
Shape.__index = Shape

local shape = {}

---@param dimensions integer?
---@param place lippmann.Place
---@return lippmann.Shape
function shape.new(dimensions, place) return setmetatable({ place = place, dimensions = dimensions }, Shape) end

--- One that is the same in any domain.
---@param dimensions integer
---@param distance lippmann.Distance
---@param extent lippmann.Extent?
---@return lippmann.Shape
function shape.fixed(dimensions, distance, extent)
    return shape.new(dimensions, function() return distance, extent end)
end

---@param center number[]
---@param radii number|number[]
---@return lippmann.Extent
function shape.around(center, radii)
    local extent = {}
    for axis, middle in ipairs(center) do
        local radius = type(radii) == "table" and radii[axis] or radii
        extent[axis] = { middle - radius, middle + radius }
    end
    return extent
end

--- Of a vector that must not be zero.
---@param vector number[]
---@param key string
---@return number[] direction of unit length; its third entry is 0 in two dimensions
function shape.direction(vector, key)
    local x, y, z = vector[1], vector[2], vector[3] or 0
    local size = math.sqrt(x * x + y * y + z * z)
    if size == 0 then
        errors.mistake(key, "%s must not be { %s0 }", key, ("0, "):rep(#vector - 1))
    end
    return { x / size, y / size, z / size }
end

---@param value any
---@return boolean
function shape.is(value) return getmetatable(value) == Shape end

---@param value any
---@param key string
---@return lippmann.Shape
function shape.check(value, key)
    if shape.is(value) then
        return value
    elseif not schema.is_callable(value) then
        schema.refuse(
            key,
            "a shape, or a function(x, y) that gives a signed distance; in 3D, of x, y, z",
            value
        )
    end
    return shape.new(nil, function(placement)
        if placement.dimensions == 3 then
            return function(x, y, z) return schema.returned(value(x, y, z), key, value) end
        end
        return function(x, y) return schema.returned(value(x, y), key, value) end
    end)
end

local REMEDIES = {
    [2] = "; lp.shapes.extrude and lp.shapes.revolve give it a third",
    [3] = "",
}

---@param dimensions integer
---@param reason string? why it must have that many; the domain's dimensions unless given
---@return lippmann.Check
function shape.check_in(dimensions, reason)
    reason = reason or ("the domain has %s"):format(space.WORDS[dimensions])
    return function(value, key)
        value = shape.check(value, key)
        if (value.dimensions or dimensions) ~= dimensions then
            local format = "%s is a shape of %s dimensions, but %s%s"
            errors.mistake(
                key,
                format,
                key,
                space.WORDS[value.dimensions],
                reason,
                REMEDIES[value.dimensions]
            )
        end
        return value
    end
end

---@param self lippmann.Shape
---@return lippmann.Shape
local function outside(self)
    local other =
        { place = self.place, pair = self.pair, dimensions = self.dimensions, negated = not self.negated }
    return setmetatable(other, Shape)
end

---@param value any
---@return lippmann.Shape
local function part(value) return shape.check(value, "each part of a shape") end

---@param a lippmann.Shape
---@param b lippmann.Shape
---@return lippmann.Shape
local function joined(a, b)
    if a.dimensions and b.dimensions and a.dimensions ~= b.dimensions then
        errors.mistake(nil, "a shape of two dimensions cannot be combined with one of three%s", REMEDIES[2])
    end
    return setmetatable({ pair = { a, b }, dimensions = a.dimensions or b.dimensions }, Shape)
end

function Shape.__add(a, b) return joined(part(a), part(b)) end
function Shape.__mul(a, b) return outside(joined(outside(part(a)), outside(part(b)))) end
function Shape.__sub(a, b) return outside(joined(outside(part(a)), part(b))) end
Shape.__unm = outside

--- The parts of a union, with the unions among them opened.
---@package
---@return lippmann.Shape[]
function Shape:members()
    local members, waiting = {}, { self.pair[2], self.pair[1] }
    while waiting[1] do
        local member = table.remove(waiting)
        if member.pair and not member.negated then
            table.insert(waiting, member.pair[2])
            table.insert(waiting, member.pair[1])
        else
            table.insert(members, member)
        end
    end
    return members
end

--- By dimensions: no domain, and the distances of the shapes that have been called.
local NOWHERE, unplaced = {}, {}
for count = 2, 3 do
    unplaced[count] = setmetatable({}, { __mode = "k" })
    NOWHERE[count] = { dimensions = count, moved = true, origin = { 0, 0, 0 }, size = {}, periodic = {} }
end

function Shape:__call(x, y, z)
    local dimensions = self.dimensions or z and 3 or 2
    if dimensions == 3 and not z then
        errors.mistake(nil, "a shape of three dimensions must be called with x, y and z")
    end
    local known = unplaced[dimensions]
    known[self] = known[self] or placing.lay(self, NOWHERE[dimensions])
    return (known[self](x, y, z))
end

--- Moves each primitive, so that it can still be repeated by itself.
---@param self lippmann.Shape
---@param dimensions integer?
---@param to_own fun(x: number, y: number, z: number): number, number, number
---@param extent_of fun(own: lippmann.Extent): lippmann.Extent
---@param rows number[][]? of a turn
---@return lippmann.Shape
local function transformed(self, dimensions, to_own, extent_of, rows)
    local result
    for _, member in ipairs(self.pair and self:members() or {}) do
        member = transformed(member, dimensions, to_own, extent_of, rows)
        result = result and joined(result, member) or member
    end
    result = result
        or shape.new(dimensions, function(placement)
            local own = { moved = true, revolved = false, periodic = {}, size = {} }
            local middle = { 0, 0, 0 }
            for axis, size in pairs(placement.size) do
                middle[axis] = placement.periodic[axis] and placement.origin[axis] + size / 2 or 0
            end
            own.middle = { to_own(table.unpack(placement.middle or middle)) }
            -- Its own axes keep the periods of those that they lie along.
            for i = 1, placement.dimensions do
                for j = 1, placement.dimensions do
                    if rows and math.abs(rows[i][j]) > 1 - 1e-12 or not rows and i == j then
                        own.periodic[j], own.size[j] = placement.periodic[i], placement.size[i]
                    end
                end
            end
            local distance, extent = self.place(setmetatable(own, { __index = placement }))
            return function(x, y, z) return distance(to_own(x, y, z or 0)) end, extent and extent_of(extent)
        end)
    return self.negated and outside(result) or result
end

---@param dimensions integer?
---@return lippmann.Check
local function own_point(dimensions) return space.vector(dimensions, nil, "the shape has as many dimensions") end

---@param offset number[]
---@return lippmann.Shape
function Shape:moved(offset)
    offset = own_point(self.dimensions)(offset, "the offset")
    local dx, dy, dz = offset[1], offset[2], offset[3] or 0
    return transformed(self, #offset, function(x, y, z) return x - dx, y - dy, z - dz end, function(own)
        local extent = {}
        for axis, span in ipairs(own) do
            extent[axis] = { span[1] + offset[axis], span[2] + offset[axis] }
        end
        return extent
    end)
end

local UNIT = { x = { 1, 0, 0 }, y = { 0, 1, 0 }, z = { 0, 0, 1 } }

--- The matrix of a turn, by Rodrigues' formula.
---@param angle number in radians
---@param axis any
---@return number[][]
local function rotation(angle, axis)
    local u = type(axis) == "table" and shape.direction(own_point(3)(axis, "the axis"), "the axis")
        or UNIT[schema.choice(UNIT)(axis, "the axis")]
    local cos, sin = math.cos(angle), math.sin(angle)
    local rows = {
        { cos, -sin * u[3], sin * u[2] },
        { sin * u[3], cos, -sin * u[1] },
        { -sin * u[2], sin * u[1], cos },
    }
    for i, row in ipairs(rows) do
        for j = 1, 3 do
            row[j] = row[j] + (1 - cos) * u[i] * u[j]
        end
    end
    return rows
end

---@param degrees number anticlockwise, seen from the tip of the axis
---@param center number[]? the origin of the coordinates unless given
---@param axis (lippmann.Axis|number[])? in three dimensions; "z" unless given
---@return lippmann.Shape
function Shape:rotated(degrees, center, axis)
    if axis and self.dimensions == 2 then
        errors.mistake(nil, "a shape of two dimensions turns in its plane, and so takes no axis")
    end
    local rows = rotation(math.rad(schema.number(degrees, "the angle")), axis or "z")
    local dimensions = self.dimensions or axis and 3
    center = center and own_point(dimensions)(center, "the center") or {}
    local cx, cy, cz, a, b, c = center[1] or 0, center[2] or 0, center[3] or 0, table.unpack(rows)
    local function to_own(x, y, z)
        x, y, z = x - cx, y - cy, z - cz
        return cx + a[1] * x + b[1] * y + c[1] * z,
            cy + a[2] * x + b[2] * y + c[2] * z,
            cz + a[3] * x + b[3] * y + c[3] * z
    end
    return transformed(self, center[1] and #center or dimensions, to_own, function(own)
        local extent = {}
        for i = 1, #own do
            local low, high = center[i] or 0, center[i] or 0
            for j, span in ipairs(own) do
                local share, pivot = rows[i][j], center[j] or 0
                -- An endless shape does not reach along an axis that rounding alone turns it to.
                if math.abs(share) > 1e-12 then
                    local first, second = share * (span[1] - pivot), share * (span[2] - pivot)
                    low, high = low + math.min(first, second), high + math.max(first, second)
                end
            end
            extent[i] = { low, high }
        end
        return extent
    end, rows)
end

return shape
