-- A leaky-dielectric drop between two electrodes, in a box 8 radii on a side. R and S are its
-- conductivity and permittivity over the ambient's, Ca = eps E^2 r / gamma, and Re_E is the time that
-- charge takes to relax over that of the flow. The Reynolds number and the viscosity ratio are 1. By
-- symmetry, a quarter of the box is enough.
local lp = require "lippmann"

local p = lp.parameters {
    R = 1,
    S = 2,
    Ca = 0.2,
    Re_E = 1e-3,
    scheme = "fused",
    geometry = "planar",
    cells_per_radius = 25,
    box = 4, -- half its side, in radii
    published = false, -- use the paper's step, width, mobility and charge diffusivity
    duration = 10,
}

-- In these units the radius, the field, and the ambient's permittivity and viscosity are 1. So is the
-- speed eps E^2 r / mu.
local case = {
    scheme = p.scheme,
    domain = {
        geometry = p.geometry,
        size = { p.box, p.box },
        cells = { p.box * p.cells_per_radius, p.box * p.cells_per_radius },
    },
    vacuum_permittivity = 1,
    drop = { density = 2, viscosity = 1, relative_permittivity = p.S, conductivity = p.R / p.Re_E },
    ambient = { density = 1, viscosity = 1, conductivity = 1 / p.Re_E },
    surface_tension = 1 / p.Ca,
    initial = { drop = lp.shapes.circle { center = { 0, 0 }, radius = 1 } },
    boundaries = {
        left = { type = "slip" },
        right = { type = "slip" },
        bottom = { type = "slip", potential = 0 },
        top = { potential = -p.box },
    },
}
if p.published then
    -- On the lattice, with the ambient's density 1, gamma = 0.001 and M = 0.1.
    local dx = 1 / p.cells_per_radius
    case.time_step = math.sqrt(0.001 * dx ^ 3 * p.Ca)
    case.interface = { width = 5, mobility = 0.1 * case.time_step }
    case.charge_diffusivity = 1e-4
end

local sim = lp.simulation(case)
sim:run { duration = p.duration }
sim:frame {
    file = "patterns.png",
    width_mm = 183,
    mirror = true,
    time = false,
    voltage = false,
    devices = false,
    axes = true,
    crop = { from = { -2.5, -2.5 }, to = { 2.5, 2.5 } },
    panels = {
        {
            fluids = false,
            outline = { color = "red" },
            left = { streamlines = true },
            right = { arrows = true },
        },
        { field = "charge", arrows = "force", left = { field_lines = true }, right = { contours = true } },
    },
}

-- The fastest flow along the surface, positive from the equator to the poles.
local drop, surface_speed = sim:measure(), 0
local line = sim:outline()[1]
for k = 2, #line - 1 do
    local x, y = table.unpack(line[k])
    local dx, dy = line[k + 1][1] - line[k - 1][1], line[k + 1][2] - line[k - 1][2]
    local along = (sim:sample("velocity_x", x, y) * dx + sim:sample("velocity_y", x, y) * dy)
        / math.sqrt(dx * dx + dy * dy)
    surface_speed = math.abs(along) > math.abs(surface_speed) and along or surface_speed
end

-- The free charge on the upper half, and rows of x, y, phase, charge and velocity near the drop.
local map = {}
for j = 0, 49 do
    for i = 0, 49 do
        local row = { (i + 0.5) / 25, (j + 0.5) / 25 }
        for _, field in ipairs { "phase", "charge", "velocity_x", "velocity_y" } do
            row[#row + 1] = sim:sample(field, row[1], row[2])
        end
        map[#map + 1] = row
    end
end
lp.record {
    deformation = drop.deformation,
    surface_speed = surface_speed,
    charge = drop.charge_total,
    map = map,
}
