--- Lays shapes in a domain: past the sides that they end on, round periodic ones, and flat on a side.
local space = require "lippmann.space"

--- What a shape needs to know of the domain it is placed in.
---@class lippmann.Placement
---@field dimensions integer
---@field axisymmetric boolean?
---@field origin number[]
---@field size number[]
---@field spacing number? of the cells; none outside a domain
---@field periodic boolean[] by axis
---@field moved boolean? the shape no longer lies where its own coordinates say
---@field revolved boolean? its line x = 0 is an axis, and so no surface

local placing = {}

--- In cells. Farther than this from a shape, the phase has settled and a distance need not be exact.
local REACH = 16

---@param case table as checked
---@return lippmann.Placement
function placing.of(case)
    local domain, periodic = case.domain, {}
    for axis = 1, #domain.size do
        periodic[axis] = case.boundaries[space.SIDES[2 * axis - 1]].type == "periodic"
    end
    return {
        dimensions = #domain.size,
        axisymmetric = domain.geometry == "axisymmetric",
        origin = domain.origin,
        size = domain.size,
        spacing = domain.size[1] / domain.cells[1],
        periodic = periodic,
    }
end

--- The domain as a flat shape sees it, whose x and y lie along two of its axes.
---@param placement lippmann.Placement
---@param first integer
---@param second integer
---@return lippmann.Placement
function placing.flat(placement, first, second)
    local flat = { dimensions = 2, spacing = placement.spacing, moved = placement.moved }
    for _, name in ipairs { "origin", "size", "periodic" } do
        flat[name] = { placement[name][first], placement[name][second] }
    end
    return flat
end

--- An end that lies on a side of the domain is no surface: the shape runs on past it.
---@param placement lippmann.Placement
---@param axis integer
---@param from number
---@param to number
---@return [number, number]
function placing.span(placement, axis, from, to)
    local low, high = math.min(from, to), math.max(from, to)
    if placement.moved then
        return { low, high }
    end
    local start, size = placement.origin[axis], placement.size[axis]
    local at_start, at_end = math.abs(low - start) < 1e-9 * size, math.abs(high - start - size) < 1e-9 * size
    local free = not placement.periodic[axis] or at_start and at_end
    -- In a thin slab, that must still be too far to be felt.
    local past = (placement.dimensions == 3) and math.max(size, REACH * placement.spacing) or size
    return { low - (free and at_start and past or 0), high + (free and at_end and past or 0) }
end

--- Adds the images along one axis. The nearest always counts, and another only within reach.
---@param inner lippmann.Distance
---@param axis integer
---@param period number
---@param span [number, number]
---@param reach number
---@return lippmann.Distance
local function repeated(inner, axis, period, span, reach)
    local dx, dy, dz = axis == 1 and period or 0, axis == 2 and period or 0, axis == 3 and period or 0
    local middle, within = (span[1] + span[2]) / 2, (span[2] - span[1]) / 2 + reach
    local alone = math.min(period / 2, period - within)
    return function(x, y, z)
        local offset = (axis == 1 and x or axis == 2 and y or z) - middle
        if offset < alone and offset > -alone then
            return inner(x, y, z)
        end
        local nearest, least = offset > period / 2 and -1 or offset < -period / 2 and 1 or 0, math.huge
        for image = -1, 1 do
            local apart = offset + image * period
            if image == nearest or apart < within and apart > -within then
                local distance = inner(x + image * dx, y + image * dy, z and z + image * dz)
                least = distance < least and distance or least
            end
        end
        return least
    end
end

--- A shape as the engine calls it. One that crosses a periodic side comes back in at the other.
---@param shape lippmann.Shape
---@param placement lippmann.Placement
---@return { call: lippmann.Distance, bounded: boolean }
function placing.callback(shape, placement)
    local distance, extent = shape.place(placement)
    -- Two dimensions can afford every image.
    local reach = placement.dimensions == 3 and REACH * placement.spacing or math.huge
    for axis, span in ipairs(extent or {}) do
        if placement.periodic[axis] and span[2] - span[1] < math.huge then
            distance = repeated(distance, axis, placement.size[axis], span, reach)
        end
    end
    return { call = distance, bounded = extent ~= nil }
end

--- A flat shape on a side of a three-dimensional domain. Its distance is that along the side.
---@param shape lippmann.Shape
---@param side lippmann.Side
---@param placement lippmann.Placement
---@param shift number added to both of the side's coordinates
---@return { call: lippmann.Distance }
function placing.on_side(shape, side, placement, shift)
    local axis = space.facing(side)
    local distance = placing.callback(shape, placing.flat(placement, table.unpack(space.ACROSS[axis]))).call
    return {
        call = function(x, y, z)
            return distance((axis == 1 and y or x) + shift, (axis == 3 and y or z) + shift)
        end,
    }
end

return placing
