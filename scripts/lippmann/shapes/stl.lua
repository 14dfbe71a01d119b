--- A shape from an STL file, binary or text.
local context = require "lippmann.context"
local core = require "lippmann.core"
local errors = require "lippmann.errors"
local schema = require "lippmann.schema"
local shape = require "lippmann.shapes.shape"
local text = require "lippmann.text"
local units = require "lippmann.data.units"

local HEADER, RECORD = 84, 50 -- bytes
--- In cells. Farther from the surface, a distance may be a little too great.
local EXACT = 8
local LARGEST_FLOAT = 3.5e38

local stl = {}

---@param bytes string
---@param count integer of triangles
---@return number[]
local function binary_corners(bytes, count)
    local corners = {}
    for k = 0, count - 1 do
        -- The first three numbers are a normal.
        table.move({ ("<fffffffff"):unpack(bytes, HEADER + k * RECORD + 13) }, 1, 9, 9 * k + 1, corners)
    end
    return corners
end

---@param source string in lower case
---@param path string
---@return number[]
local function text_corners(source, path)
    local corners, count = {}, 0
    for at, loop in source:gmatch "outer%s+loop()(.-)end%s?loop" do
        local first = count
        for x, y, z in loop:gmatch "vertex%s+(%S+)%s+(%S+)%s+(%S+)" do
            for _, word in ipairs { x, y, z } do
                count = count + 1
                -- Some programs write the decimal comma of their locale.
                corners[count] = tonumber(word) or tonumber((word:gsub(",", ".")))
                if not corners[count] then
                    local format = "%s has %s in place of a coordinate, in the loop at line %d"
                    errors.mistake("file", format, path, text.describe(word), text.line_at(source, at))
                end
            end
        end
        if count - first ~= 9 then
            errors.mistake(
                "file",
                "%s has a loop that is no triangle, at line %d",
                path,
                text.line_at(source, at)
            )
        end
    end
    return corners
end

--- Its size tells a binary file, since its header too may start with "solid".
---@param bytes string
---@param path string
---@return number[] corners x, y and z of each, three to a triangle
local function read_corners(bytes, path)
    local count = #bytes >= HEADER and ("<I4"):unpack(bytes, HEADER - 3) or math.huge
    if #bytes >= HEADER + count * RECORD and count > 0 and count < 1 << 24 then
        return binary_corners(bytes, count)
    end
    local source, problem = text.read(path)
    if not source then
        errors.mistake("file", "cannot read %s", problem)
    end
    local corners = text_corners(source:lower(), path)
    if not corners[1] and bytes:find("\0", 1, true) and count > 0 and count < 1 << 24 then
        local format =
            "%s is cut short, or is no STL file: its header promises %d triangles, but it has room for %d"
        errors.mistake("file", format, path, count, (#bytes - HEADER) // RECORD)
    elseif not corners[1] then
        errors.mistake("file", "%s holds no triangles; it must be an STL file, binary or text", path)
    end
    return corners
end

--- STL records no unit.
---@type lippmann.Check
local function length_unit(value, key)
    local unit = type(value) == "string" and units.parse(value)
    if not (unit and unit.kind == "m" or schema.is_number(value) and value > 0) then
        schema.refuse(key, 'that of the file\'s lengths, such as "mm", or a number of metres', value)
    end
    return unit and unit.factor or value
end

--- What a closed surface of triangles encloses.
---@param options { file: string, unit: string|number }
---@return lippmann.Shape
function stl.mesh(options)
    local o = schema.options(options, { file = schema.string, unit = length_unit })
    local path, unit = text.beside_case(o.file), o.unit
    local file <close>, missing = io.open(path, "rb")
    local bytes = file and file:read "a"
    if not bytes then
        errors.mistake("file", "cannot read %s", missing or path)
    end
    context.note_input(o.file, bytes)
    local corners, extent = read_corners(bytes, path), {}
    for axis = 1, 3 do
        local low, high = math.huge, -math.huge
        for k = axis, #corners, 3 do
            local value = corners[k]
            if value ~= value or math.abs(value) > LARGEST_FLOAT then
                errors.mistake(
                    "file",
                    "%s has a coordinate of %s, in triangle %d",
                    path,
                    text.describe(value),
                    (k + 8) // 9
                )
            end
            low, high = math.min(low, value), math.max(high, value)
        end
        extent[axis] = { low * unit, high * unit }
    end
    local mesh, open, corner = core.new_mesh(corners)
    if not mesh then
        local format = "%s is not closed, and so has no inside: it has %s, one of them at (%g, %g, %g)"
        errors.mistake(
            "file",
            format,
            path,
            text.count(open, "open edge"),
            table.unpack(corners, 3 * corner + 1, 3 * corner + 3)
        )
    end
    return shape.new(3, function(placement)
        local exact, distance = EXACT * (placement.spacing or math.huge) / unit, mesh.distance
        return function(x, y, z) return unit * distance(mesh, x / unit, y / unit, z / unit, exact) end, extent
    end)
end

return stl
