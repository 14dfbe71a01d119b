--- What is written on and around a picture: its heading, axes, free text and an inset trace.

local Snapshot = require "lippmann.results.snapshot"
local camera = require "lippmann.figure.camera"
local errors = require "lippmann.base.errors"
local names_in = require "lippmann.figure.names"
local painter = require "lippmann.figure.painter"
local scales = require "lippmann.figure.scales"
local schema = require "lippmann.base.schema"
local space = require "lippmann.base.space"
local text = require "lippmann.base.text"
local units = require "lippmann.base.units"
local view = require "lippmann.figure.view"

--- In ems: a line of a heading, and the room that axes take.
local notes = { LINE = 1.35, AXIS_LEFT = 4.2, AXIS_BOTTOM = 3 }

local CURVE, CURSOR = 0x0072B2, 0xD55E00

---@param panel table
---@return string? time
---@return string? voltage
local function state_labels(panel)
    local snapshot, si = panel.snapshot, panel.snapshot.scene.si
    local time, voltage = snapshot.measured.time, snapshot.measured.voltage
    local steady = snapshot.scene.time_scale
    steady = time > 0 and math.max(math.min(steady, 100 * time), time / 100) or steady
    time = time - (panel.time_origin or 0)
    if type(panel.voltage) == "string" then
        voltage = snapshot.potentials[schema.choice(snapshot.potentials)(panel.voltage, "voltage")]
    end
    return panel.time ~= false and "t = " .. units.quantity(time, si and "s" or "", steady) or nil,
        panel.voltage ~= false and voltage and (si and "" or "V = ") .. units.quantity(
            voltage,
            si and "V" or ""
        ) or nil
end

