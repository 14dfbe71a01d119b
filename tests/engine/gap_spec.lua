-- The flow between two plates, averaged over the gap.
local chip = require "chip"
local lp = require "lippmann"
local runner = require "runner"
local support = require "support"

support.use_folders(before_each, after_each)

local PITCH, GAP, C = chip.PITCH, chip.GAP, chip.CAPACITANCE
local within_percent, refuses = support.within_percent, support.refuses
local function validation(name, set) return support.validation("validation/gap/" .. name, set) end
local function warnings(sim) return table.concat(sim:info().warnings, "\n") end

local function time_to_cross(changes)
    local sim = chip.simulation(support.merged({ electrodes = { b = { potential = 60 } } }, changes))
    assert.equal(
        "stop",
        sim:run { duration = 0.2, stop = function(m) return m.centroid_x > 1.45 * PITCH end }
    )
    return sim:time(), sim
end

describe("a drop in a gap", function()
    it("moves as a slug against the plates' drag and its lines' friction", function()
        for _, friction in ipairs { 0.5, 0 } do
            local r = validation("slug", { friction = friction })
            within_percent(3, r.expected, r.speed)
            within_percent(3, r.expected, r.velocity)
        end
    end)

    it("stays pinned just below its threshold, and moves just above it", function()
        assert.is_true(math.abs(validation("slug", { pull = 0.97, duration = 0.5 }).cells_moved) < 0.1)
        assert.is_true(validation("slug", { pull = 1.03, duration = 0.5 }).cells_moved > 1)
    end)

    it("falls at Darcy's speed", function()
        local r = validation("falling", { box = 5 })
        within_percent(3, 1, r.speed)
        within_percent(3, 1, r.velocity)
    end)

    it("crosses a pad as fast on any grid, and in any direction", function()
        local time = validation("crossing").time
        within_percent(3, time, validation("crossing", { cells = 32 }).time)
        within_percent(3, time, validation("crossing", { turn = 45 }).time)
        within_percent(3, time, validation("crossing", { offset = 0.4 }).time)
    end)

    it("has the pressure of its two curvatures", function()
        local sim = chip.simulation {
            boundaries = { bottom = { contact_angle = 180 }, top = { contact_angle = 180 } },
        }
        sim:run { duration = 0.02 }
        local jump = sim:sample("pressure", 0.75 * PITCH, GAP / 2, PITCH)
            - sim:sample("pressure", 3 * PITCH, GAP / 2, PITCH)
        within_percent(1, chip.TENSION * (2 / GAP + math.pi / 4 / 1.1e-3), jump)
    end)

    it("is driven alike by DC, by AC, by an imposed law and by pads on the top", function()
        local time, first = time_to_cross()
        within_percent(1, time, (time_to_cross { ac = { frequency = 1e3 } }))
        local law = function(_, _, _, _, voltage)
            return math.deg(math.acos(math.cos(math.rad(115)) + C * voltage ^ 2 / (2 * chip.TENSION)))
        end
        local given = lp.wetting.constant { angle = law }
        within_percent(6, time, (time_to_cross { boundaries = { bottom = { contact_angle = given } } }))
        local case = chip.case { electrodes = { b = { potential = 60 } } }
        case.boundaries = { top = case.boundaries.bottom, bottom = case.boundaries.top }
        for _, pad in pairs(case.electrodes) do
            pad.boundary = "top"
        end
        local sim = lp.simulation(case)
        sim:run { duration = time }
        within_percent(0.01, first:measure().centroid_x, sim:measure().centroid_x)
    end)

    it("floats at the potential of a divider, and is pulled only to halfway", function()
        local case =
            chip.case { initial = { drop = chip.drop(1.3, 0.8e-3) }, electrodes = { b = { potential = 80 } } }
        case.boundaries.top.potential = nil
        local sim = lp.simulation(case)
        sim:run { duration = 0.15 }
        local drop = sim:drops()[1]
        within_percent(1, 1.25 * PITCH, drop.centroid_x)
        within_percent(2, 40, drop.potential)
        assert.near(0, drop.charge, 1e-3 * sim:electrode("b").charge)
    end)

    it("carries a dye whole, and goes round a spacer", function()
        local post = lp.shapes.cylinder {
            from = { 1.9 * PITCH, 0, 0.6 * PITCH },
            to = { 1.9 * PITCH, GAP, 0.6 * PITCH },
            radius = 0.3e-3,
        }
        local _, sim = time_to_cross {
            solids = { post = { shape = post, contact_angle = 120 } },
            species = { dye = { fluid = "drop", diffusivity = 5e-10, initial = 2 } },
        }
        sim:run { duration = 0.02 }
        within_percent(1, math.pi * 1.1e-3 ^ 2 * GAP, sim:measure().volume)
        within_percent(1e-3, 2, sim:species("dye").mean)
        within_percent(0.5, 2 * sim:measure().phase_total, sim:species("dye").total)
        assert.is_true(sim:measure().centroid_z > 1.01 * PITCH)
    end)

    it("grows by what a port feeds it", function()
        local sim = chip.simulation {
            initial = { drop = chip.drop(0.25) },
            boundaries = { right = { type = "open" } },
            ports = {
                inlet = {
                    boundary = "left",
                    from = { 0, 1.6e-3 },
                    to = { GAP, 2.4e-3 },
                    flow_rate = 4e-9,
                    fluid = "drop",
                },
            },
        }
        local before = sim:measure().phase_total
        sim:run { duration = 0.05 }
        within_percent(0.5, 4e-9 * sim:time(), sim:measure().phase_total - before)
        within_percent(3, -4e-9, sim:port("right").flow_rate)
    end)
end)

