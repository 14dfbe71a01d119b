--- What every picture of a case has in common: its grid, sides, solids and electrodes, as plain data.
local core = require "lippmann.core"
local errors = require "lippmann.errors"
local text = require "lippmann.text"

---@class lippmann.Scene
---@field cells integer[]
---@field origin number[]
---@field spacing number
---@field geometry string
---@field si boolean whether its quantities have units
---@field radius number
---@field time_scale number
---@field has_drop boolean
---@field has_solids boolean
---@field sides table<string, { type: string, coated: boolean, strips: table[], ports: table[]? }>
---@field floating string[]? the names of the conductors that float
---@field bodies { name: string, lines: lippmann.Polylines, coated: boolean }[] solids, then electrodes

---@param scene lippmann.Scene
---@param distance lippmann.Distance
---@return lippmann.Polylines
local function edge_of(scene, distance)
    local nx, ny = table.unpack(scene.cells)
    local rows, row, nearest, format = {}, {}, math.huge, ("d"):rep(nx)
    for j = 1, ny do
        for i = 1, nx do
            row[i] = distance(
                scene.origin[1] + (i - 0.5) * scene.spacing,
                scene.origin[2] + (j - 0.5) * scene.spacing
            )
            nearest = math.min(nearest, row[i])
        end
        rows[j] = format:pack(table.unpack(row))
    end
    local plane =
        { cells = scene.cells, origin = scene.origin, spacing = scene.spacing, values = table.concat(rows) }
    -- One that slips between the cells' centres is drawn as the engine takes it.
    return errors.checked(core.trace(plane, nearest < 0 and 0 or 0.71 * scene.spacing, true))
end

---@param case table as checked
---@param definition table
---@param info lippmann.Info
---@param floating table<string, number>
---@return lippmann.Scene
return function(case, definition, info, floating)
    local scene = {
        cells = case.domain.cells,
        origin = case.domain.origin,
        spacing = info.dx,
        geometry = case.domain.geometry,
        si = case.si,
        radius = info.radius,
        time_scale = info.time_scale,
        has_drop = case.has_drop,
        has_solids = definition.solids[1] ~= nil,
        sides = {},
        bodies = {},
        floating = text.sorted_keys(floating),
    }
    for name, side in pairs(case.boundaries) do
        local on_axis = name == "left" and scene.geometry == "axisymmetric"
        scene.sides[name] =
            { type = on_axis and "axis" or side.type, coated = side.coating ~= nil, strips = {}, ports = {} }
    end
    for kind, parts in pairs { strips = case.electrodes, ports = case.ports } do
        for _, name in ipairs(text.sorted_keys(parts)) do
            local part = parts[name]
            if part.boundary then
                table.insert(
                    scene.sides[part.boundary][kind],
                    { name = name, from = part.from, to = part.to }
                )
            end
        end
    end
    for _, list in ipairs { definition.solids, definition.electrodes } do
        for _, body in ipairs(list) do
            local coated = (list == definition.solids and case.solids[body.name].coating) and true or false
            if not body.on_side then
                table.insert(
                    scene.bodies,
                    { name = body.name, lines = edge_of(scene, body.shape.call), coated = coated }
                )
            end
        end
    end
    return scene
end
