-- Water flows through a slit or a pipe, between two pressures or from a port with a flow rate.
local lp = require "lippmann"

local p = lp.parameters { geometry = "planar", pumped = false, cells = 16, viscosity = 0.01 }
local width, length, drop_in_pressure, pipe = 1e-3, 3e-3, 10, p.geometry == "axisymmetric"
local peak = drop_in_pressure * width ^ 2 / ((pipe and 4 or 8) * p.viscosity * length)
local flow_rate = peak * (pipe and math.pi * width ^ 2 / 2 or 2 * width / 3)

local sim = lp.simulation {
    domain = { geometry = p.geometry, size = { width, length }, cells = { p.cells, 3 * p.cells } },
    ambient = lp.fluids.water { viscosity = p.viscosity },
    boundaries = {
        bottom = not p.pumped and { type = "open", pressure = 1e5 + drop_in_pressure } or nil,
        top = { type = "open", pressure = 1e5 },
    },
    ports = p.pumped and { inlet = { boundary = "bottom", from = 0, to = width, flow_rate = flow_rate } }
        or nil,
}
sim:run { duration = 2 * 998 * width ^ 2 / p.viscosity }

lp.record {
    flow_rate = -sim:port("top").flow_rate / flow_rate,
    peak = sim:sample("velocity_y", pipe and 0 or width / 2, length / 2) / peak,
    pressure = (sim:port(p.pumped and "inlet" or "bottom").pressure - 1e5) / drop_in_pressure,
}
