--- The validation page: studies, each with its runs, its table and its plots.
local plot = require "validation.plot"
local runner = require "runner"

--- With no limit, a row only informs.
---@class validation.Check
---@field [1] string label
---@field [2] number|boolean ours
---@field [3] number|boolean|nil reference
---@field paper number?
---@field percent number? the relative error allowed
---@field within number? the absolute error allowed
---@field at_least number?

---@class validation.Page
---@field cores integer
---@field wanted string? part of the titles to run
---@field sections string[]
---@field passed integer
---@field missed integer
---@field groups { name: string, links: string[], checks: integer, misses: string[], row: string? }[]
---@field title string of the present study, as are the next three
---@field case string
---@field rows string[][]
---@field figures string[]
local Page = { SCHEMES = { "fused", "four-lattice" } }
Page.__index = Page

---@param cores integer
---@param wanted string?
---@return validation.Page
function Page.new(cores, wanted)
    return setmetatable(
        { cores = cores, wanted = wanted, sections = {}, groups = {}, passed = 0, missed = 0 },
        Page
    )
end

---@param value number|boolean|nil
---@return string
local function show(value)
    if type(value) == "number" then
        return (value ~= 0 and math.abs(value) < 1e-3 and "%.1e" or "%.4g"):format(value)
    end
    return value == nil and "" or value and "yes" or "no"
end

