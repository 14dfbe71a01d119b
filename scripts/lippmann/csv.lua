--- Reads CSV files, as spreadsheets and oscilloscopes save them.
local context = require "lippmann.context"
local errors = require "lippmann.errors"
local text = require "lippmann.text"

local UNITS =
    { ms = 1e-3, us = 1e-6, ["µs"] = 1e-6, ["μs"] = 1e-6, ns = 1e-9, min = 60, mv = 1e-3, kv = 1e3 }

---@class lippmann.Row
---@field line integer
---@field [integer] string

---@param line string
---@param separator string a pattern
---@return string[]
local function split(line, separator)
    local fields, position = {}, 1
    repeat
        local field, after = line:match('^ *"([^"]*)"()', position)
        while after and line:find('^"[^"]*"', after) do
            local more
            more, after = line:match('^("[^"]*)"()', after)
            field = field .. more
        end
        after = after and line:match("^ *()", after)
        local start, stop = line:find(separator, after or position)
        field = field or line:sub(position, (start or 0) - 1)
        fields[#fields + 1] = field:gsub("\u{A0}", " "):gsub("\u{2212}", "-"):match "^%s*(.-)%s*$"
        position = stop and stop + 1
    until not position
    return fields
end

--- Titles may hold any punctuation, so only lines that end as numbers do have a say.
---@param contents string
---@return string pattern
local function separator_of(contents)
    local found = {}
    for line in contents:gmatch "[^\n]+" do
        if line:find '^[%s"]*[-+%d.,;\t]' and line:find "%d" then
            for mark in line:gsub('"[^"]*"', "0"):gmatch "[\t;,]" do
                found[mark] = true
            end
        end
    end
    return found[";"] and ";" or found["\t"] and "\t" or found[","] and "," or " +"
end

---@param field string?
---@return number?
local function number_in(field)
    local value = field and field:find "^[-+]?[%d.,]+[-+eE%d]*$" and tonumber((field:gsub(",", ".")))
    return value and math.abs(value) < math.huge and value + 0.0 or nil
end

---@param contents string
---@param separator string a pattern
---@return lippmann.Row[] rows that are not blank
local function rows_of(contents, separator)
    local rows, number = {}, 0
    for line in (contents .. "\n"):gmatch "([^\n]*)\n" do
        local row = split(separator == " +" and line:match "^%s*(.*)" or line, separator)
        while row[#row] == "" do
            row[#row] = nil
        end
        number = number + 1
        row.line = number
        rows[#rows + 1] = row[1] and not row[1]:find "^#%f[%s%z]" and row or nil
    end
    return rows
end

--- The factor to SI of the unit that ends a heading, if it is a known one.
---@param heading string
---@return number?
local function scale_in(heading)
    heading = heading:lower():gsub("（", "("):gsub("）", ")")
    return UNITS[heading:match "[(%[]([^()%[%]]*)[)%]]$" or heading:match "[^%s/_]*$"]
end

--- The first and second, unless a heading puts time second.
---@param rows lippmann.Row[]
---@return integer time
---@return integer value
local function usual_columns(rows)
    for _, row in ipairs(rows) do
        if (row[2] or ""):lower():find "^time%f[%A]" then
            return 2, 1
        end
    end
    return 1, 2
end

---@class lippmann.CsvOptions
---@field file string
---@field time (string|integer)? the column, by its heading or its number; the first unless given
---@field value (string|integer)? the second unless given
---@field decimal ("."|",")? needed only where the file leaves it open

local csv = {}

--- A table with a row of headings. Its cells are text, with a point for any decimal comma.
---@param path string
---@return string[] names
---@return lippmann.Row[]
function csv.table(path)
    local contents, problem = text.read(path)
    contents = contents or errors.mistake(nil, "cannot read %s", problem)
    local _, stray = utf8.len(contents)
    if stray then
        errors.mistake(
            nil,
            "%s:%d: the file is in a legacy encoding; save it as UTF-8",
            path,
            text.line_at(contents, stray)
        )
    end
    -- A line break inside quotes goes through as a carriage return, of which no other is left.
    contents = contents:gsub('%f[^\n,;\t]"[^"]*"', function(quoted) return (quoted:gsub("\n", "\r")) end)
    local declared, rest = contents:match '^"?sep=(.)"?(\n.*)'
    local first = (rest or contents):gsub("^%s*#[^\n]*", ""):match "[^\n]*%S[^\n]*" or ""
    local separator = declared or first:gsub('"[^"]*"', ""):match "[;\t]" or first:find "," and "," or "\t"
    local rows = rows_of(rest or contents, separator:gsub("%p", "%%%0"))
    local names = table.remove(rows, 1) or errors.mistake(nil, "%s is empty", path)
    for _, row in ipairs(rows) do
        if #row > #names then
            errors.mistake(
                nil,
                "%s:%d: the row has %d cells, but there are %d headings",
                path,
                row.line,
                #row,
                #names
            )
        end
        for k, field in ipairs(row) do
            if separator ~= ";" and field:find "^[-+]?[1-9]%d?%d?,%d%d%d$" then
                errors.mistake(
                    nil,
                    "%s:%d: the comma in %s may mark decimals or thousands; write it without",
                    path,
                    row.line,
                    field
                )
            end
            row[k] = number_in(field) and field:gsub(",", ".") or field:gsub("\r", "\n")
        end
    end
    return names, rows
end

--- The rows in which two columns both hold numbers.
---@param path string
---@param ... string their headings
---@return number[][]
function csv.columns(path, ...)
    local columns, points, names, rows = {}, {}, csv.table(path)
    for k, name in ipairs(names) do
        columns[name] = k
    end
    for _, name in ipairs { ... } do
        if not columns[name] then
            errors.mistake(nil, '%s has no column "%s"; %s', path, name, text.suggest(name, columns))
        end
    end
    for _, row in ipairs(rows) do
        local x, y = number_in(row[columns[...]]), number_in(row[columns[select(2, ...)]])
        points[#points + 1] = x and y and { x, y } or nil
    end
    return points[1] and points
        or errors.mistake(nil, "no row of %s holds numbers under both %s and %s", path, ...)
end

---@param options lippmann.CsvOptions
---@return number[][] points
function csv.curve(options)
    local path = text.beside_case(options.file)
    local function refuse(row, format, ...)
        errors.mistake("file", "%s:%s " .. format, path, row and row.line .. ":" or "", ...)
    end
    local contents, problem = text.read(path)
    context.note_input(options.file, contents or errors.mistake("file", "cannot read %s", problem))
    local separator = separator_of(contents)
    local rows = rows_of(contents, separator)

    local columns, usual = {}, { usual_columns(rows) }
    for k, wanted in ipairs { options.time or usual[1], options.value or usual[2] } do
        for _, row in ipairs(type(wanted) == "string" and rows or {}) do
            for column, field in ipairs(row) do
                columns[k] = columns[k] or field == wanted and column or nil
            end
        end
        columns[k] = columns[k] or math.tointeger(wanted) or refuse(nil, 'no column is headed "%s"', wanted)
    end

    local points, scales, marks, doubtful, headed, broken = {}, { 1, 1 }, {}, nil, false, nil
    for _, row in ipairs(rows) do
        local time, value = number_in(row[columns[1]]), number_in(row[columns[2]])
        -- Between the headings and the data, a row with a value but no time is no title.
        if time and broken then
            refuse(
                broken,
                "column %d must hold a number, but holds %s",
                columns[1],
                text.describe(broken[columns[1]])
            )
        elseif not time then
            broken, headed = value and headed and row or nil, headed or not value and row[columns[2]] ~= nil
        end
        if not (time and value) and (points[1] or time) then
            local column = columns[time and 2 or 1]
            refuse(
                row,
                "column %d must hold a number, but holds %s",
                column,
                text.describe(row[column] or "")
            )
        end
        for k, column in ipairs(columns) do
            local field = row[column] or ""
            if not time then
                scales[k] = scale_in(field) or scales[k]
            elseif field:find "[.,]" then
                marks[field:match "[.,]"] = true
                -- After a tab or inside quotes, 1,000 may be one or a thousand.
                local grouped = separator ~= ";" and field:find "^[-+]?[1-9]%d?%d?,%d%d%d$"
                doubtful = doubtful ~= false and (grouped and (doubtful or row) or false)
            end
        end
        if time then
            if number_in(row[3]) and not options.value then
                refuse(row, "there are more than two columns of numbers; choose one with value = ...")
            elseif
                marks["."] and marks[","]
                or marks[options.decimal == "." and "," or "."] and options.decimal
            then
                refuse(row, "numbers hold both points and commas; save them without thousands separators")
            elseif points[1] and time * scales[1] < points[#points][1] then
                refuse(row, "time runs backwards, to %s", row[columns[1]])
            end
            points[#points + 1] = { time * scales[1], value * scales[2] }
        end
    end
    if doubtful and not options.decimal then
        refuse(doubtful, 'a comma may mark decimals or thousands here; if decimals, give decimal = ","')
    end
    return points[1] and points
        or refuse(nil, "no row holds numbers in columns %d and %d", columns[1], columns[2])
end

return csv
