--- What a feature adds to a case, and the memory of large grids.
local core = require "lippmann.core"
local runner = require "runner"
local timing = require "bench.timing"

local PLAIN = { case = timing.QUICKSTART, set = { frames = false } }
local SPREADING = "tools/source/bench/alternating.lua"
--- Bisection from 40 to 100 V, to 1 V, runs both ends and six voltages between them.
local WHOLE_RUNS = 8

---@param job runner.Job
---@return runner.Job
local function dyed(job)
    return { case = "tools/source/bench/dyed.lua", set = job.set, environment = { CASE = job.case } }
end

---@param result table
---@return number
local function stepping(result) return result.stepping end

---@param report bench.Report
local function threshold(report)
    local ratios, seconds = {}, 0
    for k = 1, timing.PAIRS do
        local folder, began = runner.new_folder(), core.wall_clock()
        local search = { "--bisect=voltage=40:100", "--tolerance=1", "--on=jumped", "--jobs=1" }
        local job = { command = "sweep", case = timing.QUICKSTART, options = search }
        assert(os.execute(runner.job_line(job, folder) .. " >/dev/null"))
        seconds = core.wall_clock() - began
        runner.remove_folder(folder)
        ratios[k] = WHOLE_RUNS * runner.run({ case = timing.QUICKSTART }).run.seconds / seconds
    end
    report {
        "Eight quickstarts: time over a threshold search",
        ratios,
        least = 2,
        note = ("%.3g s"):format(seconds),
    }
end

---@param report bench.Report
local function python(report)
    local ratios = {}
    for k = 1, timing.PAIRS do
        local result = runner.run { case = SPREADING, set = { duration = 5e-3 } }
        local line = "PYTHONPATH=build/python /usr/bin/python3 tools/source/bench/stepping.py %d"
        ratios[k] = timing.number_from(line:format(result.run.simulations[1].steps)) / result.stepping
    end
    report { "Stepping from Python: time over the command's", ratios, most = 1.05 }
end

---@param report bench.Report
local function chips(report)
    local function chip(divisions)
        return timing.weighed(
            "tools/source/bench/chip.lua",
            { columns = 10, rows = 9, drops = 4, divisions = divisions }
        )
    end
    local ratios, results = timing.pairs(chip(3), chip(1))
    local note = "from " .. timing.cost(results[2])
    report { "A chip of 90 pads, each cut in nine: time over that uncut", ratios, most = 1.5, note = note }
end

return {
    features = function(report)
        report {
            "The quickstart with frames: time over that without",
            (timing.pairs({ case = PLAIN.case }, PLAIN)),
            most = 1.2,
        }
        report {
            "The quickstart with a dye: time over that without",
            (timing.pairs(dyed(PLAIN), PLAIN)),
            most = 1.25,
        }
        for _, frequency in ipairs { 1e3, 1e4 } do
            local ratios = timing.pairs(
                { case = SPREADING, set = { frequency = frequency } },
                { case = SPREADING },
                stepping
            )
            report { ("Resolved AC at %g kHz: time over DC's"):format(frequency / 1e3), ratios, most = 3 }
        end
        threshold(report)
        python(report)
        chips(report)
    end,
    memory = function(report)
        for _, row in ipairs { { "1000²", "planar", 1000, 1500, 250 }, { "128³", "3d", 128, 300, 320 } } do
            local result =
                runner.run(timing.weighed(timing.DROP, { geometry = row[2], cells = row[3], steps = row[4] }))
            local cells = row[3] ^ (row[2] == "3d" and 3 or 2)
            report {
                ("A drop in a field at %s: bytes a cell"):format(row[1]),
                { result.bytes / cells },
                most = row[5],
                exact = true,
            }
        end
    end,
}
