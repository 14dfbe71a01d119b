--- What every picture of a case has in common: its grid, sides, solids and electrodes, as plain data.
local box = require("lippmann.shapes.common").box
local core = require "lippmann.core"
local errors = require "lippmann.base.errors"
local host = require "lippmann.base.host"
local patches = require "lippmann.case.patches"
local placing = require "lippmann.shapes.placing"
local space = require "lippmann.base.space"
local text = require "lippmann.base.text"

---@class lippmann.Scene
---@field cells integer[]
---@field origin number[]
---@field spacing number
---@field geometry string
---@field gap number? the height of its one cell along y, in that geometry
---@field si boolean whether its quantities have units
---@field radius number
---@field time_scale number
---@field has_drop boolean
---@field is_plan true? a picture is laid along its floor
---@field has_solids boolean
---@field sides table<string, { type: string, coated: boolean, strips: table[], ports: table[]? }>
---@field species table<string, { unit: string, fluid: string? }>?
---@field carried string[]? the fields of those, and of the temperature and the tension if they vary
---@field floating string[]? the names of the conductors that float
---@field bodies { name: string, lines: lippmann.Polylines?, coated: boolean }[] solids, then electrodes
---@field mirrors integer[]? in 3D, by axis: -1 or 1 for the slip side that cuts the drop, or 0
---@field cut lippmann.Cut? of a slice
---@field pads { name: string, lines: lippmann.Polylines }[]? on the sides that a slice is parallel to

--- In cells: how far round a shape its edge is looked for.
local MARGIN = 1.5

---@param scene lippmann.Scene
---@param callback lippmann.Callback
---@return lippmann.Polylines
local function edge_of(scene, callback)
    local left, right = placing.cells_near(callback, scene, 1, MARGIN)
    local bottom, top = placing.cells_near(callback, scene, 2, MARGIN)
    if right - left < 2 or top - bottom < 2 then
        return {}
    end
    local distance, dx = callback.call, scene.spacing
    local rows, row, nearest, format = {}, {}, math.huge, ("d"):rep(right - left)
    for j = bottom + 1, top do
        for i = left + 1, right do
            row[i] = distance(scene.origin[1] + (i - 0.5) * dx, scene.origin[2] + (j - 0.5) * dx)
            nearest = math.min(nearest, row[i])
        end
        rows[j - bottom] = format:pack(table.unpack(row, left + 1, right))
    end
    local plane = {
        cells = { right - left, top - bottom },
        origin = { scene.origin[1] + left * dx, scene.origin[2] + bottom * dx },
        spacing = dx,
        values = table.concat(rows),
    }
    -- One that slips between the cells' centres is drawn as the engine takes it.
    return errors.checked(core.trace(plane, nearest < 0 and 0 or 0.71 * scene.spacing, true))
end

--- The edge of a pad or a port in 3D, in its side's own coordinates. It runs on past the side's edges.
---@param scene lippmann.Scene
---@param patch lippmann.Patch
---@param placement lippmann.Placement
---@return lippmann.Polylines
local function outline_of(scene, patch, placement)
    local own = space.ACROSS[space.facing(patch.boundary)]
    local fine, spans, plain = { cells = {}, origin = {}, spacing = scene.spacing / 2 }, {}, not patch.outline
    for k, axis in ipairs(own) do
        local low, high = scene.origin[axis], scene.origin[axis] + placement.size[axis]
        fine.cells[k], fine.origin[k] = 2 * scene.cells[axis], low
        spans[k] = plain and placing.span(placement, axis, patch.from[k], patch.to[k])
        plain = plain and not (placement.periodic[axis] and (spans[k][1] < low) ~= (spans[k][2] > high))
    end
    if
        patch.outline
        and patch.outline.lines
        and not (placement.periodic[own[1]] or placement.periodic[own[2]])
    then
        return patch.outline.lines
    elseif plain then
        local a, c, b, d = spans[1][1], spans[1][2], spans[2][1], spans[2][2]
        return { { a, b, c, b, c, d, a, d, a, b } }
    end
    local outline = patch.outline or box { from = patch.from, to = patch.to }
    return edge_of(fine, placing.callback(outline, placing.flat(placement, table.unpack(own))))
end

--- Whether a side is a plane of symmetry of the drop, or of a port that may feed one.
---@param case table as checked
---@param definition table
---@param scene lippmann.Scene
---@param name lippmann.Side
---@return boolean
local function is_mirror(case, definition, scene, name)
    if scene.sides[name].type ~= "slip" then
        return false
    end
    local axis, far = space.facing(name)
    for other, side in pairs(scene.sides) do
        local own = space.ACROSS[space.facing(other)]
        for _, port in ipairs(space.facing(other) ~= axis and side.ports or {}) do
            for _, line in ipairs(port.lines) do
                for k = own[1] == axis and 1 or 2, #line, 2 do
                    if (line[k] - space.level(case.domain, name)) * (2 * far - 1) > -scene.spacing / 2 then
                        return true
                    end
                end
            end
        end
    end
    local drop = definition.initial_drop
    return drop ~= nil
        and patches.search(
            case.domain,
            { boundary = name },
            function(at) return drop.call(table.unpack(at)) < 0 end
        )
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
        gap = case.domain.geometry == "gap" and case.domain.size[2] or nil,
        si = case.si,
        radius = info.radius,
        time_scale = info.time_scale,
        has_drop = case.has_drop,
        is_plan = case.is_plan,
        has_solids = definition.solids[1] ~= nil,
        sides = {},
        bodies = {},
        floating = text.sorted_keys(floating),
    }
    local carried = text.sorted_keys(case.species)
    for _, name in ipairs(carried) do
        scene.species = scene.species or {}
        scene.species[name] = { unit = case.species[name].unit, fluid = case.species[name].fluid }
    end
    carried[#carried + 1] = (case.carries_heat or type(definition.temperature) == "table") and "temperature"
        or nil
    carried[#carried + 1] = definition.tension and "surface_tension"
    scene.carried = carried[1] and carried
    local placement = scene.cells[3] and placing.of(case)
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
                    placement and { name = name, lines = outline_of(scene, part, placement) }
                        or { name = name, from = part.from, to = part.to }
                )
            end
        end
    end
    for _, list in ipairs { definition.solids, definition.electrodes } do
        for _, body in ipairs(list) do
            local coated = (list == definition.solids and case.solids[body.name].coating) and true or false
            if not body.on_side then
                table.insert(scene.bodies, {
                    name = body.name,
                    lines = not placement and host.once("a figure", edge_of, scene, body.shape) or nil,
                    coated = coated,
                })
            end
        end
    end
    scene.mirrors = placement and {} or nil
    for axis = 1, placement and 3 or 0 do
        scene.mirrors[axis] = is_mirror(case, definition, scene, space.SIDES[2 * axis - 1]) and -1
            or is_mirror(case, definition, scene, space.SIDES[2 * axis]) and 1
            or 0
    end
    return scene
end
