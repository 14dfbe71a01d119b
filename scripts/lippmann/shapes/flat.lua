--- The shapes of two dimensions.
local box = require("lippmann.shapes.common").box
local context = require "lippmann.base.context"
local core = require "lippmann.core"
local errors = require "lippmann.base.errors"
local pictures = require "lippmann.shapes.picture"
local polygons = require "lippmann.shapes.polygons"
local schema = require "lippmann.base.schema"
local shape = require "lippmann.shapes.shape"
local space = require "lippmann.base.space"
local text = require "lippmann.base.text"

local LARGEST_PICTURE = 1 << 29 -- bytes
local FLAT = "the shape is two-dimensional"
local point = space.vector(2, nil, FLAT)

local flat = {}

---@param x number
---@param y number
---@return number
local function length(x, y) return math.sqrt(x * x + y * y) end

---@param corners number[][] in order, either way round
---@return lippmann.Shape
function flat.polygon(corners)
    local line = {}
    for k = 1, math.max(3, #schema.table(corners, "the list of corners")) do
        table.move(point(corners[k], "corner " .. k), 1, 2, #line + 1, line)
    end
    return polygons { table.move(line, 1, 2, #line + 1, line) }
end

--- The dark, opaque part of a picture that is laid over a rectangle.
---@param options { file: string, from: number[], to: number[] }
---@return lippmann.Shape
function flat.mask(options)
    local o = schema.options(options, {
        file = schema.string,
        from = point,
        to = point,
        threshold = schema.optional(schema.between(0, 1), 0.5),
        invert = schema.optional(schema.boolean),
    })
    local path = text.beside_case(o.file)
    local file <close>, missing = io.open(path, "rb")
    local size = (file or errors.mistake("file", "cannot read %s", missing)):seek "end"
    local bytes = size and size <= LARGEST_PICTURE and file:seek "set" and file:read(size)
    local orientation, layout = pictures.inspect(bytes or "")
    if not (bytes and orientation) then
        errors.mistake("file", "%s cannot be read as a picture; it is damaged, cut short or too large", path)
    end
    local distances, columns, rows = core.read_mask(bytes, o.threshold, o.invert, layout)
    context.note_input(o.file, (distances or "") .. ("."):rep(orientation - 1))
    if not distances then
        errors.mistake("file", "%s %s", path, columns)
    end
    local width, height = orientation > 4 and rows or columns, orientation > 4 and columns or rows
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
        return (("f"):unpack(distances, 4 * pictures.place(orientation, i, j, columns, rows) + 1))
    end
    local function picture(x, y)
        local u, v = (x - o.from[1]) / pixel - 0.5, (o.to[2] - y) / pixel - 0.5
        local i, j, s, t = math.floor(u), math.floor(v), u % 1, v % 1
        return pixel
            * (
                (1 - t) * ((1 - s) * at(i, j) + s * at(i + 1, j))
                + t * ((1 - s) * at(i, j + 1) + s * at(i + 1, j + 1))
            )
    end
    local frame = box { from = o.from, to = o.to }
    -- One primitive, so that the picture is repeated with its frame.
    return shape.new(2, function(placement)
        local edge, extent = frame.place(placement)
        if placement.floor_of then
            placement.floor_of.is_plan = true
        end
        for axis = 1, 2 do
            -- A frame that spans the period runs on, and has no images.
            if placement.periodic[axis] and extent[axis][2] - extent[axis][1] > o.to[axis] - o.from[axis] then
                extent = { table.unpack(extent) }
                extent[axis] = { -math.huge, math.huge }
            end
        end
        return function(x, y) return math.max(edge(x, y), picture(x, y)) end, extent
    end)
end

---@param options { center: number[], radius: number }
---@return lippmann.Shape
function flat.circle(options)
    local o = schema.options(options, { center = point, radius = schema.positive })
    local cx, cy, radius = o.center[1], o.center[2], o.radius
    return shape.fixed(
        2,
        function(x, y) return length(x - cx, y - cy) - radius end,
        shape.around(o.center, radius)
    )
end

---@param options { center: number[], radii: number[] }
---@return lippmann.Shape
function flat.ellipse(options)
    local o = schema.options(options, { center = point, radii = space.vector(2, schema.positive, FLAT) })
    local a, b = o.radii[1], o.radii[2]
    return shape.fixed(2, function(x, y)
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
    end, shape.around(o.center, o.radii))
end

return flat
