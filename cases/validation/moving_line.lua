-- A spherical cap is let go on a wall of another angle. Units are the radius of the sphere of equal
-- volume, the tension and the drop's density. The defaults are a water drop that recoils and jumps.
local lp = require "lippmann"

local p = lp.parameters {
    start = 60, -- the cap's angle
    angle = 120, -- the wall's
    pulse_angle = 70, -- which it has at first, for the time of the pulse
    pulse = 0.0,
    slip_length = 0.03,
    viscosity = 0.005286,
    ambient_density = 0.001206,
    ambient_viscosity = 9.55e-5,
    gravity = 0.034,
    solid = false, -- a quarter of it, in three dimensions
    width = 3,
    height = 5,
    slipping_box = false,
    cells_per_radius = 32,
    interface_width = 3.5,
    interval = 0.375, -- between samples
    samples = 8,
    step_factor = 1, -- on the automatic step
    mobility_factor = 1, -- on the automatic mobility
}

local case = {
    domain = {
        geometry = "axisymmetric",
        size = { p.width, p.height },
        cells = { p.width * p.cells_per_radius, p.height * p.cells_per_radius },
    },
    vacuum_permittivity = 1,
    drop = { density = 1, viscosity = p.viscosity },
    ambient = { density = p.ambient_density, viscosity = p.ambient_viscosity },
    surface_tension = 1,
    gravity = { 0, -p.gravity },
    initial = { drop = lp.shapes.cap { radius = 1, angle = p.start } },
    boundaries = { bottom = { contact_angle = p.angle, slip_length = p.slip_length } },
    interface = { width = p.interface_width },
}
if p.pulse > 0 then
    function case.boundaries.bottom.contact_angle(t) return t < p.pulse and p.pulse_angle or p.angle end
end
if p.slipping_box then
    case.boundaries.right, case.boundaries.top = { type = "slip" }, { type = "slip" }
end
if p.solid then
    local size, cells = case.domain.size, case.domain.cells
    case.domain = { size = { size[1], size[2], size[1] }, cells = { cells[1], cells[2], cells[1] } }
    case.gravity[3], case.boundaries.left, case.boundaries.back = 0, { type = "slip" }, { type = "slip" }
end
local sim = lp.simulation(case)
if p.step_factor ~= 1 then
    case.time_step = p.step_factor * sim:info().dt
    sim = lp.simulation(case)
end
if p.mobility_factor ~= 1 then
    case.interface.mobility = p.mobility_factor * sim:info().mobility
    sim = lp.simulation(case)
end

---@param drop lippmann.Measurements
---@return number
local function energy(drop)
    return drop.free_energy + (1 - p.ambient_density) * p.gravity * drop.volume * drop.centroid_y
end

local first, heat = sim:measure(), 0
local last = first
sim:every(p.interval / 40, function()
    local drop = sim:measure()
    heat, last = heat + (drop.time - last.time) * (drop.dissipation + last.dissipation) / 2, drop
end)
local radii, speeds = {}, {}
for k = 1, p.samples do
    sim:run { duration = k * p.interval - sim:time() }
    local drop = sim:measure()
    radii[k], speeds[k] = drop.contact_radius, drop.velocity_y
end
lp.record { radii = radii, speeds = speeds, heat = heat, energy_lost = energy(first) - energy(last) }
