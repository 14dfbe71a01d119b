require "lippmann"
local guard = require "bench.guard"

describe("the benchmark's guard", function()
    local function holds(figure, pinned) return select(2, guard.judge(figure, pinned)) end

    it("passes a missed goal, and calls it a known miss", function()
        local row, passed = guard.judge({ "time", { 0.6, 0.61, 0.62 }, most = 0.4 }, 0.6)
        assert.is_true(passed)
        assert.matches("known miss", row)
    end)

    it("fails on a figure that is worse than its noise explains, or that has no pin", function()
        assert.is_false(holds({ "time", { 0.74, 0.75, 0.75, 0.76, 2 } }, 0.6))
        assert.is_true(holds({ "time", { 0.6, 0.65, 0.75, 0.85, 0.9 } }, 0.6))
        assert.is_false(holds({ "gain", { 0.6 }, least = 0.9 }, 0.8))
        assert.is_false(holds({ "bytes", { 380 }, exact = true }, 350))
        assert.is_false(holds { "time", { 0.6 } })
    end)

    it("passes one that has become better", function()
        assert.is_true(holds({ "time", { 0.3 } }, 0.6))
        assert.is_true(holds({ "gain", { 1.2 }, least = 0.9 }, 0.8))
    end)
end)
