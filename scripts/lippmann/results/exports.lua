--- CSV tables: interface contours, profiles along a line, and the rows of series and probes.
local Snapshot = require "lippmann.results.snapshot"
local errors = require "lippmann.base.errors"
local host = require "lippmann.base.host"
local output = require "lippmann.output"
local schema = require "lippmann.base.schema"
local slice = require "lippmann.results.slice"
local space = require "lippmann.base.space"
local text = require "lippmann.base.text"

local exports = {}

local optional = schema.optional
exports.check_file = output.check_name { "csv" }
exports.check_fields = schema.list(Snapshot.check_field, 1, 100)

--- Text is quoted, and kept from being run as a formula by a spreadsheet.
---@param value any
---@return string
local function cell(value)
    if type(value) == "number" then
        return value == value and text.format("%.12g", value) or "nan"
    elseif type(value) ~= "string" then
        return value == nil and "" or value and "1" or "0"
    end
    value = text.valid(value):gsub("^[=+%-@\t\r]", "'%0")
    return value:find '[,;"\r\n]' and '"' .. value:gsub('"', '""') .. '"' or value
end

---@param names string[]
---@param rows table[]? by name; without them, the header
---@return string
function exports.csv(names, rows)
    local lines, cells = {}, {}
    for r, row in ipairs(rows or { false }) do
        for k, name in ipairs(names) do
            cells[k] = cell(not row and name or row and row[name])
        end
        lines[r] = table.concat(cells, ",") .. "\n"
    end
    return table.concat(lines)
end

---@type table<string, string>
local headers = {}
output.on_close(function() headers = {} end)

--- Adds rows to a file of this run, which the first call starts.
---@param file string
---@param names string[]
---@param rows table[]
function exports.append(file, names, rows)
    local header = exports.csv(names)
    if headers[file] and headers[file] ~= header then
        errors.mistake("file", "%s already has other columns; give this table a file of its own", file)
    end
    output.append(file, (headers[file] and "" or header) .. exports.csv(names, rows))
    headers[file] = header
end

--- Gives a row a point's coordinates, by name.
---@param row table
---@param point number[]
---@return table row
local function placed(row, point)
    row.x, row.y, row.z = table.unpack(point)
    return row
end

local OUTLINE = { file = optional(exports.check_file), slice = slice.check }

---@param snapshot lippmann.Snapshot
---@param options { file: string?, slice: lippmann.Slice? }?
---@return number[][][]
function exports.outline(snapshot, options)
    local o, lines, rows = schema.options(options or {}, OUTLINE), {}, {}
    local cut = o.slice or slice.usual(snapshot.scene)
    local axes = cut and cut.axes or { 1, 2 }
    if snapshot.scene.cells[3] and not cut then
        errors.mistake(
            nil,
            "in three dimensions, outline needs a slice, such as { z = 0 }; mesh gives the whole surface"
        )
    end
    local flat = cut and slice.of(snapshot, cut) or snapshot
    for number, line in ipairs(host.once("an outline", Snapshot.interface, flat)) do
        lines[number] = {}
        for k = 1, #line, 2 do
            local point = cut and { cut.at, cut.at, cut.at } or {}
            point[axes[1]], point[axes[2]] = line[k], line[k + 1]
            table.insert(lines[number], point)
            table.insert(rows, placed({ time = snapshot:time(), line = number }, point))
        end
    end
    if o.file then
        exports.append(o.file, { "time", "line", "x", "y", cut and "z" or nil }, rows)
    end
    return lines
end

---@class lippmann.Profile
---@field from number[]
---@field to number[]
---@field fields string[]
---@field points integer? one a cell unless given
---@field file string?

---@param snapshot lippmann.Snapshot
---@param options lippmann.Profile
---@return table[]
function exports.profile(snapshot, options)
    local dimensions = #snapshot.scene.cells
    local o = schema.options(options, {
        from = space.vector(dimensions),
        to = space.vector(dimensions),
        fields = exports.check_fields,
        points = optional(schema.whole(2, 1000000)),
        file = optional(exports.check_file),
    })
    local names, rows, points, length = { "time", "distance" }, {}, {}, 0
    for axis = 1, dimensions do
        names[2 + axis], length = space.NAMES[axis], length + (o.to[axis] - o.from[axis]) ^ 2
    end
    length = math.sqrt(length)
    Snapshot.sample(
        snapshot,
        o.fields[1],
        table.move(o.to, 1, dimensions, dimensions + 1, { table.unpack(o.from) })
    )
    local intervals = o.points and o.points - 1
        or math.max(math.floor(length / snapshot.scene.spacing + 0.5), 1)
    for k = 0, intervals do
        rows[k + 1] = { time = snapshot:time(), distance = length * k / intervals }
        for axis = 1, dimensions do
            points[#points + 1] = o.from[axis] + (o.to[axis] - o.from[axis]) * k / intervals
            rows[k + 1][space.NAMES[axis]] = points[#points]
        end
    end
    for _, field in ipairs(o.fields) do
        names[#names + 1] = field
        for k, value in ipairs(Snapshot.sample(snapshot, field, points)) do
            rows[k][field] = value
        end
    end
    if o.file then
        exports.append(o.file, names, rows)
    end
    return rows
end

return exports
