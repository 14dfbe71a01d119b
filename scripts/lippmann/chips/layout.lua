--- A chip's pads, from its drawing. They are seen from above: x goes to the right, and z down the page.
local Source = require "lippmann.chips.source"
local curves = require "lippmann.chips.curves"
local errors = require "lippmann.base.errors"
local opendrop = require "lippmann.chips.opendrop"
local outlines = require "lippmann.chips.outlines"
local polygons = require "lippmann.shapes.polygons"
local protocols = require "lippmann.chips.protocol"
local read_dxf = require "lippmann.chips.dxf"
local read_svg = require "lippmann.chips.svg"
local schema = require "lippmann.base.schema"
local space = require "lippmann.base.space"
local spellings = require "lippmann.base.spellings"
local text = require "lippmann.base.text"

local optional = schema.optional

---@class lippmann.Pad
---@field outline lippmann.Shape
---@field center number[] its centroid, as { x, z }
---@field area number
---@field from number[]
---@field to number[]
---@field channels string[]

---@class lippmann.Layout
---@field pads table<string, lippmann.Pad>
---@field names string[] in the file's order
---@field from number[]
---@field to number[]
---@field channels table<string, string[]> of each pad of the whole chip, even after a crop
local Layout = { __name = "layout" }
Layout.__index = Layout

--- A pad whose name is a number can be asked for by that number.
local BY_NUMBER =
    { __index = function(pads, key) return math.type(key) and rawget(pads, protocols.key(key)) or nil end }

---@param pads table<string, lippmann.Pad>
---@param names string[]
---@param channels table<string, string[]>
---@return lippmann.Layout
local function new_layout(pads, names, channels)
    local layout = { pads = setmetatable({}, BY_NUMBER), names = names, channels = channels }
    for _, name in ipairs(names) do
        layout.pads[name] = pads[name]
        layout.from, layout.to = space.bounds({ pads[name].from, pads[name].to }, layout.from, layout.to)
    end
    return setmetatable(layout, Layout)
end

---@param self any
---@return lippmann.Layout
local function own(self)
    return getmetatable(self) == Layout and self
        or errors.mistake(nil, "call a layout's methods with a colon, as in chip:electrodes { ... }")
end

