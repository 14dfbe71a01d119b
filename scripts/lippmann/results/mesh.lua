--- The drop's surface in three dimensions, as triangles, and as STL, OBJ and PLY files.
local Snapshot = require "lippmann.results.snapshot"
local core = require "lippmann.core"
local errors = require "lippmann.base.errors"
local host = require "lippmann.base.host"
local mirrors = require "lippmann.results.mirrors"
local output = require "lippmann.output"
local schema = require "lippmann.base.schema"
local text = require "lippmann.base.text"

---@alias lippmann.MeshOptions { file: string?, closed: boolean?, mirror: (boolean|string)? }

---@class lippmann.Mesh
---@field points number[][] each is { x, y, z }
---@field triangles integer[][] three points each, anticlockwise as seen from outside
---@field area number
---@field volume number? if it is closed
---@field path string? of its file

---@param mesh lippmann.Mesh
---@param triangle integer[]
---@return number x of the normal, whose length is twice the area
---@return number y
---@return number z
local function normal_of(mesh, triangle)
    local a, b, c = mesh.points[triangle[1]], mesh.points[triangle[2]], mesh.points[triangle[3]]
    local ux, uy, uz, vx, vy, vz =
        b[1] - a[1], b[2] - a[2], b[3] - a[3], c[1] - a[1], c[2] - a[2], c[3] - a[3]
    return uy * vz - uz * vy, uz * vx - ux * vz, ux * vy - uy * vx
end

local PLY = "ply\nformat binary_little_endian 1.0\nelement vertex %d\nproperty double x\nproperty double y\n"
    .. "property double z\nelement face %d\nproperty list uchar int vertex_indices\nend_header\n"

---@type table<string, fun(mesh: lippmann.Mesh): string[]>
local writers = {}

function writers.stl(mesh)
    local parts, corners = { ("<c80I4"):pack("Lippmann", #mesh.triangles) }, {}
    for k, point in ipairs(mesh.points) do
        corners[k] = ("<fff"):pack(table.unpack(point))
    end
    for k, triangle in ipairs(mesh.triangles) do
        local x, y, z = normal_of(mesh, triangle)
        local a, b, c = corners[triangle[1]], corners[triangle[2]], corners[triangle[3]]
        local length = math.max(math.sqrt(x * x + y * y + z * z), 1e-300)
        parts[k + 1] = ("<fffc12c12c12I2"):pack(x / length, y / length, z / length, a, b, c, 0)
    end
    return parts
end

function writers.obj(mesh)
    local parts = {}
    for k, point in ipairs(mesh.points) do
        parts[k] = text.format("v %.9g %.9g %.9g\n", table.unpack(point))
    end
    for _, triangle in ipairs(mesh.triangles) do
        parts[#parts + 1] = ("f %d %d %d\n"):format(table.unpack(triangle))
    end
    return parts
end

function writers.ply(mesh)
    local parts = { PLY:format(#mesh.points, #mesh.triangles) }
    for k, point in ipairs(mesh.points) do
        parts[k + 1] = ("<ddd"):pack(table.unpack(point))
    end
    for _, triangle in ipairs(mesh.triangles) do
        parts[#parts + 1] = ("<Bi4i4i4"):pack(3, triangle[1] - 1, triangle[2] - 1, triangle[3] - 1)
    end
    return parts
end

local OPTIONS = {
    file = schema.optional(output.check_name(text.sorted_keys(writers))),
    closed = schema.optional(schema.boolean, true),
    mirror = mirrors.check,
}

---@param snapshot lippmann.Snapshot
---@param options lippmann.MeshOptions?
---@return lippmann.Mesh
return function(snapshot, options)
    local o, scene = schema.options(options == nil and {} or options, OPTIONS), snapshot.scene
    if scene.geometry ~= "3d" then
        errors.mistake(
            nil,
            "a mesh needs a three-dimensional domain; in two dimensions or a gap, use outline"
        )
    end
    local points, triangles = host.once(
        "a mesh",
        function()
            return core.trace_surface({
                cells = scene.cells,
                origin = scene.origin,
                spacing = scene.spacing,
                mirror = mirrors.of(scene, o.mirror),
                drop = scene.has_drop and Snapshot.volume(snapshot, "interface_distance"),
                bodies = scene.has_solids and Snapshot.volume(snapshot, "solid_distance"),
            }, o.closed)
        end
    )
    errors.checked(points, not points and triangles or nil)
    local mesh, volume = { points = points, triangles = triangles, area = 0 }, 0
    for _, triangle in ipairs(triangles) do
        local x, y, z = normal_of(mesh, triangle)
        local a, first = points[triangle[1]], points[1]
        mesh.area = mesh.area + math.sqrt(x * x + y * y + z * z) / 2
        volume = volume + (x * (a[1] - first[1]) + y * (a[2] - first[2]) + z * (a[3] - first[3])) / 6
    end
    mesh.volume = o.closed and volume or nil
    if o.file then
        output.write(o.file, table.concat(writers[o.file:lower():match "%a+$"](mesh)))
        mesh.path = output.path(o.file)
    end
    return mesh
end
