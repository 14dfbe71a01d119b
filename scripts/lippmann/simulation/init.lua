--- A simulation's life, as a script sees it: creation, running, checkpoints and the end.
local Observer = require "lippmann.simulation.observer"
local Timeline = require "lippmann.simulation.timeline"
local context = require "lippmann.base.context"
local core = require "lippmann.core"
local define = require "lippmann.case"
local drives = require "lippmann.case.drives"
local errors = require "lippmann.base.errors"
local find_cut = require "lippmann.simulation.cut"
local frames = require "lippmann.figure.frames"
local internals = require "lippmann.simulation.internals"
local lineage = require "lippmann.simulation.lineage"
local output = require "lippmann.output"
local progress = require "lippmann.base.progress"
local sampling = require "lippmann.case.sampling"
local schedules = require "lippmann.case.schedules"
local schema = require "lippmann.base.schema"
local species = require "lippmann.case.species"
local steadiness = require "lippmann.simulation.steadiness"
local switches = require "lippmann.simulation.switches"
local text = require "lippmann.base.text"
local timings = require "lippmann.simulation.timings"
local units = require "lippmann.base.units"
local watch_jump = require "lippmann.simulation.jump"

local checked, optional, own, live = errors.checked, schema.optional, internals.own, internals.live

--- Steps between two tests of a condition. One measurement costs about as much as ten steps.
local POLL_STEPS = 25
--- Where resolved ions set the pace, most steps cost next to nothing.
local ION_STRIDE = 100
local STEADY_TOLERANCE = 1e-4

---@alias lippmann.Condition fun(measured: lippmann.Measurements): any

--- A call of sim:run or sim:step that is about to start.
---@class lippmann.Stage
---@field handle userdata
---@field steps number infinite if only a condition ends it
---@field poll integer|false the steps between two tests of a condition that may end it

---@class lippmann.Simulation
local Simulation = require "lippmann.simulation.species"