--- The lines above a picture, each with what stands at its left and its right.
---@param panel table
---@param em number
---@return { left: string?, right: string? }[]
function notes.heading(panel, em)
    local time, voltage = state_labels(panel)
    local cut, title = panel.slice, panel.title
    local place = cut
        and not panel.snapshot.scene.gap
        and ("%s = %s"):format(
            space.NAMES[cut.axis],
            units.quantity(cut.at, panel.snapshot.scene.si and cut.at ~= 0 and "m" or "")
        )
    if place and not title and time and panel.box[3] - panel.box[1] > 20 * em then
        time = time .. ",  " .. place
    else
        title = title or place
    end
    local lines = { title and { left = title } or nil }
    -- By the room that the widest labels would take, so that it is the same in every frame.
    local narrow = time and voltage and panel.box[3] - panel.box[1] < 11.5 * em
    lines[#lines + 1] = (time or voltage) and { left = time, right = not narrow and voltage or nil } or nil
    lines[#lines + 1] = narrow and { left = voltage } or nil
    return lines[1] and lines or { panel.letter and {} or nil }
end

---@param drawing lippmann.Drawing
---@param panel table
---@param top number
function notes.draw_heading(drawing, panel, top)
    local em, target = drawing.page.em, drawing.painter
    for k, line in ipairs(notes.heading(panel, em)) do
        local x, y = panel.box[1], top + (k * notes.LINE - 0.4) * em
        if k == 1 and panel.letter then
            target:text { text = panel.letter, x = x, y = y, size = 1.15 * em, bold = true }
            x = x + painter.text_width(drawing.page, panel.letter, 1.15 * em) + 0.7 * em
        end
        if line.left then
            target:text { text = line.left, x = x, y = y, size = em }
        end
        if line.right then
            target:text { text = line.right, x = panel.box[3], y = y, size = em, anchor = 1 }
        end
    end
end

--- Ticks, their labels and the titles, outside the left and the bottom of a box.
---@param target lippmann.Painter
---@param box number[]
---@param gap number between the box and the ticks
---@param axes { ticks: lippmann.Tick[], title: string, pixel: fun(value: number): number }[] x, then y
function notes.draw_ticks(target, box, gap, axes)
    local em, lines, widest = target.page.em, {}, 0
    local left, bottom = box[1] - gap, box[4] + gap
    for _, tick in ipairs(axes[1].ticks) do
        local x = axes[1].pixel(tick.value)
        lines[#lines + 1] = { x, box[4], x, bottom + 0.25 * em }
        target:text { text = tick.label, x = x, y = bottom + 1.15 * em, size = 0.9 * em, anchor = 0.5 }
    end
    for _, tick in ipairs(axes[2].ticks) do
        local y = axes[2].pixel(tick.value)
        lines[#lines + 1] = { box[1], y, left - 0.25 * em, y }
        target:text { text = tick.label, x = left - 0.4 * em, y = y + 0.32 * em, size = 0.9 * em, anchor = 1 }
        widest = math.max(widest, painter.text_width(target.page, tick.label, 0.9 * em))
    end
    target:draw(lines, 0, 0.4 * target.page.point)
    target:text {
        text = axes[1].title,
        x = (box[1] + box[3]) / 2,
        y = bottom + 2.4 * em,
        size = em,
        anchor = 0.5,
    }
    target:text {
        text = axes[2].title,
        x = left - widest - 0.9 * em,
        y = (box[2] + box[4]) / 2,
        size = em,
        anchor = 0.5,
        upward = true,
    }
end

---@param drawing lippmann.Drawing
---@param panel table
---@param gap number
function notes.draw_axes(drawing, panel, gap)
    local scene, axes, window = panel.snapshot.scene, {}, panel.window
    for axis = 1, 2 do
        local name = Snapshot.axis(scene, axis)
        local room = (panel.box[axis + 2] - panel.box[axis]) / ((axis == 1 and 3.2 or 2.6) * drawing.page.em)
        local size = math.max(window[3] - window[1], window[4] - window[2]) / 2
        local ticks, title = units.ticks(
            { window[axis], window[axis + 2] },
            room,
            panel.axes[name] or scene.geometry == "axisymmetric" and axis == 1 and "r" or name,
            scene.si and "m" or "",
            size
        )
        axes[axis] = {
            ticks = ticks,
            title = title,
            pixel = function(value) return view.pixel(panel, axis, value) end,
        }
    end
    notes.draw_ticks(drawing.painter, panel.box, gap, axes)
end

--- Text with no colour of its own stands on a pale plate, so that it shows against any field.
---@param drawing lippmann.Drawing
---@param panel table
function notes.draw_text(drawing, panel)
    local em, stacked = drawing.page.em, 0
    local list = panel.names and names_in(panel) or {}
    for _, note in ipairs(table.move(panel.text or {}, 1, #(panel.text or {}), #list + 1, list)) do
        local row = note.at and 0 or stacked
        local at = note.at and panel.shot and { camera.project(panel.shot, note.at) } or note.at
        for line in note[1]:gmatch "[^\n]+" do
            local width = painter.text_width(drawing.page, line, em)
            local x = note.at and view.pixel(panel, 1, at[1]) - width / 2 or panel.box[1] + 0.6 * em
            local y = (note.at and view.pixel(panel, 2, at[2]) + 0.35 * em or panel.box[2] + 1.4 * em)
                + row * notes.LINE * em
            for axis, way in pairs(note.inward or {}) do
                way = panel.reversed[axis] and -way or way
                x, y = x + (2 - axis) * way * (width / 2 + 0.5 * em), y - (axis - 1) * way * 0.9 * em
            end
            if not note.color then
                drawing.painter:draw(
                    { painter.box(x - 0.25 * em, y - em, x + width + 0.25 * em, y + 0.35 * em) },
                    0xFFFFFF,
                    nil,
                    0.8
                )
            end
            drawing.painter:text { text = line, x = x, y = y, size = em, color = note.color }
            row = row + 1
        end
        stacked = note.at and stacked or row
    end
end

--- The time and value of each point of a trace. It goes on past the present only if that is known to
--- every frame: in saved fields, and in a sequence that is drawn again at its end.
---@param panel table
---@return number[][]
local function trace_points(panel)
    local snapshot, quantity, points = panel.snapshot, panel.trace.quantity, {}
    if snapshot.measured[quantity] == nil and quantity ~= "voltage" then
        errors.mistake(
            "trace",
            'trace cannot follow "%s"; %s',
            quantity,
            text.suggest(quantity, snapshot.measured)
        )
    end
    local history = snapshot.history
    for _, row in ipairs(history) do
        local value = row[quantity] == true and 1 or row[quantity] or 0
        if history.whole or not panel.trace.duration or row.time <= snapshot.measured.time then
            points[#points + 1] = { row.time, value }
        end
    end
    return points
end

---@param drawing lippmann.Drawing
---@param panel table
function notes.draw_trace(drawing, panel)
    local trace, target, now, si =
        panel.trace, drawing.painter, panel.snapshot.measured, panel.snapshot.scene.si
    local points, low, high = trace_points(panel), math.huge, -math.huge
    for _, point in ipairs(points) do
        low, high = math.min(low, point[2]), math.max(high, point[2])
    end
    local start = points[1][1]
    local ranges = {
        {
            start,
            start + (trace.duration or math.max(
                points[#points][1] - start,
                1e-3 * panel.snapshot.scene.time_scale
            )),
        },
        trace.range or scales.range(drawing.scales, "trace of " .. trace.quantity, low, high),
    }
    local room = { panel.box[3] - panel.box[1], panel.box[4] - panel.box[2] }
    local em = math.min(0.8 * drawing.page.em, room[1] / 16, room[2] / 10)
    local left = trace.corner:find "left" and panel.box[1] + 0.5 * em or panel.box[3] - 14 * em
    local top = trace.corner:find "top" and panel.box[2] + 0.5 * em or panel.box[4] - 9.3 * em
    local box = { left + 2.6 * em, top + 1.9 * em, left + 12.6 * em, top + 5.9 * em }
    local function pixel(axis, value)
        local share =
            math.max(math.min((value - ranges[axis][1]) / (ranges[axis][2] - ranges[axis][1]), 1), 0)
        return box[axis] + (axis == 1 and share or 1 - share) * (box[axis + 2] - box[axis])
    end
    local past, whole = {}, {}
    for _, point in ipairs(points) do
        for _, line in ipairs(point[1] <= now.time and { whole, past } or { whole }) do
            line[#line + 1], line[#line + 2] = pixel(1, point[1]), pixel(2, point[2])
        end
    end
    target:draw({ painter.box(left, top, left + 13.5 * em, top + 8.8 * em) }, 0xFFFFFF)
    target:draw({ { box[1], box[2], box[1], box[4], box[3], box[4] } }, 0, 0.06 * em)
    target:draw({ whole }, CURVE, 0.14 * em, 0.25)
    target:draw({ past }, CURVE, 0.14 * em)
    local x = pixel(1, now.time)
    target:draw({ { x, box[2], x, box[4] } }, CURSOR, 0.06 * em)
    target:draw({ painter.disc(x, past[#past] or box[4], 0.25 * em) }, CURSOR)

    local origin = panel.time_origin or 0
    local x_ticks, x_title =
        units.ticks({ ranges[1][1] - origin, ranges[1][2] - origin }, 4, "t", si and "s" or "")
    local y_ticks, title = units.ticks(
        ranges[2],
        3,
        units.title(trace.quantity),
        si and units.of(trace.quantity, panel.snapshot.scene.geometry) or ""
    )
    target:text { text = title, x = left + 0.5 * em, y = top + 1.2 * em, size = em }
    local small = setmetatable(
        { page = { em = em, point = em / 7, font = drawing.page.font } },
        { __index = target }
    )
    notes.draw_ticks(small, box, 0, {
        { ticks = x_ticks, title = x_title, pixel = function(value) return pixel(1, value + origin) end },
        { ticks = y_ticks, title = "", pixel = function(value) return pixel(2, value) end },
    })
end

return notes
