--- Runs every study, prints its table, and rewrites the results in the manual.
local runner = require "runner"
local studies = require "validation.studies"
local text = require "lippmann.text"

local MANUAL, MARKER = "docs/validation.md", "<!-- tools/validate writes the rest. -->"
local cores, wanted = math.tointeger(arg[1]), arg[2]

---@param value number|boolean|nil
---@return string
local function show(value)
    if type(value) == "number" then
        return (value ~= 0 and math.abs(value) < 1e-3 and "%.1e" or "%.4g"):format(value)
    end
    return value == nil and "failed" or value and "yes" or "no"
end

---@param check validation.Check
---@param result table
---@return string line
---@return boolean passed
local function judge(check, result)
    local ours, reference = result[check.quantity], check.reference
    local passed, miss, limit = ours == reference, "", ""
    if type(ours) == "number" and check.percent then
        local percent = 100 * (ours / reference - 1)
        passed, miss, limit =
            math.abs(percent) <= check.percent, ("%+.1f%%"):format(percent), check.percent .. "%"
    elseif type(ours) == "number" then
        passed, miss, limit =
            math.abs(ours - reference) <= check.within, show(ours - reference), show(check.within)
    end
    local cells =
        { check.label, show(ours), show(reference), miss, limit .. (passed and "" or " **MISSED**") }
    return "| " .. table.concat(cells, " | ") .. " |", passed
end

local sections, checked, missed = {}, 0, 0
for _, study in ipairs(studies) do
    if study.title:find(wanted or "", 1, true) then
        local results = runner.run_all(study.jobs, cores)
        local lines = { "## " .. study.title, "", study.about, "" }
        table.insert(lines, "| Quantity | Ours | Reference | Error | Limit |\n|---|---|---|---|---|")
        for k, job in ipairs(study.jobs) do
            for _, check in ipairs(job) do
                local line, passed = judge(check, results[k])
                lines[#lines + 1], checked, missed = line, checked + 1, missed + (passed and 0 or 1)
            end
        end
        sections[#sections + 1] = table.concat(lines, "\n") .. "\n"
        print(sections[#sections])
    end
end

if not wanted then
    local manual = assert(text.read(MANUAL))
    local file <close> = assert(io.open(MANUAL, "wb"))
    file:write(manual:sub(1, (select(2, manual:find(MARKER, 1, true)))), "\n\n", table.concat(sections, "\n"))
end
print(("%d passed, %d failed"):format(checked - missed, missed))
os.exit(checked > 0 and missed == 0)
