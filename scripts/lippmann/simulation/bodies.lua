--- The solids and inner electrodes of a three-dimensional case, as two arrays: the distance to the
--- nearest, and its number from 0.
local placing = require "lippmann.shapes.placing"

--- Any order will do here, and this is the fast one.
local next = next

--- In cells: the side of a block, and the farthest that a distance is kept.
local BLOCK, REACH = 4, 4
--- How many boxes are remembered.
local MOST_KEPT = 16

--- A shape's distance at the cells of a box that are in it or near it, by their index from 1. It is called
--- only once for a block of cells that is far from its surface.
---@param scene lippmann.Scene
---@param callback lippmann.Callback
---@param low integer[]
---@param high integer[]
---@return table<integer, number> distances
---@return number least
local function sample(scene, callback, low, high)
    local distance, first, last = callback.call, {}, {}
    for axis = 1, 3 do
        local from, to = placing.cells_near(callback, scene, axis, REACH + 1)
        if scene.gap and axis == 2 then
            from, to = 0, 1
        end
        first[axis], last[axis] = math.max(from, low[axis]) // BLOCK * BLOCK, math.min(to, high[axis]) - 1
    end
    local nx, ny, nz = table.unpack(scene.cells)
    local dx, near, least = scene.spacing, {}, math.huge
    local x, y, z =
        scene.origin[1] + dx / 2, scene.origin[2] + (scene.gap or dx) / 2, scene.origin[3] + dx / 2
    local width, height = high[1] - low[1], high[2] - low[2]
    local start = 1 - low[1] - width * (low[2] + height * low[3])
    local function visit(a, b, c)
        local middle = (BLOCK - 1) / 2
        local centre =
            distance(x + (a + middle) * dx, y + (scene.gap and 0 or b + middle) * dx, z + (c + middle) * dx)
        -- A value far larger than the domain is no distance, and says nothing of the neighbours.
        local far = math.abs(centre) > (REACH + 0.7 * BLOCK) * dx
            and math.abs(centre) < 4 * (nx + ny + nz) * dx
        for k = math.max(c, low[3]), far and centre > 0 and -1 or math.min(c + BLOCK, high[3]) - 1 do
            for j = math.max(b, low[2]), math.min(b + BLOCK, high[2]) - 1 do
                for i = math.max(a, low[1]), math.min(a + BLOCK, high[1]) - 1 do
                    local value = far and centre or distance(x + i * dx, y + j * dx, z + k * dx)
                    near[start + i + width * (j + height * k)], least = value, math.min(least, value)
                end
            end
        end
    end
    for c = first[3], last[3], BLOCK do
        for b = first[2], last[2], BLOCK do
            for a = first[1], last[1], BLOCK do
                visit(a, b, c)
            end
        end
    end
    return near, least
end

--- Whether a shape holds the centre of any cell in the domain.
---@param scene lippmann.Scene
---@param callback lippmann.Callback
---@return boolean
local function holds_a_cell(scene, callback)
    local nx, ny, nz = table.unpack(scene.cells)
    for c = 0, nz - 1, BLOCK do
        if select(2, sample(scene, callback, { 0, 0, c }, { nx, ny, math.min(c + BLOCK, nz) })) < 0 then
            return true
        end
    end
    return false
end

---@param cells integer[]
---@param values table<integer, number>
---@param usual number for the cells that have none
---@return string
local function pack(cells, values, usual)
    local nx, rows, row = cells[1], {}, {}
    local format = ("d"):rep(nx)
    for j = 0, cells[2] * cells[3] - 1 do
        for i = 1, nx do
            row[i] = values[j * nx + i] or usual
        end
        rows[j + 1] = format:pack(table.unpack(row))
    end
    return table.concat(rows)
end

---@param scene lippmann.Scene
---@param definition table
---@param thick table<table, boolean> by body: whether it holds a cell, where that is known
---@param low integer[]
---@param high integer[]
---@return { body_distance: string, body: string }
local function find(scene, definition, thick, low, high)
    local cells = { high[1] - low[1], high[2] - low[2], high[3] - low[3] }
    local distances, owners, count, reach = {}, {}, 0, REACH * scene.spacing
    for _, list in ipairs { definition.solids, definition.electrodes } do
        for _, body in ipairs(list) do
            if not body.on_side then
                local near, least = sample(scene, body.shape, low, high)
                if thick[body] == nil then
                    thick[body] = least < 0 or holds_a_cell(scene, body.shape)
                end
                -- One that slips between the cells' centres is drawn as the engine takes it.
                local swelling = thick[body] and 0 or 0.87 * scene.spacing
                for cell, value in next, near do
                    if value - swelling < (distances[cell] or reach) then
                        distances[cell], owners[cell] = math.max(value - swelling, -reach), count
                    end
                end
                count = count + 1
            end
        end
    end
    return { body_distance = pack(cells, distances, reach), body = pack(cells, owners, 0) }
end

--- What gives either array, for a box of cells or else for all.
---@param scene lippmann.Scene
---@param definition table
---@return fun(name: "body_distance"|"body", low: integer[]?, high: integer[]?): string
return function(scene, definition)
    local thick, kept, count = {}, {}, 0
    return function(name, low, high)
        local key = low and table.concat(low, " ") .. " " .. table.concat(high, " ") or "all"
        if not kept[key] then
            kept, count = count % MOST_KEPT == 0 and { all = kept.all } or kept, count + 1
            kept[key] = find(scene, definition, thick, low or { 0, 0, 0 }, high or scene.cells)
        end
        return kept[key][name]
    end
end
