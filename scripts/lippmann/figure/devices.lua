--- Walls, openings, coatings, solids and electrodes. Those on a side are bands outside the picture, far
--- thicker than to scale.
local Snapshot = require "lippmann.results.snapshot"
local painter = require "lippmann.figure.painter"
local units = require "lippmann.base.units"
local views = require "lippmann.figure.view"

local devices =
    { LIVE = 0xE4501E, GROUNDED = 0x383838, FLOATING = 0x9467BD, COATING = 0xF2D96B, INERT = 0xBDBDBD }

--- The thickness of a band with its coating, in points.
devices.BAND = 4
local OPEN, FLOW = 0x808080, 0x0072B2
devices.OPEN, devices.FLOW = OPEN, FLOW
--- From one dash to the next, in bands.
local DASH = 1.25
--- More floating conductors than this share a line of the legend.
local MOST_NAMED = 3
--- Each side's axis, and which way is out.
local SIDES = { { "left", 1, -1 }, { "right", 1, 1 }, { "bottom", 2, -1 }, { "top", 2, 1 } }

---@param snapshot lippmann.Snapshot
---@param name string
---@return integer
local function color_of(snapshot, name)
    for _, floating in ipairs(snapshot.scene.floating or {}) do
        if floating == name then
            return devices.FLOATING
        end
    end
    local potential = snapshot.potentials[name]
    return not potential and devices.INERT or math.abs(potential) > 1e-12 and devices.LIVE or devices.GROUNDED
end
devices.color_of = color_of

--- On a whole chip, an outline alone would be hard to see.
---@param drawing lippmann.Drawing
---@param snapshot lippmann.Snapshot
function devices.tint_pads(drawing, snapshot)
    for _, pad in ipairs(snapshot.scene.gap and snapshot.scene.pads or {}) do
        local color = color_of(snapshot, pad.name)
        if color ~= devices.GROUNDED then
            drawing.painter:draw(pad.lines, color, nil, 0.25)
        end
    end
end

---@param drawing lippmann.Drawing
---@param snapshot lippmann.Snapshot
---@param tile lippmann.Tile
function devices.draw_bodies(drawing, snapshot, tile)
    local half, point, target = tile.layers, drawing.page.point, drawing.painter
    local field_shows = half.field_lines
        or half.field and Snapshot.is_electric(half.field)
        or half.contours and Snapshot.is_electric(half.contours.field)
    -- Live ones last, so that they keep the edges that they share.
    for _, live in ipairs { false, true } do
        for _, pad in ipairs(snapshot.scene.pads or {}) do
            local color = color_of(snapshot, pad.name)
            if (color == devices.LIVE) == live then
                target:draw(pad.lines, 0xFFFFFF, 1.2 * point, half.field and 0.6 or 0)
                target:draw(pad.lines, color, (live and 0.8 or 0.5) * point)
            end
        end
    end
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

--- The room outside one side of a tile. Its depths run from 0 at the side to 1.
---@class lippmann.Band
---@field name string
---@field side table
---@field from number
---@field to number
---@field width number in the domain's units
---@field ends { at: number, mirrors: boolean }[] of the side
---@field draw fun(points: number[], color: integer) fills pairs of a place along the side and a depth

--- Calls `action` for each side that a tile shows, with the view set.
---@param drawing lippmann.Drawing
---@param panel table
---@param tile lippmann.Tile
---@param action fun(band: lippmann.Band, snapshot: lippmann.Snapshot)
local function each_band(drawing, panel, tile, action)
    local scene, pixels = panel.snapshot.scene, math.ceil(devices.BAND * drawing.page.point)
    local function edge_of(entry)
        local _, axis, outward = table.unpack(entry)
        return scene.origin[axis] + (outward > 0 and scene.cells[axis] * scene.spacing or 0)
    end
    for _, entry in ipairs(SIDES) do
        local name, axis, outward = table.unpack(entry)
        local side, view, edge = scene.sides[name], { table.unpack(tile.view) }, edge_of(entry)
        local reached = math.abs(tile.window[outward > 0 and axis + 2 or axis] - edge) < 0.01 * scene.spacing
        if reached and not (side.type == "slip" and views.mirror(panel, axis) == outward) then
            local band =
                { name = side.name or name, side = side, width = pixels / math.abs(view[axis]), ends = {} }
            band.from, band.to = tile.window[3 - axis] - scene.spacing, tile.window[5 - axis] + scene.spacing
            for k, other in ipairs { table.unpack(SIDES, 5 - 2 * axis, 6 - 2 * axis) } do
                local kind = scene.sides[other[1]].type
                band.ends[k] = { at = edge_of(other), mirrors = kind == "axis" or kind == "slip" }
            end
            function band.draw(points, color)
                local line = {}
                for k = 0, #points - 2, 2 do
                    line[k + axis], line[k + 3 - axis] =
                        edge + outward * band.width * points[k + 2], points[k + 1]
                end
                drawing.painter:draw({ line }, color)
            end
            view[axis + 4], view[axis + 6] = view[axis + 4] - pixels, view[axis + 6] + pixels
            drawing.painter:set_view(view)
            action(band, panel.snapshot)
        end
    end
end

