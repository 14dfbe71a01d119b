--- What `lippmann check` and `--help` print about a case.
local core = require "lippmann.core"
local parameters = require "lippmann.parameters"
local text = require "lippmann.text"

local report = {}

---@param info lippmann.Info
---@return string
function report.scales(info)
    local lines = {}
    local function add(label, format, ...) lines[#lines + 1] = ("%-26s" .. format):format(label, ...) end
    add("grid", "%d by %d cells, %s", info.cells[1], info.cells[2], info.geometry)
    add("dx", "%.6g", info.dx)
    add("dt", "%.6g, set by %s", info.dt, info.dt_limit)
    add("time scale", "%.3g, or %.0f steps", info.time_scale, info.time_scale / info.dt)
    if info.ohnesorge > 0 then
        add("drop radius", "about %.3g, or %.0f cells", info.radius, info.radius / info.dx)
        add("mobility", "%.3g", info.mobility)
        add("Ohnesorge number", "%.3g", info.ohnesorge)
        add("Bond number", "%.3g", info.bond)
        add("electric capillary number", "%.3g", info.electric_capillary)
        add("electrowetting number", "%.3g", info.electrowetting)
    end
    if info.slip_length > 0 then
        add("slip length", "%.3g by default", info.slip_length)
    end
    for _, name in ipairs(text.sorted_keys(info.slip_lengths or {})) do
        add("slip length", "%s on %s", info.slip_lengths[name], name)
    end
    for _, name in ipairs(text.sorted_keys(info.openings or {})) do
        local o = info.openings[name]
        local place = o.from and (", in the %s side from %g to %g"):format(o.boundary, o.from, o.to) or ""
        local drive = (o.varies and "peak " or "") .. (o.flow_rate and "flow rate" or "pressure")
        add(o.from and "port" or "open side", "%s%s, %s %.3g", name, place, drive, o.flow_rate or o.pressure)
    end
    for _, name in ipairs(text.sorted_keys(info.floating or {})) do
        add("floating conductor", "%s, charge %.3g", name, info.floating[name])
    end
    add("memory", "%.1f MB", info.memory / 1e6)
    add("engine", "%s scheme, %s, %s", info.scheme, info.simd, text.count(info.threads, "thread"))
    add("warnings", "%s", #info.warnings > 0 and #info.warnings or "none")
    return table.concat(lines, "\n")
end

--- Each parameter with its value, and the comment that follows it in the script.
---@param source string
---@return string
function report.parameters(source)
    local lines = { next(parameters.values) and "Parameters, for --set:" or "The case has no parameters." }
    local declarations = source:match "parameters%s*%(?%s*(%b{})" or ""
    for _, name in ipairs(text.sorted_keys(parameters.values)) do
        local comment =
            declarations:match("%f[%w_]" .. name:gsub("%p", "%%%0") .. "%s*=[^\n=]-%-%-%s*([^\n]*)")
        local line = ("   %-32s %s"):format(
            name .. "=" .. core.encode_json(parameters.values[name], true),
            comment or ""
        )
        lines[#lines + 1] = line:match "^(.-)%s*$"
    end
    return table.concat(lines, "\n")
end

return report
