--- A layout's or a protocol's file, with the limits on it and the way to point into it.
local context = require "lippmann.base.context"
local errors = require "lippmann.base.errors"
local progress = require "lippmann.base.progress"
local text = require "lippmann.base.text"

local LARGEST_FILE = 1 << 24 -- bytes
--- What a small file could otherwise multiply without end, by copies of copies.
local LIMITS = { points = 1e6, shapes = 1e5, pads = 1e4, rows = 1e5, entities = 2e5, comparisons = 3e7 }

---@class lippmann.Source
---@field path string
---@field contents string as UTF-8
---@field spent table<string, number>
---@field warned table<string, true>
local Source = {}
Source.__index = Source

---@param file string
---@return lippmann.Source
function Source.open(file)
    local path = text.beside_case(file)
    local contents, problem = text.read(path, LARGEST_FILE)
    contents = contents or errors.mistake("file", "cannot read %s", problem)
    context.note_input(file, contents)
    contents = utf8.len(contents) and contents or text.from_latin_1(contents)
    return setmetatable({ path = path, contents = contents, spent = {}, warned = {} }, Source)
end

---@param line integer?
---@param format string
---@param ... any
---@return string
function Source:message(line, format, ...)
    return ("%s:%s %s"):format(self.path, line and line .. ":" or "", text.cut(text.format(format, ...), 600))
end

---@param line integer?
---@param format string
---@param ... any
function Source:refuse(line, format, ...) errors.mistake("file", "%s", self:message(line, format, ...)) end

--- Once for each format.
---@param line integer?
---@param format string
---@param ... any
function Source:warn(line, format, ...)
    if not self.warned[format] then
        self.warned[format] = true
        progress.say("warning: " .. self:message(line, format, ...))
    end
end

---@param what "points"|"shapes"|"pads"|"rows"|"entities"|"comparisons"
---@param count number
---@param line integer?
function Source:spend(what, count, line)
    self.spent[what] = (self.spent[what] or 0) + count
    if self.spent[what] > LIMITS[what] then
        self:refuse(
            line,
            "the file takes more than %d %s; keep only the part that you need",
            LIMITS[what],
            what
        )
    end
end

return Source
