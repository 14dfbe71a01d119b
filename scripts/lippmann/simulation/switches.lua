--- Connects terminals to their potentials and lets them float, for a script or for a protocol.
local Timeline = require "lippmann.simulation.timeline"
local errors = require "lippmann.base.errors"
local internals = require "lippmann.simulation.internals"
local text = require "lippmann.base.text"

local switches = {}

---@param state lippmann.Internals
---@param name string
---@param signal lippmann.Signal|"floating"
function switches.set(state, name, signal)
    errors.checked(state.handle:set_potential(name, signal))
    state.potentials[name] = signal ~= "floating" and signal or nil
    state.was_set[name], state.measured = true, nil
    state.observer:note_floating(name, signal == "floating")
end

--- Makes the switches that are due. A pad floats a step early, before its neighbours' voltages jump.
---@param state lippmann.Internals
---@return number step of the next one
function switches.follow(state)
    local due = math.huge
    for _, name in ipairs(next(state.switched) and text.sorted_keys(state.switched) or {}) do
        local signal, floats = state.switched[name], false
        for k, time in ipairs(signal.schedule.floats) do
            local step = Timeline.step_at(time / state.dt) - k % 2
            if step > state.timeline.step then
                due = math.min(due, step)
                break
            end
            floats = not floats
        end
        if state.potentials[name] ~= (not floats and signal or nil) then
            switches.set(state, name, floats and "floating" or signal)
        end
    end
    return due
end

--- After a load, which may have changed constants, and which terminals float.
---@param state lippmann.Internals
function switches.adopt(state)
    for _, name in ipairs(text.sorted_keys(internals.terminals(state))) do
        local reading = state.handle:electrode(name)
        if reading then
            local signal = state.potentials[name]
            state.potentials[name] = not reading.floats
                    and (type(signal) == "table" and signal or reading.potential)
                or nil
            state.observer:note_floating(name, reading.floats)
        end
    end
    switches.follow(state)
end

return switches
