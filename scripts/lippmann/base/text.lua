--- Reading users' files, and putting values into words.
local context = require "lippmann.base.context"

local text = {}

--- The most that is read as text, in bytes.
local LARGEST_FILE = 1 << 28
--- Under mpirun each rank reads for itself, as one that reports an error must.
local open = io.open

---@param bytes string
---@param format string of one 16-bit unit
---@return string
local function from_utf16(bytes, format)
    local characters, position = {}, 1
    while position < #bytes do
        local code
        code, position = format:unpack(bytes, position)
        if code & 0xFC00 == 0xD800 and position < #bytes then
            code = 0x10000 + (code & 0x3FF) * 0x400 + (format:unpack(bytes, position) & 0x3FF)
            position = position + 2
        end
        characters[#characters + 1] = utf8.char(code)
    end
    return table.concat(characters)
end

--- Reads a file as UTF-8 with plain line ends, however an editor saved it.
---@param path string
---@param largest integer? in bytes
---@return string? contents
---@return string? problem
function text.read(path, largest)
    largest = largest or LARGEST_FILE
    local file <close>, problem = open(path, "rb")
    if not file then
        return nil, problem
    end
    local size = file:seek "end"
    if size and size > largest and size < math.maxinteger then
        return nil, ("%s: the file is larger than %d MiB"):format(path, largest >> 20)
    end
    file:seek "set"
    local bytes, failure =
        file:read(size and size > 0 and size < math.maxinteger and size or LARGEST_FILE >> 4)
    if not (bytes or failure) then
        return ""
    elseif not bytes then
        return nil, path .. ": " .. failure
    elseif bytes:find "^\255\254" or bytes:find "^[^\0]\0[^\0]\0" then
        bytes = from_utf16(bytes, "<I2")
    elseif bytes:find "^\254\255" or bytes:find "^\0[^\0]\0[^\0]" then
        bytes = from_utf16(bytes, ">I2")
    end
    bytes = bytes:find "^\u{FEFF}" and bytes:sub(4) or bytes
    return bytes:find("\r", 1, true) and bytes:gsub("\r\n?", "\n") or bytes
end

--- A data file's path: beside the case if it is there, or else as given.
---@param path string
---@return string
function text.beside_case(path)
    local folder = not path:find "^/" and context.case and context.case:match "^.*/"
    local file <close> = folder and open(folder .. path) or nil
    return file and folder .. path or path
end

---@param contents string
---@param position integer
---@return integer
function text.line_at(contents, position) return select(2, contents:sub(1, position - 1):gsub("\n", "")) + 1 end

--- As "line:column".
---@param contents string
---@param position integer
---@return string
function text.place_at(contents, position)
    local start = contents:sub(1, position - 1):match "^.*\n()" or 1
    local column = select(2, contents:sub(start, position - 1):gsub("[^\128-\191]", "")) + 1
    return ("%d:%d"):format(text.line_at(contents, position), column)
end

---@param map table
---@return any[]
function text.sorted_keys(map)
    local keys = {}
    for key in pairs(map) do
        keys[#keys + 1] = key
    end
    table.sort(keys, function(a, b) return tostring(a) < tostring(b) end)
    return keys
end

--- The number of insertions, deletions, changes and swaps between two words.
---@param a string
---@param b string
---@return integer
local function edit_distance(a, b)
    local rows = {}
    for i = 0, #a do
        rows[i] = { [0] = i }
        for j = 1, #b do
            local best = j
            if i > 0 then
                local change = rows[i - 1][j - 1] + (a:byte(i) == b:byte(j) and 0 or 1)
                best = math.min(rows[i - 1][j] + 1, rows[i][j - 1] + 1, change)
            end
            if i > 1 and j > 1 and a:byte(i) == b:byte(j - 1) and a:byte(i - 1) == b:byte(j) then
                best = math.min(best, rows[i - 2][j - 2] + 1)
            end
            rows[i][j] = best
        end
    end
    return rows[#a][#b]
end

--- Ends a message about an unknown name: the nearest key of `known`, or else all of them.
---@param name any
---@param known table<string, any>
---@return string
function text.suggest(name, known)
    local word, names = tostring(name):lower():sub(1, 80), {}
    for _, key in ipairs(text.sorted_keys(known)) do
        names[#names + 1] = type(key) == "string" and key or nil
    end
    local nearest, least = nil, math.max(1, #word // 3) + 1
    for _, candidate in ipairs(names) do
        local distance = edit_distance(word, candidate:lower())
        local part = #word > 2 and (candidate:find(word, 1, true) or word:find(candidate, 1, true))
        distance = part and #candidate > 2 and math.min(distance, 1.5) or distance
        if distance < least then
            nearest, least = candidate, distance
        end
    end
    if nearest then
        return ('did you mean "%s"?'):format(nearest)
    end
    return #names > 0 and "the choices are " .. table.concat(names, ", ") or "there are none"
end

--- With the replacement character for each byte that is not UTF-8, as where text was cut short.
---@param words string
---@return string
function text.valid(words)
    local parts, position = {}, 1
    while true do
        local _, stray = utf8.len(words, position)
        parts[#parts + 1] = words:sub(position, (stray or 0) - 1)
        if not stray then
            return table.concat(parts, "\u{FFFD}")
        end
        position = stray + 1
    end
end

--- Western code pages agree on µ and °, which is all that a heading needs of them.
---@param words string
---@return string
function text.from_latin_1(words)
    return utf8.len(words) and words
        or (words:gsub("[\128-\255]", function(byte) return utf8.char(byte:byte()) end))
end

--- Its first so many bytes, without part of a character.
---@param words string
---@param most integer
---@return string
function text.cut(words, most)
    return #words <= most and words or (words:sub(1, most + 1):gsub("[^\128-\191][\128-\191]*$", ""))
end

---@param value any
---@return string
function text.describe(value)
    if type(value) == "string" then
        return ('the text "%s"'):format(text.cut(value, 60))
    elseif type(value) == "number" then
        return value == value and ("%g"):format(value) or "NaN"
    elseif value == nil or type(value) == "boolean" then
        return tostring(value)
    end
    local metatable = getmetatable(value)
    return "a " .. (type(metatable) == "table" and rawget(metatable, "__name") or type(value))
end

--- As string.format, but with decimal points in any locale.
---@param format string
---@param ... any
---@return string
function text.format(format, ...)
    if ("%.1f"):format(0) == "0.0" then
        return format:format(...)
    end
    local values, k = { ... }, 0
    return (
        format:gsub("%%[^%a%%]*[%a%%]", function(part)
            k = k + (part == "%%" and 0 or 1)
            return part:find "[efg]$" and (part:format(values[k]):gsub(",", ".")) or part:format(values[k])
        end)
    )
end

local ENTITIES = { ["&"] = "&amp;", ["<"] = "&lt;", [">"] = "&gt;", ['"'] = "&quot;" }

---@param words string
---@return string
function text.xml(words) return (words:gsub('[&<>"]', ENTITIES)) end

---@param escaped string
---@return string
function text.from_xml(escaped)
    return (escaped:gsub("&(%a+);", { amp = "&", lt = "<", gt = ">", quot = '"' }))
end

---@param word string?
---@return number?
function text.finite(word)
    local value = tonumber(word or "")
    return value and math.abs(value) < math.huge and value or nil
end

---@param number integer
---@param noun string
---@return string
function text.count(number, noun) return ("%d %s%s"):format(number, noun, number == 1 and "" or "s") end

return text
