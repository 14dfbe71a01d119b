-- Gravity pulls a train of slugs along a slit, so slowly that the menisci stay circular. Each slug is as
-- long as the slit is wide. Lengths are in cells, and the fluids share one kinematic viscosity.
local lp = require "lippmann"

local p = lp.parameters {
    angle = 130,
    ratio = 0.01, -- the ambient's viscosity over the drop's
    slip_length = 1e-5, -- over the half-width
    half_width = 32,
    width = 3.5, -- of the interface
    viscosity = 0.3, -- with the tension, this sets how stiff the interface's profile is
    tension = 0.05,
    wall = "side", -- or "solid"; or "3d", where the contact lines lie along the cells' diagonals
    run = 2, -- a solid climbs one cell in so many, up to 3
}
local h, periodic = p.half_width, { type = "periodic" }
local wall = { contact_angle = p.angle, slip_length = p.slip_length * h }
local case = { boundaries = { left = periodic, right = periodic, bottom = wall, top = { type = "slip" } } }

-- `place` gives the distance along the slit, and that from its middle.
local cells, direction, place = { 4 * h, h }, { 1, 0 }, function(x, y) return x, y - h end
if p.wall == "solid" then
    local slant = math.sqrt(1 + p.run ^ 2)
    local rise = math.floor(8 * h / slant + 0.5)
    h, cells, direction = rise * slant / 8, { p.run * rise, rise }, { p.run / slant, 1 / slant }
    function place(x, y)
        y = y - rise * math.floor((y - x / p.run) / rise + 0.5)
        return (p.run * x + y) / slant, (p.run * y - x) / slant
    end
    wall.slip_length = p.slip_length * h
    function wall.shape(x, y) return h - math.abs(select(2, place(x, y))) end
    case.solids, case.boundaries.bottom, case.boundaries.top = { slit = wall }, periodic, periodic
elseif p.wall == "3d" then
    local side = math.floor(4 * h * math.sqrt(2) + 0.5)
    cells, direction = { side, h, side }, { math.sqrt(0.5), 0, math.sqrt(0.5) }
    function place(x, y, z) return (x + z) * 4 * h / side, y - h end
    case.boundaries.back, case.boundaries.front = periodic, periodic
end

-- The meniscus lies R (1 - sqrt(1 - y^2 / R^2)) ahead of its middle, and this is the mean of that.
local radius = h / math.cos(math.rad(p.angle + 1e-3))
local mean = radius * (1 - (math.sqrt(1 - (h / radius) ^ 2) + math.asin(h / radius) * radius / h) / 2)
local function slugs(...)
    local along, across = place(...)
    local ahead = math.abs(along % (4 * h) - 2 * h) - (h - mean + radius)
    return radius * (1 - math.sqrt(math.max(0, -ahead / radius) ^ 2 + (across / radius) ^ 2))
end

local heavier = math.max(1, p.ratio)
local eta, mass = p.viscosity / heavier, (1 + p.ratio) / heavier * h * h
-- Enough to move by a few cells, at a capillary number of about 0.003.
local force = 0.02 * p.tension
case.domain, case.time_step, case.vacuum_permittivity = { size = cells, cells = cells }, 1, 1
case.drop = { density = 1 / heavier, viscosity = eta }
case.ambient = { density = p.ratio / heavier, viscosity = eta * p.ratio }
case.surface_tension, case.interface, case.initial = p.tension, { width = p.width }, { drop = slugs }
case.gravity = {}
for axis, share in ipairs(direction) do
    case.gravity[axis] = share * force / mass
end
local sim = lp.simulation(case)

---@return number
local function speed()
    local drop = sim:measure()
    return drop.velocity_x * direction[1]
        + drop.velocity_y * direction[2]
        + (direction[3] and drop.velocity_z * direction[3] or 0)
end
-- Until both the flow and the menisci have relaxed; then the mean over two cells of travel.
sim:step(math.ceil(2 * h * h / p.viscosity))
sim:step(math.ceil(4 * h * force / (speed() * p.tension)))
local steps, sum = math.ceil(0.1 / speed()), 0
for _ = 1, 20 do
    sim:step(steps)
    sum = sum + speed() / 20
end
lp.record { drag = force / (eta * sum) }
