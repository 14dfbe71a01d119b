-- Prints the seconds that a step takes in another case's first run, or in as much of that as a few seconds hold.
local context = require "lippmann.base.context"
local core = require "lippmann.core"
local lp = require "lippmann"

local LONGEST = 5

local simulation, began = lp.simulation, nil
rawset(lp, "simulation", function(case)
    local sim = simulation(case)
    local function finish()
        print("seconds a step", (core.wall_clock() - began) / sim:info().steps)
        os.exit(true)
    end
    sim:when(function() return began and core.wall_clock() > began + LONGEST end, finish)
    for _, name in ipairs { "run", "step" } do
        local method = sim[name]
        rawset(sim, name, function(...)
            began = core.wall_clock()
            method(...)
            finish()
        end)
    end
    return sim
end)
context.case = os.getenv "CASE"
dofile(context.case)
