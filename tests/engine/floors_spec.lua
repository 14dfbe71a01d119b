-- The engine's folders stand in floors, and each uses only those below it. See docs/architecture.md.
local support = require "support"

local FLOORS = {
    { "base" },
    { "grid" },
    { "geometry", "fluids", "poisson" },
    { "front", "transport" },
    { "species" },
    { "electric", "wetting" },
    { "fused", "four_lattice", "gap" },
    { "levels" },
    { "simulation" },
    { "checkpoint", "measure", "render" },
}
local floor_of = {}
for floor, folders in ipairs(FLOORS) do
    for _, folder in ipairs(folders) do
        floor_of[folder] = floor
    end
end

-- Gives `check` every file but the public header, and fails with all the faults that it reports.
local function check_each_file(check)
    local status, paths = support.shell "find engine -name '*.[ch]' ! -path 'engine/include/*' | sort"
    assert(status == 0 and paths:find "^engine/", paths)
    local faults = {}
    for path in paths:gmatch "[^\n]+" do
        local function report(fault) faults[#faults + 1] = path .. " " .. fault end
        check(path:match "^engine/([^/]+)/", support.read(path), report)
    end
    assert(not faults[1], table.concat(faults, "\n"))
end

describe("the engine", function()
    it("has each folder on a floor", function()
        check_each_file(function(folder, _, report)
            if not floor_of[folder] then
                report "is on no floor"
            end
        end)
    end)

    it("includes only from a file's own folder, and from lower floors", function()
        check_each_file(function(folder, source, report)
            for mark, header in source:gmatch '#%s*include%s*(["<])([^">]+)' do
                local other = header:match "^([^/]+)/"
                local ours = other and (mark == '"' or floor_of[other])
                if ours and other ~= folder and (floor_of[other] or math.huge) >= (floor_of[folder] or 0) then
                    report("includes " .. header)
                end
            end
        end)
    end)

    it("keeps the ranks from the modules of physics", function()
        check_each_file(function(folder, source, report)
            local floor = floor_of[folder] or 0
            if
                floor > floor_of.grid
                and floor < floor_of.simulation
                and source:find "%f[%w][Tt]eam%f[^%w]"
            then
                report "names the team"
            end
        end)
    end)

    it("keeps the whole simulation from the modules that it is made of", function()
        check_each_file(function(folder, source, report)
            if
                (floor_of[folder] or 0) < floor_of.simulation and source:find "%f[%w_]lp_simulation%f[^%w_]"
            then
                report "names lp_simulation"
            end
        end)
    end)
end)

describe("the engine's constants", function()
    it("are plain numbers on their own lines, as tools/sensitivity needs", function()
        for name, value in support.read("engine/base/constants.h"):gmatch "\n#define (%S+) +(%S+)" do
            assert(tonumber(value), name)
        end
    end)
end)
