-- A bell of charge in one conducting fluid, inside a grounded box, decays everywhere as
-- exp(-sigma t / eps). The step is refined with the grid.
local lp = require "lippmann"

local p = lp.parameters { cells = 200, duration = 6, scheme = "fused" }
local width, permittivity, conductivity = 0.05, 2, 1

---@param x number
---@param y number
---@param t number?
---@return number
local function bell(x, y, t)
    local decay = conductivity * (t or 0) / permittivity
    return math.exp(-(x * x + y * y) / (2 * width ^ 2) - decay) / (width * math.sqrt(2 * math.pi))
end

local grounded = { potential = 0 }
local sim = lp.simulation {
    scheme = p.scheme,
    domain = { size = { 1, 1 }, cells = { p.cells, p.cells }, origin = { -0.5, -0.5 } },
    time_step = 1 / p.cells,
    vacuum_permittivity = 1,
    -- So heavy that the charge's own force leaves it at rest.
    ambient = {
        density = 1e9,
        viscosity = 1e5,
        relative_permittivity = permittivity,
        conductivity = conductivity,
    },
    initial = { charge = bell },
    boundaries = { left = grounded, right = grounded, bottom = grounded, top = grounded },
}

-- At t = 0, 2, 4, ...: the relative error over all cells, and the profile along y = 0.
local errors, profiles, moments = {}, {}, {}
sim:every(2, function()
    local charge, profile, squared_error, squared_size = sim:field "charge", {}, 0, 0
    for k, ours in ipairs(charge) do
        local x, y = ((k - 1) % p.cells + 0.5) / p.cells - 0.5, ((k - 1) // p.cells + 0.5) / p.cells - 0.5
        local exact = bell(x, y, sim:time())
        squared_error, squared_size = squared_error + (ours - exact) ^ 2, squared_size + exact ^ 2
    end
    for k = -25, 25 do
        profile[#profile + 1] = { k / 125, sim:sample("charge", k / 125, 0), bell(k / 125, 0, sim:time()) }
    end
    table.insert(errors, math.sqrt(squared_error / squared_size))
    table.insert(profiles, profile)
    table.insert(moments, sim:snapshot { fields = { "charge" } })
end)
sim:run { duration = p.duration }
lp.frame {
    file = "decay.png",
    width_mm = 183,
    strip = moments,
    field = "charge",
    voltage = false,
    devices = false,
    crop = { from = { -0.2, -0.2 }, to = { 0.2, 0.2 } },
}
lp.record { errors = errors, profiles = profiles }
