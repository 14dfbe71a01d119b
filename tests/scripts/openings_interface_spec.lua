-- Openings, floating conductors and varying gravity, as a script meets them. Their physics has its own specs.
local lp = require "lippmann"
local runner = require "runner"
local support = require "support"

support.use_folders(before_each, after_each)

local s, OPEN = lp.schedules, { type = "open" }
local BALL = lp.shapes.circle { center = { 0.7, 0.6 }, radius = 0.12 }

-- One fluid, with a port in the bottom under an open top. `false` leaves a key of the port out.
local function fed(port, changes)
    port = support.merged({ boundary = "bottom", from = 0.2, to = 0.5, flow_rate = 0.1 }, port)
    port.flow_rate = port.flow_rate or nil
    return support.fluid(
        support.merged({ boundaries = { top = { type = "open" } }, ports = { inlet = port } }, changes)
    )
end

local function warned(sim, fragment)
    return table.concat(sim:info().warnings, "\n"):find(fragment, 1, true) ~= nil
end

describe("a case is refused", function()
    local function second(port) return { ports = { second = support.merged({ boundary = "bottom" }, port) } } end
    for cause, case in pairs {
        ["ports.second overlaps ports.inlet"] = { {}, second { from = 0.4, to = 0.7, pressure = 0 } },
        ["nowhere to go"] = { {}, { boundaries = { top = { type = "wall" } } } },
        ["either flow_rate or pressure, but has both"] = { { pressure = 1 } },
        ["either flow_rate or pressure, but has neither"] = { { flow_rate = false } },
        ["reaches past its side"] = { { to = 1.2 } },
        ["needs one at least"] = { { to = 0.21 } },
        ["a side that is a wall"] = { { boundary = "top" } },
        ["flow_rate cannot vary in space"] = { { flow_rate = function(x, y) return x + y end } },
        ["the case has no such fluid"] = { { fluid = "drop" } },
        ["ports.inlet.flow_rate has a sine"] = { { flow_rate = s.sine { amplitude = 0.1, frequency = 1e4 } } },
        ["gravity has a sine"] = { {}, { gravity = { 0, s.sine { amplitude = 1, frequency = 1e4 } } } },
        ["four-lattice"] = { {}, { scheme = "four-lattice" } },
        ["that side is open"] = { {}, { boundaries = { top = { contact_angle = 60 } } } },
        ['left.pressure needs type = "open"'] = { {}, { boundaries = { left = { pressure = 1 } } } },
        ["needs a reference"] = { {}, { solids = { ball = { shape = BALL, charge = 0 } } } },
        ["solids.ball either is held"] = {
            {},
            { solids = { ball = { shape = BALL, charge = 0, potential = 1 } } },
        },
        ["electrodes.e either is held"] = {
            {},
            { electrodes = { e = { shape = BALL, charge = 0, potential = 1 } } },
        },
        ["unless a charge is given"] = { {}, { electrodes = { e = { shape = BALL } } } },
        ["relative_permittivity or charge"] = {
            {},
            { solids = { ball = { shape = BALL, charge = 0, relative_permittivity = 2 } } },
        },
    } do
        it("with: " .. cause, function() support.refuses(cause, fed, table.unpack(case)) end)
    end

    it("when its flow rates cease to cancel", function()
        local drain = second { from = 0.6, to = 0.9, flow_rate = s.of(-0.1):lasting(0.01) }
        local sim = fed({}, support.merged(drain, { boundaries = { top = { type = "wall" } } }))
        sim:run { duration = 0.009 }
        support.refuses("nowhere to go", sim.run, sim, { duration = 0.002 })
    end)

    it("with a pump's record in units that do not suit its geometry", function()
        local pump = s.csv { file = support.write("pump.csv", "t (s),Q (mL/min)\n0,0\n1,60\n") }
        support.refuses("needs a column in m^2/s", fed, { flow_rate = pump })
        support.refuses("needs a column in Pa", fed, { flow_rate = false, pressure = pump })
        local sim = fed({ flow_rate = pump }, { domain = { geometry = "axisymmetric" } })
        assert.near(1e-6, sim:info().openings.inlet.flow_rate, 1e-18)
    end)
end)

