--- Finds a drop that reaches past a wall. One with a contact angle is meant to hold it, a slip side
--- mirrors it, and an opening lets it through.
local SIDES = { { "left", 1, 0 }, { "right", 1, 1 }, { "bottom", 2, 0 }, { "top", 2, 1 } }
--- In cells, beyond the wall.
local OVERHANG = 2

--- Whether a drop that reaches past a side with ports does so by one of them, or from behind the wall.
---@param case table as checked
---@param side string
---@param along number
---@param distance number to the drop, from that point of the wall
---@param dx number
---@return boolean
local function is_fed(case, side, along, distance, dx)
    for _, port in pairs(case.ports) do
        local within = math.abs(2 * along - port.from - port.to) < math.abs(port.to - port.from) + 2 * dx
        if port.boundary == side and (within or distance >= 0) then
            return true
        end
    end
    return false
end

---@param case table as checked
---@param definition table
---@return string? warning
return function(case, definition)
    local domain = case.domain
    local dx = domain.size[1] / domain.cells[1]
    for _, entry in ipairs(case.initial.drop and case.initial.drop.bounded and SIDES or {}) do
        local name, axis, far = table.unpack(entry)
        local side, point, on_wall = case.boundaries[name], {}, {}
        local on_axis = name == "left" and domain.geometry == "axisymmetric"
        on_wall[axis] = domain.origin[axis] + far * domain.size[axis]
        point[axis] = on_wall[axis] + (2 * far - 1) * OVERHANG * dx
        for k = 1, side.type == "wall" and not (on_axis or side.contact_angle) and domain.cells[3 - axis] or 0 do
            local along, distance = domain.origin[3 - axis] + (k - 0.5) * dx, definition.initial_drop.call
            point[3 - axis], on_wall[3 - axis] = along, along
            if
                distance(table.unpack(point)) < 0
                and not is_fed(case, name, along, distance(table.unpack(on_wall)), dx)
            then
                local warning = "initial.drop is cut off by the %s side. Enlarge the domain or move the drop; "
                    .. "or if it should wet that wall, give boundaries.%s.contact_angle."
                return warning:format(name, name)
            end
        end
    end
end
