--- What a sweep does at one point: a single run, or a search for a threshold.
local text = require "lippmann.text"

local point = {}

--- The first recorded value of a type, in the order of the alphabet.
---@param records table
---@param kind string
---@return string?
function point.first_of(records, kind)
    for _, name in ipairs(text.sorted_keys(records)) do
        if type(records[name]) == kind then
            return name
        end
    end
end

--- Bisects between the two ends of the range.
---@param search { name: string, low: number, high: number, tolerance: number }
---@param on string? the recorded value
---@param run fun(...: number): lippmann.Run, lippmann.Run? makes a run for each value, side by side
---@return table row with `threshold`, `false_at` and `true_at`, or else with `error`
function point.search(search, on, run)
    local low, high = search.low, search.high
    local first, last = run(low, high)
    on = on or point.first_of(first.records, "boolean")
    local function fault_in(made)
        local flag = on and made.records[on]
        return made.error and ("run %s: %s"):format(made.name, made.error)
            or type(flag) ~= "boolean"
                and ("run %s recorded no true or false %s"):format(made.name, on or "value")
    end
    local fault = fault_in(first) or fault_in(last)
    if not fault and first.records[on] == last.records[on] then
        fault = ("%s is %s at both ends of the range"):format(on, first.records[on])
    end
    while not fault and high - low > search.tolerance * (1 + 1e-9) do
        local middle = (low + high) / 2
        local made = run(middle)
        fault = fault_in(made)
        if made.records[on] == first.records[on] then
            low = middle
        else
            high = middle
        end
    end
    local rises = not fault and last.records[on]
    return fault and { error = fault }
        or { threshold = (low + high) / 2, false_at = rises and low or high, true_at = rises and high or low }
end

return point
