--- Curves as short straight lines, and the maps that place them. A line is a flat list: x, y, x, y, ...
---@alias lippmann.Line number[]
--- x' = [1] x + [3] y + [5], and y' = [2] x + [4] y + [6], as in SVG.
---@alias lippmann.Affine number[]

local curves = { IDENTITY = { 1, 0, 0, 1, 0, 0 } }

--- Of a whole circle, which then loses 0.04% of its area.
local PIECES = 128

--- The map that applies `inner` first.
---@param outer lippmann.Affine
---@param inner lippmann.Affine
---@return lippmann.Affine
function curves.compose(outer, inner)
    local map = {}
    for k = 1, 5, 2 do
        for axis = 0, 1 do
            map[k + axis] = outer[1 + axis] * inner[k]
                + outer[3 + axis] * inner[k + 1]
                + (k == 5 and outer[5 + axis] or 0)
        end
    end
    return map
end

---@param degrees number
---@return lippmann.Affine
function curves.rotation(degrees)
    local c, s = math.cos(math.rad(degrees)), math.sin(math.rad(degrees))
    return { c, s, -s, c, 0, 0 }
end

---@param x number
---@param y number
---@return lippmann.Affine
function curves.shift(x, y) return { 1, 0, 0, 1, x, y } end

---@param line lippmann.Line
---@param map lippmann.Affine
---@return lippmann.Line
function curves.mapped(line, map)
    local image = {}
    for k = 1, #line, 2 do
        image[k] = map[1] * line[k] + map[3] * line[k + 1] + map[5]
        image[k + 1] = map[2] * line[k] + map[4] * line[k + 1] + map[6]
    end
    return image
end

---@param line lippmann.Line
---@param x number
---@param y number
function curves.add(line, x, y)
    line[#line + 1], line[#line + 2] = x, y
end

--- The image of part of the unit circle, with both its ends.
---@param map lippmann.Affine
---@param start number in radians
---@param sweep number
---@param line lippmann.Line? to add it to
---@return lippmann.Line
function curves.arc(map, start, sweep, line)
    local unit, count = {}, math.max(1, math.ceil(math.min(math.abs(sweep) / (2 * math.pi), 1) * PIECES))
    for k = 0, count do
        curves.add(unit, math.cos(start + sweep * k / count), math.sin(start + sweep * k / count))
    end
    line = line or {}
    return table.move(curves.mapped(unit, map), 1, #unit, #line + 1, line)
end

--- Adds a B-spline, by de Boor's recurrence. A Bezier curve is one with a single span.
---@param line lippmann.Line
---@param points number[][] x, y and perhaps a weight
---@param knots number[]
---@param degree integer
function curves.spline(line, points, knots, degree)
    local count = degree > 1 and PIECES // 4 or 1
    for span = degree + 1, #points do
        for step = 0, knots[span + 1] > knots[span] and count or -1 do
            local t, mix = knots[span] + (knots[span + 1] - knots[span]) * step / count, {}
            for j = 0, degree do
                local x, y, weight = table.unpack(points[span - degree + j])
                mix[j] = { x * (weight or 1), y * (weight or 1), weight or 1 }
            end
            for level = 1, degree do
                for j = degree, level, -1 do
                    local low = knots[span - degree + j]
                    local share = (t - low) / (knots[span + 1 + j - level] - low)
                    for k = 1, 3 do
                        mix[j][k] = (1 - share) * mix[j - 1][k] + share * mix[j][k]
                    end
                end
            end
            curves.add(line, mix[degree][1] / mix[degree][3], mix[degree][2] / mix[degree][3])
        end
    end
end

return curves
