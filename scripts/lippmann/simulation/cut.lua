--- Finds a drop that reaches past a wall. One with a contact angle is meant to hold it, and a slip side
--- mirrors it.
local SIDES = { { "left", 1, 0 }, { "right", 1, 1 }, { "bottom", 2, 0 }, { "top", 2, 1 } }
--- In cells, beyond the wall.
local OVERHANG = 2

---@param case table as checked
---@param definition table
---@return string? warning
return function(case, definition)
    local domain = case.domain
    local dx = domain.size[1] / domain.cells[1]
    for _, entry in ipairs(case.initial.drop and case.initial.drop.bounded and SIDES or {}) do
        local name, axis, far = table.unpack(entry)
        local side, point = case.boundaries[name], {}
        local on_axis = name == "left" and domain.geometry == "axisymmetric"
        point[axis] = domain.origin[axis] + far * domain.size[axis] + (2 * far - 1) * OVERHANG * dx
        for k = 1, side.type == "wall" and not (on_axis or side.contact_angle) and domain.cells[3 - axis] or 0 do
            point[3 - axis] = domain.origin[3 - axis] + (k - 0.5) * dx
            if definition.initial_drop.call(point[1], point[2]) < 0 then
                local warning = "initial.drop is cut off by the %s side. Enlarge the domain or move the drop; "
                    .. "or if it should wet that wall, give boundaries.%s.contact_angle."
                return warning:format(name, name)
            end
        end
    end
end
