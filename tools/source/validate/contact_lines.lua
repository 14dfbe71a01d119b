--- Moving contact lines, against another code and against experiments.
local each = require("validate.page").each
local sampled = require("validate.curves").sampled
local sharp_slugs = require "validate.sharp_slugs"

-- Basilisk's, at 64 cells a radius. The recoil's are at t = 0.375, 0.75 and so on, but for 2.25.
local RECOIL_SPEEDS = { 0.524, 0.665, 0.660, 0.577, 0.501, nil, 0.407, 0.392 }
local SPREADING_RADII = { 1.102, 1.210, 1.301, 1.383, 1.453, 1.506, 1.538, 1.557 }
local SPREADING = { start = 120, angle = 60, viscosity = 0.2635, gravity = 0, interval = 0.3, height = 3 }
local NUMERICS = {
    { "with half the step", step_factor = 0.5 },
    { "with a tenth of the mobility", mobility_factor = 0.1 },
    { "with ten times the mobility", mobility_factor = 10 },
}

---@param page validation.Page
local function against_basilisk(page)
    local grids = { { cells_per_radius = 32 }, { cells_per_radius = 16 }, table.unpack(NUMERICS) }
    local recoils, spreads = page:run(grids), page:run({ SPREADING }, grids)
    for k, limit in ipairs { 3, 8 } do
        local label = ("recoil, %d cells: speed in flight at t = "):format(grids[k].cells_per_radius)
        page:check { label .. "2.625", recoils[k].speeds[7], RECOIL_SPEEDS[7], percent = limit }
        page:check { label .. "3", recoils[k].speeds[8], RECOIL_SPEEDS[8], percent = limit }
    end
    page:check {
        "recoil: heat, against the energy lost",
        recoils[1].heat,
        recoils[1].energy_lost,
        percent = 20,
    }
    page:check_worst("spreading: contact radius", spreads[1].radii, SPREADING_RADII, { percent = 1 })
    page:check {
        "spreading: heat, against the energy lost",
        spreads[1].heat,
        spreads[1].energy_lost,
        percent = 20,
    }
    for k = 3, #grids do
        page:check { "recoil, " .. grids[k][1], recoils[k].speeds[8], recoils[1].speeds[8], percent = 2 }
        page:check_worst("spreading, " .. grids[k][1], spreads[k].radii, spreads[1].radii, { percent = 2 })
    end
    page:plot("moving_line", "A recoiling and a spreading drop, beside Basilisk's", {
        {
            x = "Time / capillary time",
            y = "Speed / capillary speed",
            title = "Recoil",
            sampled(recoils[2].speeds, 0.375, "16 cells a radius", "with lines"),
            sampled(recoils[1].speeds, 0.375, "32 cells a radius", "with lines"),
            sampled(RECOIL_SPEEDS, 0.375, "Basilisk", "with points pt 6 lc 'black'"),
        },
        {
            x = "Time / capillary time",
            y = "Contact radius / radius",
            title = "Spreading",
            settings = "set key bottom right",
            sampled(spreads[2].radii, 0.3, "16 cells a radius", "with lines"),
            sampled(spreads[1].radii, 0.3, "32 cells a radius", "with lines"),
            sampled(SPREADING_RADII, 0.3, "Basilisk", "with points pt 6 lc 'black'"),
        },
    })
end

---@param page validation.Page
local function below_the_grid(page)
    local base = { { slip_length = 0.01, gravity = 0, width = 2, height = 2.25, interval = 0.5 } }
    local ways = { { "advancing", start = 120, angle = 60 }, { "receding", start = 60, angle = 120 } }
    local fluids = {
        { [2] = "air", viscosity = 0.2635 },
        { [2] = "oil", viscosity = 0.05, ambient_viscosity = 0.2, ambient_density = 0.9 },
    }
    local results = page:run(base, ways, fluids, each("cells_per_radius", { 16, 48, 96 }))
    for k = 1, #results, 3 do
        local label = ("%s in %s: "):format(table.unpack(results[k].notes))
        local coarse, fine, resolved = results[k].radii, results[k + 1].radii, results[k + 2].radii
        page:check_worst(label .. "16 cells against 48", coarse, fine, { percent = 1.5 })
        page:check_worst(label .. "48 cells against 96", fine, resolved, { percent = 1.5 })
    end
end

---@param page validation.Page
local function slugs(page)
    local function check(label, sets, changes)
        for _, r in ipairs(page:run(sets, changes)) do
            local set = r.notes
            local name = ("%s: %d°, ratio %g, slip %g"):format(
                set[2] or label,
                set.angle,
                set.ratio,
                set.slip_length
            )
            page:check { name, r.drag, set[1], percent = 10 }
        end
    end
    check("side", sharp_slugs, { {} })
    check("", { sharp_slugs[7], sharp_slugs[8] }, {
        { [2] = "width 2.5", width = 2.5 },
        { [2] = "width 5", width = 5 },
        { [2] = "water's stiff profile", viscosity = 0.06, tension = 0.07 },
    })
    local on_solids = { sharp_slugs[2], sharp_slugs[7], sharp_slugs[8], sharp_slugs[9], sharp_slugs[13] }
    check("sloping solid", on_solids, { { wall = "solid", half_width = 24 } })
    check("3D", { sharp_slugs[7], sharp_slugs[8] }, { { wall = "3d", half_width = 12 } })
