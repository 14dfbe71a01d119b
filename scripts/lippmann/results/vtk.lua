--- VTK image data, with a collection that lists it by time. An element that VTK ignores holds what a
--- figure needs besides, so the same files can be drawn again.
local Snapshot = require "lippmann.results.snapshot"
local context = require "lippmann.base.context"
local core = require "lippmann.core"
local errors = require "lippmann.base.errors"
local host = require "lippmann.base.host"
local is_whole = require "lippmann.results.saved_state"
local output = require "lippmann.output"
local schema = require "lippmann.base.schema"
local space = require "lippmann.base.space"
local text = require "lippmann.base.text"
local units = require "lippmann.base.units"

local vtk = {}

--- Lua's own, as saved fields may be read at any time, and not only through host.once.
local open = io.open

local FORMAT = 1
local BYTE_ORDER = ("=I2"):pack(1):byte() == 1 and "LittleEndian" or "BigEndian"
local VECTORS = { velocity = "velocity", field = "electric_field", force = "force" }
local DATA_START = '<AppendedData encoding="raw">_'
local TAIL = "\n</AppendedData>\n</VTKFile>\n"

local IMAGE = [[
<?xml version="1.0"?>
<VTKFile type="ImageData" version="1.0" byte_order="%s" header_type="UInt64">
<ImageData WholeExtent="%s" Origin="%.17g %.17g %.17g" Spacing="%.17g %.17g %.17g">
<FieldData><DataArray type="Float64" Name="TimeValue" NumberOfTuples="1" format="ascii">%.17g</DataArray></FieldData>
<Piece Extent="%s"><CellData>
%s</CellData></Piece>
</ImageData>
<Lippmann format="%d" checksum="%d">%s</Lippmann>
%s]]
local ARRAY = '<DataArray type="Float64" Name="%s" NumberOfComponents="%d" format="appended" offset="%d"/>\n'

