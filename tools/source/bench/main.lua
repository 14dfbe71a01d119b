--- Prints the tables of docs/performance.md. Each figure is the best of a few runs, taken in turns.
local report = require "bench.report"
local runner = require "runner"

local core = require "lippmann.core"

local drop, number_from, target = report.drop, report.number_from, report.target

local ROUNDS = 3
local GRIDS = {
    { cells = 200, steps = 10000, palabos_steps = 1000, slow_steps = 1000, threaded = 1.4 },
    { cells = 1000, steps = 1500, palabos_steps = 40, slow_steps = 60, threaded = 1.7 },
    { cells = 2048, steps = 700 },
}

---@param grid table
---@return table<string, number> best speeds, with the memory
local function measure(grid)
    local best, size = {}, { cells = grid.cells, steps = grid.steps }
    local function note(name, value) best[name] = math.max(best[name] or 0, value) end
    for _ = 1, ROUNDS do
        local result = runner.run(drop(size))
        note("one", result.updates_a_second)
        note("two", runner.run(drop(size, 2)).updates_a_second)
        best.bytes, best.simd, best.saving =
            result.bytes_a_cell, result.run.simulations[1].simd, result.saving
        if grid.palabos_steps then
            note("palabos", number_from(("build/palabos %d %d"):format(grid.cells, grid.palabos_steps)))
            note(
                "posts",
                runner.run(drop { cells = grid.cells, steps = grid.steps, posts = true }).updates_a_second
            )
            local slow = drop { cells = grid.cells, steps = grid.slow_steps, scheme = "four-lattice" }
            note("four", runner.run(slow).updates_a_second)
        end
    end
    return best
end

local function grids()
    print "| Grid | Palabos | Four-lattice | Fused | Two threads | Bytes a cell |\n|---|---|---|---|---|---|"
    local results = {}
    for k, grid in ipairs(GRIDS) do
        local best, name = measure(grid), grid.cells .. "²"
        local function speed(key) return best[key] and ("%.3g"):format(best[key] / 1e6) or "" end
        print(
            ("| %s | %s | %s | %s | %s | %.0f |"):format(
                name,
                speed "palabos",
                speed "four",
                speed "one",
                speed "two",
                best.bytes
            )
        )
        if best.palabos then
            target(name .. ": over Palabos", best.one / best.palabos, 12)
            target(name .. ": over the four-lattice scheme", best.one / best.four, 3)
            target(name .. ": two threads over one", best.two / best.one, grid.threaded)
            target(name .. ": time with solids, over that without", best.one / best.posts, nil, 1.3)
        else
            target(name .. ": seconds to save a checkpoint", best.saving)
        end
        if grid.cells >= 1000 then
            target(name .. ": bytes a cell", best.bytes, nil, 250)
        end
        results[k] = best
    end
    print(("\nMillions of cell updates a second, with %s.\n"):format(results[1].simd))
    if results[1].simd == "avx512" then
        local job = drop { cells = GRIDS[1].cells, steps = GRIDS[1].steps }
        job.environment = { LIPPMANN_SIMD = "avx2" }
        target("200²: with AVX2, over with AVX-512", runner.run(job).updates_a_second / results[1].one, 0.6)
    end
    target("Time a cell at 2048², over that at 200²", results[1].one / results[3].one, 0.5, 2)
end

local function crowding()
    local function total(threads)
        local results = runner.run_all({ drop({}, threads), drop({}, threads) }, 2)
        return results[1].updates_a_second + results[2].updates_a_second
    end
    target(
        "Two runs of two threads on two cores, over two of one",
        math.max(total(2), total(2)) / total(1),
        0.7
    )
    local shortest = { math.huge, math.huge }
    for round = 0, 2 * ROUNDS - 1 do
        local jobs, folder, began = round % 2 + 1, runner.new_folder(), core.wall_clock()
        local words = {
            "sweep",
            "tools/source/bench/drop.lua",
            "--vary",
            "steps=5001:5004:4",
            "--jobs",
            jobs,
            "--quiet",
            "--out",
            folder,
        }
        assert(os.execute(runner.command_line(words)))
        shortest[jobs] = math.min(shortest[jobs], core.wall_clock() - began)
        runner.remove_folder(folder)
    end
    target("A sweep's throughput with two jobs, over one", shortest[1] / shortest[2], 1.8)
end

local function whole_runs()
    local settled = runner.run { case = "tools/source/bench/settling.lua" }
    target("The drop (5, 5, 0.2): million cell updates to settle", settled.updates / 1e6, nil, 100)
    target("The same, in seconds", settled.seconds)
    local quickstart =
        runner.run { case = "tools/source/bench/quickstart.lua", options = { "--checkpoint-every", 3 } }
    target("Quickstart: seconds on one core", quickstart.seconds)
    target("Quickstart: part spent on the field", quickstart.field_share, nil, 0.3)
    target("Quickstart: what its frames add", quickstart.frames_share, nil, 0.2)
    target("Quickstart: part spent on a checkpoint every 3 s", quickstart.checkpoint_share, nil, 0.02)
    target("An annotated 1280 by 720 frame: milliseconds", 1e3 * quickstart.frame_seconds)
    target("The same, over its encoding alone", quickstart.frame_over_encoding, nil, 2)
end

local function chips()
    local function run(set) return runner.run { case = "tools/source/bench/chip.lua", set = set } end
    target("A second of a chip of 3 by 3 pads: seconds", run({}).run.seconds, nil, 20)
    local large = run { columns = 10, rows = 9, drops = 4 }
    target("A second of a chip of 90 pads, with four drops: seconds", large.run.seconds, nil, 120)
    target("The same, in megabytes", large.megabytes, nil, 200)
    local divided = run { columns = 10, rows = 9, drops = 4, divisions = 3 }
    target(
        "The same with nine times the pads: time over that",
        divided.run.seconds / large.run.seconds,
        nil,
        1.5
    )
end

local function python()
    local ratios = {}
    for k = 1, 5 do
        local result = runner.run { case = "tools/source/bench/alternating.lua", set = { duration = 5e-3 } }
        local line = "PYTHONPATH=build/python /usr/bin/python3 tools/source/bench/stepping.py %d"
        ratios[k] = number_from(line:format(result.run.simulations[1].steps)) / result.seconds
    end
    table.sort(ratios)
    target("The quickstart's drop: time from Python, over the command's", ratios[3], nil, 1.05)
end

for _, part in ipairs {
    { "grids", grids },
    { "cubes", require "bench.cubes" },
    { "release", require "bench.release" },
    { "boxes", require "bench.boxes" },
    { "species", require "bench.species" },
    { "chips", chips },
    { "crowding", crowding },
    { "runs", whole_runs },
    { "python", python },
} do
    if part[1] == (arg[1] or part[1]) then
        part[2]()
    end
end
print("| Figure | Measured | Target |\n|---|---|---|\n" .. table.concat(report.rows, "\n"))
os.exit(report.missed == 0)
