--- CSV tables: interface contours, profiles along a line, and the rows of series and probes.
local Snapshot = require "lippmann.snapshot"
local output = require "lippmann.output"
local schema = require "lippmann.schema"
local errors = require "lippmann.errors"
local text = require "lippmann.text"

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

---@param snapshot lippmann.Snapshot
---@param options { file: string? }?
---@return number[][][]
function exports.outline(snapshot, options)
    local o, lines, rows = schema.options(options or {}, { file = optional(exports.check_file) }), {}, {}
    for number, line in ipairs(Snapshot.interface(snapshot)) do
        lines[number] = {}
        for k = 1, #line, 2 do
            table.insert(lines[number], { line[k], line[k + 1] })
            table.insert(rows, { time = snapshot:time(), line = number, x = line[k], y = line[k + 1] })
        end
    end
    if o.file then
        exports.append(o.file, { "time", "line", "x", "y" }, rows)
    end
    return lines
end

---@class lippmann.Profile
---@field from number[]
---@field to number[]
---@field fields string[]
---@field points integer? one a cell unless given
---@field file string?

local PROFILE = {
    from = schema.point,
    to = schema.point,
    fields = exports.check_fields,
    points = optional(schema.whole(2, 1000000)),
    file = optional(exports.check_file),
}

---@param snapshot lippmann.Snapshot
---@param options lippmann.Profile
---@return table[]
function exports.profile(snapshot, options)
    local o, rows, points = schema.options(options, PROFILE), {}, {}
    local dx, dy = o.to[1] - o.from[1], o.to[2] - o.from[2]
    local length = math.sqrt(dx * dx + dy * dy)
    Snapshot.sample(snapshot, o.fields[1], { o.from[1], o.from[2], o.to[1], o.to[2] })
    local intervals = o.points and o.points - 1
        or math.max(math.floor(length / snapshot.scene.spacing + 0.5), 1)
    for k = 0, intervals do
        local x, y = o.from[1] + dx * k / intervals, o.from[2] + dy * k / intervals
        rows[k + 1] = { time = snapshot:time(), distance = length * k / intervals, x = x, y = y }
        points[2 * k + 1], points[2 * k + 2] = x, y
    end
    for _, field in ipairs(o.fields) do
        for k, value in ipairs(Snapshot.sample(snapshot, field, points)) do
            rows[k][field] = value
        end
    end
    if o.file then
        exports.append(o.file, { "time", "distance", "x", "y", table.unpack(o.fields) }, rows)
    end
    return rows
end

return exports
