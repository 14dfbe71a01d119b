--- What a larger box costs on nested grids. Each ratio is a median of pairs.
local report = require "bench.report"
local runner = require "runner"

local PAIRS = 5
local RELEASE, RECOIL = "cases/validation/nested_release.lua", "cases/validation/moving_line.lua"
local QUARTER = { solid = true, cells_per_radius = 16, samples = 4 }

---@param case string
---@param ... table parameters
---@return table
local function weigh(case, ...)
    local set = require("validate.page").combinations({ (...) }, { select(2, ...) })[1]
    return runner.run { case = "tools/source/bench/weighed.lua", set = set, environment = { CASE = case } }
end

---@param case string
---@param set table
---@param small table
---@param large table
---@return number time
---@return number memory
local function ratios(case, set, small, large)
    local times, memory = {}, 0
    for k = 1, PAIRS do
        local a, b = weigh(case, set, small), weigh(case, set, large)
        times[k], memory = b.run.seconds / a.run.seconds, b.bytes / a.bytes
    end
    table.sort(times)
    return times[PAIRS // 2 + 1], memory
end

return function()
    for _, row in ipairs {
        { "In air", RELEASE, {}, { width = 4 }, { width = 8 } },
        { "In oil", RELEASE, { setup = "oil" }, { width = 4 }, { width = 8 } },
        { "With open sides", RELEASE, { setup = "oil", open = true }, { width = 4 }, { width = 8 } },
        { "In 3D", RECOIL, QUARTER, { width = 4, height = 6 }, { width = 8, height = 12 } },
    } do
        local time, memory = ratios(table.unpack(row, 2))
        report.target(row[1] .. ", each side doubled: time", time, nil, 1.5)
        report.target(row[1] .. ", each side doubled: memory", memory, nil, 1.5)
    end
    local time = ratios("cases/validation/taylor.lua", {}, { box = 8 }, { box = 64 })
    report.target("Taylor's drop in 64 radii, over 8: time", time, nil, 3)
end
