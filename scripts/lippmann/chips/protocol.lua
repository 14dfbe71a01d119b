--- Which pads are live when. Each step lasts until the next, and the last one for good.
local Source = require "lippmann.chips.source"
local errors = require "lippmann.base.errors"
local opendrop = require "lippmann.chips.opendrop"
local read_steps = require "lippmann.chips.steps"
local schedules = require "lippmann.case.schedules"
local schema = require "lippmann.base.schema"
local text = require "lippmann.base.text"

local optional = schema.optional

---@class lippmann.Step
---@field states table<string, boolean|number|"floating"> by pad or channel: whether it is live, or its volts
---@field line integer?
---@field time number?
---@field duration number?
---@field voltage number?

---@class lippmann.Protocol
---@field steps lippmann.Step[]
---@field duration number until the end of the last step, or until its start if it has no length
---@field file string?
local Protocol = { __name = "protocol" }

local protocols = {}

protocols.check = schema.kind(
    "what lp.protocol gives",
    function(value) return getmetatable(value) == Protocol end
)

--- The name of a pad or a channel. A whole number will do.
---@type lippmann.Check
function protocols.key(value, key)
    local whole = math.type(value) and math.tointeger(value)
    return whole and tostring(whole) or schema.string(value, key)
end

protocols.keys = schema.list(protocols.key, 0, 1 << 20)

---@param protocol lippmann.Protocol
---@param number integer of a step
---@param format string
---@param ... any
local function refuse(protocol, number, format, ...)
    local line = protocol.steps[number].line
    local place = line and ("%s:%d:"):format(protocol.file, line)
        or ("step %d of the protocol:"):format(number)
    errors.mistake(nil, "%s %s", place, text.cut(text.format(format, ...), 600))
end

