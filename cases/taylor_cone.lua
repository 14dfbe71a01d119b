-- Octanol is pumped through a needle at a high voltage. Its surface forms a cone, whose tip emits a jet.
local lp = require "lippmann"

local p = lp.parameters {
    voltage = 1900,
    flow_rate = 2e-9, -- at first; it is halved from each stage to the next
    stages = 3,
    stage_time = 2.5e-3,
    conductivity = 9e-7,
    cells_per_radius = 32,
    frames = true,
}
local r, tension = 115e-6, 0.0266
local liquid =
    { density = 827, viscosity = 8.1e-3, relative_permittivity = 10, conductivity = p.conductivity }
local tip, top, bore = 6 * r, 8 * r, 0.75 * r

---@param t number
---@return number
local function pumping(t) return p.flow_rate / 2 ^ (t // p.stage_time) end

local sim = lp.simulation {
    domain = {
        geometry = "axisymmetric",
        size = { 4 * r, top },
        cells = { 4 * p.cells_per_radius, 8 * p.cells_per_radius },
    },
    drop = liquid,
    ambient = lp.fluids.air,
    surface_tension = tension,

    solids = {
        needle = {
            shape = lp.shapes.box { from = { bore, tip }, to = { r, 2 * top } },
            contact_angle = function(x) return x < 0.99 * r and 30 or 120 end,
            potential = p.voltage,
        },
    },
    initial = {
        drop = lp.shapes.circle { center = { 0, tip }, radius = r }
                * lp.shapes.half_plane { point = { 0, tip }, normal = { 0, 1 } }
            + lp.shapes.box { from = { -r, tip - r / 2 }, to = { 0.85 * r, 2 * top } },
    },
    ports = { pump = { boundary = "top", from = 0, to = bore, flow_rate = pumping } },
    boundaries = {
        top = { contact_angle = 90 },
        bottom = { type = "open", potential = 0 },
        right = { type = "open" },
    },
}

--- The liquid's radius, at a depth below the needle.
---@param depth number
---@return number
local function radius_at(depth)
    local inside, outside = 0, 1.5 * r
    for _ = 1, 30 do
        local middle = (inside + outside) / 2
        inside, outside = table.unpack(
            sim:sample("phase", middle, tip - depth) > 0.5 and { middle, outside } or { inside, middle }
        )
    end
    return inside
end

local stages, moments, ours = {}, {}, {}
for k = 1, p.stages do
    local flow_rate, current, conducted = pumping((k - 0.5) * p.stage_time), 0, 0
    sim:run { duration = 0.8 * p.stage_time }
    local before = sim:measure()
    for _ = 1, 100 do
        sim:run { duration = 0.002 * p.stage_time }
        current = current + sim:electrode("needle").current / 100
        conducted = conducted - sim:electrode("bottom").current / 100
    end
    local now = sim:measure()
    -- Taylor's cone has a half-angle of 49.3 degrees. The law for the current is Ganan-Calvo's.
    local stage = {
        flow_rate = flow_rate,
        current = current,
        collected = conducted + (before.charge_inflow - now.charge_inflow) / (now.time - before.time),
        scaling_law = 2.5 * math.sqrt(tension * p.conductivity * flow_rate),
        half_angle = math.deg(math.atan(radius_at(0.15 * r) - radius_at(0.45 * r), 0.3 * r)),
        jet_cells = radius_at(3 * r) / sim:info().dx,
    }
    stages[k], moments[k] =
        stage, { snapshot = sim:snapshot(), title = ("%.2g µL/s"):format(1e9 * flow_rate) }
    ours[k] = { 1e9 * flow_rate, 1e9 * current }
    local report =
        "%.2g µL/s: %.1f nA (the scaling law has %.1f), a half-angle of %.0f°, a jet of radius %.1f cells"
    print(report:format(ours[k][1], ours[k][2], 1e9 * stage.scaling_law, stage.half_angle, stage.jet_cells))
end
lp.record { stages = stages }
if p.frames then
    lp.frame {
        file = "cones.png",
        panels = moments,
        columns = p.stages,
        width_mm = 120,
        time = false,
        field = "speed",
        colormap = "blues",
        contours = true,
        crop = { from = { -2 * r, 0 }, to = { 2 * r, top } },
    }
    lp.plot {
        file = "current.png",
        curves = { { points = ours, markers = true, label = "simulated" } },
        guides = {
            {
                power = 0.5,
                through = { ours[1][1], 1e9 * stages[1].scaling_law },
                label = "2.5 (γKQ)^{1/2}",
            },
        },
        x_range = { 0, 1.1 * math.max(ours[1][1], ours[#ours][1]) },
        y_range = { 0, 1.3 * math.max(ours[1][2], ours[#ours][2]) },
        x_label = "Flow rate (µL/s)",
        y_label = "Current (nA)",
        si = false,
    }
end
