-- Dripping under voltage. A field pulls on the drop that hangs from a metal needle, so it falls sooner
-- and is smaller. The voltage is raised each time that a drop has fallen.
local lp = require "lippmann"

local p = lp.parameters { voltage = 5200, stages = 4, flow_rate = 2e-7, cells_per_radius = 16, frames = true }
local r, liquid = 1.5e-3, lp.fluids.water { viscosity = 0.01, conductivity = 1e-3 }
local tip, top, bore = 8 * r, 10 * r, 0.625 * r

local sim = lp.simulation {
    domain = {
        geometry = "axisymmetric",
        size = { 4 * r, top },
        cells = { 4 * p.cells_per_radius, 10 * p.cells_per_radius },
    },
    drop = liquid,
    ambient = lp.fluids.air,
    surface_tension = 0.072,
    gravity = { 0, -9.81 },
    solids = {
        needle = {
            shape = lp.shapes.box { from = { bore, tip }, to = { r, 2 * top } },
            contact_angle = 40,
            potential = 0,
        },
    },
    initial = {
        drop = lp.shapes.circle { center = { 0, tip }, radius = r }
                * lp.shapes.half_plane { point = { 0, tip }, normal = { 0, 1 } }
            + lp.shapes.box { from = { -r, tip - r / 2 }, to = { 0.8 * r, 2 * top } },
    },
    ports = { pump = { boundary = "top", from = 0, to = bore, flow_rate = p.flow_rate } },
    electrodes = {
        ring = { shape = lp.shapes.box { from = { 3 * r, 1.5 * r }, to = { 5 * r, 2 * r } }, potential = 0 },
    },
    boundaries = {
        top = { contact_angle = 90 },
        bottom = { type = "open" },
        right = { type = "open" },
    },
}

local drops, panels, points, before = {}, {}, {}, sim:port "bottom"
for k = 1, p.stages do
    local voltage = p.voltage * math.sqrt((k - 1) / math.max(p.stages - 1, 1))
    sim:set_potential("needle", voltage)
    sim:run { duration = 1e-7 / p.flow_rate, stop = function(drop) return drop.drop_count > 1 end }
    panels[k] = { snapshot = sim:snapshot() }
    sim:run { duration = 0.07 } -- for it to fall out
    local after = sim:port "bottom"
    drops[k] = {
        voltage = voltage,
        volume = before.drop_volume - after.drop_volume,
        charge = before.charge - after.charge,
    }
    points[k], before = { voltage / 1e3, 1e9 * drops[k].volume }, after
    print(
        ("%.1f kV: a drop of %.1f µL, with %.2f nC"):format(
            points[k][1],
            points[k][2],
            1e9 * drops[k].charge
        )
    )
end
lp.record { drops = drops }
if p.frames then
    lp.frame {
        file = "drops.png",
        panels = panels,
        columns = p.stages,
        width_mm = 183,
        time = false,
        contours = true,
    }
    lp.plot {
        file = "sizes.png",
        curves = { { points = points, markers = true } },
        x_label = "Voltage (kV)",
        y_label = "Drop volume (µL)",
        si = false,
    }
end