---@param snapshot lippmann.Snapshot
---@param fields table<string, true>
---@param low integer[]? with `high`, the box of cells that the arrays give; or else all
---@param high integer[]?
---@return string head
---@return { size: integer, read: fun(): string }[] arrays each with the size of the whole
local function encode(snapshot, fields, low, high)
    local scene, parts, arrays, offset = snapshot.scene, {}, {}, 0
    local nx, ny, nz = table.unpack(scene.cells)
    local function add(name, components, read)
        local size = 8 * components * nx * ny * (nz or 1)
        arrays[#arrays + 1] = ARRAY:format(text.xml(name), components, offset)
        parts[#parts + 1], offset = { size = size, read = read }, offset + 8 + size
    end
    local function values(field) return snapshot.read(field, low, high) end
    for _, field in ipairs(text.sorted_keys(fields)) do
        local stem, axis = field:match(nz and "^(.*)_([xyz])$" or "^(.*)_([xy])$")
        local whole = VECTORS[stem]
            and fields[stem .. "_x"]
            and fields[stem .. "_y"]
            and (not nz or fields[stem .. "_z"])
        if not whole then
            add(field, 1, function() return values(field) end)
        elseif axis == "x" then
            add(
                VECTORS[stem],
                3,
                function()
                    return core.join_vectors(values(field), values(stem .. "_y"), nz and values(stem .. "_z"))
                end
            )
        end
    end
    for _, name in ipairs(nz and scene.bodies[1] and { "body", "body_distance" } or {}) do
        add(name, 1, function() return snapshot.fixed(name, low, high) end)
    end
    local measured = {}
    for name, value in pairs(snapshot.measured) do
        measured[name] = (type(value) ~= "number" or schema.is_number(value)) and value or value == nil
    end
    local state =
        core.encode_json({ scene = scene, measured = measured, potentials = snapshot.potentials }, true)
    local extent, dx = ("0 %d 0 %d 0 %d"):format(nx, ny, nz or 0), scene.spacing
    local x, y, z = table.unpack(scene.origin)
    return text.format(
        IMAGE,
        BYTE_ORDER,
        extent,
        x,
        y,
        z or 0,
        dx,
        scene.gap or dx,
        dx,
        snapshot:time(),
        extent,
        table.concat(arrays),
        FORMAT,
        core.checksum(state),
        text.xml(state),
        DATA_START
    ),
        parts
end

---@param file string
---@param snapshot lippmann.Snapshot
---@param fields table<string, true>
local function write_alone(file, snapshot, fields)
    local head, arrays = encode(snapshot, fields)
    local parts = { head }
    for k, array in ipairs(arrays) do
        parts[2 * k], parts[2 * k + 1] = ("=I8"):pack(array.size), array.read()
    end
    parts[#parts + 1] = TAIL
    output.write(file, table.unpack(parts))
end

--- Puts a box's share of a file at its offsets. The first box has what lies between the arrays too.
---@alias lippmann.Put fun(offset: integer, bytes: string)
---@alias lippmann.BoxWriter fun(low: integer[], high: integer[], is_first: boolean, put: lippmann.Put)

---@param file string
---@param snapshot lippmann.Snapshot
---@param fields table<string, true>
local function write_in_boxes(file, snapshot, fields)
    local cells = snapshot.scene.cells
    host.write_by_boxes(file, cells, function(low, high, is_first, put)
        local head, arrays = encode(snapshot, fields, low, high)
        local offset = #head
        for k, array in ipairs(arrays) do
            local before = (k == 1 and head or "") .. ("=I8"):pack(array.size)
            put(offset + 8 - #before, is_first and before or "")
            put(offset + 8 + array.size // cells[#cells] * low[#cells], array.read())
            offset = offset + 8 + array.size
        end
        put(offset, is_first and TAIL or "")
    end)
end

---@type table<string, string[]>
local collections = {}
output.on_close(function() collections = {} end)

--- Writes the next file of a collection.
---@param name string
---@param snapshot lippmann.Snapshot
---@param fields table<string, true>
---@return string path
function vtk.write(name, snapshot, fields)
    if context.checking then
        return ""
    end
    local entries = collections[name] or {}
    local file = ("%s/%s_%05d.vti"):format(name, name, #entries)

    host.recall("vtk " .. file, host.write_by_boxes and write_in_boxes or write_alone, file, snapshot, fields)
    entries[#entries + 1] =
        text.format('<DataSet timestep="%.17g" file="%s"/>\n', snapshot:time(), text.xml(file))
    collections[name] = entries
    local head = '<?xml version="1.0"?>\n<VTKFile type="Collection" version="1.0">\n<Collection>\n'
    output.write(name .. ".pvd", head, table.concat(entries), "</Collection>\n</VTKFile>\n")
    return output.path(file)
end

---@param path string
---@param problem string
local function refuse(path, problem) errors.mistake(nil, "cannot read the fields in %s: %s", path, problem) end

--- The text before the arrays, which is short beside them.
---@param path string
---@return string
local function read_head(path)
    local file <close>, problem = open(path, "rb")
    local head, stop = "", nil
    while not stop do
        local more = (file or refuse(path, problem)):read(#head + 65536)
        head = head
            .. (
                more and #head < 1 << 28 and more
                or refuse(path, "it was not written by sim:vtk, or is cut short")
            )
        stop = select(2, head:find(DATA_START, 1, true))
    end
    return head:sub(1, stop)
end

---@param path string of a .vti file
---@param history table[]
---@return lippmann.Snapshot
local function read_image(path, history)
    local head = read_head(path)
    local format, checksum, state = head:match '<Lippmann format="(%d+)" checksum="(%d+)">([^<]*)<'
    state = state and text.from_xml(state)
    if tonumber(format) ~= FORMAT or not head:find(BYTE_ORDER, 1, true) then
        refuse(path, "it was not written by this version's sim:vtk on this kind of machine")
    end
    local parts = core.checksum(state) == tonumber(checksum) and core.decode_json(state)
    if not is_whole(parts) then
        refuse(path, "it is damaged")
    end
    local size, offsets = 8 * parts.scene.cells[1] * parts.scene.cells[2] * (parts.scene.cells[3] or 1), {}
    for name, offset in head:gmatch 'Name="([^"]+)" NumberOfComponents="%d" format="appended" offset="(%d+)"' do
        offsets[text.from_xml(name)] = math.tointeger(tonumber(offset))
    end
    for name, species in pairs(parts.scene.species or {}) do
        units.fields[name] = core.field_units[name] or species.unit
    end
    function parts.read(field)
        local stem, axis = field:match "^(.*)_([xyz])$"
        local offset = offsets[field] or offsets[VECTORS[stem] or ""]
        local file <close>, problem = open(path, "rb")
        if offset then
            local wanted = offsets[field] and size or 3 * size
            local bytes = (file or refuse(path, problem)):seek("set", #head + offset + 8)
                and file:read(wanted)
            bytes = bytes and #bytes == wanted and bytes or refuse(path, "it is cut short")
            return offsets[field] and bytes or (select(space.AXES[axis], core.split_vectors(bytes)))
        end
    end
    function parts.fixed(name) return parts.read(name) or refuse(path, "it is damaged") end
    parts.history, history[#history + 1] = history, parts.measured
    local snapshot = Snapshot.new(parts)
    -- The file can always be read again, so a long run need not fit in memory.
    snapshot.planes = setmetatable({}, { __newindex = function() end })
    return snapshot
end

--- The snapshots that a run saved with sim:vtk.
---@param path string of a .pvd or a .vti file, or of a run's output folder
---@return lippmann.Snapshot[]
function vtk.read(path)
    path = text.beside_case(schema.string(path, "the path"))
    path = core.file_size(path .. "/fields.pvd") and path .. "/fields.pvd" or path
    output.refuse_earlier(path)
    local history, snapshots = { whole = true }, {}
    if path:find "%.vti$" then
        return { read_image(path, history) }
    end
    local contents, problem = text.read(path)
    for file in (contents or refuse(path, problem)):gmatch '<DataSet [^>]-file="([^"]*)"' do
        snapshots[#snapshots + 1] = read_image((path:match "^.*/" or "") .. text.from_xml(file), history)
    end
    return snapshots[1] and snapshots or refuse(path, "it lists no files")
end

return vtk
