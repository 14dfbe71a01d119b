--- Runs the studies' bodies as coroutines, and their jobs side by side. The next study starts as soon as
--- a core would be idle, and a job that two of them ask for runs once.
local core = require "lippmann.core"
local runner = require "runner"
local text = require "lippmann.base.text"

local OUTPUTS = { run = "result.json", converge = "convergence.json", fit = "fit.json" }

---@class validation.Run
---@field job runner.Job
---@field folder string
---@field seconds number? once it has ended
---@field output string?

---@class validation.Task
---@field study validation.Study
---@field thread thread
---@field runs validation.Run[] that it waits for
---@field seconds number of all its runs so far

---@param task validation.Task
---@return boolean
local function is_ready(task)
    for _, run in ipairs(task.runs) do
        if not run.seconds then
            return false
        end
    end
    return true
end

--- Gives a study what its runs wrote.
---@param task validation.Task
---@return boolean succeeded
---@return runner.Job[]|string|nil its next jobs, or the problem
local function resume(task)
    local outputs = {}
    for k, run in ipairs(task.runs) do
        task.seconds = task.seconds + run.seconds
        if not run.output then
            return false, "no result from " .. runner.job_line(run.job, "out")
        end
        outputs[k] = assert(core.decode_json(run.output, true))
    end
    return coroutine.resume(task.thread, outputs)
end

---@param page validation.Page
---@param studies validation.Study[]
---@param finish fun(study: validation.Study, seconds: number, problem: string?)
return function(page, studies, finish)
    local folder, runs, by_line, tasks, unfinished = runner.new_folder(), {}, {}, {}, 0
    assert(os.execute("mkfifo " .. runner.quote(folder .. "/ended")))
    local ended <close> = assert(io.open(folder .. "/ended", "r+"))
    local pool <close> = assert(io.popen(("xargs -0 -n 1 -P %d bash -c"):format(page.cores), "w"))

    ---@param job runner.Job
    ---@return validation.Run
    local function submit(job)
        local line = runner.job_line(job, "")
        if not by_line[line] then
            local run = { job = job, folder = ("%s/%d"):format(folder, #runs + 1) }
            runs[#runs + 1], by_line[line], unfinished = run, run, unfinished + 1
            local timed = "TIMEFORMAT='%d %%U'; { time %s >/dev/null 2>&3; } 3>&2 2>%s\0"
            pool:write(
                timed:format(#runs, runner.job_line(job, run.folder), runner.quote(folder .. "/ended"))
            )
            pool:flush()
        end
        return by_line[line]
    end

    ---@param task validation.Task
    local function advance(task)
        while task.runs and is_ready(task) do
            page.present = task.study
            local succeeded, answer = resume(task)
            if succeeded and answer then
                task.runs = {}
                for k, job in ipairs(answer) do
                    task.runs[k] = submit(job)
                end
            else
                task.runs = nil
                finish(task.study, task.seconds, not succeeded and tostring(answer) or nil)
            end
        end
    end

    while studies[#tasks + 1] or unfinished > 0 do
        local study = unfinished < page.cores and studies[#tasks + 1]
        if study then
            tasks[#tasks + 1] =
                { study = study, thread = coroutine.create(study.body), runs = {}, seconds = 0 }
        else
            local number, seconds = assert(ended:read "l"):match "^(%d+) (%d+.%d)"
            local run = runs[tonumber(number)]
            if run then -- the shell also reports here a job that was killed
                run.seconds, unfinished = tonumber((seconds:gsub(",", "."))), unfinished - 1
                run.output = text.read(run.folder .. "/" .. OUTPUTS[run.job.command or "run"])
                os.execute("rm -rf " .. runner.quote(run.folder))
            end
        end
        for _, task in ipairs(tasks) do
            advance(task)
        end
    end
    runner.remove_folder(folder)
end
