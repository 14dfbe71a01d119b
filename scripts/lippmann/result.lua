--- result.json: what the script recorded, its parameters, and how the run stands.
local context = require "lippmann.context"
local core = require "lippmann.core"
local errors = require "lippmann.errors"
local output = require "lippmann.output"
local parameters = require "lippmann.parameters"
local schema = require "lippmann.schema"
local text = require "lippmann.text"

local result = {}

local records = {}
output.on_close(function() records = {} end)

---@param run table how the run stands
function result.write(run)
    run.version, run.case = core.version, context.case
    run.script = context.script and utf8.len(context.script) and context.script
    local contents = { parameters = parameters.values, run = run }
    for name, value in pairs(records) do
        contents[name] = value
    end
    output.write("result.json", text.valid(core.encode_json(contents)), "\n")
end

--- Adds named values to result.json.
---@param values table<string, any>
function result.record(values)
    for name, value in pairs(schema.named(schema.plain)(values, "")) do
        if name == "parameters" or name == "run" then
            errors.mistake(name, 'result.json has its own entry "%s"; record under another name', name)
        end
        records[name] = value
    end
    result.write { status = context.case and "running" }
end

return result
