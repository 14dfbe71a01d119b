--- Decides when a state is steady: for a whole window of time, no watched quantity has moved by more
--- than a tolerance. Watching the window throughout keeps an oscillation's turning point from passing.
local WINDOW = 2 -- in the case's time scales
local LOOKS_A_WINDOW = 8
local LENGTHS = { "centroid_x", "centroid_y", "contact_radius", "height" }
local AMOUNTS = { "max_speed", "electric_energy" }

---@param tolerance number
---@param info lippmann.Info
---@param stride integer
---@return fun(measured: lippmann.Measurements): boolean is_steady
---@return integer steps between two calls of it
return function(tolerance, info, stride)
    local history = {}
    -- Lengths count against the radius, and amounts against the most they have been.
    local scales = { deformation = 1, max_speed = 0, electric_energy = 0 }
    for _, name in ipairs(LENGTHS) do
        scales[name] = info.radius
    end
    scales.centroid_z = info.cells[3] and info.radius or nil

    local function is_steady(measured)
        for _, name in ipairs(AMOUNTS) do
            scales[name] = math.max(scales[name], measured[name])
        end
        if measured.drop_count > 0 then
            scales.max_speed = math.max(scales.max_speed, info.radius / info.time_scale)
        end
        -- A species counts against its spread, since a temperature's mean is large.
        for name, reading in pairs(measured.species) do
            for _, quantity in ipairs { "mean", "spread" } do
                local key = quantity .. "_" .. name
                rawset(measured, key, reading[quantity])
                scales[key] = math.max(scales[key] or 0, reading.spread, 1e-3 * reading.mean)
            end
        end
        table.insert(history, 1, measured)
        history[LOOKS_A_WINDOW + 2] = nil
        for name, scale in pairs(scales) do
            for _, earlier in ipairs(history) do
                if math.abs(earlier[name] - measured[name]) > tolerance * scale then
                    return false
                end
            end
        end
        return #history > LOOKS_A_WINDOW
    end
    return is_steady, math.ceil(math.min(WINDOW * info.time_scale / info.dt / LOOKS_A_WINDOW, 1e4 * stride))
end
