--- A value for cells of no size, and its uncertainty, from its values on several grids.
---
--- The grids' part is Roache's grid convergence index, in the least-squares form of Eça and Hoekstra, with
--- the order kept between bounds (J. Ship Res. 53, 121, 2009; J. Comput. Phys. 262, 104, 2014; recalled, and
--- the papers not opened). Their bar is centred on the finest grid's value; ours on the limit, if there is one.
--- Two more runs look for what refinement hides: an error of the interface's width that the cells' error
--- cancels, and an error of the time step.
local least_squares = require "lippmann.run.study.least_squares"

--- The finest grids that are fitted, and the fewest that give an estimate.
local FITTED, FEWEST = 4, 3
--- The bounds of the order that is fitted.
local LOWEST_ORDER, HIGHEST_ORDER = 0.5, 2
--- Roache's factors of safety: for four grids that show such an order, and for all else. A higher order
--- often means that the values are about to turn, so the one rises to the other by the next order.
local SAFETY, WIDE_SAFETY = 1.25, 3
--- Relative changes that are rounding, and those too small to call a drift.
local ROUNDING, NEGLIGIBLE = 1e-12, 1e-3
--- Of the largest change. No power law ends in one so small, so the values may be turning.
local STALL = 0.01

--- A run with the interface wider, or the step shorter, than on one of the grids.
---@class lippmann.Probe
---@field change number what it did to the value, or would on the finest grid
---@field factor number

---@class lippmann.Samples
---@field sizes number[] of the cells, from the coarsest
---@field values number[]
---@field resolution number? how far a value may be from its grid's own, as a search leaves it
---@field least number? the least relative uncertainty of a value that varies
---@field wider lippmann.Probe?
---@field shorter lippmann.Probe?

---@class lippmann.Estimate
---@field value number
---@field uncertainty number a half-width
---@field order number? if the values show one
---@field converges boolean
---@field reason string? why not
---@field parts { grid: number, width: number, step: number }? of the uncertainty
---@field curve (fun(size: number): number)? the fit, if the value is its limit

--- Fits value = limit + slope h^order, with weights 1 / h. The finest h is 1.
---@param h number[]
---@param values number[]
---@param order number
---@return { limit: number, slope: number, deviation: number }
local function fit(h, values, order)
    local ones, powers, b, total = {}, {}, {}, 0
    for k, size in ipairs(h) do
        ones[k], total = 1 / math.sqrt(size), total + 1 / size
        powers[k], b[k] = ones[k] * size ^ order, ones[k] * (values[k] - values[#h])
    end
    local x, residuals = least_squares.solve({ ones, powers }, b)
    local variance = least_squares.dot(residuals, residuals) * #h / total / math.max(#h - 3, 1)
    return { limit = values[#h] + x[1], slope = x[2], deviation = math.sqrt(variance) }
end

--- The order that fits best, by golden sections. Values that run away get the least.
---@param h number[]
---@param values number[]
---@return number
local function observed_order(h, values)
    local low, high, golden = 0.05, 8, (math.sqrt(5) - 1) / 2
    while high - low > 1e-4 do
        local left, right = high - golden * (high - low), low + golden * (high - low)
        if fit(h, values, left).deviation < fit(h, values, right).deviation then
            high = right
        else
            low = left
        end
    end
    return (low + high) / 2
end

--- From values that all rise, or all fall: U = F |slope| + deviation + |finest value - fit|.
---@param h number[]
---@param values number[]
---@return lippmann.Estimate without a verdict, and with a curve of h
local function extrapolate(h, values)
    local observed = observed_order(h, values)
    local order = math.min(math.max(observed, LOWEST_ORDER), HIGHEST_ORDER)
    local best, believed = fit(h, values, order), observed >= LOWEST_ORDER
    local doubt = believed and #h > FEWEST and math.min(observed - order, 1) or 1
    local safety = SAFETY + doubt * (WIDE_SAFETY - SAFETY)
    return {
        value = believed and best.limit or values[#h],
        uncertainty = safety * math.abs(best.slope) + best.deviation + math.abs(
            values[#h] - best.limit - best.slope
        ),
        order = believed and observed or nil,
        curve = believed and function(size) return best.limit + best.slope * size ^ order end or nil,
    }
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
    local last, rises, falls, largest_change = samples.values[#samples.values], false, false, 0
    for k = 1, count do
        local place = #samples.values - count + k
        h[k], values[k] = samples.sizes[place] / finest, samples.values[place]
        local change = values[k] - (values[k - 1] or values[k])
        rises, falls =
            rises or change > ROUNDING * math.abs(last), falls or change < -ROUNDING * math.abs(last)
        largest_change = math.max(largest_change, math.abs(change))
    end
    local span = math.max(table.unpack(values)) - math.min(table.unpack(values))
    if count < FEWEST then
        local reason = "too few grids gave it"
        return {
            value = last,
            uncertainty = math.abs(last) + WIDE_SAFETY * span,
            converges = false,
            reason = reason,
        }
    end

    -- Changes that a search can hardly resolve show no trend.
    local is_resolved = span > 4 * resolution
    local stalls = math.abs(last - values[count - 1]) + resolution < STALL * largest_change
    local has_trend = rises ~= falls and is_resolved and not stalls
    local found = has_trend and extrapolate(h, values) or { value = last, uncertainty = WIDE_SAFETY * span }
    local wider, shorter, curve = samples.wider, samples.shorter, found.curve
    local parts = {
        -- Extrapolation about doubles what a search leaves open.
        grid = found.uncertainty + 2 * resolution,
        width = wider and hidden_by_width(h, values, wider) or 0,
        -- This too is taken to be of first order.
        step = shorter and math.abs(shorter.change) / (1 - 1 / shorter.factor) or 0,
    }
    found.parts, found.uncertainty = parts, math.sqrt(parts.grid ^ 2 + parts.width ^ 2 + parts.step ^ 2)

    if rises or falls then
        found.uncertainty = math.max(found.uncertainty, (samples.least or 0) * math.abs(found.value))
    end
    local is_wide = found.uncertainty > math.max(within, samples.least or 0) * math.abs(found.value)
    local drifts = has_trend and not found.order and (is_wide or span > NEGLIGIBLE * math.abs(last))
    local swings = rises and falls and is_resolved and math.abs(last - values[count - 1]) == largest_change
    local hidden = math.max(parts.width, parts.step) > WIDE_SAFETY * parts.grid
        and (parts.width > parts.step and "the interface's width" or "the time step")
    found.reason = drifts and "its changes hardly shrink as the cells do"
        or is_wide and swings and "it goes up and down, and most on the finest grids"
        or is_wide and hidden and ("the grids agree, but %s changes it"):format(hidden)
        or nil
    found.value, found.converges = found.reason and last or found.value, not found.reason
    found.curve = found.converges and curve and function(size) return curve(size / finest) end or nil
    return found
end
