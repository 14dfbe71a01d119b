--- The outlines in a DXF drawing. Its file is a list of pairs of lines: a code, and then a value.
local curves = require "lippmann.chips.curves"
local text = require "lippmann.base.text"

--- Its pairs in order, and the first value of each code.
---@class lippmann.Entity
---@field kind string
---@field line integer
---@field codes integer[]
---@field values (number|string)[]
---@field first table<integer, any>
---@field parts lippmann.Entity[] of a block, a section or an old polyline

--- By the header's $INSUNITS.
local METRES = {
    0.0254,
    0.3048,
    [4] = 1e-3,
    [5] = 1e-2,
    [6] = 1,
    [8] = 2.54e-8,
    [9] = 2.54e-5,
    [12] = 1e-9,
    [13] = 1e-6,
    [14] = 0.1,
}
local ENDS = { ENDSEC = "SECTION", ENDBLK = "BLOCK", SEQEND = "POLYLINE" }
local NOTES = {
    TEXT = true,
    MTEXT = true,
    DIMENSION = true,
    POINT = true,
    VIEWPORT = true,
    ATTDEF = true,
    ATTRIB = true,
    LEADER = true,
}
local DEEPEST, HIGHEST_DEGREE = 64, 11

---@param source lippmann.Source
---@return lippmann.Entity[] sections
local function read_sections(source)
    local top = { parts = {} }
    local open, entity, line = { top }, nil, -1
    for code_text, value in source.contents:gmatch "([^\n]*)\n?([^\n]*)\n?" do
        local code = math.tointeger(tonumber(code_text))
        line, value = line + 2, value:sub(value:match "^%s*()"):match "^.*%S" or ""
        if code == 0 and value == "EOF" then
            return top.parts
        elseif not code then
            source:refuse(line, 'a group code of DXF should stand here, not "%s"', text.cut(code_text, 30))
        elseif code == 0 then
            source:spend("entities", 1, line)
            entity = { kind = value, line = line + 1, codes = {}, values = {}, first = {}, parts = {} }
            if not ENDS[value] then
                table.insert(open[#open].parts, entity)
            elseif ENDS[value] == open[#open].kind then
                open[#open] = nil
            end
            open[#open + 1] = (value == "SECTION" or value == "BLOCK" or value == "POLYLINE") and entity
                or nil
        elseif entity then
            if code >= 10 and code < 100 or code >= 210 and code <= 230 then
                value = text.finite(value)
                    or source:refuse(line + 1, '"%s" is not a number', text.cut(value, 30))
            end
            entity.codes[#entity.codes + 1], entity.values[#entity.values + 1] = code, value
            entity.first[code] = entity.first[code] or value
        end
    end
    return source:refuse(nil, "the file is cut short: it has no EOF")
end

---@param entity lippmann.Entity
---@param extra integer the code of a third number
---@return number[][] each with x, y and perhaps that
local function points_of(entity, extra)
    local points = {}
    for k, code in ipairs(entity.codes) do
        if code == 10 then
            points[#points + 1] = { entity.values[k], 0 }
        elseif points[1] and (code == 20 or code == extra) then
            points[#points][code == 20 and 2 or 3] = entity.values[k]
        end
    end
    return points
end

---@param entity lippmann.Entity
---@param code integer
---@return number[]
local function all_of(entity, code)
    local list = {}
    for k, own in ipairs(entity.codes) do
        list[#list + 1] = own == code and entity.values[k] or nil
    end
    return list
end

--- A point's third number is the bulge of the side after it: the tangent of a quarter of its arc.
---@param points number[][]
---@param flags number?
---@return lippmann.Line
local function polyline(points, flags)
    local line = {}
    points[#points + 1] = (flags or 0) % 2 == 1 and points[1] or nil
    for k, from in ipairs(points) do
        curves.add(line, from[1], from[2])
        local to, bulge = points[k + 1], from[3] or 0
        if to and math.abs(bulge) > 1e-6 then
            local dx, dy, offset = to[1] - from[1], to[2] - from[2], (1 / bulge - bulge) / 4
            local cx, cy = from[1] + dx / 2 - offset * dy, from[2] + dy / 2 + offset * dx
            local u, v = from[1] - cx, from[2] - cy
            curves.arc({ u, v, -v, u, cx, cy }, 0, 4 * math.atan(bulge), line)
        end
    end
    return line
end

---@param map lippmann.Affine
---@param start number
---@param finish number
---@return lippmann.Line
local function arc(map, start, finish)
    local sweep = (finish - start) % (2 * math.pi)
    return curves.arc(map, start, sweep > 1e-6 and sweep or 2 * math.pi)
end

--- Each gives a line, or nil if it cannot. `at` reads the first value of a code, or 0.
---@type table<string, fun(entity: lippmann.Entity, at: fun(code: integer): number): lippmann.Line?>
local SHAPES = {
    LINE = function(_, at) return { at(10), at(20), at(11), at(21) } end,
    ARC = function(_, at)
        return arc({ at(40), 0, 0, at(40), at(10), at(20) }, math.rad(at(50)), math.rad(at(51)))
    end,
    LWPOLYLINE = function(entity, at) return polyline(points_of(entity, 42), at(70)) end,
    SOLID = function(_, at)
        return { at(10), at(20), at(11), at(21), at(13), at(23), at(12), at(22), at(10), at(20) }
    end,
}
SHAPES.CIRCLE = SHAPES.ARC

function SHAPES.POLYLINE(entity, at)
    local points = {}
    for _, vertex in ipairs(entity.parts) do
        -- A spline's frame is not drawn.
        points[#points + 1] = (vertex.first[70] or 0) % 32 < 16 and points_of(vertex, 42)[1] or nil
    end
    return at(70) % 128 < 16 and polyline(points, at(70)) or nil
end

function SHAPES.ELLIPSE(_, at)
    local ratio = at(230) < 0 and -at(40) or at(40)
    return arc({ at(11), at(21), -ratio * at(21), ratio * at(11), at(10), at(20) }, at(41), at(42))
end

function SHAPES.SPLINE(entity, at)
    local points, knots, degree, line =
        points_of(entity, 0), all_of(entity, 40), math.tointeger(at(71)) or 0, {}
    for k, weight in ipairs(all_of(entity, 41)) do
        (points[k] or {})[3] = weight
    end
    if degree >= 1 and degree <= HIGHEST_DEGREE and #points > degree and #knots == #points + degree + 1 then
        curves.spline(line, points, knots, degree)
        return line
    end
end

--- The others' points are in a plane of their own, which may be seen from below.
local IN_THE_WORLD = { LINE = true, ELLIPSE = true, SPLINE = true }

---@class lippmann.DxfReader
---@field source lippmann.Source
---@field layer string?
---@field layers table<string, true>
---@field blocks table<string, lippmann.Entity>
---@field drafts lippmann.Draft[]
---@field labels lippmann.Label[]

local walk

---@param reader lippmann.DxfReader
---@param insert lippmann.Entity
---@param map lippmann.Affine
---@param layer string
---@param depth integer
local function place_block(reader, insert, map, layer, depth)
    local own, block = insert.first, reader.blocks[insert.first[2]]
    if not block or depth > DEEPEST then
        reader.source:refuse(
            insert.line,
            'the block "%s" is missing, or is nested more than %d deep',
            own[2],
            DEEPEST
        )
    end
    map = curves.compose(
        map,
        curves.compose(curves.shift(own[10] or 0, own[20] or 0), curves.rotation(own[50] or 0))
    )
    local base = curves.shift(-(block.first[10] or 0), -(block.first[20] or 0))
    for row = 0, math.max(own[71] or 1, 1) - 1 do
        for column = 0, math.max(own[70] or 1, 1) - 1 do
            local cell = { own[41] or 1, 0, 0, own[42] or 1, column * (own[44] or 0), row * (own[45] or 0) }
            reader.source:spend("shapes", 1, insert.line)
            walk(reader, block.parts, curves.compose(map, curves.compose(cell, base)), layer, depth + 1)
        end
    end
end

---@param reader lippmann.DxfReader
---@param entities lippmann.Entity[]
---@param outer lippmann.Affine
---@param outer_layer string which those on the layer "0" take
---@param depth integer
function walk(reader, entities, outer, outer_layer, depth)
    local source = reader.source
    for _, entity in ipairs(entities) do
        local function at(code) return entity.first[code] or 0 end
        local kind, layer = entity.kind, entity.first[8] ~= "0" and entity.first[8] or outer_layer
        local map = at(230) < 0 and not IN_THE_WORLD[kind] and curves.compose(outer, { -1, 0, 0, 1, 0, 0 })
            or outer
        local is_wanted = at(67) == 0 and (reader.layer or layer) == layer
        source:spend("shapes", 1, entity.line)
        reader.layers[layer] = true
        if is_wanted and math.abs(at(210)) + math.abs(at(220)) > 1e-6 then
            source:refuse(entity.line, "the %s does not lie in the plane of x and y", kind)
        elseif kind == "INSERT" and at(67) == 0 then
            place_block(reader, entity, map, layer, depth)
        elseif is_wanted and SHAPES[kind] then
            source:spend("points", #entity.codes + #entity.parts, entity.line)
            local line = SHAPES[kind](entity, at)
                or source:refuse(entity.line, "the %s cannot be read; save it as a polyline", kind)
            source:spend("points", #line // 2, entity.line)
            table.insert(reader.drafts, { line = entity.line, lines = { curves.mapped(line, map) } })
        elseif is_wanted and (kind == "TEXT" or kind == "MTEXT") and entity.first[1] then
            local code = kind == "TEXT" and at(72) + at(73) > 0 and 11 or 10
            table.insert(
                reader.labels,
                { words = entity.first[1], at = curves.mapped({ at(code), at(code + 10) }, map) }
            )
        elseif is_wanted and not NOTES[kind] then
            source:warn(
                entity.line,
                "each " .. kind:gsub("%W", "") .. " is left out, since only outlines make pads"
            )
        end
    end
end

---@param source lippmann.Source
---@param layer string?
---@return lippmann.Draft[]
---@return number? unit
---@return lippmann.Label[]
return function(source, layer)
    local reader = { source = source, layer = layer, layers = {}, blocks = {}, drafts = {}, labels = {} }
    local sections, unit =
        { HEADER = { values = {} }, BLOCKS = { parts = {} }, ENTITIES = { parts = {} } }, nil
    for _, section in ipairs(read_sections(source)) do
        sections[section.first[2] or ""] = section
    end
    for k, value in ipairs(sections.HEADER.values) do
        unit = value == "$INSUNITS" and METRES[sections.HEADER.values[k + 1]] or unit
    end
    for _, block in ipairs(sections.BLOCKS.parts) do
        reader.blocks[block.first[2] or ""] = block
    end
    -- Its y points up the page, and z points down.
    walk(reader, sections.ENTITIES.parts, { 1, 0, 0, -1, 0, 0 }, "0", 0)
    if layer and not reader.layers[layer] and next(reader.layers) then
        source:refuse(nil, 'there is no layer "%s"; %s', layer, text.suggest(layer, reader.layers))
    end
    return reader.drafts, unit, reader.labels
end