describe("a call is refused", function()
    it("for a port that is not there", function()
        support.refuses("inlet", fed().port, fed(), "inlte")
        support.refuses("no port and no open side", fed().port, support.fluid(), "top")
    end)

    it("that would let a side float, and changes nothing", function()
        local sim = fed({ potential = 1 }, { solids = { ball = { shape = BALL, charge = 0 } } })
        support.refuses("cannot float", sim.set_potential, sim, "top", "floating")
        sim:set_potential("inlet", 2)
        assert.near(2, sim:electrode("ball").potential, 1e-3)
    end)
end)

describe("the peak of a drive", function()
    it("is found however short or late it is", function()
        local bounds, ramp = require "lippmann.case.bounds", s.ramp { to = 2, duration = 1 }
        for _, pair in ipairs {
            { -5, s.pulse { value = -5, start = 1e3, duration = 1e-6 } + 0 * ramp },
            { 3, s.pulse_train({ value = 3, duration = 1e-9, period = 1 }):delayed(7) },
            { 4, 1 + s.sine { amplitude = 3, frequency = 1 } },
            { 9, s.piecewise { { 0, 0 }, { 0.5, 9 }, { 0.5001, 0 }, { 100, 1 } } },
            { -6, ramp .. s.step { at = 1, from = 1, to = -6 } },
            { 1, ramp * (2 - ramp) },
            { 4, ramp / 0.5 },
            { 1, s.of(math.sin):lasting(3) },
        } do
            support.within_percent(4, pair[1], bounds.farther(0, bounds.span(pair[2])))
        end
    end)

    it("sets the time step, as a constant would", function()
        local function late(value) return s.pulse { value = value, start = 5, duration = 1e-3 } end
        for _, make in ipairs {
            function(value) return fed { flow_rate = value } end,
            function(value) return fed { flow_rate = false, pressure = value } end,
            function(value) return support.drop { drop = { density = 3 }, gravity = { value, 0 } } end,
        } do
            assert.equal(make(900):info().dt, make(late(900)):info().dt)
            assert.is_true(make(900):info().dt < 0.9 * make(0):info().dt)
        end
    end)

    it("is the greatest difference, for pressures", function()
        local function against(top)
            return fed({ flow_rate = false, pressure = 900 }, { boundaries = { top = { pressure = top } } })
        end
        assert.equal(against(0):info().dt, against(s.ramp { from = 900, to = 0, duration = 1 }):info().dt)
        local sim = against(function(t) return 900 - 1e3 * t end)
        sim:step(5)
        assert.is_true(warned(sim, "boundaries.top.pressure has left the range"))
    end)

    it("is warned of, if a function outgrows it", function()
        local function rising(t) return 10 * t end
        local function outgrows(...)
            local sim = fed(...)
            sim:step(20)
            return warned(sim, "has left the range")
        end
        assert.is_true(outgrows { flow_rate = rising })
        assert.is_true(outgrows { flow_rate = false, pressure = function(x, _, t) return x * t end })
        assert.is_true(outgrows({}, { gravity = { rising, 0 } }))
        assert.is_false(outgrows { flow_rate = s.of(rising):lasting(0.01) })
        assert.is_false(outgrows { flow_rate = function(t) return math.cos(100 * t) end })
        assert.is_false(outgrows({ flow_rate = rising }, { time_step = 1e-4 }))
    end)
end)

