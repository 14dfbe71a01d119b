--- Line plots, through gnuplot. Its script is left beside the picture, with the data in it.
local Series = require "lippmann.simulation.series"
local check_font = require "lippmann.figure.font"
local context = require "lippmann.context"
local core = require "lippmann.core"
local errors = require "lippmann.errors"
local journal = require "lippmann.journal"
local make_axes = require "lippmann.plot.axes"
local make_script = require "lippmann.plot.script"
local output = require "lippmann.output"
local ranks = require "lippmann.ranks"
local read_curve = require "lippmann.data.curve"
local run_program = require "lippmann.programs"
local schema = require "lippmann.schema"
local text = require "lippmann.text"
local units = require "lippmann.figure.units"

local optional = schema.optional

---@class lippmann.Curve
---@field y (string|integer)? a column, by its heading or its number
---@field x (string|integer)?
---@field data string? a CSV file; this run's series unless given
---@field points number[][]? instead of those
---@field x_unit (string|number)? that the data is in, if its heading does not say
---@field y_unit (string|number)?
---@field decimal ("."|",")?
---@field axis ("left"|"right")?
---@field label string?
---@field markers boolean?

---@class lippmann.Plot: lippmann.Curve
---@field y (string|string[])?
---@field curves lippmann.Curve[]?
---@field file string?
---@field title string?
---@field x_label string? a unit in brackets at its end sets the axis's; so for y and y2
---@field y_label string?
---@field y2_label string?
---@field x_range number[]? in SI; so for y and y2
---@field y_range number[]?
---@field y2_range number[]?
---@field x_scale number? in SI, by which the values are divided to make them dimensionless
---@field y_scale number?
---@field y2_scale number?
---@field log ("x"|"y"|"xy")?
---@field si boolean? whether columns have units; as this run's case has, unless given
---@field width_mm number?
---@field height_mm number?
---@field dpi number?
---@field font string?
---@field font_size number?

local label = optional(schema.label)
--- A curve takes these from the plot, unless it has its own.
local SHARED = {
    x = optional(schema.column),
    data = optional(schema.string),
    x_unit = optional(schema.unit),
    y_unit = optional(schema.unit),
    decimal = optional(schema.decimal),
    markers = optional(schema.boolean),
}
local CURVE = {
    y = optional(schema.column),
    points = optional(schema.list(schema.point, 1, 10000000)),
    axis = optional(schema.choice { left = true, right = true }),
    label = label,
}
local PLOT = {
    y = optional(
        function(value, key)
            return schema.list(schema.column, 1, 32)(type(value) == "table" and value or { value }, key)
        end
    ),
    curves = optional(schema.list(schema.record(CURVE), 1, 32)),
    file = optional(output.check_name { "png", "svg", "pdf" }),
    title = label,
    log = optional(schema.choice { x = true, y = true, xy = true }),
    si = optional(schema.boolean),
    width_mm = optional(schema.between(20, 500), 89),
    height_mm = optional(schema.between(20, 500), 62),
    dpi = optional(schema.between(50, 1200), 300),
    font = optional(check_font),
    font_size = optional(schema.between(3, 40), 7),
}
for name, check in pairs(SHARED) do
    CURVE[name], PLOT[name] = check, check
end
for _, axis in ipairs { "x", "y", "y2" } do
    PLOT[axis .. "_label"], PLOT[axis .. "_range"], PLOT[axis .. "_scale"] =
        label, optional(schema.point), optional(schema.positive)
end

--- That of the run which wrote a series, as its energies' unit depends on it.
---@param path string
---@return string?
local function geometry_of(path)
    local result = core.decode_json(text.read((path:match "^.*/" or "") .. "result.json") or "", true)
    local run = type(result) == "table" and type(result.run) == "table" and result.run or {}
    return type(run.simulations) == "table"
            and type(run.simulations[1]) == "table"
            and run.simulations[1].geometry
        or nil
end

--- Gives a curve its `columns`: two lists of values in SI, each with its name and its kind of unit.
---@param curve table
---@param si boolean
local function read_columns(curve, si)
    if curve.points then
        curve.columns = {}
        for k, key in ipairs { "x", "y" } do
            local unit, values = units.given(curve[key .. "_unit"], key .. "_unit"), {}
            for n, point in ipairs(curve.points) do
                values[n] = point[k] * unit.factor
            end
            local name = type(curve[key]) == "string" and curve[key] or nil
            curve.columns[k] = {
                name = name,
                kind = unit.kind or name and si and units.kind(name, context.geometry),
                values = values,
            }
        end
        return
    end
    local data = curve.data or "series.csv"
    local path = output.owns(data) and output.path(data) or curve.data and text.beside_case(data)
    if not path then
        errors.mistake(
            "data",
            "this run has no series yet; plot after it has run, or name a file with data = ..."
        )
    end
    output.refuse_earlier(path)
    local request =
        { columns = { curve.x, curve.y }, units = { curve.x_unit, curve.y_unit }, keys = { "x", "y" } }
    request.decimal, request.plotted = curve.decimal, true
    local geometry = output.owns(data) and context.geometry or geometry_of(path)
    curve.columns = read_curve(path, request)
    for k, column in ipairs(curve.columns) do
        -- In our own headings, a last word such as "s" is part of a name.
        if type(request.columns[k]) == "string" and output.owns(data) and not column.unit then
            column.name = request.columns[k]
        end
        column.kind = column.unit and column.unit.kind or si and units.kind(column.name, geometry) or nil
    end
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
    if not o.curves[1] then
        errors.mistake(nil, "plot needs a column, as y = ..., or curves")
    end
    for k, curve in ipairs(o.curves) do
        for name in pairs(SHARED) do
            if curve[name] == nil and (name == "markers" or not curve.points) then
                curve[name] = o[name]
            end
        end
        if not (curve.points or curve.data) then
            curve.x, curve.y = curve.x or "time", schema.column(curve.y, ("curves.%d.y"):format(k))
        end
    end
    o.file = o.file or tostring(o.curves[1].y or "plot"):gsub("[^%w_]", "_") .. ".png"
    o.format = o.file:sub(-3):lower()
    if context.checking then
        return ""
    end
    Series.catch_up()
    local source = o.file:sub(1, -4) .. "gnuplot"

    journal.recall("plot " .. source, ranks.lead, "lp.plot", function()
        for _, curve in ipairs(o.curves) do
            read_columns(curve, o.si or o.si == nil and context.si ~= false)
        end
        output.write(source, make_script(o, make_axes(o)))
    end)
    local amendments = {
        png = function(png) return with_dpi(png, o.dpi) end,
        -- It is drawn in points, but a bare number would be taken for a 96th of an inch.
        svg = function(svg)
            local size = text.format('width="%gmm" height="%gmm"', o.width_mm, o.height_mm)
            return (svg:gsub('width="%d+"%s+height="%d+"', size, 1))
        end,
    }
    return run_program {
        words = function() return { "gnuplot", "-d", "-e", "set output '.lippmann/partial'", "./" .. source } end,
        folder = context.out,
        file = o.file,
        package = "gnuplot-nox",
        kept = ("Its script and data are in %s."):format(output.path(source)),
        amend = amendments[o.format],
    }
end
