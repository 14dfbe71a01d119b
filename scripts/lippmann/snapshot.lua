--- The state at one time, apart from any simulation: what figures and exports are made from.
local core = require "lippmann.core"
local errors = require "lippmann.errors"
local schema = require "lippmann.schema"
local text = require "lippmann.text"

---@class lippmann.Plane
---@field cells integer[]
---@field origin number[]
---@field spacing number
---@field values string doubles, row by row from the bottom
---@field solid string? the same of the distance to solids, if what is in them is to be ignored

---@class lippmann.Snapshot
---@field package scene lippmann.Scene
---@field package measured table the measurements, with `voltage`
---@field package potentials table<string, number>
---@field package planes table<string, string> those read so far
---@field package read (fun(field: string): string?)? gives the others
---@field package history table[] measurements, by time; `whole` if no more will come
---@field package defined table<string, lippmann.OwnField>
---@field package lines table<boolean, lippmann.Polylines>
local methods = {}
local metatable = { __name = "snapshot", __index = methods }

local Snapshot = {}

--- What a snapshot holds unless told otherwise.
local FLOW = { "phase", "velocity_x", "velocity_y", "speed", "pressure" }
local ELECTRIC = { "potential", "field_x", "field_y", "field_strength", "charge", "force_x", "force_y" }

---@param parts table
---@return lippmann.Snapshot
function Snapshot.new(parts)
    parts.planes, parts.lines, parts.defined = {}, {}, {}
    return setmetatable(parts, metatable)
end

Snapshot.check = schema.kind(
    "a snapshot, from sim:snapshot() or lp.read_fields",
    function(value) return getmetatable(value) == metatable end
)
Snapshot.check_field = schema.choice(core.field_units)

---@param field string
---@return boolean
function Snapshot.is_electric(field)
    return (field:find "^field_" or field:find "^potential" or field:find "^quad") ~= nil or field == "charge"
end

--- The fields named, or else the usual ones; with those that any picture needs.
---@param self lippmann.Snapshot
---@param fields string[]?
---@param electric boolean
---@return table<string, true>
function Snapshot.fields_to_keep(self, fields, electric)
    local kept =
        { interface_distance = self.scene.has_drop or nil, solid_distance = self.scene.has_solids or nil }
    for _, list in ipairs(fields and { fields } or { FLOW, electric and ELECTRIC or nil }) do
        for _, field in ipairs(list) do
            kept[field] = true
        end
    end
    return kept
end

--- `value` gets the fields that it is `of`, and then x and y.
---@alias lippmann.OwnField { name: string, unit: string?, of: string[], value: function, signed: boolean? }

--- Adds a field of the user's own.
---@param self lippmann.Snapshot
---@param field lippmann.OwnField
---@return string key its name in quotes, which no other field's can be
function Snapshot.define(self, field)
    local key = ('"%s"%s'):format(field.name, field.signed and " signed" or "")
    if self.defined[key] and self.defined[key].value ~= field.value then
        self.planes[key] = nil
    end
    self.defined[key] = field
    return key
end

---@param self lippmann.Snapshot
---@param field lippmann.OwnField
---@return string
local function evaluate(self, field)
    local scene, inputs, arguments, row, rows = self.scene, {}, {}, {}, {}
    for k, name in ipairs(field.of) do
        inputs[k] = core.unpack_doubles(Snapshot.values(self, name))
    end
    local nx, count = scene.cells[1], #inputs
    for j = 1, scene.cells[2] do
        for i = 1, nx do
            for k = 1, count do
                arguments[k] = inputs[k][i + (j - 1) * nx]
            end
            arguments[count + 1] = scene.origin[1] + (i - 0.5) * scene.spacing
            arguments[count + 2] = scene.origin[2] + (j - 0.5) * scene.spacing
            row[i] = schema.returned(field.value(table.unpack(arguments)), "field.value", field.value)
        end
        rows[j] = ("d"):rep(nx):pack(table.unpack(row))
    end
    return table.concat(rows)
end

