--- Nested grids, against uniform ones.
local each = require("validate.page").each

local BOTH = each("uniform", { false, true })

---@param page validation.Page
local function flows(page)
    local about =
        [[A wind carries a vortex out of a fine box, on three levels. Its core has a radius of 12 cells.
Each value is the largest in the domain, over the vortex's peak speed. The viscosities are in lattice units, and the
smaller is below that of air. The rule that refines a rippled flow was changed after this case had missed its limit.]]
    page:study("Levels: a vortex", "validation/crossing_vortex", about, function()
        for _, r in ipairs(page:run(each("viscosity", { 0.02, 0.002 }))) do
            local label = ("viscosity %g: "):format(r.notes.viscosity)
            page:check { label .. "difference from a uniform grid", r.difference, 0, within = 0.01 }
            page:check { label .. "difference from the exact flow", r.error }
        end
    end, { calibration = true })

    about =
        [[One fluid on three levels. A ring of sound, from a pulse 24 cells in radius, leaves a fine box. The echo
is the largest difference from a uniform grid inside that box, over the sound that passes its edge. Coarser cells
damp sound more, so the ring itself arrives weaker. The sphere has a radius of 12 cells, in a tube of 96.
Each other value is the largest difference in the domain at the end, over the peak speed.
The echo was added after the ring had missed its limit.]]
    page:study("Levels: sound, and Stokes flow", "validation/crossing_flows", about, function()
        local sound, sphere = table.unpack(page:run { {}, { flow = "sphere", viscosity = 0.5 } })
        page:check { "sound: the border's echo", sound.echo, 0, within = 0.01 }
        page:check { "sound: difference from a uniform grid", sound.difference, 0, within = 0.01 }
        page:check { "flow past a sphere: difference from a uniform grid", sphere.difference, 0, within = 0.01 }
    end)

    about =
        [[A drop recoils or spreads at 24 cells a radius. The difference in the air's velocity is the largest in 12
samples, beyond a quarter of a radius from the drop, and in capillary speeds.]]
    page:study("Levels: air round a drop", "validation/outer_air", about, function()
        local sets = {
            { "recoil", width = 3, height = 5 },
            { "recoil", width = 6, height = 10 },
            { "spreading", width = 5, height = 5, start = 130, angle = 70, duration = 1.5 },
        }
        for _, r in ipairs(page:run(sets)) do
            local box = ("%s, %d by %d radii: "):format(r.notes[1], r.notes.width, r.notes.height)
            page:check { box .. "the drop's speed", r.speed, r.twin_speed, percent = 0.1 }
            page:check { box .. "difference in the air's velocity", r.difference, 0, within = 0.015 }
        end
    end)
end

---@param page validation.Page
local function drops(page)
    local about =
        [[Water is spread by a voltage and released, at 24 cells a radius in a box of 4 by 6 radii. It also
drips from a needle, at 16 cells a radius. The reference is the same case on a uniform grid.]]
    page:study("Levels: releases", "validation/nested_release", about, function()
        local sets =
            { { "air" }, { "oil", setup = "oil" }, { "oil, open sides", setup = "oil", open = true } }
        sets[#sets + 1] = { "dripping", setup = "dripping", cells_per_radius = 16 }
        local results = page:run(sets, BOTH)
        for k, set in ipairs(sets) do
            local nested, uniform = results[2 * k - 1], results[2 * k]
            if nested.volume then
                page:check {
                    "dripping: the drop's volume, in µL",
                    1e9 * nested.volume,
                    1e9 * uniform.volume,
                    percent = 1,
                }
            else
                page:check { set[1] .. ": jump speed", nested.jump_speed, uniform.jump_speed, percent = 0.5 }
                page:check {
                    set[1] .. ": change in the phase's total",
                    nested.volume_change,
                    0,
                    within = 1e-11,
                }
            end
            page:check { set[1] .. ": cells at the end", nested.cell_count, uniform.cell_count, rounding = 0.1 }
        end
    end)

    about =
        [[At 24 cells a radius. The box reaches 8 or 64 radii from the drop's centre. The deformation is over the
capillary number, and the theory is Taylor's for an unbounded fluid, with Ajayi's second order.]]
    page:study("Levels: Taylor's drop", "validation/taylor", about, function()
        local nested, uniform, wide = table.unpack(page:run { {}, { uniform = true }, { box = 64 } })
        page:check {
            "8 radii, against a uniform grid: deformation",
            nested.deformation,
            uniform.deformation,
            percent = 0.5,
        }
        page:check { "8 radii, against a uniform grid: speed", nested.speed, uniform.speed, percent = 0.5 }
        page:check {
            "64 radii, against theory: deformation",
            wide.deformation,
            wide.expected_deformation,
            percent = 1.5,
        }
    end)
end

---@param page validation.Page
return function(page)
    flows(page)
    drops(page)
end
