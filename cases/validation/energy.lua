-- The second law: a charged, deformed drop relaxes on a wetting wall, in a grounded box. Nothing does
-- work on it, so the total free energy (interface, wall, field, motion and charge) may only fall.
local lp = require "lippmann"

local p = lp.parameters { scheme = "fused", sharpening = 0, cells_per_radius = 24, duration = 20 }
local drop = lp.shapes.ellipse { center = { 0, 0.6 }, radii = { 0.8, 1.3 } }

local sim = lp.simulation {
    scheme = p.scheme,
    domain = { size = { 3, 3 }, cells = { 3 * p.cells_per_radius, 3 * p.cells_per_radius } },
    vacuum_permittivity = 1,
    drop = { density = 1, viscosity = 0.1, relative_permittivity = 3, conductivity = 0.5 },
    ambient = { density = 0.5, viscosity = 0.05, conductivity = 0.5 },
    surface_tension = 1,
    charge_diffusivity = 1e-3,
    interface = { sharpening = p.sharpening },
    initial = { drop = drop, charge = function(x, y) return 2 * math.exp(-(x ^ 2 + (y - 1) ^ 2) / 0.3) end },
    boundaries = {
        left = { type = "slip" },
        right = { potential = 0 },
        bottom = { potential = 0, contact_angle = 60 },
        top = { potential = 0 },
    },
}

-- The largest rise is from any earlier low, so that a slow climb counts in full.
local history, lowest, largest_rise = {}, math.huge, 0
sim:every(0.02, function()
    local energy = sim:measure().free_energy
    table.insert(history, { sim:time(), energy })
    lowest = math.min(lowest, energy)
    largest_rise = math.max(largest_rise, energy - lowest)
end)
sim:run { duration = p.duration }
lp.record {
    released = history[1][2] - lowest,
    rise_over_release = largest_rise / (history[1][2] - lowest),
    history = history,
}
