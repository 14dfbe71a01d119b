--- What `lippmann check` prints about a simulation.
local text = require "lippmann.text"

---@param info lippmann.Info
---@return string
return function(info)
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
    add("memory", "%.1f MB", info.memory / 1e6)
    add("engine", "%s scheme, %s, %s", info.scheme, info.simd, text.count(info.threads, "thread"))
    add("warnings", "%s", #info.warnings > 0 and #info.warnings or "none")
    return table.concat(lines, "\n")
end
