--- The drop in a field, beside Palabos' two-component model, which has no field.
local runner = require "runner"
local timing = require "bench.timing"

---@param report bench.Report
return function(report)
    for _, row in ipairs {
        { "200²", "build/palabos 200 500", { cells = 200, uniform = true }, most = 0.083 },
        { "64³", "build/palabos_3d 64 10", { geometry = "3d", cells = 64, steps = 500, uniform = true } },
    } do
        local ratios, rate = {}, 0
        for k = 1, timing.PAIRS do
            rate = runner.run({ case = timing.DROP, set = row[3] }).updates_a_second
            ratios[k] = timing.number_from(row[2]) / rate
        end
        local note = ("%.0f million cells a second"):format(rate / 1e6)
        report {
            ("A uniform grid of %s: time over Palabos'"):format(row[1]),
            ratios,
            most = row.most,
            note = note,
        }
    end
end
