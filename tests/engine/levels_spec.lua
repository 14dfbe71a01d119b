-- Nested grids must give what a uniform one does, with fewer cells.
local lp = require "lippmann"
local support = require "support"
local within_percent, periodic, merged = support.within_percent, support.periodic, support.merged

support.use_folders(before_each, after_each)

local function circle(x, y, radius) return lp.shapes.circle { center = { x, y }, radius = radius } end

--- A small drop in a large box, whose cells are 1 wide.
local function small_drop(changes)
    return support.drop(merged({
        domain = { size = { 128, 128 }, cells = { 128, 128 } },
        drop = { viscosity = 0.1 },
        ambient = { viscosity = 0.1 },
        surface_tension = 0.01,
        time_step = 1,
        initial = { drop = circle(64, 64, 10) },
    }, changes))
end

--- The case on nested grids, and on a uniform one.
local function twins(changes, steps)
    local sim, twin = small_drop(changes), small_drop(merged(changes, { domain = { levels = 1 } }))
    sim:step(steps)
    twin:step(steps)
    assert.is_true(sim:info().cell_count < 0.6 * twin:info().cell_count)
    return sim, twin
end

local function assert_alike(sim, twin, field, share)
    local expected, worst, peak = twin:field(field), 0, 0
    for k, value in ipairs(sim:field(field)) do
        worst, peak = math.max(worst, math.abs(value - expected[k])), math.max(peak, math.abs(expected[k]))
    end
    assert(worst <= share * peak, ("%s differs by %g of its peak"):format(field, worst / peak))
end

local function leaky(changes)
    return merged({
        drop = { conductivity = 0.05, relative_permittivity = 0.5 },
        ambient = { conductivity = 0.01 },
        boundaries = { bottom = { potential = 0 }, top = { potential = 1.5 } },
    }, changes)
end

describe("the number of levels", function()
    it("is chosen by the room round the drop, and by the counts of cells", function()
        local info = small_drop({}):info()
        assert.is_true(info.levels >= 3 and info.cell_count < 128 * 128 / 3)
        for _, changes in ipairs {
            { domain = { levels = 1 } },
            { domain = { size = { 127, 128 }, cells = { 127, 128 } } },
            { initial = { drop = circle(64, 64, 45) } },
            { species = { dye = { fluid = "ambient", diffusivity = 0.01 } } },
        } do
            info = small_drop(changes):info()
            assert.same({ 1, info.cells[1] * info.cells[2] }, { info.levels, info.cell_count })
        end
        assert.equal(2, small_drop({ domain = { levels = 2 } }):info().levels)
    end)

    it("is refused where it cannot be had", function()
        local function refuses(fragment, changes)
            support.refuses(fragment, small_drop, merged({ domain = { levels = 3 } }, changes))
        end
        refuses("must be a multiple of 4", { domain = { size = { 126, 128 }, cells = { 126, 128 } } })
        refuses("with a species in the ambient", { species = { dye = { diffusivity = 0.01 } } })
        refuses("with the four-lattice scheme", { scheme = "four-lattice" })
        refuses("domain.fine lies outside", { domain = { fine = circle(300, 0, 5) } })
    end)
end)

