--- Runs the studies, prints their tables, and rewrites the results in the manual.
local Page = require "validation.page"
local text = require "lippmann.text"

local MANUAL, MARKER = "docs/validation.md", "<!-- tools/validate writes the rest. -->"
local GROUPS = {
    { "benchmarks", "Flow, wetting and mild fields" },
    { "high_contrast", "Water and conductors in a field" },
    { "contact_lines", "Moving contact lines" },
    { "release", "Jumps" },
    { "devices", "Devices" },
    { "openings", "Openings and conductors" },
    { "three_dimensions", "Three dimensions" },
    { "error_bars", "Error bars" },
    { "fits", "Fits" },
    { "paper", "The paper's studies" },
    { "claims", "The paper's claims" },
}

-- The argument names a group, or is a part of some studies' titles. Only whole groups are written.
local wanted_group
for _, group in ipairs(GROUPS) do
    wanted_group = group[1] == arg[2] and group or wanted_group
end
local page, manual =
    Page.new(math.tointeger(arg[1]), not wanted_group and arg[2] or nil), assert(text.read(MANUAL))
for _, group in ipairs(GROUPS) do
    if wanted_group and group ~= wanted_group then
        page:keep_group(group[2], manual)
    else
        page:group(group[2])
        require("validation." .. group[1])(page)
    end
end

if not page.wanted then
    local file <close> = assert(io.open(MANUAL, "wb"))
    file:write(
        manual:sub(1, (select(2, manual:find(MARKER, 1, true)))),
        "\n\n",
        page:summary(),
        "\n",
        table.concat(page.sections, "\n")
    )
end
print(("%d passed, %d failed"):format(page.passed, page.missed))
os.exit(page.passed > 0 and page.missed == 0)
