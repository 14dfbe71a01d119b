--- A value for cells of no size, and its uncertainty, from its values on several grids.
---
--- The grids' part follows Eça and Hoekstra, J. Comput. Phys. 262, 104 (2014), with their weighted fits
--- alone (recalled; the paper was not opened). Their bar is centred on the finest grid's value; ours is as
--- wide, and is centred on the limit. Two more runs look for what refinement hides: an error of the
--- interface's width that the cells' error cancels, and an error of the time step.
local least_squares = require "lippmann.study.least_squares"

--- The finest grids that are fitted, and the fewest that give an estimate.
local FITTED, FEWEST = 4, 3
--- The orders that are believed, and Roache's factors of safety for such an order and for any other.
local LOWEST_ORDER, HIGHEST_ORDER, SAFETY, WIDE_SAFETY = 0.5, 2.1, 1.25, 3
--- Relative changes that are rounding, and those too small to call a drift.
local ROUNDING, NEGLIGIBLE = 1e-12, 1e-3

--- A run with the interface wider, or the step shorter, than on one of the grids.
---@class lippmann.Probe
---@field change number what it did to the value
---@field factor number

---@class lippmann.Samples
---@field sizes number[] of the cells, from the coarsest
---@field values number[]
---@field resolution number? how far a value may be from its grid's own, as a search leaves it
---@field wider lippmann.Probe? on the finest grid
---@field shorter lippmann.Probe?

---@class lippmann.Estimate
---@field value number
---@field uncertainty number a half-width
---@field order number? if the values show one
---@field converges boolean
---@field reason string? why not
---@field parts { grid: number, width: number, step: number }? of the uncertainty
---@field curve (fun(size: number): number)? the fit