describe("the finest cells", function()
    it("cover domain.fine, solids, electrodes, pads and ports", function()
        local sim = small_drop {
            domain = { size = { 256, 256 }, cells = { 256, 256 }, fine = circle(200, 200, 3) },
            solids = { post = { shape = circle(200, 60, 5), relative_permittivity = 2 } },
            electrodes = {
                wire = { shape = circle(60, 200, 3), potential = 1 },
                pad = { boundary = "bottom", from = 130, to = 140, potential = 0 },
            },
            ports = { inlet = { boundary = "top", from = 130, to = 140, flow_rate = 0 } },
        }
        sim:step(70)
        for _, at in ipairs { { 202, 202 }, { 207, 60 }, { 60, 205 }, { 135, 2 }, { 135, 254 }, { 64, 80 } } do
            assert.equal(1, sim:sample("cell_size", at[1], at[2]))
        end
        assert.is_true(sim:sample("cell_size", 130, 130) >= 2)
    end)

    it("follow drops that part and meet round a periodic seam, and keep their volume and charge", function()
        local sim = small_drop {
            domain = { size = { 160, 64 }, cells = { 160, 64 }, levels = 3 },
            drop = { conductivity = 0.1 },
            initial = {
                drop = circle(62, 32, 8) + circle(98, 32, 8),
                velocity = function() return 0.03, 0 end,
                charge = function(x, y) return math.abs(x - 62) < 4 and math.abs(y - 32) < 4 and 1e-4 or 0 end,
            },
            boundaries = periodic("left", "right", {
                bottom = { type = "slip", potential = 0 },
                top = { type = "slip", potential = 0 },
            }),
        }
        local before, charge = sim:measure(), sim:drops()[1].charge
        sim:step(2667) -- halfway round
        local after, drops = sim:measure(), sim:drops()
        assert.equal(1, sim:sample("cell_size", 1, 32))
        assert.is_true(sim:sample("cell_size", 80, 32) >= 2)
        within_percent(1e-10, before.phase_total, after.phase_total)
        within_percent(1e-8, before.charge_total, after.charge_total)
        within_percent(0.5, before.volume, after.volume)
        within_percent(0.5, charge, math.max(drops[1].charge, drops[2].charge))
        within_percent(0.1, 0.03, after.velocity_x)
    end)

    it("take in a side that is given a potential by place", function()
        local sim, twin = twins(leaky(), 5)
        for _, each in ipairs { sim, twin } do
            each:set_potential("top", function(x) return x < 30 and 1 or 0 end)
            each:step(5)
        end
        assert.equal(1, sim:sample("cell_size", 30, 127))
        assert_alike(sim, twin, "potential", 0.003)
    end)

    it("fill the domain while the drop seals gas in", function()
        local sim = small_drop {
            domain = { size = { 16, 256 }, cells = { 16, 256 }, levels = 3 },
            ambient = { density = 1e-3, viscosity = 1e-4 },
            gravity = { 0, -1e-5 },
            initial = { drop = lp.shapes.box { from = { -9, 110 }, to = { 25, 140 } } },
            boundaries = periodic("left", "right"),
        }
        sim:step(2000)
        assert.equal(16 * 256, sim:info().cell_count)
        assert.near(125, sim:measure().centroid_y, 0.3)
    end)
end)

