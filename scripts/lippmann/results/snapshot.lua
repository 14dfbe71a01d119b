--- The state at one time, apart from any simulation: what figures and exports are made from. Under
--- mpirun only the first rank holds its fields, so they are read only while that one leads.
local core = require "lippmann.core"
local errors = require "lippmann.base.errors"
local host = require "lippmann.base.host"
local schema = require "lippmann.base.schema"
local space = require "lippmann.base.space"
local text = require "lippmann.base.text"
local units = require "lippmann.base.units"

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
---@field package planes table<string, string|lippmann.Thin> those read so far
---@field package read (fun(field: string, low: integer[]?, high: integer[]?): string?)? gives the others
---@field package live boolean whether `read` and `fixed` can give a box of cells, from `low` up to `high`
---@field package fixed fun(name: "body_distance"|"body", low: integer[]?, high: integer[]?): string in 3D
---@field package thin lippmann.ThinReader|false if it is of a simulation
---@field package history table[] measurements, by time; `whole` if no more will come
---@field package defined table<string, lippmann.OwnField>
---@field package lines table<boolean, lippmann.Polylines>
local methods = {}
local metatable = { __name = "snapshot", __index = methods }

--- `kept_bytes` is the most that snapshots in 3D hold in memory; further ones go to temporary files.
local Snapshot = { kept_bytes = 1 << 28 }

--- What a snapshot holds unless told otherwise.
local FLOW = { "phase", "velocity_x", "velocity_y", "speed", "pressure" }
local ELECTRIC = { "potential", "field_x", "field_y", "field_strength", "charge", "force_x", "force_y" }

---@param parts table
---@return lippmann.Snapshot
function Snapshot.new(parts)
    parts.planes, parts.lines, parts.defined, parts.live = {}, {}, {}, parts.live or false
    parts.thin = parts.thin or false
    return setmetatable(parts, metatable)
end

Snapshot.check = schema.kind(
    "a snapshot, from sim:snapshot() or lp.read_fields",
    function(value) return getmetatable(value) == metatable end
)
Snapshot.check_field = schema.choice(units.fields)

---@param field string
---@return boolean
function Snapshot.is_electric(field)
    local is_own = core.field_units[field]
    return is_own and (field:find "^field_" or field:find "^potential" or field:find "^quad") ~= nil
        or field == "charge"
end

--- Whether its values can have both signs.
---@param name string of a field
---@return boolean
function Snapshot.is_signed(name)
    local is_signed = name == "charge"
        or name == "vorticity"
        or name:find "_[xyz]$"
        or name:find "^quadrature"
        or name:find "_distance$"
    return (core.field_units[name] and is_signed or name:find '" signed$') and true or false
end

--- Whether a field changes sign in a mirror that faces along an axis.
---@param field string
---@param axis lippmann.Axis
---@return boolean
function Snapshot.is_odd(field, axis)
    local component = field == "vorticity" and "z" or field:match "_([xyz])$"
    return core.field_units[field] ~= nil
        and component ~= nil
        and (component == axis) == not field:find "^vorticity"
end

--- The name of the axis that runs across a plane, for 1, or up it, for 2.
---@param scene lippmann.Scene
---@param k integer
---@return lippmann.Axis
function Snapshot.axis(scene, k) return space.NAMES[scene.cut and scene.cut.axes[k] or k] end

--- The fields named, or else the usual ones; with those that any picture needs.
---@param self lippmann.Snapshot
---@param fields string[]?
---@param electric boolean
---@return table<string, true>
function Snapshot.fields_to_keep(self, fields, electric)
    local kept =
        { interface_distance = self.scene.has_drop or nil, solid_distance = self.scene.has_solids or nil }
    local of_field = electric and (self.scene.gap and { "potential" } or ELECTRIC) or nil
    for _, list in ipairs(fields and { fields } or { FLOW, self.scene.carried or {}, of_field }) do
        for _, field in ipairs(list) do
            kept[field] = true
            if not fields and self.scene.cells[3] and core.field_units[field] then
                kept[field:gsub("_y$", "_z")] = true
            end
        end
    end
    return kept
