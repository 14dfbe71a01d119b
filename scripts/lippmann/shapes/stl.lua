--- A shape from an STL file, binary or text.
local context = require "lippmann.base.context"
local core = require "lippmann.core"
local errors = require "lippmann.base.errors"
local schema = require "lippmann.base.schema"
local shape = require "lippmann.shapes.shape"
local text = require "lippmann.base.text"
local units = require "lippmann.base.spellings"

local HEADER, RECORD = 84, 50 -- bytes
--- In cells. Farther from the surface, a distance may be a little too great.
local EXACT = 8
local LARGEST_FLOAT, MOST_TRIANGLES = 3.5e38, 1 << 24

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
    for at, after in source:gmatch "()outer%s+loop()" do
        local first, stop = count, source:find("end%s?loop", after)
        if not stop then
            break
        end
        local loop = source:sub(after, stop - 1)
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

--- The numbers of triangles that a binary file may have, the likelier first. Its header may start with
--- "solid" as a text file does, and some programs write a wrong count.
---@param head string its first bytes
---@param size integer
---@return integer[]
---@return integer? promised
local function binary_counts(head, size)
    local promised, room =
        #head >= HEADER and ("<I4"):unpack(head, HEADER - 3) or nil, (size - HEADER) // RECORD
    local counts = {}
    if
        promised
        and room > 0
        and size == HEADER + room * RECORD
        and head:find "\0"
        and not head:find "f%z?a%z?c%z?e%z?t%z? %z?n"
    then
        counts[1] = room
    end
    if
        promised
        and promised > 0
        and promised <= room
        and promised < MOST_TRIANGLES
        and promised ~= counts[1]
    then
        counts[#counts + 1] = promised
    end
    return counts, promised
end

---@param corners number[]
---@param path string
---@param tolerance number? in the file's unit
---@return userdata mesh
---@return number[] bounds the least and the greatest along each axis
local function mesh_of(corners, path, tolerance)
    for k, value in ipairs(corners) do
        if value ~= value or math.abs(value) > LARGEST_FLOAT then
            errors.mistake(
                "file",
                "%s has a coordinate of %s, in triangle %d",
                path,
                text.describe(value),
                (k + 8) // 9
            )
        end
    end
    local found = { core.new_mesh(corners, tolerance) }
    if not found[1] and found[2] == 0 then
        errors.mistake("file", "%s holds no triangles that are larger than the tolerance", path)
    elseif not found[1] then
        local format = "%s is not closed, and so has no inside: it has %s, one of them at (%g, %g, %g). "
            .. "If they are narrow gaps, give a tolerance that spans them, in metres"
        errors.mistake("file", format, path, text.count(found[2], "open edge"), table.unpack(found, 3, 5))
    end
    return table.remove(found, 1), found
end

---@param path string
---@param name string as the case gives it
---@param tolerance number?
---@return userdata mesh
---@return number[] bounds
local function read_mesh(path, name, tolerance)
    local file <close>, missing = io.open(path, "rb")
    local head, problem = (file or errors.mistake("file", "cannot read %s", missing)):read(1024)
    local size = not problem and file:seek "end" or errors.mistake("file", "cannot read %s", path)
    local counts, promised = binary_counts(head or "", size)
    if counts[1] and counts[1] > MOST_TRIANGLES then
        errors.mistake("file", "%s has over %d triangles; export it more coarsely", path, MOST_TRIANGLES)
    end
    local bytes = counts[1] and file:seek "set" and file:read(HEADER + counts[1] * RECORD)
    for k, count in ipairs(counts) do
        local read, mesh, bounds = pcall(mesh_of, binary_corners(bytes, count), path, tolerance)
        if read then
            context.note_input(name, bytes)
            return mesh, bounds
        elseif k == #counts and count >= promised then
            errors.raise(errors.MISTAKE, mesh)
        end
    end
    local source, fault = text.read(path)
    local corners = text_corners((source or errors.mistake("file", "cannot read %s", fault)):lower(), path)
    if not corners[1] and promised and promised > 0 and head:find "\0" then
        local format =
            "%s is cut short, or is no STL file: its header promises %d triangles, but it has room for %d"
        errors.mistake("file", format, path, promised, (size - HEADER) // RECORD)
    elseif not corners[1] then
        errors.mistake("file", "%s holds no triangles; it must be an STL file, binary or text", path)
    end
    context.note_input(name, file:seek "set" and file:read "a")
    return mesh_of(corners, path, tolerance)
end

--- What closed surfaces of triangles enclose.
---@param options { file: string, unit: string|number, tolerance: number? }
---@return lippmann.Shape
function stl.mesh(options)
    local o = schema.options(
        options,
        { file = schema.string, unit = units.check_length, tolerance = schema.optional(schema.positive) }
    )
    local unit, extent = o.unit, {}
    local mesh, bounds = read_mesh(text.beside_case(o.file), o.file, o.tolerance and o.tolerance / unit)
    for axis = 1, 3 do
        extent[axis] = { bounds[2 * axis - 1] * unit, bounds[2 * axis] * unit }
    end
    return shape.new(3, function(placement)
        local exact, distance = EXACT * (placement.spacing or math.huge) / unit, mesh.distance
        return function(x, y, z) return unit * distance(mesh, x / unit, y / unit, z / unit, exact) end, extent
    end)
end

return stl
