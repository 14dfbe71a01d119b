--- The picture itself: colours, fluids, outlines, contours and flow lines.
local Snapshot = require "lippmann.results.snapshot"
local core = require "lippmann.core"
local errors = require "lippmann.base.errors"
local painter = require "lippmann.figure.painter"
local scales = require "lippmann.figure.scales"
local units = require "lippmann.base.units"
local view = require "lippmann.figure.view"

local layers = {}

local DROP, AMBIENT, BENEATH_SURFACTANT = 0x8FC7EA, 0xFFFFFF, 0xE4EEF5
--- A logarithmic range that is left open spans this ratio.
local LOG_SPAN = 1000
--- Okabe and Ito's colours, which readers with any colour vision can tell apart.
layers.PALETTE = { 0x0072B2, 0xD55E00, 0x009E73, 0xCC79A7, 0xE69F00, 0x56B4E9 }

--- One pass over a figure.
---@class lippmann.Drawing
---@field painter lippmann.Painter
---@field page lippmann.Page
---@field scales lippmann.Scales
---@field outlines table<string, lippmann.Polylines>[] of the sequence's frames, by slice
---@field number integer how many of those came before this one
---@field values table<table, number[]> the least and greatest that a half shows of its field

---@param half table
---@return string
function layers.shades(half)
    return core.colormaps[half.colormap or Snapshot.is_signed(half.field) and "diverging" or "sequential"]
end

---@param half table
---@return number[]?
function layers.given_range(half) return half.range or half.field == "phase" and { 0, 1 } or nil end

--- That of a half's colours, so far.
---@param all lippmann.Scales
---@param half table
---@return number[]
function layers.range(all, half)
    local range = layers.given_range(half) or scales.range(all, half.field)
    return half.log and not half.range and { range[2] / LOG_SPAN, range[2] } or range
end

--- Black or white, whichever shows on the middle of the colour map.
---@param half table
---@return integer
function layers.ink(half)
    return half.field and layers.shades(half):byte(3 * 128 + 2) < 160 and 0xFFFFFF or 0x1A1A1A
end

--- Those of a half's values, and of its range.
---@param drawing lippmann.Drawing
---@param half table
---@param values string
---@param sign number that they are shown with
---@return string
---@return number[]
function layers.logarithms(drawing, half, values, sign)
    local range = layers.range(drawing.scales, half)
    local least = math.min(range[1], range[2])
    if least <= 0 or sign < 0 then
        errors.mistake("log", "log needs a field and a range that are positive, but %s is not", half.field)
    end
    return core.take_logarithms(values, 0.1 * least), { math.log(range[1], 10), math.log(range[2], 10) }
end

--- The medium that a half's species is kept to, if the case has a drop.
---@param snapshot lippmann.Snapshot
---@param half table
---@return string?
local function medium_of(snapshot, half)
    local own = snapshot.scene.has_drop and (snapshot.scene.species or {})[half.field]
    return own and own.fluid or nil
end

--- Widens the range of a field to what a tile shows of it.
---@param drawing lippmann.Drawing
---@param snapshot lippmann.Snapshot
---@param tile lippmann.Tile
---@param field string
---@param given number[]?
---@return number[] range
---@return number[] values the least and the greatest
local function survey(drawing, snapshot, tile, field, given)
    local plane = Snapshot.plane(snapshot, field)
    local span, sign, offset = core.span_plane(plane, tile.window), view.parity(tile, field)
    if medium_of(snapshot, { field = field }) == "interface" then
        local least, most = math.huge, 0
        for _, line in ipairs(Snapshot.interface(snapshot)) do
            for _, value in ipairs(core.sample_plane(plane, line)) do
                least, most = math.min(least, value), math.max(most, value)
            end
        end
        span = least <= most and { least, most, least, most } or span
    end
    local function shown(k)
        local a, b = sign * span[k] + offset, sign * span[k + 1] + offset
        return math.min(a, b), math.max(a, b)
    end
    local low, high = shown(3)
    return given or scales.range(drawing.scales, field, low, high, Snapshot.is_signed(field)), { shown(1) }
end

