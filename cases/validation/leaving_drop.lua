-- One drop falls out through an open side, while another hangs from the opposite wall. The same case
-- in a longer box, which the drop does not leave, shows what the one that stays should do.
local lp = require "lippmann"

local p = lp.parameters { ambient = "air", bond = 0.3, cells_per_radius = 16 }
local r, tension, water = 0.5e-3, 0.072, lp.fluids.water { viscosity = 5e-3 }
local ambient = p.ambient == "air" and lp.fluids.air or lp.fluids.silicone_oil
local capillary_speed = math.sqrt(tension / (water.density * r))

---@param height number in radii
---@return lippmann.Simulation
local function box(height)
    return lp.simulation {
        domain = {
            geometry = "axisymmetric",
            size = { 3 * r, height * r },
            cells = { 3 * p.cells_per_radius, height * p.cells_per_radius },
        },
        drop = water,
        ambient = ambient,
        surface_tension = tension,
        gravity = { 0, p.bond * tension / ((water.density - ambient.density) * r * r) },
        initial = {
            drop = lp.shapes.cap { radius = r, angle = 90 }
                + lp.shapes.circle { center = { 0, 5.5 * r }, radius = r },
        },
        boundaries = { bottom = { contact_angle = 90 }, top = { type = "open" }, right = { type = "open" } },
    }
end

local short, tall = box(8), box(16)
local disturbance = 0
local time_left = r / capillary_speed -- to watch, once the drop has gone
while time_left > 0 and short:time() < 50 * r / capillary_speed do
    local interval = 0.1 * r / capillary_speed
    short:run { duration = interval }
    tall:run { duration = interval }
    time_left = time_left - (short:measure().drop_count == 1 and interval or 0)

    for k = 0, 15 do
        local x, y = 0.3 * r * (k % 4 + 0.1), 0.3 * r * (k // 4 + 0.1)
        local differences = {}
        for axis, field in ipairs { "velocity_x", "velocity_y" } do
            differences[axis] = short:sample(field, x, y) - tall:sample(field, x, y)
        end
        local size = math.sqrt(differences[1] ^ 2 + differences[2] ^ 2)
        disturbance = math.max(disturbance, short:sample("phase", x, y) > 0.5 and size or 0)
    end
end

local staying = tall:drops()
table.sort(staying, function(a, b) return a.centroid_y < b.centroid_y end)
lp.record {
    disturbance = disturbance / capillary_speed,
    volume_left = short:measure().volume / staying[1].volume,
}
