--- Turns a drawing's lines into the outlines of pads, and checks that those make sense.
local curves = require "lippmann.chips.curves"
local space = require "lippmann.base.space"

--- What a reader finds: one shape, or a loose piece of one.
---@class lippmann.Draft
---@field lines lippmann.Line[]
---@field line integer? of the file
---@field name string?
---@field channels string?
---@field is_nonzero boolean? a ring is a hole only if it runs the other way round
---@field is_whole boolean? its lines join each other, and none of another's
---@field area number? this and the rest are found here
---@field center number[]?
---@field from number[]?
---@field to number[]?

---@alias lippmann.Label { words: string, at: number[] }

local outlines = {}

--- Of the drawing's size: ends that are so near each other meet.
local TOLERANCE = 2e-5
--- Of a pad's area. Less than this is the rounding of a drawing program.
local OVERLAP = 0.01
--- Along which two pads are compared.
local SCANS = 24

---@param line lippmann.Line
---@return lippmann.Line
local function reversed(line)
    local other = {}
    for k = #line - 1, 1, -2 do
        curves.add(other, line[k], line[k + 1])
    end
    return other
end

---@param line lippmann.Line
---@param tolerance number
---@return boolean
local function is_closed(line, tolerance)
    return math.abs(line[1] - line[#line - 1]) <= tolerance and math.abs(line[2] - line[#line]) <= tolerance
end

---@alias lippmann.Piece { points: lippmann.Line, draft: lippmann.Draft, number: integer?, is_used: boolean? }

--- Joins loose pieces end to end. Where several meet, it takes the one that was drawn next.
---@param source lippmann.Source
---@param pieces lippmann.Piece[]
---@param tolerance number
---@return lippmann.Piece[] closed
local function chain(source, pieces, tolerance)
    local ends, closed = {}, {}
    local function key(x, y) return ("%.0f %.0f"):format(x // tolerance + 0.0, y // tolerance + 0.0) end
    for number, piece in ipairs(pieces) do
        piece.number = number
        for _, k in ipairs { 1, #piece.points - 1 } do
            local place = key(piece.points[k], piece.points[k + 1])
            ends[place] = ends[place] or {}
            table.insert(ends[place], { piece = piece, is_last = k > 1 })
        end
    end
    local function follower(x, y, last)
        local best, least = nil, math.huge
        for k = 0, 8 do
            for _, near in ipairs(ends[key(x + (k % 3 - 1) * tolerance, y + (k // 3 - 1) * tolerance)] or {}) do
                local wait = (near.piece.number - last.number) % #pieces
                source:spend("comparisons", 1)
                if not near.piece.is_used and wait < least then
                    best, least = near, wait
                end
            end
        end
        return best
    end
    for _, first in ipairs(pieces) do
        local ring, last = not first.is_used and first.points, first
        first.is_used = true
        while ring and not is_closed(ring, 2 * tolerance) do
            local found = follower(ring[#ring - 1], ring[#ring], last)
            if not found then
                local name = last.draft.name and (' "%s"'):format(last.draft.name) or ""
                source:refuse(
                    last.draft.line,
                    "the outline%s is open: nothing joins this line's end. Close it, or give layer = ...",
                    name
                )
            end
            local more = found.is_last and reversed(found.piece.points) or found.piece.points
            table.move(more, 3, #more, #ring + 1, ring)
            last, found.piece.is_used = found.piece, true
        end
        closed[#closed + 1] = ring and first or nil
    end
    return closed
end

---@param ring lippmann.Line
---@return number area with the sign of its way round
---@return number x_moment
---@return number y_moment
local function measure(ring)
    local area, mx, my, x0, y0 = 0, 0, 0, ring[1], ring[2]
    for k = 3, #ring - 3, 2 do
        local ax, ay, bx, by = ring[k] - x0, ring[k + 1] - y0, ring[k + 2] - x0, ring[k + 3] - y0
        local part = (ax * by - bx * ay) / 2
        area, mx, my = area + part, mx + part * (x0 + (ax + bx) / 3), my + part * (y0 + (ay + by) / 3)
    end
    return area, mx, my
end

--- Where rings cross a level line, and which way.
---@param source lippmann.Source
---@param rings lippmann.Line[]
---@param y number
---@return { x: number, way: integer }[]
local function crossings(source, rings, y)
    local found = {}
    for _, ring in ipairs(rings) do
        source:spend("comparisons", #ring // 2)
        for k = 1, #ring - 3, 2 do
            local ay, by = ring[k + 1], ring[k + 3]
            if (ay > y) ~= (by > y) then
                found[#found + 1] =
                    { x = ring[k] + (y - ay) / (by - ay) * (ring[k + 2] - ring[k]), way = ay > y and 1 or -1 }
            end
        end
    end
    return found
end

--- How often rings wind round a point.
---@param source lippmann.Source
---@param rings lippmann.Line[]
---@param point number[]
---@return integer
function outlines.winding(source, rings, point)
    local turns = 0
    for _, crossing in ipairs(crossings(source, rings, point[2])) do
        turns = turns + (crossing.x < point[1] and crossing.way or 0)
    end
    return turns
end

--- The area between two heights that rings cover twice, or inside out.
---@param source lippmann.Source
---@param rings lippmann.Line[]
---@param low number
---@param high number
---@return number
local function faulty_area(source, rings, low, high)
    local length = 0
    for scan = 1, SCANS do
        local found, turns = crossings(source, rings, low + (high - low) * (scan - 0.49) / SCANS), 0
        source:spend("comparisons", 20 * #found)
        table.sort(found, function(a, b) return a.x < b.x end)
        for k = 1, #found - 1 do
            turns = turns + found[k].way
            length = length + ((turns > 1 or turns < 0) and found[k + 1].x - found[k].x or 0)
        end
    end
    return length * (high - low) / SCANS
end

--- Keeps the rings that bound the fill, turns holes the other way round, and measures the pad.
---@param source lippmann.Source
---@param draft lippmann.Draft
local function fill(source, draft)
    local rings, area, mx, my = {}, 0, 0, 0
    local function is_filled(turns) return (draft.is_nonzero and turns or turns % 2) ~= 0 end
    for k, ring in ipairs(draft.lines) do
        ring[#ring - 1], ring[#ring] = ring[1], ring[2]
        local own, others = measure(ring), table.move(draft.lines, 1, #draft.lines, 1, {})
        table.remove(others, k)
        -- Just within its longest side, as rings may touch.
        local longest, point = 0, nil
        for n = 1, others[1] and #ring - 3 or 0, 2 do
            local dx, dy, inward = ring[n + 2] - ring[n], ring[n + 3] - ring[n + 1], own > 0 and 1e-4 or -1e-4
            if dx * dx + dy * dy > longest then
                longest, point =
                    dx * dx + dy * dy, { ring[n] + dx / 2 - inward * dy, ring[n + 1] + dy / 2 + inward * dx }
            end
        end
        local outside = point and outlines.winding(source, others, point) or 0
        local holds = is_filled(outside + (own > 0 and 1 or -1))
        rings[#rings + 1] = holds ~= is_filled(outside) and ((own > 0) == holds and ring or reversed(ring))
            or nil
    end
    for _, ring in ipairs(rings) do
        local own, x, y = measure(ring)
        area, mx, my = area + own, mx + x, my + y
    end
    draft.lines, draft.area, draft.center = rings, area, { mx / area, my / area }
    draft.from, draft.to = space.bounds(rings)
end

---@param draft lippmann.Draft
---@return string
local function describe(draft)
    return draft.name and ('"%s"'):format(draft.name) or ("the outline at line %s"):format(draft.line)
end

---@param source lippmann.Source
---@param pads lippmann.Draft[]
local function refuse_overlaps(source, pads)
    local order, largest, held = table.move(pads, 1, #pads, 1, {}), pads[1], 0
    for _, pad in ipairs(pads) do
        largest = pad.area > largest.area and pad or largest
    end
    for _, pad in ipairs(pads) do
        local is_within = pad.from[1] > largest.from[1] and pad.to[1] < largest.to[1]
        held = held + (is_within and outlines.winding(source, largest.lines, pad.lines[1]) or 0)
    end
    if held > 0 and held == #pads - 1 then
        local problem = "this outline holds all the %d others, as a board's outline holds its holes, so the file "
            .. "has no pads. If it is a frame round the pads, remove it, or give the pads' layer = ..."
        source:refuse(largest.line, problem, held)
    end
    table.sort(
        order,
        function(a, b) return a.from[1] < b.from[1] or a.from[1] == b.from[1] and a.from[2] < b.from[2] end
    )
    for k, a in ipairs(order) do
        for n = k + 1, #order do
            local b = order[n]
            local low, high = math.max(a.from[2], b.from[2]), math.min(a.to[2], b.to[2])
            if b.from[1] >= a.to[1] then
                break
            end
            source:spend("comparisons", 1)
            local allowed = OVERLAP * math.min(a.area, b.area)
            if (high - low) * (math.min(a.to[1], b.to[1]) - b.from[1]) > allowed then
                local both =
                    table.move(b.lines, 1, #b.lines, #a.lines + 1, table.move(a.lines, 1, #a.lines, 1, {}))
                if faulty_area(source, both, low, high) > allowed then
                    source:refuse(b.line, "two pads overlap: %s and %s", describe(b), describe(a))
                end
            end
        end
    end
end

--- Each draft that is left has closed rings alone.
---@param source lippmann.Source
---@param drafts lippmann.Draft[]
---@param tolerance number
---@return lippmann.Draft[]
local function close_all(source, drafts, tolerance)
    local whole, loose = {}, {}
    for _, draft in ipairs(drafts) do
        local rings, own = {}, draft.is_whole and {} or loose
        for _, line in ipairs(draft.lines) do
            if #line >= 4 and is_closed(line, tolerance) then
                rings[#rings + 1] = line
            elseif #line >= 4 then
                own[#own + 1] = { points = line, draft = draft }
            end
        end
        for _, piece in ipairs(draft.is_whole and chain(source, own, tolerance) or {}) do
            rings[#rings + 1] = piece.points
        end
        draft.lines, whole[#whole + 1] = rings, rings[1] and draft
    end
    for _, piece in ipairs(chain(source, loose, tolerance)) do
        whole[#whole + 1] = { lines = { piece.points }, line = piece.draft.line }
    end
    return whole
end

---@param source lippmann.Source
---@param drafts lippmann.Draft[]
---@return lippmann.Draft[] pads
function outlines.pads(source, drafts)
    local from, to, pads = { math.huge, math.huge }, { -math.huge, -math.huge }, {}
    for _, draft in ipairs(drafts) do
        space.bounds(draft.lines, from, to)
        if math.max(-from[1], -from[2], to[1], to[2]) > 1e15 then
            source:refuse(draft.line, "the outline has a point that is too far off, or is no number")
        end
    end
    local tolerance = TOLERANCE * math.max(to[1] - from[1], to[2] - from[2], 1e-15)
    drafts = close_all(source, drafts, tolerance)
    source:spend("pads", #drafts)
    for _, draft in ipairs(drafts) do
        source:spend("comparisons", #draft.lines * #draft.lines, draft.line)
        fill(source, draft)
        local faulty = draft.lines[1] and faulty_area(source, draft.lines, draft.from[2], draft.to[2]) or 0
        if faulty > OVERLAP * draft.area + 100 * tolerance ^ 2 then
            source:refuse(draft.line, "%s crosses itself", describe(draft))
        end
    end
    for _, draft in ipairs(drafts) do
        if draft.area > 100 * tolerance ^ 2 then
            pads[#pads + 1] = draft
        else
            source:warn(
                draft.line,
                "%s has next to no area; it and any others like it are left out",
                describe(draft)
            )
        end
    end
    refuse_overlaps(
        source,
        pads[1] and pads or source:refuse(nil, "the file has no closed outline, and so no pads")
    )
    return pads
end

return outlines
