-- What must hold for any valid case, tried on random ones.

local lp = require "lippmann"
local support = require "support"

support.use_folders(before_each, after_each)

local function between(low, high) return low + (high - low) * math.random() end
local function ratio(most) return most ^ between(-1, 1) end
local function chance(odds) return math.random() < odds end

-- In units of length L, time T, mass M and potential V; and mirrored in x, if `flip` is -1.
local function random_case(seed, flip, L, T, M, V)
    math.randomseed(seed)
    flip, L, T, M, V = flip or 1, L or 1, T or 1, M or 1, V or 1
    local permittivity = M * L / (T * V) ^ 2
    local four, periodic = chance(0.2), chance(0.3)
    local round, leaky = not (four or periodic) and chance(0.3), chance(0.7)
    local function fluid()
        return {
            density = ratio(four and 2 or 8) * M / L ^ 3,
            viscosity = 0.08 * ratio(2) * M / (L * T),
            relative_permittivity = between(1, 4),
            conductivity = leaky and 5 * ratio(four and 2 or 30) * permittivity / T or 0,
        }
    end
    local function point(x, y) return { round and (x - 0.5) * L or (0.5 + flip * (x - 0.5)) * L, y * L } end
    local function wall(potential)
        local angle = between(60, 120)
        local law = not four
            and chance(0.4)
            and lp.wetting.surface { advancing = angle + 5, receding = angle - 5 }
        local coating = not four and chance(0.4) and { thickness = 0.05 * L, relative_permittivity = 2 }
            or nil
        local wavy = function(_, _, t) return angle + 10 * math.sin(5 * t / T) end
        return {
            contact_angle = law or chance(0.3) and wavy or angle,
            potential = potential,
            coating = coating,
        }
    end
    local nx, ny = math.random(21, 34), math.random(30, 40)
    local case = {
        scheme = four and "four-lattice" or "fused",
        domain = {
            geometry = round and "axisymmetric" or "planar",
            size = { L, L * ny / nx },
            cells = { nx, ny },
        },
        vacuum_permittivity = permittivity,
        drop = fluid(),
        ambient = fluid(),
        surface_tension = M / T ^ 2,
        gravity = { 0, -between(0, 1) * L / T ^ 2 },
        initial = {
            drop = lp.shapes.ellipse {
                center = point(round and 0.5 or between(0.4, 0.6), between(0.1, 0.5)),
                radii = { 0.3 * L, between(0.26, 0.33) * L },
            },
        },
        boundaries = support.merged({
            bottom = wall(0),
            top = wall(lp.schedules.ramp {
                from = between(0, 0.1) * V,
                to = between(0.2, 0.7) * V,
                duration = 0.2 * T,
            }),
        }, periodic and support.periodic("left", "right") or {}),
        ac = not four and chance(0.2) and { frequency = 5 / T } or nil,
    }
    if not four and chance(0.4) then
        local shape = lp.shapes.circle { center = point(0.8, 0.7), radius = 0.12 * L }
        case.solids =
            { post = { shape = shape, contact_angle = between(70, 110), relative_permittivity = 2 } }
    end
    if not four and chance(0.3) then
        local shape, charge =
            lp.shapes.circle { center = point(0.6, 0.82), radius = 0.06 * L }, between(0, 0.1)
        charge = case.ac and 0 or charge * permittivity * V * (round and L or 1)
        case.electrodes = { island = { shape = shape, charge = charge } }
    end
    if not four and chance(0.4) then
        local rate = between(-0.05, 0.1) * L ^ (round and 3 or 2) / T
        case.boundaries.top = { type = "open", potential = case.boundaries.top.potential }
        case.ports = {
            inlet = {
                boundary = "bottom",
                from = point(0.56, 0)[1],
                to = point(between(0.7, 0.9), 0)[1],
                flow_rate = lp.schedules.ramp { to = rate, duration = 0.05 * T },
                fluid = chance(0.5) and "drop" or "ambient",
            },
        }
    end
    return lp.simulation(case), case
end

local function assert_close(a, b, tolerance, map)
    local largest = 1e-300
    for _, value in ipairs(a) do
        largest = math.max(largest, math.abs(value))
    end
    for k, value in ipairs(a) do
        if math.abs(value - map(b, k)) > tolerance * largest then
            assert.near(value, map(b, k), tolerance * largest)
        end
    end
end

local STEPS = 150

for seed = 1, tonumber(os.getenv "LIPPMANN_SEEDS" or 24) do
    describe("random case " .. seed, function()
        it("conserves the phase, and goes on from a checkpoint to the same bits", function()
            local sim, copy, path = random_case(seed), random_case(seed), support.folder .. "/state"
            local before = sim:measure().phase_total
            sim:step(math.random(STEPS))
            sim:save(path)
            copy:load(path)
            for _ = 1, 2 do
                assert.same(sim:measure(), copy:measure())
                assert.same(sim:electrode "top", copy:electrode "top")
                for field in pairs(lp.fields) do
                    assert_close(sim:field(field), copy:field(field), 0, rawget)
                end
                sim:step(STEPS)
                copy:step(STEPS)
            end
            support.within_percent(
                sim:info().scheme == "fused" and 1e-9 or 0.5,
                before,
                sim:measure().phase_total - sim:measure().phase_inflow
            )
        end)

        it("is the same in other units, and in a mirror", function()
            local sim, case = random_case(seed)
            -- Powers of two round alike, so that no threshold in the solver is crossed at another step.
            local scaled = random_case(seed, 1, 2 ^ -10, 2 ^ -8, 2 ^ -22, 64)
            local mirrored = case.domain.geometry == "planar" and random_case(seed, -1)
            for _, each in ipairs { sim, scaled, mirrored or nil } do
                each:step(STEPS)
            end
            for field, unit in pairs { phase = 1, velocity_x = 1 / 4, velocity_y = 1 / 4, potential = 64 } do
                local own = sim:field(field)
                assert_close(own, scaled:field(field), 1e-10, function(other, k) return other[k] / unit end)
                assert_close(
                    mirrored and own or {},
                    mirrored and mirrored:field(field),
                    5e-3,
                    function(other, k)
                        return (field == "velocity_x" and -1 or 1)
                            * other[k + own.nx - 1 - 2 * ((k - 1) % own.nx)]
                    end
                )
            end
        end)
    end)
end

describe("the CSV readers", function()
    it("take a mangled file for a curve, or refuse it in words", function()
        math.randomseed(1)
        local marks, accepted =
            { ",", ";", '"', "\t", "\n", "\r", "\0", "\255", "e", "-", ".", " ", "#", "%", "9" }, 0
        for _ = 1, 1500 do
            local contents = 'time (ms),"V, applied"\n0,1.5\n1,2e1\n2.5,-3\n'
            for _ = 1, math.random(4) do
                local at = math.random(#contents)
                contents = contents:sub(1, at - 1)
                    .. marks[math.random(#marks)]
                    .. contents:sub(at + math.random(0, 2))
            end
            local path = support.write("f.csv", contents)
            for _, read in ipairs {
                function() return lp.schedules.csv { file = path }(1e-3) + 0 end,
                function()
                    return require "lippmann.data.rows"(path, nil, function() end)
                end,
            } do
                local succeeded, message = pcall(read)
                assert.is_true(succeeded or message:find "properties_spec.lua:%d+: .*f%.csv" ~= nil, message)
                accepted = accepted + (succeeded and 1 or 0)
            end
        end
        assert.is_true(accepted > 300 and accepted < 2700)
    end)
end)
