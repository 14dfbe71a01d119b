--- The main job: how soon a release gives an answer that can be trusted.
local report = require "bench.report"
local runner = require "runner"

local core = require "lippmann.core"

local target = report.target

local QUICKSTART = "cases/voltage_release.lua"
--- Basilisk's speeds in flight, by the sample of cases/validation/moving_line.lua.
local RECOIL_SPEEDS = { [7] = 0.407, [8] = 0.392 }
--- Bisection from 40 to 100 V, to 1 V, runs both ends and six voltages between them.
local WHOLE_RUNS = 8

--- Other programs only ever slow a run down, so each is timed in turn with the rest, and its best counts.
---@param rounds integer
---@param ... fun(): number gives the seconds of one run
---@return number ...
local function least_times(rounds, ...)
    local best = {}
    for _ = 1, rounds do
        for k, timed in ipairs { ... } do
            best[k] = math.min(best[k] or math.huge, timed())
        end
    end
    return table.unpack(best)
end

--- On the coarsest grid that is within 3%.
---@return number palabos its updates a second
local function recoil()
    for cells = 16, 32 do
        local job = { case = "cases/validation/moving_line.lua", set = { cells_per_radius = cells } }
        local result = runner.run(job)
        local worst = 0
        for sample, speed in pairs(RECOIL_SPEEDS) do
            worst = math.max(worst, math.abs(result.speeds[sample] / speed - 1))
        end
        if worst <= 0.03 then
            local seconds, palabos = least_times(
                5,
                function() return runner.run(job).run.seconds end,
                function() return 1e7 / report.number_from "build/palabos 200 250" end
            )
            target(("Recoil within 3%%, at %d cells a radius: seconds"):format(cells), seconds)
            target("The same, over Palabos' time for 10 million updates", seconds / palabos, nil, 1)
            return 1e7 / palabos
        end
    end
    error "the recoil is not within 3% at 32 cells a radius"
end

---@param words any[] for the command, but for its output
---@param command string? another than this build's
---@return fun(): number seconds
local function timer(words, command)
    return function()
        local folder, began = runner.new_folder(), core.wall_clock()
        local line = runner.command_line(words, command)
        assert(os.execute(("%s --quiet --threads 1 --out %s >/dev/null"):format(line, runner.quote(folder))))
        local seconds = core.wall_clock() - began
        runner.remove_folder(folder)
        return seconds
    end
end

---@param palabos number its updates a second
local function quickstart(palabos)
    local updates
    local plain, released = least_times(
        3,
        function()
            local run = runner.run({ case = QUICKSTART, set = { frames = false } }).run
            local sim = run.simulations[1]
            updates = sim.steps * sim.cells[1] * sim.cells[2]
            return run.seconds
        end,

        timer(
            { "run", "build/released/" .. QUICKSTART, "--set", "frames=false" },
            "build/released/build/lippmann"
        )
    )
    target("Quickstart without frames: seconds", plain)
    target("The same: million cells times steps a second", updates / plain / 1e6)
    target("That rate, over Palabos'", updates / plain / palabos)
    target("Its time, over that of the first release", plain / released, nil, 0.5)
end

local function threshold()
    local whole, search = least_times(
        2,
        timer { "run", QUICKSTART },
        timer { "sweep", QUICKSTART, "--bisect=voltage=40:100", "--tolerance=1", "--on=jumped", "--jobs=1" }
    )
    target("Its threshold within 1 V: seconds", search)
    target("Eight whole runs, over that search", WHOLE_RUNS * whole / search, 2)
end

local function alternating()
    local frequencies, timers = { 0, 1e3, 1e4, 1e5 }, {}
    for k, frequency in ipairs(frequencies) do
        local job = { case = "tools/source/bench/alternating.lua", set = { frequency = frequency } }
        timers[k] = function() return runner.run(job).seconds end
    end
    local seconds = { least_times(3, table.unpack(timers)) }
    for k = 2, #frequencies do
        target(
            ("Resolved AC at %g kHz: time over DC's"):format(frequencies[k] / 1e3),
            seconds[k] / seconds[1],
            nil,
            3
        )
    end
end

return function()
    quickstart(recoil())
    threshold()
    alternating()
end
