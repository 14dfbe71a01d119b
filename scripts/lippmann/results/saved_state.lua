--- Whether the state in a VTK file has all that a snapshot needs.
local schema = require "lippmann.base.schema"
local space = require "lippmann.base.space"

local GEOMETRIES = { planar = 2, axisymmetric = 2, ["3d"] = 3, gap = 3 }

--- Whether it is a table, and each of its entries passes a test.
---@param list any
---@param test fun(value: any): any
---@param count integer? that it must have in a row
---@return boolean
local function each(list, test, count)
    for _, value in pairs(type(list) == "table" and list or {}) do
        if not test(value) then
            return false
        end
    end
    return type(list) == "table" and #list == (count or #list)
end

local function is_number(value) return schema.is_number(value) and math.abs(value) < 1e100 end
local function is_size(value) return is_number(value) and value > 1e-100 end
local function is_count(value) return math.type(value) == "integer" and value > 0 and value < 1 << 20 end
local function is_reading(value) return type(value) == "boolean" or schema.is_number(value) end
local function is_line(line) return each(line, is_number) and #line % 2 == 0 end
local function is_named(part) return type(part) == "table" and type(part.name) == "string" end

---@param state any
---@return boolean
return function(state)
    local scene = type(state) == "table" and state.scene
    local count = type(scene) == "table" and GEOMETRIES[scene.geometry or ""]
    local function is_patch(patch)
        return is_named(patch)
            and (
                count == 3 and each(patch.lines, is_line)
                or count == 2 and is_number(patch.from) and is_number(patch.to)
            )
    end
    local function is_port(port) return is_patch(port) and state.measured["flow_rate_" .. port.name] end
    local function is_body(body) return is_named(body) and (count == 3 or each(body.lines, is_line)) end
    local whole = count
        and each(scene.cells, is_count, count)
        and each(scene.origin, is_number, count)
        and each({ scene.spacing or 0, scene.time_scale or 0, scene.gap }, is_size)
        and each(state.measured, is_reading)
        and each(
            { scene.radius or false, state.measured.time or false, state.measured.voltage or 0 },
            is_number
        )
        and each(state.potentials, is_number)
        and each(scene.bodies, is_body)
        and each(
            scene.species or {},
            function(own) return type(own) == "table" and type(own.unit) == "string" end,
            0
        )
        and each(scene.carried or {}, function(name) return type(name) == "string" end)
        and each(scene.floating or {}, function(name) return state.potentials[name] end)
        and (count == 2 or each(scene.mirrors, function(way) return way == 0 or way == 1 or way == -1 end, 3))
        and each(
            scene.sides,
            function(side)
                return type(side) == "table"
                    and each(side.strips, is_patch)
                    and each(side.ports or count == 2 and {}, is_port)
            end
        )
    for k = 1, whole and 2 * count or 0 do
        whole = whole and scene.sides[space.SIDES[k]]
    end
    return whole and true or false
end
