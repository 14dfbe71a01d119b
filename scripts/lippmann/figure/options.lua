--- Checks the table that describes a figure, and resolves it into panels.
local Snapshot = require "lippmann.results.snapshot"
local camera = require "lippmann.figure.camera"
local check_font = require "lippmann.figure.font"
local core = require "lippmann.core"
local errors = require "lippmann.base.errors"
local markup = require "lippmann.figure.markup"
local mirrors = require "lippmann.results.mirrors"
local output = require "lippmann.output"
local schema = require "lippmann.base.schema"
local slice = require "lippmann.results.slice"
local space = require "lippmann.base.space"

---@alias lippmann.Color string "#rrggbb", or a name
---@alias lippmann.Pen { color: lippmann.Color?, width: number? } the width is in points
---@alias lippmann.Lines { color: lippmann.Color?, width: number?, spacing: number? }

---@class lippmann.Layers
---@field field (string|false|lippmann.OwnField)?
---@field label string? of the colour bar
---@field log boolean?
---@field colormap ("sequential"|"diverging"|"blues"|"heat"|"gray")?
---@field range number[]?
---@field fluids (boolean|{ drop: lippmann.Color?, ambient: lippmann.Color? })?
---@field outline (boolean|lippmann.Pen)?
---@field earlier (boolean|integer|lippmann.Snapshot[])? a list may have `labels`
---@field contours (boolean|string|{ field: string?, levels: (integer|number[])?, color: string?, width: number? })?
---@field boxes (boolean|lippmann.Pen)?
---@field streamlines (boolean|lippmann.Lines)?
---@field field_lines (boolean|lippmann.Lines)?
---@field arrows (boolean|string|{ field: string?, at: string?, longest: number?, spacing: number?, color: string? })?

---@class lippmann.Panel: lippmann.Layers
---@field snapshot lippmann.Snapshot?
---@field left lippmann.Layers?
---@field right lippmann.Layers?
---@field crop { from: number[], to: number[] }?
---@field follow boolean?
---@field mirror (boolean|string)?
---@field slice (false|lippmann.Slice)?
---@field camera lippmann.Camera?
---@field solids { opacity: number? }?
---@field devices boolean?
---@field axes (boolean|{ x: string?, y: string?, z: string? })?
---@field scale_bar (boolean|number)?
---@field colorbar boolean?
---@field legend (boolean|{ live: string?, grounded: string?, coating: string?, floating: string?, open: string? })?
---@field time boolean?
---@field voltage (boolean|string)?
---@field title string?
---@field letter (boolean|string)?
---@field text (string|{ [1]: string, at: number[]?, color: lippmann.Color? }[])?
---@field trace (false|string|{ quantity: string, duration: number?, range: number[]?, corner: string? })?

---@class lippmann.Figure: lippmann.Panel
---@field panels lippmann.Panel[]?
---@field strip lippmann.Snapshot[]?
---@field columns integer?
---@field width integer?
---@field height integer?
---@field width_mm number?
---@field height_mm number?
---@field dpi number?
---@field font string? a family or a file
---@field font_size number?
---@field bare boolean?
---@field sequence string?
---@field format ("png"|"jpg"|"svg")?
---@field file string?

local optional, record, switch, between = schema.optional, schema.record, schema.switch, schema.between

local MOST_PANELS = 64
local COLORS = {
    black = 0x000000,
    white = 0xFFFFFF,
    gray = 0x808080,
    red = 0xD7191C,
    orange = 0xE69F00,
    green = 0x009E73,
    blue = 0x0072B2,
    purple = 0xCC79A7,
}

local color = optional(function(value, key)
    local digits = schema.string(value, key):match "^#(%x%x%x%x%x%x)$"
    return digits and tonumber(digits, 16) or COLORS[schema.choice(COLORS)(value, key)]
end)

local range = optional(function(value, key)
    local ends = schema.point(value, key)
    local span = math.abs(ends[2] - ends[1])
    if span > 1e200 then
        errors.mistake(key, "%s is too wide, from %g to %g", key, ends[1], ends[2])
    end
    -- As { 0, voltage } is, in a sweep that starts from zero.
    local empty = span <= 1e-12 * math.abs(ends[1]) or span < 1e-200
    return not empty and ends or nil
end)

