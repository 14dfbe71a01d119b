--- Schedules: values that depend on simulated time. They add, subtract and multiply with each other,
--- numbers and functions of time, and `a .. b` starts b when a ends.
local bounds = require "lippmann.case.bounds"
local errors = require "lippmann.base.errors"
local read_measured = require "lippmann.data.measured"
local schema = require "lippmann.base.schema"

local number, positive, optional = schema.number, schema.positive, schema.optional
local zero_unless_given, start_time = optional(number, 0), optional(schema.not_negative, 0)

--- The first time after t at which a schedule jumps or bends; infinite if there is none. With `novel`,
--- a train's later periods are left out, so that there is always a last one.
---@alias lippmann.Edge fun(t: number, novel: boolean?): number

---@class lippmann.Schedule
---@field at fun(t: number): number
---@field range lippmann.Range
---@field edge lippmann.Edge
---@field ends number? the time after which a chained schedule takes over
---@field frequency number? of its fastest sine, which the time step must resolve
---@field pulse_rate number? of its fastest long train
---@field cycle_rate number? how often it goes up and down, be it a sine, a train or a table
---@field opaque boolean? it holds a user's function, whose edges are not known
---@field floats number[]? of a protocol: the times at which its pad starts and stops floating, in turn
---@field units table? of the two columns of the file that it is read from
---@operator add(any): lippmann.Schedule
---@operator sub(any): lippmann.Schedule
---@operator mul(any): lippmann.Schedule
---@operator div(any): lippmann.Schedule
---@operator concat(any): lippmann.Schedule
---@operator unm: lippmann.Schedule
---@overload fun(t: number): number
local Schedule = { __name = "schedule" }
Schedule.__index = Schedule

--- Of a train. They show all the ways in which its pulses fall on the steps.
local NOVEL_PERIODS = 64

---@type lippmann.Edge
local function no_edge() return math.huge end

---@param at fun(t: number): number
---@param range lippmann.Range? none for a user's function
---@param edge lippmann.Edge?
---@param ends number?
---@param ... lippmann.Schedule what it is made of
---@return lippmann.Schedule
local function new_schedule(at, range, edge, ends, ...)
    local schedule = setmetatable({ at = at, range = range or bounds.sampled(at), ends = ends }, Schedule)
    schedule.edge, schedule.opaque = edge or no_edge, not range
    for _, part in ipairs { ... } do
        if part.floats then
            errors.mistake(
                nil,
                "the potential of a pad that floats at times cannot be part of another schedule"
            )
        end
        for _, name in ipairs { "frequency", "pulse_rate", "cycle_rate" } do
            schedule[name] = part[name] and math.max(part[name], schedule[name] or 0) or schedule[name]
        end
        schedule.opaque = schedule.opaque or part.opaque
    end
    return schedule
end

---@param value any
---@param key string
---@return lippmann.Schedule
local function as_schedule(value, key)
    if getmetatable(value) == Schedule then
        return value
    elseif schema.is_number(value) then
        return new_schedule(function() return value end, bounds.between(value, value))
    elseif not schema.is_callable(value) then
        schema.refuse(key, "a number, a schedule or a function of time", value)
    end
    return new_schedule(function(t) return schema.returned(value(t), key, value, t) end)
end

local PART = "each part of a schedule"
local ZERO = bounds.between(0, 0)

---@param a number
---@param b number
---@return number
local function product(a, b) return a * b end

---@param merge fun(a: number, b: number): number
---@param divides boolean?
---@return fun(a: any, b: any): lippmann.Schedule
local function combination(merge, divides)
    return function(a, b)
        a, b = as_schedule(a, PART), as_schedule(b, PART)
        local ends = a.ends and b.ends and math.max(a.ends, b.ends) or a.ends or b.ends
        local range = bounds.merged(
            divides and product or merge,
            a.range,
            divides and bounds.inverted(b.range, b.at) or b.range
        )
        local function edge(t, novel) return math.min(a.edge(t, novel), b.edge(t, novel)) end
        return new_schedule(function(t) return merge(a.at(t), b.at(t)) end, range, edge, ends, a, b)
    end
