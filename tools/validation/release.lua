--- Drops that are spread by a voltage, and let go.
local each = require("validation.page").each

---@param page validation.Page
local function quickstart(page)
    local grids = page.combinations(each("cells_per_radius", { 64, 24 }), { { frames = false } })
    local all = page.combinations(each("cells_per_radius", { 64, 32, 24 }), { { frames = false } })
    local releases = { { "95 V" }, { "82 V", voltage = 82 }, { "95 V, cut over 1 ms", fall_time = 1e-3 } }
    local runs = page:run(releases, all)
    page:check { "35 V: jumps", page:run({ { voltage = 35, frames = false } })[1].jumped, false }
    for k, release in ipairs(releases) do
        local fine, usual, coarse = table.unpack(runs, 3 * k - 2)
        local label = release[1] .. ": jump speed, m/s, at %d cells"
        page:check { label:format(24), coarse.jump_speed, fine.jump_speed, percent = k == 1 and 3 or nil }
        page:check { label:format(32), usual.jump_speed, fine.jump_speed, percent = k == 1 and 3 or 5 }
    end
    local thresholds =
        page:bisect(grids, { name = "voltage", low = 68, high = 76, flag = "jumped", rounds = 4 })
    page:check { "threshold, V, at 24 cells", thresholds[2], thresholds[1], percent = 2 }
end

---@param page validation.Page
local function pulses(page)
    local sets = {
        { pulses = 1, length = 1 },
        { pulses = 1, length = 1.8 },
        { pulses = 1, length = 3 },

        { pulses = 1, radius = 0.46e-3 },
        { pulses = 1, radius = 1.34e-3 },
    }
    local search = { name = "voltage", low = 40, high = 104, flag = "jumped", rounds = 6 }
    local short, best, long, small, large =
        table.unpack(page:bisect(page.combinations(sets, { { frames = false } }), search))
    -- A higher voltage slows the rebound, and the second pulse then misses it, so the search stays below.
    search.high, search.rounds = best, 4
    local double = page:bisect({ { pulses = 2, frames = false } }, search)[1]
    page:check { "threshold for a pulse of 1.8, about the spreading time, V", best }
    page:check { "that for a pulse of 1, over it", short / best, at_least = 1.02 }
    page:check { "that for a pulse of 3, over it", long / best, at_least = 1.02 }
    page:check { "that for two pulses, over it", double / best, 0.8, within = 0.1 }
    page:check { "that for 10 µL, over that for 0.4 µL", large / small, 1 }
end

---@param page validation.Page
return function(page)
    local about = [[The quickstart, with air's true density and viscosity and the default slip length. The
reference is the same case at 64 cells a radius. The threshold is bisected to 0.5 V. The quickstart cuts its
voltage over 0.7 ms, which converges better than the other releases that we tried.]]
    page:study("Voltage release", "voltage_release", about, function() quickstart(page) end)

    about = [[Lengths are in capillary times. Lee et al. (Langmuir, 2014; only the
abstract was read) found that detachment is easiest when the pulse lasts as long as the spreading, that a
double pulse lowers the threshold by about 20%, and that it hardly changes from 0.4 to 10 µL. The double pulse
is timed to the rebound near its threshold, and is searched for below the single one: far above, it fails again.]]
    page:study("Pulse release", "pulse_release", about, function() pulses(page) end)

    about = "Water in air at 95 V and 25 cells a radius, through spreading, release, flight and landing."
    page:study("Drop sizes", "validation/landing", about, function()
        for _, r in ipairs(page:run(each("radius", { 0.2e-3, 0.5e-3, 1e-3, 1.5e-3 }))) do
            local label = ("%g mm: "):format(1e3 * r.notes.radius)
            page:check { label .. "jumps and lands", r.jumped and r.landed, true }
            page:check { label .. "change in volume", r.volume_change, 0, within = 0.01 }
        end
    end)
end