--- Fits value = limit + sum of a h^p over some orders p, with weights 1 / h. The finest h is 1.
---@param h number[]
---@param values number[]
---@param orders number[]
---@return { limit: number, squares: number, at: fun(h: number): number }
local function fit(h, values, orders)
    local columns, b, total, last = {}, {}, 0, values[#h]
    for j, order in ipairs { 0, table.unpack(orders) } do
        columns[j] = {}
        for k, size in ipairs(h) do
            columns[j][k] = size ^ (order - 0.5)
        end
    end
    for k, size in ipairs(h) do
        b[k], total = (values[k] - last) / math.sqrt(size), total + 1 / size
    end
    local x, residuals = least_squares.solve(columns, b)
    local function at(size)
        local sum = last + x[1]
        for j, order in ipairs(orders) do
            sum = sum + x[j + 1] * size ^ order
        end
        return sum
    end
    return { limit = last + x[1], squares = least_squares.dot(residuals, residuals) * #h / total, at = at }
end

--- The order that fits best, from a little above 0. That of values which run away is the least.
---@param h number[]
---@param values number[]
---@return number
local function observed_order(h, values)
    local low, high, golden = 0.05, 8, (math.sqrt(5) - 1) / 2
    while high - low > 1e-4 do
        local left, right = high - golden * (high - low), low + golden * (high - low)
        if fit(h, values, { left }).squares < fit(h, values, { right }).squares then
            high = right
        else
            low = left
        end
    end
    return (low + high) / 2
end

--- The fit with the observed order if that is believed, or else the best with orders of 1 and 2.
---@param h number[]
---@param values number[]
---@param order number?
---@return table fit with its standard `deviation`
local function best_fit(h, values, order)
    local believed, best = order and order >= LOWEST_ORDER, nil
    local candidates = believed and order <= 2 and { { order } }
        or { { 1 }, { 2 }, not believed and { 1, 2 } or nil }
    for _, orders in ipairs(candidates) do
        local trial, freedom = fit(h, values, orders), #h - (#candidates == 1 and 3 or 1 + #orders)
        trial.deviation = math.sqrt(trial.squares / math.max(freedom, 1))
        best = (not best or freedom > 0 and trial.deviation < best.deviation) and trial or best
    end
    return best
end

--- The error that the interface's width leaves, beyond what refining shows. Refining narrows the
--- interface and shrinks the cells. If those two pull the value in opposite ways, the lesser is hidden,
--- and is taken to be of first order.
---@param h number[]
---@param values number[]
---@param wider lippmann.Probe
---@return number
local function hidden_by_width(h, values, wider)
    local of_both = (values[#h - 1] - values[#h]) * (wider.factor - 1) / (h[#h - 1] - 1)
    local of_width, of_cells = wider.change, of_both - wider.change
    return of_width * of_cells < 0 and math.min(math.abs(of_width), math.abs(of_cells)) / (wider.factor - 1)
        or 0
end

---@param samples lippmann.Samples
---@param within number the relative uncertainty that is good enough
---@return lippmann.Estimate
return function(samples, within)
    local count, h, values = math.min(#samples.values, FITTED), {}, {}
    local finest, resolution = samples.sizes[#samples.sizes], samples.resolution or 0
    local rises, falls, largest_change = false, false, 0
    for k = 1, count do
        local place = #samples.values - count + k
        h[k], values[k] = samples.sizes[place] / finest, samples.values[place]
        local change = values[k] - (values[k - 1] or values[k])
        rises, falls = rises or change > 0, falls or change < 0
        largest_change = math.max(largest_change, math.abs(change))
    end
    local last, span = values[count], math.max(table.unpack(values)) - math.min(table.unpack(values))
    if count < FEWEST then
        local reason = "too few grids gave it"
        return {
            value = last,
            uncertainty = math.abs(last) + WIDE_SAFETY * span,
            converges = false,
            reason = reason,
        }
    end

    local varies = span > ROUNDING * math.abs(last)
    local order = varies and rises ~= falls and observed_order(h, values) or nil
    local best, mean_change = best_fit(h, values, order), span / (count - 1)
    local is_orderly = count > FEWEST and order and order >= LOWEST_ORDER and order < HIGHEST_ORDER
    local correction = math.abs(best.at(1) - best.limit)
    local scatter = best.deviation + math.abs(last - best.at(1))
    -- U = F e + s + |value - fit|; or 3 (s / D) (e + s + |value - fit|) if s passes the mean change D.
    local grid = varies
            and best.deviation >= mean_change
            and WIDE_SAFETY * best.deviation / mean_change * (correction + scatter)
        or (is_orderly and SAFETY or WIDE_SAFETY) * correction + scatter
    local drifts = order
        and order < LOWEST_ORDER
        and span > math.max(NEGLIGIBLE * math.abs(last), 4 * resolution)
    local wider, shorter = samples.wider, samples.shorter
    local parts = {
        -- Extrapolation about doubles what a search leaves open.
        grid = grid + 2 * resolution,
        width = wider and hidden_by_width(h, values, wider) or 0,
        -- At a step that goes as the cells do, this error is the same on every grid. It too is taken to be of
        -- first order.
        step = shorter and math.abs(shorter.change) / (1 - 1 / shorter.factor) or 0,
    }
    local uncertainty = math.sqrt(parts.grid ^ 2 + parts.width ^ 2 + parts.step ^ 2)

    local is_wide = uncertainty > within * math.abs(best.limit)
    local last_change = math.abs(last - values[count - 1])
    local swings = varies
        and rises
        and falls
        and last_change == largest_change
        and last_change > 2 * resolution
    local reason = drifts and "its changes hardly shrink as the cells do"
        or is_wide and swings and "it goes up and down, and most on the finest grids"
        or is_wide and parts.width > parts.grid and "the grids agree, but the interface's width changes it"
        or is_wide and parts.step > parts.grid and "the grids agree, but the time step changes it"
        or nil
    return {
        value = reason and last or best.limit,
        uncertainty = uncertainty,
        order = order and order >= LOWEST_ORDER and order or nil,
        converges = not reason,
        reason = reason,
        parts = parts,
        curve = function(size) return best.at(size / finest) end,
    }
end
