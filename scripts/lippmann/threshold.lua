--- Finds where an outcome changes between false and true, by bisection.
local errors = require "lippmann.errors"
local schema = require "lippmann.schema"

--- How many trials may agree before the ends of the range are tried.
local PATIENCE = 3

---@alias lippmann.Range { low: number, high: number, tolerance: number? }
---@alias lippmann.Threshold { threshold: number, false_at: number, true_at: number }

local threshold = {}

--- An outcome usually turns true as the value rises. Trials that have seen it do so need no others
--- at the ends.
---@param range lippmann.Range
---@param try fun(...: number): boolean, boolean? gives the outcome of each value
---@return lippmann.Threshold? found
---@return boolean? outcome at both ends, if none was found
function threshold.bisect(range, try)
    local width, known, seen = range.high - range.low, {}, {}
    local tolerance = math.max(range.tolerance or width / 64, 1e-9 * width) * (1 + 1e-9)
    local function narrow(at_high, patience)
        local low, high = range.low, range.high
        while high - low > tolerance and (patience > 0 or seen[true] and seen[false]) do
            local middle = (low + high) / 2
            if middle == low or middle == high then
                break
            elseif known[middle] == nil then
                known[middle] = try(middle)
            end
            seen[known[middle]], patience = true, patience - 1
            if known[middle] == at_high then
                high = middle
            else
                low = middle
            end
        end
        return {
            threshold = (low + high) / 2,
            false_at = at_high and low or high,
            true_at = at_high and high or low,
        }
    end
    local found = narrow(true, PATIENCE)
    if seen[true] and seen[false] then
        return found
    end
    local at_low, at_high = try(range.low, range.high)
    if at_low == at_high then
        return nil, at_low
    end
    return narrow(at_high, math.huge)
end

local SEARCH = {
    low = schema.number,
    high = schema.number,
    tolerance = schema.optional(schema.positive),
    trial = schema.callable,
}

--- Searches within a script. `trial` says whether the outcome is true at a value.
---@param options { low: number, high: number, tolerance: number?, trial: fun(value: number): boolean }
---@return number threshold
---@return number false_at
---@return number true_at
function threshold.find(options)
    local search = schema.options(options, SEARCH)
    if search.low >= search.high then
        errors.mistake("high", "high (%g) must be above low (%g)", search.high, search.low)
    end
    local function try(value, ...)
        if value then
            return schema.boolean(search.trial(value), "what trial returns"), try(...)
        end
    end
    local found, at_ends = threshold.bisect(search, try)
    if not found then
        errors.mistake("trial", "trial is %s at both %g and %g", at_ends, search.low, search.high)
    end
    return found.threshold, found.false_at, found.true_at
end

return threshold
