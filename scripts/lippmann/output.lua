--- The output folder and result.json. Nothing is touched until a run has something to write, so a
--- case that fails its checks leaves the last results as they were.
local context = require "lippmann.context"
local core = require "lippmann.core"
local errors = require "lippmann.errors"
local parameters = require "lippmann.parameters"
local schema = require "lippmann.schema"

local output = { frames = 0 }

local records, series_count = {}, 0
---@type string?
local opened

--- Passes on the result of a call that touches a file, or raises its failure.
---@generic T
---@param result T?
---@param problem string?
---@return T
function output.checked(result, problem)
    return result or errors.raise(errors.OTHER, ("cannot write to %s: %s"):format(context.out, problem))
end

---@param number integer
---@return string
local function frame_name(number) return ("frames/frame_%05d.png"):format(number) end

---@param number integer
---@return string
local function series_name(number) return number == 1 and "series.csv" or ("series_%d.csv"):format(number) end

--- An earlier run's files would otherwise pass for the tail of this one's.
---@param name_of fun(number: integer): string
---@param number integer
local function remove_numbered(name_of, number)
    while os.remove(context.out .. "/" .. name_of(number)) do
        number = number + 1
    end
end

--- The path of a file in the output folder, whose folders then exist.
---@param name string
---@return string
function output.path(name)
    if opened ~= context.out then
        parameters.refuse_unused()
    end
    local path = context.out .. "/" .. name
    for slash in path:gmatch "[^/]()/" do
        output.checked(core.make_directory(path:sub(1, slash - 1)))
    end
    if opened ~= context.out then
        opened, output.frames, series_count = context.out, 0, 0
        os.remove(context.out .. "/result.json")
        remove_numbered(frame_name, 0)
        remove_numbered(series_name, 1)
    end
    return path
end

---@return boolean
function output.is_open() return opened == context.out end

---@return string
function output.next_frame() return output.path(frame_name(output.is_open() and output.frames or 0)) end

---@return string
function output.next_series()
    output.path ""
    series_count = series_count + 1
    return output.path(series_name(series_count))
end

--- Replaces result.json, whole or not at all.
---@param run table how the run stands
function output.write_result(run)
    run.version, run.case = core.version, context.case
    local result = { parameters = parameters.values, run = run }
    for name, value in pairs(records) do
        result[name] = value
    end
    local path = output.path "result.json"
    local file = output.checked(io.open(path .. ".part", "wb"))
    local written, problem = file:write(core.encode_json(result), "\n")
    local closed, late_problem = file:close()
    if not (written and closed) then
        os.remove(path .. ".part")
        output.checked(nil, problem or late_problem)
    end
    output.checked(os.rename(path .. ".part", path))
end

--- Adds named values to result.json.
---@param values table<string, any>
function output.record(values)
    for name, value in pairs(schema.named(schema.plain)(values, "")) do
        if name == "parameters" or name == "run" then
            errors.mistake(name, 'result.json has its own entry "%s"; record under another name', name)
        end
        records[name] = value
    end
    if not context.checking then
        output.write_result { status = context.case and "running" }
    end
end

return output
