-- A leaky-dielectric drop between two electrodes, in a box 8 radii on a side. R and S are its
-- conductivity and permittivity over the ambient's, and Ca = eps E^2 r / gamma. Both the Reynolds
-- number and the viscosity ratio are 1. By symmetry, a quarter of the box is enough.
local lp = require "lippmann"

local p = lp.parameters { R = 1, S = 2, Ca = 0.2, geometry = "planar", cells_per_radius = 25 }

-- In these units the radius, the field, and the ambient's permittivity and viscosity are 1. So is the
-- speed eps E^2 r / mu.
local conductivity = 1e3 -- the inverse of the electric Reynolds number
local sim = lp.simulation {
    domain = {
        geometry = p.geometry,
        size = { 4, 4 },
        cells = { 4 * p.cells_per_radius, 4 * p.cells_per_radius },
    },
    vacuum_permittivity = 1,
    drop = { density = 2, viscosity = 1, relative_permittivity = p.S, conductivity = p.R * conductivity },
    ambient = { density = 1, viscosity = 1, conductivity = conductivity },
    surface_tension = 1 / p.Ca,
    initial = { drop = lp.shapes.circle { center = { 0, 0 }, radius = 1 } },
    boundaries = {
        left = { type = "slip" },
        right = { type = "slip" },
        bottom = { type = "slip", potential = 0 },
        top = { potential = -4 },
    },
}

sim:run { duration = 10 }

-- The fastest flow along the surface, positive from the equator to the poles.
local drop, surface_speed = sim:measure(), 0
local b = drop.height / 2
local a = b * (1 - drop.deformation) / (1 + drop.deformation)
for degrees = 5, 85 do
    local cos, sin = math.cos(math.rad(degrees)), math.sin(math.rad(degrees))
    local ux, uy = sim:sample("velocity_x", a * cos, b * sin), sim:sample("velocity_y", a * cos, b * sin)
    local along = (uy * b * cos - ux * a * sin) / math.sqrt((b * cos) ^ 2 + (a * sin) ^ 2)
    surface_speed = math.abs(along) > math.abs(surface_speed) and along or surface_speed
end
lp.record { deformation = drop.deformation, surface_speed = surface_speed }
