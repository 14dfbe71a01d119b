-- The Lua library's folders stand in floors, and each uses only those below it. See docs/architecture.md.
local support = require "support"

local FLOORS = {
    { "base" },
    { "data", "output" },
    { "shapes" },
    { "case" },
    { "results", "chips" },
    { "figure" },
    { "plot" },
    { "simulation" },
    { "init" },
    { "run", "python" },
    { "cli", "types" },
}
local floor_of = {}
for floor, folders in ipairs(FLOORS) do
    for _, folder in ipairs(folders) do
        floor_of[folder] = floor
    end
end

local sources, needs = {}, {}
for path in select(2, support.shell "find scripts/lippmann -name '*.lua'"):gmatch "[^\n]+" do
    local name = path:match("lippmann/(.*)%.lua"):gsub("/init$", ""):gsub("/", ".")
    sources[name], needs[name] = support.read(path), {}
    for other in sources[name]:gmatch 'require[ (]*"lippmann%.?([%w_.]*)"' do
        needs[name][other == "" and "init" or other:gsub("%.$", "")] = other ~= "core"
                and other ~= name .. "."
            or nil
    end
end

local function folder_of(name) return name:match "^[^.]*" end

describe("the Lua library", function()
    it("requires only from a file's own folder, and from lower floors", function()
        assert.is_true(needs["simulation"]["case"])
        for name, others in pairs(needs) do
            local own = assert(floor_of[folder_of(name)], name .. " is on no floor")
            for other in pairs(others) do
                local is_allowed = folder_of(other) == folder_of(name) or floor_of[folder_of(other)] < own
                assert(is_allowed, name .. " requires " .. other)
            end
        end
    end)

    it("has no circle", function()
        local state = {}
        local function visit(name, trail)
            assert(state[name] ~= "open", "a circle: " .. trail)
            if not state[name] then
                state[name] = "open"
                for other in pairs(needs[name] or {}) do
                    visit(other, trail .. " > " .. other)
                end
                state[name] = "done"
            end
        end
        for name in pairs(needs) do
            visit(name, name)
        end
    end)

    it("knows of ranks only at the top", function()
        for name, source in pairs(sources) do
            local code = source:gsub("%-%-[^\n]*", "")
            assert(floor_of[folder_of(name)] >= floor_of.run or not code:find "%f[%a]ranks?%f[%A]", name)
        end
    end)
end)
