--- The JSON files of the OpenDrop: its electrodes, and its sequences of frames.
local core = require "lippmann.core"
local schema = require "lippmann.base.schema"
local text = require "lippmann.base.text"

local opendrop = {}

--- A usual pad is two of these wide.
local UNIT = 2.75e-3 / 2
local ROWS = 8

---@param set table<number, any>
---@return number[]
local function sorted_numbers(set)
    local keys = {}
    for key in pairs(set) do
        keys[#keys + 1] = key
    end
    table.sort(keys)
    return keys
end

--- Its list, which may have holes, and the line on which each entry starts.
---@param source lippmann.Source
---@return table[] entries
---@return integer[] lines
local function read_list(source)
    -- Its own editor leaves trailing commas.
    local list, fault, position = core.decode_json(source.contents:gsub(",(%s*[%]}])", " %1"), true)
    if fault or not source.contents:find "^%s*%[" then
        source:refuse(
            position and text.line_at(source.contents, position),
            "the file %s",
            fault or "must hold one list"
        )
    end
    local entries, lines, line = {}, {}, 1
    for _, key in ipairs(sorted_numbers(list)) do
        entries[#entries + 1] = type(list[key]) == "table" and list[key] or {}
    end
    for mark in source.contents:gmatch "[\n{]" do
        line, lines[#lines + 1] = line + (mark == "{" and 0 or 1), mark == "{" and line or nil
    end
    return entries, lines
end

--- The edge of rectangles that may touch, as short lines.
---@param source lippmann.Source
---@param boxes table[]
---@return lippmann.Line[]
local function edge_of(source, boxes)
    local xs, ys, lines = {}, {}, {}
    for _, box in ipairs(boxes) do
        xs[box.x], xs[box.x + box.h], ys[box.y], ys[box.y + box.v] = true, true, true, true
    end
    xs, ys = sorted_numbers(xs), sorted_numbers(ys)
    source:spend("comparisons", 3 * #xs * #ys * #boxes)
    local function is_filled(i, j)
        for _, box in ipairs(xs[i] and ys[j] and boxes or {}) do
            if xs[i] >= box.x and xs[i] < box.x + box.h and ys[j] >= box.y and ys[j] < box.y + box.v then
                return true
            end
        end
        return false
    end
    for i = 1, #xs do
        for j = 1, #ys do
            lines[#lines + 1] = is_filled(i, j) ~= is_filled(i - 1, j) and { xs[i], ys[j], xs[i], ys[j + 1] }
                or nil
            lines[#lines + 1] = is_filled(i, j) ~= is_filled(i, j - 1) and { xs[i], ys[j], xs[i + 1], ys[j] }
                or nil
        end
    end
    return lines
end

--- The rectangles that have one number make one pad, which has that number for its name.
---@param source lippmann.Source
---@return lippmann.Draft[]
---@return number unit
function opendrop.layout(source)
    local entries, lines = read_list(source)
    local drafts, by_number = {}, {}
    for k, box in ipairs(entries) do
        for key in ("xyhve"):gmatch "." do
            if
                not (schema.is_number(box[key]) and math.abs(box[key]) < 1e9)
                or key:find "[hv]" and box[key] <= 0
            then
                source:refuse(
                    lines[k],
                    'entry %d needs a corner "x" and "y", a size "h" and "v", and a number "e"',
                    k
                )
            end
        end
        source:spend("shapes", 1, lines[k])
        if not by_number[box.e] then
            by_number[box.e] = { name = tostring(box.e), line = lines[k], boxes = {}, is_whole = true }
            drafts[#drafts + 1] = by_number[box.e]
        end
        table.insert(by_number[box.e].boxes, box)
    end
    for _, draft in ipairs(drafts) do
        draft.lines = edge_of(source, draft.boxes)
    end
    return drafts, UNIT
end

--- Character j of row y, both from 0, switches pad 8 j + y.
---@param source lippmann.Source
---@return lippmann.Step[]
function opendrop.protocol(source)
    local frames, lines = read_list(source)
    local steps = {}
    for k, frame in ipairs(frames) do
        steps[k] = { line = lines[k], states = {} }
        for y = 0, ROWS - 1 do
            local row = frame["y" .. y]
            if not (type(row) == "string" and row:find "^[01]+$" and #row == #frames[1].y0) then
                source:refuse(lines[k], 'frame %d needs a row "y%d" of 0 and 1, as long as the first', k, y)
            end
            for place in row:gmatch "()1" do
                steps[k].states[tostring(ROWS * (place - 1) + y)] = true
            end
        end
    end
    return steps
end

return opendrop
