--- The points of a sweep, from its options.
local errors = require "lippmann.errors"
local read_rows = require "lippmann.data.rows"
local schema = require "lippmann.schema"
local text = require "lippmann.text"

local MOST_POINTS = 100000

--- Values are text, as --set takes them. An empty cell of a file leaves the case's own.
---@class lippmann.Plan
---@field names string[] of the parameters that vary
---@field points table<string, string>[]
---@field labels table<string, string>
---@field search { name: string, low: number, high: number, tolerance: number? }?

---@param format string
---@param ... any
local function refuse(format, ...) errors.raise(errors.MISTAKE, format:format(...)) end

---@param word string?
---@return number?
local function finite(word)
    local value = tonumber(word or "")
    return value and math.abs(value) < math.huge and value or nil
end

---@param option string
---@return string name
---@return string[] values
local function values_of(option)
    local name, list = option:match "^%s*([^=]-)%s*=%s*(.+)$"
    local values = {}
    if not name or name == "" then
        refuse('--vary takes name=a,b,c or name=from:to:count, but got "%s"', option)
    elseif not list:find "^[-+.%d][-+.,%deE]*%s*:" then
        for value in (list .. ","):gmatch "%s*([^,]-)%s*," do
            values[#values + 1] = value ~= "" and value or refuse("--vary %s has an empty value", option)
        end
        return name, values
    end
    local from, to, count, spacing = list:match "^([^:]*):([^:]*):([^:]*):?(.*)$"
    from, to, count = finite(from), finite(to), math.tointeger(finite(count))
    if
        not (from and to and count and count >= 1 and count <= MOST_POINTS)
        or spacing ~= "" and spacing ~= "log"
    then
        refuse("--vary %s needs from:to:count, with a whole count from 1 to %d", option, MOST_POINTS)
    elseif spacing == "log" and (from <= 0 or to <= 0) then
        refuse("--vary %s needs positive ends", option)
    end
    for k = 1, count do
        local share = (k - 1) / math.max(count - 1, 1)
        values[k] = text.format(
            "%.12g",
            spacing == "log" and from * (to / from) ^ share or from * (1 - share) + to * share
        )
    end
    return name, values
end

--- Tells the columns of --rows that are no parameters: those named by --ignore, and remarks.
---@param options table
---@return fun(name: string): boolean
local function remarks_of(options)
    local ignored, source = {}, text.read(options.case) or ""
    for _, name in ipairs(options.ignore) do
        ignored[name] = true
    end
    return function(name)
        local remarks = ({ remark = true, comment = true, note = true })[name:lower():gsub("s$", "")]
        return ignored[name] or remarks and not source:find("%f[%w_]" .. name .. "%s*=") or false
    end
end

---@param options table
---@return lippmann.Plan
return function(options)
    local plan, taken = { names = {}, points = { {} }, labels = {} }, {}
    local function take(name)
        if taken[name] or name == "" then
            refuse(name == "" and "a column of --rows has no heading" or "the sweep gives %s twice", name)
        end
        plan.names[#plan.names + 1], taken[name] = name, true
    end
    for _, assignment in ipairs(options.set) do
        taken[assignment:match "^%s*([^=]-)%s*=" or ""] = true
    end
    for _, option in ipairs(options.label) do
        local name, label = option:match "^%s*([^=]-)%s*=(.*)$"
        plan.labels[name or refuse('--label takes name=text, but got "%s"', option)] =
            schema.label(label, "--label")
    end
    if options.rows then
        local names
        names, plan.points = read_rows(options.rows, options.decimal, remarks_of(options))
        if not plan.points[1] then
            refuse("%s has headings, but no rows", options.rows)
        end
        for _, name in ipairs(names) do
            take(name)
        end
    end
    for _, option in ipairs(options.vary) do
        local points, name, values = {}, values_of(option)
        take(name)
        for _, point in
            ipairs(
                #plan.points * #values <= MOST_POINTS and plan.points
                    or refuse("a sweep has at most %d points", MOST_POINTS)
            )
        do
            for _, value in ipairs(values) do
                points[#points + 1] = { [name] = value }
                for other, known in pairs(point) do
                    points[#points][other] = known
                end
            end
        end
        plan.points = points
    end
    if options.bisect then
        local name, low, high = options.bisect:match "^%s*([^=]-)%s*=([^:]*):([^:]*)$"
        low, high = finite(low), finite(high)
        if not (low and high and low < high) then
            refuse('--bisect takes name=low:high, but got "%s"', options.bisect)
        end
        take(name)
        plan.search = { name = name, low = low, high = high, tolerance = options.tolerance }
    elseif options.tolerance then
        refuse "--tolerance belongs to --bisect"
    end
    return plan.names[1] and plan or refuse "a sweep needs --vary, --rows or --bisect"
end
