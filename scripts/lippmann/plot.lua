--- Line plots, through gnuplot. Its script is left beside the picture, with the data in it.
local Series = require "lippmann.simulation.series"
local context = require "lippmann.context"
local core = require "lippmann.core"
local csv = require "lippmann.csv"
local errors = require "lippmann.errors"
local journal = require "lippmann.journal"
local layers = require "lippmann.figure.layers"
local output = require "lippmann.output"
local run_program = require "lippmann.programs"
local schema = require "lippmann.schema"
local text = require "lippmann.text"
local units = require "lippmann.figure.units"

local optional = schema.optional

---@class lippmann.Curve
---@field y string? a column
---@field x string?
---@field data string? a CSV file; this run's series unless given
---@field points number[][]? instead of those
---@field label string?
---@field markers boolean?

---@class lippmann.Plot: lippmann.Curve
---@field y (string|string[])?
---@field curves lippmann.Curve[]?
---@field file string?
---@field title string?
---@field x_label string?
---@field y_label string?
---@field log ("x"|"y"|"xy")?
---@field si boolean? whether columns have units; as this run's case has, unless given
---@field width_mm number?
---@field height_mm number?
---@field dpi number?
---@field font_size number?

local name, label = optional(schema.string), optional(schema.label)
local CURVE = {
    x = name,
    y = name,
    data = name,
    points = optional(schema.list(schema.point, 1, 10000000)),
    label = label,
    markers = optional(schema.boolean),
}
local PLOT = {
    x = optional(schema.string, "time"),
    y = optional(
        function(value, key)
            return schema.list(schema.string, 1, 32)(type(value) == "string" and { value } or value, key)
        end
    ),
    data = name,
    markers = optional(schema.boolean),
    curves = optional(schema.list(schema.record(CURVE), 1, 32)),
    file = optional(output.check_name { "png", "svg" }),
    title = label,
    x_label = label,
    y_label = label,
    log = optional(schema.choice { x = true, y = true, xy = true }),
    si = optional(schema.boolean),
    width_mm = optional(schema.between(20, 500), 89),
    height_mm = optional(schema.between(20, 500), 62),
    dpi = optional(schema.between(50, 1200), 300),
    font_size = optional(schema.between(3, 40), 7),
}

--- As a gnuplot string in which nothing is special.
---@param words string
---@return string
local function quoted(words)
    return '"' .. words:gsub('[%c"\\`@$]', function(mark) return ("\\%04o"):format(mark:byte()) end) .. '"'
end

--- The points of a curve that names its columns.
---@param curve lippmann.Curve
---@return number[][]
local function read_points(curve)
    local data = curve.data or "series.csv"
    local path = output.owns(data) and output.path(data) or curve.data and text.beside_case(data)
    if not path then
        errors.mistake(
            "data",
            "this run has no series yet; plot after it has run, or name a file with data = ..."
        )
    end
    output.refuse_earlier(path)
    return csv.columns(path, curve.x, curve.y)
end

--- The label of an axis, and what its values are divided by.
---@param o table
---@param axis integer
---@return string
---@return number
local function axis_of(o, axis)
    local key, size = axis == 1 and "x" or "y", 0
    local first = o.curves[1][key]
    local title, unit = first and units.title(first) or "", first and o.si and units.of(first) or ""
    for _, curve in ipairs(o.curves) do
        title, unit = curve[key] == first and title or "", units.of(curve[key] or "") == unit and unit or ""
        for _, point in ipairs(curve.points) do
            size = math.max(size, math.abs(point[axis]))
        end
    end
    if o[key .. "_label"] or unit == "" then
        return o[key .. "_label"] or title, 1
    end
    local divisor, scaled = units.scaled(size, unit)
    return title == "" and scaled or ("%s (%s)"):format(title, scaled), divisor
end

