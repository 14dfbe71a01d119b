-- 5 µL of water has been spread to 65 degrees in silicone oil, on a wall of 160, and the voltage is cut.
local lp = require "lippmann"

local p = lp.parameters { cells_per_radius = 16 }
local r, n = (3 * 5e-9 / (4 * math.pi)) ^ (1 / 3), p.cells_per_radius

local sim = lp.simulation {
    domain = { geometry = "axisymmetric", size = { 3 * r, 4 * r }, cells = { 3 * n, 4 * n } },
    drop = lp.fluids.water,
    ambient = lp.fluids.silicone_oil { viscosity = 5 * 913e-6 },
    surface_tension = 0.038,
    gravity = { 0, -9.81 },
    initial = { drop = lp.shapes.cap { radius = r, angle = 65 } },
    boundaries = { bottom = { contact_angle = lp.wetting.surface { advancing = 162, receding = 158 } } },
}

local speeds = {}
for k = 1, 30 do
    sim:run { duration = 1e-3 }
    speeds[k] = sim:measure().velocity_y
end
lp.record { speeds = speeds }
