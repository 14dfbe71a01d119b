--- What `lippmann check` and `--help` print about a case.
local core = require "lippmann.core"
local parameters = require "lippmann.base.parameters"
local progress = require "lippmann.base.progress"
local ranks = require "lippmann.run.ranks"
local text = require "lippmann.base.text"

local report = {}

local TRIAL_SECONDS = 0.1
--- Between two solves of the field: in a slow run, and in a fast one.
local MOST_STEPS_A_SOLVE, FEWEST_STEPS_A_SOLVE = 50, 5

---@param at number|number[] on a side
---@return string
local function position(at)
    return type(at) == "table" and ("(%g, %g)"):format(at[1], at[2]) or ("%g"):format(at)
end

---@param info lippmann.Info
---@param run_time string?
---@return string
function report.scales(info, run_time)
    local lines = {}
    local function add(label, format, ...) lines[#lines + 1] = ("%-26s" .. format):format(label, ...) end
    add("grid", "%s cells, %s", table.concat(info.cells, " by "), info.geometry)
    if info.levels > 1 then
        add("levels", "%d, with %d cells in use", info.levels, info.cell_count)
    end
    add("dx", "%.6g", info.dx)
    add("dt", "%.6g, set by %s", info.dt, info.dt_limit)
    add("time scale", "%.3g, or %.0f steps", info.time_scale, info.time_scale / info.dt)
    if info.ohnesorge > 0 then
        add("drop radius", "about %.3g, or %.0f cells", info.radius, info.radius / info.dx)
        add("mobility", "%.3g", info.mobility)
        add("Ohnesorge number", "%.3g", info.ohnesorge)
        add("Bond number", "%.3g", info.bond)
        add("electric capillary number", "%.3g", info.electric_capillary)
        add("electrowetting number", "%.3g", info.electrowetting)
    end
    if info.slip_length > 0 then
        add("slip length", "%.3g by default", info.slip_length)
    end
    for _, name in ipairs(text.sorted_keys(info.slip_lengths or {})) do
        add("slip length", "%s on %s", info.slip_lengths[name], name)
    end
    for _, name in ipairs(text.sorted_keys(info.openings or {})) do
        local o = info.openings[name]
        local place = o.from
                and (", in the %s side from %s to %s"):format(o.boundary, position(o.from), position(o.to))
            or o.outline and (", an outline in the %s side"):format(o.boundary)
        local drive = (o.varies and "peak " or "") .. (o.flow_rate and "flow rate" or "pressure")
        add(
            place and "port" or "open side",
            "%s%s, %s %.3g",
            name,
            place or "",
            drive,
            o.flow_rate or o.pressure
        )
    end
    for _, name in ipairs(text.sorted_keys(info.floating or {})) do
        add("floating conductor", "%s, charge %.3g", name, info.floating[name])
    end
    add("memory", "%.1f MB", info.memory / 1e6)
    if run_time then
        add("run time", "%s", run_time)
    end
    add("engine", "%s scheme, %s, %s", info.scheme, info.simd, text.count(info.threads, "thread"))
    if info.ranks > 1 then
        add("ranks", "%d; the memory and the threads are those of the first", info.ranks)
    end
    add("warnings", "%s", #info.warnings > 0 and #info.warnings or "none")
    return table.concat(lines, "\n")
end

--- Times a few steps, without the script's hooks. That spoils the simulation for a real run.
---@param stage lippmann.Stage
---@return string
function report.run_time(stage)
    local handle = stage.handle
    -- The first step has work to do once only.
    local _, failure = handle:step(1)
    local began, taken, before = ranks.clock(), 0, handle:info()

    while not failure and (taken == 0 or taken < stage.steps and ranks.clock() - began < TRIAL_SECONDS) do
        _, failure = handle:step(taken + 1)
        taken = 2 * taken + 1
    end
    if failure then
        return ("unknown, since a trial step failed: %s"):format(failure.cause or failure.message)
    end
    local stepped, after = ranks.clock(), handle:info()
    local solving = after.field_seconds - before.field_seconds
    local each, solve =
        (stepped - began - solving) / taken, solving / math.max(after.field_solves - before.field_solves, 1)
    if stage.poll then
        handle:measure()
        each = each + (ranks.clock() - stepped) / stage.poll
    end

    local count = stage.steps == math.huge and 1000 or math.tointeger(stage.steps)
    local least, most =
        progress.span((each + solve / MOST_STEPS_A_SOLVE) * count),
        progress.span((each + solve / FEWEST_STEPS_A_SOLVE) * count)
    local span = least == most and "about " .. most or least .. " to " .. most
    if stage.steps == math.huge then
        return ("%s for each 1000 steps (an estimate)"):format(span)
    end
    local format = "%s for the first run's %s%s (an estimate)"
    return format:format(span, text.count(count, "step"), stage.poll and ", unless it stops sooner" or "")
end

--- Each parameter with its value, and the comment that follows it in the script.
---@param source string
---@return string
function report.parameters(source)
    local lines = { next(parameters.values) and "Parameters, for --set:" or "The case has no parameters." }
    local declarations = source:match "parameters%s*%(?%s*(%b{})" or ""
    for _, name in ipairs(text.sorted_keys(parameters.values)) do
        local comment =
            declarations:match("%f[%w_]" .. name:gsub("%p", "%%%0") .. "%s*=[^\n=]-%-%-%s*([^\n]*)")
        local line = ("   %-32s %s"):format(
            name .. "=" .. core.encode_json(parameters.values[name], true),
            comment or ""
        )
        lines[#lines + 1] = line:match "^(.-)%s*$"
    end
    return table.concat(lines, "\n")
end

return report
