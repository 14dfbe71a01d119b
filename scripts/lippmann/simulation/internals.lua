--- The state behind each simulation, which its methods share.
local errors = require "lippmann.base.errors"
local schema = require "lippmann.base.schema"

--- What a script does not see.
---@class lippmann.Internals
---@field handle userdata
---@field case table
---@field dt number
---@field stride integer by which to space the looks at it, if most of its steps are skipped
---@field timeline lippmann.Timeline
---@field goal number the step, not always whole, that the durations so far add up to
---@field potentials table<string, lippmann.Signal>
---@field was_set table<string, true> the potentials that set_potential has changed
---@field switched table<string, lippmann.Callback> the potentials of the pads that a protocol lets float
---@field descents integer how many of the engine's list events.csv has
---@field observer lippmann.Observer
---@field warnings string[]
---@field relayed integer how many of the engine's list have been looked at
---@field measured lippmann.Measurements? of the present step
---@field series lippmann.Series?
---@field series_hook lippmann.Hook?
---@field watch lippmann.Hook? that looks at the user's functions of time
---@field broken boolean? a step has failed
---@field last_info lippmann.Info? once closed

local internals = {}

---@type table<lippmann.Simulation, lippmann.Internals>
internals.of = setmetatable({}, { __mode = "k" })
--- The tables that a run keeps up to date, of which a host must not make a copy.
---@type table<table, true>
internals.kept_up = setmetatable({}, { __mode = "k" })

---@param sim any
---@return lippmann.Internals
function internals.own(sim)
    return internals.of[sim]
        or errors.mistake(nil, "call a simulation's methods with a colon, as in sim:run { ... }")
end

--- The same, for calls that need the engine.
---@param sim any
---@return lippmann.Internals
function internals.live(sim)
    local state = internals.own(sim).handle:state()
    if state == "closed" then
        errors.mistake(nil, "the simulation has been closed")
    elseif state == "busy" then
        errors.mistake(nil, "a potential or wetting function cannot use its own simulation; use a hook")
    end
    return internals.of[sim]
end

---@param self lippmann.Internals
---@return table<string, true>
function internals.terminals(self)
    local known = {}
    for side in pairs(self.case.boundaries) do
        known[side] = true
    end
    for other in pairs(self.potentials) do
        known[other] = true
    end
    for other in pairs(self.observer.floating) do
        known[other] = true
    end
    return known
end

---@param self lippmann.Internals
---@param name any
---@return string
function internals.terminal(self, name)
    return schema.choice(internals.terminals(self))(name, "the boundary or electrode")
end

return internals