local flag, width, spacing =
    optional(schema.boolean), optional(between(0.01, 100)), optional(between(2, 1000))
local lines = switch(record { color = color, width = width, spacing = spacing })

--- Takes text as the entry `name` of the table.
---@param name string
---@param checks table<string, lippmann.Check>
---@return lippmann.Check
local function abbreviated(name, checks)
    return switch(
        function(value, key)
            return record(checks)(type(value) == "string" and { [name] = value } or value, key)
        end
    )
end

local label = optional(schema.label)
local function entry(value, key) return value and schema.label(value, key) end
local own_field = record {
    name = schema.label,
    unit = optional(schema.label, ""),
    of = schema.list(Snapshot.check_field, 0, 16),
    value = schema.callable,
    signed = flag,
}

local LAYERS = {
    field = function(value, key)
        return value and (type(value) == "table" and own_field or Snapshot.check_field)(value, key)
    end,
    label = label,
    log = flag,
    colormap = optional(schema.choice(core.colormaps)),
    range = range,
    fluids = switch(record { drop = color, ambient = color }),
    outline = switch(record { color = color, width = width }),
    boxes = switch(record { color = color, width = width }),
    earlier = function(value, key)
        if type(value) ~= "table" then
            return value == true and math.maxinteger or value and schema.whole(1, 1 << 31)(value, key)
        end
        local snapshots = schema.list(Snapshot.check, 0, 10000)({ table.unpack(value) }, key)
        snapshots.labels = optional(schema.list(schema.label, #value, #value))(value.labels, key .. ".labels")
        return snapshots
    end,
    contours = abbreviated("field", {
        field = optional(Snapshot.check_field, "potential"),
        levels = optional(
            function(value, key)
                return (type(value) == "table" and schema.list(schema.number, 1, 200) or schema.whole(1, 200))(
                    value,
                    key
                )
            end,
            20
        ),
        color = color,
        width = width,
    }),
    streamlines = lines,
    field_lines = lines,
    arrows = abbreviated("field", {
        field = optional(schema.choice { velocity = true, force = true, field = true }, "velocity"),
        at = optional(schema.choice { grid = true, interface = true }),
        longest = optional(schema.positive),
        spacing = spacing,
        color = color,
        width = width,
    }),
}

---@param ... table
---@return table
local function merged(...)
    local all = {}
    for _, part in ipairs { ... } do
        for name, value in pairs(part) do
            all[name] = value
        end
    end
    return all
end

local point = space.vector()
local note = record { schema.label, at = optional(point), color = color }
local azimuth, elevation = optional(schema.number), optional(between(-90, 90))
local camera_keys = record {
    azimuth,
    elevation,
    azimuth = azimuth,
    elevation = elevation,
    zoom = optional(between(0.01, 100)),
    target = optional(space.vector(3, nil, "a camera is for three dimensions")),
    fit = optional(schema.choice { view = true, azimuth = true, all = true }),
}

---@type lippmann.Check
local function check_camera(value, key)
    local given = camera_keys(value, key)
    for k, name in ipairs { "azimuth", "elevation" } do
        if given[k] and given[name] then
            errors.mistake(key, "%s has its %s twice, by place and by name", key, name)
        end
        given[name] = given[name] or given[k]
    end
    return given
end

local PANEL = merged(LAYERS, {
    snapshot = optional(Snapshot.check),
    left = optional(record(LAYERS)),
    right = optional(record(LAYERS)),
    crop = optional(record { from = point, to = point }),
    follow = flag,
    mirror = mirrors.check,
    slice = slice.check,
    camera = optional(check_camera),
    solids = optional(record { opacity = optional(between(0, 1)) }),
    devices = flag,
    axes = switch(record { x = label, y = label, z = label }),
    scale_bar = function(value, key) return value == true or value and schema.positive(value, key) end,
    colorbar = flag,
    legend = switch(
        record { live = entry, grounded = entry, coating = entry, floating = label, open = entry }
    ),
    time = flag,
    time_origin = optional(schema.number),
    names = flag,
    share = optional(between(0.01, 100)),
    voltage = function(value, key) return value == true or value and schema.string(value, key) end,
    title = optional(schema.label),
    letter = function(value, key) return value == true or value and schema.label(value, key) end,
    text = optional(function(value, key)
        value = type(value) == "string" and { value } or schema.table(value, key)
        return schema.list(note, 0, 1000)(type(value[1]) == "string" and { value } or value, key)
    end),
    trace = abbreviated("quantity", {
        quantity = optional(schema.string, "contact_radius"),
        duration = optional(schema.positive),
        range = range,
        corner = optional(
            schema.choice { top_left = true, top_right = true, bottom_left = true, bottom_right = true },
            "top_right"
        ),
    }),
})

local pixels, millimetres = optional(schema.whole(16, 16384)), optional(between(5, 2000))

local FIGURE = merged(PANEL, {
    panels = optional(schema.list(record(PANEL), 1, MOST_PANELS)),
    strip = optional(schema.list(Snapshot.check, 1, MOST_PANELS)),
    columns = optional(schema.whole(1, MOST_PANELS)),
    letters = optional(markup.check_letters),
    width = pixels,
    height = pixels,
    width_mm = millimetres,
    height_mm = millimetres,
    dpi = optional(between(10, 4800)),
    font = optional(check_font),
    font_size = optional(between(1, 200)),
    bare = flag,
    sequence = optional(output.check_folder_name),
    format = optional(schema.choice { png = true, jpg = true, svg = true }),
    file = optional(output.check_name { "png", "jpg", "jpeg", "svg", "pdf" }),
})

--- With neither a field nor fluids asked for: the fluids or, if there is one alone, what happens in it.
---@param panel table
---@param half table?
---@return table
local function layers_of(panel, half)
    local layers, scene = merged(panel, half or {}), panel.snapshot.scene
    if half and (half.field or half.fluids) and half.field ~= panel.field then
        layers.field, layers.range, layers.label, layers.log = half.field, half.range, half.label, half.log
    end
    if type(layers.field) == "table" then
        layers.unit, layers.field = layers.field.unit, Snapshot.define(panel.snapshot, layers.field)
    end
    if layers.log and layers.field and Snapshot.is_signed(layers.field) then
        errors.mistake("log", "log needs a field that is positive, but %s has both signs", layers.field)
    end
    if panel.shot and layers.field and not scene.has_drop then
        errors.mistake("field", "field colours the drop's surface, but there is no drop; give a slice")
    elseif layers.field == nil and layers.fluids == nil and not scene.has_drop and not panel.shot then
        layers.field = next(panel.snapshot.potentials) and "potential" or "speed"
    end
    if type(layers.earlier) == "table" then
        local given = layers.earlier
        layers.earlier = { labels = given.labels }
        for k, snapshot in ipairs(given) do
            if snapshot.scene.cells[3] and not panel.slice then
                errors.mistake("earlier", "earlier has a three-dimensional snapshot, which needs a slice")
            end
            layers.earlier[k] = snapshot.scene.cells[3] and slice.of(snapshot, panel.slice) or snapshot
        end
    end
    layers.fluids = not layers.field and layers.fluids ~= false and (layers.fluids or {})
    layers.outline = scene.has_drop and layers.outline ~= false and (layers.outline or {})
    return layers
end

local OF_A_PLANE = { "contours", "boxes", "streamlines", "field_lines", "arrows", "earlier", "left", "right" }

--- A point as a panel needs it. A slice takes its own two coordinates, or all three.
---@param panel table
---@param given number[]
---@param key string
---@return number[]
local function placed(panel, given, key)
    local cut = panel.slice
    return cut and given[3] and { given[cut.axes[1]], given[cut.axes[2]] }
        or space.vector(panel.shot and 3 or 2)(given, key)
end

--- Makes a panel of a three-dimensional case into a slice or a shaded view.
---@param panel table
---@param own table the keys that it does not share with a slice
local function choose_view(panel, own)
    local in_3d = panel.snapshot.scene.cells[3] ~= nil
    panel.slice = not (own.camera and not own.slice) and panel.slice or nil
    panel.slice = panel.slice or slice.usual(panel.snapshot.scene)
    if panel.camera and panel.snapshot.scene.gap then
        errors.mistake("camera", "camera needs three dimensions, but a gap is seen from above")
    elseif own.camera and own.slice then
        errors.mistake("camera", "give either slice or camera, but not both")
    elseif not in_3d and (panel.camera or panel.solids or type(panel.mirror) == "string") then
        space.refuse_flat(
            panel.camera and "camera" or panel.solids and "solids" or "mirror",
            not (panel.camera or panel.solids) and "a mirror given by its axes" or nil
        )
    end
    panel.snapshot, panel.shot =
        panel.slice and slice.of(panel.snapshot, panel.slice) or panel.snapshot, in_3d and not panel.slice
    -- A y slice is seen from above, as the camera sees it; camera.lua says why a plan differs.
    local is_plan = panel.snapshot.scene.is_plan
    panel.reversed = { panel.shot and is_plan, panel.slice and panel.slice.axis == 2 and not is_plan }
    panel.mirrors = in_3d and mirrors.of(panel.snapshot.scene, panel.mirror)
    panel.crop = panel.crop
        and {
            from = placed(panel, panel.crop.from, "crop.from"),
            to = placed(panel, panel.crop.to, "crop.to"),
        }
    panel.text = panel.text and { table.unpack(panel.text) }
    for k, given in ipairs(panel.text or {}) do
        panel.text[k] = merged(given, { at = given.at and placed(panel, given.at, ("text.%d.at"):format(k)) })
    end
    for _, name in ipairs(panel.shot and OF_A_PLANE or {}) do
        if own[name] then
            errors.mistake(name, "%s is drawn on a plane; give a slice, such as slice = { z = 0 }", name)
        end
        panel[name] = nil
    end
    if panel.shot then
        panel.shot, panel.compass, panel.axes = camera.shot(panel), panel.axes, nil
    end
end

local EXCLUSIVE = {
    { "file", "sequence" },
    { "file", "format" },
    { "width", "width_mm" },
    { "height", "height_mm" },
}

---@param input lippmann.Figure?
---@param present lippmann.Snapshot? for the panels that name none
---@return table figure whose `panels` each have a snapshot, and `halves` of layers
return function(input, present)
    local figure = schema.options(input == nil and {} or input, FIGURE)
    for _, pair in ipairs(EXCLUSIVE) do
        if figure[pair[1]] and figure[pair[2]] then
            errors.mistake(pair[2], "give either %s or %s, but not both", pair[1], pair[2])
        end
    end
    local kinds, panels = figure.panels or { {} }, {}
    local sliced = false
    for _, kind in ipairs(figure.panels or {}) do
        sliced = sliced or kind.slice or figure.slice
    end
    for _, kind in ipairs(kinds) do
        for column, snapshot in ipairs(figure.strip or { kind.snapshot or figure.snapshot or present }) do
            local panel = merged(figure, kind, { snapshot = snapshot })
            choose_view(panel, sliced and kind or merged(figure, kind))
            if kind.field ~= nil and kind.field ~= figure.field then
                panel.range, panel.label, panel.log = kind.range, kind.label, kind.log
            end
            -- The letters go to the rows of a strip, unless it has only one.
            local by_row = figure.strip and (kinds[2] or not figure.letters)
            if panel.letter == true or panel.letter == nil and (kinds[2] or figure.letters) then
                panel.letter =
                    markup.letter(figure.letters or "a", #panels // (by_row and #figure.strip or 1) + 1)
            end
            panel.letter = (column == 1 or not by_row) and panel.letter
            panel.halves = { layers_of(panel, panel.left) }
            panel.halves[2] = (panel.left or panel.right) and layers_of(panel, panel.right)
            panels[#panels + 1] = panel
        end
    end
    if #panels < #kinds then
        errors.mistake(nil, "there is nothing to draw: give a snapshot or a strip, or call sim:frame")
    end
    figure.columns = math.min(figure.columns or figure.strip and #figure.strip or #panels, #panels)
    figure.format = figure.file and figure.file:lower():match("%a+$"):gsub("jpeg", "jpg")
        or figure.format
        or "png"
    if figure.format == "pdf" then
        figure.pdf, figure.file, figure.format = figure.file, figure.file:sub(1, -4) .. "svg", "svg"
    end
    figure.panels = panels
    return figure
end
