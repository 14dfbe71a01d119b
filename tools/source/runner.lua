--- Runs cases through the `lippmann` command, for the tools and the tests.
require "lippmann"
local core = require "lippmann.core"
local text = require "lippmann.base.text"

local runner = { command = os.getenv "LIPPMANN_COMMAND" or "build/lippmann" }

---@param word any
---@return string
function runner.quote(word) return "'" .. tostring(word):gsub("'", [['\'']]) .. "'" end

---@param words any[]
---@param command string? in place of this build's
---@return string
function runner.command_line(words, command)
    local quoted = { runner.quote(command or runner.command) }
    for k, word in ipairs(words) do
        quoted[k + 1] = runner.quote(word)
    end
    return table.concat(quoted, " ")
end

--- What goes before a command, to run it on some ranks of this machine.
---@param ranks integer
---@return string
function runner.launcher(ranks)
    return ("mpirun --allow-run-as-root --oversubscribe --mca btl self,vader -n %d "):format(ranks)
end

---@class runner.Job
---@field case string path
---@field program string? in place of this build's
---@field command string? "run" unless given
---@field set table<string, any>?
---@field options any[]? more words for the command
---@field threads integer? 1 unless given
---@field ranks integer? to split it among, under mpirun
---@field environment table<string, any>? variables to set

---@param job runner.Job
---@param folder string
---@return string
function runner.job_line(job, folder)
    local words = {
        job.command or "run",
        job.case,
        "--quiet",
        "--out",
        folder,
        "--threads",
        job.threads or 1,
        table.unpack(job.options or {}),
    }
    for _, name in ipairs(text.sorted_keys(job.set or {})) do
        table.move({ "--set", ("%s=%s"):format(name, job.set[name]) }, 1, 2, #words + 1, words)
    end
    local settings = ""
    for name, value in pairs(job.environment or {}) do
        settings = ("%s%s=%s "):format(settings, name, runner.quote(value))
    end
    return settings
        .. (job.ranks and runner.launcher(job.ranks) or "")
        .. runner.command_line(words, job.program)
end

---@return string
function runner.new_folder()
    local pipe <close> = assert(io.popen "mktemp -d")
    return assert(pipe:read "l")
end

---@param folder string
function runner.remove_folder(folder) os.execute("rm -r " .. runner.quote(folder)) end

---@param folder string
---@return table
function runner.result_in(folder) return (core.decode_json(assert(text.read(folder .. "/result.json")))) end

--- Runs the jobs, several at a time, and returns each one's result.json.
---@param jobs runner.Job[]
---@param at_once integer?
---@return table[]
function runner.run_all(jobs, at_once)
    local folder, results = runner.new_folder(), {}
    local pool = assert(io.popen(("xargs -0 -n 1 -P %d sh -c"):format(at_once or 1), "w"))
    for k, job in ipairs(jobs) do
        pool:write(runner.job_line(job, folder .. "/" .. k), " >/dev/null\0")
    end
    pool:close()
    for k in ipairs(jobs) do
        results[k] = runner.result_in(folder .. "/" .. k)
    end
    runner.remove_folder(folder)
    return results
end

---@param job runner.Job
---@return table
function runner.run(job)
    local result = runner.run_all({ job })[1]
    return result.run.status == "done" and result or error(result.run.error, 0)
end

return runner