--- What lies on the interface colours that line, and no area.
---@param drawing lippmann.Drawing
---@param snapshot lippmann.Snapshot
---@param plane lippmann.Plane
---@param shades string
---@param range number[]
local function colour_interface(drawing, snapshot, plane, shades, range)
    local by_shade = {}
    for _, line in ipairs(Snapshot.interface(snapshot)) do
        for k, value in ipairs(core.sample_plane(plane, line)) do
            local share = math.min(math.max((value - range[1]) / (range[2] - range[1]), 0), 1)
            local shade = share == share and 3 * math.floor(85 * share + 0.5) or 0
            by_shade[shade] = by_shade[shade] or {}
            table.insert(by_shade[shade], { table.unpack(line, math.max(2 * k - 3, 1), 2 * k) })
        end
    end
    drawing.painter:draw(Snapshot.interface(snapshot, true), BENEATH_SURFACTANT)
    for shade = 0, 255, 3 do
        local color = (">I3"):unpack(shades, 3 * shade + 1)
        drawing.painter:draw(by_shade[shade] or {}, color, 2.5 * drawing.page.point)
    end
end

--- Paints out the other fluid, where the species has no concentration at all.
---@param drawing lippmann.Drawing
---@param snapshot lippmann.Snapshot
---@param tile lippmann.Tile
local function blank_other_fluid(drawing, snapshot, tile)
    local fluid = medium_of(snapshot, tile.layers)
    local lines = fluid and { table.unpack(Snapshot.interface(snapshot, true)) }
    if fluid == "drop" then -- a box that runs against the drops' outlines leaves them as holes
        local left, bottom, right, top = table.unpack(tile.window)
        local x, y = math.min(left, right), math.min(bottom, top)
        lines[#lines + 1] = painter.box(left + right - x, y, x, bottom + top - y)
    end
    if lines then
        drawing.painter:draw(lines, AMBIENT)
    end
end

---@param drawing lippmann.Drawing
---@param snapshot lippmann.Snapshot
---@param tile lippmann.Tile
---@param draw_floor fun()
local function colour(drawing, snapshot, tile, draw_floor)
    local half, window = tile.layers, tile.window
    if half.field then
        local given = layers.given_range(half)
        local range, values = survey(drawing, snapshot, tile, half.field, given)
        local sign, offset = view.parity(tile, half.field)
        local old = drawing.values[half] or values
        drawing.values[half] = { math.min(old[1], values[1]), math.max(old[2], values[2]) }
        scales.note(drawing.scales, half.field, given, values)
        local plane = Snapshot.plane(snapshot, half.field)
        range = { sign * (range[1] - offset), sign * (range[2] - offset) }
        if half.log then
            plane.values, range = layers.logarithms(drawing, half, plane.values, sign)
        end
        if medium_of(snapshot, half) == "interface" then
            return colour_interface(drawing, snapshot, plane, layers.shades(half), range)
        end
        drawing.painter:paint(plane, layers.shades(half), range)
        blank_other_fluid(drawing, snapshot, tile)
    elseif half.fluids then
        if (half.fluids.ambient or AMBIENT) ~= 0xFFFFFF then
            drawing.painter:draw({ painter.box(table.unpack(window)) }, half.fluids.ambient)
        end
        draw_floor()
        drawing.painter:draw(Snapshot.interface(snapshot, true), half.fluids.drop or DROP)
    end
end

---@param drawing lippmann.Drawing
---@param snapshot lippmann.Snapshot
---@param tile lippmann.Tile
local function contours(drawing, snapshot, tile)
    local style = tile.layers.contours
    local levels, plane = style.levels, Snapshot.plane(snapshot, style.field)
    local sign, offset = view.parity(tile, style.field)
    if type(levels) == "number" then
        local given = tile.layers.field == style.field and tile.layers.range or nil
        local range = survey(drawing, snapshot, tile, style.field, given)
        local step = units.round_up(math.abs(range[2] - range[1]) / levels)
        -- A line at a conductor's own potential would wander through its inside.
        levels = {}
        for k = math.floor(math.min(range[1], range[2]) / step), math.max(range[1], range[2]) / step - 0.5 do
            levels[#levels + 1] = (k + 0.5) * step
        end
    end
    for _, level in ipairs(levels) do
        local lines = errors.checked(core.trace(plane, sign * (level - offset)))
        drawing.painter:draw(
            lines,
            style.color or layers.ink(tile.layers),
            (style.width or 0.4) * drawing.page.point,
            0.8
        )
    end
end

--- The borders between nested grids, which lie where the cells' size doubles.
---@param drawing lippmann.Drawing
---@param snapshot lippmann.Snapshot
---@param tile lippmann.Tile
local function boxes(drawing, snapshot, tile)
    local pen, plane = tile.layers.boxes, Snapshot.plane(snapshot, "cell_size")
    local size, largest = table.unpack(core.span_plane(plane, tile.window))
    while 0 < size and size < 0.75 * largest do
        local lines = errors.checked(core.trace(plane, 1.5 * size))
        drawing.painter:draw(lines, pen.color or layers.PALETTE[3], (pen.width or 0.5) * drawing.page.point)
        size = 2 * size
    end
end

--- Whether no fluid crosses any side.
---@param scene lippmann.Scene
---@return boolean
local function is_closed(scene)
    for _, side in pairs(scene.sides) do
        if side.type == "periodic" or side.type == "open" or side.ports and side.ports[1] then
            return false
        end
    end
    return true
end

---@param drawing lippmann.Drawing
---@param snapshot lippmann.Snapshot
---@param tile lippmann.Tile
---@param vector "velocity"|"field"
---@param style table
local function flow_lines(drawing, snapshot, tile, vector, style)
    local point = drawing.page.point / math.abs(tile.view[1])
    local scene = snapshot.scene
    local x = Snapshot.plane(snapshot, vector .. "_" .. Snapshot.axis(scene, 1))
    local y = Snapshot.plane(snapshot, vector .. "_" .. Snapshot.axis(scene, 2))
    -- Fluid passes through a slice, so its flow has no stream function.
    if vector == "velocity" and not scene.cut and is_closed(scene) then
        x.values, y.values = core.remove_sound(y, scene.geometry == "axisymmetric")
    end
    local lines, heads = errors.checked(core.trace(x, y, tile.window, (style.spacing or 8) * point)), {}
    local sense, width = vector == "field" and tile.polarity or 1, style.width or 0.4
    for k, line in ipairs(lines) do
        local middle = #line // 4 * 2 - 1
        local dx, dy = line[middle + 2] - line[middle], line[middle + 3] - line[middle + 1]
        local stretch = sense * (2 + 2.5 * width) * point / math.sqrt(dx * dx + dy * dy)
        heads[k] = painter.head(
            line[middle] + dx * stretch / 2,
            line[middle + 1] + dy * stretch / 2,
            dx * stretch,
            dy * stretch
        )
    end
    local color = style.color or layers.ink(tile.layers)
    drawing.painter:draw(lines, color, width * drawing.page.point, 0.85)
    drawing.painter:draw(heads, color)
end

---@param drawing lippmann.Drawing
---@param half table
local function earlier_outlines(drawing, half)
    local earlier, width = half.earlier, 0.7 * drawing.page.point
    if type(earlier) == "table" then
        for k, snapshot in ipairs(earlier) do
            local color = earlier.labels and layers.PALETTE[(k - 1) % #layers.PALETTE + 1] or layers.ink(half)
            drawing.painter:draw(
                Snapshot.interface(snapshot),
                color,
                width,
                earlier.labels and 1 or 0.15 + 0.5 * k / #earlier
            )
        end
        return
    end
    local count, key = math.min(earlier, drawing.number), half.slice and half.slice.key or ""
    for k = 1, count do
        drawing.painter:draw(
            drawing.outlines[drawing.number - count + k][key] or {},
            layers.ink(half),
            width,
            0.15 + 0.5 * k / count
        )
    end
end

---@param drawing lippmann.Drawing
---@param snapshot lippmann.Snapshot
---@param tile lippmann.Tile
---@param draw_floor fun() draws what lies beneath the drop
function layers.draw(drawing, snapshot, tile, draw_floor)
    local half = tile.layers
    drawing.painter:set_view(tile.view)
    colour(drawing, snapshot, tile, draw_floor)
    if half.contours then
        contours(drawing, snapshot, tile)
    end
    if half.boxes then
        boxes(drawing, snapshot, tile)
    end
    if half.streamlines then
        flow_lines(drawing, snapshot, tile, "velocity", half.streamlines)
    end
    if half.field_lines then
        flow_lines(drawing, snapshot, tile, "field", half.field_lines)
    end
    if half.earlier then
        earlier_outlines(drawing, half)
    end
    local medium = medium_of(snapshot, half)
    if half.outline and medium ~= "interface" then
        local lines, ink =
            Snapshot.interface(snapshot), half.outline.color or layers.ink(medium and {} or half)
        local width = (half.outline.width or 0.9) * drawing.page.point
        -- A faint dark edge lets a white line show against the light end of a map.
        if ink == 0xFFFFFF then
            drawing.painter:draw(lines, 0, 2 * width, 0.4)
        end
        drawing.painter:draw(lines, ink, width)
    end
end

return layers
