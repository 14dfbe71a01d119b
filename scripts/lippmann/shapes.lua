--- Shapes, as signed distances that are negative inside. They combine: `a + b` is their union,
--- `a - b` cuts b out of a, `a * b` is their overlap, and `-a` is the outside.
local context = require "lippmann.context"
local core = require "lippmann.core"
local errors = require "lippmann.errors"
local schema = require "lippmann.schema"
local text = require "lippmann.text"

--- What a shape needs to know of the domain it is placed in.
---@class lippmann.Placement
---@field axisymmetric boolean
---@field origin number[]
---@field size number[]
---@field periodic boolean[] by axis
---@field moved boolean? the shape no longer lies where its own coordinates say

---@alias lippmann.Distance fun(x: number, y: number): number

---@class lippmann.Shape
---@field place fun(placement: lippmann.Placement?): lippmann.Distance
---@field bounded boolean? known to end, so that it can be repeated along a periodic axis
---@operator add(lippmann.Shape|lippmann.Distance): lippmann.Shape
---@operator sub(lippmann.Shape|lippmann.Distance): lippmann.Shape
---@operator mul(lippmann.Shape|lippmann.Distance): lippmann.Shape
---@operator unm: lippmann.Shape
---@overload fun(x: number, y: number): number
local Shape = { __name = "shape" }
Shape.__index = Shape

---@param place fun(placement: lippmann.Placement?): lippmann.Distance
---@param bounded boolean?
---@return lippmann.Shape
local function new_shape(place, bounded) return setmetatable({ place = place, bounded = bounded }, Shape) end

---@param distance lippmann.Distance
---@param bounded boolean?
---@return lippmann.Shape
local function fixed(distance, bounded)
    return new_shape(function() return distance end, bounded)
end

---@param value any
---@param key string
---@return lippmann.Shape
local function as_shape(value, key)
    if getmetatable(value) == Shape then
        return value
    elseif not schema.is_callable(value) then
        schema.refuse(key, "a shape, or a function(x, y) that gives a signed distance", value)
    end
    return fixed(function(x, y) return schema.returned(value(x, y), key, value) end)
end

---@param merge fun(a: number, b: number): number
---@param bounded fun(a: boolean?, b: boolean?): boolean?
---@return fun(a: any, b: any): lippmann.Shape
local function combination(merge, bounded)
    return function(a, b)
        a, b = as_shape(a, "each part of a shape"), as_shape(b, "each part of a shape")
        return new_shape(function(placement)
            local first, second = a.place(placement), b.place(placement)
            return function(x, y) return merge(first(x, y), second(x, y)) end
        end, bounded(a.bounded, b.bounded))
    end
end

Shape.__add = combination(math.min, function(a, b) return a and b end)
Shape.__mul = combination(math.max, function(a, b) return a or b end)
Shape.__sub = combination(function(a, b) return math.max(a, -b) end, function(a) return a end)
Shape.__unm = combination(function(a) return -a end, function() return false end)
function Shape:__call(x, y) return self.place()(x, y) end

---@param x number
---@param y number
---@return number
local function length(x, y) return math.sqrt(x * x + y * y) end

---@param shape lippmann.Shape
---@param to_own fun(x: number, y: number): number, number
---@return lippmann.Shape
local function transformed(shape, to_own)
    return new_shape(function(placement)
        local distance = shape.place(placement and setmetatable({ moved = true }, { __index = placement }))
        return function(x, y) return distance(to_own(x, y)) end
    end, shape.bounded)
end

---@param offset number[]
---@return lippmann.Shape
function Shape:moved(offset)
    local dx, dy = table.unpack(schema.point(offset, "the offset"))
    return transformed(self, function(x, y) return x - dx, y - dy end)
end

