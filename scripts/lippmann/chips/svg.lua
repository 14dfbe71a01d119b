--- The outlines in an SVG drawing, be it a plain one or one of MicroDrop's.
local core = require "lippmann.core"
local curves = require "lippmann.chips.curves"
local path = require "lippmann.chips.path"
local text = require "lippmann.base.text"

---@class lippmann.Element
---@field name string
---@field line integer
---@field attributes table<string, string> one with a prefix starts with a colon
---@field text string?
---@field [integer] lippmann.Element

---@class lippmann.SvgReader
---@field source lippmann.Source
---@field pixel number in metres
---@field by_id table<string, lippmann.Element>
---@field drafts lippmann.Draft[]

local INCH = 0.0254
local METRES = { mm = 1e-3, cm = 1e-2, ["in"] = INCH, pt = INCH / 72, pc = INCH / 6, q = 0.25e-3 }
local GROUPS = { g = true, a = true, switch = true, svg = true }
local DEEPEST = 64

---@param words string?
---@return number? value
---@return string? unit
local function split_length(words)
    local number, unit = (words or ""):sub(1, 100):match "^%s*(.-)%s*([%a%%]*)%s*$"
    return text.finite(number), unit:lower()
end

--- In the element's own units.
---@param reader lippmann.SvgReader
---@param element lippmann.Element
---@param key string
---@return number? nil if it is not given
local function length_of(reader, element, key)
    local words = element.attributes[key]
    local value, unit = split_length(words)
    local factor = METRES[unit] and METRES[unit] / reader.pixel or (unit == "" or unit == "px") and 1
    if words and words ~= "auto" and not (value and factor) then
        reader.source:refuse(element.line, '%s="%s" is not a length that can be read', key, words)
    end
    return value and value * factor
end

---@param element lippmann.Element
---@param key string
---@return string?
local function style_of(element, key)
    local pattern = ";%s*" .. key:gsub("%-", "%%-") .. "%s*:%s*([^;%s]+)"
    return (";" .. (element.attributes.style or "")):match(pattern) or element.attributes[key]
end

---@param get fun(key: string): number?
---@return lippmann.Line[]
local function rectangle(get)
    local x, y, width, height, line = get "x" or 0, get "y" or 0, get "width" or 0, get "height" or 0, {}
    local rx = math.min(get "rx" or get "ry" or 0, width / 2)
    local ry = math.min(get "ry" or get "rx" or 0, height / 2)
    for k, corner in ipairs { { width - rx, height - ry }, { rx, height - ry }, { rx, ry }, { width - rx, ry } } do
        local map = { rx, 0, 0, ry, x + corner[1], y + corner[2] }
        curves.arc(map, (k - 1) * math.pi / 2, rx + ry > 0 and math.pi / 2 or 0, line)
    end
    curves.add(line, line[1], line[2])
    return { line }
end

---@param get fun(key: string): number?
---@return lippmann.Line[]
local function ellipse(get)
    local rx, ry = get "r" or get "rx" or get "ry" or 0, get "r" or get "ry" or get "rx" or 0
    return { curves.arc({ rx, 0, 0, ry, get "cx" or 0, get "cy" or 0 }, 0, 2 * math.pi) }
end

local SHAPES = {
    rect = rectangle,
    circle = ellipse,
    ellipse = ellipse,
    line = function(get) return { { get "x1" or 0, get "y1" or 0, get "x2" or 0, get "y2" or 0 } } end,
}

