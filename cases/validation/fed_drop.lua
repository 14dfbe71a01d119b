-- A port in the floor pumps water into a sessile drop, or air into a bubble. The top is open.
local lp = require "lippmann"

local p = lp.parameters { geometry = "axisymmetric", bubble = false, port = 0.31, cells_per_radius = 16 }
local r, duration, planar = 0.5e-3, 10e-3, p.geometry == "planar"
local water = lp.fluids.water { viscosity = 0.01 }
local pumped = planar and math.pi * r ^ 2 / 2 or 4 / 3 * math.pi * r ^ 3

local sim = lp.simulation {
    domain = {
        geometry = p.geometry,
        size = { 3 * r, 3 * r },
        cells = { 3 * p.cells_per_radius, 3 * p.cells_per_radius },
    },
    drop = p.bubble and lp.fluids.air or water,
    ambient = p.bubble and water or lp.fluids.air,
    surface_tension = 0.072,
    initial = { drop = lp.shapes.cap { radius = r, angle = 90 } },
    boundaries = {
        bottom = { contact_angle = 90 },
        left = planar and { type = "slip" } or nil,
        top = { type = "open" },
    },
    ports = {
        feed = {
            boundary = "bottom",
            from = 0,
            to = p.port * r,
            flow_rate = lp.schedules.pulse { value = pumped / duration, duration = duration },
        },
    },
}
local before = sim:measure()
sim:run { duration = 1.5 * duration }
local after = sim:measure()

lp.record {
    gained = (after.volume - before.volume) / pumped,
    delivered = sim:port("feed").volume / pumped,
    displaced = -sim:port("top").volume / pumped,
    unaccounted = (after.phase_total - after.phase_inflow) / before.phase_total - 1,
}