---@param degrees number anticlockwise
---@param center number[]? { 0, 0 } unless given
---@return lippmann.Shape
function Shape:rotated(degrees, center)
    local angle = math.rad(schema.number(degrees, "the angle"))
    local cos, sin = math.cos(angle), math.sin(angle)
    local cx, cy = table.unpack(schema.point(center or { 0, 0 }, "the center"))
    return transformed(
        self,
        function(x, y) return cx + cos * (x - cx) + sin * (y - cy), cy - sin * (x - cx) + cos * (y - cy) end
    )
end

local shapes = {}

--- A distance function, as a shape that can be moved and rotated.
---@param distance lippmann.Distance
---@return lippmann.Shape
function shapes.of(distance) return as_shape(distance, "a shape") end

---@param corners number[][] in order, either way round
---@return lippmann.Shape
function shapes.polygon(corners)
    local points = {}
    for k = 1, math.max(3, #schema.table(corners, "the list of corners")) do
        points[k] = schema.point(corners[k], "corner " .. k)
    end
    return fixed(function(x, y)
        local nearest, sign = math.huge, 1
        for k, a in ipairs(points) do
            local b = points[k % #points + 1]
            local ex, ey, px, py = b[1] - a[1], b[2] - a[2], x - a[1], y - a[2]
            local along = math.max(0, math.min(1, (px * ex + py * ey) / (ex * ex + ey * ey + 1e-300)))
            nearest = math.min(nearest, length(px - along * ex, py - along * ey))
            if (a[2] > y) ~= (b[2] > y) and px < py * ex / ey then
                sign = -sign
            end
        end
        return sign * nearest
    end, true)
end

--- The dark, opaque part of a picture that is laid over a rectangle.
---@param options { file: string, from: number[], to: number[] }
---@return lippmann.Shape
function shapes.mask(options)
    local o = schema.options(options, {
        file = schema.string,
        from = schema.point,
        to = schema.point,
        threshold = schema.optional(schema.between(0, 1), 0.5),
        invert = schema.optional(schema.boolean),
    })
    local path = text.beside_case(o.file)
    local _ <close>, missing = io.open(path, "rb")
    if missing then
        errors.mistake("file", "cannot read %s", missing)
    end
    local distances, width, height = core.read_mask(path, o.threshold, o.invert)
    context.note_input(o.file, distances or "")
    if not distances then
        errors.mistake("file", "%s %s", path, width)
    end
    local pixel = (o.to[1] - o.from[1]) / width
    if pixel <= 0 then
        errors.mistake("to", "from must be the picture's bottom left corner, and to its top right")
    elseif math.abs((o.to[2] - o.from[2]) / pixel - height) > 1 then
        local problem =
            "%s is %d by %d pixels, and would be stretched; to keep them square, give to = { %g, %g }"
        errors.mistake("to", problem, path, width, height, o.to[1], o.from[2] + height * pixel)
    end
    local function at(i, j)
        i, j = math.max(0, math.min(i, width - 1)), math.max(0, math.min(j, height - 1))
        return (("f"):unpack(distances, 4 * (j * width + i) + 1))
    end
    local frame = shapes.box { from = o.from, to = o.to }
    return frame
        * fixed(function(x, y)
            local u, v = (x - o.from[1]) / pixel - 0.5, (o.to[2] - y) / pixel - 0.5
            local i, j, s, t = math.floor(u), math.floor(v), u % 1, v % 1
            return pixel
                * (
                    (1 - t) * ((1 - s) * at(i, j) + s * at(i + 1, j))
                    + t * ((1 - s) * at(i, j + 1) + s * at(i + 1, j + 1))
                )
        end)
end

---@param options { center: number[], radius: number }
---@return lippmann.Shape
function shapes.circle(options)
    local o = schema.options(options, { center = schema.point, radius = schema.positive })
    local cx, cy, radius = o.center[1], o.center[2], o.radius
    return fixed(function(x, y) return length(x - cx, y - cy) - radius end, true)
end

---@param options { center: number[], radii: number[] }
---@return lippmann.Shape
function shapes.ellipse(options)
    local o = schema.options(options, { center = schema.point, radii = schema.pair(schema.positive) })
    local a, b = o.radii[1], o.radii[2]
    return fixed(function(x, y)
        x, y = math.abs(x - o.center[1]), math.abs(y - o.center[2])
        -- Homes in on the nearest point, (a c, b s), from the centre of curvature of the last guess.
        local c, s = math.sqrt(0.5), math.sqrt(0.5)
        for _ = 1, 5 do
            local ex, ey = (a * a - b * b) * c ^ 3 / a, (b * b - a * a) * s ^ 3 / b
            local scale = length(a * c - ex, b * s - ey) / math.max(length(x - ex, y - ey), 1e-12 * a)
            c = math.max(1e-12, (ex + scale * (x - ex)) / a)
            s = math.max(1e-12, (ey + scale * (y - ey)) / b)
            c, s = c / length(c, s), s / length(c, s)
        end
        return length(x - a * c, y - b * s) * (length(x / a, y / b) < 1 and -1 or 1)
    end, true)
end

--- An edge that lies on a side of the domain is no interface: the box runs on past it.
---@param options { from: number[], to: number[] }
---@return lippmann.Shape
function shapes.box(options)
    local o = schema.options(options, { from = schema.point, to = schema.point })
    return new_shape(function(placement)
        local low, high = {}, {}
        for axis = 1, 2 do
            low[axis], high[axis] = math.min(o.from[axis], o.to[axis]), math.max(o.from[axis], o.to[axis])
            if placement and not placement.moved then
                local start, size = placement.origin[axis], placement.size[axis]
                local at_start = math.abs(low[axis] - start) < 1e-9 * size
                local at_end = math.abs(high[axis] - start - size) < 1e-9 * size
                local free = not placement.periodic[axis] or at_start and at_end
                low[axis] = low[axis] - (free and at_start and size or 0)
                high[axis] = high[axis] + (free and at_end and size or 0)
            end
        end
        return function(x, y)
            local dx, dy = math.max(low[1] - x, x - high[1]), math.max(low[2] - y, y - high[2])
            return length(math.max(dx, 0), math.max(dy, 0)) + math.min(math.max(dx, dy), 0)
        end
    end, true)
end

--- Everything behind a line.
---@param options { point: number[], normal: number[] } `normal` points out of the shape
---@return lippmann.Shape
function shapes.half_plane(options)
    local o = schema.options(options, { point = schema.point, normal = schema.point })
    local size = length(o.normal[1], o.normal[2])
    if size == 0 then
        errors.mistake("normal", "normal must not be { 0, 0 }")
    end
    local nx, ny = o.normal[1] / size, o.normal[2] / size
    return fixed(function(x, y) return nx * (x - o.point[1]) + ny * (y - o.point[2]) end)
end

--- A drop at rest on the bottom wall, with the volume of a sphere (planar: a circle) of `radius`.
---@param options { x: number?, y: number?, radius: number, angle: number } `y` raises its base onto a solid
---@return lippmann.Shape
function shapes.cap(options)
    local o = schema.options(options, {
        x = schema.optional(schema.number, 0),
        y = schema.optional(schema.number),
        radius = schema.positive,
        angle = schema.angle,
    })
    local theta = math.rad(schema.positive(o.angle, "angle"))
    local cosine = math.cos(theta)
    return new_shape(function(placement)
        local radius = o.radius * math.sqrt(math.pi / (theta - math.sin(theta) * cosine))
        if placement and placement.axisymmetric then
            radius = o.radius * (4 / ((1 - cosine) ^ 2 * (2 + cosine))) ^ (1 / 3)
        end
        local cy = (o.y or placement and placement.origin[2] or 0) - radius * cosine
        return function(x, y) return length(x - o.x, y - cy) - radius end
    end, true)
end

return { constructors = errors.strict(shapes, "shape"), check = as_shape }