end

Schedule.__add = combination(function(a, b) return a + b end)
Schedule.__sub = combination(function(a, b) return a - b end)
Schedule.__mul = combination(product)
Schedule.__div = combination(function(a, b) return a / b end, true)
Schedule.__unm = combination(function(a) return -a end)
function Schedule:__call(t) return self.at(t) end

function Schedule.__concat(a, b)
    a, b = as_schedule(a, PART), as_schedule(b, PART)
    local switch = a.ends
    if not switch then
        errors.mistake(nil, "a schedule that never ends cannot be followed; end it with :lasting(duration)")
    end
    return new_schedule(
        function(t) return t < switch and a.at(t) or b.at(t - switch) end,
        bounds.chained(a.range, switch, b.range),
        function(t, novel)
            return t < switch and math.min(a.edge(t, novel), switch) or switch + b.edge(t - switch, novel)
        end,
        b.ends and switch + b.ends,
        a,
        b
    )
end

--- Cut off at `duration`, and zero from then on.
---@param duration number
---@return lippmann.Schedule
function Schedule:lasting(duration)
    positive(duration, "the duration")
    local range = bounds.chained(self.range, duration, ZERO)
    local function edge(t, novel) return t < duration and math.min(self.edge(t, novel), duration) or math.huge end
    return new_schedule(function(t) return t < duration and self.at(t) or 0 end, range, edge, duration, self)
end

--- Started `delay` later, and zero until then.
---@param delay number
---@return lippmann.Schedule
function Schedule:delayed(delay)
    return new_schedule(function() return 0 end, ZERO, nil, schema.not_negative(delay, "the delay")) .. self
end

local schedules = {}

--- A number or any function of time, as a schedule.
---@param value number|fun(t: number): number
---@return lippmann.Schedule
function schedules.of(value) return as_schedule(value, "a schedule") end

---@param options { at: number, from: number?, to: number }
---@return lippmann.Schedule
function schedules.step(options)
    local o = schema.options(options, { at = schema.not_negative, from = zero_unless_given, to = number })
    local range = bounds.chained(bounds.between(o.from, o.from), o.at, bounds.between(o.to, o.to))
    local function edge(t) return t < o.at and o.at or math.huge end
    return new_schedule(function(t) return t < o.at and o.from or o.to end, range, edge, o.at)
end

---@param options { value: number, start: number?, duration: number }
---@return lippmann.Schedule
function schedules.pulse(options)
    local o = schema.options(options, { value = number, start = start_time, duration = positive })
    return schedules.of(o.value):lasting(o.duration):delayed(o.start)
end

---@param options { value: number, start: number?, duration: number, period: number, count: integer? }
---@return lippmann.Schedule
function schedules.pulse_train(options)
    local o = schema.options(options, {
        value = number,
        start = start_time,
        duration = positive,
        period = positive,
        count = optional(schema.whole(1, math.maxinteger)),
    })
    if o.duration > o.period then
        errors.mistake("duration", "duration (%g) must not exceed period (%g)", o.duration, o.period)
    end
    local train = new_schedule(
        function(t) return t % o.period < o.duration and o.value or 0 end,
        bounds.between(0, o.value),
        function(t, novel)
            local rise = t - t % o.period
            return novel and t > NOVEL_PERIODS * o.period and math.huge
                or rise + (t % o.period < o.duration and o.duration or o.period)
        end
    )
    train.cycle_rate = o.count ~= 1 and 1 / o.period or nil
    train.pulse_rate = (o.count or math.huge) > NOVEL_PERIODS and 1 / o.period or nil
    return (o.count and train:lasting(o.count * o.period) or train):delayed(o.start)
end

--- From the shortest time between two rises through the middle of the range. Noise does not count.
---@param times number[]
---@param values number[]
---@return number?
local function cycle_rate_of(times, values)
    local low, high, rate, last_rise, is_low = math.huge, -math.huge, nil, nil, false
    for _, value in ipairs(values) do
        low, high = math.min(low, value), math.max(high, value)
    end
    for k, value in ipairs(values) do
        if is_low and value > (low + 2 * high) / 3 then
            rate = last_rise and times[k] > last_rise and math.max(rate or 0, 1 / (times[k] - last_rise))
                or rate
            last_rise, is_low = times[k], false
        end
        is_low = is_low or value < (2 * low + high) / 3
    end
    return rate
