--- Steps the engine from one hook to the next. Hooks fall on fixed step numbers, so it makes no
--- difference how a run is cut into calls.
local core = require "lippmann.core"
local errors = require "lippmann.base.errors"
local progress = require "lippmann.base.progress"

--- How many cell updates may pass between two looks at the clock.
local UPDATES_A_CHUNK = 1e7

---@class lippmann.Hook
---@field due number the next step at which it is called; infinite once cancelled
---@field start integer
---@field period number
---@field fire fun(hook: lippmann.Hook, step: integer): string? a reason to end the stretch
local Hook = { __name = "hook" }
Hook.__index = Hook

--- The hook is not called again.
function Hook:cancel() self.due = math.huge end

Hook.__close = Hook.cancel

---@class lippmann.Timeline
---@field step integer
---@field hooks lippmann.Hook[]
---@field running thread|false the coroutine that is stepping it
---@field advance fun(steps: integer) takes them or fewer, and sets `step`
---@field describe_time fun(): string
---@field chunk integer
local Timeline = {}
Timeline.__index = Timeline

---@param cells integer
---@param advance fun(steps: integer)
---@param describe_time fun(): string
---@return lippmann.Timeline
function Timeline.new(cells, advance, describe_time)
    local chunk = math.ceil(UPDATES_A_CHUNK / cells)
    return setmetatable(
        { step = 0, hooks = {}, advance = advance, describe_time = describe_time, chunk = chunk },
        Timeline
    )
end

--- The first step at or after a time given in steps, forgiving its rounding.
---@param steps number
---@return number
function Timeline.step_at(steps) return math.ceil(steps - 1e-6) end

--- Calls `action` at step `start` and then every `period` steps, which need not be whole.
---@param start integer
---@param period number
---@param action fun(hook: lippmann.Hook): string?
---@return lippmann.Hook
function Timeline:every(start, period, action)
    period = math.max(period, 1)
    local function fire(hook, step)
        hook.due = Timeline.step_at(start + (math.floor((step - start + 1e-6) / period) + 1) * period)
        hook.due = math.max(hook.due, step + 1)
        return action(hook)
    end
    local hook = setmetatable({ due = start, fire = fire, start = start, period = period }, Hook)
    self.hooks[#self.hooks + 1] = hook
    return hook
end

--- The same, at the multiples of `period` that are still to come.
---@param period integer
---@param action fun(hook: lippmann.Hook): string?
---@return lippmann.Hook
function Timeline:poll(period, action) return self:every((self.step // period + 1) * period, period, action) end

---@return string? reason to end
---@return number next_due
function Timeline:fire_hooks()
    local reason
    -- A hook may add hooks.
    for _, hook in ipairs(self.hooks) do
        if hook.due <= self.step then
            reason = hook:fire(self.step) or reason
        end
    end
    local next_due = math.huge
    for k = #self.hooks, 1, -1 do
        next_due = math.min(next_due, self.hooks[k].due)
        if self.hooks[k].due == math.huge then
            table.remove(self.hooks, k)
        end
    end
    return reason, next_due
end

--- Moves to another step, as a load does. Hooks keep their rhythm, and one that is due stays so.
---@param step integer
function Timeline:jump(step)
    for _, hook in ipairs(self.hooks) do
        local next_beat = hook.start + math.ceil((step - hook.start - 1e-6) / hook.period) * hook.period
        hook.due = hook.due <= self.step and step
            or hook.due < math.huge and Timeline.step_at(next_beat)
            or hook.due
    end
    self.step = step
end

function Timeline:__close() self.running = false end

--- Runs to step `last`, unless a hook gives a reason to end sooner.
---@param last number
---@param may_end_early boolean
---@return string? reason
function Timeline:run_to(last, may_end_early)
    if self.running then
        errors.mistake(nil, "a hook or condition cannot step its own simulation")
    end
    self.running = coroutine.running()
    local _ <close> = self
    local stretch =
        { first = self.step, last = last, began = core.wall_clock(), may_end_early = may_end_early }
    local reason, next_due = self:fire_hooks()
    while not reason and self.step < last do
        self.advance(math.tointeger(math.min(last, next_due, self.step + self.chunk) - self.step))
        reason, next_due = self:fire_hooks()
        progress.update(stretch, self.step, self.describe_time)
    end
    progress.clear()
    return reason
end

return Timeline
