--- Times against the release e2fb0ef. Both engines run its scripts.
local releases = require "validate.basilisk_releases"
local runner = require "runner"
local timing = require "bench.timing"

local FOLDER = "build/e2fb0ef/"
local RECOIL, DROP, PLAIN = "cases/validation/moving_line.lua", "tools/benchmark/drop.lua", { frames = false }

---@param report bench.Report
---@param label string
---@param goal number
---@param case string
---@param set table
---@param theirs table? in place of the `set`
local function compare(report, label, goal, case, set, theirs)
    local released = timing.weighed(FOLDER .. case, theirs or set)
    released.program = FOLDER .. "build/lippmann"
    local ratios, results =
        timing.pairs(timing.weighed(FOLDER .. case, set), released, case == DROP and timing.per_update or nil)
    report { label .. ": time over e2fb0ef's", ratios, most = goal, note = timing.cost(results[1]) }
end

--- On our coarsest grid whose last speed is within 3% of Basilisk's, or else on the finest that is tried.
---@param report bench.Report
---@param release table
---@param goal number
---@param their_cells integer a radius
local function release_in_air(report, release, goal, their_cells)
    local function set(cells)
        local own = { cells_per_radius = cells }
        for name, value in pairs(release.set) do
            own[name] = name ~= "slipping_box" and value or nil
        end
        return own
    end
    local cells, error
    for tried = 16, 32, 4 do
        local speeds = runner.run({ case = FOLDER .. RECOIL, set = set(tried) }).speeds
        cells, error = tried, 100 * math.abs(speeds[#speeds] / release.speeds[#speeds] - 1)
        if error <= 3 then
            break
        end
    end
    local label = ('The release "%s"'):format(release.name)
    report { label .. ": error in %", { error }, most = 3, exact = true, note = cells .. " cells a radius" }
    compare(report, label, goal, RECOIL, set(cells), set(their_cells))
end

return {
    devices = function(report)
        compare(report, "pad_transport", 0.4, "cases/pad_transport.lua", PLAIN)
        compare(report, "drop_cutting", 0.5, "cases/drop_cutting.lua", PLAIN)
        compare(report, "dispensing", 0.5, "cases/dispensing.lua", PLAIN)
    end,
    drops = function(report)
        compare(report, "The quickstart", 0.7, timing.QUICKSTART, PLAIN)
        compare(report, "A planar drop in a field", 0.8, DROP, {})
        compare(report, "A drop in a field at 96³", 0.6, DROP, { geometry = "3d", cells = 96, steps = 300 })
        release_in_air(report, releases[1], 0.2, 50)
        release_in_air(report, releases[4], 0.1, 128)
    end,
}
