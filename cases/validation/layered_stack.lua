-- An alternating voltage across a two-layer coating and a conducting liquid. The coating takes all of
-- it at low frequency, and only a capacitor's share at high. `ratio` is the frequency over the crossover.
local lp = require "lippmann"

local p = lp.parameters { ratio = 1, averaged = true, steps_a_cycle = 200 }
local eps0, depth, voltage = 8.8541878128e-12, 1e-3, 50
local liquid = lp.fluids.water { conductivity = 1e-3 }
local coating = {
    { thickness = 1.5e-6, relative_permittivity = 3.1 },
    { thickness = 0.1e-6, relative_permittivity = 1.93 },
}

-- Per area.
local film = eps0 / (1.5e-6 / 3.1 + 0.1e-6 / 1.93)
local conductance, capacitance = liquid.conductivity / depth, eps0 * liquid.relative_permittivity / depth
local omega = p.ratio * conductance / (film + capacitance)
local frequency = omega / (2 * math.pi)

local sine = lp.schedules.sine { amplitude = math.sqrt(2) * voltage, frequency = frequency }
local sim = lp.simulation {
    domain = { size = { depth / 4, depth }, cells = { 8, 32 } },
    ambient = liquid,
    time_step = 1 / (p.steps_a_cycle * frequency),
    ac = p.averaged and { frequency = frequency } or nil,
    boundaries = {
        bottom = { coating = coating, potential = p.averaged and voltage or sine },
        top = { potential = 0 },
    },
}

-- The mean square over a cycle, once the start has died away.
sim:step(p.steps_a_cycle * math.ceil(1 + p.ratio))
local mean_square = 0
for _ = 1, p.steps_a_cycle do
    sim:step()
    mean_square = mean_square + (sim:electrode("bottom").charge / (film * depth / 4)) ^ 2 / p.steps_a_cycle
end
lp.record {
    film_voltage = math.sqrt(mean_square),
    expected = voltage
        * math.sqrt(
            (conductance ^ 2 + (omega * capacitance) ^ 2)
                / (conductance ^ 2 + (omega * (film + capacitance)) ^ 2)
        ),
}
