-- A pump feeds water through a glass needle. A drop grows on its tip, necks, and falls out of the domain.
local lp = require "lippmann"

local p = lp.parameters {
    radius = 1.5e-3, -- of the needle's outside
    flow_rate = 5e-8,
    drops = 1,
    cells_per_radius = 18,
    frames = true,
}
local r, water, tension, gravity = p.radius, lp.fluids.water, 0.072, 9.81
local tip, top, bore = 7 * r, 8 * r, 2 * r / 3

local sim = lp.simulation {
    domain = {
        geometry = "axisymmetric",
        size = { 2.5 * r, top },
        cells = { 2.5 * p.cells_per_radius, 8 * p.cells_per_radius },
    },
    drop = water,
    ambient = lp.fluids.air,
    surface_tension = tension,
    gravity = { 0, -gravity },
    solids = {
        needle = { shape = lp.shapes.box { from = { bore, tip }, to = { r, 2 * top } }, contact_angle = 40 },
    },
    initial = {
        drop = lp.shapes.circle { center = { 0, tip }, radius = r }
                * lp.shapes.half_plane { point = { 0, tip }, normal = { 0, 1 } }
            + lp.shapes.box { from = { -r, tip - r / 2 }, to = { 0.8 * r, 2 * top } },
    },
    ports = { pump = { boundary = "top", from = 0, to = bore, flow_rate = p.flow_rate } },
    boundaries = { top = { contact_angle = 90 }, bottom = { type = "open" }, right = { type = "open" } },
}

local moments, volumes, fallen = {}, {}, 0
for k = 1, p.drops do
    for _, length in ipairs(k == 1 and p.frames and { 1.2, 2, 3, 4, 4.6 } or {}) do
        sim:run { stop = function() return sim:sample("phase", 0, tip - length * r) > 0.5 end }
        table.insert(moments, sim:snapshot())
    end
    sim:run { stop = function(drop) return drop.drop_count > 1 end }
    sim:run { duration = 2e-3 }
    moments[#moments + 1] = k == 1 and sim:snapshot() or nil
    sim:run { duration = 0.1 } -- for it to fall out
    volumes[k] = -sim:port("bottom").drop_volume - fallen
    fallen = fallen + volumes[k]
    print(("Drop %d has fallen by %.2f s, with %.1f µL."):format(k, sim:time(), 1e9 * volumes[k]))
end

-- Harkins and Brown's measurements, by Lando and Oakley's fit.
local expected = r * tension / (water.density * gravity) * 4
for _ = 1, 20 do
    local x = r / expected ^ (1 / 3)
    expected = r * tension / (water.density * gravity * (0.14782 + 0.27896 * x - 0.166 * x ^ 2))
end
print(("Very slow dripping gives %.1f µL."):format(1e9 * expected))
lp.record { volumes = volumes, expected = expected }
if p.frames then
    lp.frame { file = "strip.png", strip = moments, width_mm = 183 }
end
