--- Open sides, ports and floating conductors.
local each = require("validate.page").each

local GEOMETRIES = each("geometry", { "planar", "axisymmetric" })

---@param page validation.Page
local function pumping(page)
    local about = "16 cells across the slit, or the pipe's radius. Each value is over Poiseuille's."
    page:study("Poiseuille flow", "validation/poiseuille", about, function()
        for _, r in ipairs(page:run(GEOMETRIES, each("pumped", { false, true }))) do
            local label, answer =
                r.notes.geometry .. (r.notes.pumped and ", from a port: " or ", between two pressures: "),
                r.notes.pumped and "pressure" or "flow_rate"
            page:check { label .. answer:gsub("_", " "), r[answer], 1, percent = 1 }
            page:check { label .. "peak speed", r.peak, 1, percent = 1 }
        end
    end)

    about =
        [[The peaks of the outflow and of the pump's pressure, over Womersley's, with the automatic step. There are
8 cells in the radius or the half-width, and the length is in those.]]
    page:study("Pulsing pump", "validation/womersley", about, function()
        local ducts = {
            { length = 16, viscosity = 0.16 },
            { length = 16, viscosity = 2 },
            { length = 40, viscosity = 0.1 },
        }
        for _, r in ipairs(page:run(GEOMETRIES, ducts)) do
            local label = ("%s, length %d, viscosity %g: "):format(
                r.notes.geometry,
                r.notes.length,
                r.notes.viscosity
            )
            page:check { label .. "outflow", r.outflow, 1, percent = 3 }
            page:check { label .. "pressure", r.pressure, 1, percent = 3 }
        end
    end)

    about = "The volume of air that leaves, over that of the liquid which enters."
    page:study("Displaced air", "validation/displaced_air", about, function()
        local drives = { { "wicking" }, { "pumped", speed = 0.02, angle = 120 } }
        for _, r in ipairs(page:run(drives, each("cells_per_radius", { 12, 24 }))) do
            page:check {
                ("%s, %d cells"):format(r.notes[1], r.notes.cells_per_radius),
                r.air_over_liquid,
                1,
                percent = 1,
            }
        end
    end)

    about = "16 cells a radius. The port's edge lies inside a cell, and the pump doubles the volume."
    page:study("Fed drop", "validation/fed_drop", about, function()
        for _, r in ipairs(page:run(GEOMETRIES, each("bubble", { false, true }))) do
            local label = ("%s %s: "):format(r.notes.geometry, r.notes.bubble and "bubble" or "drop")
            page:check { label .. "gain over the pumped volume", r.gained, 1, percent = 1 }
            page:check { label .. "phase not accounted for", r.unaccounted, 0, within = 1e-10 }
        end
    end)

    about =
        [[16 cells a radius. The disturbance is the largest change in the velocity inside the drop that stays,
over the capillary speed.]]
    page:study("Leaving drop", "validation/leaving_drop", about, function()
        for _, r in ipairs(page:run(each("ambient", { "air", "oil" }))) do
            page:check { ("in %s: disturbance"):format(r.notes.ambient), r.disturbance, 0, within = 0.02 }
            page:check {
                ("in %s: volume left, over that of one drop"):format(r.notes.ambient),
                r.volume_left,
                1,
                percent = 0.5,
            }
        end
    end)
end

---@param page validation.Page
local function capillarity(page)
    local about =
        [[The apex's height in mm, with 16 cells across half of the gap. The references are the middles of
the ranges of three codes in Gruending et al. (2020), as a public benchmark digitised them. We did not open
the paper, and take its slip length to be 1 mm.]]
    page:study("Capillary rise", "validation/capillary_rise", about, function()
        local results = page:run {
            { density = 83.1, duration = 3 },
            { density = 133, gravity = 6.51, tension = 0.1, duration = 4 },
        }
        for k, peak in ipairs { { 23.03, 0.2 }, { 26.88, 0.17 } } do
            local r, label = results[k], ("density %g: "):format(results[k].notes.density)
            page:check { label .. "first peak", r.peak, peak[1], percent = 3 }
            page:check { label .. "its time in s", r.peak_time, peak[2] }
            page:check { label .. "final height", r.final, 19.16, percent = 1 }
        end
    end)

    about =
        [[Water drips from a tip of radius 1.5 mm, which has 18 cells. Volumes are in µL. The reference is
Harkins and Brown's for very slow dripping, by Lando and Oakley's fit, which is quoted from memory. The pump
goes on feeding a drop while it necks, so a faster one makes larger drops. The first three fall once a second.
The last row extrapolates from them and from half their flow, in a straight line.]]
    page:study("Slow dripping", "pendant_drop", about, function()
        local r, slower =
            table.unpack(page:run({ { drops = 3 }, { flow_rate = 2.5e-8 } }, { { frames = false } }))
        for k, volume in ipairs(r.volumes) do
            page:check { "drop " .. k, 1e9 * volume, 1e9 * r.expected, percent = 4 }
        end
        page:check { "at half the flow", 1e9 * slower.volumes[1], 1e9 * r.expected }
        page:check { "at no flow", 1e9 * (2 * slower.volumes[1] - r.volumes[1]), 1e9 * r.expected, percent = 4 }
    end)
end

---@param page validation.Page
local function conductors(page)
    local about =
        [[A charged slab between two plates, and a charged sphere or cylinder off the centre of a grounded
one. Each value is over the exact one. The round ones have a radius of 0.15 of the cells.]]
    page:study("Floating conductors", "validation/conductors", about, function()
        local sets = { { setup = "plates", cells = 64 } }
        for _, set in
            ipairs(page.combinations(each("setup", { "spheres", "cylinders" }), each("cells", { 64, 256 })))
        do
            table.insert(sets, set)
        end
        for _, r in ipairs(page:run(sets, { { shift = 0.37 } })) do
            local label = ("%s, %d cells: "):format(r.notes.setup, r.notes.cells)
            page:check { label .. "potential", r.potential, 1, percent = 1 }
            page:check { label .. "force on it", r.force, 1, percent = r.notes.setup == "plates" and 1 or nil }
            page:check { label .. "force on the outer electrode", r.reaction, 1, percent = 1 }
        end
    end)

    about =
        [[Octanol at 1.9 kV. The reference for the current, in nA, is the scaling law 2.5 √(γKQ), which is
quoted from memory and is good to tens of percent. Taylor's half-angle is that of a cone with no jet, so it
is approached as the flow falls. Neither reference is close enough to set a limit, so the checks are between two grids,
and against the charge that the jet carries and conducts to the bottom.]]
    page:study("Taylor cone", "taylor_cone", about, function()
        local coarse, fine =
            table.unpack(page:run(each("cells_per_radius", { 64, 96 }), { { frames = false } }))
        for k, stage in ipairs(fine.stages) do
            local label = ("%g µL/s, 96 cells: "):format(1e9 * stage.flow_rate)
            local current = 1e9 * stage.current
            page:check {
                label .. "current, against 64 cells",
                current,
                1e9 * coarse.stages[k].current,
                percent = 10,
            }
            page:check { label .. "current, against what arrives", current, 1e9 * stage.collected, percent = 3 }
            page:check { label .. "current, against the law", current, 1e9 * stage.scaling_law }
            page:check { label .. "half-angle", stage.half_angle, 49.29 }
            page:check { label .. "the jet's radius in cells", stage.jet_cells, at_least = 4 }
        end
    end, { rounding = 0.02 }) -- the jet may break up chaotically
end

---@param page validation.Page
return function(page)
    pumping(page)
    capillarity(page)
    conductors(page)
end
