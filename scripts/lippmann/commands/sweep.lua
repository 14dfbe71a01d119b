--- `lippmann sweep`: each run is `lippmann run --resume` in a folder of its own, so a sweep that is
--- started again picks each up where it was.
local Pool = require "lippmann.sweep.pool"
local context = require "lippmann.context"
local core = require "lippmann.core"
local draw_diagram = require "lippmann.sweep.diagram"
local errors = require "lippmann.errors"
local exports = require "lippmann.exports"
local identity = require "lippmann.commands.identity"
local make_plan = require "lippmann.sweep.plan"
local output = require "lippmann.output"
local point = require "lippmann.sweep.point"
local progress = require "lippmann.progress"
local script = require "lippmann.commands.script"
local text = require "lippmann.text"

---@class lippmann.Run: lippmann.Task
---@field name string
---@field values table<string, string>
---@field status string?
---@field error string?
---@field records table

--- Takes the folder. The same sweep, if it was left unfinished there, goes on without being told to.
---@param options table
---@param plan lippmann.Plan
local function open(options, plan)
    local function describe(earlier)
        identity.begin("sweep", earlier)
        script.load(options.case)
        for _, name in ipairs { "vary", "set", "bisect", "tolerance" } do
            context.note_parameter("--" .. name, options[name] or false)
        end
        context.note_input(options.rows or "--rows", core.encode_json(plan.points))
        for _, path in ipairs(options.params) do
            context.note_input(path, text.read(path))
        end
    end
    script.set_parameters(options)
    local earlier = identity.read()
    local resuming = earlier and (options.resume or not earlier.finished and pcall(describe, earlier))
    describe(resuming and earlier or nil)
    output.open(resuming)
end

---@param options table
---@param name string
---@param values table<string, string>
---@param wanted string? the one recorded value that matters
---@return lippmann.Run
local function new_run(options, name, values, wanted)
    local run = { name = name, values = values, folder = output.claim("runs/" .. name), records = {} }
    run.words = {
        options.program,
        "run",
        "--quiet",
        "--resume",
        "--out=" .. run.folder,
        "--threads=" .. (options.threads or 1),
    }
    local function add(option, list)
        for _, word in ipairs(list) do
            table.insert(run.words, option .. word)
        end
    end
    add("--checkpoint-every=", { options.checkpoint_every })
    add("--until=", { wanted })
    add("--params=", options.params)
    add("--set=", options.set)
    for _, parameter in ipairs(text.sorted_keys(values)) do
        add("--set=", { parameter .. "=" .. values[parameter] })
    end
    add("", { "--", options.case })
    return run
end

---@param run lippmann.Run
local function read_outcome(run)
    local outcome = run.outcome
    run.status = outcome.status == 0 and "done"
        or outcome.status == errors.DIVERGED and "diverged"
        or "failed"
    run.error = outcome.status ~= 0 and outcome.said or nil
    run.records = outcome.status == 0 and core.decode_json(outcome.result or "", true) or {}
    run.records.run, run.records.parameters, run.outcome.result = nil, nil, nil
end

---@param values table<string, string>
---@param row table
---@return table row with those values, as numbers where they are
local function with_values(values, row)
    for name, value in pairs(values) do
        row[name] = not value:find "[xX]" and tonumber(value) or value
    end
    return row
end

