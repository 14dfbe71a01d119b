-- Electrodes that are let float and connected again, and the capacitance that they read.
local lp = require "lippmann"
local support = require "support"

support.use_folders(before_each, after_each)

local within_percent, refuses = support.within_percent, support.refuses

-- A plate that covers the floor, under a lid at unit distance.
local function capacitor(dimensions, changes)
    local solid = dimensions == 3
    return lp.simulation(support.merged({
        domain = { size = { 0.5, 1, solid and 0.5 or nil }, cells = { 8, 16, solid and 8 or nil } },
        ambient = { density = 1, viscosity = 1, relative_permittivity = 2 },
        vacuum_permittivity = 1,
        electrodes = {
            pad = {
                boundary = "bottom",
                from = solid and { 0, 0 } or 0,
                to = solid and { 0.5, 0.5 } or 0.5,
                potential = 3,
            },
        },
        boundaries = { top = { potential = 1 } },
    }, changes))
end

describe("an electrode that is switched to floating", function()
    for name, area in pairs { planar = 0.5, axisymmetric = math.pi / 4, ["3d"] = 0.25 } do
        it("keeps its charge and follows the lid, in " .. name, function()
            local sim =
                capacitor(name == "3d" and 3 or 2, { domain = { geometry = name ~= "3d" and name or nil } })
            sim:step(3)
            sim:set_potential("pad", "floating")
            within_percent(1e-3, 3, sim:electrode("pad").potential)
            sim:set_potential("top", 5)
            sim:step(3)
            local reading = sim:electrode "pad"
            within_percent(1e-3, 7, reading.potential)
            within_percent(1e-3, 4 * area, reading.charge)
            within_percent(0.05, 2 * area, reading.capacitance)
            sim:set_potential("pad", 0)
            within_percent(1e-3, -10 * area, sim:electrode("pad").charge)
            assert.is_false(sim:electrode("pad").floats)
        end)
    end

    it("loses its charge through a fluid that conducts", function()
        local sim = capacitor(2, { ambient = { conductivity = 4 } })
        sim:run { duration = 0.1 }
        sim:set_potential("pad", "floating")
        local start = sim:time()
        sim:run { duration = 0.5 }
        within_percent(1, 2 * math.exp(-2 * (sim:time() - start)), sim:electrode("pad").potential - 1)
    end)

    it("keeps its potential under a coating with trapped charge", function()
        local sim =
            capacitor(2, { boundaries = { bottom = { coating = { capacitance = 4, surface_charge = 1 } } } })
        sim:set_potential("pad", "floating")
        sim:step(5)
        within_percent(0.01, 3, sim:electrode("pad").potential)
        within_percent(0.05, 0.5 / (1 / 4 + 1 / 2), sim:electrode("pad").capacitance)
    end)

    it("has no charge under AC", function()
        local sim = capacitor(2, { ac = { frequency = 100 } })
        sim:set_potential("pad", "floating")
        within_percent(0.1, 1, sim:electrode("pad").potential)
    end)

    it("is still floating after a load or a copy, and connected after a load from before", function()
        local sim, other =
            capacitor(2, { ambient = { conductivity = 1 } }), capacitor(2, { ambient = { conductivity = 1 } })
        sim:step(4)
        sim:save(support.folder .. "/before")
        sim:set_potential("pad", "floating")
        sim:step(7)
        sim:save(support.folder .. "/after")
        other:load(support.folder .. "/after")
        local copy = sim:copy()
        for _, each in ipairs { sim, other, copy } do
            each:step(30)
        end
        assert.same(sim:electrode "pad", other:electrode "pad")
        assert.same(sim:electrode "pad", copy:electrode "pad")
        assert.same({ "pad" }, { (next(other:info().floating)) })
        sim:load(support.folder .. "/before")
        sim:step(30)
        assert.same({ 3, false }, { sim:electrode("pad").potential, sim:electrode("pad").floats })
    end)

    it("can be one that the case lets float", function()
        local sim = capacitor(2, { electrodes = { pad = { potential = "floating" } } })
        within_percent(0.01, 1, sim:electrode("pad").potential)
        sim:set_potential("pad", 2)
        within_percent(0.01, 1, sim:electrode("pad").charge)
    end)

    it("is refused for a side, and for the last potential", function()
        local sim = capacitor(2)
        refuses('the side "top" cannot float', sim.set_potential, sim, "top", "floating")
        sim =
            support.fluid { electrodes = { pad = { boundary = "bottom", from = 0, to = 1, potential = 1 } } }
        refuses("nothing else has a potential", sim.set_potential, sim, "pad", "floating")
    end)
end)

describe("a capacitance", function()
    local coated = { boundaries = { bottom = { coating = { capacitance = 20 } } } }

    it("is the coating's under a conductor, and the stack's under AC", function()
        local sim = capacitor(2, support.merged({ ambient = { conductivity = 1e6 } }, coated))
        within_percent(0.1, 10, sim:electrode("pad").capacitance)
        sim = capacitor(
            2,
            support.merged(
                { ambient = { conductivity = 22 }, ac = { frequency = 1 / (2 * math.pi) } },
                coated
            )
        )
        within_percent(0.1, 10 * math.sqrt((4 + 22 ^ 2) / (2 * 22 ^ 2)), sim:electrode("pad").capacitance)
    end)

    it("can be read without a change to the run or to other readings", function()
        local sims = {}
        for k = 1, 2 do
            sims[k] = support.drop {
                drop = { conductivity = 100, relative_permittivity = 5 },
                electrodes = { pad = { boundary = "bottom", from = 0.2, to = 0.7, potential = 1 } },
                boundaries = { top = { potential = 0 } },
            }
        end
        for _ = 1, 12 do
            sims[1]:electrode "pad"
            assert.same(sims[2]:field "field_y", sims[1]:field "field_y")
            assert.same(sims[2]:measure(), sims[1]:measure())
            sims[1]:step(1)
            sims[2]:step(1)
        end
        assert.same(sims[2]:field "velocity_y", sims[1]:field "velocity_y")
    end)

    it("gives a coating, alone or in series with a layer", function()
        local layers = { { capacitance = 8 }, { thickness = 0.25, relative_permittivity = 2 } }
        local sim = capacitor(2, { boundaries = { bottom = { coating = layers } } })
        within_percent(0.01, 0.5 * 2 / (1 / 8 + 1 / 8 + 1 / 2), sim:electrode("pad").charge)
        refuses(
            "either a capacitance",
            capacitor,
            2,
            { boundaries = { bottom = { coating = { capacitance = 1, thickness = 1 } } } }
        )
    end)
end)
