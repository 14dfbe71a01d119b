--- The drops of a gap from first to last: their merges and splits, and the files that follow them.
local core = require "lippmann.core"
local exports = require "lippmann.results.exports"
local text = require "lippmann.base.text"

---@alias lippmann.Kin { id: integer, volume: number }

---@class lippmann.Event
---@field time number
---@field kind "merge"|"split"|"exchange"|"appear"|"vanish"
---@field from lippmann.Kin[]
---@field to lippmann.Kin[]

local lineage = {}

local NUMBERS = 5 -- in an lp_descent
local OF_A_DROP =
    { "time", "id", "volume", "centroid_x", "centroid_z", "velocity_x", "velocity_z", "potential" }
local OF_AN_EVENT = { "time", "kind", "from", "to", "from_volume", "to_volume" }

---@param list lippmann.Kin[]
---@param kin lippmann.Kin
---@return boolean
local function holds(list, kin)
    for _, other in ipairs(list) do
        if other.id == kin.id then
            return true
        end
    end
    return false
end

--- Descents at one time that share a drop make one event.
---@param handle userdata
---@param first integer how many descents to pass over
---@return lippmann.Event[] events
---@return { event: lippmann.Event, from: lippmann.Kin, to: lippmann.Kin }[] descents
function lineage.events(handle, first)
    local numbers, events, descents = core.unpack_doubles(handle:descents(first)), {}, {}
    for k = 1, #numbers, NUMBERS do
        local descent, event = {}, nil
        for n, side in ipairs { "from", "to" } do
            descent[side] = { id = math.tointeger(numbers[k + n]) or 0, volume = numbers[k + 2 + n] }
        end
        for n = #events, 1, -1 do
            if event or events[n].time ~= numbers[k] then
                break
            end
            event = (holds(events[n].from, descent.from) or holds(events[n].to, descent.to)) and events[n]
                or nil
        end
        if not event then
            event = { time = numbers[k], from = {}, to = {} }
            events[#events + 1] = event
        end
        for side, kin in pairs(descent) do
            event[side][#event[side] + 1] = kin.id > 0 and not holds(event[side], kin) and kin or nil
        end
        local from, to = #event.from, #event.to
        event.kind = from == 0 and "appear"
            or to == 0 and "vanish"
            or to == 1 and "merge"
            or from == 1 and "split"
            or "exchange"
        descent.event, descents[#descents + 1] = event, descent
    end
    return events, descents
end

--- Adds the present drops to drops.csv, and what has happened to them to events.csv.
---@param sim lippmann.Simulation
---@param state lippmann.Internals
---@param suffix string of the files' names
function lineage.write(sim, state, suffix)
    local names, drops, rows = { table.unpack(OF_A_DROP) }, sim:drops(), {}
    for _, drop in ipairs(drops) do
        setmetatable(drop, nil).time = sim:time()
    end
    for _, name in ipairs(text.sorted_keys(state.case.species)) do
        for _, quantity in ipairs { "mean", "spread" } do
            names[#names + 1] = quantity .. "_" .. name
            for _, drop in ipairs(drops) do
                drop[names[#names]] = drop.species[name][quantity]
            end
        end
    end
    table.sort(drops, function(a, b) return (a.id or 0) < (b.id or 0) end)
    exports.append("drops" .. suffix .. ".csv", names, drops)
    for k, descent in ipairs(select(2, lineage.events(state.handle, state.descents))) do
        local from, to = descent.from, descent.to
        rows[k] = { time = descent.event.time, kind = descent.event.kind, from = from.id, to = to.id }
        rows[k].from_volume, rows[k].to_volume = from.volume, to.volume
    end
    exports.append("events" .. suffix .. ".csv", OF_AN_EVENT, rows)
    state.descents = state.descents + #rows
end

return lineage