describe("the flow on nested grids", function()
    it("carries a vortex over their borders, and keeps its momentum", function()
        local result = support.validation("crossing_vortex", {})
        assert.is_true(result.error < 0.01 and result.share < 0.5)
        assert.near(0, result.momentum_change, 1e-7) -- as far as the interpolated field can show
        assert.near(0, result.pressure_change, 1e-13)
    end)

    it("slides and rubs between a moving wall and a pool as Couette says", function()
        local slip, speed = 8, 0.02
        local sim = small_drop {
            domain = { size = { 16, 96 }, cells = { 16, 96 }, levels = 3 },
            drop = { viscosity = 0.5 },
            ambient = { density = 1e-3, viscosity = 5e-4 },
            initial = { drop = lp.shapes.half_plane { point = { 0, 16 }, normal = { 0, 1 } } },
            boundaries = periodic("left", "right", { top = { velocity = { speed, 0 }, slip_length = slip } }),
        }
        sim:step(12000)
        assert.equal(4, sim:sample("cell_size", 8, 90))
        local shear = speed / (80 + slip)
        for _, y in ipairs { 30, 60, 95 } do
            within_percent(3, shear * (y - 16), sim:sample("velocity_x", 0, y))
        end
        within_percent(3, 5e-4 * shear * speed * 16, sim:measure().dissipation)
    end)

    it("passes a pump's flow to an open side, from the first step", function()
        local sim, twin = twins({
            domain = { geometry = "axisymmetric", size = { 64, 192 }, cells = { 64, 192 } },
            initial = { drop = circle(0, 60, 10) },
            ports = { pump = { boundary = "bottom", from = 0, to = 12, flow_rate = 2, fluid = "ambient" } },
            boundaries = { top = { type = "open" } },
        }, 1)
        for _ = 1, 2 do
            assert_alike(sim, twin, "velocity_y", 0.01)
            sim:step(1500)
            twin:step(1500)
        end
        within_percent(2, twin:port("top").flow_rate, sim:port("top").flow_rate)
        within_percent(1, -2 * sim:time(), sim:port("top").volume)
    end)

    for name, changes in pairs {
        drop = { drop = { density = 2 } },
        bubble = { drop = { density = 0.01, viscosity = 0.002 }, time_step = 0.5 },
    } do
        it(("moves a %s through oil as a uniform grid does"):format(name), function()
            local case = merged({
                domain = { geometry = "axisymmetric", size = { 64, 128 }, cells = { 64, 128 } },
                ambient = { viscosity = 0.02 },
                gravity = { 0, -1e-5 },
                initial = { drop = circle(0, 64, 12) },
            }, changes)
            local start, sim, twin = small_drop(case):measure(), twins(case, 2000)
            local ours, theirs = sim:measure(), twin:measure()
            within_percent(0.5, theirs.velocity_y, ours.velocity_y)
            within_percent(1, theirs.kinetic_energy, ours.kinetic_energy)
            within_percent(1, theirs.dissipation, ours.dissipation)
            within_percent(1e-10, start.phase_total, ours.phase_total)
            assert_alike(sim, twin, "velocity_y", 0.01)
            assert_alike(sim, twin, "vorticity", 0.01)
        end)
    end

    it("starts from the pressure of a uniform grid, though the phase's tail reaches the border", function()
        local case = {
            domain = { geometry = "axisymmetric", size = { 2, 2.25 }, cells = { 192, 216 } },
            drop = { density = 1, viscosity = 0.2635 },
            ambient = { density = 0.001206, viscosity = 9.55e-5 },
            surface_tension = 1,
            initial = { drop = lp.shapes.cap { radius = 1, angle = 120 } },
            boundaries = { bottom = { contact_angle = 60, slip_length = 0.01 } },
        }
        local sim, twin = lp.simulation(case), lp.simulation(merged(case, { domain = { levels = 1 } }))
        assert.equal(3, sim:info().levels)
        assert_alike(sim, twin, "pressure", 1e-3)
    end)

    it("meets a wall on whichever level reaches it later", function()
        local sim, twin = twins({
            domain = { size = { 128, 256 }, cells = { 128, 256 }, levels = 3 },
            drop = { density = 3 },
            gravity = { 0, -1e-4 },
            initial = { drop = circle(64, 90, 10) },
        }, 3000)
        assert.is_true(twin:measure().centroid_y < 25)
        within_percent(0.5, twin:measure().centroid_y, sim:measure().centroid_y)
    end)

    it("settles a drop as a uniform grid does", function()
        local sim, twin = twins({
            initial = { drop = circle(64, 0, 14) },
            boundaries = { bottom = { contact_angle = 60 } },
        }, 3)
        sim:settle()
        twin:settle()
        within_percent(0.3, twin:measure().height, sim:measure().height)
    end)
end)