--- Parts a table into its list and its named entries.
---@param mixed any
---@param key string
---@return table list
---@return table named
local function split(mixed, key)
    local list, named = {}, {}
    for index, value in pairs(schema.table(mixed, key)) do
        (math.type(index) and index >= 1 and index <= #mixed and list or named)[index] = value
    end
    return list, named
end

local STEP = schema.record {
    time = optional(schema.number),
    duration = optional(schema.number),
    voltage = optional(schema.number),
    floating = optional(protocols.keys, {}),
}

---@param given any
---@param key string
---@return lippmann.Step
local function check_step(given, key)
    local live, named = split(given, key)
    local step = STEP(named, key)
    step.states = {}
    for _, name in ipairs(protocols.keys(live, key)) do
        step.states[name] = true
    end
    for _, name in ipairs(step.floating) do
        step.states[name] = step.states[name] == true
                and errors.mistake(nil, '%s: "%s" is both live and floating', key, name)
            or "floating"
    end
    return step
end

--- Gives each step its time, and each live pad its volts.
---@param protocol lippmann.Protocol
---@param o table
local function complete(protocol, o)
    local ends, uses = 0, {}
    for k, step in ipairs(protocol.steps) do
        local before = protocol.steps[k - 1]
        step.time = step.time
            or ends
            or refuse(protocol, k - 1, "the step has no length; give it one, or give interval = ...")
        if step.time < 0 or before and step.time <= before.time or (step.duration or 1) <= 0 then
            refuse(protocol, k, "times must start from 0 or later and rise, and a duration must be above 0")
        elseif before and before.duration and math.abs(step.time - ends) > 1e-9 * ends then
            refuse(protocol, k, "the step starts at %g, but the one before it ends at %g", step.time, ends)
        end
        local is_timed = protocol.steps[k + 1] and protocol.steps[k + 1].time
        uses.interval = uses.interval or not (step.duration or is_timed)
        ends = (step.duration or o.interval) and step.time + (step.duration or o.interval)
        for name, state in pairs(step.states) do
            uses.voltage = uses.voltage or state == true and not step.voltage
            if state == true then
                step.states[name] = step.voltage
                    or o.voltage
                    or refuse(protocol, k, "a pad is live, but at no voltage; give voltage = ...")
            end
            uses.any = uses.any or state and state ~= "floating"
        end
    end
    if o.voltage and uses.any and not uses.voltage or o.interval and not uses.interval then
        local key = o.interval and not uses.interval and "interval" or "voltage"
        errors.mistake(key, "%s would have no effect, since every step has its own; leave it out", key)
    end
    protocol.duration = ends or protocol.steps[#protocol.steps].time
end

local OPTIONS = {
    file = optional(schema.string),
    voltage = optional(schema.number),
    interval = optional(schema.positive),
    decimal = optional(schema.choice { ["."] = true, [","] = true }),
}

--- From a file, or from the steps that are listed: each is a list of the live pads.
---@param options { file: string?, voltage: number?, interval: number?, decimal: string?, [integer]: table }
---@return lippmann.Protocol
function protocols.new(options)
    local list, named = split(options, "the argument")
    local o, protocol = schema.options(named, OPTIONS), { steps = {} }
    if (o.file ~= nil) == (list[1] ~= nil) then
        errors.mistake("file", 'a protocol takes either a file, or steps such as { "a" }, { "a", "b" }')
    elseif o.file then
        local source = Source.open(o.file)
        if
            source.contents:find "^\u{80}"
            or source.contents:find "^ccopy_reg\n"
            or source.contents:find "^%([dl]p%d"
        then
            source:refuse(
                nil,
                "the file is a Python pickle, which could run any code, and so is never loaded"
            )
        end
        protocol.file = source.path
        protocol.steps = source.contents:find "^%s*[[{]" and opendrop.protocol(source)
            or read_steps(source, o.decimal)
        local _ = protocol.steps[1] or source:refuse(nil, "the file has no steps")
    end
    for k = 1, #list do
        protocol.steps[k] = check_step(list[k], "step " .. k)
    end
    complete(protocol, o)
    return setmetatable(protocol, Protocol)
end

--- The pads that each name switches: those of a channel, or a pad with all that share its channels.
---@param channels table<string, string[]> by pad
---@return table<string, string[]>
local function wiring_of(channels)
    local members, wiring = {}, {}
    for _, pad in ipairs(text.sorted_keys(channels)) do
        for _, channel in ipairs(channels[pad]) do
            members[channel] = members[channel] or {}
            table.insert(members[channel], pad)
            wiring[channel] = members[channel]
        end
    end
    for pad, own in pairs(channels) do
        local joined = { [pad] = true }
        for _, channel in ipairs(own) do
            for _, other in ipairs(members[channel]) do
                joined[other] = true
            end
        end
        wiring[pad] = text.sorted_keys(joined)
    end
    return wiring
end

---@param protocol lippmann.Protocol
---@param number integer
---@param wiring table<string, string[]>
---@return table<string, number|"floating"> by pad
local function states_in(protocol, number, wiring)
    local states, given = {}, protocol.steps[number].states
    for _, name in ipairs(text.sorted_keys(given)) do
        if not wiring[name] then
            refuse(
                protocol,
                number,
                'the layout has no pad or channel "%s"; %s',
                name,
                text.suggest(name, wiring)
            )
        elseif given[name] == "floating" and wiring[name][2] then
            refuse(
                protocol,
                number,
                '"%s" cannot float, as it joins several pads; draw those as one shape',
                name
            )
        end
        for _, pad in ipairs(wiring[name]) do
            if states[pad] and states[pad] ~= (given[name] or 0) then
                refuse(protocol, number, '"%s" shares a channel, and is given two different states', pad)
            end
            states[pad] = given[name] or 0
        end
    end
    return states
end

---@param protocol lippmann.Protocol
---@param channels table<string, string[]> by pad
---@return table<string, lippmann.Schedule> of the pads that it ever switches
function protocols.potentials(protocol, channels)
    local wiring, histories, potentials = wiring_of(channels), {}, {}
    for k, step in ipairs(protocol.steps) do
        local states = states_in(protocol, k, wiring)
        for pad, state in pairs(states) do
            histories[pad] = histories[pad]
                or state ~= 0 and { points = { { 0, 0 } }, floats = {}, last = 0 }
                or nil
        end
        for pad, history in pairs(histories) do
            local state, points = states[pad] or 0, history.points
            if (state == "floating") ~= (history.last == "floating") then
                table.insert(history.floats, step.time)
            end
            if state ~= "floating" and state ~= points[#points][2] then
                points[step.time > 0 and #points + 1 or 1] = { step.time, state }
            end
            history.last = state
        end
    end
    for pad, history in pairs(histories) do
        history.points.hold = true
        potentials[pad] = schedules.constructors.piecewise(history.points)
        potentials[pad].floats = history.floats[1] and history.floats
    end
    return potentials
end

return protocols
