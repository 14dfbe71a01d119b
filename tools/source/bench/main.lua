--- Measures the wanted parts of the benchmark, and holds their figures to the pins, or renews those.
require "lippmann"
local features = require "bench.features"
local guard = require "bench.guard"
local released = require "bench.released"

---@alias bench.Report fun(figure: bench.Figure)

local NAMES = { "devices", "drops", "boxes", "features", "memory", "palabos", "estimates", "cores" }
local PARTS = {
    devices = released.devices,
    drops = released.drops,
    boxes = require "bench.boxes",
    features = features.features,
    memory = features.memory,
    palabos = require "bench.palabos",
    estimates = require "bench.estimates",
    cores = require "bench.cores",
}

local parser =
    require "argparse"("tools/bench", "Fails if a figure is worse than its pin, by more than noise explains.")
parser:argument("part", "Without any, all."):args("*"):choices(NAMES)
parser:flag("--pin", "Accept the new figures.")
local options = parser:parse()

local worse = 0

---@type bench.Report
local function report(figure)
    if options.pin then
        guard.pin(figure)
    end
    local row, holds = guard.judge(figure, guard.read()[figure[1]])
    print(row)
    worse = worse + (holds and 0 or 1)
end

io.stdout:setvbuf "line"
print "| Figure | Measured | Pinned | Goal | Here |\n|---|---|---|---|---|"
for _, name in ipairs(options.part[1] and options.part or NAMES) do
    PARTS[name](report)
end
os.exit(worse == 0)
