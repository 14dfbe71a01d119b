local lp = require "lippmann"
local support = require "support"
local within_percent, refuses = support.within_percent, support.refuses

describe("an electrode", function()
    it("passes Ohm's current, and then a capacitor's on top of it", function()
        for _, scheme in ipairs { "fused", "four-lattice" } do
            local sim = support.fluid {
                scheme = scheme,
                ambient = { conductivity = 3 },
                boundaries = { bottom = { potential = 2 }, top = { potential = 0 } },
            }
            sim:step(10)
            within_percent(0.1, 6, sim:electrode("bottom").current)
            within_percent(0.1, 12, sim:measure().dissipation)
            sim:set_potential("bottom", lp.schedules.ramp { from = 2, to = 12, duration = 1 })
            sim:run { duration = 0.1 }
            local bottom = sim:electrode "bottom"
            within_percent(0.1, 2 + 10 * sim:time(), bottom.potential)
            within_percent(3, 3 * bottom.potential + 10, bottom.current)
        end
    end)

    it("passes the current that a moving drop induces, though it is read between two solves", function()
        local sim = support.drop {
            domain = { size = { 1, 1.5 }, cells = { 48, 72 } },
            drop = { density = 2, relative_permittivity = 10, conductivity = 1 },
            gravity = { 0, -10 },
            initial = { drop = lp.shapes.circle { center = { 0.5, 0.6 }, radius = 0.25 } },
            boundaries = { bottom = { potential = 0.3 }, top = { potential = 0 } },
        }
        sim:run { duration = 0.3 }
        local first, began, sum, strongest = sim:electrode("bottom").charge, sim:time(), 0, 0
        for _ = 1, 800 do
            sim:step()
            local current = sim:electrode("bottom").current
            sum, strongest = sum + current, math.max(strongest, math.abs(current))
        end
        -- A step moves two millionths of the charge, which is far below the solver's usual tolerance.
        local mean = (sim:electrode("bottom").charge - first) / (sim:time() - began)
        within_percent(25, mean, sum / 800)
        assert.is_true(strongest < 3 * math.abs(mean))
    end)

    it("feeds a leaky jet the steady current that reaches the other side", function()
        local r = 1e-4
        local sim = lp.simulation {
            domain = { geometry = "axisymmetric", size = { 3 * r, 5 * r }, cells = { 144, 240 } },
            drop = { density = 800, viscosity = 0.01, relative_permittivity = 10, conductivity = 1e-6 },
            ambient = lp.fluids.air,
            surface_tension = 0.027,
            solids = {
                needle = {
                    shape = lp.shapes.box { from = { 0.75 * r, 3.5 * r }, to = { r, 9 * r } },
                    contact_angle = function(x) return x < 0.99 * r and 30 or 120 end,
                    potential = 1400,
                },
            },
            initial = { drop = lp.shapes.box { from = { -r, 2.8 * r }, to = { 0.85 * r, 9 * r } } },
            ports = { pump = { boundary = "top", from = 0, to = 0.75 * r, flow_rate = 2e-9 } },
            boundaries = {
                top = { contact_angle = 90 },
                bottom = { type = "open", potential = 0 },
                right = { type = "open" },
            },
        }
        sim:run { duration = 1.2e-3 }
        for _ = 1, 10 do
            local before = sim:measure()
            sim:run { duration = 2e-5 }
            local now = sim:measure()
            local carried = (before.charge_inflow - now.charge_inflow) / (now.time - before.time)
            within_percent(1.5, carried - sim:electrode("bottom").current, sim:electrode("needle").current)
        end
    end)

    it("can be one of several along a wall, each with its own schedule", function()
        local function strip(from, to, potential)
            return { boundary = "bottom", from = from, to = to, potential = potential }
        end
        local sim = support.fluid {
            ambient = { conductivity = 1e6 },
            boundaries = { bottom = { coating = { thickness = 0.01, relative_permittivity = 1 } } },
            electrodes = {
                small = strip(0, 0.25, lp.schedules.step { at = 1e-3, to = 3 }),
                large = strip(0.5, 1, 0),
            },
        }
        sim:step(50)
        -- The liquid floats between two capacitors in series.
        within_percent(0.1, 1, sim:sample("potential", 0.5, 0.5))
        within_percent(0.1, 50, sim:electrode("small").charge)
        refuses("is insulating", sim.electrode, sim, "top")
        refuses(
            "overlaps another",
            support.fluid,
            { electrodes = { a = strip(0, 0.6, 0), b = strip(0.5, 1, 1) } }
        )
        refuses("covers no cell", support.fluid, { electrodes = { a = strip(2, 3, 0) } })
    end)

    it("leaves a drop that touches none floating", function()
        local result = support.validation("floating_drop", { voltage = 120 })
        assert.near(result.expected_cosine, result.cosine, 0.02)
    end)
end)

describe("an alternating drive", function()
    it("charges a film as its RC formula says, averaged or resolved", function()
        for _, set in ipairs { { ratio = 0.1 }, { ratio = 1 }, { ratio = 10 }, { ratio = 1, averaged = false } } do
            local result = support.validation("layered_stack", set)
            within_percent(2, result.expected, result.film_voltage)
        end
    end)

    it("does so to second order in the step, even with few steps a cycle", function()
        local result = support.validation("layered_stack", { averaged = false, steps_a_cycle = 40 })
        within_percent(0.6, result.expected, result.film_voltage)
    end)

    it(
        "wets as DC does at its RMS voltage when slow, and not at all when too fast to charge the film",
        function()
            local function angle(frequency)
                return support.validation("lippmann", { frequency = frequency, averaged = frequency > 0 }).angle
            end
            assert.near(angle(0), angle(1e4), 1)
            assert.near(120, angle(1e8), 1)
        end
    )

    it("is refused if the step cannot resolve it, and warned of if it is too slow to average", function()
        local sim = support.drop()
        refuses(
            "too fast for a step",
            sim.set_potential,
            sim,
            "top",
            2 * lp.schedules.sine { amplitude = 1, frequency = 1e6 }
        )
        assert.matches("sine schedule", support.drop({ ac = { frequency = 0.1 } }):info().warnings[1])
    end)
end)
