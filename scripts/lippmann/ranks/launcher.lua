--- Finds whether a launcher such as mpirun started this process. The MPI module is apart from the
--- command, which so neither needs MPI nor waits for it to start.
local core = require "lippmann.core"

local launcher = {}

local RANK_NAMES = { "OMPI_COMM_WORLD_RANK", "PMIX_RANK", "PMI_RANK" }

--- As the environment has it; none if another process has taken that rank.
---@return integer?
function launcher.rank()
    for _, name in ipairs(os.getenv "LIPPMANN_JOIN" ~= "0" and RANK_NAMES or {}) do
        if os.getenv(name) then
            return math.tointeger(tonumber(os.getenv(name)))
        end
    end
end

--- Whether the rank was meant for this process's parent, such as a job's script. Without /proc it is
--- taken for this one's.
---@return boolean
function launcher.is_inherited()
    local status <close> = os.getenv "LIPPMANN_JOIN" ~= "1" and io.open "/proc/self/status"
    local file <close> = status
        and io.open(("/proc/%s/environ"):format(status:read("a"):match "PPid:%s*(%d+)"))
    local inherited = "\0" .. (file and file:read "a" or "")
    for _, name in ipairs { "PMIX_NAMESPACE", table.unpack(RANK_NAMES) } do
        if os.getenv(name) and not inherited:find(("\0%s=%s\0"):format(name, os.getenv(name)), 1, true) then
            return false
        end
    end
    return true
end

---@param program string the command's own path
---@return table? mpi
function launcher.load(program)
    for _, folder in ipairs { ".", core.module_folder } do
        local path = ("%s%s/lippmann_mpi.so"):format(program:match "^.*/" or "./", folder)
        if package.loadlib(path, "*") then
            return package.loadlib(path, "luaopen_lippmann_mpi")()
        end
    end
    if launcher.rank() == 0 then
        io.stderr:write(
            "warning: this build has no MPI, so one rank makes all the ",
            "runs; install libopenmpi-dev and build again\n"
        )
    end
end

return launcher
