-- What the specs share.
local assert = require "luassert"
local lp = require "lippmann"
local runner = require "runner"

local support = {}

function support.merged(base, changes)
    for name, value in pairs(changes or {}) do
        local both_plain = type(value) == "table" and type(base[name]) == "table" and not getmetatable(value)
        base[name] = both_plain and not value[1] and support.merged(base[name], value) or value
    end
    return base
end

-- One fluid in a unit box, in units where everything is 1.
function support.fluid(changes)
    return lp.simulation(support.merged({
        domain = { size = { 1, 1 }, cells = { 32, 32 } },
        ambient = { density = 1, viscosity = 1 },
        vacuum_permittivity = 1,
    }, changes))
end

-- The same with a drop in its middle.
function support.drop(changes)
    return support.fluid(support.merged({
        domain = { cells = { 48, 48 } },
        drop = { density = 1, viscosity = 0.05 },
        ambient = { viscosity = 0.05 },
        surface_tension = 1,
        initial = { drop = lp.shapes.circle { center = { 0.5, 0.5 }, radius = 0.25 } },
    }, changes))
end

function support.validation(name, set)
    return runner.run {
        case = (name:find "/" and "cases/" or "cases/validation/") .. name .. ".lua",
        set = set,
    }
end

function support.periodic(first, second, others)
    return support.merged({ [first] = { type = "periodic" }, [second] = { type = "periodic" } }, others)
end

function support.within_percent(percent, expected, actual)
    assert.near(expected, actual, math.abs(expected) * percent / 100)
end

-- The action must fail with a message that holds this text.
function support.refuses(fragment, action, ...)
    local succeeded, message = pcall(action, ...)
    assert.is_false(succeeded)
    assert.matches(fragment, message, 1, true)
    return message
end

return support
