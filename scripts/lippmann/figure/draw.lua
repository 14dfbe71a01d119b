--- Draws a figure whose panels have been placed.
local arrows = require "lippmann.figure.arrows"
local devices = require "lippmann.figure.devices"
local keys = require "lippmann.figure.keys"
local layers = require "lippmann.figure.layers"
local notes = require "lippmann.figure.notes"
local painter = require "lippmann.figure.painter"
local shaded = require "lippmann.figure.shaded"
local view = require "lippmann.figure.view"

---@param drawing lippmann.Drawing
---@param panel table
local function draw_picture(drawing, panel)
    if panel.shot then
        return shaded.draw(drawing, panel)
    end
    local tiles, target, page = view.tiles(panel), drawing.painter, drawing.page
    for _, tile in ipairs(tiles) do
        layers.draw(drawing, panel.snapshot, tile, function()
            if panel.devices ~= false then
                devices.tint_pads(drawing, panel.snapshot)
            end
        end)
        if panel.devices ~= false then
            devices.draw_bodies(drawing, panel.snapshot, tile)
        end
    end
    target:set_view { 1, 1, 0, 0, table.unpack(panel.box) }
    for _, tile in ipairs(tiles) do
        if tile.layers.arrows then
            arrows.draw(drawing, panel.snapshot, tile)
        end
    end
    local edged = panel.devices ~= false and not page.bare and tiles or {}
    for _, tile in ipairs(edged) do
        devices.draw_sides(drawing, panel, tile)
    end
    target:set_view()
    -- Over the walls, so that it parts a dark electrode from a dark field.
    if not page.bare then
        local left, top, right, bottom = table.unpack(panel.box)
        local half = 0.2 * page.point
        target:draw({ painter.box(left - half, top - half, right + half, bottom + half) }, 0x999999, 2 * half)
    end
    for _, tile in ipairs(edged) do
        devices.draw_openings(drawing, panel, tile)
    end
    target:set_view()
end

---@param drawing lippmann.Drawing
---@param panel table
local function annotate(drawing, panel)
    local page = drawing.page
    if panel.text or panel.names then
        notes.draw_text(drawing, panel)
    end
    if panel.trace then
        notes.draw_trace(drawing, panel)
    end
    if not page.bare then
        notes.draw_heading(drawing, panel, panel.top)
        if panel.axes then
            notes.draw_axes(drawing, panel, panel.devices ~= false and page.band or 0)
        end
        keys.draw(
            drawing,
            panel.keys,
            panel.box[1] - page.band,
            panel.keys_top,
            panel.box[3] - panel.box[1] + 2 * page.band
        )
    end
end

---@param figure table
---@param page lippmann.Page
---@param shared { scales: lippmann.Scales, outlines: table<string, lippmann.Polylines>[] }
---@param number integer of the frame in its sequence
---@return string bytes
return function(figure, page, shared, number)
    shared.scales.frame = number
    -- A range that grows in one panel outdates those before it.
    while true do
        local target <close> = painter.new(figure.format, page)
        local version = shared.scales.version
        local drawing = {
            painter = target,
            page = page,
            scales = shared.scales,
            outlines = shared.outlines,
            number = number,
            values = {},
        }
        for _, pass in ipairs { draw_picture, annotate } do
            for _, panel in ipairs(figure.panels) do
                pass(drawing, panel)
            end
        end
        keys.draw(drawing, page.keys, 0.6 * page.em, page.keys_top, page.width - 1.2 * page.em)
        if version == shared.scales.version then
            return target:bytes()
        end
    end
end
