--- Checks the table that describes a figure, and resolves it into panels.
local Snapshot = require "lippmann.snapshot"
local check_font = require "lippmann.figure.font"
local core = require "lippmann.core"
local errors = require "lippmann.errors"
local output = require "lippmann.output"
local scales = require "lippmann.figure.scales"
local schema = require "lippmann.schema"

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
---@field streamlines (boolean|lippmann.Lines)?
---@field field_lines (boolean|lippmann.Lines)?
---@field arrows (boolean|string|{ field: string?, at: string?, longest: number?, spacing: number?, color: string? })?

---@class lippmann.Panel: lippmann.Layers
---@field snapshot lippmann.Snapshot?
---@field left lippmann.Layers?
---@field right lippmann.Layers?
---@field crop { from: number[], to: number[] }?
---@field follow boolean?
---@field mirror boolean?
---@field devices boolean?
---@field axes (boolean|{ x: string?, y: string? })?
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

local note = record { schema.label, at = optional(schema.point), color = color }

local PANEL = merged(LAYERS, {
    snapshot = optional(Snapshot.check),
    left = optional(record(LAYERS)),
    right = optional(record(LAYERS)),
    crop = optional(record { from = schema.point, to = schema.point }),
    follow = flag,
    mirror = flag,
    devices = flag,
    axes = switch(record { x = label, y = label }),
    scale_bar = function(value, key) return value == true or value and schema.positive(value, key) end,
    colorbar = flag,
    legend = switch(
        record { live = label, grounded = label, coating = label, floating = label, open = label }
    ),
    time = flag,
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
    if layers.log and layers.field and scales.is_signed(layers.field) then
        errors.mistake("log", "log needs a field that is positive, but %s has both signs", layers.field)
    end
    if layers.field == nil and layers.fluids == nil and not scene.has_drop then
        layers.field = next(panel.snapshot.potentials) and "potential" or "speed"
    end
    layers.fluids = not layers.field and layers.fluids ~= false and (layers.fluids or {})
    layers.outline = scene.has_drop and layers.outline ~= false and (layers.outline or {})
    return layers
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
    for _, kind in ipairs(kinds) do
        for column, snapshot in ipairs(figure.strip or { kind.snapshot or figure.snapshot or present }) do
            local panel = merged(figure, kind, { snapshot = snapshot })
            if kind.field ~= nil and kind.field ~= figure.field then
                panel.range, panel.label, panel.log = kind.range, kind.label, kind.log
            end
            if column == 1 and (panel.letter == true or panel.letter == nil and #kinds > 1) then
                panel.letter = string.char(97 + #panels // (figure.strip and #figure.strip or 1) % 26)
            end
            panel.letter = column == 1 and panel.letter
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
