-- Water is spread by a voltage and released, or drips from a needle, on nested grids or on a uniform one.
local lp = require "lippmann"

local p = lp.parameters {
    setup = "air", -- or "oil", or "dripping"
    open = false, -- whether the right side and the top are
    width = 4, -- in radii; the box is half as high again
    cells_per_radius = 24,
    uniform = false,
}
local drips, in_oil = p.setup == "dripping", p.setup == "oil"
local r, n = drips and 1.5e-3 or 0.5e-3, p.cells_per_radius
local height = drips and 8 or 1.5 * p.width
local case = {
    domain = {
        geometry = "axisymmetric",
        size = { p.width * r, height * r },
        cells = { p.width * n, height * n },
        levels = p.uniform and 1 or nil,
    },
    drop = lp.fluids.water { conductivity = 0.1 },
    ambient = in_oil and lp.fluids.silicone_oil or lp.fluids.air,
    surface_tension = in_oil and 0.038 or 0.072,
    gravity = { 0, -9.81 },
}

local function drip()
    local tip, bore = 7 * r, 2 * r / 3
    case.solids = {
        needle = { shape = lp.shapes.box { from = { bore, tip }, to = { r, 16 * r } }, contact_angle = 40 },
    }
    case.initial = {
        drop = lp.shapes.circle { center = { 0, tip }, radius = r }
                * lp.shapes.half_plane { point = { 0, tip }, normal = { 0, 1 } }
            + lp.shapes.box { from = { -r, tip - r / 2 }, to = { 0.8 * r, 16 * r } },
    }
    case.ports = { pump = { boundary = "top", from = 0, to = bore, flow_rate = 3e-7 } }
    case.boundaries = { top = { contact_angle = 90 }, bottom = { type = "open" }, right = { type = "open" } }
    local sim = lp.simulation(case)
    sim:run { duration = 1, stop = function(drop) return drop.drop_count > 1 end }
    local lowest
    for _, drop in ipairs(sim:drops()) do
        lowest = (not lowest or drop.centroid_y < lowest.centroid_y) and drop or lowest
    end
    lp.record { volume = lowest.volume, cell_count = sim:info().cell_count }
end

local function release()
    local angle, spreading = in_oil and 160 or 120, in_oil and 15e-3 or 2.3e-3
    local side = { type = p.open and "open" or "wall" }
    case.initial = { drop = lp.shapes.cap { radius = r, angle = angle } }
    case.electrodes = {
        wire = { shape = lp.shapes.circle { center = { 0, 0.25 * r }, radius = 0.06 * r }, potential = 0 },
    }
    case.boundaries = {
        bottom = {
            contact_angle = lp.wetting.surface { angle = angle, saturation = 65 },
            slip_length = in_oil and 5e-6 or nil,
            coating = { thickness = 1e-6, relative_permittivity = 2 },
            potential = lp.schedules.pulse { value = in_oil and 75 or 95, duration = spreading },
        },
        right = side,
        top = side,
    }
    local sim = lp.simulation(case)
    local start, jump = sim:measure(), sim:watch_jump()
    sim:run { duration = in_oil and 24e-3 or 8e-3 }
    lp.record {
        jump_speed = jump.speed,
        volume_change = sim:measure().phase_total / start.phase_total - 1,
        cell_count = sim:info().cell_count,
    }
end

if drips then
    drip()
else
    release()
end
