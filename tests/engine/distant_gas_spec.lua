-- Calm gas far from a drop takes longer steps. Its flow must still be the fluid's.
local lp = require "lippmann"
local support = require "support"
local within_percent, periodic = support.within_percent, support.periodic

support.use_folders(before_each, after_each)

local DENSITY, NU = 1e-3, 0.01

local function in_gas(changes)
    return support.drop(support.merged({
        drop = { viscosity = 0.01 },
        ambient = { density = DENSITY, viscosity = NU * DENSITY },
    }, changes))
end

-- Such gas changes in only one step of four.
local function assert_distant(sim, ...)
    local changes = 0
    for _ = 1, 4 do
        local before = sim:sample("velocity_x", ...)
        sim:step(1)
        changes = changes + (sim:sample("velocity_x", ...) ~= before and 1 or 0)
    end
    assert.equal(1, changes)
end

describe("distant gas", function()
    it("slides and rubs between a moving wall and a pool as Couette says", function()
        local slip, speed = 0.1, 0.02
        local sim = in_gas {
            domain = { size = { 1 / 6, 1 }, cells = { 8, 48 } },
            drop = { viscosity = 0.1 },
            ambient = { viscosity = 0.05 * DENSITY },
            time_step = 1e-3,
            surface_tension = 0.01,
            initial = { drop = lp.shapes.half_plane { point = { 0, 0.25 }, normal = { 0, 1 } } },
            boundaries = periodic("left", "right", { top = { velocity = { speed, 0 }, slip_length = slip } }),
        }
        sim:run { duration = 15 }
        assert_distant(sim, 0, 0.9)
        local shear = speed / (0.75 + slip)
        for _, y in ipairs { 0.4, 0.6, 0.95 } do
            within_percent(3, shear * (y - 0.25), sim:sample("velocity_x", 0, y))
        end
        within_percent(3, 0.05 * DENSITY * shear * speed / 6, sim:measure().dissipation)
    end)

    it("is turned off by levels = 1, even after a load from a run that had it", function()
        local function falling(levels)
            return in_gas {
                domain = { size = { 1, 3 }, cells = { 48, 144 }, levels = levels },
                gravity = { 0, -0.1 },
            }
        end
        local sim, uniform = falling(), falling(1)
        sim:step(200)
        assert_distant(sim, 0.3, 2)
        sim:save(support.folder .. "/state")
        uniform:load(support.folder .. "/state")
        for _ = 1, 40 do
            local before = uniform:sample("velocity_x", 0.3, 2)
            uniform:step(1)
            assert.not_equal(before, uniform:sample("velocity_x", 0.3, 2))
        end
        sim:step(40)
        within_percent(1, sim:measure().velocity_y, uniform:measure().velocity_y)
        support.refuses("domain.levels can only be 1", falling, 2)
    end)

    -- Taylor's vortex, whose stream function is Gaussian, in lattice units. Only its core is too fast
    -- to be distant.
    it("carries a vortex along as it decays", function()
        local wind, nu = { 0.003, 0.002 }, 0.01
        local function velocity(x, y, t)
            local dx, dy, spread = x - 36 - wind[1] * t, y - 37 - wind[2] * t, 50 + 4 * nu * t
            local turning = 15 / spread ^ 2 * math.exp(-(dx * dx + dy * dy) / spread)
            return wind[1] - turning * dy, wind[2] + turning * dx
        end
        local sim = in_gas {
            domain = { size = { 80, 80 }, cells = { 80, 80 } },
            ambient = { viscosity = nu * DENSITY },
            surface_tension = 1e-3,
            time_step = 1,
            boundaries = periodic("left", "right", periodic("bottom", "top")),
            initial = {
                drop = function() return 100 end,
                velocity = function(x, y) return velocity(x, y, 0) end,
            },
        }
        sim:step(2000)
        assert_distant(sim, 2, 2)
        local u, v, worst, peak = sim:field "velocity_x", sim:field "velocity_y", 0, 0
        for k = 1, #u do
            local x, y = velocity((k - 1) % 80 + 0.5, (k - 1) // 80 + 0.5, sim:time())
            worst = math.max(worst, math.sqrt((u[k] - x) ^ 2 + (v[k] - y) ^ 2))
            peak = math.max(peak, x - wind[1])
        end
        assert.is_true(worst < 0.02 * peak)
        local spread = 50 + 4 * nu * sim:time()
        within_percent(3, math.pi * nu * DENSITY * 15 ^ 2 / spread ^ 3, sim:measure().dissipation)
    end)

    -- No gas is distant in a case with a port, even one that is shut.
    it("makes way for a recoiling drop as gas that takes every step does", function()
        local function recoil(ports)
            local sim = in_gas {
                domain = { geometry = "axisymmetric", size = { 4, 4 }, cells = { 56, 56 } },
                initial = { drop = lp.shapes.cap { radius = 1, angle = 70 } },
                boundaries = { bottom = { contact_angle = 110, slip_length = 0.05 } },
                ports = ports,
            }
            sim:run { duration = 1.5 }
            return sim
        end
        local sim, twin = recoil(), recoil { shut = { boundary = "top", from = 3, to = 4, flow_rate = 0 } }
        assert_distant(sim, 3, 3)
        local speed = twin:measure().velocity_y
        within_percent(0.3, speed, sim:measure().velocity_y)
        for _, field in ipairs { "velocity_x", "velocity_y" } do
            for _, at in ipairs { { 0.2, 3 }, { 1.5, 2.5 }, { 2.5, 1 }, { 3, 0.1 } } do
                assert.near(twin:sample(field, at[1], at[2]), sim:sample(field, at[1], at[2]), 0.01 * speed)
            end
        end
    end)

    it("may be missing from a checkpoint, or be saved at another step", function()
        local function falling(time_step)
            return in_gas {
                domain = { size = { 2, 2 }, cells = { 64, 64 } },
                gravity = { 0, -1 },
                time_step = time_step,
                initial = { drop = lp.shapes.circle { center = { 0.6, 0.8 }, radius = 0.25 } },
            }
        end
        local sim, path = falling(), support.folder .. "/state"
        sim:step(302)
        sim:save(path)
        local bytes, count = support.read(path):sub(1, -9):gsub("distant%.", "unknown.")
        assert.equal(6, count)
        local lacking, slower = falling(), falling(sim:info().dt / 2)
        lacking:load(support.write("older", bytes .. ("I8"):pack(require("lippmann.core").checksum(bytes))))
        slower:load(path)
        sim:step(100)
        for other, steps in pairs { [lacking] = 100, [slower] = 200 } do
            other:step(steps)
            assert_distant(other, 1.5, 1.5)
            within_percent(2, sim:measure().velocity_y, other:measure().velocity_y)
        end
    end)

    for _, cells in ipairs { { 56, 48 }, { 136, 36, 34 } } do
        it(
            ("has the same bits on three threads, and from a checkpoint, in %d dimensions"):format(#cells),
            function()
                local function falling(threads)
                    local center = { 24, 17, cells[3] and 15 }
                    return in_gas {
                        domain = { size = cells, cells = cells },
                        threads = threads,
                        gravity = { 0.01, -0.01, cells[3] and 0.01 },
                        initial = {
                            drop = (cells[3] and lp.shapes.sphere or lp.shapes.circle) {
                                center = center,
                                radius = 4,
                            },
                        },
                        boundaries = { bottom = { slip_length = 2 } },
                    }
                end
                local alone, shared, resumed = falling(1), falling(3), falling(2)
                alone:step(38)
                shared:step(30)
                shared:save(support.folder .. "/state")
                resumed:load(support.folder .. "/state")
                resumed:step(8)
                for _, field in ipairs { "velocity_x", "pressure", "phase" } do
                    local expected = alone:field(field)
                    for k, value in ipairs(resumed:field(field)) do
                        assert(value == expected[k], ("%s differs in cell %d"):format(field, k))
                    end
                end
            end
        )
    end
end)
