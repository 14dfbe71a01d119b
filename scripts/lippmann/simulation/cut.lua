--- Finds a drop that reaches past a wall. One with a contact angle is meant to hold it, a slip side
--- mirrors it, and an opening lets it through.
local patches = require "lippmann.case.patches"
local space = require "lippmann.base.space"

local SIDES = require("lippmann.core").enums.side
--- In cells, beyond the wall.
local OVERHANG = 2

--- Whether a point of a side is at most `margin` from a port in it.
---@param port table as defined
---@param point number[]
---@param axis integer that the side faces along
---@param margin number
---@return boolean
local function is_near(port, point, axis, margin)
    if port.outline then
        return port.outline.call(table.unpack(point)) < margin
    end
    for k, low in ipairs(port.from) do
        local along = point[space.ACROSS[axis][k]]
        if along <= low - margin or along >= port.to[k] + margin then
            return false
        end
    end
    return true
end

---@param domain table
---@param definition table
---@param side lippmann.Side
---@return boolean
local function is_cut(domain, definition, side)
    local axis, far = space.facing(side)
    local dx, distance = domain.size[1] / domain.cells[1], definition.initial_drop.call
    return patches.search(domain, { boundary = side }, function(point)
        local beyond = { table.unpack(point) }
        beyond[axis] = point[axis] + (2 * far - 1) * OVERHANG * dx
        if distance(table.unpack(beyond)) >= 0 then
            return false
        end
        -- It may come by a port, or from behind a wall that has one.
        for _, port in ipairs(definition.ports) do
            if
                port.side == SIDES[side]
                and (is_near(port, point, axis, dx) or distance(table.unpack(point)) >= 0)
            then
                return false
            end
        end
        return true
    end)
end

---@param case table as checked
---@param definition table
---@return string? warning
return function(case, definition)
    local domain, drop = case.domain, definition.initial_drop
    for k = 1, drop and drop.from and 2 * #domain.size or 0 do
        local name = space.SIDES[k]
        local side, on_axis = case.boundaries[name], name == "left" and domain.geometry == "axisymmetric"
        if
            side.type == "wall"
            and not (on_axis or side.contact_angle or domain.geometry == "gap" and space.facing(name) == 2)
            and is_cut(domain, definition, name)
        then
            local warning = "initial.drop is cut off by the %s side. Enlarge the domain or move the drop; "
                .. "or if it should wet that wall, give boundaries.%s.contact_angle."
            return warning:format(name, name)
        end
    end
end
