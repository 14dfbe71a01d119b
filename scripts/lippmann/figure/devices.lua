--- Walls, coatings, solids and electrodes. Those on a side are bands outside the picture, far thicker
--- than to scale.
local Snapshot = require "lippmann.snapshot"
local painter = require "lippmann.figure.painter"

local devices = { LIVE = 0xE4501E, GROUNDED = 0x383838, COATING = 0xF2D96B, INERT = 0xBDBDBD }

--- The thickness of a band with its coating, in points.
devices.BAND = 4
--- Each side's axis, and which way is out.
local SIDES = { { "left", 1, -1 }, { "right", 1, 1 }, { "bottom", 2, -1 }, { "top", 2, 1 } }

---@param snapshot lippmann.Snapshot
---@param name string
---@return integer
local function color_of(snapshot, name)
    local potential = snapshot.potentials[name]
    return not potential and devices.INERT or math.abs(potential) > 1e-12 and devices.LIVE or devices.GROUNDED
end

---@param drawing lippmann.Drawing
---@param snapshot lippmann.Snapshot
---@param tile lippmann.Tile
function devices.draw_bodies(drawing, snapshot, tile)
    local half, point, target = tile.layers, drawing.page.point, drawing.painter
    local field_shows = half.field_lines
        or half.field and Snapshot.is_electric(half.field)
        or half.contours and Snapshot.is_electric(half.contours.field)
    for _, body in ipairs(snapshot.scene.bodies) do
        local color = color_of(snapshot, body.name)
        -- A dark edge within a light one shows against any colour map.
        local edge = body.coated and 2.4 or 0.4
        if half.field then
            target:draw(body.lines, 0xFFFFFF, (edge + 1.1) * point)
            target:draw(body.lines, 0, (edge + 0.3) * point)
        end
        if body.coated then
            target:draw(body.lines, devices.COATING, edge * point)
        end
        -- A field goes on inside a dielectric.
        local seen_through = field_shows and not snapshot.potentials[body.name]
        target:draw(body.lines, color, nil, seen_through and 0.25 or 1)
        target:draw(body.lines, seen_through and 0x808080 or color, 0.4 * point)
    end
end

---@param drawing lippmann.Drawing
---@param panel table
---@param tile lippmann.Tile
function devices.draw_sides(drawing, panel, tile)
    local snapshot, band = panel.snapshot, math.ceil(devices.BAND * drawing.page.point)
    local scene = snapshot.scene
    for _, entry in ipairs(SIDES) do
        local name, axis, outward = table.unpack(entry)
        local side, view = scene.sides[name], { table.unpack(tile.view) }
        local edge = scene.origin[axis] + (outward > 0 and scene.cells[axis] * scene.spacing or 0)
        local reached = math.abs(tile.window[outward > 0 and axis + 2 or axis] - edge) < 0.01 * scene.spacing
        local depth = outward * band / math.abs(view[axis])
        local function draw(from, to, near, far, color)
            near, far = edge + near * depth, edge + far * depth
            drawing.painter:draw(
                { axis == 1 and painter.box(near, from, far, to) or painter.box(from, near, to, far) },
                color
            )
        end
        local is_mirror = side.type == "slip" and outward < 0 and panel.mirror
        if
            reached
            and not is_mirror
            and (side.type == "wall" or snapshot.potentials[name] or side.strips[1])
        then
            view[axis + 4], view[axis + 6] = view[axis + 4] - band, view[axis + 6] + band
            drawing.painter:set_view(view)
            local from, to = tile.window[3 - axis] - scene.spacing, tile.window[5 - axis] + scene.spacing
            local thickness = (side.coated or side.strips[1]) and 1
                or snapshot.potentials[name] and 0.65
                or 0.35
            draw(from, to, 0, thickness, color_of(snapshot, name))
            for _, strip in ipairs(side.strips) do
                draw(strip.from, strip.to, 0, thickness, color_of(snapshot, strip.name))
            end
            if side.coated then
                draw(from, to, 0, 0.35, devices.COATING)
            end
        end
    end
end

--- What the colours mean.
---@param snapshot lippmann.Snapshot
---@param labels table<string, string> instead of the usual ones
---@return { label: string, color: integer }[]
function devices.legend(snapshot, labels)
    local coated = false
    for _, parts in ipairs { snapshot.scene.sides, snapshot.scene.bodies } do
        for _, part in pairs(parts) do
            coated = coated or part.coated
        end
    end
    return next(snapshot.potentials)
            and {
                { label = labels.live or "live", color = devices.LIVE },
                { label = labels.grounded or "at 0 V", color = devices.GROUNDED },
                coated and { label = labels.coating or "coating", color = devices.COATING } or nil,
            }
        or {}
end

return devices
