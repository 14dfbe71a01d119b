--- The lines and cells of a table of text, as spreadsheets and instruments save one.
local errors = require "lippmann.base.errors"
local text = require "lippmann.base.text"

--- Its cells, without empty ones at the end.
---@class lippmann.Row
---@field line integer
---@field comment boolean? it starts with # or %
---@field text string without that mark
---@field [integer] string

---@class lippmann.Sheet
---@field path string
---@field contents string
---@field separator string one character; a space stands for any run of them
local Sheet = {}
Sheet.__index = Sheet

--- How much of each end of a file decides its layout, in bytes.
local SAMPLE = 1 << 16

---@param line string
---@param separator string
---@return string[]
function Sheet.split(line, separator)
    local fields, position = {}, separator == " " and line:match "^%s*()" or 1
    local pattern = separator == " " and " +" or separator:gsub("%p", "%%%0")
    repeat
        local field, after = line:match('^ *"([^"]*)"()', position)
        while after and line:find('^"[^"]*"', after) do
            local more
            more, after = line:match('^("[^"]*)"()', after)
            field = field .. more
        end
        local start, stop = line:find(pattern, after or position)
        field = field or line:sub(position, (start or 0) - 1)
        field = field:gsub("\u{A0}", " "):gsub("\u{2212}", "-")
        fields[#fields + 1] = field:sub(field:match "^%s*()"):match "^.*%S" or ""
        position = stop and stop + 1
    until not position
    while fields[#fields] == "" do
        fields[#fields] = nil
    end
    return fields
end

--- The mark that stands in the most lines. Commas lose a tie, as they may be decimal ones.
---@param contents string
---@param starts string a pattern for the lines that have a say
---@return string? nil if no line has
local function separator_of(contents, starts)
    local lines, best, spaced = { [";"] = 0, ["\t"] = 0, [","] = 0 }, nil, false
    for line in contents:sub(1, SAMPLE):gmatch "[^\n]+" do
        if line:find(starts) then
            local bare = line:gsub('"[^"]*"', "0"):gsub("^%s+", ""):gsub("%s+$", "")
            for mark, count in pairs(lines) do
                lines[mark] = count + (bare:find(mark) and 1 or 0)
            end
            -- "0,5 1,5" has decimal commas, but "0, 5" has not.
            best, spaced = " ", spaced or bare:find "^[-+%d,eE]*%d +[-+]?%d[-+%d,eE ]*$"
        end
    end
    for mark in (spaced and ";\t" or ";\t,"):gmatch "." do
        best = lines[mark] > (lines[best] or 0) and mark or best
    end
    return best
end

---@param path string
---@param contents string
---@param worded boolean? its cells may hold words, so its headings tell most. Otherwise its numbers do.
---@return lippmann.Sheet
function Sheet.of(path, contents, worded)
    local separator = contents:match '^"?sep=(.)"?\n'
        or not worded and separator_of(contents, '^[%s"]*[-+.,;\t]*%d')
        or separator_of(contents, "^[^#%%]")
        or " "
    separator = worded and separator == " " and "\t" or separator
    return setmetatable({ path = path, contents = contents, separator = separator }, Sheet)
end

---@param path string
---@param worded boolean?
---@return lippmann.Sheet
function Sheet.open(path, worded)
    local contents, problem = text.read(path)
    return Sheet.of(path, contents or errors.mistake("file", "cannot read %s", problem), worded)
end

---@param line integer?
---@param format string
---@param ... any
function Sheet:refuse(line, format, ...)
    errors.mistake("file", "%s:%s %s", self.path, line and line .. ":" or "", text.valid(format:format(...)))
end

---@param line string
---@param number integer
---@return lippmann.Row? nil if it is blank
function Sheet:row(line, number)
    local rest = line:match "^%s*[#%%]+%f[^#%%](.*)"
    -- "#N/A" is a spreadsheet's missing number, and "#," heads a column of sample numbers.
    local comment = rest
        and not line:find "^%s*#%u[%u/%d]+[!?]?%f[^%w!?/]"
        and rest:sub(1, 1) ~= self.separator:match "%S"
    local row = Sheet.split(comment and rest or line, self.separator)
    row.line, row.comment, row.text = number, comment, comment and rest or line
    return row[1] and not (number == 1 and line:find '^"?sep=') and row or nil
end

--- The rows at the start of the file, and the last one that passes a test.
---@param wanted fun(row: lippmann.Row): boolean
---@return lippmann.Row[] head
---@return lippmann.Row? last
function Sheet:ends(wanted)
    local head, number, last = {}, 0, nil
    local whole = #self.contents <= SAMPLE
    local start = self.contents:sub(1, SAMPLE)
    for line in (whole and start .. "\n" or start:match "^.*\n" or ""):gmatch "([^\n]*)\n" do
        number = number + 1
        head[#head + 1] = self:row(line, number)
    end
    for line in ("\n" .. self.contents:sub(-SAMPLE)):gmatch("\n([^\n]*)", whole and 1 or 2) do
        local row = self:row(line, 0)
        last = row and not row.comment and wanted(row) and row or last
    end
    return head, last
end

return Sheet
