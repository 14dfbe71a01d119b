--- Holds the benchmark's figures to their pins.
local text = require "lippmann.base.text"

--- Less is better, unless it has a `least`.
---@class bench.Figure
---@field [1] string label, which names its pin
---@field [2] number[] samples, whose median counts
---@field most number? the goal
---@field least number?
---@field exact boolean? it is no time, and so has no noise to speak of
---@field note string? such as the seconds, which hold on one machine only

local guard = { path = "tools/source/bench/pins.txt" }

--- How much worse than its pin a figure may be, as a share; or twice its samples' scatter, if that is more.
local NOISE, EXACT_NOISE = 0.15, 0.05

---@param samples number[]
---@return number median
---@return number scatter the span of the middle half, over that
function guard.median(samples)
    local sorted = { table.unpack(samples) }
    table.sort(sorted)
    local middle, outer = sorted[#sorted // 2 + 1], #sorted // 4
    return middle, (sorted[#sorted - outer] - sorted[1 + outer]) / middle
end

---@return table<string, number> by label
function guard.read()
    local pins = {}
    for value, label in (text.read(guard.path) or ""):gmatch "(%S+) +([^\n]+)" do
        pins[label] = tonumber(value)
    end
    return pins
end

---@param figure bench.Figure
function guard.pin(figure)
    local pins = guard.read()
    pins[figure[1]] = guard.median(figure[2])
    local file <close> = assert(io.open(guard.path, "w"))
    for _, label in ipairs(text.sorted_keys(pins)) do
        assert(file:write(("%-7.3g %s\n"):format(pins[label], label)))
    end
end

---@param figure bench.Figure
---@param pinned number?
---@return string row of a Markdown table
---@return boolean holds
function guard.judge(figure, pinned)
    local value, scatter = guard.median(figure[2])
    local allowed = 1 + (figure.exact and EXACT_NOISE or math.max(NOISE, 2 * scatter))
    local holds = pinned ~= nil and (figure.least and pinned / value or value / pinned) <= allowed
    local goal = figure.least and "≥ " .. figure.least or figure.most and "≤ " .. figure.most or ""
    local met = value >= (figure.least or value) and value <= (figure.most or value)
    local row = ("| %s | %.3g | %s%s | %s%s | %s |"):format(
        figure[1],
        value,
        pinned and ("%.3g"):format(pinned) or "**none**",
        pinned and not holds and " **WORSE**" or "",
        goal,
        met and "" or ", **known miss**",
        figure.note or ""
    )
    return row, holds
end

return guard