--- Writes sweep.csv. A table that a run recorded gives a column for each named entry.
---@param plan lippmann.Plan
---@param runs lippmann.Run[] those that have ended
---@return table[] rows
---@return table<string, any> a value of each recorded column
local function write_table(plan, runs)
    table.sort(runs, function(a, b) return a.name < b.name end)
    local names, rows, taken, recorded =
        { table.unpack(plan.names) }, {}, { run = true, status = true, error = true }, {}
    for _, name in ipairs(names) do
        taken[name] = true
    end
    local function add(row, prefix, records)
        for key, value in pairs(records) do
            local name = type(key) == "string"
                and (taken[prefix .. key] and "recorded_" or "") .. prefix .. key
            if name and type(value) == "table" then
                add(row, name .. ".", value)
            elseif name then
                row[name], recorded[name] = value, value
            end
        end
    end
    for k, run in ipairs(runs) do
        rows[k] =
            with_values(run.values, { run = "runs/" .. run.name, status = run.status, error = run.error })
        add(rows[k], "", run.records)
    end
    for _, list in ipairs { text.sorted_keys(recorded), { "status", "error", "run" } } do
        table.move(list, 1, #list, #names + 1, names)
    end
    output.write("sweep.csv", exports.csv(names), exports.csv(names, rows))
    return rows, recorded
end

--- Makes all the runs. Each point is a coroutine, which yields those that it wants next.
---@param pool lippmann.Pool
---@param plan lippmann.Plan
---@param work fun(number: integer)
---@param on_end fun(run: lippmann.Run)
local function drive(pool, plan, work, on_end)
    local queue, active, started = {}, {}, 0
    local function advance(step)
        local wanted = step() or {}
        wanted.left, wanted.step = #wanted, step
        for _, run in ipairs(wanted) do
            queue[#queue + 1], run.batch = run, wanted
        end
    end
    repeat
        while not core.caught_signal() and (queue[1] or started < #plan.points) do
            if not queue[1] then
                started = started + 1
                advance(coroutine.wrap(function() work(started) end))
            elseif pool:start(queue[1]) then
                active[table.remove(queue, 1)] = true
            else
                break
            end
        end
        if not pool:poll() and core.caught_signal() then
            errors.raise(errors.OTHER, "interrupted; give the same command to go on")
        end
        for run in pairs(active) do
            if run.outcome and not core.caught_signal() then
                active[run], run.batch.left = nil, run.batch.left - 1
                on_end(run)
                if run.batch.left == 0 then
                    advance(run.batch.step)
                end
            end
        end
    until not (queue[1] or next(active) or started < #plan.points)
end

---@param options table
return function(options)
    local pool <close> = Pool.new(options.program, options.jobs, options.threads or 1)
    core.catch_signals()
    if pool.rank > 0 then
        return pool:serve()
    end
    local plan, began = make_plan(options), core.wall_clock()
    open(options, plan)
    local ended, thresholds, failures, written = {}, {}, 0, 0
    local function work(number)
        local values, name, count =
            plan.points[number], ("%0" .. math.max(#tostring(#plan.points), 4) .. "d"):format(number), 0
        if not plan.search then
            return coroutine.yield { new_run(options, name, values) }
        end
        thresholds[number] = with_values(
            values,
            point.search(plan.search, options.on, function(trials, on)
                local runs = {}
                for k, value in ipairs(trials) do
                    local own = { [plan.search.name] = text.format("%.12g", value) }
                    for other, known in pairs(values) do
                        own[other] = known
                    end
                    runs[k], count = new_run(options, ("%s_%02d"):format(name, count + 1), own, on), count + 1
                end
                coroutine.yield(runs)
                return runs
            end)
        )
    end
    local function on_end(run)
        read_outcome(run)
        -- A mistake in the call would fail every run alike.
        if run.error and run.error:find "the case has no parameter named" then
            local hint = options.rows and " (to leave a column of --rows out, give --ignore)" or ""
            errors.raise(errors.MISTAKE, run.error:gsub("^%-%-set ", "") .. hint)
        end
        ended[#ended + 1], failures = run, failures + (run.error and 1 or 0)
        if run.error or not context.quiet then
            local total = plan.search and "" or " of " .. #plan.points
            progress.say(
                ("%d%s: run %s %s"):format(
                    #ended,
                    total,
                    run.name,
                    run.error and run.status .. ": " .. run.error or "done"
                )
            )
        end
        if core.wall_clock() > written + #ended / 1000 then
            write_table(plan, ended)
            written = core.wall_clock()
        end
    end
    local interruption = errors.attempt(drive, pool, plan, work, on_end)
    local rows, recorded = write_table(plan, ended)
    if interruption then
        return interruption
    elseif plan.search then
        local names = { table.unpack(plan.names, 1, #plan.names - 1) }
        table.move({ "threshold", "false_at", "true_at", "error" }, 1, 4, #names + 1, names)
        output.write("thresholds.csv", exports.csv(names), exports.csv(names, thresholds))
        io.write(exports.csv(names), exports.csv(names, thresholds))
    end
    draw_diagram(
        rows,
        thresholds,
        plan,
        options.on or point.first_of(recorded, "boolean") or point.first_of(recorded, "number")
    )
    identity.now.finished = true
    identity.save()
    if failures == #ended then
        errors.raise(
            math.max(ended[1].outcome.status, 1),
            "every run failed, the first with: " .. ended[1].error
        )
    elseif options.on and recorded[options.on] == nil then
        errors.raise(
            errors.MISTAKE,
            ('--on: no run recorded "%s"; %s'):format(options.on, text.suggest(options.on, recorded))
        )
    elseif not context.quiet then
        local summary = "done: %s, of which %d failed, in %s, written to %s"
        progress.say(
            summary:format(
                text.count(#ended, "run"),
                failures,
                progress.span(core.wall_clock() - began),
                context.out
            )
        )
    end
end
