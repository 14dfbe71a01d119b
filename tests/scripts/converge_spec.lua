local runner = require "runner"
local support = require "support"
local core = require "lippmann.core"
local digits = require "lippmann.run.study.digits"
local estimate = require "lippmann.run.converge.estimate"
local threshold = require "lippmann.simulation.threshold"

support.use_folders(before_each, after_each)

-- A tiny drop, whose cell size h (1 on its own grid), width and step give values with known limits.
local CASE = [[
local lp = require "lippmann"
local p = lp.parameters { a = 1.0, cells = 8, scheme = "fused", given = false }
local sim = lp.simulation {
    scheme = p.scheme,
    domain = { size = { 1, 2 }, cells = { p.cells, 2 * p.cells + p.cells % 2 } },
    vacuum_permittivity = 1,
    drop = { density = 1, viscosity = p.given and 100 or 1 },
    ambient = { density = 1, viscosity = 1 },
    surface_tension = 1,
    initial = { drop = lp.shapes.circle { center = { 0.5, 1 }, radius = 0.3 } },
    time_step = p.given and 1e-5 or nil,
    interface = p.given and { mobility = 1e-3, width = 3 } or nil,
}
sim:every(1, function() sim:frame { width = 100 } end)
sim:run { duration = 0.01 }
local info = sim:info()
local h, width = 8 * info.dx, info.lattice.interface_width / 3.5
lp.record { smooth = 2 + 0.01 * h ^ 2, nested = { list = { 1 - 0.004 * h, 3 } }, large = p.a > 3 + 0.2 * h }
lp.record { drifting = 1 + 0.05 * math.log(h), plateau = 1 + 0.1 * h * (1 - width), coarse = h > 0.6 and 1 or nil }
]]

local function command(name, ...)
    return support.command { name, support.write("case.lua", CASE), "--out", support.out, "--threads", 1, ... }
end

describe("a refined run", function()
    local function info(...)
        assert.equal(0, (command("run", "--no-frames", ...)))
        return runner.result_in(support.out).run.simulations[1]
    end

    it("has more cells, and a given step and mobility to suit", function()
        local refined = info("--set", "given=true", "--refine", 2, "--widen", 1.5)
        assert.same(
            { { 16, 32 }, 2, 4.5 },
            { refined.cells, refined.refine, refined.lattice.interface_width }
        )
        -- Viscosity limits this step.
        assert.near(1e-5 / 4, refined.dt, 1e-12)
        assert.near(1e-3 / 6, refined.mobility, 1e-12)
        assert.near(info().dt / 3, info("--shorten", 3).dt, 1e-15)
        assert.equal(8, info("--widen", 2, "--set", "scheme=four-lattice").lattice.interface_width)
    end)

    it("says which factor it took, or that there is none", function()
        assert.matches("--refine 1.3 is taken as 1.25", select(2, command("check", "--refine", 1.3)), 1, true)
        local status, said = command("run", "--refine", 1.5, "--set", "cells=7")
        assert.matches(
            "case.lua:5: --refine 1.5: 7 by 15 cells stay square only at multiples of 1",
            said,
            1,
            true
        )
        assert.equal(2, status)
    end)

    it("is repeated by --params, and resumed only with the same factor", function()
        info("--refine", 1.5)
        local params = support.write("earlier.json", support.read(support.out .. "/result.json"))
        assert.same({ 12, 24 }, info("--params", params).cells)
        assert.matches(
            "--refine was 1.5, and is now 1",
            select(2, command("run", "--no-frames", "--resume")),
            1,
            true
        )
    end)
end)

