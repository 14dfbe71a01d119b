--- Changes a case's grid, interface and time step as the command line asks, and none of its physics.
local context = require "lippmann.base.context"
local core = require "lippmann.core"
local errors = require "lippmann.base.errors"
local progress = require "lippmann.base.progress"
local text = require "lippmann.base.text"

--- How far the factor that square cells allow may be from the one that is asked for.
local LEEWAY = 1.2

--- Each is 1, or missing, for the script's own.
---@class lippmann.Factors
---@field refine number? on the cells along each axis
---@field widen number? on the interface's width in cells
---@field shorten number? by which the time step is divided

---@type { factors: lippmann.Factors }
local refinement = { NAMES = { "refine", "widen", "shorten" }, factors = {} }

--- Cells stay square, in a domain of the same size, if the counts are multiples of their common divisor's
--- share of them.
---@param cells integer[]
---@param wanted number
---@return number? factor the nearest such, if it is near
---@return integer divisor
function refinement.nearest(cells, wanted)
    local divisor = 0
    for _, count in ipairs(cells) do
        count = count > 1 and count or 0 -- a gap keeps its one cell across
        while count > 0 do
            divisor, count = count, divisor % count
        end
    end
    local factor = math.floor(wanted * divisor + 0.5) / divisor
    return math.max(factor / wanted, wanted / factor) <= LEEWAY and factor or nil, divisor
end

---@param base table
---@param changes table
---@return table
local function with(base, changes)
    local copy = {}
    for _, source in ipairs { base, changes } do
        for key, value in pairs(source) do
            copy[key] = value
        end
    end
    return copy
end

local said = {}

---@param cells integer[]
---@param wanted number
---@return integer[] cells
---@return number factor
local function refined_cells(cells, wanted)
    local refined, shown, factor, divisor = {}, table.concat(cells, " by "), refinement.nearest(cells, wanted)
    if not factor then
        local problem = "--refine %g: %s cells stay square only at multiples of %.4g; "
            .. "choose one of those, or counts with a larger common divisor"
        errors.mistake("domain.cells", "%s", text.format(problem, wanted, shown, 1 / divisor))
    end
    for axis, count in ipairs(cells) do
        refined[axis] = count > 1 and math.floor(count * factor + 0.5) or 1
    end
    if math.abs(factor / wanted - 1) > 1e-9 and not said[shown] then
        local note = "note: --refine %g is taken as %.6g, so that %s cells stay square as %s"
        progress.say(text.format(note, wanted, factor, shown, table.concat(refined, " by ")))
        said[shown] = true
    end
    return refined, factor
end

---@param input lippmann.Case
---@param define fun(input: lippmann.Case): table, table, table
---@return table definition
---@return table potentials
---@return table case with `refine`, the factor that it got
function refinement.apply(input, define)
    local factors, definition, potentials, case = refinement.factors, define(input)
    if not next(factors) then
        return definition, potentials, case
    end
    --- What the engine chooses for a case that is given no time step.
    local function automatic(variant)
        local trial = define(variant)
        trial.time_step = nil
        local handle = errors.checked((context.create or core.create)(trial))
        local info = handle:info()
        handle:close()
        return info
    end
    local cells, refine = refined_cells(case.domain.cells, factors.refine or 1)
    local interface, widen = with(case.interface, {}), factors.widen or 1
    local changed = with(input, { domain = with(input.domain, { cells = cells }), interface = interface })
    -- The profile diffuses at M gamma W / dx^3. As with the automatic mobility, that keeps pace with a
    -- step that goes as dx, whatever the width W in cells.
    interface.mobility = interface.mobility and interface.mobility / (refine ^ 2 * widen)
    if factors.widen and case.has_drop then
        interface.width = widen * (interface.width or automatic(changed).lattice.interface_width)
    end
    -- A step goes as dx, or as the automatic one if viscosity or tension makes that fall faster.
    if case.time_step then
        changed.time_step = case.time_step * math.min(1 / refine, automatic(changed).dt / automatic(input).dt)
    end
    if factors.shorten then
        changed.time_step = (changed.time_step or automatic(changed).dt) / factors.shorten
    end
    definition, potentials, case = define(changed)
    case.refine = factors.refine and refine
    return definition, potentials, case
end

return refinement