end

--- `value` gets the fields that it is `of`, and then x, y and, in three dimensions, z.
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
    local nx, ny, nz = table.unpack(scene.cells)
    local count, dx, axes = #inputs, scene.spacing, scene.cut and scene.cut.axes or { 1, 2 }
    -- A shaded view shows it only on the drop.
    local distances = nz and core.unpack_doubles(Snapshot.values(self, "interface_distance"))
    if scene.cut then
        arguments[count + scene.cut.axis] = scene.cut.at
    end
    for j = 0, ny * (nz or 1) - 1 do
        arguments[count + axes[2]] = scene.origin[2] + (j % ny + 0.5) * dx
        if nz then
            arguments[count + 3] = scene.origin[3] + (j // ny + 0.5) * dx
        end
        for i = 1, nx do
            for k = 1, count do
                arguments[k] = inputs[k][i + j * nx]
            end
            arguments[count + axes[1]] = scene.origin[1] + (i - 0.5) * dx
            row[i] = distances and distances[i + j * nx] > 3 * dx and 0
                or schema.returned(
                    field.value(table.unpack(arguments, 1, count + (scene.mirrors and 3 or 2))),
                    "field.value",
                    field.value
                )
        end
        rows[j + 1] = ("d"):rep(nx):pack(table.unpack(row))
    end
    return table.concat(rows)
end

--- A field's values, which the snapshot need not go on to hold.
---@param self lippmann.Snapshot
---@param field string
---@return string
function Snapshot.peek(self, field)
    local format = 'the field "%s" was not kept; name it in the `fields` of sim:vtk or sim:snapshot'
    return self.planes[field]
        or self.defined[field] and evaluate(self, self.defined[field])
        or self.read and self.read(field)
        or errors.mistake(nil, format, field)
end

---@param self lippmann.Snapshot
---@param field string
---@return string
function Snapshot.values(self, field)
    local values = Snapshot.peek(self, field)
    self.planes[field] = values
    return values
end

--- An array for a shaded view or a mesh. From a simulation, it holds only what those need.
---@param self lippmann.Snapshot
---@param name string of a field, or of a fixed array
---@param on_drop boolean? it is wanted only in and around the drop
---@return string|lippmann.Thin
function Snapshot.volume(self, name, on_drop)
    local key = (on_drop and "on drop " or "thin ") .. name
    if name == "body" or name == "body_distance" then
        return self.thin and self.thin(name) or self.fixed(name)
    elseif not self.planes[key] and self.live and not self.defined[name] then
        self.planes[key] = self.thin(name, on_drop and Snapshot.volume(self, "interface_distance"))
    end
    return self.planes[key] or Snapshot.values(self, name)
end

--- The bytes of each snapshot in 3D that is in memory.
---@type table<lippmann.Snapshot, integer>
local held = setmetatable({}, { __mode = "k" })

---@param self lippmann.Snapshot
---@param fields table<string, true>
local function keep(self, fields)
    local names, cells, read = text.sorted_keys(fields), self.scene.cells, self.read
    local size = 8 * cells[1] * cells[2] * (cells[3] or 0)
    local total, places = #names * size, {}
    for _, bytes in pairs(held) do
        total = total + bytes
    end
    local file = cells[3] and total > Snapshot.kept_bytes and io.tmpfile()
    for k, field in ipairs(names) do
        local values = read(field)
        -- With no room on the disk, memory is all that is left.
        places[field] = file
            and file:seek("set", (k - 1) * size)
            and file:write(values)
            and file:flush()
            and (k - 1) * size
        self.planes[field] = not places[field] and values or nil
    end
    held[self] = not file and #names * size or nil
    self.read = file
            and function(field) return places[field] and file:seek("set", places[field]) and file:read(size) end
        or nil
    if file then
        setmetatable(self.planes, { __newindex = function() end })
    end
end

--- Copies fields out of the simulation, and lets go of it.
---@param self lippmann.Snapshot
---@param fields table<string, true>
function Snapshot.keep(self, fields)
    host.once("sim:snapshot", keep, self, fields)
    self.live = false
end

---@param self lippmann.Snapshot
---@param field string
---@return lippmann.Plane
function Snapshot.plane(self, field)
    local scene = self.scene
    local ends_at_solids = scene.has_solids
        and not Snapshot.is_electric(field)
        and field ~= "solid"
        and field ~= "solid_distance"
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

--- The values at the cells' centres: cell (i, j, k) is at i + (j - 1) * nx + (k - 1) * nx * ny.
---@param field string
---@return { [integer]: number, nx: integer, ny: integer, nz: integer? }
function methods:field(field)
    field = own(self) and Snapshot.check_field(field, "the field")
    local values = core.unpack_doubles(host.once("snapshot:field", Snapshot.values, self, field))
    values.nx, values.ny, values.nz = table.unpack(self.scene.cells)
    return values
end

--- Trilinear. In the last half cell before a side it continues the slope, as the engine does.
---@param self lippmann.Snapshot
---@param field string
---@param points number[]
---@return number[]
local function sample_volume(self, field, points)
    local scene, results, low, high = self.scene, {}, { 0, 0, 0 }, { table.unpack(self.scene.cells) }
    local function locate(start, axis)
        local count, at = scene.cells[axis], (points[start + axis] - scene.origin[axis]) / scene.spacing - 0.5
        local periodic = scene.sides[space.SIDES[2 * axis]].type == "periodic"
        local first = periodic and math.floor(at) or math.max(math.min(math.floor(at), count - 2), 0)
        return first % count, (first + 1) % count, at - first
    end
    for axis = 1, self.live and 3 or 0 do
        low[axis], high[axis] = high[axis], 0
        for start = 0, #points - 3, 3 do
            local near, far = locate(start, axis)
            low[axis], high[axis] = math.min(low[axis], near, far), math.max(high[axis], near + 1, far + 1)
        end
    end
    local values = self.live and self.read(field, low, high) or Snapshot.values(self, field)
    local function blend(start, axis, index)
        if axis == 0 then
            return (("d"):unpack(values, 8 * index + 1))
        end
        local first, second, share = locate(start, axis)
        index = index * (high[axis] - low[axis]) - low[axis]
        local near = blend(start, axis - 1, index + first)
        return near + share * (blend(start, axis - 1, index + second) - near)
    end
    for k = 1, #points // 3 do
        results[k] = blend(3 * k - 3, 3, 0)
    end
    return results
end

--- The values at points { x1, y1, ... } or { x1, y1, z1, ... }, which must lie in the domain.
---@param self lippmann.Snapshot
---@param field string
---@param points number[]
---@return number[]
function Snapshot.sample(self, field, points)
    local scene, dimensions = self.scene, #self.scene.cells
    for k, coordinate in ipairs(points) do
        local axis = (k - 1) % dimensions + 1
        local low, size = scene.origin[axis], scene.cells[axis] * space.spacing(scene, axis)
        if math.abs(coordinate - low - size / 2) > size / 2 + 1e-3 * scene.spacing then
            local point = text.format(
                ("%g"):rep(dimensions, ", "),
                table.unpack(points, k + 1 - axis, k + dimensions - axis)
            )
            local format = "the point (%s) is outside the domain, where %s runs from %g to %g"
            errors.mistake(nil, format, point, space.NAMES[axis], low, low + size)
        end
    end
    return host.once(
        "a sample",
        function()
            return dimensions == 3 and sample_volume(self, field, points)
                or core.sample_plane(Snapshot.plane(self, field), points)
        end
    )
end

---@param field string
---@param x number
---@param y number
---@param z number? in three dimensions
---@return number
function methods:sample(field, x, y, z)
    local point = { schema.number(x, "x"), schema.number(y, "y") }
    if own(self).scene.cells[3] then
        point[3] = schema.number(z, "z")
    end
    return Snapshot.sample(self, Snapshot.check_field(field, "the field"), point)[1]
end

--- The floors above add those that draw and export.
Snapshot.methods, Snapshot.own = methods, own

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
