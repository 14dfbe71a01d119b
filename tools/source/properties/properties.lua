--- What must hold for any case, with no reference to compare with.
local draw = require "properties.case"
local lp = require "lippmann"
local text = require "lippmann.base.text"

local properties = {}

--- More than lie between two audits.
local STEPS = 300
--- In cells: the side of a box that has room for coarser levels.
local ROOMY = 96
--- In capillary speeds, and in the largest potentials: differences count against these at least.
local LEAST_SPEED, LEAST_POTENTIAL = 0.05, 0.1

--- Each has the settings of its view, if the case has one, and the root mean square by which the fields may differ.
---@type table<string, { [1]: fun(traits: random.Traits, dt: number): table|false, [2]: number }>
local VIEWS = {
    mirrored = { function(traits) return not traits.round and { axes = { -1, 2, 3 } } end, 0.01 },
    ["upside down"] = { function() return { axes = { 1, -2, 3 } } end, 0.01 },
    turned = {
        function(traits) return not traits.round and { axes = traits.solid and { 3, 2, -1 } or { 2, -1 } } end,
        0.01,
    },
    ["shifted by whole cells"] = {
        function(traits) return traits.periodic and { shift = traits.view.cells[1] // 4 } end,
        0.01,
    },
    ["in other units"] = { function() return { units = { 3e-3, 7e-3, 1e-5, 40 } } end, 0.01 },
    extruded = {
        function(traits, dt)
            return not (traits.round or traits.solid or traits.classic)
                and { extruded = true, time_step = dt }
        end,
        0.05,
    },
    ["shifted by part of a cell"] = {
        function(traits, dt) return traits.periodic and { shift = 0.3, time_step = dt } end,
        0.25,
    },
    ["with a quarter of the step"] = {
        function(traits, dt) return not traits.classic and { time_step = dt / 4 } end,
        0.25,
    },
}

---@param sim lippmann.Simulation
---@param traits random.Traits
---@return table<string, number[]>
local function fields_of(sim, traits)
    local view = traits.view
    local fields = {
        phase = view:read(sim, "phase", 1),
        potential = view:read(sim, "potential", view:unit(0, 0, 0, 1)),
        velocity = {},
    }
    for k, solid in ipairs(view:read(sim, "solid", 1)) do
        fields.potential[k] = (1 - solid) * fields.potential[k]
    end
    -- A concentration jumps at the interface, so it is weighted to vanish there.
    for _, name in ipairs(traits.species or {}) do
        fields[name] = view:read(sim, name, 1)
        for k, phase in ipairs(fields.phase) do
            fields[name][k] = fields[name][k] * (2 * phase - 1) ^ 2 * (name == "dye" and phase or 1)
        end
    end
    for own = 1, #view.cells do
        local axis, sign = view:axis(own)
        local part = view:read(sim, "velocity_" .. ("xyz"):sub(axis, axis), sign * view:unit(1, -1))
        table.move(part, 1, #part, #fields.velocity + 1, fields.velocity)
    end
    return fields
end

--- The difference is a root mean square, over the first one's largest value.
---@param first table<string, number[]>
---@param second table<string, number[]>
---@param tolerance number
local function assert_alike(first, second, tolerance)
    for name in pairs(first) do
        local squares, largest =
            0, name == "velocity" and LEAST_SPEED or name == "potential" and LEAST_POTENTIAL or 1
        for k, value in ipairs(first[name]) do
            largest, squares = math.max(largest, math.abs(value)), squares + (value - second[name][k]) ^ 2
        end
        local difference = math.sqrt(squares / #first[name]) / largest
        assert(difference <= tolerance, ("the %s differs by %.3g"):format(name, difference))
    end
end

---@param sim lippmann.Simulation
---@param start lippmann.Measurements
local function assert_accounts(sim, start)
    local now, info = sim:measure(), sim:info()
    local gap = (now.phase_total - now.phase_inflow) / start.phase_total - 1
    assert(
        math.abs(gap) < (info.scheme == "fused" and 1e-9 or 0.01),
        ("the phase changes by %.3g"):format(gap)
    )
    for name, share in pairs(info.accounts) do
        assert(share <= 1, ("the account of %s is at %.3g of its limit"):format(name, share))
    end
end

---@param seed integer
---@param expected table<string, number[]>
local function assert_resumes(seed, expected)
    local case, traits = draw(seed, {})
    local first <close>, path = lp.simulation(case), os.tmpname()
    local second <close> = lp.simulation((draw(seed, {})))
    first:step(seed % STEPS)
    first:measure()
    first:save(path)
    second:load(path)
    os.remove(path)
    second:step(STEPS - seed % STEPS)
    assert_alike(expected, fields_of(second, traits), 0)
end

--- The case fills its own box, so this gives it a larger one.
---@param seed integer
local function assert_nests(seed)
    local fields = {}
    for k, levels in ipairs { 1, 3 } do
        local case = draw(seed, {})
        local side = ROOMY * case.domain.size[1] / case.domain.cells[1]
        case.domain.size, case.domain.cells, case.domain.levels = { side, side }, { ROOMY, ROOMY }, levels
        local sim <close> = lp.simulation(case)
        sim:step(STEPS)
        fields[k] = {
            phase = sim:field "phase",
            potential = sim:field "potential",
            velocity = sim:field "velocity_x",
        }
        table.move(sim:field "velocity_y", 1, ROOMY ^ 2, ROOMY ^ 2 + 1, fields[k].velocity)
    end
    assert_alike(fields[1], fields[2], 0.01)
end

---@param seed integer
---@return table<string, string> failures by property
---@return integer tried
function properties.check(seed)
    local failures, tried, case, traits = {}, 0, draw(seed, {})
    local function try(name, action, ...)
        local held, problem = pcall(action, ...)
        failures[name], tried = not held and tostring(problem):gsub("^[^ ]*:%d+: ", "") or nil, tried + 1
        return held
    end
    local sim, start
    local runs = try("it runs", function()
        sim = lp.simulation(case)
        start = sim:measure()
        sim:step(STEPS)
    end)
    if not runs then
        return failures, tried
    end
    local expected, dt = fields_of(sim, traits), sim:info().dt
    try("its accounts close", assert_accounts, sim, start)
    if seed % 3 == 0 then
        try("it goes on from a checkpoint", assert_resumes, seed, expected)
    end
    if seed % 3 == 1 and not (traits.solid or traits.classic or traits.species) then
        try("on nested grids", assert_nests, seed)
    end
    sim:close()
    -- Each seed takes half of the views, to save time for more seeds.
    for k, name in ipairs(text.sorted_keys(VIEWS)) do
        local kind = VIEWS[name]
        local settings = (seed + k) % 2 == 0 and kind[1](traits, dt)
        if settings then
            try(name, function()
                local seen, own = draw(seed, settings)
                local other <close> = lp.simulation(seen)
                other:step(math.floor(STEPS * dt * own.view:unit(0, 1) / other:info().dt + 0.5))
                assert_alike(expected, fields_of(other, own), kind[2])
            end)
        end
    end
    return failures, tried
end

return properties