---@param reader lippmann.SvgReader
---@param element lippmann.Element
---@return lippmann.Line[]? nil if it is no shape
local function lines_of(reader, element)
    local name, own = element.name, element.attributes
    local function spend(points) reader.source:spend("points", points, element.line) end
    if SHAPES[name] then
        local lines = SHAPES[name](function(key) return length_of(reader, element, key) end)
        spend(#lines[1] // 2)
        return lines
    end
    local data = name == "path" and (own.d or "")
        or (name == "polygon" or name == "polyline")
            and "M" .. (own.points or "") .. (name == "polygon" and "z" or "")
    if data then
        local lines, rest = path.lines(data, spend)
        return lines or reader.source:refuse(element.line, 'the %s cannot be read from "%s" on', name, rest)
    end
end

---@param reader lippmann.SvgReader
---@param element lippmann.Element
---@param map lippmann.Affine of its parent
---@return lippmann.Affine
local function map_of(reader, element, map)
    local words = element.attributes.transform or ""
    local own = path.transform(words == "none" and "" or words)
    if not own or (";" .. (element.attributes.style or "")):find ";%s*transform%s*:" then
        reader.source:refuse(element.line, "its transform cannot be read; save the file as plain SVG")
    end
    return curves.compose(map, own)
end

--- What an element takes from those round it.
---@class lippmann.SvgContext
---@field map lippmann.Affine
---@field layer lippmann.Element? the one that is wanted, until it has been entered
---@field copy lippmann.Element? the `use` that it is a copy for
---@field prefix string? that `use`'s id, in a copy of a group
---@field rule string?
---@field depth integer

---@param reader lippmann.SvgReader
---@param element lippmann.Element
---@param outer lippmann.SvgContext
local function walk(reader, element, outer)
    local source, own = reader.source, element.attributes
    local is_hidden = style_of(element, "display") == "none" or style_of(element, "visibility") == "hidden"
    source:spend("shapes", 1, element.line)
    if outer.depth > DEEPEST then
        source:refuse(element.line, "copies are nested more than %d deep, or refer to themselves", DEEPEST)
    elseif outer.layer and not GROUPS[element.name] then
        return
    elseif is_hidden and not outer.layer then
        return source:warn(element.line, "this and any other hidden parts are left out")
    end
    ---@type lippmann.SvgContext
    local inner = {
        map = map_of(reader, element, outer.map),
        layer = outer.layer ~= element and outer.layer or nil,
        rule = style_of(element, "fill-rule") or outer.rule,
        prefix = outer.prefix,
        depth = outer.depth + 1,
    }
    if
        not inner.layer
        and (style_of(element, "clip-path") or style_of(element, "mask") or "none") ~= "none"
    then
        source:warn(element.line, "clipping is not applied, so a pad may be larger than it is shown")
    end
    if outer.depth > 0 and (element.name == "use" or element.name == "svg") then
        local shift = curves.shift(length_of(reader, element, "x") or 0, length_of(reader, element, "y") or 0)
        inner.map = curves.compose(inner.map, shift)
    end
    if element.name == "use" then
        local link = own.href or own[":href"] or ""
        inner.copy = outer.copy or element
        local target = reader.by_id[link:match "^#(.*)"]
        walk(
            reader,
            target or source:refuse(element.line, '"%s" is not in this file, and no other is opened', link),
            inner
        )
    elseif GROUPS[element.name] or outer.copy and element.name == "symbol" then
        if outer.depth > 0 and own.viewBox and not inner.layer then
            source:refuse(element.line, "a drawing within the drawing cannot have a viewBox; ungroup it")
        end
        inner.copy = #element == 1 and outer.copy or nil
        if outer.copy and not inner.copy then
            inner.prefix = (outer.prefix or "") .. (outer.copy.attributes.id or #reader.drafts + 1) .. "/"
        end
        for _, child in ipairs(element) do
            walk(reader, child, inner)
        end
    end
    local lines = lines_of(reader, element)
    for k, line in ipairs(lines or {}) do
        lines[k] = curves.mapped(line, inner.map)
    end
    local named = outer.copy or element
    reader.drafts[#reader.drafts + 1] = lines
        and {
            name = named.attributes.id and (outer.prefix or "") .. named.attributes.id,
            channels = named.attributes["data-channels"],
            line = named.line,
            lines = lines,
            is_nonzero = inner.rule ~= "evenodd",
        }
end

--- The map from the drawing's own units to its page, and that page's unit.
---@param reader lippmann.SvgReader
---@param root lippmann.Element
---@return lippmann.Affine
---@return number? unit of the drawing, in metres
local function page_of(reader, root)
    local box, scales, is_known =
        path.numbers(root.attributes.viewBox or "") or {}, {}, root.attributes[":version"]
    if root.attributes.viewBox and not (#box == 4 and box[3] > 0 and box[4] > 0) then
        reader.source:refuse(root.line, "the viewBox needs a corner, and a width and a height above 0")
    end
    for axis, key in ipairs { "width", "height" } do
        local value, unit = split_length(root.attributes[key])
        is_known = is_known or METRES[unit]
        if value and value > 0 and unit ~= "%" then
            scales[#scales + 1] = box[1] and length_of(reader, root, key) / box[2 + axis] or 1
        end
    end
    local least = math.min(scales[1] or 1, scales[2] or math.huge)
    local map = curves.shift(-(box[1] or 0), -(box[2] or 0))
    if scales[2] and (root.attributes.preserveAspectRatio or ""):find "none" then
        map = curves.compose({ scales[1] / least, 0, 0, scales[2] / least, 0, 0 }, map)
    end
    return map, is_known and (scales[1] or not box[1]) and least * reader.pixel or nil
end

---@param source lippmann.Source
---@param layer string?
---@return lippmann.Draft[]
---@return number? unit
return function(source, layer)
    local root, fault, line = core.parse_xml(source.contents)
    if not root or root.name ~= "svg" then
        source:refuse(line, "the file %s", fault or "is XML, but not SVG")
    end
    -- Inkscape had 90 pixels to the inch before 0.92.
    local minor = tonumber((root.attributes[":version"] or ""):match "^0%.(%d+)")
    local reader =
        { source = source, pixel = INCH / (minor and minor < 92 and 90 or 96), by_id = {}, drafts = {} }
    local map, unit = page_of(reader, root)
    local layers = {}
    local function index(element)
        local own = element.attributes
        reader.by_id[own.id or false] = reader.by_id[own.id or false] or element
        if element.name == "g" and (own[":label"] or own.id) then
            layers[own[":label"] or own.id] = layers[own[":label"] or own.id] or element
        elseif element.name == "scale" then
            -- MicroDrop's, which is the area of a square pixel in mm^2.
            local area = text.finite(element.text or "") or 0
            unit = area > 0 and 1e-3 * math.sqrt(area)
                or source:refuse(element.line, "the scale must be a number above 0")
        end
        for _, child in ipairs(element) do
            index(child)
        end
    end
    index(root)
    if layer and not layers[layer] then
        source:refuse(
            nil,
            'there is no layer "%s"; %s',
            layer,
            next(layers) and text.suggest(layer, layers) or "it has none"
        )
    end
    walk(reader, root, { map = map, layer = layers[layer or "Device"], depth = 0 })
    return reader.drafts, unit
end