end

---@param times number[]
---@param values number[]
---@param hold boolean? each value lasts until the next time
---@return lippmann.Schedule
local function joined(times, values, hold)
    if hold then
        local edges, levels = {}, {}
        for k = 1, 2 * #times - 1 do
            edges[k], levels[k] = times[k // 2 + 1], values[(k + 1) // 2]
        end
        times, values = edges, levels
    end
    --- The points on either side, which may lie one beyond the list.
    local function around(t)
        local low, high = 0, #times + 1
        while high - low > 1 do
            local middle = (low + high) // 2
            if t < times[middle] then
                high = middle
            else
                low = middle
            end
        end
        return low, high
    end
    local function edge(t) return times[select(2, around(t))] or math.huge end
    local function at(t)
        local low, high = around(t)
        if not (times[low] and times[high]) then
            return values[low] or values[high]
        end
        return values[low] + (values[high] - values[low]) * (t - times[low]) / (times[high] - times[low])
    end
    local schedule = new_schedule(at, bounds.joined(at, times, values), edge, times[#times])
    schedule.cycle_rate = cycle_rate_of(times, values)
    return schedule
end

--- Joins points { time, value } with straight lines, and holds the first and last values. Two points
--- at one time make a jump. With `hold`, each value lasts until the next point.
---@param points { [integer]: number[], hold: boolean? }
---@return lippmann.Schedule
function schedules.piecewise(points)
    local times, values = {}, {}
    for k = 1, math.max(1, #schema.table(points, "the list of points")) do
        times[k], values[k] = table.unpack(schema.point(points[k], "point " .. k))
        if k > 1 and times[k] < times[k - 1] then
            errors.mistake(nil, "time runs backwards at point %d, from %g to %g", k, times[k - 1], times[k])
        end
    end
    local settings = {}
    for key, value in pairs(points) do
        settings[key] = type(key) == "string" and value or nil
    end
    return joined(times, values, schema.options(settings, { hold = optional(schema.boolean) }).hold)
end

---@param options { from: number?, to: number, start: number?, duration: number }
---@return lippmann.Schedule
function schedules.ramp(options)
    local o = schema.options(
        options,
        { from = zero_unless_given, to = number, start = start_time, duration = positive }
    )
    return schedules.piecewise { { o.start, o.from }, { o.start + o.duration, o.to } }
end

---@param options { amplitude: number, frequency: number, phase: number? } `phase` is in degrees
---@return lippmann.Schedule
function schedules.sine(options)
    local o = schema.options(options, { amplitude = number, frequency = positive, phase = zero_unless_given })
    local rate, phase = 2 * math.pi * o.frequency, math.rad(o.phase)
    local range = bounds.between(-o.amplitude, o.amplitude)
    local sine = new_schedule(function(t) return o.amplitude * math.sin(rate * t + phase) end, range)
    sine.frequency, sine.cycle_rate = o.frequency, o.frequency
    return sine
end

--- A piecewise schedule, or any measured curve, from two columns of a file.
---@param options lippmann.CsvOptions
---@return lippmann.Schedule
function schedules.csv(options)
    local time, value = read_measured(options)
    local schedule = joined(time.values, value.values, options.hold)
    schedule.units = { time.unit or {}, value.unit or {}, file = options.file }
    return schedule
end

--- A value in the form that the engine calls.
---@alias lippmann.Signal number|lippmann.Callback

---@class lippmann.Callback
---@field call fun(...: number): number of t alone if uniform; or else of x, y, z in 3D, t and any more
---@field source any? the user's function, if it varies in space
---@field uniform boolean?
---@field schedule lippmann.Schedule?

--- Refuses a schedule from a file whose columns are of other quantities.
---@param schedule lippmann.Schedule
---@param key string
---@param value_unit string?
local function check_units(schedule, key, value_unit)
    for k, unit in ipairs(schedule.units or {}) do
        local wanted, column = k == 1 and "s" or value_unit, k == 1 and "time" or "value"
        if wanted and unit.kind and unit.kind ~= wanted and unit.kind ~= "1" then
            local problem = "%s needs a column in %s, but that of %s is in %s; choose another with %s = ..."
            errors.mistake(key, problem, key, wanted, schedule.units.file, unit.written, column)
        end
    end
end

local SIGNATURES = { [2] = "function(x, y, t)", [3] = "function(x, y, z, t)" }

--- Refuses, in three dimensions, a function that was written for two: it would take z for the time.
---@param signal lippmann.Signal?
---@param key string
---@param dimensions integer?
---@return lippmann.Signal? signal
local function fit(signal, key, dimensions)
    local source = dimensions == 3 and type(signal) == "table" and signal.source
    local signature = type(source) == "function" and debug.getinfo(source, "u")
    local of_three = signature and signature.nparams == 3 and not signature.isvararg
    if of_three or signature and debug.getlocal(source, 3) == "t" then
        local fault = of_three and "has three parameters, and the third could mean z or t"
            or "has t in place of z"
        errors.mistake(key, "%s %s; in three dimensions, write function(x, y, z, t)", key, fault)
    end
    return signal
end

--- Accepts a number, a schedule or a function of place and time. A function of one argument is one of
--- time, unless it calls that argument x.
---@param value any
---@param key string
---@param dimensions integer? if they are known yet
---@return lippmann.Signal
local function as_signal(value, key, dimensions)
    if schema.is_number(value) then
        return value
    elseif not schema.is_callable(value) then
        schema.refuse(key, "a number, a schedule or a " .. SIGNATURES[dimensions or 2], value)
    end
    local of_time = type(value) == "function"
        and debug.getinfo(value, "u").nparams == 1
        and debug.getlocal(value, 1) ~= "x"
    if of_time or getmetatable(value) == Schedule then
        local schedule = as_schedule(value, key)
        local unit = key:find "potential" and "V" or key:find "angle" and "°" or nil
        check_units(
            schedule,
            key,
            key:find "%.pressure$" and "Pa" or not key:find "%.flow_rate$" and unit or nil
        )
        return {
            call = schedule.at,
            uniform = true,
            schedule = schedule,
        }
    end
    local function call(...)
        -- With z, the count of the arguments is even.
        return schema.returned(value(...), key, value, (select(4 - select("#", ...) % 2, ...)))
    end
    return fit({ call = call, source = value }, key, dimensions)
end

---@param dimensions integer
---@return lippmann.Check
local function optional_signal(dimensions)
    return optional(function(value, key) return as_signal(value, key, dimensions) end)
end

---@alias lippmann.Timed number|lippmann.Schedule|fun(t: number): number

--- The same, of a value that cannot vary in space.
---@param value any
---@param key string
---@return lippmann.Signal
local function as_timed_signal(value, key)
    if
        type(value) == "function"
        and (debug.getinfo(value, "u").nparams > 1 or debug.getlocal(value, 1) == "x")
    then
        errors.mistake(key, "%s cannot vary in space; give a number, a schedule or a function(t)", key)
    end
    return as_signal(schema.is_number(value) and value or as_schedule(value, key), key)
end

---@param signal lippmann.Signal a uniform one
---@return number least
---@return number greatest
local function span(signal)
    if type(signal) == "number" then
        return signal, signal
    end
    return bounds.span(signal.schedule)
end

---@param signal lippmann.Signal
---@param time number
---@return number? value nil if it varies in space
local function uniform_value(signal, time)
    return type(signal) == "number" and signal or signal.uniform and signal.call(time) or nil
end

return {
    constructors = errors.strict(schedules, "schedule"),
    signal = as_signal,
    optional_signal = optional_signal,
    fit = fit,
    SIGNATURES = SIGNATURES,
    timed_signal = as_timed_signal,
    check_units = check_units,
    span = span,
    uniform_value = uniform_value,
}
