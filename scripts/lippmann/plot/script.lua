--- The gnuplot script of a plot, with its data inside.
local layers = require "lippmann.figure.layers"
local markup = require "lippmann.figure.markup"
local text = require "lippmann.text"
local units = require "lippmann.figure.units"

--- As a gnuplot string in which nothing is special but our own subscripts and superscripts, followed by
--- the mode that it is to be read in.
---@param words string
---@return string
local function quoted(words)
    local runs, parts = markup.runs(words), {}
    local enhanced = runs[2] or runs[1].script
    for k, run in ipairs(runs) do
        local plain = enhanced and run.text:gsub("[\\^_@&~{}]", "\\%0") or run.text
        parts[k] = run.script and ("%s{%s}"):format(run.script, plain) or plain
    end
    local escaped = table
        .concat(parts)
        :gsub('[%c"\\`@$]', function(mark) return ("\\%04o"):format(mark:byte()) end)
    return ('"%s" %s'):format(escaped, enhanced and "enhanced" or "noenhanced")
end

---@param o table
---@return string line
---@return number the size of a marker
local function terminal(o)
    local family = (o.font and o.font.family or "DejaVu Sans"):gsub("[^%w %-]", "")
    local scale = o.format == "png" and o.dpi / 72 or 1
    local size = o.format == "pdf" and text.format("%.3fcm,%.3fcm", o.width_mm / 10, o.height_mm / 10)
        or text.format("%.0f,%.0f", o.width_mm * scale * 72 / 25.4, o.height_mm * scale * 72 / 25.4)
    -- Cairo takes a font's size at 96 dots an inch.
    local line = text.format(
        "set terminal %s enhanced size %s font '%s,%g' fontscale %.3f linewidth %.3f background 'white'",
        o.format == "svg" and "svg" or o.format .. "cairo",
        size,
        family,
        o.font_size,
        o.format == "svg" and 1 or 0.75 * scale,
        o.format == "pdf" and 1 or 0.5 * scale
    )
    return line, 0.35 * scale
end

---@param o table
---@param axes lippmann.Axis[]
---@return string
return function(o, axes)
    local first, marker_size = terminal(o)
    local lines, plots = { first }, {}
    local function say(format, ...) lines[#lines + 1] = text.format(format, ...) end
    say("set encoding utf8\nset border %d\nset tics out nomirror scale 0.5", axes[3] and 11 or 3)
    say(
        #o.curves == 1 and "unset key"
            or o.title and "set key below Left reverse samplen 2"
            or "set key above Left reverse samplen 2"
    )
    say("set title %s", quoted(o.title or ""))
    for _, axis in ipairs(axes) do
        local ticks = {}
        for k, tick in ipairs(axis.ticks) do
            ticks[k] = text.format('"%s" %.15g', tick.label, tick.value)
        end
        say("set %slabel %s", axis.key, quoted(axis.label))
        say(axis.log and "set logscale %s" or "unset logscale %s", axis.key)
        say("set %srange [%.15g:%.15g]", axis.key, axis.range[1], axis.range[2])
        say("set %stics (%s)", axis.key, table.concat(ticks, ", "))
    end
    for k, curve in ipairs(o.curves) do
        local x, y, y_axis = curve.columns[1], curve.columns[2], axes[curve.right and 3 or 2]
        say("$curve%d << END", k)
        for n, value in ipairs(x.values) do
            say("%.12g %.12g", value / axes[1].divisor, y.values[n] / y_axis.divisor)
        end
        say "END"
        plots[k] = text.format(
            "$curve%d axes x1%s with %s linecolor '#%06x' title %s",
            k,
            curve.right and "y2" or "y1",
            curve.markers and text.format("points pointtype %d pointsize %.2f", 5 + k % 4 * 2, marker_size)
                or "lines linewidth 2" .. (curve.right and " dashtype (12,10)" or ""),
            layers.PALETTE[(k - 1) % #layers.PALETTE + 1],
            quoted(curve.label or units.title(y.name or ""))
        )
    end
    say("plot %s\n", table.concat(plots, ", \\\n    "))
    return table.concat(lines, "\n")
end
