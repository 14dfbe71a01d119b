--- Makes this process one of the ranks of a run, if a launcher started it as one.
local context = require "lippmann.context"
local core = require "lippmann.core"
local launcher = require "lippmann.ranks.launcher"
local ranks = require "lippmann.ranks"

---@param program string the command's own path
---@param words string[] of the command
return function(program, words)
    local rank = launcher.rank()
    if not rank or os.getenv "OMPI_COMM_WORLD_SIZE" == "1" then
        return
    elseif launcher.is_inherited() then
        ranks.hint = ". To share one run among ranks that another program starts, set LIPPMANN_JOIN=1"
        return
    end
    local mpi = launcher.load(program)
    if not mpi then
        return rank > 0 and os.exit(0)
    end
    ranks.mpi, ranks.rank, ranks.size = mpi, mpi.start()
    local team, sharers = mpi.form_team()
    ranks.threads = not os.getenv "OMP_NUM_THREADS" and math.max(core.core_count() // sharers, 1) or nil
    context.create = require "lippmann.ranks.handle"(team)
    require "lippmann.ranks.order"
    require "lippmann.ranks.system"
    ranks.meet(('"%s" (for separate runs, set LIPPMANN_JOIN=0)'):format(table.concat(words, " ")))
end
