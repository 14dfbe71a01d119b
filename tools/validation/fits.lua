--- Whether `lippmann fit` finds the parameters that made its data.
local runner = require "runner"

local TRUTH, NOISE = { voltage = 65, friction = 0.12 }, 0.01

--- Writes the curve of a finer grid, with Gaussian noise (by Box and Muller's method).
---@param page validation.Page
---@param path string
local function write_data(page, path)
    local file <close> = assert(io.open(path, "w"))
    math.randomseed(1)
    file:write "time (ms),contact radius (mm)\n"
    for _, point in ipairs(page:run({ TRUTH }, { { cells_per_radius = 48 } })[1].curve) do
        local noise = math.sqrt(-2 * math.log(1 - math.random())) * math.cos(2 * math.pi * math.random())
        file:write(("%.5f,%.5f\n"):format(1e3 * point[1], 1e3 * point[2] * (1 + NOISE * noise)))
    end
end

---@param page validation.Page
local function recovery(page)
    local folder = runner.new_folder()
    local function fit(first, second, set)
        local options = { "--jobs", page.cores, "--data", folder .. "/data.csv", "--on", "contact_radius" }
        table.move({ "--fit", first, "--fit", second }, 1, 4, #options + 1, options)
        return runner.study("fit", { case = page.case, set = set, options = options }, "fit.json")
    end
    write_data(page, folder .. "/data.csv")
    for _, start in ipairs { { 50, 0.03 }, { 80, 0.5 } } do
        local found = fit("voltage=" .. start[1], "friction=" .. start[2])
        local label = ("from %g V and %g Pa s: "):format(table.unpack(start))
        for _, wanted in ipairs { { "voltage", 3 }, { "friction", 15 } } do
            local name, fitted = wanted[1], found.parameters[wanted[1]]
            local row = ("%s%s, ±%.2g"):format(label, name, fitted.uncertainty)
            page:check { row, fitted.value, TRUTH[name], percent = wanted[2] }
        end
        page:check { label .. "the two are told apart", found.parameters.friction.determined, true }
        page:check { label .. "runs", found.runs, 0, within = 39 }
    end
    local found = fit("friction=0.05", "slip_length=3e-8:1e-10:1e-5", { voltage = TRUTH.voltage })
    page:check { "friction and slip length: correlation", found.correlations.friction.slip_length }
    page:check { "friction and slip length are told apart", found.parameters.friction.determined, false }
    runner.remove_folder(folder)
end

---@param page validation.Page
return function(page)
    local about = [[The data are 51 contact radii at 48 cells a radius, with 1% of noise. `lippmann fit` runs
at 24 cells.]]
    page:study("Fitting a surface", "validation/spreading_curve", about, function() recovery(page) end)
end