describe("trapped charge", function()
    local function angle(potential, coating)
        local law = lp.wetting.lippmann { angle = 100 }
        local sim = support.drop {
            initial = { drop = lp.shapes.cap { x = 0.5, radius = 0.25, angle = 100 } },
            boundaries = { bottom = { contact_angle = law, potential = potential, coating = coating } },
        }
        sim:step(300)
        return sim:measure().apparent_angle
    end
    local function layer(charge)
        return { thickness = 0.005, relative_permittivity = 1, surface_charge = charge }
    end

    it("shifts an imposed law's voltage, from the list or from its last layer", function()
        local shifted = angle(0.1, { layer(), layer() })
        assert.is_true(shifted < angle(0.04, { layer(), layer() }) - 1)
        assert.near(shifted, angle(0.04, { layer(), layer(6) }), 0.01)
        assert.near(shifted, angle(0.04, { layer(), layer(), surface_charge = 6 }), 0.01)
        support.refuses("cannot have a surface_charge", angle, 0, { layer(6), layer() })
    end)
end)

describe("a drop that reaches past a side", function()
    local function is_cut(y, radius, changes)
        local drop = lp.shapes.circle { center = { 0.5, y }, radius = radius }
        return warned(support.drop(support.merged({ initial = { drop = drop } }, changes)), "cut off")
    end
    local port = { ports = { tip = { boundary = "top", from = 0.3, to = 0.7, pressure = 0 } } }

    it("is not cut off by an opening", function()
        assert.is_false(is_cut(1, 0.3, { boundaries = { top = OPEN } }))
        assert.is_false(is_cut(1, 0.2, port))
        assert.is_false(is_cut(1.3, 0.36, port))
    end)

    it("is cut off by the wall around a port", function() assert.is_true(is_cut(1, 0.3, port)) end)
end)

-- With everything that has a state of its own.
local DEVICE = [[
local lp = require "lippmann"
local function device(to)
    return lp.simulation {
        domain = { size = { 1, 1 }, cells = { 32, 32 } }, vacuum_permittivity = 1, surface_tension = 1,
        ambient = { density = 1, viscosity = 0.05, conductivity = 0.5 },
        drop = { density = 2, viscosity = 0.05, conductivity = 20 },
        gravity = { lp.schedules.sine { amplitude = 1, frequency = 3 }, -1 },
        boundaries = { top = { type = "open" }, left = { potential = 0 } },
        ports = {
            inlet = { boundary = "bottom", from = 0.2, to = to or 0.5, potential = 0.5,
                flow_rate = function(t) return 0.1 * (1 - math.exp(-50 * t)) end },
            vent = { boundary = "right", from = 0.1, to = 0.3,
                pressure = lp.schedules.ramp { to = -0.5, duration = 0.2 } },
        },
        solids = { ball = { shape = lp.shapes.circle { center = { 0.7, 0.6 }, radius = 0.12 }, charge = 0.1 } },
    }
end
]]
local device = assert(load(DEVICE .. "return device"))()

