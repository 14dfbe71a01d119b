--- A plane through a three-dimensional snapshot, as a two-dimensional one that every layer can draw.
local Snapshot = require "lippmann.results.snapshot"
local core = require "lippmann.core"
local errors = require "lippmann.base.errors"
local schema = require "lippmann.base.schema"
local space = require "lippmann.base.space"

local slice = {}

--- By the axis that is cut: those that run across and up the page. y stays up where it can.
local SHOWN = { { 3, 2 }, { 1, 3 }, { 1, 2 } }

---@alias lippmann.Slice { x: number?, y: number?, z: number? }
---@alias lippmann.Cut { axis: integer, at: number, axes: integer[], key: string }

local number = schema.optional(schema.number)
local place = schema.record { x = number, y = number, z = number }

---@type lippmann.Check
function slice.check(value, key)
    local given = value and place(value, key)
    local name = given and next(given)
    if given and (not name or next(given, name)) then
        errors.mistake(key, "%s takes one of x, y and z, as in { z = 1e-3 }", key)
    end
    local axis = space.AXES[name]
    return given
        and { axis = axis, at = given[name], axes = SHOWN[axis], key = ("%s %a"):format(name, given[name]) }
end

--- What a gap is seen as, unless it is told otherwise.
---@param scene lippmann.Scene
---@return lippmann.Cut?
function slice.usual(scene) return scene.gap and slice.check({ y = scene.origin[2] + scene.gap / 2 }, "slice") end

--- The values on the plane. In the last half cell before a side, a field that must meet the side's own
--- value keeps its slope, and any other stays level.
---@param scene lippmann.Scene
---@param cut lippmann.Cut
---@param values string|fun(low: integer[], high: integer[]): string all of them, or what gives a box
---@param field string? with none, the nearest cells are taken
---@return string
local function cut_plane(scene, cut, values, field)
    local cells, count = scene.cells, scene.cells[cut.axis]
    if scene.gap then
        return type(values) == "function" and values({ 0, 0, 0 }, cells) or values
    end
    local at = (cut.at - scene.origin[cut.axis]) / scene.spacing - 0.5
    local kind = scene.sides[space.SIDES[2 * cut.axis - (at < 0 and 1 or 0)]].type
    local first = math.max(math.min(math.floor(at), count - 2), 0)
    local sloped = field and (Snapshot.is_signed(field) or field == "potential")
    if not field then
        at = math.max(math.min(math.floor(at + 0.5), count - 1), 0)
    elseif kind == "periodic" then
        first = math.floor(at)
    elseif
        not (kind == "slip" and Snapshot.is_odd(field, space.NAMES[cut.axis]) or kind ~= "slip" and sloped)
    then
        at = math.max(math.min(at, count - 1), 0)
    end
    local near, far, wrapped = first % count, (first + 1) % count, false
    if type(values) == "function" then
        local read, low, high = values, { 0, 0, 0 }, { table.unpack(cells) }
        local function layers(from, to)
            low[cut.axis], high[cut.axis] = from, to
            return read(low, high)
        end
        wrapped = far < near
        values = wrapped and layers(near, near + 1) .. layers(far, far + 1) or layers(near, far + 1)
        cells, near, far = high, 0, 1
        cells[cut.axis] = wrapped and 1 or 2
    end
    local strides, across, up = { 1, cells[1], cells[1] * cells[2] }, table.unpack(cut.axes)
    near, far = near * strides[cut.axis], wrapped and #values // 16 or far * strides[cut.axis]
    return core.cut_plane(
        values,
        near,
        far,
        at - first,
        cells[across],
        strides[across],
        cells[up],
        strides[up]
    )
end