describe("an estimate", function()
    local function of(law, more)
        local samples = more or {}
        samples.sizes, samples.values = samples.sizes or { 2, 1.4, 1, 0.7 }, {}
        for k, h in ipairs(samples.sizes) do
            samples.values[k] = law(h, k)
        end
        return estimate(samples, 0.02)
    end

    it("finds the limit and the order of a power law", function()
        for _, order in ipairs { 0.7, 1, 1.5, 2 } do
            local found = of(function(h) return 5 - 0.1 * h ^ order end)
            assert.near(5, found.value, 1e-4)
            assert.near(order, found.order, 1e-3)
            assert.near(1.25 * 0.1 * 0.7 ^ order, found.uncertainty, 1e-4)
        end
    end)

    it("covers the limit of two terms with noise, 19 times in 20", function()
        math.randomseed(1)
        local covered = 0
        for _ = 1, 400 do
            local a, b = 0.02 * (math.random() - 0.5), 0.02 * (math.random() - 0.5)
            local found = of(function(h) return 1 + a * h + b * h ^ 2 + 1e-3 * (math.random() - 0.5) end)
            covered = covered + (math.abs(found.value - 1) <= found.uncertainty and 1 or 0)
        end
        assert.is_true(covered >= 380, covered)
    end)

    it("does not believe values that drift, run away, swing, or depend on the step", function()
        assert.is_false(of(function(h) return 1 + 0.01 * math.log(h) end).converges)
        assert.is_false(of(function(h) return 1 / h end).converges)
        assert.is_false(of(function(h, k) return 1 + 0.1 * (-1) ^ k / h end).converges)
        assert.is_false(of(function(h) return h end, { sizes = { 2, 1 } }).converges)
        local stepped = of(function() return 1 end, { shorter = { change = 0.05, factor = 2 } })
        assert.same({ false, 0.1 }, { stepped.converges, stepped.uncertainty })
    end)

    it("is the same whether values that have stalled end a hair up or down", function()
        local function ending(hair)
            return of(function(_, k) return ({ 1, 1.0015, 1.0025, 1.0025 + hair })[k] end).uncertainty
        end
        assert.near(ending(-1e-7), ending(1e-7), 1e-6)
    end)

    it("is printed with the digits that it has", function()
        assert.equal("0.166 ± 0.013", digits.with_error(0.16634, 0.01201))
        assert.equal("(8.98 ± 0.20)e-4", digits.with_error(8.976e-4, 2e-5))
    end)
end)

describe("a search from a guess", function()
    it("finds a change on either side of it, or says that there is none", function()
        for _, at in ipairs { 0.5, 17.5, 20.5, 22.5, 63.5, 70 } do
            local range, trials = { low = 0, high = 64, near = { false_at = 20, true_at = 21 } }, 0
            local found = threshold.near(range, function(first, second)
                trials = trials + (second and 2 or 1)
                return first > at, second and second > at
            end)
            assert.equal(at < 64, found ~= nil and found.false_at < at and at < found.true_at)
            assert.is_true(not found or found.true_at - found.false_at <= 1)
            assert.is_true(math.abs(at - 20) > 3 or trials <= 5)
        end
    end)
end)

describe("a convergence study", function()
    local function converge(...)
        local status, said = command("converge", ...)
        assert.equal(0, status, said)
        return core.decode_json(support.read(support.out .. "/convergence.json"), true), said
    end

    it("stops once it is within, and goes on from there when asked for more", function()
        local study, said = converge("--on", "smooth", "--on", "nested.list[1]")
        assert.near(2, study.results.smooth.value, 1e-5)
        assert.near(1, study.results["nested.list.1"].order, 1e-2)
        assert.near(0.01, study.results.smooth.uncertainty, 1e-6)
        assert.matches("done: 6 runs", said)
        assert.is_nil(support.read(support.out .. "/runs/0001/frames/frame_00000.png"))
        assert.equal(1051, support.picture(support.out .. "/convergence_2.png").width)

        study, said = converge()
        local converges = {}
        for name, result in pairs(study.results) do
            converges[name] = result.converges
        end
        local expected = { smooth = true, large = true, drifting = false, plateau = false, coarse = false }
        expected["nested.list.1"], expected["nested.list.2"] = true, true
        assert.same(expected, converges)
        assert.matches("plateau does not converge: the grids agree, but the interface's width", said)
        assert.matches("done: 7 runs, of which 0 failed and 4 had been made before", said)
    end)

    it("gives a threshold a bar that holds the search's tolerance", function()
        local found = converge("--bisect", "a=0:8", "--tolerance", 0.04, "--grids", 4).results.a
        assert.is_true(found.converges and math.abs(found.value - 3) < found.uncertainty)
        assert.is_true(found.uncertainty > 1 / 32 and found.uncertainty < 0.3)
    end)

    it("refuses a mistake before it runs anything", function()
        for fragment, words in pairs {
            ['records no "smoth"; did you mean "smooth"'] = { "--on", "smoth" },
            ['no parameter named "b"'] = { "--bisect", "b=0:1" },
            ["domain.cells is too large"] = { "--grids", 20, "--refine", 8 },
        } do
            local status, said = command("converge", table.unpack(words))
            assert.matches(fragment, said, 1, true)
            assert.equal(2, status)
            assert.is_nil(core.file_size(support.out))
        end
        assert.matches('no run recorded "nested.lst"', select(2, command("converge", "--on", "nested.lst")))
        assert.is_nil(core.file_size(support.out .. "/runs/0002"))
    end)
end)
