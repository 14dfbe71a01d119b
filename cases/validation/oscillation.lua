-- A slightly stretched water drop in air rings in its second mode, at Rayleigh's and Lamb's frequency,
-- and decays at the rate that its viscosity sets.
local lp = require "lippmann"

local p =
    lp.parameters { scheme = "fused", geometry = "axisymmetric", cells_per_radius = 25, viscosity = 2e-3 }
local r, tension, stretch = 0.5e-3, 0.072, 1.03
local water, air, planar = lp.fluids.water { viscosity = p.viscosity }, lp.fluids.air, p.geometry == "planar"

local sim = lp.simulation {
    scheme = p.scheme,
    domain = {
        geometry = p.geometry,
        size = { 2 * r, 2 * r },
        cells = { 2 * p.cells_per_radius, 2 * p.cells_per_radius },
    },
    drop = water,
    ambient = air,
    surface_tension = tension,
    initial = {
        drop = lp.shapes.ellipse {
            center = { 0, 0 },
            radii = { r / stretch ^ (planar and 1 or 0.5), r * stretch },
        },
    },
    boundaries = { left = { type = "slip" }, bottom = { type = "slip" } },
}

local inertia = planar and (water.density + air.density) / 6 or (3 * water.density + 2 * air.density) / 24
local period = 2 * math.pi * math.sqrt(inertia * r ^ 3 / tension)
local decay_rate = (planar and 4 or 5) * water.viscosity / (water.density * r ^ 2)

-- The times at which the drop is round, and the extremes that follow them.
local crossings, extremes, last = {}, {}, sim:measure()
sim:every(period / 200, function()
    local now = sim:measure()
    if now.deformation * last.deformation < 0 then
        local share = last.deformation / (last.deformation - now.deformation)
        table.insert(crossings, last.time + share * (now.time - last.time))
    end
    extremes[#crossings] = math.max(extremes[#crossings] or 0, math.abs(now.deformation))
    last = now
end)
sim:run { duration = 2.5 * period }

lp.record {
    period_over_theory = (crossings[5] - crossings[1]) / 2 / period,
    decay_over_theory = math.log(extremes[1] / extremes[3]) / period / decay_rate,
}
