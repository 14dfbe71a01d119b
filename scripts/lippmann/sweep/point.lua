--- What a sweep does at one point: a single run, or a search for a threshold.
local text = require "lippmann.text"
local threshold = require "lippmann.threshold"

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

---@param range lippmann.Range
---@param on string? the recorded value
---@param run fun(values: number[], on: string?): lippmann.Run[] makes a run for each, side by side
---@return table row with `threshold`, `false_at` and `true_at`, or else with `error`
function point.search(range, on, run)
    local fault
    local function outcome_of(made)
        on = on or point.first_of(made.records, "boolean")
        local flag = on and made.records[on]
        fault = fault
            or made.error and ("run %s: %s"):format(made.name, made.error)
            or type(flag) ~= "boolean"
                and ("run %s recorded no true or false %s"):format(made.name, on or "value")
        return flag == true
    end
    local found, at_ends = threshold.bisect(range, function(...)
        if fault then
            return false, false
        end
        local made = run({ ... }, on)
        return outcome_of(made[1]), made[2] and outcome_of(made[2])
    end)
    fault = fault or not found and ("%s is %s at both ends of the range"):format(on, at_ends)
    return fault and { error = fault } or found
end

return point
