--- The flow between two plates, against formulas, against three dimensions and against a real chip.
local each = require("validate.page").each
local runner = require "runner"

--- Volts and millimetres a second, from Fobel's public data.
local DROPBOT = {
    { 65.5, 1.74 },
    { 74.4, 3.49 },
    { 82.3, 5.55 },
    { 88, 6.93 },
    { 92.3, 8.42 },
    { 100.8, 8.21 },
    { 110.8, 7.86 },
    { 121.4, 7.61 },
}

---@param page validation.Page
local function formulas(page)
    local slugs = { each("gap", { 100e-6, 180e-6 }), each("cells", { 16, 32 }), each("friction", { 0.5, 0 }) }
    local function label(r)
        return ("%g µm, %d cells, %g Pa s: "):format(1e6 * r.notes.gap, r.notes.cells, r.notes.friction)
    end
    local about =
        [[A slug of water in air is pulled with twice the force that hysteresis can hold. Its speed, in m/s, is
the rest of that force over the drag of the plates, and the friction and Cox's drag of its four lines.]]
    page:study("Gap: a slug's speed", "validation/gap/slug", about, function()
        for _, r in ipairs(page:run(table.unpack(slugs))) do
            page:check { label(r) .. "speed", r.speed, r.expected, percent = 3 }
        end
    end)

    about = "The cells that the same slug moves in a second, with a pull 3% below or above that force."
    page:study("Gap: a slug's threshold", "validation/gap/slug", about, function()
        for _, r in ipairs(page:run({ { duration = 1 } }, each("pull", { 0.97, 1.03 }), table.unpack(slugs))) do
            local holds = r.notes.pull < 1
            page:check {
                label(r) .. (holds and "below" or "above"),
                r.cells_moved,
                0,
                within = holds and 0.1 or nil,
                at_least = not holds and 1 or nil,
            }
        end
    end)

    about =
        "Hysteresis holds an oval drop against its tension and a weak pad. These are the cells moved in a second."
    page:study("Gap: a pinned drop", "validation/gap/pinned", about, function()
        local r = page:run({ {} })[1]
        for _, part in ipairs { "centroid", "back", "front" } do
            page:check { part, r[part], 0, within = 0.1 }
        end
    end)

    about = "The speed of a round drop under gravity, over that of Darcy's law. Its lines have no drag."
    page:study("Gap: a falling drop", "validation/gap/falling", about, function()
        local drops = {
            { ambient = "air", slant = 0 },
            { ambient = "air", slant = 30 },
            { ambient = "oil", slant = 0 },
        }
        for _, r in ipairs(page:run(drops, each("cells_per_radius", { 16, 32 }))) do
            local name = ("in %s, at %d°, %d cells: "):format(
                r.notes.ambient,
                r.notes.slant,
                r.notes.cells_per_radius
            )
            page:check { name .. "centroid", r.speed, 1, percent = 3 }
            page:check { name .. "velocity", r.velocity, 1, percent = 3 }
        end
    end)
end

---@param page validation.Page
local function grids(page)
    local about =
        "The seconds in which a drop crosses a pad that is 10 gaps wide. The reference has 16 cells a pad."
    page:study("Gap: crossing on any grid", "validation/gap/crossing", about, function()
        local changes = { {}, { cells = 32 }, { turn = 45 }, { offset = 0.4 } }
        for _, surface in ipairs {
            { "ideal plates" },
            { "real plates", friction = 0.1, hysteresis = 8 },
            { "in oil", ambient = "oil" },
        } do
            local r = page:run({ surface }, changes)
            page:check { surface[1] .. ": 32 cells", r[2].time, r[1].time, percent = 5 }
            page:check { surface[1] .. ": along a diagonal", r[3].time, r[1].time, percent = 3 }
            page:check { surface[1] .. ": moved by 0.4 cells", r[4].time, r[1].time, percent = 3 }
        end
        local r = page:run({ { ambient = "oil", half = true } }, each("cells", { 16, 32 }))
        page:check { "in oil, between close walls: 32 cells", r[2].time, r[1].time, percent = 5 }
    end)

    about =
        [[The volume that is dispensed with 32 cells a pad, and with 16, over that above a pad. In a notch, the
finger's sides lie along spaces of 40 µm between pads. Whether it wets the reservoir's pad across them
depends on the grid.]]
    page:study("Gap: dispensing", "validation/gap/dispensed", about, function()
        for _, notch in ipairs { false, true } do
            local r = page:run({ { notch = notch } }, each("cells", { 16, 32 }))
            page:check {
                notch and "from a notch" or "from a straight edge",
                r[2].volume,
                r[1].volume,
                percent = 3,
            }
        end
    end)
end

---@param page validation.Page
local function three_dimensions(page)
    local about = "The same crossing, in a gap with 20 cells a pad. The reference is in three dimensions."
    page:study("Gap: crossing beside 3D", "validation/gap/crossing", about, function()
        local r = page:run(
            { { half = true } },
            { { cells = 20 }, { geometry = "3d", cells = 60 }, { geometry = "3d", cells = 80 } }
        )
        page:check { "with 6 cells across the gap", r[1].time, r[2].time, percent = 15 }
        page:check { "with 8 cells across the gap", r[1].time, r[3].time, percent = 15 }
    end)

    about =
        [[Two pads, 10 gaps wide, pull on a drop in oil for up to 60 ms. In a gap, it takes about 38 V to cut it.
The reference is in three dimensions, with 6 cells across the gap. The neck's width is in pads.]]
    page:study("Gap: cutting beside 3D", "validation/gap/cutting", about, function()
        local r = page:run(
            { { duration = 0.06 } },
            each("voltage", { 30, 50 }),
            { { cells = 20 }, { geometry = "3d", cells = 60 } }
        )
        page:check { "at 30 V, it is cut", r[1].cut, r[2].cut }
        page:check { "at 30 V, the neck", r[1].neck, r[2].neck }
        page:check { "at 50 V, it is cut", r[3].cut, r[4].cut }
        page:check { "at 50 V, the seconds until then", r[3].time, r[4].time }
    end)
end

---@param page validation.Page
local function dropbot(page)
    local folder, rows = runner.new_folder(), { "voltage (V),speed (mm/s)" }
    for k, point in ipairs(DROPBOT) do
        rows[k + 1] = table.concat(point, ",")
    end
    assert(io.open(folder .. "/data.csv", "w")):write(table.concat(rows, "\n")):close()
    local options = { "--jobs", page.cores, "--data", folder .. "/data.csv", "--on", "speed" }
    for _, unknown in ipairs { "hysteresis=2:0.5:8", "friction=0.2:0.05:1", "saturation=98:90:106" } do
        table.move({ "--fit", unknown }, 1, 2, #options + 1, options)
    end
    local found, fitted =
        page.await({ { command = "fit", case = page.present.case, options = options } })[1], {}
    runner.remove_folder(folder)
    for _, name in ipairs { "hysteresis", "friction", "saturation" } do
        fitted[name] = found.parameters[name].value
        page:check { "fitted " .. name, fitted[name], bar = found.parameters[name].uncertainty }
    end
    for _, point in ipairs(DROPBOT) do
        local speed = page:run({ fitted }, { { voltage = point[1] } })[1].speed
        page:check { point[1] .. " V", 1e3 * speed, point[2], within = 0.6 }
    end
end

---@param page validation.Page
return function(page)
    formulas(page)
    grids(page)
    three_dimensions(page)
    local about =
        [[Peak speeds in mm/s, beside Fobel's measurements. `lippmann fit` finds the hysteresis and the
saturation, in degrees, and the friction, in Pa s. The liquid and its angles were not recorded, so this is a
calibration, and no prediction.]]
    page:study(
        "Gap: a DropBot",
        "validation/gap/dropbot",
        about,
        function() dropbot(page) end,
        { calibration = true, rounding = 0.05 }
    )
end
