--- The main job: how soon a release gives an answer that can be trusted.
local report = require "benchmark.report"
local runner = require "runner"

local core = require "lippmann.core"

local target = report.target

local QUICKSTART = "cases/voltage_release.lua"
--- Basilisk's speeds in flight, by the sample of cases/validation/moving_line.lua.
local RECOIL_SPEEDS = { [7] = 0.407, [8] = 0.392 }
--- Bisection from 40 to 100 V, to 1 V, runs both ends and six voltages between them.
local WHOLE_RUNS = 8

--- On the coarsest grid that is within 3%.
---@return number palabos its updates a second
local function recoil()
    for cells = 16, 32 do
        local result =
            runner.run { case = "cases/validation/moving_line.lua", set = { cells_per_radius = cells } }
        local worst = 0
        for sample, speed in pairs(RECOIL_SPEEDS) do
            worst = math.max(worst, math.abs(result.speeds[sample] / speed - 1))
        end
        if worst <= 0.03 then
            local palabos, seconds = report.number_from "build/palabos 200 1000", result.run.seconds
            target(("Recoil within 3%%, at %d cells a radius: seconds"):format(cells), seconds)
            target("The same, over Palabos' time for 10 million updates", seconds * palabos / 1e7, nil, 1)
            return palabos
        end
    end
    error "the recoil is not within 3% at 32 cells a radius"
end

---@param words any[] for the command, but for its output
---@param command string? another than this build's
---@return number seconds
local function time_of(words, command)
    local folder, began = runner.new_folder(), core.wall_clock()
    local line = runner.command_line(words, command)
    assert(os.execute(("%s --quiet --threads 1 --out %s >/dev/null"):format(line, runner.quote(folder))))
    local seconds = core.wall_clock() - began
    runner.remove_folder(folder)
    return seconds
end

---@param palabos number its updates a second
local function quickstart(palabos)
    local plain = runner.run({ case = QUICKSTART, set = { frames = false } }).run
    local sim = plain.simulations[1]
    local rate = sim.steps * sim.cells[1] * sim.cells[2] / plain.seconds
    target("Quickstart without frames: seconds", plain.seconds)
    target("The same: million cell updates a second", rate / 1e6)
    target("That rate, over Palabos'", rate / palabos)
    local released = time_of(
        { "run", "build/released/" .. QUICKSTART, "--set", "frames=false" },
        "build/released/build/lippmann"
    )
    target("Its time, over that of the first release", plain.seconds / released, nil, 0.5)
    local wide =
        time_of { "run", QUICKSTART, "--set", "frames=false", "--set", "width=6", "--set", "height=10" }
    target("Its time with each side of the box doubled, over that", wide / plain.seconds, nil, 2)

    local whole = time_of { "run", QUICKSTART }
    local search = time_of {
        "sweep",
        QUICKSTART,
        "--bisect",
        "voltage=40:100",
        "--tolerance",
        1,
        "--on",
        "jumped",
        "--jobs",
        1,
    }
    target("Its threshold within 1 V: seconds", search)
    target("Eight whole runs, over that search", WHOLE_RUNS * whole / search, 2)
end

local function alternating()
    local function seconds(frequency)
        return runner.run({ case = "tools/benchmark/alternating.lua", set = { frequency = frequency } }).seconds
    end
    local steady = seconds(0)
    for _, frequency in ipairs { 1e3, 1e4, 1e5 } do
        target(
            ("Resolved AC at %g kHz: time over DC's"):format(frequency / 1e3),
            seconds(frequency) / steady,
            nil,
            3
        )
    end
end

return function()
    quickstart(recoil())
    alternating()
end
