--- The simulation, as a script sees it.
local Series = require "lippmann.series"
local Observer = require "lippmann.observer"
local Snapshot = require "lippmann.snapshot"
local Timeline = require "lippmann.timeline"
local context = require "lippmann.context"
local core = require "lippmann.core"
local define = require "lippmann.case"
local errors = require "lippmann.errors"
local exports = require "lippmann.exports"
local frames = require "lippmann.figure.frames"
local output = require "lippmann.output"
local progress = require "lippmann.progress"
local schedules = require "lippmann.schedules"
local schema = require "lippmann.schema"
local steadiness = require "lippmann.steadiness"
local text = require "lippmann.text"
local units = require "lippmann.figure.units"
local vtk = require "lippmann.vtk"

local checked, optional = errors.checked, schema.optional

--- Steps between two tests of a condition. One measurement costs about as much as ten steps.
local POLL_STEPS = 25
local STEADY_TOLERANCE = 1e-4
local STEPS_A_CYCLE = 16

---@alias lippmann.Condition fun(measured: lippmann.Measurements): any

--- What a script does not see.
---@class lippmann.Internals
---@field handle userdata
---@field case table
---@field dt number
---@field timeline lippmann.Timeline
---@field goal number the step, not always whole, that the durations so far add up to
---@field potentials table<string, lippmann.Signal>
---@field observer lippmann.Observer
---@field warnings string[]
---@field relayed integer how many of the engine's list have been looked at
---@field measured lippmann.Measurements? of the present step
---@field series lippmann.Series?
---@field series_hook lippmann.Hook?
---@field broken boolean? a step has failed
---@field last_info lippmann.Info? once closed

---@class lippmann.Simulation
local Simulation = {}

---@type table<lippmann.Simulation, lippmann.Internals>
local internals = setmetatable({}, { __mode = "k" })

---@param sim any
---@return lippmann.Internals
local function own(sim)
    return internals[sim]
        or errors.mistake(nil, "call a simulation's methods with a colon, as in sim:run { ... }")
end

--- The same, for calls that need the engine.
---@param sim any
---@return lippmann.Internals
local function live(sim)
    local state = own(sim).handle:state()
    if state == "closed" then
        errors.mistake(nil, "the simulation has been closed")
    elseif state == "busy" then
        errors.mistake(nil, "a potential or wetting function cannot use its own simulation; use a hook")
    end
    return internals[sim]
end

