--- `lippmann new`: copies a shipped case to start from.
local core = require "lippmann.core"
local errors = require "lippmann.base.errors"
local output = require "lippmann.output"
local text = require "lippmann.base.text"

local USUAL = "voltage_release"

--- The others are the files that a case reads, which have its name and their own endings.
local templates = {}
for name, contents in pairs(core.templates) do
    templates[name] = not name:find "%." and contents or nil
end

local function list_templates()
    for _, name in ipairs(text.sorted_keys(templates)) do
        local opening = templates[name]:match("^(.-)\nlocal "):gsub("%s*%-%- ", " ")
        local sentences = opening:match "^ (.-%.)%s" or opening:sub(2)
        print(
            ("%-30s%s"):format(
                name,
                #sentences > 80 and sentences:sub(1, 78):match "^(.*) " .. "..." or sentences
            )
        )
    end
end

---@param path string
---@param contents string
local function write(path, contents)
    local file, problem = io.open(path, "wb")
    if file then
        problem = select(2, output.put(file, contents))
    end
    if problem then
        errors.raise(
            errors.OTHER,
            ("cannot write %s: %s"):format(file and os.remove(path) and path or "the case", problem)
        )
    end
end

---@param options { template: string?, file: string? }
return function(options)
    local name, path =
        options.file and options.template:gsub("%.lua$", "") or USUAL, options.file or options.template
    if not path then
        return list_templates()
    elseif not options.file and templates[path] then
        name, path = path, path:match "[^/]*$" .. ".lua"
    end
    if not templates[name] then
        errors.raise(
            errors.MISTAKE,
            ('no template is named "%s"; %s'):format(name, text.suggest(name, templates))
        )
    end
    local files, paths = {}, { path }
    for _, other in ipairs(text.sorted_keys(core.templates)) do
        if other:match "^(.*)%." == name then
            paths[#paths + 1] = (path:match "^.*/" or "") .. other
            files[paths[#paths]] = core.templates[other]
        end
    end
    files[path] = templates[name]
    for _, own in ipairs(paths) do
        if core.file_size(own) then
            errors.raise(errors.MISTAKE, own .. " exists already, and will not be replaced")
        end
    end
    for _, own in ipairs(paths) do
        write(own, files[own])
    end
    print(("Wrote %s. Its parameters: lippmann run %s --help"):format(table.concat(paths, ", "), path))
end
