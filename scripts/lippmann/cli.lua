--- The commands `lippmann run` and `lippmann check`.
local argparse = require "argparse"
local context = require "lippmann.context"
local core = require "lippmann.core"
local errors = require "lippmann.errors"
local output = require "lippmann.output"
local parameters = require "lippmann.parameters"
local progress = require "lippmann.progress"
local report = require "lippmann.report"
local text = require "lippmann.text"

---@param word string
---@return integer?
---@return string?
local function thread_count(word)
    local count = math.tointeger(tonumber(word))
    if count and count >= 1 and count <= 1024 then
        return count
    end
    return nil, ('--threads takes a whole number from 1 to 1024, but got "%s"'):format(word)
end

---@param words string[]
---@return table
local function parse(words)
    local parser = argparse("lippmann", "Two-phase electrohydrodynamics and electrowetting, scripted in Lua.")
    parser:command_target "command"
    parser:epilog "Exit status: 0 done, 2 a mistake in the call or the case, 3 diverged, 1 anything else."
    parser:flag("--version", "Print the version."):action(function()
        print("lippmann " .. core.version)
        os.exit(0)
    end)
    for _, command in ipairs {
        parser:command("run", "Run a case."),
        parser:command("check", "Check a case up to its first step, and print its scales."),
    } do
        command:argument("case", "The Lua script.")
        command:option("--set", "Override a parameter."):argname("<name=value>"):count "*"
        command:option("--params", "Override parameters from a JSON object."):argname("<file>"):count "*"
        command:option("--out", "The output folder (default: out/<case>)."):argname "<folder>"
        command:option("--threads", "The number of threads."):argname("<count>"):convert(thread_count)
        command:flag("--quiet", "Show no progress.")
    end
    -- argparse would exit with status 1.
    function parser.error(failed, message)
        io.stderr:write(failed:get_usage(), "\n\nlippmann: ", message, "\n")
        os.exit(errors.MISTAKE)
    end
    return parser:parse(words)
end

---@param path string
---@return function
local function load_case(path)
    local source, problem = text.read(path)
    if not source then
        errors.raise(errors.MISTAKE, "cannot read the case: " .. problem)
    elseif not source:find "%S" then
        errors.raise(errors.MISTAKE, path .. ": the case is empty")
    end
    local case, mistake = load(source:gsub("^#[^\n]*", ""), "@" .. path, "t")
    if not case then
        errors.raise(errors.MISTAKE, mistake:find ":%d+:" and mistake or path .. ": " .. mistake)
    end
    -- A case may keep modules beside it.
    package.path = (path:match "^(.*/)" or "./") .. "?.lua;" .. package.path
    return case
end

--- An error that the script raised on purpose is its own affair; one that Lua raised is a mistake.
---@param raised any
---@return { status: integer, message: string }
local function classify(raised)
    local message, thrower = tostring(raised), debug.getinfo(2, "f").func
    local deliberate = thrower == error or thrower == assert or message == "not enough memory"
    local status = errors.status_of(message) or deliberate and errors.OTHER or errors.MISTAKE
    return { status = status, message = message }
end

---@param action function
---@param ... any
---@return { status: integer, message: string }?
local function attempt(action, ...)
    local succeeded, failure = xpcall(action, classify, ...)
    if not succeeded then
        return type(failure) == "table" and failure or { status = errors.OTHER, message = failure }
    end
end

local function print_reports()
    parameters.refuse_unused()
    if #context.simulations == 0 then
        errors.raise(errors.MISTAKE, context.case .. ": the script makes no simulation")
    end
    for _, sim in ipairs(context.simulations) do
        print(report(sim:info()))
    end
end

---@param options table
local function execute(options)
    for _, path in ipairs(options.params) do
        parameters.load(path)
    end
    for _, assignment in ipairs(options.set) do
        parameters.set(assignment)
    end
    if options.out == "" then
        errors.raise(errors.MISTAKE, "--out needs the name of a folder")
    end
    context.before_step = parameters.refuse_unused
    if context.checking then
        function context.before_step()
            print_reports()
            -- An error could be caught by the script, which would then go on to run.
            os.exit(0)
        end
    end
    load_case(options.case)()
    if context.before_step then
        context.before_step()
    end
end

--- Leaves the series and result.json complete, however the script ended.
---@param failure { status: integer, message: string }?
---@param seconds number
local function finish(failure, seconds)
    local run, steps = { status = "done", seconds = seconds }, 0
    for k, sim in ipairs(context.simulations) do
        local late_failure = attempt(sim.close, sim)
        failure = failure or late_failure
        local info = sim:info()
        info.warnings = info.warnings[1] and info.warnings
        run.simulations = run.simulations or {}
        run.simulations[k], steps = info, steps + info.steps
    end
    if failure then
        run.status, run.error = failure.status == errors.DIVERGED and "diverged" or "failed", failure.message
    end
    if not failure or output.is_open() then
        output.write_result(run)
    end
    if failure then
        errors.raise(failure.status, failure.message)
    elseif not context.quiet then
        local summary = "done: %s and %s in %s, written to %s"
        progress.say(
            summary:format(
                text.count(steps, "step"),
                text.count(output.frames, "frame"),
                progress.span(seconds),
                context.out
            )
        )
    end
end

---@param words string[]
---@return integer status
return function(words)
    local options, began = parse(words), core.wall_clock()
    context.case, context.checking = options.case, options.command == "check"
    context.out = options.out or "out/" .. options.case:match("[^/]*$"):gsub("%.lua$", "")
    context.quiet, context.threads, context.simulations = options.quiet, options.threads, {}

    local failure = attempt(execute, options)
    if not context.checking then
        local late_failure = attempt(finish, failure, core.wall_clock() - began)
        failure = failure or late_failure
    end
    if failure then
        progress.say("lippmann: " .. failure.message)
    end
    return failure and failure.status or 0
end
