--- What two threads or two ranks gain, over what two separate runs do. Those also slow each other down.
local guard = require "bench.guard"
local runner = require "runner"
local timing = require "bench.timing"

---@param report bench.Report
---@param label string
---@param case string
---@param set table
---@param cost fun(result: table): number
local function compare(report, label, case, set, cost)
    local shares, seconds, job =
        { threads = {}, ranks = {} }, { threads = {}, ranks = {} }, { case = case, set = set }
    for k = 1, timing.PAIRS do
        local apart = runner.run_all({ job, job }, 2)
        for _, way in ipairs { "threads", "ranks" } do
            local result = runner.run { case = case, set = set, [way] = 2 }
            shares[way][k] = (cost(apart[1]) + cost(apart[2])) / 4 / cost(result)
            seconds[way][k] = result.run.seconds
        end
    end
    for _, way in ipairs { "threads", "ranks" } do
        local note = ("%.3g s"):format((guard.median(seconds[way])))
        report { ("%s on two %s: share of the gain"):format(label, way), shares[way], least = 0.9, note = note }
    end
end

---@param report bench.Report
return function(report)
    local function seconds(result) return result.run.seconds end
    compare(report, "pad_transport", "cases/pad_transport.lua", { frames = false }, seconds)
    local cube = { geometry = "3d", cells = 96, steps = 300 }
    compare(report, "A drop in a field at 96³", timing.DROP, cube, timing.per_update)
end
