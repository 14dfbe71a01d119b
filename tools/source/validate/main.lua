--- Runs the wanted studies, and holds their values to the pins, or renews the pins and the manual.
require "lippmann"
local Page = require "validate.page"
local manual = require "validate.manual"
local pins = require "validate.pins"
local run_studies = require "validate.queue"
local sections = require "validate.sections"
local text = require "lippmann.base.text"

local GROUPS = {
    { "benchmarks", "Flow, wetting and mild fields" },
    { "high_contrast", "Water and conductors in a field" },
    { "contact_lines", "Moving contact lines" },
    { "release", "Jumps" },
    { "devices", "Devices" },
    { "openings", "Openings and conductors" },
    { "species", "What the fluids carry" },
    { "three_dimensions", "Three dimensions" },
    { "levels", "Nested grids" },
    { "chips", "Whole chips" },
    { "error_bars", "Error bars" },
    { "fits", "Fits" },
    { "paper", "The paper's studies" },
    { "claims", "The paper's claims" },
}
-- Cheap, and not chaotic.
local QUICK = {
    "Ringing drop",
    "Floating drop",
    "Cellular flow",
    "Debye layer",
    "Levels: a vortex",
    "Levels: air round a drop",
    "Line friction",
    "Slip on a slope",
    "Footprints on solids",
    "AC across a layered stack",
    "Poiseuille flow",
    "Fed drop",
    "Floating conductors",
    "Ions: Gouy and Chapman",
    "Ions: partition",
    "Gap: a slug's speed",
    "3D: uniform along one axis",
    "Paper: two layers",
    "Claim: reduction to one fluid",
}

local parser = require "argparse"("tools/validate", "Fails if a validated value has moved from its pin.")
parser:argument("what", "A file of studies, such as openings, or part of a title. Without any, all."):args "*"
parser:flag("--quick", "The studies that CI runs.")
parser:flag("--pin", "Accept the new values, and write them into docs/validation.md.")
parser:option("--jobs", "Runs at a time.", "1", tonumber)
local options = parser:parse()

local page, wanted, studies, unlisted = Page.new(options.jobs), {}, {}, sections.read(pins.path)
for _, group in ipairs(GROUPS) do
    page.group = group[1]
    require("validate." .. group[1])(page)
end

--- A whole title or a group's name is not taken for a part of other titles.
---@param what string
local function want(what)
    for _, exact in ipairs { true, false } do
        local found = false
        for _, study in ipairs(page.studies) do
            if
                study.group == what
                or study.title == what
                or not exact and study.title:find(what, 1, true)
            then
                wanted[study], found = true, true
            end
        end
        if found then
            return
        end
    end
    parser:error(('no study is called "%s"'):format(what))
end

for _, list in ipairs { options.what, options.quick and QUICK or {} } do
    for _, what in ipairs(list) do
        want(what)
    end
end
for _, study in ipairs(page.studies) do
    studies[#studies + 1] = (wanted[study] or not next(wanted)) and study or nil
    unlisted[study.title] = nil
end

local changes, failures = {}, {}
for _, title in ipairs(text.sorted_keys(unlisted)) do
    changes[#changes + 1] = title .. " is gone"
end
io.stdout:setvbuf "line"
run_studies(page, studies, function(study, seconds, problem)
    local moved = problem and {} or pins.compare(study.rows, sections.read(pins.path)[study.title])
    local outcome = problem and "FAILED: " .. problem
        or moved[1] and text.count(#moved, "change")
        or "as pinned"
    print(("## %s (%.1f s of a core): %s\n\n%s"):format(study.title, seconds, outcome, manual.table(study)))
    for _, change in ipairs(moved) do
        changes[#changes + 1] = study.title .. ": " .. change
    end
    if problem then
        failures[#failures + 1] = study.title .. " failed to run: " .. problem
    elseif options.pin then
        pins.renew(study, page.studies)
        manual.renew(study, page.studies, GROUPS)
    end
end)

for _, list in ipairs { changes, failures } do
    for _, line in ipairs(list) do
        print(line)
    end
end
local advice = options.pin and ", now pinned" or changes[1] and ", which --pin accepts" or ""
print(("%d run, %d failed; %s%s"):format(#studies, #failures, text.count(#changes, "change"), advice))
os.exit(not failures[1] and (options.pin or not changes[1]))