---@param band lippmann.Band
---@param snapshot lippmann.Snapshot
local function draw_wall(band, snapshot)
    local side, held = band.side, snapshot.potentials[band.name]
    local thickness = (side.coated or side.strips[1]) and 1 or held and 0.65 or 0.35
    if side.type ~= "open" and (side.type == "wall" or held or side.strips[1]) then
        band.draw(painter.box(band.from, 0, band.to, thickness), color_of(snapshot, band.name))
    end
    for _, strip in ipairs(side.strips) do
        band.draw(painter.box(strip.from, 0, strip.to, thickness), color_of(snapshot, strip.name))
    end
    if side.coated then
        band.draw(painter.box(band.from, 0, band.to, 0.35), devices.COATING)
    end
end

--- A gap between two lips, with an arrowhead that shows which way the fluid flows.
---@param band lippmann.Band
---@param snapshot lippmann.Snapshot
---@param port { name: string, from: number, to: number }
local function draw_port(band, snapshot, port)
    local edges = { math.min(port.from, port.to), math.max(port.from, port.to) }
    local color = snapshot.potentials[port.name] and color_of(snapshot, port.name)
    local middle, half = (edges[1] + edges[2]) / 2, (edges[2] - edges[1]) / 2
    band.draw(painter.box(edges[1], 0, edges[2], 1), 0xFFFFFF)
    for k, edge in ipairs(edges) do
        if band.ends[k].mirrors and math.abs(edge - band.ends[k].at) < 0.01 * snapshot.scene.spacing then
            middle, half = edge, 2 * half
        else
            band.draw(painter.box(edge, 0, edge + (2 * k - 3) * 0.35 * band.width, 1), color or OPEN)
        end
    end
    if color then
        band.draw(painter.box(edges[1], 0, edges[2], 0.2), color)
    end
    local rate, size = snapshot.measured["flow_rate_" .. port.name], math.min(0.55 * band.width, half)
    if rate ~= 0 then
        local tip, base = color and 0.25 or 0.1, 0.95
        tip, base = rate > 0 and tip or base, rate > 0 and base or tip
        band.draw({ middle, tip, middle - size, base, middle + size, base }, FLOW)
    end
end

---@param band lippmann.Band
---@param snapshot lippmann.Snapshot
local function draw_openings(band, snapshot)
    if band.side.type == "open" then
        local held, start, pitch = snapshot.potentials[band.name], band.ends[1].at, DASH * band.width
        band.draw(painter.box(band.from, 0, band.to, 0.15), 0xFFFFFF)
        for k = (band.from - start) // pitch, (band.to - start) / pitch + 1 do
            band.draw(
                painter.box(start + (k - 0.3) * pitch, 0, start + (k + 0.3) * pitch, held and 0.5 or 0.15),
                held and color_of(snapshot, band.name) or OPEN
            )
        end
    end
    for _, port in ipairs(band.side.ports or {}) do
        draw_port(band, snapshot, port)
    end
end

---@param drawing lippmann.Drawing
---@param panel table
---@param tile lippmann.Tile
function devices.draw_sides(drawing, panel, tile) each_band(drawing, panel, tile, draw_wall) end

--- They break the walls and the picture's border, and so are drawn after those.
---@param drawing lippmann.Drawing
---@param panel table
---@param tile lippmann.Tile
function devices.draw_openings(drawing, panel, tile) each_band(drawing, panel, tile, draw_openings) end

---@alias lippmann.LegendEntry { label: string, color: integer, thin: boolean?, dashed: boolean?, widest: string? }

--- What the colours mean.
---@param snapshot lippmann.Snapshot
---@param labels table<string, string> instead of the usual ones
---@param panels table[] that it is for; the views of a case in 3D share one
---@return lippmann.LegendEntry[]
function devices.legend(snapshot, labels, panels)
    local coated, open, entries = false, false, {}
    for _, panel in ipairs(panels) do
        local scene = panel.snapshot.scene
        for _, parts in ipairs { scene.sides, scene.bodies } do
            for _, part in pairs(parts) do
                -- A shaded view shows no coating but the floor's.
                coated = coated or part.coated and (not panel.shot or part == scene.sides.bottom)
                open = open or part.type == "open"
            end
        end
    end
    local charged = next(snapshot.potentials)
    for _, entry in ipairs {
        { key = "live", label = "live", color = devices.LIVE, shown = charged },
        { key = "grounded", label = "at 0 V", color = devices.GROUNDED, shown = charged },
        { key = "coating", label = "coating", color = devices.COATING, shown = charged and coated },
        { key = "open", label = "open", color = OPEN, thin = true, dashed = true, shown = open },
    } do
        entry.label = labels[entry.key] or entry.label
        entries[#entries + 1] = entry.shown and labels[entry.key] ~= false and entry or nil
    end
    return entries
end

--- The floating conductors, with their potentials. These change, so the panels cannot share them.
---@param snapshot lippmann.Snapshot
---@param labels table<string, string>
---@param with_potentials boolean
---@return lippmann.LegendEntry[]
function devices.floating_legend(snapshot, labels, with_potentials)
    local names, word, entries = snapshot.scene.floating or {}, labels.floating or "floating", {}
    if #names > (with_potentials and MOST_NAMED or 0) then
        return { { label = word, color = devices.FLOATING } }
    end
    for k, name in ipairs(names) do
        local start = (names[2] and name .. ", " or "") .. word .. " at "
        -- What is below the solver's error would show as noise.
        local scale = math.abs(snapshot.measured.voltage or 0)
        local potential = math.abs(snapshot.potentials[name]) > 1e-4 * scale and snapshot.potentials[name]
            or 0
        entries[k] = {
            label = start .. units.quantity(potential, snapshot.scene.si and "V" or ""),
            widest = start .. "−0.00 mV",
            color = devices.FLOATING,
        }
    end
    return entries
end

return devices
