--- Holds the shorter time that `lippmann check` gives for each shipped case to the one that it takes.
local runner = require "runner"
local text = require "lippmann.base.text"

local SECONDS = { s = 1, min = 60, h = 3600 }

---@param line string
---@return string
local function output_of(line)
    local pipe <close> = assert(io.popen(line .. " 2>/dev/null"))
    return pipe:read "a"
end

---@param report bench.Report
return function(report)
    local worst, name = 1, ""
    for case in output_of("ls cases/*.lua"):gmatch "[^\n]+" do
        local set = text.read(case):find "frames = true" and { frames = false } or nil
        local said = output_of(
            runner.command_line { "check", case, "--threads", 1, set and "--set", set and "frames=false" }
        )
        local time, unit, steps = said:match "run time +%D*([%d.]+) (%a+).- (%d+) steps"
        if time then
            local folder = runner.new_folder()
            local job =
                { case = "tools/source/bench/first_run.lua", set = set, environment = { CASE = case } }
            local taken = output_of(runner.job_line(job, folder)):match "seconds a step\t(%S+)"
            runner.remove_folder(folder)
            local ratio = assert(taken, case) * steps / (time * SECONDS[unit])
            ratio = math.max(ratio, 1 / ratio)
            worst, name = math.max(worst, ratio), ratio > worst and case or name
        end
    end
    report {
        "lippmann check: the worst factor between a time and its estimate",
        { worst },
        most = 2,
        note = name,
    }
end
