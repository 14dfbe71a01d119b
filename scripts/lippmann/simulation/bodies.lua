--- The solids and inner electrodes of a three-dimensional case, as two arrays: the distance to the
--- nearest, and its number from 0.

--- In cells: the side of a block, and the farthest that a distance is kept.
local BLOCK, REACH = 4, 4

--- A shape's distance at the cells that are in it or near it, by their index from 1. It is called only
--- once for a block of cells that is far from its surface.
---@param scene lippmann.Scene
---@param distance lippmann.Distance
---@return table<integer, number> distances
---@return number least
local function sample(scene, distance)
    local nx, ny, nz = table.unpack(scene.cells)
    local dx, near, least = scene.spacing, {}, math.huge
    local x, y, z = scene.origin[1] + dx / 2, scene.origin[2] + dx / 2, scene.origin[3] + dx / 2
    local function visit(a, b, c)
        local middle = (BLOCK - 1) / 2
        local centre = distance(x + (a + middle) * dx, y + (b + middle) * dx, z + (c + middle) * dx)
        -- A value far larger than the domain is no distance, and says nothing of the neighbours.
        local far = math.abs(centre) > (REACH + 0.7 * BLOCK) * dx
            and math.abs(centre) < 4 * (nx + ny + nz) * dx
        for k = c, far and centre > 0 and -1 or math.min(c + BLOCK, nz) - 1 do
            for j = b, math.min(b + BLOCK, ny) - 1 do
                for i = a, math.min(a + BLOCK, nx) - 1 do
                    local value = far and centre or distance(x + i * dx, y + j * dx, z + k * dx)
                    near[1 + i + nx * (j + ny * k)], least = value, math.min(least, value)
                end
            end
        end
    end
    for c = 0, nz - 1, BLOCK do
        for b = 0, ny - 1, BLOCK do
            for a = 0, nx - 1, BLOCK do
                visit(a, b, c)
            end
        end
    end
    return near, least
end

---@param scene lippmann.Scene
---@param values table<integer, number>
---@param usual number for the cells that have none
---@return string
local function pack(scene, values, usual)
    local nx, rows, row = scene.cells[1], {}, {}
    local format = ("d"):rep(nx)
    for j = 0, scene.cells[2] * scene.cells[3] - 1 do
        for i = 1, nx do
            row[i] = values[j * nx + i] or usual
        end
        rows[j + 1] = format:pack(table.unpack(row))
    end
    return table.concat(rows)
end

---@param scene lippmann.Scene
---@param definition table
---@return { body_distance: string, body: string }
return function(scene, definition)
    local distances, owners, count, reach = {}, {}, 0, REACH * scene.spacing
    for _, list in ipairs { definition.solids, definition.electrodes } do
        for _, body in ipairs(list) do
            if not body.on_side then
                local near, least = sample(scene, body.shape.call)
                -- One that slips between the cells' centres is drawn as the engine takes it.
                local swelling = least < 0 and 0 or 0.87 * scene.spacing
                for cell, value in pairs(near) do
                    if value - swelling < (distances[cell] or reach) then
                        distances[cell], owners[cell] = math.max(value - swelling, -reach), count
                    end
                end
                count = count + 1
            end
        end
    end
    return { body_distance = pack(scene, distances, reach), body = pack(scene, owners, 0) }
end
