-- Runs another case, and records the memory that it takes beyond the program's own.
local lp = require "lippmann"

---@return number bytes the most that the process has held
local function peak_memory()
    local status <close> = assert(io.open "/proc/self/status")
    return 1024 * tonumber(status:read("a"):match "VmHWM:%s*(%d+)")
end

local simulation, before = lp.simulation, nil
rawset(lp, "simulation", function(case)
    if not before then -- a small one brings in the program's own pages
        simulation({
            domain = { size = { 1, 1 }, cells = { 4, 4 } },
            ambient = { density = 1, viscosity = 1 },
            boundaries = { top = { potential = 1 } },
        }):step()
        before = peak_memory()
    end
    return simulation(case)
end)
dofile(os.getenv "CASE")
lp.record { bytes = peak_memory() - before }
