--- What closed lines enclose. One inside another makes a hole.
local shape = require "lippmann.shapes.shape"
local space = require "lippmann.base.space"

---@param lines lippmann.Polylines each ends where it starts
---@return lippmann.Shape
return function(lines)
    local from, to = space.bounds(lines)
    local extent = { { from[1], to[1] }, { from[2], to[2] } }
    return shape.new(2, function(placement)
        local revolved = placement.revolved
        return function(x, y)
            local nearest, sign = math.huge, 1
            for _, line in ipairs(lines) do
                for k = 1, #line - 3, 2 do
                    local ax, ay, bx, by = line[k], line[k + 1], line[k + 2], line[k + 3]
                    local ex, ey, px, py = bx - ax, by - ay, x - ax, y - ay
                    if not (revolved and ax == 0 and bx == 0) then
                        local along = (px * ex + py * ey) / (ex * ex + ey * ey + 1e-300)
                        along = along < 0 and 0 or along > 1 and 1 or along
                        local dx, dy = px - along * ex, py - along * ey
                        nearest = dx * dx + dy * dy < nearest and dx * dx + dy * dy or nearest
                    end
                    if (ay > y) ~= (by > y) and px < py * ex / ey then
                        sign = -sign
                    end
                end
            end
            return sign * math.sqrt(nearest)
        end,
            extent
    end)
end