describe("a run with openings", function()
    it("adds their columns after the others of the series", function()
        local sim = device()
        sim:series { columns = { zeal = function() return 1 end } }
        sim:step(100)
        local expected = {
            potential_ball = sim:electrode("ball").potential,
            flow_rate_top = sim:port("top").flow_rate,
            pressure_vent = sim:port("vent").pressure,
            volume_inlet = sim:port("inlet").volume,
            phase_inflow = sim:measure().phase_inflow,
        }
        sim:close()
        assert.matches(
            ",zeal,potential_ball,flow_rate_top,pressure_top,volume_top,flow_rate_inlet,pressure_inlet,"
                .. "volume_inlet,flow_rate_vent,pressure_vent,volume_vent,phase_inflow,charge_inflow\n",
            support.read(support.out .. "/series.csv")
        )
        for column, value in pairs(expected) do
            local points = support.points(support.out .. "/series.csv", "time", column)
            assert.is_true(value ~= 0, column)
            support.within_percent(1e-8, value, points[#points][2])
        end
    end)

    it("goes on from a checkpoint to the same bits", function()
        local sim, copy, path = device(), device(), support.folder .. "/state"
        sim:step(77)
        sim:save(path)
        copy:load(path)
        for _ = 1, 2 do
            assert.same(sim:measure(), copy:measure())
            assert.same(sim:electrode "ball", copy:electrode "ball")
            for _, name in ipairs { "top", "inlet", "vent" } do
                assert.same(sim:port(name), copy:port(name))
            end
            sim:step(90)
            copy:step(90)
        end
        support.refuses("differs in ports", sim.load, device(0.6), path)
    end)

    it("is described by `check`, and resumes to the same files and warnings", function()
        local case = support.write("case.lua", DEVICE .. [[
            local sim, calls = device(), 0
            sim:every(0.05, function()
                calls = calls + 1
                if calls == tonumber(os.getenv "KILL" or 0) then io.popen("kill -KILL $PPID"):close() end
                sim:frame { field = "speed", width = 260, trace = "volume_inlet" }
                sim:vtk()
            end)
            sim:run { duration = 0.22 }
            lp.record { inlet = sim:port "inlet", ball = sim:electrode "ball" }]])
        local _, said = support.command { "check", case }
        assert.matches("port +vent, in the right side from 0.1 to 0.3, peak pressure %-0.5\n", said)
        assert.matches("open side +top, pressure 0\n", said)
        assert.matches("floating conductor +ball, charge 0.1\n", said)

        local function run(out, kill, ...)
            local words = { "run", case, "--quiet", "--out", support.folder .. "/" .. out, ... }
            return (support.command(words, ("KILL=%d exec"):format(kill)))
        end
        assert.equal(0, run("whole", 0))
        assert.is_true(run("cut", 4, "--checkpoint-every", 1e-9) ~= 0)
        assert.equal(0, run("cut", 0, "--resume"))
        assert.same(
            { 0, "" },
            { support.shell("cd %s && diff -r -x .lippmann -x result.json whole cut", support.folder) }
        )
        local whole, cut =
            runner.result_in(support.folder .. "/whole"), runner.result_in(support.folder .. "/cut")
        assert.matches("has left the range", table.concat(whole.run.simulations[1].warnings))
        whole.run.seconds, cut.run.seconds = nil, nil
        assert.same(whole, cut)
    end)
end)

describe("a figure with openings", function()
    local function svg(drawn, options)
        return support.read((drawn:frame(support.merged({ file = "f.svg", width = 500 }, options))))
    end

    it("is the same from a snapshot and from saved fields", function()
        local sim = device()
        sim:step(100)
        local options = { field = "potential", streamlines = true }
        local picture = svg(sim, options)
        assert.matches(("floating at %.3g<"):format(sim:electrode("ball").potential), picture, 1, true)
        assert.matches(">open<", picture)
        assert.equal(picture, svg(sim:snapshot(), options))
        assert.equal(picture, svg(lp.read_fields(sim:vtk())[1], options))
    end)

    it("points a port's arrow with its flow", function()
        local function sense(rate)
            local sim = fed { flow_rate = rate }
            sim:step(2)
            local tip, base = svg(sim):match 'fill="#0072b2"[^>]- d="M%S+ (%S+) %S+ (%S+)'
            return tip and (tonumber(tip) < tonumber(base) and "up" or "down")
        end
        assert.same({ "up", "down" }, { sense(0.1), sense(-0.1), sense(0) })
    end)

    it("has streamlines that cross the domain", function()
        local sides = { left = { type = "slip" }, right = { type = "slip" } }
        local sim = fed(
            { from = 0, to = 1 },
            { boundaries = sides, initial = { velocity = function() return 0, 0.1 end } }
        )
        local picture = support.picture(sim:frame { bare = true, width = 200, streamlines = { width = 1.5 } })
        local inked = 0
        for x = 0, 199 do
            local low, high = select(3, picture(x, 190)), select(3, picture(x, 10))
            assert.near(low, high, 30)
            inked = inked + (low > 220 and 1 or 0)
        end
        assert.is_true(inked > 5 and inked < 100)
    end)

    it("gives a flow rate its unit", function()
        local units = require "lippmann.base.units"
        assert.equal("40 mm³/s", units.quantity(4e-8, units.of("flow_rate_inlet", "axisymmetric")))
        assert.equal("2 mm²", units.quantity(2e-6, units.of("volume_inlet", "planar")))
    end)
end)
