--- A run's automatic checkpoints, and its way back to the last one.
local context = require "lippmann.base.context"
local core = require "lippmann.core"
local errors = require "lippmann.base.errors"
local host = require "lippmann.base.host"
local identity = require "lippmann.run.commands.identity"
local journal = require "lippmann.run.journal"
local ledger = require "lippmann.output.ledger"
local output = require "lippmann.output"
local progress = require "lippmann.base.progress"
local ranks = require "lippmann.run.ranks"
local text = require "lippmann.base.text"

---@type { lost: string[]? }
local resume = {}

--- Unless told how often, checkpoints come this many seconds apart, or 100 times as long as one takes.
local USUAL_INTERVAL, WORK_A_CHECKPOINT = 30, 100
local PATIENCE, MOST_NAMED = 2, 10
local MOST_PENDING, LONGEST_JOURNAL = 1 << 25, 1 << 31

--- A simulation's handle, whose calls go through the journal.
---@class lippmann.Recorded
---@field handle userdata
---@field number integer
---@field changes integer
---@field potentials table by name, and those names in order: what was set during a replay
---@field failure table? of its last step

---@type lippmann.Recorded[]
local recorded = {}
--- The journal: what is on disk, and what is not yet.
local length, checksum, pending, pending_size = 0, 0, {}, 0
local places_passed = 0

local release_alarm = setmetatable({}, { __close = function() core.hold_alarm(false) end })

--- Until the result is closed, a signal waits for the disk, however slow that is.
---@return table
local function hold_alarm()
    core.hold_alarm(true)
    return release_alarm
end

local methods = {}
local NAMES = [[info warning measure drops species drops_species electrode capacitance descents
    port sample field box save step settle load set_potential react]]
