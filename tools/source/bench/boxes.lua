--- What a larger box costs on nested grids.
local merged = require("validate.page").combinations
local timing = require "bench.timing"

local RELEASE, RECOIL = "cases/validation/nested_release.lua", "cases/validation/moving_line.lua"
local QUARTER = { solid = true, cells_per_radius = 16, samples = 4 }
local WIDTHS = { { width = 8 }, { width = 4 } }

---@param case string
---@param set table
---@param sizes table[] the large and the small
---@return number[] ratios
---@return table[] results
local function compare(case, set, sizes)
    local sets = merged({ set }, sizes)
    return timing.pairs(timing.weighed(case, sets[1]), timing.weighed(case, sets[2]))
end

---@param report bench.Report
return function(report)
    for _, row in ipairs {
        { "in air", RELEASE, {}, WIDTHS },
        { "in oil", RELEASE, { setup = "oil" }, WIDTHS },
        { "with open sides", RELEASE, { setup = "oil", open = true }, WIDTHS },
        { "in 3D", RECOIL, QUARTER, { { width = 8, height = 12 }, { width = 4, height = 6 } } },
    } do
        local ratios, results = compare(table.unpack(row, 2))
        local label, note = "Each side doubled, " .. row[1], "from " .. timing.cost(results[2])
        report { label .. ": time", ratios, most = 1.5, note = note }
        report { label .. ": memory", { results[1].bytes / results[2].bytes }, most = 1.5, exact = true }
    end
    local ratios = compare("cases/validation/taylor.lua", {}, { { box = 64 }, { box = 8 } })
    report { "Taylor's drop in 64 radii: time over that in 8", ratios, most = 3 }
end