describe("the field on nested grids", function()
    local coating = { thickness = 1, relative_permittivity = 0.1 }
    for name, changes in pairs {
        ["between bare sides"] = {},
        ["round the axis"] = {
            domain = { geometry = "axisymmetric" },
            initial = { drop = circle(0, 64, 10) },
        },
        ["over a coating that the ambient charges"] = { boundaries = { bottom = { coating = coating } } },
        ["under AC"] = { ac = { frequency = 0.003 }, boundaries = { bottom = { coating = coating } } },
        ["with a floating conductor"] = {
            electrodes = { ball = { shape = circle(100, 80, 5), charge = 0.1 } },
        },
        ["with periodic sides"] = {
            initial = { drop = circle(16, 64, 10) },
            boundaries = periodic("left", "right"),
        },
    } do
        it("is that of a uniform grid, " .. name, function()
            local sim, twin = twins(leaky(changes), 150)
            assert_alike(sim, twin, "potential", 1e-3)
            assert_alike(sim, twin, "field_y", 0.01)
            local ours, theirs = sim:measure(), twin:measure()
            for _, key in ipairs { "electric_energy", "dissipation", "deformation" } do
                within_percent(0.3, theirs[key], ours[key])
            end
            for _, key in ipairs { "charge", "current", "capacitance" } do
                within_percent(0.3, twin:electrode("top")[key], sim:electrode("top")[key])
            end
        end)
    end

    it("loses no charge through the coarse part of an open side", function()
        local sim, twin = twins(
            leaky {
                initial = { drop = circle(22, 64, 10) },
                boundaries = { left = { type = "open" } },
            },
            300
        )
        local scale = math.abs(twin:electrode("top").charge)
        assert.near(twin:measure().charge_inflow, sim:measure().charge_inflow, 1e-6 * scale)
    end)

    it("holds the energy of a plain capacitor, in three dimensions", function()
        local sim = support.fluid {
            domain = {
                size = { 64, 48, 32 },
                cells = { 64, 48, 32 },
                fine = lp.shapes.sphere { center = { 10, 4, 10 }, radius = 2 },
            },
            boundaries = { bottom = { potential = 0 }, top = { potential = 3 } },
        }
        assert.equal(3, sim:info().levels)
        within_percent(1e-3, 0.5 * 64 * 32 / 48 * 9, sim:measure().electric_energy)
        within_percent(1e-3, -3 / 48, sim:sample("field_y", 50, 40, 25))
    end)
end)

describe("a checkpoint of nested grids", function()
    local function falling(changes)
        return small_drop(leaky(merged({
            drop = { density = 2 },
            gravity = { 2e-5, -4e-5 },
            boundaries = { bottom = { slip_length = 2 }, right = { type = "open" } },
            initial = { drop = circle(50, 24, 10) },
        }, changes)))
    end

    it("goes on with the same bits from any step, whatever was read and on any threads", function()
        local path, alone, shared =
            support.folder .. "/state", falling { threads = 1 }, falling { threads = 3 }
        alone:step(900)
        for _, steps in ipairs { 301, 2, 17 } do
            shared:step(steps)
            shared:snapshot()
            shared:save(path)
            shared = falling { threads = 2 }
            shared:load(path)
        end
        shared:step(580)
        assert.same(alone:measure(), shared:measure())
        for _, field in ipairs { "velocity_x", "pressure", "phase", "field_y" } do
            assert_alike(shared, alone, field, 0)
        end
    end)

    it("is smaller, and opens with other levels or another step, as a uniform one does", function()
        local sizes = {}
        for _, from in ipairs { 1, 4 } do
            local sim, path = falling { domain = { levels = from } }, support.folder .. "/state"
            sim:step(301)
            sim:save(path)
            sizes[from] = #support.read(path)
            sim:step(100)
            for _, changes in ipairs {
                { domain = { levels = 1 } },
                { domain = { levels = 3 } },
                { time_step = 0.5 },
            } do
                local other = falling(changes)
                other:load(path)
                other:run { duration = 100 }
                within_percent(0.5, sim:measure().velocity_y, other:measure().velocity_y)
                within_percent(1e-10, sim:measure().phase_total, other:measure().phase_total)
                assert_alike(other, sim, "potential", 1e-3)
            end
        end
        assert.is_true(sizes[4] < 0.5 * sizes[1])
    end)
end)

describe("the pressure round the axis", function()
    it("has no part that goes with the cell size over the step", function()
        local function ahead_of_drop(time_step)
            local sim = small_drop {
                domain = { geometry = "axisymmetric", size = { 48, 96 }, cells = { 48, 96 }, levels = 1 },
                drop = { density = 2 },
                time_step = time_step,
                gravity = { 0, -1e-5 },
                initial = { drop = circle(0, 48, 10) },
            }
            sim:run { duration = 1500 }
            return sim:sample("pressure", 2, 26) - sim:sample("pressure", 40, 26)
        end
        within_percent(2, ahead_of_drop(1), ahead_of_drop(0.25))
    end)
end)
