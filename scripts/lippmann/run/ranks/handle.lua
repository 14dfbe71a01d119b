--- Stands in for the handle of a simulation that the ranks share.
local core = require "lippmann.core"
local errors = require "lippmann.base.errors"
local ranks = require "lippmann.run.ranks"

local NOWHERE = { 0, 0, 0 }

---@class lippmann.SharedHandle
---@field handle userdata
---@field number integer
---@field read_for_first fun(name: string, ...: any): any, table? gives cells to no other rank
local Shared = {}
Shared.__index = Shared

local count = 0

--- Of what must be the same on every rank. Functions have no text that is.
---@param value any
---@param depth integer
---@return string
local function describe(value, depth)
    if type(value) == "table" and depth > 0 then
        local parts = {}
        for key, item in pairs(value) do
            parts[#parts + 1] = describe(key, 0) .. "=" .. describe(item, depth - 1)
        end
        return table.concat(parts, " ")
    end
    return (type(value) == "number" or type(value) == "string" or type(value) == "boolean")
            and (math.type(value) == "float" and "%.17g" or "%s"):format(value)
        or type(value)
end

--- Makes a call that all the ranks are making.
---@param action function
---@param ... any
---@return any result
---@return table? failure
local function enter(action, ...)
    local before = ranks.apart
    ranks.apart = "in engine"
    local returned, result, failure = pcall(action, ...)
    if not returned or failure and failure.status == "memory" then
        -- It may be this rank's alone, with the others waiting in the engine.
        local message = errors.where() .. (returned and failure.message or result)
        failure = { status = "memory", key = "", message = returned and failure.message or result }
        result, ranks.apart = nil, nil
        ranks.meet(
            "a lack of memory",
            { status = returned and errors.MISTAKE or errors.OTHER, message = message }
        )
    elseif failure and failure.status == "callback" then
        failure.cause = ranks.lowest(failure.cause)
    end
    ranks.apart = before
    return result, failure
end

local READS = "measure drops species drops_species electrode capacitance descents port sample field box "
for name in (READS .. "step settle save load set_potential react"):gmatch "%S+" do
    local reads = (" " .. READS):find(" " .. name .. " ") ~= nil
    Shared[name] = function(self, ...)
        if reads and ranks.apart == "leading" then
            return self.read_for_first(name, ...)
        elseif ranks.mpi then
            local arguments = { ... }
            for k, argument in ipairs(arguments) do
                arguments[k] = describe(argument, 0)
            end
            ranks.meet(("%s(%s) of simulation %d"):format(name, table.concat(arguments, ", "), self.number))
        end
        return enter(self.handle[name], self.handle, ...)
    end
end

--- The first rank's, since timings and traffic differ.
function Shared:info()
    return ranks.apart and self.handle:info() or ranks.lead("sim:info", self.handle.info, self.handle)
end

for _, name in ipairs { "warning", "state", "close" } do
    Shared[name] = function(self, ...) return self.handle[name](self.handle, ...) end
end

---@param team lightuserdata
---@return fun(definition: table): lippmann.SharedHandle?, table?
return function(team)
    return function(definition)
        ranks.meet(("lp.simulation, with settings %08x"):format(core.checksum(describe(definition, 3))))
        definition.team, definition.threads = team, definition.threads or ranks.threads
        local handle, failure = enter(core.create, definition)
        if not handle then
            return nil, failure
        end
        count = count + 1
        local self, nx, ny, nz =
            setmetatable({ handle = handle, number = count }, Shared), table.unpack(definition.cells)
        self.read_for_first = ranks.offer(function(name, ...)
            if name ~= "field" and name ~= "box" then
                return self[name](self, ...)
            end
            local field, low, high = ...
            return self:box(
                field,
                low or NOWHERE,
                ranks.rank > 0 and (low or NOWHERE) or high or { nx, ny, nz or 1 }
            )
        end)
        return self
    end
end
