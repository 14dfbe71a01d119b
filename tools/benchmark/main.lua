--- Prints the table of docs/performance.md. Each figure is the best of a few runs, taken in turns.
local runner = require "runner"

local ROUNDS, LEAST_RATIO, MOST_BYTES, MOST_COST = 3, 8, 400, 1.3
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
---@param posts boolean?
---@return table
local function lippmann(grid, threads, posts)
    local set = { cells = grid.cells, steps = grid.steps, posts = posts }
    return runner.run { case = "tools/benchmark/drop.lua", set = set, threads = threads }
end

print "| Grid | Palabos | Lippmann | Ratio | Two threads | Bytes a cell | Cost of solids |"
print "|---|---|---|---|---|---|---|"
local passed, simd = true, nil
for _, grid in ipairs(GRIDS) do
    local theirs, ours, threaded, with_posts, bytes = 0, 0, 0, 0, 0
    for _ = 1, ROUNDS do
        local result = lippmann(grid, 1)
        ours, bytes, simd =
            math.max(ours, result.updates_a_second), result.bytes_a_cell, result.run.simulations[1].simd
        with_posts = math.max(with_posts, lippmann(grid, 1, true).updates_a_second)
        theirs = math.max(theirs, palabos(grid))
        threaded = math.max(threaded, lippmann(grid, 2).updates_a_second)
    end
    local row = "| %d² | %.1f | %.0f | %.1f | %.0f | %.0f | %.2f |"
    print(
        row:format(
            grid.cells,
            theirs / 1e6,
            ours / 1e6,
            ours / theirs,
            threaded / 1e6,
            bytes,
            ours / with_posts
        )
    )
    passed = passed
        and ours >= LEAST_RATIO * theirs
        and bytes <= MOST_BYTES
        and ours <= MOST_COST * with_posts
end
print(("\nSpeeds are millions of cell updates a second, with %s."):format(simd))
print(
    ("Targets, a ratio of %d, %d bytes a cell and a cost of %g: %s."):format(
        LEAST_RATIO,
        MOST_BYTES,
        MOST_COST,
        passed and "met" or "MISSED"
    )
)
os.exit(passed)