describe("one fluid in a gap", function()
    it("flows as Poiseuille's does between two open sides", function()
        local sim = lp.simulation {
            domain = { geometry = "gap", size = { 4e-3, GAP, 1e-3 }, cells = { 32, 1, 8 } },
            ambient = { density = 1000, viscosity = 1e-3 },
            boundaries = {
                left = { type = "open", pressure = 10 },
                right = { type = "open" },
                back = { type = "slip" },
                front = { type = "slip" },
            },
        }
        sim:run { duration = 0.05 }
        local speed = 10 / 4e-3 * GAP ^ 2 / 12e-3
        within_percent(1, speed, sim:sample("velocity_x", 2e-3, GAP / 2, 0.5e-3))
        within_percent(1, speed * GAP * 1e-3, sim:port("left").flow_rate)
    end)
end)

describe("a pad in a gap", function()
    local dry = PITCH ^ 2 / (1 / C + GAP / chip.EPS)

    it("reads the capacitance of its wet area, live or not", function()
        local sim = chip.simulation {
            initial = { drop = chip.drop(1, 0.8e-3) },
            electrodes = { c = { potential = 50 } },
        }
        local wet = math.pi * 0.8e-3 ^ 2
        within_percent(1.5, C * wet + dry * (1 - wet / PITCH ^ 2), sim:electrode("a").capacitance)
        within_percent(0.1, dry, sim:electrode("c").capacitance)
        within_percent(0.1, 50 * dry, sim:electrode("c").charge)
    end)

    it("reads what it does in three dimensions, under a floating drop and beside a floating pad", function()
        local ends, readings = { { 2.2e-3, 0, 2e-3 }, { 2.2e-3, 5e-4, 2e-3 } }, {}
        for k = 1, 2 do
            local case = chip.case {
                initial = { drop = lp.shapes.cylinder { from = ends[1], to = ends[2], radius = 1e-3 } },
                electrodes = { b = { potential = "floating" } },
                boundaries = {
                    bottom = { contact_angle = 90 },
                    top = { contact_angle = 90, coating = { capacitance = C } },
                },
            }
            case.domain =
                { geometry = k == 1 and "gap" or nil, size = { 7e-3, 5e-4, 4e-3 }, cells = { 84, 6, 48 } }
            local sim = lp.simulation(case)
            readings[k] = { sim:electrode("a").capacitance, sim:electrode("b").capacitance }
        end
        within_percent(1, readings[2][1], readings[1][1])
        within_percent(1, readings[2][2], readings[1][2])
    end)

    it("keeps its charge once it floats, so its potential falls as a drop arrives", function()
        local sim = chip.simulation { electrodes = { b = { potential = 60 } } }
        sim:run { duration = 2e-3 }
        local before = sim:electrode "b"
        sim:set_potential("b", "floating")
        sim:run { duration = 0.01 }
        local after = sim:electrode "b"
        within_percent(1e-6, before.charge, after.charge)
        within_percent(1e-6, after.charge / after.capacitance, after.potential)
        assert.is_true(after.floats and after.potential < 50)
    end)
end)

