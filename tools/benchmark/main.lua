--- Prints the table of docs/performance.md. Each figure is the best of a few runs, taken in turns.
local runner = require "runner"

local ROUNDS, LEAST_RATIO, MOST_BYTES = 3, 8, 400
local GRIDS = {
    { cells = 200, steps = 10000, palabos_steps = 1000 },
    { cells = 1000, steps = 1500, palabos_steps = 40 },
}

---@param grid table
---@return number
local function palabos(grid)
    local pipe <close> = assert(io.popen(("build/palabos %d %d"):format(grid.cells, grid.palabos_steps)))
    return pipe:read "n" or error "the Palabos driver failed"
end

---@param grid table
---@param threads integer
---@return table
local function lippmann(grid, threads)
    local set = { cells = grid.cells, steps = grid.steps }
    return runner.run { case = "tools/benchmark/drop.lua", set = set, threads = threads }
end

print "| Grid | Palabos | Lippmann | Ratio | Two threads | Bytes a cell |\n|---|---|---|---|---|---|"
local passed, simd = true, nil
for _, grid in ipairs(GRIDS) do
    local theirs, ours, threaded, bytes = 0, 0, 0, 0
    for _ = 1, ROUNDS do
        local result = lippmann(grid, 1)
        ours, bytes, simd =
            math.max(ours, result.updates_a_second), result.bytes_a_cell, result.run.simulations[1].simd
        theirs = math.max(theirs, palabos(grid))
        threaded = math.max(threaded, lippmann(grid, 2).updates_a_second)
    end
    local row = "| %d² | %.1f | %.0f | %.1f | %.0f | %.0f |"
    print(row:format(grid.cells, theirs / 1e6, ours / 1e6, ours / theirs, threaded / 1e6, bytes))
    passed = passed and ours >= LEAST_RATIO * theirs and bytes <= MOST_BYTES
end
print(("\nSpeeds are millions of cell updates a second, with %s."):format(simd))
print(
    ("Targets, a ratio of %d and at most %d bytes a cell: %s."):format(
        LEAST_RATIO,
        MOST_BYTES,
        passed and "met" or "MISSED"
    )
)
os.exit(passed)