for name in NAMES:gmatch "%S+" do
    methods[name] = function(self, ...)
        if self.lost then
            return nil, name ~= "warning" and self.failure or nil
        end
        local first, second, third, fourth = ...
        local key = name == "sample"
                and ("%d %s %a %a"):format(self.number, first, second, third) .. (fourth and (" %a"):format(
                    fourth
                ) or "")
            or ("%d %s %s"):format(self.number, name, first)
        if name == "load" then
            context.note_read(first)
        elseif name == "species" then
            key = ("%s %s"):format(key, second)
        elseif name == "box" then
            key = ("%s %s %s"):format(key, table.concat(second, " "), table.concat(third, " "))
        end
        local _ <close> = name == "save" and hold_alarm()
        local result, failure = journal.recall(key, self.handle[name], self.handle, ...)
        local saved = name == "save" and not (failure or host.replaying) and first:sub(#context.out + 2)
        if saved and output.path(saved) == first and output.owns(saved) then
            output.enter(saved)
        end
        if
            name == "step"
            or name == "settle"
            or (name == "load" or name == "set_potential" or name == "react") and not failure
        then
            -- A drop that found no rest can still be stepped.
            local is_usable = name == "settle" and failure and failure.status == "invalid"
            self.changes, self.failure = self.changes + 1, not is_usable and failure or nil
        end
        if name == "set_potential" and host.replaying and not failure then
            self.potentials[#self.potentials + 1] = not self.potentials[first] and first or nil
            self.potentials[first] = second
        end
        return result, failure
    end
end
function methods:state() return self.handle:state() end
function methods:close() self.handle:close() end

---@param handle userdata
---@return lippmann.Recorded
local function adopt(handle)
    local stand_in = { handle = handle, number = #recorded + 1, changes = 0, potentials = {} }
    recorded[#recorded + 1] = setmetatable(stand_in, { __index = methods })
    return stand_in
end

local function flush_journal()
    local path, bytes = output.private "journal", table.concat(pending)
    core.truncate_file(path, length)
    output.checked(output.put(output.checked(io.open(path, "ab")), bytes))
    length, checksum, pending, pending_size = length + #bytes, core.checksum(bytes, checksum), {}, 0
end

---@param bytes string
local function record(bytes)
    pending[#pending + 1], pending_size = bytes, pending_size + #bytes
    if length + pending_size > LONGEST_JOURNAL then
        journal.sink, pending = nil, {}
        progress.say(
            "warning: the script has read over 2 GiB of fields, too much to "
                .. "replay; there will be no more automatic checkpoints"
        )
    elseif pending_size > MOST_PENDING then
        flush_journal()
    end
end

--- Only the first rank keeps the journal, and it may do so at any time.
---@param bytes string
local function record_on_first(bytes)
    local before = ranks.apart
    ranks.apart = "leading"
    local _ <close> = setmetatable({}, { __close = function() ranks.apart = before end })
    return ranks.rank == 0 and record(bytes)
end

--- Removes the states that the last checkpoint does not name; and with none, the journal.
---@param kept table<string, integer>?
local function tidy(kept)
    for name in pairs(core.list_directory(output.private "")) do
        if
            name:find "^state_" and not (kept or {})[name]
            or name:find "^partial_"
            or name == "journal" and not kept
        then
            os.remove(output.private(name))
        end
    end
end

--- The file of a simulation's present state; none for one that is closed, untouched or broken.
---@param sim lippmann.Recorded
---@return string|false
local function state_name(sim)
    return sim:state() == "ready"
        and sim.changes > 0
        and not sim.failure
        and ("state_%d_%d"):format(sim.number, sim.changes)
end

--- The states and the journal are written first, and count only once run.json names them.
local function checkpoint()
    local _ <close> = hold_alarm()
    local states, earlier = {}, identity.now.checkpoint and identity.now.checkpoint.states or {}
    for _, sim in ipairs(recorded) do
        local name = state_name(sim)
        if name then
            states[name] = earlier[name]
                or errors.checked(sim.handle:save(output.private(name)))
                or sim.number
        end
    end
    identity.now.checkpoint = ranks.lead("a checkpoint", function()
        flush_journal()
        output.checked(core.sync(output.private "journal"))
        output.sync()
        return {
            place = places_passed,
            length = length,
            checksum = checksum,
            states = states,
            ledger = core.file_size(ledger.path()),
        }
    end)
    identity.save(true)
    ranks.lead("a checkpoint", tidy, states)
end

--- Names the files that were not as the run had left them.
---@param faults table<string, "missing"|"changed">
---@param remedy string
---@return string[]? names
function resume.report(faults, remedy)
    local names, shown = text.sorted_keys(faults), {}
    for k = 1, math.min(#names, MOST_NAMED) do
        shown[k] = ("%s (%s)"):format(names[k], faults[names[k]])
    end
    if names[1] then
        local more = #names > MOST_NAMED and (" and %d more"):format(#names - MOST_NAMED) or ""
        progress.say(
            ("warning: %s is not as the run left it: %s%s. %s"):format(
                context.out,
                table.concat(shown, ", "),
                more,
                remedy
            )
        )
        return names
    end
end

---@param saved table the checkpoint
local function restore(saved)
    journal.replay()
    for _, sim in ipairs(recorded) do
        local name = state_name(sim)
        sim.lost = sim.failure ~= nil
        if name then
            for _, terminal in ipairs(sim.potentials) do
                errors.checked(sim.handle:set_potential(terminal, sim.potentials[terminal]))
            end
            local _, failure = sim.handle:load(output.private(name))
            if failure then
                journal.replay ""
                identity.refuse("%s; run it without --resume", failure.message)
            end
        end
    end
    identity.now.checkpoint, identity.earlier = saved, nil
    if not context.quiet then
        progress.say "resuming from the last checkpoint"
    end
    local mended, lost = ranks.lead("the output folder", output.mend)
    lost["result.json"], mended["result.json"] = nil, nil
    resume.report(mended, "Those files have been written again; a changed one is kept in earlier/.")
    resume.lost = resume.report(lost, "Only a run without --resume can write those files again.")
end

---@param saved table
---@return boolean whole
local function read_journal(saved)
    local file <close> = io.open(output.private "journal", "rb")
    local bytes = file and file:read(saved.length) or ""
    if #bytes ~= saved.length or core.checksum(bytes) ~= saved.checksum then
        return false
    end
    length, checksum = saved.length, saved.checksum
    journal.replay(bytes)
    output.audit(saved.ledger)
    return true
end

---@return boolean
local function is_recording() return journal.sink ~= nil end

--- Takes one now, between two steps.
function resume.checkpoint()
    if ranks.lead("a checkpoint", is_recording) then
        local succeeded, problem = pcall(checkpoint)
        if not succeeded then
            progress.say("warning: no checkpoint was taken: " .. problem)
        end
    end
end

--- Takes checkpoints from now on. If the run resumes one, it is first replayed up to there.
---@param interval number? in seconds; 0 for none but that on a signal
---@param stop fun(saved: boolean) ends the process, on a signal
function resume.begin(interval, stop)
    local saved, due =
        identity.earlier and identity.earlier.checkpoint, ranks.clock() + (interval or USUAL_INTERVAL)
    if saved then
        if not ranks.lead("the journal", read_journal, saved) then
            identity.refuse "its journal is damaged; run it without --resume"
        end
        host.replaying = true
    end
    host.recall = journal.recall
    journal.sink, context.adopt = ranks.mpi and record_on_first or record, adopt
    -- Frames may come in any order, so a checkpoint waits a little for the next step.
    local deadline
    function context.between_frames()
        local now, stopping = ranks.clock()
        deadline = deadline or stopping and now + PATIENCE
        if deadline and now > deadline then
            context.stop_if_asked()
        end
    end
    function context.stop_if_asked()
        return select(2, ranks.clock()) and stop(identity.now.checkpoint ~= nil or saved ~= nil)
    end
    function context.between_steps()
        if journal.is_busy() then
            return
        end
        places_passed = places_passed + 1
        if host.replaying and places_passed == saved.place then
            restore(saved)
        end
        local began, stopping = ranks.clock()
        local is_due = not host.replaying and (stopping or began >= due and interval ~= 0)
        if is_due then
            resume.checkpoint()
            local now = ranks.clock()
            due = now + (interval or math.max(USUAL_INTERVAL, WORK_A_CHECKPOINT * (now - began)))
        end
        if stopping then
            context.stop_if_asked()
        end
    end
end

--- Marks the run as complete, and frees the room that its checkpoint took. One that --until has cut
--- short keeps that.
function resume.finish()
    local _ <close> = hold_alarm()
    -- Only a checkpoint is worth the wait for the disk.
    local last = identity.now.checkpoint
    local kept = identity.now.cut_at and not identity.now.files and last or nil
    identity.now.finished, identity.now.checkpoint = true, kept
    ranks.lead("the end of the run", output.enter_grown)
    if last then
        output.sync()
    end
    identity.save(last ~= nil)
    ranks.lead("the end of the run", tidy, kept and kept.states)
end

return resume
