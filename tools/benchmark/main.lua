--- Prints the tables of docs/performance.md. Each figure is the best of a few runs, taken in turns.
local runner = require "runner"

local core = require "lippmann.core"

local ROUNDS = 3
local GRIDS = {
    { cells = 200, steps = 10000, palabos_steps = 1000, slow_steps = 1000, threaded = 1.4 },
    { cells = 1000, steps = 1500, palabos_steps = 40, slow_steps = 60, threaded = 1.7 },
    { cells = 2048, steps = 700 },
}
local CUBES = {
    { cells = 64, steps = 1000, palabos_steps = 20 },
    { cells = 128, steps = 300, palabos_steps = 3 },
}
--- The least that the sweep moves: five moments in and out, the phase and two forces in.
local BYTES_A_CELL = 104

---@param command string
---@return number
local function number_from(command)
    local pipe <close> = assert(io.popen(command))
    return pipe:read "n" or error(command .. " failed")
end

---@param set table
---@param threads integer?
---@return runner.Job
local function drop(set, threads) return { case = "tools/benchmark/drop.lua", set = set, threads = threads } end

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
        else
            note("bandwidth", number_from "build/bandwidth")
        end
    end
    return best
end

local targets, missed = {}, 0

---@param label string
---@param value number
---@param least number?
---@param most number?
local function target(label, value, least, most)
    local met = value >= (least or value) and value <= (most or value)
    local bound = least and "≥ " .. least or most and "≤ " .. most or ""
    targets[#targets + 1] = ("| %s | %.3g | %s%s |"):format(label, value, bound, met and "" or " **MISSED**")
    missed = missed + (met and 0 or 1)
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
            local label = "%s: part of the limit that %.0f GB/s sets"
            target(label:format(name, best.bandwidth / 1e9), best.one * BYTES_A_CELL / best.bandwidth, 0.6)
            target(name .. ": seconds to save a checkpoint", best.saving)
        end
        target(name .. ": bytes a cell", best.bytes, nil, 250)
        results[k] = best
    end
    print(("\nMillions of cell updates a second, with %s.\n"):format(results[1].simd))
    target("Time a cell at 2048², over that at 200²", results[1].one / results[3].one, 0.5, 2)
end

--- A model of the efficiency, for a device of 1000 by 50 by 2048 cells. Each cut costs what it did
--- between two ranks here, and a network adds 2 µs a message and 10 GB/s.
---@param ranks integer
---@param alone table the result of one rank, at 128³
---@param split table and of two
---@return number
local function modelled_efficiency(ranks, alone, split)
    local LAYER, LAYERS, LATENCY, BANDWIDTH = 1000 * 50, 2048, 2e-6, 1e10
    local wasted_layers = 64 * (2 * alone.updates_a_second / split.updates_a_second - 1)
    local function a_step(name)
        return split.plain[name] + (split.solving[name] - split.plain[name]) / split.steps_a_solve
    end
    local network = LATENCY * (a_step "messages" + 2 * math.log(ranks, 2) * a_step "reductions")
        + a_step "bytes" * LAYER / 128 ^ 2 / BANDWIDTH
    local layer_time = LAYER / alone.updates_a_second
    return LAYERS / ranks * layer_time / ((LAYERS / ranks + wasted_layers) * layer_time + network)
end

---@param job runner.Job the drop at 128³
---@param alone table its result
local function ranks(job, alone)
    job.ranks = 2
    local split = runner.run(job)
    target("128³: two ranks over one", split.updates_a_second / alone.updates_a_second, 1.7)
    target(
        "128³: the memory of one of two ranks, over that of one alone",
        split.peak_memory / alone.peak_memory,
        nil,
        0.6
    )
    print "| A rank sends, at 128³ | Messages | Megabytes | Reductions |\n|---|---|---|---|"
    local row, plain, solving = "| %s | %d | %.3g | %d |", split.plain, split.solving
    print(row:format("In a step", plain.messages, plain.bytes / 1e6, plain.reductions))
    print(
        row:format(
            ("In a solve of %d cycles"):format(solving.field_cycles),
            solving.messages - plain.messages,
            (solving.bytes - plain.bytes) / 1e6,
            solving.reductions - plain.reductions
        )
    )
    for _, count in ipairs { 64, 1024 } do
        target(
            ("Model of the efficiency on %d ranks"):format(count),
            modelled_efficiency(count, alone, split)
        )
    end
    print "\n| Grid | Ratio | Ranks | Our cycles | Our seconds | hypre's cycles | hypre's seconds |\n|---|---|---|---|---|---|---|"
    for _, case in ipairs {
        { "512²", "512 2 2" },
        { "512²", "512 2 1e6" },
        { "64³", "64 3 2" },
        { "64³", "64 3 1e6" },
    } do
        for count = 1, 2 do
            local pipe <close> = assert(io.popen(runner.launcher(count) .. "build/hypre " .. case[2]))
            print(
                ("| %s | %s | %d | %d | %.3g | %d | %.3g |"):format(
                    case[1],
                    case[2]:match "%S+$",
                    count,
                    pipe:read("n", "n", "n", "n")
                )
            )
        end
    end
    print()
end

local function cubes()
    print "| Grid | Palabos | Fused | Two threads | Bytes a cell |\n|---|---|---|---|---|"
    local size, one
    for _, cube in ipairs(CUBES) do
        local name = cube.cells .. "³"
        size = { geometry = "3d", cells = cube.cells, steps = cube.steps }
        one = runner.run(drop(size))
        local palabos = number_from(("build/palabos_3d %d %d"):format(cube.cells, cube.palabos_steps))
        local speed, two = one.updates_a_second, runner.run(drop(size, 2)).updates_a_second
        local row = "| %s | %.3g | %.3g | %.3g | %.0f |"
        print(row:format(name, palabos / 1e6, speed / 1e6, two / 1e6, one.bytes_a_cell))
        target(name .. ": over Palabos", speed / palabos, 20)
        target(name .. ": bytes a cell", one.bytes_a_cell, nil, 320)
        target(name .. ": part spent on the field", one.field_share)
    end
    print "\nMillions of cell updates a second, from one run each.\n"
    ranks(drop(size), one)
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
            "tools/benchmark/drop.lua",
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
    local settled = runner.run { case = "tools/benchmark/settling.lua" }
    target("The drop (5, 5, 0.2): million cell updates to settle", settled.updates / 1e6, nil, 100)
    target("The same, in seconds", settled.seconds)
    local quickstart =
        runner.run { case = "tools/benchmark/quickstart.lua", options = { "--checkpoint-every", 3 } }
    target("Quickstart: seconds on one core", quickstart.seconds)
    target("Quickstart: part spent on the field", quickstart.field_share, nil, 0.3)
    target("Quickstart: what its frames add", quickstart.frames_share, nil, 0.2)
    target("Quickstart: part spent on a checkpoint every 3 s", quickstart.checkpoint_share, nil, 0.02)
    target("An annotated 1280 by 720 frame: milliseconds", 1e3 * quickstart.frame_seconds)
    target("The same, over its encoding alone", quickstart.frame_over_encoding, nil, 2)
end

for _, part in ipairs {
    { "grids", grids },
    { "cubes", cubes },
    { "crowding", crowding },
    { "runs", whole_runs },
} do
    if part[1] == (arg[1] or part[1]) then
        part[2]()
    end
end
print("| Figure | Measured | Target |\n|---|---|---|\n" .. table.concat(targets, "\n"))
os.exit(missed == 0)