end

---@param page validation.Page
local function rebounds(page)
    local drops = {
        { 0.814, We = 0.373 },
        { 0.720, We = 1.389 },
        { 0.528, We = 5.179 },
        { 0.395, "measured", We = 1.37, Oh = 0.29, Bo = 0.015 },
    }
    for _, r in ipairs(page:run(drops)) do
        local label = ("We = %g, Oh = %g, %s"):format(r.notes.We, r.parameters.Oh, r.notes[2] or "simulated")
        page:check { label, r.restitution, r.notes[1], percent = r.notes[2] and 10 or 5 }
    end
end

---@param page validation.Page
local function squalane(page)
    local measured = { 0.274, 0.386, 0.564, 0.789, 0.915, 0.970 }
    for _, r in ipairs(page:run(each("cells_per_radius", { 16, 32 }))) do
        page:check_worst(r.notes.cells_per_radius .. " cells a radius", r.areas, measured, { within = 0.04 })
    end
end

---@param page validation.Page
return function(page)
    local about =
        [[Against Basilisk (2025; volume of fluid, 64 cells a radius) with the same slip length, 0.03
radii. Runs have 32 cells a radius unless stated. The heat is the integral of `dissipation`. A change in the step or
the mobility is compared with our own default run. For a curve, the row gives its worst point.]]
    page:study("Moving contact line", "validation/moving_line", about, function() against_basilisk(page) end)

    about =
        [[The wall's force on one meniscus and its share of the slit, over ηU. The reference is a sharp interface in
Stokes flow, by boundary elements. The ratio is the ambient's viscosity over the drop's, and the slip length is in
half-widths of the slit. That is 32 cells; 24 on the solid, and 12 in 3D. The engine's constants were fitted to
this flow, but on sides at other angles and ratios. The constant for solids was fitted at 130° on other slopes.
The independent checks are [the moving contact line](#moving-contact-line) and [capillary rise](#capillary-rise).]]
    page:study("Steady drag", "validation/slugs", about, function() slugs(page) end, { calibration = true })

    about =
        [[The contact radius, where it differs most, with a slip length of 0.01 radii. That is a sixth of a
cell at 16 cells a radius, and a whole cell at 96.]]
    page:study("Slip below the grid", "validation/moving_line", about, function() below_the_grid(page) end)

    about = [[The restitution at 32 cells a radius, against the simulations and one
measurement of Gabbard et al. (J. Fluid Mech. 2025), from the authors' public data.]]
    page:study("Rebound", "validation/rebound", about, function() rebounds(page) end)

    about = [[The wetted area over its final value, where it differs most from Lavi and Marmur's measurement
(Colloids Surf. A 2004). That was taken from the CRC 1194 wetting benchmark, and the paper not opened. One
number is fitted, and is the same on both grids: the case gives it.
[Line friction](#line-friction) is the independent check.]]
    page:study(
        "Squalane spreading",
        "validation/squalane",
        about,
        function() squalane(page) end,
        { calibration = true }
    )

    about =
        [[A cap on a wall with free slip, and so much friction that it stays a cap. The reference integrates the law
of that friction for the cap. Each row gives the contact radius where it differs most, at 16 cells a radius.]]
    page:study("Line friction", "validation/line_friction", about, function()
        for _, r in ipairs(page:run { { start = 120, angle = 60 }, { start = 60, angle = 110 } }) do
            local label = ("from %d° to %d°"):format(r.notes.start, r.notes.angle)
            page:check_worst(label, r.radii, r.expected, { percent = 2 })
        end
    end)

    about = "The speed in the middle, over the exact one. The channel is 26 to 39 cells wide."
    page:study("Slip on a slope", "validation/slipping_channel", about, function()
        for _, r in ipairs(page:run(each("run", { 1, 2, 5 }), each("slip_length", { 2, 20 }))) do
            local label = ("slope 1 in %d, slip length %g cells"):format(r.notes.run, r.notes.slip_length)
            page:check { label, r.speed_over_exact, 1, percent = 2 }
        end
    end)

    about = "How far a drop moves along a slope in 40 capillary times, in radii, at 24 cells a radius."
    page:study("Creep", "validation/creep", about, function()
        for _, r in ipairs(page:run(each("slope", { 10, 30 }), each("angle", { 60, 120 }))) do
            page:check {
                ("%d° on a slope of %d°"):format(r.notes.angle, r.notes.slope),
                r.drift,
                0,
                within = 0.02,
            }
        end
    end)

    about = "24 cells a radius."
    page:study("Footprints on solids", "validation/footprint", about, function()
        local post, floor = table.unpack(page:run(each("on", { "post", "floor" })))
        page:check { "on a post: apparent angle", post.angle, 135, within = 1.5 }
        page:check { "on a floor: apparent angle", floor.angle, 90, within = 1.5 }
        page:check { "on a floor: height over radius", floor.height, 1, percent = 1 }
    end)
end
