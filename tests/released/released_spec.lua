-- Files that the releases wrote must stay readable. The result.json of each holds the expected values.
local lp = require "lippmann"
local runner = require "runner"
local support = require "support"

local FOLDER = "tests/released/2a877a3"
local cases, reading = dofile(FOLDER .. "/cases.lua")
local released = runner.result_in(FOLDER)

describe("a released checkpoint", function()
    -- The fused scheme has changed since, most of all in the force that a field exerts and round small solids.
    for name, percent in pairs { solid = 25, averaged_ac = 20, hysteresis = 3, four_lattice = 1e-6 } do
        it("loads whole and goes on: " .. name, function()
            local sim, path = lp.simulation(cases[name]), ("%s/%s.checkpoint"):format(FOLDER, name)
            local saved, later = released[name].saved, released[name].later
            assert.equal("LIPPMANN\1", support.read(path):sub(1, 9))
            sim:load(path)
            for quantity, value in pairs(reading(sim)) do
                -- The energy is not stored, and the density is now mixed by another law.
                support.within_percent(quantity == "kinetic_energy" and 1 or 1e-9, saved[quantity], value)
            end
            sim:run { duration = later.time - saved.time }
            local now = reading(sim)
            support.within_percent(percent, later.velocity_x, now.velocity_x)
            support.within_percent(percent, later.velocity_y, now.velocity_y)
            support.within_percent(percent / 20, later.potential, now.potential)
            support.within_percent(2 * percent, later.phase - saved.phase, now.phase - saved.phase)
        end)
    end
end)

describe("a released run", function()
    support.use_folders(before_each, after_each)

    it("has fields that can be read and drawn", function()
        local snapshot, saved = lp.read_fields(FOLDER .. "/fields_00000.vti")[1], released.solid.saved
        local sim = lp.simulation(cases.solid)
        sim:load(FOLDER .. "/solid.checkpoint")
        assert.near(saved.time, snapshot:time(), 1e-12)
        assert.near(saved.kinetic_energy, snapshot:measure().kinetic_energy, 1e-12)
        for _, field in ipairs { "phase", "velocity_x", "velocity_y", "potential" } do
            support.within_percent(1e-9, sim:field(field)[70], snapshot:field(field)[70])
        end
        assert.equal(300, support.picture((snapshot:frame { field = "potential", width = 300 })).width)
    end)

    it("is repeated by --params with its result.json", function()
        local case = support.write("case.lua", 'require("lippmann").parameters { steps = 1, label = "" }')
        local result = runner.run { case = case, options = { "--params", FOLDER .. "/result.json" } }
        assert.same({ steps = 200, label = "é" }, result.parameters)
    end)
end)

describe("the second release", function()
    local folder = "tests/released/e2fb0ef"
    local own_cases, own_reading = dofile(folder .. "/cases.lua")
    local result = runner.result_in(folder)
    support.use_folders(before_each, after_each)

    for _, name in ipairs { "ports", "three_dimensions" } do
        it("has a checkpoint that loads whole and goes on: " .. name, function()
            local sim, saved, later = lp.simulation(own_cases[name]), result[name].saved, result[name].later
            sim:load(("%s/%s.checkpoint"):format(folder, name))
            for quantity, value in pairs(own_reading(sim)) do
                support.within_percent(1e-9, saved[quantity], value)
            end
            sim:run { duration = later.time - saved.time }
            for quantity, value in pairs(own_reading(sim)) do
                -- Ports and contact lines have changed since, and the pressure round the axis had an error.
                local percent = ({ fed = 1e-9, pressure = name == "ports" and 20 })[quantity] or 6
                support.within_percent(percent, later[quantity], value)
            end
        end)
    end

    it("has fields in three dimensions that can be read and drawn", function()
        local snapshot, sim =
            lp.read_fields(folder .. "/fields_00000.vti")[1], lp.simulation(own_cases.three_dimensions)
        sim:load(folder .. "/three_dimensions.checkpoint")
        assert.same(sim:field "phase", snapshot:field "phase")
        assert.equal(300, support.picture((snapshot:frame { width = 300, names = true })).width)
    end)

    it("has a result.json for --params", function()
        local case = support.write("case.lua", 'require("lippmann").parameters { steps = 1, label = "" }')
        local repeated = runner.run { case = case, options = { "--params", folder .. "/result.json" } }
        assert.same({ steps = 200, label = "é" }, repeated.parameters)
    end)
end)