describe("the drops of a gap", function()
    local function cut_and_joined()
        local steps = { voltage = 75, { "b", duration = 0.02 }, { "a", "c", duration = 0.04 }, { "b" } }
        local potentials =
            require("lippmann.chips.protocol").potentials(lp.protocol(steps), { a = {}, b = {}, c = {} })
        return chip.simulation {
            initial = { drop = chip.drop(2, 1.6e-3) },
            electrodes = {
                a = { potential = potentials.a },
                b = { potential = potentials.b },
                c = { potential = potentials.c },
            },
        }
    end

    it("keep their ids until they split or merge, which is recorded with the volumes", function()
        local sim = cut_and_joined()
        sim:series { interval = 0.01 }
        local volume = sim:measure().volume
        sim:run { duration = 0.02 }
        assert.equal(1, sim:drops()[1].id)
        sim:run { duration = 0.04 }
        assert.same({ 2, 4, 3 }, { sim:drops()[1].id, sim:drops()[2].id, sim:drops()[3].id }) -- with a satellite
        sim:run { duration = 0.04 }
        local events = sim:events()
        local parts, last = events[1].to, events[#events]
        assert.same({ "split", "merge", last.to[1].id }, { events[1].kind, last.kind, sim:drops()[1].id })
        within_percent(2, volume, parts[1].volume + parts[2].volume + parts[3].volume)
        within_percent(1e-3, parts[1].volume, parts[2].volume)
        within_percent(2, volume, last.to[1].volume)
        sim:close()
        assert.matches(
            "^time,kind,from,to,from_volume,to_volume\n[^\n]*,split,1,2,",
            support.read(support.out .. "/events.csv")
        )
        assert.matches("\n0%.05%d*,4,", support.read(support.out .. "/drops.csv"))
    end)

    it("go on from a checkpoint or a copy with the same bits, ids and events", function()
        local sim, other = cut_and_joined(), cut_and_joined()
        sim:run { duration = 0.05 }
        sim:save(support.folder .. "/state")
        other:load(support.folder .. "/state")
        local copy = sim:copy()
        for _, each in ipairs { sim, other, copy } do
            each:step(1000)
        end
        for _, each in ipairs { other, copy } do
            assert.same(sim:field "velocity_x", each:field "velocity_x")
            assert.same(sim:events(), each:events())
        end
    end)

    it("are the same on any number of ranks #mpi", function()
        local results = {}
        for k, ranks in ipairs { 1, 3 } do
            results[k] = runner.run {
                case = "tests/engine/split_chip.lua",
                ranks = ranks > 1 and ranks or nil,
                environment = { LIPPMANN_CHECK_GHOSTS = 1, OMPI_MCA_mpi_yield_when_idle = 1 },
            }
            results[k].run = nil
        end
        assert.is_true(results[1].events > 0)
        assert.same(results[1], results[2])
    end)

    it("are drawn from above, and read back from VTK", function()
        local sim = chip.simulation { electrodes = { c = { potential = 50 } } }
        local picture = support.picture((sim:frame { file = "a.png", bare = true, width = 350 }))
        local function at(x) return { picture(100 * x, 80) } end
        assert.is_true(at(0.75)[3] > at(0.75)[1] + 40 and at(2.75)[1] > at(2.75)[3] + 20)
        assert.same({ 255, 255, 255 }, at(1.75))
        local snapshot = lp.read_fields(sim:vtk())[1]
        assert.same(sim:field "phase", snapshot:field "phase")
    end)
end)

describe("a gap", function()
    it("warns where its model does not hold", function()
        assert.equal("", warnings(chip.simulation()))
        assert.matches(
            "gaps wide",
            warnings(chip.simulation {
                domain = { size = { 7e-3, 1e-3, 4e-3 } },
                initial = {
                    drop = lp.shapes.cylinder {
                        from = { 2e-3, 0, 2e-3 },
                        to = { 2e-3, 1e-3, 2e-3 },
                        radius = 1.1e-3,
                    },
                },
            })
        )
        assert.matches("to charge the coatings", warnings(chip.simulation { drop = { conductivity = 1e-7 } }))
        assert.matches(
            "past 0 degrees",
            warnings(select(2, time_to_cross { electrodes = { b = { potential = 110 } } }))
        )
    end)

    it("refuses by name what it cannot have", function()
        for key, changes in pairs {
            ["boundaries.top"] = { boundaries = { top = { velocity = { 1, 0, 0 } } } },
            ["boundaries.left"] = { boundaries = { left = { potential = 1 } } },
            ["electrodes.c"] = { electrodes = { c = { boundary = "top" } } },
            ["overlaps another"] = { electrodes = { c = chip.pad(2.5, 0) } },
            ["species.soap"] = {
                species = { soap = { fluid = "interface", diffusivity = 1e-9, initial = 1e-6 } },
            },
            ["must be uniform"] = { electrodes = { c = { potential = function(x, _, _, _) return x end } } },
            scheme = { scheme = "four-lattice" },
        } do
            refuses(key, chip.simulation, changes)
        end
        local sim = chip.simulation()
        refuses("gap", sim.settle, sim)
        refuses("gap", sim.field, sim, "charge")
        refuses("cannot float", sim.set_potential, sim, "top", "floating")
    end)
end)