---@param self lippmann.Internals
---@param warning string?
local function warn(self, warning)
    if warning and not self.warnings[warning] then
        self.warnings[#self.warnings + 1], self.warnings[warning] = warning, true
        progress.say("warning: " .. warning)
    end
end

---@param self lippmann.Internals
local function relay_warnings(self)
    for warning in function() return self.handle:warning(self.relayed + 1) end do
        self.relayed = self.relayed + 1
        warn(self, warning)
    end
end

--- Starts to look at the user's functions of time, once there is one.
---@param self lippmann.Internals
local function watch_functions(self)
    local function find() return timings.opaque(self.case, self.observer.definition, self.potentials) end
    local step = math.max(self.timeline.step, sampling.FIRST_LOOK)
    self.watch = self.watch
        or find()[1]
            and self.timeline:every(step, sampling.STEPS_A_LOOK, function()
                for _, timing in ipairs(find()) do
                    warn(self, sampling.look_back(timing, self.timeline.step, self.dt))
                end
            end)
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
local function announce_stage(self, last, may_end_early)
    local before_step = context.before_step
    context.before_step = nil
    if before_step then
        before_step {
            handle = self.handle,
            steps = last - self.timeline.step,
            poll = may_end_early and POLL_STEPS * self.stride,
        }
    end
end

---@param self lippmann.Internals
---@param last number
---@param may_end_early boolean
---@return string? reason
local function run_to(self, last, may_end_early)
    announce_stage(self, last, may_end_early)
    return self.timeline:run_to(last, may_end_early)
end

---@param steps integer? 1 unless given
function Simulation:step(steps)
    local state = live(self)
    steps = optional(schema.whole(0, 1 << 53), 1)(steps, "the number of steps")
    run_to(state, state.timeline.step + steps, false)
    state.goal = state.goal + steps
end

--- The measurements, with those of the species that must be steady too.
---@param sim lippmann.Simulation
---@return table
local function with_species(sim)
    local measured = sim:measure()
    rawset(measured, "species", {})
    for _, name in ipairs(species.names(own(sim).case)) do
        measured.species[name] = sim:species(name)
    end
    return measured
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
        and timeline:poll(
            POLL_STEPS * state.stride,
            function() return holds(self, o.stop) and "stop" or nil end
        )
    local is_steady, period = steadiness(o.steady, self:info(), state.stride)
    local _ <close> = o.steady
        and timeline:poll(period, function() return is_steady(with_species(self)) and "steady" or nil end)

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
    return state.timeline:poll(POLL_STEPS * state.stride, function(hook)
        if holds(self, condition) then
            hook:cancel()
            action(self)
        end
    end)
end

--- Returns a table that the runs from now on keep up to date.
---@return lippmann.Jump
function Simulation:watch_jump()
    local timeline = live(self).timeline
    local jump, look = watch_jump(self)
    timeline:poll(POLL_STEPS, look)
    internals.kept_up[jump] = true
    return jump
end

--- Brings the drop to rest under the present voltages, as if they had been applied slowly.
function Simulation:settle()
    local state = live(self)
    if state.timeline.running then
        errors.mistake(nil, "a hook or condition cannot settle its own simulation")
    end
    announce_stage(state, state.timeline.step, false)
    local done, failure = state.handle:settle()
    state.measured, state.broken = nil, failure and failure.status ~= "invalid"
    relay_warnings(state)
    checked(done, failure)
    context.between_steps()
end

---@param name string of a boundary, an electrode or a solid one
---@param value lippmann.Varying|"floating"
function Simulation:set_potential(name, value)
    local state = live(self)
    local key = "the potential of " .. internals.terminal(state, name)
    local signal = value == "floating" and value or schedules.signal(value, key, #state.case.domain.size)
    if signal ~= "floating" then
        warn(state, sampling.check(timings.of_potential(name, signal), state.timeline.step, state.dt))
    end
    switches.set(state, name, signal)
    state.switched[name] = type(signal) == "table" and signal.schedule and signal.schedule.floats and signal
        or nil
    switches.follow(state)
    watch_functions(state)
    relay_warnings(state)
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
    switches.adopt(state)
    state.descents = #select(2, lineage.events(state.handle, 0))
    relay_warnings(state)
end

--- Ends the series with the present state, and frees the memory.
function Simulation:close()
    local state = own(self)
    if state.last_info then
        return
    elseif state.timeline.running and coroutine.status(state.timeline.running) ~= "suspended" then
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

---@param handle userdata
---@param definition table
---@param potentials table<string, lippmann.Signal>
---@param case table
---@return lippmann.Simulation
local function new_simulation(handle, definition, potentials, case)
    local sim = setmetatable({}, metatable)
    local state = {
        handle = handle,
        case = case,
        potentials = potentials,
        dt = handle:info().dt,
        stride = handle:info().debye_length > 0 and not case.has_drop and ION_STRIDE or 1,
        goal = 0,
        was_set = {},
        switched = {},
        descents = 0,
        warnings = {},
        relayed = 0,
        observer = Observer.new(handle, case, definition, potentials),
    }
    internals.of[sim] = state

    for _, bodies in ipairs { case.electrodes, case.solids } do
        for name, body in pairs(bodies) do
            state.switched[name] = body.switched or nil
        end
    end

    local function advance(steps)
        steps = math.tointeger(math.min(steps, switches.follow(state) - state.timeline.step))
        definition.drives.dt = state.dt
        local done, failure = handle:step(steps, timings.frequency(potentials))
        definition.drives.dt = nil
        state.timeline.step = done and state.timeline.step + steps or handle:info().steps
        state.measured, state.broken = nil, not done
        for _, drive in ipairs(case.time_step and {} or definition.drives) do
            warn(state, drives.warning(drive))
        end
        relay_warnings(state)
        checked(done, failure)
        switches.follow(state)
        context.between_steps()
    end
    context.si, context.geometry = case.si, case.domain.geometry
    local function describe_time() return units.quantity(sim:time(), case.si and "s" or "") end
    local nx, ny, nz = table.unpack(definition.cells)
    state.timeline = Timeline.new(nx * ny * (nz or 1), advance, describe_time)
    watch_functions(state)
    if context.simulations then
        table.insert(context.simulations, sim)
        sim:series {}
    end
    return sim
end

---@param definition table
---@return userdata
local function new_handle(definition)
    return context.adopt(checked((context.create or core.create)(definition)))
end

--- Another simulation in the same state, with the same potentials and no hooks.
---@return lippmann.Simulation
function Simulation:copy()
    local state, potentials = live(self), {}
    local definition = state.observer.definition
    local handle = new_handle(definition)
    for _, name in ipairs(text.sorted_keys(state.potentials)) do
        potentials[name] = state.potentials[name]
        if state.was_set[name] then
            checked(handle:set_potential(name, potentials[name]))
        end
    end
    local copy = new_simulation(handle, definition, potentials, state.case)
    local twin = own(copy)
    if not context.checking then
        local path = output.private "copy"
        checked(state.handle:save(path))
        checked(handle:load(path))
        os.remove(path)
    end
    twin.timeline:jump(state.timeline.step)
    twin.switched = {}
    for name in pairs(internals.terminals(state)) do
        twin.switched[name] = state.switched[name]
    end
    for _, name in ipairs(context.checking and {} or text.sorted_keys(internals.terminals(state))) do
        twin.observer:note_floating(name, state.observer.floating[name] ~= nil)
    end
    twin.goal = state.timeline.running and state.timeline.step or state.goal
    for _, list in ipairs { "warnings", "was_set" } do
        for key, value in pairs(state[list]) do
            twin[list][key] = value
        end
    end
    return copy
end

---@param input lippmann.Case
---@return lippmann.Simulation
return function(input)
    local definition, potentials, case = define(input)
    local handle = new_handle(definition)
    -- A function of the user's may well leave the drop out; a built-in shape that does is misplaced.
    if case.initial.drop and definition.initial_drop.from and checked(handle:measure()).drop_count == 0 then
        local message = "initial.drop covers no cell: it lies outside the domain, or is smaller than a cell"
        errors.mistake("initial.drop", message)
    end
    local dt, warnings = handle:info().dt, {}
    for _, timing in ipairs(timings.list(case, definition, potentials)) do
        warnings[#warnings + 1] = sampling.check(timing, 0, dt)
    end
    local sim = new_simulation(handle, definition, potentials, case)
    warnings[#warnings + 1] = find_cut(case, definition)
    for _, warning in ipairs(warnings) do
        warn(own(sim), warning)
    end
    relay_warnings(own(sim))
    return sim
end
