-- The engine gives the same bits however its grid is cut into blocks.
local runner = require "runner"
local support = require "support"

support.use_folders(before_each, after_each)

local function launched(ranks)
    return ranks > 1 and runner.launcher(ranks) .. "--mca mpi_yield_when_idle 1 " or ""
end

-- With `cuts` along y and z. Whatever is stale is NaN, so a missing exchange cannot pass by luck.
local function printed(cuts, out, settings)
    local words = { "run", "tests/engine/split_cases.lua", "--quiet", "--out", support.folder .. "/" .. out }
    for _, setting in ipairs(settings) do
        table.move({ "--set", setting }, 1, 2, #words + 1, words)
    end
    local line = "LIPPMANN_CHECK_GHOSTS=1 LIPPMANN_RANKS_PER_LAYER=%d timeout 200 %s%s 2>/dev/null"
    local pipe =
        assert(io.popen(line:format(cuts[1], launched(cuts[1] * cuts[2]), runner.command_line(words))))
    local said = pipe:read "a"
    assert.is_true(pipe:close())
    assert.matches("at the end", said)
    return said
end

describe("random cases #mpi", function()
    for name, trial in pairs {
        ["two dimensions"] = { { "first=2", "last=7", "steps=33" }, { 3, 1 }, { 2, 1 } },
        ["nested grids"] = { { "first=1", "last=4", "steps=71", "nested=true" }, { 3, 1 }, { 2, 1 } },
        ["nested grids of three dimensions"] = {
            { "first=1", "last=1", "steps=3", "dimensions=3", "nested=true" },
            { 2, 2 },
            { 1, 2 },
        },
        ["three dimensions"] = { { "first=3", "last=3", "steps=3", "dimensions=3" }, { 2, 3 }, { 1, 2 } },
        ["three, long in y,"] = {
            { "first=1", "last=1", "steps=3", "dimensions=3", "turned=true" },
            { 2, 2 },
            { 3, 1 },
        },
    } do
        it(
            "in " .. name .. " have the same bits on several ranks, and when others go on from those",
            function()
                local settings, state = trial[1], "/state" .. trial[1][1]:match "%d+"
                local alone = printed({ 1, 1 }, "alone", settings)
                assert.is_true(alone == printed(trial[2], "split", settings))
                assert.is_true(
                    support.read(support.folder .. "/alone" .. state)
                        == support.read(support.folder .. "/split" .. state)
                )
                local resumed = printed(
                    trial[3],
                    "later",
                    { "load=" .. support.folder .. "/split", table.unpack(settings) }
                )
                assert.is_true(alone:gsub("%d+ at the start[^\n]*\n", "") == resumed)
            end
        )
    end
end)

describe("a rank #mpi", function()
    local function run(prefix, ranks, cells)
        local case = support.folder .. "/fall.lua"
        local file = assert(io.open(case, "w"))
        file:write(([[
            local lp = require "lippmann"
            local sides = {}
            for side in ("left right bottom top back front"):gmatch "%%a+" do sides[side] = { type = "periodic" } end
            local sim = lp.simulation { domain = { size = { %s }, cells = { %s } }, boundaries = sides,
                ambient = { density = 1, viscosity = 1 }, gravity = { 0, 0, 1e-6 }, time_step = 0.1 }
            sim:step(2)
            print(("%%.6g"):format(sim:sample("velocity_z", 1, 1, 1)))]]):format(cells, cells))
        file:close()
        local line =
            runner.command_line { "run", case, "--quiet", "--threads", 1, "--out", support.folder .. "/out" }
        local status, said = support.shell(("(%s %s%s) 2>&1"):format(prefix, launched(ranks), line))
        runner.remove_folder(support.folder .. "/out")
        return status, said
    end

    it("runs in an address space that the whole grid would not fit in", function()
        local limit, cells = "ulimit -v 900000; MALLOC_ARENA_MAX=1", "126, 200, 200"
        assert.matches("needs more memory", select(2, run(limit, 1, cells)))
        assert.same({ 0, "2e-07\n" }, { run(limit, 4, cells) })
    end)

    it("refuses cuts that do not suit the number of ranks", function()
        local status, said = run("LIPPMANN_RANKS_PER_LAYER=3", 2, "8, 8, 8")
        assert.equal(2, status)
        assert.matches("LIPPMANN_RANKS_PER_LAYER must divide the 2 ranks", said)
    end)
end)