---@param o table
---@return string
local function script(o)
    local lines, plots, svg = {}, {}, o.file:lower():find "svg$"
    local function say(format, ...) lines[#lines + 1] = text.format(format, ...) end
    local per_mm, scale = (svg and 72 or o.dpi) / 25.4, svg and 1 or o.dpi / 72
    local terminal = (
        "set terminal %s noenhanced size %.0f,%.0f font 'DejaVu Sans,%g' "
        .. "fontscale %.3f linewidth %.3f background 'white'"
    )
    -- Cairo takes a font's size at 96 dots an inch.
    say(
        terminal,
        svg and "svg" or "pngcairo",
        o.width_mm * per_mm,
        o.height_mm * per_mm,
        o.font_size,
        svg and 1 or 0.75 * scale,
        0.5 * scale
    )
    local x_label, x_divisor = axis_of(o, 1)
    local y_label, y_divisor = axis_of(o, 2)
    say "set encoding utf8\nset minussign\nset border 3\nset tics out nomirror scale 0.5"
    say(
        #o.curves == 1 and "unset key"
            or o.title and "set key outside right top Left reverse"
            or "set key above Left reverse"
    )
    say("set title %s\nset xlabel %s\nset ylabel %s", quoted(o.title or ""), quoted(x_label), quoted(y_label))
    say(o.log and "set logscale " .. o.log or "set autoscale xfix")
    for k, curve in ipairs(o.curves) do
        say("$curve%d << END", k)
        for _, point in ipairs(curve.points) do
            say("%.10g %.10g", point[1] / x_divisor, point[2] / y_divisor)
        end
        say "END"
        plots[k] = text.format(
            "$curve%d with %s linecolor '#%06x' title %s",
            k,
            curve.markers and text.format("points pointtype %d pointsize %.2f", 5 + k % 4 * 2, 0.35 * scale)
                or "lines linewidth 2",
            layers.PALETTE[(k - 1) % #layers.PALETTE + 1],
            quoted(curve.label or units.title(curve.y or ""))
        )
    end
    say("plot %s\n", table.concat(plots, ", \\\n    "))
    return table.concat(lines, "\n")
end

--- gnuplot records none.
---@param png string
---@param dpi number
---@return string
local function with_dpi(png, dpi)
    local per_metre = math.floor(dpi / 0.0254 + 0.5)
    local chunk = "pHYs" .. (">I4I4B"):pack(per_metre, per_metre, 1)
    return png:sub(1, 33) .. (">I4c13I4"):pack(9, chunk, core.checksum(chunk)) .. png:sub(34)
end

---@param options lippmann.Plot
---@return string? path nil if gnuplot is missing
return function(options)
    local o = schema.options(options, PLOT)
    o.curves = o.curves or {}
    for _, column in ipairs(o.y or {}) do
        table.insert(o.curves, { y = column })
    end
    for k, curve in
        ipairs(o.curves[1] and o.curves or errors.mistake(nil, "plot needs a column, as y = ..., or curves"))
    do
        if not curve.points then
            curve.x, curve.y, curve.data =
                curve.x or o.x, schema.string(curve.y, ("curves.%d.y"):format(k)), curve.data or o.data
        end
        curve.markers = curve.markers or curve.markers == nil and o.markers
    end
    o.file = o.file or (o.curves[1].y or "plot"):gsub("[^%w_]", "_") .. ".png"
    o.si = o.si or o.si == nil and context.si ~= false
    if context.checking then
        return ""
    end
    Series.catch_up()
    local source = o.file:sub(1, -4) .. "gnuplot"

    journal.recall("plot " .. source, function()
        for _, curve in ipairs(o.curves) do
            curve.points = curve.points or read_points(curve)
        end
        output.write(source, script(o))
    end)
    return run_program {
        words = function() return { "gnuplot", "-d", "-e", "set output '.lippmann/partial'", "./" .. source } end,
        folder = context.out,
        file = o.file,
        package = "gnuplot-nox",
        kept = ("Its script and data are in %s."):format(output.path(source)),
        amend = o.file:lower():find "png$" and function(png) return with_dpi(png, o.dpi) end,
    }
end