---@param self lippmann.Internals
local function relay_warnings(self)
    for warning in function() return self.handle:warning(self.relayed + 1) end do
        self.relayed = self.relayed + 1
        if not self.warnings[warning] then
            self.warnings[#self.warnings + 1], self.warnings[warning] = warning, true
            progress.say("warning: " .. warning)
        end
    end
end

--- Measures only for a condition that looks at the result.
---@param sim lippmann.Simulation
---@param condition lippmann.Condition
---@return any
local function holds(sim, condition)
    local signature = type(condition) == "function" and debug.getinfo(condition, "u")
    if signature and signature.nparams == 0 and not signature.isvararg then
        return condition()
    end
    return condition(sim:measure())
end

---@param self lippmann.Internals
---@param last number
---@param may_end_early boolean
---@return string? reason
local function run_to(self, last, may_end_early)
    local before_step = context.before_step
    context.before_step = nil
    if before_step then
        before_step()
    end
    return self.timeline:run_to(last, may_end_early)
end

---@param steps integer? 1 unless given
function Simulation:step(steps)
    local state = live(self)
    steps = optional(schema.whole(0, 1 << 53), 1)(steps, "the number of steps")
    run_to(state, state.timeline.step + steps, false)
    state.goal = state.goal + steps
end

local RUN = {
    duration = optional(schema.not_negative),
    stop = optional(schema.callable),
    steady = function(value, key)
        return value and schema.positive(value == true and STEADY_TOLERANCE or value, key) or nil
    end,
}

--- Runs for `duration`, or until `stop` is true or the state is steady, whichever is first.
---@param options { duration: number?, stop: lippmann.Condition?, steady: (number|boolean)? }
---@return "duration"|"stop"|"steady"
function Simulation:run(options)
    local state, o = live(self), schema.options(options, RUN)
    local timeline = state.timeline
    if not next(o) then
        errors.mistake(nil, "run needs a duration, a stop condition or steady, or it would never end")
    elseif o.duration and o.duration / state.dt > 1e12 then
        local format = "duration %g would take %.2g steps of %.3g; is it in the right unit?"
        errors.mistake("duration", format, o.duration, o.duration / state.dt, state.dt)
    end
    local _ <close> = o.stop
        and timeline:poll(POLL_STEPS, function() return holds(self, o.stop) and "stop" or nil end)
    local is_steady, period = steadiness(o.steady, self:info())
    local _ <close> = o.steady
        and timeline:poll(period, function() return is_steady(self:measure()) and "steady" or nil end)

    if Timeline.step_at(state.goal) ~= timeline.step then
        state.goal = timeline.step
    end
    state.goal = state.goal + (o.duration or math.huge) / state.dt
    return run_to(state, Timeline.step_at(state.goal), (o.stop or o.steady) ~= nil) or "duration"
end

--- Calls `action` as the next run starts, and then at every `interval` of simulated time.
---@param interval number
---@param action fun(sim: lippmann.Simulation)
---@return lippmann.Hook
function Simulation:every(interval, action)
    local state = live(self)
    schema.positive(interval, "the interval")
    schema.callable(action, "the hook")
    return state.timeline:every(state.timeline.step, interval / state.dt, function() action(self) end)
end

--- Calls `action` once, when `condition` is first true.
---@param condition lippmann.Condition
---@param action fun(sim: lippmann.Simulation)
---@return lippmann.Hook
function Simulation:when(condition, action)
    local state = live(self)
    schema.callable(condition, "the condition")
    schema.callable(action, "the hook")
    return state.timeline:poll(POLL_STEPS, function(hook)
        if holds(self, condition) then
            hook:cancel()
            action(self)
        end
    end)
end

---@param self lippmann.Internals
---@return table<string, true>
local function terminals(self)
    local known = { left = true, right = true, bottom = true, top = true }
    for other in pairs(self.potentials) do
        known[other] = true
    end
    return known
end

---@param self lippmann.Internals
---@param name any
---@return string
local function terminal(self, name) return schema.choice(terminals(self))(name, "the boundary or electrode") end

---@param signal lippmann.Signal
---@param name string
---@param dt number
local function refuse_aliasing(signal, name, dt)
    local frequency = type(signal) == "table" and signal.frequency
    if frequency and frequency * dt > 1 / STEPS_A_CYCLE then
        local format = "the potential of %s has a sine of frequency %g, too fast for a step of %.3g; "
            .. "average it with ac = { frequency = %g }, or set time_step = %.3g"
        errors.mistake(nil, format, name, frequency, dt, frequency, 0.5 / STEPS_A_CYCLE / frequency)
    end
end

---@param name string of a boundary, an electrode or a solid one
---@param value lippmann.Varying
function Simulation:set_potential(name, value)
    local state = live(self)
    local signal = schedules.signal(value, "the potential of " .. terminal(state, name))
    refuse_aliasing(signal, name, state.dt)
    checked(state.handle:set_potential(name, signal))
    state.potentials[name], state.measured = signal, nil
    relay_warnings(state)
end

---@return number
function Simulation:time() return own(self).timeline.step * own(self).dt end

---@return lippmann.Info
function Simulation:info()
    local state = own(self)
    local info = state.last_info or live(self).handle:info()
    info.cells, info.geometry = { table.unpack(state.case.domain.cells) }, state.case.domain.geometry
    info.warnings = { table.unpack(state.warnings) }
    return info
end

---@return lippmann.Measurements
function Simulation:measure()
    local state = live(self)
    state.measured = state.measured or checked(state.handle:measure())
    local copy = { time = self:time() }
    for name, value in pairs(state.measured) do
        copy[name] = value
    end
    return errors.strict(copy, "measurement")
end

--- Each drop on its own, from left to right.
---@return lippmann.Drop[]
function Simulation:drops()
    local drops = checked(live(self).handle:drops())
    for _, drop in ipairs(drops) do
        errors.strict(drop, "measurement of a drop")
    end
    return drops
end

---@param name string as for set_potential
---@return lippmann.Reading
function Simulation:electrode(name)
    local state = live(self)
    return errors.strict(checked(state.handle:electrode(terminal(state, name))), "reading")
end

local field_name = Snapshot.check_field

---@param field string
---@param x number
---@param y number
---@return number
function Simulation:sample(field, x, y)
    local handle = live(self).handle
    return checked(
        handle:sample(field_name(field, "the field"), schema.number(x, "x"), schema.number(y, "y"))
    )
end

--- The values at the cells' centres, row by row from the bottom: cell (i, j) is at i + (j - 1) * nx.
---@param field string
---@return { [integer]: number, nx: integer, ny: integer }
function Simulation:field(field)
    local state = live(self)
    local values = core.unpack_doubles(checked(state.handle:field(field_name(field, "the field"))))
    values.nx, values.ny = table.unpack(state.case.domain.cells)
    return values
end

--- A view of the present state, whose fields are read only when wanted.
---@param sim lippmann.Simulation
---@return lippmann.Snapshot
local function present(sim) return live(sim).observer:look(sim:measure()) end

local FIELDS = optional(exports.check_fields)

--- A copy of the present state, to draw or export later.
---@param options { fields: string[]? }?
---@return lippmann.Snapshot
function Simulation:snapshot(options)
    local o, snapshot = schema.options(options or {}, { fields = FIELDS }), present(self)
    for field in pairs(own(self).observer:fields(snapshot, o.fields)) do
        Snapshot.values(snapshot, field)
    end
    snapshot.read = nil
    return snapshot
end

--- Writes the next frame of a sequence or, given a `file`, a lone figure.
---@param options lippmann.Figure?
---@return string path
---@return number[]? range of its first colour bar, so far
function Simulation:frame(options)
    local snapshot = present(self)
    local path, range = frames.write(options, snapshot)
    snapshot.read = nil
    return path, range
end

--- Writes the next .vti file, and lists it in the .pvd.
---@param options { name: string?, fields: string[]? }?
---@return string path
function Simulation:vtk(options)
    local o = schema.options(
        options or {},
        { fields = FIELDS, name = optional(output.check_folder_name, "fields") }
    )
    local snapshot = present(self)
    return vtk.write(o.name, snapshot, own(self).observer:fields(snapshot, o.fields))
end

--- The interface, as lines with the drop on their left.
---@param options { file: string? }?
---@return number[][][] lines each a list of { x, y }
function Simulation:outline(options) return exports.outline(present(self), options) end

--- Fields along a straight line.
---@param options lippmann.Profile
---@return table[] rows
function Simulation:profile(options) return exports.profile(present(self), options) end

--- By default, often enough to draw a smooth curve and seldom enough to cost little.
---@param sim lippmann.Simulation
---@param interval number?
---@param action function
---@return lippmann.Hook
local function at_each_row(sim, interval, action)
    local state = own(sim)
    local usual = math.floor(math.min(math.max(sim:info().time_scale / state.dt / 20, 250), 1000))
    return state.timeline:every(state.timeline.step, interval and interval / state.dt or usual, action)
end

local PROBES = {
    at = schema.named(schema.point),
    fields = exports.check_fields,
    interval = optional(schema.positive),
    file = optional(exports.check_file, "probes.csv"),
}

--- Follows fields at named points, with a column for each pair.
---@param options { at: table<string, number[]>, fields: string[], interval: number?, file: string? }
---@return lippmann.Hook
function Simulation:probes(options)
    local o, names = schema.options(options, PROBES), { "time" }
    local function read()
        local row, k = { time = self:time() }, 1
        for _, name in ipairs(text.sorted_keys(o.at)) do
            for _, field in ipairs(o.fields) do
                k = k + 1
                names[k] = name .. "." .. field
                row[names[k]] = self:sample(field, table.unpack(o.at[name]))
            end
        end
        return row
    end
    read()
    return at_each_row(self, o.interval, function() exports.append(o.file, names, { read() }) end)
end

local SERIES = { interval = optional(schema.positive), columns = optional(schema.named(schema.callable), {}) }

--- Sets how often series.csv gets a row, and adds columns to it. The command starts one by itself.
---@param options { interval: number?, columns: table<string, lippmann.Condition>? }
function Simulation:series(options)
    local state, o = live(self), schema.options(options, SERIES)
    for name in pairs(state.potentials) do
        o.columns["potential_" .. name] = function()
            local signal = state.potentials[name]
            return type(signal) == "number" and signal
                or signal.uniform and signal.call(0, 0, self:time())
                or nil
        end
    end
    if state.series_hook then
        state.series_hook:cancel()
    end
    state.series = Series.new(o.columns, function()
        local measured = not (state.last_info or state.broken) and self:measure()
        return measured and state.observer:remember(measured) and measured
    end)
    state.series_hook = at_each_row(self, o.interval, function() state.series:add() end)
end

--- Writes a checkpoint. A relative path starts from the current folder, as io.open's does.
---@param path string
function Simulation:save(path)
    local handle = live(self).handle
    schema.string(path, "the path")
    if not context.checking then
        checked(handle:save(path))
    end
end

--- Takes the state and the time from a checkpoint.
---@param path string
function Simulation:load(path)
    local state = live(self)
    if state.timeline.running then
        errors.mistake(nil, "a hook or condition cannot load into its own simulation")
    end
    path = core.file_size(schema.string(path, "the path")) and path or text.beside_case(path)
    if context.checking and not core.file_size(path) then
        return
    end
    checked(state.handle:load(path))
    state.timeline:jump(state.handle:info().steps)
    state.goal, state.measured, state.broken, state.relayed = state.timeline.step, nil, nil, 0
    for name in pairs(terminals(state)) do
        local reading = type(state.potentials[name]) ~= "table" and state.handle:electrode(name)
        state.potentials[name] = reading and reading.potential or state.potentials[name]
    end
    relay_warnings(state)
end

--- Ends the series with the present state, and frees the memory.
function Simulation:close()
    local state = own(self)
    if state.last_info then
        return
    elseif state.timeline.running then
        errors.mistake(nil, "a hook or condition cannot close its own simulation")
    end
    if state.series and state.series.file then
        state.series:add()
    end
    state.last_info = self:info()
    state.handle:close()
    frames.settle()
end

local metatable = { __name = "simulation", __close = Simulation.close }

function metatable.__index(_, name)
    return Simulation[name]
        or errors.mistake(nil, 'a simulation has no method "%s"; %s', name, text.suggest(name, Simulation))
end

---@param input lippmann.Case
---@return lippmann.Simulation
return function(input)
    local definition, potentials, case = define(input)
    local handle = context.adopt(checked(core.create(definition)))
    -- A function of the user's may well leave the drop out; a built-in shape that does is misplaced.
    if case.initial.drop and case.initial.drop.bounded and checked(handle:measure()).drop_count == 0 then
        local message = "initial.drop covers no cell: it lies outside the domain, or is smaller than a cell"
        errors.mistake("initial.drop", message)
    end
    for name, signal in pairs(potentials) do
        refuse_aliasing(signal, name, handle:info().dt)
    end
    local sim = setmetatable({}, metatable)
    local state = {
        handle = handle,
        case = case,
        potentials = potentials,
        dt = handle:info().dt,
        goal = 0,
        warnings = {},
        relayed = 0,
        observer = Observer.new(handle, case, definition, potentials),
    }
    internals[sim] = state

    local function advance(steps)
        local done, failure = handle:step(steps)
        state.timeline.step = done and state.timeline.step + steps or handle:info().steps
        state.measured, state.broken = nil, not done
        relay_warnings(state)
        checked(done, failure)
        context.between_steps()
    end
    context.si = case.vacuum_permittivity < 1e-10
    local function describe_time()
        return units.quantity(sim:time(), case.vacuum_permittivity < 1e-10 and "s" or "")
    end
    state.timeline = Timeline.new(definition.cells[1] * definition.cells[2], advance, describe_time)
    relay_warnings(state)
    if context.simulations then
        table.insert(context.simulations, sim)
        sim:series {}
    end
    return sim
end
