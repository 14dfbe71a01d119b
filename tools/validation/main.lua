--- Runs every study, prints its table, and rewrites the results in the manual.
local Page = require "validation.page"
local text = require "lippmann.text"

local MANUAL, MARKER = "docs/validation.md", "<!-- tools/validate writes the rest. -->"
local page = Page.new(math.tointeger(arg[1]), arg[2])
for _, group in ipairs {
    { "benchmarks", "Flow, wetting and mild fields" },
    { "high_contrast", "Water and conductors in a field" },
    { "contact_lines", "Moving contact lines" },
    { "release", "Jumps" },
    { "devices", "Devices" },
    { "paper", "The paper's studies" },
    { "claims", "The paper's claims" },
} do
    page:group(group[2])
    require("validation." .. group[1])(page)
end

if not arg[2] then
    local manual = assert(text.read(MANUAL))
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
