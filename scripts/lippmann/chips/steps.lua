--- The steps of a protocol from a table of text: a row for each step, under a row of headings.
local Numbers = require "lippmann.data.numbers"
local Sheet = require "lippmann.data.sheet"
local headings = require "lippmann.data.headings"
local spellings = require "lippmann.base.spellings"
local text = require "lippmann.base.text"

--- What a heading means. Any other names a pad or a channel.
local ROLES = {
    time = "time",
    t = "time",
    start = "time",
    duration = "duration",
    voltage = "voltage",
    pads = "live",
    live = "live",
    channels = "live",
    electrodes = "live",
    floating = "floating",
    [""] = "remark",
}
for word in ("step frame note notes remark remarks comment comments"):gmatch "%a+" do
    ROLES[word] = "remark"
end
local KINDS = { time = "s", duration = "s", voltage = "V", pad = "V" }
local STATES = {
    [""] = false,
    off = false,
    ["false"] = false,
    on = true,
    ["true"] = true,
    x = true,
    floating = "floating",
}

---@alias lippmann.StepColumn { role: string, name: string, factor: number? }

---@param source lippmann.Source
---@param row lippmann.Row
---@return lippmann.StepColumn[]
local function read_headings(source, row)
    local columns, seen = {}, {}
    for k, heading in ipairs(row) do
        local name, unit, unknown = headings.split(
            (heading:gsub("([(%[]M?)S([)%]])$", function(a, b) return a:lower() .. "s" .. b end))
        )
        local role = ROLES[heading:lower()]
            or ROLES[name:lower()]
            or unknown and ROLES[heading:lower():match "^%a+"]
        if not role and not heading:find "[(%[]" then
            name, unit, unknown = heading, nil, nil
        end
        role = role or "pad"
        if KINDS[role] and (unknown or unit and unit.kind ~= KINDS[role]) then
            source:refuse(row.line, '"%s" must be in %s, or in a multiple of that', heading, KINDS[role])
        end
        local key = role == "pad" and "pad " .. name or role
        if seen[key] and role ~= "remark" then
            source:refuse(row.line, 'two columns both give "%s"', name)
        end
        columns[k], seen[key] = { role = role, name = name, factor = unit and unit.factor }, true
    end
    return columns
end

--- A bare 1 or 0 is on or off, unless the heading has a unit.
---@param source lippmann.Source
---@param numbers lippmann.Numbers
---@param column lippmann.StepColumn
---@param cell string
---@param line integer
---@return number|boolean|"floating"
local function read_cell(source, numbers, column, cell, line)
    if column.role == "pad" and STATES[cell:lower()] ~= nil then
        return STATES[cell:lower()]
    end
    local digits, written = cell:sub(1, 100):match "^(.*[%d.,])%s*(.*)$"
    local value, unit = numbers:read(digits, line), written ~= "" and written and spellings.parse(written)
    if not value or written ~= "" and not (unit and unit.kind == KINDS[column.role]) then
        local wanted = column.role == "pad" and "1, 0, floating or a voltage"
            or "a number in " .. KINDS[column.role]
        source:refuse(line, '%s needs %s, not "%s"', column.name, wanted, text.cut(cell, 40))
    elseif column.role == "pad" and not (unit or column.factor) and (value == 0 or value == 1) then
        return value == 1
    end
    return value * (unit and unit.factor or column.factor or 1)
end

---@param source lippmann.Source
---@param numbers lippmann.Numbers
---@param columns lippmann.StepColumn[]
---@param row lippmann.Row
---@return lippmann.Step
local function read_step(source, numbers, columns, row)
    local step, line = { line = row.line, states = {} }, row.line
    if #row > #columns then
        source:refuse(
            line,
            "the row has %d cells, but there are %d headings; part a list of pads by spaces",
            #row,
            #columns
        )
    end
    source:spend("points", #columns, line)
    for k, column in ipairs(columns) do
        local cell, role = row[k] or "", column.role
        if role == "pad" then
            step.states[column.name] = read_cell(source, numbers, column, cell, line)
        elseif KINDS[role] and cell ~= "" then
            step[role] = read_cell(source, numbers, column, cell, line)
        end
        for name in ((role == "live" or role == "floating") and cell or ""):gmatch "[^%s,;]+" do
            local state = role == "live" or role
            if step.states[name] and step.states[name] ~= state then
                source:refuse(line, '"%s" is both live and floating', name)
            end
            step.states[name] = state
        end
    end
    return step
end

---@param source lippmann.Source
---@param decimal ("."|",")?
---@return lippmann.Step[]
return function(source, decimal)
    local sheet, rows, line, is_wide = Sheet.of(source.path, source.contents, true), {}, 0, false
    local was_blank
    for words in source.contents:gmatch "([^\n]*)\n?" do
        line = line + 1
        local row = sheet:row(words, line) or words:find(sheet.separator, 1, true) and { line = line }
        source:spend("rows", 1, line)
        if row then
            row.follows_blank = was_blank
        end
        was_blank = not row
        rows[#rows + 1] = row and not row.comment and row or nil
        is_wide = is_wide or row and not row.comment and row[2]
    end
    local numbers, steps, columns, is_counted = Numbers.new(decimal, sheet.separator), {}, nil, false
    for _, row in ipairs(rows) do
        -- A row of empty cells is a step with nothing live, unless a column counts the steps.
        if columns and (row[1] or not is_counted) then
            if not is_wide and steps[1] and row.follows_blank then
                source:refuse(row.line - 1, 'an empty line may or may not be a step; add a column "step"')
            end
            steps[#steps + 1] = read_step(source, numbers, columns, row)
        -- A title has one cell.
        elseif not columns and row[1] and (row[2] or not is_wide or ROLES[row[1]:lower()] == "live") then
            columns = read_headings(source, row)
            for _, column in ipairs(columns) do
                is_counted = is_counted or KINDS[column.role] == "s" or column.name:lower():find "^step$"
            end
        end
    end
    local at, doubt = numbers:doubt 'decimal = "%s"'
    return doubt and source:refuse(at, "%s", doubt) or steps
end
