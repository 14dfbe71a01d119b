--- The names of pads and electrodes, as notes at their middles.
local polygons = require "lippmann.shapes.polygons"
local space = require "lippmann.base.space"

--- Along each axis, of the places that are tried for the name of a pad that is not convex.
local PLACES = 15

---@param lines lippmann.Polylines
---@param low number[] with `high`, the part of the plane that counts
---@param high number[]
---@return number[]? middle of what lies there
local function middle_of(lines, low, high)
    local middle, least, most = {}, space.bounds(lines)
    for axis = 1, 2 do
        local first, last = math.max(least[axis], low[axis]), math.min(most[axis], high[axis])
        if first > last then
            return nil
        end
        middle[axis], least[axis], most[axis] = (first + last) / 2, first, last
    end
    local distance = polygons(lines).place {}
    local deepest = 2 * math.min(distance(table.unpack(middle)), 0)
    for k = 0, (lines[2] or #lines[1] > 10) and PLACES * PLACES - 1 or -1 do
        local x = least[1] + (most[1] - least[1]) * (k % PLACES + 0.5) / PLACES
        local y = least[2] + (most[2] - least[2]) * (k // PLACES + 0.5) / PLACES
        if distance(x, y) < 1.001 * deepest then
            middle, deepest = { x, y }, distance(x, y)
        end
    end
    return middle
end

--- A note on a side of a flat picture has `inward`: the way, in ems, from there into the picture.
---@param panel table whose window is known
---@return table[] notes
return function(panel)
    local scene, shot, window, notes = panel.snapshot.scene, panel.shot, panel.window, {}
    local low, high = {}, {}
    for axis, count in ipairs(scene.cells) do
        low[axis] = math.max(scene.origin[axis], shot and shot.from[axis] or window[axis])
        high[axis] =
            math.min(scene.origin[axis] + count * scene.spacing, shot and shot.to[axis] or window[axis + 2])
    end
    for k = 1, 2 * #scene.cells do
        local axis, far = (k + 1) // 2, 1 - k % 2
        local level = scene.origin[axis] + far * scene.cells[axis] * scene.spacing
        local shows = math.abs((far > 0 and high or low)[axis] - level) < 0.01 * scene.spacing
        for _, pad in ipairs(shows and scene.sides[space.SIDES[k]].strips or {}) do
            local u, v = table.unpack(shot and space.ACROSS[axis] or { 3 - axis, axis })
            local middle = middle_of(
                pad.lines or { { pad.from, level, pad.to, level } },
                { low[u], low[v] },
                { high[u], high[v] }
            )
            if middle then
                local at = { [axis] = level, [u] = middle[1] }
                at[v] = middle[2]
                notes[#notes + 1] =
                    { pad.name, at = at, inward = not shot and { [axis] = 1 - 2 * far } or nil }
            end
        end
    end
    for _, parts in ipairs(shot and {} or { scene.pads or {}, scene.bodies }) do
        for _, part in ipairs(parts) do
            local middle = panel.snapshot.potentials[part.name] and middle_of(part.lines, low, high)
            notes[#notes + 1] = middle and { part.name, at = middle } or nil
        end
    end
    return notes
end