---@param self lippmann.Snapshot
---@param field string
---@return string
function Snapshot.values(self, field)
    local values = self.planes[field]
        or self.defined[field] and evaluate(self, self.defined[field])
        or self.read and self.read(field)
    if not values then
        errors.mistake(
            nil,
            'the field "%s" was not kept; name it in the `fields` of sim:vtk or sim:snapshot',
            field
        )
    end
    self.planes[field] = values
    return values
end

---@param self lippmann.Snapshot
---@param field string
---@return lippmann.Plane
function Snapshot.plane(self, field)
    local scene = self.scene
    local ends_at_solids = scene.has_solids
        and not Snapshot.is_electric(field)
        and not field:find "^solid"
        and field ~= "relative_permittivity"
    return {
        cells = scene.cells,
        origin = scene.origin,
        spacing = scene.spacing,
        values = Snapshot.values(self, field),
        solid = ends_at_solids and Snapshot.values(self, "solid_distance") or nil,
    }
end

---@param self lippmann.Snapshot
---@param closed boolean? around the drop, to be filled
---@return lippmann.Polylines
function Snapshot.interface(self, closed)
    closed = closed or false
    self.lines[closed] = self.lines[closed]
        or self.scene.has_drop and errors.checked(
            core.trace(Snapshot.plane(self, "interface_distance"), 0, closed)
        )
        or {}
    return self.lines[closed]
end

---@param self any
---@return lippmann.Snapshot
local function own(self)
    return getmetatable(self) == metatable and self
        or errors.mistake(nil, "call a snapshot's methods with a colon, as in snapshot:frame { ... }")
end

---@return number
function methods:time() return own(self).measured.time end

---@return lippmann.Measurements
function methods:measure()
    return errors.strict(schema.plain(own(self).measured, "measurements"), "measurement")
end

--- The values at the cells' centres, row by row from the bottom: cell (i, j) is at i + (j - 1) * nx.
---@param field string
---@return { [integer]: number, nx: integer, ny: integer }
function methods:field(field)
    local values = core.unpack_doubles(Snapshot.values(own(self), Snapshot.check_field(field, "the field")))
    values.nx, values.ny = table.unpack(self.scene.cells)
    return values
end

--- The values at points { x1, y1, ... }, which must lie in the domain.
---@param self lippmann.Snapshot
---@param field string
---@param points number[]
---@return number[]
function Snapshot.sample(self, field, points)
    local scene = self.scene
    for k, coordinate in ipairs(points) do
        local axis = 2 - k % 2
        local low, size = scene.origin[axis], scene.cells[axis] * scene.spacing
        if math.abs(coordinate - low - size / 2) > size / 2 + 1e-3 * scene.spacing then
            local format = "the point (%g, %g) is outside the domain, where %s runs from %g to %g"
            errors.mistake(
                nil,
                format,
                points[k + 1 - axis],
                points[k + 2 - axis],
                ({ "x", "y" })[axis],
                low,
                low + size
            )
        end
    end
    return core.sample_plane(Snapshot.plane(self, field), points)
end

---@param field string
---@param x number
---@param y number
---@return number
function methods:sample(field, x, y)
    return Snapshot.sample(
        own(self),
        Snapshot.check_field(field, "the field"),
        { schema.number(x, "x"), schema.number(y, "y") }
    )[1]
end

---@param options lippmann.Figure?
---@return string path
---@return number[]? range
function methods:frame(options) return require("lippmann.figure.frames").write(options, own(self)) end

---@param options { file: string? }?
---@return number[][][] lines each a list of { x, y }
function methods:outline(options) return require("lippmann.exports").outline(own(self), options) end

---@param options lippmann.Profile
---@return table[]
function methods:profile(options) return require("lippmann.exports").profile(own(self), options) end

setmetatable(methods, {
    __index = function(_, name)
        return name ~= "read"
                and errors.mistake(
                    nil,
                    'a snapshot has no method "%s"; %s',
                    name,
                    text.suggest(name, methods)
                )
            or nil
    end,
})

return Snapshot
