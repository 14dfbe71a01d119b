--- Runs jobs in turn, so that a change in the machine's speed falls on all of them.
local guard = require "bench.guard"
local runner = require "runner"

local timing = { PAIRS = 5, DROP = "tools/source/bench/drop.lua", QUICKSTART = "cases/voltage_release.lua" }

--- Its result has the `bytes` that it took.
---@param case string
---@param set table?
---@return runner.Job
function timing.weighed(case, set)
    return { case = "tools/source/bench/weighed.lua", set = set, environment = { CASE = case } }
end

---@param command string
---@return number the first that it prints
function timing.number_from(command)
    local pipe <close> = assert(io.popen(command))
    return pipe:read "n" or error(command .. " failed")
end

--- The time of one job over that of another.
---@param job runner.Job
---@param other runner.Job
---@param cost (fun(result: table): number)? in place of a whole run's seconds
---@return number[] ratios
---@return table[] results the last of each, with the median of its `seconds`
function timing.pairs(job, other, cost)
    local ratios, results, seconds = {}, {}, { {}, {} }
    for k = 1, timing.PAIRS do
        for n, own in ipairs { job, other } do
            results[n] = runner.run(own)
            seconds[n][k] = results[n].run.seconds
        end
        ratios[k] = cost and cost(results[1]) / cost(results[2]) or seconds[1][k] / seconds[2][k]
    end
    results[1].seconds, results[2].seconds = guard.median(seconds[1]), guard.median(seconds[2])
    return ratios, results
end

--- Of drop.lua, without its set-up.
---@param result table
---@return number
function timing.per_update(result) return 1 / result.updates_a_second end

---@param result table of timing.pairs, for a weighed job
---@return string
function timing.cost(result) return ("%.3g s, %.0f MB"):format(result.seconds, result.bytes / 1e6) end

return timing
