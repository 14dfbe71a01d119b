--- Runs every study, prints its table, and rewrites the results in the manual.
local Page = require "validation.page"
local text = require "lippmann.text"

local MANUAL, MARKER = "docs/validation.md", "<!-- tools/validate writes the rest. -->"
local page = Page.new(math.tointeger(arg[1]), arg[2])
require "validation.benchmarks"(page)
require "validation.contact_lines"(page)
require "validation.release"(page)
require "validation.devices"(page)
require "validation.paper"(page)
require "validation.claims"(page)

if not arg[2] then
    local manual = assert(text.read(MANUAL))
    local file <close> = assert(io.open(MANUAL, "wb"))
    file:write(
        manual:sub(1, (select(2, manual:find(MARKER, 1, true)))),
        "\n\n",
        table.concat(page.sections, "\n")
    )
end
print(("%d passed, %d failed"):format(page.passed, page.missed))
os.exit(page.passed > 0 and page.missed == 0)