--- Where the plane crosses pads or ports.
---@param patches { name: string, lines: lippmann.Polylines }[]
---@param own integer which of their side's two coordinates is cut
---@param at number
---@return { name: string, from: number, to: number }[]
local function stretches(patches, own, at)
    local list = {}
    for _, patch in ipairs(patches) do
        local ends = {}
        for _, line in ipairs(patch.lines) do
            for k = 0, #line - 4, 2 do
                local a, b, from, to = line[k + own], line[k + 2 + own], line[k + 3 - own], line[k + 5 - own]
                ends[#ends + 1] = (a <= at) ~= (b <= at) and from + (to - from) * (at - a) / (b - a) or nil
            end
        end
        table.sort(ends)
        for k = 2, #ends, 2 do
            list[#list + 1] = { name = patch.name, from = ends[k - 1], to = ends[k] }
        end
    end
    return list
end

---@param snapshot lippmann.Snapshot
---@param cut lippmann.Cut
---@param flat lippmann.Scene
---@return table[]
local function cut_bodies(snapshot, cut, flat)
    local scene, bodies = snapshot.scene, {}
    if not scene.bodies[1] then
        return bodies
    end
    local function fixed(name)
        return snapshot.live and function(low, high) return snapshot.fixed(name, low, high) end
            or snapshot.fixed(name)
    end
    local distances = core.unpack_doubles(cut_plane(scene, cut, fixed "body_distance", "body_distance"))
    local owners = core.unpack_doubles(cut_plane(scene, cut, fixed "body"))
    for number_of_body, body in ipairs(scene.bodies) do
        local parts = {}
        for k, distance in ipairs(distances) do
            parts[k] = ("d"):pack(owners[k] == number_of_body - 1 and distance or math.abs(distance))
        end
        local plane =
            { cells = flat.cells, origin = flat.origin, spacing = flat.spacing, values = table.concat(parts) }
        bodies[number_of_body] =
            { name = body.name, coated = body.coated, lines = errors.checked(core.trace(plane, 0, true)) }
    end
    return bodies
end

---@param snapshot lippmann.Snapshot
---@param cut lippmann.Cut
---@return lippmann.Scene
local function cut_scene(snapshot, cut)
    local scene, flat = snapshot.scene, {}
    for name, value in pairs(scene) do
        flat[name] = value
    end
    flat.geometry, flat.cut, flat.cells, flat.origin, flat.sides, flat.mirrors = "slice", cut, {}, {}, {}, {}
    for k, axis in ipairs(cut.axes) do
        flat.cells[k], flat.origin[k], flat.mirrors[k] =
            scene.cells[axis], scene.origin[axis], scene.mirrors[axis]
        for far = 0, 1 do
            local name = space.SIDES[2 * axis - 1 + far]
            local side, own = scene.sides[name], space.ACROSS[axis][1] == cut.axis and 1 or 2
            flat.sides[space.SIDES[2 * k - 1 + far]] = {
                name = name,
                type = side.type,
                coated = side.coated,
                strips = stretches(side.strips, own, cut.at),
                ports = stretches(side.ports, own, cut.at),
            }
        end
    end
    flat.bodies, flat.pads = cut_bodies(snapshot, cut, flat), {}
    for far = 1, 0, -1 do
        for _, pad in ipairs(scene.sides[space.SIDES[2 * cut.axis - 1 + far]].strips) do
            local lines = schema.plain(pad.lines, "lines")
            for _, line in ipairs(cut.axes[1] > cut.axes[2] and lines or {}) do
                for k = 1, #line, 2 do
                    line[k], line[k + 1] = line[k + 1], line[k]
                end
            end
            table.insert(flat.pads, { name = pad.name, lines = lines })
        end
    end
    return flat
end

--- By scene: the few that were last cut from it, which a sequence asks for again.
---@type table<lippmann.Scene, table<string, lippmann.Scene>>
local known = setmetatable({}, { __mode = "k" })

---@param snapshot lippmann.Snapshot
---@param cut lippmann.Cut
---@return lippmann.Snapshot
function slice.of(snapshot, cut)
    local scene = snapshot.scene
    if not scene.cells[3] then
        space.refuse_flat "slice"
    elseif scene.gap and cut.axis ~= 2 then
        errors.mistake("slice", "a gap is averaged along y, and so can be sliced only along its plates")
    end
    local low, size = scene.origin[cut.axis], scene.cells[cut.axis] * space.spacing(scene, cut.axis)
    if math.abs(cut.at - low - size / 2) > size / 2 + 1e-3 * scene.spacing then
        local format, name = "slice.%s is %g, but %s runs from %g to %g", space.NAMES[cut.axis]
        errors.mistake("slice", format, name, cut.at, name, low, low + size)
    end
    known[scene] = known[scene] or setmetatable({}, { __mode = "v" })
    local flat = known[scene][cut.key] or cut_scene(snapshot, cut)
    known[scene][cut.key] = flat
    return Snapshot.new {
        scene = flat,
        measured = snapshot.measured,
        potentials = snapshot.potentials,
        history = snapshot.history,
        -- Only the plane is kept, so a frame that waits to be drawn again holds little.
        read = function(field)
            local key = cut.key .. " " .. field
            local in_boxes = snapshot.live and not (snapshot.planes[field] or snapshot.defined[field])
            local function box(from, to) return snapshot.read(field, from, to) end
            local values = snapshot.planes[key]
                or cut_plane(scene, cut, in_boxes and box or Snapshot.peek(snapshot, field), field)
            snapshot.planes[key] = values
            return values
        end,
    }
end

return slice