--- The pads that are named, or else those that reach into a rectangle. They stay where they are.
---@param wanted (string|integer)[]|{ from: number[], to: number[] }
---@return lippmann.Layout
function Layout:crop(wanted)
    local names, is_kept, pads = {}, {}, own(self).pads
    if schema.table(wanted, "the list of pads")[1] == nil then
        local o = schema.options(wanted, { from = schema.point, to = schema.point })
        local from, to = space.bounds { o.from, o.to }
        for name, pad in pairs(pads) do
            is_kept[name] = pad.to[1] > from[1]
                and pad.from[1] < to[1]
                and pad.to[2] > from[2]
                and pad.from[2] < to[2]
        end
    else
        for _, name in ipairs(protocols.keys(wanted, "the list of pads")) do
            is_kept[schema.choice(pads)(name, "each pad")] = true
        end
    end
    for _, name in ipairs(self.names) do
        names[#names + 1] = is_kept[name] and name or nil
    end
    return new_layout(
        pads,
        names[1] and names or errors.mistake("from", "no pad lies in that rectangle"),
        self.channels
    )
end

local DOMAIN = {
    gap = schema.positive,
    spacing = schema.positive,
    margin = optional(schema.not_negative, 0),
    geometry = optional(schema.choice { gap = true, ["3d"] = true }, "gap"),
}

--- A domain of whole cells round the pads.
---@param options { gap: number, spacing: number, margin: number?, geometry: ("gap"|"3d")? }
---@return table
function Layout:domain(options)
    local o = schema.options(options, DOMAIN)
    local layers = math.max(1, math.floor(o.gap / o.spacing + 0.5))
    if o.geometry == "3d" and math.abs(layers * o.spacing - o.gap) > 1e-6 * o.gap then
        errors.mistake(
            "spacing",
            "in three dimensions, spacing must divide the gap, as %g does",
            o.gap / layers
        )
    end
    local domain = { size = { 0, o.gap, 0 }, cells = { 0, layers, 0 }, origin = { 0, 0, 0 } }
    for k, axis in ipairs { 1, 3 } do
        domain.cells[axis] = math.ceil((own(self).to[k] - self.from[k] + 2 * o.margin) / o.spacing - 1e-6)
        domain.size[axis] = domain.cells[axis] * o.spacing
        domain.origin[axis] = (self.from[k] + self.to[k] - domain.size[axis]) / 2
    end
    domain.geometry = o.geometry == "gap" and "gap" or nil
    return domain
end

local ELECTRODES = {
    protocol = optional(protocols.check),
    boundary = optional(schema.choice { bottom = true, top = true }, "bottom"),
}

--- For a case. A pad is at 0 V unless the protocol says otherwise.
---@param options { protocol: lippmann.Protocol?, boundary: ("bottom"|"top")? }?
---@return table<string, lippmann.Electrode>
function Layout:electrodes(options)
    local channels, o, electrodes = own(self).channels, schema.options(options or {}, ELECTRODES), {}
    local potentials = o.protocol and protocols.potentials(o.protocol, channels) or {}
    for name, pad in pairs(self.pads) do
        electrodes[name] = { boundary = o.boundary, outline = pad.outline, potential = potentials[name] or 0 }
    end
    return electrodes
end

--- By what it holds, whatever its name.
---@param source lippmann.Source
---@return function
local function reader_of(source)
    local start = source.contents:match "^%s*(.?)"
    if source.contents:find "^AutoCAD Binary" then
        source:refuse(nil, "the file is a binary DXF; save it as text, which programs call ASCII")
    end
    return start == "<" and read_svg
        or start:find "[[{]" and opendrop.layout
        or start:find "%d" and read_dxf
        or source:refuse(nil, "the file is not SVG, DXF or an OpenDrop's JSON")
end

--- A pad with no name takes the words that stand on it, or else its number in the file.
---@param source lippmann.Source
---@param draft lippmann.Draft
---@param number integer
---@param labels lippmann.Label[]
---@return string
local function name_of(source, draft, number, labels)
    source:spend("comparisons", #labels)
    for _, label in ipairs(labels) do
        local x, y = label.at[1], label.at[2]
        local is_near = x > draft.from[1] and x < draft.to[1] and y > draft.from[2] and y < draft.to[2]
        if is_near and outlines.winding(source, draft.lines, label.at) > 0 then
            return label.words
        end
    end
    return draft.name or "pad" .. number
end

---@param draft lippmann.Draft
---@param unit number
---@return lippmann.Pad
local function pad_of(draft, unit)
    local scale, lines, channels = { unit, 0, 0, unit, 0, 0 }, {}, {}
    for k, ring in ipairs(draft.lines) do
        lines[k] = curves.mapped(ring, scale)
    end
    for channel in (draft.channels or ""):gmatch "[^%s,;]+" do
        channels[#channels + 1] = channel
    end
    local outline = polygons(lines)
    outline.lines = lines
    return {
        outline = outline,
        area = draft.area * unit * unit,
        center = curves.mapped(draft.center, scale),
        from = curves.mapped(draft.from, scale),
        to = curves.mapped(draft.to, scale),
        channels = channels,
    }
end

local OPTIONS = {
    file = schema.string,
    unit = optional(spellings.check_length),
    layer = optional(schema.string),
    channels = optional(schema.named(protocols.keys), {}),
}

---@param options { file: string, unit: (string|number)?, layer: string?, channels: table<string, string[]>? }
---@return lippmann.Layout
return function(options)
    local o = schema.options(options, OPTIONS)
    local source, pads, names, channels = Source.open(o.file), {}, {}, {}
    local read = reader_of(source)
    if o.layer and read == opendrop.layout then
        errors.mistake("layer", "an OpenDrop's file has no layers")
    end
    local drafts, unit, labels = read(source, o.layer)
    drafts = outlines.pads(source, drafts)
    unit = o.unit
        or unit
        or source:refuse(nil, 'the file gives its lengths no unit; give one, such as unit = "mm"')
    if not (unit > 1e-15 and unit < 1e15) then
        source:refuse(nil, "its unit would be %g m, which no drawing has", unit)
    end
    for k, draft in ipairs(drafts) do
        local name = name_of(source, draft, k, labels or {})
        if pads[name] then
            source:refuse(draft.line, 'two pads have the name "%s"', name)
        end
        names[k], pads[name] = name, pad_of(draft, unit)
        channels[name] = pads[name].channels
    end
    for _, channel in ipairs(text.sorted_keys(o.channels)) do
        for _, name in ipairs(o.channels[channel]) do
            table.insert(channels[schema.choice(pads)(name, "channels." .. channel)], channel)
        end
    end
    return new_layout(pads, names, channels)
end