--- Every combination of the lists' entries, merged into one table of parameters each.
---@param ... table[]
---@return table[]
function Page.combinations(...)
    local sets = { {} }
    for _, list in ipairs { ... } do
        local longer = {}
        for _, set in ipairs(sets) do
            for _, entry in ipairs(list) do
                longer[#longer + 1] = {}
                for _, part in ipairs { set, entry } do
                    for name, value in pairs(part) do
                        longer[#longer][name] = value
                    end
                end
            end
        end
        sets = longer
    end
    return sets
end

--- A list for `combinations`, of one parameter's values.
---@param name string
---@param values any[]
---@return table[]
function Page.each(name, values)
    local list = {}
    for k, value in ipairs(values) do
        list[k] = { [name] = value }
    end
    return list
end

--- Runs the study's case with every combination of parameters. Entries in a set's list part are not
--- parameters, but come back as the result's `notes`.
---@param ... table[]
---@return table[] results
function Page:run(...)
    local sets, jobs = Page.combinations(...), {}
    for k, set in ipairs(sets) do
        jobs[k] = { case = self.case, set = {} }
        for name, value in pairs(set) do
            if type(name) == "string" then
                jobs[k].set[name] = value
            end
        end
    end
    local results = runner.run_all(jobs, self.cores)
    for k, result in ipairs(results) do
        result.notes = result.run.status == "done" and sets[k] or error(result.run.error, 0)
    end
    return results
end

--- Bisects a parameter, for several sets side by side, to where a recorded flag turns true. It is an
--- error if the flag is not false at the low end and true at the high one.
---@param sets table[]
---@param search { name: string, low: number, high: number, flag: string, rounds: integer }
---@return number[] thresholds
function Page:bisect(sets, search)
    local guesses = Page.combinations(sets, Page.each(search.name, { (search.low + search.high) / 2 }))
    local thresholds, seen = {}, {}
    for round = 1, search.rounds do
        local move = (search.high - search.low) / 2 ^ (round + 1)
        for k, result in ipairs(self:run(guesses)) do
            local flag = result[search.flag] == true
            thresholds[k] = guesses[k][search.name] + (flag and -move or move)
            guesses[k][search.name], seen[k] = thresholds[k], seen[k] or {}
            seen[k][flag] = true
        end
    end
    -- An end needs a run of its own only if the search never saw its outcome.
    for k, guess in ipairs(guesses) do
        for flag, bound in pairs { [false] = search.low, [true] = search.high } do
            guess[search.name] = bound
            if not seen[k][flag] and (self:run({ guess })[1][search.flag] == true) ~= flag then
                local problem = "%s does not turn true between %s = %g and %g"
                error(problem:format(search.flag, search.name, search.low, search.high), 0)
            end
        end
    end
    return thresholds
end

---@param check validation.Check
function Page:check(check)
    local label, ours, reference = check[1], check[2], check[3]
    local passed, miss, limit = nil, "", ""
    if type(ours) == "boolean" then
        passed = ours == reference
    elseif check.at_least then
        passed, limit = ours >= check.at_least, "≥ " .. check.at_least
    elseif check.within then
        passed, miss, limit =
            math.abs(ours - reference) <= check.within, show(ours - reference), show(check.within)
    elseif reference then
        local percent = 100 * (ours / reference - 1)
        miss, limit = ("%+.1f%%"):format(percent), check.percent and check.percent .. "%" or ""
        passed = check.percent and math.abs(percent) <= check.percent
    end
    self.passed, self.missed = self.passed + (passed and 1 or 0), self.missed + (passed == false and 1 or 0)
    limit = passed == false and limit .. " **MISSED**" or limit
    local tally = self.groups[#self.groups]
    tally.checks = tally.checks + (passed ~= nil and 1 or 0)
    if passed == false then
        table.insert(tally.misses, ("%s: %s"):format(self.title, label))
    end
    table.insert(self.rows, { label, show(ours), show(reference), show(check.paper), miss, limit })
end

--- Checks the sample at which two curves differ most.
---@param label string
---@param ours number[]
---@param reference number[]
---@param limit { percent: number?, within: number? }
function Page:check_worst(label, ours, reference, limit)
    ---@param k integer
    ---@return number
    local function miss(k) return math.abs(ours[k] - reference[k]) / (limit.within and 1 or reference[k]) end
    local worst = 1
    for k in ipairs(reference) do
        worst = miss(k) > miss(worst) and k or worst
    end
    self:check { label, ours[worst], reference[worst], percent = limit.percent, within = limit.within }
end

---@param name string of the file
---@param caption string
---@param panels validation.Panel[]
function Page:plot(name, caption, panels)
    plot(("docs/figures/%s.png"):format(name), panels)
    table.insert(self.figures, ("![%s](figures/%s.png)\n"):format(caption, name))
end

--- Starts a line of the summary. The studies that follow count towards it.
---@param name string
function Page:group(name) table.insert(self.groups, { name = name, links = {}, checks = 0, misses = {} }) end

---@param title string
---@return string
local function anchor_of(title) return (title:lower():gsub("[^%w ]", ""):gsub(" ", "-")) end

--- Takes a group's results from the manual as they are, instead of running it.
---@param name string
---@param manual string
function Page:keep_group(name, manual)
    local start = manual:find("\n| " .. name .. " | ", 1, true)
    local row = start and manual:match("[^\n]+", start)
    self.groups[#self.groups + 1] = row and { row = row }
    for section in (manual:gsub("\n## ", "\0## ") .. "\0"):gmatch "(## [^\0]*)\0" do
        if row and row:find("(#" .. anchor_of(section:match "## ([^\n]*)") .. ")", 1, true) then
            table.insert(self.sections, section)
        end
    end
end

---@return string
function Page:summary()
    local lines = { "| Subject | Studies | Checks | Missed |", "| --- | --- | --- | --- |" }
    for _, group in ipairs(self.groups) do
        local misses = not group.row and group.misses[1] and table.concat(group.misses, "; ") or "none"
        lines[#lines + 1] = group.row
            or ("| %s | %s | %d | %s |"):format(
                group.name,
                table.concat(group.links, ", "),
                group.checks,
                misses
            )
    end
    return table.concat(lines, "\n") .. "\n"
end

---@param title string
---@param case string in cases/
---@param about string
---@param body fun()
function Page:study(title, case, about, body)
    if not title:find(self.wanted or "", 1, true) then
        return
    end
    self.title = title

    table.insert(
        self.groups[#self.groups].links,
        ("[%s](#%s)"):format(title:gsub("^%a+: ", ""), anchor_of(title))
    )
    self.case, self.figures = ("cases/%s.lua"):format(case), {}
    self.rows = {
        { "Quantity", "Ours", "Reference", "Paper", "Error", "Limit" },
        { "---", "---", "---", "---", "---", "---" },
    }
    local finished, problem = pcall(body)
    if not finished then
        self:check { tostring(problem), false, true }
    end

    local lines, cites_paper =
        { ("## %s\n\n[%s](../%s). %s\n"):format(title, self.case, self.case, about) }, false
    for k = 3, #self.rows do
        cites_paper = cites_paper or self.rows[k][4] ~= ""
    end
    for _, row in ipairs(self.rows) do
        if not cites_paper then
            table.remove(row, 4)
        end
        lines[#lines + 1] = "| " .. table.concat(row, " | ") .. " |"
    end
    table.insert(
        self.sections,
        table.concat(lines, "\n")
            .. "\n"
            .. (self.figures[1] and "\n" or "")
            .. table.concat(self.figures, "\n")
    )
    print(self.sections[#self.sections])
end

return Page
