--- The little languages in SVG's attributes: paths and transforms (SVG 1.1, chapters 7 and 8).
local curves = require "lippmann.chips.curves"

local path = {}

---@param words string
---@param at integer
---@return number?
---@return integer after
local function number_at(words, at)
    local mantissa, after = words:match("^[%s,]*([-+]?%d*%.?%d*)()", at)
    local exponent = words:match("^[eE][-+]?%d+", after) or ""
    local value = mantissa:find "%d" and tonumber(mantissa .. exponent)
    return value and math.abs(value) < math.huge and value + 0.0 or nil, value and after + #exponent or at
end

---@param words string
---@return number[]? nil if it holds anything else
function path.numbers(words)
    local list, value, at = {}, number_at(words, 1)
    while value do
        list[#list + 1] = value
        value, at = number_at(words, at)
    end
    return words:find("^[%s,]*$", at) and list or nil
end

--- By name and count of numbers.
local TRANSFORMS = {
    matrix6 = function(...) return { ... } end,
    translate1 = function(x) return curves.shift(x, 0) end,
    translate2 = curves.shift,
    scale1 = function(x) return { x, 0, 0, x, 0, 0 } end,
    scale2 = function(x, y) return { x, 0, 0, y, 0, 0 } end,
    rotate1 = curves.rotation,
    rotate3 = function(angle, x, y)
        return curves.compose(
            curves.shift(x, y),
            curves.compose(curves.rotation(angle), curves.shift(-x, -y))
        )
    end,
    skewX1 = function(angle) return { 1, 0, math.tan(math.rad(angle)), 1, 0, 0 } end,
    skewY1 = function(angle) return { 1, math.tan(math.rad(angle)), 0, 1, 0, 0 } end,
}

---@param words string
---@return lippmann.Affine? nil if it cannot be read
function path.transform(words)
    local map, at = curves.IDENTITY, 1
    while not words:find("^[%s,]*$", at) do
        local name, inside, after = words:match("^[%s,]*(%a+)%s*%(([^)]*)%)()", at)
        local numbers = inside and path.numbers(inside)
        local make = numbers and TRANSFORMS[name .. #numbers]
        if not make then
            return nil
        end
        map, at = curves.compose(map, make(table.unpack(numbers))), after
    end
    return map
end

--- From the line's last point; see the specification's appendix F.6.
---@param line lippmann.Line
---@param arguments number[] the radii, their angle, two flags and the end
local function add_arc(line, arguments)
    local rx, ry, angle, large, forward, x, y = table.unpack(arguments)
    local x0, y0 = line[#line - 1], line[#line]
    if rx ~= 0 and ry ~= 0 and (x ~= x0 or y ~= y0) then
        local half = curves.mapped({ (x0 - x) / 2, (y0 - y) / 2 }, curves.rotation(-angle))
        local u, v = half[1] / math.abs(rx), half[2] / math.abs(ry)
        local growth = math.max(1, math.sqrt(u * u + v * v))
        u, v = u / growth, v / growth
        local offset = math.sqrt(math.max(0, 1 / (u * u + v * v) - 1)) * (large ~= forward and 1 or -1)
        local cx, cy = offset * v, -offset * u
        local start = math.atan(v - cy, u - cx)
        local sweep = (math.atan(-v - cy, -u - cx) - start) % (2 * math.pi) - (1 - forward) * 2 * math.pi
        local map = curves.compose(curves.shift((x0 + x) / 2, (y0 + y) / 2), curves.rotation(angle))
        map = curves.compose(map, { math.abs(rx) * growth, 0, 0, math.abs(ry) * growth, 0, 0 })
        curves.arc(curves.compose(map, curves.shift(cx, cy)), start, sweep == sweep and sweep or 0, line)
    end
    curves.add(line, x, y)
end

--- What each command takes: x and y are coordinates, n is another number and f a flag.
local ARGUMENTS = {
    M = "xy",
    L = "xy",
    H = "x",
    V = "y",
    C = "xyxyxy",
    S = "xyxy",
    Q = "xyxy",
    T = "xy",
    A = "nnnffxy",
    Z = "",
}
local KNOTS = { [2] = { 0, 0, 0, 1, 1, 1 }, [3] = { 0, 0, 0, 0, 1, 1, 1, 1 } }
local DEGREES = { C = 3, S = 3, Q = 2, T = 2 }

---@param data string
---@param at integer
---@param kinds string
---@param origin { x: number, y: number }
---@return number[]?
---@return integer after
local function read_arguments(data, at, kinds, origin)
    local arguments = {}
    for kind in kinds:gmatch "." do
        local value, after
        if kind == "f" then
            value, after = data:match("^[%s,]*([01])()", at)
        else
            value, after = number_at(data, at)
        end
        if not value then
            return nil, at
        end
        arguments[#arguments + 1], at = value + (origin[kind] or 0), after
    end
    return arguments, at
end

--- A closed line ends where it starts.
---@param data string
---@param spend fun(points: integer)
---@return lippmann.Line[]? lines
---@return string? rest that cannot be read
function path.lines(data, spend)
    local lines, line, at, command, x, y, handle = {}, nil, 1, "", 0, 0, {}
    while not data:find("^[%s,]*$", at) do
        local letter, after = data:match("^[%s,]*(%a)()", at)
        command = letter or ({ M = "L", m = "l", Z = "", z = "" })[command] or command
        local kind, arguments = command:upper(), nil
        if ARGUMENTS[kind] and (lines[1] or kind == "M") then
            arguments, after =
                read_arguments(data, after or at, ARGUMENTS[kind], kind == command and {} or { x = x, y = y })
        end
        if not arguments then
            return nil, data:sub(at, at + 20)
        elseif kind == "M" or not line then
            line = kind == "M" and {} or { x, y }
            lines[#lines + 1] = line
        end
        local degree, before = DEGREES[kind], #line
        if degree then
            local points = { { x, y } }
            if #arguments < 2 * degree then
                points[2] = handle[degree] and { 2 * x - handle[degree][1], 2 * y - handle[degree][2] }
                    or { x, y }
            end
            for k = 1, #arguments, 2 do
                points[#points + 1] = { arguments[k], arguments[k + 1] }
            end
            curves.spline(line, points, KNOTS[degree], degree)
            handle = { [degree] = points[degree] }
        elseif kind == "A" then
            add_arc(line, arguments)
        elseif kind == "Z" then
            curves.add(line, line[1], line[2])
        else
            curves.add(line, kind == "V" and x or arguments[1], kind == "H" and y or arguments[#arguments])
        end
        spend((#line - before) // 2)
        at, x, y, handle = after, line[#line - 1], line[#line], degree and handle or {}
        line = kind ~= "Z" and line or nil
    end
    return lines
end

return path
