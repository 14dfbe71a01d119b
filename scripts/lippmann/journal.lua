--- What a script has learnt from its simulations. To resume a run, the script is replayed against
--- this up to the checkpoint, which rebuilds its variables and hooks without taking a step.
local errors = require "lippmann.errors"

--- `sink` takes the bytes of a run that is being recorded.
---@type { replaying: boolean, sink: fun(bytes: string)? }
local journal = { replaying = false }

--- The results of each call, in order. Calls of different kinds may come in any order, as those made
--- in a loop over pairs do.
---@type table<string, { next: integer, [integer]: table }>
local recalled = {}
local depth = 0
local nested = setmetatable({}, { __close = function() depth = depth - 1 end })

---@param value any
---@param parts string[]
---@param level integer
local function encode(value, parts, level)
    local kind = math.type(value) or type(value)
    if kind == "float" or kind == "integer" then
        parts[#parts + 1] = kind == "float" and ("<c1d"):pack("d", value) or ("<c1j"):pack("j", value)
    elseif kind == "boolean" then
        parts[#parts + 1] = value and "t" or "f"
    elseif kind == "table" and level < 16 then
        parts[#parts + 1] = "{"
        for key, item in next, value do
            encode(key, parts, level + 1)
            encode(item, parts, level + 1)
        end
        parts[#parts + 1] = "}"
    else
        value = tostring(value)
        parts[#parts + 1] = #value < 256 and ("<c1s1"):pack("s", value) or ("<c1s8"):pack("l", value)
    end
end

local FORMATS = { d = "<d", j = "<j", s = "<s1", l = "<s8" }

---@param bytes string
---@param position integer
---@return any value nil at the end of a table
---@return integer next_position
local function decode(bytes, position)
    local tag = bytes:sub(position, position)
    if FORMATS[tag] then
        return FORMATS[tag]:unpack(bytes, position + 1)
    elseif tag ~= "{" then
        return ({ t = true, f = false })[tag], position + 1
    end
    local map, key = {}
    key, position = decode(bytes, position + 1)
    while key ~= nil do
        map[key], position = decode(bytes, position)
        key, position = decode(bytes, position)
    end
    return map, position
end

--- Starts to replay what a sink was given; or, with nothing, ends it.
---@param bytes string?
function journal.replay(bytes)
    recalled, journal.replaying = {}, bytes ~= nil
    local position = 1
    while bytes and position <= #bytes do
        local entry
        entry, position = decode(bytes, position)
        recalled[entry.key] = recalled[entry.key] or { next = 1 }
        table.insert(recalled[entry.key], entry)
    end
end

--- Whether a call that is being recorded is under way.
---@return boolean
function journal.is_busy() return depth > 0 end

---@param action function
---@param ... any
---@return any, any
local function call_nested(action, ...)
    depth = depth + 1
    local _ <close> = nested
    local first, second = action(...)
    return first, second
end

--- Calls `action`, or in a replay returns what it returned. It may return two values of plain data.
---@param key string tells it from other calls
---@param action function
---@param ... any
---@return any, any
function journal.recall(key, action, ...)
    if journal.replaying and depth == 0 then
        local queue = recalled[key] or { next = 1 }
        local entry = queue[queue.next]
        if not entry then
            errors.mistake(
                nil,
                (
                    "cannot resume: the script takes another course than before, as it may if it "
                    .. "reads the clock or a changed file; run it without --resume"
                )
            )
        end
        queue[queue.next], queue.next = nil, queue.next + 1
        if entry.raised then
            errors.raise(entry.status, entry.raised)
        end
        return entry[1], entry[2]
    elseif not journal.sink or depth > 0 then
        return action(...)
    end
    local succeeded, first, second = pcall(call_nested, action, ...)
    local entry, parts = { first, second, key = key }, {}
    if not succeeded then
        entry = { key = key, raised = first, status = errors.status_of(tostring(first)) or errors.OTHER }
    end
    encode(entry, parts, 0)
    journal.sink(table.concat(parts))
    if not succeeded then
        errors.raise(entry.status, first)
    end
    return first, second
end

return journal
