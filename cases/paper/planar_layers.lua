-- Two conducting layers of equal depth between two electrodes. Once charge has collected between them,
-- the same current crosses both, and the potential is linear in each. R and S are the lower layer's
-- conductivity and permittivity over the upper's.
local lp = require "lippmann"

local p = lp.parameters {
    R = 3,
    S = 2,
    cells = 100,
    scheme = "fused",
    conductivity_mixing = "usual", -- or the name of a mixing law
}

-- In lattice units, with y from -1/2 to 1/2 of the height. Nothing varies along x, so a strip will do.
local height, voltage = p.cells, 1e-3
local sim = lp.simulation {
    scheme = p.scheme,
    domain = { size = { 4, height }, cells = { 4, height }, origin = { 0, -height / 2 } },
    time_step = 1,
    vacuum_permittivity = 1,
    drop = { density = 1, viscosity = 0.1, relative_permittivity = p.S, conductivity = 0.02 * p.R },
    ambient = { density = 1, viscosity = 0.1, conductivity = 0.02 },
    surface_tension = 1e-3,
    mixing = { conductivity = p.conductivity_mixing ~= "usual" and p.conductivity_mixing or nil },
    initial = { drop = lp.shapes.half_plane { point = { 0, 0 }, normal = { 0, 1 } } },
    boundaries = {
        left = { type = "periodic" },
        right = { type = "periodic" },
        bottom = { potential = voltage },
        top = { potential = 0 },
    },
}
sim:step(4000)

local profile, curves, squared_error, squared_size = {}, { {}, {} }, 0, 0
for j = 1, height do
    local y = (j - 0.5) / height - 0.5
    local exact = (y < 0 and p.R - 2 * y or p.R * (1 - 2 * y)) / (1 + p.R)
    local ours = sim:sample("potential", 2, y * height) / voltage
    profile[j], curves[1][j] = { y, ours, exact }, { y, exact }
    curves[2][#curves[2] + 1] = j % 4 == 0 and { y, ours } or nil
    squared_error, squared_size = squared_error + (ours - exact) ^ 2, squared_size + exact ^ 2
end

lp.plot {
    file = "potential.png",
    x_label = "y / H",
    y_label = "Potential / applied",
    curves = {
        { points = curves[1], label = "Exact" },
        { points = curves[2], label = "Lippmann", markers = true },
    },
}

local exact_charge = 2 * (p.R - p.S) / (1 + p.R) * voltage / height
lp.record {
    error = math.sqrt(squared_error / squared_size),
    charge_over_exact = sim:measure().charge_total / 4 / exact_charge,
    profile = profile,
}
